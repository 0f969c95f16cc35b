import json

import pandas as pd
import pytest

import wakeline
from tests.support import HOSTILE, ROOT, ChartPage, assert_renders, assert_sound, shared
from tests.tree.conftest import WALK
from wakeline.sources.synthetic import clicks

GUIDE = "/help/size-guide"
ALL = ["structure", "usage", "sessions"]


def compiled(mark, frame=None, transforms=WALK, **keys):
    spec = {"transforms": transforms, "mark": {"type": "tree", **mark}, **keys}
    return wakeline.compile(spec, data=clicks.clickstream() if frame is None else frame)


@pytest.fixture(scope="module")
def shop():
    return compiled(
        {"views": ALL, "landing-pages": 2, "subgraph": 70, "layout": "radial"}, width=1400
    )


@pytest.fixture
def page(shop, open_chart):
    return open_chart(shop)


def number(page, name):
    return page.signal("page_names").index(name)


def names(page, mark, key="page"):
    known = page.signal("page_names")
    return {known[item.datum[key]] for item in page.items(mark)}


def text(page, mark):
    return page.items(mark)[0]["text"]


@pytest.mark.full
def test_the_shared_example(open_chart):
    chart = wakeline.compile(shared("examples/tree.yaml"))
    assert_sound(chart)
    (warning,) = chart.warnings
    assert "skipped 1 of 10,000" in warning
    assert "line 8899" in warning
    page = open_chart(chart)
    assert names(page, "usage_labels") == set(chart.table("tree")["page"])
    assert page.overlapping_text() == page.clipped_text() == []
    assert text(page, "usage_share").endswith("sessions, 56% of 443 clicks and 39 of 274 pages")
    assert {item["angle"] for item in page.items("usage_labels")} == {0}
    assert "198.18." not in json.dumps(chart.to_vega())


@pytest.mark.full
def test_three_views_are_sound_and_repeatable(shop):
    assert_sound(shop)
    again = compiled(
        {"views": ALL, "landing-pages": 2, "subgraph": 70, "layout": "radial"}, width=1400
    )
    assert again.to_vega() == shop.to_vega()


def test_a_page_shows_its_shortest_path_and_its_real_one(page):
    page.hover_item("sessions_targets", page=number(page, "/shop"))
    assert names(page, "usage_path") == {"/shop"}
    page.click_item("structure_targets", page=number(page, GUIDE))
    page.hover(5, 5)
    assert page.signal("page") == GUIDE
    assert names(page, "structure_path") == {"/help", GUIDE}
    assert names(page, "usage_path") == {"/shop", "/shop/boots", "/shop/boots/ridge", GUIDE}
    assert text(page, "structure_status") == "2 clicks, 40 sessions: home › /help › size-guide"
    assert text(page, "usage_status").startswith("4 clicks")
    box = page.items("usage_back")[0].bounds
    page.click(box.x1 + 3, box.y1 + 3)
    assert page.signal("page") is None
    assert page.items("usage_path") == []


def test_tooltips_and_widths_agree_with_the_tables(shop, page):
    pages, links = shop.table("pages").set_index("page"), shop.table("links")
    page.hover_item("usage_targets", page=number(page, "/shop"))
    assert page.tooltip()["Views"] == f"{pages.loc['/shop', 'views']:,}"
    edge = page.hover_item("structure_edges", page=number(page, "/search"))
    link = links.set_index(["source", "target"]).loc["/", "/search"]
    assert list(page.tooltip().values()) == [
        "structure",
        "/",
        "/search",
        f"{link['clicks']:,}",
        f"{link['share']:.1%}",
        f"{edge.datum['sessions']:,} sessions",
    ]
    drawn = page.items("sessions_links")
    scales = [(item["strokeWidth"] - 0.7) / item.datum["clicks"] ** 0.5 for item in drawn]
    assert scales == pytest.approx([scales[0]] * len(drawn))
    edges = sorted(page.items("usage_edges"), key=lambda item: item.datum["clicks"])
    assert edges[0]["strokeOpacity"] < edges[-1]["strokeOpacity"]


def test_metrics_map_to_size_colour_and_shape_in_every_view(shop, page):
    def look(view, name, channel):
        return page.items(f"{view}_pages", page=number(page, name))[0][channel]

    pair = ("/shop", "/journal/best-boots")
    assert look("usage", pair[0], "fill") == look("usage", "/shop/boots", "fill")
    assert look("usage", pair[0], "shape") == look("usage", pair[1], "shape")
    for label in ("Size", "Colour", "Shape"):
        page.control(label, "Entries")
    for view in ALL:
        assert look(view, pair[0], "size") < look(view, pair[1], "size")
        assert look(view, pair[0], "fill") != look(view, pair[1], "fill")
        assert look(view, pair[0], "shape") != look(view, pair[1], "shape")
    assert "Section" not in page.texts()


