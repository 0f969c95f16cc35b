"""The stretch of time that is worth counting in, and the steps that it is cut into."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

import numpy as np

from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import (
    Calendar,
    PeriodLength,
    choose_period,
    densest_run,
    refuse_strays,
    time_range,
)

MAX_TOPICS = 40
MAX_STEPS = 50_000

_BINS = 400
_WIDTHS = tuple(timedelta(minutes=m) for m in (1, 10, 60, 240, 1440, 7 * 1440, 28 * 1440))
_THIN = 0.1  # of the rate at which the median post arrives
_MAX_POSTS, _MIN_TIME = 0.15, 1 / 3  # of all, for thin ends to be left out


class Tail(NamedTuple):
    """A thin end of the data, which is left out."""

    first: datetime
    last: datetime
    posts: float


class Timeline(Meta):
    """Consecutive steps, which tables number from 0."""

    length: PeriodLength
    week_start: Weekday
    first: int
    """The clock's index of step 0."""
    count: int
    tails: list[Tail] = []  # noqa: RUF012

    @property
    def clock(self) -> Calendar:
        return Calendar(self.length, self.week_start)

    def start(self, step: int) -> datetime:
        return self.clock.start_time(self.first + step)

    def step_of(self, moment: datetime) -> int:
        return self.clock.index_of(moment) - self.first

    @property
    def extent(self) -> tuple[datetime, datetime]:
        return self.start(0), self.start(self.count)


@dataclass(frozen=True)
class Stretch:
    """From the first post that counts to the last."""

    start: datetime
    end: datetime
    tails: list[Tail]
    moments: float = np.inf
    """How many different times it has, where they are few."""

    def steps(self, clock: Calendar) -> range:
        return clock.between(self.start, self.end)

    def of(self, data: Dataset) -> Dataset:
        if not self.tails:
            return data
        within = "$time between $start and $end"
        return data.where(sql(within, time=data.role("time"), start=self.start, end=self.end))


def whole_stretch(data: Dataset) -> Stretch:
    start, end = time_range(data)
    refuse_strays(data, start, end)
    return Stretch(start, end, [])


def survey(data: Dataset, trim: bool) -> Stretch:
    """With `trim`, the dense stretch: without ends that take much time and hold few posts."""
    whole = whole_stretch(data)
    width = choose_period(whole.start, whole.end, _WIDTHS, _BINS, fractional=True)
    query = """select $bin, min($time), max($time), cast(sum($weight) as double) from $events
               group by 1 order by 1"""
    names = {"time": data.role("time"), "weight": data.weight(), "events": data.events}
    rows = data.engine.rows(sql(query, bin=width.index(data.role("time")), **names))
    bins, firsts, lasts, posts = zip(*rows, strict=True)
    counts = np.round(posts, 6)
    low, high = _densest(np.array(bins), counts) if trim else (0, len(rows))
    kept = lasts[high - 1] - firsts[low]
    if (
        not timedelta() < kept <= (1 - _MIN_TIME) * (whole.end - whole.start)
        or counts[low:high].sum() < (1 - _MAX_POSTS) * counts.sum()
    ):
        low, high = 0, len(rows)
    tails = [
        Tail(firsts[a], lasts[b - 1], float(counts[a:b].sum()))
        for a, b in ((0, low), (high, len(rows)))
        if a < b
    ]
    moments = high - low if firsts[low:high] == lasts[low:high] else np.inf
    return Stretch(firsts[low], lasts[high - 1], tails, moments)


def _densest(bins: np.ndarray, counts: np.ndarray) -> tuple[int, int]:
    """The run of bins with the most posts beyond a thin trickle."""
    ranked = np.sort(counts)
    trickle = _THIN * ranked[np.searchsorted(ranked.cumsum(), ranked.sum() / 2)]
    return densest_run(bins, counts, trickle)
