"""Several charts in one figure."""

import json

import altair as alt
import pytest
from click.testing import CliRunner

import wakeline
from tests.reports.conftest import FIELDS, MONTHLY, plain
from tests.support import HOSTILE, assert_sound
from tests.support.lite import drawn
from tests.support.plain_page import plain_page
from wakeline import WakelineError
from wakeline.cli import cli

LOYALTY = ["sessionize", {"loyalty-bin": {"period": "month"}}]


def report(data, *charts, **keys):
    spec = {"fields": FIELDS, "transforms": [*LOYALTY, MONTHLY], "charts": list(charts), **keys}
    return wakeline.compile(spec, data)


def widths(page, chart):
    return {round(item.bounds.width) for item in page.items(f"c{chart}_plain")}


@pytest.mark.full
@pytest.mark.parametrize("version", [5, 6])
def test_the_designs_example_shares_its_window_and_its_notes(version, design, open_chart):
    chart = wakeline.compile(design)
    page = open_chart(plain_page(chart.to_vega(), version, design.parent), height=1800)
    texts = page.texts()
    assert texts.count("Price rise") == texts.count("Summer sale") == 4  # twice, each with a halo
    assert "Most new households do not make a second trip." in texts
    assert page.overlapping_text() == page.clipped_text() == []

    (before,), first = widths(page, 3), page.items("c3_plain")[5].bounds
    page.wheel(*first.centre, -350, ctrl=True)
    factor = page.signal("c3_zoom")[0]
    page.page.wait_for_function(
        "e => e.wakelineView.signal('c1_zoom')[0] > 1", arg=page.element.element_handle()
    )
    page.settle()
    flow, _, bars = page.signal("all_windows")
    assert flow == pytest.approx(bars, abs=60_000)
    assert max(widths(page, 3)) == pytest.approx(before * factor, abs=2)
    assert page.overlapping_text() == []

    page.double_click(*first.centre)
    page.wait_for_signal("c1_zoom", [1, 0, 0])


@pytest.mark.full
def test_it_is_sound_in_every_form_and_reads_its_data_once(design):
    chart = wakeline.compile(design)
    assert_sound(chart)
    assert isinstance(chart.to_altair(), alt.ConcatChart)
    assert "Spend" in {item.get("text") for item in drawn(chart.to_altair(), "text")}
    assert chart.to_bytes(".pdf").startswith(b"%PDF")
    stages = [statement.purpose for statement in chart._data.engine.statements]
    assert not [purpose for purpose in stages if purpose.endswith((" sessions_2", " spend_2"))]


def test_a_pick_goes_to_the_others_that_have_it_and_its_colour_is_one(purchases, open_chart):
    others = {"filter": "brand <> 'Aster'"}, {"aggregate": {"name": "few", "by": "brand"}}
    few = plain("bar", "few", y={"field": "brand"}, x={"field": "count"}, color={"field": "brand"})
    page = open_chart(
        report(purchases, {"mark": plain()}, {"mark": few, "transforms": list(others)}, columns=2)
    )

    def lit(chart):
        return {
            item.datum["brand"] for item in page.items(f"c{chart}_plain") if item["opacity"] == 1
        }

    fills = [{i.datum["brand"]: i["fill"] for i in page.items(f"c{n}_plain")} for n in (1, 2)]
    assert fills[1].items() < fills[0].items()
    assert len(set(fills[0].values())) == 3
    page.click_item("c1_plain", brand="Cedar")
    page.wait_for_signal("c2_picked", 1)
    assert lit(1) == lit(2) == {"Cedar"}
    page.click_item("c1_plain", brand="Aster")
    page.wait_for_signal("c2_picked", None)
    page.click_item("c2_plain", brand="Birch")
    page.wait_for_signal("c1_picked", 1)
    assert lit(1) == {"Birch"}


def test_a_provider_that_is_picked_in_a_plain_chart_is_traced_in_the_flow(purchases, open_chart):
    page = open_chart(report(purchases, {"mark": plain()}, {"mark": "flow"}), height=2400)
    page.click_item("c1_plain", brand="Birch")
    page.wait_for_signal("all_picks", [["Birch"], ["Birch"]])
    buyers = purchases.loc[purchases["brand"] == "Birch", "household_id"].nunique()
    assert f"{buyers} users selected" in page.texts()


