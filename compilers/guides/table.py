"""A table with a header, and with bars or shading in its cells."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field, Value
from wakeline.compilers.guides.incomplete import stripes
from wakeline.compilers.guides.layout import GAP, Layout
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Derived, Json, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, restyled, rule, text
from wakeline.compilers.scene.steps import first_rows
from wakeline.compilers.scene.theme import blend, contrast
from wakeline.compilers.text.metrics import abridge, shorten, text_width, wrap
from wakeline.compilers.text.wording import Wording

ROW = 20
MISSING = "–"
_SIZE, _HEADER_LINE = 11, 13
_PAD = 6  # inside a cell, on each side
_MIN_TEXT, _MIN_BAR, _MAX_BAR = 90, 30, 260
_MAX_CHARACTERS = 200


@dataclass(frozen=True)
class Column:
    title: str
    value: str | Expr
    """A column of the frame, or an expression for text that the browser computes."""
    _: KW_ONLY
    priority: int = 0
    """Where there is no room for all, the highest numbers go first. 0 is always kept."""
    format: Callable[[Any], str] | None = None
    """By default numbers are written in full, with up to two decimals."""
    align: str | None = None
    """By default `right` for numbers, and otherwise `left`."""
    width: float | None = None
    """The most that text takes. An expression needs it, since its text cannot be measured."""
    min_width: float = _MIN_TEXT
    """Text is not cut below this to make room for columns of a later priority."""
    bar: bool | Expr = False
    """A bar after the number. For a computed column, an expression for its length from 0 to 1."""
    shade: bool = False
    """Colour the cell by its number."""
    domain: tuple[float, float] | None = None
    """Of the bars or shades, for columns that share one. By default, zero and the values."""
    colour: Value = None
    """Of the bars."""
    bold: bool = False
    incomplete: str | None = None
    """A column of the frame that is true where the cell is to be striped."""
    tooltip: Sequence[Tip] = ()
    """For this column's cells, in place of the row's."""
    second_line: Expr | None = None
    """More text under the first. The table's bars then lie under their numbers."""
    muted: Code | None = None
    """A condition for the rows whose text is grey."""


class DrawnTable(NamedTuple):
    box: Box
    dropped: list[Column]
    """The columns that had no room."""
    rows: Data
    """With `n`, each row's number from 1."""


