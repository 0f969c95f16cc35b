"""What does not depend on the mark: hosts, frames, links, CSV and the layouts' bytes."""

import base64
import json
import re

import pandas as pd
import pytest
from click.testing import CliRunner

import wakeline
from tests.readers.reader import Reader
from tests.support import HOSTILE
from wakeline.cli import cli
from wakeline.compilers.compose.single import Single
from wakeline.compilers.scene.theme import DARK, LIGHT
from wakeline.export import page
from wakeline.export.page.layouts import PageLayouts
from wakeline.sources.synthetic.loyalty import loyalty_log

FLOW = {"transforms": ["sessionize", "loyalty-bin"], "mark": "flow", "height": 200}
NAMES = ["=1+1", "@home", 'a "b", c', "007", HOSTILE[0]]
SALES = pd.DataFrame({"shop": NAMES, "sold": [1234.5, -20, 3, 4, 5], "left": [1, 2, 3, 4, 5]})


def bars(column):
    encoding = {"y": {"field": "shop"}, "x": {"field": column}, "color": {"field": "shop"}}
    mark = {"type": "vega-lite", "table": "events", "mark": "bar", "encoding": encoding}
    return {"title": column, "mark": mark}


REPORT = {"title": "Shops", "locale": "de", "charts": [bars("sold"), bars("left")]}


@pytest.fixture(scope="module")
def log():
    return loyalty_log(60, 900, 4)


@pytest.fixture(scope="module")
def flow(log):
    return wakeline.compile(FLOW, log)


@pytest.fixture(scope="module")
def shops(tmp_path_factory):
    path = tmp_path_factory.mktemp("shops") / "shops.html"
    wakeline.compile(REPORT, SALES).save(path)
    return path


@pytest.mark.full
def test_only_a_page_pays_for_more_layouts(log, monkeypatch):
    drawn, again = [], Single.redrawn
    monkeypatch.setattr(Single, "redrawn", lambda *given: drawn.append(given[1]) or again(*given))
    chart = wakeline.compile({**FLOW, "width": 700, "theme": "light"}, log)
    chart.to_bytes(".vg.json"), chart.to_bytes(".svg")
    assert drawn == []
    chart.to_bytes(".html"), chart.to_bytes(".html")
    assert drawn == [350, 640]


@pytest.mark.full
@pytest.mark.parametrize("is_large", [False, True])
def test_a_page_unpacks_to_the_layouts_that_would_be_drawn(
    is_large, flow, tmp_path, chromium, monkeypatch
):
    monkeypatch.setattr(page, "_MAX_UNCOMPRESSED", 0 if is_large else 10**7)
    flow.save(tmp_path / "flow.html")
    assert ((tmp_path / "flow.html").stat().st_size < 600_000) == is_large
    with Reader(tmp_path / "flow.html") as reader:
        layouts = reader.element.evaluate("async e => JSON.stringify(await e.wakelineFigure.all())")
    drawn = [flow._figure.redrawn(w, theme) for theme in (LIGHT, DARK) for w in (920, 350, 640)]
    assert [one["vega"] for one in json.loads(layouts)] == [one.vega("page") for one in drawn]
    assert any(one.get("shared") for one in flow.page_layouts.others())


def test_the_help_is_in_the_json_too(flow):
    vega, manual = flow.to_vega(), flow.first_layout()["manual"]
    assert [*vega["usermeta"]["help"], manual["hint"]] == manual["help"]


@pytest.mark.full
def test_it_follows_its_host_unless_it_has_a_theme(flow, log, tmp_path, chromium):
    fixed = wakeline.compile({**FLOW, "theme": "light", "width": 400}, log)
    (tmp_path / "wiki.html").write_text(
        "<!doctype html><style>.night { background: #222 } article { width: 358px }</style>"
        f"<body><article>{page.fragment(flow.page_layouts)}</article>"
        + page.fragment(fixed.page_layouts, runtime=False)
    )
    with Reader(tmp_path / "wiki.html", color_scheme="dark") as reader:
        assert (reader.background, reader.smallest_text) == (
            LIGHT.background,
            pytest.approx(11, 1e-3),
        )
        reader.press("Enter")
        picked, other = reader.picks, reader.page.locator(".wakeline").nth(1)
        reader.page.evaluate("document.body.className = 'night'")
        reader.adapt()
        assert (reader.background, reader.picks) == (DARK.background, picked) and picked[0]
        assert other.evaluate("e => e.wakelineView.background()") == LIGHT.background
        assert other.bounding_box()["width"] == 440

        taken = reader.element.element_handle()
        taken.evaluate("e => e.remove()")
        reader.page.wait_for_function("e => !e.wakelineFigure.view", arg=taken)
        taken.evaluate("e => document.body.prepend(e)")
        reader.adapt()
        assert reader.picks == picked and reader.frame.bounding_box()["width"] == 960


