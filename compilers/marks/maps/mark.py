"""A flow map. `arc` and `swarm` differ only in how they route a flow."""

from __future__ import annotations

import numpy as np

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.maps.data import Extent, Network, extent_of, read_network
from wakeline.compilers.marks.maps.layout.land import Outlines, read_outlines
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Legs, lay_out
from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.marks.maps.views.picture import Picture
from wakeline.compilers.scene.canvas import Canvas
from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.report import Report
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.gazetteer import position_roles, with_gazetteer
from wakeline.transforms.places.traffic import with_traffic
from wakeline.transforms.places.transitions import Counting, Transitions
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
            roles=tuple(dict.fromkeys(counting.roles + roles + ("time",) * bool(self.window))),
            optional=counting.optional + optional,
            adds_tables=(*counting.adds_tables, "places", "unplaced", "_flows"),
        )

    def apply(self, data: Dataset) -> Dataset:
        data = with_gazetteer(data)
        if "_moves" not in data.tables:
            data = Transitions(period=self.period).counted(data, "mark.period")
        elif self.period and Counting.of(data.tables["_moves"]).period != self.period:
            raise WakelineError(
                "the moves are counted already. Set `period` in `transitions`.", at=("period",)
            )
        return with_traffic(data, self.window)

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        network = read_network(data, self.unit)
        extents = []
        for index, view in enumerate(self.shown):
            with within(*(("views", index) if self.views else ())):
                extents.append(extent_of(view, network, self, data.report))
        most = min(MAX_FLOWS, canvas.max_bytes // _LEAST_BYTES)
        outlines = self._outlines(network, extents, data.report)
        viewports = lay_out(extents, network, outlines, self.reach, canvas, most)
        tracks = [self.route(viewport.legs, data.report) for viewport in viewports]
        picture = Picture(network, viewports, tracks, self, canvas, self.explain())
        flows = max(min(len(e.flows), most) for e in extents)
        return Drawing(picture.scene, [Detail("most", flows, 1)])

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
