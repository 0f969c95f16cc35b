"""The bounds of loyalty levels, where the spec gives none, and their names."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

import numpy as np

from wakeline.transforms.arrays import Floats, Integers

_SHARES = 0.6 ** np.arange(4)  # each level has about 60% of the users of the one before
_ROUND = (1, 1.5, 2, 2.5, 3, 4, 5, 6, 7.5)


def choose_bins(uses: Integers) -> tuple[int, ...]:
    """Counts are small integers with a long tail, so each bound is a quantile of the users who are
    left, and levels never coincide."""
    bins, (values, users) = [1], np.unique(uses, return_counts=True)
    for level in range(len(_SHARES) - 1):
        rest, below = values[values >= bins[-1]], np.cumsum(users[values >= bins[-1]])
        top = int(
            rest[np.searchsorted(below, below[-1] * (_SHARES[level] / _SHARES[level:].sum()))]
        )
        bound = top + 1 if top < rest[-1] else top
        if bound <= rest[0]:
            break
        bins.append(bound)
    return tuple(bins)


def choose_amounts(amounts: Floats) -> tuple[float, ...]:
    """Round sums of money, or the prices themselves where there are few. The first bound is 0."""
    paid = np.sort(amounts[amounts >= 0])
    prices = np.unique(paid)
    if len(prices) <= len(_SHARES):
        return (0, *prices[1:].tolist())
    low, high = np.floor(np.log10([prices[1], prices[-1]])).astype(int)
    bounds = np.array([float(f"{m}e{power}") for power in range(high, low - 1, -1) for m in _ROUND])
    bounds = np.sort(bounds[(bounds > prices[0]) & (bounds <= prices[-1])])[::-1]
    bounds = bounds if len(bounds) else prices[:0:-1]
    below = np.searchsorted(paid, bounds) / len(paid)
    wanted = np.cumsum(_SHARES)[:-1] / _SHARES.sum()
    return (0, *sorted({float(bounds[np.abs(below - share).argmin()]) for share in wanted}))


def name_bins(
    bins: Sequence[float], money: bool = False, number: Callable[[float], str] = "{:.12g}".format
) -> tuple[str, ...]:
    """`1`, `3–4`, `5+`. A range of money stops just short of its upper end."""

    def closed(low: float, high: float) -> str:
        if money:
            return f"{number(low)}–{number(high)}" if low else f"under {number(high)}"
        return number(low) if high == low + 1 else f"{number(low)}–{number(high - 1)}"

    return (*(closed(*ends) for ends in pairwise(bins)), f"{number(bins[-1])}+")
