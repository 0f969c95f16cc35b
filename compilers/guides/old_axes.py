"""Axes, laid out here with real font metrics so that labels never collide in any renderer."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.scene.model import Layer, Rows
from wakeline.compilers.scene.primitives import rule, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.periods import month_name

_STEPS: tuple[timedelta | int, ...] = (  # a number is months
    *(timedelta(minutes=n) for n in (1, 5, 15, 30, 60, 180, 360, 720)),
    *(timedelta(days=n) for n in (1, 2, 7, 14)),
    *(1, 2, 3, 6, 12, 24, 60, 120, 240, 600, 1200, 6000, 24000),
)
_MAX_TICKS = 400


def compact(value: float) -> str:
    """`0.25`, `950`, `1,200`, `12k`, `3.4M`."""
    for bound, unit, suffix in (
        (1e12, 1e12, "T"),
        (1e9, 1e9, "B"),
        (1e6, 1e6, "M"),
        (1e4, 1e3, "k"),
    ):
        if abs(value) >= bound:
            return compact(float(f"{value / unit:.3g}")) + suffix
    return (f"{value:,.0f}" if abs(value) >= 100 else f"{value + 0:.3g}").replace("-", "−")


def value_axis(
    ticks: list[float],
    place: Callable[[float], float],
    theme: Theme,
    *,
    side: str = "left",
    at: float = 0,
    grid: float = 0,
    label: Callable[[float], str] = compact,
) -> list[Layer]:
    """Labels on the `left` of x = `at` or at the `bottom` of y = `at`, with `grid` px of lines."""
    rows = Rows(pd.DataFrame({"at": map(place, ticks), "text": map(label, ticks)}))
    along = Field("at")
    if side == "left":
        return [
            rule(rows, x=at - 3, x2=at + grid, y=along, y2=along, stroke=theme.grid),
            text(rows, x=at - 6, y=along, align="right", fill=theme.muted),
        ]
    return [
        rule(rows, y=at + 3, y2=at - grid, x=along, x2=along, stroke=theme.grid),
        text(rows, y=at + 12, x=along, align="center", fill=theme.muted),
    ]


def time_axis(
    start: datetime,
    end: datetime,
    place: Callable[[datetime], float],
    width: float,
    theme: Theme,
    *,
    y: float = 0,
    finest: timedelta = timedelta(minutes=1),
    zoom: Zoom | None = None,
) -> list[Layer]:
    """Ticks and labels, 22 px tall, under `y`. With a `zoom`, finer ticks appear as it grows.

    Labels are text made here from wall times, so every reader sees the same dates.
    """
    factors = [2**n for n in range(math.ceil(math.log2(zoom.most)) + 1)] if zoom else [1]
    frames: list[pd.DataFrame] = []
    for factor in factors:
        ticks = _fitting(start, end, place, factor, finest)
        if not frames or ticks != list(zip(frames[-1]["time"], frames[-1]["text"], strict=True)):
            if frames:
                frames[-1]["until"] = factor
            times = pd.Series([time for time, _ in ticks], dtype=object)
            labels = [label for _, label in ticks]
            frames.append(
                pd.DataFrame({"time": times, "text": labels, "since": factor, "until": 1e6})
            )
    table = pd.concat(frames, ignore_index=True)
    table["x"] = [place(time) for time in table.pop("time")]
    table["half"] = [text_width(label, 11) / 2 for label in table["text"]]
    rows, x, when = Rows(table), "datum.x", None
    if zoom:
        x = zoom.x(x)
        when = (
            f"{zoom.factor} >= datum.since && {zoom.factor} < datum.until "
            f"&& {x} >= -0.5 && {x} <= {width + 0.5:g}"
        )
    within = Expr(f"clamp({x}, datum.half - 16, {width + 16:g} - datum.half)")
    return [
        rule(None, x=0, x2=width, y=y, y2=y, stroke=theme.faint),
        rule(rows, x=Expr(x), x2=Expr(x), y=y, y2=y + 4, stroke=theme.faint, when=when),
        text(rows, x=within, y=y + 14, align="center", fill=theme.muted, when=when),
    ]


def _fitting(
    start: datetime,
    end: datetime,
    place: Callable[[datetime], float],
    factor: float,
    finest: timedelta,
) -> list[tuple[datetime, str]]:
    """The finest ticks whose labels have room."""
    for step in _STEPS:
        length = step if isinstance(step, timedelta) else timedelta(days=31 * step)
        if length < finest or (end - start) / length > _MAX_TICKS:
            continue
        ticks = [(t, _label(t, step, not i)) for i, t in enumerate(_times(start, end, step))]
        spots = np.array([place(time) * factor for time, _ in ticks])
        needs = [
            text_width(a, 11) / 2 + text_width(b, 11) / 2 for (_, a), (_, b) in pairwise(ticks)
        ]
        if np.all(np.diff(spots) >= np.maximum(np.array(needs) + 18, 48)):
            return ticks or [(start, _label(start, timedelta(days=1), True))]
    return [(start, str(start.year))]


def _times(start: datetime, end: datetime, step: timedelta | int) -> Iterator[datetime]:
    if isinstance(step, timedelta):
        midnight = datetime(start.year, start.month, start.day)
        first, last = math.ceil((start - midnight) / step), math.floor((end - midnight) / step)
        yield from (midnight + index * step for index in range(first, last + 1))
        return
    for month in range(start.year * 12, end.year * 12 + end.month):
        if month % step == 0 and (time := datetime(month // 12, month % 12 + 1, 1)) >= start:
            yield time


def _label(time: datetime, step: timedelta | int, first: bool) -> str:
    month = month_name(time)
    if isinstance(step, int):
        if step >= 12:
            return str(time.year)
        return f"{month} {time.year}" if first or time.month == 1 else month
    clock = f"{time.hour:02}:{time.minute:02}" if time.hour or time.minute else ""
    new_year = time.month == 1 and timedelta(days=time.day - 1) < step
    day = f"{time.day} {month} {time.year}" if first or new_year else f"{time.day} {month}"
    return f"{day} {clock}".strip() if first else clock or day
