from collections import Counter

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.flow.reference import levels_of, log_of, sessions_of, spec, switches_of, uses_of
from wakeline import WakelineError
from wakeline.sources.synthetic.loyalty import INCIDENT, loyalty_log
from wakeline.transforms.loyalty.levels import choose_bins, name_bins


@pytest.fixture(scope="module")
def log():
    """Coarse times, so that there are ties, and sessions that cross midnight."""
    rng = np.random.default_rng(3)
    return pd.DataFrame(
        {
            "user": rng.integers(0, 12, 6000),
            "time": pd.Timestamp("2023-12-20")
            + pd.to_timedelta(rng.integers(0, 5000, 6000) * 15, "m"),
            "provider": rng.choice(["a", "b", "c"], 6000),
            "dwell": rng.choice([5, 30, 31, np.nan], 6000),
        }
    )


def rows(table, *columns):
    return list(table[list(columns)].itertuples(index=False, name=None))


def uses_in(chart, column="sessions"):
    return {
        row[:3]: row[3]
        for row in rows(chart.table("loyalty"), "provider", "period", "user", column)
    }


def test_sessions_and_switches_equal_a_plain_loop(log):
    chart, sessions = (
        wakeline.compile(spec(), log, {"sessionize.switches": "rows"}),
        sessions_of(log),
    )
    assert rows(chart.table("sessions"), "user", "start", "end", "events") == [
        (s[0].user, s[0].time, s[-1].time, len(s)) for s in sessions
    ]
    assert rows(chart.table("switches"), "user", "time", "source", "target") == [
        (b.user, b.time, a.provider, b.provider) for a, b in switches_of(sessions)
    ]
    events = chart.table("events")
    assert list(events.columns) == [*log.columns, "session"]
    assert sorted(map(sorted, events.groupby("session").groups.values())) == sorted(
        sorted(event.Index for event in session) for session in sessions
    )


@pytest.mark.full
@pytest.mark.parametrize(
    ("options", "frequency"),
    [
        ({"period": "day"}, "D"),
        ({"period": "week"}, "W-SUN"),
        ({"period": "week", "week-start": "sunday"}, "W-SAT"),
        ({"period": "month"}, "M"),
        ({"period": "quarter"}, "Q"),
    ],
)
def test_loyalty_equals_a_plain_loop(log, options, frequency):
    chart = wakeline.compile(spec(bins=[1, 3, 9], **options), log)
    uses = uses_of(sessions_of(log), frequency)
    assert uses_in(chart) == uses
    levels = levels_of(uses, [1, 3, 9])
    assert uses_in(chart, "level") == {
        (*k, u): n for k, of in levels.items() for u, n in of.items()
    }
    layers = chart.table("layers").query("users > 0")
    assert {r[:3]: r[3] for r in rows(layers, "provider", "period", "level", "users")} == Counter(
        (*key, level) for key, users in levels.items() for level in users.values()
    )


def test_branches_equal_a_plain_loop(log):
    chart = wakeline.compile(spec(period="day", bins=[1, 2, 4]), log)
    levels = levels_of(uses_of(sessions_of(log), "D"), [1, 2, 4])
    days, expected = sorted({day for _, day in levels}), Counter()
    for provider in "abc":
        for day, after in zip(days, days[1:], strict=False):  # noqa: RUF007
            old, new = levels[provider, day], levels[provider, after]
            expected.update((provider, day, old.get(u, -1), new.get(u, -1)) for u in {*old, *new})
    branches = chart.table("branches").fillna({"source": -1, "target": -1})
    found = rows(branches, "provider", "period", "source", "target", "users")
    assert {row[:4]: row[4] for row in found} == expected


def test_a_filter_after_sessionize_keeps_the_sessions(log):
    filtered = spec(period="day")
    filtered["transforms"].insert(1, {"filter": "provider <> 'b'"})
    uses = uses_of(sessions_of(log), "D")
    assert uses_in(wakeline.compile(filtered, log)) == {
        k: n for k, n in uses.items() if k[0] != "b"
    }


