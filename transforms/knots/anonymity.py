"""Which categories and colours an anonymous chart may name."""

from __future__ import annotations

from collections.abc import Collection

from wakeline.sources.sql import Sql, as_text, col, sql
from wakeline.transforms.dataset import Dataset

_PRIVATE = ("seller", "buyer", "invoice", "text")


def public_values(data: Dataset, column: str, shown: Collection[str]) -> set[str]:
    """Those of `shown` that are no id and no text, and that several sellers and buyers share.

    A value that only one has may be its name under another column, however it was derived.
    """
    private = [data.roles[role] for role in _PRIVATE if role in data.roles]
    if column in private or not shown:
        return set()
    value, events, engine = as_text(col(column)), data.events, data.engine
    parties = [data.role(role) for role in ("seller", "buyer") if role in data.roles]
    varied = [_varies(one) for one in (value, *parties)]
    several, *many = engine.row(sql("select $varied from $events", varied=varied, events=events))
    # Where there is only one buyer, a column that varies is not about that buyer.
    tests = [_varies(one) for one, kinds in zip(parties, many, strict=True) if kinds or not several]
    query = "select $value, $tests from $events where $value in ($shown) group by 1"
    named = {"events": events, "shown": sorted(shown)}
    rows = engine.rows(sql(query, value=value, tests=[sql("true"), *tests], **named))
    public = {name for name, *passed in rows if False not in passed}
    for name in private:
        query = "select distinct $id from $events where $id in ($shown)"
        public -= {one for (one,) in engine.rows(sql(query, id=as_text(col(name)), **named))}
    return public


def _varies(value: Sql) -> Sql:
    """NULL where it is always empty."""
    return sql("min($value) <> max($value)", value=value)