def table(
    layout: Layout,
    rows: pd.DataFrame | Derived,
    columns: Sequence[Column],
    *,
    name: str = "table",
    limit: int | None = None,
    steps: Sequence[Json] = (),
    keep: Sequence[str] = (),
    still: pd.DataFrame | None = None,
    subjects: Sequence[str] = (),
    tooltip: Sequence[Tip] = (),
    highlight: Code | None = None,
    cursor: str | None = None,
    when: Code | None = None,
    main: bool = True,
    control: bool = False,
    row_height: float = ROW,
    gap: float = GAP,
) -> DrawnTable:
    """Add a table as the layout's next row. The layer `name` takes the pointer for each row.

    A frame is drawn in its order. With `steps`, the browser filters and sorts it first, and `keep`
    names the columns that those steps or a click need. `Derived` rows take only computed columns,
    and Vega-Lite draws `still` in their place. Either way there is room for `limit` rows.
    `subjects` name the rows of a fixed table, so that notes and findings can be pinned to them.
    """
    canvas = layout.canvas
    live = isinstance(rows, Derived) or bool(steps)
    frame = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame()
    frame = (frame if live else frame.iloc[:limit]).reset_index(drop=True)
    count = limit if live and limit is not None else len(frame)
    two_lines = any(column.second_line for column in columns)
    offered = [_Cells(column, n, frame, canvas, two_lines) for n, column in enumerate(columns)]
    shown = _fit(offered, layout.width)
    header = _HEADER_LINE * max((len(cells.title_lines) for cells in shown), default=0)
    top = header + 5 if header else 0
    width = sum(cells.width for cells in shown) - 2 * _PAD
    box = layout.row(top + row_height * count, gap)

    def body(data: Data) -> list[Layer]:
        y = Expr(f"{top:g} + (datum.n - 1) * {row_height:g}")
        lit = Expr(f"({highlight}) ? '{canvas.theme.grid}' : 'transparent'") if highlight else None
        background = cell(
            data,
            name=name,
            x=-_PAD / 2,
            x2=width + _PAD / 2,
            y=y,
            y2=Expr(f"{y} + {row_height:g}"),
            fill=lit or "transparent",
            cursor=cursor,
            tooltip=tooltip,
        )
        return [background, *(one for cells in shown for one in cells.layers(data, y, row_height))]

    if isinstance(rows, Derived):
        data: Data = Derived(f"{name}_rows", rows, [*steps, *first_rows(count, "n")])
    else:
        codes = [highlight, *(tip.value for tip in tooltip)]
        codes += [code for cells in shown for code in cells.codes]
        used = {field for code in codes if code for field in Expr(str(code)).parsed.fields}
        own = frame[[column for column in frame if column in used or column in keep]]
        stored = pd.concat([own, *(cells.stored() for cells in shown)], axis=1)
        if live:
            data = Derived(
                f"{name}_rows", Rows(stored, digits=6), [*steps, *first_rows(count, "n")]
            )
        else:
            data = Rows(stored.assign(n=range(1, count + 1)), f"{name}_rows", 6)
    layers = [*_header(shown, top, width, canvas), *body(data)]
    if still is not None:
        first = Rows(still.iloc[:count].assign(n=lambda f: range(1, len(f) + 1)), digits=6)
        layers += [replace(layer, stand_in=True, name="") for layer in body(first)]

    def locate(subject: str | None, _: object) -> Spot | None:
        if subject not in subjects[:count]:
            return None
        return Spot(width + _PAD, top + (subjects.index(subject) + 0.5) * row_height)

    panel = Panel(box, layers, main=main, when=when, control=control)
    if subjects:
        panel = replace(
            panel, pins=pinned(canvas, locate, box, obstacles=[(0, 0, width, box.height)])
        )
    layout.add(panel)
    return DrawnTable(box, [cells.column for cells in offered if cells not in shown], data)


