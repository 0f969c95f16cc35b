"""`by`: each user is in one group, that of their first entry, whatever they do later."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from typing import Annotated, Any

from pydantic import PlainSerializer, PlainValidator, WithJsonSchema
from sqlglot import exp

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.expression import Scalar, parse_scalar
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, Sql, as_text, col, decode, sql
from wakeline.transforms.conversion.conditions import bound
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column

MAX_GROUPS = 100
NO_GROUP = "(none)"


@dataclass(frozen=True)
class Grouping:
    """A column's name as it stands, or else an expression."""

    text: str
    parsed: Scalar | None

    def __str__(self) -> str:
        return self.text

    def expression(self, columns: Collection[str]) -> Scalar:
        if self.parsed is None or match_column(self.text, columns):
            return Scalar(col(self.text))
        return self.parsed

    def columns(self, columns: Collection[str]) -> list[Column]:
        expression = self.expression(columns)
        is_column = isinstance(expression.tree, exp.Column)
        return [Column(n, ("by",), "code" if is_column else "any") for n in expression.columns]

    def users(self, data: Dataset, entry: Sql) -> Table:
        """`user` and `group`, for those who have an entry with a value."""
        query = """select "user", min(value) as "group" from (
                     select *, min(instant) over (partition by "user") as earliest from (
                       select $user as "user", $value as value, min($instant) as instant
                       from $events where $entry and $value is not null group by 1, 2) as held
                   ) as dated where instant = earliest group by 1"""
        value = as_text(bound(self.expression(data.events.columns), data))
        names = {"user": data.role("user"), "instant": col(INSTANT), "events": data.events}
        with within("by"):
            table = data.engine.store("groups", sql(query, value=value, entry=entry, **names))
            (count,) = data.engine.row(sql('select count(distinct "group") from $t', t=table))
            if count > MAX_GROUPS:
                raise WakelineError(
                    f"`by` gives {count:,} groups, and the limit is {MAX_GROUPS}. Choose another "
                    "column, or write an expression that joins its values."
                )
        return table


def _grouping(value: Any) -> Grouping:
    if isinstance(value, Grouping):
        return value
    if not isinstance(value, str) or not value.strip():
        raise ValueError("`by` is one column, or an expression such as `tickets > 0`.")
    try:
        return Grouping(str(value), parse_scalar(value))
    except ValueError:
        if "(" in value and "'" in value:  # no column's name, so the parser's words help more
            raise
        return Grouping(str(value), None)


By = Annotated[
    Grouping,
    PlainValidator(_grouping),
    PlainSerializer(str),
    WithJsonSchema({"type": ["string", "number", "boolean"]}),
]


def condition_labels(by: str) -> dict[str, str]:
    """What the two groups of a condition are called."""
    return {"true": by, "false": f"not {by}"}


def group_name(by: str | None) -> Sql:
    """The column `group` as a chart names it."""
    return decode(col("group"), condition_labels(by or "").items(), col("group"))


def with_groups(rows: Table, groups: Table | None) -> Table:
    """Rows of users with the column `group`, which without `groups` is empty text."""
    if groups is None:
        return rows.engine.view(rows.name, sql("""select *, '' as "group" from $rows""", rows=rows))
    query = """select r.*, coalesce(g."group", $none) as "group"
               from $rows r left join $groups g on r."user" = g."user" """
    return rows.engine.view(rows.name, sql(query, rows=rows, groups=groups, none=NO_GROUP))
