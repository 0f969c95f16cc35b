"""The top-level `window`, `last N periods` and `as-of`."""

import json
from datetime import datetime

import pandas as pd
import pytest

import wakeline
from tests.reports.conftest import FIELDS
from wakeline import WakelineError
from wakeline.compilers import MARKS
from wakeline.pipeline import windows
from wakeline.transforms.window import Window, earlier

TOTAL = {"aggregate": {"name": "t", "measures": {"rows": {"count": True}}}}
TILE = {"fields": FIELDS, "transforms": [TOTAL], "mark": {"type": "numbers", "table": "t"}}
LOYALTY = {"loyalty-bin": {"period": "month", "measure": "events"}}


def between(rows, start, end):
    return rows[(rows["bought_at"] >= start) & (rows["bought_at"] < end)]


def words(chart):
    return json.dumps(chart.to_vega(), ensure_ascii=False)


@pytest.fixture(scope="module")
def log(purchases):
    """It stops on Wednesday 13 November."""
    return between(purchases, "2024", "2024-11-14")


@pytest.mark.parametrize(
    ("keys", "start", "end", "printed"),
    [
        ({"window": ["2024-03", "2024-04"]}, "2024-03-01", "2024-05-01", "Mar 2024 – Apr 2024"),
        ({"window": "last 13 weeks"}, "2024-08-12", "2024-11-11", "12 Aug 2024 – 10 Nov 2024"),
        ({"window": "last 2 weeks", "week-start": "sunday"}, "2024-10-27", "2024-11-10", "27 Oct"),
        ({"window": "last month"}, "2024-10-01", "2024-11-01", "Oct 2024"),
        ({"window": "last 2 quarters"}, "2024-04-01", "2024-10-01", "Apr 2024 – Sep 2024"),
        ({"window": "last month", "as-of": "2024-03-31"}, "2024-03-01", "2024-04-01", "Mar 2024"),
        ({"window": "last month", "as-of": "2024-03-30"}, "2024-02-01", "2024-03-01", "Feb 2024"),
        ({"window": "2024"}, "2024", "2025", "the data covers 1 Jan 2024 – 13 Nov 2024"),
    ],
)
def test_a_number_counts_the_window_and_prints_its_dates(log, keys, start, end, printed):
    chart = wakeline.compile({**TILE, **keys}, log)
    assert chart.table("t")["rows"].tolist() == [len(between(log, start, end))]
    assert printed in words(chart)


def test_a_month_that_lacks_its_last_two_days_is_not_complete(purchases):
    chart = wakeline.compile(
        {**TILE, "window": "last month"}, between(purchases, "2024", "2024-10-30")
    )
    assert chart.table("t")["rows"].tolist() == [len(between(purchases, "2024-09", "2024-10"))]


def test_rows_dated_by_their_month_cover_it():
    rows = pd.DataFrame({"time": pd.date_range("2024-01", periods=8, freq="MS")})
    spec = {**TILE, "fields": {}, "window": "last 2 months"}
    assert "Jul 2024 – Aug 2024" in words(wakeline.compile(spec, rows))


def test_steps_keep_their_history_and_their_tables_are_cut_where_they_are_used(log):
    new = {"aggregate": {"name": "t", "table": "lifecycle", "measures": {"new": {"sum": "new"}}}}
    spec = {**TILE, "transforms": [LOYALTY, new], "window": ["2024-03", "2024-04"]}
    first = log.groupby(["household_id", "brand"], as_index=False)["bought_at"].min()
    expected = len(between(first, "2024-03", "2024-05"))
    assert wakeline.compile(spec, log).table("t")["new"].tolist() == [expected]


def test_a_marks_own_last_months_are_the_same_as_their_dates(log):
    def flow(window):
        mark = {"type": "flow", "views": ["flow"], "window": window}
        return wakeline.compile({"fields": FIELDS, "transforms": [LOYALTY], "mark": mark}, log)

    relative = flow("last 4 months")
    assert relative.findings.equals(flow(["2024-07", "2024-10"]).findings)
    assert "Jul 2024 – Oct 2024" in words(relative)


