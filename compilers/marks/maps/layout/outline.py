"""Tapered outlines that the browser finishes.

A flow travels as points on its centre line, each with the offset of its edge. An expression adds
the two at the width of the moment, so one geometry serves every period and every zoom.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from wakeline.transforms.arrays import Floats

TAIL = 0.1  # of the width at the destination
POINTS, HALF = "datum.p", "datum.w"


@dataclass(frozen=True, eq=False)
class Tracks:
    """The geometry of a view's legs."""

    numbers: list[list[int]]
    """For each leg, x and y from its start and the two offsets, for one point after another."""
    unit: float
    """Pixels in one step of x or y."""
    edge: float
    """The offset of half a full width."""
    path: Callable[[Sequence[Sequence[int]]], str]
    """An expression for the outline of any of these legs."""
    middles: Floats
    """A point half way along each, in pixels from its start."""


def offsets(tangents: Floats, along: Floats) -> Floats:
    """To the edge of a flow of half-width 1, at the shares `along` its length."""
    normals = tangents[..., ::-1] * (-1, 1)
    normals /= np.maximum(np.linalg.norm(normals, axis=-1, keepdims=True), 1e-12)
    return np.asarray(normals * (TAIL + (1 - TAIL) * along)[..., None])


def edge_point(index: int, side: str) -> str:
    """Two expressions: x and y of a point on the edge `+` or `-`."""
    return ",".join(
        f"{POINTS}[{4 * index + axis}]{side}{POINTS}[{4 * index + axis + 2}]*{HALF}"
        for axis in (0, 1)
    )


def head(index: int) -> str:
    """A round end about a point, from the edge `+` to the edge `-`."""
    x, y, across, down = (f"{POINTS}[{4 * index + k}]" for k in range(4))
    corners = (
        f"{x}+(1.33*{down}{side}{across})*{HALF},{y}+({side}{down}-1.33*{across})*{HALF}"
        for side in "+-"
    )
    return f"'C',{','.join(corners)},{edge_point(index, '-')}"
