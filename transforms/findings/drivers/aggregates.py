"""How a measure of an `aggregate` is counted from rows."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

from sqlglot import exp, parse_one

from wakeline.sources.sql import Sql, as_text, col, decode, lit, sql
from wakeline.transforms.findings.measures import Counted
from wakeline.transforms.grouping import Aggregation, Grouping


def counted_in(grouping: Grouping, measure: str) -> Counted | None:
    """None for a figure that is no count, sum, mean or percentile, such as a maximum."""
    if not (how := grouping.measures.get(measure)):
        return None
    (kind, _, percent), value = how.kind.partition(" "), _parsed(how.value)
    where = _parsed(grouping.where) if grouping.where else lit(True)
    rows = Counted(where=where, table=None if grouping.table == "events" else grouping.table)
    if how.share and not isinstance(value.unnest(), exp.Case):  # as in `Measure.value`
        value = sql("coalesce($value, false)", value=value)
    return {
        "count": only(replace(rows, kind="count"), value),
        "distinct": replace(rows, distinct=value, kind="count"),
        "sum": replace(rows, value=value, kind="amount"),
        "mean": replace(rows, value=value, kind="rate" if how.share else "mean"),
        "median": replace(rows, value=value, quantile=0.5),
        "percentile": replace(rows, value=value, quantile=float(percent or 0) / 100),
    }.get(kind)


def as_grouping(table: str, columns: Iterable[str], measure: str, kind: str) -> Grouping:
    """For one of a table's columns, aggregated by any of the others."""
    by = {name: col(name).sql("duckdb") for name in columns}
    value = "true" if kind == "count" else by.get(measure, "null")
    return Grouping(table=table, by=by, measures={measure: Aggregation(kind=kind, value=value)})


def counted_ratio(grouping: Grouping, measure: str, per: str) -> Counted | None:
    """One count or sum divided by another, such as revenue per user."""
    top, bottom = counted_in(grouping, measure), counted_in(grouping, per)
    if not (top and bottom and {top.kind, bottom.kind} <= {"count", "amount"}):
        return None
    if bottom.distinct is not None and top.distinct is not None:  # those of them who also count
        return replace(bottom, value=sql("$unit is not null", unit=top.distinct), kind="rate")
    if bottom.distinct is not None:
        return replace(bottom, value=_addend(top), kind="mean")
    if top.distinct is not None:
        return None
    return replace(top, where=None, value=_addend(top), per=_addend(bottom), kind="mean")


def only(counted: Counted, condition: Sql) -> Counted:
    return replace(counted, where=sql("$a and $b", a=counted.where or True, b=condition))


def share_of(counted: Counted, condition: Sql) -> Counted:
    """The part of a count or a sum that the rows which meet a condition make."""
    own = sql("case when $condition then 1 else 0 end", condition=condition)
    if counted.value is None:
        return replace(counted, value=own, kind="rate")
    value = sql("$own * cast($value as double)", own=own, value=counted.value)
    return replace(counted, value=value, per=counted.value, kind="rate")


def time_in(grouping: Grouping, column: str) -> Sql:
    """The times that a column's periods were cut from."""
    time = _parsed(grouping.by[column])
    if not (grouping.timeline and grouping.timeline.column == column):
        return sql("try_cast($time as timestamp)", time=time)
    while isinstance(time, exp.Cast | exp.Paren | exp.TimestampTrunc | exp.DateTrunc):
        time = time.this
    return time


def is_named(grouping: Grouping, columns: Sequence[str], name: str, empty: str) -> Sql:
    """Whether a row is in the series of this name: these columns' values, with commas between."""
    parts = [_as_written(_parsed(grouping.by[column]), empty) for column in columns]
    return sql("concat_ws(', ', $parts) = $name", parts=parts, name=name)


def group_in(grouping: Grouping, column: str, names: Mapping[Any, str], empty: str) -> Sql:
    """The name of a row's group, from `names` by the column's values."""
    value = _parsed(grouping.by[column])
    if all(isinstance(key, float) for key in names):
        return decode(sql("try_cast($value as double)", value=value), names.items())
    return decode(_as_written(value, empty), ((str(key), name) for key, name in names.items()))


def _as_written(value: Sql, empty: str) -> Sql:
    """As Python writes it."""
    query = """case when lower(typeof($value)) <> 'boolean' then coalesce($text, $empty)
                    when $text = 'true' then 'True' when $text = 'false' then 'False'
                    else $empty end"""
    return sql(query, value=value, text=as_text(value), empty=empty)


def _addend(counted: Counted) -> Sql:
    query = "coalesce(case when $where then cast($value as double) end, 0)"
    return sql(query, where=counted.where, value=counted.value or 1)


def _parsed(text: str) -> Sql:
    """An expression that the spec's grammar has checked already."""
    return parse_one(text, dialect="duckdb")
