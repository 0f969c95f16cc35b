"""The layout of a chart's panels: rows from top to bottom, and columns that stack when narrow."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise

from wakeline.compilers.expr import Code, Value
from wakeline.compilers.guides import notes
from wakeline.compilers.guides.axes import outer_bottom
from wakeline.compilers.guides.legend import Group, heading, legend
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel

GAP = 12  # between rows
GUTTER = 24  # between columns
HEADING = 20


class Layout:
    """A column of the page that is filled from the top. It collects the scene's panels.

        page = Layout(canvas)
        page.legend([("Plan", keys)])
        main, side = page.columns(None, 230, side_by_side=Breakpoint.LAPTOP)
        main.add(Panel(main.row(300), layers, x=x, y=y, axes=axes))
        table(side, rows, columns)
        return Scene(title, summary, page.panels)

    Fill nested layouts in the order in which they were made: each starts below those above it.
    """

    def __init__(
        self, canvas: Canvas, x: float = 0, width: float | None = None, y: float = 0
    ) -> None:
        self.canvas, self.x = canvas, x
        self.width = canvas.width - x if width is None else width
        self.panels: list[Panel] = []
        """Shared with all nested layouts, in drawing order."""
        self.margin = 0.0
        """The room at the left of an `inset`. Headings start there."""
        self._top = y
        self._filled_to: float | None = None
        self._joined = False
        self._parent: Layout | None = None
        self._above: Layout | None = None

    @property
    def bottom(self) -> float:
        """The lower edge of all that is placed so far, axes included."""
        if self._filled_to is not None:
            return self._filled_to
        return self._above.y if self._above else self._top

    @property
    def y(self) -> float:
        """Where the next row starts."""
        return self.next_y()

    def next_y(self, gap: float = GAP) -> float:
        """Where a row starts that keeps `gap` from the last. None follows a heading."""
        return self.bottom + (0 if self._filled_to is None or self._joined else gap)

    def row(self, height: float, gap: float = GAP) -> Box:
        """Reserve the next row."""
        box = Box(self.x, self.next_y(gap), self.width, height)
        self._fill(box.bottom)
        return box

    def add(self, *panels: Panel) -> None:
        """Draw panels that have their boxes. The next row starts below them and their axes."""
        self.panels.extend(panels)
        for panel in panels:
            self._fill(outer_bottom(panel))

    def inset(self, left: float = 0, right: float = 0) -> Layout:
        """A nested layout with margins, for axes or labels. Its panels line up with each other."""
        nested = self._nested(self.x + left, self.width - left - right)
        nested.margin = self.margin + left
        nested._top, nested._filled_to, nested._joined = self.bottom, self._filled_to, self._joined
        return nested

    def columns(
        self,
        *widths: float | None,
        side_by_side: Breakpoint = Breakpoint.WIKI,
        gutter: float = GUTTER,
    ) -> list[Layout]:
        """A nested layout for each width in pixels. Those of None share what is left.

        Narrower than `side_by_side`, they stand one below another at the full width.
        """
        if Breakpoint.of(self.width) < side_by_side:
            stacked = [self._nested(self.x, self.width) for _ in widths]
            for above, below in pairwise(stacked):
                below._above = above
            return stacked
        spare = self.width - gutter * (len(widths) - 1) - sum(width or 0 for width in widths)
        columns, x = [], self.x
        for width in widths:
            columns.append(self._nested(x, width or spare // widths.count(None)))
            x += columns[-1].width + gutter
        return columns

    def grid(self, count: int, min_width: float, gutter: float = GUTTER) -> list[Layout]:
        """`count` nested layouts of equal width, with as many in a row as fit."""
        across = int(max(1, min(count, (self.width + gutter) // (min_width + gutter))))
        cells: list[Layout] = []
        above = None
        for first in range(0, count, across):
            row = self._nested(self.x, self.width)
            row._above, in_row = above, min(across, count - first)
            width = (self.width - gutter * (in_row - 1)) // in_row
            for index in range(in_row):
                cells.append(row._nested(self.x + index * (width + gutter), width))
                cells[-1]._above = above
            above = row
        return cells

    def heading(self, label: Value, when: Code | None = None, main: bool = True) -> None:
        """The title of the view that follows."""
        box = self.row(HEADING)
        title = heading(label, self.margin + self.width, self.canvas.theme, x=-self.margin)
        self.add(Panel(box, [title], main=main, when=when))
        self._fill(box.bottom, joined=True)

    def legend(self, groups: Sequence[Group]) -> None:
        """Titled groups of keys. Those without keys are left out."""
        if shown := [group for group in groups if group[1]]:
            self.add(legend(shown, self.next_y(4), self.width, self.canvas.theme, x=self.x))

    def notes(self, scale: Time) -> None:
        """The labels of the author's notes on times, for the row that follows."""
        labels = notes.time_labels(self.canvas, scale, self.x, self.next_y(4), self.width)
        if labels.box.height:
            self.add(labels)
            self._fill(labels.box.bottom, joined=True)

    def _nested(self, x: float, width: float) -> Layout:
        nested = Layout(self.canvas, x, width, self.y)
        nested.panels, nested._parent = self.panels, self
        return nested

    def _fill(self, bottom: float, joined: bool = False) -> None:
        if self._filled_to is None or bottom >= self._filled_to:
            self._filled_to, self._joined = bottom, joined
        if self._parent:
            self._parent._fill(bottom, joined)
