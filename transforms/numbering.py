"""Dictionary encoding of providers and places, packed into the key that sorts the events.

That sort is most of a compile, and takes up to twice as long where the events carry text.
"""

from __future__ import annotations

from dataclasses import dataclass

import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset

MAX_PROVIDERS = 2_000
ONLY_PROVIDER = "all"
NUMBER = "__number"


@dataclass(frozen=True)
class Numbering:
    names: tuple[str, ...]
    """In the order of their numbers: most events first."""
    table: Table
    """`number` and `name`."""
    events: Table
    """The events with `NUMBER`."""
    packs: bool
    """Whether `sort_key` fits in 64 bits."""

    @property
    def sort_key(self) -> Sql:
        """`ROW` times the count of names, plus `NUMBER`. It sorts as `ROW` does."""
        return sql("$row * $n + $number", row=col(ROW), n=len(self.names), number=col(NUMBER))


def number(data: Dataset, role: str, value: Sql, most: int) -> Numbering:
    engine = data.engine
    query = """select name, max(position) from (select $value as name, $row as position
                                                from $events) as named
               group by name order by count(*) desc, name limit $most"""
    rows = engine.rows(sql(query, value=value, row=col(ROW), events=data.events, most=most + 1))
    if len(rows) > most:
        raise WakelineError(
            f"there are more than {most:,} {role}s, which is the limit. Bind another column, or "
            "group them with `derive`.",
            at=("fields", role),
            rooted=True,
        )
    names, last = zip(*rows, strict=True)
    table = engine.load(f"{role}s", pd.DataFrame({"number": range(len(names)), "name": names}))
    numbered = sql(
        """select e.*, n.$number from $events e
           join (select name as __name, number as $number from $table) as n on $value = __name""",
        number=NUMBER,
        events=data.events,
        table=table,
        value=value,
    )
    packs = (max(last) + 1) * len(names) < 2**63
    return Numbering(names, table, engine.view("numbered", numbered), packs)


def number_providers(data: Dataset) -> Numbering:
    return number(data, "provider", data.role("provider", lit(ONLY_PROVIDER)), MAX_PROVIDERS)


def sorted_time(data: Dataset) -> Sql:
    """The wall time, from the columns `wall` and `instant`. In UTC the sort need not carry both."""
    return sql("make_timestamp(instant)") if data.run.timezone == "UTC" else col("wall")
