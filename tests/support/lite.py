"""Vega-Lite and Altair as a user would go on with them."""

import altair as alt
import pandas as pd
import vl_convert

RED = "#fe0101"


def drawn(chart, kind=None):
    """Each item of an Altair chart's picture, with `x` and `y` from the view's corner."""

    def walk(mark, x, y):
        for item in mark.get("items", ()):
            at = {"x": x + item.get("x", 0), "y": y + item.get("y", 0)}
            if mark["marktype"] == "group":
                for child in item.get("items", ()):
                    yield from walk(child, at["x"], at["y"])
            elif kind in (None, mark["marktype"], mark.get("role")):
                yield {**item, **at}

    return list(walk(vl_convert.vegalite_to_scenegraph(chart.to_dict())["scenegraph"], 0, 0))


def rule_at(day):
    frame = pd.DataFrame({"day": pd.to_datetime([day])})
    return alt.Chart(frame).mark_rule(color=RED).encode(x="day:T")


def landing(chart, day):
    """The x of a rule that a user layers on at `day`, and of each label of the axes, by text."""
    items = drawn(chart.to_altair() + rule_at(day))
    (x,) = (item["x"] for item in items if item.get("stroke") == RED)
    return x, {item["text"]: item["x"] for item in items if isinstance(item.get("text"), str)}
