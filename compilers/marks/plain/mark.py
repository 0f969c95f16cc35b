"""The `vega-lite` mark: a plain chart of any table."""

from __future__ import annotations

from wakeline.compilers.budget import weigh
from wakeline.compilers.mark import TableMark, index_of
from wakeline.compilers.marks.plain.data import Source, too_large
from wakeline.compilers.marks.plain.options import PlainOptions, faults_in
from wakeline.compilers.marks.plain.views import Page, coloured, pickable
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known


class Plain(PlainOptions, TableMark):
    """Any table, drawn with ordinary Vega-Lite in the spec's theme and locale."""

    def contract(self, known: Known) -> Contract:
        if faults := list(faults_in(self.given)):
            raise WakelineError(faults)
        return self.reading(known, {("table",): self.table})

    def domains(self, data: Dataset) -> Domains:
        source = self._source(data)
        shown = source.within(self.window)
        return Domains(
            time=source.span if source.clock else None,
            coloured=found[1] if (found := coloured(source)) else (),
            extents={way: ends for way in "xy" if (ends := shown.extent(way))},
        )

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        source = self._source(data).within(self.window)
        span = source.span if self.window else canvas.domains.time
        names = found[1] if (found := pickable(source)) else []
        opening = None if self.select is None else index_of(self.select, names, "item")
        page = Page(source, canvas, span, opening)
        scene = (
            page.scene("There are none, or too few to show.")
            if data.run.min_users
            else page.scene()
        )
        if (size := weigh(scene, canvas)) > canvas.max_bytes:
            raise too_large(self.table, f"{size:,} bytes to draw, which is over `max-bytes`")
        return scene

    def _source(self, data: Dataset) -> Source:
        return Source.of(self.given, data.tables[self.table], self.table)
