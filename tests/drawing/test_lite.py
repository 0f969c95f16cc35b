import altair as alt
import pandas as pd
import pytest

from tests.support.lite import RED, drawn, landing


def test_a_users_rule_lands_on_its_date_and_its_count(bars):
    chart = bars(annotations=[{"at": "2024-03-01", "text": "Ours"}])
    x, labels = landing(chart, "2024-03-01")
    assert x == pytest.approx(880 * 2 / 12, abs=0.5)
    assert x == pytest.approx((labels["Feb"] + labels["Mar"]) / 2, abs=1)
    assert x == pytest.approx(labels["Ours"] - 4, abs=0.5)

    level = alt.Chart(pd.DataFrame({"n": [2000]})).mark_rule(color=RED).encode(y="n:Q")
    items = drawn(chart.to_altair() + level)
    (rule,), (tick,) = (
        [i for i in items if w in (i.get("stroke"), i.get("text"))] for w in (RED, "2,000")
    )
    assert rule["y"] == pytest.approx(tick["y"], abs=1)


@pytest.mark.full
def test_charts_join_keep_their_own_values_and_take_a_config(bars):
    first = bars(theme={"base": "dark", "colors": {"Chat": "#111111"}}).to_altair()
    second = bars(theme={"colors": {"Chat": "#222222"}}).to_altair()
    assert isinstance(first, alt.LayerChart)
    for joined in (first & second, (first | second) & first, alt.vconcat(first, second)):
        items = drawn(styled := joined.configure_axis(labelColor=RED))
        assert {"#111111", "#222222"} <= {item.get("fill") for item in items}
        assert {item["fill"] for item in drawn(styled, "axis-label")} == {RED}
    assert (first & second).to_dict()["background"] == first.to_dict()["background"] == "#10151d"
    assert drawn(first, "axis-grid")
    assert not drawn(first.configure_axis(grid=False), "axis-grid")
