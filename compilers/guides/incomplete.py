"""The one look of an incomplete period: it is drawn as usual, and then striped."""

from __future__ import annotations

from collections.abc import Iterable
from datetime import date

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field, Value
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.model import Data, Layer, Rows
from wakeline.compilers.scene.primitives import cell, rule
from wakeline.compilers.scene.theme import Theme

_KEY_PATH = "".join(f"M-7 {y}h14v2h-14Z" for y in (-7, -3, 1, 5))


def incomplete_periods(
    scale: Time, spans: Iterable[tuple[date, date]], height: float, theme: Theme, top: float = 0
) -> list[Layer]:
    """Stripes from the start to the end of each span. Put them after the layers of the data."""
    ends = np.clip(
        [scale(list(span)) for span in spans], min(scale.range), max(scale.range)
    ).reshape(-1, 2)
    ends = ends[ends[:, 0] < ends[:, 1]]
    if not len(ends):
        return []
    rows = Rows(pd.DataFrame(ends, columns=["x", "x2"]))
    left, right = (Expr(scale.moved(Field(end))) for end in ("x", "x2"))
    return stripes(rows, left, right, top, height, theme, name="incomplete")


def stripes(
    rows: Data,
    x: Expr | float,
    x2: Expr | float,
    y: Value,
    y2: Value,
    theme: Theme,
    when: Code | None = None,
    name: str = "",
) -> list[Layer]:
    """Over a rectangle for each row. Vega has no patterns, so each is one wide dashed line."""
    middle = Expr(f"({x} + {x2}) / 2")
    return [
        cell(rows, x=x, x2=x2, y=y, y2=y2, fill=theme.faint, fill_opacity=0.3, when=when),
        rule(
            rows,
            name=name,
            x=middle,
            x2=middle,
            y=y,
            y2=y2,
            stroke=theme.background,
            stroke_width=Expr(f"{x2} - {x}"),
            stroke_dash=(2, 2),
            stroke_opacity=0.7,
            when=when,
        ),
    ]


def flagged(period: str, is_complete: bool) -> str:
    """A period's name for a tooltip. The CSV makes a column of the flag."""
    return period if is_complete else f"{period} (incomplete)"


def incomplete_key(noun: str, theme: Theme) -> Key:
    """`noun` is what a period is called, such as `week`."""
    return Key(f"incomplete {noun if noun.isalpha() else 'period'}", theme.faint, _KEY_PATH, 14)
