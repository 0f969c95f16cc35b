import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial import cKDTree

import wakeline
from tests.maps import measures
from tests.maps.charts import FLOWS, draw, edges, pairs, rows, signal, totals, write_places
from tests.support import HOSTILE, ROOT, assert_sound, shared
from wakeline.compilers.marks.arc.layout import control_points
from wakeline.compilers.marks.swarm.layout import spline
from wakeline.compilers.marks.swarm.mark import Swarm
from wakeline.sources.synthetic import moves

MARKS = ["arc", "swarm"]
PIECES = [path for mark in MARKS for path in sorted(ROOT.glob(f"gallery/{mark}-*.yaml"))]
ALL = {"local-flows": True}


def angle(a, b):
    return np.degrees(np.arctan2(a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0], (a * b).sum(axis=1)))


def test_control_points_are_those_of_section_4_1():
    start, end = np.random.default_rng(0).uniform(0, 500, (2, 40, 2))
    origin, first, second, destination = control_points(start, end).transpose(1, 0, 2)
    length = np.hypot(*(end - start).T)
    assert np.allclose(origin, start) and np.allclose(destination, end)
    assert np.allclose(np.hypot(*(first - end).T), 0.6 * length)
    assert np.allclose(np.hypot(*(second - start).T), 0.9 * length)
    assert np.allclose(angle(start - end, first - end), 27)
    expected = np.interp(length, (length.min(), length.max()), (10, 20))
    assert np.allclose(angle(second - start, end - start), expected)


def scattered(folder, size, **options):
    flows, places = moves.routes(size, 30)
    spots = {place: (lat, lon) for place, lat, lon in places.to_numpy()}
    return draw(folder, flows.to_numpy().tolist(), spots, **options)


@pytest.mark.full
@pytest.mark.parametrize(
    "mark", [{"type": "arc"}, {"type": "swarm"}, {"type": "swarm", "method": "force-directed"}]
)
def test_drawn_flows_taper_from_origin_to_destination(tmp_path, open_chart, mark):
    page = open_chart(scattered(tmp_path, 150, thickness=8, share=1, merge=False, **mark))
    places = {item.datum["place"]: (item["x"], item["y"]) for item in page.items("places_0")}
    flows = page.items("flows_0")
    counts = [item.datum["count"] for item in flows]
    assert len(flows) == 150 and counts == sorted(counts)
    assert (flows[-1]["fill"], page.signal("colours")[0]) == ("#ff984a", "#5696ff")
    assert flows[0]["fillOpacity"] < 0.6 < 0.9 < flows[-1]["fillOpacity"]
    for item in flows:
        left, right = edges(item)
        middle, widths = (left + right) / 2, np.hypot(*(left - right).T)
        assert np.allclose(middle[0], places[item.datum["origin"]], atol=0.2)
        assert np.allclose(middle[-1], places[item.datum["destination"]], atol=0.2)
        assert widths[-1] == pytest.approx(0.7 + 7.3 * item.datum["count"] / counts[-1], rel=0.05)
        assert widths[0] < 0.2 * widths[-1] and widths.max() < 1.15 * widths[-1]


def test_the_browser_draws_the_paths_that_were_simulated(tmp_path, open_chart, monkeypatch):
    flown, paths = [], Swarm.paths
    monkeypatch.setattr(Swarm, "paths", lambda *args: flown.append(paths(*args)) or flown[-1])
    flows = open_chart(scattered(tmp_path, 200, type="swarm", share=1)).items("flows_0")
    assert {len(item.datum["p"]) % 2 for item in flows} == {0, 1}  # both forms of outline
    for item in flows:
        middle = np.mean(edges(item), axis=0)
        path = flown[0][np.abs(flown[0][:, [0, -1]] - middle[[0, -1]]).sum(axis=(1, 2)).argmin()]
        stray = cKDTree(measures.walk(middle[None], 0.2)[0]).query(path)[0].max()
        # A long and winding path may need more than the 44 pieces that a spline is given.
        assert stray < (spline.TOLERANCE + 0.3 if len(middle) < 44 * 12 else 3)


