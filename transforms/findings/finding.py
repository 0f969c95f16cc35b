"""A finding, and the tables `findings` and `drivers`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, Literal, NamedTuple

import pandas as pd

from wakeline.grammar.findings import Pattern
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.sql import ROW
from wakeline.transforms.dataset import Dataset

_NUMBERS = ("value", "before", "after", "base", "p")
_COLUMNS = (
    *("kind", "text", "subject", "period", "value"),
    *("pattern", "measure", "until", "before", "after", "base", "p"),
)


class Driver(NamedTuple):
    """One value's part in a change."""

    column: str
    value: str | None
    before: float
    after: float
    """The value's own level; for the effect `mix`, its share of the base."""
    share: float
    effect: Literal["rate", "mix"]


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
    drivers: tuple[Driver, ...] = ()
    is_essential: bool = False
    """Of a mark's own summary: of the changes over time, only a very large one comes before it.
    If it has a `size`, no smaller trend does."""


def with_tables(
    data: Dataset, findings: Sequence[Finding], where: Mapping[str, list[Any]] | None = None
) -> Dataset:
    """With `findings`, and with `drivers` if it is called for and the spec has not used the name.

    `where` has more columns, for the chart and facet of each finding.
    """
    data = data.adding(findings=_findings_table(data.engine, findings, where))
    if "drivers" in data.tables or not (data.run.spec.drivers or any(f.drivers for f in findings)):
        return data
    return data.adding(drivers=_drivers_table(data.engine, findings))


def _findings_table(
    engine: Engine, findings: Sequence[Finding], where: Mapping[str, list[Any]] | None
) -> Table:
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


def _drivers_table(engine: Engine, findings: Sequence[Finding]) -> Table:
    rows = [
        (rank, *driver, place)
        for rank, finding in enumerate(findings, 1)
        for place, driver in enumerate(finding.drivers)
    ]
    types = {"rank": "int64", "column": "string", "value": "string"}
    types |= {"before": "float64", "after": "float64", "share": "float64", "effect": "string"}
    types[ROW] = "int64"
    frame = pd.DataFrame(rows, columns=list(types)).astype(types)
    return engine.load("drivers", frame, ("rank", ROW))


def _iso(period: date | None) -> str | None:
    if isinstance(period, datetime) and period.time() == time.min:
        period = period.date()
    return period.isoformat() if period else None
