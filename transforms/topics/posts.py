"""What the transforms on posts share: how many posts a row stands for."""

from __future__ import annotations

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql, lit, sql
from wakeline.transforms.dataset import Dataset


def weight_of(data: Dataset) -> Sql:
    return data.role("count", lit(1))


def countable(data: Dataset, *roles: str) -> Dataset:
    """The events that have `roles` and any bound `count`, which must not be negative."""
    data = data.complete(*roles, "count")
    if "count" in data.roles:
        wrong = sql("not ($count between 0 and 1e15)", count=data.role("count"))
        if not data.where(wrong).events.is_empty():
            raise WakelineError(
                f"a count is a number of posts, but '{data.roles['count']}' is negative or beyond "
                f"any count (first: {data.first(wrong)}). Correct it, or drop such rows with "
                "`filter`.",
                at=("fields", "count"),
                rooted=True,
            )
    return data
