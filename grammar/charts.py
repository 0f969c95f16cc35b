"""Several charts in one spec: the entries of `charts`, and facets."""

from __future__ import annotations

from typing import Annotated

from pydantic import Field

from wakeline.grammar.findings import Findings
from wakeline.grammar.options import Name, Options

MAX_CHARTS = 24
MAX_FACETS = 12
MAX_PANELS = 48  # charts and facets together
MAX_COLUMNS = 4


class Facet(Options):
    """The mark once for each value of a column, on shared scales. A bare string is `by`."""

    short_form = "by"

    by: Name
    """The column."""
    max: int = Field(6, ge=1, le=MAX_FACETS)
    """The most values to draw. Those with the fewest rows are left out, and the chart says so."""


class ChartOptions(Options):
    """One entry of `charts`. It has `text`, or a `mark` and perhaps `transforms` of its own."""

    text: Annotated[Name, Field(min_length=1, max_length=5000)] | None = None
    """A short text in Markdown, in place of a mark."""
    title: Annotated[Name, Field(max_length=500)] | None = None
    """Its heading. A mark writes one if there is none."""
    description: Annotated[Name, Field(max_length=1000)] | None = None
    """A line under the heading."""
    span: int = Field(1, ge=1, le=MAX_COLUMNS)
    """How many of the `columns` it takes."""
    height: int | None = Field(None, ge=120, le=4000)
    """The height of its main view, in place of the spec's."""
    findings: Findings | None = None
    """How many findings to print, in place of the spec's number, and more to leave out."""
    facet: Facet | None = None
    """Facets for this chart alone, in place of the spec's."""
