"""The transactions as the mark sees them: in intervals, summed for the map, ranked by seller."""

from __future__ import annotations

import math
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import pandas as pd

from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, finite, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.intervals import Intervals
from wakeline.transforms.periods import Period, refuse_strays, time_range
from wakeline.transforms.saliency.step import Scored

MAX_INTERVALS = 10_000
MAX_COLUMNS = 240  # of the map
COUNT = "count"
NO_CATEGORY, ONE_CATEGORY = "(no category)", "All transactions"
_USUAL_INTERVALS, _CROWDED_INTERVALS = 64, 20
_ROUND: tuple[timedelta | Period, ...] = (
    *(timedelta(minutes=n) for n in (1, 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880, 10080)),
    *(timedelta(days=14), "month", "quarter", "year"),
)


@dataclass(frozen=True)
class Measure:
    """What is summed for a channel, and its name in the legend."""

    name: str
    value: Sql
    column: str | None = None

    @classmethod
    def of(cls, data: Dataset, stated: str | None, role: str, option: str) -> Measure:
        column = match_column(stated, data.events.columns) if stated else data.roles.get(role)
        if column is None:
            return cls("transactions", sql("cast(1 as double)"))
        if data.events.types[column] not in ("integer", "number"):
            message = f"'{column}' does not hold numbers. Name a column that does, or `count`."
            raise WakelineError(message, at=(option,))
        return cls(column, finite(col(column)), column)


class Ledger:
    """`t` counts intervals from the first that is shown."""

    def __init__(self, options: KnotlineOptions, data: Dataset) -> None:
        self.options = options
        scored = data.fact(Scored) or Scored()
        plain = scored.unscored(data)
        self.plain = _windowed(options, plain.complete("seller", "time"))
        """The same transactions as `data`, perhaps without their saliency but quicker to read."""
        if self.plain.events is not plain.events:
            data = (
                self.plain if plain is data else _windowed(options, data.complete("seller", "time"))
            )
        self.data = data
        self.intervals, self.span = _timeline(options, self.plain)
        self.per_column = math.ceil(len(self.span) / MAX_COLUMNS)
        """How many intervals a column of the map holds."""
        self.size = Measure.of(data, options.size, "quantity", "size")
        self.stem = Measure.of(data, options.stem, "amount", "stem")
        self.volume = Measure.of(data, None, "quantity", "size")
        buyer = [data.roles["buyer"]] if "buyer" in data.roles else []
        self.hollow = buyer if options.hollow is None else [*map(data.column, options.hollow)]
        self.is_scored = "saliency" in data.roles

        self.t = sql("$index - $first", index=self.intervals.index(data), first=self.span[0])
        self.category = lit(ONE_CATEGORY)
        if "category" in data.roles:
            self.category = sql("coalesce($c, $none)", c=data.role("category"), none=NO_CATEGORY)
        self.rows = self._rows()
        """Every transaction in the window, with fixed column names."""
        self.cells = self._cells()
        self.low, self.high = self._scale()
        self._check_categories()

    def _rows(self) -> Table:
        data, options = self.data, self.options
        gaps = lit(0)
        for bit, name in enumerate(self.hollow):
            gap = "$gaps + case when nullif(trim($text), '') is null then $bit else 0 end"
            gaps = sql(gap, gaps=gaps, text=as_text(col(name)), bit=2**bit)
        nothing = sql("cast(null as varchar)")
        colour = as_text(col(data.column(options.color))) if options.color else self.category
        saliency = finite(data.role("saliency", lit(1)))
        columns = {
            "seller": data.role("seller"),
            "buyer": data.role("buyer", nothing),
            "moment": data.role("time"),
            "t": self.t,
            "category": self.category,
            "colour": colour,
            "given": saliency,
            "saliency": sql("coalesce($saliency, 0)", saliency=saliency),
            "size": self.size.value,
            "stem": self.stem.value,
            "volume": self.volume.value,
            "body": nothing if options.anonymize else data.role("text", nothing),
            "gaps": gaps,
            "place": col(ROW),
        }
        selected = [alias(value, name) for name, value in columns.items()]
        query = sql("select $columns from $events", columns=selected, events=data.events)
        return data.engine.view("transactions", query)

    def _cells(self) -> Table:
        query = """select category, t, count(*) as transactions, count(given) as scored,
                          sum(saliency) as saliency, min(saliency) as low, max(saliency) as high,
                          coalesce(sum(volume), 0) as volume
                   from $rows group by category, t"""
        return self.data.engine.store("cells", sql(query, rows=self.rows))

    def _scale(self) -> tuple[float, float]:
        """The range of the saliency: 0 to 1, unless a column of the analyst's goes beyond that."""
        query = "select sum(transactions), sum(scored), min(low), max(high) from $cells"
        total, scored, low, high = self.data.engine.row(sql(query, cells=self.cells))
        self.total = int(total)
        if scored < total:
            where = self.data.first(sql("$s is null", s=finite(self.data.role("saliency"))))
            self.data.report.warn(
                f"{total - scored:,} of {total:,} rows have no saliency, which counts as 0 "
                f"(first: {where})"
            )
        threshold = self.options.threshold
        if threshold is not None and threshold > high:
            raise WakelineError(
                f"no transaction reaches this: the highest saliency is {high:.4g}. Lower it.",
                at=("threshold",),
            )
        return min(low, 0.0), 1.0 if low >= 0 and high <= 1 else max(high, low + 1e-9, 0.0)

    def _check_categories(self) -> None:
        if not self.options.categories:
            return
        query = sql("select distinct category from $cells order by 1", cells=self.cells)
        known = [name for (name,) in self.data.engine.rows(query)]
        for index, name in enumerate(self.options.categories):
            if name not in known:
                within = " in this window" if self.options.window else ""
                message = f"no category '{name}'{within}. {suggest(name, known)}"
                raise WakelineError(message, at=("categories", index))

    def chosen(self, category: Sql | None = None, saliency: Sql | None = None) -> Sql:
        """Whether one of `rows` is in a knot. The arguments are for a table with other names."""
        condition, options = sql("true"), self.options
        if options.categories:
            names = [str(name) for name in options.categories]
            condition = sql("$c in ($names)", c=category or col("category"), names=names)
        if options.threshold is not None:
            high = "$condition and $saliency >= $least"
            saliency = saliency or col("saliency")
            condition = sql(high, condition=condition, saliency=saliency, least=options.threshold)
        return condition

    @cached_property
    def sellers(self) -> Table:
        """Level one of section 7.1.1. Sums are rounded so that the order of adding cannot rank.

        A leaf scores 300 items and 220,000 alike, so `__bulk` is there to break such ties.
        """
        importance = {
            "salient": "sum(case when saliency > $half then saliency else 0 end)",
            "total": "sum(saliency)",
            "peak": "max(saliency)",
        }[self.options.importance]
        query = f"""select seller, round({importance}, 6) as importance,
                           round(sum(saliency), 6) as saliency, count(*) as transactions,
                           coalesce(max(case when saliency > $half then size end), 0) as __bulk
                    from $rows where $chosen group by seller"""
        half = (self.low + self.high) / 2
        arguments = sql(query, rows=self.rows, chosen=self.chosen(), half=half)
        return self.data.engine.view("sellers", arguments)

    def tables(self) -> dict[str, Table]:
        """For the analyst, so whole and with the real ids."""
        engine = self.data.engine
        starts = [self.intervals.iso(index) for index in self.span]
        frame = pd.DataFrame({"t": range(len(starts)), "start": starts})
        named = {"starts": engine.load("starts", frame), "cells": self.cells, "rows": self.rows}
        cells = """select category, start as "interval", transactions,
                          round(saliency, 6) as saliency, round(volume, 6) as volume
                   from $cells join $starts using (t)"""
        knots = """select seller, start as "interval", category, count(*) as transactions,
                          round(sum(saliency), 6) as saliency, max(saliency) as peak,
                          round(sum(size), 6) as size, round(sum(stem), 6) as stem,
                          max(gaps) > 0 as hollow
                   from $rows join $starts using (t) where $chosen
                   group by seller, start, category"""
        lines = """select *, -importance as __first, -__bulk as __second, -saliency as __third,
                          cast(seller as varchar) as __name
                   from $sellers"""
        return {
            "map": engine.view("map", sql(cells, **named), ("category", "interval")),
            "knots": engine.view(
                "knots",
                sql(knots, chosen=self.chosen(), **named),
                ("seller", "interval", "category"),
            ),
            "knotlines": engine.view(
                "knotlines",
                sql(lines, sellers=self.sellers),
                ("__first", "__second", "__third", "__name"),
            ),
        }

    def events_of(self, seller: str, t: int, category: str) -> Dataset:
        """The transactions of one knot, with all their columns."""
        saliency = sql("coalesce($s, 0)", s=finite(self.data.role("saliency", lit(1))))
        condition = sql(
            "$seller = $who and $t = $when and $category = $what and $chosen",
            seller=as_text(self.data.role("seller")),
            who=seller,
            t=self.t,
            when=t,
            category=self.category,
            what=category,
            chosen=self.chosen(self.category, saliency),
        )
        return self.data.where(condition)


