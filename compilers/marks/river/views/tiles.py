"""Small charts under the river: every topic alone, on one scale."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import paragraphs
from wakeline.compilers.guides.incomplete import stripes
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.marks.river.data import RiverData, Series
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views.strips import TOPIC, Strips
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.model import Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, path_through, ribbon, rule, text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Floats

_TILE, _GUTTER, _NARROWEST = 72, 18, 156


def tiles(
    page: Layout,
    name: str,
    series: Series,
    content: RiverData,
    strips: Strips,
    time: Time,
    when: str | None = None,
    bottom: float = 0,
) -> None:
    """`series` is the river's own, or another of its topics. Tiles grow to reach `bottom`."""
    theme, colours, main = strips.theme, strips.colours, strips.series
    drawn = set(main.drawn) & set(series.drawn)
    if not (shown := [topic for topic, label in enumerate(series.topics) if label in drawn]):
        return
    if series.posts is None:
        shown.sort(key=lambda topic: -series.means[topic])
    texts = captions.tile_texts(series, content.volume, strips.canvas.words)
    page.heading(texts.heading, when, main=False)
    most = max(int((page.width + _GUTTER - 12) // (_NARROWEST + _GUTTER)), 2)
    lines = -(-len(shown) // most)
    columns = max(-(-len(shown) // lines), min(most, 3))
    subheading, height = paragraphs([texts.subheading], page.width, theme, top=-3)
    head = 7 + height
    box = page.row(max(head + lines * _TILE, bottom - page.y))
    width = (box.width + _GUTTER - 12) / columns - _GUTTER
    pitch, series = min((box.height - head) / lines, 100), series.within(80)
    low, high = strips.canvas.domains.extents[series.kind]
    y = Linear((low, high if high > low else 1), (pitch - 11, 16))
    x = Time(time.domain, (0, width), time.grain, clamp=True)
    xs, times = to_the_ends(series, x)
    values, alive = series.values[times], series.alive[times]
    rows = []
    for place, topic in enumerate(shown):
        label, living = series.topics[topic], alive[:, topic]
        up, down = between(xs[living], y(values[living, topic]) - y(0), np.zeros(living.sum()))
        own = colours.topics(label) if colours.topics else theme.named.get(label)
        plain = theme.faint if series is not main else None
        room = width - text_width(texts.figures[topic], 11) - 8
        rows.append(
            {
                "topic": (number := main.topics.index(label)),
                "t": (peak := main.peak(number)),
                "strip": strips.layout.centres[peak, number],
                "x": 6 + place % columns * (width + _GUTTER),
                "y": head + place // columns * pitch,
                "start": xs[living][0],
                "end": xs[living][-1],
                "up": up,
                "down": down if low < 0 else "",
                "above": own or plain or theme.positive[0],
                "below": own or theme.negative[0],
                "figure": texts.figures[topic],
                "text": shorten(label, room, 11, True),
            }
            | {f"v{n}": column[topic] for n, column in enumerate(texts.variables.values())}
        )
    digits = {f"v{n}": 6 for n in range(len(texts.variables))}
    tips = [Tip(label, Field(f"v{n}"), texts.format) for n, label in enumerate(texts.variables)]
    table, left = Rows(pd.DataFrame(rows), f"{name}_rows", digits), Field("x")
    base, right = Expr(f"datum.y + {y(0):.1f}"), Expr(f"datum.x + {width:.1f}")
    top = Expr("datum.y + 7")
    corners = table.frame[["x", "y"]].to_numpy()
    spans = [
        (a + u, b + 16, a + v, b + pitch - 11)
        for u, v in map(x, series.incomplete)
        for a, b in corners
    ]
    striped = Rows(pd.DataFrame(spans, columns=["x", "y", "x2", "y2"]), digits=1)
    layers = [
        subheading,
        cell(
            table,
            name=name,
            x=Expr("datum.x - 6"),
            x2=Expr(f"{right} + 6"),
            y=Expr("datum.y - 3"),
            y2=Expr(f"datum.y + {pitch - 9:.1f}"),
            corner_radius=3,
            fill=Expr(f"active === datum.topic ? '{theme.grid}' : '{theme.surface}'"),
            cursor="pointer",
            tooltip=[TOPIC, *tips],
        ),
        rule(
            table,
            x=Expr("datum.x + datum.start"),
            x2=Expr("datum.x + datum.end"),
            y=base,
            y2=base,
            stroke=theme.faint,
        ),
        ribbon(table, path=Field("up"), x=left, y=base, fill=Field("above")),
        ribbon(table, path=Field("down"), x=left, y=base, fill=Field("below")),
        *(stripes(striped, left, Field("x2"), Field("y"), Field("y2"), theme) if spans else ()),
        text(table, y=top, fill=theme.ink, font_weight="bold"),
        text(table, text=Field("figure"), x=right, y=top, align="right", fill=theme.muted),
    ]
    page.add(Panel(box, layers, main=False, when=when))


def to_the_ends(series: Series, x: Time) -> tuple[Floats, list[int]]:
    """The x of each point, and its time. As in the river, the first and last run on level."""
    count = len(series.spans)
    return x([series.extent[0], *series.times, series.extent[1]]), [0, *range(count), count - 1]


def between(xs: Floats, one: Floats, other: Floats) -> tuple[str, str]:
    """The areas where `one` lies above `other` on the page, and where it lies below."""
    lead = one - other
    turns = np.flatnonzero(lead[1:] * lead[:-1] < 0)
    meets = xs[turns] + np.diff(xs)[turns] * lead[turns] / (lead[turns] - lead[turns + 1])
    all_xs = np.sort(np.concatenate([xs, meets]))
    one, other = np.interp(all_xs, xs, one), np.interp(all_xs, xs, other)
    back = np.column_stack([all_xs, other])[::-1]
    back = back if np.ptp(other) else back[[0, -1]]
    above, below = (
        path_through(np.vstack([np.column_stack([all_xs, edge(one, other)]), back]), closed=True)
        for edge in (np.minimum, np.maximum)
    )
    return above, below
