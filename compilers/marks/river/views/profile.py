"""The chosen topic on axes of its own: its attention, or its two powers."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.axes import room
from wakeline.compilers.guides.incomplete import incomplete_periods
from wakeline.compilers.guides.legend import Key, heading, legend
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.marks.river.views.tiles import between, to_the_ends
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.model import Axis, Box, Layer, Panel, Rows
from wakeline.compilers.scene.primitives import path_through, ribbon, rule

_CHOSEN = "focus && datum.topic === focus[0]"


def profile(strips: Strips, time: Time, box: Box, when: str) -> list[Panel]:
    """Two lines with the difference shaded between them. For attention the second is zero."""
    series, theme, colours, words = strips.series, strips.theme, strips.colours, strips.canvas.words
    lines = np.array([series.values, 0 * series.values])
    if leaders := series.leaders:
        lines = np.array([leaders.cooperation.sum(axis=2), leaders.competition.sum(axis=2)])
    head = 42 if leaders else 30
    y = Linear((0, lines.max() or 1), (box.height - head - 24, 0))
    share = (
        (lambda value: words.percent(value, int(lines.max() < 0.05)))
        if series.kind == "share"
        else None
    )
    side = Axis("left", grid=True, label=share, whole=series.kind == "posts")
    left = room(side, y, words)
    plot = Box(box.x + left, box.y + head, box.width - left - 16, y.length)
    x = Time(time.domain, (0, plot.width), time.grain)
    found, (places, times) = [], to_the_ends(series, x)
    for topic in np.flatnonzero(series.known.any(axis=0)):
        alive = strips.layout.alive[times, topic]
        xs, ys = places[alive], y(lines[:, times, topic][:, alive])
        if len(xs) == 1:
            xs, ys = xs + np.array([-6, 6]), ys.repeat(2, axis=1)
        paths = (*between(xs, *ys), *(path_through(np.column_stack([xs, one])) for one in ys))
        found.append((topic, *paths, colours.topics and colours.topics(series.topics[topic])))
    frame = pd.DataFrame(found, columns=["topic", "up", "down", "first", "second", "fill"])
    rows = Rows(frame.drop(columns=["fill"] if leaders else ["down", "second"]))
    cut = Expr(f"xs[max(cut, 0)] * {plot.width / time.length:.5f}")

    def line(name: str, path: str, colour: str | Expr) -> Layer:
        return ribbon(
            rows,
            name=name,
            path=Field(path),
            stroke=colour,
            stroke_width=1.6,
            stroke_join="round",
            when=_CHOSEN,
        )

    panels = []
    if leaders:
        title = "': its two powers'"
        keys = [Key.line("cooperation", colours.above), Key.line("competition", colours.below)]
        key = legend([("", keys)], box.y + 16, box.width, theme, x=box.x, when=when)
        panels.append(replace(key, main=False, legend=False))
        layers = [
            ribbon(rows, path=Field("up"), fill=theme.tint(theme.positive[0], 0.5), when=_CHOSEN),
            ribbon(rows, path=Field("down"), fill=theme.tint(theme.negative[0], 0.5), when=_CHOSEN),
            line("cooperation", "first", colours.above),
            line("competition", "second", colours.below),
        ]
    else:
        title = f"': {'share of ' * (series.kind == 'share')}' + {words.noun_code('post')}"
        layers = [
            ribbon(rows, path=Field("up"), fill=Field("fill"), fill_opacity=0.7, when=_CHOSEN),
            line("profile", "first", Expr("name_inks[datum.topic]")),
            *incomplete_periods(x, series.incomplete, plot.height, theme),
        ]
    layers += [rule(None, x=cut, x2=cut, y=0, y2=plot.height, stroke=theme.ink, stroke_dash=(2, 2))]
    top = heading(Expr(f"focus ? names[focus[0]] + {title} : ''"), box.width - 4, theme)
    return [
        *panels,
        Panel(box, [top], main=False, when=when),
        Panel(plot, layers, main=False, when=when, x=x, y=y, axes=[Axis("bottom"), side]),
    ]
