"""What a reader is told: totals, findings, net flows, comparisons, windows, notes and words."""

from collections import Counter
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.maps.charts import (
    FLOWS,
    TOWNS,
    draw,
    pairs,
    rows,
    said,
    signal,
    spots,
    totals,
    write_places,
)
from tests.support import assert_sound
from tests.support.lite import drawn, landing
from wakeline.grammar.errors import WakelineError

MONTHS = [
    *(("A", "C", n, f"2024-0{month}-01") for month, n in enumerate((100, 800, 100, 50), 1)),
    *(("C", "A", n, f"2024-0{month}-01") for month, n in enumerate((300, 100, 104, 1500), 1)),
    ("E", "A", 10, "2024-02-01"),
]


def crowd(seed=0, towns=14):
    """Towns of three places each, two of them close, and one stray; skewed flows, round trips."""
    rng = np.random.default_rng(seed)
    middles = rng.uniform((40, 0), (44, 6), (towns, 2))
    places = {
        f"t{town}{letter}": tuple(middle + away)
        for town, middle in enumerate(middles)
        for letter, away in zip("abc", (0, 0.012, -0.035), strict=True)
    }
    ends = rng.choice(list(places), (700, 2))
    flows = [(a, b, int(n)) for (a, b), n in zip(ends, rng.lognormal(2, 1, 700) + 1, strict=True)]
    big = [(f"t{n}a", f"t{n + 1}a", 1000 - n) for n in range(8)]
    return [*flows, *big, ("t0a", "far", 3), ("t1a", "?", 2)], {**places, "far": (60, 40)}


def sizes(chart, column="count"):
    return dict(zip(pairs(chart), rows(chart, "legs_0")[column], strict=True))


@pytest.mark.full
def test_a_crowded_map_adds_up_at_every_zoom_and_share(tmp_path, open_chart):
    flows, places = crowd()
    chart, whole = draw(tmp_path, flows, places), sum(flow[2] for flow in flows)
    assert_sound(chart)
    page, names = open_chart(chart), signal(chart, "place_names")

    def lines():
        texts = page.texts()
        cells = texts[texts.index(f"All {whole:,} moves") + 1 :]
        labels = [item.datum["text"] for item in page.items("totals")]
        counts = [int(cell.replace(",", "")) for cell in cells[len(labels) :][: len(labels)]]
        found = dict(zip(labels, counts, strict=True))
        assert sum(found.values()) == whole
        assert found["Drawn"] == sum(item.datum["count"] for item in page.items("flows_0"))
        return {label: count for label, count in found.items() if count}

    opening, merged = lines(), len(page.items("places_0"))
    assert opening == totals(chart) and opening["Smaller flows"] < whole / 2 < opening["Drawn"]
    assert opening["Round trips"] == sum(n for a, b, n in flows if a == b)
    assert opening["Too near to draw"] and merged < 36
    assert [item.datum["name"] for item in page.items("strays_0")] == ["far"]
    assert np.ptp(spots(chart)["x"]) > 450

    true = Counter()
    for a, b, n in flows:
        true[a, b] += n
    listed = [item.datum for item in page.items("ranking")]
    ranked = [((names[row["origin"]], names[row["destination"]]), row["count"]) for row in listed]
    assert ranked == true.most_common(8)
    page.hover_item("ranking", n=2)
    assert [item.datum["count"] for item in page.items("hovered_0")] == [ranked[1][1]]

    page.control("Traffic to draw (%)", 100)
    assert "Smaller flows" not in lines()
    page.wheel(300, 300, -1200, ctrl=True)
    page.wait_for_signal("level_0", 2)
    assert len(page.items("places_0")) == 42 and "Too near to draw" not in lines()
    assert not page.overlapping_text()
    assert "far" in spots(draw(tmp_path, flows, places, fit="all")).index


def test_long_small_flows_are_paler_than_short_ones(tmp_path, open_chart):
    places = {"A": (40, 0), "B": (40, 0.5), "C": (41, 0), "D": (41, 9)}
    flows = [("A", "B", 100), ("B", "A", 90), ("A", "C", 80), ("C", "D", 5), ("C", "A", 5)]
    page = open_chart(draw(tmp_path, flows, places))
    short, long = sorted(page.items("flows_0", count=5), key=lambda item: item.bounds.width)
    assert long["fillOpacity"] < 0.6 * short["fillOpacity"]


