"""Legends as wrapping rows of keys, and the small headings of views."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field, Value
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Box, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import ribbon, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import shorten, text_width

_LINE = 20
_CLEAR = "transparent"


@dataclass(frozen=True)
class Key:
    """A small picture and what it means. `path` is drawn around the middle of a `width` px slot."""

    label: str
    fill: str = _CLEAR
    path: str = "M-6-6h12v12h-12Z"
    width: float = 12
    stroke: str = _CLEAR
    stroke_width: float = 1
    opacity: float = 1
    rise: float = 0
    """The room that a tall picture needs above its line."""

    @classmethod
    def line(cls, label: str, colour: str, thickness: float = 2, dash: float = 0) -> Key:
        """A line, solid or in dashes of this length."""
        step = dash + 3
        dashes = "".join(f"M{x:g} 0h{dash:g}" for x in np.arange(-10, 10.1 - dash, step))
        path = dashes if dash else "M-10 0h20"
        return cls(label, path=path, width=20, stroke=colour, stroke_width=thickness)

    @classmethod
    def dot(cls, label: str, colour: str, radius: float = 4.5, stroke: str = _CLEAR) -> Key:
        return cls(label, colour, dot(radius), 2 * radius, stroke)

    @classmethod
    def bar(cls, label: str, colour: str, width: float, height: float) -> Key:
        path = f"M{-width / 2:g} {-height / 2:.2f}h{width:g}v{height:.2f}h{-width:g}Z"
        return cls(label, colour, path, width)


Group = tuple[str, Sequence[Key]]
"""A title, which may be empty, and its keys."""


class Alternative(NamedTuple):
    """A group that shows only `when` a condition holds, such as a control's value."""

    group: Group
    when: str | None = None
    at_first: bool = True
    """Whether the condition holds when the chart opens."""


def alternatives(signal: str, first: int, groups: Sequence[Group]) -> list[Alternative]:
    """A group for each value of a control, which starts at `first`."""
    return [Alternative(group, f"{signal} === {n}", n == first) for n, group in enumerate(groups)]


def sample_values(peak: float, shares: Sequence[float]) -> list[float]:
    """Round values for a legend of sizes, at or below these shares of the largest."""
    return sorted({round_below(peak * share) for share in shares}) if peak > 0 else [0]


def dot(radius: float) -> str:
    """A circle, as a key's path."""
    r = f"{radius:.2f}"
    return f"M-{r} 0a{r} {r} 0 1 0 {2 * radius:.2f} 0a{r} {r} 0 1 0 -{2 * radius:.2f} 0Z"


def gradient(colours: Sequence[str], low: str, high: str) -> list[Key]:
    """Keys that read as one colour bar between two labels."""
    patch = "M-5-5h10.4v10h-10.4Z"
    bar = [Key("", colour, patch, 10) for colour in colours[:-1]]
    return [Key(low, width=0), *bar, Key(high, colours[-1], patch, 10)]


def legend(
    groups: Sequence[Group],
    y: float,
    width: float,
    theme: Theme,
    *,
    x: float = 0,
    when: str | None = None,
) -> Panel:
    """Titled groups of keys, side by side where they fit. The panel's box says how tall it is."""
    titles, keys = [], []
    left, line, rises = 0.0, 0, defaultdict[int, float](float)
    for title, members in groups:
        title = shorten(title, width - 10, 11, bold=True)
        labels = [shorten(key.label, min(280, width - key.width - 20), 11) for key in members]
        steps = [
            key.width + (text_width(label, 11) + (17 if key.width else 11) if label else 0)
            for key, label in zip(members, labels, strict=True)
        ]
        lead = text_width(title, 11, bold=True) + 10 if title else 0
        if left and left + lead + sum(steps) - 12 > width:
            left, line = 0, line + 1
        titles.append((title, left, line))
        left += lead
        for key, label, step in zip(members, labels, steps, strict=True):
            if left + step - 12 > width:
                left, line = 0, line + 1
            rises[line] = max(rises[line], key.rise)
            keys.append({**vars(key), "label": label, "x": left + key.width / 2, "y": line})
            keys[-1]["after"] = left + key.width + 5
            left += step
        left += 14
    bottoms = np.cumsum([_LINE + np.ceil(rises[number]) for number in range(line + 1)])
    rows = pd.DataFrame(keys, columns=[*vars(Key("")), "x", "y", "after"]).drop(columns="rise")
    headings = pd.DataFrame(titles, columns=["text", "x", "y"])
    for frame in (rows, headings):
        frame["y"] = bottoms[frame["y"].to_numpy(int)] - _LINE / 2
    layers = [
        text(headings, fill=theme.ink, font_weight="bold"),
        ribbon(
            rows.drop(columns=["label", "after", "width"]),
            x=Field("x"),
            y=Field("y"),
            fill=Field("fill"),
            stroke=Field("stroke"),
            stroke_width=Field("stroke_width"),
            opacity=Field("opacity"),
        ),
        text(
            rows[["label", "after", "y"]], text=Field("label"), x=Field("after"), fill=theme.muted
        ),
    ]
    return Panel(Box(x, y, width, int(bottoms[-1])), layers, when=when, legend=True)


def changing_legend(
    slots: Sequence[Sequence[Alternative]], y: float, width: float, theme: Theme
) -> list[Panel]:
    """A legend that follows controls. Each slot has room for the widest of its alternatives."""
    shown: list[Panel] = []
    hidden: list[Panel] = []
    x, top, bottom = 0.0, y, y
    for slot in filter(None, slots):
        room = min(max(_group_width(one.group) for one in slot), width)
        if x + room > width:
            x, top = 0, bottom + 2
        for group, when, at_first in slot:
            panel = legend([group], top, room, theme, x=x, when=when)
            (shown if at_first else hidden).append(panel)
            bottom = max(bottom, panel.box.bottom)
        x += room
    return [*shown, _merged(hidden, width, bottom)] if hidden else shown


def _group_width(group: Group) -> float:
    title, keys = group
    labels = sum(key.width + min(text_width(key.label, 11), 280) + 17 for key in keys)
    return (text_width(title, 11, bold=True) + 20 if title else 4) + labels


def _merged(panels: Sequence[Panel], width: float, bottom: float) -> Panel:
    """Merge the conditional legends into one panel, which takes far fewer bytes."""
    when = f"[{', '.join(str(panel.when) for panel in panels)}][datum.choice]"
    layers, top = [], min(panel.box.y for panel in panels)
    corners = np.array([(panel.box.x, panel.box.y - top) for panel in panels])
    for same in zip(*(panel.layers for panel in panels), strict=True):
        frames = [layer.data.frame for layer in same if isinstance(layer.data, Rows)]
        rows = pd.concat(frames, ignore_index=True)
        rows["choice"] = np.repeat(range(len(frames)), [len(frame) for frame in frames])
        for column in {"x", "after", "y"} & set(rows):
            rows[column] = rows[column] + corners[rows["choice"], 1 if column == "y" else 0]
        layers.append(replace(same[0], data=Rows(rows), when=when))
    return Panel(Box(0, top, width, bottom - top), layers, main=False, control=True)


def heading(label: Value, width: float, theme: Theme, x: float = 0, y: float = 8) -> Layer:
    """The title of one view."""
    label = shorten(label, width, 12, bold=True) if isinstance(label, str) else label
    return text(
        None,
        text=label,
        x=x,
        y=y,
        font_size=12,
        font_weight="bold",
        fill=theme.ink,
        limit=width + 4,
    )
