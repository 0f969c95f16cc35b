import random
from datetime import UTC, date, datetime, time, timedelta
from zoneinfo import ZoneInfo

import pandas as pd
import pyarrow as pa
import pytest

from wakeline.sources.sql import INSTANT

MOMENT = datetime(2024, 3, 15, 14, 30)


@pytest.mark.parametrize(
    "written",
    [
        "2024-03-15 14:30:00",
        "2024-03-15T14:30",
        "2024-03-15T14:30:00.000000000Z",
        "2024-03-15T16:30:00+02:00",
        "2024-03-15T09:30-0500",
        "2024-03-15 20:00:00 +05:30",
        "2024-03-15 15:30:00+01",
        "2024-03-15 14:30:00 UTC",
        "2024-03-15 07:30:00 PDT",
        "2024-03-15 14:30:00,000",
        "2024-03-15T15:30:00+01:00[Europe/Paris]",
        "2024-03-15 02:30:00 PM",
        "2024/3/15 14:30",
        "20240315T143000Z",
        "20240315143000",
        "15/03/2024 14:30",
        "15.03.2024, 14:30:00",
        "3/15/2024 2:30 PM",
        "3/15/2024 2:30:00\u202fpm",
        "03-15-2024 2:30 p.m.",
        "15-Mar-24 14:30",
        "15 March 2024 14:30",
        "March 15th, 2024 at 2:30PM",
        "15. März 2024 14:30",
        "15 mars 2024 14:30",
        "15-MAR-2024 14:30:00.0000000",
        "Fri, 15 Mar 2024 14:30:00 GMT",
        "Friday, March 15, 2024 2:30 PM",
        "Fri Mar 15 14:30:00 2024",
        "Fri Mar 15 2024 15:30:00 GMT+0100 (Central European Standard Time)",
        "15/Mar/2024:15:30:00 +0100",
        "2024年3月15日 14:30",
        "1710513000",
        "1710513000.000",
        "1710513000000",
        "1710513000000000",
        "1710513000000000999",
        "45366.604166666664",
        "45366,604167",
    ],
)
def test_spellings(column, written):
    result = column([written, ""], "time")
    assert result["x"] == [MOMENT, None]
    assert result[INSTANT] == [1710513000_000000, None]
    assert not result.warnings


def test_noon_midnight_and_fractions(column):
    written = ["3/15/2024 12:05 AM", "3/15/2024 12:05 PM", "3/15/2024 1:02:03.25 PM", "3/15/2024"]
    expected = [time(0, 5), time(12, 5), time(13, 2, 3, 250000), time(0)]
    assert [value.time() for value in column(written, "time")["x"]] == expected


def test_spellings_may_change_far_down(column):
    late = ["2024-03-15T16:30:00+02:00", "15 Mar 2024 14:30", "2024-03-15 02:30 PM", "NULL"]
    assert column(["2024-03-15 14:30:00"] * 1500 + late, "time")["x"] == [MOMENT] * 1503 + [None]


def test_ambiguous_dates_are_refused_with_the_option(column, refusal):
    written = ["03/04/2024", "05/04/2024"]
    assert "`date-order: day-first` or `date-order: month-first`" in refusal(
        column, written, "time"
    )
    assert column(written, "time", date_order="day-first")["x"][0] == datetime(2024, 4, 3)
    assert column(written, "time", date_order="month-first")["x"][0] == datetime(2024, 3, 4)
    assert column(written, "time", time_format="%d/%m/%Y")["x"][0] == datetime(2024, 4, 3)
    assert "stays text" in column(written).warnings


@pytest.mark.parametrize("preview", [False, True])
@pytest.mark.parametrize(("last", "month"), [("13/04/2024", 4), ("04/13/2024", 3)])
def test_one_late_date_settles_the_order(column, last, month, preview):
    result = column(["03/04/2024"] * 12_000 + [last], "time", preview=preview)
    assert result["x"][0].month == month
    assert "-first dates (`date-order`)" in result.guesses


def test_the_clock_settles_other_columns(read):
    result = read("due,t\n03/04/2024,13/04/2024\n", clock=["t"])
    assert result["due"] == [datetime(2024, 4, 3)]


def test_mixed_orders_are_refused(column, refusal):
    assert "mixes" in refusal(column, ["13/04/2024"] * 99 + ["04/13/2024"], "time")


