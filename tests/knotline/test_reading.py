"""What a reader gets: true ranks and scales, the author's words, and no name that is hidden."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.knotline.conftest import compiled, rows_of, signal
from tests.support import shared
from tests.support.lite import drawn, landing


def case(name):
    return wakeline.compile(shared(f"cases/{name}/spec.yaml"))


def still_texts(chart):
    return re.findall(r">([^<>]+)</text>", chart.to_bytes(".svg").decode())


def test_being_busy_is_not_being_unusual():
    chart = case("no-score")
    assert chart.table("knotlines")["seller"][0] == "Shell Co"
    assert chart.findings.query("kind == 'unusual'")["subject"].tolist() == ["Shell Co"]


@pytest.mark.parametrize("width", [350, 960])
def test_numbers_are_whole_and_a_still_has_no_controls(width):
    texts = still_texts(
        wakeline.compile(shared("cases/cut-amount/spec.yaml"), params={"width": width})
    )
    assert texts.count("3,102,000.25") >= 2
    assert not [text for text in texts if re.search("…|Click|Drag|max-bytes", text)]


def test_named_rows_set_the_scale_and_dates_give_days():
    chart = case("others-row")
    assert set(chart.table("map")["interval"]) == {"2024-01-01", "2024-01-02"}
    frame = pd.DataFrame({"category": [*"aabbcdef"], "saliency": [1, 0, 1, 0, 1, 1, 1, 1]})
    chart = compiled(frame.assign(seller=1, time="2024-01-01"), None, **{"max-categories": 3})
    assert signal(chart, "row_names") == ["a", "b", "4 other categories"]
    assert rows_of(chart, "map_cells")["value"].tolist() == [0.5, 0.5, 1]
    assert '"50%"' in json.dumps(chart.to_vega())


def test_the_map_leads_with_the_salient_category_and_not_the_largest():
    frame = pd.DataFrame(
        {"category": ["large"] * 900 + ["small"] * 40, "seller": 1, "time": "2024-01-01"}
    )
    frame["saliency"] = np.where((frame.index < 12) | (frame.index >= 930), 0.9, 0.1)
    assert signal(compiled(frame, None), "row_names") == ["small", "large"]


def test_categories_that_start_alike_keep_their_ends_and_their_bars_show_the_money():
    kinds = [f"Purchase of goods and services for the office - {end}" for end in ("rent", "travel")]
    frame = pd.DataFrame({"category": kinds, "seller": 1, "time": "2024-01-01", "amount": [70, 5]})
    chart = compiled(frame, None)
    assert [text.split()[-1] for text in rows_of(chart, "map_rows")["text"]] == ["rent", "travel"]
    assert signal(chart, "row_volumes") == [70, 5]


@pytest.mark.parametrize(
    ("times", "interval", "expected"),
    [
        (["2024-01-01", "2024-02-01", "2024-03-01"], None, "2024-02-01"),
        (["2024-01-03", "2024-01-04", "2024-01-06"], "1h", "2024-01-04"),
        (["2024-01-03 09:00", "2024-01-03 10:00", "2024-01-03 12:00"], None, "2024-01-03T10:00:00"),
    ],
)
def test_intervals_are_never_finer_than_the_times(times, interval, expected):
    chart = compiled(pd.DataFrame({"seller": 1, "time": times}), None, interval=interval)
    assert chart.table("map")["interval"][1] == expected
    assert len(signal(chart, "interval_names")) <= 4
    assert len(chart.warnings) == bool(interval)


def test_a_placeholder_that_a_zone_moves_past_9999_is_refused():
    with pytest.raises(wakeline.WakelineError, match="placeholder"):
        case("year-9999")


@pytest.mark.full
def test_nouns_locale_colours_and_select_reach_the_picture(orders, chart):
    last = signal(chart, "sellers")[-1]
    top = {
        "nouns": {"seller": "shop", "transaction": "order"},
        "locale": "de",
        "theme": {"colors": {"Books": "#123456"}},
        "max-bytes": 120_000,
    }
    styled = compiled(orders, top=top, interval="1h", select=last, window="2024-09")
    texts, sellers = still_texts(styled), signal(styled, "sellers")
    assert len(sellers) < len(signal(chart, "sellers"))
    assert sellers[signal(styled, "knot")["line"]] == last
    assert f"Shop {last}" in texts
    assert str(len(signal(chart, "sellers"))) in texts
    assert any("salient orders, such as one on 19. Sept. 2024" in text for text in texts)
    assert not [text for text in texts if re.search("(?i)seller|transaction", text)]
    assert "#123456" in signal(styled, "hues")


@pytest.mark.full
def test_altair_has_real_dates_and_joins():
    times = pd.date_range("2024-01-01", "2024-06-30", freq="5D")
    chart = compiled(pd.DataFrame({"seller": times.day % 2, "time": times}), None, interval="1w")
    x, labels = landing(chart, "2024-03-01")
    assert x == pytest.approx(labels["Mar"], abs=1)
    assert len(drawn(chart.to_altair() & chart.to_altair(), "rect")) == 2 * len(
        drawn(chart.to_altair(), "rect")
    )


@pytest.fixture(scope="module")
def named(orders):
    seller, buyer = (f"secret-{c}-" + orders[c].astype(str) for c in ("seller", "buyer"))
    return orders.assign(
        seller=seller,
        buyer=buyer,
        shop="The " + seller,
        text="secret text " + (orders.index % 3).astype(str),
        invoice="secret-invoice-" + (orders.index // 2).astype(str),
        referrer=seller.iloc[orders.index % 3].to_numpy(),
        account=orders["seller"] + 8_800_000,
    )


@pytest.mark.full
@pytest.mark.parametrize(
    ("saliency", "top", "mark"),
    [
        ({}, {"fields": {"category": "seller"}}, {"color": "shop"}),
        (
            {},
            {"fields": {"category": "text"}},
            {"color": "referrer", "select": "secret-seller-7003"},
        ),
        ({"peers": "shop"}, {"annotations": [{"on": "Seller 9", "text": "Audited"}]}, {}),
        ({"label": "fake", "features": ["shop"]}, {}, {"color": "reason"}),
        ({"label": "fake", "features": ["account"]}, {}, {}),
    ],
)
def test_anonymize_holds_through_every_channel(named, saliency, top, mark):
    frame = pd.concat([named, named[:9]])  # so that a finding names who has most repeats
    chart = compiled(frame, saliency, top, anonymize=True, **mark)
    written = json.dumps(
        [chart.to_vega(), chart.to_vegalite(), chart.findings.to_csv(), chart.guide]
    )
    assert not re.findall(r"secret[\w -]*|\b8,?80[78],?\d{3}\b", written)
    assert "Seller 1 has" in written


@pytest.mark.full
def test_anonymize_keeps_shared_categories_and_refuses_a_note_on_an_id(named):
    assert "Books" in signal(compiled(named, {}, anonymize=True), "row_names")
    note = {"annotations": [{"on": "secret-seller-7001", "text": "Audited"}]}
    with pytest.raises(wakeline.WakelineError, match="to put a note on"):
        compiled(named, {}, note, anonymize=True)
