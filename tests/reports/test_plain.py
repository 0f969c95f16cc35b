"""Plain charts against Vega-Lite's own rendering, and what Wakeline adds to it."""

import subprocess
import sys
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
import vl_convert
import yaml

import wakeline
from wakeline import WakelineError

GEOMETRY = ("x", "y", "width", "height", "x2", "y2", "startAngle", "endAngle", "size", "opacity")
K, G = "{field: k, type: nominal}", "{field: g, type: nominal}"
V, W = "{field: v, type: quantitative}", "{field: w, type: quantitative}"
T, SUM = "{field: t, type: temporal}", "{field: v, aggregate: sum}"
MEAN, COUNT = "{field: v, aggregate: mean}", "{aggregate: count}"

SAME_PICTURE = f"""
stacked: {{mark: bar, encoding: {{x: {K}, y: {SUM}, color: {G}}}}}
grouped: {{mark: bar, encoding: {{x: {K}, xOffset: {G}, y: {SUM}, color: {G}}}}}
grouped down: {{mark: bar, encoding: {{y: {K}, yOffset: {G}, x: {MEAN}}}}}
normalised: {{mark: bar, encoding: {{x: {K}, y: {{aggregate: count, stack: normalize}}, color: {G}}}}}
sorted: {{mark: bar, encoding: {{y: {{field: k, type: nominal, sort: -x}}, x: {SUM}}}}}
sorted by another: {{mark: bar, encoding: {{x: {{field: k, sort: {{field: w, op: max}}}}, y: {SUM}}}}}
histogram: {{mark: bar, encoding: {{x: {{field: w, bin: true}}, y: {COUNT}}}}}
ranged: {{mark: rule, encoding: {{y: {K}, x: {V}, x2: {{field: w}}}}}}
scatter: {{mark: point, encoding: {{x: {V}, y: {W}, color: {G}, size: {W}}}}}
logarithmic: {{mark: circle, encoding: {{x: {V}, y: {{field: w, type: quantitative, scale: {{type: log}}}}}}}}
heat: {{mark: rect, encoding: {{x: {K}, y: {G}, color: {MEAN}}}}}
pie: {{mark: arc, encoding: {{theta: {SUM}, color: {K}}}}}
boxes: {{mark: boxplot, encoding: {{x: {K}, y: {V}}}}}
errors: {{mark: errorbar, encoding: {{x: {K}, y: {V}}}}}
weekdays: {{mark: bar, encoding: {{x: {{field: t, timeUnit: day, type: ordinal}}, y: {COUNT}}}}}
argmax: {{mark: bar, encoding: {{x: {K}, y: {{field: v, type: quantitative, aggregate: {{argmax: w}}}}}}}}
inherited:
  encoding: {{x: {K}, y: {{type: quantitative, aggregate: max}}}}
  layer: [{{mark: bar, encoding: {{y: {{field: v}}}}}}, {{mark: tick, encoding: {{y: {{field: w}}}}}}]
two scales:
  encoding: {{x: {K}}}
  layer: [{{mark: bar, encoding: {{y: {SUM}}}}}, {{mark: line, encoding: {{y: {{field: w, aggregate: min}}}}}}]
  resolve: {{scale: {{y: independent}}}}
threshold:
  layer: [{{mark: bar, encoding: {{x: {K}, y: {SUM}}}}}, {{mark: rule, encoding: {{y: {{datum: 900}}}}}}]
condition:
  mark: bar
  encoding: {{x: {K}, y: {SUM}, color: {{condition: {{test: datum.sum_v > 150, value: red}}, value: grey}}}}
regression: {{transform: [{{regression: v, "on": w}}], mark: line, encoding: {{x: {W}, y: {V}}}}}
density:
  transform: [{{density: w, steps: 8}}]
  mark: area
  encoding: {{x: {{field: value, type: quantitative}}, y: {{field: density, type: quantitative}}}}
pivot:
  transform: [{{pivot: g, value: v, groupby: [k]}}]
  mark: point
  encoding: {{x: {{field: p, type: quantitative}}, y: {{field: q, type: quantitative}}}}
ranked:
  transform:
    - {{window: [{{op: rank, as: place}}], sort: [{{field: w}}]}}
    - {{filter: {{and: [datum.place < 9, "datum['g'] != 'p'"]}}}}
  mark: bar
  encoding: {{x: {K}, y: {SUM}, color: {G}}}
"""  # noqa: E501

