"""How a flow's measures are counted from rows, so that `drivers` can split them by a column."""

from __future__ import annotations

from functools import partial

from wakeline.sources.sql import col, lit, sql
from wakeline.transforms.findings import Counted
from wakeline.transforms.loyalty.stored import Measured


def counted_from(about: Measured, provider: str | None, measure: str) -> Counted | None:
    """None for sessions per user, since rows do not add up to sessions."""
    where = None
    if provider is not None and len(about.providers) > 1:
        where = sql("$column = $name", column=col(about.provider), name=provider)
    counted = partial(Counted, where=where, until=col(about.end) if about.lasting else None)
    value = col(about.amount) if about.measure == "amount" else lit(1)
    return {
        "retention": counted("returns"),
        "users": counted("users"),
        "arrivals": Counted("arrivals", where=where),
        "amount": counted(value=value),
        "activity": None if about.measure == "session" else counted("users", value=value),
    }[measure]
