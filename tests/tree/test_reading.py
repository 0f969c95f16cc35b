"""What a reader takes from the chart: its bars, shares, findings and words."""

import json

import pandas as pd
import pytest

import wakeline
from tests.support import assert_sound, shared
from tests.support.lite import drawn
from tests.tree.conftest import WALK
from tests.tree.test_chart import compiled, names, number, text
from tests.tree.test_transforms import views

NASA = {"user": "host", "page": "url", "status": "response"}


@pytest.fixture(scope="module")
def nasa():
    data = str(shared("data/as-found/nasa-log.tsv.gz"))
    notes = [{"on": "/shuttle/countdown", "text": "Launch week"}]
    return wakeline.compile(
        {"extends": "ways-in", "data": data, "fields": NASA, "annotations": notes}
    )


def said(chart):
    return " ".join(
        item["text"] for item in drawn(chart.to_altair(), "text") if type(item.get("text")) is str
    )


def test_bars_are_as_tall_as_their_sessions_and_add_up(nasa, open_chart):
    assert_sound(nasa)
    page, tree = open_chart(nasa), nasa.table("tree")
    assert page.overlapping_text() == page.clipped_text() == []
    assert "Launch week" in page.texts()
    nodes = pd.DataFrame(page.data("paths_nodes"))
    total = len(nasa.table("sessions"))
    assert nodes["sessions"][0] == nodes["sessions"][nodes["depth"] == 1].sum() == total
    assert text(page, "paths_share").startswith(f"Shows all {total} sessions")
    tall = nodes[nodes["sessions"] > 20]
    unit = (nodes["y2"][0] - nodes["y"][0]) / total
    assert list(tall["y2"] - tall["y"]) == pytest.approx(list(tall["sessions"] * unit), abs=0.2)
    assert list(tall["y2"] - tall["split"]) == pytest.approx(list(tall["ended"] * unit), abs=0.2)
    page.click_item("paths_targets", page=number(page, "/ksc.html"), depth=1)
    row = tree[tree["path"] == "(outside) > /ksc.html"].iloc[0]
    assert page.signal("page") == "/ksc.html"
    assert page.tooltip()["Took the whole path"].startswith(f"{row['sessions']} sessions")
    assert page.tooltip()["Ended here"].startswith(f"{row['ended']} sessions")


def test_search_tells_of_pages_that_are_not_drawn(nasa, open_chart):
    page = open_chart(nasa)
    page.control("Find a page", "whats-new")
    assert text(page, "paths_status") == "In the data, but not drawn: /whats-new.html"
    page.control("Find a page", "no such thing")
    assert text(page, "paths_status") == "Not among the pages"


@pytest.mark.full
def test_real_logs_go_to_a_tree_of_all_their_sessions(nasa):
    log = {
        "path": str(shared("data/semicomplete-access-log/access.log.gz")),
        "format": "access-log",
    }
    for chart in (nasa, wakeline.compile({"extends": "ways-in", "data": log})):
        assert chart.table("tree")["sessions"][0] == len(chart.table("sessions"))
        assert "Left out are" in said(chart)
    assert "With no referrers" in said(nasa)
    assert not nasa.table("pages")["page"].str.endswith(".xbm").any()


def test_findings_have_the_right_numbers():
    sessions = (
        ["/ a</ b<a c<b"] * 10 + ["/ c</"] * 2 + ["/ gone</"] * 3 + ["b<https://bing.com"] * 5
    )
    log = views(*sessions)
    chart = compiled({}, log.assign(status=200 + 204 * (log["page"] == "gone")))
    assert chart.findings["text"].tolist() == [
        "60% of 20 sessions reach c (after a median of 1 minute).",
        "The commonest whole path, for 50% of sessions, is / (home) › a › b › c.",
        "On the way, 50% of sessions pass through a.",
        "75% of all sessions come directly and 25% come from search.",
        "75% of all sessions start at the home page and 25% at b.",
        "Short of an outcome, more sessions end at b than anywhere else: 5, or 25% of all.",
        "A broken link leads from the home page to gone, with 3 clicks.",
        "From the home page, c needs 1 click, but at least half of the 12 paths that reach it take "
        "3 or more.",
    ]


def test_without_referrers_steps_are_not_called_links():
    log = views("/ /gone /lost", status=[200, 404, 404]).drop(columns="referrer")
    chart = wakeline.compile({"extends": "landing-page-paths"}, log)
    words = said(chart).replace("how they are linked", "").lower()
    assert "with no referrers" in words
    assert [word for word in ("link", "built", "click") if word in words] == []


