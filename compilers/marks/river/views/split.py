"""The view inside the split: every strip's name, and arcs for its similarity to the chosen one."""

from __future__ import annotations

import numpy as np

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.river.layout.stacks import HEAD
from wakeline.compilers.marks.river.views.strips import TOPIC, WHEN, Strips
from wakeline.compilers.marks.river.views.viewport import SPLIT, split_cell
from wakeline.compilers.scene.model import Layer, Tip
from wakeline.compilers.scene.primitives import ribbon, svg_path, symbol, text
from wakeline.compilers.text.metrics import text_width

_WIDEST = 8
_HERE = "datum.t === cut"
_CHOSEN = "(focus && datum.topic === focus[0])"
_ALIKE = "(focus ? datum.alike[focus[0]] / 100 : 0)"


def split_view(strips: Strips) -> list[Layer]:
    theme, opening, rows = strips.theme, strips.zoom.opening, strips.rows
    modelled = strips.series.leaders is not None
    bulge = (0.3 if opening > 180 else 0.15) * opening if modelled else 0
    node = f"{SPLIT} + {bulge + 10:g}"
    figure = f"{_CHOSEN} ? '' : format({_ALIKE}, '.2f')" if modelled else strips.figure
    # Wholly in view, or its text would be cut by the river's edge.
    seen = f"{_HERE} && {SPLIT} > -1 && {SPLIT} < {strips.axis.width - opening + 1:g}"
    return [
        split_cell(
            name="split",
            y=HEAD - 3,
            y2=strips.layout.height + 2,
            fill=theme.background,
            fill_opacity=0.72,
            stroke=theme.faint,
            cursor="pointer",
            tooltip=[Tip("Time", Expr("times[max(cut, 0)]"))],
        ),
        *([_arcs(strips, node, bulge)] if modelled else []),
        symbol(
            rows,
            x=Expr(node),
            size=Expr(f"{_CHOSEN} ? 110 : 50"),
            fill=Expr("datum.c"),
            stroke=Expr(f"{_CHOSEN} ? '{theme.ink}' : '{theme.background}'"),
            stroke_width=1.2,
            when=_HERE,
        ),
        text(
            rows,
            name="split_names",
            text=Expr("names[datum.topic]"),
            x=Expr(f"{node} + 10"),
            limit=opening - bulge - (54 if modelled or strips.series.kind == "share" else 72),
            font_weight=Expr(f"{_CHOSEN} ? 'bold' : 'normal'"),
            fill=theme.ink,
            cursor="pointer",
            tooltip=strips.tooltip,
            when=f"{seen} && !for_csv",  # the CSV follows the chosen topic, not the time
        ),
        text(
            rows,
            name="split_figures",
            text=Expr(figure),
            x=Expr(f"{SPLIT} + {opening - 6:g}"),
            align="right",
            fill=theme.muted,
            when=seen,
        ),
    ]


def split_heading(strips: Strips, right: float) -> Layer:
    """Above the split, but never past `right`."""
    middle = strips.zoom.opening / 2
    lead = "Similarity, " * bool(strips.series.leaders and middle > 110)
    half = max(text_width(lead + name, 11, True) for name in strips.time_names) / 2
    return text(
        None,
        name="split_heading",
        text=Expr(f"focus ? '{lead}' + times[cut] : ''"),
        x=Expr(f"clamp({SPLIT} + {middle:g}, {min(half, right - half):g}, {right - half:g})"),
        y=11,
        align="center",
        font_weight="bold",
        fill=strips.theme.ink,
        when="focus",
    )


def _arcs(strips: Strips, node: str, bulge: float) -> Layer:
    """Topics that move against each other have a negative similarity, and a dashed arc."""
    theme, start = strips.theme, "(focus ? focus[3] : 0)"
    leaders = strips.series.leaders
    assert leaders is not None
    others = ~np.eye(leaders.similarity.shape[1], dtype=bool)
    unit = _WIDEST / max(np.abs(leaders.similarity[:, others]).max(), 0.1)
    far = f"-{bulge * 4 / 3:.1f} * sqrt(abs(datum.y - {start}) / {strips.layout.height:.0f})"
    return ribbon(
        strips.rows,
        name="arcs",
        path=Expr(svg_path("M", (0, start), "C", (far, start, far, "datum.y", 0, "datum.y"))),
        x=Expr(node),
        stroke=Expr(f"{_ALIKE} > 0 ? '{theme.sequential[2]}' : '{theme.muted}'"),
        stroke_width=Expr(f"max(abs({_ALIKE}) * {unit:.2f}, 0.5)"),
        stroke_dash=Expr(f"{_ALIKE} < 0 ? [4, 2] : [1, 0]"),
        stroke_opacity=0.8,
        tooltip=[TOPIC, WHEN, Tip("Similarity", Expr(_ALIKE), ".2f")],
        when=f"{_HERE} && !{_CHOSEN}",
    )
