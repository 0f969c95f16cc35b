from collections import Counter
from itertools import pairwise

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.maps.charts import TOWNS, draw, pairs, signal, write_places
from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats import parquet
from wakeline.sources.synthetic import moves

BARE = {"type": "arc", "basemap": "none"}


def visit(folder, log, *transforms, places=None, **top):
    frame = pd.DataFrame(log, columns=["user", "time", "place"])
    spec = {"places": write_places(folder, places), "transforms": list(transforms), "mark": BARE}
    return wakeline.compile({**spec, **top}, data=frame)


def counts(chart):
    table = chart.table("transitions")
    keys = [name for name in ("origin", "destination", "period") if name in table]
    return {"".join(map(str, row[:-1])): row[-1] for row in table[[*keys, "count"]].to_numpy()}


def test_repeats_are_passed_over_and_equal_times_keep_the_order_of_the_file(tmp_path):
    log = [("u", "2024-01-01", place) for place in "AABBBC"] + [("v", "2024-01-01", "D")]
    assert counts(visit(tmp_path, log, {"transitions": {}})) == {"AB": 1, "BC": 1}
    assert counts(visit(tmp_path, log)) == {"AB": 1, "BC": 1}


@pytest.mark.full
@pytest.mark.parametrize("period", [None, "day", "month"])
@pytest.mark.parametrize("within", [None, "day", "week"])
def test_transitions_match_a_plain_count(tmp_path, period, within):
    rng = np.random.default_rng(0)
    times = pd.Timestamp("2024-01-25") + pd.to_timedelta(rng.integers(400, size=600), "h")
    log = list(zip(rng.choice(list("uvw"), 600), times, rng.choice(list(TOWNS), 600), strict=True))

    def start(time, unit):
        return str(time.to_period(unit[0].upper()).start_time.date()) if unit else ""

    expected = Counter(
        a[2] + b[2] + start(b[1], period)
        for a, b in pairwise(sorted(log, key=lambda row: row[:2]))
        if a[0] == b[0] and a[2] != b[2] and start(a[1], within) == start(b[1], within)
    )
    step = {"transitions": {"period": period, "within": within}}
    assert counts(visit(tmp_path, log, step)) == expected


def test_a_move_counts_on_the_day_of_its_own_zone(tmp_path):
    log = [("u", "2024-01-02T01:00Z", "A"), ("u", "2024-01-02T02:00Z", "B")]
    spec = {"places": write_places(tmp_path, None), "mark": {"type": "arc", "period": "day"}}
    frame = pd.DataFrame(log, columns=["user", "time", "place"])
    for zone, day in (("UTC", "02"), ("America/Chicago", "01")):
        chart = wakeline.compile({**spec, "data": {"timezone": zone}}, frame)
        assert counts(chart) == {f"AB2024-01-{day}": 1}


def test_row_numbers_too_large_to_carry_a_place(tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "PART", 2**62)
    for name, places in (("1", "ABB"), ("2", "BCA")):
        log = pd.DataFrame({"user": 1, "time": pd.Timestamp("2024"), "place": list(places)})
        log.to_parquet(tmp_path / f"log-{name}.parquet")
    spec = {"data": tmp_path / "log-*.parquet", "places": write_places(tmp_path, None)}
    assert counts(wakeline.compile({**spec, "mark": "arc"})) == {"AB": 1, "BC": 1, "CA": 1}


def test_ready_counts_add_up_and_round_trips_are_reported(tmp_path):
    flows = [("A", "C", 0.1), ("A", "C", 0.2), ("A", "A", 7), ("C", "A", 0), ("C", "E", None)]
    chart = draw(tmp_path, flows)
    assert counts(chart) == {"AC": 0.3}
    assert "1 of 5 rows with no count" in chart.warnings[0]
    assert chart.table("places").set_index("place")["stays"]["A"] == 7
    with pytest.raises(WakelineError, match=r"negative.*row 2"):
        draw(tmp_path, [("A", "C", 1), ("C", "A", -1)])


def test_a_stray_date_is_refused(tmp_path):
    flows = [("A", "C", 1, day) for day in ("1900-01-01", "2024-01-01", "2024-01-02")]
    with pytest.raises(WakelineError, match="placeholder"):
        draw(tmp_path, flows, period="day")


