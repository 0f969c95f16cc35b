"""The statistics, against statsmodels and against a plain refit of every candidate."""

from collections import Counter

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from statsmodels.stats.stattools import durbin_watson

from benchmarks.peers import river_refit as plain
from tests.river.conftest import PAPER, river, transformed
from wakeline import WakelineError
from wakeline.sources.synthetic.posts import (
    GROUPS,
    START,
    STORY,
    Effect,
    count_table,
    post_counts,
    post_log,
    topic_names,
)
from wakeline.transforms.coopetition.model import Family, Terms
from wakeline.transforms.coopetition.result import TABLES
from wakeline.transforms.coopetition.stepwise import stepwise
from wakeline.transforms.words import terms


def model(frame, **options):
    """By the paper's rules, unless `options` say otherwise."""
    data = transformed(frame, {"coopetition": {"step": "1d", **PAPER, **options}})
    return {name: data.tables[name].frame() for name in TABLES}, data.report


def keys_of(rows, names):
    """The `terms` table's rows as the plain method's keys."""
    places = {name: place for listed in (names, GROUPS) for place, name in enumerate(listed)}
    for row in rows.itertuples():
        group, one, two, audience = (
            places.get(name) for name in (row.group, row.advocated, row.partner, row.audience)
        )
        if row.effect == "cooperation-distraction":
            one, two = sorted((one, two))
        yield row.effect, group, one, two, audience


def cosines(log, names):
    uses = [
        Counter(w for text in log["text"][log["topic"] == n] for w in terms(text)) for n in names
    ]
    vectors = pd.DataFrame(uses).fillna(0).to_numpy()
    unit = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
    return unit @ unit.T


def test_the_papers_size_has_the_papers_candidates():
    sizes = Counter(Terms.of(4, 10, range(3)).family.tolist())
    assert [sizes[family] for family in Family] == [1, 27, 27, 216, 108]


@pytest.mark.full
def test_statistics_agree_with_statsmodels():
    counts, names = post_counts(8, 160, 120, STORY), topic_names(8)
    log = post_log(counts)
    tables, _ = model(log, window=100, stride=60, alpha=0.3)
    powers = tables["coopetition"].set_index(["window", "topic"])
    parts = tables["contributions"].set_index(["window", "topic", "group"])
    similarity = tables["similarity"].set_index(["window", "topic", "other"])["similarity"]
    assert len(tables["fit"]) == 16 and tables["terms"]["effect"].nunique() == 5
    for window, fits in tables["fit"].groupby("window"):
        start = (pd.Timestamp(window) - pd.Timestamp(START)).days
        own = counts[start : start + 100]
        since = log["time"] - pd.Timestamp(window)
        cosine = cosines(log[since.dt.days.between(0, 99)], names)
        theta = np.corrcoef(own.sum(axis=1).T) * cosine
        assert similarity[window, names[0], names[1]] == pytest.approx(theta[0, 1])
        for fit in fits.itertuples():
            rows = tables["terms"].query("window == @window and topic == @fit.topic")
            candidates, y = plain.candidates(own, names.index(fit.topic), cosine)
            x = np.column_stack([np.ones(99), *(candidates[k] for k in keys_of(rows, names))])
            ols = sm.OLS(y, x).fit()
            assert (fit.r2, fit.se, fit.durbin_watson) == pytest.approx(
                (ols.rsquared, ols.scale**0.5, durbin_watson(ols.resid))
            )
            sr2 = np.array(
                [
                    ols.rsquared - sm.OLS(y, np.delete(x, c, 1)).fit().rsquared
                    for c in range(1, x.shape[1])
                ]
            )
            assert list(rows["coefficient"]) == pytest.approx(list(ols.params[1:]))
            assert list(rows["p"]) == pytest.approx(list(ols.pvalues[1:]))
            assert list(rows["sr2"]) == pytest.approx(list(sr2))
            signed = sr2 * rows["effect"].map({plain.COOPERATION: 1, plain.COMPETITION: -1})
            found = powers.loc[window, fit.topic]
            assert (found.cooperation, found.competition, found.power) == pytest.approx(
                (signed.clip(lower=0).sum(), -signed.clip(upper=0).sum(), signed.sum()), abs=1e-9
            )
            for group in GROUPS:
                expected = signed[rows["group"].isin([group])].sum()
                assert parts.loc[window, fit.topic, group].power == pytest.approx(
                    expected, abs=1e-9
                )


