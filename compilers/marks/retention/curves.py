"""Curves by age: retention with its interval, and the money that a user has brought."""

from __future__ import annotations

from collections.abc import Callable
from datetime import date
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides import axes
from wakeline.compilers.guides.groups import Groups
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.guides.tooltips import exact_in_csv
from wakeline.compilers.marks.retention.data import RetentionData
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.model import Axis, Panel, Pins, Rows, Tip
from wakeline.compilers.scene.primitives import haloed, path_through, ribbon, symbol, text
from wakeline.compilers.text.labels import Anchor, place_labels


def curves_of(retention: RetentionData, names: list[str]) -> dict[str, pd.DataFrame]:
    """Those of these groups, or without any, everyone's under an empty name."""
    groups = retention.groups
    curves = {name: retention.shown(groups[groups["group"] == name]) for name in names}
    return {name: curve for name, curve in curves.items() if len(curve)} or {"": retention.curve}


def curve_extents(retention: RetentionData) -> dict[str, tuple[float, float]]:
    """For each curve, since facets only learn later which groups they draw."""
    curves = {"": retention.curve, **curves_of(retention, list(retention.sizes.index))}
    extents: dict[str, tuple[float, float]] = {}
    for name, rows in curves.items():
        money = rows.get("amount", pd.Series([0.0]))
        extents[f"age of {name}"] = (retention.first_age, max(rows["age"].max(), 2))
        extents[f"share of {name}"] = (0, rows["share"].max())
        extents[f"high of {name}"] = (0, rows["high"].max())
        extents[f"amount of {name}"] = (min(money.min(), 0), money.max())
    return extents


def shared_extent(groups: Groups, column: str) -> tuple[float, float]:
    """Over everyone's curve and those of the groups that any facet draws."""
    extents = groups.canvas.domains.extents
    keys = (f"{column} of {name}" for name in ("", *groups.shared))
    ends = pd.DataFrame([extents[key] for key in keys if key in extents])
    return ends[0].min(), ends[1].max()


def draw_curves(
    layout: Layout,
    retention: RetentionData,
    groups: Groups,
    column: str,
    title: str,
    write: Callable[[float], str],
    height: float,
) -> None:
    """The `share` has its interval, and its main ages labelled."""
    canvas, curves = layout.canvas, curves_of(retention, groups.names)
    theme, words, is_share = canvas.theme, canvas.words, column == "share"
    low, high = shared_extent(groups, column)
    if is_share:  # with the intervals, unless they are very wide
        high = min(shared_extent(groups, "high")[1], 1.5 * high)
    y = Linear((low, high if high > low else low + 1), (height, 14))
    left = Axis("left", grid=True, ticks=y.ticks(max(2, int(height // 50))), label=write)
    plot = layout.inset(left=axes.room(left, y, words), right=8)
    plot.heading(title)
    box, x = plot.row(height), Linear(shared_extent(groups, "age"), (6, plot.width))
    lines, points = [], []
    for who, (name, curve) in enumerate(curves.items()):
        ages = x(curve["age"].to_numpy(float))
        line, lower, upper = (
            np.column_stack([ages, y(curve[key].to_numpy(float))])
            for key in (column, "low", "high")
        )
        look: dict[str, Any] = {
            "who": groups.names.index(name) if name else who,
            "colour": groups.colour(name) if name else theme.sequential[2],
        }
        band = path_through([*upper, *lower[::-1]], closed=True) if is_share else ""
        lines.append({"path": path_through(line), "band": band, **look})
        figures = curve[["age", "users"]].assign(value=curve[column], group=name, **look)
        points.append(figures.assign(said=[write(value) for value in curve[column]]))
    rows, dots = Rows(pd.DataFrame(lines)), pd.concat(points, ignore_index=True)
    dots["is_main"] = dots["age"].isin(retention.main_ages)
    marked = dots[dots["is_main"] & (len(curves) == 1)]
    anchors = [
        Anchor(label, x(age), y(value), 4, bold=True)
        for label, age, value in marked[["said", "age", "value"]].itertuples(index=False)
    ]
    along = [(px - 3, py - 3, px + 3, py + 3) for px, py in _along(curves, column, x, y)]
    labels = place_labels(anchors, box.width + 8, box.height, obstacles=along)
    written = pd.DataFrame(
        [(one.text, one.x, one.y, one.align) for one in labels], columns=["text", "x", "y", "align"]
    )
    tips = [Tip("Group", Field("group"))] * bool(groups.names) + [
        Tip(retention.meta.period.capitalize(), Field("age")),
        Tip(column.capitalize(), exact_in_csv("said", "value")),
        Tip("Among", words.counted_code("datum.users", "user")),
    ]
    spots = Rows(dots, f"{column}_by_age", 5)
    place = {"x": x.expr("datum.age"), "y": y.expr("datum.value")}
    colour, faded = Field("colour"), groups.opacity()
    layers = [
        ribbon(rows, path=Field("band"), fill=colour, opacity=groups.opacity(0.16)),
        ribbon(rows, stroke=colour, stroke_width=2, stroke_join="round", opacity=faded),
        symbol(spots, size=44, fill=colour, opacity=faded, when="datum.is_main", **place),  # type: ignore[arg-type]
        *haloed(
            text(written, align=Field("align"), font_weight="bold", fill=theme.ink),
            theme.background,
        ),
        symbol(spots, name=column, size=200, fill="transparent", tooltip=tips, **place),  # type: ignore[arg-type]
    ]

    def locate(subject: str | None, day: date | None) -> Spot | None:
        if subject == "plateau" and (flat := retention.plateau) and not groups.names:
            return Spot(x(flat.age), y(flat.share), 4)
        own = dots[(dots["group"] == subject) & (day is None)]
        middle = own.iloc[len(own) // 2 :][:1]
        return next((Spot(x(a), y(v), 4) for a, v in middle[["age", "value"]].to_numpy()), None)

    taken = [*along, *(label.box for label in labels)]
    pins = pinned(canvas, locate, box, obstacles=taken, only=lambda one: one.subject == "plateau")
    since = f"{retention.meta.period.capitalize()}s since {retention.meta.start or 'the start'}"
    bottom = Axis("bottom", whole=True, title=since)
    plot.add(Panel(box, layers, x=x, y=y, axes=[left, bottom], pins=pins if is_share else Pins()))


def _along(curves: dict[str, pd.DataFrame], column: str, x: Linear, y: Linear) -> np.ndarray:
    """Points on the lines, for labels to keep off."""
    points = []
    for curve in curves.values():
        ages = np.linspace(curve["age"].min(), curve["age"].max(), 120)
        values = np.interp(ages, curve["age"], curve[column].to_numpy(float))
        points.append(np.column_stack([x(ages), y(values)]))
    return np.vstack(points)
