"""The settings of a swarm, in pixels and steps."""

from __future__ import annotations

from typing import NamedTuple


class Rules(NamedTuple):
    """A tuple of floats, so that a kernel can take it whole."""

    vision: float = 32.0
    """The paper's d_VR."""
    max_angle: float = 0.7
    """a_max, in radians."""
    speed: float = 3.0
    clearance: float = 20.0
    """d_SP."""
    cohesion: float = 1.0
    separation: float = 1.0
    tolerance: float = 0.5
    """The RMSD below which a path has settled."""
