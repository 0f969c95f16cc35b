"""A scene as Vega, with every view and interaction. It runs unchanged on Vega 5 and 6."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from typing import Any

from wakeline.compilers.emit.shared import camel, frame, pack, plain
from wakeline.compilers.scene.model import (
    Canvas,
    Data,
    Derived,
    Expr,
    Field,
    Json,
    Layer,
    Panel,
    Rows,
    Scene,
    Signal,
    Value,
)
from wakeline.compilers.scene.steps import compute, keep
from wakeline.compilers.scene.theme import FONT

_TYPES = {"ribbon": "path", "cell": "rect"}


def to_vega(scene: Scene, canvas: Canvas) -> Json:
    keys, panels = frame(scene, canvas, scene.panels, scene.hint)
    tables = _Tables([*scene.data, *(d for p in panels for x in p.layers if (d := x.data))])
    marks = [_group(panel, tables) for panel in panels]
    for data in scene.data:
        tables.name(data)
    return {
        "$schema": "https://vega.github.io/schema/vega/v5.json",
        **keys,
        "config": {"text": {"font": FONT}},
        "signals": [_signal(signal) for signal in scene.signals],
        "data": tables.definitions,
        "marks": marks,
    }


class _Tables:
    """Defines each table once, after those that it reads: Vega tracks only earlier ones."""

    def __init__(self, tables: Sequence[Data]) -> None:
        self.definitions: list[Json] = []
        self._names: dict[Data, str] = {}
        self._named = {data.name: data for top in tables for data in _lineage(top) if data.name}
        self._once = Derived("once", ())

    def name(self, data: Data) -> str:
        if data not in self._names:
            definition = self._rows(data) if isinstance(data, Rows) else self._derived(data)
            self._names[data] = data.name or f"rows_{len(self.definitions)}"
            self.definitions.append({"name": self._names[data], **definition})
        return self._names[data]

    def adapted(self, data: Data | None, transforms: Sequence[Json]) -> str:
        return self.name(Derived("", data or self._once, transforms))

    def _rows(self, rows: Rows) -> Json:
        values, columns, decode = pack(rows, rows.frame.columns)
        flatten = [{"type": "flatten", "fields": columns}] if columns else []
        return {"values": values, "transform": [*flatten, *compute(**decode)]}

    def _derived(self, data: Derived) -> Json:
        for transform in data.transforms:
            read = re.findall(r"data\('(\w+)'", str(transform.get("expr", "")))
            for name in [*read, *([transform["from"]] if "from" in transform else [])]:
                self.name(self._named[name])
        sources = [self.name(source) for source in _sources(data)]
        origin: Json = {"source": sources} if sources else {"values": [{}]}
        return {**origin, "transform": plain(list(data.transforms))}


def _sources(data: Data) -> Sequence[Data]:
    if isinstance(data, Rows):
        return ()
    return [data.source] if isinstance(data.source, Rows | Derived) else data.source


def _lineage(data: Data) -> Iterator[Data]:
    yield data
    for source in _sources(data):
        yield from _lineage(source)


def _signal(signal: Signal) -> Json:
    parts = {"update": signal.update, "on": list(signal.on), "bind": plain(signal.bind)}
    return {
        "name": signal.name,
        "value": plain(signal.value),
        **{key: part for key, part in parts.items() if part},
    }


def _group(panel: Panel, tables: _Tables) -> Json:
    place = {key: _value(value) for key, value in vars(panel.box).items()}
    return {
        "type": "group",
        "encode": {"enter": {**place, "clip": {"value": panel.clip}}},
        "marks": [_mark(layer, panel.when, tables) for layer in panel.layers if not layer.stand_in],
    }


def _mark(layer: Layer, shown: str | None, tables: _Tables) -> Json:
    encode = {camel(key): _value(v) for key, v in layer.channels.items() if v is not None}
    if layer.tooltip:
        lines = ", ".join(f"'{tip.label}': {tip.code}" for tip in layer.tooltip)
        encode["tooltip"] = {"signal": f"{{{lines}}}"}
    mark: Json = {"type": _TYPES.get(layer.kind, layer.kind), "aria": False}
    if layer.name:
        mark["name"] = layer.name
    condition = " && ".join(f"({part})" for part in (shown, layer.when) if part)
    if steps := [*([keep(condition)] if condition else []), *compute(**layer.let)]:
        mark["from"] = {"data": tables.adapted(layer.data, steps)}
    elif layer.data:
        mark["from"] = {"data": tables.name(layer.data)}
    if not layer.tooltip and "cursor" not in encode:
        mark["interactive"] = False
    return {**mark, "encode": {"update": encode}}


def _value(value: Value) -> dict[str, Any]:
    if isinstance(value, Field):
        return {"field": value.code.removeprefix("datum.")}
    return {"signal": value.code} if isinstance(value, Expr) else {"value": plain(value)}
