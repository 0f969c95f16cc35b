"""A figure of one chart. `Board` has the same members."""

from __future__ import annotations

from dataclasses import dataclass, replace

from wakeline.compilers.compose.cell import Cell, DrawnCell
from wakeline.compilers.compose.grid import Placed
from wakeline.compilers.compose.metadata import metadata
from wakeline.compilers.emit.vega import to_vega
from wakeline.compilers.emit.vegalite import to_vegalite
from wakeline.compilers.expr.tree import ALONE, Scope
from wakeline.compilers.guides.frame import Medium, framed
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Json
from wakeline.compilers.scene.theme import Theme


@dataclass(frozen=True)
class Single:
    drawn: DrawnCell

    @classmethod
    def of(cls, cell: Cell) -> Single:
        return cls(cell.within(cell.canvas.max_bytes))

    @property
    def canvas(self) -> Canvas:
        return self.drawn.cell.canvas

    @property
    def warnings(self) -> list[str]:
        return self.drawn.warnings

    @property
    def guide(self) -> list[str]:
        return self.drawn.guide

    def lite_within(self, max_bytes: int) -> Single:
        """Drawn again, so that its Vega-Lite fits."""
        canvas = replace(self.canvas, max_bytes=max_bytes, lite=True)
        return Single(replace(self.drawn.cell, canvas=canvas).within(max_bytes, lite=True))

    def redrawn(self, width: int, theme: Theme) -> Single:
        """Drawn from the same tables, with the same details."""
        cell = replace(self.drawn.cell, canvas=replace(self.canvas, width=width))
        return Single(self.drawn.redrawn(cell, theme))

    def vega(self, medium: Medium = "live") -> Json:
        return to_vega(self.drawn.scene, self.canvas, medium)

    def metadata(self) -> Json:
        scene, whole = self.drawn.scene, framed(self.drawn.scene, self.canvas, "page")
        return metadata(whole, [Placed(scene, self.canvas, whole, ALONE, whole.box, "", None)])

    def vegalite(self, prefix: str = "") -> Json:
        return to_vegalite(self.drawn.scene, self.canvas, Scope(prefix))
