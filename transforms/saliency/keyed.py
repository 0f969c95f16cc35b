"""Small tables of counts, labels or watched values, joined to the events by key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, sql
from wakeline.transforms.dataset import Dataset


def key_names(count: int) -> list[str]:
    return [f"key_{index}" for index in range(count)]


@dataclass(frozen=True)
class Keyed:
    table: Table
    """`found`, once for each combination of `key_0`, `key_1`, ..."""
    keys: Sequence[Sql]
    """The same keys of an event."""

    @classmethod
    def load(cls, data: Dataset, columns: Sequence[str], frame: pd.DataFrame) -> Keyed:
        """From keys that are text. Whole numbers are compared as such, which is much faster."""
        mine, theirs = [], []
        for name, key in zip(columns, key_names(len(columns)), strict=True):
            whole = data.events.types[name] == "integer"
            whole = whole and bool(frame[key].str.fullmatch(r"0|-?[1-9][0-9]{0,17}").all())
            mine.append(col(name) if whole else as_text(col(name)))
            theirs.append(alias(sql("cast($k as bigint)", k=col(key)) if whole else col(key), key))
        query = sql("select $keys, found from $t", keys=theirs, t=data.engine.load("keys", frame))
        return cls(data.engine.store("keyed", query), mine)

    @property
    def found(self) -> Sql:
        """The column that `onto` adds. It is NULL for an event whose key is not in the table."""
        return col(f"__{self.table.name}")

    def onto(self, data: Dataset) -> Dataset:
        names = key_names(len(self.keys))
        theirs = [f"{self.found.name}_{name}" for name in names]
        match = sql("true")
        for mine, key in zip(self.keys, theirs, strict=True):
            match = sql("$match and $mine = $key", match=match, mine=mine, key=col(key))
        query = sql(
            "select e.*, $found from $events e left join (select $renamed from $other) o on $match",
            found=self.found,
            events=data.events,
            renamed=[alias(col("found"), self.found.name), *map(alias, cols(names), theirs)],
            other=self.table,
            match=match,
        )
        return data.adding(events=data.engine.view("events", query, (ROW,)))
