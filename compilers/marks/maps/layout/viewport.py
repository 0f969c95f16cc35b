"""Views arranged on the page, each with its places, flows and base map in pixels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import shapely

from wakeline.compilers.marks.maps.data import Extent, Network
from wakeline.compilers.marks.maps.layout.land import Outlines, Shapes, in_pixels
from wakeline.compilers.marks.maps.options import Bounds
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.places.gazetteer import EARTH_RADIUS, on_sphere

Reach = Callable[[Floats, Floats], Floats]
"""From the starts and ends of flows, points that their curves will pass, at any scale."""

HEADING = 22
_GUTTER = 12


@dataclass(frozen=True, eq=False)
class Legs:
    """The lines to route. A flow across the map's seam has two, each running off an edge."""

    flow: Integers
    start: Floats
    end: Floats
    count: Floats
    places: Floats
    """Where the view's places are."""


@dataclass(frozen=True, eq=False)
class Viewport:
    extent: Extent
    box: Box
    scale: float
    shift: Floats
    legs: Legs
    land: Shapes | None

    def pixels(self, points: Floats) -> Floats:
        return points * self.scale + self.shift

    def metres_per_pixel(self, network: Network) -> float | None:
        """Along the middle parallel, or None where the map is too wide for one figure to hold."""
        places = network.places.iloc[network.touched(self.extent.flows)]
        lat, lon = places["lat"].to_numpy(), places["lon"].to_numpy()
        if np.ptp(on_sphere(lat, lon), axis=0).max() > 0.25:
            return None
        middle = (lat.min() + lat.max()) / 2
        a, b = self.extent.projection(lon[0] + np.array([0, 1e-3]), [middle, middle])
        ground = EARTH_RADIUS * np.radians(1e-3) * np.cos(np.radians(middle))
        metres = float(ground / (np.hypot(*(b - a)) * self.scale))
        return metres if metres > 1e-3 else None


def border(box: Bounds) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the edge of a box."""
    west, south, east, north = box
    east += 360 * (east < west)
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
    lon, lat = np.linspace(corners[:-1], corners[1:], 16, axis=1).reshape(-1, 2).T
    return lon, lat


def lay_out(
    extents: Sequence[Extent],
    network: Network,
    outlines: Outlines | None,
    reach: Reach,
    canvas: Canvas,
    most: int,
) -> list[Viewport]:
    """Plates that fill a width and, if given, a height. Each has at most `most` flows."""
    legs = [_legs(extent, network, most) for extent in extents]
    lands = [outlines.project(extent.projection) if outlines else None for extent in extents]
    bounds = [_bounds(*parts, reach) for parts in zip(extents, legs, lands, strict=True)]
    shapes = [float((high - low)[1] / (high - low)[0]) for low, high in bounds]
    titled = len(extents) > 1 or bool(extents[0].view.title)
    boxes = arrange(
        shapes, canvas.width, canvas.height, extents[0].view.is_overview, HEADING * titled
    )
    viewports = []
    for extent, leg, land, (low, high), box in zip(
        extents, legs, lands, bounds, boxes, strict=True
    ):
        size = np.array([box.width, box.height])
        scale = float(((size - 2 * np.clip(0.05 * size.min(), 12, 26)) / (high - low)).min())
        shift = size / 2 - (low + high) / 2 * scale
        start, end, places = (xy * scale + shift for xy in (leg.start, leg.end, leg.places))
        drawn = None if land is None else in_pixels(land, scale, shift, box.width, box.height)
        placed = Legs(leg.flow, start, end, leg.count, places)
        viewports.append(Viewport(extent, box, scale, shift, placed, drawn))
    return viewports


def _legs(extent: Extent, network: Network, most: int) -> Legs:
    flows, projection = extent.flows[:most], extent.projection
    origin, destination = network.origin[flows], network.destination[flows]
    start, end = extent.points[origin], extent.points[destination]
    east, lat = projection.east(network.places["lon"]), network.places["lat"].to_numpy()
    apart = east[destination] - east[origin]
    torn = np.flatnonzero((np.abs(apart) > 180) & projection.has_seam)
    turn, sheet = 360 * np.sign(apart[torn]), projection.sheets[0]
    second = sheet.plane(east[origin[torn]] + turn, lat[origin[torn]]), end[torn]
    end[torn] = sheet.plane(east[destination[torn]] - turn, lat[destination[torn]])
    start, end = np.insert(start, torn, second[0], 0), np.insert(end, torn, second[1], 0)
    flow = np.insert(flows, torn, flows[torn])
    return Legs(flow, start, end, network.total[flow], extent.points[network.touched(flows)])


def _bounds(extent: Extent, legs: Legs, land: Shapes | None, reach: Reach) -> tuple[Floats, Floats]:
    whole = np.bincount(legs.flow)[legs.flow] == 1
    parts = [legs.places, reach(legs.start, legs.end)[whole].reshape(-1, 2)]
    if extent.view.box:
        parts.append(extent.projection(*border(extent.view.box)))
    points = np.concatenate(parts)
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    span = (high - low).max()
    if land is not None and len(land) and not extent.view.box:
        # A coast that almost fits looks better whole.
        boxes = shapely.bounds(land)
        near = np.hstack([boxes[:, :2] >= low - 0.06 * span, boxes[:, 2:] <= high + 0.06 * span])
        corners = np.vstack([low, high, boxes[near.all(axis=1)].reshape(-1, 2)])
        low, high = corners.min(axis=0), corners.max(axis=0)
    slack = np.maximum(0.02 * span - (high - low), 0) / 2
    return low - slack, high + slack


def arrange(
    shapes: Sequence[float], width: float, height: int | None, led: bool, heading: float
) -> list[Box]:
    """A box for each ratio of height to width. Where the first view `led`, it is the largest."""
    if len(shapes) == 1:
        tall = height or round(np.clip(shapes[0] * width + 12, 0.42 * width, max(0.8 * width, 600)))
        return [Box(0, heading, width, tall)]
    others = len(shapes) - 1
    if not led:
        return _grid(len(shapes), 0, 0, width, height, float(np.median(shapes)), heading)
    if shapes[0] > 0.85 and width >= 700 and others <= 3:
        tall = max(height or round(0.78 * width), 110 * others)
        left = round(np.clip(tall / shapes[0], 0.38 * width, 0.6 * width))
        step = (tall + heading + _GUTTER) / others
        x, each = left + _GUTTER, round(step - heading - _GUTTER)
        beside = [Box(x, heading + round(row * step), width - x, each) for row in range(others)]
        return [Box(0, heading, left, beside[-1].bottom - heading), *beside]
    (first,) = arrange(shapes[:1], width, height, led, heading)
    shape = float(np.median(shapes[1:]))
    return [first, *_grid(others, 0, first.bottom + _GUTTER, width, None, shape, heading)]


def _grid(
    count: int, x: float, y: float, width: float, height: int | None, shape: float, heading: float
) -> list[Box]:
    rows = -(-count // max(2, int(width // 280)))
    columns = -(-count // rows)
    step = (width + _GUTTER) / columns
    tall = height or round(min(np.clip(shape, 0.6, 1.25) * step, 0.6 * width))
    return [
        Box(
            x + round(index % columns * step),
            y + heading + index // columns * (tall + heading + _GUTTER),
            int(step - _GUTTER),
            tall,
        )
        for index in range(count)
    ]
