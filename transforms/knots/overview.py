"""Where the money goes and when, the largest transactions, and what the checks found."""

from __future__ import annotations

from typing import Any

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, as_text, col, finite, lit, sql
from wakeline.transforms.findings import Counted
from wakeline.transforms.knots.summary import Check, Largest, Overview, SellerTotal, Summary
from wakeline.transforms.knots.totals import FLAGGED, Totals
from wakeline.transforms.periods import Calendar
from wakeline.transforms.saliency import tail
from wakeline.transforms.saliency.checks import EXACT, LATER
from wakeline.transforms.saliency.routine import is_withheld
from wakeline.transforms.saliency.scoring import SIZES

TOP_SELLERS = 5
_LARGEST = 3
_MIN_TOP_SHARE = 0.01  # of a period. A seller whose whole total is less is not looked for in it
_MAX_LISTED = 3_000  # sellers in a query's text
_CHECKS = {
    "size": "saliency > $cutoff and sign in ($sizes)",
    "pace": "saliency > $cutoff and sign = 'pace'",
    "repeat": f"repeated = {EXACT}",
    "repeat-later": f"repeated = {LATER}",
    "split": "parts > 0",
    "routine": "days_apart > 0",
}


def overview(totals: Totals) -> Overview:
    source, engine = totals.source, totals.engine
    calendar, span = source.timeline.periods()
    money = finite(source.plain.role("amount")) if "amount" in source.plain.roles else lit(0.0)

    def top_sellers(condition: Sql, most: int) -> list[SellerTotal]:
        query = """select name, n, amount from $sellers where $condition
                   order by amount desc, n desc, name limit $most"""
        rows = engine.rows(sql(query, sellers=totals.by_seller, condition=condition, most=most))
        return [_seller_total(totals, *row) for row in rows]

    is_text = source.rows.types["seller"] == "text"
    withheld = top_sellers(is_withheld(col("name")), 50) if is_text else []
    is_named = sql("name not in ($names)", names=["", *(party.name for party in withheld)])
    periods = engine.frame(_by_period(totals, calendar, money, is_named)).set_index("period")
    has_refunds = bool((periods["lowest"] < 0).any())
    periods = periods.astype(float).reindex(span).fillna(0)
    candidates, floor = _candidates(totals)
    return Overview(
        length=calendar.period,
        first=span.start,
        counts=periods["n"].tolist(),
        amounts=periods["amount"].tolist(),
        top_counts=periods["top_n"].tolist(),
        top_amounts=periods["top_amount"].tolist(),
        peaks=periods["peak"].tolist(),
        complete=source.timeline.complete(calendar, span),
        amount=totals.amount,
        overflow=totals.overflow(),
        sellers=totals.by_seller.count() - len(withheld),
        leaders=top_sellers(is_named, TOP_SELLERS + 1),
        withheld=withheld,
        largest=_largest(totals, money, has_refunds) if "amount" in source.plain.roles else [],
        checks=_checks(totals, candidates) if candidates else [],
        p_values=_p_values(totals, candidates, floor) if candidates else [],
    )


def counted(summary: Summary, role: str | None = None) -> Counted:
    """How the overview's series are counted from the events: by the rows, or by a role's sum."""
    value = finite(col(summary.roles[role])) if role else None
    return Counted(value=value, where=sql("$s is not null", s=col(summary.roles["seller"])))


def _by_period(totals: Totals, calendar: Calendar, money: Sql, is_named: Sql) -> Sql:
    """Each period's totals, and the most that one seller has in it. Grouping all rows by seller and
    period is slow, so only sellers that could hold a noticeable share are grouped."""
    data = totals.source.plain
    query = "select $seller as seller, $period as period, $money as money from $events"
    named = {"seller": data.role("seller"), "period": calendar.index(data.role("time"))}
    rows = sql(query, money=money, events=data.events, **named)
    query = """select period, count(*) as n, round(coalesce(sum(money), 0), 4) as amount,
                      min(money) as lowest, greatest(max(money), 0 - min(money)) as peak
               from $rows group by period"""
    periods = totals.engine.store("periods", sql(query, rows=rows))
    query = "select min(n), min(case when amount > 0 then amount end) from $periods"
    fewest, least = totals.engine.row(sql(query, periods=periods))
    query = """
        with large as (
            select seller, n / $share as max_n, gross / $share as max_amount from $sellers
            where $is_named and (n >= $share * $fewest or gross >= $share * $least)
        ),
        sums as (
            select period, seller, count(*) as own_n, sum(money) as own_amount
            from $rows r join large using (seller) join $periods p using (period)
            where max_n >= n or amount > 0 and max_amount >= amount group by period, seller
        ),
        tops as (select period, max(own_n) as top_n, round(max(own_amount), 4) as top_amount
                 from sums group by period)
        select * from $periods p left join tops using (period)"""
    bounds = {"share": _MIN_TOP_SHARE, "fewest": fewest, "least": least or 1.0}
    tables = {"rows": rows, "periods": periods, "sellers": totals.by_seller}
    return sql(query, is_named=is_named, **bounds, **tables)


