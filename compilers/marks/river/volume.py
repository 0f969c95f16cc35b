"""The curve of posts over time, above the river."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.old_axes import value_axis
from wakeline.compilers.marks.river.course import Course, across
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Box, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import ribbon, rule, svg_path, text
from wakeline.compilers.scene.theme import Theme
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.intervals import spell_span


def volume_panels(model: Model, course: Course, box: Box, theme: Theme) -> list[Panel]:
    """All posts as an area, and those on the lit topic as a line."""
    attention, clock = model.attention, model.clock
    steps = len(attention.totals)
    start, end = (clock.index_of(time) - model.first for time in course.extent)
    points = min(box.width / 5, 4 * len(course.xs) + 20)
    size = max(1, int((end - start) / points))
    bounds = np.arange(max(start, 0), min(end, steps) + 1, size)
    counts = np.vstack([attention.totals, attention.posts])
    means = np.add.reduceat(counts[:, : bounds[-1]], bounds[:-1], axis=1) / size
    times = [clock.start(model.first + int(bound)) for bound in bounds]
    edges = np.array([course.place(time) for time in times])
    middles = (edges[1:] + edges[:-1]) / 2
    # A point at every time of the river lets the curve part exactly where the river does.
    xs = np.unique(np.concatenate([[0, box.width], middles.round(2), course.xs]))
    most = means[0].max() or 1
    ys = np.array([np.interp(xs, middles, box.height * (1 - row / most)) for row in means])
    nearest = np.abs((xs[1:] + xs[:-1])[:, None] / 2 - middles).argmin(axis=1)
    frame = pd.DataFrame({"x": xs[:-1], "x2": xs[1:], "y": ys[0, :-1], "y2": ys[0, 1:]})
    frame["posts"] = means[0, nearest]
    frame["span"] = [spell_span(times[place], times[place + 1]) for place in nearest]
    frame["own"] = [
        pair.round().astype(int).ravel().tolist() for pair in np.stack([ys[1:, :-1], ys[1:, 1:]]).T
    ]
    rows = Rows(frame, "volume_rows")

    after = "focus && datum.x >= xs[cut]"
    x, x2 = Expr(across("datum.x", after)), Expr(across("datum.x2", after))
    outline = svg_path(
        "M", (x, box.height), "V", ("datum.y",), "L", (x2, "datum.y2"), "V", (box.height,), "Z"
    )
    own, own2 = (Expr(f"datum.own[2 * lit + {end}]") for end in (0, 1))
    curves = [
        ribbon(
            rows,
            name="volume",
            path=Expr(outline),
            fill=theme.grid,
            stroke=theme.grid,
            tooltip=[Tip("Time", Field("span")), Tip("Posts in a step", Field("posts"), ",.1~f")],
        ),
        rule(rows, x=x, x2=x2, stroke=theme.muted, stroke_cap="round"),
        rule(
            rows,
            name="topic_volume",
            x=x,
            x2=x2,
            y=own,
            y2=own2,
            stroke=theme.ink,
            stroke_width=1.5,
            stroke_cap="round",
            when="lit !== null",
        ),
    ]
    ticks = [0, round_below(most)]
    axis = value_axis(ticks, lambda posts: box.height * (1 - posts / most), theme, grid=box.width)
    caption = f"'Posts per {clock.noun}' + (lit === null ? '' : ': all, and on ' + names[lit])"
    axis.append(text(None, text=Expr(caption), x=0, y=-10, fill=theme.muted))
    return [Panel(box, axis), Panel(box, curves, clip=True)]
