"""A figure of one chart. `Board` has the same members."""

from __future__ import annotations

from dataclasses import dataclass, replace

from wakeline.compilers.compose.cell import Cell, Drawn
from wakeline.compilers.emit.vega import to_vega
from wakeline.compilers.emit.vegalite import to_vegalite
from wakeline.compilers.expr.tree import Scope
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Json


@dataclass(frozen=True)
class Single:
    drawn: Drawn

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

    def vega(self, still: bool = False) -> Json:
        return to_vega(self.drawn.scene, self.canvas, still)

    def vegalite(self, prefix: str = "") -> Json:
        return to_vegalite(self.drawn.scene, self.canvas, Scope(prefix))
