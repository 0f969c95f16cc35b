"""The area that each view covers, and its box on the page."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
import shapely

from wakeline.compilers.guides.layout import GAP, HEADING, Layout
from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout.extent import Extent, leading_places
from wakeline.compilers.marks.maps.layout.land import Shapes
from wakeline.compilers.marks.maps.options import View
from wakeline.compilers.scales.projection import Bounds, Projection, choose
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.model import Box
from wakeline.transforms.arrays import Floats
from wakeline.transforms.places.flows import size_threshold

RouteSampler = Callable[[Floats, Floats], Floats]
"""From the starts and ends of flows, points that their curves will pass, at any scale."""

_SIDE = 230  # pixels for the tables beside the maps
_MIN_BESIDE_TABLES = 430  # pixels of height


def arrange(
    page: Layout, network: Network, aspects: Sequence[float]
) -> tuple[list[Box], Layout | None]:
    """A box for each view's ratio of height to width, and the column beside them if there is one.

    An overview comes first and is the largest.
    """
    views, height, side = network.options.shown, page.canvas.height, None
    if height and page.width < (page.canvas.full_width or 0):  # it was chosen for the full width
        height = min(height, round(1.25 * page.width))
    if (
        network.options.top
        and not network.is_point_cloud
        and page.canvas.breakpoint > Breakpoint.WIKI
    ):
        page, side = page.columns(None, _SIDE, gutter=18)

    def box(layout: Layout, view: View, tall: float) -> Box:
        if view.title or len(views) > 1:
            layout.heading(view.title or view.region or ("Close-up" if view.box else "Overview"))
        return layout.row(round(tall))

    def grid(views: Sequence[View], aspect: float, tall: float | None) -> list[Box]:
        cells = page.grid(len(views), 270, GAP)
        tall = tall or min(np.clip(aspect, 0.6, 1.25) * cells[0].width, max(0.6 * page.width, 300))
        return [box(cell, view, tall) for cell, view in zip(cells, views, strict=True)]

    width, others = page.width, views[1:]
    if others and not views[0].is_overview:
        return grid(views, float(np.median(aspects)), height), side
    if 0 < len(others) <= 3 and aspects[0] > 0.85 and Breakpoint.of(width) > Breakpoint.PHONE:
        tall = max(height or 0.78 * width, 110 * len(others))
        share = round(np.clip(tall / aspects[0], 0.38 * width, 0.6 * width))
        left, right = page.columns(share, None, gutter=GAP)
        each = (tall + HEADING + GAP) / len(others) - HEADING - GAP
        beside = [box(right, view, each) for view in others]
        return [box(left, views[0], beside[-1].bottom - beside[0].y), *beside], side
    least = max(0.42 * width, _MIN_BESIDE_TABLES if side and not others else 0)
    usual = np.clip(aspects[0] * width + 12, least, max(0.8 * width, 600))
    first = box(page, views[0], height or usual)
    return [first, *(grid(others, float(np.median(aspects[1:])), None) if others else [])], side


def border(box: Bounds) -> tuple[Floats, Floats]:
    """Longitudes and latitudes along the edge of a box."""
    west, south, east, north = box
    east += 360 * (east < west)
    corners = np.array([(west, south), (east, south), (east, north), (west, north), (west, south)])
    lon, lat = np.linspace(corners[:-1], corners[1:], 16, axis=1).reshape(-1, 2).T
    return lon, lat


def view_bounds(
    extent: Extent, land: Shapes | None, sample_route: RouteSampler, frame: Bounds | None
) -> Floats:
    """The two corners, in the plane, of what a view must hold. `frame` is in degrees."""
    if frame:
        edge = extent.projection(*border(frame))
        return np.array([np.nanmin(edge, axis=0), np.nanmax(edge, axis=0)])
    flows, area = extent.flows, extent.view.box
    east = extent.points[:, 0]
    large = flows.total >= size_threshold(flows.total, 0.5, 30)
    large &= np.isin(flows.origin, extent.core) & np.isin(flows.destination, extent.core)
    if extent.projection.has_seam:
        large &= np.abs(east[flows.origin] - east[flows.destination]) < 2
    parts = [extent.points[extent.core]]
    if large.any():
        ends = extent.points[flows.origin[large]], extent.points[flows.destination[large]]
        parts.append(sample_route(*ends).reshape(-1, 2))
    if area:
        parts.append(extent.projection(*border(area)))
    points = np.concatenate(parts)
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    span = (high - low).max()
    if land is not None and len(land) and not area:
        # A coast that almost fits looks better whole.
        boxes = shapely.bounds(land)
        near = np.hstack([boxes[:, :2] >= low - 0.06 * span, boxes[:, 2:] <= high + 0.06 * span])
        corners = np.vstack([low, high, boxes[near.all(axis=1)].reshape(-1, 2)])
        low, high = corners.min(axis=0), corners.max(axis=0)
    slack = np.maximum(0.02 * span - (high - low), 0) / 2
    return np.array([low - slack, high + slack])


def fit_to_box(projection: Projection, bounds: Floats, box: Box) -> Projection:
    size, (low, high) = np.array([box.width, box.height]), bounds
    scale = float(((size - 2 * np.clip(0.045 * size.min(), 14, 26)) / (high - low)).min())
    x, y = (size / 2 - (low + high) / 2 * scale).tolist()
    return replace(projection, scale=scale, shift=(x, y))


def shared_frame(network: Network) -> Bounds | None:
    """For all facets: around nearly all the traffic and the largest flows, in degrees."""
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


def in_frame(extent: Extent, network: Network, frame: Bounds) -> Extent:
    """In a projection that depends on the frame alone."""
    projection = choose(network.options.projection, *border(frame), np.zeros((0, 3)))
    points = projection(network.places["lon"], network.places["lat"])
    if np.isnan(points[extent.used]).any():
        return extent
    return replace(extent, projection=projection, points=points)
