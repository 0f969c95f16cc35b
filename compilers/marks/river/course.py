"""Time across the page, and how it moves when the reader zooms or splits the river.

The signal `focus` is null, or `[topic, time, group, y]` with -1 for no group. Everything after
that time moves right by `opening`, and the whole is squeezed to make room.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property

import numpy as np

from wakeline.compilers.marks.river.series import Series
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.arrays import Floats


@dataclass(frozen=True)
class Course:
    series: Series
    width: float

    @cached_property
    def extent(self) -> tuple[datetime, datetime]:
        times = self.series.times
        if len(times) > 1:
            before, after = (times[1] - times[0]) / 2, (times[-1] - times[-2]) / 2
        else:
            before = after = (times[0] - self.series.spans[0][0]) or timedelta(hours=12)
        return (
            times[0] - min(before, times[0] - datetime.min),
            times[-1] + min(after, datetime.max - times[-1]),
        )

    def place(self, time: datetime) -> float:
        start, end = self.extent
        return self.width * ((time - start) / (end - start))

    @cached_property
    def xs(self) -> Floats:
        return np.array([self.place(time) for time in self.series.times]).round(2)

    @cached_property
    def edges(self) -> Floats:
        """Where each time's stretch starts, and where the last ends."""
        return np.concatenate([[0], (self.xs[1:] + self.xs[:-1]) / 2, [self.width]]).round(2)

    @property
    def opening(self) -> float:
        return round(min(250, 0.55 * self.width))

    @property
    def squeeze(self) -> float:
        return 1 - self.opening / self.width

    def signals(self) -> list[Signal]:
        return [
            Signal("xs", self.xs.tolist()),
            Signal("edges", self.edges.tolist()),
            Signal("times", self.series.names),
            Signal("topics", self.series.topics),
            Signal("cut", update="focus ? focus[1] : -1"),
            Signal("opening", update=f"focus ? {self.opening:g} : 0"),
            Signal("stretch", update=f"zoom[0] - opening / {self.width:g}"),
        ]


def across(x: str, after: str | None = None) -> str:
    """Where `x` of the whole river is now. `after` says whether it lies beyond the split."""
    return f"(({x}) * stretch + zoom[1] + ({after or f'focus && ({x}) > xs[cut]'} ? opening : 0))"


@dataclass(frozen=True)
class Parting(Zoom):
    """The zoom as an axis sees it: laid out squeezed, so that its labels have room when split."""

    squeeze: float = 1

    def x(self, code: object) -> str:
        return across(f"({code}) / {self.squeeze:g}")
