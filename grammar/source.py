"""The options of a data source: `data`, and the tables that `places` and transforms name."""

from __future__ import annotations

from wakeline.grammar.options import FilePath, Options


class Source(Options):
    """Where a table comes from. A bare string is a path."""

    short_form = "path"

    path: FilePath | None = None
    """A file, or a glob for several."""
    sample: str | None = None
    """The name of a synthetic sample that Wakeline generates."""
    timezone: str = "UTC"
    """The zone of calendar periods, and of times that have no offset."""
