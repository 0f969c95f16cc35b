"""The `swarm` mark: flows that go the same way travel together."""

from __future__ import annotations

import math
from typing import ClassVar

from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Legs
from wakeline.compilers.marks.maps.mark import MapMark
from wakeline.compilers.marks.swarm.layout import spline
from wakeline.compilers.marks.swarm.layout.rules import Rules
from wakeline.compilers.marks.swarm.options import SwarmOptions
from wakeline.grammar.diagnostics import Diagnostics, counted
from wakeline.transforms.arrays import Floats


class Swarm(SwarmOptions, MapMark):
    """Moves between places as streams on a map: flows that go the same way are bundled."""

    tolerated_cover: ClassVar[float] = 1.5

    def paths(self, legs: Legs, report: Diagnostics) -> Floats:
        """Evenly spaced points along each leg's route."""
        if self.method == "force-directed":
            from wakeline.compilers.marks.swarm.layout.springs import bundle

            return bundle(legs.start, legs.end, spline.SAMPLES)
        from wakeline.compilers.marks.swarm.layout.flock import simulate

        rules = Rules(
            vision=float(self.vision),
            max_angle=math.radians(self.max_angle),
            speed=float(self.speed),
            clearance=float(self.clearance),
            cohesion=float(self.cohesion),
            separation=float(self.separation),
            tolerance=float(self.tolerance),
        )
        rounds = self.rounds or (
            10 if legs.is_draft else min(max(40_000 // len(legs.flow), 10), 30)
        )
        swarm = simulate(
            legs.start, legs.end, legs.count, legs.places, rules, rounds, spline.SAMPLES
        )
        report.note(
            f"swarm: {swarm.settled:.1%} of {counted(len(legs.flow), 'path')} settled in "
            f"{counted(swarm.rounds, 'round')}"
        )
        return swarm.paths

    def route(self, legs: Legs, report: Diagnostics) -> Tracks:
        return spline.tracks(self.paths(legs, report), legs.count)

    def explain(self) -> str:
        bundled = {
            "boids": "Flows that go the same way are bundled, and opposite ones keep apart.",
            "force-directed": "Flows that lie alike are bundled, whichever way they go.",
        }
        return f"{bundled[self.method]}\nFlows are bundled, so only the ends of a path are real."
