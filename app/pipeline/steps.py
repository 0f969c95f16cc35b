"""Transform: running the steps of a plan, with each fault blamed on its place in the spec."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from typing import Any

from wakeline.cache.steps import cached
from wakeline.grammar.errors import KeyPath, WakelineError, nest
from wakeline.grammar.load import Stage
from wakeline.grammar.roles import Kind
from wakeline.grammar.source import Source
from wakeline.pipeline.money import in_one_currency
from wakeline.pipeline.plan import Plan, Program
from wakeline.pipeline.privacy import applied
from wakeline.pipeline.screen import screened
from wakeline.pipeline.windows import marked_as_windowed, resolved
from wakeline.sources.read import Reading, conform
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Step


def transform(plan: Plan, data: Dataset, until: int | None = None) -> Dataset:
    return apply_steps(plan, data, stop=until)


def apply_steps(plan: Plan, data: Dataset, start: int = 0, stop: int | None = None) -> Dataset:
    """The result of these transforms. It remembers the data before each, for facets."""
    for index, stage in list(enumerate(plan.program.transforms))[start:stop]:
        data = replace(apply_step(plan, index, stage, data), earlier=(*data.earlier, data))
    return data


@contextmanager
def running(plan: Plan, name: str, at: KeyPath) -> Iterator[None]:
    plan.run.engine.stage = name
    with plan.run.report.stage(name), blame(plan.program, *at):
        yield


@contextmanager
def blame(program: Program, *at: str | int) -> Iterator[None]:
    try:
        yield
    except WakelineError as error:
        raise program.error([*program.faults, *nest(error.faults, *at)]) from None


def apply_step(plan: Plan, index: int, stage: Stage[Any], data: Dataset) -> Dataset:
    assert isinstance(stage.options, Step)
    with running(plan, stage.name, stage.at):
        data = replace(data, run=plan.run)
        if index and (plan.kinds[index] or plan.time_columns[index]):
            # A role on a column that `derive` or `lookup` made gets its type when first needed.
            types = plan.kinds[index], plan.time_columns[index]
            data = cached(("type", types), data, partial(_typed, *types))
        data = screened(plan, index, data.binding(**plan.roles[index]))
        data = in_one_currency(plan, index, data)
        step, data = resolved(plan, index, stage.options, data)
        result = cached(step, data, partial(applied, step, plan.contracts[index]))
        return marked_as_windowed(data, result) if data.window else result


def _typed(kinds: Mapping[str, Kind], clock: Sequence[str], data: Dataset) -> Dataset:
    before = Reading(data.events, data.locate, data.tables)
    typed = conform(before, kinds, clock, data.run.spec.data or Source(), data.report)
    return data.adding(**{**typed.tables, "events": typed.table})
