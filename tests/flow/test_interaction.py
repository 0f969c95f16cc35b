from collections import Counter
from itertools import combinations

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.flow.reference import levels_of, sessions_of, spec, switches_of, uses_of
from tests.support import assert_sound
from wakeline.compilers.marks.flow.views.shapes import HAIRLINE
from wakeline.sources.synthetic.loyalty import TRIGGERS, loyalty_log

BINS = [1, 3, 5]
VIEWS = ["Aster", "Birch"]
WEEKS = pd.date_range("2024-01-01", periods=9, freq="7D").strftime("%Y-%m-%d").tolist()


@pytest.fixture(scope="module")
def log():
    return loyalty_log(700, 30_000, len(WEEKS), seed=5)


@pytest.fixture(scope="module")
def sessions(log):
    return sessions_of(log)


@pytest.fixture(scope="module")
def levels(sessions):
    return levels_of(uses_of(sessions, "W-SUN"), BINS)


def compiled(log, params=None, **mark):
    options = spec({"providers": VIEWS, **mark}, bins=BINS, scales={"month": [1, 6]})
    return wakeline.compile(options, log, params)


@pytest.fixture(scope="module")
def chart(log):
    return compiled(log)


def cell(levels, provider, t, level):
    return {user for user, own in levels[provider, WEEKS[t]].items() if own == level}


def moves_of(levels, users, periods=WEEKS):
    return Counter(
        (view, t, *ends)
        for view, provider in enumerate(VIEWS)
        for t in range(len(periods) - 1)
        for user in users
        if max(ends := [levels[provider, day].get(user, -1) for day in periods[t : t + 2]]) >= 0
    )


def traced(page):
    return {
        (r["view"], r["t"], r["source"], r["target"]): r["selected"] for r in page.data("trace")
    }


def headline(page):
    return page.items("head_line")[0]["text"]


def test_clicks_combine_and_clear(chart, levels, open_chart):
    page = open_chart(chart)
    first = cell(levels, "Aster", 2, 1)
    second = cell(levels, "Birch", 5, 0) - set(levels["Birch", WEEKS[4]])
    page.click_item("cells_0", t=2, source=1)
    assert headline(page) == f"{len(first)} users selected"
    assert traced(page) == moves_of(levels, first)
    assert page.items("combine_options") == []  # one pick has nothing to combine with

    page.click_item("branches_1", t=4, source=-1, target=0)
    assert headline(page) == f"{len(first | second)} users selected"
    assert traced(page) == moves_of(levels, first | second)
    assert page.items("statement")[0]["text"] == (
        "Those who used Aster with 3–4 sessions in the week of 15 Jan 2024, or "
        "came to Birch with 1–2 sessions in the week of 5 Feb 2024."
    )

    page.click_item("combine_options", option=1)
    assert page.signal("head_count") == len(first & second) > 0
    assert traced(page) == moves_of(levels, first & second)

    page.click_item("cells_0", t=2, source=1)
    assert page.signal("head_count") == len(second)
    page.click_item("clear")
    assert page.items("head_total")[0]["text"].endswith("users used Aster or Birch")
    assert page.items("trace_0") == []


def test_branches_are_drawn_as_wide_as_their_users(chart, open_chart):
    page = open_chart(chart)
    pixels = page.signal("branch_px")
    for branch in page.items("branches_0"):
        path = branch["path"].split()
        assert abs(float(path[1]) - float(path[-4])) == pytest.approx(
            max(branch.datum["users"] * pixels, HAIRLINE)
        )


def test_each_layers_offset_minimises_equation_5(chart, open_chart):
    page = open_chart(chart)
    page.click_item("cells_0", t=2, source=1)
    scale, ends, joints = page.signal("layer_px"), page.data("ends"), page.data("joints")
    for layer in {(joint["view"], joint["level"]) for joint in joints}:
        own = {j["at"]: j for j in joints if (j["view"], j["level"]) == layer}
        flows, stays = [], {}
        for end in (end for end in ends if (end["view"], end["level"]) == layer):
            initial = own[end["at"]]["initial"] + (end["low"] + end["high"]) / 2 * scale
            middle = (end["top"] + end["bottom"]) / 2
            if end["other"] == end["level"]:
                stays.setdefault(end["id"], []).append(initial)
                flows.append((end["selected"] / 2, initial))
            else:
                place = end["top"] if end["other"] < end["level"] else end["node"]
                flows.append((end["selected"], initial - (place - middle)))
        assert all(a == pytest.approx(b) for a, b in stays.values())  # parallel to the layer
        width, displacement = np.array(flows).T
        offsets = np.arange(-200, 200, 0.05)
        costs = (width * (displacement + offsets[:, None]) ** 2).sum(axis=1)
        assert next(iter(own.values()))["offset"] == pytest.approx(
            offsets[costs.argmin()], abs=0.05
        )
    for joint in joints:
        height = max(joint["leaving"], joint["arriving"]) * scale
        assert joint["top"] <= joint["y"] <= joint["bottom"] - height + 0.2
        assert joint["leaving"] == joint["arriving"] or joint["at"] in (0, len(WEEKS) - 1)


