"""What a map is drawn from: every move with its places as numbers, and each place's traffic."""

from __future__ import annotations

from collections.abc import Mapping
from enum import IntEnum

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import Diagnostics, counted, listed
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import time_range
from wakeline.transforms.places.ends import VISIT
from wakeline.transforms.places.gazetteer import Located
from wakeline.transforms.places.moves import DRAWN, Counting
from wakeline.transforms.places.transitions import Transitions
from wakeline.transforms.window import Window

MAX_ROWS = 5_000_000
FEW_PEOPLE = 5


class Kind(IntEnum):
    MOVE = 0
    ROUND_TRIP = 1
    CLUSTERED = 2
    """Between two places of one cluster."""
    UNPLACED = 3
    """From or to a place with no position."""
    ENDLESS = 4
    """With no origin or no destination."""


class Traffic(Counting):
    """Of `_flows`, which has `origin`, `destination`, `step`, `kind` and `count`.

    A place is its row in `places`, and a step counts from the first. Either is -1 where unknown.
    """

    all_steps: tuple[int, int] = (0, 1)
    """Whatever the window."""
    one_way: bool = False
    """The rows are totals of moves that list no pair of places in both directions."""
    repeats: int = 0
    """Visits to the place of the visit before, which are not moves."""
    compared: tuple[tuple[int, int], tuple[int, int]] | None = None
    """The start and stop of two runs of steps."""


def with_drawn_moves(data: Dataset, window: Window | None) -> Dataset:
    moves, whole = data.tables["_moves"], Counting.of(data.tables["_moves"])
    if window:
        again = Transitions(period=whole.period, within=whole.within, week_start=whole.week_start)
        moves = again.moves(data, window)
    return data.adding(**{DRAWN: moves})


def with_traffic(data: Dataset, window: Window | None) -> Dataset:
    """Adds `_flows` and `unplaced`, and the columns of traffic to `places`."""
    moves, whole = data.tables[DRAWN], Counting.of(data.tables["_moves"])
    rows, places = _fetched(moves, data, window), data.tables["places"].read(Table.frame)
    located = Located.of(data.tables["places"])
    if located.aliases:
        rows = _with_canonical_ids(rows, located.aliases)
    rows = _without_totals(rows, places, data.report)
    counting, index = Counting.of(moves), pd.Index(places["place"])
    same = (rows["origin"] == rows["destination"]).fillna(False).to_numpy(bool)
    stay = same & (rows["clustered"] == 0).to_numpy()
    origin, destination = (index.get_indexer(pd.Index(rows[e])) for e in ("origin", "destination"))
    kind = np.select(
        [rows[["origin", "destination"]].isna().any(axis=1), np.minimum(origin, destination) < 0],
        [Kind.ENDLESS, Kind.UNPLACED],
        np.select([stay, same], [Kind.ROUND_TRIP, Kind.CLUSTERED], Kind.MOVE),
    )
    counts, kept = rows["moves"].to_numpy(), ~(stay & counting.visits)
    unplaced = _unplaced(rows[kept], origin[kept], destination[kept])
    if not (kind == Kind.MOVE).any():
        raise WakelineError(
            f"no move has both ends among the places. The data has {listed(unplaced['place'])}; "
            f"the places are {listed(index)}. Bind the column that holds the same ids.",
            at=("places",),
            rooted=True,
        )
    step = rows["step"].to_numpy(float, na_value=np.nan) - counting.span.start
    step = np.where((step >= 0) & (step < len(counting.span)), step, -1).astype(np.int64)
    flows = pd.DataFrame(
        {"origin": origin, "destination": destination, "step": step, "kind": kind, "count": counts}
    )

    def total(end: str, wanted: np.ndarray) -> pd.Series:
        sums = flows[wanted & (flows[end] >= 0)].groupby(end)["count"].sum()
        return sums.reindex(places.index, fill_value=0).round(9)

    places = places.assign(
        arrivals=total("destination", ~same),
        departures=total("origin", ~same),
        stays=total("origin", stay),
    )
    if located.nameless and counting.has_every_flow:
        _warn_of_few_people(data, places, counting.visits)
    start, end = origin[kind == Kind.MOVE], destination[kind == Kind.MOVE]
    two_way = counting.visits or np.isin(start * len(index) + end, end * len(index) + start).any()
    meta = Traffic(
        **dict(counting),
        all_steps=whole.steps,
        one_way=counting.has_every_flow and not two_way,
        repeats=int(counts[~kept].sum()),
    )
    clustered = counts[kind == Kind.CLUSTERED].sum()
    if clustered > 0.2 * counts[kept].sum():
        data.report.warn(
            f"{clustered:,.0f} of {counts[kept].sum():,.0f} moves are within a cluster, and are "
            "not drawn. Choose a smaller `radius` for `cluster-places`, or `auto`"
        )
    return data.adding(
        places=located.on(data.engine.load("places", places, ("place",))),
        unplaced=data.engine.load("unplaced", unplaced, ("rank",)),
        _flows=meta.on(data.engine.load("flows", flows[kept], tuple(flows.columns))),
    )


