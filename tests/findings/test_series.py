"""The patterns of a series, and their sentences. All series are synthetic."""

from datetime import date

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wakeline.compilers.text.sentences import worded
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.findings import Series
from wakeline.transforms.findings.judge import Evidence, judge
from wakeline.transforms.findings.ranking import ranked
from wakeline.transforms.findings.regression import Regression
from wakeline.transforms.findings.stabilise import Stabilised
from wakeline.transforms.findings.terms import Term, column
from wakeline.transforms.periods import Calendar

T = np.arange(30)


def series(values, period="week", **details):
    calendar = Calendar(period)
    first = calendar.index_of(date(2024, 1, 1))
    return Series("volume", "posts", calendar, first, values, summarise=True, **details)


def found(one, locale=None):
    (verdict,) = judge([Evidence([one])])
    return ranked([worded(result, Wording(locale=locale)) for result in verdict.results], [])


def wobbling(level):
    """Noise that leaves every even number of periods its mean."""
    return np.asarray(level, float) + 2 * (-1) ** np.arange(len(level))


def rate(shares, base=1000, **details):
    return series(shares, kind="rate", base=np.full(len(shares), base), **details)


@pytest.mark.parametrize(
    ("one", "pattern", "text"),
    [
        (
            rate(np.where(T < 14, 0.9, 0.7)),
            "shift",
            "Posts fell from 90% to 70% in the week of 8 Apr 2024, and stayed there.",
        ),
        (
            series(wobbling(np.where((T >= 10) & (T < 18), 500, 100))),
            "shift",
            "Posts rose from 100 a week to 500 for 8 weeks, from 11 Mar to 5 May 2024.",
        ),
        (
            series(np.where(T < 12, 400, 0)),
            "shift",
            "Posts stopped in the week of 25 Mar 2024, after about 400 a week.",
        ),
        (
            series(np.where(T == 17, 600, 30), "day"),
            "spike",
            "Posts jumped to 600 on 18 Jan 2024, 20 times the usual 30.",
        ),
        (
            series(np.where(T == 17, 600, 30), "day", top_share=np.where(T == 17, 0.95, 0.1)),
            "spike",
            "Posts jumped to 600 on 18 Jan 2024, 20 times the usual 30. One user made 95% of it.",
        ),
        (
            series([2000, 2100, 1900, 2050, 1950, 2000, 500]),
            "spike",
            "Posts dropped to 500 in the last full week (from 12 Feb 2024), against the usual "
            "2,000.",
        ),
        (
            series(np.arange(1000, 2200, 100), "month", kind="mean"),
            "trend",
            "Posts rose from 1,000 in Jan 2024 to 2,100 in Dec 2024.",
        ),
        (
            rate(np.where(T[:12] < 6, 0, 0.8), 10),
            "shift",
            "Posts rose from 0% to 80% in the week of 12 Feb 2024, and stayed there. That is 0 of "
            "60 users, then 48 of 60.",
        ),
        (series(wobbling([1000] * 30)), "steady", "Posts held steady, at about 1,000 a week."),
        (
            series([76, 71, 66], "month"),
            None,
            "Posts averaged 71 a month; with only 3 months, it is too early to tell a trend.",
        ),
        (
            series([500, 900, 400, 1000, 600, 300, 800, 700]),
            None,
            "Posts peaked at 1,000 in the week of 22 Jan 2024, against an average of 650 a week "
            "and a low of 300 in the week of 5 Feb 2024.",
        ),
        (
            series([310, 200, 280, 450, 620, 590, 700, 640, 560, 500], "month"),
            None,
            "Posts went from a low of 200 in Feb 2024 to a high of 700 in Jul 2024, and ended at "
            "500.",
        ),
        (
            series([40, 42, 41, 75, 140, 250, 400, 260, 130, 70, 40, 38], "month"),
            "trend",
            "Posts rose from about 41 a month to 400 in Jul 2024, then fell to 40 by Nov 2024.",
        ),
    ],
)
def test_each_pattern_has_its_sentence(one, pattern, text):
    assert [(one.pattern, one.text) for one in found(one)] == [(pattern, text)]


