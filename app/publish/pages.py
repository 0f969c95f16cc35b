"""Compiling a spec for `publish`: one chart, or one for each value of a column, with its date."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from copy import copy
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import partial
from zoneinfo import ZoneInfo

from wakeline import pipeline
from wakeline.cache.steps import cached_value, consistent_snapshot, retry_if_outdated
from wakeline.chart import Chart
from wakeline.compilers.guides.notes import misplaced
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.metrics import measuring
from wakeline.compilers.text.wording import Wording, capital
from wakeline.grammar.charts import Facet
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import spell_duration
from wakeline.pipeline import Job, figures
from wakeline.pipeline.marks import Marked, with_findings
from wakeline.pipeline.plan import Plan, Program
from wakeline.pipeline.reports import Result, Runner
from wakeline.pipeline.steps import blame
from wakeline.publish.content import one_line
from wakeline.publish.errors import StaleData
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.recency import latest_time

MAX_PAGES = 200
_DAY = timedelta(days=1)


@dataclass(frozen=True)
class Compiled:
    value: str | None
    """Of the column of `--each`."""
    chart: Chart | WakelineError
    last_date: str = ""


def compile_pages(job: Job, each: str | None, fresh: timedelta | None) -> list[Compiled]:
    program = pipeline.load(job)
    if each:
        program = _faceted(program, each)

    def run(cache: bool, max_age: timedelta | None) -> list[Compiled]:
        plan = pipeline.validate(program, replace(job, cache=job.cache and cache), max_age)
        with consistent_snapshot(plan.run.engine):
            data = pipeline.transform(plan, pipeline.read(plan))
            last = _last_time(plan, data)
            if fresh:
                _check_age(last, fresh, data)
            dated = Wording(locale=program.spec.locale).date(last) if last else ""
            if not each:
                return [Compiled(None, pipeline.draw(plan, data), dated)]
            with measuring(program.spec.theme.font), blame(program):
                return [Compiled(value, chart, dated) for value, chart in _each(plan, data)]

    return retry_if_outdated(run, program.spec, job.report)


def page_titles(title: str, column: str | None, pages: Sequence[Compiled]) -> list[str]:
    """A value cannot move its page to another folder or namespace, nor take another's page."""
    if not column:
        return [title]
    template = title.replace(f"{{{column}}}", "{value}")
    template += "" if "{value}" in template else " - {value}"
    titles = []
    for page in pages:
        words = one_line(re.sub(r'[#<>\[\]|{}/\\:?*"%~]|&(?=\S)', " ", page.value or ""))
        titles.append(template.replace("{value}", words[:100].strip(". ") or "(blank)"))
    keys = [re.sub(r"[ _-]+", " ", one).casefold() for one in titles]
    ((key, count),) = Counter(keys).most_common(1)
    if count > 1:
        first, second, *_ = (p.value for p, own in zip(pages, keys, strict=True) if own == key)
        raise WakelineError(
            f"the values {first!r} and {second!r} of '{column}' would share the page "
            f"'{titles[keys.index(key)]}'. Merge them, or tell them apart, with `derive`."
        )
    return titles


def _now(data: Dataset) -> datetime:
    return datetime.now(ZoneInfo(data.run.timezone)).replace(tzinfo=None)


def _last_time(plan: Plan, data: Dataset) -> datetime | None:
    """Times after today are mistakes or plans, and must not make old data look fresh."""
    plans = [part.plan for part in plan.parts if part.plan] or [plan]
    bound = [roles["time"] for one in plans for roles in one.roles if "time" in roles]
    tomorrow = datetime.combine(_now(data).date() + _DAY, datetime.min.time())
    find = partial(latest_time, preferred=bound, before=tomorrow)
    found = cached_value(("latest", bound, tomorrow.isoformat()), data, find)
    return datetime.fromisoformat(found) if found else None


def _check_age(last: datetime | None, fresh: timedelta, data: Dataset) -> None:
    if last is None:
        raise WakelineError("--fresh needs a column of past times. Name it in `fields.time`.")
    is_date = last.time() == datetime.min.time()  # then it stands for the whole day
    age = _now(data) - (last + _DAY if is_date else last)
    if age > fresh:
        raise StaleData(
            f"the data ends on {last:%Y-%m-%d}{'' if is_date else f' at {last:%H:%M}'}, "
            f"{age / _DAY:,.1f} days ago, and --fresh allows {spell_duration(fresh)}. "
            "Nothing was published."
        )


def _faceted(program: Program, column: str) -> Program:
    if program.spec.facet or any(entry.options.facet for entry in program.charts):
        raise WakelineError("--each makes pages in place of facets. Take `facet` out of the spec.")
    facet = Facet(by=column).model_copy(update={"max": MAX_PAGES})
    tree = copy(program.tree)
    tree["facet"] = column  # so that the column is read
    return replace(program, tree=tree, spec=program.spec.model_copy(update={"facet": facet}))


@dataclass(frozen=True)
class _OnSharedScales(Marked):
    shared: Domains = field(kw_only=True)

    def domains(self) -> Domains:
        return self.shared


def _each(plan: Plan, data: Dataset) -> Iterator[tuple[str, Chart | WakelineError]]:
    runner = Runner(plan, data, separate=True)
    split = next(result.split for result in runner.results if result.split)
    if split.others:
        count = MAX_PAGES + split.others
        raise WakelineError(
            f"'{split.column}' has {count:,} values, and --each makes at most {MAX_PAGES} pages. "
            "Keep fewer with `filter`."
        )
    if split.share_empty:
        data.report.warn(f"rows with no {split.column} ({split.share_empty:.1%}) are on no page")
    domains = [{v: one.domains() for v, one in result.marks.items()} for result in runner.results]
    shared = [Domains.union(list(own.values())) for own in domains]
    hidden = masks(split.values)
    for value in split.values:
        name = hidden.get(value, value)
        if value in runner.failed:
            yield name, runner.failed[value]
        elif own := [by_value[value] for by_value in domains if value in by_value]:
            label = f"{capital(split.column.replace('_', ' '))}: {name}"
            program = _labelled(plan.program, label, Domains.union(own), Domains.union(shared))
            try:
                yield name, _chart(program, runner.results, shared, value)
            except WakelineError as error:
                yield name, error


def _labelled(program: Program, label: str, own: Domains, shared: Domains) -> Program:
    """With the value under the title, and without the notes that only suit other pages."""
    spec, own = program.spec, replace(own, time=shared.time)
    notes = [
        note
        for note in spec.annotations
        if not any(misplaced([note], own)) or any(misplaced([note], shared))
    ]
    description = f"{label}. {spec.description}" if spec.description else label
    changes = {"description": description, "annotations": tuple(notes), "facet": None}
    return replace(program, spec=spec.model_copy(update=changes))


def _chart(
    program: Program, results: Sequence[Result], shared: Sequence[Domains], value: str
) -> Chart:
    own = []
    for result, domains in zip(results, shared, strict=True):
        if not result.split:
            own.append(result)
        elif marked := result.marks.get(value):
            scales = domains
            if len({one.words.currency for one in result.marks.values()}) > 1:
                scales = replace(domains, extents=marked.domains().extents)
            marked = _OnSharedScales(**vars(marked), shared=scales)
            own.append(replace(result, marks={"": marked}, split=None))
    first = next(marked for result in own for marked in result.marks.values())
    if program.is_report:
        return Chart(figures.board(program, own), first.data)
    first = replace(first, plan=replace(first.plan, program=program))
    return Chart(figures.single(first), with_findings(first))
