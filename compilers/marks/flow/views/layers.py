"""The stack of loyalty levels, its incomplete periods, and the labels beside it."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.marks.flow.layout.streams import SKY, Ruler, Stream, spread
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import band_path, points, ribbon, symbol, text
from wakeline.compilers.scene.theme import Theme, ramp
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.trends import returning

SIDE = 132  # the width of the labels beside a stack

_HATCH, _MOST_HATCHED = 7, 20
_LINE = 16
_TOP = SKY - 34  # of an incomplete period's column


def level_colours(history: History, theme: Theme) -> list[str]:
    return ramp(theme.sequential, len(history.bins))


def bands(history: History, stream: Stream, ruler: Ruler, zoom: Zoom, theme: Theme) -> list[Layer]:
    """An incomplete period stands apart and pale, so that no slope leads down to it."""
    layers, floor, half = [], stream.edges[0, -1], ruler.step / 2
    alone = [(t, t + 1) for t in np.flatnonzero(~history.complete & stream.sizes.any(axis=1))]
    for runs, strength in ((list(_runs(history.complete)), 1), (alone, 0.35)):
        for level, colour in enumerate(level_colours(history, theme) if runs else ()):
            # Each layer reaches down to the baseline behind the next, so that no seam shows.
            paths = (
                band_path(
                    [ruler.x[a] - half, *ruler.x[a:b], ruler.x[b - 1] + half],
                    np.pad(stream.edges[a:b, level], 1, "edge"),
                    floor,
                    2,
                )
                for a, b in runs
            )
            layers.append(ribbon(None, path="".join(paths), fill=theme.tint(colour, strength)))
    return zoom.move(*layers, *_incomplete(history, ruler, floor, theme))


def incomplete_key(history: History, theme: Theme) -> Key:
    path = "M-6 0L0-6M-6 6L6-6M0 6L6 0"
    return Key(f"incomplete {history.calendar.period}", path=path, stroke=theme.faint)


def _incomplete(history: History, ruler: Ruler, floor: float, theme: Theme) -> list[Layer]:
    ends = np.array(list(_runs(~history.complete))).reshape(-1, 2) * ruler.step
    if not len(ends):
        return []
    gap, tall, lines = _HATCH * max(1, len(ends) / _MOST_HATCHED), floor - _TOP, []
    for left, right in ends:
        for start in np.arange(left - tall, right, gap):
            x = np.clip([start, start + tall], left, right)
            lines.append("M" + points(np.column_stack([x, floor - (x - start)])))
    wide = text_width("incomplete", 11)
    rows = pd.DataFrame({"x": ends.mean(axis=1), "width": np.diff(ends).ravel()})
    level, upright = rows[rows["width"] >= wide], rows[rows["width"].between(12, wide - 0.01)]
    return [
        ribbon(
            None, path="".join(lines), stroke=theme.faint, stroke_opacity=0.55, stroke_width=0.7
        ),
        text(level, text="incomplete", y=_TOP - 8, align="center", fill=theme.muted),
        text(upright, text="incomplete", y=_TOP + 2, angle=-90, align="right", fill=theme.ink),
    ]


def side_labels(history: History, stream: Stream, names: Names, theme: Theme) -> list[Layer]:
    """Each level, beside its end, with the share of its users who are there in the next period."""
    back, could = returning(history)
    used = np.flatnonzero(could).tolist()
    floor = stream.edges[0, -1]
    if not len(used) or _LINE * len(used) + 32 > floor:
        return []
    edges = stream.edges[np.flatnonzero(history.complete)[-1]]
    y = spread(((edges[:-1] + edges[1:]) / 2)[used], _LINE, 32 + _LINE / 2, floor - _LINE / 2)
    percent = names.words.percent
    shares = [
        percent(min(share, 0.999), 1) if 0.995 <= share < 1 else percent(round(share, 2))
        for share in back[used] / could[used]
    ]
    room = SIDE - 30 - max(text_width(share, 12, bold=True) for share in shares)
    labels = [names.levels(n, n) if len(could) > 1 else "All" for n in used]
    if max(text_width(label, 11) for label in labels) > room:
        labels = [shorten(names.short[n], room, 11) for n in used]
    colours = np.array(level_colours(history, theme))[used]
    rows = pd.DataFrame({"y": y, "level": labels, "share": shares, "colour": colours})
    lines = [f"Share who {names.stay}", f"the next {history.calendar.period}"]
    heading = pd.DataFrame({"text": lines, "y": y[0] - np.array([31, 18])})
    return [
        text(heading, x=SIDE, align="right", fill=theme.muted),
        symbol(rows, x=14, shape="square", size=100, fill=Field("colour")),
        text(rows, x=24, text=Field("level"), fill=theme.ink),
        text(
            rows,
            x=SIDE,
            text=Field("share"),
            align="right",
            font_size=12,
            font_weight="bold",
            fill=theme.ink,
        ),
    ]


def _runs(flags: np.ndarray) -> Iterator[tuple[int, int]]:
    """The start and stop of each run of true values."""
    changes = np.flatnonzero(np.diff(flags, prepend=False, append=False)).tolist()
    return zip(changes[::2], changes[1::2], strict=True)
