"""The table `_history`, from which a chart has every user's path and nobody's id."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import date
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Engine, Meta, Table
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.suppressed import with_suppression
from wakeline.transforms.periods import Calendar, Incomplete, Period

_COLUMNS = ("provider", "user", "period", "uses", "cohort")


class Measured(Meta):
    """What holds for every scale."""

    measure: Literal["session", "event", "subscription", "amount"]
    amount: str
    """The column of money, where that is the measure."""
    provider: str
    """The column of providers, or nothing."""
    end: str
    """The column of subscriptions' ends, or nothing."""
    providers: tuple[str, ...]
    """Most users first; a history's provider numbers index this."""
    one_day_users: tuple[int, ...]
    """For each provider, the users who came on one day only; or nothing, if they are few."""
    users: int
    """A history's user numbers index the table `_users`, which has the ids in order as text."""
    first: date
    last: date
    score: Literal["dwell", "satisfaction"] | None
    """The role behind the table `_scores`."""

    @property
    def lasting(self) -> bool:
        """Whether the rows are subscriptions."""
        return bool(self.end)

    @property
    def named(self) -> bool:
        """Whether the providers come from the data."""
        return bool(self.provider)


class _Scale(Meta):
    period: Period
    week_start: Weekday
    span: tuple[int, int]
    bins: tuple[float, ...]
    names: tuple[str, ...]
    incomplete: tuple[Incomplete, ...]


class _Stored(Meta):
    about: Measured
    scales: tuple[_Scale, ...]
    min_users: int


@dataclass(frozen=True)
class Loyalty:
    about: Measured
    histories: tuple[History, ...]
    """One for each scale, the main one first."""
    min_users: int = 0
    """In a protected copy, the threshold of its histories, which the cache must restore."""

    def table(self, engine: Engine) -> Table:
        sizes = [len(history.user) for history in self.histories]
        columns = {"scale": np.repeat(np.arange(len(sizes), dtype=np.int8), sizes)}
        for name in _COLUMNS:
            parts = [getattr(history, name) for history in self.histories]
            columns[name] = np.concatenate(parts) if len(parts) > 1 else parts[0]
        scales = tuple(
            _Scale(
                period=history.calendar.period,
                week_start=history.calendar.week_start,
                span=(history.span.start, history.span.stop),
                bins=history.bins,
                names=history.names,
                incomplete=history.incomplete,
            )
            for history in self.histories
        )
        frame = pd.DataFrame(columns, copy=False)
        table = engine.load("history", frame, ("scale", "provider", "user", "period"))
        stored = _Stored(about=self.about, scales=scales, min_users=self.min_users)
        return stored.on(table).holding(read_loyalty, self)


def read_loyalty(table: Table) -> Loyalty:
    # Only the cache's copy is ever fetched. It is in order, and a sort would take seconds.
    stored, rows = _Stored.of(table), replace(table, order=()).frame()
    ends = np.searchsorted(
        rows["scale"].to_numpy(), np.arange(len(stored.scales) + 1, dtype=np.int8)
    )
    histories = (
        History(
            Calendar(scale.period, scale.week_start),
            range(*scale.span),
            scale.bins,
            scale.names,
            **{name: rows[name].to_numpy()[ends[index] : ends[index + 1]] for name in _COLUMNS},
            incomplete=scale.incomplete,
        )
        for index, scale in enumerate(stored.scales)
    )
    restored = (with_suppression(history, stored.min_users) for history in histories)
    return Loyalty(stored.about, tuple(restored), stored.min_users)


def read_users(table: Table) -> pd.Index:
    """The ids of `_users`, by their numbers."""
    return pd.Index(table.frame()["user"])


class Views(Meta):
    """Of a flow's table `_providers`, which has the number of each `provider` shown."""

    spans: tuple[tuple[int, int], ...]
    """The periods shown at each scale."""
    opening: int
