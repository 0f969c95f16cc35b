"""Where the money goes and when, the largest transactions, and what the checks found."""

from __future__ import annotations

from datetime import timedelta
from typing import Any

import numpy as np

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, as_text, col, finite, lit, sql
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.findings import Counted
from wakeline.transforms.knots.summary import Check, Largest, Overview, Party, Summary
from wakeline.transforms.knots.totals import Totals
from wakeline.transforms.knots.transactions import Transactions
from wakeline.transforms.periods import Calendar, Coverage, PeriodLength, choose_period
from wakeline.transforms.saliency import tail
from wakeline.transforms.saliency.checks import EXACT, LATER
from wakeline.transforms.saliency.routine import is_withheld
from wakeline.transforms.saliency.scoring import SIZES

TOP_SELLERS = 5
_MAX_PERIODS = 400
_TRICKLE, _MAX_STRAGGLERS = 0.1, 0.01  # of a typical period's rows, and of all rows
_PERIODS: tuple[PeriodLength, ...] = (timedelta(hours=1), "day", "week", "month", "year")
_CHECKS = {
    "size": "saliency > $bar and sign in ($sizes)",
    "pace": "saliency > $bar and sign = 'pace'",
    "repeat": f"repeated = {EXACT}",
    "repeat-later": f"repeated = {LATER}",
    "split": "parts > 0",
    "routine": "days_apart > 0",
}


def overview(totals: Totals) -> Overview:
    source, engine = totals.source, totals.engine
    data, calendar = source.plain, _calendar(source)
    time, span = data.role("time"), calendar.between(*source.ends)
    money = finite(data.role("amount")) if "amount" in data.roles else lit(0.0)
    named = {"seller": data.role("seller"), "money": money, "events": data.events}
    query = """select $seller as seller, $period as period, count(*) as n,
                      coalesce(sum($money), 0) as amount, max(abs($money)) as peak
               from $events group by 1, 2"""
    sums = engine.store("seller_periods", sql(query, period=calendar.index(time), **named))
    query = """select cast(seller as varchar) as name, cast(sum(n) as bigint) as n,
                      round(sum(amount), 4) as amount from $sums group by seller"""
    sellers = engine.store("seller_sums", sql(query, sums=sums))

    def parties(condition: str, most: int) -> list[Party]:
        query = f"select * from $t where {condition} order by amount desc, n desc, name limit $most"
        rows = engine.rows(sql(query, t=sellers, withheld=is_withheld(col("name")), most=most))
        return [_party(totals, *row) for row in rows]

    withheld = parties("$withheld", 50)
    query = """select period, sum(n) as n, round(sum(amount), 4) as amount, max(peak) as peak,
                      max(case when $single then n end) as top_n,
                      round(max(case when $single then amount end), 4) as top_amount
               from $sums group by period"""
    single = sql("cast(seller as varchar) not in ($n)", n=["", *(one.name for one in withheld)])
    periods = engine.frame(sql(query, sums=sums, single=single)).set_index("period")
    periods = periods.astype(float).reindex(span).fillna(0)
    window = source.request.window
    coverage = Coverage.of((source.unwindowed if window else data).events, time)
    incomplete = coverage.incomplete(calendar, span, (window.start, window.end) if window else None)
    is_covered = np.isin(span, [one.step for one in incomplete], invert=True)
    return Overview(
        length=calendar.period,
        first=span.start,
        counts=periods["n"].tolist(),
        amounts=periods["amount"].tolist(),
        top_counts=periods["top_n"].tolist(),
        top_amounts=periods["top_amount"].tolist(),
        peaks=periods["peak"].tolist(),
        complete=(is_covered & ~_stragglers(periods["n"].to_numpy())).tolist(),
        sellers=sellers.count() - len(withheld),
        leaders=parties("not $withheld", TOP_SELLERS + 1),
        withheld=withheld,
        largest=_largest(totals, money),
        checks=_checks(totals),
        p_values=_p_values(totals),
    )


def counted(summary: Summary, role: str | None = None) -> Counted:
    """How the overview's series are counted from the events: by the rows, or by a role's sum."""
    value = finite(col(summary.roles[role])) if role else None
    return Counted(value=value, where=sql("$s is not null", s=col(summary.roles["seller"])))


