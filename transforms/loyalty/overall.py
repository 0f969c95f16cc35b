"""`loyalty-totals`: the lifecycle and cohorts of all providers together, each user counted once."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.grammar.errors import within
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.stored import read_loyalty
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.step import Contract, Known, Step, UserCount
from wakeline.transforms.window import Window

COHORTS = "overall_cohorts"
_PARTS = ("new", "first_seen", "retained", "returned", "lost", "arrived", "previous")


class Cohorts(Meta):
    period: Period
    week_start: Weekday
    first: int
    """The data's first period, whose cohort includes everyone who began before it."""

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.period, self.week_start)


class LoyaltyTotals(Step):
    """Count users by period and by cohort, whichever providers they use, within the `window`."""

    def contract(self, known: Known) -> Contract:
        cohorts = cohort_contract(known)
        counts = {
            "overall": UserCount("users", dict.fromkeys(_PARTS, ())),
            "calendar": UserCount("users"),
            **cohorts.user_counts,
        }
        return replace(cohorts, adds_tables=tuple(counts), user_counts=counts, windowed=True)

    def apply(self, data: Dataset) -> Dataset:
        with within(rooted=True):
            activity = _Activity(data, data.window)
        overall, load = activity.lifecycle(), data.engine.load
        about = {"period": [activity.history.calendar.noun], "users": [overall["first_seen"].sum()]}
        return data.adding(
            overall=load("overall", overall, ("period",)),
            calendar=load("calendar", pd.DataFrame(about)),
            overall_cohorts=activity.cohorts(),
        )


def cohort_contract(known: Known) -> Contract:
    counts = {COHORTS: UserCount("size", {"users": ("share",)})}
    missing = {} if "lifecycle" in known.tables else {"lifecycle": "loyalty-bin"}
    return Contract(tables=missing, adds_tables=(COHORTS,), user_counts=counts)


def with_cohorts(data: Dataset, window: Window | None) -> Dataset:
    return data.adding(overall_cohorts=_Activity(data, window).cohorts())


class _Activity:
    """One record for each user and period in which they used any provider, sorted by both."""

    def __init__(self, data: Dataset, window: Window | None) -> None:
        history = data.tables["_history"].read(read_loyalty).histories[0]
        self.engine, self.history, self.count = data.engine, history, len(history.span)
        shown = window.periods(history.calendar, history.span) if window else history.span
        self.steps = range(shown.start - history.span.start, shown.stop - history.span.start)
        keys = history.user.astype(np.int64) * self.count + history.period
        user, self.period = np.divmod(
            np.unique(keys) if history.provider.any() else keys, self.count
        )
        first = np.append(True, user[1:] != user[:-1])
        self.previous = np.where(first, -2, np.roll(self.period, 1))
        """The user's last active period before; -2 where there is none."""
        self.cohort = self.period[first][np.cumsum(first) - 1]

    def lifecycle(self) -> pd.DataFrame:
        history, steps = self.history, self.steps
        users = self._by_period(np.ones(len(self.period), bool))
        new = self._by_period(self.previous < 0)
        retained = self._by_period(self.previous == self.period - 1)
        columns = {
            "period": history.starts(),
            "users": users,
            "new": new,
            "retained": retained,
            "returned": users - new - retained,
            "lost": np.append(0, users[:-1]) - retained,
            "arrived": users - retained,
            "previous": np.append(0, users[:-1]),
            "first_seen": self._by_period(self.previous < steps.start),
            "complete": np.append(history.complete[0], history.comparable),
            "comparable": np.append(False, history.comparable),
        }
        rows = pd.DataFrame(columns).iloc[steps.start : steps.stop].reset_index(drop=True)
        rows.loc[0, "comparable"] = False  # the period before it is not shown
        return rows

    def cohorts(self) -> Table:
        """Those first seen in the window, followed until its end."""
        steps, calendar = self.steps, self.history.calendar
        cells = np.bincount(self.cohort * self.count + self.period, minlength=self.count**2)
        users = cells.reshape(self.count, self.count)
        cohort, period = (axis + steps.start for axis in np.triu_indices(len(steps)))
        cohort, period = (axis[users[cohort, cohort] > 0] for axis in (cohort, period))
        starts, size = self.history.starts(), users[cohort, cohort]
        columns = {
            "cohort": starts[cohort],
            "age": period - cohort,
            "period": starts[period],
            "size": size,
            "users": users[cohort, period],
            "share": users[cohort, period] / size,
            "complete": self.history.complete[period],
        }
        about = Cohorts(
            period=calendar.period, week_start=calendar.week_start, first=self.history.span.start
        )
        return about.on(self.engine.load(COHORTS, pd.DataFrame(columns), ("cohort", "age")))

    def _by_period(self, records: np.ndarray) -> Integers:
        return np.bincount(self.period[records], minlength=self.count)
