"""`distinct`: rows that repeat an earlier one are left out."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from sqlglot import exp

from wakeline.grammar.options import Names
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, as_text, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known, Step


class Distinct(Step):
    """Keep the first of each set of equal rows. A bare name or list is `by`."""

    short_form = "by"

    by: Names = ()
    """The columns that identify a row, such as an event's id. By default, all of them."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        return {"by": value} if isinstance(value, list) else super().long_form(value)

    def contract(self, known: Known) -> Contract:
        named = tuple(Column(name, ("by", place)) for place, name in enumerate(self.by))
        timed = match_column(known.roles.get("time", ""), self.by)
        return Contract(
            optional=("time",) if timed else (),
            columns=named or tuple(Column(name) for name in known.columns),
        )

    def apply(self, data: Dataset) -> Dataset:
        events, row = data.events, col(ROW)
        names = [data.column(name) for name in self.by] or events.columns
        # The two passes of an hour that the clocks repeat are different times.
        if INSTANT in events.types and (not self.by or data.roles.get("time") in names):
            names = [*names, INSTANT]
        keys = comparable(events, names)
        # Rows that lack the id are not copies of each other.
        filled = [sql("$key is not null", key=key) for key in keys]
        keyed = exp.or_(*filled) if self.by else exp.true()
        # Repeats are usually few, so they are what is kept, and the events stay a view.
        query = """select $row from (
                     select $row, row_number() over (partition by $keys order by $row) as nth
                     from $events where $keyed) as numbered
                   where nth > 1"""
        found = sql(query, row=row, keys=keys, events=events, keyed=keyed)
        repeats = data.engine.store("repeats", found)
        if not (count := repeats.count()):
            return data
        query = "select * from $events as e anti join $repeats as r on $mine = $theirs"
        kept = sql(query, events=events, repeats=repeats, mine=col(ROW, "e"), theirs=col(ROW, "r"))
        data.report.note(f"`distinct` left out {count:,} of {events.count():,} rows")
        return data.adding(events=data.engine.view("events", kept, (ROW,)))


def comparable(table: Table, names: Iterable[str]) -> list[Sql]:
    """The columns in types that any engine can group by."""
    return [as_text(col(name)) if table.types[name] == "other" else col(name) for name in names]
