"""Small maps for tests, and the geometry that Vega drew for them."""

import re

import numpy as np
import pandas as pd

import wakeline

TOWNS = {
    "A": (38.7, -9.1, "South"),
    "B": (38.6, -7.9, "South"),
    "C": (41.1, -8.6, "North"),
    "D": (41.3, -7.7, "North"),
    "E": (40.2, -8.4, "Centre"),
}
FLOWS = [
    ("A", "B", 90),
    ("A", "C", 50),
    ("C", "A", 20),
    ("C", "D", 70),
    ("E", "A", 5),
    ("B", "D", 9),
]


def write_places(folder, places=None):
    rows = [(name, *rest) for name, rest in (places or TOWNS).items()]
    columns = ["place", "lat", "lon", "region"][: len(rows[0])]
    pd.DataFrame(rows, columns=columns).to_parquet(folder / "places.parquet")
    return str(folder / "places.parquet")


def draw(folder, flows=FLOWS, places=None, *, top=None, **mark):
    """`flows` are (origin, destination, count), and may have a time."""
    columns = ["origin", "destination", "count", "time"][: len(flows[0])]
    mark = {"type": "arc", "basemap": "none", **mark}
    spec = {"places": write_places(folder, places), "mark": mark, **(top or {})}
    return wakeline.compile(spec, data=pd.DataFrame(flows, columns=columns))


def rows(chart, name):
    (values,) = next(d for d in chart.to_vega()["data"] if d["name"] == name)["values"]
    return pd.DataFrame({key: v for key, v in values.items() if not key.endswith("_")})


def signal(chart, name):
    return next(s for s in chart.to_vega()["signals"] if s["name"] == name)["value"]


def pairs(chart, view=0):
    names, legs = signal(chart, "place_names"), rows(chart, f"legs_{view}")
    return [names[o] + names[d] for o, d in zip(legs["origin"], legs["destination"], strict=True)]


def spots(chart):
    """The places of the first view before any zoom, by name."""
    found = rows(chart, "spots_0").query("first == 0")
    return found.set_index(np.array(signal(chart, "place_names"))[found["place"]])


def totals(chart):
    """The lines of the totals as the chart opens, by label."""
    lines, drawn = rows(chart, "totals_rows"), signal(chart, "drawn_0")
    step = next((s["value"] for s in chart.to_vega()["signals"] if s["name"] == "period"), 0)
    counts = (counts[0][step] + sign * drawn for counts, sign in lines[["counts", "sign"]].values)
    return {label: count for label, count in zip(lines["text"], counts, strict=True) if count}


def said(chart):
    return chart.findings["text"].tolist()


def edges(item, steps=12):
    """Points along the two edges of a drawn flow, from its origin to its destination."""
    t, curves, control = np.linspace(0, 1, steps)[:, None], [], None
    for command, numbers in re.findall(r"([MCQTL])([^MCQTLZ]*)", item["path"]):
        given = np.array(numbers.split(), float).reshape(-1, 2)
        if command == "M":
            at = given[0]
            continue
        if command == "T":
            given = np.array([2 * at - control, given[0]])
        for part in given.reshape(-1, min(len(given), 3), 2):
            hull = [at, *part]
            control, at = hull[-2], hull[-1]
            while len(hull) > 1:
                hull = [(1 - t) * hull[i] + t * hull[i + 1] for i in range(len(hull) - 1)]
            curves.append(hull[0] * item["scaleX"] + (item["x"], item["y"]))
    half = len(curves) // 2  # the one in the middle is the head
    return np.concatenate(curves[:half]), np.concatenate(curves[half + 1 :])[::-1]
