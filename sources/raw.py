"""The untyped result of a format: column names, a table, and a way to locate its rows."""

from __future__ import annotations

from abc import ABC, abstractmethod
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.expression import Scalar
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.source import DecimalMark, Source
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.sql import INSTANT, ROW

MAX_COLUMNS = 5000
MAX_LISTED = 1000  # rows of the `rejects` table
PART = 1 << 34
"""`ROW` is the file's index times this, plus the row's place in that file."""
STORED_NUMBER = "__stored_number_"
"""Before a column's name, a hidden column: true where its text is a fraction that the source
stored as a number, and so has a decimal point whatever the other values have."""


class StoredNumber(str):
    """The text of a value that the source stored as a number."""


@dataclass(frozen=True)
class Header:
    name: str
    """For messages: `events.csv`."""
    columns: tuple[str, ...]
    roles: Mapping[str, str] = field(default_factory=dict)
    """The roles that the format binds itself."""

    def find(self, *names: str | None) -> str | None:
        """The exact name of the first of `names` that is a column."""
        return next(filter(None, (match_column(n, self.columns) for n in names if n)), None)

    def lacks(self, name: str) -> str:
        """The message for a column that is not there."""
        return f"no column '{name}' in {self.name}. {suggest(name, self.columns)}"


@dataclass(frozen=True)
class Reject:
    """A row that could not be read."""

    place: str
    problem: str
    text: str


@dataclass
class Rejects:
    """Counts unreadable rows, and keeps the first ones."""

    count: int = 0
    listed: list[Reject] = field(default_factory=list)
    advice: str = ""
    """A sentence that names the options which may mend them."""

    def add(self, place: str, problem: str, text: str) -> None:
        self.count += 1
        if len(self.listed) < MAX_LISTED:
            shown = text[:500].rstrip("\r\n").encode(errors="replace").decode()
            self.listed.append(Reject(place, problem, shown))


Locator = Callable[[Sequence[int]], list[str]]
"""Where some rising `ROW` values are, as in `line 1784`. It may read the source again, once."""


@dataclass(frozen=True)
class FormatHints:
    """A file's decimal mark and delimiter, as evidence for columns whose numbers are ambiguous."""

    decimal: DecimalMark | None = None
    delimiter: str | None = None


@dataclass(frozen=True)
class Raw:
    table: Table
    """The header's columns and `ROW`."""
    places: Locator
    rejects: Rejects = field(default_factory=Rejects)
    typed: bool = False
    """The source states its types, so a text column that plays no role stays text."""
    hints: tuple[FormatHints, ...] = (FormatHints(),)
    """One for each file."""


@dataclass(frozen=True)
class Context:
    source: Source
    engine: Engine
    report: Diagnostics


@dataclass(frozen=True)
class Filters:
    """A spec's leading filters, and the types that their columns are about to get."""

    conditions: Sequence[Scalar]
    kinds: Mapping[str, Kind]
    clock: Sequence[str]


class NoRows(WakelineError):
    @classmethod
    def after_filter(cls, name: str) -> NoRows:
        return cls(
            f"the filter leaves none of the rows of {name}. Check its values against the data: "
            "text is compared with its case."
        )


class Format(ABC):
    """An opened source. Opening it finds the header and reads little else."""

    header: Header
    paths: Sequence[Path] = ()
    """The files, where there are any."""
    sparse = False
    """A row may lack a key, and so a file may lack a column."""
    selective = False
    """It fetches only the columns in `kinds`, and may apply filters."""

    @abstractmethod
    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        """All rows, or the first `limit`. `kinds` is a hint that a format is free to ignore."""

    def scans(self, kinds: Mapping[str, Kind], limit: int | None) -> list[Raw]:
        """The same rows, in one table for each set of files that store the same types."""
        return [self.scan(kinds, limit)]

    def restrict(self, filters: Filters | None) -> bool:
        """Let later scans skip what these filters would remove.

        True if they will skip single rows, which may change how the others are typed.
        """
        return False

    def close(self) -> None:  # noqa: B027
        """End a query that is under way. A later scan starts it again."""


def by_position(rows: Sequence[int]) -> list[str]:
    return [f"row {row + 1}" for row in rows]


def column_names(given: Sequence[object], name: str, report: Diagnostics) -> tuple[str, ...]:
    """Trimmed names that an engine can tell apart."""
    if not given:
        raise WakelineError(f"{name} has no columns.")
    if len(given) > MAX_COLUMNS:
        raise WakelineError(
            f"{name} has {len(given):,} columns, and the limit is {MAX_COLUMNS:,}. "
            "Export fewer, or check `delimiter`."
        )
    names = [" ".join(str(g).replace("\ufeff", "").replace("\0", "").split()) for g in given]
    names = [normalize("NFC", text) or f"column_{n}" for n, text in enumerate(names, 1)]
    uses = Counter([*(text.casefold() for text in names), ROW, INSTANT])
    taken, renamed = set(uses), []
    for index, text in enumerate(names):
        # The first of two is renamed as well, so that a spec cannot bind the wrong one unawares.
        if uses[text.casefold()] > 1:
            stem, number = text.lstrip("_"), 1
            while f"{stem}_{number}".casefold() in taken:
                number += 1
            names[index] = f"{stem}_{number}"
            taken.add(names[index].casefold())
            renamed.append(f"'{text}' is now '{names[index]}'")
    if renamed:
        report.warn(f"{name} has repeated or reserved column names: {', '.join(renamed[:10])}")
    return tuple(names)


def load_rows(
    engine: Engine,
    columns: Sequence[str],
    rows: Iterable[tuple[int, Sequence[str | None]]],
    unit: str = "line",
    has_numbers: bool = False,
) -> tuple[Table, Locator]:
    """Load rows that Python parsed, each with its line number, as a table of text.

    `has_numbers` says that some cells may be `StoredNumber`.
    """
    flags: list[list[np.ndarray]] = [[] for _ in columns]
    schema = pa.schema([(name, pa.string()) for name in columns])
    batches, found, rest, width = [], array("q"), iter(rows), len(columns)
    while True:
        # One flat list, because many small ones would keep the garbage collector busy.
        flat: list[str | None] = []
        for number, cells in islice(rest, 50_000):
            found.append(number)
            flat += cells
        if not flat:
            break
        texts = [_normalized(flat[index::width]) for index in range(width)]
        batches.append(pa.record_batch(texts, schema=schema))
        if has_numbers:
            stored_number = np.array([type(cell) is StoredNumber for cell in flat]).reshape(
                -1, width
            )
            for index, blocks in enumerate(flags):
                blocks.append(stored_number[:, index])
    table = pa.Table.from_batches(batches, schema).append_column(ROW, [np.arange(len(found))])
    for name, blocks in zip(columns, flags, strict=True):
        if any(block.any() for block in blocks):
            table = table.append_column(STORED_NUMBER + name, [np.concatenate(blocks)])
    loaded = engine.load("parsed", table.to_pandas(types_mapper=pd.ArrowDtype))
    return loaded, lambda wanted: [f"{unit} {found[row]}" for row in wanted]


def _normalized(values: Sequence[str | None]) -> Sequence[str | None]:
    """`tidy.normalized` in Python."""
    if "".join(filter(None, values)).isascii():
        return values
    return [value and normalize("NFC", value).replace("\xa0", " ") for value in values]
