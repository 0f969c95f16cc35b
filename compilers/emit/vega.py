"""A scene as Vega, with every view and interaction. It runs unchanged on Vega 5 and 6."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from wakeline.compilers.emit.embedded import as_group
from wakeline.compilers.emit.rows import pack
from wakeline.compilers.emit.strict import camel, plain
from wakeline.compilers.emit.top_level import TEXT, config, top_keys
from wakeline.compilers.expr import Code, Expr, Field, Value, all_of, expr
from wakeline.compilers.expr.tree import ALONE, Scope
from wakeline.compilers.guides.axes import axis_layers
from wakeline.compilers.guides.frame import Framed, Medium, framed
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Derived, Json, Layer, Panel, Rows, Scene
from wakeline.compilers.scene.signal import Handler, Signal
from wakeline.compilers.scene.steps import compute, keep

SCHEMA = "https://vega.github.io/schema/vega/v5.json"
_TYPES = {"ribbon": "path", "cell": "rect"}


def to_vega(scene: Scene, canvas: Canvas, medium: Medium = "live") -> Json:
    whole = framed(scene, canvas, medium)
    return {
        **vega_keys(whole, canvas, scene.help if medium == "live" else ()),
        "config": config(canvas, whole.panels),
        **Writer(whole, scene.data, canvas).body(),
    }


def vega_keys(whole: Framed, canvas: Canvas, help: Sequence[str]) -> Json:
    """The top-level keys. The help goes in too, so that the JSON has all of a page's text."""
    keys = top_keys(whole, canvas, Box(0, 0, canvas.width, whole.box.bottom))
    keys["usermeta"] |= {"help": plain(list(help))} if help else {}
    return {"$schema": SCHEMA, **keys}