def test_the_largest_local_flows_stay_on_an_overview(tmp_path):
    places = {f"{r}{n}": (40 + k, n, r) for k, r in enumerate("NS") for n in range(9)}
    flows = [("N0", "N1", 500), ("S0", "S1", 1), *((f"N{n}", f"S{n}", 50) for n in range(9))]
    chart = draw(tmp_path, flows, places)
    assert totals(chart) == {"Drawn": 950, "Small local flows": 1}
    assert "from N0 to N1: 500 moves" in chart.to_vega()["description"]


def test_round_trips_show_at_their_place(tmp_path, open_chart):
    chart = draw(tmp_path, [("A", "A", 9000), ("A", "B", 50), ("B", "A", 40)], unit="trips")
    assert chart.table("places").set_index("place").loc["A", "arrivals":].tolist() == [40, 50, 9000]
    page = open_chart(chart)
    assert any(text.startswith("9,000 of 9,090 trips (99%) stay in place") for text in page.texts())
    (wedge,) = page.items("stays_0")
    assert wedge.datum["turn"] == pytest.approx(2 * np.pi * 9040 / 9090)


def test_findings_and_net_flows(tmp_path):
    assert said(draw(tmp_path))[:4] == [
        "68% of the moves on the map start or end at A.",
        "66% of the moves stay within one region; 37% are within South.",
        "The largest flow is from A to B: 90 moves.",
        "The largest net gain is at B: 90 moves in, 9 out.",
    ]
    chart = draw(tmp_path, net=True)
    assert sizes(chart) == {"AB": 90, "AC": 30, "CD": 70, "EA": 5, "BD": 9}
    assert totals(chart) == {"Drawn": 204, "Offset by returns": 40}
    chart = draw(tmp_path, MONTHS, net=True, period="month")
    assert sizes(chart, "counts")["CA"] == [200, 0, 4, 1450]
    assert "The largest net flow in Apr 2024 is from C to A: 1,450 moves." in said(chart)


def test_a_comparison_shows_what_grew_and_what_shrank(tmp_path, open_chart):
    chart = draw(tmp_path, MONTHS, compare=["2024-02", "2024-03"])
    assert_sound(chart)
    assert sizes(chart) == {"AC": 700, "EA": 10, "CA": 4} and sum(totals(chart).values()) == 1114
    assert said(chart) == [
        "Moves fell from 910 in Feb 2024 to 204 in Mar 2024.",
        "Moves from A to C fell from 800 in Feb 2024 to 100 in Mar 2024.",
        "Moves from E to A fell from 10 in Feb 2024 to 0 in Mar 2024.",
    ]
    page = open_chart(chart)
    slight, small, large = (item["fill"] for item in page.items("flows_0"))
    assert slight != small == large and {"+4", "−700"} <= set(page.texts())
    unequal = draw(tmp_path, MONTHS, compare=[["2024-01", "2024-03"], "2024-04"])
    assert "from 168 a month in Jan – Mar 2024 to 1,500 a month" in " ".join(said(unequal))
    opened = draw(tmp_path, MONTHS, compare="auto", select="E")
    assert "from 400 in Jan 2024 to 910 in Feb 2024" in " ".join(said(opened))


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ({"compare": ["2024-03", "2024-02"]}, "mark.compare: the first period must end"),
        ({"compare": ["2024-03", "soon"]}, "mark.compare: .*soon"),
        ({"compare": ["2024-03", "2025"]}, "mark.compare: .*outside the data"),
        ({"compare": ["2024-02", "2024-03"], "period": "year"}, "both lie in one year"),
        ({"compare": "auto", "net": True}, "neither `net` nor `at`"),
        ({"window": 2020}, "mark.window: nothing is in the window"),
        ({"top": {"annotations": [{"on": "Q", "text": "x"}]}}, "no 'Q' to put a note on"),
    ],
)
def test_faults_name_their_cause(tmp_path, mark, message):
    with pytest.raises(WakelineError, match=message):
        draw(tmp_path, MONTHS, **mark)


