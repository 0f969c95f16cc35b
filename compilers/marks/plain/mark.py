"""The `vega-lite` mark: a plain chart of any table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from wakeline.compilers.budget import weigh
from wakeline.compilers.mark import TableMark, index_of
from wakeline.compilers.marks.plain.clock import Clock, find_clock, with_empty_periods, within
from wakeline.compilers.marks.plain.data import Source, too_large
from wakeline.compilers.marks.plain.facets import own_domains, share_scales
from wakeline.compilers.marks.plain.measures import Shown, describe
from wakeline.compilers.marks.plain.options import PlainOptions, faults_in
from wakeline.compilers.marks.plain.views import coloured, plain_scene, selectable
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Measure
from wakeline.transforms.step import Contract, Known


class Plain(PlainOptions, TableMark):
    """Any table, drawn with ordinary Vega-Lite in the spec's theme and locale."""

    recounts: ClassVar[bool] = False

    def contract(self, known: Known) -> Contract:
        if faults := list(faults_in(self.given)):
            raise WakelineError(faults)
        return self.reading(known, {("table",): self.table})

    def describe(self, data: Dataset, words: Wording) -> Iterable[Measure]:
        return describe(*self._shown(data), words)

    def domains(self, data: Dataset) -> Domains:
        source, clock = self._whole(data)
        shown, _ = self._shown(data)
        own = Domains(
            time=clock.span if clock and not clock.has_own_axis else None,
            coloured=found[1] if (found := coloured(source)) else (),
            extents={way: ends for way in "xy" if (ends := shown.extent(way))},
        )
        return Domains.union([own, own_domains(shown)])

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        source, clock = self._shown(data)
        shown = Shown.of(source)
        if clock:
            source = with_empty_periods(source, clock)
            if canvas.domains.time and not self.window:
                clock = replace(clock, span=canvas.domains.time)
        names = found[1] if (found := selectable(source)) else []
        opening = None if self.select is None else index_of(self.select, names, "item")
        share_scales(source := source.copy(), canvas.domains)
        scene = plain_scene(source, clock, shown, canvas, opening)
        if (size := weigh(scene, canvas)) > canvas.max_bytes:
            raise too_large(self.table, f"{size:,} bytes to draw, which is over `max-bytes`")
        return scene

    def _whole(self, data: Dataset) -> tuple[Source, Clock | None]:
        table = data.tables[self.table]
        source = Source.of(self.given, table, self.table)
        return source, find_clock(source, table)

    def _shown(self, data: Dataset) -> tuple[Source, Clock | None]:
        source, clock = self._whole(data)
        if self.window is None or (clock is None and data.window):  # its table is cut already
            return source, clock
        return within(source, clock, self.window)
