"""Nobody is drawn leaving who did not, and the tables that say who did equal plain pandas."""

from itertools import groupby, pairwise, product

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.flow.reference import log_of, sessions_of, spec
from tests.support import shared
from wakeline import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.synthetic.loyalty import loyalty_log, subscriptions
from wakeline.transforms.loyalty.levels import choose_amounts
from wakeline.transforms.loyalty.stored import read_loyalty


def case(name, **params):
    return wakeline.compile(shared(f"cases/{name}/spec.yaml"), params=params)


def records(chart, table, *columns):
    return list(chart.table(table)[list(columns)].itertuples(index=False, name=None))


def lasting(log, **loyalty):
    steps = [{"loyalty-bin": {"period": "month", **loyalty}}]
    return wakeline.compile({"transforms": steps, "mark": "flow"}, log)


@pytest.fixture(scope="module")
def purchases():
    rng = np.random.default_rng(1)
    times = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(0, 182 * 6, 3000) * 4, "h")
    return pd.DataFrame(
        {
            "user": (150 * rng.random(3000) ** 3).astype(int),
            "time": times,
            "provider": rng.choice(["a", "b", "c"], 3000),
            "amount": rng.gamma(2, 9, 3000).round(2),
        }
    )


def test_a_partial_week_is_marked_and_nobody_leaves(open_chart):
    chart = case("partial-week")
    assert chart.table("layers").groupby("period")["complete"].all().tolist() == [True] * 4 + [
        False
    ]
    assert not chart.table("branches").query("target.isna()")["complete"].any()
    assert chart.table("lifecycle").query("complete")["lost"].sum() == 0
    assert set(chart.findings["kind"]) == {"summary", "caveat"}
    assert chart.findings["value"][0] == 1
    page = open_chart(chart)
    assert page.items("branches_0") == []
    assert "incomplete week" in page.texts()


def test_a_gap_and_a_late_start_draw_no_moves_and_raise_no_alarm(open_chart):
    log = loyalty_log(500, 30_000, 14, ("app",))[["user", "time"]]
    log = log[(log["time"] >= "2024-01-05") & ~log["time"].between("2024-02-20", "2024-02-25")]
    chart = wakeline.compile(spec(), log)
    assert set(chart.table("layers").query("not complete")["period"]) == {
        "2024-01-01",
        "2024-02-19",
    }
    assert "unusual" not in set(chart.findings["kind"])
    page = open_chart(chart)
    assert {item.datum["t"] for item in page.items("branches_0")} == set(range(13)) - {0, 6, 7}
    assert {item.datum["t"] for item in page.items("returns_0")} == {1, 2, 3, 4, 8, 9, 10, 11}
    assert page.overlapping_text() == page.clipped_text() == []


def test_lifecycle_cohorts_and_money_equal_pandas(purchases):
    chart = wakeline.compile(spec(period="month", measure="amount", bins=[0, 19.5, 80]), purchases)
    month = purchases["time"].dt.strftime("%Y-%m-01").rename("period")
    paid = purchases.groupby(["provider", "user", month])["amount"].sum().round(6).unstack()
    here, money = paid.notna(), paid.fillna(0)
    before, change = here.shift(axis=1, fill_value=False), money.diff(axis=1).fillna(0)
    new = here & (here.cumsum(axis=1) == 1)
    expected = {
        "new": new,
        "retained": here & before,
        "returned": here & ~before & ~new,
        "lost": before & ~here,
        "users": here,
        "amount": money,
        "amount_gained": change.clip(lower=0),
        "amount_lost": -change.clip(upper=0),
    }
    lifecycle = chart.table("lifecycle").set_index(["provider", "period"])
    for name, cells in expected.items():
        sums = cells.groupby("provider").sum().stack()
        assert lifecycle[name].to_dict() == pytest.approx(sums.to_dict()), name
    for name in ("amount_gained", "amount_lost"):
        assert chart.table("branches")[name].sum() == pytest.approx(lifecycle[name].sum())
    assert {
        r[:3]: r[3] for r in records(chart, "loyalty", "provider", "user", "period", "level")
    } == {key: (total >= 19.5) + (total >= 80) for key, total in paid.stack().dropna().items()}
    cohorts = [
        (provider, cohort, age, users, pytest.approx(users / len(members)))
        for (provider, cohort), members in here.groupby(["provider", new.idxmax(axis=1)])
        for age, users in enumerate(members.loc[:, cohort:].sum())
    ]
    assert records(chart, "cohorts", "provider", "cohort", "age", "users", "share") == cohorts


def test_the_history_can_be_read_back_from_its_table(purchases):
    table = wakeline.compile(spec(scales={"quarter": {}}), purchases)._data.tables["_history"]
    held, read = table.read(read_loyalty), Table(table.engine, table.name, table.order, table.meta)
    read = read.read(read_loyalty)
    assert read.about == held.about
    for one, other in zip(held.histories, read.histories, strict=True):
        assert (one.span, one.bins, one.incomplete) == (other.span, other.bins, other.incomplete)
        assert (one.moves.users == other.moves.users).all()
        assert (one.newcomers == other.newcomers).all()


@pytest.mark.parametrize("seed", range(8))
def test_chosen_amounts_leave_no_level_empty(seed):
    rng = np.random.default_rng(seed)
    amounts = rng.lognormal(seed - 2, 1, 400) if seed % 2 else rng.integers(1, seed + 2, 99) * 9.99
    bins = choose_amounts(amounts)
    assert len(set(np.searchsorted(bins, amounts, "right"))) == len(bins) <= 4
    assert len(bins) > 1 or len(set(amounts)) == 1


