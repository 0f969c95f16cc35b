"""Label placement: a position for each label, and the zoom at which it appears.

A mark proposes `Place`s, at any angle. `choose` gives each thing one label, and `repeat` names a
long thing several times. `place_labels` is the short way to label circles.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from wakeline.compilers.memo import memoized
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.arrays import Floats

Align = Literal["left", "center", "right"]

LINE = 1.2  # ems: covers ascenders and descenders around Vega's `middle` baseline
_CLEARANCE = 2.0  # pixels between a label and its point, and beside another label
_EPSILON = 1e-6
# The sides of a point, best first. y runs down.
_SIDES = ((1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1))
_ALIGN: dict[int, Align] = {1: "left", 0: "center", -1: "right"}
_DIRECTION = {align: direction for direction, align in _ALIGN.items()}


class Edges(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


class Place(NamedTuple):
    """Where a text could stand, as the channels of a text mark with the `middle` baseline.

    A zoom moves the point `x`, `y`. The offset `dx`, `dy` from it stays, and is not turned by
    `angle`, which is in degrees clockwise. Of the places with room, the one of least `cost` wins.
    """

    text: str
    x: float
    y: float
    dx: float = 0
    dy: float = 0
    angle: float = 0
    align: Align = "left"
    size: float = 11
    bold: bool = False
    cost: float = 0

    @property
    def edges(self) -> Edges:
        """The upright box around the text before any zoom."""
        boxes = _boxes([self])
        middle, reach = boxes[0, :2] + boxes[0, 2:4], _extent(boxes)[0]
        return Edges(*(middle - reach).tolist(), *(middle + reach).tolist())


class Placed(NamedTuple):
    place: Place
    zoom: float
    """From this zoom on, the label touches nothing."""


def around(
    text: str, x: float, y: float, radius: float, size: float = 11, bold: bool = False
) -> list[Place]:
    """Horizontal places on the eight sides of a circle, the best first."""
    places = []
    for rank, (across, down) in enumerate(_SIDES):
        away = (radius + _CLEARANCE) / math.hypot(across, down)
        dx, dy = across * away, down * (away + LINE * size / 2)
        places.append(Place(text, x, y, dx, dy, 0, _ALIGN[across], size, bold, rank / 40))
    return places


@memoized
def choose(
    candidates: Sequence[Sequence[Place]],
    width: float,
    height: float,
    *,
    obstacles: Iterable[tuple[float, float, float, float]] = (),
    circles: ArrayLike = (),
    covering: float = math.inf,
    lines: ArrayLike = (),
    crossing: float = 0.3,
    zooms: Sequence[float] = (1,),
    most: int | None = None,
) -> list[Placed | None]:
    """Greedy placement: for each list of candidates in turn, one place and its least zoom.

    A label stays inside the bounds and clear of other labels and of `obstacles` (left, top, right,
    bottom), at its zoom and at every greater one. Each of the `circles` (x, y, radius) that it
    covers adds `covering` to its cost, which by default rules the place out; the circle at its own
    point does not count. Each of the `lines` (x, y, x2, y2) that it crosses adds `crossing`.
    There are at `most` so many labels before any zoom, and more in proportion to the area.
    """
    levels, discs = np.asarray(zooms, float), np.asarray(circles, float).reshape(-1, 3)
    squares = _axis_aligned(discs[:, :2], 0.8 * discs[:, [2, 2]])
    line_boxes, fixed = _line_boxes(lines), _obstacle_boxes(obstacles)
    solid = squares if math.isinf(covering) else squares[:0]
    taken = np.vstack([solid, fixed, np.zeros((len(candidates), 8))])
    since, used = np.zeros(len(taken)), len(solid) + len(fixed)
    left = (most or math.inf) * levels**2
    found: list[Placed | None] = []
    for places in candidates:
        found.append(None)
        if not places or left[-1] < 1:
            continue
        own_boxes = _boxes(places)
        own = (discs[:, :2] == own_boxes[0, :2]).all(axis=1)
        near = _near(own_boxes, taken[:used], levels[0])
        near[: len(solid)] &= ~own[: len(solid)]
        first, last = _overlap_zooms(own_boxes, taken[:used][near], _CLEARANCE)
        blocks = (first < last) & (last > since[:used][near]) & (first < levels[-1] * 2)
        need = np.maximum(
            np.where(blocks, last, 0).max(axis=1, initial=0),
            _min_zoom_inside(own_boxes, width, height),
        )
        full = np.flatnonzero(left < 1).max(initial=-1)
        level = np.maximum(np.searchsorted(levels, need - _EPSILON), full + 1)
        if (best := int(level.min())) == len(levels):
            continue
        free = np.flatnonzero(level == best)
        costs = np.array([places[n].cost for n in free.tolist()])
        if len(free) > 1:
            soft = [(line_boxes, crossing)]
            if not len(solid):
                soft.append((squares[~own], covering))
            for things, penalty in soft:
                if len(close := things[_near(own_boxes, things, levels[best])]):
                    covered = _overlap(own_boxes[free], close, levels[best])
                    costs = costs + penalty * covered.sum(axis=1)
        chosen = free[costs.round(6).argmin()]
        taken[used], since[used] = own_boxes[chosen], levels[best]
        used += 1
        left[best:] -= 1
        found[-1] = Placed(places[chosen], float(levels[best]))
    return found


def repeat(
    places: Sequence[Place],
    owners: Sequence[int],
    apart: float,
    *,
    spare: Sequence[bool] | None = None,
    obstacles: Iterable[tuple[float, float, float, float]] = (),
) -> list[int]:
    """Which places to take, cheapest first, to name long things such as strips again and again.

    The middle of a label is at least `apart` beyond the end of its owner's others. A `spare` place
    is taken only while its owner has no label.
    """
    boxes, owner = _boxes(places), np.asarray(owners)
    middles = boxes[:, :2] + boxes[:, 2:4]
    is_spare = np.zeros(len(places), bool) if spare is None else np.asarray(spare, bool)
    waiting = np.argsort([place.cost for place in places], kind="stable")
    waiting = waiting[~_overlap(boxes[waiting], _obstacle_boxes(obstacles), 1).any(axis=1)]
    chosen = []
    while len(waiting):
        best, waiting = int(waiting[0]), waiting[1:]
        chosen.append(best)
        close = np.hypot(*(middles[waiting] - middles[best]).T) <= boxes[waiting, 6] + apart
        redundant = (owner[waiting] == owner[best]) & (close | is_spare[waiting])
        waiting = waiting[
            ~redundant & ~_overlap(boxes[waiting], boxes[[best]], 1, 4 * _CLEARANCE)[:, 0]
        ]
    return chosen


@dataclass(frozen=True)
class Anchor:
    """A circle that wants a label."""

    text: str
    x: float
    y: float
    radius: float = 0.0
    size: float = 11.0
    bold: bool = False


@dataclass(frozen=True)
class Label:
    """The text of `anchors[index]`, with the position and alignment for a Vega text mark."""

    index: int
    text: str
    x: float
    y: float
    align: Align
    baseline: Literal["middle"]
    box: Edges


def place_labels(
    anchors: Sequence[Anchor],
    width: float,
    height: float,
    *,
    obstacles: Iterable[tuple[float, float, float, float]] = (),
) -> list[Label]:
    """Label as many anchors as fit, the earlier ones first, each where it covers fewest others.

    An anchor with no text gets no label, but its circle is avoided.
    """
    candidates = []
    for a in anchors:
        wanted = a.text.strip() and 0 <= a.x <= width and 0 <= a.y <= height
        places = around(a.text, a.x, a.y, a.radius, a.size, a.bold) if wanted else []
        # A label above or below its point may slide sideways to stay inside.
        half = text_width(a.text, a.size, a.bold) / 2
        slid = min(max(a.x, half), width - half) - a.x
        candidates.append([p._replace(dx=slid) if p.align == "center" else p for p in places])
    circles = [(a.x, a.y, a.radius + 1) for a in anchors]
    found = choose(candidates, width, height, obstacles=obstacles, circles=circles, covering=1)
    places_found = {index: placed.place for index, placed in enumerate(found) if placed}
    return [
        Label(index, p.text, p.x + p.dx, p.y + p.dy, p.align, "middle", p.edges)
        for index, p in places_found.items()
    ]


# A box is a row of eight numbers: the point that a zoom moves, the offset of its middle from there,
# its direction, and half its length and thickness.


def _boxes(places: Sequence[Place]) -> Floats:
    measure = lru_cache(maxsize=None)(text_width)
    rows = []
    for p in places:
        half, turn = measure(p.text, p.size, p.bold) / 2, math.radians(p.angle)
        cos, sin, shift = math.cos(turn), math.sin(turn), _DIRECTION[p.align] * half
        middle = (p.dx + cos * shift, p.dy + sin * shift)
        rows.append((p.x, p.y, *middle, cos, sin, half, LINE * p.size / 2))
    return np.array(rows, float).reshape(-1, 8)


def _axis_aligned(middles: Floats, halves: Floats) -> Floats:
    return np.hstack([middles, np.tile([0.0, 0, 1, 0], (len(middles), 1)), halves])


def _obstacle_boxes(obstacles: Iterable[tuple[float, float, float, float]]) -> Floats:
    edges = np.array(list(obstacles), float).reshape(-1, 4)
    return _axis_aligned((edges[:, :2] + edges[:, 2:]) / 2, (edges[:, 2:] - edges[:, :2]) / 2)


def _line_boxes(lines: ArrayLike) -> Floats:
    ends = np.asarray(lines, float).reshape(-1, 4)
    along = ends[:, 2:] - ends[:, :2]
    length = np.hypot(*along.T)[:, None] + _EPSILON
    return np.hstack([ends[:, :2] + along / 2, 0 * along, along / length, length / 2, 0 * length])


def _extent(boxes: Floats) -> Floats:
    """Half the width and height of the upright box around each."""
    cos, sin = np.abs(boxes[:, 4:6].T)
    return np.column_stack(
        [cos * boxes[:, 6] + sin * boxes[:, 7], sin * boxes[:, 6] + cos * boxes[:, 7]]
    )


def _min_zoom_inside(boxes: Floats, width: float, height: float) -> Floats:
    """The least zoom at which each box is within the bounds, which grow with the zoom."""
    reach, point, offset = _extent(boxes), boxes[:, :2], boxes[:, 2:4]
    needed = np.hstack([reach - offset, reach + offset])
    room = np.hstack([point, np.array([width, height]) - point])
    return np.asarray((needed / np.maximum(room, _EPSILON**2)).max(axis=1))


def _near(own_boxes: Floats, others: Floats, zoom: float) -> np.ndarray:
    """Which of `others` could touch any of `own_boxes` from this zoom on."""

    def reach(boxes: Floats) -> Floats:
        return np.hypot(boxes[:, 2], boxes[:, 3]) + np.hypot(boxes[:, 6], boxes[:, 7])

    spread = np.hypot(*(own_boxes[:, :2] - own_boxes[0, :2]).T).max()
    apart = np.hypot(*(others[:, :2] - own_boxes[0, :2]).T) - spread
    return np.asarray(apart * zoom < reach(own_boxes).max() + reach(others) + _CLEARANCE)


def _overlap(own_boxes: Floats, others: Floats, zoom: float, clearance: float = 0) -> np.ndarray:
    first, last = _overlap_zooms(own_boxes, others, clearance)
    return (first < zoom) & (zoom < last)


def _overlap_zooms(own_boxes: Floats, others: Floats, clearance: float) -> tuple[Floats, Floats]:
    """For each pair, the zooms between which the two overlap.

    Two rectangles overlap if their projections do on all four of their axes (the separating
    axis theorem). On each axis the distance between the projections is linear in the zoom, so
    they overlap over one range of zooms.
    """
    a, b = own_boxes.T[:, :, None].copy(), others.T[:, None, :]
    a[6] += clearance
    x, y, dx, dy = b[:4] - a[:4]
    cos, sin = np.abs(a[4] * b[4] + a[5] * b[5]), np.abs(a[4] * b[5] - a[5] * b[4])
    first, last = np.full(x.shape, -np.inf), np.full(x.shape, np.inf)
    for one, other in ((a, b), (b, a)):
        for across, down, reach in (
            (one[4], one[5], one[6] + other[6] * cos + other[7] * sin),
            (-one[5], one[4], one[7] + other[6] * sin + other[7] * cos),
        ):
            rate = x * across + y * down
            rate = np.where(np.abs(rate) < _EPSILON**2, _EPSILON**2, rate)
            closest, span = -(dx * across + dy * down) / rate, (reach - _EPSILON) / np.abs(rate)
            first, last = np.maximum(first, closest - span), np.minimum(last, closest + span)
    return first, last
