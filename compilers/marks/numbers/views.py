"""Headline numbers as a grid of tiles."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any, NamedTuple

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.tooltips import exact, exact_in_csv
from wakeline.compilers.marks.numbers.figures import Figure, Tile
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Layer, Panel, Tip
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


def tiles_panel(tiles: Sequence[Tile], changes: Sequence[Change], canvas: Canvas) -> Panel:
    """The tiles in rows of about equal length."""
    numbers = [tile.text for tile in tiles]
    theme, width = canvas.theme, canvas.width + _GAP
    needed = max(_MIN_WIDTH, *(text_width(number, _SIZE, True) + 2 * _PAD for number in numbers))
    rows = math.ceil(len(tiles) / max(1, width // (needed + _GAP)))
    columns = math.ceil(len(tiles) / rows)
    step = width / columns
    room = step - _GAP - 2 * _PAD
    labels = [wrap(tile.label, room, _SMALL) for tile in tiles]
    remarks = [
        wrap(one.shown, room, _SMALL, bool(one.is_real)) if one.text else [] for one in changes
    ]
    remarks_at = _FIRST_LINE + _LINE * max(map(len, labels)) + (4 if any(remarks) else 0)
    height = remarks_at + _LINE * max(map(len, remarks))

    frame = pd.DataFrame({"text": [shorten(number, room + 1, _SIZE, True) for number in numbers]})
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
        _backgrounds(tiles, boxes, theme.surface),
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


def _backgrounds(tiles: Sequence[Tile], boxes: pd.DataFrame, fill: str) -> Layer:
    """Each tile's box. Its tooltip is the tile's row in a page's CSV."""
    rows = boxes.assign(label=[tile.label for tile in tiles], text=[tile.text for tile in tiles])
    rows["value"] = exact(_number(tile.now) for tile in tiles)
    tooltip = [Tip("Measure", Field("label")), Tip("Value", exact_in_csv("text", "value"))]
    if any(tile.change for tile in tiles):
        before = [_number(tile.before) for tile in tiles]
        rows["before"] = exact(before)
        rows["before_text"] = [tile.write(value) for tile, value in zip(tiles, before, strict=True)]
        tooltip.append(Tip("Before", exact_in_csv("before_text", "before")))
    return cell(rows, name="tiles", fill=fill, corner_radius=4, tooltip=tooltip)


def _number(figure: Figure | None) -> float:
    return float(figure.value) if figure and figure.is_number else math.nan
