"""`retention`: curves by the time since each user's start, and a grid of cohorts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Annotated, ClassVar, Literal

import pandas as pd

from wakeline.compilers.guides.cohorts import EXTENT, cohort_grid, share_extent
from wakeline.compilers.guides.groups import Groups, group_domains
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.rates import rate_extent, rate_format, rate_strip
from wakeline.compilers.guides.strip import draw_strips
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.marks.retention.curves import curve_extents, draw_curves, shared_extent
from wakeline.compilers.marks.retention.data import RetentionData
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording, capital
from wakeline.grammar.options import OneOrMore
from wakeline.transforms.conversion.retention import MAX_COHORTS
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.step import Contract, Known

View = Literal["curves", "amount", "over-time", "cohorts"]
_MAX_COLUMNS = 30


class Retention(Masking, Mark):
    """Retention curves with their intervals, and a grid of cohorts with its numbers."""

    recounts: ClassVar[bool] = True

    views: Annotated[tuple[View, ...], OneOrMore()] = ()
    """What to draw: the `curves` by age, the `amount` for each user, the first main age
    `over-time`, and the grid of `cohorts`. By default all, but no grid where there are groups."""

    def contract(self, known: Known) -> Contract:
        names = ("retention", "_retention_total", "retention_cohorts")
        return Contract(tables=dict.fromkeys(names, "retention"))

    def masks(self, data: Dataset) -> Mapping[str, str]:
        return masks(RetentionData.of(data).sizes.index)

    def describe(self, data: Dataset, words: Wording) -> Sequence[Measure]:
        return list(RetentionData.of(data).measures(words))

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return list(RetentionData.of(data).summaries(words))

    def domains(self, data: Dataset) -> Domains:
        retention = RetentionData.of(data)
        groups = group_domains(retention.sizes)
        extents = {**curve_extents(retention), EXTENT: share_extent(_grid_cells(retention))}
        for age in retention.main_ages[:1]:
            rates = retention.by_cohort(age)
            extents[retention.title(age)] = rate_extent(rates["share"], rates["complete"])
        time = Time.of(retention.calendar, retention.span, (0, 1)).domain
        over_time = time if "over-time" in self._views(retention) else None
        return replace(groups, time=over_time, subjects=groups.coloured, extents=extents)

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        retention, words, page = RetentionData.of(data), canvas.words, Layout(canvas)
        meta, groups = retention.meta, Groups(retention.meta.by or "", retention.sizes, canvas)
        if not retention.main_ages:
            page.heading(f"Too few {words.many('user')} come back to draw their retention")
            return Scene("Who comes back", "There is no curve to draw.", page.panels)
        views = self._views(retention)
        rates = retention.by_cohort(retention.main_ages[0])
        has_curves, has_grid = "curves" in views, "cohorts" in views
        has_money = "amount" in views and shared_extent(groups, "amount") != (0, 0)
        has_time = "over-time" in views and rates["share"].count() > 2
        keys = [Key("95% interval", canvas.theme.tint(canvas.theme.muted, 0.2))] * has_curves
        if (has_grid or has_time) and not retention.cohorts["complete"].all():
            key = incomplete_key("cohort", canvas.theme)
            keys.append(replace(key, label="not all of the cohort is this old yet"))
        page.legend([groups.legend if has_curves or has_money else ("", []), ("", keys)])

        main = side = page
        if has_curves and (has_money or has_time):
            width = 0.36 * page.width
            main, side = page.columns(None, width, side_by_side=Breakpoint.LAPTOP, gutter=32)
        height = canvas.height or (200 if canvas.narrow else 270)
        if has_curves:
            draw_curves(
                main,
                retention,
                groups,
                "share",
                _heading(retention, words),
                rate_format(words),
                height,
            )
        low = (height - 60) / 2 if (has_money and has_time) or side.width == page.width else height
        if has_money:
            title = f"{capital(words.measure('amount'))} per {words.one('user')} so far"
            draw_curves(side, retention, groups, "amount", title, words.money, low)
        if has_time:
            name = retention.title(retention.main_ages[0])
            title = f"{capital(name)}, by {meta.cohort} of start"
            series = retention.series(retention.main_ages[0], words)
            strip = rate_strip(series, canvas, title=title, name="by_cohort", height=low)
            draw_strips(side, [strip], retention.calendar)
        omitted = groups.omitted + (_draw_grid(page, retention) if has_grid else [])
        started = words.span(meta.first, meta.last)
        return Scene(
            "Who comes back" if meta.mode != "survival" else "Who stays subscribed",
            f"Retention by {meta.period} since the start, for starts in {started}.",
            page.panels,
            groups.signals("share", self.select) if has_curves or has_money else [],
            notes=[" ".join(_rules(retention, words))],
            omitted=omitted,
            picking=groups.picking if has_curves else [],
        )

    def _views(self, retention: RetentionData) -> Sequence[str]:
        return self.views or (
            "curves",
            "amount",
            "over-time",
            *["cohorts"] * (not retention.meta.by),
        )


def _heading(retention: RetentionData, words: Wording) -> str:
    meta, users = retention.meta, words.many("user")
    if meta.mode == "survival":
        return f"Share of {users} who still subscribe"
    back = f"come back for {meta.back}" if meta.back else "come back"
    return f"Share of {users} who {back} that {meta.period}" + " or later" * (meta.mode != "on")


def _grid_cells(retention: RetentionData) -> pd.DataFrame:
    ages = retention.curve["age"]
    ages = ages[(ages < _MAX_COLUMNS) | ages.isin(retention.main_ages)]
    ages = ages[ages > 0] if retention.meta.mode == "survival" else ages
    return retention.cohorts[retention.cohorts["age"].isin(ages)]


def _draw_grid(page: Layout, retention: RetentionData) -> list[Omission]:
    sizes, unit = retention.cohorts.groupby("cohort")["users"].max(), retention.meta.period
    page.heading("Each cohort, by age")
    cells = _grid_cells(retention)
    cohort_grid(page, sizes.tail(MAX_COHORTS), cells, retention.calendar, unit, retention.main_ages)
    if (earlier := len(sizes) - MAX_COHORTS) > 0:
        text = f"The grid leaves out the {page.canvas.words.number(earlier)} earliest cohorts."
        return [Omission(text, "Choose a longer `cohort`")]
    return []


def _rules(retention: RetentionData, words: Wording) -> Iterator[str]:
    meta, user, unit = retention.meta, words.one("user"), retention.meta.period
    if meta.mode == "survival":
        yield (
            f"Kaplan–Meier estimate: {words.a('user')} counts from their first start until their "
            "first gap, or for as long as the data follows them."
        )
    else:
        start = f"first {meta.start}" if meta.start else f"first {words.one('event')} in the data"
        yield (
            f"Age counts from each {user}’s {start}: {unit} 1 is from 1 to 2 {unit}s after it. "
            "Only those who have had all of an age count in it."
        )
    if (last := retention.curve["age"].max()) < retention.total["age"].max() or meta.is_cut:
        yield f"Ages after {unit} {last} are left out."
