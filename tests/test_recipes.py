"""Each recipe in the manual compiles, prints the sentence quoted under it, and gets it right."""

import re
from functools import cache

import pandas as pd
import pytest

import wakeline
from tests.support import ROOT
from wakeline.sources.synthetic import sample
from wakeline.sources.synthetic.shoppers import shop_log
from wakeline.sources.synthetic.transactions import BULK

SECTIONS = (ROOT / "docs/recipes.md").read_text(encoding="utf-8").split("\n## ")[1:]
RECIPES = {section.partition("\n")[0]: section for section in SECTIONS}
WEEK = pd.Timedelta(weeks=1)


@pytest.fixture(scope="module")
def spec(tmp_path_factory):
    def written(question):
        path = tmp_path_factory.mktemp("recipe") / "spec.yaml"
        text = re.search(r"```yaml\n(.*?)```", RECIPES[question], re.DOTALL)[1]
        path.write_text(text, encoding="utf-8")
        return path

    return written


@pytest.fixture(scope="module")
def chart(spec):
    return cache(lambda question: wakeline.compile(spec(question)))


@pytest.mark.full
@pytest.mark.parametrize("question", RECIPES)
def test_the_chart_prints_the_quoted_sentence(chart, question):
    quote = " ".join(re.findall(r"^> (.*)", RECIPES[question], re.MULTILINE))
    assert quote
    assert quote in chart(question).to_vega()["description"]


@pytest.mark.parametrize(
    ("question", "pattern", "subject"),
    [
        ("Who converts?", "shift", "checkout to buy"),
        ("Who stays?", "difference", "Referral"),
        ("Why did it drop?", "shift", "Pro"),
        ("Did the A/B test work?", "difference", "B"),
    ],
)
def test_the_first_finding_is_the_planted_one(chart, question, pattern, subject):
    first = chart(question).findings.iloc[0]
    assert (first.kind, first.pattern, first.subject) == ("unusual", pattern, subject)


def test_the_planted_bulk_order_comes_first(chart):
    assert chart("What looks wrong?").findings.subject[0] == str(BULK.seller)


@pytest.mark.full
def test_early_buyers_differ_only_where_they_really_stay_longer(chart, spec):
    question = "Do people who did X stay longer?"
    assert "difference" not in set(chart(question).findings.pattern)

    log = shop_log(users=3_000)
    early = log[(log.page == "buy") & (log.time < log.groupby("user").time.transform("min") + WEEK)]
    starts = log[(log.page == "signup") & log.user.isin(early.user) & (log.user % 2 == 0)]
    returns = starts.assign(page="view", time=starts.time + 1.5 * WEEK)
    loyal = pd.concat([log, returns[returns.time < log.time.max()]])
    first = wakeline.compile(spec(question), data=loyal).findings.iloc[0]
    assert (first.pattern, first.subject) == ("difference", "Bought")
    assert first.after > 0.4 > first.before


def test_the_window_and_the_title_follow_the_data(spec):
    log, end = sample("shoppers"), pd.Timestamp("2024-04-01")  # a Monday
    older = log[log.time < end + pd.Timedelta(days=2)]
    made = wakeline.compile(spec("How do I keep it current?"), data=older)
    bought = log[(log.page == "buy") & (log.time >= end - 4 * WEEK) & (log.time < end)]
    assert f"{bought.user.nunique():,} customers bought" in made.to_vega()["description"]
    assert made.table("totals").sales[0] == pytest.approx(bought.amount.sum())
