"""Synthetic populations in which nothing changes but by chance, noise or steady growth."""

import numpy as np

from wakeline.transforms.loyalty.history import History, first_periods
from wakeline.transforms.loyalty.levels import choose_bins
from wakeline.transforms.periods import Calendar


def history_of(uses, bins=None):
    """From counts by user and week."""
    user, period = np.nonzero(uses)
    counts, cohort = uses[user, period], first_periods(0 * user, user, period)
    span, bins = range(uses.shape[1]), bins or choose_bins(counts)
    return History(Calendar("week"), span, bins, (), 0 * user, user, period, counts, cohort)


def steady(seed, users=None, periods=None, noise=None, growth=None):
    """Uneven users, periods that are busier or quieter for everyone, and perhaps newcomers."""
    rng = np.random.default_rng(seed)
    users = users or rng.choice([60, 300, 1_500, 6_000])
    periods = periods or rng.choice([8, 12, 26, 52])
    noise = rng.choice([0, 0.05, 0.15, 0.3]) if noise is None else noise
    growth = rng.choice(["none", "none", "even", "compound"]) if growth is None else growth
    joins = {
        "none": np.zeros(users),
        "even": rng.uniform(-3, periods, users),
        "compound": periods - rng.exponential(periods / 3, users),
    }[growth]
    habit = rng.gamma(1.2, 2, (users, 1)) * np.exp(rng.normal(0, noise, periods))
    return rng.poisson(habit * (np.arange(periods) >= joins[:, None]))


def with_loss(uses, period, seed):
    """A fifth of those at the top level never come again from `period` on."""
    loyal = np.flatnonzero(uses[:, period - 1] >= choose_bins(uses[uses > 0])[-1])
    uses = uses.copy()
    uses[np.random.default_rng(seed).permutation(loyal)[: len(loyal) // 5], period:] = 0
    return uses
