from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.flow.populations import steady, with_loss
from tests.flow.reference import spec
from tests.support import shared
from wakeline.compilers.scene.theme import LIGHT
from wakeline.sources.synthetic.loyalty import TRIGGERS, accounts, loyalty_log
from wakeline.transforms.loyalty.details import EVERY_WORD, standing_out


def events_of(uses):
    user, week = np.divmod(np.repeat(np.arange(uses.size), uses.ravel()), uses.shape[1])
    return pd.DataFrame({"user": user, "time": np.datetime64("2024-01-01") + 7 * week})


def case(name):
    return wakeline.compile(shared(f"cases/{name}/spec.yaml"))


def as_found(file, user, time, period="auto"):
    found = {"extends": "habit-tracking", "data": shared(f"data/as-found/{file}")}
    return wakeline.compile(
        {**found, "fields": {"user": user, "time": time}}, params={"period": period}
    )


def change(finding):
    """Its measure, pattern and period, and the values before and after to two figures."""
    figures = (float(f"{finding[end]:.2g}") for end in ("before", "after"))
    return finding["measure"], finding["pattern"], finding["period"], *figures


def test_a_lasting_fall_is_said_drawn_and_pinned(open_chart):
    log = accounts().query("provider == 'Pro'").drop(columns="provider")
    weeks = log.groupby(log["time"].dt.to_period("W"))["user"].agg(set).tolist()
    back = np.array([len(a & b) for a, b in pairwise(weeks)])
    base = np.array([len(week) for week in weeks[:-1]])
    chart = wakeline.compile(spec(), log)
    first = chart.findings.iloc[0]
    assert change(first)[:3] == ("retention", "shift", "2024-03-11")
    assert first["before"] == pytest.approx(back[:9].sum() / base[:9].sum(), abs=0.005)
    assert first["after"] == pytest.approx(back[9:].sum() / base[9:].sum(), abs=0.005)

    page = open_chart(chart)
    assert [row["value"] for row in page.data("rate_0_rows")][1:] == pytest.approx(
        back / base, abs=1e-5
    )
    assert len(page.items("rate_0_levels")) == 2
    assert page.signal("finding_numbers")[0] == 1
    fills = {
        leaves: {b["fill"] for b in page.items("branches_0") if (b.datum["target"] < 0) == leaves}
        for leaves in (True, False)
    }
    assert fills[True] == {LIGHT.alarm}
    assert not fills[True] & fills[False]
    assert {"left", "down a level"} <= set(page.texts())
    assert page.overlapping_text() == page.clipped_text() == []


def test_the_demo_leads_with_a_change_and_who_is_behind_it():
    chart = wakeline.compile({"extends": "churn-by-plan", "drivers": ["platform", "channel"]})
    first, driver = chart.findings.iloc[0], chart.table("drivers").iloc[0]
    assert (first["subject"], *change(first)) == (
        "Pro",
        "retention",
        "shift",
        "2024-03-11",
        0.91,
        0.79,
    )
    assert (driver["rank"], driver["value"], driver["effect"]) == (1, "Android", "rate")
    assert driver["share"] > 0.9
    assert "Android" in first["text"]


def test_drivers_follow_subscriptions_through_their_months():
    rng = np.random.default_rng(0)
    start, region = rng.integers(0, 24, 6_000), rng.choice(["East", "North", "West"], 6_000)
    hazard = 0.04 + 0.3 * (region == "West")[:, None] * (np.arange(24) >= 14)
    quits = (rng.random((6_000, 24)) < hazard) & (np.arange(24) > start[:, None])
    months = pd.date_range("2022-01", periods=24, freq="MS")
    end = months[quits.argmax(axis=1)].where(quits.any(axis=1))
    log = pd.DataFrame({"user": range(6_000), "time": months[start], "end": end, "region": region})
    chart = wakeline.compile({"extends": "subscriptions", "drivers": "region"}, log)
    fall = chart.findings.query("measure == 'retention' and pattern == 'shift'").iloc[0]
    assert fall["period"] == "2023-03-01"
    assert chart.table("drivers").query(f"rank == {fall['rank']}")["value"].iloc[0] == "West"