def test_a_stretch_has_its_figures_and_fitted_levels_around_a_gap():
    values = wobbling(np.where((T >= 10) & (T < 18), 500, 100))
    values[[2, 3]] = 7
    one = series(values, complete=values > 7)
    (stretch,) = found(one, "de")
    assert (stretch.period, stretch.until) == (date(2024, 3, 11), date(2024, 5, 6))
    assert (stretch.kind, stretch.before, stretch.after) == ("unusual", 100, 500)
    assert "11. März" in stretch.text
    fitted = judge([Evidence([one])])[0].fitted["volume", None]
    expected = np.where(values > 7, values.round(-2), np.nan)
    assert fitted == pytest.approx(expected, nan_ok=True)


@pytest.mark.parametrize("count", [52, 150])
def test_a_stretch_off_the_grid_is_one_finding(count):
    rng, weeks = np.random.default_rng(3), np.arange(count)
    shares = rng.binomial(430, np.where((weeks >= 20) & (weeks < 31), 0.34, 0.09)) / 430
    (stretch,) = found(rate(shares, 430))
    assert (stretch.period, stretch.until) == (date(2024, 5, 20), date(2024, 8, 5))


def test_growth_does_not_hide_a_spike():
    level = np.geomspace(50, 500, 50) * np.where(np.arange(50) == 30, 3, 1)
    trend, spike = found(series(np.random.default_rng(0).poisson(level)))
    assert (trend.pattern, spike.pattern, spike.period) == ("trend", "spike", date(2024, 7, 29))


def test_a_season_is_no_trend_and_a_shift_is_measured_against_last_year():
    months, rng = np.arange(36), np.random.default_rng(0)
    level = 500 * np.exp(0.4 * np.sin(months * np.pi / 6))
    calm = found(series(rng.poisson(level[:30]), "month"))
    assert {one.pattern for one in calm} == {"season", "steady"}
    assert "highest in Apr" in calm[0].text and "lowest in Oct" in calm[0].text
    values = rng.poisson(level * np.where(months < 28, 1, 0.6))
    shift = found(series(values, "month"))[0]
    assert (shift.period, shift.before) == (date(2026, 5, 1), values[16:24].mean())


def test_growth_under_a_season_is_described_even_if_it_passes_no_test():
    values = [123, 181, 231, 310, 137, 223, 236, 305, 166, 251, 315, 355, 225, 292, 345, 443]
    (verdict,) = judge([Evidence([series(values, "quarter", carry_over=0.33)])], 0.005)
    first = ranked([worded(result, Wording()) for result in verdict.results], [])[0]
    assert first.text == "Posts averaged 211 in the first 12 months, and 326 in the last 12."
    assert (first.before, first.after) == (np.mean(values[:4]), np.mean(values[-4:]))


def test_a_peak_that_recurs_each_year_is_a_season():
    level = np.where(np.arange(110) % 52 == 50, 1500, 500)
    said = found(series(np.random.default_rng(0).poisson(level)))
    assert said[0].pattern == "season" and "Dec" in said[0].text
    assert all(one.kind == "summary" for one in said)


def test_weekends_are_no_dips_and_closed_days_do_not_count():
    is_weekday = np.arange(70) % 7 < 5
    short = series(wobbling(np.where(is_weekday, 100, 20)[:10]), "day")
    assert [one.kind for one in found(short)] == ["summary"]
    (shift,) = found(series(np.where(np.arange(70) < 35, 200, 100) * is_weekday, "day"))
    assert (shift.period, shift.before, shift.after) == (date(2024, 2, 5), 200, 100)


def test_a_spike_says_which_weekday_it_is_compared_with():
    level = np.where(np.arange(70) % 7 < 5, 1000, 100)
    level[47] = 600
    spike = found(series(level, "day"))[0]
    assert spike.text == "Posts jumped to 600 on 17 Feb 2024, 6 times the usual 100 on Saturdays."


def test_a_change_too_small_to_see_beside_later_growth_is_not_told():
    level = np.r_[[40] * 20, np.geomspace(40, 4000, 20)]
    level[8] = 0
    assert {one.pattern for one in found(series(level))} == {"trend"}


