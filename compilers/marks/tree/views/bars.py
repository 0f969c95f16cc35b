"""The layers of the paths taken, as bars and the bands between them."""

from __future__ import annotations

from dataclasses import replace

from wakeline.compilers.expr import Expr, Field, all_of
from wakeline.compilers.guides.legend import Group, Key
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.nodes import FOUND, HIGHLIGHTED, ON_PATH
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import backdrop, cell, ribbon, rule, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.wording import capital


def _colours(names: Names, theme: Theme) -> tuple[str, str]:
    """The colours of sessions that continue and that end. Ending is a loss only on a web site."""
    lost = names.forest.site.has_addresses and not names.forest.info.backwards
    return theme.tint(theme.muted, 0.65), theme.alarm if lost else theme.ink


def bar_keys(drawn: ViewData, theme: Theme) -> Group:
    forest, (going, ending) = drawn.names.forest, _colours(drawn.names, theme)
    labels = ("going on", "leaving here" if forest.site.has_addresses else "ending here")
    if forest.info.backwards:
        labels = ("arriving", "starting here")
    parts = {labels[0]: going, labels[1]: ending}
    if drawn.nodes["outcome"].any() and ending != theme.ink:
        parts["ending at an outcome"] = theme.ink
    keys = [Key.bar(label, colour, 8, 14) for label, colour in parts.items()]
    return capital(drawn.names.words.many("session")), keys


def bar_layers(drawn: ViewData, nodes: Rows, levels: Rows, canvas: Canvas) -> list[Layer]:
    backwards, (going, ending) = (
        drawn.names.forest.info.backwards,
        _colours(drawn.names, canvas.theme),
    )
    theme, words, align = canvas.theme, canvas.words, "right" if backwards else "left"
    width = drawn.size[0]
    faded = Expr(f"{HIGHLIGHTED} ? 1 : 0.45")

    tips = [
        Tip("Name", Expr("page_names[datum.page]")),
        Tip("Leads to" if backwards else "Comes after", Expr("page_names[datum.parent]")),
        Tip("Level", Field("level"), "d"),
        Tip("Took the whole path", words.counted_code("datum.sessions", "session")),
        Tip("Share of all", Expr(f"datum.sessions / {nodes.frame['sessions'].iloc[0]}"), ".0%"),
        Tip("Share of the step before", Field("share"), ".0%"),
        Tip(
            "Started here" if backwards else "Ended here",
            words.counted_code("datum.ended", "session"),
        ),
    ]
    lit = f"datum.page === focus || (find && {FOUND})"
    strength = 0.45 if theme.dark else 0.34
    layers = [
        backdrop(width, drawn.height, name="paths_back", cursor="default", lite=False),
        text(levels, name="paths_levels", align=align, font_weight="bold", fill=theme.muted),
        rule(None, x=0, x2=width, y=18.5, y2=18.5, stroke=theme.grid),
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
            fill=Expr(f"datum.outcome ? '{theme.ink}' : '{ending}'"),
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
            opacity=Expr(f"{HIGHLIGHTED} ? 1 : 0.65"),
        ),
        text(
            nodes,
            name="paths_counts",
            x=Field("count_x"),
            y=Field("count_y"),
            text=Field("count"),
            align=align,
            fill=theme.tint(theme.ink, 0.75),
            opacity=Expr(f"{HIGHLIGHTED} ? 1 : 0.65"),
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
    if not drawn.is_split:
        return layers
    return [
        replace(one, when=all_of(drawn.current, one.when)) if one.data else one for one in layers
    ]
