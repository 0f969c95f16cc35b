"""Strips of rates by period, one below another on one time axis."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pandas as pd

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.strip import Strip, line_extent
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.findings import Series
from wakeline.transforms.periods import Calendar


def rate_format(words: Wording) -> Callable[[float], str]:
    """`41%`, but `2.4%` and `5%`."""

    def write(share: float) -> str:
        needs_decimal = share < 0.0995 and round(share * 1000) % 10 > 0
        return words.percent(share, 1 if needs_decimal else 0)

    return write


def rate_extent(rates: pd.Series, complete: pd.Series) -> tuple[float, float]:
    """The ends of a strip's scale, for facets to share."""
    known = rates[complete & rates.notna()] if rates[complete].count() else rates.dropna()
    if not known.any():
        return 0, 1
    low, high = line_extent(known.min(), known.max())
    return low, min(high, 1)


def rate_strip(series: Series, canvas: Canvas, *, title: str, name: str, height: float) -> Strip:
    """A line on the scale that the canvas's domains have for the series' subject.

    It is of everyone, so beside coloured groups it has no hue.
    """
    domain, write = canvas.domains.extents[series.subject or ""], rate_format(canvas.words)
    look = {"colour": canvas.theme.muted if canvas.domains.coloured else None, "format": write}
    return Strip.of(
        series, canvas, "line", name=name, title=title, height=height, domain=domain, **look
    )


def draw_strips(layout: Layout, strips: Sequence[Strip], calendar: Calendar) -> None:
    """Draw the strips on the canvas's time domain, below the author's notes."""
    assert layout.canvas.domains.time is not None
    plot = layout.inset(left=max(strip.axis_width for strip in strips))
    x = Time(layout.canvas.domains.time, (0, plot.width), calendar.months or calendar.duration)
    plot.notes(x)
    for strip in strips:
        strip.draw(plot, x, time_axis=strip is strips[-1])