@pytest.mark.parametrize("correction", ["family", "none"])
def test_it_selects_what_refitting_every_candidate_selects(correction):
    effects = [Effect(0, 4, 0), Effect(1, 3, 1, 2)]
    counts, names = post_counts(5, 120, 400, effects, seed=2), topic_names(5)
    tables, _ = model(count_table(counts), window=120, correction=correction)
    for topic, name in enumerate(names):  # noqa: B007  (`query` reads it)
        expected = plain.stepwise(*plain.candidates(counts, topic), 0.05, correction == "family")
        rows = tables["terms"].query("topic == @name")
        assert dict(zip(keys_of(rows, names), rows["sr2"], strict=True)) == pytest.approx(expected)


def test_a_term_leaves_once_others_explain_it():
    a, b, noise, blur = np.random.default_rng(0).normal(size=(4, 200))
    found = stepwise(
        np.array([a + b + 0.6 * blur, a, b]), a + b + 0.1 * noise, np.ones(3, int), 0.01
    )
    assert sorted(found.terms) == [1, 2]


def test_collinear_and_constant_terms_stay_out_and_an_exact_fit_is_finite():
    a, b = np.random.default_rng(0).normal(size=(2, 50))
    rows = np.array([np.full(50, 0.1), a, -3 * a, np.zeros(50), b, b + 1])
    found = stepwise(rows, 2 * a + b, np.array([0, 1, 1, 1, 1, 1]), 0.05)
    assert found.terms == (1, 4)
    assert list(found.coefficients) == pytest.approx([2, 1])
    assert (found.r2, found.se, found.durbin_watson) == pytest.approx((1, 0, 2))
    assert np.isfinite([*found.sr2, *found.p_values]).all()


@pytest.mark.full
def test_unrelated_topics_get_a_power_about_alpha_of_the_time():
    frame = count_table(post_counts(10, 3_600, 1_000))
    tables, report = model(frame, window=180, stride=180)
    called = (tables["coopetition"][["cooperation", "competition"]] > 0).mean()
    assert called.max() < 0.09
    assert any("no more than chance" in warning for warning in report.warnings)
    tables, report = model(frame, window=180, stride=720, correction="none")
    assert (tables["coopetition"]["cooperation"] > 0).mean() > 0.75
    assert any("correction: none" in warning for warning in report.warnings)


@pytest.mark.parametrize("seed", range(3))
def test_planted_effects_are_found_with_their_groups(seed):
    effects = [Effect(0, 5, 0, None, 2.5), Effect(1, 4, 2, 2, 2.5)]
    counts = post_counts(10, 360, 1_000, effects, seed)
    tables, _report = model(count_table(counts), window=360)
    power = tables["contributions"].set_index(["topic", "group"])["power"]
    planted = {("Economy", GROUPS[0]): -1, ("Jobs", GROUPS[2]): 1, ("Health", GROUPS[2]): 1}
    for (topic, group), sign in planted.items():
        assert power[topic].abs().idxmax() == group
        assert sign * power[topic, group] > 0.04
    assert power.drop(["Economy", "Jobs", "Health"], level=0).abs().max() < 0.03


def test_counts_stand_for_rows_and_ungrouped_rows_are_only_the_public():
    counts = post_counts(4, 60, 150, [Effect(0, 3, 0)])
    counted, _ = model(count_table(counts), window=50)
    listed, _ = model(post_log(counts).drop(columns="text"), window=50)
    assert set(counted["contributions"]["group"]) == set(GROUPS)
    assert counted["coopetition"]["posts"].sum() == counts[:50].sum()
    for name in TABLES:
        pd.testing.assert_frame_equal(counted[name], listed[name])


