"""The first and last time in the data, and placeholder dates that lie far from the rest."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import datetime, timedelta
from itertools import pairwise
from typing import TYPE_CHECKING

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import sql

if TYPE_CHECKING:
    from wakeline.transforms.dataset import Dataset
    from wakeline.transforms.periods.calendar import Calendar

MAX_PERIODS = 2_000
STRAY_YEARS = 20  # a gap this long is a placeholder date such as 1900-01-01, not a pause


def time_range(data: Dataset) -> tuple[datetime, datetime]:
    query = sql("select min($t), max($t) from $events", t=data.role("time"), events=data.events)
    first, last = data.engine.row(query)
    return first, last


def refuse_gaps(data: Dataset, calendar: Calendar, used: Sequence[int]) -> None:
    """Where the periods in use have a gap of decades, blame the side with fewer rows."""
    for before, after in pairwise(used):
        if calendar.start(after) - calendar.start(before) <= timedelta(STRAY_YEARS * 366):
            continue
        query = "select 2 * count(case when $time < $gap then 1 end) <= count(*) from $events"
        names = {"time": data.role("time"), "gap": calendar.start(after), "events": data.events}
        (early,) = data.engine.row(sql(query, **names))
        edge = calendar.start(after if early else before + 1)
        outside = "$time < $edge" if early else "$time >= $edge"
        where = data.first(sql(outside, time=data.role("time"), edge=edge))
        column = data.role("time").sql("duckdb")
        raise WakelineError(
            f"a time in {calendar.label(before if early else after)} ({where}) is over "
            f"{STRAY_YEARS} years from the rest, and is probably a placeholder. Correct it, or "
            f"start the transforms with `- filter: ({column} {'>=' if early else '<'} '{edge}')`."
        )
