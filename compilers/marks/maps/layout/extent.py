"""What one view can show: its projection, its moves, and the places that its frame must hold."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.data import LEADING, Network
from wakeline.compilers.marks.maps.options import View
from wakeline.compilers.scales.projection import Projection, choose
from wakeline.grammar.diagnostics import Diagnostics, counted, listed
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.places.flows import Flows
from wakeline.transforms.places.traffic import Kind

_TAILS = (0.001, 0.003, 0.01, 0.02, 0.04, 0.07, 0.12)  # of the traffic, left off each side
_MIN_HELD = 0.8
_LOSS_EXPONENT = 4  # a frame that loses 10% of the traffic must enlarge the rest by half


@dataclass(frozen=True, eq=False)
class Extent:
    view: View
    moves: pd.DataFrame
    flows: Flows
    used: Integers
    """The places of those flows, and those that have only round trips."""
    core: Integers
    """The places to fit the frame to."""
    projection: Projection
    points: Floats
    """Every place in the projection's plane."""
    unprojected: pd.DataFrame
    """The moves from or to a place that the projection cannot show."""
    pointlike: pd.DataFrame
    """The moves between two places at one point."""


def extent_of(index: int, network: Network, noted: Sequence[int], report: Diagnostics) -> Extent:
    """`noted` are places that must be in the frame."""
    options, places = network.options, network.places
    view, moves = options.shown[index], network.moves[network.wanted[index]]
    lon, lat = (places[axis].to_numpy(float) for axis in ("lon", "lat"))
    origin, destination = (moves[end].to_numpy() for end in ("origin", "destination"))

    def centred_on(held: Integers) -> Projection:
        links = np.column_stack([lon[origin], lon[destination], moves["count"]])
        inner = np.isin(origin, held) & np.isin(destination, held)
        return choose(options.projection, lon[held], lat[held], links[inner])

    touched = np.union1d(origin, destination)
    projection = centred_on(touched)
    points = projection(lon, lat)
    off = np.isnan(points[:, 0])
    if (lost := off[origin] | off[destination]).all():
        names = places["place"].iloc[touched[off[touched]]]
        raise WakelineError(
            f"every flow touches one of {counted(len(names), 'place')} "
            f"that {projection.name} cannot "
            f"show ({listed(names)}). Choose another `projection`, or check that latitude and "
            "longitude are not swapped."
        )
    stacked = pd.DataFrame(points[touched].round(9)).duplicated(keep=False) & ~off[touched]
    if stacked.any():
        report.warn(
            f"{stacked.sum():,} places are at the same point as another "
            f"({listed(places['place'].iloc[touched[stacked]])}). Merge them with "
            "`cluster-places`, or correct their coordinates"
        )
    still = np.abs(points[origin] - points[destination]).max(axis=1) < 1e-9
    if (lost | still).all():
        raise WakelineError("every flow joins two places at one point. Check the coordinates.")

    kept = moves[~lost & ~still]
    if not len(flows := Flows.of(kept, options.net)):
        raise WakelineError("no flow of this view has a size to draw. Choose a larger area.")
    rows = network.rows
    staying = rows["origin"][rows["kind"] == Kind.ROUND_TRIP].unique()
    staying = staying[network.insides[index][staying] & ~off[staying]]
    core = used = np.union1d(kept[["origin", "destination"]], staying)
    if options.fit == "most" and not view.box and projection.name != "albersUsa":
        core = used[_places_to_frame(flows, points, used, network, noted)]
    if len(core) < len(used):
        closer = centred_on(core)
        if not np.isnan((there := closer(lon, lat))[used]).any():
            projection, points = closer, there
    return Extent(view, kept, flows, used, core, projection, points, moves[lost], moves[still])


def leading_places(flows: Flows, opening: int) -> Integers:
    """The ends of the largest flows: several of the opening period, and a few of each other."""
    first = flows.largest(LEADING, opening)
    sizes = flows.at(opening)[first]
    first = first[sizes >= 0.05 * sizes.max(initial=0)]
    others = flows.largest(1)[:LEADING]
    return flows.ends(np.concatenate([first, others]))


def _places_to_frame(
    flows: Flows, points: Floats, used: Integers, network: Network, noted: Sequence[int]
) -> Flags:
    """Which of the `used` places to keep, trading the size of the picture against its traffic."""
    now, own = flows.at(network.opening), points[used]
    share = flows.total / flows.total.sum() + now / (now.sum() or 1)
    origin, destination = (np.searchsorted(used, end) for end in (flows.origin, flows.destination))
    weights = np.bincount(origin, share, len(used)) + np.bincount(destination, share, len(used))
    needed = own[np.isin(used, [*leading_places(flows, network.opening), *noted])]

    def score(held: Flags) -> float:
        carried = share[held[origin] & held[destination]].sum() / share.sum()
        if carried < _MIN_HELD:
            return 0
        return float(carried**_LOSS_EXPONENT / (np.ptp(own[held], axis=0) * (1, 1.25)).max())

    best = np.ones(len(used), bool)
    most = score(best) * (1.15 if len(used) > 12 else 4)  # a few places have room anyway
    for tail in _TAILS:
        ends = np.quantile(own, (tail, 1 - tail), axis=0, weights=weights, method="inverted_cdf")
        low, high = np.vstack([ends, needed]).min(axis=0), np.vstack([ends, needed]).max(axis=0)
        for slack in np.array([0.5, 0.2, 0.05]) * (high - low).max():
            held = ((own >= low - slack) & (own <= high + slack)).all(axis=1)
            if (found := score(held)) > most:
                best, most = held, found
    return best
