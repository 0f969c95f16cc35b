"""The compile path. Its stages, in order, and the modules that hold them:

load        job.py       the spec, with its template, params and the caller's settings
validate    plan.py      each step's contract, checked against the data's header
read        source.py    the events, as a typed table
transform   steps.py     the transforms, each after `screen.py` has checked its input
prepare     marks.py     a mark's tables, through `privacy.py`
            reports.py   the same for each chart and facet of a report
judge       findings.py  the findings of all the marks, at one error rate
lay out     figures.py   a canvas for each mark, and a grid for a report
            quotes.py    the values of `${table.column}`
emit        chart.py     Vega, Vega-Lite, HTML and pictures, on demand
"""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta
from functools import partial

from wakeline.cache.steps import consistent_snapshot, retry_if_outdated
from wakeline.compilers.text.metrics import measuring
from wakeline.pipeline import figures
from wakeline.pipeline.chart import Chart
from wakeline.pipeline.differencing import prevent_differencing
from wakeline.pipeline.findings import judged
from wakeline.pipeline.job import Job, load
from wakeline.pipeline.marks import apply_mark, with_findings
from wakeline.pipeline.plan import Plan, Program
from wakeline.pipeline.reports import Runner
from wakeline.pipeline.source import read, validate
from wakeline.pipeline.steps import blame, transform
from wakeline.transforms.dataset import Dataset

__all__ = ["Job", "compile_chart", "draw", "load", "prepare", "read", "transform", "validate"]


def compile_chart(job: Job) -> Chart:
    program = load(job)
    return retry_if_outdated(partial(_compile, program, job), program.spec, job.report)


def _compile(program: Program, job: Job, cache: bool, max_age: timedelta | None) -> Chart:
    plan = validate(program, replace(job, cache=job.cache and cache), max_age)
    with consistent_snapshot(plan.run.engine):
        events = read(plan)
        data = transform(plan, events)
        return draw(plan, data)


def prepare(plan: Plan, data: Dataset) -> Dataset:
    """The data with the marks' own tables and their findings."""
    if plan.parts:
        return Runner(plan, data).data
    return with_findings(*judged(prevent_differencing([apply_mark(plan, data)], {})))


def draw(plan: Plan, data: Dataset) -> Chart:
    """Prepare the marks and lay them out."""
    with measuring(plan.program.spec.theme.font), blame(plan.program):
        if plan.parts:
            report = Runner(plan, data)
            return Chart(figures.board(plan.program, report.results, report.shared), report.data)
        (marked,) = judged(prevent_differencing([apply_mark(plan, data)], {}))
        return Chart(figures.single(marked), with_findings(marked))
