"""Moves and places under `privacy`: only the flows that enough users made."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, cols, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.places.ends import ends_of
from wakeline.transforms.places.gazetteer import Located
from wakeline.transforms.places.moves import (
    DRAWN,
    IN_WINDOW,
    KEYS,
    Counting,
    over_all_users,
    transitions_table,
)
from wakeline.transforms.privacy.copies import nothing_left, with_withheld, withheld_from
from wakeline.transforms.privacy.counting import enough, is_large, with_users, withheld

_DIGITS = 2  # of a degree: about a kilometre


def protect_moves(data: Dataset) -> dict[str, Table]:
    """The copies of whichever tables of moves a step has, and of what a map shows of them."""
    given = {
        name: data.tables[name] for name in ("_moves", IN_WINDOW, DRAWN) if name in data.tables
    }
    large = {moves: _large_flows(moves, data.run) for moves in set(given.values())}
    copies = {name: large[moves] for name, moves in given.items()}
    if shown := copies.pop(IN_WINDOW, None):
        copies["transitions"] = with_withheld(transitions_table(shown), *withheld_from(shown))
    if DRAWN in copies:
        copies["_moves"] = with_withheld(copies["_moves"])  # a map gives the share of its window
        copies["places"] = _places_with_flows(data, copies[DRAWN])
    return copies


def _large_flows(moves: Table, run: Run) -> Table:
    """The flows that have enough users, over the periods in which there are any."""
    meta, engine = Counting.of(moves), run.engine
    if not meta.has_every_flow:  # an earlier step's copy
        return moves
    each = engine.store("counted", with_users(moves, cols(KEYS)))
    query = sql("select * from $each where $large", each=each, large=is_large(run))
    kept = over_all_users(meta.on(engine.view("large_flows", query)))
    steps = meta.steps
    if meta.period:
        query = sql(
            """select coalesce(min(step), 0), coalesce(max(step) + 1, 0) from $kept
               where origin <> destination and step >= $first and step < $stop""",
            kept=kept,
            first=meta.span.start,
            stop=meta.span.stop,
        )
        steps = engine.row(query)
    incomplete = tuple(step for step in meta.incomplete if step in range(*steps))
    left = {"steps": steps, "incomplete": incomplete, "has_every_flow": False}
    moved = " where origin <> destination or clustered = 1" * meta.visits
    lacks = withheld(run, sql(f"select * from $each{moved}", each=each), "move", col("moves"))
    if meta.visits:  # no total of the events is one of moves
        lacks = lacks._replace(is_small=False)
    return with_withheld(meta.model_copy(update=left | {"missing": lacks.share}).on(kept), lacks)


def _places_with_flows(data: Dataset, moves: Table) -> Table:
    engine, table = data.engine, data.tables["places"]
    if not engine.rows(sql("select 1 from $t where origin <> destination limit 1", t=moves)):
        raise nothing_left("flow", data.run, "merge places with `cluster-places`")
    ends = engine.rows(sql("select origin from $t union select destination from $t", t=moves))
    aliases, places = Located.of(table).aliases, table.frame()
    used = places[places["place"].isin({aliases.get(end, end) for (end,) in ends})]
    return replace(engine.load("places", used, ("place",)), meta=table.meta)


def protected_clusters(
    data: Dataset, members: pd.DataFrame, clusters: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A cluster is named and placed by its members, which may be homes. So one with a member of
    too few users becomes its busiest member, or else a numbered area."""
    if not (data.run.min_users and "user" in data.roles):
        return members, clusters
    members = members.assign(users=members["place"].map(_users(data)).fillna(0))
    rare = members["cluster"][members["users"] == 0]
    mixed = clusters["place"].isin(rare) & (clusters["members"] > 1)
    busiest = members.sort_values("users", ascending=False, kind="stable")
    leaders = busiest.drop_duplicates("cluster").set_index("cluster").loc[clusters["place"][mixed]]
    leaders = leaders.set_axis(clusters.index[mixed])
    areas = leaders.index[leaders["users"] == 0]
    centres = clusters.loc[areas, ["lat", "lon"]].round(_DIGITS)
    sizes = clusters.loc[areas, "members"].rank(method="first", ascending=False)
    names = [f"Area {number:.0f}" for number in sizes]
    leaders.loc[areas, ["lat", "lon"]] = centres
    leaders.loc[areas, "place"] = leaders.loc[areas, "name"] = names
    leaders.loc[areas, "region"] = None

    safe, columns = clusters.copy(), ["place", "name", "region", "lat", "lon"]
    safe.loc[mixed, columns] = leaders[columns]
    safe.loc[mixed, "members"] = 1
    ids = dict(zip(clusters["place"], safe["place"], strict=True))
    members = members.drop(columns="users").assign(cluster=members["cluster"].map(ids))
    return members.astype({"cluster": "string"}), safe.sort_values("place", ignore_index=True)


def _users(data: Dataset) -> dict[str, int]:
    """The number of users of each place that has enough."""
    one = "select cast($place as varchar) as place, $user as who from $events"
    first, *rest = (
        sql(one, place=end.key(data), user=data.role("user"), events=data.events)
        for end in ends_of(data)
    )
    both = "select * from $first as origins union all select * from $second as destinations"
    query = "select place, count(distinct who) from $rows group by place having $enough"
    rows = sql(both, first=first, second=rest[0]) if rest else first
    return dict(data.engine.rows(sql(query, rows=rows, enough=enough(data.run))))
