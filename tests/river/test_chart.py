"""The river as a reader meets it."""

import json

import numpy as np
import pandas as pd
import pytest

import wakeline
from tests.river.conftest import PAPER, STORY_MODEL, assert_tidy, river, series_of
from tests.support import HOSTILE, ROOT, assert_sound
from wakeline import WakelineError
from wakeline.sources.synthetic.posts import count_table, net_changes, post_counts, post_log
from wakeline.transforms.words import terms


@pytest.fixture(scope="module")
def chart(story):
    return river(story, STORY_MODEL, {"posts": 12})


def drawn(chart):
    """A signed series' values, by topic."""
    vega = chart.to_vega()
    topics = next(s["value"] for s in vega["signals"] if s["name"] == "topics")
    (rows,) = next(d["values"] for d in vega["data"] if d["name"] == "pieces")
    pairs = pd.Series(rows["value"], [topics[topic] for topic in rows["topic"]])
    return {topic: list(values) for topic, values in pairs.groupby(level=0)}


@pytest.mark.full
def test_the_example_is_sound_and_names_every_strip(rails, open_chart):
    assert_sound(rails)
    page = open_chart(rails)
    topics = set(rails.table("coopetition")["topic"])
    assert len(topics) == 11 and {item["text"] for item in page.items("right_names")} == topics
    assert len({item["text"] for item in page.items("strip_names")}) >= 5
    assert any("no more than by chance" in line for line in page.texts())
    assert_tidy(page)
    page.click_item("tiles", topic=3)
    assert_tidy(page)


def test_a_river_of_noise_names_its_strips_and_says_that_it_is_noise(noisy_rails, open_chart):
    page = open_chart(noisy_rails)
    assert len({item["text"] for item in page.items("strip_names")}) >= 9
    assert "may all be noise" in noisy_rails.findings["text"][0]
    assert_tidy(page)


def test_pointing_follows_a_strip_even_where_it_has_no_power(chart, open_chart):
    page = open_chart(chart)
    piece = page.hover_item("lanes", value=0, t=6).datum
    assert page.tooltip()["Topic"] == page.signal("topics")[piece["topic"]]
    assert page.tooltip()["Power"] == "+0.000"
    assert [item.datum["topic"] for item in page.items("active_strip")] == [piece["topic"]] * 14
    assert page.items("topic_volume")


def test_clicking_a_strip_splits_the_river_and_opens_its_views(chart, open_chart):
    page = open_chart(chart)
    assert not page.items("arcs") and not page.items("topic_words")
    before = page.items("strips", topic=0, t=8)[0].bounds
    page.click_item("strips", topic=0, t=7)
    topics, (gap,) = page.signal("topics"), page.items("split")
    assert before.x1 < gap.bounds.x2 < page.items("strips", topic=0, t=8)[0].bounds.x2
    table = chart.table("similarity")
    rows = table[(table["window"] == table["window"].unique()[7]) & (table["topic"] == topics[0])]
    expected = rows.set_index("other")["similarity"]
    widths = {topics[arc.datum["topic"]]: arc["strokeWidth"] for arc in page.items("arcs")}
    assert set(widths) == set(expected.index)
    assert widths[expected.abs().idxmax()] == max(widths.values()) > min(widths.values())
    for figure in page.items("split_figures"):
        if figure["text"]:
            shown = float(figure["text"].replace("−", "-"))
            assert shown == pytest.approx(expected[topics[figure.datum["topic"]]], abs=0.0051)
    for line in ("cooperation", "competition"):
        assert [item.datum["topic"] for item in page.items(line)] == [0]
    assert page.items("topic_words")[0]["text"] == f"#{topics[0].lower()}"
    assert_tidy(page)
    page.click_item("close")
    assert page.signal("focus") is None and page.items("tiles")


def test_a_thread_shows_its_groups_words_and_a_word_filters_its_posts(chart, story, open_chart):
    page = open_chart(chart)
    thread = page.click_item("threads", t=2).datum
    assert page.signal("focus")[:3] == [thread["topic"], 2, thread["group"]]
    own = story[
        (story["topic"] == page.signal("topics")[thread["topic"]])
        & (story["group"] == page.signal("groups")[thread["group"]])
    ]
    posts = [item["text"] for item in page.items("posts")]
    assert len(posts) > 5 and set(posts) <= set(own["text"])
    word = page.items("group_words")[4]["text"]
    page.click_item("group_words", text=word)
    filtered = [item["text"] for item in page.items("posts")]
    assert filtered and filtered != posts and all(word in terms(post) for post in filtered)
    assert_tidy(page)
    page.click_item("split_names")
    assert page.signal("word") is None


