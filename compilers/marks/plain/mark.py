"""The `vega-lite` mark: a plain chart of any table."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from typing import ClassVar

from wakeline.compilers.budget import scene_bytes
from wakeline.compilers.mark import TableMark, index_of
from wakeline.compilers.marks.plain.data import Source, too_large
from wakeline.compilers.marks.plain.facets import own_domains, share_scales
from wakeline.compilers.marks.plain.measures import DrawnMeasure, describe
from wakeline.compilers.marks.plain.options import PlainOptions, faults_in
from wakeline.compilers.marks.plain.time_field import (
    TimeField,
    find_time_field,
    with_empty_periods,
    within,
)
from wakeline.compilers.marks.plain.views import coloured, plain_scene, selectable
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Measure
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.top import SHARED_TOP


class Plain(PlainOptions, TableMark):
    """Any table, drawn with ordinary Vega-Lite in the spec's theme and locale."""

    recounts: ClassVar[bool] = False

    def contract(self, known: Known) -> Contract:
        if faults := list(faults_in(self.given)):
            raise WakelineError(faults)
        contract = self.reading(known, {("table",): self.table})
        shared = [name for name in known.tables if name == SHARED_TOP + self.table]
        return replace(contract, optional_tables=(*contract.optional_tables, *shared))

    def describe(self, data: Dataset, words: Wording) -> Iterable[Measure]:
        return describe(*self._shown(data), words)

    def domains(self, data: Dataset) -> Domains:
        data = self._with_shared_top(data)
        source, time_field = self._whole(data)
        shown, _ = self._shown(data)
        own = Domains(
            time=time_field.span if time_field and not time_field.has_own_axis else None,
            coloured=found[1] if (found := coloured(source)) else (),
            extents={way: ends for way in "xy" if (ends := shown.extent(way))},
        )
        return Domains.union([own, own_domains(shown)])

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        source, time_field = self._shown(self._with_shared_top(data))
        shown = DrawnMeasure.of(source)
        if time_field:
            source = with_empty_periods(source, time_field)
            if canvas.domains.time and not self.window:
                time_field = replace(time_field, span=canvas.domains.time)
        names = found[1] if (found := selectable(source)) else []
        opening = None if self.select is None else index_of(self.select, names, "item")
        share_scales(source := source.copy(), canvas.domains)
        scene = plain_scene(source, time_field, shown, canvas, opening)
        if (size := scene_bytes(scene, canvas)) > canvas.max_bytes:
            raise too_large(self.table, f"{size:,} bytes to draw, which is over `max-bytes`")
        return scene

    def _with_shared_top(self, data: Dataset) -> Dataset:
        shared = data.tables.get(SHARED_TOP + self.table)
        return data if shared is None else data.adding(**{self.table: shared})

    def _whole(self, data: Dataset) -> tuple[Source, TimeField | None]:
        table = data.tables[self.table]
        source = Source.of(self.given, table, self.table)
        return source, find_time_field(source, table)

    def _shown(self, data: Dataset) -> tuple[Source, TimeField | None]:
        source, time_field = self._whole(data)
        if self.window is None or (time_field is None and data.window):  # its table is cut already
            return source, time_field
        return within(source, time_field, self.window)