@pytest.mark.full
@pytest.mark.parametrize(
    ("options", "own", "width"),
    [
        (["--for", "obsidian"], {}, 660),
        (["--for", "obsidian"], {"width": 500}, 500),
        (["--for", "obsidian", "--set", "width=800"], {}, 800),
        (["--for", "obsidian", "--column", "1100"], {}, 1060),
    ],
)
def test_embed_compiles_for_the_column(options, own, width, log, tmp_path):
    log.to_csv(tmp_path / "log.csv", index=False)
    (tmp_path / "a.yaml").write_text(json.dumps({**FLOW, **own, "data": "log.csv"}))
    fence = CliRunner().invoke(cli, ["embed", str(tmp_path / "a.yaml"), *options]).stdout
    assert json.loads(fence.split("\n")[1])["width"] == width


@pytest.mark.full
def test_an_iframe_is_as_tall_as_its_chart_and_follows_its_host(log, tmp_path, chromium):
    log.to_csv(tmp_path / "log.csv", index=False)
    (tmp_path / "a.yaml").write_text(json.dumps({**FLOW, "data": "log.csv"}))
    snippet = CliRunner().invoke(cli, ["embed", str(tmp_path / "a.yaml"), "--for", "any"]).stdout
    (tmp_path / "wiki.html").write_text(f"<!doctype html><body style='margin: 0'>{snippet}")
    problems = []
    with chromium.new_page(problems, 800, 1200) as wiki:
        wiki.goto((tmp_path / "wiki.html").as_uri())
        chart = wiki.frame_locator("iframe").locator(".wakeline")
        chart.get_by_role("button", name="CSV").wait_for()
        stated = int(re.search(r' height="(\d+)"', snippet)[1])
        assert chart.bounding_box()["height"] == pytest.approx(stated, abs=2)
        with wiki.expect_download():
            chart.get_by_role("button", name="CSV").click()
        wiki.set_viewport_size({"width": 390, "height": 1200})
        wiki.evaluate("document.body.style.color = 'white'")
        wiki.frame_locator("iframe").locator(".wakeline-dark .wakeline-frame + form").wait_for()
        height = chart.evaluate("e => e.wakelineReady.then(() => e.offsetHeight)")
        assert abs(height - stated) > 20
        wiki.wait_for_function(f"Math.abs(document.querySelector('iframe').height - {height}) < 2")
    assert problems == []


def test_csv_has_plain_numbers_and_no_formula(shops, chromium):
    with Reader(shops) as reader:
        sold = {row["Shop"]: row["Sold"] for row in reader.csv()}
        assert sold == {
            "'=1+1": "1234.5",
            "'@home": "-20",
            NAMES[2]: "3",
            "007": "4",
            NAMES[4]: "5",
        }
        assert [list(row) for row in reader.csv("Save table 2")] == [["Shop", "Left"]] * 5
        reader.button("Table").click()
        assert "1.234,5" in reader.element.locator(".wakeline-panel").inner_text()
        assert reader.violations() == []
        reader.assert_inert()


@pytest.mark.full
def test_csv_follows_the_selection_and_joins_facets(tmp_path, chromium):
    sales = pd.DataFrame({"shop": [*"abab"], "town": [*"xxyy"], "sold": [1.2345, 2, 3, 4]})
    wakeline.compile({"mark": bars("sold")["mark"], "facet": "town"}, sales).save(
        tmp_path / "a.html"
    )
    with Reader(tmp_path / "a.html") as reader:
        rows = [(row["Shop"], row["Facet"], float(row["Sold"])) for row in reader.csv()]
        assert sorted(rows) == sorted(sales.itertuples(index=False, name=None))
        reader.press("Home", "Enter")
        picked = reader.signal("c1_picked_named")
        reader.wait_for_signal("c2_picked_named", picked)
        assert [row["Shop"] for row in reader.csv()] == [picked] * 2


@pytest.mark.full
def test_csv_gives_the_table_that_a_selection_adds(flow, tmp_path, chromium):
    flow.save(tmp_path / "flow.html")
    with Reader(tmp_path / "flow.html") as reader:
        assert "Selected" not in reader.csv()[0]
        reader.press("ArrowRight", "Enter")
        wide = reader.csv()
        assert all(int(row["Selected"]) > 0 for row in wide)
        reader.resize(390)
        assert reader.csv() == wide


def test_a_table_and_headline_numbers_give_their_exact_values_as_csv(tmp_path, chromium):
    total = {"name": "total", "measures": {"sold": {"sum": "sold"}, "left": {"mean": "left"}}}
    columns = ["shop", {"column": "sold", "label": "Sold 'x'}"}]
    charts = [
        {"mark": {"type": "table", "table": "events", "columns": columns}},
        {"mark": {"type": "numbers", "table": "total"}},
    ]
    spec = {"transforms": [{"aggregate": total}], "charts": charts, "locale": "de"}
    wakeline.compile(spec, SALES).save(tmp_path / "a.html")
    with Reader(tmp_path / "a.html") as reader:
        rows = reader.csv()
        assert [row["Shop"] for row in rows] == ["'=1+1", "'@home", *NAMES[2:]]
        assert [float(row["Sold x"]) for row in rows] == SALES["sold"].tolist()
        line = reader.element.locator(".wakeline-panel p", has_text="Measure, Value")
        assert reader.csv(line.get_by_role("button").text_content()) == [
            {"Measure": "Sold", "Value": "1226.5"},
            {"Measure": "Left", "Value": "3"},
        ]


