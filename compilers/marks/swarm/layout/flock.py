"""The swarm of Polisciuc et al., section 5.1: each flow is a boid that flies its route again and
again among the ghosts that the others left, until its path settles.

Boids fly in a fixed number of waves. A wave's ghosts are lifted from the grid while it flies, so
no boid meets its own, its members can fly on any number of threads to the same result, and the
next wave sees their new trails at once. docs/swarm.md lists the departures from the paper.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wakeline.compilers.marks.swarm.layout import kernels
from wakeline.compilers.marks.swarm.layout.kernels import ARRIVAL, HEADINGS
from wakeline.compilers.marks.swarm.layout.native import in_parallel
from wakeline.compilers.marks.swarm.layout.rules import Rules
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Floats, Integers

MAX_STEPS = 60_000_000  # about 1 GB of trails
WAVES = 32
SETTLED = 0.999  # the share of inactive boids at which the paper stops
MIN_DATA = 0.01  # so that the smallest flows still bundle with each other
_DETOUR = 1.5  # the longest path, as a multiple of the straight one
_MAX_CELLS = 200_000


class Flock(NamedTuple):
    ends: Floats
    data: Floats
    first: Integers
    """Where each boid's room in `trail` starts, and where the last one's ends."""
    steps: Integers
    trail: Floats
    change: Floats


class Grid(NamedTuple):
    sums: Integers
    ghosts: NDArray[np.float32]
    """x, y, direction and data, for each cell and heading."""
    cell: float
    rows: int
    columns: int


class Spots(NamedTuple):
    """For each cell, the places in it and in the eight around it."""

    cell: float
    rows: int
    columns: int
    first: Integers
    near: Floats


@dataclass(frozen=True, eq=False)
class Swarm:
    paths: Floats
    """Evenly spaced points along each path."""
    rounds: int
    settled: float
    """The share of boids that met the RMSD rule."""


def simulate(
    start: Floats,
    end: Floats,
    count: Floats,
    places: Floats,
    rules: Rules,
    rounds: int,
    points: int,
    threads: int | None = None,
) -> Swarm:
    corners = np.concatenate([start, end])
    corner = corners.min(axis=0) - 2 * rules.vision
    size = corners.max(axis=0) + 2 * rules.vision - corner
    flock = new_flock(start - corner, end - corner, count, rules)
    grid = empty_grid(size, rules)
    spots = index_places(places - corner, size, rules)
    waves = split_into_waves(start, end, count)
    recent, active = np.full((3, len(start)), np.inf), np.ones(len(start), bool)
    with in_parallel(threads) as run:
        done = 0
        while done < rounds and 1 - active.mean() < SETTLED:
            for wave in waves:
                if len(flying := wave[active[wave]]):
                    kernels.haunt(flying, -1, flock, grid, rules.speed)
                    run(kernels.fly, flying, flock, grid, spots, rules)
                    kernels.haunt(flying, 1, flock, grid, rules.speed)
            recent[done % 3] = flock.change
            active &= ~(recent.mean(axis=0) < rules.tolerance)
            done += 1
        paths = np.empty((len(start), points, 2))
        run(kernels.resample, np.arange(len(start)), flock.trail, flock.first, flock.steps, paths)
    paths += corner
    paths[:, 0], paths[:, -1] = start, end
    return Swarm(paths, done, float(1 - active.mean()))


def new_flock(start: Floats, end: Floats, count: Floats, rules: Rules) -> Flock:
    """Boids with no trail yet. A trail has limited room, which is why every flight ends."""
    spread = np.ptp(count)
    data = (count - count.min()) / spread if spread else np.ones(len(count))
    room = (_DETOUR * np.hypot(*(end - start).T) / rules.speed + 3 * ARRIVAL + 10).astype(np.int64)
    first = np.concatenate([[0], room.cumsum()])
    if first[-1] > MAX_STEPS:
        raise WakelineError(
            f"the swarm's paths need {first[-1]:,} steps, and the limit is {MAX_STEPS:,}. Raise "
            "`speed`, or lower `width` or `max-bytes`.",
            at=("speed",),
        )
    return Flock(
        np.hstack([start, end]),
        np.maximum(data, MIN_DATA),
        first,
        np.zeros(len(start), np.int64),
        np.zeros((first[-1], 2)),
        np.zeros(len(start)),
    )


def split_into_waves(start: Floats, end: Floats, count: Floats) -> list[Integers]:
    """The largest flows, and a route's two directions, fly apart so as to see each other."""
    a, b = start @ np.array([1, 1j]), end @ np.array([1, 1j])
    routes = np.sort(np.column_stack([a, b]), axis=1).view(float)
    route = np.unique(routes, axis=0, return_inverse=True)[1].ravel()
    order = np.lexsort((-count, route, -np.bincount(route, count)[route]))
    return [order[wave::WAVES].copy() for wave in range(min(WAVES, len(order)))]


def empty_grid(size: Floats, rules: Rules) -> Grid:
    cell = max(2 * rules.vision / (kernels.WINDOW - 1), float(np.sqrt(size.prod() / _MAX_CELLS)))
    columns, rows = (size // cell + kernels.WINDOW).astype(int).tolist()
    slots = rows * columns * HEADINGS
    return Grid(
        np.zeros((slots, 5), np.int64), np.zeros((5, slots), np.float32), cell, rows, columns
    )


def index_places(places: Floats, size: Floats, rules: Rules) -> Spots:
    cell = max(rules.clearance, 8.0)
    columns, rows = (size // cell + 1).astype(int).tolist()
    around = np.array([(x, y) for x in (-1, 0, 1) for y in (-1, 0, 1)])
    cells = (places // cell).astype(np.int64)[:, None] + around
    place, side = np.nonzero(((cells >= 0) & (cells < (columns, rows))).all(axis=2))
    number = cells[place, side] @ (1, columns)
    order = np.argsort(number, kind="stable")
    first = np.searchsorted(number[order], np.arange(rows * columns + 1))
    return Spots(cell, rows, columns, first, np.ascontiguousarray(places[place[order]]))