class _Cells:
    """One column's text, and the widths that it needs. `_fit` sets its `x` and `width`."""

    def __init__(
        self, column: Column, index: int, frame: pd.DataFrame, canvas: Canvas, two_lines: bool
    ) -> None:
        self.column, self.key, self.theme = column, f"cell_{index}", canvas.theme
        self.two_lines, self.has_side_bar = two_lines, bool(column.bar) and not two_lines
        self.frame, self.texts, self.is_number = frame, list[str](), column.align == "right"
        widest = column.width or _MIN_TEXT
        if isinstance(column.value, str):
            values = frame[column.value]
            numeric = pd.api.types.is_numeric_dtype(values) and values.dtype != bool
            self.is_number = self.is_number or numeric
            write = column.format or (_in_full(values, canvas.words) if numeric else str)
            blank = MISSING if numeric and not column.shade else ""
            written = {v: abridge(write(v), _MAX_CHARACTERS) for v in set(values.dropna().tolist())}
            self.texts = [blank if pd.isna(value) else written[value] for value in values]
            longest = sorted(sorted(written.values()), key=len)[-50:]
            widest = max((text_width(one, _SIZE, column.bold) for one in longest), default=0) + 1
            widest = widest if self.is_number else min(widest, column.width or widest)
        self.align = column.align or ("right" if self.is_number else "left")
        self.align = column.align or ("center" if column.shade else self.align)
        self.text_width = widest
        title = text_width(column.title, _SIZE, True) + 1
        words = [text_width(word, _SIZE, True) + 1 for word in column.title.split()]
        on_two_lines = min(max([0.6 * title, *words]), title, _MIN_TEXT)
        needed = widest if self.is_number else min(widest, column.min_width)
        bar = _MIN_BAR + _PAD if self.has_side_bar else 0
        self.min_width = max(needed + bar, on_two_lines) + 2 * _PAD
        self.full_width = max(widest + bar, min(title, 160)) + 2 * _PAD
        self.x, self.width = 0.0, self.min_width

    @property
    def inner(self) -> float:
        return max(self.width - 2 * _PAD, 0)

    @property
    def title_lines(self) -> list[str]:
        lines = wrap(self.column.title, self.inner, _SIZE, True)
        rest = shorten(" ".join(lines[1:]), self.inner, _SIZE, True)
        return [*lines[:1], *([rest] if rest else [])]

    @property
    def codes(self) -> list[Expr]:
        """The expressions that read the frame's own columns."""
        column = self.column
        given = [column.value, column.bar, column.colour, *(tip.value for tip in column.tooltip)]
        given += [column.second_line, Expr(str(column.muted)) if column.muted else None]
        return [code for code in given if isinstance(code, Expr)]

    def anchor(self, room: float) -> float:
        return self.x + {"left": 0, "center": room / 2, "right": room}[self.align]

    def stored(self) -> pd.DataFrame:
        """The fields that `layers` read."""
        column, key = self.column, self.key
        fields: dict[str, Any] = {}
        if isinstance(column.value, str):
            cut = {one: shorten(one, self.inner + 0.5, _SIZE, column.bold) for one in self.texts}
            fields[key] = [cut[one] for one in self.texts]
        if isinstance(column.value, str) and (column.bar is True or column.shade):
            values = self.frame[column.value].to_numpy(float, na_value=np.nan)
            scale = self._scale
            fields[f"{key}_share"] = shares = np.where(np.isfinite(values), scale(values), np.nan)
            if column.shade:
                fields[f"{key}_fill"], fields[f"{key}_ink"] = self._shades(shares)
        if column.incomplete:
            fields[f"{key}_incomplete"] = self.frame[column.incomplete].eq(True).astype(int)
        return pd.DataFrame(fields, index=self.frame.index)

    @property
    def _scale(self) -> Linear:
        values = self.frame[str(self.column.value)].to_numpy(float, na_value=np.nan)
        values = values[np.isfinite(values)]
        low, high = self.column.domain or (values.min(initial=0), values.max(initial=0))
        return Linear((low, high if high > low else low + 1), (0, 1), clamp=True)

    def _shades(self, shares: np.ndarray) -> tuple[list[str], list[str]]:
        """Each cell's colour, and whichever of the ink and the background reads better on it."""
        theme = self.theme
        fills = [
            "transparent" if np.isnan(share) else blend((theme.surface, *theme.sequential), share)
            for share in shares
        ]
        inks = {
            fill: max((theme.ink, theme.background), key=lambda ink: contrast(ink, fill))
            for fill in set(fills) - {"transparent"}
        }
        return fills, [inks.get(fill, theme.ink) for fill in fills]

    def layers(self, data: Data, y: Expr, height: float) -> list[Layer]:
        column, key, theme = self.column, self.key, self.theme
        left, right = self.x - _PAD + 0.5, self.x + self.inner + _PAD - 0.5
        top, bottom = Expr(f"{y} + 0.5"), Expr(f"{y} + {height - 0.5:g}")
        room, ink, layers = self.inner, theme.ink, list[Layer]()
        if column.shade or column.tooltip:
            fill = Field(f"{key}_fill") if column.shade else "transparent"
            filled = f"isValid(datum.{key}_share)" if column.shade else None
            area = cell(data, x=left, x2=right, y=top, y2=bottom, fill=fill, when=filled)
            layers.append(replace(area, tooltip=column.tooltip))
        middle = height / 2 + 0.5 - _HEADER_LINE / 2 * self.two_lines
        if self.has_side_bar:
            room = min(self.text_width, room)
            layers.append(self._bar(data, self.x + room + _PAD, y, height))
        elif column.bar:
            layers.append(self._bar(data, self.x, Expr(f"{y} + {middle + 7:g}"), 11))
        inks: Value = Field(f"{key}_ink") if column.shade else ink
        if column.muted:
            inks = Expr(f"({column.muted}) ? '{theme.muted}' : '{ink}'")
        if column.incomplete:
            striped = f"datum.{key}_incomplete"
            layers += stripes(data, left, right, top, bottom, theme, when=striped)
            inks = Expr(f"{striped} ? '{ink}' : {inks}") if column.shade else ink
        computed = isinstance(column.value, Expr)
        label = text(
            data,
            text=column.value if computed else Field(key),
            x=self.anchor(room),
            y=Expr(f"{y} + {middle:g}"),
            align=self.align,
            fill=inks,
            font_weight="bold" if column.bold else None,
            limit=room + 2 if computed and not self.is_number else None,
        )
        if column.second_line:
            below = Expr(f"{y} + {middle + _HEADER_LINE:g}")
            return [*layers, label, restyled(label, text=column.second_line, y=below)]
        return [*layers, label]

    def _bar(self, data: Data, left: float, y: Expr, height: float) -> Layer:
        """A bar from zero. With negative values, zero is not at the left edge."""
        column, length = self.column, max(self.x + self.inner - left, 0)
        share = column.bar if isinstance(column.bar, Expr) else Field(f"{self.key}_share")
        zero = 0.0 if isinstance(column.bar, Expr) else float(self._scale(0))
        return cell(
            data,
            x=left + zero * length,
            x2=Expr(f"{left:g} + {share} * {length:g}"),
            y=Expr(f"{y} + {height * 0.22:g}"),
            y2=Expr(f"{y} + {height * 0.78:g}"),
            fill=column.colour or self.theme.sequential[1],
            when=f"isValid({share})",
        )


