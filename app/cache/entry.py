"""Serializing a step's tables as JSON and Arrow, and restoring them.

A table is described as one that the step was `given`, by its `rows`, or by the `sql` of a view over
other described tables. Any other has no description, and takes running the step again.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from secrets import token_hex
from typing import Any

import pyarrow as pa
from sqlglot import exp

from wakeline.cache.engine import CachingEngine
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW

# What the engine has stored may be as large as the events. What came from Python is reduced.
_STORED_ROWS, _STORED_BYTES = 500_000, 50_000_000


class Packer:
    """Serializes a step's tables: `entry` is the JSON, and `parts` are the Arrow tables."""

    def __init__(
        self, engine: CachingEngine, given: Mapping[str, Table], made: Mapping[str, Table]
    ) -> None:
        self.engine, self.mark = engine, token_hex(8)
        self.parts: list[pa.Table] = []
        self._described: list[dict[str, Any]] = []
        self._numbers: dict[str, int | None] = {}
        self._given = {table.name: name for name, table in reversed(list(given.items()))}
        self._events = self._sources(made["events"].name) if "events" in made else set()
        self._bytes_left = engine.folder.limit // 2
        tables = {name: self._entry_of(table) for name, table in made.items()}
        self.entry = {"tables": tables, "described": self._described, "mark": self.mark}

    def _entry_of(self, table: Table) -> dict[str, Any]:
        own = {} if table.name in self._given else {"types": table.types}
        found = {"name": table.name, "order": table.order, "meta": table.meta, **own}
        return {**found, "number": self._number(table.name)}

    def _number(self, name: str) -> int | None:
        if name not in self._numbers:
            self._numbers[name] = None
            if described := self._describe(name):
                self._numbers[name] = len(self._described)
                self._described.append({"name": name, **described})
        return self._numbers[name]

    def _describe(self, name: str) -> dict[str, Any] | None:
        engine = self.engine
        if name in self._given:
            return {"given": self._given[name]}
        if name in engine.views:
            return self._view(name)
        table, most = Table(engine, name), self._bytes_left
        if name in engine.stored:
            if table.count() > _STORED_ROWS:
                return None
            most = min(most, _STORED_BYTES)
        elif name not in engine.loaded:
            return None
        if not most or (name in self._events and not self._is_lookup(table)):
            return None  # the events themselves are never written
        try:
            dumped = engine.dump(name, most)
        except (WakelineError, pa.ArrowException):  # a type that Arrow lacks
            return None
        if dumped is None:
            return None
        self.parts.append(dumped[0])
        self._bytes_left -= dumped[0].nbytes
        return {"rows": len(self.parts) - 1, "columns": dumped[1]}

    def _is_lookup(self, table: Table) -> bool:
        return bool(self._given) and table.name in self.engine.loaded and ROW not in table.types

    def _view(self, name: str) -> dict[str, Any] | None:
        query = self.engine.views[name]
        reads = self.engine.reads(query)
        if any(not isinstance(table.this, exp.Identifier) for table in query.find_all(exp.Table)):
            return None  # it reads a file
        if any(part.alias in reads for part in query.find_all(exp.CTE)):
            return None  # a name means two things
        if any(column.name == "rowid" for column in query.find_all(exp.Column)):
            return None  # which a restored table lacks
        if any(self._number(read) is None for read in reads):
            return None
        query = query.copy()
        for table in list(query.find_all(exp.Table)):
            if table.name in reads:
                if not table.alias:
                    table.set("alias", exp.TableAlias(this=table.this.copy()))
                table.set(
                    "this", exp.to_identifier(f"{self.mark}_{self._number(table.name)}", True)
                )
        return {"sql": self.engine.render(query)}

    def _sources(self, name: str) -> set[str]:
        if name in self._given or name not in self.engine.views:
            return {name}
        return set().union(*map(self._sources, self.engine.reads(self.engine.views[name])))


def unpack(
    engine: CachingEngine,
    entry: Mapping[str, Any],
    parts: Sequence[pa.Table],
    given: Mapping[str, Table],
    again: Callable[[], Mapping[str, Table]],
) -> dict[str, Table]:
    """The step's tables, none of which is made until it is read. `again` runs the step."""
    types = {table["name"]: table.get("types") for table in entry["tables"].values()}
    marked = re.compile(rf"{entry['mark']}_(\d+)")
    found: list[Table] = []

    def view(query: str, name: str) -> None:
        reads = [found[int(number)].name for number in marked.findall(query)]
        engine.define(name, marked.sub(lambda mark: found[int(mark[1])].name, query), reads)

    def compute(wanted: str, name: str) -> None:
        real = again()[wanted].name
        engine.define(name, f'select * from "{real}"', [real])

    for one in entry["described"]:
        if "given" in one:
            found.append(given[one["given"]])
        elif "sql" in one:
            found.append(
                engine.lazy_table(one["name"], partial(view, one["sql"]), types.get(one["name"]))
            )
        else:
            make = partial(engine.restore_table, rows=parts[one["rows"]], columns=one["columns"])
            found.append(engine.lazy_table(one["name"], make, types.get(one["name"])))
    tables: dict[str, Table] = {}
    missing: dict[str, Table] = {}
    for name, one in entry["tables"].items():
        if one["number"] is None and one["name"] not in missing:
            missing[one["name"]] = engine.lazy_table(
                one["name"], partial(compute, name), one["types"]
            )
        table = missing[one["name"]] if one["number"] is None else found[one["number"]]
        table = given[name] if name in given and given[name].name == table.name else table
        if table.order != tuple(one["order"]) or table.meta != one["meta"]:
            table = replace(table, order=tuple(one["order"]), meta=one["meta"])
        tables[name] = table
    return tables