def test_threads_can_be_toggled_and_the_river_zoomed(chart, open_chart):
    page = open_chart(chart)
    assert page.items("threads") and page.items("shifts")
    page.control("Leaders’ threads", False)
    assert not page.items("threads") and not page.items("shifts")
    before = page.items("strips", topic=0, t=7)[0].bounds
    page.wheel(*before.centre, -500, ctrl=True)
    assert page.items("strips", topic=0, t=7)[0].bounds.width > 2 * before.width
    assert len(page.items("right_names")) == 8
    x, y = before.centre
    page.drag(x, y, x - 60, y)
    assert page.signal("focus") is None
    assert_tidy(page)


@pytest.mark.full
def test_focus_opens_a_still_and_no_post_is_kept_unasked(story, open_chart):
    focus = {"topic": "Jobs", "time": "2024-06", "group": "Newsrooms"}
    still = river(story, STORY_MODEL, {"focus": focus}, width=480, theme="dark")
    written = json.dumps(still.to_vega())
    assert not any(text in written for text in story["text"].unique())
    page = open_chart(still)
    assert page.signal("times")[page.signal("cut")] == "30 Apr 2024 – 28 Jul 2024"
    assert len(page.items("arcs")) == 7
    page.hover_item("group_words", text="#jobs")
    assert [item.datum["text"] for item in page.items("topic_words_marked")] == ["#jobs"]
    assert_tidy(page)


@pytest.mark.full
def test_hostile_text_stays_text(open_chart):
    log = post_log(post_counts(6, 60, 150))
    names = np.array(HOSTILE)
    log = log.assign(
        topic=names[[1, 3, 10, 13, 19, 20]][log["topic"].cat.codes],
        group=log["group"].cat.rename_categories(names[[4, 9, 14]].tolist()),
        text=names[np.arange(len(log)) % len(names)],
    ).rename(columns={"topic": HOSTILE[12]})
    mark = {
        "show": "coopetition",
        "posts": 30,
        "above": HOSTILE[3],
        "focus": {"topic": HOSTILE[1], "group": HOSTILE[4]},
    }
    model = {"step": "1d", "window": 40, "alpha": 0.9, **PAPER}
    hostile = river(log, model, mark, title=HOSTILE[1], fields={"topic": HOSTILE[12]})
    assert_sound(hostile)
    page = open_chart(hostile, renderer="svg")
    page.hover_item("posts")
    assert page.tooltip()["Post"] in [" ".join(text.split()) for text in HOSTILE]
    page.click_item("group_words")
    page.hover_item("split_names", topic=page.signal("topics").index(HOSTILE[3]))
    assert page.tooltip()["Topic"] == HOSTILE[3]
    page.assert_inert()


@pytest.mark.full
def test_the_same_input_gives_the_same_bytes(story, chart):
    again = river(story, STORY_MODEL, {"posts": 12})
    assert again.to_bytes(".vg.json") == chart.to_bytes(".vg.json")


@pytest.mark.full
@pytest.mark.parametrize(
    ("limit", "message"), [(110_000, "word clouds"), (68_000, "mean of up to")]
)
def test_detail_gives_way_to_max_bytes(story, limit, message):
    small = river(story, STORY_MODEL, **{"max-bytes": limit})
    assert len(small.to_bytes(".vg.json")) <= limit
    assert any(message in warning for warning in small.warnings)


def test_a_river_with_no_power_at_all_says_so(open_chart):
    frame, model = count_table(post_counts(4, 80, 300)), {"step": "1d", "alpha": 1e-9}
    page = open_chart(river(frame, model, {"show": "coopetition"}))
    assert any("0 of 20 tests" in line for line in page.texts())
    page.click_item("right_names")
    assert len(page.items("arcs")) == 3
    assert_tidy(page)


@pytest.mark.full
def test_job_changes_add_up_to_the_published_total():
    from vega_datasets import local_data

    jobs = wakeline.compile(ROOT / "gallery" / "river-us-jobs.yaml")
    published = local_data.us_employment().set_index("month")["nonfarm_change"]
    quarters = published["2006-04-01":"2013-12-01"].to_numpy().reshape(-1, 3).sum(axis=1)
    assert np.sum(list(drawn(jobs).values()), axis=0).tolist() == quarters.tolist()
    assert_sound(jobs)


