"""Measures that a spec defines, such as `{mean: bytes}`: one figure for each group of events."""

from __future__ import annotations

from typing import Self

from pydantic import model_validator

from wakeline.grammar.errors import KeyPath, within
from wakeline.grammar.expression import Expression, Scalar
from wakeline.grammar.options import Options
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.step import Column

# Sums are rounded because the order in which an engine adds shows in their last digits.
_AGGREGATES = {
    "sum": "round(sum(cast($value as double)), 6)",
    "mean": "round(avg(cast($value as double)), 6)",
    "median": "median(cast($value as double))",
    "min": "min($value)",
    "max": "max($value)",
    "count": "count(case when $value then 1 end)",
    "distinct": "count(distinct $value)",
}


class Measure(Options):
    """One figure for each group of rows, from an SQL expression. Give one of the keys."""

    sum: Expression | None = None
    """The total."""
    mean: Expression | None = None
    """The mean. For a condition, the share of rows that meet it."""
    median: Expression | None = None
    """The middle value."""
    min: Expression | None = None
    """The least value. It may be text, which makes a category."""
    max: Expression | None = None
    """The greatest value. It may be text too."""
    count: Expression | None = None
    """The rows that meet a condition."""
    distinct: Expression | None = None
    """The number of different values."""

    @model_validator(mode="after")
    def _one_key(self) -> Self:
        if sum(getattr(self, key) is not None for key in _AGGREGATES) != 1:
            raise ValueError(f"a measure takes one of: {', '.join(_AGGREGATES)}.")
        return self

    @property
    def kind(self) -> str:
        return next(key for key in _AGGREGATES if getattr(self, key) is not None)

    @property
    def expression(self) -> Scalar:
        given: Scalar = getattr(self, self.kind)
        return given

    def columns(self, at: KeyPath) -> list[Column]:
        """What it reads, for the contract of a step that has it `at` this key."""
        return [Column(name, (*at, self.kind)) for name in self.expression.columns]

    def value(self, events: Table) -> Sql:
        """Its value in one row. A trial on the first rows blames a wrong type on this measure."""
        value = self.expression.bind(events.types)
        trial = "select $figure from (select * from $events limit 100) as first_rows"
        with within(self.kind):
            events.engine.rows(sql(trial, figure=aggregated(self.kind, value), events=events))
        return value


def aggregated(kind: str, value: Sql) -> Sql:
    """The figure of a group, for a measure of this `kind`."""
    return sql(_AGGREGATES[kind], value=value)
