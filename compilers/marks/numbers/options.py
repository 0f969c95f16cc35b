"""The options of the `numbers` mark."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from wakeline.compilers.marks.numbers.formats import Formatted
from wakeline.grammar.options import Name, OneOrMore, Options

MAX_VALUES = 12


class Number(Formatted):
    """One headline number. A bare string is its `column`."""

    noun: Annotated[Name, Field(max_length=40)] | None = None
    """One of `nouns`, such as `user`. The label starts with its plural."""
    table: Name | None = None
    """Another table than the mark's."""
    per: Name | None = None
    """A column to divide by."""


class NumbersOptions(Options):
    table: Name
    """A table of one row, as `aggregate` makes without `by`."""
    values: Annotated[tuple[Number, ...], OneOrMore(), Field(max_length=MAX_VALUES)] = ()
    """The numbers to show. By default, every column."""
    compare: Literal["previous", "year"] | None = None
    """Show the change from the window before, or from a year before. It needs a `window`."""
