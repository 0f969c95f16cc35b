"""`aggregate`, and the marks that draw any table."""

import pandas as pd
import pytest

import wakeline
from tests.reports.conftest import FIELDS, MONTHLY, plain
from tests.support import HOSTILE, assert_sound
from tests.support.lite import drawn, landing
from wakeline import WakelineError

MEASURES = {
    "total": {"sum": "spend"},
    "mean": {"mean": "spend"},
    "middle": {"median": "spend"},
    "least": {"min": "spend"},
    "last": {"max": "brand"},
    "dear": {"count": "spend > 10"},
    "households": {"distinct": "household_id"},
}


def compiled(data, *transforms, **keys):
    return wakeline.compile({"fields": FIELDS, "transforms": list(transforms), **keys}, data)


def test_aggregate_equals_pandas(purchases):
    by = {"region": "lower(region)", "quarter": "quarter(bought_at)"}
    first = {"name": "sums", "by": by, "measures": MEASURES, "where": "brand <> 'Cedar'"}
    second = {
        "name": "best",
        "table": "sums",
        "by": "region",
        "measures": {"all": {"sum": "total"}},
        "top": 2,
    }
    chart = compiled(
        purchases,
        {"aggregate": first},
        {"aggregate": second},
        mark=plain("bar", "best", x={"field": "all"}),
    )
    rows = purchases[purchases["brand"] != "Cedar"]
    expected = rows.groupby(
        [rows["region"].str.lower(), rows["bought_at"].dt.quarter.rename("quarter")]
    ).agg(
        total=("spend", "sum"),
        mean=("spend", "mean"),
        middle=("spend", "median"),
        least=("spend", "min"),
        last=("brand", "max"),
        dear=("spend", lambda spend: (spend > 10).sum()),
        households=("household_id", "nunique"),
    )
    pd.testing.assert_frame_equal(chart.table("sums"), expected.reset_index(), check_dtype=False)
    assert chart.table("best")["region"].tolist() == ["north", "south"]


def test_headline_numbers(purchases, open_chart):
    values = ["households", {"column": "total", "prefix": "€", "format": "compact"}]
    values.append({"column": "dear", "per": "count", "format": "percent", "label": "Over ten"})
    whole = {"aggregate": {"name": "all", "measures": {**MEASURES, "count": {"count": "true"}}}}
    mark = {"type": "numbers", "table": "all", "values": values}
    page = open_chart(compiled(purchases, whole, mark=mark, locale="de", width=330))
    assert [item["text"] for item in page.items("numbers")] == [
        str(purchases["household_id"].nunique()),
        f"€{purchases['spend'].sum() / 1000:.3g}k".replace(".", ","),
        f"{(purchases['spend'] > 10).mean() * 100:.0f}\xa0%",
    ]
    assert page.overlapping_text() == page.clipped_text() == []
    with pytest.raises(WakelineError, match=r"one row, and 'monthly' has 36.*`aggregate`"):
        compiled(purchases, MONTHLY, mark={"type": "numbers", "table": "monthly"})


def test_a_plain_chart_has_the_theme_the_locale_a_window_and_a_real_time_scale(
    purchases, open_chart
):
    mark = {**plain(), "window": ["2024-03", "2024-06"], "select": "Birch"}
    chart = compiled(
        purchases,
        MONTHLY,
        mark=mark,
        locale="de",
        theme={"base": "dark", "colors": {"Birch": "#123456"}},
    )
    assert_sound(chart)
    page = open_chart(chart, timezone_id="America/Los_Angeles")
    assert {"Mai", "2.000"} <= set(page.texts())
    assert len(page.items("plain")) == 4 * 3
    bar = page.hover_item("plain", brand="Birch")
    assert (bar["fill"], bar["opacity"], page.items("plain", brand="Aster")[0]["opacity"]) == (
        "#123456",
        1,
        0.2,
    )
    assert page.tooltip()["Month"] == "März 2024"
    x, labels = landing(chart, "2024-05-01")
    assert x == pytest.approx((labels["Apr"] + labels["Mai"]) / 2, abs=1)


def test_layers_and_a_fold_are_ordinary_vega_lite(purchases):
    sums = {"aggregate": {"name": "sums", "by": "region", "measures": MEASURES}}
    layers = [
        {"mark": "bar"},
        {"mark": {"type": "text", "dy": -6}, "encoding": {"text": {"field": "value"}}},
    ]
    encoding = {
        "x": {"field": "region"},
        "xOffset": {"field": "key"},
        "y": {"field": "value"},
        "color": {"field": "key"},
    }
    mark = {"type": "vega-lite", "table": "sums", "transform": [{"fold": ["dear", "households"]}]}
    chart = compiled(purchases, sums, mark={**mark, "layer": layers, "encoding": encoding})
    assert_sound(chart)
    assert f"{chart.table('sums')['dear'].max():,}" in {
        str(item["text"]) for item in drawn(chart.to_altair(), "text")
    }
    assert "least" not in chart.to_bytes(".vg.json").decode()


def test_names_of_columns_and_values_stay_text(open_chart):
    odd = 'a.b[0]\\"+alert(1)+"'
    data = pd.DataFrame({odd: HOSTILE, "image": range(len(HOSTILE))})
    mark = plain("bar", "events", y={"field": odd}, x={"field": "image", "title": "image"})
    chart = wakeline.compile({"mark": mark}, data)
    assert_sound(chart)
    page = open_chart(chart)
    page.hover_item("plain", image=3)
    assert set(page.tooltip().values()) == {HOSTILE[3], "3"}
    page.assert_inert()


@pytest.mark.parametrize(("copies", "keys"), [(4, {}), (1, {"max-bytes": 20_000})])
def test_a_table_too_large_to_embed_points_to_aggregate(copies, keys, purchases):
    mark = plain("point", "events", x={"field": "spend"}, y={"field": "household_id"})
    with pytest.raises(WakelineError, match=r"'events' has [\d,]+ (rows|bytes).* `aggregate`"):
        compiled(pd.concat([purchases] * copies), mark=mark, **keys)