@pytest.mark.full
@pytest.mark.parametrize("named", [True, False])
@pytest.mark.parametrize("steps", [[], [{"cluster-places": "10m"}]])
def test_coordinates_come_from_the_rows(named, steps):
    visits = pd.DataFrame({"user": 1, "time": "2024-01-01", "lat": [1, 2, 1.0], "lon": [5, 6, 5.0]})
    trips = pd.DataFrame(
        {
            "origin_lat": [1, 2],
            "origin_lon": [5, 6],
            "destination_lat": [2, 1],
            "destination_lon": [6, 5],
        }
    )
    if named:
        visits["place"], trips["origin"], trips["destination"] = map(list, ("ABA", "AB", "BA"))
    a, b = "AB" if named else ("1.00000, 5.00000", "2.00000, 6.00000")
    for frame in (visits, trips):
        chart = wakeline.compile({"mark": "arc", "transforms": steps}, data=frame)
        assert counts(chart) == {a + b: 1, b + a: 1}
        assert chart.table("places")[["lat", "lon"]].to_numpy().tolist() == [[1, 5], [2, 6]]


def test_rows_that_disagree_give_the_usual_position_and_no_name():
    frame = pd.DataFrame(
        {"place": list("ABAA"), "lat": [9, 2, 1, 1], "name": ["Ann", "Mall", "Bob", "Cy"]}
    ).assign(user=1, time="2024-01-01", lon=5)
    chart = wakeline.compile({"mark": "arc"}, data=frame)
    assert chart.table("places")["lat"].tolist() == [1, 2]
    assert signal(chart, "place_names") == ["A", "Mall"]
    assert "several positions for 1 place ('A')" in chart.warnings[0]


def haversine(a, b):
    (lat, lon), (lat2, lon2) = np.radians(a), np.radians(b)
    h = np.sin((lat2 - lat) / 2) ** 2 + np.cos(lat) * np.cos(lat2) * np.sin((lon2 - lon) / 2) ** 2
    return 2 * 6371.0088 * np.arcsin(np.sqrt(h))


@pytest.mark.parametrize("centre", [(0, 0), (70, 20), (-17, 180)])
def test_clusters_are_chains_of_neighbours_on_the_ground(tmp_path, centre):
    points = np.random.default_rng(0).uniform(-0.08, 0.08, (60, 2)) + centre
    places = {f"p{n}": tuple(point) for n, point in enumerate(points)}
    graph = nx.Graph((a, b) for a in places for b in places if haversine(places[a], places[b]) <= 1)
    log = [("u", "2024-01-01", place) for place in places]
    chart = visit(tmp_path, log, {"cluster-places": "1km"}, places=places)
    members = chart.table("clusters").groupby("cluster")["place"].agg(frozenset)
    assert set(members) == set(map(frozenset, nx.connected_components(graph)))
    assert 5 < len(members) < 55
    for cluster in chart.table("places").itertuples():
        middle = np.mean([places[place] for place in members[cluster.place]], axis=0)
        assert haversine(middle, (cluster.lat, cluster.lon)) < 0.002


def test_noise_stays_and_moves_within_a_cluster_vanish(tmp_path):
    places = {"A": (0, 0), "B": (0, 0.001), "C": (0, 0.002), "D": (1, 1), "E": (1, 1.001)}
    log = [("u", "2024-01-01", place) for place in "ACDEX"]
    chart = visit(
        tmp_path, log, {"cluster-places": {"radius": "500m", "min-places": 3}}, places=places
    )
    assert counts(chart) == {"BD": 1, "DE": 1, "EX": 1}
    assert chart.table("events")["cluster"].tolist() == list("BBDEX")
    assert sorted(pairs(chart)) == ["B +2D", "DE"]


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ([{"transitions": {}}, {"cluster-places": {}}], "must come before"),
        ([{"cluster-places": 0.01}], "not a distance"),
        ([{"cluster-places": "900km"}], "no move from one place to another"),
    ],
)
def test_faults_in_transforms(tmp_path, steps, message):
    with pytest.raises(WakelineError, match=message):
        visit(tmp_path, [("u", "2024-01-01", place) for place in "AC"], *steps)


def test_the_planted_store_appears_when_it_opens():
    spec = {"places": {"data": {"sample": "stores"}}, "mark": {"type": "arc", "period": "month"}}
    table = wakeline.compile(spec, data=moves.visits(20_000)).table("transitions")
    assert table["period"][table["destination"] == moves.NEW_STORE].min() == str(moves.OPENING)
