"""Names written along the strips, as on the rivers of a map."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.marks.river.layout.curves import Curves
from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.compilers.memo import memoized
from wakeline.compilers.text.labels import Place, repeat
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Flags, Floats

SMALLEST = 11  # larger labels are bold
_SIZES = (14, 12, SMALLEST)
_GRID = 3.0
_STEEPEST = 0.4
_CLEAN = 6.5  # the score of a place that hides next to nothing
_TRIED = 60  # places for each label


class Label(NamedTuple):
    score: float
    """Under `_CLEAN`, only a strip that has no other label takes it."""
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

    @property
    def place(self) -> Place:
        angle, bold = math.degrees(math.atan(self.slope)), self.size > SMALLEST
        look = (angle, "center", self.size, bold, -self.score)
        return Place(self.text, self.x, self.y, 0, 0, *look)  # type: ignore[arg-type]


@memoized
def name_strips(
    names: Sequence[str],
    axis: TimeAxis,
    curves: Curves,
    living: Flags,
    orderly: bool,
    obstacles: Sequence[tuple[float, float, float, float]] = (),
    squeeze: float = 1,
) -> pd.DataFrame:
    """A row for each `Label`, with its time `t`. `orderly` strips never cross, and the margin
    tells them apart, so they are named less often and only where the name fits inside.

    A label goes where its strip is straight or thick, and few others cross it. `squeeze` lays them
    out for a river that is narrower by that factor; `x` and `slope` are in the whole river.
    """
    xs = np.arange(0, axis.width * squeeze, _GRID) / squeeze
    centres, halves = (curve.sample(axis, xs) for curve in (curves.middle, curves.half))
    alive = living[axis.time_at(xs)].T & (xs >= axis.edges[0]) & (xs <= axis.edges[-1])
    # The margins name the strips that reach them.
    ends = [axis.edges[[0, -1]][own] * squeeze for own in living[[0, -1]].T]
    options = [
        label
        for topic, name in enumerate(names)
        for size in _SIZES
        for label in _places(
            topic,
            name,
            size,
            centres,
            halves,
            alive,
            ends[topic],
            60 if orderly or size == SMALLEST else 12,
        )
        if not living[-1, topic] or (label.score >= 0 and (label.inside or not orderly))
    ]
    places, owners = [label.place for label in options], [label.topic for label in options]
    poor = [label.score < _CLEAN for label in options]
    apart = 330 if orderly else 120
    chosen = repeat(places, owners, apart, spare=poor, obstacles=obstacles) if options else []
    rows = pd.DataFrame([options[n] for n in chosen], columns=list(Label._fields))
    x = rows["x"].to_numpy(float) / squeeze
    return rows.drop(columns="score").assign(x=x, slope=rows["slope"] * squeeze, t=axis.time_at(x))


def _places(
    topic: int,
    name: str,
    size: int,
    centres: Floats,
    halves: Floats,
    alive: Flags,
    ends: Floats,
    clear: float,
) -> Iterator[Label]:
    """The best places for one name at one size, `clear` of the `ends`. Arrays: topic by x."""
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
    inside = room >= size - 2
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
        fits = (room >= size * (size - 9.5) / 2) & (clutter < 0.3)
        score = np.where(fits, 10 * size + room / 4 - 60 * clutter, -np.inf)
    score -= (8 if size == SMALLEST else 40) * np.abs(slope)
    score[~under(alive[topic]).all(axis=1)] = -np.inf
    middles = (np.arange(len(score)) + (span - 1) / 2) * _GRID
    score[(np.abs(middles[:, None] - ends) <= half + clear).any(axis=1)] = -np.inf
    score[1::2] = -np.inf  # neighbours are as good as each other
    for i in np.argsort(-score, kind="stable")[:_TRIED].tolist():
        if score[i] > -np.inf:
            x = float(middles[i])
            at, tilt, within = float(y[i]), float(slope[i]), bool(inside[i])
            yield Label(float(score[i]), topic, x, at, tilt, size, half, within, text)
