"""Keeping a page small: layouts share their equal columns, and are deflated. See layouts.js."""

from __future__ import annotations

import base64
import json
import zlib
from collections.abc import Iterator
from typing import Any

from wakeline.compilers.scene.model import Json

Path = list[str | int]

_MIN_SHARED_LENGTH = 20  # values in a column
_LEVEL = 4  # zlib's default saves another 6% of a map, in five times as long


def deflated(text: str) -> str:
    """Compressed and in base 64, for a browser's `DecompressionStream`."""
    return base64.b64encode(zlib.compress(text.encode(), _LEVEL)).decode()


def without_shared_columns(layout: Json, first: Json) -> Json:
    """The layout without the columns that the first has too.

    `shared` lists where each belongs in its Vega, and where it is in the first's.
    """
    known: dict[tuple[str | int, int], list[tuple[Path, list[Any]]]] = {}
    for path, column in _columns(first["vega"]):
        known.setdefault((path[-1], len(column)), []).append((path, column))
    vega, shared = layout["vega"], []
    for path, column in _columns(layout["vega"]):
        for source, other in known.get((path[-1], len(column)), ()):
            if column == other and json.dumps(column[:1]) == json.dumps(other[:1]):  # 1 == True
                vega = _without(vega, path)
                shared.append([path, source])
                break
    return {**layout, "vega": vega, "shared": shared}


def _columns(vega: Json) -> Iterator[tuple[Path, list[Any]]]:
    for index, table in enumerate(vega.get("data", ())):
        for name, column in (table.get("values") or [{}])[0].items():
            if isinstance(column, list) and len(column) >= _MIN_SHARED_LENGTH:
                yield ["data", index, "values", 0, name], column
    for index, signal in enumerate(vega.get("signals", ())):
        if isinstance(value := signal.get("value"), list) and len(value) >= _MIN_SHARED_LENGTH:
            yield ["signals", index, "value"], value


def _without(node: Any, path: Path) -> Any:
    """A copy with null at the path."""
    if not path:
        return None
    copy = node.copy()
    copy[path[0]] = _without(node[path[0]], path[1:])
    return copy
