"""What every mark has: notes, style, `window`, `select`, facets and real scales in Vega-Lite."""

import json

import pandas as pd
import pytest

from tests.river.conftest import STORY_MODEL, assert_tidy, river, series_of
from tests.support import assert_sound
from tests.support.lite import drawn, landing
from wakeline.sources.synthetic.posts import net_changes, trending_posts

NOTES = [
    {"at": "2024-06-01", "text": "A new law"},
    {"from": "2024-09-01", "to": "2024-10-15", "text": "Election campaign"},
]


@pytest.fixture(scope="module")
def rivers(story):
    """How to make each kind of river, and one of its topics."""
    posts, thinned = (
        trending_posts()[::2],
        story[::2].assign(text=story["text"].astype(str).str[:9]),
    )
    return {
        "attention": (lambda mark=None, **spec: river(posts, None, mark, **spec), "Jobs"),
        "power": (lambda mark=None, **spec: river(thinned, STORY_MODEL, mark, **spec), "Jobs"),
        "value": (lambda mark=None, **spec: river(net_changes(), None, mark, **spec), "Pro"),
    }


KINDS = pytest.mark.parametrize("kind", ["attention", "power", "value"])


@pytest.mark.full
@pytest.mark.parametrize(
    ("kind", "width", "theme"),
    [("attention", 350, "dark"), ("power", 350, "light"), ("value", 1200, "dark")],
)
def test_notes_follow_the_zoom_and_the_split(kind, width, theme, rivers, open_chart):
    make, topic = rivers[kind]
    notes = [*NOTES, {"on": topic, "at": "2024-08-01", "text": "Watch this"}]
    page = open_chart(make(annotations=notes, width=width, theme=theme), height=2000)
    assert {"Watch this"} < set(page.texts())
    assert_tidy(page)
    page.click_item("right_names", topic=0)
    assert page.items("split_names")
    assert_tidy(page)
    page.click_item("close")
    page.wheel(*page.items("background")[0].bounds.centre, -300, ctrl=True)
    assert page.signal("zoom")[0] > 1.5
    assert_tidy(page)


@pytest.mark.full
@KINDS
def test_nouns_locale_and_a_fixed_colour_reach_the_picture(kind, rivers):
    make, topic = rivers[kind]
    nouns, theme = {"topic": "theme", "post": "letter"}, {"colors": {topic: "#123456"}}
    svg = make(nouns=nouns, locale="de", theme=theme).to_bytes(".svg").decode()
    assert "Each theme" in svg and "Jan. 2025" in svg and 'fill="#123456"' in svg
    assert kind == "value" or "Letters per" in svg


@pytest.mark.full
@KINDS
def test_the_window_is_whole_and_select_opens_the_split(kind, rivers, open_chart):
    make, topic = rivers[kind]
    chart = make({"window": ["2024-04", "2024-09"], "select": topic, "period": "month"})
    page = open_chart(chart)
    assert page.signal("topics")[page.signal("focus")[0]] == topic and page.items("split")
    assert len(page.signal("times")) == 6
    assert all("2024-04" <= period < "2024-10" for period in chart.findings["period"].dropna())
    if kind != "value":
        assert list(chart.table("volume")["period"].agg(["min", "max"])) == [
            "2024-04-01",
            "2024-09-01",
        ]
    assert_tidy(page)


@pytest.mark.full
def test_an_altair_rule_lands_on_its_date(rivers):
    chart = rivers["attention"][0]()
    x, labels = landing(chart, "2025-01-01")
    assert x == pytest.approx(labels.get("Jan 2025") or labels["2025"], abs=1)
    assert "200" in labels  # of the posts' own axis
    signed = rivers["value"][0]().to_altair()
    assert len(drawn(signed & signed, "symbol")) >= 2 * len(net_changes())


@pytest.mark.full
def test_facets_share_topics_time_and_scale():
    posts = trending_posts()[::3].drop(columns="text")
    early = posts[(posts["time"] < "2025") & (posts["topic"] != "Jobs")]
    frame = pd.concat([posts.assign(desk="all"), early.assign(desk="early")])
    chart = river(frame, facet="desk")
    assert_sound(chart)
    signals = json.loads(chart.to_bytes(".vg.json"))["signals"]
    topics, xs = ([s["value"] for s in signals if s["name"].endswith(n)] for n in ("topics", "xs"))
    assert topics[0] == topics[1] and xs[0][: len(xs[1])] == pytest.approx(xs[1], abs=6)
    assert set(chart.table("volume")["facet"]) == {"all", "early"}


def test_a_noted_or_selected_topic_is_drawn_however_small():
    posts = trending_posts()[::3].drop(columns="text")
    largest = posts["topic"].value_counts().index[:2]
    chart = river(posts, mark={"topics": 3}, annotations=[{"on": "Transport", "text": "Small"}])
    assert sorted(series_of(chart).topics) == [*sorted(largest), "Transport"]
