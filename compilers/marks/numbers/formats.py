"""How headline numbers, tables and plain charts write a column's values."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable
from typing import Annotated, Literal

from pydantic import Field

from wakeline.compilers.text.money import money_format
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.options import Name, Options
from wakeline.transforms.grouping import Aggregation

Format = Literal["number", "compact", "percent", "money", "duration"]
_MAX_DECIMALS = 15


class Formatted(Options):
    short_form = "column"

    column: Name
    """The column of the table."""
    label: Annotated[Name, Field(max_length=80)] | None = None
    """What to call it. By default, the column's name."""
    format: Format = "number"
    """How to write it: 12,345, 12.3k, 12%, £12 or (from seconds) 3.5 hours. Shares, money and
    seconds are recognized by default."""
    prefix: Annotated[Name, Field(max_length=8)] = ""
    """What stands before the number, such as a currency's sign."""

    @property
    def given_format(self) -> Format | None:
        return self.format if "format" in self.model_fields_set else None


def default_format(column: str, counted: Aggregation | None, words: Wording) -> Format:
    if counted and counted.share:
        return "percent"
    if counted and counted.kind in ("count", "distinct"):
        return "number"
    source = counted.value.strip('"') if counted else column
    if words.currency and words.is_money(source):
        return "money"
    return "duration" if source.endswith("_seconds") else "number"


def writer(
    form: Format, values: Iterable[float], words: Wording, prefix: str = ""
) -> Callable[[float], str]:
    """Writes values like these with the same decimals, and never rounds one to zero."""
    sizes = [abs(float(value)) for value in values if value and math.isfinite(value)]
    largest = max(sizes, default=0)
    digits = _shared_decimals(sizes, has_prefix=bool(prefix))

    def unsigned(size: float) -> str:
        if form == "percent":
            if 0 < size < 0.001:
                number = words.number(100 * size, _decimals(100 * size, 2), trim=True)
                return f"{number}{words.d3['percent']}"
            needs_decimal = 0 < largest < 0.1 or 0.995 <= size < 1
            return words.percent(size, 1 if needs_decimal else 0)
        if form == "duration":
            return words.duration(size)
        if form == "money":
            before, after, minor = money_format(words.currency, words.locale)
            if size < 10.0**-minor or (size < 1 and largest >= 1000):
                return words.money(size)
            whole = largest >= 1000 or all(one.is_integer() for one in sizes)
            return before + words.number(size, 0 if whole else minor) + after
        if form == "compact" and size >= 0.01:
            return words.compact(size)
        if size and not round(size, digits):
            return words.number(size, _decimals(size, 2), trim=True)
        return words.number(size, digits, trim=len(sizes) == 1 and size < 0.1)

    def write(value: float) -> str:
        if not math.isfinite(value):
            return "–"
        return ("−" if value < 0 else "") + prefix + unsigned(abs(value))

    return write


def _shared_decimals(sizes: list[float], has_prefix: bool) -> int:
    """A prefix is taken for a currency's sign, so such numbers keep two decimals for longer."""
    largest = max(sizes, default=0)
    if all(size.is_integer() for size in sizes) or largest >= (1000 if has_prefix else 100):
        return 0
    if largest < 0.1:
        return max(2, _decimals(largest, 2))
    if has_prefix or largest < 1 or (len(sizes) > 1 and largest < 10):
        return 2
    return 1


def _decimals(size: float, significant: int) -> int:
    return min(significant - 1 - math.floor(math.log10(size)), _MAX_DECIMALS)
