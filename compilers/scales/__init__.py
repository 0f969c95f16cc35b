"""Scales are values. Each gives a Python call, an expression, and a Vega definition."""

from wakeline.compilers.scales.colour import Ordinal, Ramp
from wakeline.compilers.scales.position import Band, Linear, Log, Position, Root, Scaled
from wakeline.compilers.scales.time import Time

__all__ = ["Band", "Linear", "Log", "Ordinal", "Position", "Ramp", "Root", "Scaled", "Time"]
