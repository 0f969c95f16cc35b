"""Whether the highest saliencies are beyond what the rest of the data would give.

Two tests must agree. One takes the data for log-normal. The other fits the data's own tail: the
strengths are distances between logarithms, so an exponential tail of them is a Pareto tail of the
amounts. Its scale is Hill's estimate (1975) from the values below the top few, which therefore
cannot mask each other.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wakeline.transforms.arrays import Floats
from wakeline.transforms.saliency.signs import BAR

TAIL_SIZE = 110  # the highest distinct values that are read
_SUSPECTS, _MIN_SPACINGS = 10, 5
_TAILS = 5  # of a row: its amount, quantity and habit, and both sides of its price


def p_values(highest: ArrayLike, rows: int) -> Floats:
    """For each of the `highest` distinct saliencies, in falling order, the chance that any of so
    many rows would reach it."""
    saliency = np.minimum(np.asarray(highest, float), 1 - 1e-6)
    strength = BAR * np.sqrt(saliency / (1 - saliency))
    p = _TAILS * rows * special.ndtr(-strength)
    size = min(len(strength), max(rows // 4, 2 * _MIN_SPACINGS))
    suspects = min(_SUSPECTS, size // 3)
    if (spacings := size - 1 - suspects) >= _MIN_SPACINGS:
        # Rényi: in an exponential tail, i times the i-th spacing is exponential with one scale.
        scaled = np.arange(1, size) * -np.diff(strength[:size])
        excess = np.maximum(strength - strength[suspects], 0)
        p = np.maximum(p, suspects * (1 + excess / max(scaled[suspects:].sum(), 1e-9)) ** -spacings)
    return np.asarray(np.minimum(p, 1))