def test_years_of_two_digits(column, refusal):
    assert column(["15/03/24", "28/03/24"], "time")["x"][0] == datetime(2024, 3, 15)
    assert column(["3/15/24", "3/28/24"], "time")["x"][0] == datetime(2024, 3, 15)
    written = ["24-03-15", "24-03-28"]
    assert "year-first" in refusal(column, written, "time")
    assert column(written, "time", date_order="year-first")["x"][0] == datetime(2024, 3, 15)


@pytest.mark.parametrize(
    "stray", ["2024-02-30", "yesterday", "epoch", "infinity", "0", "2024-03-15 14:30:00 IST"]
)
def test_a_stray_value_is_reported(column, stray):
    result = column(["2024-03-15 14:30:00"] * 30 + [stray], "time")
    assert result["x"] == [MOMENT] * 30
    assert f"line 32, '{stray}' in 'x' is not a time" in result.warnings


def test_units(column, refusal):
    assert "Set `time-format`" in refusal(column, ["1", "2", "3"], "time")
    assert column(["60"], "time", time_format="seconds")["x"] == [datetime(1970, 1, 1, 0, 1)]
    assert column(["1.5"], "time", time_format="excel-1904")["x"] == [datetime(1904, 1, 2, 12)]
    assert column(["20240315"], "time")["x"] == [datetime(2024, 3, 15)]
    assert "line 32" in column(["1710513000"] * 30 + ["1710513000000"], "time").warnings
    assert "holds milliseconds since 1970" in column(["1710513000000"], "time").guesses


def test_an_epoch_is_absolute_and_a_serial_date_is_wall_time(column):
    assert column(["1710513000"], "time", timezone="Asia/Tokyo")["x"][0].hour == 23
    assert column(["45366.5"], "time", timezone="Asia/Tokyo").utc == ["2024-03-15 03:00:00"]


@pytest.mark.parametrize(
    ("day", "hour", "form"),
    [
        ("2024-03-15", "14:30", None),
        ("15/03/2024", "2:30:00 PM", None),
        ("2024-03-15 00:00:00", "1899-12-30 14:30:00", None),
        ("45366", "0.6041666667", None),
        ("20240315", "16:30:00+02:00", None),
        ("240315", "1430", "%y%m%d %H%M"),
        ("240315", "14:30", "%y%m%d"),
    ],
)
def test_date_and_time_in_two_columns(read, day, hour, form):
    result = read(f"n,d,t\na,{day},{hour}\nb,{day},\n", clock=["d", "t"], time_format=form)
    assert result["d"] == [MOMENT, None]


@pytest.mark.parametrize(
    "array",
    [
        pa.array([MOMENT], pa.timestamp("ns")),
        pa.array([MOMENT], pa.timestamp("s")),
        pa.array([MOMENT.replace(tzinfo=UTC)], pa.timestamp("ms", "Asia/Tokyo")),
        pa.array([1710513000]),
        pa.array([1710513000], pa.int32()),
        pa.array([1710513000.0]),
        pa.array([1710513000_000000_999]),
        pa.array(["15/03/2024 14:30"]),
    ],
    ids=lambda array: str(array.type),
)
def test_typed_times(read, array):
    assert read(pa.table({"t": array}), clock=["t"])["t"] == [MOMENT]


def test_typed_date_and_time_of_day(read, refusal):
    table = pa.table({"d": [date(2024, 3, 15)], "t": [time(14, 30)], "b": [True]})
    assert read(table, clock=["d", "t"])["d"] == [MOMENT]
    assert "where a time is needed" in refusal(read, table, clock=["b"])


def test_offsets_and_wall_times_together(column):
    written = ["2024-07-01T12:00:00Z", "2024-01-01 12:00:00", "2024-01-01 12:00:00 CST"]
    result = column(written, "time", timezone="America/Chicago")
    assert [value.hour for value in result["x"]] == [7, 12, 12]
    assert result.utc == ["2024-07-01 12:00:00", "2024-01-01 18:00:00", "2024-01-01 18:00:00"]
    assert column(written[:1], timezone="America/Chicago")["x"][0].hour == 7


