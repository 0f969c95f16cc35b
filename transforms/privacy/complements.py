"""Complementary cell suppression (Cox 1980): a total less the parts shown must not be one part.

Where the hidden parts of a total have too few users between them, the smallest part that is shown
is hidden too. It has enough users, so the remainder then has.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, lit, sql
from wakeline.transforms.privacy.aggregates import same_group
from wakeline.transforms.reduction import Reduction

ADDITIVE = ("sum", "count", "distinct", "mean")  # a mean is, given the counts


def exposed_margins(
    total: Reduction,
    parts: Reduction,
    measure: str,
    shown: Table | None,
    margin: Sequence[str],
    user: Sql | None,
    min_users: int,
) -> Sql:
    """The groups of `margin` whose total, less the parts shown, is based on too few users.

    `margin` holds those of the parts' groups that the total has too. The rows of a table do not
    name their users, so there a remainder is too small if it is one cell or less than `min_users`.
    """
    kind, value = next((kind, value) for name, kind, value in parts.figures if name == measure)
    if kind in ("sum", "mean"):
        size = sql("abs(cast($value as double))", value=value)
    else:
        counted = value if kind == "count" else sql("$value is not null", value=value)
        size = sql("case when $counted then 1 else 0 end", counted=counted)
    rows = sql(
        "select $columns from $rows as given",
        columns=[
            *(alias(value, name) for name, value in parts.groups),
            alias(size, "__size"),
            alias(lit(None) if user is None else user, "__who"),
            alias(sql("coalesce($where, false)", where=parts.where), "__in_parts"),
        ],
        rows=total.rows,
    )
    drawn, hidden = None, "where not r.__in_parts"
    if shown is not None:
        drawn = sql("select *, true as __shown from $t where $m <> 0", t=shown, m=col(measure))
        hidden = "left join $drawn as s on r.__in_parts and $same where s.__shown is null"
    few = "count(distinct r.__who) < $min_users"
    if user is None:
        few = "count(*) = 1 or sum(r.__size) < $min_users"
    return sql(
        f"select $selected from $rows as r {hidden} and r.__size > 0"
        + (" group by $margin" if margin else "")
        + f" having count(*) > 0 and ({few})",
        selected=[*(col(key, "r") for key in margin), alias(sql("count(*)"), "__rows")],
        rows=rows,
        drawn=drawn,
        same=same_group(parts.keys, "r", "s"),
        margin=[col(key, "r") for key in margin],
        min_users=min_users,
    )


def without_smallest(
    shown: Table, measure: str, keys: Sequence[str], margin: Sequence[str], exposed: Sql
) -> Table | None:
    """The table less its smallest part in each exposed margin, or None if that is no change."""
    ranked = sql(
        """select s.*, row_number() over (partition by $margin order by abs($measure), $keys)
                       as __turn
           from $shown as s join $exposed as e on $same where $measure <> 0""",
        margin=[col(key, "s") for key in margin] or [lit(1)],
        measure=col(measure, "s"),
        keys=[col(key, "s") for key in keys],
        shown=shown,
        exposed=exposed,
        same=same_group(margin, "s", "e"),
    )
    smallest = sql("select * from $ranked where __turn = 1", ranked=ranked)
    second = shown.engine.store("second", smallest)
    if second.is_empty():
        return None
    query = sql(
        "select $columns from $shown as s left join $second as x on $same where x.__turn is null",
        columns=[col(name, "s") for name in shown.types],
        shown=shown,
        second=second,
        same=same_group(keys, "s", "x"),
    )
    return replace(shown.engine.store("protected", query, shown.order), meta=shown.meta)
