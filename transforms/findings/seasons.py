"""The cycles that a series is long enough to show: a day, a week and a year, each seen twice."""

from __future__ import annotations

from dataclasses import dataclass
from datetime import timedelta
from functools import lru_cache
from typing import Literal

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers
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
        waves = np.column_stack([np.cos(angles), np.sin(angles)])
        # Where some phases are never seen, fewer columns span the same.
        basis, sizes, _ = np.linalg.svd(waves - waves.mean(axis=0), full_matrices=False)
        return np.asarray(basis[:, sizes > 1e-6] * np.sqrt(len(times)))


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


def is_closed(calendar: Calendar, times: Integers, totals: Floats) -> Flags:
    """The periods in a day of the week, or an hour of the day, that is always empty while the
    rest are busy. They would make the noise seem smaller than it is."""
    closed = np.zeros(len(times), bool)
    for cycle in _LENGTHS["day"], _LENGTHS["week"]:
        length, rest = divmod(cycle, calendar.duration)
        if not rest and 2 < length <= len(times) / 2:
            phases = times % length
            closed |= np.bincount(phases, np.abs(totals))[phases] == 0
    return closed & bool(not closed.all() and np.mean(totals[~closed] != 0) > 0.9)
