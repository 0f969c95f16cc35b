"""A mark's `window`: the stretch of time that it shows.

Transforms see all the data, so nobody is new only because the window opens. The mark then draws and
counts what falls in the window. A period that the window cuts is shown whole.
"""

from __future__ import annotations

from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Annotated, Any

from pydantic import GetPydanticSchema, WithJsonSchema
from pydantic_core import core_schema

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import parse_moment
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.periods import Calendar


@dataclass(frozen=True)
class Window:
    start: datetime
    end: datetime
    """The first moment after it."""

    def holds(self, time: Sql) -> Sql:
        return sql("$time >= $start and $time < $end", time=time, start=self.start, end=self.end)

    def periods(self, periods: Calendar, span: range) -> range:
        """Those of the data's periods that it overlaps. There must be one."""
        last = periods.index_of(self.end - timedelta(microseconds=1))
        kept = range(max(periods.index_of(self.start), span.start), min(last + 1, span.stop))
        if not kept:
            raise self.missed(periods.label(span[0]), periods.label(span[-1]))
        return kept

    def missed(self, first: object, last: object) -> WakelineError:
        """The fault of a window that holds nothing."""
        message = f"nothing is in the window. The data runs from {first} to {last}. Move it."
        return WakelineError(message, at=("window",))


def _window(value: Any) -> Window:
    if isinstance(value, Window):
        return value
    ends = value if isinstance(value, list | tuple) else (value, value)
    if len(ends) != 2:
        raise ValueError("a window is two dates or times, as in [2024-03-01, 2024-03-31].")
    start, end = parse_moment(ends[0]), parse_moment(ends[1], closing=True)
    if start >= end:
        raise ValueError(f"{ends[0]} is not before {ends[1]}. Write the earlier end first.")
    return Window(start, end)


_END = {"type": ["string", "integer"]}
WindowOption = Annotated[
    Window,
    GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(_window)),
    WithJsonSchema(
        {"anyOf": [{"type": "array", "items": _END, "minItems": 2, "maxItems": 2}, _END]}
    ),
]
