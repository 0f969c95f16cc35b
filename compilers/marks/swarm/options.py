"""How a swarm bundles."""

from __future__ import annotations

import math
from typing import Literal

from pydantic import Field

from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.marks.swarm.layout.rules import Rules

_USUAL = Rules()


class SwarmOptions(MapOptions):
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
