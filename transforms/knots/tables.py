"""From the events to all of a knotline chart's tables, and from a knot back to its events."""

from __future__ import annotations

import zlib
from collections.abc import Mapping
from typing import Any

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import as_text, finite, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.knots.anonymity import public_values
from wakeline.transforms.knots.lines import line_tables
from wakeline.transforms.knots.overview import overview
from wakeline.transforms.knots.summary import NO_CATEGORY, ONE_CATEGORY, Request, Summary
from wakeline.transforms.knots.totals import Totals
from wakeline.transforms.knots.transactions import Transactions, category_of, chosen
from wakeline.transforms.window import Window

TABLES = (
    "map",
    "knots",
    "knotlines",
    "_map",
    "_lines",
    "_knots",
    "_details",
    "_buyers",
    "_history",
)


def knot_tables(request: Request, data: Dataset) -> dict[str, Table]:
    source = Transactions(request, data)
    timeline, totals = source.timeline, Totals(source)
    (cells, about), lines = totals.map(), line_tables(totals)
    summary = Summary(
        length=timeline.intervals.period,
        week_start=timeline.intervals.week_start,
        first=timeline.shown[0],
        last=timeline.shown[-1],
        overflow=timeline.overflow,
        best_length=timeline.best.period,
        per_column=totals.per_column,
        extent=timeline.extent,
        roles=dict(data.roles),
        size=source.size,
        stem=source.stem,
        hollow=source.hollow,
        columns=source.columns,
        is_scored=totals.is_scored,
        low=totals.low,
        high=totals.high,
        cutoff=totals.cutoff,
        importance=totals.importance,
        transactions=totals.total,
        salient=totals.salient,
        sellers=totals.sellers.count(),
        overview=overview(totals),
        public=_public(source, about["categories"], lines) if request.anonymize else None,
        chosen=(request.categories, request.threshold),
        window=request.window and (request.window.start, request.window.end),
        **about,
    )
    return {**totals.tables(), **lines, "_map": summary.on(cells)}


def _public(source: Transactions, mapped: list[str], tables: Mapping[str, Table]) -> list[str]:
    data, details = source.plain, tables["_details"].read(Table.frame)
    shown = {data.roles.get("category"): {*mapped, *details["category"]} - {NO_CATEGORY}}
    if source.request.color:
        data = source.data  # the colour may be the reason, which only these events have
        shown.setdefault(data.column(source.request.color), set()).update(
            details["colour"].dropna()
        )
    shown.pop(None, None)
    hidden: set[str] = set()
    for column, values in shown.items():
        if found := values - public_values(data, str(column), values):
            data.report.warn(
                f"`anonymize` numbers {len(found):,} of the values of '{column}', which could "
                "identify a seller or a buyer"
            )
            hidden |= found
    return sorted({NO_CATEGORY, ONE_CATEGORY}.union(*shown.values()) - hidden)


def edition(data: Dataset) -> str:
    """Differs between charts whose knots are numbered differently, as after learning again.

    In an anonymous chart it leaves the names out, or a reader could test guesses at them.
    """
    summary = Summary.of(data.tables["_map"])
    lines, knots = (data.tables[name].read(Table.frame) for name in ("_lines", "_knots"))
    numbers = knots[["line", "t", "count", "size", "stem", "saliency"]].astype(float).round(3)
    names = [] if summary.public else [lines["seller"].tolist(), knots["category"].tolist()]
    described = repr((names, summary.span, numbers.fillna(0).to_numpy().tolist()))
    return f"{zlib.crc32(described.encode()):08x}"


def events_of(data: Dataset, clicked: Mapping[str, Any]) -> Dataset:
    """The transactions of the knots in a chart's signal `knot`, or of the knot of one datum."""
    if not isinstance(clicked, Mapping) or type(clicked.get("knot")) is not int:
        raise WakelineError("no knot is selected. Click one first.")
    lines, knots = (data.tables[name].read(Table.frame) for name in ("_lines", "_knots"))
    numbers = str(clicked.get("knots") or clicked["knot"]).strip("|").split("|")
    known = all(number.isdecimal() and int(number) < len(knots) for number in numbers)
    if clicked.get("edition") != edition(data) or not known:
        raise WakelineError("that knot is from another chart. Reload, and click it again.")
    summary, category = Summary.of(data.tables["_map"]), category_of(data)
    keys = [
        f"{summary.first + t}|{len(name)}|{name}{lines['seller'].iloc[line]}"
        for line, t, name in knots.iloc[[*map(int, numbers)]][["line", "t", "category"]].to_numpy()
    ]
    saliency = sql("coalesce($s, 0)", s=finite(data.role("saliency", lit(1))))
    condition = sql(
        "concat($t, '|', length($category), '|', $category, $seller) in ($keys) and $chosen",
        t=as_text(summary.overflow.clamped(summary.intervals.index(data.role("time")))),
        category=category,
        seller=as_text(data.role("seller")),
        keys=keys,
        chosen=chosen(*summary.chosen, category, saliency),
    )
    data = data.where(condition).where(sql("$s is not null", s=data.role("seller")))
    return data.where(Window(*summary.window).holds(data.role("time"))) if summary.window else data
