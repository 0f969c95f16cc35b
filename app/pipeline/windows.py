"""Giving each step its window, with real dates in place of `last 13 weeks`."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime
from functools import cache, partial
from typing import TypeVar
from zoneinfo import ZoneInfo

from wakeline.cache.steps import cached_value
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.window import Dates, replacing_windows
from wakeline.pipeline.plan import Plan
from wakeline.pipeline.screen import CLEANING, without_placeholders
from wakeline.sources.sql import INSTANT
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.window import DataDates, Window, counted_in_window

T = TypeVar("T")


def resolved(plan: Plan, index: int, options: T, data: Dataset) -> tuple[T, Dataset]:
    """A step's options, and its data, with every window as two dates.

    The dates become part of the step's key in the cache, so `as-of: today` is never stale.
    """
    dated = cache(partial(_dated, plan, data))
    window = plan.run.spec.window if plan.contracts[index].windowed else None
    if window:
        window, known = dated(window), data_dates(plan, data)
        if window.end <= known.first or window.start >= known.end:
            missed = window.missed(known.first.date(), known.last_day)
            raise WakelineError(missed.faults[0].message, at=("window",), rooted=True)
    if plan.run.spec.window:
        spec = plan.run.spec.model_copy(update={"window": window})
        data = replace(data, run=replace(data.run, spec=spec))
    return replacing_windows(options, dated), data


def marked_as_windowed(before: Dataset, after: Dataset) -> Dataset:
    """Flag the tables that a step counted within the window, so that they are not cut again."""
    names = (name for name in after.offered if name != "events")
    made = {n: after.tables[n] for n in names if after.tables[n] != before.tables.get(n)}
    return after.adding(**{name: counted_in_window(table) for name, table in made.items()})


def data_dates(plan: Plan, data: Dataset) -> DataDates:
    """The dates of all the cleaned events, which every chart and facet shares."""
    if (known := plan.run.shared.get("dates")) is None:
        names = [stage.name for stage in plan.program.transforms[: plan.shared_steps]]
        cleaned = next((n for n, name in enumerate(names) if name not in CLEANING), len(names))
        state = next(s for s in (*data.earlier[cleaned:], data) if INSTANT in s.events.types)
        state = replace(state.unsplit, run=plan.run).binding(time=data.roles["time"])
        found = cached_value("data dates", without_placeholders(state), DataDates.find)
        known = plan.run.shared["dates"] = DataDates.model_validate(found)
    return known


def _dated(plan: Plan, data: Dataset, window: Dates) -> Window:
    if not window.last:
        return window if isinstance(window, Window) else Window.parse(window)
    (count, period), as_of = window.last, plan.run.spec.as_of
    if as_of is None:
        end = data_dates(plan, data).complete_until[period]
    else:
        now = plan.run.shared.setdefault("now", _now(plan.run.timezone))
        end = min(as_of, now) if isinstance(as_of, datetime) else now
    return Window.before(end, count, period, plan.run.week_start)


def _now(timezone: str) -> datetime:
    return datetime.now(ZoneInfo(timezone)).replace(tzinfo=None)
