"""Counting the distinct users in a group of rows. The column `WHO` has each row's user.

A row with no user counts for nobody.
"""

from __future__ import annotations

from collections.abc import Sequence

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, cols, lit, sql
from wakeline.transforms.measures import aggregated
from wakeline.transforms.privacy.copies import Withheld

WHO, USERS = "who", "__users"

# Who has a part in a measure. A zero adds nothing to a sum, so it hides nobody.
_TAKES_PART = {
    "sum": "cast($value as double) <> 0",
    "mean": "cast($value as double) <> 0",
    "median": "$value is not null",
    "stddev": "cast($value as double) <> 0",
    "min": "$value = min($value) over (partition by $keys)",
    "max": "$value = max($value) over (partition by $keys)",
    "first": "$value = min($value) over (partition by $keys)",
    "last": "$value = max($value) over (partition by $keys)",
    "count": "$value",
    "distinct": "$value is not null",
}


def enough(min_users: int, where: Sql | None = None) -> Sql:
    """For `having`: the group's rows, or those that meet `where`, have enough distinct users."""
    if not min_users:
        return lit(True)
    who = col(WHO) if where is None else sql("case when $w then $who end", w=where, who=col(WHO))
    return sql("count(distinct $who) >= $min_users", who=who, min_users=min_users)


def with_users(rows: Table | Sql, keys: Sequence[Sql], who: Sql | None = None) -> Sql:
    """The rows, each with the number of `USERS` in its group."""
    return sql(
        """select *, coalesce(max(case when $who is not null then __turn end)
                              over (partition by $keys), 0) as $users
           from (select *, dense_rank() over (partition by $keys order by $who nulls last) as __turn
                 from $rows as unranked) as ranked""",
        rows=rows,
        keys=list(keys),
        who=col(WHO) if who is None else who,
        users=USERS,
    )


def withheld(
    rows: Table, min_users: int, noun: str, weight: Sql, where: Sql | None = None
) -> Withheld:
    """The share of rows from `with_users` that are in groups of too few."""
    small = sql("$users < $min_users", users=col(USERS), min_users=min_users)
    query = sql(
        """select case when $enough then cast(sum(case when $small then $weight end) as double)
                                         / nullif(cast(sum($weight) as double), 0) end
           from $rows where $where""",
        enough=enough(min_users, small),
        small=small,
        weight=weight,
        rows=rows,
        where=True if where is None else where,
    )
    return Withheld(round(rows.engine.row(query)[0] or 0.0, 4), noun)


def protected_figures(
    rows: Table | Sql,
    who: Sql,
    groups: Sequence[tuple[str, Sql]],
    measures: Sequence[tuple[str, str, Sql]],
    min_users: int,
) -> Sql:
    """Each measure (a name, a kind and a value) by group; null unless enough users contribute.

    A minimum or maximum is one user's value, so that many must share it.
    """
    keys = cols(f"key_{n}" for n in range(len(groups)))
    named = [alias(value, f"key_{n}") for n, (_, value) in enumerate(groups)]
    parts, figures = [], []
    for n, (name, kind, value) in enumerate(measures):
        own = col(f"value_{n}")
        named.append(alias(value, f"value_{n}"))
        parts.append(alias(_takes_part(kind, own, keys or [lit(1)]), f"part_{n}"))
        test, figure = enough(min_users, col(f"part_{n}")), aggregated(kind, own)
        figures.append(alias(sql("case when $test then $it end", test=test, it=figure), name))
    return sql(
        """select $shown from (select *, $parts from (select $named from $rows as given) as named
           ) as parted"""
        + (" group by $keys having $enough" if keys else ""),
        shown=[*map(alias, keys, (name for name, _ in groups)), *figures],
        parts=parts,
        named=[alias(who, WHO), *named],
        rows=rows,
        keys=keys,
        enough=enough(min_users),
    )


def _takes_part(kind: str, value: Sql, keys: Sequence[Sql]) -> Sql:
    """Which rows count as contributors. For a percentile, only those in the tail beyond it."""
    key, _, percent = kind.partition(" ")
    if key != "percentile":
        return sql(_TAKES_PART[key], value=value, keys=keys)
    side = ">=" if float(percent) >= 50 else "<="
    cut = sql("max($value) over (partition by $keys)", value=value, keys=keys)
    cut.set("this", aggregated(kind, value))
    return sql(f"cast($value as double) {side} $cut", value=value, cut=cut)
