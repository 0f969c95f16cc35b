"""Who is behind a change."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.findings.conftest import CHANGE, START, orders, weekly
from wakeline import WakelineError
from wakeline.sources.sql import col, sql
from wakeline.transforms.findings import Counted, Series
from wakeline.transforms.findings.drivers.segments import as_segments, count_cells
from wakeline.transforms.periods import Calendar

RATE = {"mean": "bought"}
COLUMNS = ["store", "channel", "device"]


def sides(rows):
    return rows[rows["time"] < CHANGE], rows[rows["time"] >= CHANGE]


def test_a_change_in_one_of_twenty_stores_is_traced_to_it(one_store_lost):
    chart = wakeline.compile(weekly(RATE, drivers=COLUMNS), one_store_lost)
    table, first = chart.table("drivers"), chart.findings.iloc[0]
    assert list(table) == ["rank", "column", "value", "before", "after", "share", "effect"]
    assert list(table.iloc[0][["rank", "column", "value", "effect"]]) == [
        1,
        "store",
        "store 7",
        "rate",
    ]
    assert table["share"].is_monotonic_decreasing

    earlier, later = sides(one_store_lost)
    own = [side[side["store"] == "store 7"] for side in (earlier, later)]
    weight = (len(own[0]) / len(earlier) + len(own[1]) / len(later)) / 2
    before, after = (side["bought"].mean() for side in own)
    share = weight * (after - before) / (later["bought"].mean() - earlier["bought"].mean())
    assert list(table.iloc[0][["before", "after", "share"]]) == pytest.approx(
        [before, after, share]
    )
    assert first["period"] == "2024-03-25"
    assert "By store, store 7 accounts for " in first["text"]
    assert first["text"].endswith(f"({before:.0%} to {after:.0%}); the rest held.")


def test_a_pure_change_of_mix_is_called_one():
    chart = wakeline.compile(weekly(RATE, drivers=COLUMNS), orders(mix=0.5))
    assert chart.findings["text"][0].endswith(
        "That is a change of mix by channel: paid went from 21% to 50% of events, and no group’s "
        "own rate changed."
    )
    table = chart.table("drivers")
    assert list(table.iloc[0][["value", "effect"]]) == ["paid", "mix"]
    assert table["share"].sum() == pytest.approx(1)


def test_a_change_that_is_everywhere_alike_names_nobody():
    chart = wakeline.compile(weekly(RATE, drivers=COLUMNS), orders(everywhere=0.15))
    assert chart.findings["text"][0].endswith("everywhere alike, by store, channel and device.")
    assert chart.table("drivers").empty


def test_a_sum_is_traced_within_its_own_series():
    rows = orders(segments=3)
    rows.loc[(rows["time"] >= CHANGE) & (rows["store"] == "store 1"), "spend"] *= 3
    chart = wakeline.compile(weekly({"sum": "spend"}, "device", drivers=["store"]), rows)
    found, table = chart.findings.iloc[0], chart.table("drivers")
    own = rows[(rows["device"] == found["subject"]) & (rows["store"] == "store 1")]
    assert table["value"][0] == "store 1"
    assert [table["before"][0], table["after"][0]] == pytest.approx(
        [side["spend"].sum() / 12 for side in sides(own)]
    )


def test_privacy_names_no_value_that_few_users_have():
    rows = orders(segments=3)
    whale = rows[rows["time"] >= CHANGE].iloc[:4000].assign(user=-1, store="Ann’s kiosk")
    spec = weekly({"count": True}, drivers=["store"])
    rows = pd.concat([rows, whale])
    assert "Ann’s kiosk accounts" in wakeline.compile(spec, rows).findings["text"][0]
    chart = wakeline.compile({**spec, "privacy": {"min-users": 5}}, rows)
    assert chart.findings["pattern"][0] == "shift"
    assert "kiosk" not in str(chart.to_vega()) and chart.table("drivers").empty


def test_an_unknown_column_is_refused(one_store_lost):
    with pytest.raises(WakelineError, match=r"no column 'stor'.*Did you mean 'store'"):
        wakeline.compile(weekly(RATE, drivers=["tenure", "stor"]), one_store_lost)


def test_a_table_called_drivers_stays(one_store_lost):
    spec = weekly(RATE, drivers=["store"])
    spec["transforms"].append({"aggregate": {"name": "drivers", "by": "device"}})
    assert list(wakeline.compile(spec, one_store_lost).table("drivers")) == ["device", "count"]


@pytest.fixture(scope="module")
def visits():
    return compiled_visits()


def compiled_visits(spark=None, **keys):
    rows = orders(size=3000, segments=4)
    rows["user"] %= 300
    rows.loc[::5, "store"] = None
    rows["ends"] = rows["time"] + pd.Timedelta(days=17)
    data = wakeline.compile(weekly(RATE, drivers=["store"], **keys), rows, spark=spark)._data
    return rows.assign(week=(rows["time"] - START).dt.days // 7), data


def expected(rows, how):
    """Each unit's week, store, tenure and value, by pandas."""
    if how == "subscriptions":
        last = (rows["ends"] - START).dt.days // 7
        rows = rows.assign(week=[range(a, b + 1) for a, b in zip(rows["week"], last, strict=True)])
        rows = rows.explode("week")
    users = rows.groupby(["user", "week"], as_index=False).agg({"store": "first", "spend": "sum"})
    units = rows if how in ("rows", "weighted") else users
    is_new = units["week"] == units.groupby("user")["week"].transform("min")
    units = units.assign(tenure=np.where(is_new, "new", "established"), value=1)
    if how == "returns":
        seen = set(zip(users["user"], users["week"], strict=True))
        back = [(user, week + 1) in seen for user, week in units[["user", "week"]].to_numpy()]
        return units.assign(value=back, week=units["week"] + 1)
    if how == "table":
        return rows.drop(columns="store").merge(users[["user", "week", "store"]]).assign(value=1)
    if how in ("rows", "weighted", "activity"):
        return units.assign(value=units["spend"])
    return units[is_new] if how == "arrivals" else units


