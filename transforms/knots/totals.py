"""One pass over all transactions, summed for the map and for each seller."""

from __future__ import annotations

import math
from typing import Any

import pandas as pd

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, finite, place_in, sql
from wakeline.transforms.findings import wilson_interval
from wakeline.transforms.knots.summary import volume_role
from wakeline.transforms.knots.timeline import MAX_COLUMNS
from wakeline.transforms.knots.transactions import Transactions
from wakeline.transforms.top import kept_count

FLAGGED = "repeated > 0 or parts > 0 or days_apart > 0"
"""Whether a check found one of `Transactions.rows`, whatever its saliency."""
_MIN_CELL = 20
_IMPORTANCE = {
    "salient": "sum(case when $chosen and saliency > $half then saliency else 0 end)",
    "total": "sum(case when $chosen then saliency end)",
    "peak": "max(case when $chosen then saliency end)",
}
# Ids break ties as text, so that a file that stores them as numbers gives the same chart.
RANKING = "importance desc, __bulk desc, saliency desc, __name"


class Totals:
    def __init__(self, source: Transactions) -> None:
        self.source, self.engine, request = source, source.engine, source.request
        origin = source.scoring.origin if source.scoring else "column"
        self.is_scored = "saliency" in source.data.roles and origin != "none"
        self.by_signs = origin == "signs"
        # Signs are found in a share of any seller's rows, so their sum would rank the busiest.
        self.importance = request.importance or ("peak" if self.by_signs else "salient")
        self.low, self.high, self.cutoff = (0.0, 1.0, 0.5) if source.is_bounded else self._scale()
        self.per_column = math.ceil(len(source.timeline.shown) / MAX_COLUMNS)
        self.sums = self._sums()
        self.cells, self.by_seller, self.sellers = self._split(self.sums)
        query = """select sum(n), sum(scored), sum(salient), max(peak), round(sum(amount), 4)
                   from $cells"""
        total, scored, salient, peak, self.amount = self.engine.row(sql(query, cells=self.cells))
        self.total, self.salient = int(total), int(salient) * self.is_scored
        self._check(int(scored), peak)

    def _scale(self) -> tuple[float, float, float]:
        """0 to 1, unless a column of the analyst's goes beyond that; and where salient starts."""
        query = "select min(saliency), max(saliency), avg(saliency), stddev_pop(saliency) from $t"
        low, high, mean, spread = self.engine.row(sql(query, t=self.source.rows))
        if low >= 0 and high <= 1:
            return 0.0, 1.0, 0.5
        low, high = min(low, 0.0), max(high, low + 1e-9, 0.0)
        return low, high, float(f"{min((low + high) / 2, mean + 2 * spread):.9g}")

    def _sums(self) -> Table:
        """The one pass that scores every row."""
        query = f"""
            select seller, category, step, count(*) as n, $scored as scored,
                   sum(saliency) as saliency, max(saliency) as peak, sum(volume) as volume,
                   count(case when saliency > $cutoff then 1 end) as salient,
                   sum(money) as amount, sum(abs(money)) as gross,
                   count(case when {FLAGGED} then 1 end) as flagged,
                   count(case when $chosen then 1 end) as own_n,
                   sum(case when $chosen then saliency end) as own_saliency,
                   {_IMPORTANCE[self.importance]} as importance,
                   max(case when $chosen and saliency > $half then size end) as bulk
            from $rows group by grouping sets ((category, step), (seller))"""
        source, half = self.source, (self.low + self.high) / 2
        named = {"rows": source.rows, "chosen": source.chosen, "half": half, "cutoff": self.cutoff}
        scored = sql("count(*)" if source.is_bounded else "count(given)")
        return self.engine.store("totals", sql(query, scored=scored, **named))

    def _split(self, sums: Table) -> tuple[Table, Table, Table]:
        """By category and interval; for every seller; and for the sellers that have a knot.

        Sums are rounded so that the order of adding cannot rank. A leaf scores 300 items and
        220,000 alike, so `__bulk` is there to break such ties.
        """
        cells = """select category, step, $t as t, n, scored, saliency, peak, salient,
                          coalesce(volume, 0) as volume, coalesce(amount, 0) as amount
                   from $sums where seller is null"""
        everyone = """select seller, cast(seller as varchar) as name, n, peak, flagged, gross,
                             round(coalesce(amount, 0), 4) as amount
                      from $sums where seller is not null"""
        sellers = """select seller, round(importance, 6) as importance,
                            round(own_saliency, 6) as saliency, own_n as transactions,
                            coalesce(bulk, 0) as __bulk, cast(seller as varchar) as __name
                     from $sums where seller is not null and own_n > 0"""
        return (
            self.engine.store("cells", sql(cells, sums=sums, t=self.source.place_of(col("step")))),
            self.engine.view("by_seller", sql(everyone, sums=sums)),
            self.engine.view("sellers", sql(sellers, sums=sums)),
        )

    def overflow(self) -> list[tuple[int, int, float]]:
        """Each overflow interval that has any rows, with their number and their money."""
        timeline = self.source.timeline
        if not (ends := [end for end in timeline.overflow if end is not None]):
            return []
        query = """select t + $first, sum(n), round(sum(amount), 4) from $cells
                   where t + $first in ($ends) group by t order by t"""
        found = sql(query, cells=self.cells, first=timeline.shown.start, ends=ends)
        return [(int(t), int(rows), amount) for t, rows, amount in self.engine.rows(found)]

    def _check(self, scored: int, peak: float) -> None:
        data, request = self.source.data, self.source.request
        if scored < self.total:
            where = data.first(sql("$s is null", s=finite(data.role("saliency"))))
            data.report.warn(
                f"{self.total - scored:,} of {self.total:,} rows have no saliency, which counts "
                f"as 0 (first: {where})"
            )
        if request.threshold is not None and request.threshold > peak:
            raise WakelineError(
                f"no transaction reaches this: the highest saliency is {peak:.4g}. Lower it.",
                at=("threshold",),
            )
        query = sql("select distinct category from $cells order by 1", cells=self.cells)
        known = [name for (name,) in self.engine.rows(query)] if request.categories else []
        for index, name in enumerate(request.categories):
            if name not in known:
                within = " in this window" if request.window else ""
                message = f"no category '{name}'{within}. {suggest(name, known)}"
                raise WakelineError(message, at=("categories", index))

    def map(self) -> tuple[Table, dict[str, Any]]:
        """The map's `row`, `t`, `count`, `salient`, `saliency`, `volume` and `value`, and what
        `Summary` says of them. Categories get a row for how many salient transactions they have,
        and rank by their share of them."""
        engine, request = self.engine, self.source.request
        (count,) = engine.row(sql("select count(distinct category) from $c", c=self.cells))
        query = """select category, sum(salient), sum(n), round(sum(saliency), 6) from $cells
                   group by category
                   order by max(case when $named then 1 else 0 end) desc, sum(salient) * $any desc,
                            round(sum(saliency), 6) desc, sum(n) desc, category limit $most"""
        stated, most = list(request.categories), kept_count(count, request.max_categories - 1)
        named = sql("category in ($names)", names=stated) if stated else sql("true")
        ranked = sql(query, cells=self.cells, named=named, most=most, any=int(self.is_scored))
        kept = engine.rows(ranked)
        # Where the signs find nothing, a blank map is the answer.
        shade = "share" if self.salient or self.by_signs else "mean" if self.is_scored else "count"

        def rank(category: tuple[Any, ...]) -> float:
            salient, rows, saliency = map(float, category[1:])
            if shade == "share":  # the interval's lower bound, so that one row of one ranks low
                return round(float(wilson_interval(salient, rows)[0]), 12)
            return saliency / rows if shade == "mean" else rows

        names = [name for name, *_ in sorted(kept, key=rank, reverse=True)]
        query = """select $place as "row", cast(floor(t / $per) * $per as integer) as t,
                          cast(sum(n) as bigint) as "count",
                          cast(sum(salient) * $any as bigint) as salient,
                          round(sum(saliency), 6) as saliency, round(sum($volume), 6) as volume
                   from $cells group by 1, 2"""
        place, per = place_in(col("category"), names), self.per_column
        volume = col("amount" if volume_role(self.source.data.roles) == "amount" else "volume")
        scored = int(self.is_scored)
        summed = sql(query, place=place, per=per, cells=self.cells, any=scored, volume=volume)
        cells = engine.store("map_sums", summed)
        (middle,) = engine.row(sql('select median("count") from $cells', cells=cells))
        least = min(_MIN_CELL, int(middle))
        value = {
            "share": 'salient / greatest("count", $least)',
            "mean": 'saliency / "count"',
            "count": 'cast("count" as double)',
        }[shade]
        valued = sql(f"select *, {value} as value from $cells", cells=cells, least=least)
        return engine.store("map_cells", valued, ("row", "t")), {
            "shade": shade,
            "min_cell": least,
            "categories": names,
            "by_weight": [name for name, *_ in kept],
            "others": count - len(names),
        }

    def rank_of(self, name: str) -> int:
        """From 1; or 0 for a seller with no knot."""
        query = """select count(*) from $sellers a cross join $sellers b
                   where b.__name = $name and (
                       a.importance > b.importance or a.importance = b.importance and (
                       a.__bulk > b.__bulk or a.__bulk = b.__bulk and (
                       a.saliency > b.saliency or a.saliency = b.saliency
                                                  and a.__name <= b.__name)))"""
        return int(self.engine.row(sql(query, sellers=self.sellers, name=name))[0])

    def tables(self) -> dict[str, Table]:
        """For the analyst, so whole and with the real ids."""
        engine, source = self.engine, self.source
        intervals, span = source.timeline.intervals, source.timeline.span
        frame = pd.DataFrame({"step": span, "start": [intervals.iso(index) for index in span]})
        named = {"starts": engine.load("starts", frame), "cells": self.cells, "rows": source.rows}
        cells = """select category, start as "interval", n as transactions,
                          round(saliency, 6) as saliency, round(volume, 6) as volume,
                          salient * $any as salient
                   from $cells join $starts using (step)"""
        knots = """select seller, start as "interval", category, count(*) as transactions,
                          round(sum(saliency), 6) as saliency, max(saliency) as peak,
                          round(sum(size), 6) as size, round(sum(stem), 6) as stem,
                          max(gaps) > 0 as hollow
                   from $rows join $starts using (step) where $chosen
                   group by seller, start, category"""
        lines = """select *, -importance as __first, -__bulk as __second, -saliency as __third
                   from $sellers"""
        by_cell = sql(cells, any=int(self.is_scored), **named)
        by_knot = sql(knots, chosen=source.chosen, **named)
        by_rank = ("__first", "__second", "__third", "__name")
        return {
            "map": engine.view("map", by_cell, ("category", "interval")),
            "knots": engine.view("knots", by_knot, ("seller", "interval", "category")),
            "knotlines": engine.view("knotlines", sql(lines, sellers=self.sellers), by_rank),
        }