# Wakeline draws the time axis of these, with each period's middle where Vega-Lite has its start.
SAME_VALUES = f"""
lines: {{mark: line, encoding: {{x: {T}, y: {MEAN}, color: {G}}}}}
areas: {{mark: area, encoding: {{x: {T}, y: {SUM}, color: {G}}}}}
bars: {{mark: bar, encoding: {{x: {T}, y: {SUM}, color: {G}}}}}
quarters: {{mark: bar, encoding: {{x: {{field: t, timeUnit: yearquarter}}, y: {COUNT}}}}}
grouped quarters:
  mark: bar
  encoding: {{x: {{field: t, timeUnit: yearquarter}}, xOffset: {G}, y: {SUM}, color: {G}}}
first days: {{transform: [{{filter: date(datum.t) == 1 && month(datum.t) > 1}}], mark: bar, encoding: {{x: {T}, y: {SUM}}}}}
regrouped:
  transform: [{{aggregate: [{{op: sum, field: v, as: all}}], groupby: [t]}}]
  mark: line
  encoding: {{x: {T}, y: {{field: all, type: quantitative}}}}
"""  # noqa: E501


@pytest.fixture(scope="module")
def rows():
    rng = np.random.default_rng(3)
    months = pd.date_range("2024-01-01", periods=6, freq="MS")
    frame = pd.MultiIndex.from_product([months, [*"cab"], [*"qp"]], names=[*"tkg"]).to_frame(False)
    return frame.assign(v=rng.integers(-5, 40, 36), w=rng.uniform(1, 90, 36).round(2))


def items_of(scenegraph, role="mark"):
    """The items that have a role, each with its kind and the group that it is in."""

    def walk(mark, group):
        for item in mark.get("items", ()):
            if mark["marktype"] == "group":
                for child in item.get("items", ()):
                    yield from walk(child, item)
            elif mark["role"] == role:
                yield {**item, "kind": mark["marktype"], "group": group}

    return list(walk(scenegraph, None))


def plot_of(chart):
    """The scenegraph of a chart's Vega-Lite part alone, and its size."""
    vega = chart.to_vega()
    (plot,) = (mark for mark in vega["marks"] if "plain_rows" in str(mark.get("data")))
    size = {side: plot["encode"]["enter"][side]["value"] for side in ("width", "height")}
    return vl_convert.vega_to_scenegraph({**vega, "marks": [plot]})["scenegraph"], size


def compiled(data, mark, *transforms, table="events", **keys):
    mark = yaml.safe_load(mark) if isinstance(mark, str) else mark
    spec = {"transforms": list(transforms), "mark": {"type": "vega-lite", "table": table, **mark}}
    return wakeline.compile({**spec, **keys}, data)


def both_pictures(rows, mark):
    ours, size = plot_of(compiled(rows, mark))
    values = rows.assign(t=rows["t"].dt.strftime("%Y-%m-%dT%H:%M")).to_dict("records")
    data = {"values": values, "format": {"parse": {"t": "date"}}}
    theirs = vl_convert.vegalite_to_scenegraph({**mark, **size, "data": data}, vl_version="5.21")
    return items_of(ours), items_of(theirs["scenegraph"])


def shapes(items, keys):
    """Each item's geometry, grouped by its colour, whichever that is."""
    by_colour = {}
    for item in items:
        shape = (item["kind"], *(round(item.get(key, key == "opacity") or 0, 1) for key in keys))
        by_colour.setdefault((item["kind"], item.get("fill"), item.get("stroke")), []).append(shape)
    return sorted(map(sorted, by_colour.values()))


@pytest.mark.full
@pytest.mark.parametrize("name", yaml.safe_load(SAME_PICTURE))
def test_the_picture_is_vega_lites_own(name, rows):
    ours, theirs = both_pictures(rows, yaml.safe_load(SAME_PICTURE)[name])
    assert theirs
    assert shapes(ours, GEOMETRY) == shapes(theirs, GEOMETRY)


@pytest.mark.parametrize("name", yaml.safe_load(SAME_VALUES))
def test_the_shared_time_axis_keeps_vega_lites_values_and_order(name, rows):
    ours, theirs = both_pictures(rows, yaml.safe_load(SAME_VALUES)[name])
    for items in (ours, theirs):
        places = sorted({round(item["x"], 1) for item in items})
        for item in items:
            item["rank"] = places.index(round(item["x"], 1))
    assert theirs
    assert shapes(ours, ("rank", "y", "height")) == shapes(theirs, ("rank", "y", "height"))


@pytest.mark.parametrize("x", ["{field: t}", "{field: t, axis: {title: Month}}"])
def test_bars_with_an_offset_stand_side_by_side_in_time(x):
    values = [100, 80, 60, 20, 30, 10]
    data = pd.DataFrame({"t": ["2024-01-01"] * 3 + ["2024-02-01"] * 3, "k": [*"abc"] * 2})
    mark = f"{{mark: bar, encoding: {{x: {x}, xOffset: {K}, y: {V}, color: {K}}}}}"
    bars = items_of(plot_of(compiled(data.assign(v=values), mark))[0])
    bars.sort(key=lambda bar: bar["x"])
    assert [100 * bar["height"] / bars[0]["height"] for bar in bars] == pytest.approx(values)
    assert all(a["x"] + a["width"] <= b["x"] + 0.01 for a, b in pairwise(bars))


