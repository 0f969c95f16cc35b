"""How recent the events are."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime

from wakeline.sources.sql import col, sql
from wakeline.transforms.dataset import Dataset


def latest_time(data: Dataset, preferred: Sequence[str], before: datetime) -> str | None:
    """The latest time before `before`, in ISO 8601.

    It is taken from the first of the `preferred` columns that holds times, or else from the only
    column that does.
    """
    timed = [name for name in data.events.columns if data.events.types[name] == "time"]
    named = [name for name in preferred if name in timed]
    if not named and len(timed) != 1:
        return None
    query = sql(
        "select cast(max($time) as timestamp) from $events where $time < $before",
        time=col((named or timed)[0]),
        events=data.events,
        before=before,
    )
    (latest,) = data.engine.row(query)
    return latest.isoformat() if latest else None
