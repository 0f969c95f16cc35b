"""How a measure of an `aggregate` over time is counted from the events."""

from __future__ import annotations

from sqlglot import exp, parse_one

from wakeline.sources.sql import Sql, as_text, lit, sql
from wakeline.transforms.findings.measures import Counted
from wakeline.transforms.grouping import Grouping


def counted_in(
    grouping: Grouping, measure: str, group: tuple[str, str] | None = None, as_share: bool = False
) -> Counted | None:
    """`group` is a column and its value, for one of several series. With `as_share`, the series is
    that group's share of the rows. None for a measure that is no count, sum or mean of events."""
    how, timeline = grouping.measures.get(measure), grouping.timeline
    if not (how and timeline and grouping.table == "events"):
        return None
    if (group and group[0] not in grouping.by) or (as_share and how.kind != "count"):
        return None
    time, value = _parsed(grouping.by[timeline.column]), _parsed(how.value)
    while isinstance(time, exp.Cast | exp.Paren | exp.TimestampTrunc | exp.DateTrunc):
        time = time.this
    where = _parsed(grouping.where) if grouping.where else lit(True)
    if how.kind == "count":
        where, value = sql("$a and $b", a=where, b=value), lit(1)
    if group:
        name = as_text(_parsed(grouping.by[group[0]]))
        is_own = sql("lower($name) = lower($value)", name=name, value=group[1])
        if as_share:
            return Counted(value=sql("coalesce($own, false)", own=is_own), where=where, time=time)
        where = sql("$a and $b", a=where, b=is_own)
    if how.kind == "distinct":
        return Counted("users", user=value, where=where, time=time)
    if how.share:
        value = sql("coalesce($value, false)", value=value)
    is_known = how.kind in ("count", "sum", "mean")
    return Counted(value=value, where=where, time=time) if is_known else None


def _parsed(text: str) -> Sql:
    """An expression that the spec's grammar has checked already."""
    return parse_one(text, dialect="duckdb")
