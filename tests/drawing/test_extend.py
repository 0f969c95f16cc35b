"""Another package adds a transform, a mark and a role. `bars` installs the example."""

import pandas as pd
import pytest

import wakeline
import wakeline.extend
from tests.drawing.conftest import SPEC, contacts, forget_packages
from wakeline import WakelineError
from wakeline.compilers import MARKS
from wakeline.grammar.schema import json_schema
from wakeline.transforms import TRANSFORMS


def test_the_example_counts_and_is_in_the_schema(bars):
    events = contacts()
    expected = events.groupby([events["time"].dt.month, "how"]).size()
    assert bars().table("tally")["n"].tolist() == expected.tolist()
    definitions = json_schema(TRANSFORMS, MARKS)["$defs"]
    assert "channel" in definitions["Fields"]["properties"]
    assert {"window", "select"} <= definitions["Bars"]["properties"].keys()


def test_its_series_are_judged_and_get_drivers(bars):
    events = contacts()
    events["time"] = pd.date_range("2024-01-01", "2024-12-31", len(events))
    events["desk"] = events.index % 3
    is_cut = (events["time"] >= "2024-07") & (events["how"] == "Phone") & (events["desk"] == 1)
    chart = bars(data=events[~is_cut], drivers="desk")
    first = chart.findings.iloc[0]
    assert list(first[["pattern", "subject", "period"]]) == ["shift", "Phone", "2024-07-01"]
    assert list(chart.table("drivers").iloc[0][["value", "after"]]) == ["1", 0]


def test_its_role_is_checked_like_any_other_and_only_where_it_is_used(bars):
    with pytest.raises(WakelineError, match=r"no column 'hw'.*Did you mean 'how'"):
        bars(fields={"channel": "hw"})
    with pytest.raises(WakelineError, match="unknown key 'channel'"):
        bars(transforms=[], mark="flow")


def test_without_the_package_its_words_are_unknown():
    with pytest.raises(WakelineError, match="unknown mark 'bars'"):
        wakeline.compile(SPEC, contacts())


def test_a_broken_package_is_named_and_harms_no_other_spec(bars, tmp_path, monkeypatch):
    (info := tmp_path / "broken-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: broken\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[wakeline.marks]\npie = absent:Pie\nflow = absent:Flow")
    monkeypatch.syspath_prepend(tmp_path)
    forget_packages()
    with pytest.raises(WakelineError, match="cannot load the mark 'pie' from absent:Pie"):
        bars(mark="pie")
    assert list(MARKS.models()) == [*MARKS.entries, "bars"]


@pytest.mark.parametrize(
    ("window", "months"),
    [(["2024-01", "2024-03"], 3), (2024, 12), (["2024-02-20", "2024-03-01"], 2)],
)
def test_both_ends_of_a_window_are_whole(window, months, bars):
    chart = bars(mark={"type": "bars", "window": window}).to_vega()
    (rows,) = (d["values"][0] for d in chart["data"] if "step" in (d.get("values") or [{}])[0])
    assert len(set(rows["step"])) == months


def test_privacy_refuses_a_mark_or_a_table_that_declares_no_protection(bars, monkeypatch):
    with pytest.raises(WakelineError, match="`bars` does not declare how it protects"):
        bars(privacy=5)
    contract = wakeline.extend.Contract(tables={"tally": "tally"}, protects=())
    monkeypatch.setattr(MARKS.model("bars"), "contract", lambda self, known: contract)
    with pytest.raises(WakelineError, match="nothing protects the table 'tally'"):
        bars(privacy=5)
