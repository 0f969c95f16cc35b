"""An estimate of a page's height, for an iframe that cannot measure it. See page.css."""

from __future__ import annotations

import math

from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.metrics import text_width, wrap

_TEXT, _ROW, _ROW_GAP, _GAP = 12, 26, 6, 22
_CHECKBOX = 13  # of a checkbox or a radio button


def height_of(layout: Json) -> int:
    vega, hint = layout["vega"], layout["manual"]["hint"]
    width, padding = vega["width"], vega["padding"]
    rows, used = 0, math.inf
    for own in (_width(signal["bind"]) for signal in vega["signals"] if "bind" in signal):
        rows, used = (rows, used + _GAP + own) if used + _GAP + own <= width else (rows + 1, own)
    controls = rows and rows * (_ROW + _ROW_GAP) - _ROW_GAP + 14
    tools = _ROW + 14 + (15 * len(wrap(hint, width, 11)) + 8 if hint else 0)
    return int(math.ceil(vega["height"] + padding["top"] + padding["bottom"]) + controls + tools)


def _width(bind: Json) -> float:
    labels = [text_width(label, _TEXT) for label in bind.get("labels", ())]
    fields = {
        "range": 143,
        "checkbox": _CHECKBOX,
        "select": min(max(max(labels, default=0) + 34, 60), 220),
        "radio": sum(labels) + (_CHECKBOX + 16) * len(labels) - 12,
    }
    return text_width(bind["name"], _TEXT) + 6 + fields.get(bind["input"], 168)