class Writer:
    """The signals, scales, data and marks of one scene, named and placed by `scope`."""

    def __init__(
        self, whole: Framed, data: Sequence[Data], canvas: Canvas, scope: Scope = ALONE
    ) -> None:
        self.whole, self.data, self.canvas, self.scope = whole, data, canvas, scope
        self._signals = {signal.name for signal in whole.signals}
        self._definitions: list[Json] = []
        self._names: dict[Data, str] = {}
        drawn = [layer.data for panel in whole.panels for layer in panel.layers if layer.data]
        self._named = {d.name: d for top in (*data, *drawn) for d in _with_sources(top) if d.name}
        self._one_row = Derived("once", ())

    def body(self) -> Json:
        panels = [part for panel in self.whole.panels for part in self._with_axes(panel)]
        marks = [self._group(panel) for panel in panels]
        for data in self.data:
            self._table(data)
        signals = [self._signal(signal) for signal in self.whole.signals]
        return {"signals": signals, "data": self._definitions, "marks": marks}

    def _with_axes(self, panel: Panel) -> list[Panel]:
        layers = [layer for axis in panel.axes for layer in axis_layers(axis, panel, self.canvas)]
        return [Panel(panel.box, layers, when=panel.when), panel] if layers else [panel]

    def _code(self, code: Code) -> str:
        """Write an expression, after defining the tables that it reads: Vega needs them first."""
        parsed = expr(code).parsed
        if unknown := (parsed.signals - self._signals) | (set(parsed.tables) - self._named.keys()):
            raise ValueError(f"the scene lacks {sorted(unknown)}, for {parsed.text[:300]}")
        for name in parsed.tables:
            self._table(self._named[name])
        return expr(code).written(self.scope)

    def _table(self, data: Data) -> str:
        if data not in self._names:
            definition = self._rows(data) if isinstance(data, Rows) else self._derived(data)
            self._names[data] = self.scope.name(data.name or f"rows_{len(self._definitions)}")
            self._definitions.append({"name": self._names[data], **definition})
        return self._names[data]

    def _rows(self, rows: Rows) -> Json:
        values, columns, decode = pack(rows, rows.frame.columns)
        flatten = [{"type": "flatten", "fields": columns}] if columns else []
        return {"values": values, "transform": [*flatten, *map(self._step, compute(**decode))]}

    def _derived(self, data: Derived) -> Json:
        steps = [self._step(step) for step in data.transforms]
        sources = [self._table(source) for source in _sources(data)]
        return {**({"source": sources} if sources else {"values": [{}]}), "transform": steps}

    def _step(self, step: Json) -> Json:
        def written(key: str, part: Any) -> Any:
            if isinstance(part, Expr):
                return self._code(part) if key == "expr" else {"signal": self._code(part)}
            return self._table(part) if isinstance(part, Rows | Derived) else plain(part)

        return {key: written(key, part) for key, part in step.items()}

    def _signal(self, signal: Signal) -> Json:
        parts = {
            "update": signal.update and self._code(signal.update),
            "on": [self._handler(handler) for handler in signal.on],
            "bind": plain(signal.bind),
        }
        given = {key: part for key, part in parts.items() if part}
        return {"name": self.scope.name(signal.name), "value": plain(signal.value), **given}

    def _handler(self, handler: Handler) -> Json:
        events = ", ".join(event.written(self.scope) for event in handler.events)
        changes = [{"signal": self.scope.name(name)} for name in handler.signals]
        return {"events": events or changes, "update": self._code(handler.update)}

    def _group(self, panel: Panel) -> Json:
        box = panel.box
        place = {**vars(box), "x": box.x + self.scope.x, "y": box.y + self.scope.y}
        place |= {"clip": True} if panel.clip else {}
        enter = {key: self._value(value) for key, value in place.items()}
        if panel.embedded:
            own = as_group(panel.embedded, box, self.canvas.theme, self._code, self.scope)
            return {"type": "group", "encode": {"enter": enter}, **own}
        scales = {"x": panel.x, "y": panel.y}
        exposed = [{"name": name, **plain(scale.vega())} for name, scale in scales.items() if scale]
        return {
            "type": "group",
            "encode": {"enter": enter},
            **({"scales": exposed} if exposed else {}),
            "marks": [self._mark(one, panel) for one in panel.layers if not one.stand_in],
        }

    def _mark(self, layer: Layer, panel: Panel) -> Json:
        defaults = TEXT if layer.kind == "text" else {}
        given = ((camel(key), v) for key, v in layer.channels.items() if v is not None)
        encode = {
            key: self._value(v) for key, v in given if key not in defaults or v != defaults[key]
        }
        if layer.tooltip:
            lines = ", ".join(f"'{tip.label}': {tip.shown}" for tip in layer.tooltip)
            encode["tooltip"] = {"signal": self._code(f"{{{lines}}}")}
        mark: Json = {"type": _TYPES.get(layer.kind, layer.kind), "aria": False}
        if layer.name:
            mark["name"] = self.scope.name(layer.name)
        if layer.control or panel.control:
            mark["description"] = "control"  # a page leaves these out of its PNG and its tables
        condition = all_of(panel.when, layer.when)
        if steps := [*([keep(condition)] if condition else []), *compute(**layer.let)]:
            mark["from"] = {"data": self._table(Derived("", layer.data or self._one_row, steps))}
        elif layer.data:
            mark["from"] = {"data": self._table(layer.data)}
        if not layer.tooltip and "cursor" not in encode:
            mark["interactive"] = False
        return {**mark, "encode": {"update": encode}}

    def _value(self, value: Value) -> Json:
        if isinstance(value, Field):
            return {"field": value.code.removeprefix("datum.")}
        return {"signal": self._code(value)} if isinstance(value, Expr) else {"value": plain(value)}


def _sources(data: Data) -> Sequence[Data]:
    if isinstance(data, Rows):
        return ()
    return [data.source] if isinstance(data.source, Rows | Derived) else data.source


def _with_sources(data: Data) -> Iterator[Data]:
    yield data
    steps = data.transforms if isinstance(data, Derived) else ()
    for source in (*_sources(data), *(step["from"] for step in steps if "from" in step)):
        yield from _with_sources(source)
