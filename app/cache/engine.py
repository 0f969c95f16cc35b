"""DuckDB with tables that are made only when a query needs them."""

from __future__ import annotations

import gc
import time
from collections.abc import Callable, Collection, Mapping, Sequence
from datetime import timedelta
from pathlib import Path
from typing import TYPE_CHECKING
from weakref import WeakKeyDictionary, WeakSet

import pandas as pd
import pyarrow as pa
from sqlglot import exp

from wakeline.cache.folder import Folder
from wakeline.cache.identity import Files
from wakeline.sources.engines.base import ColumnType, Table
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.sql import Sql

if TYPE_CHECKING:
    from wakeline.grammar.diagnostics import Diagnostics

_WITH_LAZY_TABLES: WeakSet[CachingEngine] = WeakSet()


class CachingEngine(DuckEngine):
    """A DuckDB engine with lazy tables, and with one run's cache state."""

    def __init__(
        self, memory_limit: str | None, folder: Folder, code: str, max_age: timedelta | None
    ) -> None:
        if len(_WITH_LAZY_TABLES) > 1:
            gc.collect()  # lazy tables refer to their engines, and so keep their memory
        super().__init__(memory_limit)
        self.folder, self.code, self.started = folder, code, time.time_ns()
        self.keys: dict[str, str] = {}
        """The cache key of each table that has one, by the table's name."""
        self.files: WeakKeyDictionary[Diagnostics, dict[Path, Files]] = WeakKeyDictionary()
        """The source files seen, by compile: a preview runs many on one engine."""
        self.max_age = max_age
        """How old an entry from a database or a URL may be. With None, none is written."""
        self.compiling = False
        """While true, tables from two reads of a database must not be combined."""
        self.outdated = False
        """A table had to be computed again, and its source is no longer the same."""
        self.views: dict[str, Sql] = {}
        self.stored: set[str] = set()
        self.loaded: set[str] = set()
        self._pending: dict[str, Callable[[str], None]] = {}
        self._types: dict[str, dict[str, ColumnType]] = {}

    def view(self, label: str, query: Sql, order: Sequence[str] = ()) -> Table:
        if self._pending and self._pending.keys() & self.reads(query):
            table = self.lazy_table(label, lambda name: self._view(name, self._text("view", query)))
            table = Table(self, table.name, tuple(order))
        else:
            table = super().view(label, query, order)
        self.views[table.name] = query
        return table

    def store(self, label: str, query: Sql, order: Sequence[str] = ()) -> Table:
        table = super().store(label, query, order)
        self.stored.add(table.name)
        return table

    def load(self, label: str, frame: pd.DataFrame, order: Sequence[str] = ()) -> Table:
        table = super().load(label, frame, order)
        self.loaded.add(table.name)
        return table

    def lazy_table(
        self, label: str, make: Callable[[str], None], types: Mapping[str, ColumnType] | None = None
    ) -> Table:
        """A lazy table. `make` is called with its name when a query first needs it."""
        table = self.new_table(label)
        self._pending[table.name] = make
        _WITH_LAZY_TABLES.add(self)
        if types is not None:
            self._types[table.name] = dict(types)
        return table

    def describe(self, table: Table) -> dict[str, ColumnType]:
        if table.name in self._types:
            return dict(self._types[table.name])
        self._require([table.name])
        return super().describe(table)

    def reads(self, query: Sql) -> list[str]:
        """The tables that a query names."""
        names = (table.name for table in query.find_all(exp.Table))
        return [name for name in dict.fromkeys(names) if name in self._names]

    def define(self, name: str, query: str, reads: Collection[str]) -> None:
        self._require(reads)
        self._view(name, query)

    def dump(self, name: str, most: int) -> tuple[pa.Table, list[list[str]]] | None:
        """A table's rows, and its columns with their exact types. None if over `most` bytes."""
        columns = [[column, kind] for column, kind, *_ in self._rows(f'describe "{name}"')]
        batches, size = [], 0
        for batch in self._batches(f'select * from "{name}"'):
            batches.append(batch)
            if (size := size + batch.nbytes) > most:
                return None
        return pa.Table.from_batches(batches).rename_columns(_numbered(columns)), columns

    def restore_table(self, name: str, rows: pa.Table, columns: Sequence[Sequence[str]]) -> None:
        self.connection.register(held := self.new_table(f"{name}_rows").name, rows)
        typed = (
            f"cast({number} as {kind}) as {exp.to_identifier(column, True).sql(self.dialect)}"
            for number, (column, kind) in zip(_numbered(columns), columns, strict=True)
        )
        self._view(name, f'select {", ".join(typed)} from "{held}"')

    def _text(self, purpose: str, query: Sql) -> str:
        if self._pending:
            self._require(self.reads(query))
        return super()._text(purpose, query)

    def _require(self, names: Collection[str]) -> None:
        for name in names:
            if make := self._pending.get(name):
                make(name)
                del self._pending[name]


def _numbered(columns: Sequence[object]) -> list[str]:
    return [f"c{number}" for number in range(len(columns))]
