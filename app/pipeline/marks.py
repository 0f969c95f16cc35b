"""Prepare: a mark adds its tables, and is handed those that it may draw."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from wakeline.compilers.mark import Mark
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.text.wording import Wording
from wakeline.pipeline.handover import mark_inputs
from wakeline.pipeline.money import currency_of, measured_columns
from wakeline.pipeline.plan import Plan
from wakeline.pipeline.privacy import masking
from wakeline.pipeline.quotes import Quoter
from wakeline.pipeline.steps import running
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, with_tables
from wakeline.transforms.window import Window


@dataclass(frozen=True)
class Marked:
    """A mark that has added its tables, and is ready to draw."""

    plan: Plan
    mark: Mark
    data: Dataset
    seen: Dataset
    """Only the tables that the mark declares, which is all that it may draw from."""
    words: Wording
    hide: Sequence[str] = ()
    """What this chart leaves out of its findings, besides what the spec does."""
    show: int | None = None
    """How many findings this chart asks to print."""
    findings: Sequence[Finding] = ()
    """These and `fitted` are empty until `findings.judged` has seen all the file's marks."""
    fitted: Mapping[tuple[str, str | None], Floats] = field(default_factory=dict)

    @property
    def window(self) -> Window | None:
        """The window that it counts in. A mark's own dates that only crop its axis are ignored."""
        stated = self.plan.program.mark.options
        assert stated is not None
        if stated.window and (stated.window.last or stated.recounts or self.data.window):
            return self.mark.window
        return self.data.window

    def drawing(self) -> AbstractContextManager[None]:
        stage = self.plan.program.mark
        return running(self.plan, f"lay out {stage.name}", stage.at)

    def domains(self) -> Domains:
        with self.drawing():
            return self.mark.domains(self.seen)


def apply_mark(plan: Plan, data: Dataset) -> Marked:
    stage, spec = plan.program.mark, plan.program.spec
    mark, data, seen = mark_inputs(plan, data)
    with running(plan, "findings", stage.at):
        mark, seen = masking(mark, seen)
        stated = {noun: forms for noun, forms in dict(spec.nouns).items() if forms}
        nouns = {**mark.nouns(seen), **stated}
        words = Wording(nouns, spec.locale, currency_of(plan, data), measured_columns(plan, data))
    return Marked(plan, Quoter(plan.program, [data], words).labels(mark), data, seen, words)


def with_findings(marked: Marked) -> Dataset:
    return with_tables(marked.data, marked.findings)
