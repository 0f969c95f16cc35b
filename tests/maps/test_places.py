"""Where places come from, the land under them, and the small cases that once went wrong."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

import wakeline
from tests.maps.charts import draw, pairs, rows, said, signal, spots, totals
from tests.support import ROOT
from wakeline.compilers.marks.maps.views.labels import _short_name
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.places import atlas

BARE = {"type": "arc", "basemap": "none"}
CHAIN = pd.DataFrame(
    [
        (user, f"2024-01-01 {hour:02}:00", place, lat, 8.0)
        for user, visits in enumerate(["AE", "BCD", "AEF"])
        for hour, place in enumerate(visits)
        for lat in [50 + 0.008 * "ABCDE".index(place) if place != "F" else 50.2]
    ],
    columns=["user", "time", "place", "lat", "lon"],
)


def named(*names, **spec):
    frame = pd.DataFrame({"origin": names, "destination": np.roll(names, 1)})
    return wakeline.compile({"mark": BARE, **spec}, data=frame)


@pytest.mark.parametrize(
    ("names", "shown", "first"),
    [
        (["Côte d'Ivoire", "DEU", "gb", "Turkey", "NA", "Guam*"], "Côte d’Ivoire", (7.6, -5.6)),
        (["CA", "Georgia", "TX"], "California", (37.2, -119.6)),
        (["CA", "Georgia", "FR"], "Canada", (57.8, -101.6)),
        (["LHR", "SFO", "FRA"], "London", (51.5, -0.5)),
    ],
)
def test_places_are_known_by_name_or_code(names, shown, first):
    chart = named(*names)
    places = chart.table("places").set_index("place")
    assert sorted(places.index) == sorted(names) and not chart.warnings
    assert places["name"][names[0]] == shown
    assert np.allclose(places.loc[names[0], ["lat", "lon"]].tolist(), first, atol=1)


def test_ambiguous_places_are_refused_with_the_option_that_settles_them():
    with pytest.raises(WakelineError, match=r"countries or US states.*known: us-states"):
        named("CA", "Georgia")
    settled = named("CA", "Georgia", places={"known": "us-states"})
    assert signal(settled, "place_names") == ["California", "Georgia"]
    assert signal(named("DEU", "Italien", locale="de"), "place_names") == ["Deutschland", "Italien"]
    with pytest.raises(WakelineError, match="among the airports"):
        named("CA", "Georgia", places={"known": "airports"})
    with pytest.raises(WakelineError, match="no coordinates"):  # codes of shops, two by chance
        named("AAA", "ABB", "QQQ", "S01")


def test_unmatched_names_are_listed_with_their_share():
    chart = named("France", "Spain", "Italy", "Atlantis")
    assert chart.table("unplaced")[["place", "count", "share"]].values.tolist() == [
        ["Atlantis", 2, 0.5]
    ]
    assert "Atlantis (50%)" in chart.warnings[0]
    assert totals(chart) == {"Drawn": 2, "Position unknown": 2}


def test_each_shipped_area_lies_on_the_shipped_land():
    for kind, layer in (("states", "states"), ("countries", "countries_10m")):
        points = shapely.points([(one.lon, one.lat) for one in atlas.areas(kind).values()])
        tree = shapely.STRtree(atlas.outlines(layer))
        turns = (
            shapely.transform(points, lambda xy, t=t: xy + np.array([t, 0])) for t in (-360, 0, 360)
        )
        found = {n for moved in turns for n in tree.query(moved, "dwithin", 0.05)[0]}
        assert len(found) >= 0.98 * len(points) > 50
    assert atlas.areas("countries")["PT"].neighbours == "ES"
    assert sum(path.stat().st_size for path in atlas.FOLDER.glob("*.*")) < 2_000_000


@pytest.mark.full
def test_the_base_map_suits_the_extent(tmp_path, open_chart):
    def land(places, **mark):
        chart = draw(tmp_path, [("A", "B", 1)], places, **{"basemap": None, **mark})
        return chart, "land_0" in json.dumps(chart.to_vega())

    chart, drawn = land({"A": (38.7, -9.1), "B": (40.4, -3.7)})
    page = open_chart(chart)
    on_land = """([d, x, y]) =>
        new OffscreenCanvas(1, 1).getContext("2d").isPointInPath(new Path2D(d), x, y)"""
    outline, (x, y) = page.items("land_0")[0]["path"], spots(chart).loc["A", ["x", "y"]]
    assert page.page.evaluate(on_land, [outline, x + 60, y - 30])  # inland of Lisbon
    assert not page.page.evaluate(on_land, [outline, x - 15, y + 60])  # the Atlantic
    assert drawn and "Map: Natural Earth." in page.texts()
    assert "Census" in land({"A": (40, -100), "B": (35, -90)})[0].guide[0]
    assert not land({"A": (38.7, -9.1), "B": (40.4, -3.7)}, basemap="none")[1]
    chart, drawn = land({"A": (40.72, -74.04), "B": (40.73, -74.06)})
    assert not drawn and "`basemap`" in chart.notes[0] and "scale_0" in json.dumps(chart.to_vega())


@pytest.mark.parametrize("key", ["code", "properties.code"])
def test_features_are_places_and_the_base_map(tmp_path, key):
    horseshoe = (
        shapely.box(8, 46, 11, 49) - shapely.box(9, 47, 10, 49) - shapely.box(8.5, 46.2, 10.5, 48)
    )
    shapes = {"AA": horseshoe, 7: shapely.Point(13, 45)}
    features = [
        {"type": "Feature", "properties": {"code": code}, "geometry": shape.__geo_interface__}
        for code, shape in shapes.items()
    ]
    path = tmp_path / "areas.json"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    chart = named("AA", "7", mark="arc", places={"data": path, "fields": {"place": key}})
    places = chart.table("places").set_index("place")
    assert all(
        shapes[k].intersects(shapely.Point(*places.loc[str(k), ["lon", "lat"]])) for k in shapes
    )
    assert "land_0" in json.dumps(chart.to_vega()) and "Natural Earth" not in str(chart.guide)
    with pytest.raises(WakelineError, match=r"places.fields.place: no column 'cod'"):
        named("AA", "7", places={"data": path, "fields": {"place": "cod"}})


def test_topojson_features_are_places_by_their_ids():
    states = ROOT / "tests/release/released/4d564ea/gallery/data/us-states.json"
    places = named("6", "36", places=states).table("places").set_index("place")
    assert np.allclose(places.loc["6", ["lat", "lon"]].tolist(), (37.2, -119.6), atol=1)


def test_null_island_is_no_position():
    log = pd.DataFrame(
        {
            "place": list("QMPDQ"),
            "lat": [53.55, 53.57, 53.53, 0, 0],
            "lon": [9.99, 10.02, 10.05, 0, 0],
        }
    ).assign(user=1, time="2024-03-01")
    chart = wakeline.compile({"mark": BARE}, data=log)
    assert sorted(spots(chart).index) == ["M", "P", "Q"] and np.ptp(spots(chart)["y"]) > 300
    assert totals(chart) == {"Drawn": 2, "Position unknown": 2}
    assert "latitude 0 and longitude 0" in chart.warnings[0]


def test_own_data_drops_a_templates_sample_places_and_clustering_shows_its_loss():
    chart = wakeline.compile({"extends": "customer-corridors", "mark": BARE}, data=CHAIN)
    assert totals(chart) == {"Drawn": 1, "Within a cluster": 4}
    assert "4 of 5 moves (80%) are between places that count as one" in said(chart)[0]
    assert "smaller `radius`" in chart.warnings[0]
    trips = pd.DataFrame({"origin": ["France"], "destination": ["Spain"]})
    assert pairs(wakeline.compile({"extends": "origin-destination"}, data=trips)) == ["FranceSpain"]


def test_auto_clusters_only_where_it_helps():
    spec = {"transforms": [{"cluster-places": "auto"}], "mark": BARE}
    assert totals(wakeline.compile(spec, data=CHAIN)) == {"Drawn": 5}
    mall = pd.DataFrame({"place": list("ACBDAD"), "lat": [50, 51, 50.0005, 52, 50, 52]})
    chart = wakeline.compile(spec, data=mall.assign(user=1, time="2024-01-01", lon=8))
    assert chart.table("places")["members"].tolist() == [2, 1, 1]


def test_unnamed_points_of_few_people_get_a_warning():
    def warnings(users, **more):
        log = pd.DataFrame({"user": np.repeat(range(users), 8), "lat": [50, 51] * 4 * users})
        return wakeline.compile(
            {"mark": BARE}, log.assign(time="2024-01-01", lon=8, **more)
        ).warnings

    assert "fewer than 5 people stand behind 2 unnamed points" in warnings(4)[0]
    assert not warnings(5) and not warnings(1, place=["A", "B"] * 4)


def test_years_as_columns_become_a_timeline():
    wide = pd.DataFrame(
        {"origin": ["FR", "ES"], "destination": ["ES", "IT"], "y2008": [90_000, None]}
    )
    wide["y2009"], mark = [95_000, 2], {**BARE, "period": "auto"}
    assert "fold: {dates: true}" in wakeline.compile({"mark": BARE}, data=wide).warnings[0]
    assert (
        "bind it to `count`" in wakeline.compile({"mark": BARE}, data=wide.iloc[:, :3]).warnings[0]
    )
    chart = wakeline.compile({"transforms": [{"fold": {"dates": True}}], "mark": mark}, data=wide)
    assert chart.table("transitions")[["period", "count"]].values.tolist() == [
        ["2008-01-01", 90_000],
        ["2009-01-01", 2],
        ["2009-01-01", 95_000],
    ]
    assert rows(chart, "timeline_rows")["label"].tolist() == ["2008", "2009"] and not chart.warnings
    with pytest.raises(WakelineError, match="'origin' is not a date"):
        wakeline.compile(
            {"transforms": [{"fold": {"dates": True, "columns": "origin"}}], "mark": mark}, wide
        )


def test_spellings_of_a_country_are_one_place():
    congo = {"Democratic Republic of the Congo": 11, "DR Congo": 13, "Congo (Kinshasa)": 36}
    counts = {**congo, "Congo, Dem. Rep.": 37, "Congo": 12, "Korea, Rep.": 38, "N/A": 1}
    frame = pd.DataFrame({"origin": list(counts), "count": counts.values(), "destination": "FR"})
    for steps in ([], ["transitions"], ["cluster-places"]):
        spec = {"transforms": steps, "mark": {**BARE, "select": "Congo (Kinshasa)"}}
        chart = wakeline.compile(spec, data=frame)
        departures = chart.table("places").set_index("name")["departures"].to_dict()
        assert departures == {"DR Congo": 97, "Congo": 12, "South Korea": 38, "France": 0}
        assert "The largest flow is from DR Congo to France: 97 moves." in said(chart)
        assert chart.table("unplaced")["place"].tolist() == ["N/A"]


@pytest.mark.parametrize(
    ("codes", "cause"),
    [
        ("BW BY BE BB HH MV NI SL SN ST SH TH", "parts of Germany"),
        ("AD AE AF QQ", r"others are not \('QQ'\)"),
    ],
)
def test_codes_are_countries_only_on_good_evidence(codes, cause):
    with pytest.raises(WakelineError, match=f"{cause}.*known: countries"):
        named(*codes.split())
    assert len(named(*codes.split(), places={"known": "countries"}).table("places")) >= 3


def test_many_country_codes_outweigh_a_stray_one():
    chart = named("FR", "ES", "IT", "GB", "US", "JP", "CN", "BR", "ZA", "AU", "NZ", "MX", "ZZ")
    assert chart.table("unplaced")["place"].tolist() == ["ZZ"]


def test_a_merged_place_is_named_for_its_busiest_member():
    spec = {"extends": str(ROOT / "gallery/arc-us-flights.yaml"), "width": 350}
    labels = rows(wakeline.compile(spec), "names_0").query("zoom == 1")
    names = {texts[0].split(" +")[0] for texts in labels["texts"]}
    assert {"Los Angeles", "San Francisco"} <= names and "San Diego" not in names


def test_a_long_name_is_cut_between_words_and_keeps_the_size_of_its_group():
    assert _short_name("San Francisco International +5", 140) == "San Francisco… +5"
    assert _short_name("St Llanfairpwllgwyngyllgogerych", 90).startswith("St Llanfair")
