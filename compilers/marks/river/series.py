"""What a river draws: a signed value for each topic at each time, from the model or as given."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import numpy as np
from numpy.typing import NDArray

from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import place_in, sql
from wakeline.transforms.arrays import Flags, Floats, ratio
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.coopetition.step import MAX_STEPS, MAX_TOPICS
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.intervals import Intervals, spell_span
from wakeline.transforms.periods import Calendar, month_name, refuse_strays, spell_date


@dataclass(frozen=True, eq=False)
class Leaders:
    """What the model adds to a series. Arrays start with the axis time."""

    groups: list[str]
    competition: Floats
    """By topic and group, as is `cooperation`."""
    cooperation: Floats
    similarity: Floats
    """By topic and other topic."""
    shifts: Floats
    """Since the time before, by group, source and target."""


@dataclass(frozen=True, eq=False)
class Series:
    topics: list[str]
    times: list[datetime]
    """Where each column stands: the middle of a window, or a series' own time."""
    spans: list[tuple[datetime, datetime]]
    names: list[str]
    values: Floats
    """By time and topic. Zero where not `known`."""
    known: Flags
    leaders: Leaders | None = None
    merged: int = 1
    """How many of the original times each column is the mean of."""

    @classmethod
    def of(cls, model: Model) -> Series:
        powers, clock = model.powers, model.clock
        spans = [
            (clock.start(model.first + window.start), clock.start(model.first + window.stop))
            for window in model.windows
        ]
        leaders = Leaders(
            model.groups,
            powers.competition,
            powers.cooperation,
            powers.correlation * powers.cosine,
            np.concatenate([np.zeros((1, *model.shifts.shape[1:])), model.shifts]),
        )
        return cls(
            model.topics,
            [start + (end - start) / 2 for start, end in spans],
            spans,
            [spell_span(*span) for span in spans],
            (powers.cooperation - powers.competition).sum(axis=2),
            powers.fitted,
            leaders,
        )

    @property
    def alive(self) -> Flags:
        """From each topic's first known value to its last."""
        since, until = (np.maximum.accumulate(k, axis=0) for k in (self.known, self.known[::-1]))
        return since & until[::-1]

    def within(self, most: int) -> Series:
        """At most `most` columns, each the mean of the known values of some consecutive times."""
        count = len(self.times)
        size = -(-count // most)
        if size == 1:
            return self
        starts = np.arange(0, count, size)
        ends = list(zip(starts, np.minimum(starts + size, count) - 1, strict=True))
        known = np.add.reduceat(self.known.astype(float), starts)

        def mean(values: Floats) -> Floats:
            shape = known.shape + (1,) * (values.ndim - 2)
            flags = self.known.reshape(self.known.shape + shape[2:])
            return ratio(np.add.reduceat(values * flags, starts), known.reshape(shape))

        leaders = self.leaders and replace(
            self.leaders,
            competition=mean(self.leaders.competition),
            cooperation=mean(self.leaders.cooperation),
            similarity=mean(self.leaders.similarity),
            shifts=_net(np.add.reduceat(self.leaders.shifts, starts)),
        )
        spans = [(self.spans[a][0], self.spans[b][1]) for a, b in ends]
        names = [
            spell_span(*span) if leaders else f"{self.names[a]} – {self.names[b]}"
            for span, (a, b) in zip(spans, ends, strict=True)
        ]
        times = [self.times[a] + (self.times[b] - self.times[a]) / 2 for a, b in ends]
        return Series(self.topics, times, spans, names, mean(self.values), known > 0, leaders, size)


def _net(shifts: Floats) -> Floats:
    return np.maximum(shifts - shifts.swapaxes(2, 3), 0)


def signed_series(data: Dataset, options: RiverOptions) -> Series:
    """The roles `time`, `topic` and `value`. Values that share a time and a topic are added."""
    data = data.complete("time", "topic", "value")
    engine, roles = data.engine, {role: data.role(role) for role in ("time", "topic", "value")}
    query = """select count(distinct $topic), count(distinct $time), max(abs($value)),
                      min($time), max($time) from $events"""
    topic_count, time_count, largest, *ends = engine.row(sql(query, events=data.events, **roles))
    if topic_count > MAX_TOPICS:
        raise WakelineError(
            f"the data has {topic_count:,} topics, and a river has room for {MAX_TOPICS}. Keep "
            "some with `filter`, or merge them with `derive`."
        )
    if time_count > MAX_STEPS and not options.period:
        raise WakelineError(
            f"the data has {time_count:,} different times; the limit is {MAX_STEPS:,}. Add them "
            "up with `period`, as in `period: month`."
        )
    if not largest < 1e100:
        where = data.first(sql("not (abs($value) < 1e100)", **roles))
        raise WakelineError(f"a value is too large to draw ({where}). Drop it with `filter`.")
    refuse_strays(data, *ends)
    query = "select distinct $topic from $events order by 1"
    topics = [name for (name,) in engine.rows(sql(query, events=data.events, **roles))]

    calendar = options.period and Calendar(options.period, options.week_start)
    query = """select $moment as moment, $place as place, cast(sum($value) as double) as total
               from $events group by 1, 2"""
    moment = calendar.index(roles["time"]) if calendar and not options.change else roles["time"]
    if options.change and time_count > MAX_STEPS:
        raise WakelineError(
            f"`change` takes levels at up to {MAX_STEPS:,} times, and the data has {time_count:,}.",
            at=("change",),
        )
    place = place_in(roles["topic"], topics)
    found = engine.frame(sql(query, moment=moment, place=place, events=data.events, **roles))
    moments, column = np.unique(found["moment"].to_numpy(), return_inverse=True)
    values = np.full((len(moments), len(topics)), np.nan)
    # Rounded, because a sum of fractions depends on the order in which threads finish.
    values[column, found["place"]] = [float(f"{total:.12g}") for total in found["total"]]
    if options.change:
        moments, values = moments[1:], np.diff(values, axis=0)
        if np.isnan(values).all():
            message = "no topic has values at two consecutive times, so there is no change to draw."
            raise WakelineError(message, at=("change",))
    if not calendar:
        times = moments.astype("datetime64[us]").tolist()
        spans, names = [(time, time) for time in times], _name_times(times)
    else:
        if options.change:
            moments = np.array([*map(calendar.index_of, moments.astype("datetime64[D]").tolist())])
        span = calendar.span(data, moments, limit=MAX_STEPS)
        values = _add_up(values, moments - span[0], len(span))
        clock = Intervals(calendar.period, calendar.week_start)
        spans = [(clock.start(index), clock.start(index + 1)) for index in span]
        times, names = [a + (b - a) / 2 for a, b in spans], [*map(calendar.label, span)]
    order = np.argsort(-np.nansum(np.abs(values), axis=0), kind="stable")
    values = values[:, order]
    known = ~np.isnan(values)
    return Series([topics[i] for i in order], times, spans, names, np.nan_to_num(values), known)


def _add_up(values: Floats, columns: NDArray[np.int64], count: int) -> Floats:
    totals, known = np.zeros((2, count, values.shape[1]))
    np.add.at(totals, columns, np.nan_to_num(values))
    np.add.at(known, columns, ~np.isnan(values))
    return np.where(known > 0, totals, np.nan)


def _name_times(times: list[datetime]) -> list[str]:
    """No finer than tells them apart."""
    if any(time - datetime(time.year, time.month, time.day) > timedelta() for time in times):
        seconds = any(time.second for time in times)
        return [
            f"{spell_date(t)} {t.time().isoformat('seconds' if seconds else 'minutes')}"
            for t in times
        ]
    if len(times) == 1 or any(time.day > 1 for time in times):
        return [spell_date(time) for time in times]
    monthly = any(time.month > 1 for time in times)
    return [f"{month_name(time)} {time.year}" if monthly else str(time.year) for time in times]
