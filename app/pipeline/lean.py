"""Column pruning: compile from the columns that a chart needs, and fetch the rest on demand."""

from __future__ import annotations

from dataclasses import replace
from functools import cache

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.pipeline import Chart, Job, compile_chart, load, prepare, read, transform, validate
from wakeline.transforms.dataset import Dataset


def compile_lean(job: Job) -> Chart:
    @cache
    def read_all() -> Dataset:
        whole = replace(job, lean=False, cache=False, report=Diagnostics())
        plan = validate(load(whole), whole)
        return prepare(plan, transform(plan, read(plan)))

    chart = compile_chart(replace(job, lean=True))
    if fetched := chart._data.run.shared.get("fetched columns"):
        chart._unfetched = fetched, read_all
    return chart
