"""How a flow's measures are counted from rows, so that `drivers` can split them by a column."""

from __future__ import annotations

from wakeline.sources.sql import col, sql
from wakeline.transforms.findings import Counted
from wakeline.transforms.loyalty.stored import Measured


def counted_from(about: Measured, provider: str | None, measure: str) -> Counted | None:
    """None for sessions, which rows do not add up to."""
    where = None
    if provider is not None and len(about.providers) > 1:
        where = sql("$column = $name", column=col(about.provider), name=provider)
    value = col(about.amount) if about.measure == "amount" else None
    if about.lasting:
        return Counted("arrivals", where=where) if measure == "arrivals" else None
    return {
        "retention": Counted("returns", where=where),
        "users": Counted("users", where=where),
        "arrivals": Counted("arrivals", where=where),
        "amount": Counted(value=value, where=where),
        "activity": None
        if about.measure == "session"
        else Counted("users", value=value or sql("1"), where=where),
    }[measure]
