"""Loyalty levels and satisfaction, after Shi et al. (LoyalTracker, section 3.2)."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field, model_validator

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Duration, Name, Options, Weekday
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.counts import Counts
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.step import Contract, Known, Step

MAX_LEVELS = 12  # the paper's limit: readers cannot tell more colours apart


def _rising(bins: tuple[int, ...]) -> tuple[int, ...]:
    if bins[0] < 1 or bins[-1] > 10**9 or any(a >= b for a, b in pairwise(bins)):
        raise ValueError("`bins` are lower bounds of at least 1 that rise, as in [1, 2, 3, 5].")
    return bins


Bins = Annotated[
    tuple[int, ...], Field(min_length=1, max_length=MAX_LEVELS), AfterValidator(_rising)
]


class Levels(Options):
    """The loyalty levels of one scale."""

    bins: Bins | None = None
    """The lower bound of each level. By default, up to four levels are chosen from the data."""
    names: tuple[Name, ...] = ()
    """A name for each level, least loyal first."""

    @model_validator(mode="after")
    def _names_match(self) -> Self:
        if self.names and len(self.names) != len(self.bins or ()):
            raise ValueError("give `bins`, and exactly one of `names` for each of them.")
        return self


class Scale(Levels):
    """The loyalty levels of a further scale. A bare list is `bins`."""

    short_form = "bins"


@dataclass(frozen=True)
class Loyalty:
    """Left for the flow mark."""

    measure: str
    providers: tuple[str, ...]
    """Largest first; a history's provider numbers index this."""
    users: pd.Index
    """Ids in order as text; a history's user numbers index this."""
    histories: tuple[History, ...]
    """One for each scale, the main one first."""
    scores: Table | None
    """See `Counts.scores`."""


class LoyaltyBin(Levels, Step):
    """Put each user in a loyalty level for each provider and period, by how often they came."""

    period: Period = "week"
    """The calendar period."""
    week_start: Weekday = "monday"
    """The first day of a week."""
    measure: Literal["sessions", "events"] = "sessions"
    """What to count. A session counts for each provider it touches, in the period it starts in."""
    scales: dict[Period, Scale] = Field(default_factory=dict)
    """Further periods that the reader can switch to, each with its bins: `{day: [1, 2, 3]}`."""
    satisfied_after: Duration = Field("30s", validate_default=True)
    """An event is satisfying where its `dwell` is longer than this."""

    def contract(self, known: Known) -> Contract:
        if self.period in self.scales:
            message = f"'{self.period}' is the main `period`. Give its levels under `bins`."
            raise WakelineError(message, at=("scales", self.period))
        return Contract(
            roles=("user", "time"),
            optional=("provider", "satisfaction" if "satisfaction" in known.roles else "dwell"),
            tables={"sessions": "sessionize"} if self.measure == "sessions" else {},
            adds_tables=("loyalty", "layers", "branches"),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time", "provider")
        counts = Counts(data, self.satisfied_after)
        count = counts.events if self.measure == "events" else counts.sessions
        scales: dict[Period, Levels] = {self.period: self, **self.scales}
        histories = []
        for period, levels in scales.items():
            calendar = Calendar(period, self.week_start)
            cells = data.engine.frame(count(calendar))
            cells["user"], users = _number_users(cells["user"])
            with within(*(() if levels is self else ("scales", period))):
                histories.append(self._history(data, cells, calendar, levels))
        main, providers = histories[0], counts.providers.names
        by = ("provider", "period")
        return data.adding(
            Loyalty(self.measure, providers, users, tuple(histories), counts.scores),
            loyalty=counts.table(self.measure, main),
            layers=data.engine.load("layers", main.layer_rows(providers), (*by, "level")),
            branches=data.engine.load(
                "branches", main.branch_rows(providers), (*by, "source", "target")
            ),
        )

    def _history(
        self, data: Dataset, cells: pd.DataFrame, calendar: Calendar, levels: Levels
    ) -> History:
        span, period = calendar.span(data, cells["step"].unique()), calendar.period
        provider, user = cells["provider"].to_numpy(np.int16), cells["user"].to_numpy(np.int32)
        step = (cells["step"].to_numpy() - span.start).astype(np.int16)
        uses = cells["uses"].to_numpy(np.int32)
        bins = levels.bins or choose_bins(uses)
        order = np.argsort((provider.astype(np.int64) * (user.max() + 1) + user) * len(span) + step)
        if bins[0] > 1:
            order = order[uses[order] >= bins[0]]
            if not len(order):
                raise WakelineError(
                    f"nobody has {bins[0]} {self.measure} in a {period}; the most is "
                    f"{uses.max()}. Lower the first bin.",
                    at=("bins", 0),
                )
            data.report.warn(
                f"{len(uses) - len(order):,} of {len(uses):,} user-{period}s have fewer than "
                f"{bins[0]} {self.measure} and count as outside. Start `bins` at 1 to keep them"
            )
        labels = levels.names or name_bins(bins)
        return History(
            calendar, span, bins, labels, provider[order], user[order], step[order], uses[order]
        )


def choose_bins(uses: Integers, levels: int = 4) -> tuple[int, ...]:
    """Lower bounds that give each level about 60% of the users of the one above it.

    Counts are small integers with a long tail, so each bound is a quantile of the users who are
    left, and levels never coincide.
    """
    bins = [1]
    shares = 0.6 ** np.arange(levels)
    for level in range(levels - 1):
        rest = uses[uses >= bins[-1]]
        top = int(np.quantile(rest, shares[level] / shares[level:].sum(), method="inverted_cdf"))
        bound = top + 1 if top < rest.max() else top
        if bound <= rest.min():
            break
        bins.append(bound)
    return tuple(bins)


def name_bins(bins: tuple[int, ...]) -> tuple[str, ...]:
    closed = (str(a) if b == a + 1 else f"{a}–{b - 1}" for a, b in pairwise(bins))
    return (*closed, f"{bins[-1]}+")


def _number_users(column: pd.Series) -> tuple[Integers, pd.Index]:
    """Numbers in the order of the ids as text, so that the file's format changes no sample."""
    codes, ids = pd.factorize(column)
    order = np.argsort(ids.astype("str"))
    rank = np.empty(len(ids), np.int32)
    rank[order] = np.arange(len(ids))
    return rank[codes], ids[order]
