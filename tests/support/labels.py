"""Geometry of drawn text."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np


@dataclass(frozen=True)
class Label:
    """One drawn line of text: the corners of its ink, and the box that it is clipped to."""

    index: int
    text: str
    corners: list
    clip: list | None

    def leaves(self, box, tolerance):
        left, top, right, bottom = box
        return any(
            max(left - x, x - right, top - y, y - bottom) > tolerance for x, y in self.corners
        )


def overlapping(labels, tolerance):
    """Pairs of labels, from different items, that reach over `tolerance` into each other."""
    corners = [np.array(label.corners) for label in labels]
    boxes = [(*c.min(axis=0), *c.max(axis=0)) for c in corners]
    for i, j in combinations(range(len(labels)), 2):
        a, b = boxes[i], boxes[j]
        near = a[0] < b[2] and b[0] < a[2] and a[1] < b[3] and b[1] < a[3]
        halo = (labels[i].text, labels[i].corners) == (labels[j].text, labels[j].corners)
        distinct = labels[i].index != labels[j].index and not halo
        if near and distinct and _depth(corners[i], corners[j]) > tolerance:
            yield labels[i], labels[j]


def _depth(first, second):
    """The least move that parts two rectangles, by the separating axis theorem."""
    sides = np.array([box[k] - box[0] for box in (first, second) for k in (1, 3)])
    lengths = np.linalg.norm(sides, axis=1)
    if not lengths.all():
        return 0
    a, b = (box @ (sides.T / lengths) for box in (first, second))
    return np.minimum(a.max(axis=0) - b.min(axis=0), b.max(axis=0) - a.min(axis=0)).min()
