"""load -> validate -> read -> transform -> lay out -> emit."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from datetime import timedelta
from pathlib import Path
from typing import Any

from wakeline import figures
from wakeline.cache.steps import (
    CachedReader,
    Outdated,
    cached,
    caching_engine,
    nothing,
    one_reading,
)
from wakeline.chart import Chart
from wakeline.compilers import MARKS
from wakeline.compilers.text.metrics import measuring
from wakeline.grammar import load as loader
from wakeline.grammar.document import Text
from wakeline.grammar.errors import Position, WakelineError
from wakeline.grammar.report import Report
from wakeline.grammar.source import LOCATIONS, Source
from wakeline.plan import Plan, Program, make_plan
from wakeline.reports import Runner
from wakeline.screen import needed_columns
from wakeline.sources.engines.choice import open_engine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.stages import Marked, apply_mark, apply_steps, blame, running
from wakeline.transforms import TRANSFORMS
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.findings import findings_table


@dataclass(frozen=True)
class Job:
    """A spec and what the caller changes about it."""

    spec: Path | Mapping[str, Any]
    data: Any = None
    """A path or an in-memory table, in place of the spec's data."""
    settings: Mapping[str, Any] = field(default_factory=dict)
    report: Report = field(default_factory=Report)
    spark: Any = None
    lean: bool = False
    """Nobody will ask for `events`, so a database need not give the columns that nothing uses."""
    cache: bool = True
    """False ignores the cache, whatever the spec says."""

    @property
    def frame(self) -> Any:
        return None if isinstance(self.data, str | Path) else self.data


def compile_chart(job: Job) -> Chart:
    program = load(job)
    lease = program.spec.cache if isinstance(program.spec.cache, timedelta) else None
    try:
        return _compile(program, job, lease)
    except Outdated:
        job.report.forget()
        return _compile(program, job if lease else replace(job, cache=False), timedelta(0))


def _compile(program: Program, job: Job, lease: timedelta | None) -> Chart:
    plan = validate(program, job, lease)
    with one_reading(plan.run.engine):
        events = read(plan)
        data = transform(plan, events)
        return draw(plan, data)  # the chart emits each format on demand


def load(job: Job) -> Program:
    settings = dict(job.settings)
    if isinstance(job.data, str | Path):
        path = Text(job.data)  # so that its faults do not point at the data that it replaces
        path.position = Position("--data", 1, 1, len(path), path)
        settings |= {f"data.{key}": None for key in LOCATIONS} | {"data.path": path}
    return loader.load(job.spec, TRANSFORMS, MARKS, settings)


def validate(program: Program, job: Job, lease: timedelta | None = None) -> Plan:
    """Check the spec against the data's columns, and raise every fault at once.

    `lease` is how old the cache's tables from a database or a URL may be.
    """
    with blame(program, "engine"):
        session = job.spark or getattr(job.frame, "sparkSession", None)
        plain = not job.cache or session is not None or job.frame is not None
        engine = None if plain else caching_engine(program.spec, lease)
        run = Run(program.spec, engine or open_engine(program.spec.engine, session), job.report)
    run.engine.stage = "read"
    if program.spec.data is None and job.frame is None:
        missing = WakelineError("the spec needs data, such as `data: events.csv`.", at=("data",))
        raise program.error(
            [*program.faults, *(() if program.tree.get("data") else missing.faults)]
        )
    source = program.spec.data or Source()
    try:
        return _plan(program, run, source, job)
    except WakelineError:
        # A server's JSON stays a plain table for a spec that can use it as one.
        is_bound = program.tree.get("fields") or job.frame is not None
        if is_bound or not (log := as_json_log(source)):
            raise
    return _plan(program, run, log, job)


def _plan(program: Program, run: Run, source: Source, job: Job) -> Plan:
    with blame(program, "data"):
        reader = CachedReader(source, run, job.frame)
        header = reader.header()
    try:
        plan = make_plan(program, run, reader, header)
    except WakelineError:
        reader.close()
        raise
    if job.lean:
        reader.narrow(needed_columns(plan))
    return plan


def read(plan: Plan, preview: bool = False) -> Dataset:
    reader, types = plan.reader, (plan.kinds[0], plan.clocks[0])

    def rows(data: Dataset) -> Dataset:
        reading = reader.preview(*types) if preview else reader.read(*types)
        if reading.table.is_empty():
            raise WakelineError(f"{reader.header().name} has no rows.")
        return replace(
            data, tables={**reading.tables, "events": reading.table}, locate=reading.locate
        )

    with running(plan, "read", ("data",)):
        what = ("read", reader.source, types, reader.narrowed)
        return rows(nothing(plan.run)) if preview else cached(what, nothing(plan.run), rows)


def transform(plan: Plan, data: Dataset, until: int | None = None) -> Dataset:
    return apply_steps(plan, data, stop=until)


def prepare(plan: Plan, data: Dataset) -> Dataset:
    """The data with the marks' own tables and their findings."""
    return Runner(plan, data).data if plan.parts else _with_findings(apply_mark(plan, data))


def draw(plan: Plan, data: Dataset) -> Chart:
    with measuring(plan.program.spec.theme.font), blame(plan.program):
        if plan.parts:
            report = Runner(plan, data)
            return Chart(figures.board(plan.program, report.results), report.data)
        marked = apply_mark(plan, data)
        return Chart(figures.single(marked), _with_findings(marked))


def _with_findings(marked: Marked) -> Dataset:
    return marked.data.adding(findings=findings_table(marked.data.engine, marked.findings))
