import json
import subprocess
from dataclasses import replace
from pathlib import Path
from typing import get_args

import numpy as np
import pytest
import shapely

from tests.maps.charts import TOWNS, draw, pairs, rows, spots, totals
from tests.support import ROOT, program
from tests.support.machine import npm_package
from wakeline.compilers.marks.maps.layout.land import paths, read_outlines
from wakeline.compilers.scales.projection import ProjectionName, choose
from wakeline.grammar.errors import WakelineError

STATES = ROOT / "tests/release/released/4d564ea/gallery/data/us-states.json"
NO_LINKS = np.zeros((0, 3))
AREAS = [((-170, 15), (-60, 70)), ((110, -45), (200, -10)), ((-20, -30), (40, 30))]


@pytest.mark.parametrize("vega", ["vega5", "vega"])
def test_python_and_vega_agree_on_every_projection(vega):
    npm_package(vega)
    cases, ours = [], []
    for name in get_args(ProjectionName):
        for low, high in AREAS:
            points = np.random.default_rng(0).uniform(low, high, (600, 2))
            projection = replace(choose(name, *points.T, NO_LINKS), scale=300, shift=(40, 70))
            cases.append({**projection.vega(), "points": points.tolist()})
            ours.append(projection(*points.T))
    command = [program("node"), Path(__file__).with_name("project.mjs"), vega]
    theirs = json.loads(subprocess.check_output(command, input=json.dumps(cases).encode()))
    np.testing.assert_allclose(ours, np.array(theirs, float), atol=1e-7)


@pytest.mark.parametrize(
    ("lon", "lat", "name"),
    [
        ([-9, -7], [38, 41], "mercator"),
        ([-122, -71], [25, 47], "conicEqualArea"),
        ([-100, 15, 120], [70, 78, 72], "azimuthalEqualArea"),
        ([-74, 0, 140], [40, 51, -35], "equalEarth"),
    ],
)
def test_the_projection_suits_the_extent(lon, lat, name):
    assert choose(None, np.array(lon, float), np.array(lat, float), NO_LINKS).name == name


@pytest.mark.full
@pytest.mark.parametrize("mark", ["arc", "swarm"])
def test_honolulu_to_majuro_takes_the_short_way(tmp_path, mark):
    places = {"HNL": (21.3, -157.9), "MAJ": (7.1, 171.3), "LAX": (33.9, -118.4)}
    chart = draw(tmp_path, [("HNL", "MAJ", 1), ("LAX", "HNL", 1)], places, type=mark)
    assert spots(chart).sort_values("x").index.tolist() == ["MAJ", "HNL", "LAX"]
    assert len(pairs(chart)) == 2


def test_a_flow_across_the_seam_leaves_by_one_edge_and_enters_by_the_other(tmp_path):
    places = {"A": (0, 0), "B": (10, 100), "C": (0, -170), "D": (-10, -80)}
    flows = [("A", "B", 9), ("B", "C", 1), ("C", "D", 9), ("D", "A", 9)]
    chart = draw(tmp_path, flows, places)
    assert sorted(pairs(chart)) == ["AB", "BC", "BC", "CD", "DA"]
    legs = rows(chart, "legs_0")
    assert all(0 < p[12] / 100 < 460 for p in legs["p"])  # all run east, and none far
    assert legs["x"].min() < 0


def test_places_that_cannot_be_drawn_are_reported(tmp_path):
    places = {"A": (40, -100), "B": (35, -90), "B2": (35, -90), "SJU": (18.4, -66), "Z": (95, 0)}
    places |= {f"p{n}": (30 + n, -95) for n in range(9)}
    flows = [("A", to, n) for n, to in enumerate(["B", "SJU", "X", "Z"], 1)] + [("B", "B2", 5)]
    chart = draw(tmp_path, flows, places, projection="albersUsa")
    assert pairs(chart) == ["AB"]
    said = "\n".join(chart.warnings)
    assert "out of range ('Z')" in said
    assert "7 of 15 moves (47%), with no known position: Z (27%) and X (20%)" in said
    assert "2 of 15 moves (13%), at 1 place outside this map: SJU. albersUsa cannot" in said
    assert "2 places are at the same point as another ('B', 'B2')" in said
    assert "5 of 15 moves (33%), between places at one point" in said
    lines = {"Drawn": 1, "Beyond the edge": 2, "At one point": 5, "Position unknown": 7}
    assert totals(chart) == lines and "albersUsa" not in json.dumps(chart.to_vega())


def test_a_proven_swap_is_undone_and_a_likely_one_reported(tmp_path):
    flows = [("A", "B", 1)]
    chart = draw(tmp_path, flows, {"A": (-122, 37), "B": (-74, 40)})
    assert chart.table("places")["lat"].tolist() == [37, 40]
    assert "are swapped" in chart.warnings[0]
    chart = draw(tmp_path, flows, {"A": (-84, 33), "B": (-78, 40)}, basemap=str(STATES))
    assert "look swapped" in chart.warnings[0]


