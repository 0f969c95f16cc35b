"""Force-directed edge bundling: Holten and van Wijk, Computer Graphics Forum 28(3), 2009.

Each edge is a chain of springs whose points are drawn to the matching points of compatible edges.
The measures of compatibility and the schedule are theirs. Two departures bound the work and make
one stiffness suit all data: an edge feels only its most compatible partners, and their pull is
a weighted mean of directions, not a sum.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from wakeline.compilers.marks.swarm.layout.native import in_parallel, kernel
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Floats

Array = Any

MAX_EDGES = 20_000  # every pair is compared
THRESHOLD = 0.45
PARTNERS = 48
SCHEDULE = (50, 33, 22, 15, 9)  # steps in each cycle; the next has twice the points
_FIRST_STEP = 0.016  # of an edge's length; halved in each cycle
_NEAR = 0.08  # of its length, halved likewise: nearer points pull no harder
_STIFFNESS = 1.2


@kernel
def compatibility(p: Array, q: Array) -> float:
    """The product of angle, scale, position and visibility, for two `(x, y, x2, y2)`."""
    px, py, qx, qy = p[2] - p[0], p[3] - p[1], q[2] - q[0], q[3] - q[1]
    a, b = math.sqrt(px * px + py * py), math.sqrt(qx * qx + qy * qy)
    mean, dot = (a + b) / 2, abs(px * qx + py * qy)
    mx, my = (q[0] + q[2] - p[0] - p[2]) / 2, (q[1] + q[3] - p[1] - p[3]) / 2
    if dot == 0:
        return 0.0
    scale = 2 / (mean / min(a, b) + max(a, b) / mean)
    position = mean / (mean + math.sqrt(mx * mx + my * my))
    # One edge's shadow on the other's line is dot / length long, and offset as the midpoints are.
    visibility = 1 - 2 * max(abs(mx * px + my * py), abs(mx * qx + my * qy)) / dot
    return float(dot / (a * b) * scale * position * max(visibility, 0.0))


@kernel
def _match(edges: Array, ends: Array, partners: Array, weights: Array) -> None:
    for edge in edges:
        for other in range(len(ends)):
            score = compatibility(ends[edge], ends[other])
            if other == edge or score < THRESHOLD or score <= weights[edge, -1]:
                continue
            at = PARTNERS - 1
            while at and weights[edge, at - 1] < score:
                weights[edge, at], partners[edge, at] = (
                    weights[edge, at - 1],
                    partners[edge, at - 1],
                )
                at -= 1
            weights[edge, at], partners[edge, at] = score, other


@kernel
def _relax(
    edges: Array, ends: Array, partners: Array, weights: Array, old: Array, new: Array, step: float
) -> None:
    last = old.shape[1] - 1
    for edge in edges:
        ex, ey = ends[edge, 2] - ends[edge, 0], ends[edge, 3] - ends[edge, 1]
        stride = step * math.sqrt(ex * ex + ey * ey)
        spring = min(_STIFFNESS * step * last * last / 8, 0.45)
        for point in range(1, last):
            x, y = old[edge, point, 0], old[edge, point, 1]
            fx = fy = total = 0.0
            for at in range(PARTNERS):
                other, weight = partners[edge, at], weights[edge, at]
                if weight == 0:
                    break
                along = ex * (ends[other, 2] - ends[other, 0]) + ey * (
                    ends[other, 3] - ends[other, 1]
                )
                twin = point if along > 0 else last - point
                dx, dy = old[other, twin, 0] - x, old[other, twin, 1] - y
                distance = max(math.sqrt(dx * dx + dy * dy), _NEAR / _FIRST_STEP * stride)
                fx, fy = fx + weight * dx / distance**2, fy + weight * dy / distance**2
                total += weight / distance
            pull = stride / total if total else 0.0
            new[edge, point, 0] = (
                x + pull * fx + spring * (old[edge, point - 1, 0] + old[edge, point + 1, 0] - 2 * x)
            )
            new[edge, point, 1] = (
                y + pull * fy + spring * (old[edge, point - 1, 1] + old[edge, point + 1, 1] - 2 * y)
            )


def bundle(start: Floats, end: Floats, points: int, threads: int | None = None) -> Floats:
    if len(start) > MAX_EDGES:
        raise WakelineError(
            f"`force-directed` compares every two flows, and takes {MAX_EDGES:,}, not "
            f"{len(start):,}. Use `boids`, or lower `max-bytes`.",
            at=("method",),
        )
    ends, edges = np.hstack([start, end]), np.arange(len(start))
    partners, weights = (np.zeros((len(start), PARTNERS), kind) for kind in (np.int64, float))
    paths = np.stack([start, end], axis=1)
    with in_parallel(threads) as run:
        run(_match, edges, ends, partners, weights)
        for cycle, steps in enumerate(SCHEDULE):
            paths = _divided(paths, 2 ** (cycle + 1) + 1)
            spare = paths.copy()
            for _ in range(steps):
                run(_relax, edges, ends, partners, weights, paths, spare, _FIRST_STEP / 2**cycle)
                paths, spare = spare, paths
    for _ in range(3):  # their smoothing, which rounds the corners of the first cycles
        paths[:, 1:-1] = (paths[:, :-2] + 2 * paths[:, 1:-1] + paths[:, 2:]) / 4
    return _divided(paths, points)


def _divided(paths: Floats, points: int) -> Floats:
    at = np.linspace(0, paths.shape[1] - 1, points)
    before = np.minimum(at.astype(int), paths.shape[1] - 2)
    share = (at - before)[:, None]
    return np.ascontiguousarray(paths[:, before] * (1 - share) + paths[:, before + 1] * share)