@pytest.mark.full
@pytest.mark.parametrize("mark", MARKS)
def test_reader_hovers_selects_filters_and_zooms(tmp_path, open_chart, mark):
    chart = draw(tmp_path, type=mark, top={"theme": "dark"}, **ALL)
    page, a = open_chart(chart), signal(chart, "place_names").index("A")

    def drawn(layer):
        return [item.datum["count"] for item in page.items(layer)]

    there, back = (np.mean(edges(page.items("flows_0", count=n)[0]), axis=0) for n in (50, 20))
    assert cKDTree(measures.walk(back[None])[0]).query(measures.walk(there[None])[0])[0].max() > 8
    page.hover_item("flows_0", count=90)
    assert page.tooltip() == {"From": "A", "To": "B", "Count": "90 moves"}
    assert drawn("hovered_0") == [90]
    page.click_item("places_0", place=a)
    assert page.tooltip() == {"Place": "A", "Out": "140 moves", "In": "25 moves"}
    assert drawn("chosen_0") == [5, 20, 50, 90] and "Largest flows: A" in page.texts()
    assert drawn("ranking") == [90, 50, 20, 5]
    page.control("Hide flows under", 21)
    assert drawn("flows_0") == [50, 70, 90] and drawn("chosen_0") == [50, 90]

    before = edges(page.items("flows_0", count=90)[0])
    page.wheel(460, 400, -700, ctrl=True)
    page.drag(40, 300, 90, 340)
    factor, *shift = page.signal("zoom_0")
    page.wait_for_signal("built_0", factor)
    after = edges(page.items("flows_0", count=90)[0])
    assert factor > 4 and page.signal("place") == a
    assert np.allclose(np.mean(after, axis=0), np.mean(before, axis=0) * factor + shift)
    widths = [np.hypot(*(left[-1] - right[-1])) for left, right in (before, after)]
    assert widths[1] == pytest.approx(widths[0], rel=0.01)
    page.double_click(20, 300)
    assert page.signal("zoom_0") == [1, 0, 0] and page.signal("place") is None
    page.wait_for_signal("built_0", 1)


@pytest.mark.full
@pytest.mark.parametrize("mark", MARKS)
def test_the_timeline_steps_on_one_scale(tmp_path, open_chart, mark):
    flows = [("A", "C", n, f"2024-0{month}-09") for month, n in enumerate((10, 80, 10, 5), 1)]
    flows += [("C", "A", 30, "2024-01-01"), ("E", "A", 10, "2024-06-30")]
    chart = draw(tmp_path, flows, type=mark, period="month")
    assert_sound(chart)
    page = open_chart(chart)

    def drawn():
        return [(i.datum["count"], i["fill"], i.datum["w"]) for i in page.items("flows_0")]

    assert [flow[0] for flow in drawn()] == [80] and "Feb 2024: 80 moves" in page.texts()
    page.control("Period", 0)
    january = drawn()
    assert [flow[0] for flow in january] == [10, 30] and january[1][1] != "#ff984a"
    page.control("Period", 4)
    assert drawn() == []
    page.click_item("timeline", step=5)
    page.hover_item("flows_0", count=10)
    assert page.tooltip() == {"From": "E", "To": "A", "Period": "Jun 2024", "Count": "10 moves"}
    assert drawn() == january[:1] and "Jun 2024: 10 moves" in page.texts()
    assert signal(draw(tmp_path, flows, period="month", at="2024-03-31"), "period") == 2


@pytest.mark.full
@pytest.mark.parametrize("width", [350, 1200])
def test_hostile_text_stays_text_and_nothing_overlaps(tmp_path, open_chart, width):
    rng = np.random.default_rng(0)
    places = {name: (*rng.uniform(0, 3, 2), HOSTILE[n % 2]) for n, name in enumerate(HOSTILE)}
    flows = [(a, b, 1, f"2024-01-{n + 1:02}") for n, a in enumerate(HOSTILE) for b in HOSTILE[:3]]
    top, views = {"title": HOSTILE[1], "width": width}, ["overview", *HOSTILE[:2]]
    options = {"unit": HOSTILE[10], "select": HOSTILE[3], "period": "day", "views": views}
    chart = draw(tmp_path, flows, places, top=top, **options)
    assert_sound(chart)
    page = open_chart(chart)
    assert not page.overlapping_text() and not page.clipped_text()
    page.hover_item("places_0", place=page.signal("place"))
    assert page.tooltip()["Place"] == HOSTILE[3]
    page.assert_inert()


@pytest.mark.full
@pytest.mark.parametrize("mark", MARKS)
@pytest.mark.parametrize("places", [{"A": (0, 0), "B": (0, 1e-5)}, {"A": (-80, 9), "B": (80, 9)}])
def test_one_row_makes_a_chart(tmp_path, mark, places):
    chart = draw(tmp_path, [("A", "B", 1, "2024-01-01")], places, type=mark, period="day")
    assert pairs(chart) == ["AB"]
    assert_sound(chart)


