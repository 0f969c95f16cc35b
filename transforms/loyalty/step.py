"""Loyalty levels and satisfaction, after Shi et al. (LoyalTracker, section 3.2)."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime, time
from functools import partial
from itertools import pairwise
from typing import Annotated, Literal, Self

import numpy as np
import pandas as pd
from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.options import Duration, Name, Options, Weekday
from wakeline.transforms.arrays import Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.counts import Counts
from wakeline.transforms.loyalty.history import History, first_periods
from wakeline.transforms.loyalty.levels import name_bins
from wakeline.transforms.loyalty.period import (
    billing_period,
    habit_in,
    legible,
    period_for_habit,
    period_for_trend,
)
from wakeline.transforms.loyalty.protection import automatic_bins, protect_loyalty
from wakeline.transforms.loyalty.stored import Loyalty, Measured, read_loyalty, read_users
from wakeline.transforms.loyalty.subscriptions import lasting
from wakeline.transforms.loyalty.tables import by_period, summaries
from wakeline.transforms.periods import Calendar, Period, time_range
from wakeline.transforms.sessionize import Runs
from wakeline.transforms.step import Contract, Known, Step

MAX_LEVELS = 12  # the paper's limit: readers cannot tell more colours apart

_RISING = "`bins` are lower bounds of at least 1 that rise, as in [1, 2, 3, 5]."


def _rising(bins: tuple[float, ...]) -> tuple[float, ...]:
    if bins[0] < 0 or bins[-1] > 1e15 or any(a >= b for a, b in pairwise(bins)):
        raise ValueError(_RISING)
    return bins


Bins = Annotated[
    tuple[float, ...], Field(min_length=1, max_length=MAX_LEVELS), AfterValidator(_rising)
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


class LoyaltyBin(Levels, Step):
    """Put each user in a loyalty level for each provider and period, by how often they came."""

    period: Literal[Period, "auto"] = "week"
    """The calendar period. `auto` chooses from the span and from how often people come back."""
    week_start: Weekday = "monday"
    """The first day of a week."""
    measure: Literal["sessions", "events", "amount"] = "sessions"
    """What to count for each user, or `amount` to add up money. A session counts for each of its
    providers, in the period in which it starts."""
    scales: dict[Period, Scale] = Field(default_factory=dict)
    """Further periods that the reader can switch to, each with its bins: `{day: [1, 2, 3]}`."""
    satisfied_after: Duration = Field("30s", validate_default=True)
    """An event is satisfying where its `dwell` is longer than this."""

    _until: datetime | None = PrivateAttr(None)

    def contract(self, known: Known) -> Contract:
        if self.period != "auto" and self.scales.get(self.period, Scale()).bins:
            message = f"'{self.period}' is the main `period`. Give its levels under `bins`."
            raise WakelineError(message, at=("scales", self.period))
        further: dict[tuple[str, ...], Levels] = {
            ("scales", period): scale for period, scale in self.scales.items()
        }
        for at, levels in {(): self, **further}.items() if self.measure != "amount" else ():
            if any(bound < 1 or bound % 1 for bound in levels.bins or ()):
                message = f"{_RISING} Only those of `measure: amount` may be 0 or have decimals."
                raise WakelineError(message, at=(*at, "bins"))
        # A column that is merely named `end` may be the end of a visit.
        stated = "end" in known.run.spec.fields.bound()  # type: ignore[attr-defined]
        ends = stated or ("sessions" not in known.tables and self.measure != "events")
        in_sessions = self.measure == "sessions" and not (ends and "end" in known.roles)
        score = "satisfaction" if "satisfaction" in known.roles else "dwell"
        return Contract(
            roles=("user", "time", *["amount"] * (self.measure == "amount")),
            optional=("provider", score, *["end"] * ends),
            tables={"sessions": "sessionize"} if in_sessions else {},
            adds_tables=(
                *("loyalty", "layers", "branches", "lifecycle", "cohorts"),
                *("_history", "_users", "_scores", "_switches"),
            ),
            protects=("layers", "branches", "lifecycle", "cohorts", "_history"),
            protection=protect_loyalty,
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time", "provider", *["amount"] * (self.measure == "amount"))
        data = lasting(data) if "end" in data.roles else data
        calendars = partial(self._calendars, data)
        counts = Counts(data, self.measure, self.satisfied_after, calendars, self._until)
        engine = data.engine
        found: dict[Period, tuple[History, pd.Index]] = {}

        def unbinned(period: Period) -> History:
            if period not in found:
                found[period] = _unbinned_history(counts, Calendar(period, self.week_start))
            return found[period][0]

        period = self._chosen(counts, unbinned) if self.period == "auto" else self.period
        own = self if self.bins else self.scales.get(period, self)
        histories = []
        for one, levels in ({period: own, **self.scales} | {period: own}).items():
            with within(*(() if levels is self else ("scales", one))):
                histories.append(self._binned(counts, unbinned(one), levels))

        order = histories[0].providers_by_users(len(counts.providers.names))
        (first, last), once = counts.dates, counts.one_day_users(histories[0])
        about = Measured(
            measure=counts.unit,
            amount=data.roles["amount"] if self.measure == "amount" else "",
            end=data.roles.get("end", ""),
            providers=tuple(counts.providers.names[number] for number in order),
            provider=data.roles.get("provider", ""),
            one_day_users=tuple(once[order].tolist()) if len(once) else (),
            users=len(users := found[period][1]),
            first=first,
            last=last,
            score=counts.score,
        )
        loyalty = Loyalty(about, tuple(history.renumbered(order) for history in histories))
        records, main = loyalty.table(engine), loyalty.histories[0]
        ids = engine.load("users", pd.DataFrame({"user": users, "n": range(len(users))}), ("n",))
        return data.adding(
            loyalty=by_period(main).on(counts.table(main, records, ids, order)),
            **summaries(main, about.providers, records),
            _history=records,
            _users=ids.holding(read_users, users),
            **counts.leftovers(),
        )

    def settled(self, result: Dataset) -> Self:
        loyalty = result.tables["_history"].read(read_loyalty)
        main, *others = loyalty.histories
        scales = {one.calendar.period: Scale(bins=one.bins, names=one.names) for one in others}
        bins = tuple(map(float, main.bins))  # as they come from the cache
        chosen = {"period": main.calendar.period, "bins": bins, "names": main.names}
        settled = self.model_copy(update={**chosen, "scales": scales})
        settled._until = datetime.combine(loyalty.about.last, time.min)
        return settled

    def _calendars(self, data: Dataset) -> list[Calendar]:
        main: list[Period]
        if self.period == "auto":
            first, last = time_range(runs.data if (runs := Runs.of(data)) else data)
            main = list(legible(first.date(), last.date()))
        else:
            main = [self.period]
        return [Calendar(one, self.week_start) for one in dict.fromkeys([*main, *self.scales])]

    def _chosen(self, counts: Counts, history: Callable[[Period], History]) -> Period:
        if counts.subscriptions:
            period, reason = billing_period(*counts.dates)
        else:
            complete = {}
            for one in legible(*counts.dates):
                calendar = Calendar(one, self.week_start)
                first, last = map(calendar.index_of, counts.dates)
                span = range(first, last + 1)
                complete[one] = len(span) - len(counts.incomplete(calendar, span))
            finest = history(next(iter(complete)))
            period, reason = period_for_habit(complete, lambda one: habit_in(finest, one))
            if shorter := period_for_trend(complete, period):
                counts.data.report.proposed("loyalty-bin.period", *shorter)
        counts.data.report.chose("loyalty-bin.period", period, reason)
        return period

    def _binned(self, counts: Counts, history: History, levels: Levels) -> History:
        uses, period, money = history.uses, history.calendar.period, history.money
        bins = levels.bins or automatic_bins(history, counts.data.run)
        if (low := uses < bins[0]).any():
            minimum = f"an amount of {bins[0]:.12g}" if money else f"{bins[0]:.0f} {counts.unit}s"
            if low.all():
                message = f"nobody has {minimum} in a {period}; the most is {uses.max():.12g}. "
                advice = "Lower the first bin." if bins[0] else "Make the amounts positive."
                raise WakelineError(message + advice, at=("bins", 0))
            advice = f"Start `bins` at {int(not money)} to keep them"
            counts.data.report.warn(
                f"{low.sum():,} of {len(uses):,} user-{period}s have "
                f"{'less' if money else 'fewer'} than {minimum} and count as outside. "
                + (advice if bins[0] else "Their refunds exceed their payments")
            )
            history = history.only(~low)
            history = replace(
                history, cohort=first_periods(history.provider, history.user, history.period)
            )
        history = replace(
            history,
            bins=bins,
            names=levels.names or name_bins(bins, money),
            incomplete=tuple(counts.incomplete(history.calendar, history.span)),
        )
        cut_off = counts.subscriptions.cut_off(history) if counts.subscriptions else []
        return replace(history, incomplete=(*history.incomplete, *cut_off))


def _unbinned_history(counts: Counts, calendar: Calendar) -> tuple[History, pd.Index]:
    """A history that has no levels yet, and the users' ids."""
    if walked := counts.walked(calendar):
        (provider, user, step, uses), ids = walked
        used = np.flatnonzero(np.bincount(step - step.min())) + step.min()
        span = counts.span(calendar, used)
        period = (step - span.start).astype(np.int16)
        cohort = first_periods(provider, user, period)
        return History(calendar, span, (), (), provider, user, period, uses, cohort), ids
    cells = counts.data.engine.frame(counts.cells(calendar))
    user, ids = _number_users(cells["user"])
    span = counts.span(calendar, cells["step"].unique())
    provider = cells["provider"].to_numpy(np.int16)
    period = (cells["step"].to_numpy() - span.start).astype(np.int16)
    uses = cells["uses"].to_numpy(float if counts.unit == "amount" else np.int32)
    order = np.argsort((provider.astype(np.int64) * len(ids) + user) * len(span) + period)
    provider, user, period = provider[order], user[order], period[order]
    cohort = first_periods(provider, user, period)
    return History(calendar, span, (), (), provider, user, period, uses[order], cohort), ids


def _number_users(column: pd.Series) -> tuple[Integers, pd.Index]:
    """Numbers in the order of the ids as text, so that the file's format changes no sample."""
    codes, ids = pd.factorize(column)
    order = np.argsort(ids.astype("str"))
    rank = np.empty(len(ids), np.int32)
    rank[order] = np.arange(len(ids))
    return rank[codes], ids[order]
