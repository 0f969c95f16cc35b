"""The three levels of section 7.1.1, for the sellers that may fit in the chart.

A `line` is a seller's place in the chart, so the first n lines are a prefix of every table.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import cols, sql
from wakeline.transforms.knots.totals import RANKING, Totals
from wakeline.transforms.knots.transactions import category_of

MAX_LINES = 20_000
LEADERS = 3  # sellers that the spec names come after this many, wherever they rank
TAG_MIN, TAG_OVER_CATEGORY, TAG_OVER_SELLER = 10, 5, 3
_LINE_BYTES, _KNOT_BYTES = 260, 170  # about what each takes in a chart
_SAMPLED_ROWS = 500_000
_KNOT = ("line", "t", "category")

_KNOTS = """
    select line, t, category, count(*) as "count", round(sum(saliency), 6) as saliency,
           max(saliency) as peak, count(case when saliency > $cutoff then 1 end) * $any as salient,
           round(sum(size), 6) as size, round(sum(stem), 6) as stem, bit_or(gaps) as gaps,
           count(distinct buyer) as buyers
    from $own where chosen group by line, t, category"""
_DETAILS = """
    select line, t, category, nth, moment, cast(buyer as varchar) as buyer, colour, saliency, size,
           stem, substring(body, 1, 120) as body, substring(invoice, 1, 60) as invoice, gaps, sign,
           money, days_apart, $figures
    from (select *, row_number() over (
              partition by line, t, category order by saliency desc, size desc, place) as nth
          from $shown) ranked
    where nth <= $most"""
_BUYERS = """
    with bought as (
        select line, t, category, buyer, round(sum(saliency), 6) as saliency, count(*) as n
        from $shown where buyer is not null group by line, t, category, buyer
    ),
    ranked as (
        select line, t, category, buyer, row_number() over (
            partition by line, t, category
            order by saliency desc, n desc, cast(buyer as varchar)) as nth
        from bought
    )
    select line, t, category, cast(buyer as varchar) as buyer, nth from ranked
    where buyer in (select buyer from ranked where nth = 1)"""
_HISTORY = """
    select line, cast(floor(t / $per) * $per as integer) as t, count(*) as "count",
           round(coalesce(sum(stem), 0), 6) as stem
    from $own where line < $n group by 1, 2"""


def line_tables(totals: Totals) -> dict[str, Table]:
    """`_lines`; their `_knots`; the most salient `_details` of each knot; its `_buyers` who are
    some knot's main one; and each line's `_history` over all of its transactions."""
    source, engine = totals.source, totals.engine
    room = 0.88 * source.data.run.spec.max_bytes
    lines, needed = _ranked(totals, int(room // (_LINE_BYTES + _KNOT_BYTES)) + LEADERS)

    def fitting(knots: pd.Series) -> int:
        return max(needed, int(((knots * _KNOT_BYTES + _LINE_BYTES).cumsum() <= room).sum()))

    # Ten transactions seldom share one knot, unless the seller has more than intervals can part.
    lines = lines[: fitting((lines["transactions"] / 10).clip(1, len(source.timeline.shown)))]
    own = _transactions_of(totals, lines)
    summed = sql(_KNOTS, own=own, cutoff=totals.cutoff, any=int(totals.is_scored))
    knots = engine.store("own_knots", summed)
    query = 'select line, count(*) as n, max("count") as most from $knots group by 1 order by 1'
    sizes = engine.frame(sql(query, knots=knots))
    count = min(fitting(sizes["n"]), len(lines))
    shown = sql("select * from $own where chosen and line < $n", own=own, n=count)
    figures = cols(["figure", *(f"extra_{index}" for index in range(len(source.columns)))])
    details = sql(_DETAILS, shown=shown, figures=figures, most=max(source.request.details, 1))
    history = sql(_HISTORY, own=own, n=count, per=totals.per_column)
    query = """select line, seller, "rank", transactions, saliency, median_amount from $lines
               left join (select line, round(median(money), 4) as median_amount from $own
                          where line < $leaders group by line) medians using (line)
               where line < $n"""
    kept = sql(query, lines=engine.load("ranked", lines), own=own, leaders=LEADERS, n=count)
    tagged = _tagged(totals, knots, own, count, int(sizes["most"][:count].max()))
    return {
        "_lines": engine.store("lines", kept, ("line",)),
        "_knots": tagged,
        "_details": engine.store("details", details, (*_KNOT, "nth")),
        "_buyers": engine.store("buyers", sql(_BUYERS, shown=shown), (*_KNOT, "nth")),
        "_history": engine.store("history", history, ("line", "t")),
    }


def _ranked(totals: Totals, most: int) -> tuple[pd.DataFrame, int]:
    """The top sellers and the wanted ones, and how many of the first must stay."""
    engine, request = totals.engine, totals.source.request
    columns = "select __name as seller, transactions, saliency from $sellers"
    most = min(MAX_LINES, max([most, *request.wanted_ranks]))
    query = sql(f"{columns} order by {RANKING} limit $most", sellers=totals.sellers, most=most)
    lines = engine.frame(query)
    if lines.empty:
        message = "no transaction of these `categories` reaches the `threshold`. Lower it."
        raise WakelineError(message, at=("threshold",))
    lines["rank"] = lines.index + 1
    for name in sorted(set(request.wanted_ids) - set(lines["seller"])):
        if rank := totals.rank_of(name):
            own = sql(f"{columns} where __name = $name", sellers=totals.sellers, name=name)
            lines = pd.concat([lines, engine.frame(own).assign(rank=rank)])
    wanted = lines["seller"].isin(request.wanted_ids) | lines["rank"].isin(request.wanted_ranks)
    early = wanted | (lines["rank"] <= LEADERS)
    lines = lines.iloc[np.lexsort((lines["rank"], ~early))].reset_index(drop=True)
    return lines.assign(line=lines.index), int(early.sum())


def _transactions_of(totals: Totals, lines: pd.DataFrame) -> Table:
    """All that these sellers did, with their `line` and whether it is `chosen` for a knot."""
    source = totals.source
    query = """select line, r.*, $chosen as chosen
               from $rows r join $places on cast(seller as varchar) = who"""
    places = totals.engine.load("places", lines[["line"]].assign(who=lines["seller"]))
    rows = source.of_sellers(lines["seller"].tolist())
    own = sql(query, chosen=source.chosen, rows=rows, places=places)
    return totals.engine.store("own", own)


def _tagged(totals: Totals, knots: Table, own: Table, lines: int, most: int) -> Table:
    """Abnormal is many more transactions than is usual both in the category and for the seller.

    The paper does not say what abnormal is. In a large log, the category's usual count is taken
    from evenly spaced intervals.
    """
    source, stated = totals.source, totals.source.request.tag
    if stated or most < TAG_MIN:
        query = 'select *, "count" >= $least as tagged from $knots where line < $n'
        plain = sql(query, least=stated or TAG_MIN, knots=knots, n=lines)
        return totals.engine.store("tagged", plain, _KNOT)
    query = """
        with keyed as (select $seller as who, $t as slot, $category as kind from $events),
        counted as (select kind, count(*) as n from keyed where slot % $step = 0
                    group by who, slot, kind),
        usual as (select kind, avg(n) as mean from counted group by kind),
        sums as (select line as whose, category as what, count(*) as total from $own group by 1, 2)
        select k.*, "count" >= $least and "count" >= $over_category * coalesce(mean, 1)
                    and "count" * $others >= $over_seller * (total - "count")
                    and t >= $first and t < $stop as tagged
        from $knots k left join usual on category = kind
                      join sums on line = whose and category = what
        where line < $n"""
    timeline, inner = source.timeline, source.timeline.overflow.inner(source.timeline.span)
    judged = sql(
        query,
        seller=source.data.role("seller"),
        t=sql("$t - $first", t=source.interval, first=timeline.span.start),
        first=inner.start - timeline.shown.start,
        stop=inner.stop - timeline.shown.start,
        category=category_of(source.data),
        events=source.plain.events,
        step=max(1, totals.total // _SAMPLED_ROWS) | 1,  # odd, to meet different hours of the day
        own=own,
        knots=knots,
        least=TAG_MIN,
        over_category=TAG_OVER_CATEGORY,
        over_seller=TAG_OVER_SELLER,
        others=max(len(timeline.shown) - 1, 1),
        n=lines,
    )
    return totals.engine.store("tagged", judged, _KNOT)