@pytest.mark.parametrize(
    ("values", "labels"),
    [
        ([1, 2, 3, 4], "0 1 2 3 4"),
        ([1, 2], "0 1 2"),
        ([2e-12, 4e-12], "0 0.000000000001 0.000000000002 0.000000000003 0.000000000004"),
    ],
)
def test_ticks_are_not_rounded_into_each_other(values, labels):
    data = pd.DataFrame({"k": [*"abcd"][: len(values)], "v": values})
    scene, _ = plot_of(compiled(data, f"{{mark: bar, encoding: {{x: {K}, y: {V}}}}}", height=170))
    texts = [item["text"] for item in items_of(scene, "axis-label")]
    numbers = [float(text) for text in texts if text and text not in "abcd"]
    assert numbers == [float(label) for label in labels.split()]


MONTH = {"month": "date_trunc('month', t)"}
MONTHLY = {"aggregate": {"name": "m", "by": MONTH, "measures": {"n": {"count": "true"}}}}
MONTHLY["aggregate"]["measures"]["usual"] = {"mean": "v"}


@pytest.mark.parametrize(
    ("table", "x", "y", "expected"),
    [
        ("m", "{field: month}", "{field: n}", [6, 6, 0, 0, 6, 6]),
        ("m", "{field: month}", "{field: usual}", [6, 6, None, None, 6, 6]),
        ("events", "{field: t, timeUnit: yearmonth}", COUNT, [6, 6, 0, 0, 6, 6]),
        ("events", "{field: t}", "{aggregate: distinct, field: k}", [6, 6, 0, 0, 6, 6]),
        ("events", "{field: t}", MEAN, [6, 6, None, None, 6, 6]),
    ],
)
def test_a_line_does_not_pass_over_an_empty_period(table, x, y, expected, rows):
    data = rows[~rows["t"].dt.month.isin([3, 4])].assign(v=7)
    chart = compiled(data, f"{{mark: line, encoding: {{x: {x}, y: {y}}}}}", MONTHLY, table=table)
    scene, size = plot_of(chart)
    heights = [size["height"] - p["y"] if p["defined"] else None for p in items_of(scene)]
    assert [h and round(6 * h / heights[0], 3) for h in heights] == expected


@pytest.mark.parametrize(
    ("step", "message"),
    [
        ({"filter": "datum.typo > 1"}, "no column 'typo' in 'events'"),
        ({"filter": {"not": "datum['größer'] > 1"}}, "no column 'größer'.*Did you mean 'größe'"),
        ({"calculate": "v * 2", "as": "twice"}, "unknown name 'v'.*`datum.v`"),
        ({"regression": "v", "on": "typo"}, "no column 'typo'"),
    ],
)
def test_an_unknown_field_is_an_error(step, message, rows):
    mark = {"transform": [step], **yaml.safe_load(f"{{mark: bar, encoding: {{x: {K}, y: {V}}}}}")}
    with pytest.raises(WakelineError, match=message):
        compiled(rows.assign(größe=1), mark)


def test_an_expression_may_name_any_column_and_an_empty_group_is_drawn():
    data = pd.DataFrame({"k": ["a", "b", None], "größe": [1, 2, 4]})
    twice = """[{calculate: "datum['größe'] * 2", as: v}]"""
    for mark in (
        f"{{transform: {twice}, mark: bar, encoding: {{x: {K}, y: {V}, color: {K}}}}}",
        f"{{mark: bar, encoding: {{x: {K}, y: {{field: größe}}, color: {K}}}}}",
    ):
        bars = items_of(plot_of(compiled(data, mark))[0])
        assert sorted(bar["height"] for bar in bars if bar["fill"]) == [55, 110, 220]


def test_a_cap_on_address_space_gets_a_message():
    code = """import resource; resource.setrlimit(resource.RLIMIT_AS, (2**34, 2**34))
from wakeline.compilers.emit.embedded import _compiled; _compiled('{"mark": "bar"}')"""
    ran = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=False)
    assert "WakelineError: this process may take only 16 GiB of address space" in ran.stderr


def test_monthly_bars_are_evenly_spaced_and_follow_the_zoom(rows, open_chart):
    mark = f"{{mark: bar, encoding: {{x: {T}, y: {SUM}}}}}"
    page = open_chart(compiled(rows, mark), timezone_id="Asia/Tokyo")

    def steps():
        bars = sorted(page.items("plain"), key=lambda bar: bar["x"])
        return np.diff([bar["x"] for bar in bars]) / bars[0]["width"], bars[0]["width"]

    spacing, width = steps()
    assert spacing == pytest.approx([1 / 0.85] * 5, abs=0.01)
    page.set_signal("zoom", [2, -100, 0])
    spacing, zoomed = steps()
    assert spacing == pytest.approx([1 / 0.85] * 5, abs=0.01)
    assert zoomed == pytest.approx(2 * width)
