"""A word cloud, laid out here so that still pictures have it too.

As in Wordle (Viégas, Wattenberg and Feinberg, 2009), words are placed greedily, heaviest first.
Instead of walking a spiral, each takes the free place nearest the centre, which is found among the
places where it would touch a neighbour or an edge.
"""

from __future__ import annotations

import math
import random
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wakeline.compilers.memo import memoized
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.arrays import Floats

ASCENT = 0.91  # ems above the baseline, accents on capitals included
DESCENT = 0.22

_DENSITY = 0.86  # the share of the rectangle that greedy packing can usually cover
_EPSILON = 1e-6


@dataclass(frozen=True)
class Word:
    """A word and its box, whose top left is (x, y). The box ends with the room for an underline."""

    text: str
    weight: float
    size: float
    x: float
    y: float
    width: float
    height: float

    @property
    def baseline(self) -> float:
        """The y of the text, for Vega's `baseline: alphabetic`."""
        return self.y + ASCENT * self.size


@memoized
def lay_out_cloud(
    weights: Mapping[str, float],
    width: float,
    height: float,
    *,
    seed: int = 0,
    smallest: float = 10,
    largest: float = 34,
    underline: float = 0.0,
    bold: bool = False,
    density: float = _DENSITY,
) -> list[Word]:
    """The words that fit in the rectangle, heaviest first.

    Font size rises linearly with the square root of weight, within `smallest` and `largest`, as
    large as the room allows. Where the room runs out the lightest words are left out, and so is
    any word that has no positive weight or is wider than the rectangle at the smallest size.
    A lower `density` gives smaller words, and is quicker since the first try usually fits.
    """
    smallest = min(smallest, largest)
    tallest = min(largest, (height - underline) / (ASCENT + DESCENT))
    spans = {text: text_width(text, 1, bold) for text in weights if text.strip()}
    texts = sorted(
        (
            t
            for t, span in spans.items()
            if 0 < weights[t] < math.inf and 0 < span * smallest <= width
        ),
        key=lambda text: (-weights[text], text),
    )
    if not texts or tallest < smallest:
        return []
    ems = np.array([spans[text] for text in texts])
    roots = np.sqrt([weights[text] / weights[texts[0]] for text in texts])
    # A long word that must shrink to fit holds down the lighter ones, so that size keeps its order.
    caps = np.minimum.accumulate(np.minimum(width / ems, tallest))

    room = np.array([width, height], dtype=float)
    count = len(texts)
    while True:
        words = roots[:count], ems[:count], caps[:count]
        sizes, boxes, centres = _fit(*words, room, smallest, largest, underline, seed, density)
        # Words far too light to be shown should not take up the small end of the size scale.
        hopeful = math.ceil(1.2 * len(centres))
        if hopeful >= count:
            break
        count = hopeful

    boxes = boxes[: len(centres)]
    corners = _settle(centres, boxes, room)
    return [
        Word(text, weights[text], size, *corner, *box)
        for text, size, corner, box in zip(
            texts, sizes.tolist(), corners.tolist(), boxes.tolist(), strict=False
        )
    ]


def _fit(
    roots: Floats,
    ems: Floats,
    caps: Floats,
    room: Floats,
    smallest: float,
    largest: float,
    underline: float,
    seed: int,
    density: float,
) -> tuple[Floats, Floats, Floats]:
    """Sizes, boxes and centres at the largest zoom that places every word, or else the least."""
    area = float(room.prod())
    # Rather than flatten every word to the smallest size, a crowded cloud loses its lightest.
    contrast = min(2.4, 1 / max(roots[-1], 0.1), math.sqrt(area) / 7 / smallest)
    least = smallest * max(1.0, contrast)
    zoom = max(2.0 * largest, least)
    while True:
        sizes = np.minimum(_sizes(roots, zoom, smallest, largest), caps)
        sizes = np.maximum(np.floor(sizes * 10) / 10, smallest)
        boxes = np.column_stack([sizes * ems, sizes * (ASCENT + DESCENT) + underline])
        # Wide gaps beside a word keep two neighbours from reading as one phrase.
        gaps = np.column_stack([2 + 0.3 * sizes, np.full_like(sizes, 2.0 if underline else 0.5)])
        if zoom <= least or (boxes + gaps).prod(axis=1).sum() <= density * area:
            centres = _pack(boxes, gaps, room, seed)
            if zoom <= least or len(centres) == len(boxes):
                return sizes, boxes, centres
            zoom *= 0.97
        zoom = max(least, zoom * 0.97)


def _sizes(roots: Floats, zoom: float, smallest: float, largest: float) -> Floats:
    """Sizes with the heaviest word at `zoom`. Past `largest`, zooming lifts the light words."""
    high = min(zoom, largest)
    lightest = roots[-1]
    if lightest == 1:
        return np.full_like(roots, high)
    low = min(high, max(smallest, high * lightest, zoom * 0.27))
    return low + (high - low) * (roots - lightest) / (1 - lightest)


def _pack(boxes: Floats, gaps: Floats, room: Floats, seed: int) -> Floats:
    """Centres, measured from the middle of the room, up to the first box that finds no place."""
    chance = random.Random(seed)
    halves = (boxes + gaps) / 2
    centres = np.zeros_like(boxes)
    for index in range(len(boxes)):
        limits = np.maximum(room - boxes[index], 0) / 2
        reach = halves[:index] + halves[index]
        # Aiming a little off centre keeps words from stacking in one column.
        aim = np.array([chance.random() - 0.5, chance.random() - 0.5]) * room * (0.16, 0.08)
        aim *= index > 0
        (xs, x_hits), (ys, y_hits) = (
            _candidate_positions(centres[:index, axis], reach[:, axis], limits[axis], aim[axis])
            for axis in (0, 1)
        )
        # Cubed distances give an outline between an ellipse and the rectangle.
        across, down = np.abs(xs - aim[0]) / room[0], np.abs(ys - aim[1]) / room[1]
        cost = (across * across * across)[:, None] + down * down * down
        for x_bits, y_bits in zip(x_hits, y_hits, strict=True):
            cost[(x_bits[:, None] & y_bits) != 0] = np.inf
        column, row = divmod(int(cost.argmin()), len(ys))
        if cost[column, row] == np.inf:
            return centres[:index]
        centres[index] = xs[column], ys[row]
    return centres


def _candidate_positions(
    centres: Floats, reach: Floats, limit: float, aim: float
) -> tuple[Floats, NDArray[np.uint64]]:
    """The positions worth trying on one axis, and as bits the boxes that each would overlap."""
    stops = np.concatenate([[aim], centres - reach, centres + reach]).clip(-limit, limit)
    hits = np.zeros((len(stops), (len(centres) // 64 + 1) * 64), dtype=bool)
    hits[:, : len(centres)] = np.abs(stops[:, None] - centres) < reach - _EPSILON
    return stops, np.packbits(hits, axis=1).view(np.uint64).T


def _settle(centres: Floats, boxes: Floats, room: Floats) -> Floats:
    """Top left corners, with the cloud centred and loosened into the room that is left over."""
    low, high = (centres - boxes / 2).min(axis=0), (centres + boxes / 2).max(axis=0)
    centres = centres - (low + high) / 2
    stretch = ((room - boxes) / 2 / np.maximum(np.abs(centres), _EPSILON)).min(axis=0)
    corners = centres * stretch.clip(1, (1.15, 1.3)) + (room - boxes) / 2
    return np.maximum(np.minimum(corners, room - boxes), 0)
