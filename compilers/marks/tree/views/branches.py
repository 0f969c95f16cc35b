"""Opening a branch of a tree that has several screens, and going back.

The signal `VIEW_open` holds the node that the reader opened, by its number in the whole tree. That
is the same at every width, so a saved link opens the same branch on a phone and in a wiki.
"""

from __future__ import annotations

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.tree.views.nodes import FOUND
from wakeline.compilers.marks.tree.views.view_data import OPEN_WIDTH, ViewData
from wakeline.compilers.scene.behaviours import button, events
from wakeline.compilers.scene.model import Data, Derived, Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.signal import Signal, on, on_change
from wakeline.compilers.scene.steps import keep
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import text_width

BACK_LABEL = "‹ Back"


def clicks(drawn: ViewData) -> str:
    """The events that change the screen."""
    return events("click", [f"{drawn.view}_openers", f"{drawn.view}_closer"])


def signals(drawn: ViewData, nodes: Rows) -> tuple[list[Signal], Data]:
    """`VIEW_screen` is the opened one, unless only another has what is searched for or selected."""
    view, roots = drawn.view, [rows for _, rows in drawn.nodes.groupby("root")]
    by_node = f"{view}_screens[landing][{view}_open]"
    opened = f"(isValid({view}_open) && {by_node} || 0)"
    sought = f"datum.root === landing && (find ? {FOUND} : datum.page === picked)"
    hits = Derived(f"{view}_hits", nodes, [keep(sought)])
    found = f"pluck(data('{hits.name}'), 'screen')"
    handlers = [
        on(f"@{view}_openers:click", "datum.node"),
        on(f"@{view}_closer:click", f"{view}_previous[landing][{view}_screen]"),
        on_change(["landing"], "null"),
    ]
    screen = f"length({found}) && indexof({found}, {opened}) < 0 ? {found}[0] : {opened}"
    return [
        Signal(f"{view}_screens", [_screens_by_node(rows) for rows in roots]),
        Signal(f"{view}_previous", [_previous_tops(rows) for rows in roots]),
        Signal(f"{view}_open", on=handlers),
        Signal(f"{view}_screen", drawn.first_screen, update=screen),
    ], hits


def _screens_by_node(rows: pd.DataFrame) -> list[int]:
    """The screen that shows each node's children."""
    return rows.groupby("node")["screen"].max().tolist()


def _previous_tops(rows: pd.DataFrame) -> list[int | None]:
    """For each screen, the top node of the one that it was opened from. None is the root."""
    tops = rows[rows["depth"] == 0]["node"].tolist()
    first_seen = rows.groupby("node")["screen"].min()
    return [tops[screen] if screen else None for screen in first_seen[tops]]


def open_buttons(drawn: ViewData, nodes: Rows, theme: Theme) -> list[Layer]:
    """Beside each branch that goes on. A still picture keeps the number of hidden nodes."""
    mirrored = drawn.as_bars and drawn.names.forest.info.backwards
    left = 0.5 if mirrored else drawn.size[0] - OPEN_WIDTH + 3.5
    right, y = left + OPEN_WIDTH - 4, Field("text_y" if drawn.as_bars else "y")
    when = f"{drawn.current} && datum.beyond > 0"
    frame = cell(
        nodes,
        name=f"{drawn.view}_openers",
        x=left,
        x2=right,
        y=Expr(f"{y} - 7.5"),
        y2=Expr(f"{y} + 6.5"),
        fill=theme.surface,
        stroke=theme.faint,
        corner_radius=7,
        cursor="pointer",
        tooltip=[Tip("Open", Expr("page_names[datum.page]"))],
        when=when,
        control=True,
    )
    count = Expr("'+' + datum.beyond")
    middle = (left + right) / 2
    return [
        frame,
        text(nodes, text=count, x=middle, y=y, align="center", fill=theme.ink, when=when),
    ]


def back_button(drawn: ViewData, y: float, theme: Theme) -> tuple[list[Layer], Expr]:
    """The button, and the width that it takes while it shows."""
    width, opened = text_width(BACK_LABEL, 11) + 20, f"{drawn.view}_screen > 0"
    layers = button(f"{drawn.view}_closer", BACK_LABEL, width + 0.5, y, theme, opened)
    return layers, Expr(f"{opened} ? {width + 8:g} : 0", 0)
