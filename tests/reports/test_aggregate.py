"""`aggregate`: its measures against pandas, and groups that must stay apart."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.reports.conftest import FIELDS
from wakeline import WakelineError


def aggregated(data, spec=None, **options):
    whole = {"aggregate": {"name": "whole", "table": "t"}}
    steps = [{"aggregate": {"name": "t", **options}}, whole]
    spec = {"transforms": steps, "mark": {"type": "numbers", "table": "whole"}, **(spec or {})}
    return wakeline.compile(spec, data).table("t")


def test_percentiles_and_the_standard_deviation_equal_pandas(purchases):
    measures = {f"p{at}": {"percentile": "spend", "at": at} for at in (5, 99.9)}
    found = aggregated(purchases, by="brand", measures={**measures, "sd": {"stddev": "spend"}})
    spend = purchases.groupby("brand")["spend"]
    expected = np.column_stack([spend.quantile(0.05), spend.quantile(0.999), spend.std()])
    assert found[["p5", "p99.9", "sd"]].to_numpy() == pytest.approx(expected)
    with pytest.raises(WakelineError, match="`percentile` and `at` go together"):
        aggregated(purchases, measures={"p": {"percentile": "spend"}})


def test_the_mean_of_a_condition_is_a_share_of_all_rows():
    data = pd.DataFrame({"code": [500, 200, 200, 200, None, None]})
    measures = {
        "all": {"mean": "code = 500"},
        "known": {"mean": "case when code is not null then code = 500 end"},
        "number": {"mean": "code"},
    }
    assert aggregated(data, measures=measures).iloc[0].tolist() == [0.166667, 0.25, 275]


def test_small_sums_and_means_keep_their_digits():
    data = pd.DataFrame({"tiny": [1e-8, 3e-8, 2e-8], "cancels": [0.1, 0.2, -0.3]})
    measures = {"a": {"sum": "tiny"}, "b": {"mean": "tiny"}, "c": {"mean": "cancels"}}
    found = aggregated(data, measures=measures).iloc[0].tolist()
    assert found == pytest.approx([6e-8, 2e-8, 0], rel=1e-9, abs=0)


def test_a_role_names_a_group(purchases):
    measures = {"cedar": {"count": "brand = 'Cedar'"}}
    found = aggregated(purchases, {"fields": FIELDS}, by="user", measures=measures)
    expected = (purchases["brand"] == "Cedar").groupby(purchases["household_id"]).sum()
    assert dict(zip(found["user"].astype(int), found["cedar"], strict=True)) == dict(expected)


@pytest.mark.parametrize(
    ("written", "groups"),
    [
        ("1.1 1.10 1.2 1.20 1.1", ["1.1", "1.10", "1.2", "1.20"]),
        ("1.9 1.10", ["1.10", "1.9"]),
        ("007 7 7", ["007", "7"]),
        ("9.50 10.25 9.50", [9.5, 10.25]),
        ("9.5 10.25 3.0", [3, 9.5, 10.25]),
    ],
)
def test_codes_stay_apart_and_numbers_stay_numbers(written, groups, tmp_path):
    (tmp_path / "a.csv").write_text("code,x\n" + "".join(f"{one},1\n" for one in written.split()))
    spec = {"data": str(tmp_path / "a.csv")}
    assert aggregated(None, spec, by="code")["code"].tolist() == groups
    spec["fields"] = {"user": "code"}
    assert aggregated(None, spec, measures={"n": {"distinct": "code"}})["n"][0] == len(groups)


def test_under_privacy_a_percentile_needs_enough_users_beyond_it():
    data = pd.DataFrame({"user": range(100), "pay": range(100)})
    measures = {f"p{at}": {"percentile": "pay", "at": at} for at in (1, 80, 99)}
    spec = {
        "privacy": {"min-users": 10},
        "transforms": [{"aggregate": {"name": "t", "measures": measures}}],
        "mark": {"type": "numbers", "table": "t"},
    }
    assert "P1: –; P80: 79.2; P99: –" in wakeline.compile(spec, data).to_vega()["description"]
