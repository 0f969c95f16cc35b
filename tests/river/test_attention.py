"""The river of attention: its table, its findings, and real files from a template."""

import pandas as pd
import pytest

import wakeline
from tests.river.conftest import assert_tidy, river
from tests.support import HOSTILE, assert_sound, shared
from wakeline.sources.synthetic.posts import trending_posts
from wakeline.transforms.attention import words
from wakeline.transforms.topics.propose import propose_topics


@pytest.fixture(scope="module")
def posts():
    frame = trending_posts().astype({"topic": str, "text": str})
    burst = (frame["topic"] == "Climate") & frame["time"].between("2025-02-01", "2025-03-01")
    frame.loc[burst & (frame.index % 2 == 0), "text"] += " hurricane"
    return frame


@pytest.mark.full
def test_volume_is_a_plain_count_and_the_findings_are_the_planted_ones(posts):
    chart = river(posts, mark={"period": "month"})
    counts = pd.crosstab(posts["time"].dt.strftime("%Y-%m-01"), posts["topic"])
    table = chart.table("volume").pivot(index="period", columns="topic")
    assert table["posts"].to_numpy().tolist() == counts.to_numpy().tolist()
    shares = counts.div(counts.sum(axis=1), axis=0)
    assert table["share"].to_numpy() == pytest.approx(shares.to_numpy())
    found = chart.findings.query("kind == 'unusual'").set_index("subject")
    assert found["pattern"].to_dict() == {"Housing": "trend", "Jobs": "trend", "Climate": "spike"}
    assert found.at["Housing", "after"] == pytest.approx(shares["Housing"][-2:].mean(), abs=0.005)
    burst = found.loc["Climate"]
    assert (burst["period"], burst["after"]) == ("2025-02-01", shares.at["2025-02-01", "Climate"])
    assert burst["text"].endswith("Typical word: “hurricane”.")


def test_a_post_counts_once_in_the_total_however_many_tags_it_has():
    tags = ["<a><b>", "<a><a>", "<b><c>", None]
    frame = pd.DataFrame({"time": pd.Timestamp("2024-01-01"), "topic": tags, "count": [1, 2, 3, 4]})
    chart = wakeline.compile({"transforms": [{"unnest": "topic"}], "mark": "river"}, frame)
    assert list(chart.table("volume")["share"]) == [0.3, 0.4, 0.3]
    assert any("1 row with no topic (first: row 4)" in warning for warning in chart.warnings)
    assert any("unnest: topic" in warning for warning in river(frame).warnings)


@pytest.mark.full
def test_incomplete_periods_are_marked_and_not_compared(posts, open_chart):
    chart = river(posts[posts["time"] < "2025-12-08"], mark={"period": "month", "measure": "posts"})
    assert set(chart.table("volume").query("~complete")["period"]) == {"2025-12-01"}
    assert "Nov 2025" in chart.findings["text"][0]
    assert "The data covers only part of Dec 2025." in set(chart.findings["text"])
    page = open_chart(chart)
    last = page.items("strips", topic=0, t=23)[0].bounds
    stripes = page.items("incomplete")
    assert stripes and all(last.x1 < item.bounds.centre[0] < last.x2 for item in stripes)
    assert "incomplete month" in page.texts()
    assert_tidy(page)


def test_an_unsigned_series_has_no_lower_half(open_chart):
    days = pd.date_range("2024", periods=9)
    rows = [
        (day, topic, 1 + n * size)
        for n, day in enumerate(days)
        for topic, size in (("a", 2), ("b", 0))
    ]
    chart = river(pd.DataFrame(rows, columns=["time", "topic", "value"]))
    page = open_chart(chart)
    assert not {"Positive", "Negative"} & set(page.texts())
    (bank,), strips = page.items("background"), page.items("strips", t=8)
    assert sum(strip.bounds.height for strip in strips) > 0.7 * bank.bounds.height
    assert chart.findings.loc[0, ["subject", "pattern"]].tolist() == ["a", "trend"]