def _windowed(options: KnotlineOptions, data: Dataset) -> Dataset:
    if not options.window:
        return data
    start, end = options.window
    kept = data.where(sql("$t >= $start and $t < $end", t=data.role("time"), start=start, end=end))
    if kept.events.is_empty():
        first, last = time_range(data)
        raise WakelineError(
            f"no transaction is in this window. The data runs from {first} to {last}.",
            at=("window",),
        )
    return kept


def _is_crowded(data: Dataset) -> bool:
    """Whether sellers are like shops, with so many knots on a stem that they need a wide place."""
    if "category" not in data.roles:
        return False
    query = """select sum(n * kinds) / sum(n), sum(n * n) / sum(n) from (
                   select cast(count(*) as double) as n, count(distinct $category) as kinds
                   from $events group by $seller) sellers"""
    roles = {role: data.role(role) for role in ("seller", "category")}
    kinds, transactions = data.engine.row(sql(query, events=data.events, **roles))
    return bool(kinds > 6 and transactions > 4 * _USUAL_INTERVALS)


def _timeline(options: KnotlineOptions, data: Dataset) -> tuple[Intervals, range]:
    first, last = time_range(data)
    refuse_strays(data, first, last)
    most = _CROWDED_INTERVALS if not options.interval and _is_crowded(data) else _USUAL_INTERVALS
    for length in [options.interval] if options.interval else _ROUND:
        intervals = Intervals(length)
        span = range(intervals.index_of(first), intervals.index_of(last) + 1)
        if len(span) <= most:
            break
    if len(span) > MAX_INTERVALS:
        raise WakelineError(
            f"the data runs from {first} to {last}, which is {len(span):,} intervals; the limit is "
            f"{MAX_INTERVALS:,}. Choose a longer `interval`, or state a `window`.",
            at=("interval",),
        )
    return intervals, span