def test_late_topics_and_empty_steps_leave_no_nan():
    counts = post_counts(5, 200, 300)
    counts[:130, :, 4] = 0
    counts[20:30] = 0
    counts[50:60, 0] = 0
    tables, report = model(count_table(counts), window=50, stride=50)
    fit = tables["fit"].set_index(["topic", "window"])["observations"]
    assert list(fit["Economy"]) == [38, 49, 49, 49]
    assert list(fit["Climate"]) == [19, 49]
    assert list(tables["coopetition"].query("topic == 'Climate'")["fitted"]) == [0, 0, 1, 1]
    assert any("10 of 200 steps have no posts" in note for note in report.notes)
    for table in tables.values():
        assert np.isfinite(table.select_dtypes("number")).all().all()


def test_shifts_divide_losses_among_gains():
    counts = post_counts(3, 40, 300)
    counts[:20, 0], counts[20:, 0] = (8, 1, 1), (2, 5, 3)
    tables, _ = model(count_table(counts), window=20, stride=20)
    shifts = tables["shifts"].query("group == @GROUPS[0]").set_index(["source", "target"])["share"]
    assert shifts.to_dict() == pytest.approx({("Economy", "Jobs"): 0.4, ("Economy", "Health"): 0.2})


def test_the_cosine_can_be_taken_in_each_step():
    log = post_log(post_counts(3, 20, 100))
    tables, _ = model(log, window=20, cosine="step")
    names = topic_names(3)
    daily = [cosines(day, names)[0, 1] for _, day in log.groupby(log["time"].dt.date)]
    found = tables["similarity"].set_index(["topic", "other"])["cosine"][names[0], names[1]]
    assert found == pytest.approx(np.mean(daily))


@pytest.mark.full
@pytest.mark.parametrize(
    ("hours", "options", "second"),
    [
        (4, {"step": "4h"}, "2024-01-01T04:00:00"),
        (168, {"step": "1w", "week-start": "sunday"}, "2024-01-07"),
        (168, {"step": "month"}, "2024-02-01"),
        (4, {"step": None}, "2024-01-01T04:00:00"),
    ],
)
def test_windows_are_named_by_their_start(hours, options, second):
    frame = count_table(post_counts(3, 80, 60), hours)
    tables, _ = model(frame, window=12, stride=1, **options)
    assert tables["coopetition"]["window"].unique()[1] == second


def test_small_topics_beyond_the_limit_count_only_in_the_totals():
    counts = post_counts(6, 60, 2_000)
    tables, report = model(count_table(counts), window=60, **{"max-topics": 3}, alpha=1e-9)
    assert any("3 largest of 6 topics" in warning for warning in report.warnings)
    shares = counts[:, :, 0].sum(axis=1) / counts.sum(axis=(1, 2))
    r2 = tables["fit"].set_index("topic")["r2"]
    assert len(r2) == 3
    assert r2["Economy"] == pytest.approx(np.corrcoef(shares[1:], shares[:-1])[0, 1] ** 2)


BASE = count_table(post_counts(3, 60, 100))


def with_time(time):
    return BASE.assign(time=BASE["time"].mask(BASE.index == 5, np.datetime64(time, "s")))


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (BASE, {"window": 5}, "too short to fit"),
        (BASE, {"window": 61}, "60 steps .* too few for a window of 61"),
        (BASE, {"step": "year"}, "1 step .* shorter `step`"),
        (BASE, {"step": "1s"}, "limit is 50,000"),
        (BASE, {"step": "10m", "stride": 1}, "Raise `stride`"),
        (BASE, {"step": "6h"}, "no topic can be fitted"),
        (BASE, {"step": "soon"}, "not a length of time"),
        (count_table(np.ones((60, 4, 3), int)), {}, "a share that varies"),
        (BASE.head(1), {}, "has 1 topic"),
        (BASE.assign(count=0), {}, "has 0 topics"),
        (BASE.assign(count=-1), {}, "negative"),
        (BASE.drop(columns="group"), {}, "topic-leaders"),
        (BASE.assign(group=None), {}, "0 leader groups"),
        (BASE.assign(group=BASE.index % 9), {}, "9 leader groups"),
        (with_time("1900-01-01"), {}, "row 6.*placeholder"),
        (with_time("9999-12-31"), {}, "row 6.*placeholder"),
    ],
)
def test_what_cannot_be_fitted_gets_a_clear_message(frame, options, message):
    with pytest.raises(WakelineError, match=message):
        river(frame, {"step": "1d", **options})