def test_csv_splits_a_line_with_several_numbers(flow, tmp_path, chromium):
    layout = flow.first_layout()
    code = (
        "{'Took':format(for_csv?433:0,',')+' users ('+format(1/8,'.0%')+')','Name':'format(007)'}"
    )
    update = {key: {"value": 9} for key in ("x", "y", "width", "height")}
    mark = {"type": "rect", "encode": {"update": {**update, "tooltip": {"signal": code}}}}
    layout["vega"]["marks"].append(mark)
    (tmp_path / "a.html").write_text(page.page(PageLayouts([layout])))
    with Reader(tmp_path / "a.html") as reader:
        reader.csv()
        line = reader.element.locator(".wakeline-panel p", has_text="Took, Name")
        assert reader.csv(line.get_by_role("button").text_content()) == [
            {"Took (users)": "433", "Took (share)": "0.125", "Name": "format(007)"}
        ]


@pytest.mark.full
@pytest.mark.parametrize("renderer", ["svg", "canvas"])
def test_keys_and_taps_reach_a_reports_other_charts(renderer, shops, chromium):
    with Reader(shops, width=430, renderer=renderer) as reader:
        reader.press("End", "Enter")
        reader.wait_for_signal("c2_picked_named", "=1+1")
        reader.press("Escape")
        assert reader.picks == [None, None]
        reader.tap_item("c2_plain")
        reader.wait_for_signal("c1_picked_named", reader.tooltip()["Shop"])


def test_a_crowded_chart_is_a_sharp_canvas_that_takes_fingers(tmp_path, chromium):
    rows = pd.DataFrame({"at": pd.date_range("2024", periods=2600, freq="7h"), "n": range(2600)})
    encoding = {"x": {"field": "at"}, "y": {"field": "n"}}
    mark = {"type": "vega-lite", "table": "events", "mark": "point", "encoding": encoding}
    wakeline.compile({"mark": mark, "theme": "light"}, rows).save(tmp_path / "dots.html")
    with Reader(tmp_path / "dots.html", width=760) as reader:
        assert reader.element.locator("canvas").get_attribute("width") == "760"
        reader.tap(*reader.centred(*reader.items("plain")[1300].bounds.centre))
        assert int(reader.tooltip()["N"].replace(",", "")) == pytest.approx(1300, abs=60)
        left, top, right, bottom = reader.manual["zooms"][0]
        x, y = reader.centred((left + right) / 2, (top + bottom) / 2)
        reader.touch(*([(x - apart, y), (x + apart, y)] for apart in (30, 60, 90)))
        factor, shift, _ = reader.zooms[0]
        assert (factor, shift) == pytest.approx((3, left - right), rel=0.02)
        reader.touch(*([(x + along, y)] for along in (0, 19, 38)))
        assert reader.zooms[0][1] == pytest.approx(shift + 38 * 680 / 760, abs=1)
        assert len(reader.csv()) == pytest.approx(2600 / 3, rel=0.05)
        reader.double_tap(x, y)
        assert reader.zooms[0] == [1, 0, 0]


@pytest.mark.full
def test_a_link_restores_the_zoom_and_the_controls_at_another_width(flow, tmp_path, chromium):
    flow.save(tmp_path / "flow.html")

    def dates(reader):
        (factor, shift, _), (left, _, right, _) = reader.zooms[0], reader.manual["zooms"][0]
        return [factor, shift / (right - left)]

    with Reader(tmp_path / "flow.html") as wide:
        wide.control("Hide branches under", 2)
        wide.press("End", "+", "Enter")
        link, window, picks = wide.link(), dates(wide), wide.picks
        assert wide.zooms[0][1] < -100 and picks[0]
    with Reader(link, width=390) as phone:
        assert (dates(phone), phone.picks) == (pytest.approx(window, abs=0.01), picks)
        assert phone.control("Hide branches under").value == 2


@pytest.mark.full
def test_a_link_outlasts_new_data_and_a_broken_one_does_nothing(shops, tmp_path, chromium):
    wakeline.compile(REPORT, SALES.tail(4)).save(tmp_path / "later.html")
    with Reader(shops) as reader:
        reader.press("Home", "Enter")
        reader.wait_for_signal("c2_picked_named", "@home")
        code = reader.link().partition("#wakeline=")[2]
        reader.press("Escape")
        state = json.loads(base64.urlsafe_b64decode(code + "=="))
        odd = {**state, "names": 3, "signals": {"width": 5, "c1_zoom": ["x"]}}
        for broken in (code[:-9], base64.urlsafe_b64encode(json.dumps(odd).encode()).decode()):
            reader.page.goto(f"{shops.as_uri()}#wakeline={broken}")
            reader.adapt()
            assert (reader.picks, reader.signal("width")) == ([None, None], 920)
    with Reader(f"{(tmp_path / 'later.html').as_uri()}#wakeline={code}", width=390) as reader:
        assert reader.signal("c1_picked_named") == reader.signal("c2_picked_named") == "@home"
