import json
import re

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.knotline.conftest import compiled, rows_of, signal
from tests.support import ROOT, assert_sound, shared
from wakeline.compilers.marks.knotline import layout
from wakeline.sources.synthetic.transactions import BULK, BURST


def test_the_tables_match_pandas(chart):
    events = chart.table("events")
    events["interval"] = events["time"].dt.strftime("%Y-%m-%dT%H:00:00")
    events["category"] = events["category"].astype(str)
    sums = events.groupby(["category", "interval"])[["saliency", "quantity"]].sum()
    np.testing.assert_allclose(chart.table("map")[["saliency", "volume"]], sums, atol=1e-6)
    knots = events.groupby(["seller", "interval", "category"]).agg(
        transactions=("id", "size"),
        peak=("saliency", "max"),
        size=("quantity", "sum"),
        stem=("amount", "sum"),
        hollow=("address", lambda addresses: addresses.isna().any()),
    )
    np.testing.assert_allclose(chart.table("knots")[list(knots)].astype(float), knots.astype(float))
    salient = events["saliency"].where(events["saliency"] > 0.5, 0).groupby(events["seller"]).sum()
    lines = chart.table("knotlines")
    np.testing.assert_allclose(lines["importance"], salient[lines["seller"]], atol=1e-6)
    assert lines["importance"].is_monotonic_decreasing
    assert signal(chart, "sellers") == lines["seller"].astype(str).tolist()


def test_the_planted_cases_are_at_the_top_and_stand_out(orders):
    chart = compiled(orders, interval="1h", hollow="address", pack=True)
    sellers, lanes = signal(chart, "sellers"), signal(chart, "line_lanes")
    burst, bulk = (sellers.index(str(case.seller)) for case in (BURST, BULK))
    assert (burst, lanes[burst]) == (0, 0)
    assert lanes[bulk] <= 1
    knots = rows_of(chart, "knot_rows")
    own = knots[(knots["line"] == burst) & (knots["category"] == BURST.category)]
    assert (own[["gaps", "tag"]] > 0).all(axis=None)
    first, second = knots.nlargest(2, "r").itertuples()
    assert (first.line, first.size) == (bulk, 220_000)
    assert first.r > 1.6 * second.r
    assert signal(chart, "labelled_knots") == [first.knot]


def test_a_small_budget_keeps_the_map_exact_and_says_what_is_left_out(orders, chart):
    small = compiled(orders, top={"max-bytes": 110_000}, interval="1h", **{"max-categories": 4})
    kept, everyone = signal(small, "sellers"), signal(chart, "sellers")
    assert 3 < len(kept) < len(everyone)
    assert kept == everyone[: len(kept)]
    assert f"top {len(kept)} of {len(everyone)} sellers" in small.warnings[0]
    cells = rows_of(small, "map_cells")
    assert (cells["count"].sum(), cells["volume"].sum()) == (len(orders), orders["quantity"].sum())
    assert signal(small, "row_names")[3:] == ["5 other categories"]


def test_window_categories_and_threshold_choose_the_knots_but_not_the_map(orders):
    window = ["2024-09-19T10:30", "2024-09-19"]
    chart = compiled(orders, window=window, categories=["Books", "Snacks"], threshold=0.5)
    events = chart.table("events")
    events = events[events["time"].between("2024-09-19 10:30", "2024-09-19 23:59:59")]
    chosen = events["category"].isin(["Books", "Snacks"]) & (events["saliency"] >= 0.5)
    assert rows_of(chart, "map_cells")["count"].sum() == len(events)
    assert rows_of(chart, "knot_rows")["count"].sum() == chosen.sum()


def test_encodings_can_be_rebound(orders):
    chart = compiled(orders, size="amount", stem="count", color="address", hollow="text", tag=2)
    knots = rows_of(chart, "knot_rows")
    assert knots["size"].sum() == pytest.approx(orders["amount"].sum())
    assert knots["stem"].equals(knots["count"])
    assert (knots["tag"] > 0).equals(knots["count"] >= 2)
    assert {"Address", "Dunmore"} <= set(re.findall(r'"(\w+)"', json.dumps(chart.to_vegalite())))


def test_anonymize_leaves_no_id_or_text(orders):
    named = orders.assign(
        **{c: f"secret-{c}-" + orders[c].astype(str) for c in ("seller", "buyer")}
    )
    named["text"] = "secret text"
    assert "secret-buyer" in json.dumps(compiled(named).to_vega())
    chart = compiled(named, anonymize=True)
    assert "secret" not in json.dumps([chart.to_vega(), chart.to_vegalite()])


def test_the_same_input_gives_the_same_bytes(orders, chart):
    again = compiled(orders, interval="1h", hollow="address")
    assert again.to_bytes(".vg.json") == chart.to_bytes(".vg.json")


def test_intervals_are_wall_time_across_a_change_of_the_clocks():
    times = pd.date_range("2024-03-30 23:00", periods=47, freq="h", tz="UTC")
    frame = pd.DataFrame({"seller": 1, "time": times})
    top = {"data": {"timezone": "Europe/Paris"}}
    table = compiled(frame, None, top, interval="1d").table("map")
    assert table[["interval", "transactions"]].to_numpy().tolist() == [
        ["2024-03-31", 23],
        ["2024-04-01", 24],
    ]


