"""A finding, and the table `findings`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, Literal

import pandas as pd

from wakeline.grammar.findings import Pattern
from wakeline.sources.engines.base import Engine, Table

_NUMBERS = ("value", "before", "after", "base", "p")
_COLUMNS = (
    *("kind", "text", "subject", "period", "value"),
    *("pattern", "measure", "until", "before", "after", "base", "p"),
)


@dataclass(frozen=True)
class Finding:
    """A sentence with its numbers. It describes, and never claims a cause."""

    kind: Literal["summary", "unusual", "caveat"]
    """A `summary` answers the mark's question. An `unusual` one has passed a test that allows for
    the number of places looked at. A `caveat` changes how the picture is read."""
    text: str
    subject: str | None = None
    """The provider, seller, topic, place or page that it is about."""
    period: date | None = None
    """The start of the period that it is about; of a shift, the first at the new level."""
    value: float | None = None
    """Its main number."""
    pattern: Pattern | None = None
    measure: str | None = None
    """A mark's own summary that names the measure and subject of a `Series` is taken for its
    average, and is qualified where the series has changed."""
    until: date | None = None
    """The start of the first period after a stretch, a spike or a trend."""
    before: float | None = None
    after: float | None = None
    base: float | None = None
    """How many users or rows a rate or a mean rests on, after the change."""
    p: float | None = None
    """A mark gives this to put a test of its own under the file's error rate. It must allow for
    the rows searched, but not for the mark's other findings."""
    size: float | None = None
    """The share of the chart's people or money that it concerns. A mark's own finding that has
    one is ranked among the changes; one that has none keeps its place."""
    otherwise: Finding | None = None
    """What to say in its place if `p` does not pass."""
    pin: date | None = None
    """The start of the period to point at, where that is not `period`."""


def findings_table(
    engine: Engine, findings: Sequence[Finding], where: Mapping[str, list[Any]] | None = None
) -> Table:
    """`where` has more columns, for the chart and facet of each."""
    columns: dict[str, Any] = {
        name: pd.array(values, "string" if name == "facet" else "int64")
        for name, values in (where or {}).items()
    }
    columns["rank"] = pd.array(range(1, len(findings) + 1), "int64")
    for name in _COLUMNS:
        values = [getattr(one, name) for one in findings]
        if name in ("period", "until"):
            values = list(map(_iso, values))
        columns[name] = pd.array(values, "Float64" if name in _NUMBERS else "string")
    return engine.load("findings", pd.DataFrame(columns), ("rank",))


def _iso(period: date | None) -> str | None:
    if isinstance(period, datetime) and period.time() == time.min:
        period = period.date()
    return period.isoformat() if period else None
