"""Axes, laid out here with real font metrics so that labels never collide in any renderer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.scales import Band, Linear, Position, Time
from wakeline.compilers.scales.time import Step
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Layer, Panel, Rows, Scale
from wakeline.compilers.scene.primitives import restyled, rule, text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.compilers.text.wording import Wording

SIZE = 11
OVERHANG = 16  # how far a label may reach past the end of its axis

_STEPS: tuple[Step, ...] = (
    *(timedelta(seconds=n) for n in (1, 5, 15, 30)),
    *(timedelta(minutes=n) for n in (1, 5, 15, 30, 60, 180, 360, 720)),
    *(timedelta(days=n) for n in (1, 2, 7, 14)),
    *(1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000),
)
_MAX_TICKS = 400
_LONGEST_NAME = 160


class Tick(NamedTuple):
    value: Any
    text: str
    pixel: float
    lead: float = 0
    """From the tick to its label, which names a whole period from that period's middle."""


def ticks(axis: Axis, scale: Scale, words: Wording, factor: float = 1) -> list[Tick]:
    """The ticks whose labels fit when the scale is zoomed by `factor`."""
    if isinstance(scale, Time):
        return _time_ticks(scale, words, factor)
    horizontal = axis.along == "x"
    if isinstance(scale, Band):
        names = [shorten(name, _LONGEST_NAME, SIZE) for name in scale.domain]
        needed = max(text_width(name, SIZE) for name in names) + 8 if horizontal else SIZE + 2
        every = max(1, math.ceil(needed / (scale.step * factor)))
        return [Tick(scale.domain[n], names[n], scale(n)) for n in range(0, len(names), every)]
    assert isinstance(scale, Linear)
    most = max(2, int(scale.length * factor / (60 if horizontal else 45)))
    most = next((n for n in range(most, 5) if len(scale.ticks(n, axis.whole)) > 1), most)
    for count in range(most, 0, -1):
        values = scale.ticks(count, axis.whole) if axis.ticks is None else axis.ticks
        label = axis.label or partial(words.compact, among=max(map(abs, values), default=0))
        found = [Tick(value, label(value), scale(value)) for value in values]
        if axis.ticks is not None or _labels_fit(found, factor, horizontal, 6):
            return found
    return found[-1:]


def room(axis: Axis, scale: Scale, words: Wording) -> float:
    """The width that an axis takes at the left or right of its panel."""
    return 7 + max((text_width(t.text, SIZE) for t in ticks(axis, scale, words)), default=0)


def outer_bottom(panel: Panel) -> float:
    """The lower edge of a panel, or of the axis below it."""
    below = [40 if axis.title else 24 for axis in panel.axes if axis.side == "bottom"]
    return panel.box.bottom + max(below, default=0)


def axis_layers(axis: Axis, panel: Panel, canvas: Canvas) -> list[Layer]:
    """An axis's layers, for a panel at the same box. Finer ticks appear as the reader zooms."""
    scale, box, theme = panel.scale(axis), panel.box, canvas.theme
    assert isinstance(scale, Position)
    rows, when = (
        Rows(pd.DataFrame(_ticks_by_zoom(axis, scale, canvas.words), columns=_COLUMNS)),
        None,
    )
    at, label_at = scale.moved(Field("at")), scale.moved(Field("label_at"))
    if scale.zoom:
        factor, end = scale.zoom.factor, box.width if axis.along == "x" else box.height
        shown = f"{factor} >= datum.since && {factor} < datum.until"
        when = [f"{shown} && {p} >= -0.5 && {p} <= {end + 0.5:g}" for p in (at, label_at)]
    tick_when, label_when = when or (None, None)
    if axis.along == "y":
        edge, outward = (0, -1) if axis.side == "left" else (box.width, 1)
        far = box.width - edge if axis.grid else edge
        layers = [
            rule(rows, x=edge + 3 * outward, x2=far, y=Expr(at), y2=Expr(at), stroke=theme.grid),
            text(rows, x=edge + 6 * outward, y=Expr(at), align="right" if outward < 0 else "left"),
        ]
    else:
        edge, outward = (box.height, 1) if axis.side == "bottom" else (0, -1)
        x, far = Expr(at), box.height - edge if axis.grid else edge
        inside = f"datum.half - {OVERHANG}, {box.width + OVERHANG:g} - datum.half"
        stroke = theme.grid if axis.grid else theme.faint
        layers = [
            rule(rows, x=x, x2=x, y=far, y2=edge + 4 * outward, stroke=stroke),
            text(
                rows, x=Expr(f"clamp({label_at}, {inside})"), y=edge + 13 * outward, align="center"
            ),
        ]
    lines, labels = layers
    layers = [restyled(lines, when=tick_when), restyled(labels, fill=theme.muted, when=label_when)]
    if axis.along == "x" and not axis.grid:
        start, stop = sorted(scale.range)
        layers.append(rule(None, x=start, x2=stop, y=edge, y2=edge, stroke=theme.faint))
    return layers


