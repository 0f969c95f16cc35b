"""Transforms that leave out the rows of an export that are not what a chart counts."""

from __future__ import annotations

from wakeline.sources.sql import col, sql
from wakeline.starter.proposal import Proposal


def only(p: Proposal, name: str, value: str, reason: str) -> None:
    _filter(p, name, value, "$column = $value", reason)


def without(p: Proposal, name: str, value: str, reason: str) -> None:
    _filter(p, name, value, "coalesce($column, '') <> $value", reason)


def _filter(p: Proposal, name: str, value: str, condition: str, reason: str) -> None:
    """Nothing is added unless some rows have the value and some do not."""
    column = p.profile.find(name)
    if column and column.distinct > 1:
        spelt = [one for one in column.values.dropna().unique() if one.casefold() == value]
        if spelt:
            where = sql(condition, column=col(column.name), value=spelt[0]).sql("duckdb")
            p.before.append(({"filter": where}, reason))
