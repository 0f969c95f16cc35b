"""Names written along the strips, as on the rivers of a map."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.marks.river.course import Course
from wakeline.compilers.marks.river.curves import Curves
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Flags, Floats

SMALLEST = 10  # larger labels are bold
_SIZES = (13, 11, SMALLEST)
_GRID = 3.0
_APART = 120  # px between two labels of one strip
_STEEPEST = 0.4
_TRIED = 150  # places for each label


class Label(NamedTuple):
    score: float
    """Negative for a poor place, which is taken only by a strip that has no other label."""
    topic: int
    x: float
    y: float
    slope: float
    size: int
    half: float
    """Of its width."""
    inside: bool
    """Outside its strip a label starts with a dot on it, so it cannot be taken for another's."""
    text: str

    def meets(self, other: Label) -> bool:
        left = max(self.x - self.half, other.x - other.half) - 6
        right = min(self.x + self.half, other.x + other.half) + 6
        if left > right:
            return False
        gaps = [
            self.y + self.slope * (x - self.x) - other.y - other.slope * (x - other.x)
            for x in (left, right)
        ]
        room = (self.size + other.size) / 2 + 1.5
        return min(gaps) < room and max(gaps) > -room


def name_strips(course: Course, curves: Curves, living: Flags, squeeze: float = 1) -> pd.DataFrame:
    """A row for each `Label`, with its time `t`.

    A label goes where its strip is straight or thick, and few others cross it. `squeeze` lays them
    out for a river that is narrower by that factor; `x` and `slope` are in the whole river.
    """
    xs = np.arange(0, course.width * squeeze, _GRID)
    centres, halves = (curve.sample(course, xs / squeeze) for curve in (curves.middle, curves.half))
    alive = living[np.searchsorted(course.edges[1:-1], xs / squeeze)].T
    options = [
        label
        for topic, name in enumerate(course.series.topics)
        for size in _SIZES
        for label in _places(topic, name, size, centres, halves, alive)
    ]
    placed: list[Label] = []
    own: list[list[float]] = [[] for _ in alive]
    for label in sorted(options, reverse=True):
        # The margins name the strips that reach them.
        ends = np.array([0, xs[-1]])[living[[0, -1], label.topic]].tolist()
        margin = 12 if label.size > SMALLEST else _APART / 2
        if (
            (label.score >= 0 or not (own[label.topic] or living[-1, label.topic]))
            and all(abs(label.x - x) > label.half + _APART for x in own[label.topic])
            and all(abs(label.x - end) > label.half + margin for end in ends)
            and not any(label.meets(other) for other in placed)
        ):
            placed.append(label)
            own[label.topic].append(label.x)
    rows = pd.DataFrame(placed, columns=list(Label._fields)).drop(columns="score")
    x = rows["x"].to_numpy(float) / squeeze
    return rows.assign(x=x, slope=rows["slope"] * squeeze, t=np.searchsorted(course.edges[1:-1], x))


def _places(
    topic: int, name: str, size: int, centres: Floats, halves: Floats, alive: Flags
) -> Iterator[Label]:
    """The best places for one name at one size. The arrays are by topic and x."""
    text = shorten(name, 150, size, size > SMALLEST)
    half = text_width(text, size, size > SMALLEST) / 2 + 3
    span = round(2 * half / _GRID) + 1
    if span > centres.shape[1]:
        return

    def under(values: np.ndarray) -> np.ndarray:
        return np.lib.stride_tricks.sliding_window_view(values, span, axis=-1)

    tops, bottoms, middle = under(centres - halves), under(centres + halves), under(centres[topic])
    along = (np.arange(span) - (span - 1) / 2) * _GRID
    level = bottoms[topic].min(axis=1) - tops[topic].max(axis=1) >= size + 2
    slope = np.where(level, 0, (middle @ along / (along @ along)).clip(-_STEEPEST, _STEEPEST))
    rise = slope[:, None] * along
    top, bottom = (tops[topic] - rise).max(axis=1), (bottoms[topic] - rise).min(axis=1)
    room = bottom - top
    inside = room >= size - 3
    y = np.where(inside, (top + bottom) / 2, middle[:, 0] - rise[:, 0])
    line, reach = y[:, None] + rise, size / 2 - 1
    touched = (tops < line + reach) & (bottoms > line - reach) & under(alive)
    touched[topic] = False
    clutter = touched.any(axis=0).mean(axis=1)
    if size == SMALLEST:
        astray = np.maximum(tops[topic] - line, line - bottoms[topic]).clip(0).mean(axis=1)
        hidden = under(halves[topic]).clip(0, 6).mean(axis=1)  # the halo would cover a thin strip
        score = 9 - 1.5 * astray - 14 * clutter + np.where(inside, 20, -hidden / 2)
        if source := int(alive[topic].argmax()):
            score[source : source + 4] += 12
    else:
        fits = (room >= size * (size - 9) / 2) & (clutter < 0.3)
        score = np.where(fits, 10 * size + room / 4 - 60 * clutter, -np.inf)
    score -= (8 if size == SMALLEST else 40) * np.abs(slope)
    score[~under(alive[topic]).all(axis=1)] = -np.inf
    for i in np.argsort(-score, kind="stable")[:_TRIED].tolist():
        if score[i] > -np.inf:
            x = (i + (span - 1) / 2) * _GRID
            at, tilt, within = float(y[i]), float(slope[i]), bool(inside[i])
            yield Label(float(score[i]), topic, x, at, tilt, size, half, within, text)
