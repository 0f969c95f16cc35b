"""A tree from left to right: a column for each depth, and each node level with its first child.

Every leaf then has a row to itself, so its label can run on to the right edge.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.web.graph import NONE

MIN_WIDTH = 112  # of a column


def is_leaf(up: Integers) -> Flags:
    return np.bincount(up + 1, minlength=len(up) + 1)[1:] == 0


def tops(
    up: Integers, rank: Floats, heights: Floats, gap: float, leads: Floats | None = None
) -> tuple[Floats, float]:
    """The top of each node's subtree, and the height of all. Siblings go by rising `rank`.

    A node needs `heights`, and `gap` follows each subtree that has more than one leaf. Where
    nodes start `leads` below their tops, a first child moves down to start level with its parent.
    """
    children: list[list[int]] = [[] for _ in up]
    for node in np.argsort(rank, kind="stable").tolist():
        if up[node] != NONE:
            children[up[node]].append(node)
    order = [int(up.argmin())]
    for node in order:
        order += children[node]
    block, drop = np.array(heights, float), np.zeros(len(up))
    for node in reversed(order):
        if leads is not None and children[node]:
            drop[node] = max(leads[node] - leads[children[node][0]], 0)
        block[node] = max(block[node], drop[node] + block[children[node]].sum())
        if len(children[node]) > 1:
            block[node] += gap
    top = np.zeros(len(up))
    for node in order:
        sizes = block[children[node]]
        top[children[node]] = top[node] + drop[node] + np.cumsum(sizes) - sizes
    return top, float((top + heights).max())


def starts(depth: Integers, leaf: Flags, needs: Sequence[float], width: float) -> Floats:
    """Where each column starts, and the last one ends. `needs` are the widths of the labels."""
    deepest, wide = int(depth.max()), np.minimum(needs, 250)
    columns = np.zeros(deepest + 1)
    np.maximum.at(columns, depth, np.select([~leaf, depth == deepest], [wide + 36, wide]))
    spare = width - columns.sum()
    if spare > 0:
        columns[:-1] += min(spare / max(deepest, 1), 170)
        # A long name before the last column needs room too.
        short = (np.append(0, np.cumsum(columns))[depth] + wide - width).max()
        columns[:-1] -= min(max(short, 0), spare) / max(deepest, 1)
    else:
        # The widest give way first.
        caps = np.linspace(0, columns.max(), 200)
        fits = np.minimum(columns, caps[:, None]).sum(axis=1) <= width
        columns = np.minimum(columns, caps[fits][-1])
    return np.append(np.append(0, np.cumsum(columns[:-1])), width)


def curve(x: float, y: float, x2: float, y2: float) -> Floats:
    """The points of a cubic Bézier curve that is level at both ends."""
    middle = (x + x2) / 2
    return np.array([(x, y), (middle, y), (middle, y2), (x2, y2)])
