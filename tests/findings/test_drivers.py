"""Who is behind a change."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from benchmarks import attribution
from tests.findings.conftest import CHANGE, START, orders, weekly
from wakeline import WakelineError
from wakeline.sources.sql import col, sql
from wakeline.transforms.findings import Counted
from wakeline.transforms.findings.drivers.change import Change, Periods
from wakeline.transforms.findings.drivers.segments import Segments, count_segments
from wakeline.transforms.loyalty.drivers import UserPeriods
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


def test_a_fall_by_the_same_share_of_unlike_rates_names_nobody():
    rows, rng = orders(), np.random.default_rng(0)
    chance = np.where(rows["channel"] == "paid", 0.5, 0.02) / np.where(rows["time"] < CHANGE, 1, 2)
    rows["bought"] = rng.random(len(rows)) < chance
    chart = wakeline.compile(weekly(RATE, drivers=["channel"]), rows)
    assert chart.findings["text"][0].endswith("everywhere alike, by channel.")


def test_a_rise_from_nothing_in_half_of_the_stores_is_not_alike():
    rows = orders()
    rows["bought"] &= (rows["time"] >= CHANGE) & (rows["store"].str[6:].astype(int) < 10)
    chart = wakeline.compile(weekly(RATE, drivers=["store"]), rows)
    assert chart.findings["text"][0].endswith("No single store stands out.")


def test_values_that_come_and_go_are_a_mix_only_if_they_differ():
    rows = orders(everywhere=0.3, segments=4)
    is_replaced = (rows["time"] >= CHANGE) & (rows["store"] != "store 0")
    rows.loc[is_replaced, "store"] += " (new)"
    text = wakeline.compile(weekly(RATE, drivers=["store"]), rows).findings["text"][0]
    assert text.endswith("everywhere alike, by store.")
    rows = orders(lost="store 1", segments=4)
    rows.loc[(rows["time"] >= CHANGE) & (rows["store"] == "store 1"), "store"] = "kiosk"
    text = wakeline.compile(weekly(RATE, drivers=["store"]), rows).findings["text"][0]
    assert "That is a change of mix by store: kiosk went from 0% to 2" in text


def test_a_column_that_restates_the_rate_or_the_time_explains_nothing(one_store_lost):
    rows = one_store_lost.assign(
        status=lambda r: r["bought"].map(str), late=lambda r: r["time"] >= CHANGE
    )
    chart = wakeline.compile(weekly(RATE, drivers=["status", "late"]), rows)
    assert chart.findings["text"][0].endswith("and stayed there.") and not chart.warnings


def test_a_median_is_traced_with_the_segments_own_medians():
    rows = orders(segments=4)
    rows.loc[(rows["time"] >= CHANGE) & (rows["store"] == "store 1"), "spend"] *= 3
    chart = wakeline.compile(weekly({"median": "spend"}, drivers=COLUMNS), rows)
    first, own = chart.table("drivers").iloc[0], rows[rows["store"] == "store 1"]
    assert (first["value"], first["share"]) == ("store 1", pytest.approx(1, abs=0.15))
    assert [first["before"], first["after"]] == pytest.approx(
        [side["spend"].median() for side in sides(own)]
    )


def test_a_median_is_not_blamed_on_the_segment_that_lies_at_it():
    rows = orders(segments=3)
    rows["spend"] *= rows["store"].map({"store 0": 0.02, "store 1": 1, "store 2": 50})
    rows.loc[rows["time"] >= CHANGE, "spend"] *= 1.5
    chart = wakeline.compile(weekly({"median": "spend"}, drivers=["store"]), rows)
    assert chart.findings["text"][0].endswith("everywhere alike, by store.")


def test_the_author_is_told_of_a_change_that_cannot_be_split():
    rows = orders(size=3000)
    rows.loc[rows["time"] >= CHANGE, "spend"] *= 5
    spec = weekly({"max": "spend"}, drivers=["store"])
    assert list(wakeline.compile(spec, rows).warnings) == [
        "`drivers` cannot account for the change in 'conversion': it is no count, sum, mean or "
        "percentile of rows"
    ]
    assert not wakeline.compile({**spec, "findings": 0}, rows).warnings


def test_rows_that_vega_lite_aggregates_are_split_too():
    rows = orders(size=3000, segments=3)
    rows.loc[(rows["time"] >= CHANGE) & (rows["store"] == "store 1"), "spend"] *= 5
    month, mean = (
        {"field": "time", "timeUnit": "yearmonthdate"},
        {"field": "spend", "aggregate": "mean"},
    )
    mark = {"type": "vega-lite", "table": "events", "mark": "line"}
    mark["encoding"] = {"x": {**month, "type": "temporal"}, "y": mean}
    table = wakeline.compile({"mark": mark, "drivers": COLUMNS}, rows).table("drivers")
    assert table["value"][0] == "store 1"


def trial():
    """B converts better in each channel, but has far more of the channel that seldom converts."""
    rng, size = np.random.default_rng(0), 12_000
    rows = orders(size=size).assign(user=range(size), arm=rng.choice([1, 2], size))
    is_paid = rng.random(size) < np.where(rows["arm"] == 2, 0.8, 0.2)
    chance = np.where(is_paid, 0.2, 0.7) + 0.1 * (rows["arm"] == 2)
    channel = np.where(is_paid, "paid", "organic")
    return rows.assign(channel=channel, bought=rng.random(size) < chance)


def as_visits(rows):
    bought = rows[rows["bought"]].assign(page="buy", time=rows["time"] + pd.Timedelta("25h"))
    return pd.concat([rows.assign(page="view"), bought])


BARS = {"type": "vega-lite", "table": "arms", "mark": "bar"}
BARS["encoding"] = {"x": {"field": "arm", "type": "nominal"}, "y": {"field": "rate"}}
TRIALS = {
    "plain": ({"aggregate": {"name": "arms", "by": "arm", "measures": {"rate": RATE}}}, BARS),
    "funnel": ({"funnel": {"steps": ["view", "buy"], "by": "arm = 2"}}, "funnel"),
    "retention": ({"retention": {"period": "day", "by": "arm"}}, "retention"),
}


@pytest.mark.parametrize("name", TRIALS)
def test_a_gap_between_groups_may_be_simpsons_paradox(name):
    rows, (step, mark) = trial(), TRIALS[name]
    spec = {"transforms": [step], "mark": mark, "drivers": ["arm", *COLUMNS]}
    chart = wakeline.compile(spec, rows if name == "plain" else as_visits(rows))
    text, first = chart.findings["text"][0], chart.table("drivers").iloc[0]
    assert "The gap is a difference of mix by channel: " in text
    assert text.endswith("Like for like it is the other way round (Simpson’s paradox).")
    shares = (rows["channel"] == first["value"]).groupby(rows["arm"]).mean()
    assert [first["after"], first["before"]] == pytest.approx(shares.tolist(), abs=0.005)


NUMBERS = {
    "total": ({"column": "total"}, lambda rows: rows["spend"].sum()),
    "middle": ({"column": "middle"}, lambda rows: rows["spend"].median()),
    "per visit": ({"column": "total", "per": "visits"}, lambda rows: rows["spend"].mean()),
    "per user": (
        {"column": "total", "per": "people"},
        lambda rows: rows["spend"].sum() / rows["user"].nunique(),
    ),
}


def headline(value, **keys):
    measures = {"total": {"sum": "spend"}, "middle": {"median": "spend"}}
    measures |= {"visits": {"count": True}, "people": {"distinct": "user"}}
    mark = {"type": "numbers", "table": "totals", "compare": "previous", "values": [value]}
    steps = [{"aggregate": {"name": "totals", "measures": measures}}]
    return {"transforms": steps, "mark": mark, "window": ["2024-03-25", "2024-06-16"], **keys}


def dearer_store():
    rows = orders(size=8000)
    rows["store"] = "store " + (rows["user"] % 4).astype(str)
    rows.loc[(rows["time"] >= CHANGE) & (rows["store"] == "store 1"), "spend"] *= 4
    return rows


@pytest.mark.parametrize("name", NUMBERS)
def test_a_headline_number_says_who_is_behind_its_change(name):
    rows, (value, figure) = dearer_store(), NUMBERS[name]
    chart = wakeline.compile(headline(value, drivers=COLUMNS), rows)
    first, own = chart.table("drivers").iloc[0], rows[rows["store"] == "store 1"]
    assert [first["before"], first["after"]] == pytest.approx([*map(figure, sides(own))])
    assert "By store, store 1 accounts for" in chart.to_vega()["description"]


def test_privacy_counts_users_and_not_what_is_distinct():
    rows = orders(segments=3).assign(order=lambda rows: rows.index)
    whale = rows[rows["time"] >= CHANGE].iloc[:4000].assign(user=-1, store="Ann’s kiosk")
    rows = pd.concat([rows, whale.assign(order=-1 - whale["order"])])
    spec = weekly({"distinct": '"order"'}, drivers=["store"], privacy={"min-users": 5})
    chart = wakeline.compile(spec, rows)
    assert chart.findings["pattern"][0] == "shift" and "kiosk" not in str(chart.to_vega())


def test_privacy_gives_no_percentile_that_is_one_users_value():
    rows = orders(segments=4)
    is_own = (rows["time"] >= CHANGE) & (rows["store"] == "store 1")
    rows.loc[is_own, "spend"] *= 3
    spec = weekly({"percentile": "spend", "at": 80}, drivers=["store"], privacy={"min-users": 5})
    assert wakeline.compile(spec, rows).table("drivers")["value"][0] == "store 1"
    rows.loc[is_own & (rows["spend"] > rows["spend"][is_own].quantile(0.7)), "user"] = -1
    chart = wakeline.compile(spec, rows)
    assert chart.findings["pattern"][0] == "shift" and "store 1" not in str(chart.to_vega())


@pytest.fixture(scope="module")
def visits():
    return compiled_visits()


def compiled_visits(spark=None):
    rows = orders(size=3000, segments=4)
    rows["user"] %= 300
    rows.loc[::5, "store"] = None
    rows["ends"] = rows["time"] + pd.Timedelta(days=17)
    spec = weekly(RATE, drivers=["store", "tenure"], fields={"provider": "device"})
    spec["transforms"].append({"loyalty-bin": {"period": "week", "measure": "events"}})
    data = wakeline.compile(spec, rows, spark=spark)._data
    return rows.assign(week=(rows["time"] - START).dt.days // 7), data


def expected(rows, how):
    """Each unit's week, store, tenure and value, by pandas."""
    rows = rows[rows["device"] == "phone"] if how == "returns" else rows
    rows = rows.assign(is_new=rows["week"] == rows.groupby("user")["week"].transform("min"))
    rows = rows.assign(tenure=np.where(rows["is_new"], "new", "established"))
    sums = {"store": "first", "tenure": "first", "spend": "sum"}
    users = rows.groupby(["user", "week"], as_index=False).agg(sums)
    if how == "returns":
        seen = set(zip(users["user"], users["week"], strict=True))
        back = [(user, week + 1) in seen for user, week in users[["user", "week"]].to_numpy()]
        return users.assign(value=back)
    if how == "subscriptions":
        last = (rows["ends"] - START).dt.days // 7
        weeks = [range(a, b + 1) for a, b in zip(rows["week"], last, strict=True)]
        spells = rows.assign(week=weeks).explode("week").astype({"week": int})
        users = spells.groupby(["user", "week"], as_index=False).agg(sums)
    if how in ("table", "subscriptions"):
        return rows.drop(columns="store").merge(users[["user", "week", "store"]]).assign(value=1)
    units = rows if how in ("rows", "weighted") else users
    return units.assign(value=1 if how == "users" else units["spend"])


