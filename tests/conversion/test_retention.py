import numpy as np
import pandas as pd
import pytest
from lifelines import KaplanMeierFitter
from statsmodels.stats.proportion import proportion_confint

import wakeline
from tests.conversion.logs import START, compiled, random_log

UNITS = {"day": {"days": 1}, "week": {"days": 7}, "month": {"months": 1}}


def plain_retention(log, period, mode="on", start=None, back=None, end=None):
    """A row for each user and each age that they have had in full."""
    end, found = end or log["time"].max(), []
    for _, own in log.groupby("user"):
        first = own["time"][own["page"].isin([start] if start else own["page"])].min()
        returns = own["time"][own["page"].isin([back] if back else own["page"])]
        age = 0
        while pd.notna(first):
            since, until = (
                first + pd.DateOffset(**{k: v * n for k, v in UNITS[period].items()})
                for n in (age, age + 1)
            )
            if until > end:
                break
            returned = ((returns >= since) & ((returns < until) | (mode != "on"))).any()
            spent = own["amount"][(own["time"] >= first) & (own["time"] < until)].sum()
            found.append((own["side"].iloc[0], first, age, returned, spent))
            age += 1
    return pd.DataFrame(found, columns=["group", "start", "age", "returned", "amount"])


def assert_tallies(table, plain, keys):
    figures = {"users": ("returned", "size"), "returned": ("returned", "sum")}
    expected = plain.groupby(keys).agg(**figures, amount=("amount", "mean")).reset_index()
    expected["share"] = expected["returned"] / expected["users"]
    interval = proportion_confint(expected["returned"], expected["users"], method="wilson")
    expected["low"], expected["high"] = interval
    pd.testing.assert_frame_equal(table[expected.columns], expected, check_dtype=False, atol=1e-4)


def long_log(seed, days):
    rng, log = np.random.default_rng(seed), random_log(seed, users=60, events=700)
    joined = rng.integers(0, days * 4, 60)[log["user"]]
    quarters = joined + rng.geometric(1 / days, len(log)) - 1
    return log.assign(time=START + pd.to_timedelta(quarters * 6, "h"))[quarters < days * 4]


@pytest.mark.full
@pytest.mark.parametrize(
    ("period", "days", "mode", "start", "back"),
    [
        ("day", 20, "on", None, None),
        ("week", 100, "on", "a", "b"),
        ("week", 100, "on-or-after", "a", "b"),
        ("month", 400, "on", None, None),
    ],
)
def test_it_equals_plain_pandas(period, days, mode, start, back):
    log = long_log(days, days)
    options = {"period": period, "mode": mode, "by": "side", "cohort": "month"}
    options |= {"start": start, "return": f"page = '{back}'"} if start else {}
    chart = compiled(log, "retention", options)
    plain = plain_retention(log, period, mode, start, back)
    assert_tallies(chart.table("retention"), plain, ["group", "age"])
    plain["cohort"] = plain["start"].dt.strftime("%Y-%m-01")
    assert_tallies(chart.table("retention_cohorts"), plain, ["cohort", "age"])


def test_a_date_covers_its_whole_day_and_a_short_month_ends_early():
    days = ["2024-01-31", "2024-02-28", "2024-02-29", "2024-03-30", "2024-04-29"]
    log = pd.DataFrame({"user": [1, 1, 2, 2, 1], "time": pd.to_datetime(days)})
    table = compiled(log, "retention", {"period": "month"}).table("retention")
    assert table[["users", "returned"]].to_numpy().tolist() == [[2, 2], [2, 1], [1, 1]]


def test_a_window_chooses_among_first_starts():
    log = long_log(1, 100)
    chart = compiled(log, "retention", {"period": "week"}, window="2024-02")
    plain = plain_retention(log, "week")
    assert_tallies(chart.table("retention"), plain[plain["start"].dt.month == 2], ["age"])


@pytest.mark.parametrize("period", ["day", "week"])
def test_survival_equals_lifelines(period):
    rng, end = np.random.default_rng(0), START + pd.Timedelta(days=200)
    start = START + pd.to_timedelta([200, *rng.integers(0, 200, 399)], "D")
    stop = pd.Series(start + pd.to_timedelta(rng.geometric(0.02, 400), "D"))
    lives = pd.DataFrame({"user": range(400), "time": start, "end": stop.where(stop <= end)})
    # A renewal is the same life. A return after a gap is not.
    renewal = lives["time"] + pd.Timedelta(days=10)
    renews = renewal < lives["end"].fillna(end)
    returns = lives[lives["end"] < end - pd.Timedelta(days=5)][::3]
    log = pd.concat(
        [
            lives.assign(end=lives["end"].mask(renews, renewal)),
            lives.assign(time=renewal)[renews],
            returns.assign(time=returns["end"] + pd.Timedelta(days=2), end=pd.NaT),
        ]
    )
    table = compiled(log, "retention", {"period": period}).table("retention")
    durations = (lives["end"].fillna(end) - lives["time"]) / pd.Timedelta(**UNITS[period])
    fit = KaplanMeierFitter().fit(durations, lives["end"].notna())
    assert len(table) == 200 // UNITS[period]["days"] + 1
    assert table["share"].to_numpy() == pytest.approx(fit.predict(table["age"]).to_numpy())
    interval = fit.confidence_interval_.asof(table["age"].astype(float).to_numpy()).to_numpy()
    assert table[["low", "high"]].to_numpy() == pytest.approx(interval)


def test_months_of_a_subscription_are_calendar_months():
    starts = pd.to_datetime(["2024-01-01"] * 3 + ["2024-02-01"])
    ends = pd.to_datetime(["2024-02-01", "2024-04-01", None, "2024-03-01"])
    log = pd.DataFrame({"user": range(4), "time": starts, "end": ends})
    table = compiled(log, "retention", {"period": "month"}).table("retention")
    assert table["share"].tolist() == pytest.approx([1, 0.5, 0.5, 0.25])


def test_a_curve_that_only_the_old_cohorts_keep_level_is_not_called_level():
    rng, rows = np.random.default_rng(0), []
    for user in range(6_000):
        month = user % 10
        chances = (0.6 if month == 0 else 0.3) * 0.93 ** np.arange(1, 12 - month)
        ages = [0, *(np.flatnonzero(rng.random(len(chances)) < chances) + 1)]
        rows += [(user, pd.Timestamp(2024, month + age + 1, 1)) for age in ages]
    chart = compiled(pd.DataFrame(rows, columns=["user", "time"]), "retention", {"period": "month"})
    said = " ".join(chart.findings["text"])
    assert "Only the earliest starters" in said
    assert "levels off" not in said and "hardly changes" not in said


def test_it_says_where_the_curve_levels_off():
    rng, chances = np.random.default_rng(0), np.array([1, 0.6, 0.45, 0.3, *[0.2] * 12])
    user, age = np.nonzero(rng.random((5_000, len(chances))) < chances)
    log = pd.DataFrame({"user": user, "time": START + pd.to_timedelta(age * 7, "D")})
    said = compiled(log, "retention", {"period": "week"}).findings["text"].tolist()
    assert "Retention levels off at about 20% from week 4." in said


def test_too_long_a_period_is_refused():
    with pytest.raises(wakeline.WakelineError, match="Choose a shorter `period`"):
        compiled(random_log(0), "retention", {"period": "month"})
