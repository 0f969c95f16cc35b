"""All posts of each period as bars above the river, and stripes over incomplete periods."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.river.data import Series
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.marks.river.views.viewport import SPLIT
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule
from wakeline.compilers.text.wording import capital
from wakeline.transforms.arrays import ratio
from wakeline.transforms.attention.volume import Volume

HEIGHT = 44
_NARROWEST = 3  # px for each bar


def totals_axis(volume: Volume, canvas: Canvas) -> tuple[Linear, Axis]:
    most = canvas.domains.extents["totals"][1] or 1
    title = f"{capital(canvas.words.many('post'))} per {volume.timeline.clock.noun}"
    axis = Axis("left", title=title, grid=True, ticks=[0, round_below(most)])
    return Linear((0, most), (HEIGHT, 0)), axis


def totals_panel(volume: Volume, attention: Series, strips: Strips, x: Time, box: Box) -> Panel:
    """The part of each bar that is on the lit topic stands out."""
    canvas, theme = strips.canvas, strips.theme
    y, axis = totals_axis(volume, canvas)
    bars = attention.within(int(box.width // _NARROWEST))
    assert bars.posts is not None
    starts = np.arange(0, len(volume.totals), bars.merged)
    sizes = np.diff([*starts, len(volume.totals)]) * 1.0
    own = pd.DataFrame(ratio(bars.posts, sizes[:, None]), columns=bars.topics)
    frame = pd.DataFrame(
        {
            "start": [x.stamp(max(start, x.domain[0])) for start, _ in bars.spans],
            "end": [x.stamp(min(end, x.domain[1])) for _, end in bars.spans],
            "posts": np.add.reduceat(volume.totals, starts) / sizes,
            "own": own.reindex(columns=strips.series.topics).fillna(0).round(1).to_numpy().tolist(),
            "span": captions.time_names(bars, canvas.words),
        }
    )
    rows = Rows(frame[frame["start"] < frame["end"]], "volume_rows")
    left, right, floor = x.expr("datum.start"), x.expr("datum.end"), y.expr(0)
    parted = 1 if box.width / len(frame) > 5 else 0
    count = canvas.words.counted_code("datum.posts", "post")
    layers = [
        cell(
            rows,
            name="volume",
            x=left,
            x2=right,
            y=y.expr("datum.posts"),
            y2=floor,
            fill=theme.tint(theme.faint, 0.55),
            stroke=theme.background,
            stroke_width=parted,
            tooltip=[Tip("Time", Field("span")), Tip("Count", count)],
        ),
        cell(
            rows,
            name="topic_volume",
            x=left,
            x2=right,
            y=y.expr("lit === null ? 0 : datum.own[lit]"),
            y2=floor,
            fill=Expr(f"lit !== null && name_inks[lit] || '{theme.muted}'"),
            stroke=theme.background,
            stroke_width=parted,
            when="lit !== null",
        ),
        *stripes(volume, x, box.height, canvas),
        cell(
            None,
            x=Expr(SPLIT),
            x2=Expr(f"{SPLIT} + opening"),
            y=0,
            y2=box.height,
            fill=theme.background,
            when="focus",
        ),
    ]
    return Panel(box, layers, clip=True, x=x, y=y, axes=[axis])


def stripes(volume: Volume, x: Time, height: float, canvas: Canvas) -> list[Layer]:
    """Each is one dashed line, as wide as its period."""
    if not volume.incomplete:
        return []
    line = volume.timeline
    ends = [x([line.start(part.step), line.start(part.step + 1)]) for part in volume.incomplete]
    rows = pd.DataFrame(np.clip(ends, 0, x.length), columns=["x", "x2"])
    left, right = x.moved(Field("x")), x.moved(Field("x2"))
    middle = Expr(f"({left} + {right}) / 2")
    stripe = rule(
        rows,
        name="incomplete",
        x=middle,
        x2=middle,
        y=0,
        y2=height - 1,
        stroke=canvas.theme.background,
        stroke_width=Expr(f"{right} - {left}"),
        stroke_dash=(2, 2),
        stroke_opacity=0.55,
    )
    return [stripe]