def test_views_choose_their_flows(tmp_path):
    chart = draw(tmp_path, views=["overview", "North", {"box": [-10, 38, -7, 40.5]}])
    assert [pairs(chart, view) for view in range(3)] == [
        ["EA", "BD", "CA", "AC"],
        ["CD"],
        ["EA", "AB"],
    ]
    assert totals(chart) == {"In the first map": 84, "In the other maps": 160}
    assert len(pairs(draw(tmp_path, **{"local-flows": True}))) == 6
    assert pairs(draw(tmp_path, [("A", "B", 1)])) == ["AB"]


def test_topojson_is_read_as_vega_reads_it():
    script = """const t = JSON.parse(require("fs").readFileSync(process.argv[2]));
        const found = require(process.argv[1]).feature(t, t.objects.states);
        console.log(JSON.stringify(found))"""
    command = [program("node"), "-e", script, npm_package("topojson-client"), STATES]
    features = json.loads(subprocess.check_output(command))["features"]
    theirs = shapely.get_parts([shapely.geometry.shape(f["geometry"]) for f in features])
    ours = read_outlines(STATES).shapes
    np.testing.assert_allclose(shapely.area(ours), shapely.area(theirs), atol=1e-9)


def square(west, south, east, north):
    return [[west, south], [east, south], [east, north], [west, north], [west, south]]


def test_geojson_keeps_holes_lines_and_shapes_across_the_antimeridian(tmp_path):
    geometries = [
        {"type": "Polygon", "coordinates": [square(170, 0, -170, 10), square(-178, 2, -176, 4)]},
        {"type": "Polygon", "coordinates": [[[x, -80] for x in (-180, -60, 60, 180, -180)]]},
        {"type": "MultiLineString", "coordinates": [[[0, 0, 5], [9, 9, 5]]]},
        {"type": "Point", "coordinates": [0, 0]},
        None,
    ]
    features = [{"type": "Feature", "geometry": geometry} for geometry in geometries]
    (tmp_path / "m.json").write_text(
        json.dumps({"type": "FeatureCollection", "features": features})
    )
    outlines = read_outlines(tmp_path / "m.json")
    for middle in (0, 180):
        flat = choose(
            "equirectangular", np.array([middle - 1.0, middle + 1]), np.zeros(2), NO_LINKS
        )
        degrees = shapely.transform(outlines.project(flat), np.degrees)
        assert shapely.area(degrees).sum() == pytest.approx(200 - 4 + 3600)
        assert paths(degrees, 0.1)[1].startswith("M")


def test_a_base_map_is_simplified_to_fit(tmp_path):
    places, flows = {"A": (47, -122), "B": (25, -80)}, [("A", "B", 1)]
    sizes = [
        len(draw(tmp_path, flows, places, basemap=str(STATES), top=top).to_bytes(".vg.json"))
        for top in ({}, {"max-bytes": 40_000})
    ]
    assert sizes[1] < 40_000 < sizes[0] < STATES.stat().st_size


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("<svg/>", "not JSON"),
        ("[1]", "not valid TopoJSON or GeoJSON"),
        ('{"type": "Polygon", "coordinates": [["a"]]}', "not valid"),
        ('{"type": "Point", "coordinates": [0, 0]}', "no polygon or line"),
        ('{"type": "LineString", "coordinates": [[5e5, 4e6], [0, 0]]}', "not in degrees"),
        ('{"type": "Topology", "objects": {"a": {}, "b": {}}}', "Choose from: a, b"),
    ],
)
def test_a_bad_base_map_is_explained(tmp_path, content, message):
    (tmp_path / "map.json").write_text(content)
    with pytest.raises(WakelineError, match=message):
        draw(tmp_path, basemap=str(tmp_path / "map.json"))


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ({"region": "Nort"}, "mark.region: no region 'Nort'. Did you mean 'North'"),
        ({"views": ["overview", "Centre"]}, "mark.views.1.region: no flow has both ends in"),
        ({"box": [0, 50, 1, 40]}, r"\[west, south, east, north\]"),
        ({"region": "North", "views": ["South"]}, "one of `region`, `box` and `views`"),
        ({"projection": "albersUsa"}, "albersUsa cannot show"),
        ({"select": "Q"}, "no place 'Q'"),
        ({"at": "2024-01-01"}, "needs a timeline"),
        ({"basemap": "nowhere.json"}, "no base map"),
        ({"basemap": {"path": str(STATES), "feature": "state"}}, "Did you mean 'states'"),
        ({"top": {"places": None}}, "no coordinates"),
        ({"places": {"x": TOWNS["A"]}}, "no move has both ends among the places"),
        ({"places": dict.fromkeys(TOWNS, (1, 1))}, "two places at one point"),
        ({"places": dict.fromkeys(TOWNS, (5e5, 4e6))}, "must be degrees"),
    ],
)
def test_faults_name_their_cause(tmp_path, mark, message):
    with pytest.raises(WakelineError, match=message):
        draw(tmp_path, **mark)
