"""Strict JSON output, and Python values as JSON constants."""

from __future__ import annotations

import json
import re
from typing import Any

import numpy as np

from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.metrics import NOT_XML


def dumps(chart: Json) -> str:
    """Strict, compact JSON. `<` is escaped so that it can be pasted into any page."""
    written = json.dumps(chart, ensure_ascii=False, allow_nan=False, separators=(",", ":"))
    return written.replace("</", "\\u003c/").replace("<!", "\\u003c!") + "\n"


def size_of(chart: Json) -> int:
    return len(dumps(chart).encode())


def plain(value: Any) -> Any:
    """A Python or NumPy value as a JSON constant."""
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
