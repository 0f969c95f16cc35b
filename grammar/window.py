"""The key `window`: two dates, or the last few periods."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Annotated, Any, Self

from pydantic import GetPydanticSchema, PlainValidator, WithJsonSchema
from pydantic_core import core_schema

from wakeline.grammar.options import Options, parse_moment

_LAST = re.compile(r"last\s+(?:([1-9]\d{0,3})\s+)?(hour|day|week|month|quarter|year)s?", re.I)
_UNRESOLVED = datetime(9000, 1, 1), datetime(9000, 1, 2)
_END = {"type": ["string", "integer"]}
TODAY = "today"


@dataclass(frozen=True)
class Dates:
    start: datetime
    end: datetime
    """The first moment after it."""
    last: tuple[int, str] | None = None
    """The count and period of `last 13 weeks`, until the pipeline has put in its dates."""

    @classmethod
    def parse(cls, value: Any) -> Self:
        if isinstance(value, Dates):
            return cls(value.start, value.end, value.last)
        if isinstance(value, str) and value.strip().lower().startswith("last"):
            if not (found := _LAST.fullmatch(value.strip())):
                raise ValueError(
                    f"cannot read '{value}'. Write a number and a period, as in `last 13 weeks`: "
                    "hours, days, weeks, months, quarters or years."
                )
            return cls(*_UNRESOLVED, (int(found[1] or 1), found[2].lower()))
        ends = value if isinstance(value, list | tuple) else (value, value)
        if len(ends) != 2:
            raise ValueError(
                "a window is two dates or times, as in [2024-03-01, 2024-03-31], or else "
                "`last 13 weeks`."
            )
        start, end = parse_moment(ends[0]), parse_moment(ends[1], closing=True)
        if start >= end:
            raise ValueError(f"{ends[0]} is not before {ends[1]}. Write the earlier end first.")
        return cls(start, end)


def replacing_windows(value: Any, change: Callable[[Dates], Dates]) -> Any:
    """Options with each window changed, at any depth. Without any change, the same object."""
    if isinstance(value, Dates):
        return change(value)
    if isinstance(value, Options):
        new = {name: replacing_windows(old, change) for name, old in value}
        changed = {name: one for name, one in new.items() if one is not getattr(value, name)}
        return value.model_copy(update=changed) if changed else value
    if type(value) is tuple:
        items = tuple(replacing_windows(item, change) for item in value)
        return value if all(a is b for a, b in zip(items, value, strict=True)) else items
    return value


def windows_in(options: object) -> list[Dates]:
    found: list[Dates] = []

    def note(window: Dates) -> Dates:
        found.append(window)
        return window

    replacing_windows(options, note)
    return found


def _as_of(value: Any) -> datetime | str:
    if isinstance(value, str) and value.lower() == TODAY:
        return TODAY
    return parse_moment(value, closing=True)


SCHEMA = WithJsonSchema(
    {"anyOf": [{"type": "array", "items": _END, "minItems": 2, "maxItems": 2}, _END]}
)
DatesOption = Annotated[
    Dates,
    GetPydanticSchema(lambda *_: core_schema.no_info_plain_validator_function(Dates.parse)),
    SCHEMA,
]
AsOf = Annotated[datetime | str, PlainValidator(_as_of), WithJsonSchema(_END)]
