"""One chart of a figure: how to draw it, and then its scene."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property

from wakeline.compilers.budget import Drawing, fitted, with_same_cuts
from wakeline.compilers.guides.frame import unpinned
from wakeline.compilers.memo import Memo, using
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.scene.theme import Theme


@dataclass(frozen=True)
class Cell:
    draw: Callable[[Canvas], Drawing | Scene]
    canvas: Canvas
    error_context: Callable[[], AbstractContextManager[None]] = nullcontext
    """Points the faults of drawing at this chart's place in the spec."""
    narrowest: int = 200
    share: Fraction = Fraction(1)
    """Of the figure's width."""
    facet: str | None = None
    group: int | None = None
    """The same for all facets of one chart."""
    memo: Memo = field(default_factory=dict, compare=False, repr=False)
    """Shared with the copies of this cell for other widths and themes."""

    @cached_property
    def drawing(self) -> Drawing | Scene:
        with self.error_context(), using(self.memo):
            return self.draw(self.canvas)

    def within(self, max_bytes: int, lite: bool = False) -> DrawnCell:
        with self.error_context(), using(self.memo):
            canvas = replace(self.canvas, max_bytes=max_bytes, lite=lite)
            return DrawnCell(self, fitted(self.drawing, canvas))


@dataclass(frozen=True)
class DrawnCell:
    cell: Cell
    scene: Scene

    def redrawn(self, cell: Cell, theme: Theme) -> DrawnCell:
        """In another cell and theme, with the same details."""
        full_width = self.cell.canvas.full_width or self.cell.canvas.width
        cell = replace(cell, canvas=replace(cell.canvas, theme=theme, full_width=full_width))
        with cell.error_context(), using(cell.memo):
            return DrawnCell(cell, with_same_cuts(cell.drawing, self.scene.cut))

    @property
    def warnings(self) -> list[str]:
        canvas = self.cell.canvas
        unplaced = [
            f"'{canvas.annotations[index].on}' is not in the picture, so its note stands under the "
            "chart. Change `window` or `select`, or raise `max-bytes`"
            for index in unpinned(self.scene.panels, canvas)
        ]
        return [*map(str, self.scene.omitted), *unplaced]

    @property
    def guide(self) -> list[str]:
        return [line for line in (*self.scene.notes, *self.scene.help, self.scene.hint) if line]
