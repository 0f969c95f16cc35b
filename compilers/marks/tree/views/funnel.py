"""The layers of the paths taken, as bars and the bands between them."""

from __future__ import annotations

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.nodes import FOUND, ON_PATH, STRESSED
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, ribbon, rule, text
from wakeline.compilers.scene.theme import Theme


def bar_colours(names: Names, theme: Theme) -> tuple[str, str]:
    """Of the sessions that go on, and of those that end, which only to a site is a loss."""
    lost = names.forest.site.has_addresses and not names.forest.info.backwards
    return theme.tint(theme.muted, 0.65), theme.alarm if lost else theme.ink


def funnel_layers(nodes: Rows, levels: Rows, box: Box, names: Names, canvas: Canvas) -> list[Layer]:
    backwards, (going, ending) = names.forest.info.backwards, bar_colours(names, canvas.theme)
    theme, words, align = canvas.theme, canvas.words, "right" if backwards else "left"
    faded = Expr(f"{STRESSED} ? 1 : 0.45")

    def part(count: str, whole: str) -> Expr:
        share = f"format({count} / {whole}, '.0%')"
        return Expr(f"{words.counted_code(count, 'session')} + ' (' + {share} + ')'")

    tips = [
        Tip("Name", Expr("page_names[datum.page]")),
        Tip("Took the whole path", part("datum.sessions", str(nodes.frame["sessions"].iloc[0]))),
        Tip("Share of the step before", Field("share"), ".0%"),
        Tip("Started here" if backwards else "Ended here", part("datum.ended", "datum.sessions")),
    ]
    lit = f"datum.page === focus || (find && {FOUND})"
    strength = 0.45 if theme.dark else 0.34
    return [
        cell(
            None,
            name="paths_back",
            x=0,
            y=0,
            x2=box.width,
            y2=box.height,
            fill="transparent",
            cursor="default",
            lite=False,
        ),
        text(levels, name="paths_levels", align=align, font_weight="bold", fill=theme.muted),
        rule(None, x=0, x2=box.width, y=18.5, y2=18.5, stroke=theme.grid),
        ribbon(
            nodes,
            name="paths_edges",
            fill=Expr(f"{ON_PATH} ? '{theme.accent}' : {Encodings.COLOUR}"),
            fill_opacity=Expr(
                f"{ON_PATH} ? 0.45 : {strength} * {faded} * (datum.y2 - datum.y < 4 ? 1.7 : 1)"
            ),
            when="datum.depth > 0",
            tooltip=tips,
        ),
        cell(nodes, name="paths_bars", y2=Field("split"), fill=going, opacity=faded),
        cell(
            nodes,
            name="paths_ends",
            y=Field("split"),
            fill=ending,
            opacity=faded,
            when="datum.ended > 0",
        ),
        text(
            nodes,
            name="paths_labels",
            x=Field("text_x"),
            y=Field("text_y"),
            align=align,
            font_weight=Expr("datum.bold ? 'bold' : 'normal'"),
            fill=Expr(f"{lit} ? '{theme.accent_text}' : '{theme.ink}'"),
            opacity=Expr(f"{STRESSED} ? 1 : 0.65"),
        ),
        text(
            nodes,
            name="paths_counts",
            x=Field("count_x"),
            y=Field("count_y"),
            text=Field("count"),
            align=align,
            fill=theme.tint(theme.ink, 0.75),
            opacity=Expr(f"{STRESSED} ? 1 : 0.65"),
        ),
        cell(
            nodes,
            name="paths_targets",
            x2=Field("end"),
            y=Expr("datum.text_y - 7"),
            y2=Expr("max(datum.y2, datum.count_y + 7)"),
            fill="transparent",
            cursor="pointer",
            tooltip=tips,
        ),
    ]
