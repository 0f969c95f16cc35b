"""A chart's variables, and what changes them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from wakeline.compilers.expr import Code, Expr, expr
from wakeline.compilers.expr.events import Event, parse_events


@dataclass(frozen=True)
class Handler:
    """Sets a signal to `update` at any of the `events`, or when any of the `signals` changes."""

    update: Expr
    events: tuple[Event, ...] = ()
    signals: tuple[str, ...] = ()


@dataclass(frozen=True)
class Signal:
    """See `behaviours` for the usual ones. Users' text may stand in `value`, never in `update`."""

    name: str
    value: Any = None
    update: Code | None = None
    """Recomputes the value. Vega-Lite keeps `value` instead where this reads a table."""
    on: Sequence[Handler] = ()
    bind: dict[str, Any] | None = None

    def __str__(self) -> str:
        return self.name


def on(events: str, update: Code) -> Handler:
    return Handler(expr(update), parse_events(events))


def on_change(signals: Sequence[str], update: Code) -> Handler:
    return Handler(expr(update), signals=tuple(signals))
