"""One view of a map at one size: its places, flows and land in pixels."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.marks.maps.data import LEADING, Network
from wakeline.compilers.marks.maps.layout import land as basemap
from wakeline.compilers.marks.maps.layout.extent import Extent, extent_of, leading_places
from wakeline.compilers.marks.maps.layout.frame import (
    RouteSampler,
    arrange,
    fit_to_box,
    in_frame,
    view_bounds,
)
from wakeline.compilers.marks.maps.layout.merge import Level, merged_levels
from wakeline.compilers.memo import shared
from wakeline.compilers.scales.projection import Bounds, Projection
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box
from wakeline.compilers.scene.zoom import Zoom
from wakeline.grammar.errors import within
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.dataset import Run
from wakeline.transforms.places.flows import Flows
from wakeline.transforms.places.gazetteer import EARTH_RADIUS, on_sphere

T = TypeVar("T")

MAX_FLOWS = 100_000  # in one view
CLOSEST = 9  # as a row's `last` level: it is a flow between two real places
_MIN_BYTES = 60  # that a flow takes, so no more are routed than could be drawn
_MAX_ZOOM = 32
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
    is_draft: bool = False


@dataclass(frozen=True, eq=False)
class Viewport:
    network: Network
    extent: Extent
    aspect: float
    """Of its area: height over width."""
    box: Box
    projection: Projection
    outlines: basemap.Land | None
    """In the projection's plane. None for the built-in map, or for none."""
    noted: Sequence[int]
    """Places that stand alone at every zoom."""
    most: int
    """The most flows to route."""
    is_draft: bool
    """It is one of a page's narrower layouts, whose searches take fewer rounds."""
    _derived: dict[Hashable, Any] = field(default_factory=dict)

    def once(self, key: Hashable, make: Callable[[], T]) -> T:
        """For slow results that do not depend on the theme: the dark drawing reuses them."""
        if key not in self._derived:
            self._derived[key] = make()
        found: T = self._derived[key]
        return found

    @cached_property
    def land(self) -> basemap.Land | None:
        if own := self.outlines:
            return own._replace(ground=basemap.in_pixels(own.ground, self.projection, self.box))
        if self.network.options.basemap:
            return None
        lon, lat = self.network.places[["lon", "lat"]].to_numpy(float)[self.extent.core].T
        return basemap.shipped(self.projection, self.box, self.metres, lon, lat)

    @cached_property
    def offscreen(self) -> Integers:
        """The places beyond the frame."""
        used = self.extent.used
        true = self.projection.pixels(self.extent.points[used])
        return used[(np.abs(true - self._half) > self._half - 2).any(axis=1)]

    @cached_property
    def points(self) -> Floats:
        """Every place in pixels. One off screen is just beyond the edge, in its direction."""
        points = self.projection.pixels(self.extent.points)
        away = points[self.offscreen] - self._half
        far = (np.abs(away) / (self._half + 3)).max(axis=1, keepdims=True)
        points[self.offscreen] = self._half + away / far
        return points

    @cached_property
    def moves(self) -> pd.DataFrame:
        """Those with an end in the frame."""
        rows = self.extent.moves
        return rows[
            ~(rows["origin"].isin(self.offscreen) & rows["destination"].isin(self.offscreen))
        ]

    @cached_property
    def levels(self) -> list[Level]:
        network, used, net = self.network, self.extent.used, self.network.options.net
        flows = Flows.of(self.moves, net) if len(self.offscreen) else self.extent.flows
        ends = np.concatenate([flows.origin, flows.destination])
        traffic = np.bincount(ends, np.tile(flows.total, 2), len(self.points))
        seen = self.lengths(flows) >= _VISIBLE
        apart = np.intersect1d(leading_places(flows, network.opening), flows.ends(seen))
        first = flows.largest(LEADING, network.opening)
        apart = np.setdiff1d(apart, flows.ends(first[~seen[first]]))
        movable = np.setdiff1d(used, np.array([*self.offscreen, *self.noted], int))
        busiest = movable[np.argsort(-traffic[movable], kind="stable")]
        busiest = busiest if network.options.merge else busiest[:0]
        rounds = 1 if self.is_draft and len(used) > 100 else 6
        return merged_levels(network, self.moves, flows, self.points, busiest, apart, rounds)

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
        whole = np.isin(origin, self.offscreen) | np.isin(destination, self.offscreen)
        crossing = np.flatnonzero((np.abs(apart) > 180) & projection.has_seam & ~whole)

        def beyond(places: Integers, turn: Floats) -> Floats:
            return projection.pixels(projection.sheets[0].plane(east[places] + turn, lat[places]))

        turn = 360 * np.sign(apart[crossing])
        second = beyond(origin[crossing], turn), end[crossing]
        end[crossing] = beyond(destination[crossing], -turn)
        start, end = (
            np.insert(start, crossing, second[0], 0),
            np.insert(end, crossing, second[1], 0),
        )
        end[(start == end).all(axis=1)] += 0.01  # an off-screen place may fall on another place
        flow = np.insert(np.arange(len(pairs)), crossing, crossing)
        places = self.points[np.union1d(origin, destination)]
        return Legs(flow, start, end, pairs["total"].to_numpy()[flow], places, self.is_draft)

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


def lay_out(
    network: Network, canvas: Canvas, sample_route: RouteSampler, frame: Bounds | None, run: Run
) -> list[Viewport]:
    """`frame` is the area of a single view, so that several charts compare."""
    options = network.options
    noted = [network.numbers.get(note.on or "", network.chosen) for note in canvas.annotations]
    kept = [place for place in (*noted, network.chosen) if place is not None]

    def areas() -> list[tuple[Extent, basemap.Land | None, Floats]]:
        extents = []
        for index in range(len(options.shown)):
            with within(*(("views", index) if options.views else ())):
                extent = extent_of(index, network, kept, run.report)
            extents.append(in_frame(extent, network, frame) if frame else extent)
        outlines, found = basemap.fixed_outlines(network, extents, run.spec.places, run.report), []
        for extent in extents:
            shapes = outlines.project(extent.projection) if outlines else None
            ground = basemap.Land(shapes, credit=outlines.credit) if outlines else None
            found.append((extent, ground, view_bounds(extent, shapes, sample_route, frame)))
        return found

    views = shared("areas", areas)
    aspects = [float((high - low)[1] / (high - low)[0]) for *_, (low, high) in views]
    boxes, _ = arrange(Layout(canvas), network, aspects)
    draft = canvas.width < (canvas.full_width or 0)
    most, viewports = min(MAX_FLOWS, canvas.max_bytes // _MIN_BYTES), []
    for number, ((extent, ground, bounds), box) in enumerate(zip(views, boxes, strict=True)):
        zoom = Zoom(f"zoom_{number}", [], most=_MAX_ZOOM)
        projection = replace(fit_to_box(extent.projection, bounds, box), zoom=zoom)
        one = Viewport(network, extent, aspects[number], box, projection, ground, kept, most, draft)
        if one.land is None and not options.basemap:
            run.report.note(
                "the built-in base map has nothing exact enough for this view, so there is none. "
                "`basemap` takes a GeoJSON or TopoJSON file of your own"
            )
        viewports.append(one)
    return viewports
