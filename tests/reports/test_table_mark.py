"""The marks `table` and `numbers`, and the findings of plain charts."""

import numpy as np
import pandas as pd
import pytest
import yaml

import wakeline
from tests.reports.conftest import FIELDS
from tests.support import HOSTILE, assert_sound
from wakeline import WakelineError


def compiled(data, text, **keys):
    return wakeline.compile({**yaml.safe_load(text), **keys}, data)


def said(chart):
    return chart.to_vega()["description"]


def log(rates, seed=0, start="2024-01-01"):
    """Synthetic: so many events on each day, on average, of which one in five fails."""
    rng = np.random.default_rng(seed)
    days = np.repeat(np.arange(len(rates)), rng.poisson(rates))
    time = pd.Timestamp(start) + pd.to_timedelta(days + rng.random(len(days)), "D")
    frame = pd.DataFrame({"time": time, "amount": rng.gamma(2, 5, len(days)).round(2)})
    return frame.assign(failed=rng.random(len(days)) < 0.2, shop=rng.choice([*"abcd"], len(days)))


TABLE = """
currency: EUR
transforms:
  - aggregate:
      name: t
      by: [region, brand]
      measures: {total: {sum: spend}, dear: {mean: spend > 10}, households: {distinct: user}}
mark:
  type: table
  table: t
  sort: -total
  limit: 3
  columns: [region, brand, {column: total, bar: true}, {column: dear, shade: true}, households]
"""


def test_a_table_is_sorted_formatted_and_says_its_limit(purchases, open_chart):
    chart = compiled(purchases, TABLE, fields={**FIELDS, "amount": "spend"}, width=360)
    assert_sound(chart)
    page = open_chart(chart)
    groups = purchases.assign(dear=purchases["spend"] > 10).groupby(["region", "brand"])
    top = groups.agg({"spend": "sum", "dear": "mean"}).nlargest(3, "spend")
    texts = page.texts()
    assert [text for text in texts if text[:1] == "€"] == [f"€{v:,.0f}" for v in top["spend"]]
    assert [text for text in texts if text[-1:] == "%"] == [f"{v:.0%}" for v in top["dear"]]
    assert "The first 3 of 12 rows, by total." in texts
    assert page.overlapping_text() == page.clipped_text() == []


def test_a_table_keeps_text_as_text_and_names_the_columns_without_room():
    wide = {f"measure_number_{n}": 1234567 for n in range(6)}
    data = pd.DataFrame({"name": HOSTILE, "year": 2024, "mail": "ann@example.org", **wide})
    chart = compiled(data, "{width: 400, mark: {type: table, table: events}}")
    assert_sound(chart)
    written = chart.to_bytes(".vg.json").decode()
    assert "2,024" not in written
    assert "ann@example.org" not in written
    assert any("No room for" in one and "Measure number 5" in one for one in chart.warnings)


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ("sort: -amont", "no column 'amont' in 'events'. Did you mean 'amount'"),
        ("columns: [{column: shop, bar: true}]", "`bar` needs numbers, and 'shop' has none"),
    ],
)
def test_a_table_refuses_what_it_cannot_do(option, message):
    with pytest.raises(WakelineError, match=message):
        compiled(log([5]), f"mark: {{type: table, table: events, {option}}}")


@pytest.mark.parametrize(
    ("value", "options", "written"),
    [
        (-0.001, "", "−0.001"),
        (0.004, "", "0.004"),
        (0.0421, "", "0.042"),
        (3e-9, "", "0.000000003"),
        (4e-5, "format: percent", "0.004%"),
        (0.9996, "format: percent", "over 99.9%"),
        (999999, "format: compact", "1M"),
        (0.004, "prefix: £", "£0.004"),
        (12.5, "prefix: £", "£12.50"),
        (5400, "format: duration", "90 minutes"),
    ],
)
def test_a_number_keeps_its_significant_digits(value, options, written):
    mark = f"mark: {{type: numbers, table: events, values: [{{column: v, {options}}}]}}"
    assert said(compiled(pd.DataFrame({"v": [value]}), mark)) == f"V: {written}."


COMPARE = """
window: last 8 weeks
transforms:
  - aggregate: {name: t, measures: {sales: {sum: amount}, failures: {mean: failed}}}
mark: {type: numbers, table: t, compare: previous}
"""


