"""How a file's columns behave, alone and together, in a fair sample of its rows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.report import Report, counted
from wakeline.grammar.source import DateOrder, Source
from wakeline.sources.engines.base import Table
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.sources.read import Reader, Reading, conform
from wakeline.sources.sql import ROW, alias, as_text, col, cols, sql
from wakeline.sources.types.column import NOTHING
from wakeline.sources.types.times import is_date
from wakeline.starter.names import Name
from wakeline.transforms.unnest import LIST, TAGS, separator

SAMPLE = 100_000  # rows, or fewer of a table with more than CELLS
CELLS = 2_000_000
_EXAMPLES = 500
_NUMBER = r"[-+(]?[$€£¥]? ?-?\d[\d,. ]*(?:[eE][-+]?\d+)?\)? ?[€%]?"


@dataclass(eq=False)
class Column:
    name: str
    type: str
    cells: pd.Series = field(repr=False)
    """As text, in random order."""
    fraction: float = 1.0
    """The share of the file's rows that are in the sample."""
    times: pd.Series | None = field(default=None, repr=False)
    """Its values as times, if Wakeline can read them so."""
    expression: str = ""
    """What makes it, if it is not one of the file's own."""
    in_doubt: bool = False
    """Its dates can be read with the day or with the month first."""

    @cached_property
    def called(self) -> Name:
        return Name.of(self.name)

    @cached_property
    def blanks(self) -> list[str]:
        """The words such as `NA` that stand in it for no value."""
        short = self.cells[self.cells.str.len() <= 4].dropna().unique()
        return sorted(word for word in short if word.lower() in NOTHING)

    @cached_property
    def values(self) -> pd.Series:
        return self.cells.mask(self.cells.isin([*self.blanks, ""]))

    @cached_property
    def codes(self) -> np.ndarray:
        """A number for each value, and -1 for none."""
        return pd.factorize(self.values)[0]

    @cached_property
    def counts(self) -> np.ndarray:
        """The rows of each value, most first."""
        return -np.sort(-np.bincount(self.codes[self.codes >= 0]))

    @cached_property
    def examples(self) -> list[str]:
        return list(self.values.dropna()[:_EXAMPLES])

    @property
    def filled(self) -> float:
        return float(self.counts.sum() / len(self.cells))

    @cached_property
    def distinct(self) -> int:
        """In the whole file: Chao and Lin's estimate, which is exact where all rows are sampled."""
        once, twice, q = (self.counts == 1).sum(), (self.counts == 2).sum(), self.fraction
        unseen = once**2 / (2 * twice + once * q / (1 - q)) if once and q < 1 else 0
        return len(self.counts) + round(unseen)

    @property
    def variety(self) -> str:
        """`distinct` in words, rounded where it is an estimate."""
        if self.distinct == len(self.counts):
            return counted(self.distinct, "value")
        return f"about {float(f'{self.distinct:.2g}'):,.0f} values"

    @property
    def repeats(self) -> float:
        """The mean number of rows with each value."""
        return float(self.counts.sum() / self.fraction / max(self.distinct, 1))

    def top_share(self, values: int) -> float:
        """The share of its filled rows that the commonest values hold."""
        return float(self.counts[:values].sum() / max(self.counts.sum(), 1))

    def share(self, pattern: str) -> float:
        """The share of its values that match."""
        matches = re.compile(pattern).fullmatch
        return sum(bool(matches(value)) for value in self.examples) / max(len(self.examples), 1)

    @cached_property
    def is_number(self) -> bool:
        if self.type == "text":
            return self.share(_NUMBER) >= 0.97 and self.share(r"0\d+|.*\..*\..*") < 0.05
        return self.type in ("integer", "number") and bool(self.examples)

    @cached_property
    def is_whole(self) -> bool:
        return self.is_number and self.share(r"-?\d+(\.0+)?") == 1

    @cached_property
    def numbers(self) -> pd.Series:
        plain = pd.Series(self.examples, dtype=object).str.replace(r"[$€£¥, %]", "", regex=True)
        return pd.to_numeric(plain, errors="coerce").dropna()

    @cached_property
    def is_label(self) -> bool:
        """Whether its values name things. A measure never does, however often it repeats."""
        if self.times is not None or self.type in ("boolean", "other") or not self.examples:
            return False
        if not self.is_number:
            return not self.is_time_of_day
        named = self.called
        return named.is_key or (self.is_whole and not (named.is_measure or named.means("time")))

    @cached_property
    def is_numbering(self) -> bool:
        """Whether its whole numbers behave as ids: they fill a range, and where next values of a
        measure are about equally common, these differ by far more than chance."""
        if not self.is_whole:
            return False
        rows = pd.to_numeric(self.values, errors="coerce").value_counts().sort_index()
        if len(rows) < 20 or rows.index[-1] - rows.index[0] > 3 * self.distinct:
            return False
        a, b = rows.to_numpy(float)[:-1], rows.to_numpy(float)[1:]
        return bool(np.median((a - b) ** 2 / (a + b)) > 1)  # chance gives 0.45

    @property
    def is_measure(self) -> bool:
        return self.is_number and self.times is None and not self.called.is_key

    @cached_property
    def is_time_of_day(self) -> bool:
        return self.share(r"(?i)\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)?") >= 0.95

    @cached_property
    def is_address(self) -> bool:
        """Whether it holds URLs or their paths."""
        return self.share(r"(?s)(https?://|/|www\.).*") >= 0.8

    @cached_property
    def words(self) -> float:
        """The mean number of words in a value, where ids and addresses have none."""
        if not self.is_label or self.is_number or self.is_address:
            return 0
        word = re.compile(r"(?<![\w@/.-])[^\W\d_]{2,}(?![\w@]|[-.]\d)|[\u3040-\u9fff]{2}")
        return float(np.mean([len(word.findall(value)) for value in self.examples]))

    @cached_property
    def separator(self) -> str | None:
        """What stands between the items, where cells hold several."""
        if self.is_number or self.times is not None or self.is_address or not self.examples:
            return None
        mark = separator(self.examples)
        if mark in (None, TAGS, LIST):
            return None if self.share(r"(?s).*\{.*") > 0.5 else mark
        items = [item.strip() for cell in self.examples for item in cell.split(mark)]
        short = np.mean([len(item.split()) for item in items]) <= 3
        several = self.share(f"(?s).*{re.escape(mark)}.*") >= 0.05
        return mark if short and several and len(set(items)) < 0.8 * len(items) else None

    @cached_property
    def keys(self) -> pd.Series:
        """Its values as a join sees them."""
        found = self.values.dropna()
        return found.str.replace(r"\.0$", "", regex=True) if self.is_whole else found

    def found_in(self, other: Column) -> float:
        """The share of its filled rows whose value the other has."""
        return float(self.keys.isin(other.keys.unique()).mean()) if len(self.keys) else 0

    def varies_within(self, other: Column) -> float:
        """Of the other's values with several rows, the share that go with several of this one's."""
        return varying(self.codes, other.codes)

    @cached_property
    def is_dated(self) -> bool:
        """Whether it holds dates with no time of day."""
        times = None if self.times is None else self.times.dropna()
        return times is not None and bool((times == times.dt.normalize()).all())

    @cached_property
    def days(self) -> np.ndarray:
        """`codes` of its dates."""
        assert self.times is not None
        return pd.factorize(self.times.dt.normalize())[0]