def test_events_and_satisfaction_by_period(log):
    chart = wakeline.compile(spec(period="month", measure="events"), log)
    groups = log.assign(
        period=log["time"].dt.strftime("%Y-%m-01"), happy=log["dwell"] > 30
    ).groupby(["provider", "period", "user"])
    assert uses_in(chart, "events") == groups.size().to_dict()
    assert uses_in(chart, "satisfaction") == pytest.approx(groups["happy"].mean().to_dict())
    own = wakeline.compile(
        {**spec(period="month"), "fields": {"satisfaction": "dwell"}}, log.fillna(1)
    )
    assert own.table("loyalty")["satisfaction"].max() > 1


def test_idle_for_exactly_the_gap_is_one_session():
    log = log_of(("u", "2024-01-01 10:00"), ("u", "2024-01-01 10:30"), ("u", "2024-01-01 11:00:01"))
    chart = wakeline.compile(spec(), log)
    assert chart.table("sessions")["events"].tolist() == [2, 1]
    assert chart.table("switches").empty
    assert set(chart.table("layers")["provider"]) == {"all"}


def test_gaps_are_real_time_and_periods_are_local():
    # Clocks go forward at 02:00: twenty minutes pass between the first two events.
    log = log_of(("u", "2024-03-10 01:50"), ("u", "2024-03-10 03:10"), ("u", "2024-03-10 23:30"))
    chart = wakeline.compile({**spec(period="day"), "data": {"timezone": "America/New_York"}}, log)
    assert uses_in(chart) == {("all", "2024-03-10", "u"): 2}


def test_empty_periods_keep_their_place():
    chart = wakeline.compile(spec(period="month"), log_of(("u", "2024-01-05"), ("u", "2024-04-05")))
    assert chart.table("layers")["users"].tolist() == [1, 0, 0, 1]


def test_rows_without_a_user_are_reported():
    chart = wakeline.compile(spec(), log_of(("u", "2024-01-05"), (None, "2024-01-06")))
    assert chart.warnings == ["skipped 1 of 2 rows with no user (first: row 2)"]


@pytest.mark.parametrize("stray", ["1900-01-01", "9999-12-31"])
def test_a_stray_date_is_refused_with_its_place(stray):
    log = pd.DataFrame({"user": "u", "time": ["2024-01-01", "2024-01-09", stray, "2024-01-20"]})
    with pytest.raises(WakelineError, match=r"\(row 3\).*filter"):
        wakeline.compile(spec(period="day"), log)


def test_too_many_periods_names_the_option():
    log = log_of(("u", "2010-01-01"), ("u", "2020-01-01"))
    with pytest.raises(WakelineError, match=r"3,653 days.*`period`"):
        wakeline.compile(spec(period="day"), log)


@pytest.mark.parametrize("seed", range(20))
def test_chosen_bins_leave_no_level_empty(seed):
    rng = np.random.default_rng(seed)
    uses = rng.geometric(rng.uniform(0.02, 1), rng.integers(1, 300)) + rng.integers(0, 3)
    bins = choose_bins(uses)
    assert bins[0] == 1
    assert len(set(np.searchsorted(bins, uses, "right"))) == len(bins) <= 4
    assert len(bins) > 1 or len(set(uses)) == 1


def test_bins_are_named_by_their_range():
    assert name_bins((1, 2, 3, 5)) == ("1", "2", "3–4", "5+")


def test_the_planted_defection_shows_in_the_layers():
    chart = wakeline.compile(spec(), loyalty_log(600, 40_000, 12))
    users = chart.table("layers").groupby(["provider", "period"])["users"].sum()
    week = int(12 * INCIDENT)
    assert users["Birch"].iloc[week + 1] > 1.3 * users["Birch"].iloc[week - 1]
