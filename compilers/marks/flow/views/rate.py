"""The return rate of each period, as a strip above a provider's flow."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.marks.flow.data import Users
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Tip
from wakeline.transforms.loyalty.rates import shown_rate


def rate_strip(users: Users, canvas: Canvas, scale: int, view: int, box: Box, x: Time) -> Panel:
    history, words = users.histories[scale][view], canvas.words
    calendar, (share, base) = history.calendar, shown_rate(history)
    frame = pd.DataFrame(
        {
            "start": map(calendar.start_time, history.span),
            "end": (calendar.start_time(index + 1) for index in history.span),
            "label": (words.period(calendar, index) for index in history.span),
            "value": share,
            "base": np.where(base > 0, base, np.nan),
            "complete": history.complete,
        }
    )
    # Round ends, far enough apart that small noise does not fill the strip.
    low, high = canvas.domains.extents[f"return rate a {calendar.noun}"]
    high = max(math.ceil(high * 10 - 1e-9), 2)
    low = min(math.floor(low * 10 + 1e-9), high - 2)
    about = ("retention", users.subject(view))
    own = [one for one in canvas.findings if (one.measure, one.subject) == about]
    strip = Strip(
        frame,
        canvas,
        "line",
        name=users.layer_name("rate", scale, view),
        height=box.height,
        format=words.percent,
        domain=(low / 10, (high + 0.06 * (high - low)) / 10),  # with room for dots at the top
        findings=own if scale == users.opening else (),
        tooltip=[Tip("Out of", Field("base"), ",")],
    )
    axis = replace(strip.axis, ticks=[low / 10, high / 10])
    return replace(strip.panel(box, x, time_axis=False), axes=[axis])
