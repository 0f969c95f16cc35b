"""Headline numbers as a grid of tiles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.text.metrics import shorten, text_width, wrap

_SIZE, _SMALL, _LINE, _GAP, _PAD = 26, 12, 15, 10, 12
_FIRST_LINE, _MIN_WIDTH = 50, 120


class Change(NamedTuple):
    text: str
    is_real: bool | None
    """Whether it is beyond chance. None where it could not be tested."""

    @property
    def shown(self) -> str:
        by_chance = self.is_real is False and self.text[:1] in ("▲", "▼")
        return f"{self.text}, within\xa0chance" if by_chance else self.text

    @property
    def in_words(self) -> str:
        return self.shown.replace("▲", "up").replace("▼", "down").replace("\xa0", " ")


def tiles_panel(
    tiles: Sequence[tuple[str, str]], changes: Sequence[Change], canvas: Canvas
) -> Panel:
    """Each tile is a number and its label. The rows have about as many tiles as each other."""
    theme, width = canvas.theme, canvas.width + _GAP
    needed = max(_MIN_WIDTH, *(text_width(number, _SIZE, True) + 2 * _PAD for number, _ in tiles))
    rows = math.ceil(len(tiles) / max(1, width // (needed + _GAP)))
    columns = math.ceil(len(tiles) / rows)
    step = width / columns
    room = step - _GAP - 2 * _PAD
    labels = [wrap(label, room, _SMALL) for _, label in tiles]
    remarks = [
        wrap(one.shown, room, _SMALL, bool(one.is_real)) if one.text else [] for one in changes
    ]
    remarks_at = _FIRST_LINE + _LINE * max(map(len, labels)) + 4 * any(remarks)
    height = remarks_at + _LINE * max(map(len, remarks))

    frame = pd.DataFrame({"text": [shorten(number, room + 1, _SIZE, True) for number, _ in tiles]})
    frame["x"], frame["y"] = frame.index % columns * step, frame.index // columns * (height + _GAP)
    boxes = frame[["x", "y"]].assign(x2=frame["x"] + step - _GAP, y2=frame["y"] + height)

    def lines(texts: Sequence[Sequence[str]], top: float) -> pd.DataFrame:
        placed = [
            (line, x + _PAD, y + top + _LINE * n)
            for x, y, own in zip(frame["x"], frame["y"], texts, strict=True)
            for n, line in enumerate(own)
        ]
        return pd.DataFrame(placed, columns=["text", "x", "y"])

    bold: dict[str, Any] = {"font_weight": "bold", "fill": theme.ink}
    layers = [
        cell(boxes, fill=theme.surface, corner_radius=4),
        text(frame, name="numbers", y=Field("y"), dx=_PAD, dy=25, font_size=_SIZE, **bold),
        text(lines(labels, _FIRST_LINE), font_size=_SMALL, fill=theme.muted),
    ]
    looks: dict[bool, dict[str, Any]] = {True: bold, False: {"fill": theme.muted}}
    for is_real, look in looks.items():
        own = [
            r if bool(c.is_real) == is_real else [] for r, c in zip(remarks, changes, strict=True)
        ]
        if any(own):
            layers.append(text(lines(own, remarks_at), font_size=_SMALL, **look))
    return Panel(Box(0, 0, canvas.width, rows * (height + _GAP) - _GAP), layers)
