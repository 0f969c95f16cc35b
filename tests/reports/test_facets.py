import json

import pandas as pd
import pytest

import wakeline
from tests.reports.conftest import FIELDS, MONTHLY, plain
from tests.support import assert_sound
from wakeline import WakelineError, pipeline


@pytest.fixture(scope="module")
def flows(purchases):
    steps = ["sessionize", {"loyalty-bin": {"period": "month"}}]
    spec = {
        "fields": FIELDS,
        "transforms": steps,
        "mark": "flow",
        "facet": {"by": "region", "max": 3},
    }
    return wakeline.compile(spec, purchases)


def test_each_facets_tables_are_those_of_a_filter_with_the_same_bins(flows, purchases):
    layers = flows.table("layers")
    assert set(layers["facet"]) == {"North", "South", "East"}
    names = layers.drop_duplicates(["facet", "level"]).groupby("facet")["name"].agg(tuple)
    assert names.nunique() == 1
    bins = [int(name.rstrip("+").split("–")[0]) for name in names.iloc[0]]
    for region in ("North", "East"):
        steps = [
            {"filter": f"region = '{region}'"},
            "sessionize",
            {"loyalty-bin": {"period": "month", "bins": bins}},
        ]
        alone = wakeline.compile({"fields": FIELDS, "transforms": steps, "mark": "flow"}, purchases)
        for name in ("sessions", "layers", "branches"):
            own = flows.table(name).query("facet == @region").drop(columns="facet")
            pd.testing.assert_frame_equal(own.reset_index(drop=True), alone.table(name))


@pytest.mark.full
def test_facets_share_a_scale_a_legend_and_controls_and_say_what_is_left_out(
    flows, purchases, open_chart
):
    assert_sound(flows)
    page = open_chart(flows, height=2000)
    share = (purchases["region"] == "West").mean()
    said = "These are the 3 largest of 4 by region. "
    said += f"The others, with {share:.0%} of the rows, are left out."
    assert said in page.texts()
    assert page.texts().count("Sessions a month") == 1
    assert page.overlapping_text() == page.clipped_text() == []
    assert page.signal("c1_layer_px") == pytest.approx(page.signal("c3_layer_px"))
    page.control("Hide branches under", 2)
    assert [page.signal(f"c{n}_min_branch") for n in (1, 2, 3)] == [2, 2, 2]


def test_plain_facets_share_their_axes_and_still_take_the_pointer(purchases, open_chart):
    data = purchases[(purchases["region"] != "West") | (purchases["bought_at"] >= "2024-07")]
    spec = {"fields": FIELDS, "transforms": [MONTHLY], "mark": plain(), "facet": "region"}
    page = open_chart(wakeline.compile(spec, data))
    bars = [page.items(f"c{n}_plain", brand="Aster")[-1] for n in (1, 4)]
    north, west = (bar["height"] / bar.datum["total"] for bar in bars)
    assert north == pytest.approx(west)
    assert bars[0]["width"] == pytest.approx(bars[1]["width"])
    assert page.texts().count("Birch") == 1
    page.click_item("c4_plain", brand="Birch")
    page.wait_for_signal("c1_picked", 1)


def test_rows_with_no_value_are_reported_and_an_error_names_its_facet(purchases):
    data = purchases.assign(region=purchases["region"].where(purchases["region"] != "West"))
    spec = {"fields": FIELDS, "transforms": [MONTHLY], "mark": plain(), "facet": "region"}
    assert wakeline.compile(spec, data).warnings == ["Rows with no region (5%) are left out."]
    spec["transforms"] = [MONTHLY, {"filter": "region = 'North'"}]
    with pytest.raises(WakelineError, match="facet 'South': this filter leaves none"):
        wakeline.compile(spec, data)


def scale_domains(chart, ending):
    scales = (scale for group in walk(chart.to_vega()) for scale in group.get("scales", ()))
    return [scale["domain"] for scale in scales if scale["name"].endswith(ending)]


def walk(node):
    yield node
    for mark in node.get("marks", ()):
        yield from walk(mark)


BY_BRAND = {"aggregate": {"name": "t", "by": "brand", "measures": {"total": {"sum": "spend"}}}}


