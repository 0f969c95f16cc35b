"""Protected copies of aggregates. A figure is computed from all its rows, and then shown or not."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from sqlglot import exp

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import HIDDEN, Sql, alias, col, cols, lit, sql
from wakeline.transforms.measures import aggregated
from wakeline.transforms.privacy.copies import Withheld
from wakeline.transforms.privacy.counting import WHO, protected_figures, with_users, withheld


@dataclass(frozen=True)
class Reduction:
    """An aggregate's expressions, bound to one table."""

    table: Table
    where: Sql
    groups: Sequence[tuple[str, Sql]]
    figures: Sequence[tuple[str, str, Sql]]
    """Each column's name, kind and value."""

    @property
    def rows(self) -> Sql:
        return sql("select * from $table where $where", table=self.table, where=self.where)

    @property
    def keys(self) -> list[str]:
        return [name for name, _ in self.groups]

    @property
    def query(self) -> Sql:
        groups = [alias(value, name) for name, value in self.groups]
        figures = [alias(aggregated(kind, value), name) for name, kind, value in self.figures]
        # Positions, since a group may have the name of the column that it is made from.
        positions = ", ".join(str(n + 1) for n in range(len(groups)))
        template = "select $columns from $table where $where"
        if groups:
            template += f" group by {positions}"
        return sql(template, columns=[*groups, *figures], table=self.table, where=self.where)

    def stored(self, label: str, query: Sql, top: int | None) -> Table:
        """Only the `top` groups, if given: those with the most of the first figure."""
        if top and self.groups:
            query = sql(
                f"select * from $query order by $first desc nulls last, $keys limit {top}",
                query=query,
                first=col(self.figures[0][0]),
                keys=cols(self.keys),
            )
        return self.table.engine.store(label, query, self.keys)


def of_events(events: Reduction, user: Sql, min_users: int, top: int | None) -> Table:
    """The aggregate of events, with each figure that too few users contribute to suppressed."""
    query = protected_figures(events.rows, user, events.groups, events.figures, min_users)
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
    return withheld(table.engine.view("counted", each), min_users, "event", lit(1)).on(table)


def of_table(whole: Reduction, copy: Reduction, top: int | None) -> Table:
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


def omits_too_few_users(copy: Table) -> bool:
    """Whether the suppressed part of a copy has too few users to be included in a total."""
    return "withheld" in copy.meta and not Withheld.of(copy).share
