"""The key `findings`: how many to print, and which to leave out."""

from __future__ import annotations

from typing import Literal, get_args

from pydantic import Field

from wakeline.grammar.options import Names, Options

Pattern = Literal["shift", "trend", "spike", "season", "steady", "concentration", "difference"]

PATTERNS: tuple[Pattern, ...] = get_args(Pattern)
MEASURES = ("retention", "users", "arrivals", "activity", "amount", "volume", "share", "conversion")
TENURE = "tenure"  # in `drivers`: new or established users, unless a column has that name
MOST_DRIVERS = 8


class Findings(Options):
    """The sentences under the title. A bare number is `show`."""

    short_form = "show"

    show: int | None = Field(None, ge=0, le=12)
    """How many to print: by default 3, or fewer in a small chart. Other caveats go below it."""
    hide: Names = ()
    """[Patterns or measures](findings.md#choosing-what-is-said) to leave out."""
