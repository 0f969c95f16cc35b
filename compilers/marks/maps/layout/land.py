"""A TopoJSON or GeoJSON base map: read, projected, clipped to a view and simplified."""

from __future__ import annotations

import gzip
import json
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from wakeline.compilers.marks.maps.options import Basemap, Bounds
from wakeline.compilers.scales.projection import Projection, Sheet
from wakeline.compilers.scene.model import Json
from wakeline.compilers.scene.primitives import path_through
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.transforms.arrays import Floats

MAX_BYTES = 200_000_000
Shapes = Any  # an array of shapely geometries


@dataclass(frozen=True, eq=False)
class Outlines:
    """Areas and lines in degrees. Longitudes run on past 180, so no shape is torn."""

    shapes: Shapes

    def covers(self, lon: Floats, lat: Floats) -> float:
        """The share of the points that lie in the bounding box of some shape."""
        tree = shapely.STRtree(self.shapes)
        found = [tree.query(shapely.points(lon + turn, lat))[0] for turn in (-360, 0, 360)]
        return len(np.unique(np.concatenate(found))) / len(lon)

    def project(self, projection: Projection) -> Shapes:
        return np.concatenate([self._on(sheet) for sheet in projection.sheets])

    def _on(self, sheet: Sheet) -> Shapes:
        turns = [_moved(self.shapes, 1, (turn - sheet.meridian, 0)) for turn in (-360, 0, 360)]
        seen = shapely.segmentize(_clipped(np.concatenate(turns), sheet.window), 2)
        flat = shapely.transform(seen, lambda points: sheet.plane(*points.T))
        return _clipped(flat, sheet.frame) if sheet.centre else flat


def in_pixels(shapes: Shapes, scale: float, shift: Floats, width: float, height: float) -> Shapes:
    """Projected shapes as a view shows them. The cut edges fall just outside it."""
    return _clipped(_moved(shapes, scale, shift), (-1, -1, width + 1, height + 1))


def paths(shapes: Shapes, tolerance: float) -> tuple[str, str]:
    """The areas and the lines as two SVG paths, true to within `tolerance` pixels."""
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
    box, low, high = shapely.bounds(shapes), bounds[:2], bounds[2:]
    whole = (box[:, :2] >= low).all(axis=1) & (box[:, 2:] <= high).all(axis=1)
    met = (box[:, 2:] > low).all(axis=1) & (box[:, :2] < high).all(axis=1)
    mended = shapely.make_valid(shapes[met & ~whole], method="structure", keep_collapsed=False)
    cut = shapely.get_parts(shapely.intersection(mended, shapely.box(*bounds)))
    return np.concatenate([shapes[whole], cut[shapely.length(cut) > 0]])


def read_outlines(basemap: Basemap) -> Outlines:
    name = basemap.path.name
    document = _load(basemap)
    try:
        if document["type"] == "Topology":
            shapes = list(_shapes(_chosen(document, basemap), _arcs(document)))
        elif basemap.feature is not None:
            raise WakelineError(
                f"{name} is GeoJSON, which is drawn whole. Remove `feature`.", at=("feature",)
            )
        else:
            shapes = list(_shapes(document, None))
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError):
        raise WakelineError(
            f"{name} is not valid TopoJSON or GeoJSON. Export it again as one of these.",
            at=("path",),
        ) from None
    if not shapes:
        raise WakelineError(f"{name} has no polygon or line to draw.", at=("path",))
    return Outlines(np.array(shapes, dtype=object))


def _load(basemap: Basemap) -> Any:
    path = basemap.path
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            content = file.read(MAX_BYTES + 1)
        if len(content) <= MAX_BYTES:
            return json.loads(content)
        problem = f"it is over {MAX_BYTES // 10**6} MB. Simplify it first"
    except (OSError, EOFError, zlib.error) as error:
        problem = (getattr(error, "strerror", None) or "it is damaged").lower()
    except (ValueError, RecursionError):
        problem = "it is not JSON. Convert it to TopoJSON or GeoJSON"
    raise WakelineError(f"cannot read the base map {path}: {problem}.", at=("path",))


def _chosen(topology: Json, basemap: Basemap) -> Any:
    objects, name = topology["objects"], basemap.path.name
    if basemap.feature is None and len(objects) == 1:
        return next(iter(objects.values()))
    if basemap.feature is None:
        raise WakelineError(
            f"{name} has several objects. Name one with `feature`. {suggest('', objects)}"
        )
    if basemap.feature not in objects:
        hint = suggest(basemap.feature, objects)
        raise WakelineError(f"no object '{basemap.feature}' in {name}. {hint}", at=("feature",))
    return objects[basemap.feature]


def _arcs(topology: Json) -> Callable[[list[int]], Floats]:
    """A function that joins numbered arcs. A negative number is an arc run backwards."""
    transform = topology.get("transform")

    def arc(number: int) -> Floats:
        points = _points(topology["arcs"][max(number, ~number)])
        if transform:
            points = points.cumsum(axis=0) * transform["scale"] + transform["translate"]
        return points[::-1] if number < 0 else points

    return lambda numbers: np.concatenate([_points([]), *map(arc, numbers)])


def _points(positions: Any) -> Floats:
    return np.array([position[:2] for position in positions], float).reshape(-1, 2)


def _shapes(node: Json | None, arcs: Callable[[list[int]], Floats] | None) -> Iterator[Any]:
    kind = node and node["type"]
    if not node or kind in (None, "Point", "MultiPoint"):
        return
    if kind in ("Feature", "FeatureCollection", "GeometryCollection"):
        key = "features" if kind == "FeatureCollection" else "geometries"
        for member in [node["geometry"]] if kind == "Feature" else node[key]:
            yield from _shapes(member, arcs)
        return
    content, decode = (node["arcs"], arcs) if arcs else (node["coordinates"], _points)
    for part in content if node["type"].startswith("Multi") else [content]:
        if kind in ("LineString", "MultiLineString"):
            if len(line := _unbroken(decode(part))) > 1:
                yield shapely.LineString(line)
        elif rings := [_ring(points) for points in map(decode, part) if len(points) > 3]:
            middle = rings[0][:, 0].mean()
            for hole in rings[1:]:
                hole[:, 0] += 360 * round((middle - hole[:, 0].mean()) / 360)
            yield shapely.Polygon(rings[0], rings[1:])


def _unbroken(points: Floats) -> Floats:
    if not (np.abs(points) <= (360.1, 90.1)).all():
        raise WakelineError(
            "the base map is not in degrees of longitude and latitude. Convert it to WGS 84.",
            at=("path",),
        )
    return np.column_stack([np.unwrap(points[:, 0], period=360), points[:, 1].clip(-90, 90)])


def _ring(points: Floats) -> Floats:
    """A ring that goes right round the globe, as Antarctica's does, is closed over its pole."""
    ring = _unbroken(points)
    if abs(ring[-1, 0] - ring[0, 0]) < 180:
        return ring
    pole = np.copysign(90, ring[:, 1].mean())
    return np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole)])
