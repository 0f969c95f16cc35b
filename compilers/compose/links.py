"""What the charts of a figure share in the browser: the time window, the pick, and controls.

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
_SOON = "{0,30}"


def linked(charts: Sequence[Placed], bodies: Sequence[Json]) -> list[Json]:
    """The figure's own signals. The charts' signals, in `bodies`, get handlers that follow them."""
    signals = {signal["name"]: signal for body in bodies for signal in body["signals"]}
    _share_controls(charts, bodies)
    under = "".join(f"{inside(one.box)} ? {n} : " for n, one in enumerate(charts)) + "-1"
    shared = [*_windows(charts, signals), *_picks(charts, signals)]
    source = {
        "name": "all_source",
        "value": -1,
        "on": [{"events": "pointerdown, wheel", "update": under}],
    }
    return [source, *shared] if shared else []


def _written(chart: Placed, code: Code) -> str:
    shared = frozenset(f"all_{name}" for name in _SHARED)
    return expr(code).written(replace(chart.scope, shared=shared))


def _states(name: str, states: Sequence[str]) -> list[Json]:
    """Each chart's state, now and when the pointer last went down."""
    before = {"events": "pointerdown", "update": name}
    return [
        {"name": name, "update": f"[{', '.join(states)}]"},
        {"name": f"{name}_before", "value": [None] * len(states), "on": [before]},
    ]


def _from_another(name: str, number: int, changed: bool) -> str:
    now = f"{name}[all_source]"
    different = f" && '' + {now} !== '' + {name}_before[all_source]" * changed
    return f"all_source !== {number} && {now}{different}"


def _timed(chart: Placed) -> Panel | None:
    panels = (p for p in chart.scene.panels if p.main and isinstance(p.x, Time) and p.x.zoom)
    return next(panels, None)


def _windows(charts: Sequence[Placed], signals: Json) -> list[Json]:
    """A chart's window is its first and last time, or empty while it shows all."""
    if sum(_timed(chart) is not None for chart in charts) < 2:
        return []
    states = []
    for number, chart in enumerate(charts):
        if (panel := _timed(chart)) is None:
            states.append("null")
            continue
        scale, width = panel.x, f"{panel.box.width:g}"
        assert isinstance(scale, Time) and scale.zoom
        zoom, shown = scale.zoom, "all_windows[all_source]"
        ends = (scale.inverse(f"({x} - {zoom.name}[1]) / {zoom.factor}") for x in ("0", width))
        states.append(_written(chart, f"{zoom.factor} > 1 ? [{', '.join(map(str, ends))}] : []"))
        left, right = (replace(scale, zoom=None).expr(f"{shown}[{end}]") for end in (0, 1))
        factor = f"clamp({width} / ({right} - {left}), 1, {zoom.most:g})"
        same = f"[{factor}, clamp(-{left} * {factor}, {width} * (1 - {factor}), 0), 0]"
        for events, changed in (
            (f"wheel[event.ctrlKey || event.metaKey]{_SOON}, dblclick{_SOON}", False),
            (f"window:pointerup{_SOON}", True),
        ):
            asked = _from_another("all_windows", number, changed)
            update = f"{asked} ? (length({shown}) ? {same} : {WHOLE}) : {zoom.name}"
            _listen(signals[chart.scope.name(zoom.name)], events, _written(chart, update))
    return _states("all_windows", states)


def _picks(charts: Sequence[Placed], signals: Json) -> list[Json]:
    """A chart's picks are a name, or null, for each kind of thing that can be picked in it."""
    if sum(bool(chart.scene.picking) for chart in charts) < 2:
        return []
    most = max(len(chart.scene.picking) for chart in charts)
    states = []
    for number, chart in enumerate(charts):
        names = [f"({way.names})[{way.chosen or way.signal}]" for way in chart.scene.picking]
        states.append(_written(chart, f"[{', '.join(names)}]") if names else "null")
        for way in chart.scene.picking:
            found = (f"indexof({way.names}, all_picks[all_source][{n}])" for n in range(most))
            index = f"max({', '.join(found)}, -1)"
            chosen = f"{index} >= 0 ? ({way.choose(index)}) : ({way.cleared})"
            update = f"{_from_another('all_picks', number, True)} ? ({chosen}) : {way.signal}"
            _listen(signals[chart.scope.name(way.signal)], f"click{_SOON}", _written(chart, update))
    return _states("all_picks", states)


def _listen(signal: Json, events: object, update: str) -> None:
    signal.setdefault("on", []).append({"events": events, "update": update})


def _share_controls(charts: Sequence[Placed], bodies: Sequence[Json]) -> None:
    """Facets get one set of controls. Where several charts have any, each names its chart."""
    sets = []
    for _, members in groupby(
        zip(charts, bodies, strict=True), lambda pair: pair[0].group or pair[0].scope
    ):
        leaders: dict[str, Json] = {}
        names = []
        for chart, body in members:
            names.append(chart.scene.title if chart.group else chart.name)
            for signal in (signal for signal in body["signals"] if "bind" in signal):
                bind = signal["bind"]
                kind = str({key: part for key, part in bind.items() if key not in ("max", "step")})
                leader = leaders.setdefault(kind, signal)
                if leader is not signal:
                    if "max" in bind:
                        leader["bind"]["max"] = max(leader["bind"]["max"], bind["max"])
                    limited = f"min({leader['name']}, {bind['max']})" if "max" in bind else None
                    _listen(signal, [{"signal": leader["name"]}], limited or leader["name"])
                    del signal["bind"]
        sets += [(names[0], leaders.values())] if leaders else []
    for name, controls in sets if len(sets) > 1 else ():
        for signal in controls:
            signal["bind"]["name"] = f"{abridge(name, 30)}: {signal['bind']['name']}"
