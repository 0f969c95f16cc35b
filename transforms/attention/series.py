"""A series that is given as `time`, `topic` and `value`, added up for a river."""

from __future__ import annotations

from datetime import datetime

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import as_text, col, place_in, sql
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.attention.timeline import MAX_STEPS, MAX_TOPICS
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted
from wakeline.transforms.periods import Calendar, Coverage, PeriodLength, grain_of, refuse_strays

SERIES = "_series"
VALUES, MOMENT = "__values", "__moment"


class Given(Meta):
    """Of the table `_series`, which has the `step`, `place` and `value` of all that is known."""

    topics: list[str]
    """The largest first."""
    starts: list[datetime]
    length: PeriodLength | None
    """Of the period that each start stands for; None for moments."""
    week_start: Weekday
    incomplete: list[int]
    """The steps that add up only part of their time."""


def with_values(
    data: Dataset, period: PeriodLength | None, week_start: Weekday, change: bool
) -> Dataset:
    """Adds the working table `VALUES`: the complete rows, with the `MOMENT` that each counts at."""
    rows = data.complete("time", "topic", "value")
    time = rows.role("time")
    moment = Calendar(period, week_start).index(time) if period and not change else time
    return data.adding(**{VALUES: rows.with_columns({MOMENT: moment}).events})


def add_up_series(
    data: Dataset, period: PeriodLength | None, week_start: Weekday, change: bool
) -> Table:
    """Values that share a time and a topic are added."""
    data = data.adding(events=data.tables[VALUES])
    engine, roles = data.engine, {role: data.role(role) for role in ("time", "topic", "value")}
    clock, moment = Calendar(period, week_start) if period else None, col(MOMENT)
    _check(data, period, change)
    query = "select distinct $topic from $events order by 1"
    topics = [name for (name,) in engine.rows(sql(query, events=data.events, **roles))]

    query = """select $moment as moment, $place as place, cast(sum($value) as double) as total
               from $events group by 1, 2"""
    place = place_in(roles["topic"], topics)
    found = engine.frame(sql(query, moment=moment, place=place, events=data.events, **roles))
    moments, column = np.unique(found["moment"].to_numpy(), return_inverse=True)
    values = np.full((len(moments), len(topics)), np.nan)
    # Rounded, because a sum of fractions depends on the order in which threads finish.
    values[column, found["place"]] = [float(f"{total:.12g}") for total in found["total"]]
    if change:
        moments, values = moments[1:], np.diff(values, axis=0)
        if np.isnan(values).all():
            message = "no topic has values at two consecutive times, so there is no change to draw."
            raise WakelineError(message, at=("change",))
    incomplete = []
    if clock:
        if change:
            moments = np.array([*map(clock.index_of, moments.astype("datetime64[us]").tolist())])
        if (count := int(moments[-1] - moments[0]) + 1) > MAX_STEPS:
            message = (
                f"that makes {count:,} periods; the limit is {MAX_STEPS:,}. Choose a longer one."
            )
            raise WakelineError(message, at=("period",))
        values = _add_up(values, moments - moments[0], count)
        starts = [clock.start_time(moments[0] + step) for step in range(count)]
        coverage = Coverage.of(data.unsplit.events, roles["time"])
        steps = range(int(moments[0]), int(moments[0]) + count)
        incomplete = [part.step - steps.start for part in coverage.incomplete(clock, steps)]
    else:
        starts = moments.astype("datetime64[us]").tolist()
        if (grain := grain_of(starts)).whole_days:
            clock, starts = grain, [grain.start_time(grain.index_of(start)) for start in starts]
    order = np.argsort(-np.nansum(np.abs(values), axis=0), kind="stable")
    step, places = np.nonzero(~np.isnan(values := values[:, order]))
    frame = pd.DataFrame({"step": step, "place": places, "value": values[step, places]})
    given = Given(
        topics=[topics[place] for place in order],
        starts=starts,
        length=clock.period if clock else None,
        week_start=clock.week_start if clock else week_start,
        incomplete=incomplete,
    )
    return given.on(engine.load("series", frame, ("step", "place")))


def counted_values(data: Dataset, topic: str) -> Counted:
    """How `drivers` adds up one topic's values."""
    where = sql("$name = $topic", name=as_text(data.role("topic")), topic=topic)
    return Counted(value=data.role("value"), where=where, kind="amount")


def _check(data: Dataset, period: PeriodLength | None, change: bool) -> None:
    roles = {role: data.role(role) for role in ("time", "topic", "value")}
    query = """select count(distinct $topic), count(distinct $time), max(abs($value)),
                      min($time), max($time) from $events"""
    topics, times, largest, *ends = data.engine.row(sql(query, events=data.events, **roles))
    if topics > MAX_TOPICS:
        raise WakelineError(
            f"the data has {topics:,} topics, and a river has room for {MAX_TOPICS}. Keep some "
            "with `filter`, or merge them with `derive`."
        )
    if times > MAX_STEPS and not period:
        raise WakelineError(
            f"the data has {times:,} different times; the limit is {MAX_STEPS:,}. Add them up "
            "with `period`, as in `period: month`."
        )
    if times > MAX_STEPS and change:
        raise WakelineError(
            f"`change` takes levels at up to {MAX_STEPS:,} times, and the data has {times:,}.",
            at=("change",),
        )
    if not largest < 1e100:
        where = data.first(sql("not (abs($value) < 1e100)", **roles))
        raise WakelineError(f"a value is too large to draw ({where}). Drop it with `filter`.")
    refuse_strays(data, *ends)


def _add_up(values: Floats, columns: Integers, count: int) -> Floats:
    totals, known = np.zeros((2, count, values.shape[1]))
    np.add.at(totals, columns, np.nan_to_num(values))
    np.add.at(known, columns, ~np.isnan(values))
    return np.where(known > 0, totals, np.nan)
