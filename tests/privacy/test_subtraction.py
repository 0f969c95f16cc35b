"""Within one file, a total less the parts shown gives away no hidden part."""

import json

import numpy as np
import pandas as pd
import pytest

import wakeline

SIZES = {"Eng": 40, "Ops": 25, "Sales": 12, "Legal": 1}
PAY = {"pay": {"sum": "amount"}}


def staff(sizes):
    dept = np.repeat(list(sizes), list(sizes.values()))
    rng = np.random.default_rng(0)
    rows = pd.DataFrame({"dept": dept, "amount": rng.integers(50_000, 90_000, len(dept))})
    return rows.assign(user=rows.index, site=np.where(rows.index % 2, "East", "West"))


def aggregate(name, **options):
    return {"aggregate": {"name": name, "measures": PAY, **options}}


def bars(table, x="dept"):
    encoding = {"x": {"field": x}, "y": {"field": "pay"}}
    return {"mark": {"type": "vega-lite", "table": table, "mark": "bar", "encoding": encoding}}


def tile(table, **more):
    return {"mark": {"type": "numbers", "table": table}, **more}


def compiled(transforms, charts, sizes=SIZES):
    spec = {"privacy": {"min-users": 10}, "transforms": transforms, "charts": charts}
    return wakeline.compile(spec, staff(sizes))


def departments(chart, sizes=SIZES):
    written = json.dumps(chart.to_vega())
    return [name for name in sizes if name in written]


DEPTS = aggregate("depts", by="dept")


@pytest.mark.parametrize(
    "total",
    [aggregate("total"), aggregate("total", table="depts", measures={"pay": {"sum": "pay"}})],
    ids=["of the events", "of the parts"],
)
def test_the_total_is_exact_and_the_smallest_other_part_is_hidden_too(total):
    chart = compiled([DEPTS, total], [tile("total"), bars("depts")])
    assert departments(chart) == ["Eng", "Ops"]
    written = json.dumps(chart.to_vega())
    assert f"{staff(SIZES)['amount'].sum():,}" in written
    assert "some larger groups are left out" in written
    assert len(chart.table("depts")) == 4


def test_nothing_more_is_hidden_without_a_total():
    assert departments(compiled([DEPTS, aggregate("total")], [bars("depts")])) == [
        "Eng",
        "Ops",
        "Sales",
    ]


def test_nothing_more_is_hidden_where_the_hidden_parts_have_enough_users():
    sizes = {**SIZES, "Legal": 6, "Press": 4}
    chart = compiled([DEPTS, aggregate("total")], [tile("total"), bars("depts")], sizes)
    assert departments(chart, sizes) == ["Eng", "Ops", "Sales"]


@pytest.mark.parametrize("cut", [{"top": 3}, {"where": "dept <> 'Legal'"}], ids=str)
def test_a_part_that_the_spec_leaves_out_is_protected_as_well(cut):
    steps = [aggregate("depts", by="dept", **cut), aggregate("total")]
    assert departments(compiled(steps, [tile("total"), bars("depts")])) == ["Eng", "Ops"]


def test_each_subtotal_is_protected_by_itself():
    sizes = {
        "Eng": 40,
        "Ops": 25,
        "Sales": 19,
    }  # nine of Sales are in one site, and ten in the other
    steps = [aggregate("cells", by=["dept", "site"]), DEPTS]
    chart = compiled(steps, [bars("depts"), bars("cells", "site")], sizes)
    cells = staff(sizes).groupby(["dept", "site"])["amount"].sum()
    written = json.dumps(chart.to_vega())
    assert {dept for (dept, _), pay in cells.items() if str(pay) in written} == {"Eng", "Ops"}


@pytest.mark.parametrize(
    ("part", "keys"), [({"where": "dept <> 'Legal'"}, {}), ({}, {"facet": "dept"})], ids=str
)
def test_where_nothing_can_be_hidden_a_warning_names_the_figures(part, keys):
    steps = [aggregate("total")]
    charts = [tile("total"), tile("rest", transforms=[aggregate("rest", **part)], **keys)]
    assert any("`total.pay` less `rest.pay`" in one for one in compiled(steps, charts).warnings)
    assert not compiled(steps, charts, {"Eng": 40, "Legal": 10}).warnings