def title_layers(axis: Axis, panel: Panel, canvas: Canvas) -> list[Layer]:
    box, theme = panel.box, canvas.theme
    if not axis.title:
        return []
    title = shorten(axis.title, box.width, SIZE)
    if axis.along == "x":
        y = box.height + 30 if axis.side == "bottom" else -30
        return [caption(title, theme, x=box.width / 2, y=y, align="center")]
    axis_width = room(axis, panel.scale(axis), canvas.words) - 1
    if axis.side == "left":
        return [caption(title, theme, x=-axis_width, y=-14)]
    return [caption(title, theme, x=box.width + axis_width, y=-14, align="right")]


_COLUMNS = ["text", "at", "label_at", "half", "since", "until"]


def _ticks_by_zoom(axis: Axis, scale: Position, words: Wording) -> Iterator[tuple[Any, ...]]:
    """Each set of ticks, with the factors of the zoom between which it shows."""
    zoom, sets = scale.zoom, dict[int, list[Tick]]()
    for factor in [2**n for n in range(math.ceil(math.log2(zoom.most)) + 1)] if zoom else [1]:
        found = ticks(axis, scale, words, factor * (zoom.squeeze if zoom else 1))
        if found not in sets.values():
            sets[factor] = found
    for (since, found), until in zip(sets.items(), [*sets, 10**6][1:], strict=True):
        for _, label, pixel, lead in found:
            yield label, pixel, pixel + lead, text_width(label, SIZE) / 2, since, until


def _labels_fit(found: list[Tick], factor: float, horizontal: bool, gap: float) -> bool:
    sizes = np.array([text_width(tick.text, SIZE) if horizontal else SIZE for tick in found])
    apart = np.abs(np.diff([tick.pixel + tick.lead for tick in found])) * factor
    return bool(np.all(apart >= (sizes[1:] + sizes[:-1]) / 2 + gap))


def _time_ticks(scale: Time, words: Wording, factor: float) -> list[Tick]:
    """The finest ticks whose labels have room."""
    start, end = scale.domain
    pixel = scale.length * factor / ((end - start) / timedelta(1) or 1)  # for each day
    finest = _length(scale.grain or timedelta(minutes=1))
    for step in _STEPS:
        length = _length(step)
        if length < finest or (end - start) / length > _MAX_TICKS:
            continue
        if length / timedelta(1) * pixel < 30:
            continue
        times = [time for time in scale.ticks(step) if not scale.grain or time < end]
        names_period = step == scale.grain and (isinstance(step, int) or step == timedelta(1))
        pixels = scale(times).tolist()
        leads = np.diff([*pixels, scale(end)]) / 2 if names_period else np.zeros(len(times))
        found = [
            Tick(time, _label(time, step, not n, names_period, words), pixels[n], float(leads[n]))
            for n, time in enumerate(times)
        ]
        if _labels_fit(found, factor, True, 10 if names_period else 18):
            return found or [Tick(start, words.date(start), scale(start))]
    return [Tick(start, words.date(start, "y"), scale(start))]


def _length(step: Step) -> timedelta:
    return step if isinstance(step, timedelta) else timedelta(days=31 * step)


def _label(time: datetime, step: Step, first: bool, names_period: bool, words: Wording) -> str:
    if isinstance(step, int):
        if step >= 12:
            return words.date(time, "y")
        if names_period and step == 3:
            return words.date(time, "yQQQ")
        return words.date(time, "yMMM" if first or time.month == 1 else "MMM")
    new_year = time.month == 1 and timedelta(days=time.day - 1) < step
    day = words.date(time, "yMMMd" if first or new_year else "MMMd")
    if not (time.hour or time.minute or time.second):
        return day
    clock = words.date(time, "Hms" if time.second else "Hm")
    return f"{day} {clock}" if first else clock
