"""The query of an `aggregate`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, cols, sql
from wakeline.transforms.measures import aggregated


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