def varying(codes: np.ndarray, groups: np.ndarray) -> float:
    both = (codes >= 0) & (groups >= 0)
    found = pd.Series(codes[both]).groupby(groups[both]).agg(["size", "min", "max"])
    found = found[found["size"] > 1]
    return float((found["min"] < found["max"]).mean()) if len(found) else 0


def combinations(*columns: Column) -> int:
    """How many different rows these columns have in the sample."""
    return len(pd.DataFrame(dict(enumerate(c.codes for c in columns))).drop_duplicates())


@dataclass(frozen=True)
class Profile:
    path: Path
    options: dict[str, Any]
    """What `data` must say besides the path."""
    rows: int
    columns: Sequence[Column]

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    @property
    def sampled(self) -> int:
        return len(self.columns[0].cells)

    @property
    def called(self) -> Name:
        return Name.of(self.path.name.partition(".")[0])

    def find(self, name: str) -> Column | None:
        """The column of this name, whatever its case and punctuation."""
        return next((column for column in self if _bare(column.name) == _bare(name)), None)


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def profile_of(path: Path) -> Profile:
    options = {"format": log.format} if (log := as_json_log(Source(path=path))) else {}
    try:
        return _read(path, options)
    except WakelineError as error:
        if error.faults[0].at != ("header-line",):
            raise
    return _read(path, {"header-line": 0})


