"""Clusters under `privacy`: one is named and placed by its members, which may be homes."""

from __future__ import annotations

import pandas as pd

from wakeline.sources.sql import sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.ends import ends_of
from wakeline.transforms.privacy.counting import enough

_DIGITS = 2  # of a degree: about a kilometre


def protected_clusters(
    data: Dataset, members: pd.DataFrame, clusters: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A cluster with a member of too few users is its busiest member, or else a numbered area."""
    members = members.assign(users=members["place"].map(_users(data)).fillna(0))
    rare = members["cluster"][members["users"] == 0]
    mixed = clusters["place"].isin(rare) & (clusters["members"] > 1)
    busiest = members.sort_values("users", ascending=False, kind="stable")
    leads = busiest.drop_duplicates("cluster").set_index("cluster").loc[clusters["place"][mixed]]
    leads = leads.set_axis(clusters.index[mixed])
    areas = leads.index[leads["users"] == 0]
    centres = clusters.loc[areas, ["lat", "lon"]].round(_DIGITS)
    sizes = clusters.loc[areas, "members"].rank(method="first", ascending=False)
    names = [f"Area {number:.0f}" for number in sizes]
    leads.loc[areas, ["lat", "lon"]] = centres
    leads.loc[areas, "place"] = leads.loc[areas, "name"] = names
    leads.loc[areas, "region"] = None

    safe, columns = clusters.copy(), ["place", "name", "region", "lat", "lon"]
    safe.loc[mixed, columns] = leads[columns]
    safe.loc[mixed, "members"] = 1
    ids = dict(zip(clusters["place"], safe["place"], strict=True))
    members = members.drop(columns="users").assign(cluster=members["cluster"].map(ids))
    return members.astype({"cluster": "string"}), safe.sort_values("place", ignore_index=True)


def _users(data: Dataset) -> dict[str, int]:
    """Of each place that has enough."""
    one = "select cast($place as varchar) as place, $user as who from $events"
    first, *rest = (
        sql(one, place=end.key(data), user=data.role("user"), events=data.events)
        for end in ends_of(data)
    )
    both = "select * from $first as origins union all select * from $second as destinations"
    query = "select place, count(distinct who) from $rows group by place having $enough"
    rows = sql(both, first=first, second=rest[0]) if rest else first
    return dict(data.engine.rows(sql(query, rows=rows, enough=enough(data.run.min_users))))
