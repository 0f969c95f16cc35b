"""The cycles that a series is long enough to show: a day, a week and a year, each seen twice."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Literal

import numpy as np

from wakeline.transforms.arrays import Floats
from wakeline.transforms.periods import Calendar

Cycle = Literal["day", "week", "year"]

_LENGTHS: dict[Cycle, timedelta] = {
    "day": timedelta(1),
    "week": timedelta(7),
    "year": timedelta(365.2425),
}
_HARMONICS: dict[Cycle, tuple[int, ...]] = {"day": (2, 6), "week": (3, 14), "year": (1, 3, 6)}


@dataclass(frozen=True)
class Season:
    """A cycle as a Fourier series. With all its harmonics, that is a level for each period."""

    cycle: Cycle
    length: float
    """In periods."""
    harmonics: int

    def columns(self, times: Floats) -> Floats:
        orders = np.arange(1, self.harmonics + 1)
        angles = 2 * np.pi * times[:, None] * orders / self.length
        return np.column_stack([np.cos(angles), np.sin(angles[:, 2 * orders < self.length])])


@lru_cache(maxsize=64)
def possible_seasons(calendar: Calendar, count: int) -> tuple[Season, ...]:
    """For a series of `count` periods."""
    found = []
    for cycle, duration in _LENGTHS.items():
        length = round(duration / calendar.duration, 3)
        # The first and last periods are often incomplete, so two cycles may lack those.
        if length >= 3 and count >= max(2 * length - 2, 8):
            orders = sorted({min(order, int(length / 2)) for order in _HARMONICS[cycle]})
            found += [Season(cycle, length, order) for order in orders]
    return tuple(found)
