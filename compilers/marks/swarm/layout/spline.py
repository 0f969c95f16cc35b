"""Simulated paths as quadratic B-splines with as few points as keep their shape.

Such a spline is a chain of SVG `T` commands through the midpoints of its control polygon. Each
`T` reflects the control point before it, so an error would travel down the chain; with whole
numbers for control points, the sums that stand for the midpoints have none.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache

import numpy as np

from wakeline.compilers.marks.maps.layout.outline import (
    HALF,
    POINTS,
    TAIL,
    Tracks,
    edge_point,
    head,
    offsets,
)
from wakeline.transforms.arrays import Flags, Floats, Integers

SAMPLES = 96
TOLERANCE = 1.25  # pixels that a spline may stray from its path
_PIECES = (1, 2, 3, 4, 5, 6, 8, 10, 12, 15, 18, 22, 27, 34, 44)
_UNIT, _EDGE = 0.2, 24
_THIN = 0.2  # of the largest count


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


def _splines(paths: Floats) -> Iterator[tuple[Integers, Floats]]:
    """For each number of pieces, the paths for which it is enough, and their control polygons."""
    pending = np.arange(len(paths))
    for pieces in _PIECES:
        controls, strays = fitted(paths[pending], pieces)
        good = (strays <= TOLERANCE) | (pieces == _PIECES[-1])
        if good.any():
            yield pending[good], controls[good]
        if not len(pending := pending[~good]):
            return


def curves(paths: Floats) -> Floats:
    """The paths as they are drawn, which is what a measure of their quality should see."""
    drawn = np.empty_like(paths)
    for legs, controls in _splines(paths):
        drawn[legs] = basis(controls.shape[1] - 2) @ controls
    return drawn


def tracks(paths: Floats, counts: Floats) -> Tracks:
    numbers: list[list[int]] = [[] for _ in paths]
    thin = counts < _THIN * counts.max()
    for legs, controls in _splines(paths - paths[:, :1]):
        for leg, packed in zip(legs, _packed(controls, thin[legs]), strict=True):
            numbers[leg] = packed
    return Tracks(numbers, _UNIT, _EDGE, _path, paths[:, paths.shape[1] // 2] - paths[:, 0])


def _packed(controls: Floats, thin: Flags) -> list[list[int]]:
    """The end, the last and the first control point, the start, and the joints in between.

    A thin flow that keeps its course is drawn as with a broad pen, and takes half the bytes: its
    points have no offsets. Its list starts with the pen's, and its number of pieces, so is odd.
    """
    legs, pieces = len(controls), controls.shape[1] - 2
    tangents = np.gradient(controls, axis=1)
    along = np.concatenate([[0], (np.arange(pieces) + 0.5) / pieces, [1]])
    halves = np.concatenate([controls / _UNIT, offsets(tangents, along) * _EDGE], axis=-1) / 2
    halves[:, 1:-1] = halves[:, 1:-1].round()
    joints = _joints(halves).round()
    points = np.concatenate([joints[:, -1:], 2 * halves[:, [-2, 1]], joints[:, :-1]], axis=1)
    pen = offsets(controls[:, -1], np.ones(legs))
    slant = (offsets(tangents, np.ones(pieces + 2)) * pen[:, None]).sum(axis=-1).min(axis=1)
    short = np.column_stack([pen * _EDGE, [pieces] * legs, points[..., :2].reshape(legs, -1)])
    forms = (form.round().astype(int).tolist() for form in (points.reshape(legs, -1), short))
    return [both[use] for use, *both in zip((thin & (slant > 0.4)).tolist(), *forms, strict=True)]


def _path(flows: Sequence[Sequence[int]]) -> str:
    full = max((len(numbers) // 4 for numbers in flows if len(numbers) % 2 == 0), default=0)
    penned = max((numbers[2] + 3 for numbers in flows if len(numbers) % 2), default=0)
    by_pen = _outline(penned, _pen_point, lambda index: 3 + 2 * index, f"'L',{_pen_point(0, '-')}")
    by_offsets = _outline(full, edge_point, lambda index: 4 * index, head(0))
    return f"(length({POINTS}) % 2 ? {by_pen} : {by_offsets})"


def _outline(
    points: int, point: Callable[[int, str], str], position: Callable[[int], int], cap: str
) -> str:
    """Out along one edge and back along the other. After the first `Q`, every piece is a `T`."""

    def edge(side: str, joints: Iterable[int]) -> list[str]:
        return [
            f"length({POINTS})>{position(index)}?join([{point(index, side)},'T'],' '):''"
            for index in joints
        ]

    joints = range(4, points)
    parts = ["'M'", point(3, "+"), "'Q'", point(2, "+"), *edge("+", joints), point(0, "+"), cap]
    parts += ["'Q'", point(1, "-"), *edge("-", reversed(joints)), point(3, "-"), "'Z'"]
    return f"join([{','.join(parts)}],' ')" if points else "''"


def _pen_point(index: int, side: str) -> str:
    grown = f"{(1 - TAIL) * (0.5 if index in (1, 2) else index - 3):g}/{POINTS}[2]"
    taper = {0: "1", 1: f"(1-{grown})"}.get(index, f"({TAIL}+{grown})")
    return ",".join(
        f"{POINTS}[{3 + 2 * index + axis}]{side}{POINTS}[{axis}]*{HALF}*{taper}" for axis in (0, 1)
    )