def test_the_smallest_flows_give_way_to_max_bytes(tmp_path):
    chart = scattered(tmp_path, 800, merge=False, top={"max-bytes": 70_000})
    kept = rows(chart, "legs_0")["count"].tolist()
    assert 63_000 < len(chart.to_bytes(".vg.json")) <= 70_000
    assert kept == sorted(chart.table("transitions")["count"])[-len(kept) :]
    assert f"The {800 - len(kept)} smallest of 800 flows" in chart.warnings[0]


def test_the_same_bytes_in_any_order_of_rows(tmp_path):
    charts = [draw(tmp_path, flows, type="swarm") for flows in (FLOWS, FLOWS[::-1])]
    assert charts[0].to_bytes(".vg.json") == charts[1].to_bytes(".vg.json")


def test_check_sees_the_columns_of_places(tmp_path):
    (tmp_path / "flows.csv").write_text("origin,destination\nA,C\n")
    (tmp_path / "map.yaml").write_text(
        "data: flows.csv\nmark: arc\nplaces:\n"
        f"  data: {write_places(tmp_path)}\n  fields: {{lat: latt}}"
    )
    command = [sys.executable, "-m", "wakeline", "check", tmp_path / "map.yaml"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 2 and "map.yaml:5:17: no column 'latt'" in run.stderr


@pytest.mark.parametrize(
    "name",
    ["store-cannibalisation", "origin-destination", "customer-corridors", "seasonal-traffic"],
)
def test_templates_work_on_a_users_own_data(tmp_path, name):
    log = moves.visits(400).astype({"place": str})
    if name in ("origin-destination", "seasonal-traffic"):
        log = log.assign(origin=log["place"].shift(), destination=log.pop("place"))
    moves.stores().to_csv(tmp_path / "own.csv", index=False)
    spec = {"extends": str(ROOT / "specs" / f"{name}.yaml"), "places": str(tmp_path / "own.csv")}
    assert len(pairs(wakeline.compile(spec, data=log))) > 10


def test_a_page_routes_each_width_once(tmp_path, monkeypatch):
    drafts, paths = [], Swarm.paths
    monkeypatch.setattr(Swarm, "paths", lambda *a: drafts.append(a[1].is_draft) or paths(*a))
    draw(tmp_path, type="swarm").to_bytes(".html")
    assert drafts == [False, True, True]


@pytest.mark.full
@pytest.mark.parametrize("path", PIECES, ids=lambda path: path.stem)
def test_a_page_is_under_two_megabytes(path):
    assert len(wakeline.compile(path).to_bytes(".html")) < 2_000_000


@pytest.mark.full
def test_the_flights_example():
    chart = wakeline.compile(shared("examples/arc.yaml"))
    assert_sound(chart)
    assert chart.table("transitions")["count"].sum() == 7_009_728
    assert len(chart.warnings) == 1 and "5 places outside this map" in chart.warnings[0]
    largest = "San Francisco International to Los Angeles International: 13,788"
    assert largest in chart.to_vega()["description"]
    thickest = rows(chart, "legs_0").nlargest(1, "count").iloc[0]
    assert (thickest["count"], thickest["first"]) == (13_788, 0)
    lines = totals(chart)
    assert sum(lines.values()) == 7_009_728 and 0.5 < lines["Drawn"] / 7_009_728 < 0.7


@pytest.mark.full
def test_the_bikes_example(monkeypatch):
    seen, paths = [], Swarm.paths
    monkeypatch.setattr(Swarm, "paths", lambda *a: seen.extend([a[1], paths(*a)]) or seen[1])
    chart = wakeline.compile(shared("examples/swarm.yaml"))
    assert_sound(chart)
    table = chart.table("transitions")
    assert (table["count"].sum(), len(table)) == (311_970, 1_961) and not chart.warnings
    legs, swarm = seen[0], spline.curves(seen[1])
    lines = measures.straight(legs.start, legs.end)
    assert measures.ink(swarm) < 0.75 * measures.ink(lines)
    assert measures.head_on(swarm, legs.count) < 0.15 * measures.head_on(lines, legs.count)
    assert measures.collisions(swarm, legs.places) < 0.1 * measures.collisions(lines, legs.places)
