"""What the two emitters share: the frame around a scene, compact rows, and strict JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from wakeline.compilers.scene.model import Box, Canvas, Json, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.theme import FONT
from wakeline.compilers.text.metrics import NOT_XML, wrap

Packed = tuple[list[Json], list[str], dict[str, str]]

# Fitting a chart emits several scenes that share most of their rows.
_PACKED: WeakKeyDictionary[Rows, dict[tuple[str, ...], Packed]] = WeakKeyDictionary()

MARGIN = 20
_TITLE, _SUBTITLE, _NOTE = 20, 13, 11


def dumps(chart: Json) -> str:
    """Strict, compact JSON. `<` is escaped so that it can be pasted into any page."""
    written = json.dumps(chart, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return written.replace("</", "\\u003c/").replace("<!", "\\u003c!") + "\n"


def size_of(chart: Json) -> int:
    return len(dumps(chart).encode())


def plain(value: Any) -> Any:
    """A constant as JSON holds it."""
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        return int(value) if value.is_integer() else float(f"{value:.7g}")
    if isinstance(value, str):
        return NOT_XML.sub("\ufffd", value)
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if not isinstance(value, list | tuple):
        return value
    # Paths and timelines are long lists of whole numbers, which need no visit.
    return list(value) if set(map(type, value)) == {int} else [plain(item) for item in value]


def camel(name: str) -> str:
    return re.sub(r"_(\w)", lambda match: match[1].upper(), name)


def frame(
    scene: Scene, canvas: Canvas, panels: Sequence[Panel], hint: str = ""
) -> tuple[Json, list[Panel]]:
    """The top-level keys that both languages have, and the panels with the notes under them."""
    theme, headline = canvas.theme, canvas.title or scene.title
    title = wrap(headline, canvas.width, _TITLE, bold=True)
    subtitle = wrap(canvas.subtitle, canvas.width, _SUBTITLE) if canvas.subtitle else []
    notes = [*scene.notes, *scene.omitted, *([hint] if hint else [])]
    lines = [line for note in notes for line in wrap(note, canvas.width, _NOTE)]
    bottom = max(panel.box.bottom for panel in panels)
    if lines:
        rows = pd.DataFrame({"text": lines, "y": 15 * np.arange(len(lines)) + 8})
        box = Box(0, bottom + 12, canvas.width, 15 * len(lines))
        layer = text(rows, name="notes", x=0, fill=theme.muted, font_size=_NOTE)
        panels, bottom = [*panels, Panel(box, [layer])], box.bottom
    heading: Json = {
        "text": title[0] if len(title) == 1 else title,
        "anchor": "start",
        "frame": "group",
        "offset": 14,
        "font": FONT,
        "fontSize": _TITLE,
        "lineHeight": 25,
        "fontWeight": "bold",
        "color": theme.ink,
    }
    if subtitle:
        heading |= {
            "subtitle": subtitle[0] if len(subtitle) == 1 else subtitle,
            "subtitleFont": FONT,
            "subtitleFontSize": _SUBTITLE,
            "subtitleLineHeight": 17,
            "subtitlePadding": 6,
            "subtitleColor": theme.muted,
        }
    top = MARGIN + 25 * len(title) + (17 * len(subtitle) + 4 if subtitle else 0) + 8
    keys = {
        "description": f"{headline}{'' if headline[-1] in '.?!' else '.'} {scene.summary}",
        "usermeta": {"wakeline": dict(canvas.stamp)},
        "width": canvas.width,
        "height": int(np.ceil(bottom)),
        "padding": {"left": MARGIN, "top": top, "right": MARGIN, "bottom": MARGIN - 4},
        "autosize": {"type": "none"},
        "background": theme.background,
        "title": heading,
    }
    return plain(keys), list(panels)


def pack(rows: Rows, names: Iterable[str]) -> Packed:
    """Some columns of `rows`: the values, the columns to flatten, and expressions to run then.

    One list for each column is about a third the size of one object for each row, and text that
    repeats is stored once.
    """
    key = tuple(names)
    packed = _PACKED.setdefault(rows, {})
    if key not in packed:
        packed[key] = _pack(rows, list(key))
    return packed[key]


def _pack(rows: Rows, columns: list[str]) -> Packed:
    values: Json = {}
    decode: dict[str, str] = {}
    if rows.frame.empty:
        return [], [], {}
    for name in columns:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise ValueError(f"a field's name must be the project's own: {name!r}")
        column = rows.frame[name]
        digits = rows.digits if isinstance(rows.digits, int) else rows.digits.get(name, 2)
        values[name] = _listed(column, digits)
        if pd.api.types.is_string_dtype(column) and len(column) > 20 and not column.hasnans:
            codes, words = pd.factorize(np.array(values[name], dtype=object))
            if len(words) < len(column) / 2:
                values[name], values[f"{name}_"] = codes.tolist(), list(words)
                decode[name] = f"datum.{name}_[datum.{name}]"
    return [values], columns, decode


def _listed(column: pd.Series, digits: int) -> list[Any]:
    if pd.api.types.is_float_dtype(column):
        numbers = column.to_numpy(float, na_value=np.nan).round(digits)
        whole = (numbers == np.floor(numbers)) & (np.abs(numbers) < 1e15)
        listed = numbers.astype(object)
        listed[whole] = numbers[whole].astype(np.int64).astype(object)
        listed[~np.isfinite(numbers)] = None
        return list(listed.tolist())
    if pd.api.types.is_string_dtype(column) and not column.hasnans:
        texts = column.tolist()
        return plain(texts) if NOT_XML.search("".join(texts)) else texts
    if pd.api.types.is_numeric_dtype(column) and not column.hasnans:
        return column.tolist()
    return [plain(item) for item in column.astype(object).where(column.notna(), None).tolist()]