def test_sliders_filter_pages_and_links(shop, page):
    def slide(name, end, edge):
        labels = page.signal("link_edges") if name == "link" else page.signal("metric_edges")[0]
        low, high = (handle.bounds.centre for handle in page.items(f"{name}_range_handles"))
        x = low[0] + (high[0] - low[0]) * labels.index(edge) / (len(labels) - 1)
        page.drag(*(low, high)[end], x, low[1])

    views = shop.table("pages").set_index("page")["views"]
    everything, links = names(page, "usage_targets"), page.items("sessions_links")
    assert sum(bar.datum["count"] for bar in page.items("size_range_bars")) >= len(everything)
    slide("size", 0, "200")
    assert names(page, "usage_targets") == {name for name in everything if views[name] >= 200}
    assert names(page, "usage_ghosts") == {name for name in everything if views[name] < 200}
    assert text(page, "size_range_caption") == "Pages by views: 200 or more"
    assert all(views[name] >= 200 for name in names(page, "sessions_links", "target"))
    page.control("Size", "Exits")
    assert page.items("usage_ghosts") == []
    slide("link", 1, "100")
    assert 0 < len(page.items("sessions_links")) == sum(x.datum["clicks"] < 100 for x in links)


def test_overlays_and_search(page):
    assert page.items("usage_cross") == page.items("usage_broken") == []
    page.control("Cross links", True)
    edges = {(item.datum["parent"], item.datum["page"]) for item in page.items("usage_edges")}
    cross = {(item.datum["source"], item.datum["target"]) for item in page.items("usage_cross")}
    assert cross
    assert not cross & edges
    page.control("Broken links", True)
    assert names(page, "structure_broken", "source") == {"/sale", "/journal/best-boots"}
    page.control("Find a page", "CHECKOUT")
    assert names(page, "usage_marked") == {"/checkout", "/checkout/payment", "/checkout/thanks"}


def test_zooming_uncovers_labels_and_rerooting_redraws(page):
    assert page.overlapping_text() == page.clipped_text() == []
    before = names(page, "usage_labels")
    page.wheel(*page.items("usage_back")[0].bounds.centre, -600, ctrl=True)
    page.hover(5, 5)
    assert names(page, "usage_labels") > before
    assert page.signal("structure_zoom")[0] == 1
    assert page.overlapping_text() == []
    page.control("Root", "/journal/best-boots")
    assert page.signal("usage_zoom") == [1, 0, 0]
    for view in ALL:
        (root,) = page.items(f"{view}_pages", depth=0)
        assert root.datum["page"] == number(page, "/journal/best-boots")
    assert page.overlapping_text() == page.clipped_text() == []


@pytest.mark.full
def test_hostile_text_stays_text(open_chart):
    pages = [name for name in HOSTILE for name in ("/", name)]
    frame = pd.DataFrame({"user": 1, "page": pages, HOSTILE[3]: pages})
    frame["time"] = pd.date_range("2024-01-01", periods=len(frame), freq="min")
    metrics = {HOSTILE[1]: {"max": "page"}, "constructor": {"count": "true"}}
    mark = {"views": ALL, "color": HOSTILE[1], "highlight": HOSTILE[10]}
    chart = compiled(mark, frame, [WALK[0], {"paths": {"metrics": metrics}}], title=HOSTILE[1])
    assert_sound(chart)
    page = open_chart(chart)
    for name in (HOSTILE[3], "__proto__"):
        page.hover_item("usage_targets", page=number(page, name))
        assert page.tooltip()["Name"] == name
        page.click_item("usage_targets", page=number(page, name))
        assert page.signal("page") == name
    page.control("Find a step", "\\")
    page.assert_inert()


@pytest.mark.full
@pytest.mark.parametrize(
    "frame",
    [
        pd.DataFrame({"user": [1], "time": ["2024-01-01"], "page": ["Home"]}),
        pd.DataFrame({"user": 1, "time": ["1900-01-01", "9999-01-01"] * 2, "page": [*"abb", None]}),
        pd.DataFrame({"source": ["a"], "target": ["a"]}),
        pd.DataFrame({"source": [*"aab"], "target": [*"bcc"], "clicks": 0}),
        pd.DataFrame({"source": range(300), "target": range(1, 301), "clicks": 0.25}),
    ],
)
def test_small_and_odd_data(frame):
    chart = compiled({"views": ALL}, frame, WALK if "user" in frame else [], width=480)
    assert_renders(chart.to_vega())
    assert chart.table("tree")["parent"].isna().sum() == 1


@pytest.mark.full
def test_a_large_site_is_cut_to_its_top_pages_and_to_max_bytes(open_chart):
    links = clicks.random_links(3000, 12_000)
    chart = compiled({"root": "/0"}, links, [], **{"max-bytes": 80_000})
    assert len(chart.table("tree")) == 3000
    assert "Raise `max-bytes`" in chart.warnings[0]
    page = open_chart(chart)
    assert names(page, "usage_edges", "parent") <= names(page, "usage_pages")
    assert f"{len(page.items('usage_pages'))} of 3,000 pages" in text(page, "usage_share")


@pytest.mark.full
@pytest.mark.parametrize(
    "name", ["landing-page-paths", "paths-through-a-page", "site-map", "ways-in"]
)
def test_templates_are_legible_when_narrow(chromium, name):
    chart = wakeline.compile({"extends": str(ROOT / "specs" / f"{name}.yaml"), "width": 350})
    with ChartPage(chart) as page:
        assert page.overlapping_text() == page.clipped_text() == []
        assert "/ (home)" in page.texts()
