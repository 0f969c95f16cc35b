"""Names written along the strips, as on the rivers of a map."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.river.course import Course
from wakeline.compilers.river.layout import Layout
from wakeline.compilers.scene.primitives import ease
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.coopetition.stepwise import Floats

_GRID = 3.0
_APART = 130  # px between two labels of one strip, and from those at the river's ends
_SIZES = (13, 11, 10)


def name_strips(course: Course, layout: Layout, squeeze: float = 1) -> pd.DataFrame:
    """`topic`, `t`, `x`, `y`, `size`, `half` (its width), `inside` (the strip) and `text`.

    A label goes where its strip is level or thick, and few others cross it. `squeeze` lays them
    out for a river that is narrower by that factor; `x` is in the whole river all the same.
    """
    xs = np.arange(0, course.width * squeeze, _GRID)
    centres, halves = (
        _sample(course, v, xs / squeeze) for v in (layout.centres, layout.thickness / 2)
    )
    # The stretch in which a strip starts or ends is left alone, as it only tapers there.
    alive = _sample(course, layout.alive * 1.0, xs / squeeze) == 1
    options = []
    for topic, name in enumerate(course.series.topics):
        for size in _SIZES:
            text = shorten(name, 150, size, bold=size > 10)
            half = text_width(text, size, bold=size > 10) / 2 + 3
            for x, y, score, inside in _spots(topic, half, size, centres, halves, alive):
                options.append((score, topic, x, y, size, half, inside, text))

    ends = [[*([0] * int(a)), *([xs[-1]] * int(b))] for a, b in layout.alive[[0, -1]].T]
    placed: list[tuple[int, float, float, int, float, bool, str]] = []
    for score, topic, x, y, size, half, inside, text in sorted(options, reverse=True):
        own = [other[1] for other in placed if other[0] == topic]
        if score < 0 and (own or ends[topic]):
            continue
        if any(abs(x - other) < _APART * (0.6 if inside else 1) + half for other in own):
            continue
        if any(abs(x - end) < half + (8 if inside else _APART / 2) for end in ends[topic]):
            continue
        if not any(
            abs(x - other[1]) < half + other[4] + 8
            and abs(y - other[2]) < (size + other[3]) / 2 + 1
            for other in placed
        ):
            placed.append((topic, x, y, size, half, inside, text))
    columns = ["topic", "x", "y", "size", "half", "inside", "text"]
    rows = pd.DataFrame(sorted(placed), columns=columns)
    times = np.searchsorted(course.edges[1:-1], rows["x"].to_numpy(float) / squeeze)
    return rows.assign(x=rows["x"] / squeeze, t=times)


def _sample(course: Course, values: Floats, xs: Floats) -> Floats:
    """By topic and x, as the strips are drawn."""
    place = np.interp(xs, course.xs, np.arange(len(values)))
    before = place.astype(int)
    after = np.minimum(before + 1, len(values) - 1)
    return (values[before] + (values[after] - values[before]) * ease(place - before)[:, None]).T


def _spots(
    topic: int, half: float, size: int, centres: Floats, halves: Floats, alive: np.ndarray
) -> list[tuple[float, float, float, bool]]:
    """The best places for one label: x, y, a score that is negative if poor, and if it is inside."""
    span = round(2 * half / _GRID) + 1
    if span > centres.shape[1]:
        return []

    def under(values: np.ndarray) -> np.ndarray:
        return np.lib.stride_tricks.sliding_window_view(values, span, axis=-1)

    tops, bottoms = under(centres - halves), under(centres + halves)
    top, bottom = tops[topic].max(axis=1), bottoms[topic].min(axis=1)
    room = bottom - top
    inside = room >= size - 1
    # Outside its strip a label starts with a dot on it, so that it cannot be taken for another's.
    y = np.where(inside, (top + bottom) / 2, centres[topic, : len(room)])
    reach = size / 2 - 1
    touched = (tops < y[:, None] + reach) & (bottoms > y[:, None] - reach) & under(alive)
    touched[topic] = False
    clutter = touched.any(axis=0).mean(axis=1)
    if size == _SIZES[-1]:
        astray = (
            np.maximum(tops[topic] - y[:, None], y[:, None] - bottoms[topic]).clip(0).mean(axis=1)
        )
        score = 8 - 1.5 * astray - 14 * clutter + 20 * inside
        source = int(alive[topic].argmax())
        if source:
            score[source : source + 4] += 12
    else:
        fits = (room >= size * (size - 9) / 2) & (clutter < 0.3)
        score = np.where(fits, 10 * size + room / 4 - 60 * clutter, -np.inf)
    score[~under(alive[topic]).all(axis=1)] = -np.inf
    best = [i for i in np.argsort(-score, kind="stable")[:120] if score[i] > -np.inf]
    return [((i + (span - 1) / 2) * _GRID, y[i], score[i], bool(inside[i])) for i in best]
