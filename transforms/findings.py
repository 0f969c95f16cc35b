"""The table `findings`: sentences with their numbers, each tied to a spot on the picture."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, datetime, time
from typing import Any, Literal

import pandas as pd

from wakeline.sources.engines.base import Engine, Table


@dataclass(frozen=True)
class Finding:
    """It describes, and never claims a cause."""

    kind: Literal["summary", "unusual", "caveat"]
    """A `summary` answers the mark's question. An `unusual` one has passed a test that allows for
    the number of places looked at. A `caveat` changes how the picture is read."""
    text: str
    subject: str | None = None
    """The provider, seller, topic, place or page that it is about."""
    period: date | None = None
    """The start of the period that it is about."""
    value: float | None = None
    """Its main number."""


def findings_table(
    engine: Engine, findings: Sequence[Finding], where: Mapping[str, list[Any]] | None = None
) -> Table:
    """`where` has more columns, for the chart and facet of each."""
    frame = pd.DataFrame(
        {
            **{
                name: pd.array(values, "string" if name == "facet" else "int64")
                for name, values in (where or {}).items()
            },
            "rank": pd.array(range(1, len(findings) + 1), "int64"),
            "kind": pd.array([one.kind for one in findings], "string"),
            "text": pd.array([one.text for one in findings], "string"),
            "subject": pd.array([one.subject for one in findings], "string"),
            "period": pd.array([_written(one.period) for one in findings], "string"),
            "value": pd.array([one.value for one in findings], "Float64"),
        }
    )
    return engine.load("findings", frame, ("rank",))


def _written(period: date | None) -> str | None:
    if isinstance(period, datetime) and period.time() == time.min:
        period = period.date()
    return period.isoformat() if period else None
