"""The three levels of section 7.1.1, fetched for the sellers that may fit in the chart."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.marks.knotline.ledger import Ledger
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.keyed import Keyed

MAX_LINES = 20_000
_LINE_BYTES, _KNOT_BYTES = 120, 45  # less than either takes, so that enough are fetched
_BYTES_PER_TABLE = 2_000
_SAMPLED_ROWS = 500_000
TAG_LEAST, TAG_OVER_CATEGORY, TAG_OVER_SELLER = 10, 5, 3


@dataclass(frozen=True)
class Knots:
    """Every frame is sorted by `line`, the seller's rank, so the top n lines are a prefix of it."""

    sellers: int
    """How many have a knot, fetched or not."""
    lines: pd.DataFrame
    """`seller`, `importance`, `saliency` and `transactions`."""
    knots: pd.DataFrame
    """`line`, `t`, `category`, `colour`, `count`, `saliency`, `peak`, `size`, `stem`, `gaps`,
    `buyers`, the main `buyer`, `tagged`, and how many `details` are `listed`. The index is
    the knot's number."""
    shared: pd.DataFrame
    """Each `knot` and each `buyer` in it who is some knot's main buyer."""
    details: pd.DataFrame
    """The most salient transactions of each `knot`."""
    history: pd.DataFrame
    """`line`, `column` of the map, `count` and `stem`, over all of a seller's transactions."""
    edition: str
    """Differs between charts whose knots are numbered differently."""


@dataclass(frozen=True)
class Drawn:
    """The knots of a chart, kept with its data so that a clicked one leads back to its rows."""

    ledger: Ledger

    @cached_property
    def knots(self) -> Knots:
        return _fetch(self.ledger, self.ledger.data.run.spec.max_bytes)

    def events_of(self, clicked: Mapping[str, Any]) -> Dataset:
        """The transactions of a knot, given as the chart's signal `knot` or as its datum."""
        knots = self.knots.knots
        number = clicked.get("knot") if isinstance(clicked, Mapping) else None
        if type(number) is not int:
            raise WakelineError("no knot is selected. Click one first.")
        if clicked.get("edition") != self.knots.edition or not 0 <= number < len(knots):
            raise WakelineError("that knot is from another chart. Reload, and click it again.")
        knot = knots.iloc[number]
        seller = self.knots.lines["seller"].iloc[knot["line"]]
        return self.ledger.events_of(seller, int(knot["t"]), knot["category"])


