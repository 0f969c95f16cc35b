"""A flow map. `arc` and `swarm` differ only in how they route a flow."""

from __future__ import annotations

import numpy as np

from wakeline.compilers.budget import fit
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.maps.basemap import Outlines, read_outlines
from wakeline.compilers.marks.maps.network import Extent, Network, extent_of, read_network
from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.marks.maps.outline import Tracks
from wakeline.compilers.marks.maps.picture import Picture
from wakeline.compilers.marks.maps.plate import Legs, lay_out
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.report import Report
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.gazetteer import position_roles, with_gazetteer
from wakeline.transforms.places.transitions import Moves, Transitions
from wakeline.transforms.step import Contract, Known

MAX_FLOWS = 100_000  # in one view
_LEAST_BYTES = 60  # that a flow takes, so no more are routed than could be drawn


class MapMark(MapOptions, Mark):
    def route(self, legs: Legs, report: Report) -> Tracks:
        raise NotImplementedError

    def reach(self, start: Floats, end: Floats) -> Floats:
        return np.stack([start, end], axis=1)

    def explain(self) -> str:
        """How to read the routes."""
        raise NotImplementedError

    def contract(self, known: Known) -> Contract:
        if self.basemap and not self.basemap.path.is_file():
            raise WakelineError(f"no base map at {self.basemap.path}.", at=("basemap", "path"))
        roles, optional = position_roles(known)
        counting = Contract()
        if "transitions" not in known.tables:
            counting = Transitions(period=self.period).contract(known)
        return Contract(
            roles=tuple(dict.fromkeys(counting.roles + roles)),
            optional=counting.optional + optional,
            adds_tables=counting.adds_tables + ("places",) * ("places" not in known.tables),
        )

    def apply(self, data: Dataset) -> Dataset:
        data, moves = with_gazetteer(data), data.fact(Moves)
        if moves is None:
            return Transitions(period=self.period).apply(data)
        if self.period and not (moves.calendar and moves.calendar.period == self.period):
            raise WakelineError(
                "the moves are counted already. Set `period` in `transitions`.", at=("period",)
            )
        return data

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        network = read_network(data, self.unit)
        extents = []
        for index, view in enumerate(self.shown):
            with within(*(("views", index) if self.views else ())):
                extents.append(extent_of(view, network, self, data.report))
        most = min(MAX_FLOWS, canvas.max_bytes // _LEAST_BYTES)
        outlines = self._outlines(network, extents, data.report)
        plates = lay_out(extents, network, outlines, self.reach, canvas, most)
        tracks = [self.route(plate.legs, data.report) for plate in plates]
        picture = Picture(network, plates, tracks, self, canvas, self.explain())
        return fit(picture.scene, max(min(len(e.flows), most) for e in extents), canvas)

    def _outlines(self, network: Network, extents: list[Extent], report: Report) -> Outlines | None:
        if self.basemap is None:
            return None
        with within("basemap"):
            outlines = read_outlines(self.basemap)
        places = network.places.iloc[network.touched(np.concatenate([e.flows for e in extents]))]
        lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
        covered = outlines.covers(lon, lat)
        if covered < 0.5 and outlines.covers(lat, lon) > covered + 0.4:
            report.warn(
                "latitude and longitude look swapped: the places lie on the base map only the "
                "other way round. Exchange them in `fields`"
            )
        elif not covered:
            report.warn("no place lies on the base map. Check the coordinates and the map")
        return outlines
