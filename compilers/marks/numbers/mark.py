"""The `numbers` mark: a row of headline numbers."""

from __future__ import annotations

from datetime import date
from numbers import Real
from typing import Any

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.mark import TableMark
from wakeline.compilers.marks.numbers.options import MOST, Number, NumbersOptions
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.text.metrics import shorten, text_width, wrap
from wakeline.compilers.text.wording import Wording, capital
from wakeline.grammar.errors import KeyPath, WakelineError, within
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known

_SIZE, _LABEL, _GAP, _PAD = 26, 12, 10, 12


class Numbers(NumbersOptions, TableMark):
    """A row of headline numbers from a table."""

    def contract(self, known: Known) -> Contract:
        if option := next((key for key in ("window", "select") if getattr(self, key)), None):
            raise WakelineError(f"numbers have no `{option}`. Use `filter`.", at=(option,))
        named: dict[KeyPath, str] = {("table",): self.table}
        named |= {
            ("values", n, "table"): one.table for n, one in enumerate(self.values) if one.table
        }
        return self.reading(known, named)

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        theme, tiles = canvas.theme, []
        for index, one in enumerate(self.values or self._every_column(data)):
            with within("values", index):
                shown = _written(self._value(data, one), one, canvas.words)
            noun = [canvas.words.many(one.noun)] if one.noun else []
            label = [one.label] if one.label else [] if noun else [one.column.replace("_", " ")]
            tiles.append((shown, capital(" ".join(noun + label))))
        needed = max(120, *(text_width(shown, _SIZE, True) + 2 * _PAD for shown, _ in tiles))
        rows = -(-len(tiles) // max(1, int((canvas.width + _GAP) // (needed + _GAP))))
        columns = -(-len(tiles) // rows)
        step = (canvas.width + _GAP) / columns
        room = step - _GAP - 2 * _PAD
        labels = [wrap(label, room, _LABEL) for _, label in tiles]
        height = 50 + 15 * max(map(len, labels))
        frame = pd.DataFrame(
            {"text": [shorten(shown, room + 1, _SIZE, True) for shown, _ in tiles]}
        )
        frame["x"], frame["y"] = (
            frame.index % columns * step,
            frame.index // columns * (height + _GAP),
        )
        lines = [
            (line, x + _PAD, y + 50 + 15 * n)
            for x, y, label in zip(frame["x"], frame["y"], labels, strict=True)
            for n, line in enumerate(label)
        ]
        boxes = frame[["x", "y"]].assign(x2=frame["x"] + step - _GAP, y2=frame["y"] + height)
        layers = [
            cell(boxes, fill=theme.surface, corner_radius=4),
            text(
                frame,
                name="numbers",
                y=Field("y"),
                dx=_PAD,
                dy=25,
                font_size=_SIZE,
                font_weight="bold",
                fill=theme.ink,
            ),
            text(
                pd.DataFrame(lines, columns=["text", "x", "y"]), font_size=_LABEL, fill=theme.muted
            ),
        ]
        box = Box(0, 0, canvas.width, rows * (height + _GAP) - _GAP)
        return Scene(
            "", "; ".join(f"{label}: {shown}" for shown, label in tiles), [Panel(box, layers)]
        )

    def _every_column(self, data: Dataset) -> list[Number]:
        if len(columns := data.tables[self.table].columns) > MOST:
            raise WakelineError(
                f"at most {MOST} numbers fit. Choose them in `values`.", at=("table",)
            )
        return [Number(column=name) for name in columns]

    def _value(self, data: Dataset, one: Number) -> Any:
        name = one.table or self.table
        table = data.tables[name]
        if (count := table.count()) != 1:
            raise WakelineError(
                f"a headline number needs a table of one row, and '{name}' has {count:,}. Make one "
                "with `aggregate` and no `by`."
            )
        row = table.frame().to_dict("records")[0]
        value = row[self.column(table.columns, name, one.column, ("column",))]
        if one.per is None:
            return value
        per = row[self.column(table.columns, name, one.per, ("per",))]
        if pd.isna(value) or pd.isna(per) or not per:
            return None
        if not (isinstance(value, Real) and isinstance(per, Real)):
            raise WakelineError("only numbers can be divided.", at=("per",))
        return value / per


def _written(value: Any, one: Number, words: Wording) -> str:
    if pd.isna(value):
        return "–"
    if not isinstance(value, Real):
        return words.date(value) if isinstance(value, date) else str(value)
    number = float(value)
    if one.format == "percent":
        return words.percent(number, int(0 < abs(number) < 0.1))
    whole = number.is_integer() or abs(number) >= (1000 if one.prefix else 100)
    digits = 0 if whole else 2 if one.prefix or abs(number) < 1 else 1
    shown = (
        words.compact(abs(number)) if one.format == "compact" else words.number(abs(number), digits)
    )
    return "−" * (number < 0) + one.prefix + shown
