"""The metadata that an HTML page needs beside its Vega.

It holds the figure's own words, the names of its signals and layers, and no data.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from wakeline.compilers.compose.grid import Placed
from wakeline.compilers.expr import Code, expr
from wakeline.compilers.guides.frame import Framed
from wakeline.compilers.scene.model import Box, Json, Picking
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text import wording

_TRANSIENT_EVENTS = {"pointerdown", "pointerover", "pointerout"}


def metadata(whole: Framed, charts: Sequence[Placed]) -> Json:
    """The metadata as JSON. `whole` is the figure's frame, or a single chart's own."""
    hints = list(dict.fromkeys(one.scene.hint for one in charts if one.scene.hint))
    pickings = [(one, picking) for one in charts for picking in one.scene.picking]
    cleared = {
        one.scope.name(name): expr(code).written(one.scope)
        for one in charts
        for name, code in _cleared(one).items()
    }
    return {
        "subtitle": " ".join(whole.subtitle),
        "charts": [_chart(one) for one in charts],
        "notes": [] if whole is charts[0].whole else whole.notes,
        "hint": hints[0] if len(hints) == 1 else "",
        "help": [*dict.fromkeys(line for one in charts for line in one.scene.help), *hints],
        "state": [entry for one in charts for entry in _state(one)],
        "picks": [one.scope.name(picking.signal) for one, picking in pickings],
        "selections": list(cleared),
        "signals": [
            *({"name": f"{name}_none", "update": code} for name, code in cleared.items()),
            *(signal for one, picking in pickings for signal in _by_name(one, picking)),
        ],
        "zooms": [
            _in_figure(box, one)
            for one in charts
            for signal in one.scene.signals
            for box in signal.zooms
        ],
    }


def _cleared(chart: Placed) -> dict[str, Code]:
    """Each signal that holds a selection, and its value when there is none."""
    own = {signal.name: signal.cleared for signal in chart.scene.signals if signal.cleared}
    return own | {picking.signal: picking.cleared for picking in chart.scene.picking}


def _chart(chart: Placed) -> Json:
    canvas, picks = chart.canvas, _cleared(chart)
    clicked = [
        chart.scope.name(event.source[1:])
        for signal in chart.scene.signals
        if signal.name in picks
        for handler in signal.on
        for event in handler.events
        if event.source[:1] == "@"
    ]
    return {
        "name": chart.name,
        "group": chart.group,
        "top": chart.box.y,
        "left": chart.box.x,
        "summary": chart.scene.summary,
        "findings": [[one.kind, one.text] for one in canvas.headlines],
        "notes": chart.whole.notes,
        "picked": list(dict.fromkeys(clicked)),
        "nouns": chart.scope.name(wording.SIGNAL),
    }


def _state(chart: Placed) -> Iterator[Json]:
    """The signals that hold the reader's state, as opposed to a passing hover or drag."""
    for signal in chart.scene.signals:
        if signal.bind or _is_persistent(signal):
            entry = {"name": chart.scope.name(signal.name), "control": bool(signal.bind)}
            yield {**entry, "sizes": [float(size) for size in signal.sizes]}


def _is_persistent(signal: Signal) -> bool:
    kinds = {event.kind for handler in signal.on for event in handler.events}
    follows = any(handler.signals for handler in signal.on)
    return not signal.passing and (follows or bool(kinds - _TRANSIENT_EVENTS))


def _by_name(chart: Placed, picking: Picking) -> list[Json]:
    """Signals that map a selection to its name and back, since indices differ between layouts."""
    own, wanted = chart.scope.name(picking.signal), f"{picking.signal}_wanted"
    index = f"indexof({picking.names}, {wanted})"
    updates = {
        "named": f"({picking.names})[{picking.chosen or picking.signal}]",
        "found": f"{index} >= 0 ? ({picking.choose(index)}) : ({picking.cleared})",
    }
    return [
        {"name": f"{own}_wanted", "value": None},
        *(
            {"name": f"{own}_{end}", "update": expr(code).written(chart.scope)}
            for end, code in updates.items()
        ),
    ]


def _in_figure(box: Box, chart: Placed) -> list[float]:
    scope = chart.scope
    box = replace(box, y=box.y - sum(height for top, height in scope.gaps if top < box.y))
    return [box.x + scope.x, box.y + scope.y, box.right + scope.x, box.bottom + scope.y]
