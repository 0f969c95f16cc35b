"""What the charts of a figure share in the browser: the time window, the selection, and controls.

Signals that set each other would be a cycle, which Vega refuses. So the figure's own signals only
read the charts, and a moment after a gesture the other charts read those in turn.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from wakeline.compilers.compose.grid import Placed
from wakeline.compilers.expr import Code, expr
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.behaviours import inside
from wakeline.compilers.scene.model import Json, Panel
from wakeline.compilers.scene.zoom import WHOLE
from wakeline.compilers.text.metrics import abridge

_SHARED = frozenset({"source", "windows", "windows_before", "picks", "picks_before"})
_DEBOUNCE = "{0,30}"


def linked(charts: Sequence[Placed], bodies: Sequence[Json]) -> list[Json]:
    """The figure's own signals. The charts' signals, in `bodies`, get handlers that follow them."""
    signals = {signal["name"]: signal for body in bodies for signal in body["signals"]}
    _share_controls(charts, bodies)
    chart_at_pointer = "".join(f"{inside(one.box)} ? {n} : " for n, one in enumerate(charts)) + "-1"
    shared = [*_windows(charts, signals), *_picks(charts, signals)]
    source = {
        "name": "all_source",
        "value": -1,
        "on": [{"events": "pointerdown, wheel", "update": chart_at_pointer}],
    }
    return [source, *shared] if shared else []


def _in_scope(chart: Placed, code: Code) -> str:
    shared = frozenset(f"all_{name}" for name in _SHARED)
    return expr(code).written(replace(chart.scope, shared=shared))


def _states(name: str, states: Sequence[str]) -> list[Json]:
    """Each chart's state, now and when the pointer last went down."""
    before = {"events": "pointerdown", "update": name}
    return [
        {"name": name, "update": f"[{', '.join(states)}]"},
        {"name": f"{name}_before", "value": [None] * len(states), "on": [before]},
    ]


def _set_elsewhere(name: str, number: int, changed: bool) -> str:
    now = f"{name}[all_source]"
    different = f" && '' + {now} !== '' + {name}_before[all_source]" if changed else ""
    return f"all_source !== {number} && {now}{different}"


def _zoomable_time_panel(chart: Placed) -> Panel | None:
    panels = (p for p in chart.scene.panels if p.main and isinstance(p.x, Time) and p.x.zoom)
    return next(panels, None)


def _windows(charts: Sequence[Placed], signals: Json) -> list[Json]:
    """Link the zooms. Each chart's state is its first and last time, or empty if it shows all."""
    if sum(_zoomable_time_panel(chart) is not None for chart in charts) < 2:
        return []
    states = []
    for number, chart in enumerate(charts):
        if (panel := _zoomable_time_panel(chart)) is None:
            states.append("null")
            continue
        scale, width = panel.x, f"{panel.box.width:g}"
        assert isinstance(scale, Time) and scale.zoom
        zoom, shown = scale.zoom, "all_windows[all_source]"
        ends = (scale.inverse(f"({x} - {zoom.name}[1]) / {zoom.factor}") for x in ("0", width))
        states.append(_in_scope(chart, f"{zoom.factor} > 1 ? [{', '.join(map(str, ends))}] : []"))
        left, right = (replace(scale, zoom=None).expr(f"{shown}[{end}]") for end in (0, 1))
        factor = f"clamp({width} / ({right} - {left}), 1, {zoom.most:g})"
        same = f"[{factor}, clamp(-{left} * {factor}, {width} * (1 - {factor}), 0), 0]"
        for events, changed in (
            (f"wheel[event.ctrlKey || event.metaKey]{_DEBOUNCE}, dblclick{_DEBOUNCE}", False),
            (f"window:pointerup{_DEBOUNCE}", True),
        ):
            condition = _set_elsewhere("all_windows", number, changed)
            update = f"{condition} ? (length({shown}) ? {same} : {WHOLE}) : {zoom.name}"
            _add_handler(signals[chart.scope.name(zoom.name)], events, _in_scope(chart, update))
    return _states("all_windows", states)


def _picks(charts: Sequence[Placed], signals: Json) -> list[Json]:
    """Link the selections. Each chart's state is a name, or null, for each kind of item."""
    if sum(bool(chart.scene.picking) for chart in charts) < 2:
        return []
    most = max(len(chart.scene.picking) for chart in charts)
    states = []
    for number, chart in enumerate(charts):
        names = [
            f"({picking.names})[{picking.chosen or picking.signal}]"
            for picking in chart.scene.picking
        ]
        states.append(_in_scope(chart, f"[{', '.join(names)}]") if names else "null")
        for picking in chart.scene.picking:
            found = (f"indexof({picking.names}, all_picks[all_source][{n}])" for n in range(most))
            index = f"max({', '.join(found)}, -1)"
            chosen = f"{index} >= 0 ? ({picking.choose(index)}) : ({picking.cleared})"
            update = f"{_set_elsewhere('all_picks', number, True)} ? ({chosen}) : {picking.signal}"
            _add_handler(
                signals[chart.scope.name(picking.signal)],
                f"click{_DEBOUNCE}",
                _in_scope(chart, update),
            )
    return _states("all_picks", states)


def _add_handler(signal: Json, events: object, update: str) -> None:
    signal.setdefault("on", []).append({"events": events, "update": update})


def _share_controls(charts: Sequence[Placed], bodies: Sequence[Json]) -> None:
    """Facets get one set of controls. Where several charts have any, each names its chart."""
    sets = []
    for _, members in groupby(
        zip(charts, bodies, strict=True), lambda pair: pair[0].group or pair[0].scope
    ):
        primaries: dict[str, Json] = {}
        names = []
        for chart, body in members:
            names.append(chart.scene.title if chart.group else chart.name)
            for signal in (signal for signal in body["signals"] if "bind" in signal):
                bind = signal["bind"]
                kind = str({key: part for key, part in bind.items() if key not in ("max", "step")})
                primary = primaries.setdefault(kind, signal)
                if primary is not signal:
                    if "max" in bind:
                        primary["bind"]["max"] = max(primary["bind"]["max"], bind["max"])
                    limited = f"min({primary['name']}, {bind['max']})" if "max" in bind else None
                    _add_handler(signal, [{"signal": primary["name"]}], limited or primary["name"])
                    del signal["bind"]
        sets += [(names[0], primaries.values())] if primaries else []
    for name, controls in sets if len(sets) > 1 else ():
        for signal in controls:
            signal["bind"]["name"] = f"{abridge(name, 30)}: {signal['bind']['name']}"
