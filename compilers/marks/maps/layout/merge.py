"""Near places as one at the overview, and apart again as the reader zooms in.

As in flowmap.gl, the busiest place gathers those around it, level by level. Here a group stands at
that place and has its name. Where there is room, the ends of the largest flows stand alone, so that
those are drawn as they are listed. Otherwise each of them heads a group.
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
_MAX_APART = 48  # places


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
    network: Network,
    moves: pd.DataFrame,
    whole: Flows,
    points: Floats,
    places: Integers,
    leading: Integers,
    rounds: int,
) -> list[Level]:
    """From the overview to the closest. `places` may merge, and come with the busiest first.
    `leading` are the ends of the largest flows, which `rounds` of search try to keep alone."""
    finest, free = Level(1, np.arange(len(points)), whole), places[~np.isin(places, leading)]
    if len(free) < _CROWD:
        return [finest]
    net, opening = network.options.net, network.opening
    radius = 48 if network.is_point_cloud else float(np.clip(0.8 * np.sqrt(len(free)), 10, 36))
    sizes = whole.at(opening)[whole.largest(LEADING, opening)]

    def levels(merging: Integers) -> list[Level]:
        found, leads = [], finest.leads
        for zoom in _ZOOMS[-2::-1]:
            heads = merging[leads[merging] == merging]
            leads = _greedy_clusters(points, heads, radius / zoom, set(leading.tolist()))[leads]
            found.append(Level(zoom, leads, Flows.of(moves, net, leads)))
        return found[::-1]

    def as_listed() -> list[Level] | None:
        """With the groups parted whose flows would outrank a listed one, if that takes few."""
        parted = np.zeros(0, int)
        for _ in range(rounds):
            tried = levels(free[~np.isin(free, parted)])
            large = [(one, one.flows.ends(one.flows.at(opening) > sizes[-1])) for one in tried]
            groups = np.concatenate([ends[one.members[ends] > 1] for one, ends in large])
            if not len(groups):
                return tried
            if len(parted := np.union1d(parted, groups)) > min(_MAX_APART, len(free) / 3):
                break
        return None

    best = (as_listed() if len(sizes) and len(free) < 2000 else None) or levels(places)
    if not len(best[0].flows):
        return [finest]
    stack = [*best, Level(_ZOOMS[-1], finest.leads, whole)]
    coarser = [None, *(level.leads for level in stack)]
    return [a for a, b in zip(stack, coarser, strict=False) if b is None or (a.leads != b).any()]


def _greedy_clusters(points: Floats, order: Integers, radius: float, fixed: set[int]) -> Integers:
    """For each place, the nearest earlier lead within `radius`. Else, or if `fixed`, itself."""
    leads = np.arange(len(points))
    grid: dict[tuple[int, int], list[tuple[complex, int]]] = {}
    for place, (x, y) in zip(order.tolist(), points[order].tolist(), strict=True):
        column, row, here = int(x // radius), int(y // radius), complex(x, y)
        cells = product(range(column - 1, column + 2), range(row - 1, row + 2))
        near = ((abs(at - here), lead) for cell in cells for at, lead in grid.get(cell, ()))
        distance, lead = min(near, default=(radius, place))
        if distance < radius and place not in fixed:
            leads[place] = lead
        else:
            grid.setdefault((column, row), []).append((here, place))
    return leads
