"""`lookup`: bring columns from a second table."""

from __future__ import annotations

from pydantic import Field

from wakeline.grammar.errors import Fault, WakelineError, within
from wakeline.grammar.options import Name, Names
from wakeline.grammar.source import Source
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.step import Column, Contract, Known, Step

_FOUND = "__found"


class Lookup(Step):
    """Add columns from a second table, matched by key. Every event stays, exactly once."""

    data: Source
    """The second table."""
    on: Names = Field(min_length=1)
    """The key column of the events, or several."""
    key: Names = ()
    """The matching columns of the second table, where they have other names."""
    columns: Names = ()
    """The columns to bring. By default, all but the key."""
    prefix: Name = ""
    """Text to put before each new column's name."""

    def contract(self, known: Known) -> Contract:
        _, brought = self._resolve(known.run)
        added = tuple(self.prefix + name for name in brought)
        taken = {name.casefold() for name in known.columns}
        if clash := next((name for name in added if name.casefold() in taken), None):
            raise WakelineError(
                f"the events already have a column '{clash}'. Set `prefix`, or leave it out of "
                "`columns`."
            )
        keys = tuple(Column(name, ("on", index), "id") for index, name in enumerate(self.on))
        return Contract(columns=keys, adds_columns=added)

    def apply(self, data: Dataset) -> Dataset:
        keys, brought = self._resolve(data.run)
        with within("data"):
            source = data.run.reader(self.data).read(dict.fromkeys(keys, "id")).table
        query = sql("select distinct $all from $source", all=cols(keys + brought), source=source)
        other = data.engine.store("lookup", query)
        _refuse_repeats(other, keys)

        match = sql("true")
        for mine, theirs in zip(map(data.column, self.on), keys, strict=True):
            pair: list[Sql] = [col(mine, "e"), col(theirs, "o")]
            if data.events.types[mine] != other.types[theirs]:
                pair = list(map(as_text, pair))
            match = sql("$match and $a = $b", match=match, a=pair[0], b=pair[1])
        query = sql(
            "select e.*, $brought, $found from $events e left join $other o on $match",
            brought=[alias(col(name, "o"), self.prefix + name) for name in brought],
            found=alias(sql("$key is not null", key=col(keys[0], "o")), f"{_FOUND}_{other.name}"),
            events=data.events,
            other=other,
            match=match,
        )
        joined = data.adding(events=data.engine.view("events", query, (ROW,)))
        self._report_misses(joined, sql("not $found", found=col(f"{_FOUND}_{other.name}")))
        return joined

    def _resolve(self, run: Run) -> tuple[list[str], list[str]]:
        """The second table's key columns and those to bring, by their exact names."""
        with within("data"):
            header = run.reader(self.data).header()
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
            raise WakelineError(f"{header.name} has no column to bring but the key.", at=("data",))
        return keys, brought

    def _report_misses(self, data: Dataset, missed: Sql) -> None:
        query = "select count(*), count(case when $missed then 1 end) from $events"
        total, misses = data.engine.row(sql(query, missed=missed, events=data.events))
        name = data.run.reader(self.data).header().name
        if misses == total:
            raise WakelineError(f"no event has a match in {name}. Check the key.", at=("on",))
        if misses:
            data.report.warn(
                f"{misses:,} of {total:,} rows have no match in {name}, so their looked-up "
                f"columns are empty (first: {data.first(missed)})"
            )


def _refuse_repeats(table: Table, keys: list[str]) -> None:
    query = """select $keys from $table where $first is not null
               group by $keys having count(*) > 1 order by $keys limit 1"""
    repeated = table.engine.rows(sql(query, keys=cols(keys), first=col(keys[0]), table=table))
    if repeated:
        raise WakelineError(
            f"the key '{', '.join(map(str, repeated[0]))}' has several different rows, which "
            "would multiply events. Keep one row for each key, or bring fewer `columns`.",
            at=("data",),
        )
