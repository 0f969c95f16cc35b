"""The `arc` mark: each flow as a tapered curve of its own."""

from __future__ import annotations

from wakeline.compilers.marks.arc import layout
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Legs
from wakeline.compilers.marks.maps.mark import MapMark
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.transforms.arrays import Floats


class Arc(MapMark):
    """Moves between places as arcs on a map, thin at the origin and thick at the destination."""

    def sample_route(self, start: Floats, end: Floats) -> Floats:
        return layout.sample(layout.control_points(start, end), 7)

    def route(self, legs: Legs, report: Diagnostics) -> Tracks:
        return layout.tracks(legs.start, legs.end)

    def explain(self) -> str:
        return "Arcs bend to the left of travel, so the two directions of a route lie apart."
