"""Where a retention curve levels off, and whether its later ages stand for everyone."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.transforms.findings import wilson_interval

_MARGIN = 0.2  # of the level: a smaller change or difference is none
_MIN_AGES = 4
_Z = 1.645  # two one-sided tests at 5%


class Plateau(NamedTuple):
    age: int
    share: float


def plateau(cohorts: pd.DataFrame) -> Plateau | None:
    """The first age from which the curve is shown to be flat, for at least a third of its length.

    A line is fitted to the rest by weighted least squares, with a level for each cohort, since only
    old cohorts reach the late ages. Its whole change must lie within the margin, by Schuirmann's
    test of equivalence, and a slope that beats chance must be slighter still.
    """
    cells = cohorts[["cohort", "age", "share", "users"]].astype(float).dropna()
    ages = np.unique(cells["age"])
    for first in ages[: max(len(ages) - max(_MIN_AGES, len(ages) // 3) + 1, 0)]:
        rest = cells[cells["age"] >= first]
        weights, cohort = rest["users"].to_numpy(), pd.factorize(rest["cohort"])[0]
        x, y = (
            values - (np.bincount(cohort, weights * values) / np.bincount(cohort, weights))[cohort]
            for values in (rest["age"].to_numpy(), rest["share"].to_numpy())
        )
        if (spare := len(rest) - cohort.max() - 2) < 1:
            return None
        level, spread = float(np.average(rest["share"], weights=weights)), weights @ x**2
        slope, length = (weights * x) @ y / spread, ages[-1] - first
        noise = max(weights @ (y - slope * x) ** 2 / spare, level * (1 - level))
        error, start = (
            np.sqrt(noise / spread),
            np.average(y, weights=weights * (rest["age"] == first)),
        )
        keeps_moving = abs(slope) > max(_Z * error, _MARGIN / 4 * level / length)
        if (
            max((abs(slope) + _Z * error) * length, abs(start)) < _MARGIN * level
            and not keeps_moving
        ):
            return Plateau(int(first), level)
    return None


def oldest_differ(cohorts: pd.DataFrame, early: int, late: int) -> tuple[float, float] | None:
    """The share at an early age among the cohorts that reach a late one, and among the others, if
    those differ by the margin and their intervals do not meet."""
    cells = cohorts[cohorts["age"] == early].dropna(subset="returned")
    is_old = cells["cohort"].isin(cohorts["cohort"][cohorts["age"] == late])
    sums = cells.groupby(is_old)[["returned", "users"]].sum().to_numpy(float)
    if len(sums) < 2:
        return None
    (young, old), (low, high) = sums[:, 0] / sums[:, 1], wilson_interval(*sums.T)
    is_clear = low.max() > high.min() and abs(old - young) > _MARGIN * max(old, young)
    return (float(old), float(young)) if is_clear else None
