"""Above each view: its heading, its share of the data, and a status line.

The status line spells out the path to the page under the pointer, or answers a search.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.tree.text import captions
from wakeline.compilers.marks.tree.views import branches
from wakeline.compilers.marks.tree.views.nodes import FOUND, ON_PATH, THIS_ROOT
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.scene.model import Box, Data, Derived, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.steps import compute, keep, sort
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import abridge, wrap
from wakeline.transforms.arrays import TEXT

_LINE = 16


class Header:
    def __init__(self, drawn: ViewData, roots: int) -> None:
        self.drawn, self.view, self.names = drawn, drawn.view, drawn.names
        self.figures = [drawn.whole(root) for root in range(roots)]
        rows, width = [], drawn.size[0]
        for index, figure in enumerate(self.figures):
            root = self.names.forest.info.roots[index]
            heading = wrap(captions.heading(self.names, self.view, root), width, 12, True)
            share = wrap(captions.share(self.names, self.view, root, figure), width, 11)
            lines = [*((line, True) for line in heading), *((line, False) for line in share)]
            rows += [(index, *line, 8 + _LINE * n) for n, line in enumerate(lines)]
        self.lines = pd.DataFrame(rows, columns=["root", "text", "bold", "y"])
        self.height = float(self.lines["y"].max()) + _LINE + (16 if drawn.is_split else 9)

    def panel(
        self, box: Box, nodes: Rows, theme: Theme, searched: int | None
    ) -> tuple[Panel, list[Data]]:
        """`searched` is how many pages the search knows, for the one view that answers it."""
        route, trail = self._route(nodes)
        answer, data = ("''", []) if searched is None else self._search(nodes, searched)
        buttons: list[Layer] = []
        indent: Expr | float = 0
        y = box.height - 9
        if self.drawn.is_split:
            y -= 4
            buttons, indent = branches.back_button(self.drawn, y - 11, theme)
        in_view = (
            f"length(data('{trail.name}')) ? {route} : 'Not in this view: ' + page_names[focus]"
        )
        status = text(
            None,
            name=f"{self.view}_status",
            x=indent,
            y=y,
            text=Expr(f"focus < 0 || (find && !isValid(hovered)) ? ({answer}) : {in_view}", ""),
            fill=theme.accent_text,
            limit=Expr(f"{box.width:g} - {indent}"),
        )
        bold, plain = (self.lines[self.lines["bold"] == wanted] for wanted in (True, False))
        layers = [
            text(bold, x=0, font_size=12, font_weight="bold", fill=theme.ink, when=THIS_ROOT),
            text(plain, name=f"{self.view}_share", x=0, fill=theme.muted, when=THIS_ROOT),
            status,
            *buttons,
        ]
        return Panel(box, layers), [trail, *data]

    def _route(self, nodes: Rows) -> tuple[str, Derived]:
        """An expression that describes the way to the page in focus, and the nodes on that way."""
        view, words, forest = self.view, self.names.words, self.names.forest
        on_way = ON_PATH if view in ("structure", "usage") else "datum.page === focus"
        once = " && (datum.depth || !datum.screen)" if self.drawn.is_split else ""
        name, folder = "page_names[datum.page]", "page_names[datum.parent] + '/'"
        within_folder = f"indexof({name}, {folder}) ? {name} : slice({name}, length({folder}))"
        steps = [
            keep(f"{THIS_ROOT} && {on_way}{once}"),
            sort("level"),
            *compute(step=f"{name} === '/' ? 'home' : {within_folder}"),
        ]
        trail = Derived(f"{view}_trail", nodes, steps)
        rows = f"data('{trail.name}')"
        if view == "sessions":
            return "'To and from ' + page_names[focus]", trail
        if view == "paths":
            noun = f"(length({rows}) > 1 ? ' branches' : ' branch')"
            return f"page_names[focus] + ': on ' + length({rows}) + {noun}", trail
        virtual = 0  # the levels above the landing page
        if forest.from_outside:
            virtual = 2 if forest.info.sources else 1
        clicks = words.counted_code(f"max(length({rows}) - {1 + virtual}, 0)", "click")
        sessions = f"peek({rows}).sessions"
        took = f"({sessions} < 0 ? '' : ', ' + {words.counted_code(sessions, 'session')})"
        return f"{clicks} + {took} + ': ' + join(pluck({rows}, 'step'), ' › ')", trail

    def _search(self, nodes: Rows, searched: int) -> tuple[str, list[Data]]:
        """An expression that says where a search has matches that the picture cannot show."""
        forest, pages = self.names.forest, self.names.words.noun_code("page")
        inside = np.flatnonzero(forest.site.inside)
        busiest = inside[np.argsort(-forest.scores[inside], kind="stable")[:searched]].tolist()
        by_root = [set(figure.nodes["page"]) for figure in self.figures]
        rows = [
            (abridge(self.names.of(page), 120), "".join(str(int(page in one)) for one in by_root))
            for page in busiest
            if not all(page in one for one in by_root)
        ]
        match = "find && indexof(lower(datum.name), lower(find)) >= 0"
        undrawn = Derived(
            "undrawn",
            Rows(pd.DataFrame(rows, columns=["name", "drawn"], dtype=TEXT)),
            [keep(f"{match} && substring(datum.drawn, landing, landing + 1) === '0'")],
        )
        drawn = Derived("drawn", nodes, [keep(f"{THIS_ROOT} && find && {FOUND}")])
        count = "length(data('undrawn'))"
        more = f"({count} > 1 ? ' and ' + format({count} - 1, ',') + ' more' : '')"
        top = f"format({searched}, ',') + ' top ' + " if searched < len(inside) else ""
        answer = (
            f"{count} ? 'In the data, but not drawn: ' + data('undrawn')[0].name + {more} : "
            f"find && !length(data('drawn')) ? 'Not among the ' + {top}{pages} : ''"
        )
        return answer, [undrawn, drawn]
