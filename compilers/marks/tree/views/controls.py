"""The menus, the search box and the selection, which all views share."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.tree.layout.figures import BROKEN, CROSS, STUB
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.views import branches
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.legend import link_kinds
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.scene.behaviours import choice, highlight, search, select, toggle
from wakeline.compilers.scene.model import Picking
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.metrics import shorten

PICKING = Picking(
    "page", "page_names", "picked >= 0 ? picked : null", lambda index: f"page_names[{index}]"
)


def signals(
    views: Sequence[ViewData], encodings: Encodings, options: TreeOptions, roots: int
) -> list[Signal]:
    """A control that would change nothing is not shown."""
    names, kinds = encodings.names, link_kinds(views)
    root_names = [shorten(names.of(root), 300, 12) for root in names.forest.info.roots[:roots]]
    other_links = "Cross links" if names.linked else f"Other {names.links}"
    offered = (
        (choice("landing", "Root", root_names), roots > 1),
        (toggle("cross_links", other_links, options.cross_links), CROSS in kinds),
        (toggle("broken_links", "Broken links", options.broken_links), kinds & {BROKEN, STUB}),
    )
    root, *overlays = (
        signal if useful else replace(signal, bind=None) for signal, useful in offered
    )
    # A search or a selection decides which screen shows, so both give way to the reader's choice.
    moves = [branches.clicks(view) for view in views if view.is_split]
    find = search("find", f"Find {names.words.a('page')}")
    return [
        root,
        *encodings.signals(sized=not all(view.as_bars for view in views)),
        *overlays,
        replace(find, on=[on(move, "''") for move in moves]),
        *_selection(views, encodings, moves),
    ]


def _selection(views: Sequence[ViewData], encodings: Encodings, moves: list[str]) -> list[Signal]:
    """`page` is the name of the clicked page. `focus` is the number of the one to highlight."""
    targets = [f"{view.view}_targets" for view in views]
    trees = [view for view in views if view.view != "sessions"]
    edges = [f"{view.view}_edges" for view in trees]
    edges += [f"{view.view}_untaken" for view in trees if not view.as_bars]
    backgrounds = [f"{view.view}_back" for view in views]
    dragged = " || ".join(f"{one.view}_zoom_dragged" for one in views if not one.as_bars) or "false"
    by_number = dict(zip(encodings.pages.tolist(), encodings.page_names, strict=True))
    name, opening = (
        Expr("page_names[datum.page]"),
        by_number.get(encodings.names.forest.info.selected),
    )
    return [
        select("page", targets, name, opening, ", ".join(moves), dragged, backgrounds),
        highlight("hovered", targets + edges, "page"),
        Signal("picked", update="indexof(page_names, page)"),
        Signal("focus", update="isValid(hovered) ? hovered : picked"),
    ]
