"""A mark is the last step: it adds tables like a transform, and then draws from tables alone."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from wakeline.compilers.budget import Drawing
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import KeyPath, WakelineError, suggest
from wakeline.grammar.options import Name, Options
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding
from wakeline.transforms.step import Step
from wakeline.transforms.window import WindowOption


class MarkOptions(Options):
    """What every mark takes. A mark may widen `select` to a mapping that can say more."""

    window: WindowOption | None = None
    """The first and last day, month or year to show, both whole; or the times to start at and to
    stop before. Transforms still see all the data."""
    select: Name | None = None
    """The item to open with picked out, as if the reader had clicked it."""


class Mark(MarkOptions, Step):
    """The pipeline calls its methods in this order. After `apply`, `data` has only the tables that
    the contract declares, and never the events."""

    def apply(self, data: Dataset) -> Dataset:
        """Add the mark's own tables, with queries and statistics from `transforms`."""
        return data

    def nouns(self, data: Dataset) -> Mapping[str, tuple[str, str]]:
        """Better words than the nouns' own names, for those that the spec does not set."""
        return {}

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        """The most important first."""
        return ()

    def domains(self, data: Dataset) -> Domains:
        return Domains()

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing | Scene:
        raise NotImplementedError


def index_of(name: str, names: Sequence[str], noun: str, at: KeyPath = ("select",)) -> int:
    """Where a name that the spec gives is among the chart's."""
    if name not in names:
        raise WakelineError(
            f"the chart has no {noun} '{name}'. {suggest(name, names[:5000])}", at=at
        )
    return names.index(name)
