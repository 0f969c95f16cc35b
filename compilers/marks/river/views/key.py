"""The legend, and the tint and name of each half."""

from __future__ import annotations

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.marks.river.data import Content
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views.strips import HAIRLINE, Strips
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.text.metrics import shorten

_STRIPED = "".join(f"M-7 {y}h14v2h-14Z" for y in (-7, -3, 1, 5))
_DOTTED = "".join(f"M{x} 0h1.500" for x in range(-10, 4, 4)) + "M6-2.500l4 2.500l-4 2.500Z"


def keys(strips: Strips, content: Content, options: RiverOptions) -> list[tuple[str, list[Key]]]:
    series, layout, theme, words = strips.series, strips.layout, strips.theme, strips.canvas.words
    river = []
    if not strips.colours.topics:
        names = captions.half_names(series, options)
        fills = {1: theme.positive[0], -1: theme.negative[0]}
        river += [Key(names[side], fills[side]) for side in series.sides]
        if (layout.alive & (series.values == 0)).any():
            nothing = captions.nothing(content)
            river.append(Key(nothing, strips.colours.idle, _bar(20, HAIRLINE), 20))
    if series.values.any():
        value = round_below(19 / layout.unit)
        label = captions.thickness(series, value, options, words)
        river.append(Key(label, strips.colours.idle, _bar(20, value * layout.unit), 20))
    if content.volume and content.volume.incomplete:
        noun = content.volume.timeline.clock.noun
        label = f"Incomplete {noun if noun.isalpha() else 'period'}"
        river.append(Key(label, strips.colours.idle, _STRIPED, 14))
    if not (series.leaders and layout.threads):
        return [("", river)]
    threads = [
        Key(group, colour, _bar(20, 3), 20)
        for group, colour in zip(series.leaders.groups, theme.threads, strict=False)
    ]
    if layout.threads.shifts:
        threads.append(Key("Attention moves", theme.muted, _DOTTED, 20, theme.muted, 1.5))
    return [("Strips", river), ("Leaders", threads)]


def _bar(width: float, height: float) -> str:
    return f"M{-width / 2:g} {-height / 2:.2f}h{width:g}v{height:.2f}h{-width:g}Z"


def banks(strips: Strips, options: RiverOptions, margin: float) -> list[Layer]:
    """What lies behind the strips. A click on it closes the split."""
    series, theme, colours, height = (
        strips.series,
        strips.theme,
        strips.colours,
        strips.layout.height,
    )
    right, (top, bottom) = strips.course.width, strips.layout.gap
    if colours.topics:
        return [
            cell(
                None,
                name="banks",
                x=0,
                y=0,
                x2=right,
                y2=height,
                fill="transparent",
                cursor="default",
            )
        ]
    names = captions.half_names(series, options)
    halves = {
        1: (0, min(top + 8, height), colours.above, theme.positive[0]),
        -1: (max(bottom - 8, 0), height, colours.below, theme.negative[0]),
    }
    rows = pd.DataFrame(
        {
            "y": y,
            "y2": y2,
            "middle": (y + y2) / 2,
            # A half with nothing in it is low, so its name may reach into the gap.
            "text": shorten(names[side], y2 - y + (bottom - top) / 2, 11, True),
            "ink": ink,
            "tint": theme.tint(hue, 0.07),
        }
        for side, (y, y2, ink, hue) in halves.items()
        if side in series.sides
    )
    return [
        cell(rows, name="banks", x=0, x2=right, fill=Field("tint"), cursor="default"),
        text(
            rows,
            name="half_names",
            x=6 - margin,
            y=Field("middle"),
            angle=-90,
            align="center",
            font_weight="bold",
            fill=Field("ink"),
        ),
    ]
