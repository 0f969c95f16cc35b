"""Real Spark counts the segments of `drivers` as pandas does."""

import pandas as pd
import pytest

import wakeline
from tests.findings.conftest import orders, weekly
from tests.findings.test_drivers import (
    RATE,
    TRIALS,
    assert_counted,
    compiled_visits,
    dearer_store,
    headline,
    trial,
)
from tests.scale.test_spark import spark  # noqa: F401

pytestmark = [pytest.mark.spark, pytest.mark.xdist_group("spark")]


def test_each_unit_is_counted(spark):  # noqa: F811
    assert_counted(*compiled_visits(spark))


def test_a_change_is_traced_under_privacy(spark):  # noqa: F811
    rows = orders(lost="store 1", segments=5, size=12_000)
    spec = weekly(RATE, drivers=["store", "tenure"], privacy={"min-users": 2})
    ours, theirs = (wakeline.compile(spec, rows, spark=on).table("drivers") for on in (None, spark))
    assert ours["value"][0] == "store 1"
    pd.testing.assert_frame_equal(theirs, ours, check_dtype=False)


def test_a_median_of_two_windows_and_a_gap_of_two_groups(spark):  # noqa: F811
    step, mark = TRIALS["plain"]
    for spec, rows in (
        (headline({"column": "middle"}, drivers=["store"]), dearer_store()),
        ({"transforms": [step], "mark": mark, "drivers": ["channel"]}, trial()),
    ):
        ours, theirs = (
            wakeline.compile(spec, rows, spark=on).table("drivers") for on in (None, spark)
        )
        assert len(ours)
        pd.testing.assert_frame_equal(theirs, ours, check_dtype=False)
