"""What is usual among a row's peers, and for its seller, as small tables to join to the events.

Values are logarithms in whole bins. So medians and quartiles are exact, equal in every engine, and
need no sort of the events.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, col, sql
from wakeline.transforms.dataset import Dataset

BINS = 128  # for each factor of e, so a median is off by at most 0.4%
SHRINK = 2  # a group of 1 + this many rows counts for as much as the whole does
MIN_GROUP = 5  # fewer rows have no "usual" to speak of
MIN_BURST, _BURST_RATIO, _MIN_SLOTS = 10, 3, 4
_LARGE = 2.5  # a seller starts to be large at 12 times the median, and is wholly so at 150
_NORMAL_IQR = 1.349


@dataclass(frozen=True)
class Overall:
    """The logarithms of one measure over all rows."""

    median: float
    spread: float


def _binned(logarithm: Sql) -> Sql:
    return sql(
        "cast(floor($value * $bins + $half) as integer)", value=logarithm, bins=BINS, half=0.5
    )


_QUARTILES = """
    select measure, peer, max(total) as n,
           (min(case when 2 * reached >= total then bin end)
            + min(case when 2 * reached > total then bin end)) / (2 * $bins) as median,
           (min(case when 4 * reached >= 3 * total then bin end)
            - min(case when 4 * reached > total then bin end)) / ($bins * $normal) as spread
    from (select measure, peer, bin,
                 sum(n) over (partition by measure, peer order by bin) as reached,
                 sum(n) over (partition by measure, peer) as total
          from $counts) running
    group by measure, peer"""


def of_peers(
    data: Dataset, logarithms: Mapping[str, Sql], peer: Sql | None
) -> tuple[dict[str, Overall], Table | None]:
    """Each measure over all rows, and for each `__peer` its `__NAME_median`, `_n`, `_centre` and
    `_scale`. The last two are shrunk towards the whole."""
    engine, names = data.engine, list(logarithms)
    which = " ".join(f"when {name} is not null then '{name}'" for name in names)
    query = f"""select case {which} end as measure, peer, coalesce({", ".join(names)}, null) as bin,
                       count(*) as n
                from (select $peer as peer, $bins from $events) binned
                group by grouping sets ({", ".join(f"(peer, {name})" for name in names)})"""
    bins = [alias(_binned(value), name) for name, value in logarithms.items()]
    group = peer or sql("cast(null as varchar)")
    counts = engine.store("bins", sql(query, peer=group, bins=bins, events=data.events))

    def quartiles(counted: str) -> Sql:
        rows = sql(counted, counts=counts)
        return sql(_QUARTILES, counts=rows, bins=float(BINS), normal=_NORMAL_IQR)

    pooled = """select measure, 0 as peer, bin, sum(n) as n from $counts where bin is not null
                group by measure, bin"""
    wholes = {
        name: Overall(median, spread)
        for name, _, _, median, spread in engine.rows(quartiles(pooled))
    }
    if peer is None or not wholes:
        return wholes, None
    weight = sql("(n - 1) / (n - 1 + $shrink)", shrink=SHRINK)
    parts = {
        "n": "cast(n as bigint)",
        "median": "median",
        "centre": "$weight * median + (1 - $weight) * $middle",
        "scale": "sqrt(1 + $weight * spread * spread + (1 - $weight) * $variance)",
    }
    columns = [
        alias(
            sql(
                f"max(case when measure = $name then {part} end)",
                name=name,
                weight=weight,
                middle=whole.median,
                variance=whole.spread**2,
            ),
            f"__{name}_{suffix}",
        )
        for name, whole in wholes.items()
        for suffix, part in parts.items()
    ]
    own = quartiles("select * from $counts where bin is not null and peer is not null")
    query = "select peer as __peer, $columns from $own group by peer"
    return wholes, engine.store("peers", sql(query, columns=columns, own=own))


def of_sellers(data: Dataset, logarithm: Sql, whole: Overall, least: float) -> Table:
    """For a `__seller`, the sums that `habit` reads, and from 0 to 1 how `__large` it always is.

    Only sellers that are large, or have a row `least` above their mean, are kept: they are few, so
    the join is cheap. A mean of logarithms that leaves the row itself out is robust enough, and
    unlike a median it takes no more memory for a seller with many rows.
    """
    query = """
        select seller as __seller, n - 1 as __others, total as __own_sum, squares as __own_squares,
               least(greatest((total / n - $large) / $ramp, 0), 1) as __large
        from (select seller, cast(count(*) as double) as n, max(bin) / $bins as top,
                     cast(sum(bin) as double) / $bins as total,
                     cast(sum(bin * bin) as double) / ($bins * $bins) as squares
              from (select $seller as seller, cast($bin as bigint) as bin from $events) binned
              where bin is not null group by seller having count(*) >= $rows) sums
        where total / n > $large or top - (total - top) / (n - 1) >= $least"""
    kept = sql(
        query,
        seller=data.role("seller"),
        bin=_binned(logarithm),
        events=data.events,
        bins=float(BINS),
        rows=MIN_GROUP,
        large=whole.median + _LARGE,
        ramp=_LARGE,
        least=least - 2 / BINS,
    )
    return data.engine.store("habits", kept)


def habit(logarithm: Sql, whole: Overall) -> tuple[Sql, Sql]:
    """The mean of the seller's other rows, and their scale: its spread is at most the whole's,
    and shrunk towards that."""
    mean = sql("(__own_sum - $x) / __others", x=logarithm)
    variance = sql("(__own_squares - $x * $x) / __others - $mean * $mean", x=logarithm, mean=mean)
    return mean, sql(
        "sqrt(1 + (__others * $held + $shrink * $all) / (__others + $shrink))",
        held=sql("least(greatest($own, 0), $all)", own=variance, all=whole.spread**2),
        all=whole.spread**2,
        shrink=SHRINK,
    )


def bursts(data: Dataset, slot: Sql) -> Table | None:
    """Each `__burst_seller` and `__slot` with `__burst` rows. `__pace` is the logarithm of that
    over the seller's mean in its other active slots, so one that always comes in batches has none.
    """
    engine, seller = data.engine, data.role("seller")
    keyed = sql("select $s as seller, $slot as slot from $e", s=seller, slot=slot, e=data.events)
    counted = "select seller, slot, count(*) as n from $keyed where slot is not null group by 1, 2"
    query = """select seller as who, count(*) as slots, sum(n) as total from $counted
               group by seller
               having max(n) >= $least and count(*) >= $slots
                      and max(n) * (count(*) - 1) >= $ratio * (sum(n) - max(n))"""
    bounds = {"least": MIN_BURST, "slots": _MIN_SLOTS, "ratio": _BURST_RATIO}
    uneven = engine.store("uneven", sql(query, counted=sql(counted, keyed=keyed), **bounds))
    if uneven.is_empty():
        return None
    query = """select seller as __burst_seller, slot as __slot, count(*) as __burst,
                      ln(count(*) * (slots - 1) / (total - count(*))) as __pace
               from $keyed join $uneven on seller = who where slot is not null
               group by seller, slot, slots, total
               having count(*) >= $least and count(*) * (slots - 1) >= $ratio * (total - count(*))
               """
    return engine.store("bursts", sql(query, keyed=keyed, uneven=uneven, **bounds))


def logarithm_of(column: str) -> Sql:
    """Of its size, so that a refund is judged as a payment is. Nothing for zero."""
    size = sql("abs(cast($c as double))", c=col(column))
    return sql("case when $v > 0 and $v < $most then ln($v) end", v=size, most=1e150)
