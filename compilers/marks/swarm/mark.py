"""The `swarm` mark: flows that go the same way travel together."""

from __future__ import annotations

import math
from typing import Literal

from pydantic import Field

from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Legs
from wakeline.compilers.marks.maps.mark import MapMark
from wakeline.compilers.marks.swarm.layout import spline
from wakeline.compilers.marks.swarm.layout.rules import Rules
from wakeline.grammar.report import Report, counted
from wakeline.transforms.arrays import Floats

_USUAL = Rules()


class Swarm(MapMark):
    """Moves between places as streams on a map: flows that go the same way are bundled."""

    method: Literal["boids", "force-directed"] = "boids"
    """`boids` keeps opposite directions apart and steers round places. `force-directed` is
    Holten and van Wijk's edge bundling, which does neither, and ignores the options below."""
    vision: float = Field(_USUAL.vision, ge=5, le=200)
    """How far a boid sees, in pixels. More gives fewer and larger bundles."""
    max_angle: float = Field(round(math.degrees(_USUAL.max_angle)), ge=5, le=85)
    """In degrees: flows this close in direction attract, and this close to opposite repel."""
    cohesion: float = Field(_USUAL.cohesion, ge=0, le=5)
    """The strength of the pull towards flows that go the same way."""
    separation: float = Field(_USUAL.separation, ge=0, le=5)
    """The strength of the push away from flows that go the opposite way."""
    clearance: float = Field(_USUAL.clearance, ge=0, le=60)
    """From how many pixels ahead a boid steers round a place. 0 ignores places."""
    speed: float = Field(_USUAL.speed, ge=1, le=5)
    """The longest step in pixels. Slower boids turn more sharply."""
    tolerance: float = Field(_USUAL.tolerance, ge=0)
    """A path has settled when it moved less than this many pixels (RMSD) over three rounds."""
    rounds: int | None = Field(None, ge=1, le=500)
    """The most times that each boid flies its route. By default 30, falling to 10 at 4,000 flows:
    the bundles have formed by then, though single paths still move."""

    def paths(self, legs: Legs, report: Report) -> Floats:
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
        rounds = self.rounds or min(max(40_000 // len(legs.flow), 10), 30)
        swarm = simulate(
            legs.start, legs.end, legs.count, legs.places, rules, rounds, spline.SAMPLES
        )
        report.note(
            f"swarm: {swarm.settled:.1%} of {counted(len(legs.flow), 'path')} settled in "
            f"{counted(swarm.rounds, 'round')}"
        )
        return swarm.paths

    def route(self, legs: Legs, report: Report) -> Tracks:
        return spline.tracks(self.paths(legs, report), legs.count)

    def explain(self) -> str:
        bundled = {
            "boids": "Flows that go the same way are bundled, and opposite ones keep apart.",
            "force-directed": "Flows that lie alike are bundled, whichever way they go.",
        }
        return f"{bundled[self.method]} Only the ends of a path are real."
