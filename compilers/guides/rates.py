"""Strips of rates by period, one below another on one time axis."""

from __future__ import annotations

from collections.abc import Callable, Sequence

import pandas as pd

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.strip import Strip, line_extent
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.periods import Calendar


def rate_format(words: Wording) -> Callable[[float], str]:
    """`41%`, but `2.4%` and `5%`."""
    return lambda share: words.percent(share, int(share < 0.0995 and round(share * 1000) % 10 > 0))


def rate_extent(rates: pd.Series, complete: pd.Series) -> tuple[float, float]:
    """The ends of a strip's scale, for facets to share."""
    known = rates[complete & rates.notna()] if rates[complete].count() else rates.dropna()
    if not known.any():
        return 0, 1
    low, high = line_extent(known.min(), known.max())
    return low, min(high, 1)


def rate_strip(
    canvas: Canvas,
    calendar: Calendar,
    rates: pd.Series,
    complete: pd.Series,
    *,
    subject: str,
    title: str,
    name: str,
    height: float,
) -> Strip:
    """`rates` is indexed by the periods' numbers. `subject` names its findings and its extent."""
    words = canvas.words
    frame = pd.DataFrame(
        {
            "start": [calendar.start_time(index) for index in rates.index],
            "end": [calendar.start_time(index + 1) for index in rates.index],
            "label": [words.period(calendar, index) for index in rates.index],
            "value": rates.to_numpy(float),
            "complete": complete.to_numpy(bool),
        }
    )
    return Strip(
        frame,
        canvas,
        "line",
        name=name,
        title=title,
        height=height,
        domain=canvas.domains.extents[subject],
        format=rate_format(words),
        findings=[one for one in canvas.findings if one.subject == subject and one.period],
    )


def draw_strips(layout: Layout, strips: Sequence[Strip], calendar: Calendar) -> None:
    """Over the time that the canvas's domains give, under the author's notes."""
    assert layout.canvas.domains.time is not None
    plot = layout.inset(left=max(strip.axis_width for strip in strips))
    x = Time(layout.canvas.domains.time, (0, plot.width), calendar.months or calendar.duration)
    plot.notes(x)
    for strip in strips:
        strip.draw(plot, x, time_axis=strip is strips[-1])
