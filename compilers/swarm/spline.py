"""Simulated paths as quadratic B-splines with as few points as keep their shape.

Such a spline is a chain of SVG `T` commands through the midpoints of its control polygon. Each
`T` reflects the control point before it, so an error would travel down the chain; with whole
numbers for control points, the sums that stand for the midpoints have none.
"""

from __future__ import annotations

from functools import cache

import numpy as np

from wakeline.compilers.maps.outline import POINTS, Tracks, edge_point, head, offsets
from wakeline.transforms.places.gazetteer import Floats

SAMPLES = 96
TOLERANCE = 0.9  # pixels that a spline may stray from its path
_PIECES = (1, 2, 3, 4, 6, 8, 11, 14, 18, 23, 30)
_UNIT, _EDGE = 0.125, 24


@cache
def basis(pieces: int, samples: int = SAMPLES) -> Floats:
    """Each sample's weights on the start, `pieces` control points, and the end."""
    at = np.linspace(0, pieces, samples)
    piece = np.minimum(at.astype(int), pieces - 1)
    t, controls = (at - piece)[:, None], np.eye(pieces + 2)
    joints = _joints(controls[None])[0] / 2
    return np.asarray(
        (1 - t) ** 2 * joints[piece]
        + 2 * t * (1 - t) * controls[piece + 1]
        + t**2 * joints[piece + 1]
    )


def _joints(controls: Floats) -> Floats:
    """Twice the points at which the pieces meet, with the two ends."""
    middles = controls[:, 1:-2] + controls[:, 2:-1]
    return np.concatenate([2 * controls[:, :1], middles, 2 * controls[:, -1:]], axis=1)


def fitted(paths: Floats, pieces: int) -> tuple[Floats, Floats]:
    """The least-squares control polygons that keep both ends, and how far each spline strays."""
    weights, ends = basis(pieces), paths[:, [0, -1]]
    free = paths.transpose(0, 2, 1) - np.einsum("sk,nkd->nds", weights[:, [0, -1]], ends)
    # einsum's own loops add in one order, whatever the threads of the BLAS.
    inner = np.einsum("ks,nds->ndk", np.linalg.pinv(weights[:, 1:-1]), free.copy())
    miss = np.einsum("sk,ndk->nds", weights[:, 1:-1].copy(), inner) - free
    controls = np.concatenate([ends[:, :1], inner.transpose(0, 2, 1), ends[:, 1:]], axis=1)
    return controls, np.sqrt((miss**2).sum(axis=1).max(axis=1))


def tracks(paths: Floats) -> Tracks:
    numbers: list[list[int]] = [[] for _ in paths]
    paths, pending = paths - paths[:, :1], np.arange(len(paths))
    for pieces in _PIECES:
        controls, strays = fitted(paths[pending], pieces)
        good = (strays <= TOLERANCE) | (pieces == _PIECES[-1])
        if good.any():
            for leg, packed in zip(pending[good], _packed(controls[good]), strict=True):
                numbers[leg] = packed
        if not len(pending := pending[~good]):
            break
    return Tracks(numbers, _UNIT, _EDGE, _path)


def _packed(controls: Floats) -> list[list[int]]:
    """The end, the last and the first control point, the start, and the joints in between."""
    count = controls.shape[1]
    tangents = np.gradient(controls, axis=1)
    along = np.concatenate([[0], (np.arange(count - 2) + 0.5) / (count - 2), [1]])
    halves = np.concatenate([controls / _UNIT, offsets(tangents, along) * _EDGE], axis=-1) / 2
    halves[:, 1:-1] = halves[:, 1:-1].round()
    joints = _joints(halves).round()
    parts = [joints[:, -1:], 2 * halves[:, [-2, 1]], joints[:, :-1]]
    return np.concatenate(parts, axis=1).astype(int).reshape(len(controls), -1).tolist()  # type: ignore[no-any-return]


def _path(points: int) -> str:
    """Out along one edge and back along the other. After the first `Q`, every piece is a `T`."""

    def joint(index: int, side: str) -> str:
        drawn = f"join([{edge_point(index, side)},'T'],' ')"
        return f"length({POINTS})>{4 * index}?{drawn}:''"

    out = [joint(index, "+") for index in range(4, points)]
    back = [joint(index, "-") for index in reversed(range(4, points))]
    parts = [
        "'M'",
        edge_point(3, "+"),
        "'Q'",
        edge_point(2, "+"),
        *out,
        edge_point(0, "+"),
        head(0),
    ]
    parts += ["'Q'", edge_point(1, "-"), *back, edge_point(3, "-"), "'Z'"]
    return f"join([{','.join(parts)}],' ')"