@pytest.mark.full
@pytest.mark.parametrize(
    ("column", "noun"), [("screen_name", "3 screens"), ("activity", "3 steps")]
)
def test_screens_and_steps_are_not_called_pages(column, noun):
    log = (
        views("Open Cart Pay", "Open Cart")
        .drop(columns="referrer")
        .rename(columns={"page": column})
    )
    words = said(compiled({"views": ["structure", "paths"]}, log, fields={"page": column})).lower()
    assert noun in words
    assert [word for word in ("page", "link", "site", "click") if word in words] == []


@pytest.mark.full
@pytest.mark.parametrize("method", ["paths", "usage"])
def test_nouns_locale_colour_notes_and_select_reach_the_picture(method, open_chart):
    style = {
        "nouns": {"session": ["'); alert(1); //", "Besuche"]},
        "locale": "de-DE",
        "theme": {"base": "dark", "colors": {"/shop": "#123456"}},
        "annotations": [{"on": "/sale", "text": "Ends soon"}],
    }
    chart = compiled({"method": method, "select": "/journal", "layout": "columns"}, **style)
    page = open_chart(chart)
    assert "5.995 Besuche" in text(page, f"{method}_share")
    assert page.signal("page") == "/journal"
    (edge, *_) = page.items(f"{method}_edges", page=number(page, "/shop"))
    assert edge["fill" if method == "paths" else "stroke"] == "#123456"
    assert "Ends soon" in page.texts()
    assert page.overlapping_text() == page.clipped_text() == []
    if method == "usage":
        page.wheel(
            *page.items("usage_pages", page=number(page, "/sale"))[0].bounds.centre, -300, ctrl=True
        )
        page.hover(5, 5)
        assert "Ends soon" in page.texts()
        assert page.overlapping_text() == []
    page.assert_inert()
    assert (chart.to_altair() & chart.to_altair()).to_dict()["vconcat"]


def test_the_layout_follows_the_shape_of_the_tree():
    star = pd.DataFrame({"source": "/", "target": [f"/{n}" for n in range(30)]})
    chain = pd.DataFrame({"source": range(12), "target": range(1, 13)})
    for links, layout, radial in (
        (star, "auto", False),
        (chain, "auto", True),
        (star, "radial", True),
    ):
        chart = compiled({"layout": layout}, links, [])
        assert ("A radial tree" in chart.to_vega()["description"]) == radial


def test_a_chain_that_nobody_took_is_dashed(open_chart):
    page = open_chart(compiled({"over": "links"}, views("/ a", *["a b"] * 3)))
    assert (names(page, "usage_edges"), names(page, "usage_untaken")) == ({"a"}, {"b"})
    assert "no session took the whole path" in page.texts()


@pytest.mark.parametrize(
    "mark", [{"views": ["structure", "usage", "sessions"], "subgraph": 3}, {"method": "paths"}]
)
def test_addresses_and_tokens_are_nowhere_in_the_chart(mark):
    secrets = ["ann@example.org", "bob@example.org", "9f86d081884c7d659a2feaa0c55ad015"]
    log = views(*(f"/ /{one}</ /x/{one}</{one}" for one in secrets), *[f"/{secrets[0]}"] * 9)
    log["status"] = 200 + 204 * log["page"].str.startswith("/x")
    steps = [WALK[0], {"paths": {"metrics": {"last": {"max": "page"}}}}]
    chart = compiled({**mark, "select": f"/{secrets[0]}"}, log, steps)
    written = json.dumps([chart.to_vega(), chart.to_vegalite()]) + chart.findings.to_csv()
    assert [secret for secret in secrets if secret in written] == []
    assert "/[email]" in written
    assert f"/{secrets[0]}" in set(chart.table("pages")["page"])
    assert secrets[0] in json.dumps(compiled({**mark, "mask": False}, log, steps).to_vega())


def test_facets_share_their_names_and_their_way_in(open_chart):
    log = views(*(f"/item/{n} /cart" for n in range(10)), "/item/1 /", "/ /only-here")
    log["group"] = log["user"].isin(["u10", "u11"]).map({False: "large", True: "small"})
    steps = [{"clean-log": {"fold-ids": True}}, *WALK]
    chart = compiled({"method": "paths", "select": "/only-here"}, log, steps, facet="group")
    tree = chart.table("tree")
    first = tree[tree["depth"] == 1].set_index(["facet", "page"])["sessions"].to_dict()
    assert first == {("large", "/item/:id"): 10, ("small", "/item/:id"): 1, ("small", "/"): 1}
    page = open_chart(chart)
    assert page.overlapping_text() == page.clipped_text() == []
