"""The options of the `numbers` mark."""

from __future__ import annotations

from typing import Annotated, Literal

from pydantic import Field

from wakeline.grammar.options import Name, OneOrMore, Options

MOST = 12


class Number(Options):
    """One headline number. A bare string is its `column`."""

    short_form = "column"

    column: Name
    """Where the number is."""
    label: Annotated[Name, Field(max_length=80)] | None = None
    """What it is. By default, the column's name."""
    noun: Annotated[Name, Field(max_length=40)] | None = None
    """One of `nouns`, such as `user`. The label starts with its plural."""
    table: Name | None = None
    """Another table than the mark's."""
    per: Name | None = None
    """A column to divide by."""
    format: Literal["number", "compact", "percent"] = "number"
    """In full (12,345), shortened (12.3k), or a share as a percentage."""
    prefix: Annotated[Name, Field(max_length=8)] = ""
    """What stands before it, such as a currency's sign."""


class NumbersOptions(Options):
    table: Name
    """A table of one row, as `aggregate` makes without `by`."""
    values: Annotated[tuple[Number, ...], OneOrMore(), Field(max_length=MOST)] = ()
    """The numbers to show. By default, every column."""
