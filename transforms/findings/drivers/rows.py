"""The rows behind some changes, each with its values of the columns in `drivers`."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from functools import cached_property

import pandas as pd
from sqlglot import exp

from wakeline.grammar.expression import Scalar
from wakeline.grammar.findings import TENURE
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, cols, finite, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings.drivers.change import Change, Groups, Periods
from wakeline.transforms.findings.measures import Counted
from wakeline.transforms.grouping import Grouping

NEW, ESTABLISHED = "new", "established"
FIRST_SEEN = "__first_seen"  # a table's own time of each user's first row, for tenure
_TIME_COLUMNS = ("time", "start")


def is_tenure(data: Dataset, column: str) -> bool:
    return column == TENURE and not match_column(TENURE, data.events.columns)


def pass_of(change: Change) -> Hashable:
    """Changes with the same one are counted in one pass over the events."""
    how = change.counted
    units = (how.distinct, how.where) if how.distinct is not None else None
    return change.axis, how.table, how.time, how.until, how.role, units


class Rows:
    """For changes of one pass. The query has `step`, `who`, a `key_n` for each of `columns`, and
    a `total_n` and a `base_n` for each change."""

    def __init__(self, data: Dataset, changes: Sequence[Change]) -> None:
        self.data, self.changes = data, changes
        self.axis, self.counted = changes[0].axis, changes[0].counted
        self.steps = sorted({step for change in changes for step in change.steps})

    @cached_property
    def columns(self) -> list[str]:
        """Those of `drivers` that these rows have, or can get from their users' events."""
        data, found = self.data, []
        has_users = self._user is not None and "user" in data.roles
        if self._time is None and not isinstance(self.axis, Groups):
            return []
        if data.run.counts_users and not has_users:
            return []
        for given in data.run.spec.drivers:
            if is_tenure(data, given):
                found += [given] * (has_users and self._time is not None and "time" in data.roles)
            elif name := match_column(given, data.events.columns):
                found += [name] * (has_users or self._has_own(name))
        return list(dict.fromkeys(found))

    def query(self, values_only: bool = False) -> Sql:
        """With `values_only`, the total of a quantile's row is its value."""
        keys = {f"key_{n}": name for n, name in enumerate(self.columns)}
        tenure = [key for key, name in keys.items() if is_tenure(self.data, name)]
        own = {key: name for key, name in keys.items() if key not in tenure and self._has_own(name)}
        lent = {key: name for key, name in keys.items() if key not in (*tenure, *own)}
        rows = self._counted_rows(own, values_only)
        if self.counted.distinct is not None:
            rows = self._by_unit(rows, list(own))
        if lent:
            same = (sql("$a = $b", a=col(c, "own"), b=col(c, "lent")) for c in self._match)
            rows = sql(
                "select own.*, $keys from $rows as own left join $lent as lent on $same",
                keys=cols(lent, "lent"),
                rows=rows,
                lent=self._first_values(lent),
                same=exp.and_(*same),
            )
        return self._with_tenure(rows, *tenure) if tenure else rows

    @cached_property
    def _table(self) -> Table:
        """In the events, a role also names its column, as in an `aggregate`."""
        data, table = self.data, self.counted.table
        if table:
            return data.tables[table] if isinstance(table, str) else table(data)
        unnamed = [role for role in data.roles if not match_column(role, data.events.columns)]
        return data.with_columns({role: data.role(role) for role in unnamed}).events

    def _role(self, role: str, *names: str) -> Sql | None:
        """The role's column in rows that are events; else the first of these columns."""
        types = self._table.types
        bound = [self.data.roles.get(role, "")] * (ROW in types or self._is_aggregate)
        return next((col(name) for name in (*bound, *names) if name in types), None)

    @cached_property
    def _user(self) -> Sql | None:
        return self._role("user", "user")

    @cached_property
    def _time(self) -> Sql | None:
        if self.counted.time is not None:
            return self._bound(self.counted.time)
        names = (name for name in _TIME_COLUMNS if self._table.types.get(name) == "time")
        return self._role("time", *names)

    @property
    def _match(self) -> list[str]:
        """What a table's row shares with the events that lend it values."""
        return ["who", "period", *["part"] * bool(self.counted.role)]

    @property
    def _is_aggregate(self) -> bool:
        return bool(Grouping.of(self._table).measures)

    def _has_own(self, column: str) -> bool:
        """A step's table may have a column of the same name that means something else."""
        return column in self._table.types and (ROW in self._table.types or self._is_aggregate)

    def _bound(self, expression: Sql) -> Sql:
        return Scalar(expression).bind(self._table.types)

    def _period(self, time: Sql | None) -> Sql:
        """A row of an aggregate may stand for all of a user's time."""
        return lit(0) if time is None or self._time is None else self.axis.period(time)

    def _counted_rows(self, own: dict[str, str], values_only: bool) -> Sql:
        counted, types, axis = self.counted, self._table.types, self.axis
        if isinstance(axis, Groups):
            step = Groups(self._bound(axis.group), axis.names, axis.window).step(self._time)
        else:
            assert self._time is not None
            step = axis.step(self._time)
        columns = {
            "step": step,
            "period": lit(0) if self._is_aggregate else self._period(self._time),
            "moment": lit(0) if self._time is None else self._time,
            "who": lit(0) if self._user is None else self._user,
            "part": as_text(col(counted.role)) if counted.role else lit(""),
            "place": col(ROW) if ROW in types else lit(0),
            "unit": lit(0) if counted.distinct is None else self._bound(counted.distinct),
            **({FIRST_SEEN: col(FIRST_SEEN)} if FIRST_SEEN in types else {}),
            **{key: col(name) for key, name in own.items()},
        }
        for n, change in enumerate(self.changes):
            threshold = None if values_only else change.threshold
            columns[f"total_{n}"], columns[f"base_{n}"] = self._parts(change.counted, threshold)
        bases = cols(f"base_{n}" for n in range(len(self.changes)))
        return sql(
            """select * from (select $columns from $table) as counted
               where step in ($steps) and coalesce(null, $bases) is not null""",
            columns=[alias(value, name) for name, value in columns.items()],
            table=self._table,
            steps=self.steps,
            bases=bases,
        )

    def _parts(self, counted: Counted, threshold: float | None) -> tuple[Sql, Sql]:
        """What a row adds to the total and to the base. Both are empty if it takes no part."""
        value, weight, per = (
            lit(1) if part is None else finite(self._bound(part))
            for part in (counted.value, counted.weight, counted.per)
        )
        if threshold is not None:
            value = sql("cast($value > $threshold as integer)", value=value, threshold=threshold)
        where = lit(True) if counted.where is None else self._bound(counted.where)
        parts = {"where": where, "value": value, "weight": weight, "per": per}
        return (
            sql("case when $where then $value * $weight end", **parts),
            sql("case when $where and $value is not null then $per * $weight end", **parts),
        )

    def _by_unit(self, rows: Sql, keys: Sequence[str]) -> Sql:
        """One row for each distinct unit in a step. For a mean, it has the sum of its rows."""
        figures = [alias(_first_value(key), key) for key in keys]
        figures += [
            alias(sql("min($c)", c=col(name)), name) for name in ("period", "moment", "who", "part")
        ]
        for n, change in enumerate(self.changes):
            total = "sum($c)" if change.kind in ("mean", "amount") else "max($c)"
            figures.append(alias(sql(total, c=col(f"total_{n}")), f"total_{n}"))
            figures.append(alias(sql("max($c)", c=col(f"base_{n}")), f"base_{n}"))
        query = """select step, $figures from $rows as counted
                   where unit is not null group by unit, step"""
        return sql(query, figures=figures, rows=rows)

    def _first_values(self, keys: dict[str, str]) -> Sql:
        """Each user's values in each period: those of their first event there that has one."""
        data, counted, axis = self.data, self.counted, self.axis
        time = data.role("time") if "time" in data.roles and not self._is_aggregate else None
        columns = {
            "period": self._period(time),
            "who": data.role("user"),
            "part": as_text(data.role(counted.role)) if counted.role else lit(""),
            "place": col(ROW),
            **{key: col(name) for key, name in keys.items()},
        }
        source, needed = sql("select * from $events", events=data.events), lit(True)
        if isinstance(axis, Periods) and counted.until is not None:
            steps = data.engine.load("steps", pd.DataFrame({"__step": self.steps}, dtype="int64"))
            source = sql("select * from $events cross join $steps", events=data.events, steps=steps)
            last = axis.period(sql("$until - interval 1 second", until=counted.until))
            running = "__step >= $first and coalesce(__step <= $last, true)"
            needed = sql(running, first=columns["period"], last=last)
            columns["period"] = col("__step")
        elif isinstance(axis, Periods) and time is not None:
            needed = axis.covers(time, self.steps)
        return sql(
            """select $by, $values from (select $columns from $source where $needed) as lending
               where period is not null group by $by""",
            by=cols(self._match),
            values=[alias(_first_value(key), key) for key in keys],
            columns=[alias(value, name) for name, value in columns.items()],
            source=source,
            needed=needed,
        )

    def _with_tenure(self, rows: Sql, key: str) -> Sql:
        data = self.data
        if FIRST_SEEN not in self._table.types or self.counted.distinct is not None:
            query = f"""select own.*, {FIRST_SEEN} from $rows as own left join (
                          select $user as who, min($time) as {FIRST_SEEN} from $events group by 1
                        ) as firsts on own.who = firsts.who"""
            roles = {role: data.role(role) for role in ("user", "time")}
            rows = sql(query, rows=rows, events=data.events, **roles)
        query = """select *, case when who is null then null when $first = $now then $new
                                  else $established end as $key from $rows as undated"""
        first, now = (self.axis.period(col(name)) for name in (FIRST_SEEN, "moment"))
        names = {"new": NEW, "established": ESTABLISHED, "key": key}
        return sql(query, first=first, now=now, rows=rows, **names)


def _first_value(key: str) -> Sql:
    """The value in the first row that has one."""
    return sql("arg_min($key, case when $key is not null then place end)", key=col(key))
