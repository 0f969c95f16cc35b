"""The places and flows that a map can show, and which of them each view does."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.options import MapOptions, View
from wakeline.compilers.scales.projection import Projection, choose
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.report import Report, counted, listed
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.traffic import Kind, Traffic


def amount(count: float) -> str:
    return f"{count:,.0f}" if count >= 100 or count == round(count) else f"{count:.3g}"


@dataclass(frozen=True, eq=False)
class Network:
    places: pd.DataFrame
    """The gazetteer. Elsewhere a place is its position in this table."""
    origin: Integers
    destination: Integers
    total: Floats
    """With the two above, one entry for each flow."""
    history: pd.DataFrame
    """`flow`, `step` (from 0) and `count`, in that order."""
    moves: Traffic
    omitted: tuple[str, ...]

    def share(self, flows: Any, unit: str) -> str:
        """`3 flows (120 moves)`."""
        totals = self.total[flows]
        return f"{counted(len(totals), 'flow')} ({amount(totals.sum())} {unit})"

    def touched(self, flows: Any) -> Integers:
        return np.unique(np.concatenate([self.origin[flows], self.destination[flows]]))

    def traffic(self, flows: Any) -> tuple[Floats, Floats]:
        """What leaves each place and what arrives at it."""
        out, into = (
            np.bincount(end[flows], self.total[flows], len(self.places)).astype(float)
            for end in (self.origin, self.destination)
        )
        return out, into


def read_network(data: Dataset, unit: str) -> Network:
    places, rows = (data.tables[name].read(Table.frame) for name in ("places", "_flows"))
    omitted, unknown = [], sorted(data.tables["unplaced"].frame()["place"])
    if unknown:
        lost = rows["count"][rows["kind"] == Kind.UNPLACED].sum()
        omitted.append(
            f"Left out: {amount(lost)} of {amount(rows['count'].sum())} {unit}, at "
            f"{counted(len(unknown), 'unknown place')} with no coordinates ({listed(unknown)})."
        )
    rows = rows[(rows["kind"] == Kind.MOVE) & (rows["step"] >= 0)]
    pairs, flow = np.unique(rows["origin"] * len(places) + rows["destination"], return_inverse=True)
    history = rows[["step", "count"]].astype({"count": float}).assign(flow=flow)
    total, moves = np.bincount(flow, rows["count"]), Traffic.of(data.tables["_flows"])
    ends = np.divmod(pairs, len(places))
    return Network(places, *ends, total.astype(float), history, moves, tuple(omitted))


@dataclass(frozen=True, eq=False)
class Extent:
    """What one view shows."""

    view: View
    flows: Integers
    """The largest first."""
    projection: Projection
    points: Floats
    """Every place in the projection's plane."""
    notes: tuple[str, ...]
    omitted: tuple[str, ...]


def extent_of(view: View, network: Network, options: MapOptions, report: Report) -> Extent:
    lon, lat = (network.places[axis].to_numpy(float) for axis in ("lon", "lat"))
    origin, destination, unit = network.origin, network.destination, options.unit
    kept, notes = _wanted(view, network, options)
    used = network.touched(kept)
    links = np.column_stack([lon[origin], lon[destination], network.total])[kept]
    projection = choose(options.projection, lon[used], lat[used], links)
    points, omitted = projection(lon, lat), []

    off = np.isnan(points[:, 0])
    if (lost := kept & (off[origin] | off[destination])).any():
        names = network.places["place"].iloc[used[off[used]]]
        places = f"{counted(len(names), 'place')} that {projection.name} cannot show"
        if not (kept := kept & ~lost).any():
            raise WakelineError(
                f"every flow touches one of {places} ({listed(names)}). Choose another "
                "`projection`, or check that latitude and longitude are not swapped."
            )
        omitted.append(f"Left out: {network.share(lost, unit)}, at {places} ({listed(names)}).")

    stacked = pd.DataFrame(points[used].round(9)).duplicated(keep=False).to_numpy() & ~off[used]
    if stacked.any():
        report.warn(
            f"{stacked.sum():,} places are at the same point as another "
            f"({listed(network.places['place'].iloc[used[stacked]])}). Merge them with "
            "`cluster-places`, or correct their coordinates"
        )
    if (still := kept & (np.abs(points[origin] - points[destination]).max(axis=1) < 1e-9)).any():
        if not (kept := kept & ~still).any():
            raise WakelineError("every flow joins two places at one point. Check the coordinates.")
        omitted.append(f"Left out: {network.share(still, unit)} between places at one point.")
    flows = np.flatnonzero(kept)
    flows = flows[np.argsort(-network.total[flows], kind="stable")]
    return Extent(view, flows, projection, points, tuple(notes), tuple(omitted))


def _wanted(view: View, network: Network, options: MapOptions) -> tuple[Flags, list[str]]:
    places, origin, destination = network.places, network.origin, network.destination
    codes, regions = pd.factorize(places["region"], sort=True)
    if view.is_overview:
        local = (codes[origin] == codes[destination]) & (codes[origin] >= 0)
        if options.local_flows or local.all() or not local.any():
            return np.ones(len(origin), bool), []
        hidden = network.share(local, options.unit)
        return ~local, [f"The overview hides {hidden} within one region."]
    if view.box:
        west, south, east, north = view.box
        wide = (east - west) % 360 or 360
        inside = (
            places["lat"].between(south, north) & ((places["lon"] - west) % 360 <= wide)
        ).array
        key, what = "box", "the box, which is [west, south, east, north]"
    elif view.region in regions:
        inside = codes == regions.get_loc(view.region)
        key, what = "region", f"'{view.region}'"
    else:
        unbound = "The places have no regions: bind a column to `region`."
        hint = suggest(str(view.region), regions) if len(regions) else unbound
        raise WakelineError(f"no region '{view.region}'. {hint}", at=("region",))
    kept = np.asarray(inside)[origin] & np.asarray(inside)[destination]
    if not kept.any():
        raise WakelineError(f"no flow has both ends in {what}. Choose a larger area.", at=(key,))
    return kept, []
