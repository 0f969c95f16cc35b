"""The force model that places the ends of branch bundles (LoyalTracker, section 5.1.3).

Lengths are in cell widths, so the result does not depend on the picture's size. Arrays are by
side (0 for outflow, 1 for inflow), cell and bundle. A node's `reach` is its distance from the
time point where its branches are rooted: the cell's left edge for outflow, its right for inflow.
"""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from wakeline.transforms.arrays import Floats

MAX_REACH = 0.43  # leaves room for the tips between the two nodes of a cell

_REST = 0.26  # l in equation 1
_SPRING = _SYMMETRY = _ALIGNMENT = 1.0  # the paper weighs its principles equally
_COULOMB = 0.08
_STEP = 0.2


def settle(charge: Floats, least: Floats, track: Callable[[Floats], Floats]) -> Floats:
    """The reach of each node at rest.

    `charge` is a bundle's width, 0 where there is none; `least` is the reach that its lanes
    need; and `track` gives the nodes' heights for their reaches. Only the horizontal part of a
    force acts, and the height follows, so a node never leaves its track.
    """
    present = charge > 0
    paired = present[0] & present[1]
    stacked = present[:, :, 1:] & present[:, :, :-1]
    mirrored = present[0, 1:] & present[1, :-1]  # rooted at the same time point
    reach = np.clip(np.full(charge.shape, (1 - _REST) / 2), least, MAX_REACH)
    for _ in range(200):
        height = track(reach)
        across = 1 - reach[0] - reach[1]
        distance = np.hypot(across, height[0] - height[1])
        spring = _SPRING * (distance - _REST)  # equation 1
        repulsion = _COULOMB * charge[0] * charge[1] / distance**2  # equation 2
        force = np.stack([paired * (spring - repulsion) * across / distance] * 2)

        lopsided = _SYMMETRY * mirrored * (reach[1, :-1] - reach[0, 1:]) / 2  # equations 3 and 4
        force[0, 1:] += lopsided
        force[1, :-1] -= lopsided

        ragged = _ALIGNMENT * stacked * np.diff(reach, axis=2)
        force[:, :, :-1] += ragged
        force[:, :, 1:] -= ragged

        moved = np.clip(reach + _STEP * force, least, MAX_REACH)
        still = np.abs(moved - reach).max(initial=0) < 2e-5
        reach = moved
        if still:
            break
    return reach
