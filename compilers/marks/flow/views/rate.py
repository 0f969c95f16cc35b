"""The return rate of each period, as a strip above a provider's flow."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.rates import rate_extent
from wakeline.compilers.guides.strip import Strip, period_frame
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Tip
from wakeline.compilers.text.wording import capital
from wakeline.transforms.loyalty.rates import shown_rate


def rate_strip(users: FlowData, canvas: Canvas, scale: int, view: int, box: Box, x: Time) -> Panel:
    history, words = users.histories[scale][view], canvas.words
    calendar, (share, base) = history.calendar, shown_rate(history)
    frame = period_frame(calendar, history.span, words).assign(
        value=share, base=np.where(base > 0, base, np.nan), complete=history.complete
    )
    low, high = canvas.domains.extents[f"return rate a {calendar.noun}"]
    domain = rate_extent(pd.Series([low, high] if low <= high else []))
    subject, rate = users.subject(view), Names(history, users.about, words).rate
    own = [one for one in canvas.findings if (one.measure, one.subject) == ("retention", subject)]
    strip = Strip(
        frame,
        canvas,
        "line",
        name=users.layer_name("rate", scale, view),
        measure=capital(rate) + (f" of {subject}" if subject else ""),
        height=box.height,
        format=words.percent,
        domain=domain,
        findings=own if scale == users.opening else (),
        tooltip=[Tip("Out of", Field("base"), ",")],
    )
    axis = replace(strip.axis, ticks=domain)
    return replace(strip.panel(box, x, time_axis=False), axes=[axis])