def _read(path: Path, options: dict[str, Any]) -> Profile:
    source = Source(path=path).model_copy(
        update={key.replace("-", "_"): value for key, value in options.items()}
    )
    with closing(DuckEngine()) as engine:
        table = Reader(source, engine, Report()).read().table
        size = max(5000, min(SAMPLE, CELLS // len(table.columns)))
        query = "select * from $table order by hash($row), $row limit $size"
        sample = engine.store("sample", sql(query, table=table, row=col(ROW), size=size), (ROW,))
        texts = [alias(as_text(col(name)), name) for name in table.columns]
        query = "select $row, $texts from $sample order by hash($row), $row"
        frame = engine.frame(sql(query, row=col(ROW), texts=texts, sample=sample)).set_index(ROW)
        rows = len(frame) if len(frame) < size else table.count()
        columns = [
            Column(name, table.types[name], frame[name].astype("string"), len(frame) / rows)
            for name in table.columns
        ]
        for column in filter(_may_be_time, columns):
            column.times = _times(sample, column, None)
            if column.times is None:  # to judge a column, either order serves
                column.times = _times(sample, column, "month-first")
                column.in_doubt = column.times is not None
    return Profile(path, options, rows, columns + _date_from_parts(columns))


def _date_from_parts(columns: list[Column]) -> list[Column]:
    """A date, for a file that has only a year, a month and perhaps a day in separate columns."""
    named = {_bare(column.name).removesuffix("ofmonth"): column for column in columns}
    parts = [named.get(unit) for unit in ("year", "month", "day")]
    whole = [part for part in parts if part and part.type == "integer"]
    dated = any(c.times is not None and c is not parts[0] for c in columns)
    if dated or "date" in named or whole[:2] != parts[:2]:
        return []
    numbers = [pd.to_numeric(part.values).astype(float) for part in whole]
    frame = pd.DataFrame(dict(zip(("year", "month", "day"), [*numbers, 1], strict=False)))
    times = pd.to_datetime(frame.dropna(), errors="coerce")
    if times.empty or times.isna().any():
        return []
    year, month, *day = *cols(part.name for part in whole), 1
    made = sql("make_date($y, $m, $d)", y=year, m=month, d=day[0])
    times, fraction = times.reindex(frame.index), whole[0].fraction
    return [Column("date", "time", times.astype("string"), fraction, times, made.sql("duckdb"))]


def _may_be_time(column: Column) -> bool:
    if column.type == "time" or not column.examples:
        return column.type == "time"
    if not column.is_number:
        return column.type == "text" and np.mean([*map(is_date, column.examples[:40])]) >= 0.9
    named, usual = column.called, column.numbers.median()
    if named.is_key or column.numbers.empty:
        return False
    if named.head == "year":
        return column.share(r"(1[6-9]|20)\d\d") == 1
    if column.share(r"(19|20)\d\d(0[1-9]|1[0-2])[0-3]\d") == 1:
        return True
    if "date" in named.words and 2e4 < usual < 6e4:  # as spreadsheets count days
        return True
    if named.mentions("time", "start", "end") or named.words[-1:] == ("at",):
        return bool(usual >= 1e8)
    low, high = column.numbers.min(), column.numbers.max()
    return not named.is_known and any(8e8 * k < low < high < 2e9 * k for k in (1, 1e3, 1e6))


def _times(sample: Table, column: Column, order: DateOrder | None) -> pd.Series | None:
    """As a compile would read them."""
    engine, names = sample.engine, {"row": col(ROW), "c": col(column.name)}
    alone = engine.view("one", sql("select $row, $c from $t", t=sample, **names), (ROW,))
    source = Source().model_copy(update={"date_order": order})
    query = "select $row, case when year($c) between 1700 and 2200 then $c end as moment from $t"
    try:
        typed = conform(Reading(alone, str, {}), {column.name: "time"}, (), source, Report()).table
        frame = engine.frame(sql(query, t=typed, **names))
    except WakelineError:
        return None
    return frame.set_index(ROW)["moment"].reindex(column.cells.index)
