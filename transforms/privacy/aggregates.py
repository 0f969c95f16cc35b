"""Protected copies of aggregates. A figure is computed from all its rows, and then shown or not."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from sqlglot import exp

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, Sql, alias, col, cols, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.privacy.copies import copy_of, with_withheld, withheld_from
from wakeline.transforms.privacy.counting import WHO, protected_figures, with_users, withheld
from wakeline.transforms.reduction import Reduction


def protect_aggregate(
    name: str, top: int | None, reduction: Callable[..., Reduction], data: Dataset
) -> dict[str, Table]:
    """`reduction(data)` binds the aggregate to its table, or with a second argument to a copy."""
    result, whole = data.tables[name], reduction(data)
    grouping = Grouping.of(result)
    if grouping.table == "events":
        copy = _of_events(whole, data, top)
        lacks = withheld_from(copy)
    elif source := data.tables.get(copy_of(grouping.table)):
        part, lacks = reduction(data, source), withheld_from(source)
        # A mark draws the source's cells, and a total would give away the few that it hides.
        if any(not one.share for one in lacks) and not Grouping.of(source).measures:
            copy = part.stored("protected", part.query, top)
        else:
            copy = _of_table(whole, part, top)
            lacks = lacks if copy.count() < result.count() else []
    else:
        return {}
    unknown = {"has_every_group": False, "totals": {}, "group_count": None}
    return {name: grouping.model_copy(update=unknown).on(with_withheld(copy, *lacks))}


def _of_events(events: Reduction, data: Dataset, top: int | None) -> Table:
    """The aggregate of events, with each figure that too few users contribute to suppressed."""
    user = data.role("user")
    query = protected_figures(data.run, events.rows, user, events.groups, events.figures)
    if not events.groups:
        return events.stored("protected", query, top)
    names = [name for name, *_ in events.figures if not name.startswith(HIDDEN)]
    filled = exp.or_(*(sql("$figure is not null", figure=col(name)) for name in names))
    query = sql("select * from $query where $filled", query=query, filled=filled)
    table = events.stored("protected", query, top)
    if top:
        return table
    keys = [f"key_{n}" for n in range(len(events.groups))]
    named = [alias(user, WHO), *map(alias, (value for _, value in events.groups), keys)]
    each = with_users(sql("select $named from $rows", named=named, rows=events.rows), cols(keys))
    return with_withheld(table, withheld(data.run, each, "event"))


def _of_table(whole: Reduction, copy: Reduction, top: int | None) -> Table:
    """The aggregate of a whole table, keeping the figures that its protected copy contributes to.

    Every cell of the copy has enough users, so such a figure has too. A minimum or a maximum is
    the value of one cell, which must itself be in the copy.
    """
    figures = []
    for name, kind, _ in copy.figures:
        if kind in ("min", "max"):
            shown = "case when $part = $all or $all is null then $part end"
        else:
            shown = "case when $part <> 0 then coalesce($all, $part) else $part end"
        figures.append(alias(sql(shown, part=col(name, "p"), all=col(name, "w")), name))
    query = sql(
        "select $columns from $copy as p left join $whole as w on $same",
        columns=[*(col(key, "p") for key in copy.keys), *figures],
        copy=copy.query,
        whole=whole.query,
        same=same_group(copy.keys, "p", "w"),
    )
    return copy.stored("protected", query, top)


def same_group(keys: Sequence[str], left: str, right: str) -> Sql:
    equal = (sql("$a is not distinct from $b", a=col(k, left), b=col(k, right)) for k in keys)
    return exp.and_(lit(True), *equal)
