"""What the rest of Wakeline asks of a query engine, and the tables that live in one."""

from __future__ import annotations

import re
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, ClassVar, Literal, Self, TypeVar

import pandas as pd
import pyarrow as pa
from pydantic import BaseModel, ConfigDict
from sqlglot import exp

from wakeline.sources.sql import HIDDEN, Sql, cols, sql

T = TypeVar("T")
ColumnType = Literal["text", "integer", "number", "boolean", "time", "other"]


@dataclass(frozen=True)
class Statement:
    """A query that was run or defined, for `wakeline explain`."""

    stage: str
    purpose: str
    query: Sql


@dataclass(frozen=True)
class Table:
    """A named relation in an engine. `order` sorts it for export, so that bytes are repeatable."""

    engine: Engine = field(repr=False)
    name: str
    order: tuple[str, ...] = ()
    meta: Mapping[str, Any] = field(default_factory=dict, compare=False)
    """What later steps must know besides its rows, as plain JSON values: see `Meta`."""
    _read: dict[Any, Any] = field(default_factory=dict, init=False, repr=False, compare=False)

    def read(self, reader: Callable[[Table], T]) -> T:
        """`reader(self)`, computed once. Steps share arrays so, and pass on nothing but tables."""
        if reader not in self._read:
            self._read[reader] = reader(self)
        found: T = self._read[reader]
        return found

    def holding(self, reader: Callable[[Table], T], value: T) -> Table:
        """For the step that made the table from `value`, so that `read` need not fetch it back."""
        self._read[reader] = value
        return self

    @cached_property
    def types(self) -> dict[str, ColumnType]:
        """Every column, hidden ones included."""
        return self.engine.describe(self)

    @property
    def columns(self) -> list[str]:
        return [name for name in self.types if not name.startswith(HIDDEN)]

    def count(self) -> int:
        return int(self.engine.row(sql("select count(*) from $table", table=self))[0])

    def is_empty(self) -> bool:
        return not self.engine.rows(sql("select 1 from $table limit 1", table=self))

    def export(self) -> Sql:
        """The query for the visible columns, in order."""
        ordering = " order by $order" if self.order else ""
        return sql(
            "select $columns from $table" + ordering,
            columns=cols(self.columns),
            table=self,
            order=cols(self.order),
        )

    def frame(self) -> pd.DataFrame:
        """The whole table in memory: for reduced tables, or where the user asks for it."""
        return self.engine.frame(self.export())


class Meta(BaseModel):
    """The typed form of a table's metadata. A subclass lists the fields."""

    model_config = ConfigDict(frozen=True, defer_build=True, ser_json_inf_nan="constants")

    def on(self, table: Table) -> Table:
        return replace(table, meta=self.model_dump(mode="json"))

    @classmethod
    def of(cls, table: Table) -> Self:
        return cls.model_validate(table.meta)


class Engine(ABC):
    """Runs sqlglot queries. A failure that the data or the spec caused is a `WakelineError`."""

    dialect: ClassVar[str]
    scratch: Path
    """A folder for this run's temporary files, removed with the engine."""

    def __init__(self) -> None:
        self.statements: list[Statement] = []
        self.stage = ""
        self._names: set[str] = set()

    def view(self, label: str, query: Sql, order: Sequence[str] = ()) -> Table:
        """A table that costs nothing until it is read, and is computed again each time."""
        table = self.new_table(label, order)
        self._view(table.name, self._text(f"view {table.name}", query))
        return table

    def store(self, label: str, query: Sql, order: Sequence[str] = ()) -> Table:
        """A table that is computed now and kept, for work that several queries share."""
        table = self.new_table(label, order)
        self._store(table.name, self._text(f"table {table.name}", query))
        return table

    def load(self, label: str, frame: pd.DataFrame, order: Sequence[str] = ()) -> Table:
        """A table from a frame that was computed in Python."""
        table = self.new_table(label, order)
        self._load(table.name, frame)
        return table

    def frame(self, query: Sql) -> pd.DataFrame:
        """The result in memory. Give the query an `order by` wherever order could matter."""
        return self._frame(self._text("fetch", query))

    def batches(self, query: Sql) -> Iterator[pa.RecordBatch]:
        """The result a part at a time, in at least one batch. Run nothing else until it ends."""
        return self._batches(self._text("fetch", query))

    def rows(self, query: Sql) -> list[tuple[Any, ...]]:
        return self._rows(self._text("fetch", query))

    def row(self, query: Sql) -> tuple[Any, ...]:
        return self.rows(query)[0]

    def new_table(self, label: str, order: Sequence[str] = ()) -> Table:
        """Reserve a name. Tables are never replaced, so an earlier stage's result stays valid."""
        name = stem = re.sub(r"\W", "_", label, flags=re.ASCII)
        number = 1
        while name in self._names:
            number += 1
            name = f"{stem}_{number}"
        self._names.add(name)
        return Table(self, name, tuple(order))

    def compress(self) -> None:  # noqa: B027
        """Keep the tables that are stored from now on compressed, which costs time."""

    def record(self, purpose: str, text: str) -> None:
        """For `wakeline explain`: what was asked of a source, in that source's own terms."""
        self.statements.append(Statement(self.stage, purpose, exp.var(text)))

    def render(self, query: Sql, pretty: bool = False) -> str:
        return query.sql(self.dialect, pretty=pretty, comments=False)

    def _text(self, purpose: str, query: Sql) -> str:
        self.statements.append(Statement(self.stage, purpose, query))
        return self.render(query)

    @abstractmethod
    def describe(self, table: Table) -> dict[str, ColumnType]: ...

    @abstractmethod
    def close(self) -> None:
        """Free the tables and remove any temporary files."""

    @abstractmethod
    def _view(self, name: str, query: str) -> None: ...

    @abstractmethod
    def _store(self, name: str, query: str) -> None: ...

    @abstractmethod
    def _load(self, name: str, frame: pd.DataFrame) -> None: ...

    @abstractmethod
    def _frame(self, query: str) -> pd.DataFrame: ...

    @abstractmethod
    def _batches(self, query: str) -> Iterator[pa.RecordBatch]: ...

    @abstractmethod
    def _rows(self, query: str) -> list[tuple[Any, ...]]: ...
