"""The whole page: the views with their land, and room for the list and the totals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout import land
from wakeline.compilers.marks.maps.layout.extent import Extent, extent_of, leading_places
from wakeline.compilers.marks.maps.layout.land import Land, Outlines
from wakeline.compilers.marks.maps.layout.viewport import (
    HEADING,
    Reach,
    Viewport,
    arrange,
    border,
    bounds_of,
    fitted,
)
from wakeline.compilers.scales.projection import Bounds, choose
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.zoom import Zoom
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import within
from wakeline.grammar.spec import Places
from wakeline.transforms.places import atlas
from wakeline.transforms.places.gazetteer import map_file

MAX_FLOWS = 100_000  # in one view
GAP = 18
_LEAST_BYTES = 60  # that a flow takes, so no more are routed than could be drawn
_MOST_ZOOM = 32


@dataclass(frozen=True, eq=False)
class Page:
    network: Network
    viewports: Sequence[Viewport]
    lands: Sequence[Land | None]
    side: float
    """The width of the column beside the maps, or 0 where its content goes below them."""


def lay_out(
    network: Network,
    reach: Reach,
    canvas: Canvas,
    frame: Bounds | None,
    places: Places | None,
    report: Diagnostics,
) -> Page:
    """`frame` is the area of a single view, so that several charts compare."""
    options = network.options
    noted = [network.numbers.get(note.on or "", network.chosen) for note in canvas.annotations]
    kept = [place for place in (*noted, network.chosen) if place is not None]
    extents = []
    for index in range(len(options.shown)):
        with within(*(("views", index) if options.views else ())):
            extents.append(extent_of(index, network, kept, report))
    if frame:
        extents = [_framed(extent, network, frame) for extent in extents]
    own, single = _own_outlines(network, extents, places, report), len(extents) == 1
    bare = bool(options.basemap and options.basemap.is_none)
    credit = "US Census Bureau" * (not own and not bare and options.projection == "albersUsa")
    own = Outlines(atlas.outlines("states")) if credit else own
    grounds = [own.project(extent.projection) if own else None for extent in extents]
    bounds = [
        bounds_of(extent, ground, reach, frame)
        for extent, ground in zip(extents, grounds, strict=True)
    ]

    beside = options.top and not network.scattered and canvas.width >= (720 if single else 900)
    side = round(float(np.clip(0.23 * canvas.width, 190, 240))) if beside else 0
    boxes = arrange(
        [float((high - low)[1] / (high - low)[0]) for low, high in bounds],
        canvas.width - side - GAP * bool(side),
        canvas.height,
        extents[0].view.is_overview,
        HEADING * (not single or bool(extents[0].view.title)),
        430 * bool(side),
    )
    most = min(MAX_FLOWS, canvas.max_bytes // _LEAST_BYTES)
    viewports, lands = [], list[Land | None]()
    for number, (extent, box) in enumerate(zip(extents, boxes, strict=True)):
        zoom = Zoom(f"zoom_{number}", [], most=_MOST_ZOOM)
        projection = replace(fitted(extent.projection, bounds[number], box), zoom=zoom)
        viewports.append(Viewport(network, extent, box, projection, kept, most))
        if own:
            lands.append(Land(land.in_pixels(grounds[number], projection, box), credit=credit))
        else:
            lands.append(None if bare else _shipped(viewports[-1], report))
    return Page(network, viewports, lands, side)


def usual_frame(network: Network) -> Bounds | None:
    """Around nearly all the traffic and the largest flows, for a single view that can have one."""
    flows, options = network.flows, network.options
    places = network.places[["lon", "lat"]].to_numpy(float)
    ends, weights = places[np.r_[flows.origin, flows.destination]], np.tile(flows.total, 2)
    tail = 0.01 * (options.fit == "most")
    corners = np.quantile(ends, (tail, 1 - tail), axis=0, weights=weights, method="inverted_cdf")
    held = np.vstack([corners, places[leading_places(flows, network.opening)]])
    margin = 0.06 * np.ptp(held, axis=0).max()
    (west, south), (east, north) = held.min(axis=0) - margin, held.max(axis=0) + margin
    if len(options.shown) > 1 or options.shown[0].box or options.projection == "albersUsa":
        return None
    return (west, max(south, -85), east, min(north, 85)) if east - west < 300 else None


def _framed(extent: Extent, network: Network, frame: Bounds) -> Extent:
    """In a projection that depends on the frame alone."""
    projection = choose(network.options.projection, *border(frame), np.zeros((0, 3)))
    points = projection(network.places["lon"], network.places["lat"])
    if np.isnan(points[extent.used]).any():
        return extent
    return replace(extent, projection=projection, points=points)


def _shipped(viewport: Viewport, report: Diagnostics) -> Land | None:
    places = viewport.network.places.iloc[viewport.extent.core]
    lon, lat = places["lon"].to_numpy(float), places["lat"].to_numpy(float)
    found = land.shipped(viewport.projection, viewport.box, viewport.metres, lon, lat)
    if found is None:
        report.note(
            "the built-in base map has nothing exact enough for this view, so there is none. "
            "`basemap` takes a GeoJSON or TopoJSON file of your own"
        )
    return found


def _own_outlines(
    network: Network, extents: Sequence[Extent], places: Places | None, report: Diagnostics
) -> Outlines | None:
    """The user's base map, or the areas that are the places."""
    basemap = network.options.basemap
    if basemap is None:
        path = map_file(places) if places and network.located.areas else None
        return land.read_outlines(path, places.feature) if path and places else None
    if basemap.is_none:
        return None
    with within("basemap"):
        outlines = land.read_outlines(basemap.path, basemap.feature)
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