def _fetch(ledger: Ledger, max_bytes: int) -> Knots:
    engine = ledger.data.engine
    sellers = engine.store("ranked", sql("select * from $sellers", sellers=ledger.sellers))
    # Ids break ties as text, so that a file that stores them as numbers gives the same chart.
    query = """select cast(seller as varchar) as name, importance, saliency, transactions
               from $sellers order by importance desc, __bulk desc, saliency desc, name
               limit $most"""
    most = min(MAX_LINES, max_bytes // _LINE_BYTES)
    lines = engine.frame(sql(query, sellers=sellers, most=most)).rename(columns={"name": "seller"})
    if lines.empty:
        message = "no transaction of these `categories` reaches the `threshold`. Lower it."
        raise WakelineError(message, at=("threshold",))
    # Thirty transactions seldom share one knot, unless the seller has more than intervals can part.
    least = np.clip(lines["transactions"] / 30, 1, len(ledger.span)) * _KNOT_BYTES + _LINE_BYTES
    lines = lines[(least.cumsum() - least) <= max_bytes]
    own = _transactions_of(ledger, lines)
    chosen = engine.view("chosen", sql("select * from $own where chosen", own=own))

    keys = ["line", "t", "category"]
    knots = engine.frame(sql(_KNOTS, chosen=chosen, limit=max_bytes // _KNOT_BYTES + 1))
    if len(knots) > max_bytes // _KNOT_BYTES:  # the last line is cut short, and could not fit
        lines = lines[: max(1, int(knots["line"].iloc[-1]))]
        knots = knots[knots["line"] < len(lines)]
    shown = engine.view(
        "shown", sql("select * from $chosen where line < $n", chosen=chosen, n=len(lines))
    )
    numbers = knots[keys].assign(knot=knots.index)

    def by_knot(frame: pd.DataFrame) -> pd.DataFrame:
        return frame.merge(numbers, on=keys).sort_values(["knot", "turn"], ignore_index=True)

    details = by_knot(engine.frame(sql(_DETAILS, shown=shown, most=max(ledger.options.details, 1))))
    shared = by_knot(engine.frame(sql(_BUYERS, shown=shown)))
    knots["colour"] = details[details["turn"] == 1].set_index("knot")["colour"]
    knots["buyer"] = shared[shared["turn"] == 1].set_index("knot")["buyer"]
    knots["tagged"] = _tagged(ledger, knots, own)
    # Training again renumbers the knots, so each carries a digest of which knot is which. It is
    # of them all, since one of a single knot would let a reader test guesses at a hidden id.
    numbering = repr((lines["seller"].tolist(), knots[keys].to_numpy().tolist(), ledger.span))
    edition = f"{zlib.crc32(numbering.encode()):08x}"
    # Whole tables for every knot would leave room for half as many lines.
    favoured = np.minimum(knots.index, knots["peak"].rank(method="first", ascending=False) - 1)
    rows = np.where(favoured < max_bytes // _BYTES_PER_TABLE, ledger.options.details, 1)
    knots["listed"] = np.minimum(knots["count"], np.minimum(rows, ledger.options.details))
    history = sql(_HISTORY, own=own, n=len(lines), per=ledger.per_column)
    return Knots(
        sellers.count(),
        lines,
        knots,
        shared[["knot", "buyer"]],
        details[details["turn"] <= details["knot"].map(knots["listed"])],
        engine.frame(history),
        edition,
    )


_KNOTS = """
    select line, t, category, count(*) as "count", round(sum(saliency), 6) as saliency,
           max(saliency) as peak, round(sum(size), 6) as size, round(sum(stem), 6) as stem,
           bit_or(gaps) as gaps, count(distinct buyer) as buyers
    from $chosen group by line, t, category order by line, t, category limit $limit"""
_DETAILS = """
    select line, t, category, turn, moment, cast(buyer as varchar) as buyer, colour, saliency, size,
           stem, substring(body, 1, 120) as body, gaps
    from (select *, row_number() over (
              partition by line, t, category order by saliency desc, size desc, place) as turn
          from $shown) ranked
    where turn <= $most"""
_BUYERS = """
    with bought as (
        select line, t, category, buyer, round(sum(saliency), 6) as saliency, count(*) as n
        from $shown where buyer is not null group by line, t, category, buyer
    ),
    ranked as (
        select line, t, category, buyer, row_number() over (
            partition by line, t, category
            order by saliency desc, n desc, cast(buyer as varchar)) as turn
        from bought
    )
    select line, t, category, cast(buyer as varchar) as buyer, turn from ranked
    where buyer in (select buyer from ranked where turn = 1)"""
_HISTORY = """
    select line, cast(floor(t / $per) as integer) as "column", count(*) as "count",
           round(coalesce(sum(stem), 0), 6) as stem
    from $own where line < $n group by 1, 2 order by 1, 2"""


def _transactions_of(ledger: Ledger, lines: pd.DataFrame) -> Table:
    """All that these sellers did, with their `line` and whether it is `chosen` for a knot."""
    frame = pd.DataFrame({"key_0": lines["seller"], "found": lines.index})
    ranks = Keyed.load(ledger.data.adding(events=ledger.rows), ["seller"], frame)
    query = sql(
        "select found as line, r.*, $chosen as chosen from $rows r join $ranks on $seller = key_0",
        chosen=ledger.chosen(),
        rows=ledger.rows,
        ranks=ranks.table,
        seller=ranks.keys[0],
    )
    return ledger.data.engine.store("own", query)


def _tagged(ledger: Ledger, knots: pd.DataFrame, own: Table) -> pd.Series:
    """Abnormal is many more transactions than is usual both in the category and for the seller.

    The paper does not say what abnormal is. In a large log, the category's usual count is taken
    from evenly spaced intervals.
    """
    count, engine = knots["count"], ledger.data.engine
    if ledger.options.tag:
        return count >= ledger.options.tag
    if count.max() < TAG_LEAST:
        return count >= TAG_LEAST
    query = """with keyed as (select $seller as who, $t as slot, $category as kind from $events),
               counted as (select kind, count(*) as n from keyed where slot % $step = 0
                           group by who, slot, kind)
               select kind, avg(n) as usual from counted group by kind"""
    sampled = sql(
        query,
        category=ledger.category,
        events=ledger.plain.events,
        t=ledger.t,
        seller=ledger.data.role("seller"),
        step=max(1, ledger.total // _SAMPLED_ROWS) | 1,  # odd, to meet different hours of the day
    )
    usual = engine.frame(sampled).set_index("kind")["usual"]
    query = "select line, category, count(*) as total from $own group by line, category"
    totals = knots.merge(engine.frame(sql(query, own=own)), "left", ["line", "category"])["total"]
    elsewhere = (totals.to_numpy() - count) / max(len(ledger.span) - 1, 1)
    return (
        (count >= TAG_LEAST)
        & (count >= TAG_OVER_CATEGORY * knots["category"].map(usual).astype(float).fillna(1))
        & (count >= TAG_OVER_SELLER * elsewhere)
    )
