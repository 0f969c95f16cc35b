"""Measures that a spec defines, such as `{mean: bytes}`: one figure for each group of events."""

from __future__ import annotations

from typing import Self

from pydantic import Field, model_validator
from sqlglot import exp

from wakeline.grammar.errors import KeyPath, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Options
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, sql
from wakeline.transforms.step import Column

# The order in which an engine adds shows in the last digits, so sums are rounded: to six decimals,
# or to 15 where all the values are small. A small mean keeps its digits by way of the sum.
_SUM = """case when max(abs($number)) < 0.01 then round(sum($number), 15)
               else round(sum($number), 6) end"""
_AGGREGATES = {
    "sum": _SUM,
    "mean": f"""case when abs(avg($number)) < 0.001 then ({_SUM}) / count($number)
                     else round(avg($number), 6) end""",
    "median": "median($number)",
    "percentile": "quantile_cont($number, $fraction)",
    "stddev": """case when max(abs($number)) < 0.01 then round(stddev_samp($number), 15)
                      else round(stddev_samp($number), 6) end""",
    "min": "min($value)",
    "max": "max($value)",
    "first": "struct_extract(min($value), 'v')",
    "last": "struct_extract(max($value), 'v')",
    "count": "count(case when $value then 1 end)",
    "distinct": "count(distinct $value)",
}


class Measure(Options):
    """One figure for each group of rows, from an SQL expression. Give one of the keys."""

    sum: Expression | None = None
    """The total."""
    mean: Expression | None = None
    """The mean. For a condition, the share of all rows that meet it; an empty value does not."""
    median: Expression | None = None
    """The middle value."""
    percentile: Expression | None = None
    """The value below which `at` percent of the values lie, by linear interpolation."""
    at: float | None = Field(None, gt=0, lt=100)
    """Which percentile, as in `{percentile: seconds, at: 95}`."""
    stddev: Expression | None = None
    """The sample standard deviation."""
    min: Expression | None = None
    """The least value. It may be text, which makes a category."""
    max: Expression | None = None
    """The greatest value. It may be text too."""
    first: Expression | None = None
    """The value at the earliest event that has one, such as a user's first channel."""
    last: Expression | None = None
    """The value at the latest event that has one."""
    count: Expression | None = None
    """The rows that meet a condition."""
    distinct: Expression | None = None
    """The number of different values."""

    @model_validator(mode="after")
    def _one_key(self) -> Self:
        if sum(getattr(self, key) is not None for key in _AGGREGATES) != 1:
            raise ValueError(f"a measure takes one of: {', '.join(_AGGREGATES)}.")
        if (self.percentile is None) != (self.at is None):
            raise ValueError("`percentile` and `at` go together: {percentile: seconds, at: 95}.")
        return self

    @property
    def key(self) -> str:
        return next(key for key in _AGGREGATES if getattr(self, key) is not None)

    @property
    def kind(self) -> str:
        """The key, and for a percentile also which one: `percentile 95`."""
        return self.key if self.at is None else f"{self.key} {self.at:.12g}"

    @property
    def expression(self) -> Scalar:
        given: Scalar = getattr(self, self.key)
        return given

    @property
    def follows_time(self) -> bool:
        return self.key in ("first", "last")

    def columns(self, at: KeyPath) -> list[Column]:
        """What it reads, for the contract of a step that has it `at` this key."""
        return [Column(name, (*at, self.key)) for name in self.expression.columns]

    def is_share(self, rows: Table) -> bool:
        """Whether it is the mean of a condition."""
        if self.mean is None:
            return False
        query = sql("select $value as v from $rows", value=self.mean.bind(rows.types), rows=rows)
        return rows.engine.view("condition", query).types["v"] == "boolean"

    def value(self, events: Table) -> Sql:
        """Its value in one row. It is tried on the first rows, so that a type error names it."""
        value = self.expression.bind(events.types)
        if self.follows_time:
            timed = (
                "case when $v is not null and $t is not null then {'t': $t, 'r': $r, 'v': $v} end"
            )
            value = sql(timed, v=value, t=col(INSTANT), r=col(ROW))
        trial = "select $figure from (select * from $events limit 100) as first_rows"
        with within(self.key):
            events.engine.rows(sql(trial, figure=aggregated(self.kind, value), events=events))
            # `case when a then b end` is how an author takes a share of some of the rows.
            if self.is_share(events) and not isinstance(value.unnest(), exp.Case):
                return sql("coalesce($value, false)", value=value)
        return value


def aggregated(kind: str, value: Sql) -> Sql:
    """The figure of a group, for a measure of this `kind`."""
    key, _, percent = kind.partition(" ")
    number = sql("cast($value as double)", value=value)
    fraction = exp.Literal.number(f"{float(percent or 0) / 100:.14f}".rstrip("0") + "0")
    return sql(_AGGREGATES[key], value=value, number=number, fraction=fraction)