def test_a_subscription_is_active_until_its_end():
    chart = case("subscriptions", **{"fields.end": "end_date"})
    assert chart.table("layers").groupby("period")["users"].sum().tolist() == [2, 3, 4, 4, 3, 4]
    assert chart.table("branches").query("target.isna()")["users"].sum() == 1
    assert chart.table("layers")["complete"].all()


def test_subscriptions_equal_a_plain_loop():
    log = pd.read_csv(shared("data/as-found/subscriptions.csv"), parse_dates=[2, 3])
    log.columns = ["id", "user", "time", "end", "amount"]
    expected = {}
    for row, month in product(log.itertuples(), pd.period_range("2017-01", "2020-12", freq="M")):
        if row.time <= month.end_time and row.end > month.start_time:
            key = (f"{month}-01", row.user)
            expected[key] = expected.get(key, 0) + row.amount
    chart = lasting(log, measure="amount")
    assert {r[:2]: r[2] for r in records(chart, "loyalty", "period", "user", "amount")} == expected
    assert chart.findings["text"][0].startswith("Those who seem to leave from Dec 2019 on are not")
    assert chart.table("lifecycle")["complete"].tolist()[-3:] == [True, False, False]
    active = pd.Series([month for month, _ in expected]).value_counts()
    said = chart.findings.set_index("measure")["text"]["users"]
    assert f"to a high of {active['2019-11-01']} in Nov 2019" in said


def test_a_change_of_price_counts_once_and_odd_ends_are_reported():
    rows = [
        ("ann", "2024-01-10", "2024-02-15", 50),
        ("ann", "2024-02-15", "2100-01-01", 75),
        ("ann", "2024-03-20", None, 5),
        ("bob", "2024-02-01", "2024-01-01", 9),
    ]
    chart = lasting(pd.DataFrame(rows, columns=["user", "time", "end", "amount"]), measure="amount")
    assert chart.table("loyalty")["amount"].tolist() == [50, 75, 80]
    assert "1 of 4 rows whose end is not after their start (first: row 4)" in chart.warnings[0]
    assert "placeholder" in chart.warnings[1]


def test_terms_that_run_past_the_export_are_not_churn():
    log = subscriptions(300, 12).drop(columns="provider")
    log["end"] = log["end"].fillna(log["time"] + pd.DateOffset(months=12))
    lifecycle = lasting(log).table("lifecycle")
    assert lifecycle["complete"].tolist() == [True] * 12 + [False] * (len(lifecycle) - 12)
    assert len(lifecycle) > 18


def test_a_column_named_end_changes_no_released_table():
    log = log_of(("u", "2024-01-01"), ("u", "2024-01-15")).assign(end="2024-03-01")
    assert wakeline.compile(spec(), log).table("layers")["users"].tolist() == [1, 0, 1]


def test_lines_of_a_basket_are_no_switch():
    assert case("basket").table("switches").empty
    between = case("basket", switches="between")
    assert records(between, "switches", "user", "source", "target") == [("cat", "Aster", "Birch")]
    assert len(case("basket", switches="rows").table("switches")) == 6


@pytest.mark.parametrize("rule", ["within", "between"])
def test_switches_equal_a_plain_loop_whatever_the_order_of_the_file(purchases, rule):
    sessions = sessions_of(purchases, "9h")
    if rule == "within":
        chains = [[list(g) for _, g in groupby(s, lambda e: e.time)] for s in sessions]
    else:
        chains = [list(own) for _, own in groupby(sessions, lambda s: s[0].user)]
    expected = []
    for before, after in (pair for chain in chains for pair in pairwise(chain)):
        old, new = ([event.provider for event in basket] for basket in (before, after))
        dropped, added = sorted({*old} - {*new}), sorted({*new} - {*old})
        if dropped and added:
            source, target = max(dropped, key=old.count), max(added, key=new.count)
            expected.append((after[0].user, after[new.index(target)].time, source, target))
    assert len(expected) > 200
    chart = wakeline.compile(spec(gap="9h"), purchases[::-1], {"sessionize.switches": rule})
    for table in ("switches", "_switches"):
        found = chart._data.tables[table].frame().itertuples(index=False, name=None)
        assert sorted(found) == sorted(expected)


def test_both_plans_are_drawn_and_counted(open_chart):
    page = open_chart(case("one-plan"))
    assert page.signal("provider_names") == ["free", "paid"]  # `paid` has more events
    assert "5 users used free or paid" in page.texts()
    assert "1 of 5 users used paid" in open_chart(case("one-plan", plans=["paid"])).texts()


def test_bins_of_counts_are_whole_and_refunds_are_reported(purchases):
    with pytest.raises(WakelineError, match="at least 1 that rise"):
        wakeline.compile(spec(bins=[0, 2.5]), purchases)
    log = log_of(("u", "2024-01-01"), ("v", "2024-01-08"), ("u", "2024-01-08"))
    chart = wakeline.compile(spec(measure="amount"), log.assign(amount=[5, 0, -5]))
    assert records(chart, "loyalty", "user", "amount") == [("u", 5), ("v", 0)]
    assert "1 of 3 user-weeks have less than an amount of 0" in chart.warnings[0]