@pytest.mark.full
def test_hostile_topics_and_words_stay_text(posts, open_chart):
    names = dict(zip(sorted(set(posts["topic"])), HOSTILE, strict=False))
    frame = posts[::4].assign(topic=posts["topic"].map(names))
    chart = river(frame, mark={"select": HOSTILE[1]}, nouns={"post": "<b>'+x"})
    assert_sound(chart)
    page = open_chart(chart, renderer="svg")
    page.hover_item("topic_words")
    page.assert_inert()


def test_the_stretch_is_the_dense_one_and_the_chart_says_what_is_left_out():
    chart = wakeline.compile(shared("cases/river-one-window/spec.yaml"))
    windows = chart.table("coopetition")["window"].unique()
    assert len(windows) > 3 and windows[0] > "2024-03"
    times = pd.read_csv(shared("cases/river-one-window/data.csv"))["time"]
    left = len(times) - int(chart.table("volume")["posts"].sum())
    assert 0 < left < 0.06 * len(times)
    assert f"thin: {left} posts from 23 Aug 2021" in chart.to_bytes(".svg").decode()


@pytest.mark.full
@pytest.mark.parametrize("keywords", ["auto", {"Tax": ["tax"], "Schools": ["school"]}])
def test_the_hashtag_template_needs_no_labels_and_takes_keywords(keywords):
    fields = {"user": "author", "time": "created_at"}
    spec = {"extends": "hashtag-rivalry", "fields": fields, "params": {"keywords": keywords}}
    chart = wakeline.compile(spec, shared("cases/hashtag-template/data.csv"))
    tax = "Topic 1" if keywords == "auto" else "Tax"  # one user's word names nothing
    assert chart.table("volume").groupby("topic")["posts"].sum()[tax] == 2
    assert "too little data" in chart.findings["text"][0]
    assert keywords == "auto" or not any("no post gets" in w for w in chart.warnings)


def test_hashtags_are_proposed_where_posts_have_them():
    texts = ["#Tax cuts", "more #tax", "new #school", "no tag"]
    assert propose_topics(texts * 5) == {"#tax": ["#tax"], "#school": ["#school"]}


def test_a_proposed_topic_has_posts_of_its_own():
    texts = ["#news #tax"] * 9 + ["#news #school"] * 8 + ["#health #nhs"] * 6 + ["#health"] * 5
    assert list(propose_topics(texts)) == ["#health", "#tax", "#school"]


@pytest.mark.full
def test_the_words_of_a_long_text_come_from_a_seeded_sample(posts, monkeypatch):
    def uses(**spec):
        chart = river(posts, mark={"period": "month", "select": "Climate"}, **spec)
        totals = chart._data.tables[words.CLOUDS].frame().groupby("word")["uses"].sum()
        return totals[totals.index.str.startswith("#")], chart

    whole, _ = uses()
    monkeypatch.setattr(words, "MAX_CHARACTERS", int(posts["text"].str.len().sum()) // 2)
    (half, chart), (other, _) = uses(), uses(seed=50)
    assert half.to_numpy() == pytest.approx(whole.to_numpy() / 2, rel=0.1)
    assert not half.equals(other) and "in a 50% sample" in str(chart.to_vega())
    assert chart.table("volume")["posts"].sum() == len(posts)


def test_a_tile_gives_each_share_a_line_of_its_own(posts, open_chart):
    page = open_chart(river(posts.drop(columns="text"), mark={"period": "month"}))
    page.hover_item("tiles", topic=0)
    ends = posts["time"] < "2024-06", posts["time"] >= "2025-08"
    first, last = (f"{(posts['topic'][end] == 'Housing').mean():.1%}" for end in ends)
    lines = {"Topic": "Housing", "Share at the start": first, "Share at the end": last}
    assert page.tooltip() == lines
