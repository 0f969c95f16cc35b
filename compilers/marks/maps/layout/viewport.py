"""Views arranged on the page, each with its places and flows in pixels."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd
import shapely

from wakeline.compilers.marks.maps.data import LEADING, Network
from wakeline.compilers.marks.maps.layout.extent import Extent, leading_places
from wakeline.compilers.marks.maps.layout.land import Shapes
from wakeline.compilers.marks.maps.layout.merge import Level, merged_levels
from wakeline.compilers.scales.projection import Bounds, Projection
from wakeline.compilers.scene.model import Box
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.places.flows import Flows, least_carrying
from wakeline.transforms.places.gazetteer import EARTH_RADIUS, on_sphere

Reach = Callable[[Floats, Floats], Floats]
"""From the starts and ends of flows, points that their curves will pass, at any scale."""

HEADING = 22
CLOSEST = 9  # as a row's `last` level: it is a flow between two real places
_GUTTER = 12
_VISIBLE = 4  # pixels: a shorter flow is hidden by its own places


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
    network: Network
    extent: Extent
    box: Box
    projection: Projection
    noted: Sequence[int]
    """Places that stand alone at every zoom."""
    most: int
    """The most flows to route."""

    @cached_property
    def strays(self) -> Integers:
        """The places beyond the frame."""
        used = self.extent.used
        true = self.projection.pixels(self.extent.points[used])
        return used[(np.abs(true - self._half) > self._half - 2).any(axis=1)]

    @cached_property
    def points(self) -> Floats:
        """Every place in pixels. A stray is just beyond the edge, on the way to where it is."""
        points = self.projection.pixels(self.extent.points)
        away = points[self.strays] - self._half
        far = (np.abs(away) / (self._half + 3)).max(axis=1, keepdims=True)
        points[self.strays] = self._half + away / far
        return points

    @cached_property
    def moves(self) -> pd.DataFrame:
        """Those with an end in the frame."""
        rows = self.extent.moves
        return rows[~(rows["origin"].isin(self.strays) & rows["destination"].isin(self.strays))]

    @cached_property
    def levels(self) -> list[Level]:
        network, used, net = self.network, self.extent.used, self.network.options.net
        flows = Flows.of(self.moves, net) if len(self.strays) else self.extent.flows
        ends = np.concatenate([flows.origin, flows.destination])
        traffic = np.bincount(ends, np.tile(flows.total, 2), len(self.points))
        seen = self.lengths(flows) >= _VISIBLE
        apart = np.intersect1d(leading_places(flows, network.opening), flows.ends(seen))
        first = flows.largest(LEADING, network.opening)
        apart = np.setdiff1d(apart, flows.ends(first[~seen[first]]))
        free = np.setdiff1d(used, np.array([*apart, *self.strays, *self.noted], int))
        free = free[np.argsort(-traffic[free], kind="stable")][: len(free) * network.options.merge]
        return merged_levels(network, self.moves, flows, self.points, free)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """A row for each flow and each run of levels over which it stays the same.

        `flow` is its number in the `first` of them. The most important come first.
        """
        parts = []
        for index, level in enumerate(self.levels):
            flows, members = level.flows, level.members
            weight, closest = flows.weight.copy(), level is self.levels[-1]
            weight[flows.largest(LEADING, self.network.opening)] += 1
            columns = {"origin": flows.origin, "destination": flows.destination}
            columns |= {"a": members[flows.origin], "b": members[flows.destination]}
            parts.append(
                pd.DataFrame({**columns, "weight": weight, "total": flows.total}).assign(
                    flow=np.arange(len(flows)), first=index, last=CLOSEST if closest else index
                )
            )
        groups = pd.concat(parts).groupby(["origin", "destination", "a", "b"], as_index=False)
        how = {"flow": "first", "first": "min", "last": "max", "weight": "max", "total": "max"}
        rows = groups.agg(how).sort_values("weight", ascending=False, kind="stable")
        rows = rows.reset_index(drop=True)
        return rows.assign(pair=rows.groupby(["origin", "destination"], sort=False).ngroup())

    @cached_property
    def legs(self) -> Legs:
        """Here a `flow` is a `pair` of `rows`."""
        pairs = self.rows[: self.most].drop_duplicates("pair")
        origin, destination = pairs["origin"].to_numpy(), pairs["destination"].to_numpy()
        start, end, projection = self.points[origin], self.points[destination], self.projection
        east, lat = (
            projection.east(self.network.places["lon"]),
            self.network.places["lat"].to_numpy(),
        )
        apart = east[destination] - east[origin]
        whole = np.isin(origin, self.strays) | np.isin(destination, self.strays)
        torn = np.flatnonzero((np.abs(apart) > 180) & projection.has_seam & ~whole)

        def beyond(places: Integers, turn: Floats) -> Floats:
            return projection.pixels(projection.sheets[0].plane(east[places] + turn, lat[places]))

        turn = 360 * np.sign(apart[torn])
        second = beyond(origin[torn], turn), end[torn]
        end[torn] = beyond(destination[torn], -turn)
        start, end = np.insert(start, torn, second[0], 0), np.insert(end, torn, second[1], 0)
        end[(start == end).all(axis=1)] += 0.01  # a stray may fall on another place
        flow = np.insert(np.arange(len(pairs)), torn, torn)
        places = self.points[np.union1d(origin, destination)]
        return Legs(flow, start, end, pairs["total"].to_numpy()[flow], places)

    @cached_property
    def metres(self) -> float:
        """Of ground in a pixel, at the middle place."""
        places = self.network.places.iloc[self.extent.core]
        lat, lon = places["lat"].to_numpy(), places["lon"].to_numpy()
        middle = np.argsort(lat)[len(lat) // 2]
        at = np.clip(lat[middle], -89, 89)
        a, b = self.projection(lon[middle] + np.array([0, 1e-3]), [at, at])
        return float(EARTH_RADIUS * np.radians(1e-3) * np.cos(np.radians(at)) / np.hypot(*(b - a)))

    @property
    def has_one_scale(self) -> bool:
        """Whether the map is small enough for a scale bar to hold all over it."""
        places = self.network.places.iloc[self.extent.core]
        span = np.ptp(on_sphere(places["lat"], places["lon"]), axis=0).max()
        return bool(span <= 0.25 and self.metres > 1e-3)

    def lengths(self, flows: Flows) -> Floats:
        return np.asarray(np.hypot(*(self.points[flows.destination] - self.points[flows.origin]).T))

    @property
    def _half(self) -> Floats:
        return np.array([self.box.width, self.box.height]) / 2


def border(box: Bounds) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the edge of a box."""
    west, south, east, north = box
    east += 360 * (east < west)
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
    lon, lat = np.linspace(corners[:-1], corners[1:], 16, axis=1).reshape(-1, 2).T
    return lon, lat


