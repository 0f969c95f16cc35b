"""Scales from numbers or names to colours. In the browser each is a signal that lists them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from wakeline.compilers.expr import Code, Expr
from wakeline.compilers.scales.position import Linear
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.theme import Theme, alike, ramp


@dataclass(frozen=True)
class Ramp:
    """`shades` colours along `stops`, which come from the theme."""

    name: str
    stops: Sequence[str]
    domain: tuple[float, float] = (0, 1)
    kind: type[Linear] = Linear
    """`Linear`, `Root` or `Log`."""
    shades: int = 24

    @cached_property
    def colours(self) -> list[str]:
        return ramp(self.stops, self.shades)

    @property
    def _place(self) -> Linear:
        return self.kind(self.domain, (0, self.shades - 1), clamp=True)

    def __call__(self, value: float) -> str:
        return self.colours[int(np.floor(self._place(value) + 0.5))]

    def expr(self, value: Code) -> Expr:
        """It needs `signal` in the scene."""
        return Expr(f"{self.name}[round({self._place.expr(value)})]")

    def signal(self) -> Signal:
        return Signal(self.name, self.colours)

    def vega(self) -> dict[str, Any]:
        return {**self._place.vega(), "range": list(self.stops), "interpolate": "rgb"}


@dataclass(frozen=True)
class Ordinal:
    """A colour for each of `names`, and `other` for everything else."""

    name: str
    names: Sequence[str]
    colours: Sequence[str]
    other: str

    @classmethod
    def of(
        cls, name: str, names: Sequence[str], theme: Theme, hues: Sequence[str] | None = None
    ) -> Ordinal:
        """The theme's fixed colours, and `hues` for as many of the other names as they last.

        `names` come in order of importance. A hue that looks like a fixed colour is not used.
        """
        fixed = {one: theme.named[one] for one in names if one in theme.named}
        offered = theme.categories if hues is None else hues
        free = (hue for hue in offered if not any(alike(hue, used) for used in fixed.values()))
        given = {one: hue for one in names if (hue := fixed.get(one) or next(free, None))}
        given = {one: hue for one, hue in given.items() if hue != theme.faint}
        return cls(name, list(given), list(given.values()), theme.faint)

    def index(self, name: str) -> int:
        """A name's number for `expr`. All that have no colour share the last."""
        return self.names.index(name) if name in self.names else len(self.names)

    def __call__(self, name: str) -> str:
        return [*self.colours, self.other][self.index(name)]

    def expr(self, index: Code) -> Expr:
        """It needs `signal` in the scene."""
        return Expr(f"{self.name}[{index}]")

    def signal(self) -> Signal:
        return Signal(self.name, [*self.colours, self.other])

    def vega(self) -> dict[str, Any]:
        return {"type": "ordinal", "domain": list(self.names), "range": list(self.colours)}