def _fetched(moves: Table, data: Dataset, window: Window | None) -> pd.DataFrame:
    query = "select * from $moves order by origin, destination, step, clustered limit $most"
    rows = data.engine.frame(sql(query, moves=moves, most=MAX_ROWS + 1))
    if len(rows) > MAX_ROWS:
        raise WakelineError(
            f"`transitions` has over {MAX_ROWS:,} rows, which is the most that a map takes. Choose "
            "a longer `period`, or merge places with `cluster-places`."
        )
    rows = rows.astype({"origin": "string", "destination": "string"})
    if (rows["origin"] != rows["destination"]).any():
        return rows
    if window and rows.empty:
        raise window.missed(*(moment.date() for moment in time_range(data)))
    raise WakelineError(
        "there is no move from one place to another, so nothing to draw. Check `fields`, and "
        "the `radius` of `cluster-places` or the `within` of `transitions` if you set them."
    )


def _with_canonical_ids(rows: pd.DataFrame, aliases: Mapping[str, str]) -> pd.DataFrame:
    """With one id for all the spellings of a place."""
    rows = rows.replace({"origin": aliases, "destination": aliases})
    keys = ["origin", "destination", "step", "clustered"]
    return rows.groupby(keys, dropna=False)[["moves"]].sum().reset_index()


def _without_totals(rows: pd.DataFrame, places: pd.DataFrame, report: Diagnostics) -> pd.DataFrame:
    """Drops a matrix's row or column of totals: a name with no position whose count, for nearly
    every place, is the sum of the other names' counts."""
    for end, other in (("origin", "destination"), ("destination", "origin")):
        unknown = rows[rows[end].notna() & ~rows[end].isin(places["place"])]
        if unknown["moves"].sum() < 0.4 * rows["moves"].sum():
            continue
        name = unknown.groupby(end)["moves"].sum().idxmax()
        own = rows[end].isin([name])
        total, rest = (rows[part].groupby(other)["moves"].sum() for part in (own, ~own))
        agrees = np.isclose(total, rest.reindex(total.index), rtol=0.05)
        if agrees.sum() >= max(5, 0.8 * len(total)) and total.nunique() > 2:
            report.warn(
                f"left out the {end} '{name}', whose counts are the totals of the others. "
                "Remove it with `filter`"
            )
            rows = rows[~own].reset_index(drop=True)
    return rows


def _unplaced(rows: pd.DataFrame, origin: np.ndarray, destination: np.ndarray) -> pd.DataFrame:
    """Each name that has no position, with the moves that start or end there."""
    other = (destination < 0) & (rows["origin"] != rows["destination"]).fillna(True).to_numpy(bool)
    names = pd.concat([rows["origin"][origin < 0], rows["destination"][other]])
    counts = np.concatenate([rows["moves"][origin < 0], rows["moves"][other]])
    sums = pd.Series(counts, dtype=float).groupby(names.array).sum()
    sums = sums.sort_values(ascending=False, kind="stable")
    return pd.DataFrame(
        {
            "rank": np.arange(1, len(sums) + 1),
            "place": pd.array(sums.index.to_numpy(), "string"),
            "count": sums.to_numpy(),
            "share": sums.to_numpy() / rows["moves"].sum(),
        }
    )


def _warn_of_few_people(data: Dataset, places: pd.DataFrame, visits: bool) -> None:
    """A point that only its coordinates name may be somebody's home."""
    if visits:
        query = """select count(*) from (select count(distinct $user) as people from $events
                   where $place is not null group by $place) as points where people < $few"""
        names = {"user": data.role("user"), "place": VISIT.key(data), "events": data.events}
        (few,) = data.engine.row(sql(query, few=FEW_PEOPLE, **names))
    else:
        traffic = places[["arrivals", "departures", "stays"]].sum(axis=1)
        few = int(((traffic > 0) & (traffic < FEW_PEOPLE)).sum())
    if few:
        data.report.warn(
            f"fewer than {FEW_PEOPLE} {'people' if visits else 'moves'} stand behind "
            f"{counted(few, 'unnamed point')}, which may be homes. The chart holds their "
            "positions, even where `min-count` hides their flows. Merge them with "
            "`cluster-places`, round the coordinates with `derive`, or set `privacy`"
        )
