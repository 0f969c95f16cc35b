"""The format and the scale of a strip of rates."""

from __future__ import annotations

from collections.abc import Callable

import pandas as pd

from wakeline.compilers.guides.strip import Strip, line_extent
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.findings import Series


def rate_format(words: Wording) -> Callable[[float], str]:
    """`41%`, but `2.4%` and `5%`."""

    def write(share: float) -> str:
        needs_decimal = share < 0.0995 and round(share * 1000) % 10 > 0
        return words.percent(share, 1 if needs_decimal else 0)

    return write


def rate_extent(rates: pd.Series, complete: pd.Series | None = None) -> tuple[float, float]:
    """The ends of a strip's scale, for facets to share."""
    known = (rates if complete is None or not rates[complete].count() else rates[complete]).dropna()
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