def _largest(totals: Totals, money: Sql, has_refunds: bool) -> list[Largest]:
    data, engine = totals.source.plain, totals.engine
    query = """select $seller, $money, $time from $events where $money > 0
               order by $money desc, $row limit $most"""
    named = {"seller": as_text(data.role("seller")), "money": money, "events": data.events}
    rows = engine.rows(sql(query, time=data.role("time"), row=col(ROW), most=_LARGEST, **named))
    refunds = []
    if rows and has_refunds:
        query = """select distinct $seller, 0 - $money from $events
                   where $money < 0 and 0 - $money in ($amounts)"""
        found = engine.rows(sql(query, amounts=[amount for _, amount, _ in rows], **named))
        refunds = [tuple(row) for row in found]
    return [
        Largest(_seller_total(totals, name, 1, amount), moment, (name, amount) in refunds)
        for name, amount, moment in rows
    ]


def _seller_total(totals: Totals, name: str, rows: int, amount: float) -> SellerTotal:
    rank = totals.rank_of(name) if totals.source.request.anonymize else 0
    return SellerTotal(name, rank, rows, amount)


def _candidates(totals: Totals) -> tuple[Table | None, float]:
    """The rows that a check flagged or whose saliency is at least a floor, and that floor. It is
    chosen from the known maxima, so as to take in the tail that `_p_values` reads."""
    source, engine, floor = totals.source, totals.engine, totals.cutoff
    if not source.scoring or not source.scoring.checked:
        return None, floor
    if totals.by_signs and totals.salient:
        query = """select min(peak) from (select distinct peak from $sums where peak <= $cutoff
                                          order by peak desc limit $most) highest"""
        named = {"sums": totals.sums, "cutoff": totals.cutoff, "most": 2 * tail.TAIL_SIZE}
        floor = engine.row(sql(query, **named))[0] or floor
    query = "select name from $sellers where peak >= $least or flagged > 0 order by 1 limit $most"
    found = engine.rows(sql(query, sellers=totals.by_seller, least=floor, most=_MAX_LISTED))
    rows = source.of_sellers([name for (name,) in found]) if len(found) < _MAX_LISTED else None
    query = f"""select cast(seller as varchar) as name, moment, coalesce(money, 0) as money,
                       saliency, sign, repeated, parts, days_apart
                from $rows where saliency >= $least or {FLAGGED}"""
    return engine.store("candidates", sql(query, rows=rows or source.rows, least=floor)), floor


def _checks(totals: Totals, candidates: Table) -> list[Check]:
    assert totals.source.scoring
    # With labels, a row's saliency no longer says whether a sign found it.
    skipped = () if totals.by_signs else ("size", "pace")
    signs = [sign for sign in totals.source.scoring.checked if sign not in skipped]
    named = {"rows": candidates, "cutoff": totals.cutoff, "sizes": list(SIZES)}
    return [
        _check(totals, sign, sql(f"select * from $rows where {_CHECKS[sign]}", **named))
        for sign in signs
    ]


def _check(totals: Totals, sign: str, found: Sql) -> Check:
    engine = totals.engine
    query = """select count(*), round(coalesce(sum(money), 0), 4), median(days_apart) from $found"""
    rows, amount, days_apart = engine.row(sql(query, found=found))
    if not rows:
        return Check(sign, 0, 0)
    query = """select name, count(*), round(sum(money), 4) as amount, min(moment), max(moment),
                      min(money) = max(money)
               from $found group by name order by amount * $way desc, name limit 1"""
    top: list[Any] = list(engine.row(sql(query, found=found, way=-1 if amount < 0 else 1)))
    first, last, is_one_amount = top[3:]
    is_one_group = is_one_amount and first.date() == last.date()
    return Check(
        sign, rows, amount, _seller_total(totals, *top[:3]), first, is_one_group, days_apart
    )


def _p_values(totals: Totals, candidates: Table, floor: float) -> list[tuple[float, float]]:
    if not totals.by_signs or not totals.salient:
        return []
    query = """select distinct saliency from $rows where saliency >= $least and sign in ($sizes)
               order by 1 desc limit $most"""
    for rows, least in ((candidates, floor), (totals.source.rows, 0.0)):
        found = sql(query, rows=rows, least=least, sizes=list(SIZES), most=tail.TAIL_SIZE)
        highest = [float(saliency) for (saliency,) in totals.engine.rows(found)]
        if len(highest) == tail.TAIL_SIZE:
            break
    return list(zip(highest, tail.p_values(highest, totals.total).tolist(), strict=True))
