"""What the river says: planted changes, small hard cases, and real files."""

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.river.conftest import river
from tests.support import shared


def posts(counts, start="2024-01-01", step="7D", seed=0):
    """From each topic's counts by period."""
    rng = np.random.default_rng(seed)
    frame = pd.DataFrame(counts)
    frame.index = pd.date_range(start, periods=len(frame), freq=step, name="time")
    cells = frame.rename_axis(columns="topic").stack()
    rows = cells.index.repeat(cells).to_frame(index=False)
    rows["time"] += pd.to_timedelta(rng.random(len(rows)) * pd.Timedelta(step).value)
    return rows.assign(user=rng.integers(0, 3000, len(rows)))


def steady(periods=40, **means):
    rng = np.random.default_rng(1)
    return {topic: rng.poisson(mean, periods) for topic, mean in means.items()}


def case(name):
    path = shared(f"cases/{name}/spec.yaml")
    return wakeline.compile(path), pd.read_csv(next(path.parent.glob("data.*")))


def test_a_plateau_comes_first_with_its_dates():
    chart, log = case("findings/river-plateau")
    first = chart.findings.iloc[0]
    assert (first["subject"], first["pattern"], first["period"]) == ("D", "shift", "2023-05-22")
    assert abs((pd.Timestamp(first["until"]) - pd.Timestamp(first["period"])).days - 80) < 7
    during = log["time"].between(first["period"], first["until"])
    assert first["after"] == pytest.approx((log["topic"][during] == "D").mean())
    odds = [share / (1 - share) for share in (first["before"], first["after"])]
    assert odds[1] / odds[0] == pytest.approx(5, rel=0.1)


def test_overdispersed_days_are_no_burst():
    assert "unusual" not in set(case("findings/river-overdispersed-burst")[0].findings["kind"])


def test_a_burst_by_one_user_says_so():
    chart, log = case("findings/river-one-user-burst")
    first = chart.findings.iloc[0]
    burst = log[log["time"].between(first["period"], first["until"]) & (log["topic"] == "D")]
    assert (first["subject"], first["pattern"]) == ("D", "spike")
    assert f"One user made {burst['user'].value_counts(normalize=True).max():.0%}" in first["text"]


def test_under_privacy_no_finding_gives_one_users_part():
    log = posts(steady(a=200, b=100))
    burst = log[log["time"].between("2024-03-04", "2024-03-11")].assign(topic="b", user=1)
    for privacy, is_said in (({}, True), ({"privacy": {"min-users": 5}}, False)):
        found = river(pd.concat([log, burst]), mark={"period": "week"}, **privacy).findings
        assert found["pattern"][0] == "spike"
        assert found["text"].str.contains("One user").any() == is_said


def test_a_rise_from_a_tiny_base_is_left_unsaid_and_the_growth_is_said():
    found = case("findings/trend-from-mix")[0].findings.query("kind == 'unusual'")
    assert found[["measure", "period", "before", "after"]].round().to_numpy().tolist() == [
        ["volume", "2024-02-26", 35, 535]
    ]


def test_a_day_of_one_post_is_not_drawn_as_shares():
    chart, log = case("findings/thin-period")
    (pieces,) = next(d["values"] for d in chart.to_vega()["data"] if d["name"] == "pieces")
    shares = pd.crosstab(log["time"].str[:10], log["topic"], normalize="index")
    assert shares.iloc[0].max() == 1 and min(pieces["t"]) == 1
    assert max(pieces["value"]) == pytest.approx(shares[1:].max().max(), abs=1e-4)


def test_a_spike_in_volume_comes_first():
    first = case("marks/volume-unsaid")[0].findings.iloc[0]
    assert first["text"] == "Posts jumped to 600 on 18 Jan 2024, 20 times the usual 30."


def test_a_day_with_half_the_posts_is_named_even_in_an_incomplete_week():
    log = posts(steady(12, a=50, b=50))
    flood = log.assign(time=pd.Timestamp("2024-03-25 09:00"))
    found = river(pd.concat([log, flood]), mark={"period": "week"}).findings
    assert found["text"][0] == "50% of posts came on 25 Mar 2024, one of 91 days."


