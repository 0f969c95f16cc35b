"""Where the river's times stand across the page, before any zoom."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakeline.compilers.marks.river.data import Series
from wakeline.compilers.scales import Time
from wakeline.transforms.arrays import Floats


@dataclass(frozen=True, eq=False)
class TimeAxis:
    xs: Floats
    edges: Floats
    """Where each time's stretch starts, and where the last ends."""
    width: float

    @classmethod
    def of(cls, series: Series, scale: Time) -> TimeAxis:
        xs, (first, last) = scale(series.times).round(2), scale(series.extent)
        edges = np.concatenate([[first], (xs[1:] + xs[:-1]) / 2, [last]]).round(2)
        return cls(xs, edges, scale.length)

    def time_at(self, xs: Floats) -> np.ndarray:
        return np.searchsorted(self.edges[1:-1], xs)
