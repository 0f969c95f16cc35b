"""The features of a TopoJSON or GeoJSON file, as shapes in degrees."""

from __future__ import annotations

import gzip
import json
import re
import zlib
from collections.abc import Callable, Iterator, Mapping
from functools import lru_cache
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import shapely

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.transforms.arrays import Floats

MAX_BYTES = 200_000_000
_KINDS = re.compile(rb'"type"\s*:\s*"(FeatureCollection|Topology)"')


class Feature(NamedTuple):
    id: Any
    properties: Mapping[str, Any]
    parts: list[Any]
    """Points, lines and areas. Longitudes run on past 180, so no shape is torn."""

    @property
    def inside(self) -> tuple[float, float]:
        """Longitude and latitude of the middle of its largest part, or else of a point in that."""
        if not self.parts:
            return np.nan, np.nan
        part = max(self.parts, key=lambda part: (part.area, part.length))
        point = part.centroid if part.intersects(part.centroid) else part.point_on_surface()
        return point.x, point.y


class _Decoder(NamedTuple):
    line: Callable[[Any], Floats]
    point: Callable[[Any], Floats]
    key: str


def holds_features(path: Path) -> bool:
    """By its ending, or for JSON by how it starts."""
    ending = Path(path.name.lower().removesuffix(".gz")).suffix
    if ending != ".json":
        return ending in (".geojson", ".topojson")
    try:
        with (gzip.open if path.suffix == ".gz" else open)(path, "rb") as file:
            return bool(_KINDS.search(file.read(4096)))
    except (OSError, EOFError, zlib.error):
        return False


def read_features(path: Path, layer: str | None = None) -> list[Feature]:
    """`layer` is an object of a TopoJSON file. Faults are at `path` or at `feature`."""
    return _read(path, layer, path.stat().st_mtime_ns if path.exists() else 0)


@lru_cache(maxsize=1)  # one file may be checked, read as places, and drawn
def _read(path: Path, layer: str | None, changed: int) -> list[Feature]:
    document = _load(path)
    try:
        if document["type"] == "Topology":
            return list(_features(_chosen(document, path.name, layer), _topology(document)))
        if layer is not None:
            message = f"{path.name} is GeoJSON, which is read whole. Remove `feature`."
            raise WakelineError(message, at=("feature",))
        return list(_features(document, _Decoder(_points, _points, "coordinates")))
    except (KeyError, IndexError, TypeError, ValueError, AttributeError, RecursionError):
        raise WakelineError(
            f"{path.name} is not valid TopoJSON or GeoJSON. Export it again as one of these.",
            at=("path",),
        ) from None


def _load(path: Path) -> Any:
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
    raise WakelineError(f"cannot read the map {path}: {problem}.", at=("path",))


def _chosen(topology: Any, name: str, layer: str | None) -> Any:
    objects = topology["objects"]
    if layer is None and len(objects) == 1:
        return next(iter(objects.values()))
    if layer is None:
        raise WakelineError(
            f"{name} has several objects. Name one with `feature`. {suggest('', objects)}"
        )
    if layer not in objects:
        hint = suggest(layer, objects)
        raise WakelineError(f"no object '{layer}' in {name}. {hint}", at=("feature",))
    return objects[layer]


def _topology(topology: Any) -> _Decoder:
    """A line is a list of numbered arcs. A negative number is an arc run backwards."""
    transform = topology.get("transform")

    def placed(positions: Any) -> Floats:
        points = _points(positions)
        if transform:
            points = points.cumsum(axis=0) * transform["scale"] + transform["translate"]
        return points

    def line(numbers: list[int]) -> Floats:
        arcs = (placed(topology["arcs"][max(n, ~n)])[:: -1 if n < 0 else 1] for n in numbers)
        return np.concatenate([_points([]), *arcs])

    return _Decoder(line, placed, "arcs")


def _points(positions: Any) -> Floats:
    return np.array([position[:2] for position in positions], float).reshape(-1, 2)


def _features(top: Any, decode: _Decoder) -> Iterator[Feature]:
    members = {"FeatureCollection": "features", "GeometryCollection": "geometries"}.get(top["type"])
    for node in filter(None, top[members] if members else [top]):
        yield Feature(node.get("id"), dict(node.get("properties") or {}), [*_parts(node, decode)])


def _parts(node: Any, decode: _Decoder) -> Iterator[Any]:
    if not node or (kind := node["type"]) is None:
        return
    if kind in ("Feature", "GeometryCollection"):
        for member in [node["geometry"]] if kind == "Feature" else node["geometries"]:
            yield from _parts(member, decode)
        return
    content = node["coordinates" if kind.endswith("Point") else decode.key]
    for part in content if kind.startswith("Multi") else [content]:
        if kind.endswith("Point"):
            yield from shapely.points(_unbroken(decode.point([part] if part else [])))
        elif kind.endswith("LineString"):
            if len(line := _unbroken(decode.line(part))) > 1:
                yield shapely.LineString(line)
        elif rings := [_ring(points) for points in map(decode.line, part) if len(points) > 3]:
            middle = rings[0][:, 0].mean()
            for hole in rings[1:]:
                hole[:, 0] += 360 * round((middle - hole[:, 0].mean()) / 360)
            yield shapely.Polygon(rings[0], rings[1:])


def _unbroken(points: Floats) -> Floats:
    if not (np.abs(points) <= (360.1, 90.1)).all():
        raise WakelineError(
            "the map is not in degrees of longitude and latitude. Convert it to WGS 84.",
            at=("path",),
        )
    lon = points[:, 0]
    torn = len(lon) > 1 and np.ptp(lon) > 180
    return np.column_stack(
        [np.unwrap(lon, period=360) if torn else lon, points[:, 1].clip(-90, 90)]
    )


def _ring(points: Floats) -> Floats:
    """A ring that goes right round the globe, as Antarctica's does, is closed over its pole."""
    ring = _unbroken(points)
    if abs(ring[-1, 0] - ring[0, 0]) < 180:
        return ring
    pole = np.copysign(90, ring[:, 1].mean())
    return np.vstack([ring, (ring[-1, 0], pole), (ring[0, 0], pole)])
