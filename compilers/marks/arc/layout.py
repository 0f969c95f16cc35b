"""The arc of Polisciuc et al., section 4.1: a cubic Bézier curve shaped like a throw.

The first control point is 60% of the chord from the destination, at 27°. The second is 90% of it
from the origin, at 10° for the shortest chord and 20° for the longest. Both lie to the left of
travel, so the two directions of a pair bend apart.
"""

from __future__ import annotations

import numpy as np

from wakeline.compilers.marks.maps.layout.outline import Tracks, edge_point, head, offsets
from wakeline.transforms.arrays import Floats

_UNIT, _EDGE = 0.01, 50


def control_points(start: Floats, end: Floats) -> Floats:
    """Four points for each arc, where y runs down. Chords of one length get 15°."""
    chord = (end - start) @ np.array([1, 1j])
    length = np.abs(chord)
    spread = np.ptp(length)
    rank = (length - length.min()) / spread if spread > 1e-9 * length.max() else 0.5
    first = chord * (1 - 0.6 * np.exp(1j * np.radians(27)))
    second = chord * 0.9 * np.exp(-1j * np.radians(10 + 10 * rank))
    points = np.column_stack([0 * chord, first, second, chord])
    return start[:, None] + np.stack([points.real, points.imag], axis=-1)


def sample(controls: Floats, count: int) -> Floats:
    t = np.linspace(0, 1, count)[:, None]
    basis = (1, 3, 3, 1) * t ** np.arange(4) * (1 - t) ** np.arange(3, -1, -1)
    return np.asarray(sum(basis[:, k, None] * controls[:, None, k] for k in range(4)))


def tracks(start: Floats, end: Floats) -> Tracks:
    """Each edge is a cubic too, whose control polygon runs beside the arc's."""
    controls = control_points(start, end) - start[:, None]
    sides = np.diff(controls, axis=1)
    sides /= np.linalg.norm(sides, axis=-1, keepdims=True)
    before, after = sides[:, [0, 0, 1, 2]], sides[:, [0, 1, 2, 2]]
    mitre = np.sqrt(2 / (1 + (before * after).sum(axis=-1, keepdims=True)))
    edges = offsets(before + after, np.array([0, 0.25, 0.8, 1])) * mitre
    numbers = np.concatenate([controls / _UNIT, edges * _EDGE], axis=-1).round().astype(int)
    middles = sample(controls, 3)[:, 1]
    return Tracks(numbers.reshape(len(start), -1).tolist(), _UNIT, _EDGE, _path, middles)


def _path(_: object) -> str:
    out = ",".join(edge_point(index, "+") for index in (1, 2, 3))
    back = ",".join(edge_point(index, "-") for index in (2, 1, 0))
    return f"join(['M',{edge_point(0, '+')},'C',{out},{head(3)},{back},'Z'],' ')"
