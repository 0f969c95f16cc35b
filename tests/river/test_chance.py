"""Where no leader leads, few fits get a power; where one does, it is found."""

from datetime import timedelta

import numpy as np
import pytest
import statsmodels.api as sm

from benchmarks.peers import river_refit as plain
from tests.river import nulls
from tests.river.conftest import STORY_MODEL, river, transformed
from tests.support import shared
from wakeline.sources.synthetic.posts import STORY, count_table, post_counts
from wakeline.transforms.coopetition.chance import choose_shifts, strengths
from wakeline.transforms.coopetition.model import Attention, Rules, Study

BOTH = pytest.mark.parametrize("public", [True, False], ids=["a public", "all in groups"])


@pytest.mark.full
@BOTH
@pytest.mark.parametrize("kind", nulls.KINDS)
def test_synthetic_nulls_give_few_powers(kind, public):
    runs = [
        nulls.fitted(nulls.synthetic(kind, seed), 90, 45, public=public)[0] for seed in range(3)
    ]
    assert np.mean([nulls.share_found(verdict) for verdict in runs]) <= 0.1
    # A drift that everyone shares is the hardest: about one such data set in fifteen passes.
    assert sum(verdict.beaten for verdict in runs) <= (kind == "shared drift")


@pytest.mark.full
@BOTH
def test_real_counts_with_scrambled_leaders_give_few_powers(public):
    counts = nulls.weekly_commits(shared("data/rails-commits/commits.csv.gz"))
    for how in ("shifted", "shuffled"):
        verdict, _ = nulls.fitted(nulls.scrambled(counts, how, 0), 52, 26, 7, public, alpha=0.3)
        assert nulls.share_found(verdict) <= 0.1 and not verdict.beaten
        assert nulls.share_found(verdict) == pytest.approx(verdict.rate, abs=0.04)


def test_the_leaders_own_posts_are_what_made_momentum_look_like_power():
    counts = nulls.synthetic("momentum", 0, sizes=(60, 60, 60, 120))
    counts[:, -1] = np.random.default_rng(0).poisson(15, counts[:, -1].shape)
    study = {"window": 90, "stride": 90, "step": "1d", "calibrate": False}
    shares = {}
    for outcome in ("all", "public"):
        data = transformed(count_table(counts), {"coopetition": {**study, "outcome": outcome}})
        shares[outcome] = (data.tables["coopetition"].frame()["power"] != 0).mean()
    assert shares["all"] > 2 * shares["public"]


@pytest.mark.full
@BOTH
def test_strong_planted_effects_are_found_with_their_sign_and_group(public):
    found = []
    for seed in range(2):
        verdict, power = nulls.fitted(post_counts(8, 730, 400, STORY, seed), 120, 30, public=public)
        assert verdict.beaten
        for effect in STORY:
            starts = np.arange(len(power)) * 30 / 730
            inside = (starts >= effect.during[0] + 0.03) & (starts + 0.2 <= effect.during[1])
            sign = -1 if effect.partner is None else 1
            found += list((sign * power[inside][:, effect.gainers, effect.group] > 0).ravel())
    assert len(found) > 80 and np.mean(found) >= 0.9


def test_a_strength_is_the_likelihood_ratio_of_the_best_raising_term():
    counts = post_counts(4, 50, 300, seed=1)
    by_group = counts.transpose(1, 2, 0) * 1.0
    posts, led = by_group.sum(axis=0), by_group[:-1]
    attention = Attention(posts, posts.sum(axis=0), led, led.sum(axis=1))
    found, _ = strengths(Study(attention, [slice(0, 50)], Rules(public=False)), [0])
    unsigned = np.sign(np.corrcoef(posts))
    for topic in range(4):
        terms, y = plain.candidates(counts, topic, unsigned)
        carry = sm.add_constant(next(iter(terms.values())))
        fits = [
            sm.OLS(y, np.c_[carry, values]).fit()
            for key, values in terms.items()
            if key[0].endswith("recruitment")
        ]
        least = min(fit.ssr for fit in fits if fit.params[-1] > 0)
        assert found[0, 0, topic] == pytest.approx(46 * np.log(sm.OLS(y, carry).fit().ssr / least))


@pytest.mark.parametrize(
    ("steps", "length", "unit"),
    [
        (720, timedelta(1), 7),
        (2000, timedelta(hours=4), 42),
        (300, timedelta(hours=1), 24),
        (200, "month", 12),
    ],
)
def test_shifts_keep_the_rhythm(steps, length, unit):
    shifts = choose_shifts(steps, 20, length)
    assert len({shift % steps for shift in shifts} - {0}) == len(shifts) == 10
    assert np.gcd.reduce(shifts) == unit


def test_leaders_raise_a_topic_in_every_term_that_says_so(story, rails, noisy_rails):
    def recruitment(chart):
        return chart.table("terms").query("effect.str.endswith('recruitment')")["coefficient"]

    assert (recruitment(noisy_rails) < 0).mean() > 0.2
    planted = river(story.drop(columns="text"), STORY_MODEL)
    assert len(recruitment(planted)) > 30
    assert recruitment(planted).min() > 0 and recruitment(rails).min() > 0
    assert set(planted.findings["kind"][:2]) == {"unusual"}
    assert "attention rises after" in planted.findings["text"][0]


def test_the_example_falls_back_on_attention_and_gives_the_measured_rate(rails):
    powers, first = rails.table("coopetition").query("fitted"), rails.findings.iloc[0]
    found = ((powers["cooperation"] + powers["competition"]) > 0).sum()
    assert found <= 0.1 * len(powers)
    assert f"{found} of {len(powers)} tests" in first["text"]
    assert f"chance gives {first['value']:.0%}" in first["text"] and 0.02 < first["value"] < 0.1
    alt = rails.to_vega()["description"]
    assert "share of posts" in alt and "most cooperative" not in alt
    assert set(rails.table("fit")["without"]) == {"core", "regular", "occasional"}


def test_the_rate_under_the_papers_rules_is_measured_too(noisy_rails):
    assert 0.35 < noisy_rails.findings["value"][0] < 0.55


def test_leaders_with_no_public_get_no_powers():
    chart = river(count_table(post_counts(4, 80, 300)).assign(group="all"), {"step": "1d"})
    assert chart.table("coopetition").empty
    assert "too little data" in chart.findings["text"][0]
    assert any("too little public" in warning for warning in chart.warnings)
