import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.flow.populations import history_of, steady, with_loss
from tests.flow.reference import spec
from tests.support import shared
from wakeline.compilers.scene.theme import LIGHT
from wakeline.sources.synthetic.loyalty import TRIGGERS, loyalty_log
from wakeline.transforms.loyalty.details import EVERY_WORD, standing_out
from wakeline.transforms.loyalty.trends import trend
from wakeline.transforms.loyalty.usual import usual_moves


def events_of(uses):
    user, week = np.divmod(np.repeat(np.arange(uses.size), uses.ravel()), uses.shape[1])
    return pd.DataFrame({"user": user, "time": np.datetime64("2024-01-01") + 7 * week})


def test_steady_populations_seldom_report_anything():
    alarms = [usual_moves(history_of(steady(seed)))["surprise"].any() for seed in range(1000, 1160)]
    assert np.mean(alarms) <= 0.05


@pytest.mark.parametrize("period", range(2, 12))
def test_a_loss_of_a_fifth_of_the_loyal_is_found_in_its_period(period):
    rows = usual_moves(history_of(with_loss(steady(period, 2_000, 12, 0.1, "none"), period, 0)))
    clearest = rows.query("surprise > 0").nlargest(1, "surprise")
    assert clearest[["step", "source", "target"]].to_numpy().tolist() == [[period - 1, 3, -1]]


def test_the_loss_is_said_pinned_and_drawn_loudest(open_chart):
    uses = with_loss(steady(0, 2_000, 12, 0.1, "none"), 6, 0)
    chart = wakeline.compile(spec(measure="events"), events_of(uses))
    first = chart.findings.iloc[0]
    top = history_of(uses).bins[-1]
    gone = ((uses[:, 5] >= top) & (uses[:, 6] == 0)).sum()
    assert (first["kind"], first["period"], first["value"]) == ("unusual", "2024-02-12", gone)
    page = open_chart(chart)
    loud = page.items("branches_0", unusual=1)
    assert [(item.datum["t"], item["fill"]) for item in loud] == [(5, LIGHT.alarm)]
    assert page.items("branches_0", t=4, source=2, target=1)[0]["fillOpacity"] < 0.6
    page.hover_item("branches_0", unusual=1)
    assert page.tooltip()["Count"].startswith(f"{gone} users, usually ")
    assert page.signal("finding_numbers")[0] == 1
    seen = (uses > 0).cumsum(axis=1)
    drawn = sum(item.datum["first"] for item in page.items("first_0", t=2))
    assert drawn == ((seen[:, 3] == 1) & (seen[:, 2] == 0)).sum() > 0

    had, back = uses[:, :-1], uses[:, 1:] > 0
    summary = chart.findings.query("kind == 'summary'").iloc[0]
    assert summary["value"] == pytest.approx(back[had > 0].mean())
    assert f"{back[had >= top].mean():.0%} of those with {top}+ events" in summary["text"]


def test_trends():
    series = (
        [5, 9],
        [90, 70, 72, 60, 55, 41],
        [100, 104, 97, 101],
        [50, 70, 40, 80, 60],
        [50, 200, 40],
    )
    assert [trend(np.array(one)) for one in series] == [
        "rose",
        "fell",
        "steady",
        "varied",
        "peaked",
    ]


def test_cdnow_is_one_cohort_that_fades():
    fields = {"user": "customer_id", "time": "date"}
    cdnow = {"extends": "habit-tracking", "data": shared("data/as-found/cdnow.txt.gz")}
    chart = wakeline.compile({**cdnow, "fields": fields, "params": {"period": "auto"}})
    assert chart._data.report.choices["loyalty-bin.period"][0] == "quarter"
    assert chart.findings["text"][0] == (
        "All 23,570 users first came in Q1 1997, and nobody is new after that. In Q2 1998, 14% of "
        "them (3,317) were still active."
    )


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
    exchange = chart.findings[chart.findings["text"].str.startswith("The largest net")].iloc[0]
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
