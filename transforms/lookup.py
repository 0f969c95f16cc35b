"""`lookup`: bring columns from a second table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Self

from pydantic import Field, model_validator

from wakeline.grammar.errors import Fault, KeyPath, WakelineError, suggest, within
from wakeline.grammar.options import Name, Names
from wakeline.grammar.roles import is_role_alias, match_column
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Table
from wakeline.sources.read import Header
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.step import Column, Contract, Known, Step

_FOUND = "__found"


class Lookup(Step):
    """Add columns from a second table, matched by key. Every event stays, exactly once."""

    data: Source | None = None
    """The second table, from a file or another source."""
    table: Name | None = None
    """In place of `data`: a table from an earlier step, such as an `aggregate` for each user."""
    on: Names = Field(min_length=1)
    """The key column of the events, or several. A role may stand for its column."""
    key: Names = ()
    """The matching columns of the second table, where they have other names."""
    columns: Names = ()
    """The columns to bring. By default, all but the key."""
    prefix: Name = ""
    """Text to put before each new column's name."""

    @model_validator(mode="after")
    def _one_table(self) -> Self:
        if (self.data is None) == (self.table is None):
            raise ValueError("give either `data`, such as a file, or the name of a `table`.")
        return self

    def contract(self, known: Known) -> Contract:
        header = self._header(known.run, known.table_columns)
        _, brought = self._resolve(header)
        added = tuple(self.prefix + name for name in brought)
        taken = {name.casefold() for name in known.columns}
        if clash := next((name for name in added if name.casefold() in taken), None):
            raise WakelineError(
                f"the events already have a column '{clash}'. Set `prefix`, or leave it out of "
                "`columns`."
            )
        roles = [n for n in self.on if is_role_alias(n, known.roles, known.columns)]
        keys = [Column(name, ("on", index), "id") for index, name in enumerate(self.on)]
        return Contract(
            roles=tuple(roles),
            columns=tuple(key for key in keys if key.name not in roles),
            adds_columns=added,
        )

    def apply(self, data: Dataset) -> Dataset:
        earlier = {self.table: data.tables[self.table].columns} if self.table else {}
        header = self._header(data.run, earlier)
        keys, brought = self._resolve(header)
        if self.data is None:
            source = data.tables[self.table or ""]
        else:
            with within("data"):
                source = data.run.reader(self.data).read(dict.fromkeys(keys, "id")).table
        query = sql("select distinct $all from $source", all=cols(keys + brought), source=source)
        other = data.engine.store("lookup", query)
        _refuse_repeats(other, keys, ("table" if self.table else "data",))

        match = sql("true")
        for name, theirs in zip(self.on, keys, strict=True):
            mine = match_column(name, data.events.columns) or data.roles[name]
            pair: list[Sql] = [col(mine, "e"), col(theirs, "o")]
            if data.events.types[mine] != other.types[theirs]:
                pair = list(map(as_text, pair))
            match = sql("$match and $a = $b", match=match, a=pair[0], b=pair[1])
        values = {name: col(name, "o") for name in brought}
        for name in _totals(source) & set(brought):
            values[name] = sql("coalesce($value, 0)", value=values[name])
        found = f"{_FOUND}_{other.name}"
        query = sql(
            "select e.*, $brought, $found from $events e left join $other o on $match",
            brought=[alias(value, self.prefix + name) for name, value in values.items()],
            found=alias(sql("$key is not null", key=col(keys[0], "o")), found),
            events=data.events,
            other=other,
            match=match,
        )
        joined = data.adding(events=data.engine.view("events", query, (ROW,)))
        if self.data:  # in an earlier table, no match means that the user did not do it
            _report_misses(joined, sql("not $found", found=col(found)), header.name)
        return joined

    def _header(self, run: Run, tables: Mapping[str, Sequence[str]]) -> Header:
        if self.data:
            with within("data"):
                return run.reader(self.data).header()
        assert self.table is not None
        if self.table not in tables:
            hint = suggest(self.table, tables) if tables else "Make it with `aggregate` first."
            raise WakelineError(f"no table '{self.table}' to look up so far. {hint}", at=("table",))
        return Header(f"'{self.table}'", tuple(tables[self.table]), {})

    def _resolve(self, header: Header) -> tuple[list[str], list[str]]:
        """The second table's key columns and those to bring, by their exact names."""
        if self.key and len(self.key) != len(self.on):
            raise WakelineError("`key` must name as many columns as `on`.", at=("key",))
        named = {"key" if self.key else "on": self.key or self.on, "columns": self.columns}
        faults = [
            Fault(header.lacks(n), (option, i))
            for option, names in named.items()
            for i, n in enumerate(names)
            if not header.find(n)
        ]
        if faults:
            raise WakelineError(faults)
        keys, brought = ([header.find(name) or name for name in names] for names in named.values())
        brought = [name for name in brought or header.columns if name not in keys]
        if not brought:
            at = ("table" if self.table else "data",)
            raise WakelineError(f"{header.name} has no column to bring but the key.", at=at)
        return keys, brought


def _totals(table: Table) -> set[str]:
    """The counts and sums of an aggregate, which are 0 for a key that it has no row for."""
    grouping = Grouping.of(table)
    kinds = ("count", "distinct", "sum") if grouping.has_every_group else ()
    return {name for name, measure in grouping.measures.items() if measure.kind in kinds}


def _report_misses(data: Dataset, missed: Sql, name: str) -> None:
    query = "select count(*), count(case when $missed then 1 end) from $events"
    total, misses = data.engine.row(sql(query, missed=missed, events=data.events))
    if misses == total:
        raise WakelineError(f"no event has a match in {name}. Check the key.", at=("on",))
    if misses:
        data.report.warn(
            f"{misses:,} of {total:,} rows have no match in {name}, so their looked-up "
            f"columns are empty (first: {data.first(missed)})"
        )


def _refuse_repeats(table: Table, keys: list[str], at: KeyPath) -> None:
    query = """select $keys from $table where $first is not null
               group by $keys having count(*) > 1 order by $keys limit 1"""
    repeated = table.engine.rows(sql(query, keys=cols(keys), first=col(keys[0]), table=table))
    if repeated:
        raise WakelineError(
            f"the key '{', '.join(map(str, repeated[0]))}' has several different rows, which "
            "would multiply events. Keep one row for each key, or bring fewer `columns`.",
            at=at,
        )
