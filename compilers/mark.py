"""A mark is the last step: it adds tables like a transform, and then draws from tables alone."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, NamedTuple

from wakeline.compilers.budget import Drawing
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import KeyPath, WakelineError, suggest
from wakeline.grammar.options import Name, Options
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.window import Window, WindowOption

MAX_ROWS = 20_000  # of a table that is drawn as it is
_PAGES = ("page", "parent", "path", "section", "source", "target")  # columns of the site's tables


class MarkOptions(Options):
    """What every mark takes. A mark may widen `select` to a mapping that can say more."""

    window: WindowOption | None = None
    """The [time](spec.md#windows) to show, such as `last 13 weeks`. By default, the spec's."""
    select: Name | None = None
    """The item to highlight when the chart opens."""


class Disclosure(NamedTuple):
    """How a mark shows single people, what to do instead, and the option to blame."""

    cause: str
    advice: str
    at: KeyPath = ()


class Mark(MarkOptions, Step):
    """The pipeline calls its methods in this order. After `derive`, `data` has only the tables
    that the contract declares, and never the events."""

    narrowest: ClassVar[int] = 320
    """The least width that it can be drawn at. In a narrower column it takes more of its row."""
    recounts: ClassVar[bool] = False
    """Its own `window` counts its tables again for that time, and does not just crop an axis."""

    def discloses(self, known: Known) -> Disclosure | None:
        """Set where it shows single people, which no suppression can protect."""
        return None

    def apply(self, data: Dataset) -> Dataset:
        """Add the mark's own tables, with queries and statistics from `transforms`."""
        return data

    def derive(self, data: Dataset) -> Dataset:
        """Add the tables that are computed from those of `apply`, once those are protected."""
        return data

    def nouns(self, data: Dataset) -> Mapping[str, tuple[str, str]]:
        """Better words than the nouns' own names, for those that the spec does not set."""
        return {}

    def describe(self, data: Dataset, words: Wording) -> Iterable[Measure]:
        """Its series, breakdowns and comparisons. They are tested, worded and ranked for it."""
        return ()

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        """Its own summaries and caveats, the most important first."""
        return ()

    def domains(self, data: Dataset) -> Domains:
        return Domains()

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing | Scene:
        raise NotImplementedError


class Masking(Options):
    """For a mark whose names come from the data. It then draws from tables with masked names."""

    mask: bool = True
    """Whether the chart [hides](privacy.md#by-default) e-mail addresses and tokens in names."""

    def masks(self, data: Dataset) -> Mapping[str, str]:
        """From `text.masking.masks`, for all the names that it might show."""
        raise NotImplementedError


class TableMark(Masking, Mark):
    """A mark of any table that its options name. In a report, that may be an earlier chart's."""

    narrowest: ClassVar[int] = 200
    recounts: ClassVar[bool] = True

    def earlier_window(self, window: Window) -> Window | None:
        """A time to compare with. If the data covers it, each table comes again as `earlier`."""
        return None

    @staticmethod
    def reading(known: Known, named: Mapping[KeyPath, str]) -> Contract:
        offered = [name for name in known.tables if not name.startswith("_")]
        for at, name in named.items():
            if name not in offered:
                raise WakelineError(f"no table '{name}' so far. {suggest(name, offered)}", at=at)
        return Contract(optional_tables=tuple(named.values()), named_tables=named)

    def masks(self, data: Dataset) -> Mapping[str, str]:
        names: list[str] = []
        pages: list[str] = []
        for table in data.tables.values():
            texts = [name for name in table.columns if table.types[name] == "text"]
            for name in texts if texts and table.count() <= MAX_ROWS else ():
                found = table.read(Table.frame)[name].dropna().unique()
                (pages if name.casefold() in _PAGES else names).extend(found)
        return masks(names, pages)

    @staticmethod
    def column(columns: Sequence[str], name: str, wanted: str, at: KeyPath) -> str:
        """The column of the table `name` that the option at `at` means."""
        if found := match_column(wanted, columns):
            return found
        message = f"no column '{wanted}' in '{name}'. {suggest(wanted, columns)}"
        raise WakelineError(message, at=at)


def index_of(name: str, names: Sequence[str], noun: str, at: KeyPath = ("select",)) -> int:
    """Where a name that the spec gives is among the chart's."""
    if name not in names:
        raise WakelineError(
            f"the chart has no {noun} '{name}'. {suggest(name, names[:5000])}", at=at
        )
    return names.index(name)
