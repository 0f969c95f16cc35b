"""The period that suits a log: long enough for legible branches, and for people to return."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import NamedTuple, cast

import numpy as np

from wakeline.grammar.diagnostics import counted
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.periods import PERIODS, Calendar, Period, choose_period

_MAX_PERIODS = 40  # 20 px for each at the usual width
_MIN_PERIODS = 5  # enough to show a trend


class Habit(NamedTuple):
    returning: float
    """The share of a period's users who are there in the next."""
    varied: float
    """The share whose count is not the commonest one, and who can so fill other levels."""


def legible(first: date, last: date) -> dict[Period, int]:
    """The periods of which the data has few enough, shortest first, each with how many."""
    shortest = PERIODS.index(choose_period(first, last, PERIODS, _MAX_PERIODS).period)
    return {period: len(Calendar(period).between(first, last)) for period in PERIODS[shortest:]}


def period_for_habit(
    counts: dict[Period, int], habit: Callable[[Period], Habit]
) -> tuple[Period, str]:
    """The shortest in which most people return and the levels are used, and the reason.

    Where people come too seldom for that, it is the longest that still shows a trend.
    """
    habits = {period: habit(period) for period, count in counts.items() if count > 1}
    if not habits:
        return next(iter(counts)), "the data covers only one"
    enough = [p for p in habits if counts[p] >= _MIN_PERIODS and habits[p].returning >= 0.1]
    suited = [p for p in enough if habits[p].returning >= (0.5 if habits[p].varied >= 0.2 else 0.8)]
    best = [*suited, *enough[::-1], max(habits, key=lambda p: habits[p].returning)][0]
    share = habits[best].returning
    return (
        best,
        f"{counted(counts[best], 'complete ' + best)}, and {share:.0%} of users return in the next",
    )


def period_for_trend(counts: dict[Period, int], chosen: Period) -> tuple[Period, str] | None:
    """A shorter period, where there are too few of the chosen one to show a trend."""
    enough = [period for period, count in counts.items() if count >= _MIN_PERIODS]
    if counts[chosen] >= _MIN_PERIODS or not enough:
        return None
    best = enough[-1]
    return best, f"{counted(counts[best], 'complete ' + best)}; a longer period would have too few"


def billing_period(first: date, last: date) -> tuple[Period, str]:
    """Subscribers are there in every period, so only the span matters."""
    most = {"week": 0, "month": 60, "quarter": _MAX_PERIODS}
    period = cast(Period, choose_period(first, last, PERIODS[1:], most, fewest=3).period)
    months = len(Calendar("month").between(first, last))
    return period, f"the subscriptions cover {counted(months, 'month')}"


def habit_in(history: History, period: Period) -> Habit:
    """From a history of the same or shorter periods. A week counts for the month it starts in."""
    longer = Calendar(period, history.calendar.week_start)
    steps = np.array([longer.index_of(history.calendar.start(index)) for index in history.span])
    step = steps[history.period]
    again = np.append(False, history.until_next[:-1] > 0)
    starts = np.flatnonzero(~again | (np.diff(step, prepend=step[0]) != 0))
    step, again = step[starts], again[starts]
    returns = int((again[1:] & (np.diff(step) == 1)).sum())
    _, alike = np.unique(np.add.reduceat(history.uses, starts), return_counts=True)
    return Habit(returns / max(int((step < steps[-1]).sum()), 1), 1 - alike.max() / len(step))


def better_period(history: History, first: date, last: date) -> Period | None:
    """For a history from `first` to `last` whose own period shows nothing."""
    counts, own = legible(first, last), PERIODS.index(history.calendar.period)
    if len(history.span) == 1:
        return next((p for p in PERIODS[:own][::-1] if counts.get(p, 0) >= _MIN_PERIODS), None)
    longer = {p: count for p, count in counts.items() if PERIODS.index(p) > own and count > 1}
    return period_for_habit(longer, lambda p: habit_in(history, p))[0] if longer else None
