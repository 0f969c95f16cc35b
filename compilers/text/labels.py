"""Places for labels around points in a plane."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from wakeline.compilers.text.metrics import text_width

Align = Literal["left", "center", "right"]

_LINE = 1.2  # ems: covers ascenders and descenders around Vega's `middle` baseline
_CLEARANCE = 2.0  # pixels between a label and its point, and beside another label
# The sides of a point, best first. y runs down.
_SIDES = np.array([(1, 0), (-1, 0), (0, -1), (0, 1), (1, -1), (1, 1), (-1, -1), (-1, 1)])
_ALIGN: dict[int, Align] = {1: "left", 0: "center", -1: "right"}


class Edges(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float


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
    """Label as many anchors as fit, the earlier ones first.

    A label stays inside the bounds and clear of other labels and of `obstacles`, which are boxes
    (left, top, right, bottom). Of the eight places around its circle it takes the one that covers
    the fewest other circles. An anchor with no text gets no label, but its circle is avoided.
    """
    circles = np.array([(a.x, a.y, a.radius) for a in anchors], dtype=float).reshape(-1, 3)
    points, radii = circles[:, :2], circles[:, 2]
    taken = np.array(list(obstacles), dtype=float).reshape(-1, 4)
    outward = _SIDES / np.hypot(*_SIDES.T)[:, None]
    margin = np.array([_CLEARANCE, 0])
    labels = []
    for index, anchor in enumerate(anchors):
        if not anchor.text.strip() or not (0 <= anchor.x <= width and 0 <= anchor.y <= height):
            continue
        half = (
            np.array([text_width(anchor.text, anchor.size, anchor.bold), _LINE * anchor.size]) / 2
        )
        centres = points[index] + outward * (anchor.radius + _CLEARANCE) + _SIDES * half
        # A label above or below its point may slide sideways to stay inside.
        centred = _SIDES[:, 0] == 0
        centres[centred, 0] = centres[centred, 0].clip(half[0], width - half[0])
        low, high = centres - half, centres + half
        inside = ((low >= -1e-9) & (high <= (width + 1e-9, height + 1e-9))).all(axis=1)
        meets = (low[:, None] - margin < taken[:, 2:]) & (high[:, None] + margin > taken[:, :2])
        free = np.flatnonzero(inside & ~meets.all(axis=2).any(axis=1))
        if not len(free):
            continue
        apart = np.maximum(np.abs(points - centres[free, None]) - half, 0)
        covered = (apart * apart).sum(axis=2) < (radii + 1) ** 2
        side = free[covered.sum(axis=1).argmin()]
        box = Edges(*low[side].tolist(), *high[side].tolist())
        x, y = (centres[side] - (_SIDES[side, 0] * half[0], 0)).tolist()
        labels.append(Label(index, anchor.text, x, y, _ALIGN[_SIDES[side, 0]], "middle", box))
        taken = np.vstack([taken, box])
    return labels
