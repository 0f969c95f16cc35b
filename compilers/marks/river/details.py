"""Small charts under the river: every topic alone, and the chosen one's two powers."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.old_axes import compact, time_axis, value_axis
from wakeline.compilers.marks.river.strips import TOPIC, Strips
from wakeline.compilers.scales.position import nice_ticks
from wakeline.compilers.scene.model import Box, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, path_through, ribbon, rule, text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Floats

HEAD = 26
_TILE, _GUTTER, _NARROWEST = 68, 18, 140


def tile_grid(topics: int, width: float) -> tuple[int, float]:
    """The number of columns of the overview, and its height."""
    most = int((width + _GUTTER - 12) // (_NARROWEST + _GUTTER))
    lines = -(-topics // most)
    return max(-(-topics // lines), min(most, 3)), HEAD + lines * _TILE


def overview(strips: Strips, box: Box, when: str | None) -> Panel:
    """Each topic's own series on one scale, from the highest mean to the lowest."""
    series, theme, colours = strips.course.series, strips.theme, strips.colours
    shown = np.flatnonzero(series.known.any(axis=0))
    columns, _ = tile_grid(len(shown), box.width)
    width = (box.width + _GUTTER - 12) / columns - _GUTTER
    pitch = min((box.height - HEAD) / -(-len(shown) // columns), 100)
    high, low = max(series.values.max(), 0), min(series.values.min(), 0)
    unit = (pitch - 27) / ((high - low) or 1)
    means = series.values.sum(axis=0) / np.maximum(series.known.sum(axis=0), 1)
    xs, tiles = strips.course.xs * width / strips.course.width, []
    if len(xs) == 1:
        xs = np.array([0, width])
    for place, topic in enumerate(sorted(shown, key=lambda topic: -means[topic])):
        alive, values = strips.layout.alive[:, topic], series.values[:, topic]
        peak = peak_of(strips, int(topic))
        alive, values = np.resize(alive, len(xs)), np.resize(values, len(xs))
        up, down = between(xs[alive], -values[alive] * unit, np.zeros(alive.sum()))
        tiles.append(
            {
                "topic": topic,
                "t": peak,
                "strip": strips.layout.centres[peak, topic],
                "x": 6 + place % columns * (width + _GUTTER),
                "y": HEAD + place // columns * pitch,
                "start": xs[alive][0],
                "end": xs[alive][-1],
                "up": up,
                "down": down,
                "mean": (mean := ("+" if means[topic] > 0 else "") + _figure(strips)(means[topic])),
                "text": shorten(series.topics[topic], width - text_width(mean, 11) - 10, 11, True),
            }
        )
    rows, x = Rows(pd.DataFrame(tiles), "tile_rows"), Field("x")
    base, right = Expr(f"datum.y + {16 + high * unit:.1f}"), Expr(f"datum.x + {width:.1f}")
    name = Expr("datum.y + 7")
    what = "power" if series.leaders else "value"
    layers = [
        heading(f"Each strip alone, on one scale, with its mean {what}", box.width, theme),
        cell(
            rows,
            name="tiles",
            x=Expr("datum.x - 6"),
            x2=Expr(f"{right} + 6"),
            y=Expr("datum.y - 3"),
            y2=Expr(f"datum.y + {pitch - 9:.1f}"),
            corner_radius=3,
            fill=Expr(f"lit === datum.topic ? '{theme.grid}' : '{theme.surface}'"),
            cursor="pointer",
            tooltip=[TOPIC, Tip("Mean", Field("mean"))],
        ),
        rule(
            rows,
            x=Expr("datum.x + datum.start"),
            x2=Expr("datum.x + datum.end"),
            y=base,
            y2=base,
            stroke=theme.faint,
        ),
        ribbon(rows, path=Field("up"), x=x, y=base, fill=colours.greens[0]),
        ribbon(rows, path=Field("down"), x=x, y=base, fill=colours.oranges[0]),
        text(rows, y=name, fill=theme.ink, font_weight="bold"),
        text(rows, text=Field("mean"), x=right, y=name, align="right", fill=theme.muted),
    ]
    return Panel(box, layers, main=False, when=when)


def _figure(strips: Strips) -> Callable[[float], str]:
    if strips.course.series.leaders:
        return lambda power: f"{power:.3f}".replace("-", "−")
    return compact


def peak_of(strips: Strips, topic: int) -> int:
    """The time at which a strip is thickest."""
    return int(
        np.where(strips.layout.alive[:, topic], strips.layout.thickness[:, topic], -1).argmax()
    )


def between(xs: Floats, one: Floats, other: Floats) -> tuple[str, str]:
    """The areas where `one` lies above `other` on the page, and where it lies below."""
    lead = one - other
    turns = np.flatnonzero(lead[1:] * lead[:-1] < 0)
    meets = xs[turns] + np.diff(xs)[turns] * lead[turns] / (lead[turns] - lead[turns + 1])
    all_xs = np.sort(np.concatenate([xs, meets]))
    one, other = np.interp(all_xs, xs, one), np.interp(all_xs, xs, other)
    back = np.column_stack([all_xs, other])[::-1]
    back = back if other.any() else back[[0, -1]]
    above, below = (
        path_through(np.vstack([np.column_stack([all_xs, edge(one, other)]), back]), closed=True)
        for edge in (np.minimum, np.maximum)
    )
    return above, below


def playfair(strips: Strips, box: Box, when: str) -> list[Panel]:
    """Cooperation and competition as two lines, with the difference shaded between them."""
    course, theme, colours = strips.course, strips.theme, strips.colours
    leaders = course.series.leaders
    assert leaders is not None
    plot = Box(box.x + 32, box.y + HEAD + 16, box.width - 40, box.height - HEAD - 38)
    powers = np.array([leaders.cooperation.sum(axis=2), leaders.competition.sum(axis=2)])
    most = powers.max() or 1
    lines = []
    for topic in np.flatnonzero(strips.layout.alive.any(axis=0)):
        alive = strips.layout.alive[:, topic]
        xs = course.xs[alive] * plot.width / course.width
        ys = plot.height * (1 - powers[:, alive, topic] / most)
        if len(xs) == 1:
            xs, ys = xs + np.array([-6, 6]), ys.repeat(2, axis=1)
        lines.append(
            (topic, *between(xs, *ys), *(path_through(np.column_stack([xs, y])) for y in ys))
        )
    columns = ["topic", "up", "down", "cooperation", "competition"]
    rows, chosen = Rows(pd.DataFrame(lines, columns=columns)), "focus && datum.topic === focus[0]"
    cut = Expr(f"xs[max(cut, 0)] * {plot.width / course.width:.5f}")
    layers: list[Layer] = [
        *value_axis(
            nice_ticks(0, most, 4), lambda p: plot.height * (1 - p / most), theme, grid=plot.width
        ),
        *time_axis(
            *course.extent,
            lambda time: course.place(time) * plot.width / course.width,
            plot.width,
            theme,
            y=plot.height,
        ),
        rule(None, x=cut, x2=cut, y=0, y2=plot.height, stroke=theme.ink, stroke_dash=(2, 2)),
    ]
    sides = (
        ("up", "cooperation", colours.greens, colours.green),
        ("down", "competition", colours.oranges, colours.orange),
    )
    for area, _, shades, _ in sides:
        layers.append(ribbon(rows, path=Field(area), fill=shades[1], fill_opacity=0.7, when=chosen))
    for place, (_, line, _, colour) in enumerate(sides):
        layers += [
            ribbon(
                rows,
                name=line,
                path=Field(line),
                stroke=colour,
                stroke_width=1.6,
                stroke_join="round",
                when=chosen,
            ),
            text(None, text=f"— {line}", x=-32 + 88 * place, y=-16, fill=colour),
        ]
    title = Expr("focus ? names[focus[0]] + ': its two powers' : ''")
    return [
        Panel(box, [heading(title, box.width - 4, theme)], main=False, when=when),
        Panel(plot, layers, main=False, when=when),
    ]
