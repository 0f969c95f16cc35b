"""The table `_moves`, and the table `transitions` that is made from it."""

from __future__ import annotations

import math

import pandas as pd

from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import cols, sql
from wakeline.transforms.periods import Calendar, Period

KEYS = ("origin", "destination", "step", "clustered")
IN_WINDOW, DRAWN = "__moves_in_window", "__drawn_moves"  # for `transitions`, and for a map


class Counting(Meta):
    """Of `_moves`, which has `origin`, `destination`, `step` (a period's number, or 0) and `moves`.

    It holds everything that was counted: also stays, and rows that lack an end or a time.
    `clustered` is 1 for moves between two places of one cluster. Where the run `counts_users`,
    a flow has a row for each user, who is in `who`.
    """

    visits: bool
    period: Period | None = None
    within: Period | None = None
    week_start: Weekday = "monday"
    steps: tuple[int, int] = (0, 1)
    incomplete: tuple[int, ...] = ()
    """The steps that the data covers only in part."""
    has_every_flow: bool = True
    """A flow is absent only if nobody made it, and not because it was suppressed."""
    missing: float = 0.0
    """The share of the moves that are in suppressed flows."""

    @property
    def absent(self) -> float:
        """The count of a flow that has no row."""
        return 0.0 if self.has_every_flow else math.nan

    @property
    def calendar(self) -> Calendar | None:
        return Calendar(self.period, self.week_start) if self.period else None

    @property
    def span(self) -> range:
        return range(*self.steps)


def over_all_users(moves: Table) -> Table:
    """With one row for each flow."""
    if "who" not in moves.types:
        return moves
    total = "cast(sum(moves) as bigint)"
    if moves.types["moves"] != "integer":  # decimals add up to the same total in any order
        total = "cast(sum(cast(moves as decimal(28, 9))) as double)"
    query = f"select $keys, {total} as moves from $moves group by $keys"
    summed = moves.engine.store("moves", sql(query, keys=cols(KEYS), moves=moves))
    return Counting.of(moves).on(summed)


def transitions_table(moves: Table) -> Table:
    engine, counting = moves.engine, Counting.of(moves)
    query = 'select origin, destination, moves as "count" from $moves where $moved'
    parts = {"moves": over_all_users(moves), "moved": sql("origin <> destination")}
    if (calendar := counting.calendar) is None:
        return engine.view("transitions", sql(query, **parts), ("origin", "destination"))
    starts = pd.array([calendar.start(step).isoformat() for step in counting.span], "string")
    periods = engine.load("periods", pd.DataFrame({"step": counting.span, "period": starts}))
    query = """select origin, destination, moves as "count", period
               from $moves m join $periods p on m.step = p.step where $moved"""
    order = ("period", "origin", "destination")
    return engine.view("transitions", sql(query, periods=periods, **parts), order)