def _calendar(source: Transactions) -> Calendar:
    """The chart's intervals, unless they cut across a week's rhythm or are too many to read."""
    intervals = source.intervals
    finer: dict[timedelta, PeriodLength] = {timedelta(days=2): "day", timedelta(days=14): "week"}
    calendar = Calendar(finer.get(intervals.duration, intervals.period), intervals.week_start)
    if len(calendar.between(*source.ends)) <= _MAX_PERIODS:
        return calendar
    period = choose_period(*source.ends, _PERIODS, _MAX_PERIODS).period
    return Calendar(period, intervals.week_start)


def _stragglers(counts: Floats) -> Flags:
    """The periods at either end that hold only a trickle. An export of one month's payments often
    has a few that are dated long before it."""
    typical = counts @ counts / counts.sum()  # the size of the period that a row is in
    is_thin = counts < _TRICKLE * typical
    found = np.zeros(len(counts), bool)
    for order in (slice(None), slice(None, None, -1)):
        is_few = np.cumsum(counts[order]) <= _MAX_STRAGGLERS * counts.sum()
        found[order] |= np.logical_and.accumulate(is_thin[order] & is_few)
    return found


def _largest(totals: Totals, money: Sql) -> list[Largest]:
    data, engine = totals.source.plain, totals.engine
    named = {"name": as_text(data.role("seller")), "money": money, "events": data.events}
    query = """select $name, $money, $time from $events where $money > 0
               order by $money desc, $row limit 3"""
    rows = engine.rows(sql(query, time=data.role("time"), row=col(ROW), **named))
    query = "select distinct $name, 0 - $money from $events where 0 - $money in ($amounts)"
    amounts = [amount for _, amount, _ in rows]
    refunds = set(map(tuple, engine.rows(sql(query, amounts=amounts, **named)))) if rows else ()
    return [
        Largest(_party(totals, name, 1, amount), moment, (name, amount) in refunds)
        for name, amount, moment in rows
    ]


def _party(totals: Totals, name: str, rows: int, amount: float) -> Party:
    return Party(name, totals.rank_of(name) if totals.source.request.anonymize else 0, rows, amount)


def _checks(totals: Totals) -> list[Check]:
    scoring, engine = totals.source.scoring, totals.engine
    if not scoring or not scoring.checked:
        return []
    # With labels, a row's saliency no longer says whether a sign found it.
    signs = [s for s in scoring.checked if totals.by_signs or s not in ("size", "pace")]
    tests = {sign: sql(_CHECKS[sign], bar=totals.bar, sizes=list(SIZES)) for sign in signs}
    query = """select cast(seller as varchar) as name, moment, coalesce(money, 0) as money,
                      saliency, sign, repeated, parts, days_apart
               from $rows where saliency > $bar or repeated > 0 or parts > 0 or days_apart > 0"""
    flagged = engine.store("flagged", sql(query, rows=totals.source.rows, bar=totals.bar))
    return [
        _check(totals, sign, engine.view("found", sql("select * from $f where $t", f=flagged, t=t)))
        for sign, t in tests.items()
    ]


def _check(totals: Totals, sign: str, found: Table) -> Check:
    engine = totals.engine
    query = """select count(*), round(coalesce(sum(money), 0), 4), median(days_apart) from $found"""
    rows, amount, days_apart = engine.row(sql(query, found=found))
    if not rows:
        return Check(sign, 0, 0)
    query = """select name, count(*), round(sum(money), 4) as amount, min(moment), max(moment),
                      min(money) = max(money)
               from $found group by name order by amount desc, name limit 1"""
    top: list[Any] = list(engine.row(sql(query, found=found)))
    first, last, is_one_amount = top[3:]
    is_one_group = is_one_amount and first.date() == last.date()
    return Check(sign, rows, amount, _party(totals, *top[:3]), first, is_one_group, days_apart)


def _p_values(totals: Totals) -> list[tuple[float, float]]:
    if not totals.by_signs or not totals.salient:
        return []
    query = "select distinct saliency from $rows where sign in ($sizes) order by 1 desc limit $most"
    named = {"rows": totals.source.rows, "sizes": list(SIZES), "most": tail.TAIL_SIZE}
    highest = [float(saliency) for (saliency,) in totals.engine.rows(sql(query, **named))]
    return list(zip(highest, tail.p_values(highest, totals.total).tolist(), strict=True))
