from collections import defaultdict
from itertools import combinations

import pandas as pd
import pytest

from tests.knotline.conftest import compiled
from tests.readers.reader import Reader
from tests.support import HOSTILE, ChartPage, assert_sound
from wakeline.sources.synthetic.transactions import BULK, BURST, START


@pytest.fixture(scope="module")
def shared_page(chart, chromium):
    with ChartPage(chart) as page:
        yield page


@pytest.fixture
def page(shared_page):
    if shared_page.items("reset"):
        shared_page.click_item("reset")
    return shared_page


@pytest.fixture(scope="module")
def events(chart):
    events = chart.table("events")
    return events.assign(t=(events["time"] - START) // pd.Timedelta("1h"))


def assert_tidy(page):
    """No two knotlines overlap, and no text does."""
    parts = defaultdict(list)
    for mark in ("knots", "stems", "beams", "tags", "peaks", "line_labels", "tag_counts"):
        for item in page.items(mark):
            parts[item.datum["line"]].append(item.bounds)
    boxes = [
        [f(edge) for f, edge in zip((min, min, max, max), zip(*own, strict=True), strict=True)]
        for own in parts.values()
    ]
    assert boxes
    for a, b in combinations(boxes, 2):
        assert a[2] <= b[0] or b[2] <= a[0] or a[3] <= b[1] or b[3] <= a[1]
    assert not page.overlapping_text()
    assert not page.clipped_text()


def knots_on(page):
    sellers = page.signal("sellers")
    return {(int(sellers[k["line"]]), k["t"], k["category"]) for k in page.data("matching")}


def knots_in(events):
    return set(zip(events["seller"], events["t"], events["category"], strict=True))


def volumes_on(page):
    sums = dict(zip(page.signal("volume_rows"), page.signal("row_volumes"), strict=True))
    return {bar.datum["category"]: sums.get(bar.datum["row"]) for bar in page.items("volume_bars")}


@pytest.mark.full
def test_it_opens_sound_and_tidy(chart, page):
    assert_sound(chart)
    assert_tidy(page)
    assert page.signal("zoom") == [1, 0, 0]


def test_brushing_the_map_filters_knots_and_bars(page, events):
    corners = [page.items("map", row=row, t=t)[0].bounds.centre for row, t in ((0, 10), (1, 16))]
    page.drag(*corners[0], *corners[1])
    chosen = events[
        events["t"].between(10, 16) & events["category"].isin(page.signal("row_names")[:2])
    ]
    assert knots_on(page) == knots_in(chosen)
    assert volumes_on(page) == chosen.groupby("category")["quantity"].sum().to_dict()
    assert page.signal("zoom")[0] > 4
    assert {knot.datum["t"] for knot in page.items("knots")} <= set(range(10, 17))
    assert_tidy(page)
    page.click(*corners[0])
    assert knots_on(page) == knots_in(events)


def test_clicking_a_category_brings_its_top_seller_first(page, events):
    page.click_item("categories", category=BULK.category)
    chosen = events[events["category"] == BULK.category]
    assert knots_on(page) == knots_in(chosen)
    assert volumes_on(page) == {BULK.category: chosen["quantity"].sum()}
    first = page.signal("line_lanes")[page.signal("sellers").index(str(BULK.seller))]
    assert page.signal("lanes_shown")[0] == first
    assert_tidy(page)
    page.click_item("categories", category=BULK.category)
    assert knots_on(page) == knots_in(events)


def test_the_time_window_zooms_the_map(page, events):
    start, end = (page.items("map", t=t)[0].bounds for t in (12, 23))
    bar = page.items("strip")[0].bounds.centre[1]
    page.drag(start.centre[0], bar, end.centre[0], bar)
    assert page.items("map", row=0, t=14)[0].bounds.width > 3.5 * start.width
    assert knots_on(page) == knots_in(events[events["t"].between(12, 23)])
    assert_tidy(page)


def test_the_slider_keeps_salient_knots_and_their_stems(page, events):
    page.control("Least saliency", 0.8)
    expected = knots_in(events[events["saliency"] >= 0.8])
    assert knots_on(page) == expected
    assert len(page.items("stems")) == len(page.items("knots")) > 10
    assert any(text.startswith(f"{len({k[0] for k in expected})} match") for text in page.texts())
    assert_tidy(page)
    page.control("Least saliency", 1)
    assert "None of the knotlines in this chart has a knot here." in page.texts()


def test_a_clicked_knot_gets_rings_a_table_and_a_history(page, events):
    knot = page.click_item("knots", line=0, t=12, category=BURST.category)
    (ring,) = page.items("ring")
    assert ring.bounds.centre == pytest.approx(knot.bounds.centre, abs=0.5)
    seller = events[events["seller"] == BURST.seller]
    burst = seller[seller["category"] == BURST.category]
    assert {item.datum["t"] for item in page.items("same_buyer")} == set(burst["t"]) - {12}
    history = {bar.datum["t"]: bar.datum["count"] for bar in page.items("history_count")}
    assert history == seller.groupby("t").size().to_dict()
    assert page.tooltip()["Missing"] == "address"
    assert page.texts().count(str(burst["buyer"].iloc[0])) == 5

    assert page.tooltip()["Reason"] == "over 8 transactions with one buyer"

    page.click_item("categories", category=BULK.category)
    page.click_item("knots", size=220_000)
    assert {"220,000", "0.10"} <= set(page.texts())
    assert (
        page.items("detail_title")[0]["text"]
        == f"Seller {BULK.seller} · 20 Sep 2024 07:00 · Electronics"
    )


def test_shift_selects_several_knots(page):
    one = page.click_item("knots", line=0, t=12, category=BURST.category).datum
    other = page.click_item("knots", shift=True, line=1).datum
    assert {ring.datum["knot"] for ring in page.items("ring")} == {one["knot"], other["knot"]}
    assert page.items("detail_title")[0]["text"] == "2 knots selected"
    assert page.items("detail_sums")[0]["text"].startswith(f"{one['count'] + other['count']} tr")
    page.click_item("knots", shift=True, knot=one["knot"])
    assert [ring.datum["knot"] for ring in page.items("ring")] == [other["knot"]]
    page.click_item("knots", shift=True, knot=other["knot"])
    assert page.signal("knot") is None
    page.click_item("line_labels", line=2)
    assert [ring.datum["line"] for ring in page.items("ring")] == [2]


def test_notes_follow_the_zoom_and_collide_with_nothing(orders, open_chart):
    notes = [{"at": "2024-09-19T12:00", "text": "Outage"}, {"on": "7003", "text": "Promotion"}]
    page = open_chart(compiled(orders, top={"annotations": notes}, interval="1h"))
    assert {"Outage", "Promotion"} <= set(page.texts())
    for _ in range(2):
        (label, *_), cell = (
            (t for t in page._labels() if t.text == "Outage"),
            page.items("map", t=12)[0],
        )
        assert label.corners[0][0] == pytest.approx(cell.bounds.x1 + 4, abs=2.5)
        assert_tidy(page)
        x, y = page.items("knots", line=0, t=12)[0].bounds.centre
        page.wheel(x + 60, y, -400, ctrl=True)
    assert page.signal("zoom")[0] > 2


def test_grey_rings_find_a_buyer_who_is_not_the_main_one(open_chart):
    frame = pd.DataFrame({"seller": [*"abbbc"], "buyer": [*"xyyxz"], "time": START})
    page = open_chart(compiled(frame, None, select="none"))
    assert not page.items("ring")
    assert not page.items("detail_title")
    page.click_item("knots", line=1)
    assert [ring.datum["line"] for ring in page.items("same_buyer")] == [0]


def test_zoom_and_scroll(page):
    knot = page.items("knots", line=0, t=12)[0]
    x, y = knot.bounds.centre
    selected = page.signal("knot")
    pitch = page.items("line_labels", line=1)[0]["y"] - page.items("line_labels", line=0)[0]["y"]
    page.wheel(x, y, -600, ctrl=True)
    assert page.signal("zoom")[0] > 3
    assert page.items("knots", knot=knot.datum["knot"])[0].bounds.centre[0] == pytest.approx(
        x, abs=15
    )
    assert_tidy(page)
    page.drag(x, y + 250, x - 90, y + 250 - 2 * pitch)
    assert page.signal("lanes_shown")[0] == 2
    assert page.signal("knot") == selected
    page.wheel(x, y, 3 * pitch, shift=True)
    assert page.signal("lanes_shown")[0] == 5
    assert_tidy(page)
    thumb = page.items("thumb")[0].bounds.centre
    page.drag(*thumb, thumb[0], thumb[1] + 500)
    assert page.signal("lanes_shown")[-1] == max(page.signal("line_lanes"))
    assert_tidy(page)


@pytest.mark.full
@pytest.mark.parametrize(
    ("top", "mark"),
    [
        ({"width": 350, "theme": "dark"}, {"order": "similarity"}),
        ({"width": 700}, {"color": "address"}),
        ({"width": 1400}, {"tag": 1, "pack": True}),
    ],
)
def test_other_widths_stay_tidy(orders, open_chart, top, mark):
    assert_tidy(open_chart(compiled(orders, top=top, hollow="address", **mark)))


@pytest.mark.full
def test_the_csv_has_every_knot_and_amounts_with_their_sign(chromium, tmp_path):
    amounts = [-20, *range(100, 120), 1234.5]
    frame = pd.DataFrame({"seller": range(22), "time": START, "amount": amounts})
    compiled(frame, None, {"currency": "GBP"}, select="none").save(tmp_path / "chart.html")
    with Reader(tmp_path / "chart.html") as reader:
        assert sorted(float(row["Amount"]) for row in reader.csv()) == amounts


@pytest.mark.full
def test_hostile_text_stays_text(open_chart):
    frame = pd.DataFrame(dict.fromkeys(("seller", "buyer", "category", "text"), HOSTILE))
    frame["time"] = START + pd.to_timedelta(frame.index, "h")
    size, hollow, colour, score = HOSTILE[1], HOSTILE[3], HOSTILE[10], HOSTILE[4]
    frame = frame.assign(**{size: frame.index, hollow: None, colour: HOSTILE, score: 0.3})
    top = {"title": HOSTILE[1], "height": 2000}
    chart = compiled(frame, {"column": score}, top, size=size, hollow=hollow, color=colour)
    assert_sound(chart)
    page = open_chart(chart)
    for value in (HOSTILE[3], HOSTILE[10], "__proto__"):
        page.click_item("knots", category=value)
        assert page.tooltip()["Name"] == page.tooltip()["Kind"] == value
        page.click_item("categories", category=value)
        assert len(page.items("knots")) == 1
        page.click_item("reset")
    page.assert_inert()