def test_a_loss_among_the_most_loyal_is_found():
    uses = with_loss(steady(0, 2_000, 12, 0.1, "none"), 6, 0)
    found = wakeline.compile(spec(measure="events"), events_of(uses)).findings
    loss = found.query("measure == 'loyal-retention'").iloc[0]
    assert change(loss)[1:] == ("spike", "2024-02-12", 1, pytest.approx(0.8, abs=0.02))
    assert loss["rank"] <= 3
    summary = found.query("measure == 'retention' and kind == 'summary'").iloc[0]
    assert summary["value"] == pytest.approx((uses[:, 1:] > 0)[uses[:, :-1] > 0].mean())


def test_a_rate_that_is_the_same_at_every_level_is_not_listed(open_chart):
    chart = case("findings/flow-level-shift")
    assert change(chart.findings.iloc[0]) == ("retention", "shift", "2023-04-10", 0.9, 0.7)
    assert not chart.findings["text"].str.contains("of those with|of established").any()
    assert "Return rate" not in open_chart(chart).texts()


def test_arrivals_that_stop_come_first_and_retention_changes_only_by_mix():
    chart = case("findings/mix-shift")
    assert change(chart.findings.iloc[0]) == ("arrivals", "shift", "2023-06-12", 390, 0)
    rise = chart.findings.query("measure == 'retention' and pattern == 'shift'")["rank"].item()
    assert chart.table("drivers").query(f"rank == {rise}")["effect"].iloc[0] == "mix"


@pytest.mark.full
@pytest.mark.parametrize("name", ["flow-short-trend", "facet-multiplicity"])
def test_steady_populations_have_nothing_unusual(name):
    found = case(f"findings/{name}").findings
    assert "unusual" not in set(found["kind"])
    assert not found["text"].str.contains("rose|fell").any()


def test_an_export_that_stops_on_the_7th_has_no_fall_in_arrivals():
    found = case("findings/partial-last-month").findings
    assert "arrivals" not in set(found["measure"])
    assert "2024-11-01" not in set(found["period"].dropna())
    assert "no start after 7 Nov 2024, so Nov 2024 is incomplete" in found["text"].iloc[-1]


def test_a_closed_cohort_has_no_peak_of_arrivals():
    found = case("findings/closed-cohort-arrivals").findings
    assert "(205, 191 and 204), and nobody is new after that" in found["text"][0]
    assert "arrivals" not in set(found["measure"])


def test_a_collapse_of_activity_comes_first():
    first = case("marks/missed-collapse").findings.iloc[0]
    assert change(first) == ("activity", "spike", "2024-02-12", 5.6, 1.3)


def test_cdnow_is_one_cohort_that_buys_less_than_monthly():
    said = as_found("cdnow.txt.gz", "customer_id", "date", "month").findings["text"]
    assert said[0] == (
        "All 23,570 users first came between Jan 1997 and Mar 1997 (7,846, 8,476 and 7,248), and "
        "nobody is new after that. In Jun 1998, 6% of them (1,506) were active."
    )
    assert said[1] == "51% of users came on one day only."
    assert said[2].startswith("24% of users return the next month")


def test_grocery_visits_are_one_cohort():
    said = as_found("grocery-visits.csv.gz", "cust", "date").findings["text"]
    assert "1,525 users first came between Jan 2006 and Mar 2006 (539, 484 and 502)" in said[0]


def test_most_ticket_buyers_come_on_one_day():
    chart = as_found("ticket-orders.csv.gz", "Uid", "Buy Ts")
    events = chart.table("events")
    days = events["Buy Ts"].dt.date.groupby(events["Uid"]).nunique()
    once = chart.findings.head(3).query("measure == 'once'").iloc[0]
    assert once["text"] == "83% of users came on one day only."
    assert once["value"] == pytest.approx((days == 1).mean())


def test_students_stay_but_do_little_in_the_last_week():
    said = as_found("course-events.csv.gz", "user", "timecreated").findings["text"][:3].tolist()
    assert "98% of users return the next week." in said
    assert said[0].startswith("Sessions per user sank to 5.7 in the last full week (from 21 Oct")


