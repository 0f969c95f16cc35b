"""The geography that ships with Wakeline. `tools/base_map.py` builds it; see NOTICES.txt."""

from __future__ import annotations

import json
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

import numpy as np

FOLDER = Path(__file__).parent
UNIT = 0.002  # degrees in one step of a stored coordinate

Layer = Literal["countries_50m", "countries_10m", "lakes", "states", "state_borders"]


class Area(NamedTuple):
    """A country or a US state."""

    name: str
    lon: float
    lat: float
    alpha_3: str = ""
    neighbours: str = ""
    """The codes of those that it has a land border with, between spaces."""


@cache
def areas(kind: Literal["countries", "states"]) -> dict[str, Area]:
    """By their two-letter codes."""
    listed = json.loads((FOLDER / "areas.json").read_text(encoding="utf-8"))[kind]
    return {code: Area(*fields) for code, fields in listed.items()}


def outlines(layer: Layer, bounds: tuple[float, float, float, float] = (-180, -90, 180, 90)) -> Any:
    """An array of the shapes that reach into `bounds`, whose longitudes may run on past 180."""
    import shapely

    with np.load(FOLDER / "outlines.npz") as stored:
        sizes = stored[f"{layer}_sizes"]
        points = stored[layer].cumsum(axis=1, dtype=np.int32).T * UNIT
    starts = np.cumsum(sizes) - sizes
    low, high = np.minimum.reduceat(points, starts), np.maximum.reduceat(points, starts)
    wanted = np.zeros(len(sizes), bool)
    for turn in ((-360, 0), (0, 0), (360, 0)):
        wanted |= ((high + turn >= bounds[:2]) & (low + turn <= bounds[2:])).all(axis=1)
    if not wanted.any():
        return np.array([], dtype=object)
    points, owners = points[np.repeat(wanted, sizes)], np.arange(wanted.sum()).repeat(sizes[wanted])
    if layer == "state_borders":
        return shapely.linestrings(points, indices=owners)
    return shapely.polygons(shapely.linearrings(points, indices=owners))
