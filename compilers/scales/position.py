"""Scales from numbers or names to pixels, measured from the corner of their panel."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from wakeline.compilers.expr import Code, Expr

if TYPE_CHECKING:
    from wakeline.compilers.scene.zoom import Zoom


@dataclass(frozen=True)
class Scaled(Expr):
    """A value's place on a scale. Vega-Lite draws it as that value, on a scale of its own."""

    scale: Position | None = None
    value: str = ""


@dataclass(frozen=True)
class Position:
    """The ends of `domain` land on the ends of `range`. What lies between is up to `_transform`."""

    domain: Any
    range: tuple[float, float]
    _: KW_ONLY
    zoom: Zoom | None = None
    along: Literal["x", "y"] = "x"
    """The axis of the zoom that it follows."""
    clamp: bool = False

    def __call__(self, value: Any) -> Any:
        """The pixel of a value, or of each in an array, before any zoom."""
        slope, shift = self._slope_and_shift
        pixel = self._transform(value) * slope + shift
        return np.clip(pixel, min(self.range), max(self.range)) if self.clamp else pixel

    def expr(self, value: Code | float) -> Scaled:
        """An expression for a value's pixel, after the zoom."""
        slope, shift = self._slope_and_shift
        pixel = f"{self._transform_code(f'({value})')} * {slope:.12g}"
        pixel += f" + {shift:.12g}" if shift else ""
        if self.clamp:
            pixel = f"clamp({pixel}, {min(self.range):g}, {max(self.range):g})"
        return Scaled(self.moved(pixel), None, self, str(value))

    def moved(self, pixel: Code | float) -> str:
        """An expression for a pixel's position after the zoom."""
        if self.zoom is None:
            return f"({pixel})"
        return self.zoom.x(pixel) if self.along == "x" else self.zoom.y(pixel)

    def vega(self) -> dict[str, Any]:
        raise NotImplementedError

    @property
    def length(self) -> float:
        return abs(self.range[1] - self.range[0])

    @property
    def _ends(self) -> tuple[float, float]:
        return self._transform(self.domain[0]), self._transform(self.domain[1])

    @property
    def _slope_and_shift(self) -> tuple[float, float]:
        (low, high), (start, end) = self._ends, self.range
        slope = (end - start) / (high - low) if high != low else 0
        return slope, start - low * slope if slope else (start + end) / 2

    def _transform(self, value: Any) -> Any:
        """The value in the space where the scale is linear, such as its logarithm."""
        return np.asarray(value, float)[()]

    def _transform_code(self, value: str) -> str:
        return value


@dataclass(frozen=True)
class Linear(Position):
    domain: tuple[float, float]

    def ticks(self, count: int = 5, whole: bool = False) -> list[float]:
        return nice_ticks(min(self.domain), max(self.domain), count, whole)

    def inverse(self, pixel: Code) -> Expr:
        """The value at a pixel before any zoom, such as the edge of a brush."""
        slope, shift = self._slope_and_shift
        transformed = (
            f"(({pixel}) - {shift:.12g}) / {slope:.12g}" if slope else f"{self._ends[0]:.12g}"
        )
        return Expr(self._inverse_code(f"({transformed})"))

    def vega(self) -> dict[str, Any]:
        ends = {"domain": [*map(float, self.domain)], "range": list(self.range)}
        return {"type": "linear", **ends, "clamp": self.clamp, "zero": False, "nice": False}

    def _inverse_code(self, transformed: str) -> str:
        return transformed


class Root(Linear):
    """By the square root, for radii and for counts of which most are small."""

    def vega(self) -> dict[str, Any]:
        return {**super().vega(), "type": "sqrt"}

    def _transform(self, value: Any) -> Any:
        return np.sqrt(np.maximum(value, 0))

    def _transform_code(self, value: str) -> str:
        return f"sqrt(max({value}, 0))"

    def _inverse_code(self, transformed: str) -> str:
        return f"pow({transformed}, 2)"


class Log(Linear):
    """The domain is above zero. Smaller values land on its lower end."""

    def ticks(self, count: int = 5, whole: bool = False) -> list[float]:
        low, high = sorted(self.domain)
        powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
        for firsts in ((1, 2, 5), (1, 3), (1,)):
            ticks = [t for p in powers for m in firsts if low <= (t := m * 10.0**p) <= high]
            if len(ticks) <= count + 1:
                break
        return ticks[:: math.ceil(len(ticks) / (count + 1))] if ticks else super().ticks(count)

    def vega(self) -> dict[str, Any]:
        return {k: v for k, v in super().vega().items() if k != "zero"} | {"type": "log"}

    def _transform(self, value: Any) -> Any:
        return np.log(np.maximum(value, min(self.domain)))

    def _transform_code(self, value: str) -> str:
        return f"log(max({value}, {min(self.domain):.12g}))"

    def _inverse_code(self, transformed: str) -> str:
        return f"exp({transformed})"


@dataclass(frozen=True)
class Band(Position):
    """An equal band for each name. A value is a name's number, and lands in its middle."""

    domain: Sequence[str]

    @property
    def step(self) -> float:
        return self.length / max(len(self.domain), 1)

    def vega(self) -> dict[str, Any]:
        return {"type": "band", "domain": list(self.domain), "range": list(self.range)}

    @property
    def _ends(self) -> tuple[float, float]:
        return -0.5, len(self.domain) - 0.5


def nice_ticks(low: float, high: float, count: int = 5, whole: bool = False) -> list[float]:
    """At most about `count` round values from `low` to `high`."""
    if not high > low:
        return [low]
    rough = (high - low) / max(count, 1)
    power = 10 ** math.floor(math.log10(rough))
    step = next(power * m for m in (1, 2, 5, 10) if power * m >= rough * 0.999)
    step = max(step, 1) if whole else step
    first, last = math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9)
    return [float(f"{index * step:.12g}") for index in range(first, last + 1)]


def round_below(value: float) -> float:
    """The largest 1, 2 or 5 times a power of ten that is at most `value`: for a size key."""
    power = 10.0 ** math.floor(math.log10(value))
    return next(power * m for m in (5, 2, 1) if power * m <= value * (1 + 1e-9))


def round_below_code(value: str) -> str:
    """`round_below` as an expression, for a key that follows the zoom."""
    power = f"pow(10, floor(log({value}) / LN10 + 1e-9))"
    return f"({power} * ({value} / {power} >= 5 ? 5 : {value} / {power} >= 2 ? 2 : 1))"
