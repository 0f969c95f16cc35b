"""A mark's input tables, with privacy and the window applied."""

from __future__ import annotations

from dataclasses import replace
from functools import partial

from wakeline.compilers.mark import Mark, TableMark
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import Fault
from wakeline.pipeline.plan import Plan
from wakeline.pipeline.privacy import hand_over
from wakeline.pipeline.steps import apply_step, apply_steps, running
from wakeline.pipeline.windows import data_dates, resolved
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.window import Window, earlier, in_window


def mark_inputs(plan: Plan, data: Dataset) -> tuple[Mark, Dataset, Dataset]:
    """The mark with its window resolved, all the data after `apply`, and the tables it may draw."""
    stage = plan.program.mark
    assert isinstance(stage.options, Mark)
    result, seen = _applied(plan, data)
    with running(plan, stage.name, stage.at):
        mark, _ = resolved(plan, len(plan.program.transforms), stage.options, result)
    follows_spec = isinstance(mark, TableMark) and seen.window
    if mark.window and mark.window != seen.window and (mark.recounts or follows_spec):
        seen = _recounted(plan, data, mark.window)
    if not isinstance(mark, TableMark):
        return mark, result, seen
    before = seen.window and mark.earlier_window(seen.window)
    if before and seen.window and all(map(data_dates(plan, result).covers, (before, seen.window))):
        tables = _recounted(plan, data, before).tables
        seen = seen.adding(**{earlier(name): table for name, table in tables.items()})
    return mark, result, seen


def _applied(plan: Plan, data: Dataset) -> tuple[Dataset, Dataset]:
    apply = partial(apply_step, plan, len(plan.program.transforms), plan.program.mark)
    result, seen = hand_over(plan.contract, data, apply)
    named = (name for name in plan.contract.named_tables.values() if name in seen.tables)
    return result, seen.adding(**{n: in_window(result, n, seen.tables[n]) for n in named})


def _recounted(plan: Plan, data: Dataset, window: Window) -> Dataset:
    """The mark's tables for another window. Only the steps that depend on it run again."""
    states = [*data.earlier, data]
    first = next(n for n, contract in enumerate(plan.contracts) if contract.windowed)
    while states[first].is_facet != data.is_facet:  # steps before the split stay as they are
        first += 1
    made = {name for contract in plan.contracts for name in contract.adds_tables}
    for name in (name for contract in plan.contracts for name in contract.optional_tables):
        if name in data.tables and name not in made and name != "events":
            message = (
                f"'{name}' comes from another chart, so it cannot be counted for another time. "
                "Make it in the spec's own `transforms`."
            )
            raise plan.program.error([Fault(message, plan.program.mark.at)])
    spec = plan.run.spec.model_copy(update={"window": window})
    quiet = replace(plan, run=replace(plan.run, spec=spec).reporting(Diagnostics()))
    borrowed = {name: table for name, table in data.tables.items() if name not in made}
    start = replace(states[first], tables={**borrowed, **states[first].tables})
    seen = _applied(quiet, apply_steps(quiet, start, first))[1]
    return replace(seen, run=seen.run.reporting(plan.run.report))
