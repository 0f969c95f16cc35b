"""Whether the highest saliencies are beyond what the rest of the data would give.

The strengths are distances between logarithms, so an exponential tail of them is a Pareto tail of
the amounts. Its scale is Hill's estimate (1975) from the values below the top few, which therefore
cannot mask each other. Data with too few values for that is taken for log-normal.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wakeline.transforms.arrays import Floats
from wakeline.transforms.saliency.signs import SALIENT_STRENGTH

TAIL_SIZE = 160  # the highest distinct values that are read
_SUSPECTS = (10, 40)  # how many of them are left out of the estimate. Both are tried
_MIN_SPACINGS = 5
_TAILS = 5  # of a row: its amount, quantity and habit, and both sides of its price


def p_values(highest: ArrayLike, rows: int) -> Floats:
    """For each of the `highest` distinct saliencies, in falling order, the chance that any of so
    many rows would reach it."""
    saliency = np.minimum(np.asarray(highest, float), 1 - 1e-6)
    strength = SALIENT_STRENGTH * np.sqrt(saliency / (1 - saliency))
    p = _TAILS * rows * special.ndtr(-strength)
    size = min(len(strength), max(rows // 4, 2 * _MIN_SPACINGS))
    if size - 1 - size // 3 >= _MIN_SPACINGS:
        # Rényi: in an exponential tail, i times the i-th spacing is exponential with one scale.
        scaled, tries = np.arange(1, size) * -np.diff(strength[:size]), []
        for top in {min(count, size // 3) for count in _SUSPECTS}:
            excess = np.maximum(strength - strength[top], 0) / max(scaled[top:].sum(), 1e-9)
            tries.append(top * (1 + excess) ** -len(scaled[top:]))
        p = len(tries) * np.min(tries, axis=0)
    return np.asarray(np.minimum(p, 1))
