"""A series split by the values of columns, counted in the engine."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import pandas as pd

from wakeline.grammar.expression import Scalar
from wakeline.grammar.findings import TENURE
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, finite, lit, sql, union_all
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings.measures import Counted, Series

NEW, ESTABLISHED = "new", "established"
MOST_VALUES = 200  # of a column. The smaller ones are counted together, and never named

Cell = list[Any]
"""A column's number, a value's rank and name, a period, the total and base there, and under
`privacy` the users in all, with a part in the total, and with none."""


@dataclass(frozen=True)
class Segments:
    """Arrays have a row for each value of the column, and a column for each period."""

    column: str
    values: Sequence[str | None]
    """None stands for the rows that have no value."""
    named: Sequence[bool]
    """False for the one that holds all the smaller values."""
    totals: Floats
    bases: Floats
    users: Floats
    """Three such arrays, as in a `Cell`."""
    is_tenure: bool = False

    def pooling(self, hidden: Integers) -> Segments:
        """With these values as one that has no name."""
        kept = np.setdiff1d(np.arange(len(self.values)), hidden)

        def pooled(rows: Floats) -> Floats:
            return np.concatenate(
                [rows[..., kept, :], rows[..., hidden, :].sum(-2, keepdims=True)], -2
            )

        return replace(
            self,
            values=[*(self.values[at] for at in kept), None],
            named=[*(self.named[at] for at in kept), False],
            totals=pooled(self.totals),
            bases=pooled(self.bases),
            users=pooled(self.users),
        )


def by_tenure(series: Series) -> Segments | None:
    """From the mark's own figures for new users."""
    if series.newcomers is None:
        return None
    sides = []
    for values, base in ((series.values, series.base), series.newcomers):
        bases = np.ones(np.shape(values)) if base is None else np.asarray(base, float)
        sides.append((np.where(bases == 0, 0, np.asarray(values, float)) * bases, bases))
    totals, bases = (np.array([new, whole - new]) for whole, new in zip(*sides, strict=True))
    users = np.array([totals] * 3 if series.base is None else [bases, totals, bases - totals])
    return Segments(TENURE, [NEW, ESTABLISHED], [True] * 2, totals, bases, users.round(), True)


def as_segments(
    data: Dataset, series: Series, columns: Sequence[str], cells: list[Cell]
) -> list[Segments]:
    found = []
    for number, column in enumerate(columns):
        own = [cell[1:] for cell in cells if cell[0] == number]
        names = dict(sorted({rank: name for rank, name, *_ in own}.items()))
        figures = np.zeros((5, len(names), np.size(series.values)))
        for rank, _, step, *numbers in own:
            figures[:, rank - 1, step - series.first] = numbers
        named = [rank <= MOST_VALUES for rank in names]
        parts = figures[0], figures[1], figures[2:], is_tenure(data, column)
        found.append(Segments(column, list(names.values()), named, *parts))
    return found


def is_tenure(data: Dataset, column: str) -> bool:
    return column == TENURE and not match_column(TENURE, data.events.columns)


def usable_columns(data: Dataset, series: Series, columns: Sequence[str]) -> list[str]:
    """Those by which the engine can split this series."""
    counted = series.counted
    if counted is None or (counted.table and counted.table not in data.tables):
        return []
    has_users = "user" in data.roles or counted.user is not None
    if not has_users and (counted.unit != "rows" or counted.table or data.run.min_users):
        return []
    has_tenure = has_users and not (series.newcomers or counted.table or counted.unit == "arrivals")
    names = [
        name if is_tenure(data, name) else match_column(name, data.events.columns)
        for name in columns
    ]
    return [name for name in names if name and (has_tenure or not is_tenure(data, name))]


def count_cells(
    data: Dataset, series: Series, columns: Sequence[str], steps: Sequence[int]
) -> list[Cell]:
    """In these periods. The events are read once, however many columns there are."""
    is_private = bool(data.run.min_users)
    keys = cols(f"key_{number}" for number in range(len(columns)))
    query = sql(
        """select step, $keys, $who as who, sum(amount * $weight) as total, sum($weight) as base
           from $units as units where step in ($steps) and amount * $weight is not null
           group by step, $by""",
        keys=keys,
        by=[*keys, col("who")] if is_private else keys,
        who=col("who") if is_private else lit(0),
        units=_Units(data, series, columns, steps).query(),
        steps=list(steps),
        weight=col("weight") if series.counted and series.counted.unit == "rows" else lit(1),
    )
    cells = data.engine.store("driver_cells", query)
    ranked = """
        select number, least(place, $beyond) as place, step, total, base, who,
               case when place < $beyond then name end as name
        from (select *, dense_rank() over (partition by number order by size desc, name nulls last)
                        as place
              from (select *, sum(abs($size)) over (partition by number, name) as size
                    from $long as stacked) as sized) as ranked"""
    size = col("total" if series.kind == "amount" else "base")
    long = [
        sql(
            """select $number as number, $name as name, step, who, sum(total) as total,
                      sum(base) as base from $cells group by 2, 3, 4""",
            number=number,
            name=as_text(key),
            cells=cells,
        )
        for number, key in enumerate(keys)
    ]
    query = sql(
        """select number, place, max(name), step, sum(total), sum(base), count(distinct who),
                  count(distinct case when total <> 0 then who end),
                  count(distinct case when total <> base then who end)
           from $ranked as named group by number, place, step order by number, place, step""",
        ranked=sql(ranked, long=union_all(long), beyond=MOST_VALUES + 1, size=size),
    )
    return [
        [int(number), int(place), name, int(step), *map(float, figures)]
        for number, place, name, step, *figures in data.engine.rows(query)
    ]