def test_a_short_february_is_no_dip():
    days = np.array([31, 29, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31, 31, 28, 31])
    assert [one.pattern for one in found(series(10_000 * days, "month"))] == ["steady"]


def test_early_arrivals_are_no_news():
    values = np.random.default_rng(0).poisson(20 + 900 * 0.6**T)
    assert found(series(values))[0].pattern == "trend"
    assert found(series(values, warm_up="falls")) == []


def autocorrelated(rng):
    noise = [rng.normal()]
    for _ in T[1:]:
        noise.append(0.7 * noise[-1] + np.sqrt(0.51) * rng.normal())
    return series(rng.poisson(1000 * np.exp(0.2 * np.array(noise))))


@pytest.mark.parametrize(
    ("null", "most"),
    [
        (lambda rng: series(rng.poisson(100 * rng.gamma(4, 0.25, 30))), 0.05),
        (lambda rng: rate(rng.binomial(200, 0.05, 12) / 200, 200), 0.05),
        (autocorrelated, 0.15),
    ],
)
def test_noise_is_seldom_called_change(null, most):
    rng, runs = np.random.default_rng(1), 100
    alarms = sum(any(one.kind == "unusual" for one in found(null(rng))) for _ in range(runs))
    assert alarms <= runs * most + 2 * np.sqrt(runs * most * (1 - most))


def test_a_clean_step_passes_at_the_level_that_one_of_many_series_gets():
    rng, shares, passed = np.random.default_rng(2), np.where(T[:24] < 12, 0.16, 0.195), 0
    for _ in range(40):
        (verdict,) = judge([Evidence([rate(rng.binomial(1500, shares) / 1500, 1500)])], 0.003)
        passed += any(one.pattern in ("shift", "trend") for one in verdict.results)
    assert passed >= 34


def test_the_scan_equals_fitting_each_term_and_the_fit_equals_plain_gls():
    rng = np.random.default_rng(0)
    times = np.sort(rng.choice(20, 14, replace=False)).astype(float)
    values, variances = np.cumsum(rng.normal(0, 0.05, 14)), rng.uniform(0.5, 2, 14)
    regression = Regression(times, Stabilised(values, variances, 0.0), 0.2)
    design = np.column_stack([np.ones(14), np.sin(times)])
    boxes, ramps = [(0, 1), (3, 9), (6, 14)], [(0, 13), (2, 7), (9, 13)]
    terms = [Term(False, *ends) for ends in boxes] + [Term(True, *ends) for ends in ramps]
    terms.append(hump := Term(True, 2, 14, 9))
    others = regression.prepared(column(hump, times)[:, None])
    fits = [regression.fit(np.column_stack([design, column(term, times)])) for term in terms]
    scanned = regression.scan(design, np.array(boxes).T, np.array(ramps).T, others)
    assert scanned == pytest.approx([fit.rss for fit in fits])

    fit, lags = regression.fit(design), np.abs(np.subtract.outer(T[:14], T[:14]))
    precision = np.linalg.inv(fit.autocorrelation**lags * np.sqrt(np.outer(variances, variances)))
    expected = np.linalg.solve(design.T @ precision @ design, design.T @ precision @ values)
    assert fit.coefficients == pytest.approx(expected)


@settings(max_examples=150, deadline=None, derandomize=True)
@given(
    st.lists(
        st.tuples(st.sampled_from([0, 0, 1, 2, 50, 900, 1e12, -5, np.nan]), st.integers(1, 9)),
        max_size=10,
    ),
    st.sampled_from(["count", "amount", "mean", "rate"]),
    st.sampled_from(["day", "month", "quarter"]),
)
@pytest.mark.filterwarnings("error")
def test_any_series_gets_figures_that_lie_within_its_values(runs, kind, period):
    values = np.array([value for value, length in runs for _ in range(length)], float)
    base = np.arange(len(values)) % 5 * 30 if kind in ("rate", "mean") else None
    values = np.clip(values / 900, 0, 1) if kind == "rate" else values
    for one in found(series(values, period, kind=kind, base=base)):
        slack = 1e-9 * np.nanmax(np.abs(values))
        assert np.nanmin(values) - slack <= one.after <= np.nanmax(values) + slack
        assert "nan" not in one.text and one.text.endswith(".")
