"""Moves as rows, so that `drivers` can split a map's series by the columns of the data."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Literal

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted
from wakeline.transforms.findings.drivers.aggregates import only, share_of
from wakeline.transforms.periods import Calendar
from wakeline.transforms.places.ends import DESTINATION, ORIGIN, VISIT
from wakeline.transforms.places.gazetteer import Located
from wakeline.transforms.places.traffic import Traffic
from wakeline.transforms.window import Window

ARRIVALS = "_arrivals"


def with_arrivals(data: Dataset, window: Window | None) -> Dataset:
    """Adds the visits that end a move, each with its `__origin` and the `__time` it counts at."""
    meta, time = Traffic.of(data.tables["_flows"]), data.role("time")
    kept = window.holds(col("__left")) if window else sql("true")
    if meta.within:
        index = Calendar(meta.within, meta.week_start).index
        kept = sql("$kept and $a = $b", kept=kept, a=index(col("__left")), b=index(time))
    query = sql(
        """select *, $dated as __time
           from (select *, lag($place) over history as __origin, lag($time) over history as __left,
                        lag($member) over history as __member
                 from $events where $user is not null and $time is not null and $place is not null
                 window history as (partition by $user order by $instant, $row)) as visits
           where __member <> $member and $kept""",
        dated=col("__left") if window else time,
        place=VISIT.key(data),
        member=VISIT.member(data),
        time=time,
        user=data.role("user"),
        instant=col(INSTANT),
        row=col(ROW),
        events=data.events,
        kept=kept,
    )
    return data.adding(**{ARRIVALS: data.engine.view("arrivals", query)})


def counted_moves(
    data: Dataset,
    area: Sequence[int] | None,
    ends: Sequence[int],
    measure: Literal["count", "share", "others"],
) -> Counted:
    """The moves among the places of `area`, if given: all of them, those to or from one place, or
    those from one place to another, as `ends` has none, one or two. Of one place, it may also be
    its share of the moves, or the moves among the others."""
    visits = Traffic.of(data.tables["_flows"]).visits
    origin = col("__origin") if visits else ORIGIN.key(data)
    destination = (VISIT if visits else DESTINATION).key(data)
    ids = data.tables["places"].read(Table.frame)["place"]
    aliases = Located.of(data.tables["places"]).aliases

    def among(end: Sql, places: Sequence[int]) -> Sql:
        names = set(ids.iloc[list(places)])
        names |= {alias for alias, place in aliases.items() if place in names}
        return sql("$end in ($names)", end=end, names=sorted(names))

    def between(start: Sequence[int], end: Sequence[int]) -> Sql:
        return sql("$a and $b", a=among(origin, start), b=among(destination, end))

    moves = Counted(table=ARRIVALS, time=col("__time")) if visits else Counted(weight=data.weight())
    if len(ends) == 2:
        return only(moves, between(ends[:1], ends[1:]))
    moves = moves if area is None else only(moves, between(area, area))
    if not ends:
        return moves
    moves = only(moves, sql("$origin <> $destination", origin=origin, destination=destination))
    is_own = sql("$a or $b", a=among(origin, ends), b=among(destination, ends))
    if measure == "share":
        return share_of(moves, is_own)
    return only(moves, is_own if measure == "count" else sql("not $own", own=is_own))
