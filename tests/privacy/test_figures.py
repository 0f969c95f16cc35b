"""What is left under `privacy` equals a plain count of different users."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.privacy.conftest import LEAST, compiled, rows, written
from wakeline.transforms.privacy.copies import copy_of


def copy(chart, name):
    return chart._data.tables[copy_of(name)].frame()


def test_a_flow_has_the_large_cells_and_branches_and_nobodys_path(log):
    steps = ["sessionize", {"loyalty-bin": {"period": "month", "bins": [1, 2, 3]}}]
    chart = compiled(log, {"type": "flow", "providers": "Aster"}, steps)
    layers, branches = (chart.table(n).query("provider == 'Aster'") for n in ("layers", "branches"))
    assert layers["users"].between(1, LEAST - 1).any()  # the author's tables stay whole
    assert rows(chart, "cells")["users"].tolist() == layers.query("users >= 10")["users"].tolist()
    moves = rows(chart, "moves")
    branches = branches[branches["period"] < "2024-06"]  # later ones are the planted person's alone
    onward = branches[branches["source"].notna() & (branches["users"] >= LEAST)]
    assert sorted(moves.query("source >= 0")["users"]) == sorted(onward["users"])
    parts = [moves["users"], moves["first"], moves["users"] - moves["first"]]
    parts += [rows(chart, "returns")["users"], copy(chart, "_exchanges")["users"]]
    assert not pd.concat(parts).dropna().between(1, LEAST - 1).any()
    assert rows(chart, "trajectories").empty
    assert "of the users in branches" in written(chart)

    # The share who return is of everyone, and not only of the branches that are drawn.
    steps = branches[branches["complete"] & branches["source"].notna()]
    share = steps[steps["target"].notna()]["users"].sum() / steps["users"].sum()
    said = chart.findings[chart.findings["text"].str.contains("return to it the next month")]
    assert said["value"].iloc[0] == pytest.approx(share)


def test_a_map_has_the_flows_of_enough_users_and_says_what_it_lacks(log):
    chart = compiled(log, "arc", [{"transitions": "week"}])
    visits = log.sort_values("time", kind="stable")
    visits = visits.assign(origin=visits.groupby("user")["place"].shift()).dropna(subset="origin")
    moves = visits[visits["origin"] != visits["place"]]
    flows = moves.groupby(["origin", "place", moves["time"].dt.to_period("W")])["user"]
    kept = flows.size()[flows.nunique() >= LEAST]
    assert sorted(copy(chart, "transitions")["count"]) == sorted(kept)
    assert chart.table("places")["arrivals"].sum() == kept.sum()
    assert f"privacy: {1 - kept.sum() / len(moves):.0%} of the moves" in written(chart)


def test_the_share_left_out_is_not_told_if_it_is_one_persons(log):
    assert "Left out" not in written(compiled(log, "arc"))


def test_a_cluster_of_homes_is_not_named_or_placed_by_one():
    rng = np.random.default_rng(0)
    homes = 47.2 + rng.random((12, 2)).round(5) / 500
    trips = pd.DataFrame(homes, columns=["origin_lat", "origin_lon"]).assign(
        destination_lat=47.5, destination_lon=47.5, user=range(12)
    )
    chart = compiled(trips, "arc", [{"cluster-places": "1km"}])
    places = chart.table("places").set_index("name")
    assert places.loc["Area 1", ["lat", "lon", "departures"]].tolist() == [47.2, 47.2, 12]
    assert "47.20" not in written(chart)


def test_a_river_has_the_topics_of_enough_users_in_each_period(log):
    chart = compiled(log, {"type": "river", "period": "3d"}, least=14)
    cells = log.groupby([log["time"].dt.floor("3D"), "topic"])["user"]
    assert sorted(chart.table("volume")["posts"]) == sorted(cells.size()[cells.nunique() >= 14])


def test_each_branch_of_a_tree_has_enough_users(log):
    mark = {"type": "tree", "method": "paths", "root": "/"}
    chart = compiled(log, mark, ["sessionize", "paths"], least=60)
    events = chart.table("events").sort_values("time", kind="stable")
    events = events[events["page"] != events.groupby("session")["page"].shift()]
    events["path"] = events.groupby("session")["page"].transform(lambda p: (p + " > ").cumsum())
    taken = events.groupby(events["path"].str[:-3])["user"]
    expected = taken.size()[taken.nunique() >= 60]
    tree = chart.table("tree").query("page != '(other)'")
    assert 1 < len(expected) < taken.ngroups
    assert dict(zip(tree["path"], tree["sessions"], strict=True)) == expected.to_dict()

    pages = copy(chart, "pages").set_index("page")
    assert "/zqx-clinic" not in pages.index
    assert pages["errors"].isna().all()  # there are many, but of one user


def test_a_figure_needs_enough_users_with_a_part_in_it(log):
    measures = {
        "rows": {"count": True},
        "failed": {"count": "status = 500"},
        "large": {"sum": "case when amount > 100 then amount else 0 end"},
        "most": {"max": "amount"},
        "first": {"min": "time"},
        "middle": {"median": "amount"},
    }
    step = {"aggregate": {"name": "t", "by": "topic", "measures": measures}}
    encoding = {"x": {"field": "topic"}, "y": {"field": "rows"}}
    chart = compiled(
        log, {"type": "vega-lite", "table": "t", "mark": "bar", "encoding": encoding}, [step]
    )
    found, groups = copy(chart, "t").set_index("topic"), log.groupby("topic")
    assert found["rows"].to_dict() == groups.size().drop("Zqx illness").to_dict()
    assert found["middle"].to_dict() == groups["amount"].median().drop("Zqx illness").to_dict()
    assert found[["failed", "large", "first"]].isna().all(axis=None)
    assert found["most"].fillna(0).to_dict() == {"Health": 0, "School": 20, "Tax": 20}


def test_a_facet_of_which_nothing_is_left_is_named(crowd):
    thin = crowd.assign(area=np.where(crowd.index < 60, "Edge", "Middle"))
    chart = compiled(thin, {"type": "river", "period": "week", "details": False}, facet="area")
    assert set(chart.table("volume")["facet"]) == {"Middle"}
    assert "Too few to draw in: Edge." in written(chart)


@pytest.mark.full
def test_the_cache_never_serves_another_limit(log, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKELINE_CACHE_DIR", str(tmp_path / "cache"))
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "200MB")
    monkeypatch.setattr("wakeline.cache.identity._IMPORTED", 2**63)
    log.to_parquet(tmp_path / "log.parquet")
    spec = {
        "data": str(tmp_path / "log.parquet"),
        "transforms": [{"loyalty-bin": {"period": "month", "measure": "events"}}],
        "charts": [{"mark": {"type": "flow", "views": "flow"}}, {"mark": "arc"}],
    }
    limits = ({}, {"privacy": 10}, {"privacy": 10}, {})
    bare, first, again, last = (wakeline.compile(spec | one).to_bytes(".vg.json") for one in limits)
    assert list((tmp_path / "cache").rglob("*"))
    assert (again, last) == (first, bare)
    assert b"Zqx" in bare
    assert b"Zqx" not in first