@pytest.mark.full
def test_two_charts_of_one_mark_keep_apart_within_one_budget(purchases, open_chart):
    flows = [{"mark": {"type": "flow", "providers": name}} for name in ("Aster", "Birch")]
    whole = len(report(purchases, *flows).to_bytes(".vg.json"))
    chart = report(purchases, *flows, **{"max-bytes": whole - 5000})
    assert 0.8 * whole < len(chart.to_bytes(".vg.json")) <= whole - 5000
    page = open_chart(chart, height=2400)
    before = [page.signal(f"c{n}_picks") for n in (1, 2)]
    page.click_item("c2_cells_0")
    assert [page.signal(f"c{n}_picks") == old for n, old in enumerate(before, 1)] == [True, False]


def test_a_charts_own_transforms_and_tables_are_its_own(purchases):
    charts = [
        {
            "mark": plain("bar", "n", x={"field": "count"}),
            "transforms": [{"filter": where}, {"aggregate": {"name": "n"}}],
        }
        for where in ("region = 'West'",)
    ]
    weekly = {"mark": "flow", "transforms": [{"loyalty-bin": {"period": "quarter"}}]}
    chart = report(purchases, *charts, weekly, {"mark": {"type": "numbers", "table": "n"}})
    assert chart.table("n")["count"].tolist() == [(purchases["region"] == "West").sum()]
    assert len(chart.table("events")) == len(purchases)
    assert [chart.table(name)["period"].nunique() for name in ("layers", "layers@2")] == [12, 4]
    assert f"Count: {chart.table('n')['count'][0]}" in chart.to_vega()["description"]


def test_markdown_is_set_as_text(purchases, open_chart):
    words = "# Head\nSome **bold** and [a link](https://example.org).\n\n1. one\n2. two\n\n"
    chart = report(
        purchases,
        {"text": words + "\n\n".join(HOSTILE)[:4000].replace("$", "$$")},
        {"mark": plain()},
    )
    page = open_chart(chart)
    looks = {item["text"]: item["fontWeight"] for item in page.items("c1_prose")}
    assert [looks[text] for text in ("Head", "Some", "bold", "and a link.", "2.")] == [
        "bold",
        "normal",
        "bold",
        "normal",
        "normal",
    ]
    assert "example.org" not in json.dumps(chart.to_vega())
    page.assert_inert()


@pytest.mark.full
def test_the_commands_take_a_report(design):
    def run(*words):
        result = CliRunner().invoke(cli, [words[0], str(design), *words[1:]])
        assert result.exit_code == 0, result.output
        return result.output

    assert "provider = brand" in run("check")
    assert "aggregate -> flow | vega-lite" in run("explain")
    assert run("table", "spend").startswith("month,total\n2024-01-01")
    assert run("table", "findings").startswith("chart,rank,kind,text")
    assert '"Takings"' in run("compile", "--set", "charts.3.title=Takings")


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            "{field: total,",
            "{field: totl,",
            r":25:64: chart 3 \(Spend\): no column 'totl' in 'spend'. Did you mean 'total'",
        ),
        (
            "table: spend",
            "table: spent",
            r":23:14: chart 3 \(Spend\): no table 'spent' so far. Did you mean 'spend'",
        ),
        ("table: spend", "table: events\n      url: x", r"chart 3 \(Spend\): unknown key 'url'"),
        ("mark: bar", "mark: {type: bar, href: x}", r":24:25: .* takes no `href`"),
        ("mark: bar", "mark: image", r":24:13: .* no Vega-Lite mark 'image'"),
        ("field: total, type: quantitative", "field: total, type: temporal", "does not hold times"),
        ("span: 2", "spna: 2", r":18:18: chart 1: unknown key 'spna'"),
        (
            "{mark: flow,",
            "{mark: {type: flow, providers: Astr},",
            r":18:\d+: chart 1: .*Did you mean 'Aster'",
        ),
        ("  - text:", "  - mark: flow\n    text:", "chart 2: a chart has either"),
        ("columns: 2", "mark: flow", r":16:1: a spec has `mark` or `charts`"),
        ("columns: 2", "facet: regoin", r":16:8: no column 'regoin'.*'region'"),
        ("columns: 2", "facet: {by: region, max: 13}", "`max` must be less than or equal to 12"),
        ("  - text:", "  - text: a\n" * 24 + "  - text:", "a list of 1 to 24"),
        ("sum: spend", "sum: brand", r":15:\d+: "),
    ],
)
def test_an_error_names_its_chart_and_its_place(old, new, message, design):
    design.write_text(design.read_text().replace(old, new, 1))
    with pytest.raises(WakelineError, match=message):
        wakeline.compile(design)
