"""The shapes of change that a series is searched for, and what each search costs in evidence."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations
from typing import NamedTuple

import numpy as np

from wakeline.transforms.arrays import Floats, Integers

LONGEST_SPIKE = 2  # periods
ALL_UP_TO = 60  # periods. Longer series are scanned on a grid, and then around the best
_SHORTEST_RAMP = 4  # periods, unless it is the whole series
_HUMPS_UP_TO = 60  # periods. A longer series has the evidence for a rise and a fall apart


class Term(NamedTuple):
    """A box or a ramp, as `Regression.scan` has them. A box that lasts to the end is a step.

    A ramp with a `peak` is a hump: it rises until then, and is back by `stop`. That may be one
    period past the end.
    """

    is_ramp: bool
    start: int
    stop: int
    peak: int = 0

    @property
    def is_brief(self) -> bool:
        if self.peak:
            return max(self.peak - self.start, self.stop - self.peak) <= LONGEST_SPIKE
        return not self.is_ramp and self.stop - self.start <= LONGEST_SPIKE


def column(term: Term, times: Floats) -> Floats:
    """From 0 to 1."""
    if term.peak:
        knots = np.append(times, times[-1] + 1)[[term.start, term.peak, term.stop]]
        return np.interp(times, knots, [0, 1, 0])
    if term.is_ramp:
        return np.clip((times - times[term.start]) / (times[term.stop] - times[term.start]), 0, 1)
    values = np.zeros(len(times))
    values[term.start : term.stop] = 1
    return values


def _places(count: int, is_ramp: bool, start: Integers, stop: Integers) -> Floats:
    """Bonferroni's factor: about how many independent terms there are of this shape, divided by
    the shape's share of the error rate."""
    if is_ramp:
        free_ends = (start > 0).astype(int) + (stop < count - 1)
        return np.array([1 / 0.15, min(count / 2, 6) / 0.08, min(count, 16) ** 2 / 2 / 0.04])[
            free_ends
        ]
    width = stop - start
    return np.select(
        [width == 1, stop == count, width == 2],
        [count / 0.25, min(count, 6 * np.log(count)) / 0.35, count / 0.03],
        count * min(count / 4, 6) / 0.12,
    )


@lru_cache(maxsize=256)
def candidates(count: int, near: Term | None) -> tuple[Integers, Integers, Floats]:
    """Boxes, ramps, and the penalty of each."""
    boxes = [(start, count) for start in range(2, count)] + [(0, 1)]
    widths = np.arange(1, count - 2)
    if count > ALL_UP_TO:
        widths = np.unique(np.geomspace(1, count - 3, int(3 * np.log(count))).round().astype(int))
    for width in map(int, widths):
        stride = max(1, width // 3) if count > ALL_UP_TO else 1
        boxes += [(start, start + width) for start in range(1, count - width, stride)]
    knots = np.unique(np.linspace(0, count - 1, min(count, 24)).round().astype(int))
    ramps = [(a, b) for a in knots for b in knots if b - a >= min(_SHORTEST_RAMP, count - 1)]
    if near:
        reach = max(3, count // 40 if near.is_ramp else (near.stop - near.start) // 4)
        offsets = np.unique(np.r_[np.linspace(-reach, reach, 25).round(), -3:4].astype(int))
        moved = [(a, b) for a in near.start + offsets for b in near.stop + offsets]
        if near.is_ramp:
            ramps += [(a, b) for a, b in moved if 0 <= a <= b - _SHORTEST_RAMP and b < count]
        else:
            boxes += [(a, b) for a, b in moved if 0 < a < b <= count and b - a < count - 1]
    box_ends: Integers = np.array(boxes).T
    ramp_ends: Integers = np.array(ramps).T
    factors = np.r_[_places(count, False, *box_ends), _places(count, True, *ramp_ends)]
    return box_ends, ramp_ends, 2 * np.log(factors)


@lru_cache(maxsize=64)
def humps(count: int) -> tuple[Term, ...]:
    if not 7 <= count <= _HUMPS_UP_TO:
        return ()
    knots = np.linspace(0, count - 1, min(count, 14)).round().astype(int).tolist()
    wide = combinations([*knots, count], 3)
    narrow = ((at - a, at, at + b) for at in range(2, count - 1) for a, b in ((1, 2), (2, 2)))
    return tuple(
        Term(True, start, stop, peak)
        for start, peak, stop in dict.fromkeys([*wide, *narrow])
        if stop - start > 2 and peak < count - 1
    )


@lru_cache(maxsize=8)
def hump_columns(times: tuple[float, ...]) -> Floats:
    """A chart's series mostly have the same periods, so these are made once."""
    columns = [column(term, np.array(times)) for term in humps(len(times))]
    return np.array(columns).reshape(-1, len(times)).T


def places(term: Term, count: int) -> float:
    """Bonferroni's factor for a term."""
    if term.peak:
        return 4 * count / 0.1
    return float(_places(count, term.is_ramp, np.array(term.start), np.array(term.stop)))
