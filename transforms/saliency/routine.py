"""What is no reason for suspicion: payments on a schedule, and names that stand for many people."""

from __future__ import annotations

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar

MIN_OCCURRENCES, MIN_DAYS_APART = 4, 6
_TOLERANCE = 0.15  # of the usual gap, plus a day
_MIN_ON_TIME = 0.65  # of the gaps
_STEP, _RANGE = 0.4, 1.1  # between the logarithms of like amounts: neighbours, and all of a series

# A numbered name, such as `Redacted 12`, is a pseudonym for one seller.
_WITHHELD = (
    r"^[^0-9]*\b(redacted|withheld|anonymi[sz]ed|undisclosed|not disclosed|personal (data|details"
    r"|information)|private individuals?|one.?(time|off) (vendor|supplier|payee|payment)s?)\b"
    r"[^0-9]*$|^\W*(unknown|unspecified|anonymous|confidential|various|sundry|n/a|x{3,})"
    r"( (vendor|supplier|payee|merchant|creditor|customer)s?)?\W*$|^[*#?-]+$"
)

# A row is on schedule if a gap beside it is the usual one, and it does not come far too early.
_ON_SCHEDULE = """
    with days as (select series, day_index from $rows group by series, day_index),
    gaps as (
        select series, day_index,
               day_index - lag(day_index) over (partition by series order by day_index) as gap,
               lead(day_index) over (partition by series order by day_index) - day_index as next_gap
        from days
    ),
    usual as (select series, cast(median(gap) as double) as days_apart from gaps group by series
              having count(*) >= $occurrences and median(gap) >= $days),
    timed as (
        select series, day_index, gap, days_apart,
               abs(gap - days_apart) <= 1 + $tolerance * days_apart as on_time,
               abs(next_gap - days_apart) <= 1 + $tolerance * days_apart as next_on_time
        from gaps join usual using (series)
    ),
    regular as (select series from timed group by series
                having count(case when on_time then 1 end) >= greatest($share * count(gap), 3))
    select row_id, days_apart from $rows r join timed using (series, day_index)
    where series in (select series from regular) and (on_time or next_on_time)
          and (gap is null or 2 * gap >= days_apart)"""

_LIKE_AMOUNTS = """
    with large as (select $row as row_id, $seller as seller, $day as day_index, $size as size
                   from $events where $size >= $least and $amount > 0),
    steps as (
        select *, case when size - lag(size) over (partition by seller order by size, row_id)
                            <= $step then 0 else 1 end as starts
        from large
    ),
    runs as (select *, sum(starts) over (partition by seller order by size, row_id) as run
             from steps),
    series as (
        select row_id, day_index, min(row_id) over (partition by seller, run) as series,
               max(size) over (partition by seller, run)
               - min(size) over (partition by seller, run) as width
        from runs
    )
    select row_id, series, day_index from series where width <= $most"""


def is_withheld(name: Sql) -> Sql:
    """Whether a seller's name, as text, is a placeholder such as `REDACTED PERSONAL DATA`."""
    return sql("regexp_matches(lower($name), $pattern)", name=name, pattern=_WITHHELD)


def named_sellers(data: Dataset) -> Dataset:
    """The rows whose seller is one seller."""
    if "seller" not in data.roles or data.events.types[data.roles["seller"]] != "text":
        return data
    seller = data.role("seller")
    query = "select max($seller) from $events group by $seller having $withheld"
    withheld = is_withheld(sql("max($seller)", seller=seller))
    found = data.engine.rows(sql(query, seller=seller, events=data.events, withheld=withheld))
    names = sorted(name for (name,) in found)
    return data.where(sql("$s not in ($names)", s=seller, names=names)) if names else data


def day_index(data: Dataset) -> Sql:
    return Calendar("day").index(data.role("time"))


def on_schedule(rows: Table) -> Sql:
    """Of rows with a `row_id`, a `series` and a `day_index`, those that recur at even gaps of about
    a week or more, with how many `days_apart`."""
    return sql(
        _ON_SCHEDULE,
        rows=rows,
        occurrences=MIN_OCCURRENCES,
        days=MIN_DAYS_APART,
        tolerance=_TOLERANCE,
        share=_MIN_ON_TIME,
    )


def recurring(data: Dataset, logarithm: Sql, least: float) -> Table | None:
    """Each large `__routine_row` that is one of a seller's like amounts on a schedule, with the
    days between them as `__routine`. Like amounts are clustered by single linkage."""
    named = {role: data.role(role) for role in ("seller", "amount")}
    limits = {"least": least, "step": _STEP, "most": _RANGE}
    columns = {"row": col(ROW), "day": day_index(data), "size": logarithm}
    query = sql(_LIKE_AMOUNTS, events=data.events, **columns, **named, **limits)
    scheduled = on_schedule(data.engine.store("like_amounts", query))
    renamed = "select row_id as __routine_row, days_apart as __routine from $scheduled found"
    found = data.engine.store("recurring", sql(renamed, scheduled=scheduled))
    return None if found.is_empty() else found
