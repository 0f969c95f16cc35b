"""Base maps, the user's or Wakeline's own: projected, clipped to a view and simplified."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout.extent import Extent
from wakeline.compilers.scales.projection import Bounds, Projection, Sheet
from wakeline.compilers.scene.model import Box
from wakeline.compilers.scene.primitives import path_through
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.spec import Places
from wakeline.transforms.arrays import Floats
from wakeline.transforms.places import atlas
from wakeline.transforms.places.gazetteer import map_file
from wakeline.transforms.places.shapes import read_features

Shapes = Any  # an array of shapely geometries

# Metres of ground in a pixel.
FINEST = 100  # any closer, and the shipped coasts would put places in the sea
_FINEST_LAKES = 350
_DETAILED = 2_000
_STATES = 14_000
_DEGREE = 111_000


class Land(NamedTuple):
    """In pixels."""

    ground: Shapes
    """Areas and lines."""
    water: Shapes = ()
    borders: Shapes = ()
    credit: str = ""
    """Only Wakeline's own has one."""


@dataclass(frozen=True, eq=False)
class Outlines:
    """Areas and lines in degrees. Longitudes run on past 180, so no shape is torn."""

    shapes: Shapes
    credit: str = ""

    def covers(self, lon: Floats, lat: Floats) -> float:
        """The share of the points that lie in the bounding box of some shape."""
        tree = shapely.STRtree(self.shapes)
        found = [tree.query(shapely.points(lon + turn, lat))[0] for turn in (-360, 0, 360)]
        return len(np.unique(np.concatenate(found))) / len(lon)

    def project(self, projection: Projection, near: Bounds | None = None) -> Shapes:
        """In the plane. `near` is all that is wanted, in degrees east of the meridian and north."""
        return np.concatenate([self._on(sheet, near) for sheet in projection.sheets])

    def _on(self, sheet: Sheet, near: Bounds | None) -> Shapes:
        window, boxes = sheet.window, shapely.bounds(self.shapes).reshape(-1, 4)
        if near:
            window = (*np.maximum(window, near)[:2], *np.minimum(window, near)[2:])
        turns = []
        for shift in np.array([-360, 0, 360]) - sheet.meridian:
            met = (boxes[:, 2] + shift > window[0]) & (boxes[:, 0] + shift < window[2])
            turns.append(_moved(self.shapes[met], 1, (shift, 0)))
        seen = shapely.segmentize(_clipped(np.concatenate(turns), window), 2)
        flat = shapely.transform(seen, lambda points: sheet.plane(*points.T))
        return _clipped(flat, sheet.frame) if sheet.centre else flat


def read_outlines(path: Path, layer: str | None = None) -> Outlines:
    parts = [
        part for feature in read_features(path, layer) for part in feature.parts if part.length
    ]
    if not parts:
        raise WakelineError(f"{path.name} has no polygon or line to draw.", at=("path",))
    return Outlines(np.array(parts, dtype=object))


def fixed_outlines(
    network: Network, extents: Sequence[Extent], places: Places | None, report: Diagnostics
) -> Outlines | None:
    """The user's base map, the areas that are the places, or the states for `albersUsa`."""
    basemap = network.options.basemap
    if basemap is None:
        path = map_file(places) if places and network.located.areas else None
        if path and places:
            return read_outlines(path, places.feature)
        is_usa = network.options.projection == "albersUsa"
        return Outlines(atlas.outlines("states"), "US Census Bureau") if is_usa else None
    if basemap.is_none:
        return None
    with within("basemap"):
        outlines = read_outlines(basemap.path, basemap.feature)
    shown = network.places.iloc[np.concatenate([extent.used for extent in extents])]
    lon, lat = shown["lon"].to_numpy(), shown["lat"].to_numpy()
    covered = outlines.covers(lon, lat)
    if covered < 0.5 and outlines.covers(lat, lon) > covered + 0.4:
        report.warn(
            "latitude and longitude look swapped: the places lie on the base map only the "
            "other way round. Exchange them in `fields`"
        )
    elif not covered:
        report.warn("no place lies on the base map. Check the coordinates and the map")
    return outlines


def shipped(
    projection: Projection, box: Box, metres: float, lon: Floats, lat: Floats
) -> Land | None:
    """The land around places, in as much detail as the view needs. None if there is not so much."""
    if metres < FINEST:
        return None
    reach = 1.2 * max(box.width, box.height) * metres / _DEGREE
    south, north, east = lat.min() - reach, lat.max() + reach, projection.east(lon)
    reach = min(reach / np.cos(np.radians(min(max(abs(south), abs(north)), 89))), 360)
    near = (east.min() - reach, south, east.max() + reach, north)
    meridian = projection.sheets[0].meridian
    bounds = (near[0] + meridian, south, near[2] + meridian, north)

    def drawn(layer: atlas.Layer) -> Shapes:
        shapes = Outlines(atlas.outlines(layer, bounds))
        return in_pixels(shapes.project(projection, near), projection, box)

    if len(lakes := drawn("lakes")) and metres < _FINEST_LAKES:
        return None
    ground = drawn("countries_10m" if metres < _DETAILED else "countries_50m")
    borders = drawn("state_borders") if metres < _STATES else ()
    credit = "Natural Earth" + " and US Census Bureau" * bool(len(borders))
    return Land(ground, lakes, borders, credit) if len(ground) else None


def in_pixels(shapes: Shapes, projection: Projection, box: Box) -> Shapes:
    """Projected shapes as a view shows them. The cut edges fall just outside it."""
    moved = _moved(shapes, projection.scale, projection.shift)
    return _clipped(moved, (-1, -1, box.width + 1, box.height + 1))


def paths(shapes: Shapes, tolerance: float) -> tuple[str, str]:
    """The areas and the lines as two SVG paths, true to within `tolerance` pixels."""
    shapes = np.asarray(shapes, dtype=object)
    large = shapes[shapely.length(shapes) > 12 * tolerance]
    parts = shapely.get_parts(shapely.simplify(large, tolerance, preserve_topology=False))
    parts = parts[~shapely.is_empty(parts)]
    areas = shapely.get_dimensions(parts) == 2
    # Holes must wind against their shells to stay empty.
    rings = shapely.get_rings(shapely.orient_polygons(parts[areas]))
    return (
        "".join(path_through(shapely.get_coordinates(r)[:-1], closed=True) for r in rings),
        "".join(path_through(shapely.get_coordinates(line)) for line in parts[~areas]),
    )


def _moved(shapes: Shapes, scale: float, shift: Any) -> Shapes:
    return shapely.transform(shapes, lambda points: points * scale + shift)


def _clipped(shapes: Shapes, bounds: Bounds) -> Shapes:
    box, low, high = shapely.bounds(shapes).reshape(-1, 4), bounds[:2], bounds[2:]
    whole = (box[:, :2] >= low).all(axis=1) & (box[:, 2:] <= high).all(axis=1)
    met = (box[:, 2:] > low).all(axis=1) & (box[:, :2] < high).all(axis=1)
    mended = shapely.make_valid(shapes[met & ~whole], method="structure", keep_collapsed=False)
    cut = shapely.get_parts(shapely.intersection(mended, shapely.box(*bounds)))
    return np.concatenate([shapes[whole], cut[shapely.length(cut) > 0]])
