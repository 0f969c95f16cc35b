"""Running one step of a plan, with its faults blamed on its place in the spec."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from wakeline.cache.steps import cached
from wakeline.compilers.mark import Mark
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import KeyPath, WakelineError, nest
from wakeline.grammar.load import Stage
from wakeline.grammar.roles import Kind
from wakeline.grammar.source import Source
from wakeline.plan import Plan, Program
from wakeline.privacy import masking, protecting
from wakeline.screen import screened
from wakeline.sources.read import Reading, conform
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding
from wakeline.transforms.step import Step


@dataclass(frozen=True)
class Marked:
    """A mark that has added its tables, and is ready to draw."""

    plan: Plan
    mark: Mark
    data: Dataset
    seen: Dataset
    """Only the tables that the mark declares, which is all that it may draw from."""
    words: Wording
    findings: list[Finding]

    def drawing(self) -> AbstractContextManager[None]:
        stage = self.plan.program.mark
        return running(self.plan, f"lay out {stage.name}", stage.at)

    def domains(self) -> Domains:
        with self.drawing():
            return self.mark.domains(self.seen)


def apply_steps(plan: Plan, data: Dataset, start: int = 0, stop: int | None = None) -> Dataset:
    """The result of these transforms. It remembers the data before each, for facets."""
    for index, stage in list(enumerate(plan.program.transforms))[start:stop]:
        data = replace(_apply(plan, index, stage, data), earlier=(*data.earlier, data))
    return data


def apply_mark(plan: Plan, data: Dataset) -> Marked:
    stage, contract, spec = plan.program.mark, plan.contract, plan.program.spec
    mark = stage.options
    assert isinstance(mark, Mark)
    apply = partial(_apply, plan, len(plan.program.transforms), stage)
    data, seen = protecting(contract, data, apply)
    with running(plan, "findings", stage.at):
        mark, seen = masking(mark, seen)
        stated = {noun: forms for noun, forms in dict(spec.nouns).items() if forms}
        words = Wording({**mark.nouns(seen), **stated}, spec.locale)
        return Marked(plan, mark, data, seen, words, list(mark.findings(seen, words)))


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


def _apply(plan: Plan, index: int, stage: Stage[Any], data: Dataset) -> Dataset:
    assert isinstance(stage.options, Step)
    with running(plan, stage.name, stage.at):
        data = replace(data, run=plan.run)
        if index and (plan.kinds[index] or plan.clocks[index]):
            # A role on a column that `derive` or `lookup` made gets its type when first needed.
            types = plan.kinds[index], plan.clocks[index]
            data = cached(("type", types), data, partial(_typed, *types))
        data = screened(plan, index, data.binding(**plan.roles[index]))
        return cached(stage.options, data, stage.options.apply)


def _typed(kinds: Mapping[str, Kind], clock: Sequence[str], data: Dataset) -> Dataset:
    before = Reading(data.events, data.locate, data.tables)
    typed = conform(before, kinds, clock, data.run.spec.data or Source(), data.report)
    return data.adding(**{**typed.tables, "events": typed.table})