def signed(*rows):
    return pd.DataFrame(rows, columns=["time", "topic", "value"])


def test_a_signed_series_is_added_up_by_time_or_period():
    frame = signed(
        ("2024-01-01", "a", 1),
        ("2024-01-01", "a", 2),
        ("2024-01-09", "a", -5),
        ("2024-02-01", "a", 4),
    )
    assert drawn(river(frame)) == {"a": [3, -5, 4]}
    assert drawn(river(frame, mark={"period": "month"})) == {"a": [-2, 4]}
    assert drawn(river(frame, mark={"change": True})) == {"a": [-8, 9]}


def test_changes_say_who_gained_and_lost_most_in_all():
    levels = {"a": [10, 30, 25], "b": [50, 20, 30], "c": [5, 5, 6]}
    rows = [(f"2024-0{n + 1}-01", t, v) for t, own in levels.items() for n, v in enumerate(own)]
    chart = river(pd.DataFrame(rows, columns=["time", "topic", "value"]), mark={"change": True})
    expected = "Over the whole time, a gained most (+15) and b lost most (−20)."
    assert chart.findings["text"][0] == expected


def test_a_series_weeks_start_on_the_stated_day():
    frame = signed(("2024-01-06", "a", 1), ("2024-01-07", "a", 2), ("2024-01-13", "a", 4))
    chart = river(frame, mark={"period": "week", "week-start": "sunday"})
    assert drawn(chart) == {"a": [1, 6]}
    starts = [str(start.date()) for start, _ in series_of(chart).spans]
    assert starts == ["2023-12-31", "2024-01-07"]


@pytest.mark.full
@pytest.mark.parametrize(
    "frame",
    [
        signed(("2024-01-01", "a", 1)),
        signed(("2024-01-01", "a", 0), ("2024-01-02", "a", 0)),
        signed(("2024-01-01", "a", -1e-12), ("2024-01-02", "b", 3e-12), ("2024-03-02", "a", None)),
        signed(
            *(
                (f"2024-01-0{d}", f"topic number {n}" * 4, (n - 20) * 1e9)
                for n in range(40)
                for d in (1, 2)
            )
        ),
        signed(
            *(
                (time, "a", np.sin(n / 99))
                for n, time in enumerate(pd.date_range("2020", periods=2000))
            )
        ),
    ],
    ids=["one row", "zeros", "tiny and gappy", "forty long names", "many times"],
)
def test_odd_series_give_a_tidy_chart(frame, open_chart):
    page = open_chart(river(frame), height=2400)
    assert_tidy(page)
    page.click_item("tiles")
    assert page.items("split_names")
    assert_tidy(page)


@pytest.mark.full
@pytest.mark.parametrize(
    ("frame", "mark", "message"),
    [
        (net_changes().drop(columns="value"), {"change": True}, "is for a series"),
        (net_changes(), {"topics": 3}, "is for attention"),
        (net_changes(), {"show": "coopetition"}, "add `- coopetition"),
        (net_changes(), {"window": 1999}, "nothing is in the window"),
        (net_changes().drop(columns="value"), {"window": 1999}, "nothing is in the window"),
        (net_changes().drop(columns="value"), {"topics": ["Basik"]}, "Did you mean 'Basic'"),
        (net_changes().drop(columns="value"), {"topics": 41}, "a number from 1 to 40"),
        (net_changes().drop(columns="value"), {"period": "1h"}, "limit is 2,000"),
        (net_changes().drop(columns="value").assign(topic=None), {}, "no posts with a topic"),
        (net_changes(), {"focus": "Basik"}, "Did you mean 'Basic'"),
        (net_changes(), {"focus": {"topic": "Basic", "time": "1999"}}, "runs from 2024-01-01"),
        (net_changes(), {"focus": {"topic": "Basic", "group": "x"}}, "no leader group"),
        (net_changes(), {"posts": 3}, "needs `coopetition`"),
        (net_changes(1), {"change": True}, "no change"),
        (signed(*(("2024-01-01", f"t{n}", 1) for n in range(41))), {}, "room for 40"),
        (signed(("1900-01-01", "a", 1), ("2024-01-01", "a", 1)), {}, "placeholder"),
    ],
)
def test_what_cannot_be_drawn_gets_a_clear_message(frame, mark, message):
    with pytest.raises(WakelineError, match=message):
        river(frame, mark=mark)