class _Units:
    """What a series counts, as rows with `step`, `who`, `amount` and a key for each column."""

    def __init__(
        self, data: Dataset, series: Series, columns: Sequence[str], steps: Sequence[int]
    ) -> None:
        assert series.counted
        self.data, self.calendar, self.counted, self.steps = (
            data,
            series.calendar,
            series.counted,
            steps,
        )
        self.keys = {
            f"key_{n}": name for n, name in enumerate(columns) if not is_tenure(data, name)
        }
        self.tenure = next((f"key_{n}" for n, c in enumerate(columns) if is_tenure(data, c)), None)
        self.is_per_user = series.kind == "mean" or self.counted.value is not None

    def query(self) -> Sql:
        counted = self.counted
        if counted.table:
            return self._of_table(self.data.tables[counted.table])
        rows = self._rows(self._events(), counted, self.keys)
        if counted.unit == "rows":
            return self._with_tenure(rows)
        amount = sql("sum(amount)") if self.is_per_user else lit(1)
        users = self._with_tenure(self._by_user(rows, amount, self.keys))
        if counted.unit == "users":
            return users
        if counted.unit == "arrivals":
            query = """select * from (select *, min(step) over (partition by who) as entry
                                      from $users as seen) as dated where step = entry"""
            return sql(query, users=users)
        return sql(
            """select step + 1 as step, who, $keys,
                      case when lead(step) over (partition by who order by step) = step + 1
                           then 1 else 0 end as amount
               from $users as seen""",
            keys=cols([*self.keys, *filter(None, [self.tenure])]),
            users=users,
        )

    def _events(self) -> Table:
        """A role also names its column, as in an `aggregate`."""
        data = self.data
        unnamed = [role for role in data.roles if not match_column(role, data.events.columns)]
        return data.with_columns({role: data.role(role) for role in unnamed}).events

    def _rows(self, table: Table, counted: Counted, keys: dict[str, str]) -> Sql:
        given = {name: part for name, part in vars(counted).items() if isinstance(part, Sql)}
        bound: dict[str, Any] = {n: Scalar(part).bind(table.types) for n, part in given.items()}
        counted = replace(counted, **bound)
        time = col("time") if counted.time is None else counted.time
        user = col("user") if match_column("user", table.columns) else lit(None)
        if not counted.table:
            user = self.data.role("user", user)
            time = self.data.role("time", time) if counted.time is None else time
        rows = sql(
            "select $step as step, $who as who, $amount as amount, $more from $table where $where",
            step=self.calendar.index(time),
            who=user if counted.user is None else counted.user,
            amount=lit(1) if counted.value is None else finite(counted.value),
            more=[
                alias(col(ROW) if ROW in table.types else lit(0), "place"),
                alias(lit(1) if counted.weight is None else finite(counted.weight), "weight"),
                alias(self._last_step(counted), "last_step"),
                *(alias(col(name), key) for key, name in keys.items()),
            ],
            table=table,
            where=True if counted.where is None else counted.where,
        )
        needs_history = self.tenure or self.counted.unit == "arrivals"
        steps = sorted(
            {*self.steps, *(step - 1 for step in self.steps if counted.unit == "returns")}
        )
        if counted.until is None:
            query = "select * from $rows as dated" + " where step in ($steps)" * (not needs_history)
            return sql(query, rows=rows, steps=steps)
        periods = pd.DataFrame({"period": steps}, dtype="int64")
        return sql(
            """select period as step, $kept from $rows as dated join $periods
               on period >= step and (last_step is null or period <= last_step)
               union all select step, $kept from $rows as begun where step not in ($steps)""",
            kept=cols(["who", "amount", "weight", "place", *keys]),
            rows=rows,
            periods=self.data.engine.load("periods", periods),
            steps=steps,
        )

    def _last_step(self, counted: Counted) -> Sql:
        if counted.until is None:
            return lit(0)
        return self.calendar.index(sql("$until - interval 1 second", until=counted.until))

    def _by_user(self, rows: Sql, amount: Sql, keys: Sequence[str] | dict[str, str]) -> Sql:
        """A user's value in a period is that of their first row there that has one."""
        first = "arg_min($key, case when $key is not null then place end)"
        return sql(
            """select step, who, $figures from $rows as counted
               where who is not null group by who, step""",
            figures=[alias(amount, "amount"), *(alias(sql(first, key=col(k)), k) for k in keys)],
            rows=rows,
        )

    def _with_tenure(self, rows: Sql) -> Sql:
        if not self.tenure:
            return rows
        query = """select *, case when who is null then null
                                  when step = min(step) over (partition by who) then $new
                                  else $established end as $key from $rows as undated"""
        return sql(query, new=NEW, established=ESTABLISHED, key=self.tenure, rows=rows)

    def _of_table(self, table: Table) -> Sql:
        own = {key: name for key, name in self.keys.items() if name in table.columns}
        rows = self._rows(table, self.counted, own)
        if not (lent := {key: name for key, name in self.keys.items() if key not in own}):
            return rows
        users = self._by_user(self._rows(self.data.events, Counted(), lent), lit(1), lent)
        return sql(
            """select own.*, $keys from $rows as own
               left join $users as lent on own.who = lent.who and own.step = lent.step""",
            keys=cols(lent, "lent"),
            rows=rows,
            users=users,
        )
