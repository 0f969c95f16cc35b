"""Windows, totals under privacy and complementary suppression give the same chart on Spark."""

import pytest

import wakeline
from tests.privacy.test_subtraction import DEPTS, SIZES, aggregate, bars, staff, tile
from tests.reports.test_agreement import log
from tests.reports.test_facets import TOP_PAGES, visits
from tests.scale.test_spark import spark  # noqa: F401

pytestmark = [pytest.mark.spark, pytest.mark.xdist_group("spark")]

WINDOW = {"window": "last 3 months"}
SPECS = {
    "retention": ({"extends": "retention-report", "params": {"period": "month"}, **WINDOW}, log),
    "site": ({"extends": "site-health", **WINDOW}, log),
    "subtraction": (
        {"transforms": [DEPTS, aggregate("total")], "charts": [tile("total"), bars("depts")]},
        lambda seed: staff(SIZES),
    ),
}


@pytest.mark.parametrize("name", SPECS)
def test_a_private_report_is_the_same(name, spark, tmp_path):  # noqa: F811
    spec, rows = SPECS[name]
    rows(seed=0).to_csv(path := tmp_path / "rows.csv", index=False)
    spec = {**spec, "data": str(path), "privacy": {"min-users": 10}}
    assert wakeline.compile(spec, spark=spark).to_vega() == wakeline.compile(spec).to_vega()


def test_facets_share_the_same_top(spark, tmp_path):  # noqa: F811
    counts = {"x": {"a": 9, "b": 20, "c": 1}, "y": {"a": 6, "b": 2, "c": 5}}
    visits(counts).to_csv(path := tmp_path / "rows.csv", index=False)
    spec = {**TOP_PAGES, "data": str(path)}
    assert wakeline.compile(spec, spark=spark).to_vega() == wakeline.compile(spec).to_vega()