def test_a_brush_on_the_density_map_narrows_the_selection(chart, log, levels, open_chart):
    page = open_chart(chart)
    page.click_item("cells_0", t=1, source=0)
    box = page.items("density_map")[0].bounds
    page.drag(box.x1 + 2, box.centre[1] - 20, box.x2 - 2, box.y2 - 2)
    lowest = 1 - (page.signal("region")[1] - 14) / (box.height - 28)
    scores = (log["dwell"] > 30)[log["provider"].isin(VIEWS)].groupby(log["user"]).mean()
    picked, pixel = scores[list(cell(levels, "Aster", 1, 0))], 0.5 / (box.height - 28)
    least, most = ((picked <= lowest + margin).sum() for margin in (-pixel, pixel))
    assert 10 < least <= page.signal("head_count") <= most < len(picked) - 10
    assert f"satisfaction 0 to {round(lowest, 2)}" in page.items("statement")[0]["text"]
    assert len(page.items("density")) > 3


def test_the_words_are_those_before_the_selections_switches(chart, sessions, levels, open_chart):
    page = open_chart(chart)
    page.click_item("cells_0", t=3, source=0)
    users, expected = cell(levels, "Aster", 3, 0), Counter()
    for before, after in switches_of(sessions):
        if before.user in users and {before.provider, after.provider} & set(VIEWS):
            expected.update((word, before.provider, after.provider) for word in before.text.split())
    placed = {word["text"] for word in page.data("placed_words")}
    names, kinds = page.signal("rivals"), page.signal("switch_kinds")
    assert placed == set(TRIGGERS)
    assert {
        (bar["text"], *(names[end] for end in kinds[bar["kind"]])): bar["count"]
        for bar in page.data("word_bars")
    } == {key: count for key, count in expected.items() if key[0] in placed}
    assert page.overlapping_text() == []
    boxes = [word.bounds for word in page.items("words")]
    assert not any(
        a.x1 < b.x2 and b.x1 < a.x2 and a.y1 < b.y2 and b.y1 < a.y2
        for a, b in combinations(boxes, 2)
    )


def test_a_selection_survives_a_change_of_scale(chart, sessions, levels, open_chart):
    page = open_chart(chart)
    page.click_item("cells_1", t=6, source=1)
    page.control("Scale", "month")
    months = levels_of(uses_of(sessions, "M"), [1, 6])
    users = cell(levels, "Birch", 6, 1)
    assert traced(page) == moves_of(months, users, ["2024-01-01", "2024-02-01"])
    assert "Sessions a month" in page.texts()


def test_views_pan_and_zoom_in_step(chart, open_chart):
    page = open_chart(chart)

    def columns():
        cells = [page.items(f"cells_{view}", t=4, source=0)[0].bounds for view in (0, 1)]
        assert (cells[0].x1, cells[0].x2) == pytest.approx((cells[1].x1, cells[1].x2))
        return cells[0]

    start = columns()
    page.wheel(*start.centre, -300, ctrl=True)
    zoomed = columns()
    assert zoomed.width > 1.5 * start.width
    page.drag(*zoomed.centre, zoomed.centre[0] - 60, zoomed.centre[1])
    assert columns().x1 == pytest.approx(zoomed.x1 - 60, abs=1)
    assert page.signal("picks") == "|"
    axis = max(item.bounds.y2 for item in page.items("cells_1")) + 12
    week = columns()
    page.drag(week.x1, axis, week.x1 + 3 * week.width, axis)  # three weeks, as they now stand
    assert page.signal("zoom")[:2] == pytest.approx([3, -4 * 748 / 3], rel=0.01)
    # What is shown is marked on a short track with its own dates, which no label seems to be in.
    (shown,) = page.items("zoom_shown")
    assert shown.bounds.width == pytest.approx(90 / 3, abs=1)
    assert {"1 Jan 2024", "3 Mar 2024"} <= set(page.texts())
    assert page.overlapping_text() == []


def test_the_slider_hides_small_branches(chart, open_chart):
    page = open_chart(chart)
    sizes = [branch.datum["users"] for branch in page.items("branches_0")]
    page.control("Hide branches under", 10)
    assert sorted(b.datum["users"] for b in page.items("branches_0")) == sorted(
        size for size in sizes if size >= 10
    )
    assert min(sizes) < 10


@pytest.mark.full
def test_the_specs_selection_is_exact_in_a_sampled_chart(chart, log, levels, open_chart):
    picks = [
        {"period": WEEKS[2], "level": 0},
        {"period": WEEKS[4], "provider": "Birch", "source": "outside", "target": 0},
    ]
    select = {"picks": picks, "satisfaction": [0, 0.6]}
    chart = compiled(log, {"max-bytes": len(chart.to_bytes(".vg.json")) - 8_000}, select=select)
    assert "is an estimate" in chart.warnings[0]
    assert_sound(chart)
    scores = (log["dwell"] > 30)[log["provider"].isin(VIEWS)].groupby(log["user"]).mean()
    users = cell(levels, "Aster", 2, 0) | cell(levels, "Birch", 5, 0) - set(
        levels["Birch", WEEKS[4]]
    )
    users = {user for user in users if scores[user] <= 0.6}
    assert chart.table("selection")["user"].tolist() == sorted(users)
    page = open_chart(chart)
    assert headline(page) == f"{len(users)} users selected"
    assert traced(page) == moves_of(levels, users)

    page.click_item("clear")
    page.click_item("cells_0", t=3, source=0)
    exact = len(cell(levels, "Aster", 3, 0))
    assert headline(page) == f"{exact} users selected (the trace is an estimate)"


def test_views_and_window_choose_what_is_drawn(log, open_chart):
    page = open_chart(compiled(log, views=["flow", "words"], window=[WEEKS[2], WEEKS[5]]))
    assert "Words just before a switch" in page.texts()
    assert not {
        "Satisfaction against loyalty",
        "Switched from (up) or to (down) another provider",
    } & set(page.texts())
    assert page.signal("period_names")[0][::3] == ["week of 15 Jan 2024", "week of 5 Feb 2024"]
