"""Near places as one at the overview, and apart again as the reader zooms in.

As in flowmap.gl, the busiest place gathers those around it, level by level. Here a group stands at
that place, and the ends of the largest flows are left alone, so those are drawn as they are listed.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import product

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.data import LEADING, Network
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.places.flows import Flows

_ZOOMS = (1, 2.5, 6)  # at the last, every place stands alone
_CROWD = 20  # places
_ROUNDS = 6
_MOST_APART = 48  # places


@dataclass(frozen=True, eq=False)
class Level:
    zoom: float
    """The least at which it is shown."""
    leads: Integers
    """For each place, the one that stands for its group."""
    flows: Flows

    @property
    def members(self) -> Integers:
        """For each place, how many it stands for."""
        return np.bincount(self.leads, minlength=len(self.leads))


def merged_levels(
    network: Network, moves: pd.DataFrame, whole: Flows, points: Floats, free: Integers
) -> list[Level]:
    """From the overview to the closest. `free` are the places that may merge, the busiest first."""
    finest = Level(1, np.arange(len(points)), whole)
    if len(free) < _CROWD:
        return [finest]
    net, opening = network.options.net, network.opening
    radius = 48 if network.scattered else float(np.clip(0.8 * np.sqrt(len(free)), 10, 36))
    sizes = whole.at(opening)[whole.largest(LEADING, opening)]

    def levels(free: Integers) -> list[Level]:
        found, leads = [], finest.leads
        for zoom in _ZOOMS[-2::-1]:
            leads = _gathered(points, free[leads[free] == free], radius / zoom)[leads]
            found.append(Level(zoom, leads, Flows.of(moves, net, leads)))
        return found[::-1]

    # Groups whose flow would outrank a listed one are parted, unless that undoes the merging.
    best = tried = levels(free)
    apart = np.zeros(0, int)
    for _ in range(_ROUNDS if len(sizes) and len(free) < 2000 else 0):
        large = [(level, level.flows.ends(level.flows.at(opening) > sizes[-1])) for level in tried]
        groups = np.concatenate([ends[level.members[ends] > 1] for level, ends in large])
        if not len(groups):
            best = tried
            break
        if len(apart := np.union1d(apart, groups)) > min(_MOST_APART, len(free) / 3):
            break
        tried = levels(free[~np.isin(free, apart)])
    if not len(best[0].flows):
        return [finest]
    stack = [*best, Level(_ZOOMS[-1], finest.leads, whole)]
    coarser = [None, *(level.leads for level in stack)]
    return [a for a, b in zip(stack, coarser, strict=False) if b is None or (a.leads != b).any()]


def _gathered(points: Floats, order: Integers, radius: float) -> Integers:
    """For each place, the nearest earlier lead within `radius`, or else itself."""
    leads = np.arange(len(points))
    grid: dict[tuple[int, int], list[tuple[complex, int]]] = {}
    for place, (x, y) in zip(order.tolist(), points[order].tolist(), strict=True):
        column, row, here = int(x // radius), int(y // radius), complex(x, y)
        cells = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = ((abs(at - here), lead) for cell in cells for at, lead in grid.get(cell, ()))
        distance, lead = min(near, default=(radius, place))
        if distance < radius:
            leads[place] = lead
        else:
            grid.setdefault((column, row), []).append((here, place))
    return leads