def test_all_charts_and_facets_count_back_from_the_end_of_all_the_data(log):
    stopped = log[(log["region"] != "South") | (log["bought_at"] < "2024-10-10")]
    chart = wakeline.compile({**TILE, "window": "last month", "facet": "region"}, stopped)
    expected = between(stopped, "2024-10", "2024-11")["region"].value_counts()
    assert chart.table("t").set_index("facet")["rows"].to_dict() == expected.to_dict()


def test_today_is_never_taken_from_the_cache(log, tmp_path, monkeypatch):
    monkeypatch.setenv("WAKELINE_CACHE_SIZE", "1GB")
    monkeypatch.setenv("WAKELINE_CACHE_DIR", str(tmp_path / "cache"))
    log.to_csv(tmp_path / "log.csv", index=False)
    spec = {**TILE, "data": str(tmp_path / "log.csv"), "window": "last 7 days", "as-of": "today"}
    for day in (10, 11, 10):
        monkeypatch.setattr(windows, "_now", lambda zone, day=day: datetime(2024, 5, day, 9))
        expected = between(log, f"2024-05-{day - 7:02}", f"2024-05-{day}")
        assert wakeline.compile(spec).table("t")["rows"].tolist() == [len(expected)]
    assert any((tmp_path / "cache").iterdir())


def test_a_note_outside_the_window_is_left_out_quietly(log):
    notes = [{"at": "2023-02-01", "text": "Opening"}, {"at": "2024-09-10", "text": "Sale"}]
    mark = {"type": "flow", "views": ["flow"]}
    spec = {"fields": FIELDS, "transforms": [LOYALTY], "mark": mark, "annotations": notes}
    chart = wakeline.compile({**spec, "window": "last 4 months"}, log)
    assert "Sale" in words(chart) and "Opening" not in words(chart)
    assert not chart.warnings
    with pytest.raises(WakelineError, match="outside the data"):
        wakeline.compile(spec, log)


def test_a_mark_that_compares_is_given_the_window_before_if_the_data_has_it(log, monkeypatch):
    numbers, given = MARKS.model("numbers"), []

    def findings(self, data, words):
        given.append({name: table.frame()["rows"][0] for name, table in data.tables.items()})
        return ()

    monkeypatch.setattr(numbers, "earlier_window", lambda self, window: window.previous())
    monkeypatch.setattr(numbers, "findings", findings)
    for months in (5, 6):
        wakeline.compile({**TILE, "window": f"last {months} months"}, log)
    now, before = (
        len(between(log, *ends)) for ends in (("2024-06", "2024-11"), ("2024", "2024-06"))
    )
    assert given[0] == {"t": now, earlier("t"): before}
    assert list(given[1]) == ["t"]


def test_earlier_windows_are_like_for_like():
    february, weeks = Window.parse("2024-02"), Window.parse(["2024-03-04", "2024-03-17"])
    assert (february.previous(), february.year_before()) == tuple(
        map(Window.parse, ("2024-01", "2023-02"))
    )
    assert weeks.previous() == Window.parse(["2024-02-19", "2024-03-03"])
    assert weeks.year_before() == Window.parse(["2023-03-06", "2023-03-19"])


@pytest.mark.parametrize(
    ("window", "message"),
    [("2019", "window: nothing is in the window"), ("last few weeks", "as in `last 13 weeks`")],
)
def test_a_window_that_cannot_work_is_refused(log, window, message):
    with pytest.raises(WakelineError, match=message):
        wakeline.compile({**TILE, "window": window}, log)


def test_the_reader_is_told_where_whole_periods_reach_beyond_the_dates(log):
    spec = {"fields": FIELDS, "transforms": [LOYALTY], "mark": {"type": "flow", "views": ["flow"]}}
    for window, is_cut in (("last 6 weeks", True), ("last 2 months", False)):
        written = words(wakeline.compile({**spec, "window": window}, log))
        assert ("A month that is partly within these dates" in written) == is_cut


def test_keys_that_cannot_take_effect_say_so(log):
    assert "`as-of` has no effect" in wakeline.compile({**TILE, "as-of": "today"}, log).warnings[0]
    with pytest.raises(WakelineError, match=r"^window: a window needs a time"):
        wakeline.compile({**TILE, "fields": {}, "window": "2024"}, log)
