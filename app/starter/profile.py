"""A file's columns, in a fair sample of its rows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import DateOrder, Source
from wakeline.sources.engines.base import Table
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.sources.read import Reader, Reading, conform
from wakeline.sources.sql import ROW, alias, as_text, col, sql
from wakeline.sources.types.times import is_date
from wakeline.starter.column import Column
from wakeline.starter.derived import derived
from wakeline.starter.names import Name

SAMPLE = 100_000  # rows, or fewer of a table with more than CELLS
CELLS = 2_000_000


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
        table = Reader(source, engine, Diagnostics()).read().table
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
    return Profile(path, options, rows, columns + derived(columns))


def _may_be_time(column: Column) -> bool:
    if column.type == "time" or not column.examples:
        return column.type == "time"
    if not column.is_number:
        return column.type == "text" and bool(np.mean([*map(is_date, column.examples[:40])]) >= 0.9)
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
        typed = conform(
            Reading(alone, str, {}), {column.name: "time"}, (), source, Diagnostics()
        ).table
        frame = engine.frame(sql(query, t=typed, **names))
    except WakelineError:
        return None
    return frame.set_index(ROW)["moment"].reindex(column.cells.index)