def test_a_window_keeps_the_moves_that_start_in_it(tmp_path):
    chart = draw(tmp_path, MONTHS, window=["2024-02", "2024-03"])
    assert sizes(chart) == {"AC": 900, "CA": 204, "EA": 10}
    assert chart.table("transitions")["count"].sum() == sum(flow[2] for flow in MONTHS)
    rng = np.random.default_rng(0)
    times = pd.Timestamp("2024") + pd.to_timedelta(np.sort(rng.integers(2800, size=90)), "h")
    log = pd.DataFrame({"user": 1, "time": times, "place": rng.choice(list(TOWNS), 90)})
    mark = {"type": "arc", "basemap": "none", "window": "2024-02", "local-flows": True}
    spec = {
        "places": write_places(tmp_path),
        "transforms": [{"transitions": "month"}],
        "mark": mark,
    }
    chart = wakeline.compile(spec, data=log)
    moves = (a.place + b.place for a, b in pairwise(log.itertuples()) if a.time.month == 2)
    assert sizes(chart) == Counter(move for move in moves if move[0] != move[1])
    assert rows(chart, "timeline_rows")["label"].tolist() == ["Feb 2024"]


def test_notes_follow_the_zoom_and_words_are_the_users(tmp_path, open_chart):
    top = {
        "annotations": [{"at": "2024-03-01", "text": "Strike"}, {"on": "E", "text": "New depot"}],
        "nouns": {"move": "parcel", "place": "depot"},
        "locale": "de",
        "theme": {"ramps": {"flows": ["#001100", "#00aa00"]}},
    }
    page = open_chart(draw(tmp_path, MONTHS, period="month", top=top))
    texts = set(page.texts())
    assert {"Strike", "New depot", "Parcels between depots", "Apr. 2024: 1.550 parcels"} <= texts
    assert page.items("flows_0")[-1]["fill"] == "#00aa00" and not page.overlapping_text()
    page.control("Period", 1)

    def apart():
        note = next(label for label in page._labels() if label.text == "New depot")
        (place,) = page.items("places_0", place=2)
        return np.subtract(note.corners[0], place.bounds.centre), place.bounds.centre

    before, (x, y) = apart()
    page.wheel(x + 30, y + 30, -300, ctrl=True)
    after, moved = apart()
    assert np.allclose(before, after, atol=0.5) and moved[0] < x - 10
    assert not page.overlapping_text()


@pytest.mark.full
def test_altair_takes_dates_and_joins_maps(tmp_path):
    chart = draw(tmp_path, MONTHS, period="month")
    x, labels = landing(chart, "2024-03-01")
    assert x == pytest.approx((labels["Feb"] + labels["Mar"]) / 2, abs=1)
    both = chart.to_altair() & draw(tmp_path, FLOWS).to_altair()
    assert {"All 1,550 moves, Apr 2024", "All 244 moves"} <= {
        i["text"] for i in drawn(both, "text")
    }


def test_a_cloud_of_points_names_no_single_trip():
    ends = ["origin_lat", "origin_lon", "destination_lat", "destination_lon"]
    points = np.random.default_rng(0).normal((40, 8, 40, 8), 0.02, (400, 4))
    chart = wakeline.compile({"mark": "arc"}, pd.DataFrame(points, columns=ends))
    assert "40.0" not in chart.to_vega()["description"] and sum(totals(chart).values()) == 400
    assert rows(chart, "legs_0")["count"].max() > 2 and "800 unnamed points" in chart.warnings[0]


def test_a_small_budget_keeps_the_flows_and_the_totals(tmp_path):
    chart = draw(tmp_path, [*FLOWS, ("A", "A", 7)], basemap=None, top={"max-bytes": 25_000})
    assert_sound(chart)
    assert len(pairs(chart)) == 6 and "Drawn: 244 moves. Round trips: 7 moves." in chart.warnings[0]


def test_facets_share_their_frame_and_scale(tmp_path):
    frame = pd.DataFrame(FLOWS, columns=["origin", "destination", "count"])
    spec = {"places": write_places(tmp_path), "facet": "kind", "mark": "arc"}
    vega = wakeline.compile(spec, frame.assign(kind=list("xxyyxy"))).to_vega()
    first, second = (
        {(x, y) for x, y in zip(d["values"][0]["x"], d["values"][0]["y"], strict=True)}
        for d in vega["data"]
        if d["name"].endswith("spots_0")
    )
    assert len(first & second) == 3  # A, B and C
