import numpy as np
import pandas as pd
import pytest

from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.sql import col
from wakeline.transforms.periods import Calendar, Coverage


def incomplete(times, period):
    times, calendar = pd.DatetimeIndex(times), Calendar(period)
    hours = times.to_numpy().astype("datetime64[h]").astype(int)
    hours, counts = np.unique(hours, return_counts=True)
    span = range(calendar.index_of(times.min()), calendar.index_of(times.max()) + 1)
    found = Coverage(hours, counts.astype(float)).incomplete(calendar, span)
    return [(str(calendar.start(one.step)), one.cause) for one in found]


def busy(start, end, each_day=200, seed=0):
    start, end, rng = pd.Timestamp(start), pd.Timestamp(end), np.random.default_rng(seed)
    return start + (end - start) * pd.Index(rng.random(int((end - start).days * each_day)))


def test_ends_in_mid_period_are_incomplete():
    times = busy("2024-01-17", "2024-05-09 11:00")
    assert incomplete(times, "month") == [("2024-01-01", "start"), ("2024-05-01", "end")]
    assert incomplete(times, "week") == [("2024-01-15", "start"), ("2024-05-06", "end")]
    assert incomplete(times, "day") == [("2024-05-09", "end")]
    assert incomplete(busy("2024-01-02", "2024-04-29"), "month") == []


def test_stray_early_rows_do_not_hide_an_incomplete_last_week():
    stray = pd.DatetimeIndex(["2023-12-04", "2023-12-18", "2023-12-21"])
    for last, expected in ("2024-02-06", [("2024-02-05", "end")]), ("2024-02-12", []):
        times = stray.append(busy("2024-01-03", last).normalize())
        assert [one for one in incomplete(times, "week") if one[1] == "end"] == expected


def test_a_few_regular_rows_are_enough():
    assert incomplete(pd.bdate_range("2024-01-01", "2024-01-29"), "week") == [("2024-01-29", "end")]
    monthly = pd.date_range("2022-01-01", "2024-04-01", freq="MS").repeat(40)
    assert incomplete(monthly, "quarter") == [("2024-04-01", "end")]


def test_a_gap_is_found_even_with_a_trickle():
    times = busy("2024-01-01", "2024-04-01")
    kept = times[(times < "2024-02-08") | (times >= "2024-02-19")]
    for log in (kept, kept.append(pd.DatetimeIndex(["2024-02-14"]))):
        assert incomplete(log, "week") == [("2024-02-05", "gap"), ("2024-02-12", "gap")]
    assert incomplete(times[times.normalize() != "2024-03-05"], "day") == [("2024-03-05", "gap")]


@pytest.mark.parametrize(
    ("times", "period"),
    [
        (pd.bdate_range("2024-01-01", "2024-03-29").repeat(50), "week"),
        (pd.bdate_range("2024-01-01", "2024-03-29").repeat(50), "day"),
        (pd.date_range("2024-01-01", periods=2, freq="7D").repeat(9), "week"),
        (pd.date_range("2024-01-03", periods=20, freq="7D").repeat(90), "week"),
        (pd.date_range("2023-01-01", periods=14, freq="MS").repeat(90), "month"),
        (pd.date_range("2023-01-01", periods=14, freq="MS").repeat(90), "week"),
        (pd.date_range("2023-01-31", periods=14, freq="ME").repeat(90), "month"),
        (pd.date_range("2023-01-01", periods=2, freq="MS").repeat(90), "month"),
        (pd.date_range("2020-01-01", periods=12, freq="QS").repeat(90), "quarter"),
        (pd.DatetimeIndex([f"{year}-06-15" for year in range(2019, 2025)] * 50), "year"),
        (pd.DatetimeIndex(["2024-01-03 10:00"]), "week"),
    ],
)
def test_a_rhythm_is_not_a_gap(times, period):
    assert incomplete(times, period) == []


def test_sparse_and_bursty_logs_are_complete():
    alarms = 0
    for seed in range(120):
        times = busy("2024-01-01", "2024-07-01", [0.05, 0.2, 0.6, 2][seed % 4], seed)
        lines = np.random.default_rng(seed).geometric(1 if seed % 3 else 0.05, len(times))
        times = (times.normalize() if seed % 5 < 2 else times).repeat(lines)
        alarms += bool(incomplete(times, "week") or incomplete(times, "month"))
    assert alarms <= 2


def test_hours_are_counted_in_the_engine():
    times = pd.to_datetime(["1969-12-31 23:30", "1970-01-01 02:10", "1970-01-01 02:50", None])
    coverage = Coverage.of(DuckEngine().load("log", pd.DataFrame({"at": times})), col("at"))
    assert (coverage.hours.tolist(), coverage.counts.tolist()) == ([-1, 2], [1, 2])
