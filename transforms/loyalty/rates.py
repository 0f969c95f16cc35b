"""What one provider's history adds up to: its measures by period, and overall.

A figure that the history suppresses is NaN, or None.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.findings import wilson_interval
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.periods import thin_periods

_LEAP = 5  # times the users of any earlier period
_MIN_BASE = 10  # users, below which a share says nothing
_MIN_GAP = 0.03  # between two groups' return rates, to be worth listing


class Rate(NamedTuple):
    returned: Floats
    base: Floats

    @property
    def share(self) -> Floats:
        return np.asarray(self.returned / np.where(self.base > 0, self.base, np.nan))


def active_users(history: History) -> Floats:
    return _known(history, history.exact.layer_sizes.sum(axis=1))


def under_way(history: History) -> Flags:
    """The complete periods from the first with enough users to say anything of."""
    return history.complete & (np.fmax.accumulate(active_users(history)) >= _MIN_BASE)


def started(history: History) -> Flags:
    """The complete periods, less a few stray users before the log's real start. A business that
    grows from a handful keeps its first periods."""
    active, later = np.nan_to_num(active_users(history)), under_way(history)
    first = int(later.argmax())
    return later if active[first] > _LEAP * active[:first].max(initial=0) else history.complete


def activity(history: History) -> Floats:
    """Uses for each active user, where there are enough."""
    active = active_users(history)
    active[thin_periods(np.nan_to_num(active))] = np.nan
    return total_uses(history) / np.where(active > 0, active, np.nan)


def new_users(history: History) -> Floats:
    """Unknown in the data's first period, where everyone seems new."""
    new = _known(history, history.exact.newcomers.sum(axis=1))
    return np.where(_after_the_first(history, np.arange(len(new))), new, np.nan)


def total_uses(history: History) -> Floats:
    """Sessions, events or money."""
    totals = np.bincount(history.period, history.uses, len(history.span))
    return np.where(np.isnan(active_users(history)), np.nan, totals)


def busiest_share(history: History) -> Floats:
    """Of `total_uses`, the share of each period's most active user."""
    most = np.zeros(len(history.span), history.uses.dtype)
    if history.is_exact:
        np.maximum.at(most, history.period, history.uses)
    return np.asarray(most / np.maximum(total_uses(history), 1e-9))


def return_rate(history: History, among: Flags | None = None) -> Rate:
    """By period: of the users in the one before, or of the records `among`, those who are back."""
    periods, back = len(history.span), history.until_next == 1
    kept = slice(None) if among is None else among
    base, returned = (
        np.append(0, np.bincount(history.period[kept], weights, periods)[:-1]).astype(float)
        for weights in (None, back[kept])
    )
    hidden = np.isnan(_known(history, returned) + _known(history, base - returned))
    unknown = hidden | ~np.append(False, history.comparable)
    return Rate(np.where(unknown, np.nan, returned), np.where(unknown, 0, base))


def shown_rate(history: History) -> tuple[Floats, Floats]:
    """Each period's return rate and its base. The rate is NaN where the base is too thin."""
    rate = return_rate(history)
    share = rate.share
    share[thin_periods(rate.base)] = np.nan
    share[rate.base < min(5, rate.base.max() / 4)] = np.nan
    return share, rate.base


def leverage(history: History) -> float:
    """How much a change in the return rate r matters: it moves the number of users by r / (1 - r)
    times as much in the long run, but less so where established users' own rate stays put."""
    rate, own = (
        return_rate(history.exact, part) for part in (None, history.period > history.cohort)
    )
    both = np.isfinite(rate.share + own.share)
    if both.sum() < 2:
        return 1.0
    overall, spread = np.nansum(rate.returned) / rate.base.sum(), np.std(rate.share[both])
    not_mix = min(1.0, float(np.std(own.share[both]) / spread)) if spread else 1.0
    return float(np.clip(not_mix * min(overall / max(1 - overall, 1e-9), 3), 0.5, 3))


