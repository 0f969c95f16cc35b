"""The `cohorts` mark: of those first seen in each period, how many are active later?"""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd
from pydantic import Field

from wakeline.compilers.guides.cohorts import EXTENT, cohort_grid, share_extent
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.mark import Mark
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.overall import COHORTS, Cohorts, cohort_contract, with_cohorts
from wakeline.transforms.step import Contract, Known


class CohortGrid(Mark):
    """A row for each cohort of `loyalty-bin`, with its size and its share active at each age."""

    limit: int = Field(13, ge=1, le=120)
    """The most cohorts to list: the latest."""
    ages: int = Field(12, ge=1, le=36)
    """The most periods to follow a cohort for."""

    def contract(self, known: Known) -> Contract:
        if self.select is not None:
            raise WakelineError("cohorts have no `select`. Use `window`.", at=("select",))
        return cohort_contract(known)

    def apply(self, data: Dataset) -> Dataset:
        return with_cohorts(data, self.window)

    def domains(self, data: Dataset) -> Domains:
        return Domains(extents={EXTENT: share_extent(self._cells(data))})

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        words, calendar = canvas.words, Cohorts.of(data.tables[COHORTS]).calendar
        cells, page, noun = self._cells(data), Layout(canvas), calendar.noun
        sizes = data.tables[COHORTS].read(Table.frame).groupby("cohort")["size"].first()
        sizes = sizes[sizes.index.isin(cells["cohort"])] if len(cells) else sizes
        starts = [calendar.index_of(start) for start in pd.to_datetime(sizes.index)]
        cells = cells.assign(
            cohort=cells["cohort"].map(dict(zip(sizes.index, starts, strict=True)))
        )
        page.heading(f"Share who are active 1, 2, 3 … {noun}s after their first")
        cohort_grid(page, sizes.set_axis(starts).tail(self.limit), cells, calendar, noun)
        notes = list(self._notes(data, words, len(sizes), starts[: -self.limit - 1 : -1]))
        summary = f"A table of {words.counted(len(sizes), 'cohort')} by {noun}s since first seen."
        return Scene("How long each cohort lasts", summary, page.panels, notes=notes)

    def _cells(self, data: Dataset) -> pd.DataFrame:
        rows = data.tables[COHORTS].read(Table.frame)
        return rows[rows["complete"] & rows["age"].between(1, self.ages)]

    def _notes(self, data: Dataset, words: Wording, count: int, listed: list[int]) -> Iterator[str]:
        about = Cohorts.of(data.tables[COHORTS])
        if not count:
            yield f"No {words.many('user')} are new in this time, or too few to show."
        if count > self.limit:
            yield f"The latest {self.limit} of {words.number(count)} cohorts are listed."
        if about.first in listed:
            yield "The first cohort includes everyone who began before the data."