def test_the_hour_that_is_skipped(column):
    result = column(["2024-03-10 01:59", "2024-03-10 02:30"], "time", timezone="America/New_York")
    assert result.utc == ["2024-03-10 06:59:00", "2024-03-10 07:30:00"]
    assert result["x"][1] == datetime(2024, 3, 10, 3, 30)
    assert "skips moved forward by that hour (first: line 3)" in result.warnings


def test_the_hour_that_is_repeated(column):
    written = [f"2024-11-03 {clock}" for clock in ("00:50", "01:40", "01:10", "01:50", "02:05")]
    ordered = column(written, "time", timezone="America/New_York")
    assert [t[11:16] for t in ordered.utc] == ["04:50", "05:40", "06:10", "06:50", "07:05"]
    assert [f"{t:%F %R}" for t in ordered["x"]] == written
    shuffled = column(written[::-1], "time", timezone="America/New_York")
    assert [t[11:16] for t in shuffled.utc] == ["07:05", "05:50", "05:10", "05:40", "04:50"]
    assert "as its first pass" in shuffled.guesses


@pytest.mark.parametrize("name", ["Europe/London", "Australia/Lord_Howe", "Asia/Kathmandu"])
def test_zones_agree_with_zoneinfo(read, name):
    zone, rng = ZoneInfo(name), random.Random(1)
    walls = [
        datetime(1984, 1, 1) + timedelta(minutes=rng.randrange(2_000_000)) for _ in range(2000)
    ]
    walls += [datetime(2024, 3, 30) + timedelta(minutes=20 * i) for i in range(16_000)]
    walls += [datetime(1900, 1, 1), datetime(9999, 12, 30)]
    instants = [wall.replace(tzinfo=zone).astimezone(UTC) for wall in walls]
    local = [instant.astimezone(zone).replace(tzinfo=None) for instant in instants]
    micros = [(i - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(microseconds=1) for i in instants]
    for values in (walls, instants):
        result = read(pa.table({"t": values}), clock=["t"], timezone=name)
        assert (result["t"], result[INSTANT]) == (local, micros)


def test_an_empty_time_column_is_left_to_the_pipeline(column, read):
    assert column(["", ""], "time", timezone="Europe/Paris")["x"] == [None, None]
    assert read(pd.DataFrame({"t": [float("nan")]}), clock=["t"])["t"] == [None]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"timezone": "berlin"}, "Did you mean 'Europe/Berlin'?"),
        ({"time_format": "DD/MM/YYYY"}, "not a time format"),
        ({"time_format": "%Y %Q"}, "cannot hold '%Q'"),
        ({"time_format": "%Y-%m-%d"}, "cannot read 1 of 1 row"),
        ({"encoding": "hex"}, "unknown encoding"),
        ({"sample": "x"}, "both name the data"),
    ],
)
def test_wrong_options(column, refusal, options, message):
    assert message in refusal(column, ["15/03/2024"], "time", **options)


@pytest.mark.parametrize(
    "written",
    [
        "1710513000.25",
        "1710513000,250",
        "20240315143000.25",
        "20240315T143000.250Z",
        "2024-03-15 14:30:00:250",
        "2024-03-15-14.30.00.250000000",
    ],
)
def test_fractions_of_a_second(column, written):
    assert column([written], "time")["x"] == [MOMENT + timedelta(seconds=0.25)]


@pytest.mark.parametrize("pattern", ["%d.%m.%Y %H:%M:%S", "%d.%m.%Y %H:%M:%S.%f"])
def test_a_pattern_takes_seconds_with_or_without_a_fraction(column, pattern):
    found = column(["15.03.2024 14:30:00", "15.03.2024 14:30:00.25"], "time", time_format=pattern)
    assert found["x"] == [MOMENT, MOMENT + timedelta(seconds=0.25)]


def test_seconds_since_midnight_or_since_a_start(read, column, refusal):
    found = read("day,at\n2024-03-15,52200.25\n2024-03-15,0.5\n2024-03-15,75\n", {}, ["day", "at"])
    assert found.utc == [
        "2024-03-15 14:30:00.250000",
        "2024-03-15 00:00:00.500000",
        "2024-03-15 00:01:15",
    ]
    elapsed = [f"{second}.25" for second in range(10_000, 80_000, 1000)]
    assert "that is `seconds`" in refusal(column, elapsed, "time")
    assert column(elapsed, "time", time_format="seconds").utc[0] == "1970-01-01 02:46:40.250000"
