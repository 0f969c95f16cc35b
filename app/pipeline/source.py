"""Opening the data: first its header, to validate the spec against, and then its rows."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta
from itertools import takewhile

from wakeline.cache.steps import CachedReader, cached, caching_engine, empty_dataset
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.pipeline.job import Job
from wakeline.pipeline.plan import Plan, Program, make_plan
from wakeline.pipeline.screen import needed_columns
from wakeline.pipeline.steps import blame, running
from wakeline.sources.engines.choice import open_engine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.rows import Filter


def validate(program: Program, job: Job, max_age: timedelta | None = None) -> Plan:
    """Check the spec against the data's columns, and raise every fault at once.

    `max_age` is how old the cache's tables from a database or a URL may be.
    """
    run = _start(program, job, max_age)
    if program.spec.data is None and job.frame is None:
        missing = WakelineError("the spec needs data, such as `data: events.csv`.", at=("data",))
        raise program.error(
            [*program.faults, *(() if program.tree.get("data") else missing.faults)]
        )
    return _plan_as_table_or_log(program, run, program.spec.data or Source(), job)


def read(plan: Plan, preview: bool = False) -> Dataset:
    reader, types = plan.reader, (plan.kinds[0], plan.time_columns[0])

    def rows(data: Dataset) -> Dataset:
        reading = reader.preview(*types) if preview else reader.read(*types)
        if reading.table.is_empty():
            raise WakelineError(f"{reader.header().name} has no rows.")
        return replace(
            data, tables={**reading.tables, "events": reading.table}, locate=reading.locate
        )

    with running(plan, "read", ("data",)):
        what = ("read", reader.source, types, reader.narrowed, reader.filters)
        return (
            rows(empty_dataset(plan.run))
            if preview
            else cached(what, empty_dataset(plan.run), rows)
        )


def _start(program: Program, job: Job, max_age: timedelta | None) -> Run:
    with blame(program, "engine"):
        session = job.spark or getattr(job.frame, "sparkSession", None)
        cacheable = job.cache and session is None and job.frame is None
        engine = caching_engine(program.spec, max_age) if cacheable else None
        run = Run(program.spec, engine or open_engine(program.spec.engine, session), job.report)
    run.engine.stage = "read"
    return run


def _plan_as_table_or_log(program: Program, run: Run, source: Source, job: Job) -> Plan:
    """A web server's JSON is read as a log only if the spec cannot use it as a plain table."""
    try:
        return _plan(program, run, source, job)
    except WakelineError:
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
    steps = (stage.options for stage in plan.program.transforms)
    leading = takewhile(lambda step: isinstance(step, Filter), steps)
    reader.push_down([step.where for step in leading if isinstance(step, Filter)])
    if job.lean:
        reader.narrow(needed_columns(plan))
        run.shared["fetched columns"] = reader.narrowed
    return plan
