"""A chart's variables, and what changes them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

from wakeline.compilers.expr import Code, Expr, expr
from wakeline.compilers.expr.events import Event, parse_events

if TYPE_CHECKING:
    from wakeline.compilers.scene.model import Box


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
    _: KW_ONLY
    sizes: Sequence[float] = ()
    """For a list, the length or last index that each part is measured along, or else 1. With these
    a page carries it over to a layout of another size. A whole number stays whole."""
    zooms: Sequence[Box] = ()
    """Where a pinch changes it."""
    cleared: Code | None = None
    """For a selection, what Escape sets it to. A `Picking` says this for its own signal."""
    passing: bool = False
    """It means nothing once the gesture is over, so a link does not keep it."""

    def __str__(self) -> str:
        return self.name


def on(events: str, update: Code) -> Handler:
    return Handler(expr(update), parse_events(events))


def on_change(signals: Sequence[str], update: Code) -> Handler:
    return Handler(expr(update), signals=tuple(signals))
