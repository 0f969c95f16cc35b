"""The stack of loyalty levels, and the labels beside it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.incomplete import incomplete_periods
from wakeline.compilers.marks.flow.layout.streams import HEADROOM, spread
from wakeline.compilers.marks.flow.views.branches import Streams
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.model import Axis, Box, Layer, Panel
from wakeline.compilers.scene.primitives import band_path, ribbon, symbol, text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Flags
from wakeline.transforms.loyalty.rates import rates_by_level

LABELS_WIDTH = 132

_LINE = 16
_HEADING = 50  # the room above the first label, for their heading and the key to branch widths


def stack_panel(streams: Streams, scale: int, view: int, box: Box, x: Time) -> Panel:
    """An incomplete period stands apart, so that no slope leads down to it."""
    history, ruler = streams.users.histories[scale][view], streams.rulers[scale]
    edges, half = streams.streams[scale][view].edges, ruler.step / 2
    incomplete = np.flatnonzero(~history.complete).tolist()
    runs = [*_runs(history.complete), *((t, t + 1) for t in incomplete if np.ptp(edges[t]))]
    bands = []
    for level, colour in enumerate(streams.colours(scale) if runs else ()):
        # Each layer reaches down to the baseline behind the next, so that no seam shows.
        paths = (
            band_path(
                [ruler.x[a] - half, *ruler.x[a:b], ruler.x[b - 1] + half],
                np.pad(edges[a:b, level], 1, "edge"),
                box.height,
                2,
            )
            for a, b in runs
        )
        bands.append(ribbon(None, path="".join(paths), fill=colour))
    start, top = history.calendar.start_time, min(HEADROOM, box.height - 1)
    spans = [
        (start(history.span[0] + a), start(history.span[0] + b))
        for a, b in _runs(~history.complete)
    ]
    stripes = incomplete_periods(x, spans, box.height, streams.canvas.theme, top)

    y = Linear((0, (box.height - HEADROOM) / ruler.layer or 1), (box.height, top))
    tallest = max(streams.heights) - HEADROOM
    ticks = Linear((0, tallest / ruler.layer), (0, 1)).ticks(max(3, int(tallest / 45)), whole=True)
    label = streams.canvas.words.number if ticks[-1] < 100_000 else None
    left = Axis("left", grid=True, ticks=[n for n in ticks if n <= y.domain[1]], label=label)
    layers = [*streams.zoom.move(*bands), *stripes]
    return Panel(box, layers, clip=True, x=x, y=y, axes=[left, Axis("bottom")])


def level_labels(streams: Streams, scale: int, view: int) -> list[Layer]:
    """Each level beside its end, with its return rate where that differs between levels."""
    history, names = streams.users.histories[scale][view], streams.names[scale]
    stream, theme = streams.streams[scale][view], streams.canvas.theme
    used, floor = np.flatnonzero(stream.sizes.any(axis=0)).tolist(), stream.edges[0, -1]
    if len(used) < 2 or _LINE * len(used) + _HEADING > floor or not history.complete.any():
        return []
    edges = stream.edges[np.flatnonzero(history.complete)[-1]]
    middles = ((edges[:-1] + edges[1:]) / 2)[used]
    y = spread(middles, _LINE, _HEADING + _LINE / 2, floor - _LINE / 2)
    rates = rates_by_level(history)
    shares = [
        "" if rates is None or np.isnan(rates[n]) else names.words.percent(round(rates[n], 2))
        for n in used
    ]
    room = LABELS_WIDTH - 30 - max(text_width(share, 12, bold=True) for share in shares)
    labels = [names.levels(n, n) for n in used]
    if max(text_width(label, 11) for label in labels) > room:
        labels = [shorten(names.short[n], room, 11) for n in used]
    colours = np.array(streams.colours(scale))[used]
    rows = pd.DataFrame({"y": y, "level": labels, "text": shares, "colour": colours})
    layers = [
        symbol(rows, x=14, shape="square", size=100, fill=Field("colour")),
        text(rows, x=24, text=Field("level"), fill=theme.ink),
    ]
    if rates is not None:
        right = LABELS_WIDTH
        layers += [
            caption(names.rate.capitalize(), theme, x=right, y=y[0] - 17, align="right"),
            text(rows, x=right, align="right", font_size=12, font_weight="bold", fill=theme.ink),
        ]
    return layers


def _runs(flags: Flags) -> Iterator[tuple[int, int]]:
    """The start and stop of each run of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(changes[::2], changes[1::2], strict=True)
