"""Splitting the events by a column's values, and uniting the tables that each part gives."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import nothing_left
from wakeline.transforms.privacy.counting import WHO, enough

FACET = "facet"


@dataclass(frozen=True)
class Split:
    column: str
    values: tuple[str, ...]
    """The values with the most rows, largest first."""
    others: int
    """How many more values there are."""
    share_left_out: float
    """The share of rows that have those other values."""
    share_empty: float

    def part(self, data: Dataset, value: str) -> Dataset:
        return data.where(sql("$name = $value", name=_as_text(self.column), value=value))


def large_values(data: Dataset, column: str) -> list[str | None]:
    """The values that have enough users to be shown. None stands for an empty value."""
    query = sql(
        """select name from (select $name as name, $user as $who from $events) as named
           group by name having $enough order by count(*) desc, name limit 10000""",
        name=_as_text(data.column(column)),
        user=data.role("user", lit(None)),
        who=WHO,
        events=data.events,
        enough=enough(data.run),
    )
    found = [name for (name,) in data.engine.rows(query)]
    if not set(found) - {None}:
        raise nothing_left(f"value of '{column}'", data.run, "choose another `facet`")
    return found


def split(data: Dataset, column: str, most: int, only: list[str | None] | None = None) -> Split:
    """With `only`, no other value is drawn or counted."""
    column = data.column(column)
    query = sql(
        "select $name as name, count(*) as n from $events group by 1",
        name=_as_text(column),
        events=data.events,
    )
    if only is not None:
        kept_rows = "select * from $all where name in ($only) or (name is null and $empty)"
        named = [name for name in only if name is not None]
        query = sql(kept_rows, all=query, only=named, empty=None in only)
    sizes = data.engine.store("facets", query)
    totals = "select count(name), sum(n), sum(case when name is null then n else 0 end) from $sizes"
    count, rows, empty = map(int, data.engine.row(sql(totals, sizes=sizes)))
    if not count:
        raise WakelineError(f"'{column}' is empty in every row. Choose another column.")
    largest = "select name, n from $sizes where name is not null order by n desc, name limit $most"
    kept = dict(data.engine.rows(sql(largest, sizes=sizes, most=most)))
    left_out = rows - empty - sum(kept.values())
    return Split(column, tuple(kept), count - len(kept), left_out / rows, empty / rows)


def united(label: str, parts: Mapping[str, Table]) -> Table:
    """The union of the facets' tables of one name, with the column `facet` first."""
    first = next(iter(parts.values()))
    names = [n for table in parts.values() for n in (*table.columns, *table.order)]
    names = [name for name in dict.fromkeys(names) if name.casefold() != FACET]

    def rows(value: str, table: Table) -> Sql:
        columns = [alias(col(name) if name in table.types else lit(None), name) for name in names]
        return sql(
            "select $columns from $table", columns=[alias(lit(value), FACET), *columns], table=table
        )

    selects = [rows(value, table) for value, table in parts.items()]
    query = reduce(lambda a, b: a.union(b, distinct=False), selects)  # type: ignore[attr-defined]
    return first.engine.view(label, query, (FACET, *(n for n in first.order if n in names)))


def _as_text(column: str) -> Sql:
    return sql("cast($column as varchar)", column=col(column))