def overall_rates(history: History, groups: Integers | Flags, count: int) -> Rate:
    """Over all complete periods, for each of `count` groups of records. -1 is in none."""
    counted = np.append(history.comparable, False)[history.period] & (groups >= 0)
    back = counted & (history.until_next == 1)
    base, returned = (np.bincount(groups[kept], minlength=count) for kept in (counted, back))
    if not history.is_exact:
        is_shown = [history.has_enough(back & (groups == group)) for group in range(count)]
        base, returned = base * is_shown, returned * is_shown
    return Rate(returned.astype(float), base.astype(float))


def overall_rate(history: History) -> Rate:
    return overall_rates(history, np.zeros(len(history.user), np.int8), 1)


def rates_by_level(history: History) -> Floats | None:
    """NaN for a level with few users. None unless the lowest and the highest level differ."""
    rates = overall_rates(history, history.level, len(history.bins))
    enough = np.flatnonzero(rates.base >= _MIN_BASE)
    if len(enough) < 2 or not _differ(rates, enough[[0, -1]]):
        return None
    return np.where(rates.base >= _MIN_BASE, rates.share, np.nan)


def _differ(rates: Rate, pair: Integers) -> bool:
    """By three points or more, with 95% intervals that stay apart."""
    low, high = wilson_interval(rates.returned[pair], rates.base[pair])
    return bool(low.max() > high.min() and np.ptp(rates.share[pair]) >= _MIN_GAP)


def rates_by_tenure(history: History) -> Rate | None:
    """Of new users, and of established ones. The data's first period is left out.

    None unless they differ, and at least half of the gap remains within periods
    (Mantel and Haenszel's risk difference).
    """
    is_new, known = history.period == history.cohort, _after_the_first(history, history.period)
    overall = overall_rates(history, np.where(known, ~is_new, -1).astype(np.int8), 2)
    new, old = (return_rate(history.exact, known & part) for part in (is_new, ~is_new))
    weights = new.base * old.base / np.maximum(new.base + old.base, 1)
    if not (weights.any() and overall.base.all() and _differ(overall, np.arange(2))):
        return None
    within, gap = (
        np.nansum(weights * (old.share - new.share)) / weights.sum(),
        np.diff(overall.share),
    )
    return overall if within * gap[0] >= gap[0] ** 2 / 2 else None


class ClosedCohort(NamedTuple):
    """Everyone came in the first third of the time."""

    arrivals: list[int]
    """By period, up to the last that has any."""
    remaining: int
    last: int
    """The last complete period, in which `remaining` were active."""


def closed_cohort(history: History) -> ClosedCohort | None:
    new, complete = history.exact.newcomers.sum(axis=1), np.flatnonzero(history.complete)
    if len(complete) < 3 or new.sum() < _MIN_BASE or history.cohort.min() < 0:
        return None
    arrivals, remaining = np.trim_zeros(new, "b"), active_users(history)[complete[-1]]
    if len(arrivals) - 1 >= complete[-1] / 3 or np.isnan([remaining, *_known(history, new)]).any():
        return None
    return ClosedCohort(arrivals.tolist(), int(remaining), int(complete[-1]))


class MoneyMoves(NamedTuple):
    arrivals: float
    increases: float
    leavers: float
    cuts: float


def money_moves(history: History) -> MoneyMoves | None:
    """The money gained and lost between complete periods."""
    if not (history.money and history.comparable.any()):
        return None
    onward, inward = history.counted_moves
    stays, change = onward & (history.until_next == 1), np.roll(history.uses, -1) - history.uses
    for part in (inward, stays & (change > 0), onward & ~stays, stays & (change < 0)):
        if part.any() and not history.has_enough(part):
            return None
    gained, lost = history.exact.changes[:, history.comparable].sum(axis=1)
    came, went = gained[0].sum(), lost[:, 0].sum()
    return MoneyMoves(came, gained.sum() - came, went, lost.sum() - went)


def _after_the_first(history: History, periods: Integers) -> Flags:
    """Later than the provider's first period, which may be before the window."""
    return periods > history.cohort.min(initial=len(history.span))


def _known(history: History, users: Floats | Integers) -> Floats:
    return np.where(history.shown(users) == users, users, np.nan)
