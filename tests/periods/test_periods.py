from datetime import date, datetime, timedelta

import numpy as np
import pandas as pd
import pytest

import wakeline
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.sql import col, sql
from wakeline.transforms.periods import Calendar, choose_period, grain_of, thin_periods

HOUR = timedelta(hours=1)


@pytest.mark.parametrize(
    ("calendar", "floor"),
    [
        (Calendar(4 * HOUR), lambda t: t.floor("4h")),
        (Calendar(24 * HOUR), lambda t: t.floor("D")),
        (Calendar("week"), lambda t: t.to_period("W-SUN").start_time),
        (Calendar("week", "sunday"), lambda t: t.to_period("W-SAT").start_time),
        (Calendar("quarter"), lambda t: t.to_period("Q").start_time),
    ],
)
def test_the_engine_and_python_agree_with_pandas(calendar, floor):
    seconds = np.random.default_rng(0).integers(-(10**8), 2 * 10**9, 200)
    times = pd.to_datetime(np.sort(seconds), unit="s")
    table = DuckEngine().load("log", pd.DataFrame({"at": times}))
    query = sql("select $index from $log order by 1", index=calendar.index(col("at")), log=table)
    indices = [index for (index,) in table.engine.rows(query)]
    assert indices == [calendar.index_of(time) for time in times]
    assert [calendar.start_time(index) for index in indices] == [floor(time) for time in times]


def test_labels():
    moment = datetime(2017, 3, 8, 15, 20)
    periods = ["year", "quarter", "month", "week", "day", 2 * HOUR]
    assert [Calendar(p).label(Calendar(p).index_of(moment)) for p in periods] == [
        *("2017", "Q1 2017", "Mar 2017", "week of 6 Mar 2017", "8 Mar 2017", "8 Mar 2017 14:00")
    ]
    assert Calendar("month").label(2017 * 12 + 2, "de") == "März 2017"


@pytest.mark.parametrize(
    ("frequency", "grain"),
    [
        *[(f, Calendar("month")) for f in ("MS", "ME", "BME", pd.DateOffset(months=1))],
        *[(f, Calendar("quarter")) for f in ("QS", "QE", "QS-FEB")],
        *[(f, Calendar("year")) for f in ("YS", "YE", "YE-JUN")],
        ("W-SUN", Calendar("week", "sunday")),
        ("B", Calendar("day")),
        ("10D", Calendar("day")),
        ("15min", Calendar(HOUR / 4)),
    ],
)
def test_grain(frequency, grain):
    assert grain_of(pd.date_range("2020-01-15", periods=9, freq=frequency)) == grain


def test_a_few_dates_are_no_grain():
    assert grain_of([date(2024, 1, 15), date(2024, 2, 15)]) == Calendar("day")
    assert grain_of([date(2024, 1, 1), date(2024, 2, 1)], min_dates=3) == Calendar("day")


def test_the_shortest_period_that_fits_is_chosen():
    ends = date(2024, 1, 1), date(2024, 6, 30)
    assert choose_period(*ends, most=26).period == "week"
    assert choose_period(*ends, most=25).period == "month"
    assert choose_period(*ends, most=25, fewest=8).period == "week"
    assert choose_period(*ends, most=200, grain=Calendar("month")).period == "month"


def test_thin_periods_are_small_and_far_below_usual():
    assert thin_periods([1, 100, 0, 90, 30, 110]) == [0]
    assert thin_periods([3, 5, 2, 4]) == thin_periods([]) == []


def test_month_end_dates_are_months_on_a_map():
    ends = pd.date_range("2024-01-31", periods=4, freq="ME")
    rows = pd.DataFrame({"time": ends, "origin": "France", "destination": "Spain", "count": 9})
    spec = {"transforms": [{"transitions": "auto"}], "mark": "arc"}
    periods = wakeline.compile(spec, data=rows).table("transitions")["period"]
    assert list(periods) == ["2024-01-01", "2024-02-01", "2024-03-01", "2024-04-01"]


@pytest.mark.parametrize("at_the_top", [True, False])
def test_a_spec_has_one_start_of_the_week(at_the_top):
    rows = pd.DataFrame({"user": 1, "time": pd.date_range("2024-01-01", periods=30, freq="D")})
    stated = {"week-start": "sunday"}
    spec = {
        "transforms": [
            {"loyalty-bin": {"measure": "events", **({} if at_the_top else stated)}},
            {"aggregate": {"name": "weeks", "by": {"week": "date_trunc('week', time)"}}},
        ],
        "mark": "flow",
        **(stated if at_the_top else {}),
    }
    chart = wakeline.compile(spec, data=rows)
    weeks = chart.table("weeks")
    expected = rows.groupby(rows["time"].dt.to_period("W-SAT").dt.start_time).size()
    assert dict(zip(pd.to_datetime(weeks["week"]), weeks["count"], strict=True)) == dict(expected)
    assert list(pd.to_datetime(chart.table("loyalty")["period"])) == list(expected.index)


@pytest.mark.parametrize(("last", "complete"), [("2024-11-07", False), ("2024-11-30", True)])
def test_a_subscription_export_that_stops_early_in_a_month(last, complete):
    starts = pd.date_range("2024-01-01", last).repeat(5)
    ends = starts + pd.to_timedelta(np.random.default_rng(0).integers(20, 400, len(starts)), "D")
    rows = pd.DataFrame(
        {"user": range(len(starts)), "time": starts, "end": ends.where(ends <= last)}
    )
    spec = {"transforms": [{"loyalty-bin": {"period": "month"}}], "mark": "flow"}
    lifecycle = wakeline.compile(spec, data=rows).table("lifecycle")
    assert list(lifecycle["complete"]) == [True] * 10 + [complete]