def test_numbers_compare_with_the_window_before_and_say_what_is_chance():
    data = log([100] * 56 + [120] * 56)
    later = data["time"] >= "2024-02-26"
    before, now = data.groupby(later)["amount"].sum()
    chart = compiled(data, COMPARE)
    assert_sound(chart)
    sales, failures = said(chart).split("; ")
    assert sales == f"Sales: {now:,.0f} (up {now / before - 1:.0%} from {before:,.0f})"
    assert failures.endswith("within chance).")
    assert list(chart.findings["pattern"].fillna("")) == ["difference", ""]


@pytest.mark.full
def test_bursts_are_not_taken_for_a_change():
    """Days differ far more than Poisson counts would, and nothing changes."""
    rates = np.random.default_rng(5).gamma(2, 40, (12, 112))
    found = [compiled(log(one, seed), COMPARE).findings for seed, one in enumerate(rates)]
    assert sum((one["kind"] == "unusual").any() for one in found) <= 2


def test_a_year_before_is_52_weeks_and_nothing_is_compared_with_a_part():
    data = log([10] * 420)
    year = COMPARE.replace("previous", "year")
    before = data.loc[data["time"].between("2024-01-01", "2024-02-26"), "amount"].sum()
    assert f"from {before:,.0f}" in said(compiled(data, year))
    for spec, window in (
        (year, "2024-06"),
        (COMPARE, ["2025-01", "2025-03"]),
        (COMPARE, ["2024-01", "2024-02"]),
    ):
        chart = compiled(data, spec, window=window)
        assert "from" not in said(chart)
        assert "nothing is compared" in chart.warnings[0]
    with pytest.raises(WakelineError, match="`compare` needs a `window`"):
        compiled(data, COMPARE.replace("window: last 8 weeks", ""))


WEEKLY = """
transforms:
  - aggregate:
      name: t
      by: {week: "date_trunc('week', time)"}
      measures: {orders: {count: "true"}, failures: {mean: failed}}
mark: {type: vega-lite, table: t, mark: line, encoding: {x: {field: week}, y: {field: Y}}}
"""


def test_a_shift_is_found_and_pinned_and_a_part_week_is_striped_and_no_fall(open_chart):
    chart = compiled(log([40] * 70 + [80] * 72), WEEKLY.replace("Y", "orders"))
    assert_sound(chart)
    (shift,) = chart.findings.itertuples()
    assert (shift.pattern, shift.measure, shift.period) == ("shift", "orders", "2024-03-11")
    assert (shift.before, shift.after) == pytest.approx((280, 560), rel=0.05)
    page = open_chart(chart)
    assert len(page.items("incomplete")) == 1
    assert "incomplete week" in page.texts()
    assert page.texts().count("1") == 2  # beside the sentence, and on the line


def test_a_share_is_judged_as_a_rate_with_its_base():
    data = log([60] * 140)
    later = data["time"] >= "2024-03-11"
    data["failed"] |= later & (data["shop"] == "a")
    shift = compiled(data, WEEKLY.replace("Y", "failures")).findings.iloc[0]
    assert (shift["period"], shift["base"]) == ("2024-03-11", later.sum())
    assert shift["after"] == pytest.approx(data.loc[later, "failed"].mean(), abs=1e-4)
    assert "%" in shift["text"]


BY_SHOP = """
transforms:
  - aggregate:
      name: t
      by: shop
      top: 3
      measures: {sales: {sum: amount}, basket: {mean: amount}}
mark: {type: vega-lite, table: t, mark: bar, encoding: {y: {field: shop}, x: {field: X}}}
"""


def test_categories_are_judged_against_the_whole_and_each_other():
    data = log([60] * 20)
    data.loc[data["shop"] == "c", "amount"] *= 5
    amounts = data.groupby("shop")["amount"]
    chart = compiled(data, BY_SHOP.replace("X", "sales"))
    share = chart.findings.iloc[0]
    assert (share["pattern"], share["subject"]) == ("concentration", "c")
    assert share["value"] == pytest.approx(amounts.sum()["c"] / data["amount"].sum())
    assert "The top 3 of 4, by sales." in chart.to_bytes(".vg.json").decode()
    mean = compiled(data, BY_SHOP.replace("X", "basket")).findings.iloc[0]
    assert (mean["pattern"], mean["subject"]) == ("difference", "c")
    assert mean["after"] == pytest.approx(amounts.mean()["c"])