def _in_full(values: pd.Series, words: Wording) -> Callable[[float], str]:
    """A number format with the same decimals in every row: as few as needed, at most two."""
    known = values.dropna().astype(float)
    digits = next((n for n in (0, 1) if (known == known.round(n)).all()), 2)
    return lambda value: words.number(value, digits)


def _fit(offered: Sequence[_Cells], width: float) -> list[_Cells]:
    """Choose the columns by priority, then give the spare room to text, and last to bars."""
    shaded = [cells for cells in offered if cells.column.shade]
    for cells in shaded:  # a grid has cells of one size
        cells.width = max(one.min_width for one in shaded)
    room, chosen = width + 2 * _PAD, list[_Cells]()
    for cells in sorted(offered, key=lambda cells: cells.column.priority):
        if cells.column.priority and chosen and cells.width > room:
            break
        chosen.append(cells)
        room -= cells.width
    texts = [cells for cells in chosen if not cells.is_number]
    if room < 0:  # the columns that must stay are too wide: cut text, and numbers only if need be
        squeezed = texts if sum(cells.inner - 24 for cells in texts) > -room else chosen
        total = sum(cells.inner for cells in squeezed) or 1
        for cells in squeezed:
            cells.width += room * cells.inner / total
        room = 0
    grid = [cells for cells in chosen if cells.column.shade]
    others = [cells for cells in chosen if cells not in grid]
    bars = [cells for cells in others if cells.has_side_bar]
    room = _grow(
        list(dict.fromkeys([*texts, *bars])),
        room,
        lambda cells: cells.min_width + 60 if cells in bars else min(cells.full_width, 220),
    )
    room = _grow(others, room, lambda cells: cells.full_width)
    room = _grow(grid, room, lambda _: 64)
    _grow(bars, room, lambda cells: cells.min_width + _MAX_BAR)
    shown, x = [cells for cells in offered if cells in chosen], 0.0
    for cells in shown:
        cells.x, x = x, x + cells.width
    return shown


def _grow(columns: Sequence[_Cells], room: float, wanted: Callable[[_Cells], float]) -> float:
    """Share `room` evenly, up to each column's wanted width. Returns what is left."""
    by_need = sorted(columns, key=lambda cells: wanted(cells) - cells.width)
    for index, cells in enumerate(by_need):
        extra = max(min(wanted(cells) - cells.width, room / (len(by_need) - index)), 0)
        cells.width, room = cells.width + extra, room - extra
    return room


def _header(shown: Sequence[_Cells], bottom: float, width: float, canvas: Canvas) -> list[Layer]:
    titles = []
    for cells in shown:
        x, align = (
            (cells.x, "left") if cells.column.bar else (cells.anchor(cells.inner), cells.align)
        )
        for above, line in enumerate(reversed(cells.title_lines)):
            titles.append((line, x, bottom - 10 - above * _HEADER_LINE, align))
    if not titles:
        return []
    rows, theme = pd.DataFrame(titles, columns=["text", "x", "y", "align"]), canvas.theme
    return [
        text(rows, align=Field("align"), font_weight="bold", fill=theme.muted),
        rule(None, x=0, x2=width, y=bottom - 1.5, y2=bottom - 1.5, stroke=theme.grid),
    ]
