"""The radial tree: a ring for each depth, and a wedge for each subtree (WET, section 6.1)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.web.graph import NONE

_GAP = 28.0  # pixels each side of twelve o'clock on the first ring, kept for the rings' labels
_LABEL_SPACING = 14.0  # pixels along a ring that a label needs


@dataclass(frozen=True)
class Radial:
    """Angles run clockwise from twelve o'clock, and the root is at the origin."""

    parent: Integers
    depth: Integers
    angle: Floats
    rings: Floats
    """The radius of each depth, from 0."""

    @property
    def radius(self) -> Floats:
        return self.rings[self.depth]

    @property
    def points(self) -> Floats:
        return polar(self.angle, self.radius)

    @property
    def is_leaf(self) -> np.ndarray:
        return np.bincount(self.parent[self.parent != NONE], minlength=len(self.parent)) == 0

    def edge(self, node: int) -> Floats:
        """Cubic Bézier points from the parent. It leaves and arrives along a radius, and turns
        between the two rings, so that it crosses no other edge."""
        parent = self.parent[node]
        inner, outer = self.rings[self.depth[node] - 1 : self.depth[node] + 1]
        start = self.angle[parent] if inner else self.angle[node]
        turn = self.angle[node] - start
        if abs(turn) < 0.5:
            middle = (inner + outer) / 2
            return polar(
                start + turn * np.array([0, 0, 1, 1]), np.array([inner, middle, middle, outer])
            )
        t = np.linspace(0, 1, int(abs(turn) / 0.5) + 3)
        # The same curve in polar coordinates, in pieces: one Bézier would cut across the rings.
        angle, spin = start + turn * t * t * (3 - 2 * t), turn * 6 * t * (1 - t)
        radius = inner + (outer - inner) * (1.5 * t * (1 - t) + t**3)
        climb = (outer - inner) * (1.5 - 3 * t + 3 * t * t)
        at = polar(angle, radius)
        handle = (polar(angle, climb) + polar(angle + np.pi / 2, radius * spin)) * t[1] / 3
        pieces = np.stack([at[:-1] + handle[:-1], at[1:] - handle[1:], at[1:]], axis=1)
        return np.vstack([at[0], pieces.reshape(-1, 2)])


def polar(angle: Floats, radius: Floats) -> Floats:
    return np.column_stack([radius * np.sin(angle), -radius * np.cos(angle)])


def lay_out(parent: Integers, sizes: Sequence[float], reach: float) -> Radial:
    """Siblings keep the order of their numbers. `sizes` are the nodes' radii.

    A leaf gets the angle that it and its label need on its own ring, so inner leaves get more.
    """
    count = len(parent)
    children: list[list[int]] = [[] for _ in range(count)]
    for node in np.flatnonzero(parent != NONE).tolist():
        children[parent[node]].append(node)
    order, depth = [int(np.argmin(parent))], np.zeros(count, int)
    for node in order:
        depth[children[node]] = depth[node] + 1
        order += children[node]
    deepest = int(depth.max())
    if not deepest:
        return Radial(parent, depth, np.zeros(1), np.zeros(1))

    own = np.maximum(2 * np.asarray(sizes, float) + 3, _LABEL_SPACING)
    own += [5 if below else 0 for below in children]  # its label lies beside its edge
    # A ring whose pages need labels along their edges lies further from the one before, and the
    # first moves outwards until its pages have room.
    inner = np.bincount(depth, [bool(below) for below in children])[1:]
    steps = 0.55 + np.minimum(inner / 5, 1) ** 0.5 + np.minimum(np.bincount(depth)[1:] / 60, 0.4)
    least = steps[0] / steps.sum()
    for first in np.linspace(max(least, 0.24, min(68 / reach, 0.4)), max(least, 0.56), 8) * reach:
        beyond = np.cumsum(steps[1:]) / steps[1:].sum() * (reach - first) if deepest > 1 else []
        rings = np.append(0, first + np.append(0, beyond))
        need = np.zeros(count)
        for node in reversed(order[1:]):
            need[node] = max(need[node], own[node] / rings[depth[node]])
            if len(children[node]) > 1:
                need[node] += 4 / rings[depth[node]]
            need[parent[node]] += need[node]
        gap = min(_GAP / first, 0.3)
        if need[order[0]] <= 0.85 * (2 * np.pi - 2 * gap):
            break

    start, scale = np.full(count, gap), (2 * np.pi - 2 * gap) / need[order[0]]
    for node in order:
        widths = need[children[node]] * scale
        slack = need[node] * scale - widths.sum()
        start[children[node]] = start[node] + slack / 2 + np.cumsum(widths) - widths
    angle = start + need * scale / 2
    for node in reversed(order[1:]):
        if children[node]:
            middle = (angle[children[node][0]] + angle[children[node][-1]]) / 2
            half = min(own[node] / rings[depth[node]], need[node]) * scale / 2
            angle[node] = np.clip(
                middle, start[node] + half, start[node] + need[node] * scale - half
            )
    return Radial(parent, depth, angle, rings)