def test_facets_of_a_plain_chart_share_colours_log_axes_and_categories(purchases):
    rows = purchases[(purchases["region"] != "West") | (purchases["brand"] != "Birch")]
    total = {"field": "total"}
    mark = plain(
        "point", "t", x={"field": "brand"}, y={**total, "scale": {"type": "log"}}, color=total
    )
    chart = wakeline.compile({"transforms": [BY_BRAND], "mark": mark, "facet": "region"}, rows)
    sums = rows.groupby(["region", "brand"])["spend"].sum()
    for ending in ("color", "y"):
        assert scale_domains(chart, ending) == [pytest.approx([sums.min(), sums.max()])] * 4
    assert ["Aster", "Birch", "Cedar"] in scale_domains(chart, "x")


def test_the_bars_in_facets_of_a_table_have_one_scale(purchases):
    mark = {"type": "table", "table": "t", "columns": ["brand", {"column": "total", "bar": True}]}
    job = pipeline.Job({"transforms": [BY_BRAND], "mark": mark, "facet": "region"}, purchases)
    largest = purchases.groupby(["region", "brand"])["spend"].sum().max()
    charts = pipeline.compile_chart(job)._figure.charts
    assert [one.cell.canvas.domains.extents["total"][1] for one in charts] == [
        pytest.approx(largest)
    ] * 4


def test_a_facet_that_falls_silent_runs_to_the_end_of_all_the_data(purchases):
    rows = purchases[(purchases["region"] != "South") | (purchases["bought_at"] < "2024-06-11")]
    steps = [{"loyalty-bin": {"period": "month", "measure": "events"}}, MONTHLY]
    fields = {**FIELDS, "provider": "none"}
    chart = wakeline.compile(
        {
            "fields": fields,
            "transforms": steps,
            "charts": [{"mark": "flow"}, {"mark": plain()}],
            "facet": "region",
        },
        rows,
    )
    south = chart.table("lifecycle").query("facet == 'South'").set_index("period")
    assert south["complete"].all()
    assert south.loc["2024-07-01", "lost"] == south.loc["2024-06-01", "users"] > 0
    assert "incomplete" not in json.dumps(chart.to_vega())


def test_codes_that_are_equal_as_numbers_are_different_facets(tmp_path):
    (tmp_path / "rows.csv").write_text("version\n1.1\n1.10\n1.10\n007\n7\n")
    steps, mark = [{"aggregate": {"name": "t"}}], {"type": "numbers", "table": "t"}
    spec = {"data": str(tmp_path / "rows.csv"), "transforms": steps, "mark": mark}
    counts = wakeline.compile({**spec, "facet": "version"}).table("t").set_index("facet")["count"]
    assert counts.to_dict() == {"1.1": 1, "1.10": 2, "007": 1, "7": 1}


def visits(counts):
    rows = [
        (site, page)
        for site, pages in counts.items()
        for page, n in pages.items()
        for _ in range(n)
    ]
    return pd.DataFrame(rows, columns=["site", "page"])


TOP_PAGES = {
    "transforms": [{"aggregate": {"name": "t", "by": "page", "top": 2}}],
    "mark": plain("bar", "t", y={"field": "page", "sort": "-x"}, x={"field": "count"}),
    "facet": "site",
}


def top_pages(rows):
    return wakeline.compile(TOP_PAGES, rows)


def bars(page, number):
    items = sorted(page.items(f"c{number}_plain"), key=lambda bar: bar["y"])
    return [(bar.datum["page"], bar.datum["count"]) for bar in items]


def test_facets_draw_one_top_in_one_order_and_their_tables_keep_their_own(open_chart):
    chart = top_pages(visits({"x": {"a": 9, "b": 20, "c": 1}, "y": {"a": 6, "b": 2, "c": 5}}))
    page = open_chart(chart)
    assert bars(page, 1) == [("b", 20), ("a", 9)]
    assert bars(page, 2) == [("b", 2), ("a", 6)]
    assert page.texts().count("The top 2 of all panels together, by count.") == 1
    assert chart.table("t").query("facet == 'y'")["page"].tolist() == ["a", "c"]


def test_facets_keep_their_own_top_where_a_shared_one_would_hide_a_largest_group(open_chart):
    page = open_chart(top_pages(visits({"x": {"a": 9, "b": 20, "e": 1}, "y": {"c": 2, "d": 5}})))
    assert bars(page, 1) == [("b", 20), ("a", 9)]
    assert bars(page, 2) == [("d", 5), ("c", 2)]
