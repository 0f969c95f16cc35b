"""The key `privacy`."""

from __future__ import annotations

from pydantic import Field

from wakeline.grammar.options import Options


class Privacy(Options):
    """What a chart's file may hold. A bare number is `min-users`."""

    short_form = "min-users"

    min_users: int = Field(ge=2, le=1_000_000)
    """The fewest different users that a name or a figure may be based on."""