UNITS = {
    "rows": Counted(value=col("spend")),
    "weighted": Counted(weight=col("spend")),
    "users": Counted(distinct=col("user"), kind="count"),
    "activity": Counted(distinct=col("user"), value=col("spend")),
    "returns": Counted(
        table=UserPeriods(0), value=col("is_back"), where=sql("provider = 'phone'"), role="provider"
    ),
    "subscriptions": Counted(table="own", until=col("ends")),
    "table": Counted(table="own"),
}


def test_segments_equal_a_plain_count(visits):
    assert_counted(*visits)


def assert_counted(rows, data):
    own = sql('select "user", "time" from $events', events=data.events)
    data = data.adding(own=data.engine.view("own", own))
    calendar, weeks = Calendar("week"), [3, 4, 9]
    a, b, c = (calendar.index_of(START) + week for week in weeks)
    changes = [
        Change(how, how.kind or "mean", Periods(calendar), (a, b), (c,), 0, 1, (2, 1))
        for how in UNITS.values()
    ]
    for how, columns in zip(UNITS, count_segments(data, changes), strict=True):
        units = expected(rows, how).query("week in @weeks").fillna({"store": "none"})
        assert len(columns) == 2
        for segments in (Segments.of(data, counts) for counts in columns):
            base = "sum" if how == "weighted" else "size"
            sums = units.groupby([segments.column, "week"])["value"].agg(["sum", base])
            found = {
                (value or "none", weeks[at]): (segments.totals[n, at], segments.bases[n, at])
                for n, value in enumerate(segments.values)
                for at in np.flatnonzero(segments.bases[n])
            }
            assert found.keys() == set(sums.index), how
            found = np.array([found[key] for key in sums.index])
            assert found == pytest.approx(sums.to_numpy(float)), how


@pytest.mark.parametrize("chart", ["sessions", "compare"])
def test_one_of_twenty_is_traced_in_sessions_per_user_and_on_a_map_of_two_times(chart):
    assert attribution.outcome(chart, "rate", np.random.default_rng(0)) == "right"


def test_a_flow_reads_the_events_once_for_all_its_changes():
    rng = np.random.default_rng(0)
    rows, spec = attribution.flow(attribution.visitors(rng, "rate"), rng)
    chart = wakeline.compile({**spec, "drivers": COLUMNS, "cache": False}, rows)
    explained = chart.findings.merge(chart.table("drivers"), on="rank")
    assert {"retention", "arrivals"} <= set(explained["measure"])
    purposes = [one.purpose for one in chart._data.engine.statements if one.stage == "drivers"]
    assert sum(purpose.startswith("table") for purpose in purposes) == 1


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
