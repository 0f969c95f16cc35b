"""Providers as small numbers: sorting events that carry text takes a third longer."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engine import Table
from wakeline.sources.sql import col, lit, sql
from wakeline.transforms.dataset import Dataset

MAX_PROVIDERS = 2_000
ONLY_PROVIDER = "all"
PROVIDER_NUMBER = "__provider"


@dataclass(frozen=True)
class Providers:
    names: tuple[str, ...]
    """In the order of their numbers: most events first."""
    table: Table
    """`number` and `name`."""
    events: Table
    """The events with `PROVIDER_NUMBER`."""


def number_providers(data: Dataset) -> Providers:
    engine, provider = data.engine, data.role("provider", lit(ONLY_PROVIDER))
    query = """select name from (select $provider as name from $events) as named
               group by name order by count(*) desc, name limit $most"""
    rows = engine.rows(sql(query, provider=provider, events=data.events, most=MAX_PROVIDERS + 1))
    if len(rows) > MAX_PROVIDERS:
        raise WakelineError(
            f"there are more than {MAX_PROVIDERS:,} providers, which is the limit. Bind another "
            "column, or group them with `derive`.",
            at=("fields", "provider"),
            rooted=True,
        )
    names = tuple(name for (name,) in rows)
    numbers = np.arange(len(names), dtype=np.int16)
    table = engine.load("providers", pd.DataFrame({"number": numbers, "name": names}))
    numbered = sql(
        "select e.*, p.number as $number from $events e join $table p on $provider = p.name",
        number=PROVIDER_NUMBER,
        events=data.events,
        table=table,
        provider=col(data.roles["provider"], "e") if "provider" in data.roles else ONLY_PROVIDER,
    )
    return Providers(names, table, engine.view("numbered", numbered))
