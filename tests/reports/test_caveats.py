"""A warning that changes the reading is printed on the chart too."""

import json

import pytest

import wakeline

STEPS = [{"loyalty-bin": {"period": "month", "measure": "events"}}]
FLOW = {"type": "flow", "views": ["flow"]}


@pytest.fixture(scope="module")
def spec(purchases, tmp_path_factory):
    rows = purchases.rename(columns={"household_id": "user", "bought_at": "time"}).head(2000)
    rows = rows.astype({"user": "Int64"}).assign(user=lambda r: r["user"].mask(r.index < 1234))
    path = tmp_path_factory.mktemp("caveats") / "log.csv"
    rows.to_csv(path, index=False)
    return {"data": str(path), "transforms": STEPS}


def lines(chart):
    return json.dumps(chart.to_vega(), ensure_ascii=False)


def test_skipped_rows_are_on_the_chart_in_its_locale_also_from_the_cache(
    spec, tmp_path, monkeypatch
):
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "1GB")
    monkeypatch.setenv("WAKELINE_CACHE_DIR", str(tmp_path))
    for _ in range(2):
        chart = wakeline.compile({**spec, "mark": FLOW, "locale": "de"})
        assert "Left out: 1.234 of 2.000 rows with no user." in lines(chart)
    assert not [one for one in chart._data.engine.statements if one.stage == "loyalty-bin"]


def test_a_report_says_it_once_for_all_its_facets(spec):
    charts = [{"mark": FLOW, "transforms": STEPS, "facet": {"by": "region", "max": 2}}]
    written = lines(wakeline.compile({"data": spec["data"], "charts": charts}))
    assert written.count("rows with no user") == written.count("1,234 of 2,000 rows with no") > 0


def test_under_privacy_it_gives_no_count(spec):
    written = lines(wakeline.compile({**spec, "mark": FLOW, "privacy": {"min-users": 5}}))
    assert "Left out: some rows with no user." in written and "1,234" not in written
