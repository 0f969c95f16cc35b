"""What stands around the strips: the legend, the bars of all posts, and the two halves."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.legend import Group, Key
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.marks.river.data import RiverData
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views.strips import HAIRLINE, Strips
from wakeline.compilers.marks.river.views.viewport import split_cell
from wakeline.compilers.scales import Time
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.text.metrics import shorten
from wakeline.compilers.text.wording import capital

_DOTTED = "".join(f"M{x} 0h1.500" for x in range(-10, 4, 4)) + "M6-2.500l4 2.500l-4 2.500Z"
_BAR = 2  # the fewest px of the chart for each


def keys(strips: Strips, options: RiverOptions, content: RiverData) -> list[Group]:
    series, layout, theme, grey = strips.series, strips.layout, strips.theme, strips.theme.faint
    river = []
    if not strips.colours.topics:
        names = captions.half_names(series, options)
        fills = {1: theme.positive[0], -1: theme.negative[0]}
        river += [Key(names[side], fills[side]) for side in series.sides]
        if (layout.alive & (series.values == 0)).any():
            river.append(Key.bar(captions.nothing(content), grey, 20, HAIRLINE))
    if series.values.any():
        value = round_below(19 / layout.unit)
        label = captions.thickness(series, value, options, strips.canvas.words)
        river.append(Key.bar(label, grey, 20, value * layout.unit))
    periods = content.attention or series
    if periods.calendar and periods.incomplete:
        river.append(incomplete_key(periods.calendar.noun, theme))
    if not (series.leaders and layout.threads):
        return [("", river)]
    groups = zip(series.leaders.groups, theme.threads, strict=False)
    threads = [Key.bar(group, colour, 20, 3) for group, colour in groups]
    if layout.threads.shifts:
        threads.append(Key("Attention moves", theme.muted, _DOTTED, 20, theme.muted, 1.5))
    return [("Strips", river), ("Leaders", threads)]


def totals_strip(content: RiverData, canvas: Canvas) -> Strip | None:
    """All posts of each period. The column `own` has those of each strip."""
    if not (content.volume and content.attention):
        return None
    bars, words = content.attention.within(canvas.width // _BAR), canvas.words
    assert bars.posts is not None and bars.calendar
    totals = pd.Series(content.volume.totals).groupby(lambda step: step // bars.merged)
    own = pd.DataFrame(bars.posts / totals.size().to_numpy()[:, None], columns=bars.topics)
    frame = pd.DataFrame(bars.spans, columns=["start", "end"]).assign(
        value=totals.mean(),
        label=captions.time_names(bars, words),
        own=own.reindex(columns=content.series.topics).fillna(0).round(1).to_numpy().tolist(),
        complete=np.logical_and.reduceat(content.volume.complete, totals.head(1).index),
    )
    return Strip(
        frame,
        canvas,
        name="volume",
        title=f"{capital(words.many('post'))} per {bars.calendar.noun}",
        domain=(0, canvas.domains.extents["totals"][1] or 1),
        findings=[one for one in canvas.findings if one.measure == "volume"],
    )


def active_totals(totals: Strip, x: Time) -> list[Layer]:
    """The part of each bar that is on the active topic, and the gap of the split."""
    theme = totals.canvas.theme
    part = cell(
        totals.rows,
        name="topic_volume",
        x=x.expr("datum.start"),
        x2=x.expr("datum.end"),
        y=totals.y.expr("active === null ? 0 : datum.own[active]"),
        y2=totals.height,
        fill=Expr(f"active !== null && name_inks[active] || '{theme.muted}'"),
        stroke=theme.background if x.length / len(totals.frame) > 4 else None,
        when="active !== null",
    )
    return [part, split_cell(y=0, y2=totals.height, fill=theme.background)]


def background_layers(strips: Strips, options: RiverOptions, margin: float) -> list[Layer]:
    """What lies behind the strips. A click on it closes the split."""
    theme, colours, height = strips.theme, strips.colours, strips.layout.height
    top, bottom = strips.layout.gap

    def background(rows: pd.DataFrame) -> Layer:
        right = strips.axis.width
        return cell(rows, name="background", x=0, x2=right, fill=Field("tint"), cursor="default")

    if colours.topics:
        return [background(pd.DataFrame({"y": [0], "y2": height, "tint": "transparent"}))]
    names = captions.half_names(strips.series, options)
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
        if side in strips.series.sides
    )
    label = text(
        rows,
        name="half_names",
        x=6 - margin,
        y=Field("middle"),
        angle=-90,
        align="center",
        font_weight="bold",
        fill=Field("ink"),
    )
    return [background(rows), label]
