"""What a map says above the picture, on synthetic moves and on real files."""

from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.maps.charts import TOWNS, draw, rows, said, signal, spots, totals, write_places
from tests.support import ROOT, shared

GRID = {f"P{n}": (40 + n // 4, n % 4) for n in range(16)}
WEEKS = pd.date_range("2024-01-01", periods=16, freq="7D")


@pytest.mark.full
def test_noise_is_seldom_a_change_or_a_net_gain(tmp_path):
    rng, days, alarms = np.random.default_rng(0), ("2024-01-01", "2024-02-01"), 0
    for _ in range(6):
        flows = [(*pair, rng.poisson(25), day) for pair in permutations(GRID, 2) for day in days]
        chart = draw(tmp_path, flows, GRID, compare=["2024-01", "2024-02"])
        assert said(chart)[-1].endswith("a difference that chance could give.")
        spoke = len(said(chart)) > 1
        assert rows(chart, "legs_0")["tested"].any() == spoke
        alarms += spoke
    assert alarms <= 1 and "net" not in " ".join(said(draw(tmp_path, flows, GRID)))


def test_a_change_on_one_route_is_dated_and_traced_to_its_driver(tmp_path):
    rng = np.random.default_rng(0)
    frame = pd.DataFrame(
        [(*pair, day, kind) for pair in permutations("ABC", 2) for day in WEEKS for kind in "xyz"],
        columns=["origin", "destination", "time", "kind"],
    )
    changed = frame.eval("origin == 'A' and destination == 'C' and kind == 'y'")
    frame["count"] = rng.poisson(np.where(changed & (frame["time"] >= WEEKS[9]), 400, 100))
    spec = {"places": write_places(tmp_path), "drivers": ["kind"]}
    chart = wakeline.compile({**spec, "mark": {"type": "arc", "period": "week"}}, frame)
    route = chart.findings.query("subject == 'A → C' and kind == 'unusual'").iloc[0]
    assert (route["pattern"], route["period"]) == ("shift", "2024-03-04")
    assert (route["before"], route["after"]) == pytest.approx((300, 600), rel=0.05)
    first = chart.table("drivers").groupby("rank").first()
    assert first.loc[[1, route["rank"]], "value"].tolist() == ["y", "y"]


def visits_with(gold):
    """From the tenth week, there are so many holders of gold cards, and before it 50."""
    rng = np.random.default_rng(0)
    visits = [
        (f"{card}{week}-{user}", day + pd.Timedelta(hours=hour), place, card)
        for week, day in enumerate(WEEKS)
        for card in ("gold", "plain")
        for user in range(rng.poisson(gold if card == "gold" and week >= 9 else 50))
        for hour, place in enumerate(rng.choice(list(TOWNS), 3))
    ]
    return pd.DataFrame(visits, columns=["user", "time", "place", "card"])


def test_a_large_rise_is_said_even_where_it_is_too_short_to_pass(tmp_path):
    spec = {"places": write_places(tmp_path), "mark": {"type": "arc", "period": "week"}}
    findings = wakeline.compile(spec, visits_with(150)).findings[:3]
    assert findings["text"][findings["measure"] == "volume"].str.contains("393|rose").any()


def test_drivers_split_the_moves_between_visits(tmp_path):
    spec = {"places": write_places(tmp_path), "drivers": ["card"]}
    chart = wakeline.compile({**spec, "mark": {"type": "arc", "period": "week"}}, visits_with(250))
    driver = chart.table("drivers").iloc[0]
    assert (driver["rank"], driver["value"]) == (1, "gold") and driver["share"] > 0.9
    assert (driver["before"], driver["after"]) == pytest.approx((80, 400), rel=0.15)


def test_a_matrix_loses_its_totals(tmp_path):
    flows = [(a, b, 10 + n) for n, (a, b) in enumerate(permutations(list(GRID)[:6], 2))]
    sums = pd.DataFrame(flows).groupby(0)[2].sum()
    chart = draw(tmp_path, [*flows, *((a, "All", n) for a, n in sums.items())], GRID)
    assert totals(chart) == {"Drawn": sums.sum()} and "'All'" in chart.warnings[0]


def test_a_new_store_takes_moves_from_the_others():
    first, second = said(wakeline.compile(ROOT / "gallery/arc-new-store.yaml"))[:2]
    assert "to or from Hayward rose from 0 in Mar – May 2025 to 2,374" in first
    assert second.startswith("Switches between places other than Hayward fell")


def test_pairs_listed_one_way_have_no_net_gain(tmp_path):
    flows = [(a, b, 100 + n) for n, (a, b) in enumerate(combinations(list(GRID)[:6], 2))]
    one_way = said(draw(tmp_path, flows, GRID))
    assert "The largest flow is between P4 and P5: 114 moves." in one_way
    assert "largest net" not in " ".join(one_way) and "both directions" in one_way[-1]
    both = said(draw(tmp_path, [*flows, *((b, a, 10) for a, b, _ in flows)], GRID))
    assert "The largest net gain is at P5: 550 moves in, 50 out." in both


@pytest.mark.full
@pytest.mark.parametrize("own_table", [False, True])
def test_most_refugees_go_next_door(own_table):
    path, nodes = (shared(f"data/as-found/refugee-{name}.csv.gz") for name in ("flows", "nodes"))
    spec = {
        "extends": "origin-destination",
        "data": path,
        "fields": {"destination": "Dest"},
        "transforms": [{"fold": {"dates": True}}],
        "params": {"period": "auto", "unit": "refugees"},
        **({"places": {"data": nodes, "fields": {"place": "Code"}}} if own_table else {}),
    }
    chart, years = wakeline.compile(spec), pd.read_csv(path).iloc[:, 2:].sum()
    assert rows(chart, "timeline_rows")["value"].tolist() == years.tolist()
    assert sum(totals(chart).values()) == years.iloc[signal(chart, "period")]
    assert "go to a neighbouring country" in said(chart)[1]
    assert chart.findings["value"][1] == pytest.approx(0.92, abs=0.03)
    assert "from Afghanistan to" in said(chart)[3] and signal(chart, "flows_drawn_0") < 80


def test_the_bike_trips_fill_their_frame_and_point_to_far_stations():
    columns = {"": "station_id", "-name": "station_name", "-lat": "lat", "-lon": "lng"}
    fields = {
        f"{role}{suffix}": f"{end}_{column}"
        for role, end in (("origin", "start"), ("destination", "end"))
        for suffix, column in columns.items()
    }
    path = shared("data/as-found/bike-trips.csv.gz")
    chart = wakeline.compile({"extends": "origin-destination", "data": path, "fields": fields})
    assert np.ptp(spots(chart)["x"]) > 550 and np.ptp(spots(chart)["y"]) > 400
    labels, lines = rows(chart, "names_0"), totals(chart)
    assert ["Grove St PATH"] in labels["texts"].tolist() and labels["offscreen"].any()
    assert said(chart)[0] == "The largest flow is from McGinley Square to Sip Ave: 60 trips."
    assert sum(lines.values()) == 4881
    assert (lines["Round trips"], lines["No start or end"]) == (634, 68)


def test_most_of_an_airlines_flights_touch_its_hub():
    fields = {"origin": "airport1", "destination": "airport2", "count": "cnt"}
    data, mark = shared("data/as-found/airline-routes.csv.gz"), {"type": "arc", "unit": "flights"}
    chart = wakeline.compile({"data": data, "fields": fields, "mark": mark})
    routes = pd.read_csv(data)
    hub = routes.query("airport1 == 'DFW' or airport2 == 'DFW'")["cnt"].sum() / 41_813
    assert chart.findings["value"][0] == pytest.approx(hub)
    assert said(chart)[0].startswith("56% of the flights on the map start or end at Dallas")
    assert "largest net" not in " ".join(said(chart))


@pytest.mark.full
def test_the_largest_move_between_states():
    matching = "Different state of residence 1 year ago * Estimate"
    path = shared("data/as-found/state-migration.xls")
    spec = {
        "data": {"path": path, "header-line": 6, "header-rows": 3},
        "fields": {"destination": "Current residence in"},
        "transforms": [
            {"fold": {"matching": matching, "key": "origin", "value": "count"}},
            {"filter": "origin <> 'Total'"},
        ],
        "mark": "arc",
    }
    chart = wakeline.compile(spec)
    found = said(chart)
    assert "'United States2', whose counts are the totals" in chart.warnings[0]
    assert "net loss is at New York: 254,806 moves in, 442,834 out." in " ".join(found)
    assert "The largest flow is from California to Texas: 82,235 moves." in found[:3]
    assert "Puerto Rico" not in " ".join(found)  # the matrix has no column for it


def test_bay_area_bikes_stay_in_their_city():
    trips, stations = (shared(f"data/bay-bike-trips/{n}.csv.gz") for n in ("trips", "stations"))
    places = {"data": stations, "fields": {"place": "station_id", "region": "city"}}
    chart = wakeline.compile({"data": trips, "places": places, "mark": "arc"})
    city = pd.read_csv(stations).drop_duplicates("station_id").set_index("station_id")["city"]
    ends = pd.read_csv(trips, usecols=["origin", "destination"]).apply(lambda end: end.map(city))
    assert chart.findings["value"][1] == pytest.approx(ends.eval("origin == destination").mean())
    assert said(chart)[1].endswith("stay within one region; 90% are within San Francisco.")
