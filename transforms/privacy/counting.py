"""Counting the distinct users in a group of rows. The column `WHO` has each row's user.

A row with no user counts for nobody. Without `privacy` every group has enough, and none is counted.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, cols, lit, sql
from wakeline.transforms.arrays import Flags, Integers
from wakeline.transforms.dataset import Run
from wakeline.transforms.measures import aggregated
from wakeline.transforms.privacy.copies import Withheld
from wakeline.transforms.words import MIN_WORD_USERS

WHO, USERS = "who", "__users"

# Which rows contribute to a measure. A zero adds nothing to a sum, so it hides nobody.
_CONTRIBUTES = {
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


def enough(run: Run, where: Sql | None = None, who: Sql | None = None) -> Sql:
    """For `having`: the group's rows, or those that meet `where`, have enough distinct users."""
    if not run.min_users:
        return lit(True)
    who = col(WHO) if who is None else who
    who = who if where is None else sql("case when $w then $who end", w=where, who=who)
    return sql("count(distinct $who) >= $min_users", who=who, min_users=run.min_users)


def is_enough(run: Run, users: ArrayLike) -> Flags:
    return np.asarray(users) >= run.min_users


def small_groups(run: Run, groups: Integers, users: Integers, count: int) -> Flags:
    """Which of `count` groups have too few users, from each row's group and user (-1 for none)."""
    if not run.min_users:
        return np.zeros(count, bool)
    pairs = np.unique(np.column_stack([groups, users])[users >= 0], axis=0)
    return np.bincount(pairs[:, 0], minlength=count) < run.min_users


def min_authors(run: Run) -> int:
    """How many different users must have written a word for it to appear in a chart."""
    return max(MIN_WORD_USERS, run.min_users)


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


def is_large(run: Run) -> Sql:
    """True of the rows from `with_users` whose group has enough."""
    return sql("$users >= $min_users", users=col(USERS), min_users=run.min_users)


def withheld(run: Run, rows: Table | Sql, noun: str, weight: Sql | None = None) -> Withheld:
    """The part of the rows from `with_users` that is in groups of too few."""
    small = sql("not $large", large=is_large(run))
    query = sql(
        """select $enough, cast(sum(case when $small then $weight end) as double)
                           / nullif(cast(sum($weight) as double), 0) from $rows""",
        enough=enough(run, small),
        small=small,
        weight=1 if weight is None else weight,
        rows=rows,
    )
    is_shown, share = run.engine.row(query)
    if is_shown:
        return Withheld(round(share or 0.0, 4), noun)
    return Withheld(0.0, noun, is_small=bool(share))


def exposed_totals(run: Run, rows: Table | Sql, key: str, hidden: Sql | None = None) -> list[Any]:
    """The values of `key` whose total is shown, and whose `hidden` rows have too few users between
    them. By default those are the rows from `with_users` that are in groups of too few."""
    hidden = sql("not $large", large=is_large(run)) if hidden is None else hidden
    query = sql(
        """select $key from $rows group by $key
           having $shown and count(case when $hidden then 1 end) > 0 and not $safe order by $key""",
        key=col(key),
        rows=rows,
        hidden=hidden,
        shown=enough(run),
        safe=enough(run, hidden),
    )
    return [value for (value,) in run.engine.rows(query)]


def protected_figures(
    run: Run,
    rows: Table | Sql,
    who: Sql,
    groups: Sequence[tuple[str, Sql]],
    measures: Sequence[tuple[str, str, Sql]],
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
        parts.append(alias(_contributes(kind, own, keys or [lit(1)]), f"part_{n}"))
        test, figure = enough(run, col(f"part_{n}")), aggregated(kind, own)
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
        enough=enough(run),
    )


def _contributes(kind: str, value: Sql, keys: Sequence[Sql]) -> Sql:
    """Which rows count as contributors. For a percentile, only those in the tail beyond it."""
    key, _, percent = kind.partition(" ")
    if key != "percentile":
        return sql(_CONTRIBUTES[key], value=value, keys=keys)
    side = ">=" if float(percent) >= 50 else "<="
    cut = sql("max($value) over (partition by $keys)", value=value, keys=keys)
    cut.set("this", aggregated(kind, value))
    return sql(f"cast($value as double) {side} $cut", value=value, cut=cut)
