"""Smooth outlines through the layout's points, as one piece for each time.

A piece reaches halfway to the times before and after, and each of its halves is a parabola. Slopes
are harmonic means (Fritsch and Butland, 1984), so an edge meets every value and overshoots none.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.transforms.arrays import Flags, Floats


def neighbours(values: np.ndarray, alive: Flags | None = None) -> list[np.ndarray]:
    """The values at the time before and after, or a strip's own where it starts or ends."""
    times = np.arange(len(values))
    near = (np.maximum(times - 1, 0), np.minimum(times + 1, len(values) - 1))
    return [values[t] if alive is None else np.where(alive[t], values[t], values) for t in near]


@dataclass(frozen=True, eq=False)
class Curve:
    """Values by time and more, their slopes, and where each piece ends on either side."""

    values: Floats
    slopes: Floats
    ends: tuple[Floats, Floats]
    reaches: tuple[Floats, Floats]
    """The signed widths of the two halves."""

    @classmethod
    def through(cls, axis: TimeAxis, values: Floats, slopes: Floats, alive: Flags) -> Curve:
        shape = (-1,) + (1,) * (values.ndim - 1)
        back, ahead = ((e - axis.xs).reshape(shape) for e in (axis.edges[:-1], axis.edges[1:]))
        near = zip((back, ahead), neighbours(values, alive), neighbours(slopes, alive), strict=True)
        before, after = ((values + v + (slopes - s) * reach / 2) / 2 for reach, v, s in near)
        return cls(values, slopes, (before, after), (back, ahead))

    def at(self, end: int, share: Floats, times: np.ndarray | slice = slice(None)) -> Floats:
        """At a share of the way from a piece's middle to one of its ends."""
        value, rise = self.values[times], (self.slopes * self.reaches[end])[times]
        return value + rise * share + (self.ends[end][times] - value - rise) * share**2

    def sample(self, axis: TimeAxis, xs: Floats) -> Floats:
        """By topic and x."""
        times = axis.time_at(xs)
        offsets = (xs - axis.xs[times])[:, None]
        sides = [
            self.at(end, offsets / np.where(reach[times] == 0, 1, reach[times]), times)
            for end, reach in enumerate(self.reaches)
        ]
        return np.where(offsets < 0, *sides).T


@dataclass(frozen=True)
class Curves:
    middle: Curve
    half: Curve
    """Of the thickness."""

    @classmethod
    def of(cls, axis: TimeAxis, centres: Floats, halves: Floats, alive: Flags) -> Curves:
        """Slopes are found for the edges, so that strips that touch stay parallel."""
        gaps = np.maximum(np.diff(axis.edges), 0.01)[:, None]
        top, bottom = (_slopes(axis.xs, centres + side * halves, alive) for side in (-1, 1))
        swell = np.clip((bottom - top) / 2, -halves / gaps, halves / gaps)
        half = Curve.through(axis, halves, swell, alive)
        ends = (
            np.maximum(end, 0) * on for end, on in zip(half.ends, neighbours(alive), strict=True)
        )
        middle = Curve.through(axis, centres, (top + bottom) / 2, alive)
        return cls(middle, replace(half, ends=(next(ends), next(ends))))

    @property
    def columns(self) -> dict[str, Floats]:
        return {
            name: values
            for letter, curve in (("y", self.middle), ("h", self.half))
            for name, values in (
                (letter, curve.values),
                (f"d{letter}", curve.slopes),
                (f"{letter}0", curve.ends[0]),
                (f"{letter}1", curve.ends[1]),
            )
        }


def _slopes(xs: Floats, values: Floats, alive: Flags) -> Floats:
    rises = np.diff(values, axis=0) / np.maximum(np.diff(xs), 0.01)[:, None]
    rises = np.pad(rises * (alive[1:] & alive[:-1]), ((1, 1), (0, 0)))
    product, total = rises[1:] * rises[:-1], rises[1:] + rises[:-1]
    return np.where(product > 0, 2 * product / np.where(total == 0, 1, total), 0)