def test_a_second_plan_is_no_switch(open_chart):
    rows = [(user, "2024-01-01", None, "Basic") for user in range(30)]
    rows += [(user, "2024-03-01", None, "Pro") for user in range(30)]
    rows += [(user, "2024-01-01", "2024-04-15", "Basic") for user in range(30, 42)]
    rows += [(user, "2024-04-15", None, "Pro") for user in range(30, 42)]
    rows += [(99, "2024-07-01", None, "Basic")]
    log = pd.DataFrame(rows, columns=["user", "time", "end", "provider"])
    chart = wakeline.compile({"extends": "subscriptions"}, log)
    said = chart.findings.query("measure == 'switches'")["text"].item()
    assert said == "Basic lost 12 customers to Pro and won none from it."
    page = open_chart(chart)
    assert [[bar.datum["users"] for bar in page.items(f"switches_{n}")] for n in (0, 1)] == [
        [12]
    ] * 2


def test_a_facet_by_provider_has_one_flow_each(open_chart):
    log = loyalty_log(200, 5_000, 6)[["user", "time", "provider"]]
    texts = open_chart(wakeline.compile({**spec(), "facet": "provider"}, log)).texts()
    counts = log.groupby("provider")["user"].nunique()
    assert {text for text in texts if " used " in text} == {
        f"{count} users used {name}" for name, count in counts.items()
    }
    assert texts.count("Active users") == 3


def test_a_facets_open_subscriptions_run_as_long_as_the_others():
    layers = case("reports/facet-open-subscriptions").table("layers")
    last = layers[layers["users"] > 0].groupby("facet")["period"].max()
    assert last.to_dict() == {"North": "2023-12-01", "South": "2023-12-01"}


def test_a_period_without_branches_names_a_better_one():
    long = shared("cases/long-span/spec.yaml")
    assert "Set `period: year`" in wakeline.compile(long).warnings[0]
    chosen = wakeline.compile(long, params={"period": "auto"})
    assert (chosen._data.report.choices["loyalty-bin.period"][0], chosen.warnings) == ("year", [])
    monthly = pd.DataFrame({"user": "u", "time": pd.date_range("2024-01", periods=7, freq="MS")})
    assert "are empty" in wakeline.compile(spec(), monthly).warnings[0]
    assert "Set `period: month`" in wakeline.compile(spec(period="year"), monthly).warnings[0]


def test_auto_takes_the_shortest_period_in_which_people_return():
    def chosen(events):
        chart = wakeline.compile(
            spec(period="auto"), loyalty_log(300, events, 30)[["user", "time"]]
        )
        return chart._data.report.choices["loyalty-bin.period"][0]

    assert [chosen(40_000), chosen(6_000)] == ["week", "month"]


def test_words_are_sized_by_lift_and_the_exchange_is_found(open_chart):
    log = loyalty_log(900, 40_000, 10)
    chart = wakeline.compile(spec(), log)
    exchange = chart.findings[chart.findings["measure"] == "switches"].iloc[0]
    assert exchange["subject"] == "Aster"
    assert " to Birch " in exchange["text"]
    ordered = log.sort_values(["user", "time"])
    after = ordered.groupby("user").shift(-1)
    soon = after["time"] - ordered["time"] <= pd.Timedelta("30min")
    before = ordered["text"][soon & (after["provider"] != ordered["provider"])]
    words = sorted(open_chart(chart).items("words"), key=lambda word: word.datum["lift"])
    assert {word.datum["text"]: word.datum["lift"] for word in words} == pytest.approx(
        {w: before.str.contains(w).mean() / log["text"].str.contains(w).mean() for w in TRIGGERS},
        rel=0.02,
    )
    assert words[0]["fontSize"] < words[-1]["fontSize"]


def test_one_users_habit_is_not_a_word_that_stands_out():
    def said(saying):
        rows = [(user, EVERY_WORD, 1 + 40 * (user == 0), 1) for user in range(200)]
        rows += [(user, "gum", count, 0.02) for user, count in saying.items()]
        return pd.DataFrame(rows, columns=["user", "word", "count", "rate"])

    assert standing_out(said({0: 40, 1: 1, 2: 1})).empty
    assert standing_out(said(dict.fromkeys(range(42), 1)))["gum"] == pytest.approx(42 / 240 / 0.02)