def test_falling_levels_are_not_called_growing():
    chart, _ = case("marks/level-called-growing")
    first = chart.findings.iloc[0]
    assert (first["subject"], first["before"], first["after"]) == ("Ambel", 500, 140)
    assert ">Growing<" not in chart.to_bytes(".svg").decode()


@pytest.mark.full
@pytest.mark.parametrize("shape", ["posts", "totals", "tags"])
def test_a_change_of_share_is_traced_to_its_segment(shape):
    counts = steady(a=150, b=150)
    web = posts(counts).assign(app="web")
    moved = np.arange(40) >= 20
    phone = posts({"a": counts["a"] + 90 * moved, "b": counts["b"] - 90 * moved}, seed=2)
    log, steps = pd.concat([web, phone.assign(app="phone")]).drop(columns="user"), []
    if shape == "totals":
        log = log.assign(time=log["time"].dt.floor("D")).value_counts().reset_index()
    if shape == "tags":
        log, steps = log.assign(topic="<all><" + log["topic"] + ">"), [{"unnest": "topic"}]
    spec = {"drivers": "app", "transforms": steps, "mark": {"type": "river", "period": "week"}}
    driver = wakeline.compile(spec, log).table("drivers").iloc[0]
    assert (driver["value"], driver["share"]) == ("phone", pytest.approx(1, abs=0.05))
    assert abs(driver["after"] - driver["before"]) == pytest.approx(0.3, abs=0.02)


def test_questions_grow_and_the_last_quarter_is_incomplete():
    path = shared("data/as-found/questions.csv.gz")
    spec = {"extends": "tag-trends", "fields": {"time": "CreationDate"}}
    chart, log = wakeline.compile(spec, path, {"tags": "Tags"}), pd.read_csv(path)
    tags = log["Tags"].str.findall("<(.*?)>").explode()
    quarters = pd.to_datetime(log["CreationDate"]).dt.to_period("Q").value_counts().sort_index()
    grew, largest = chart.findings[:2].itertuples()
    assert (grew.measure, grew.after) == ("volume", pytest.approx(quarters[-3:-1].mean(), rel=0.05))
    share = tags.value_counts().max() / len(log)
    assert (largest.subject, largest.value) == ("machine-learning", pytest.approx(share))
    volume = chart.table("volume")
    assert volume["posts"].sum() == tags.count()
    assert volume.query("~complete")["period"].max() == f"{quarters.index[-1].start_time:%Y-%m-%d}"


@pytest.mark.full
def test_news_gets_named_topics_that_do_not_count_posts_twice():
    path = shared("data/as-found/news.csv.gz")
    spec = {"extends": "word-trends", "fields": {"time": "created_at", "text": "title"}}
    chart, titles = wakeline.compile(spec, path), pd.read_csv(path)["title"]
    keywords, _ = chart._data.report.choices["topics.keywords"]
    assert {"Ask HN", "Show HN", "Google", "Apple"} < set(keywords) and "HN" not in keywords
    assert chart.table("volume")["posts"].sum() < 1.05 * len(titles)
    largest = chart.findings[:3].query("pattern.isna() and measure == 'share'").iloc[0]
    asks = titles.str.contains(r"\bask hn\b", case=False).mean()
    assert (largest["subject"], largest["value"]) == ("Ask HN", pytest.approx(asks, abs=1e-3))


@pytest.mark.full
@pytest.mark.parametrize("role", ["count", "value"])
def test_one_candidate_has_over_a_third_of_the_cable_mentions(role):
    path = shared("data/as-found/cable-mentions.csv.gz")
    fields = {"time": "date", "topic": "name", role: "matched_clips"}
    found = wakeline.compile({"mark": "river", "fields": fields}, path).findings[:3]
    clips = pd.read_csv(path).groupby("name")["matched_clips"].sum()
    (largest,) = found[found["text"].str.contains("Joe Biden, with 36%")].itertuples()
    assert largest.value == pytest.approx(clips.max() / clips.sum())
