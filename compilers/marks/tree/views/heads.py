"""What stands above each view: its heading, its share of the data, and a line that answers the
reader's pointing and searching."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.tree.layout.figures import Figure
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.marks.tree.views.nodes import CURRENT, ON_PATH
from wakeline.compilers.scene.model import Box, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.steps import compute, keep, sort
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import abridge, wrap
from wakeline.transforms.arrays import TEXT
from wakeline.transforms.web.forest import View

_LINE = 16


def head_lines(names: Names, view: View, figures: Sequence[Figure], width: float) -> pd.DataFrame:
    rows = []
    for index, (root, figure) in enumerate(zip(names.forest.info.roots, figures, strict=False)):
        lines = [(one, True) for one in wrap(captions.heading(names, view, root), width, 12, True)]
        lines += [
            (one, False) for one in wrap(captions.share(names, view, root, figure), width, 11)
        ]
        rows += [(index, *line, 8 + _LINE * n) for n, line in enumerate(lines)]
    return pd.DataFrame(rows, columns=["root", "text", "bold", "y"])


def head_height(lines: pd.DataFrame) -> float:
    return float(lines["y"].max()) + _LINE + 9


def searchable(names: Names, figures: Sequence[Figure], most: int) -> Derived:
    """Of the `most` busiest pages, those that match the search and are not in these figures."""
    site = names.forest.site
    inside = np.flatnonzero(site.inside)
    busiest = inside[np.argsort(-names.forest.scores[inside], kind="stable")[:most]].tolist()
    drawn = [set(figure.nodes["page"]) for figure in figures]
    rows = [
        (abridge(names.of(page), 120), "".join("01"[page in pages] for pages in drawn))
        for page in busiest
        if not all(page in pages for pages in drawn)
    ]
    match = "find && indexof(lower(datum.name), lower(find)) >= 0"
    hidden = keep(f"{match} && substring(datum.drawn, landing, landing + 1) === '0'")
    return Derived(
        "undrawn", Rows(pd.DataFrame(rows, columns=["name", "drawn"], dtype=TEXT)), [hidden]
    )


def head(
    names: Names,
    view: View,
    box: Box,
    lines: pd.DataFrame,
    nodes: Rows,
    theme: Theme,
    searched: int | None,
) -> tuple[Panel, Mapping[str, Derived]]:
    """`searched` is how many pages the search knows, for the one view that answers it."""
    words = names.words
    lit = ON_PATH if view in ("structure", "usage") else "datum.page === focus"
    name, folder = "page_names[datum.page]", "page_names[datum.parent] + '/'"
    rest = f"indexof({name}, {folder}) ? {name} : slice({name}, length({folder}))"
    step = f"{name} === '/' ? 'home' : {rest}"
    trail = Derived(
        f"{view}_trail", nodes, [keep(f"{CURRENT} && {lit}"), sort("depth"), *compute(step=step)]
    )
    data = {trail.name: trail}
    steps = f"length(data('{trail.name}'))"
    if view == "sessions":
        route = "'To and from ' + page_names[focus]"
    elif view == "paths":
        route = f"page_names[focus] + ': on ' + {steps} + ({steps} > 1 ? ' branches' : ' branch')"
    else:
        outside = (1 + bool(names.forest.info.sources)) * names.forest.from_outside
        whole = f"peek(data('{trail.name}')).sessions"
        route = (
            f"{words.counted_code(f'max({steps} - {1 + outside}, 0)', 'click')} + "
            f"({whole} < 0 ? '' : ', ' + {words.counted_code(whole, 'session')}) + ': ' + "
            f"join(pluck(data('{trail.name}'), 'step'), ' › ')"
        )
    found = "''"
    if searched is not None:
        match = f"{CURRENT} && find && indexof(lower({name}), lower(find)) >= 0"
        data["drawn"] = Derived("drawn", nodes, [keep(match)])
        count, site = "length(data('undrawn'))", int(names.forest.site.inside.sum())
        more = f"({count} > 1 ? ' and ' + format({count} - 1, ',') + ' more' : '')"
        pages = words.noun_code("page")
        none = f"'Not among the ' + {pages}"
        if searched < site:
            none = f"'Not among the ' + format({searched}, ',') + ' top ' + {pages}"
        found = (
            f"{count} ? 'In the data, but not drawn: ' + data('undrawn')[0].name + {more} : "
            f"find && !length(data('drawn')) ? {none} : ''"
        )
    status = text(
        None,
        name=f"{view}_status",
        x=0,
        y=box.height - 9,
        text=Expr(
            f"focus < 0 || (find && !isValid(hovered)) ? ({found}) : {steps} ? {route} : "
            "'Not in this view: ' + page_names[focus]",
            "",
        ),
        fill=theme.accent_text,
        limit=box.width,
    )
    layers: list[Layer] = [
        text(
            lines[lines["bold"]],
            x=0,
            font_size=12,
            font_weight="bold",
            fill=theme.ink,
            when=CURRENT,
        ),
        text(lines[~lines["bold"]], name=f"{view}_share", x=0, fill=theme.muted, when=CURRENT),
        status,
    ]
    return Panel(box, layers), data