def bounds_of(extent: Extent, land: Shapes | None, reach: Reach, frame: Bounds | None) -> Floats:
    """The two corners, in the plane, of what a view must hold. `frame` is in degrees."""
    if frame:
        edge = extent.projection(*border(frame))
        return np.array([np.nanmin(edge, axis=0), np.nanmax(edge, axis=0)])
    flows, frame = extent.flows, extent.view.box
    east = extent.points[:, 0]
    large = flows.total >= least_carrying(flows.total, 0.5, 30)
    large &= np.isin(flows.origin, extent.core) & np.isin(flows.destination, extent.core)
    if extent.projection.has_seam:
        large &= np.abs(east[flows.origin] - east[flows.destination]) < 2
    parts = [extent.points[extent.core]]
    if large.any():
        ends = extent.points[flows.origin[large]], extent.points[flows.destination[large]]
        parts.append(reach(*ends).reshape(-1, 2))
    if frame:
        parts.append(extent.projection(*border(frame)))
    points = np.concatenate(parts)
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    span = (high - low).max()
    if land is not None and len(land) and not frame:
        # A coast that almost fits looks better whole.
        boxes = shapely.bounds(land)
        near = np.hstack([boxes[:, :2] >= low - 0.06 * span, boxes[:, 2:] <= high + 0.06 * span])
        corners = np.vstack([low, high, boxes[near.all(axis=1)].reshape(-1, 2)])
        low, high = corners.min(axis=0), corners.max(axis=0)
    slack = np.maximum(0.02 * span - (high - low), 0) / 2
    return np.array([low - slack, high + slack])


def fitted(projection: Projection, bounds: Floats, box: Box) -> Projection:
    size, (low, high) = np.array([box.width, box.height]), bounds
    scale = float(((size - 2 * np.clip(0.045 * size.min(), 14, 26)) / (high - low)).min())
    x, y = (size / 2 - (low + high) / 2 * scale).tolist()
    return replace(projection, scale=scale, shift=(x, y))


def arrange(
    shapes: Sequence[float],
    width: float,
    height: int | None,
    led: bool,
    heading: float,
    least: float = 0,
) -> list[Box]:
    """A box for each ratio of height to width. Where the first view `led`, it is the largest."""
    if len(shapes) == 1:
        tall = height or round(
            np.clip(shapes[0] * width + 12, max(0.42 * width, least), max(0.8 * width, 600))
        )
        return [Box(0, heading, width, tall)]
    others = len(shapes) - 1
    if not led:
        return _grid(len(shapes), 0, 0, width, height, float(np.median(shapes)), heading)
    if shapes[0] > 0.85 and width >= 600 and others <= 3:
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