@pytest.mark.parametrize("seed", range(5))
def test_packing_is_algorithm_1(seed):
    rng = np.random.default_rng(seed)
    starts = rng.integers(-20, 800, 200)
    ends = starts + rng.choice([10, 40, 300], 200)
    lanes, expected, gap = [], [], layout.LINE_GAP
    for start, end in zip(starts, ends, strict=True):
        free = [all(end + gap <= a or b + gap <= start for a, b in lane) for lane in lanes]
        expected.append([*free, True].index(True))
        lanes += [[]] * (not any(free))
        lanes[expected[-1]].append((start, end))
    assert layout.pack(starts.tolist(), ends.tolist()) == expected


def test_similarity_keeps_like_sellers_together():
    kinds = ["a", "b", "c", "a", "b", "a", "c"]
    knots = pd.DataFrame(
        {"line": [*range(7), 3], "category": [*kinds, "c"], "count": [9] * 7 + [1]}
    )
    assert layout.by_similarity(knots) == [0, 5, 3, 2, 6, 1, 4]


def test_scales_keep_small_values_apart_beside_a_huge_one():
    values = np.array([0, -3, np.nan, *[1, 2, 3, 5, 20] * 30, 300_000])
    radius, length = layout.radius_scale(values), layout.stem_scale(layout.extent_of(values), 46)
    assert radius(300_000) > 3 * radius(20) > 3 * (radius(1) + 1)
    assert length(20) - length(1) > 5
    assert np.isfinite([radius(values), length(layout.magnitudes(values))]).all()
    assert radius(values).min() >= layout.MIN_RADIUS


def test_the_knots_of_a_stem_do_not_overlap():
    radius = np.random.default_rng(0).uniform(3, 12, 40)
    left, up = layout.stack_knots(np.zeros(40), radius, 60)
    centres = np.column_stack([left + radius, up])
    apart = np.linalg.norm(centres[:, None] - centres, axis=2) + 100 * np.eye(40)
    assert (apart >= radius[:, None] + radius).all()
    assert (up + radius).max() <= 60


_DAY = pd.Timestamp("2024-01-01")


@pytest.mark.full
@pytest.mark.parametrize(
    ("columns", "mark"),
    [
        ({"seller": ["a"], "time": _DAY}, {"order": "similarity"}),
        ({"seller": [1, 2], "time": _DAY, "amount": [0, -5], "quantity": 0, "saliency": 0}, {}),
        ({"seller": [1, 2], "time": _DAY, "saliency": [-4.0, None], "amount": np.nan}, {}),
        ({"seller": [1, 2], "time": _DAY, "buyer": None, "category": None, "text": None}, {}),
        ({"seller": 1, "time": [_DAY, pd.Timestamp("2030-05-05")]}, {"interval": "1d"}),
        ({"seller": 1, "time": [_DAY], "amount": 1e300}, {"interval": "month", "details": 0}),
    ],
)
def test_degenerate_data_gives_a_sound_chart(columns, mark):
    assert_sound(compiled(pd.DataFrame(columns), None, **mark))


@pytest.mark.parametrize(
    ("mark", "message"),
    [
        ({"interval": "1s"}, "the limit is 10,000. Choose a longer `interval`"),
        ({"interval": "often"}, "'often' is not a length of time"),
        ({"window": [2020, 2021]}, "nothing is in the window"),
        ({"window": ["2024-09-21", "2024-09-19"]}, "earlier end first"),
        ({"categories": "Bok"}, "Did you mean 'Books'?"),
        ({"threshold": 5000}, "the highest saliency is"),
        ({"select": "70001"}, "the chart has no seller '70001'"),
        ({"size": "seller", "anonymize": True}, "ids that `anonymize` hides"),
        ({"color": "buyer", "anonymize": True}, "ids that `anonymize` hides"),
    ],
)
def test_bad_options_are_explained(orders, mark, message):
    with pytest.raises(wakeline.WakelineError, match=re.escape(message)):
        compiled(orders, {"column": "amount"}, **mark)


@pytest.mark.parametrize("stray", ["1900-01-01", "9999-12-31"])
def test_a_placeholder_date_is_refused(stray):
    frame = pd.DataFrame({"seller": 1, "time": ["2024-01-01", "2024-01-02", stray]})
    with pytest.raises(wakeline.WakelineError, match=r"row 3.*placeholder"):
        compiled(frame, None)


@pytest.mark.full
def test_the_shared_example():
    chart = wakeline.compile(shared("examples/knotline.yaml"), params={"max-bytes": 200_000})
    assert_sound(chart)
    assert rows_of(chart, "map_cells")["count"].sum() == 397_924
    assert signal(chart, "row_names")[0] != "United Kingdom"
    quality = chart.table("quality").set_index("scope").loc["cross-validated"]
    assert quality["base_rate"] == 2_761 / 397_924
    assert quality["average_precision"] < 0.03
    assert "hardly better than chance" in chart.to_vega()["description"]


@pytest.mark.parametrize("name", ["fake-orders", "unusual-sales"])
def test_a_template_works_on_other_data(name, orders):
    chart = wakeline.compile(ROOT / "specs" / f"{name}.yaml", orders)
    assert {str(BURST.seller), str(BULK.seller)} & set(signal(chart, "sellers")[:1])


def test_an_empty_window_is_blamed_before_a_placeholder_date():
    log = pd.DataFrame({"seller": "a", "time": ["1900-01-01", "2024-01-01", "2024-01-02"]})
    with pytest.raises(wakeline.WakelineError, match="nothing is in the window"):
        wakeline.compile({"mark": {"type": "knotline", "window": [2020, 2021]}}, log)
    with pytest.raises(wakeline.WakelineError, match=r"1900 \(row 1\).*placeholder"):
        wakeline.compile({"mark": "knotline"}, log)
