"""What a knotline chart asks for, and what it must know besides its tables."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Literal, NamedTuple

from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.periods import Calendar, PeriodLength
from wakeline.transforms.window import Window

NO_CATEGORY, ONE_CATEGORY = "(no category)", "All transactions"
COUNT = "count"


def volume_role(roles: Mapping[str, str]) -> str | None:
    """What the bars beside the map sum. None counts rows."""
    return next((role for role in ("quantity", "amount") if role in roles), None)


@dataclass(frozen=True)
class Request:
    """The mark's options of the same names, and the sellers that must have a line."""

    interval: PeriodLength | None = None
    window: Window | None = None
    categories: tuple[str, ...] = ()
    threshold: float | None = None
    importance: str | None = None
    size: str | None = None
    stem: str | None = None
    color: str | None = None
    hollow: tuple[str, ...] | None = None
    tag: int | None = None
    details: int = 0
    columns: tuple[str, ...] = ()
    max_categories: int = 1
    anonymize: bool = False
    wanted_ids: tuple[str, ...] = ()
    wanted_ranks: tuple[int, ...] = ()


class Overflow(NamedTuple):
    """The intervals that stand for all earlier and all later ones, as a histogram's overflow bins
    do. None at an end that is drawn to scale."""

    early: int | None = None
    late: int | None = None

    def clamp(self, span: range) -> range:
        low = -math.inf if self.early is None else self.early
        high = math.inf if self.late is None else self.late
        first, last = (int(min(max(end, low), high)) for end in (span[0], span[-1]))
        return range(first, last + 1)

    def clamped(self, interval: Sql) -> Sql:
        for function, end in (("greatest", self.early), ("least", self.late)):
            if end is not None:
                interval = sql(f"{function}($interval, $end)", interval=interval, end=end)
        return interval

    def inner(self, span: range) -> range:
        """Those of `span` that are drawn to scale."""
        shown = self.clamp(span)
        return shown[shown[0] == self.early : len(shown) - (shown[-1] == self.late)]


class SellerTotal(NamedTuple):
    """A seller, with its part in something."""

    name: str
    rank: int
    """What an anonymous chart calls it. 0 in other charts, and for a seller with no knot."""
    rows: int
    amount: float


class Largest(NamedTuple):
    seller: SellerTotal
    moment: datetime
    is_reversed: bool
    """The same seller has a transaction of minus this amount."""


class Check(NamedTuple):
    """The rows that one check found, and the seller with the most money in them."""

    sign: str
    rows: int
    amount: float
    top: SellerTotal | None = None
    moment: datetime | None = None
    """Of that seller's first."""
    is_one_group: bool = False
    """Whether all of that seller's have one amount and one day."""
    days_apart: float | None = None
    """Of recurring rows, the median."""


class Overview(Meta):
    """Figures of all transactions in the window. The lists by period start at `first`."""

    length: PeriodLength
    first: int
    counts: list[float]
    amounts: list[float]
    top_counts: list[float]
    top_amounts: list[float]
    """The most that one seller has in each period."""
    peaks: list[float]
    """The largest transaction of each period."""
    complete: list[bool]
    amount: float
    overflow: list[tuple[int, int, float]]
    """Each overflow interval, with its rows and its money. The lists by period leave them out."""
    sellers: int
    """How many have a name."""
    leaders: list[SellerTotal]
    """Those with the most money, or else the most rows."""
    withheld: list[SellerTotal]
    """Placeholders that stand for many sellers."""
    largest: list[Largest]
    checks: list[Check]
    p_values: list[tuple[float, float]]
    """Each of the highest saliencies that a size gives, and the chance of one so high."""


class Summary(Meta):
    """The metadata of the table `_map`. In every table, `t` counts intervals from `first`."""

    length: PeriodLength
    week_start: Weekday
    first: int
    last: int
    overflow: Overflow
    best_length: PeriodLength
    """The interval that suits the time between the overflow intervals."""
    per_column: int
    """How many intervals a column of the map holds."""
    extent: tuple[datetime, datetime]
    """The first and last time in the data, whatever the window."""
    roles: dict[str, str]
    size: str | None
    stem: str | None
    """The columns that are summed. None counts rows."""
    hollow: list[str]
    columns: list[str]
    """Those that `_details` has as `extra_0`, `extra_1` and so on."""
    is_scored: bool
    low: float
    high: float
    cutoff: float
    """A row is salient above this."""
    importance: str
    transactions: int
    salient: int
    sellers: int
    shade: Literal["share", "mean", "count"]
    """What the map's `value` is: the share of salient rows, or failing that the mean saliency."""
    min_cell: int
    """A share is out of at least this many rows, so that one row of one does not set the scale."""
    categories: list[str]
    """The map's named rows."""
    by_weight: list[str]
    """The same, those with most salient rows first."""
    others: int
    """How many more share the last row."""
    overview: Overview
    public: list[str] | None = None
    """In an anonymous chart, the only categories and colours that may be named."""
    chosen: tuple[tuple[str, ...], float | None] = ((), None)
    """The categories and the threshold of the rows that make knots."""
    window: tuple[datetime, datetime] | None = None

    @property
    def intervals(self) -> Calendar:
        return Calendar(self.length, self.week_start)

    @property
    def periods(self) -> Calendar:
        """Those of the overview."""
        return Calendar(self.overview.length, self.week_start)

    @property
    def span(self) -> range:
        return range(self.first, self.last + 1)
