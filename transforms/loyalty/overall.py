"""`loyalty-totals`: the lifecycle and cohorts of all providers together, each user counted once."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.grammar.errors import within
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.stored import read_loyalty
from wakeline.transforms.step import Contract, Known, Step, UserCount

_MOVES = ("retained", "returned", "lost")


class LoyaltyTotals(Step):
    """Count users by period and by cohort, whichever providers they use, within the `window`."""

    def contract(self, known: Known) -> Contract:
        parts: dict[str, tuple[str, ...]] = dict.fromkeys(("new", "first_seen", *_MOVES), ())
        return Contract(
            tables={"lifecycle": "loyalty-bin"},
            adds_tables=("overall", "overall_cohorts", "calendar"),
            user_counts={
                "overall": UserCount("users", parts),
                "overall_cohorts": UserCount("size", {"users": ("share",)}),
                "calendar": UserCount("users"),
            },
            windowed=True,
        )

    def apply(self, data: Dataset) -> Dataset:
        history = data.tables["_history"].read(read_loyalty).histories[0]
        shown = history.span
        if data.window:
            with within(rooted=True):
                shown = data.window.periods(history.calendar, history.span)
        steps = range(shown.start - history.span.start, shown.stop - history.span.start)
        activity = _Activity(history)
        overall = activity.lifecycle(steps)
        calendar = {"period": [history.calendar.noun], "users": [overall["first_seen"].sum()]}
        load = data.engine.load
        return data.adding(
            overall=load("overall", overall, ("period",)),
            overall_cohorts=load("overall_cohorts", activity.cohorts(steps), ("cohort", "age")),
            calendar=load("calendar", pd.DataFrame(calendar)),
        )


class _Activity:
    """One record for each user and period in which they used any provider, sorted by both."""

    def __init__(self, history: History) -> None:
        self.history, self.count = history, len(history.span)
        keys = history.user.astype(np.int64) * self.count + history.period
        user, self.period = np.divmod(
            np.unique(keys) if history.provider.any() else keys, self.count
        )
        first = np.append(True, user[1:] != user[:-1])
        self.previous = np.where(first, -2, np.roll(self.period, 1))
        """The user's last active period before; -2 where there is none."""
        self.cohort = self.period[first][np.cumsum(first) - 1]

    def lifecycle(self, steps: range) -> pd.DataFrame:
        history, users = self.history, self._by_period(np.ones(len(self.period), bool))
        new = self._by_period(self.previous < 0)
        retained = self._by_period(self.previous == self.period - 1)
        columns = {
            "period": history.starts(),
            "users": users,
            "new": new,
            "retained": retained,
            "returned": users - new - retained,
            "lost": np.append(0, users[:-1]) - retained,
            "first_seen": self._by_period(self.previous < steps.start),
            "complete": np.append(history.complete[0], history.comparable),
            "comparable": np.append(False, history.comparable),
        }
        rows = pd.DataFrame(columns).iloc[steps.start : steps.stop].reset_index(drop=True)
        rows.loc[0, "comparable"] = False  # the period before it is not shown
        return rows

    def cohorts(self, steps: range) -> pd.DataFrame:
        """Those first seen in these periods, followed until the last of them."""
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
        return pd.DataFrame(columns)

    def _by_period(self, records: np.ndarray) -> Integers:
        return np.bincount(self.period[records], minlength=self.count)