UNITS = {
    "rows": Counted(value=col("spend")),
    "weighted": Counted(weight=col("spend")),
    "users": Counted("users"),
    "activity": Counted("users", value=col("spend")),
    "arrivals": Counted("arrivals"),
    "returns": Counted("returns"),
    "subscriptions": Counted("users", until=col("ends")),
    "table": Counted(table="own"),
}


@pytest.mark.parametrize("how", UNITS)
def test_segments_equal_a_plain_count(visits, how):
    assert_counted(*visits, how)


def assert_counted(rows, data, how):
    own = sql('select "user", "time" from $events', events=data.events)
    data = data.adding(own=data.engine.view("own", own))
    calendar, weeks = Calendar("week"), [3, 4, 9]
    first = calendar.index_of(START)
    series = Series("m", "m", calendar, first, np.zeros(24), counted=UNITS[how])
    columns = ["store"] if how in ("table", "subscriptions") else ["store", "tenure"]
    cells = count_cells(data, series, columns, [first + week for week in weeks])
    units = expected(rows, how).query("week in @weeks").fillna({"store": "none"})
    base = "sum" if how == "weighted" else "size"
    for segments in as_segments(data, series, columns, cells):
        sums = units.groupby([segments.column, "week"])["value"].agg(["sum", base])
        found = {
            (value or "none", week): (segments.totals[n, week], segments.bases[n, week])
            for n, value in enumerate(segments.values)
            for week in np.flatnonzero(segments.bases[n])
        }
        assert found.keys() == set(sums.index)
        assert np.array([found[key] for key in sums.index]) == pytest.approx(sums.to_numpy(float))


def test_a_flow_names_its_driver_in_full_only_once():
    rng, active, parts = np.random.default_rng(0), np.arange(900), []
    for week in range(24):
        churn = np.where((active % 3 == 0) & (week >= 12), 0.5, 0.1)
        active = np.append(active[rng.random(len(active)) > churn], 900 + 90 * week + np.arange(90))
        time = START + pd.to_timedelta(7 * (week + rng.random(len(active))), "D")
        parts.append(pd.DataFrame({"user": active, "time": time}))
    rows = pd.concat(parts, ignore_index=True)
    rows["platform"] = np.array(["Android", "iOS", "Web"])[rows["user"] % 3]
    steps = [{"loyalty-bin": {"period": "week", "measure": "events"}}]
    spec = {"drivers": "platform", "transforms": steps, "mark": "flow"}
    first, *others = wakeline.compile(spec, rows).findings["text"]
    assert "25 Mar 2024" in first and ". Android accounts for " in first
    assert "Android accounts" not in " ".join(others) and "Again, that is" in " ".join(others)
