"""A scene's main view as layered Vega-Lite: its first frame, with tooltips."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from wakeline.compilers.emit.shared import camel, frame, pack, plain
from wakeline.compilers.scene.model import (
    Box,
    Canvas,
    Data,
    Derived,
    Expr,
    Json,
    Layer,
    Panel,
    Rows,
    Scene,
    Signal,
    Value,
)
from wakeline.compilers.scene.theme import FONT

# Vega-Lite has no path mark. A point takes a path as its shape, and size 4 draws it unscaled.
_MARKS: dict[str, Json] = {
    "ribbon": {"type": "point", "size": 4, "opacity": 1, "strokeWidth": 1},
    "symbol": {"type": "point", "opacity": 1, "strokeWidth": 1},
    "cell": {"type": "rect"},
    "rule": {"type": "rule"},
    "text": {"type": "text", "font": FONT},
}
_IGNORED = ("scale_x", "scale_y", "cursor", "zindex")
_ONCE = Rows(pd.DataFrame({"once": [1]}), "once")


def to_vegalite(scene: Scene, canvas: Canvas) -> Json:
    keys, panels = frame(scene, canvas, _closed_up([p for p in scene.panels if p.main]))
    drawn = [
        (layer.data or _ONCE, _layer(layer, panel))
        for panel in panels
        for layer in panel.layers
        if layer.lite and not isinstance(layer.data, Derived)
    ]
    used: dict[Rows, set[str]] = {}
    for rows, layer in drawn:
        assert isinstance(rows, Rows)
        used.setdefault(rows, set()).update(re.findall(r"datum\.(\w+)", _code(layer)))
    datasets, layers = {}, []
    heads: dict[Data, tuple[str, list[Json]]] = {}
    for index, (rows, fields) in enumerate(used.items()):
        name = rows.name or f"rows_{index}"
        columns = [c for c in rows.frame.columns if c in fields] or list(rows.frame.columns[:1])
        datasets[name], flattened, decode = pack(rows, columns)
        steps: list[Json] = [{"calculate": code, "as": column} for column, code in decode.items()]
        heads[rows] = name, [{"flatten": flattened}, *steps] if flattened else []
    for rows, layer in drawn:
        name, steps = heads[rows]
        layers.append({"data": {"name": name}, **layer, "transform": steps + layer["transform"]})
    params = _params(scene.signals, " ".join(_code(layer) for _, layer in drawn))
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        **keys,
        "config": {"view": {"stroke": None}},
        **({"params": params} if params else {}),
        "datasets": datasets,
        "layer": layers,
    }


def _closed_up(panels: list[Panel]) -> list[Panel]:
    """The panels moved up into the room that the other views leave."""
    shifts, reach, shift = {}, 0.0, 0.0
    for box in sorted((panel.box for panel in panels), key=lambda box: box.y):
        shift += max(0.0, box.y - reach - (24 if reach else 0))
        shifts[box], reach = shift, max(reach, box.bottom)
    return [replace(p, box=replace(p.box, y=p.box.y - shifts[p.box])) for p in panels]


def _layer(layer: Layer, panel: Panel) -> Json:
    conditions = (panel.when, layer.when, layer.lite if isinstance(layer.lite, str) else None)
    transform: list[Json] = [{"filter": condition} for condition in conditions if condition]
    transform += [{"calculate": code, "as": name} for name, code in layer.let.items()]
    channels = {"x": 0, "y": 0, **{k: _still(v) for k, v in layer.channels.items()}}
    mark = {**_MARKS[layer.kind], "aria": False}
    if layer.kind in ("ribbon", "symbol", "cell"):
        mark |= {"fill": None, "stroke": None}
    encoding: Json = {}
    for key, value in channels.items():
        if key in ("x", "y", "x2", "y2"):
            transform.append({"calculate": _shifted(key, value, panel.box), "as": f"at_{key}"})
            pixels = {"type": "quantitative", "scale": None, "axis": None} if len(key) == 1 else {}
            encoding[key] = {"field": f"at_{key}", **pixels}
        elif key not in _IGNORED and value is not None:
            if key == "angle" and isinstance(value, int | float):
                value %= 360  # Vega-Lite's schema has no negative angles
            name = "shape" if key == "path" else camel(key)
            mark[name] = {"expr": value.code} if isinstance(value, Expr) else plain(value)
    for index, tip in enumerate(layer.tooltip):
        value = _still(tip.value)
        if isinstance(value, Expr):
            transform.append({"calculate": replace(tip, value=value).code, "as": f"tip_{index}"})
            line = {"field": f"tip_{index}", "type": "nominal", "title": tip.label}
            encoding.setdefault("tooltip", []).append(line)
    return {"transform": transform, "mark": mark, "encoding": encoding}


def _still(value: Value) -> Value:
    if isinstance(value, Expr) and (value.still is not None or "data(" in value.code):
        return value.still
    return value


def _shifted(key: str, value: Value, box: Box) -> str:
    return f"{value} + {box.x if key[0] == 'x' else box.y:g}"


def _code(layer: Json) -> str:
    """Every expression in a layer."""
    steps = [step.get("filter") or step["calculate"] for step in layer["transform"]]
    properties = [value["expr"] for value in layer["mark"].values() if isinstance(value, dict)]
    return " ".join([*steps, *properties])


def _params(signals: Sequence[Signal], code: str) -> list[Json]:
    """The signals that `code` depends on, frozen at their first values."""
    frozen: dict[str, Json] = {}
    pending = [code]
    while pending:
        words = set(re.findall(r"(?<![\w.])\w+", pending.pop()))
        for signal in signals:
            if signal.name in words and signal.name not in frozen:
                if signal.update and "data(" not in signal.update:
                    frozen[signal.name] = {"expr": signal.update}
                    pending.append(signal.update)
                else:
                    frozen[signal.name] = {"value": plain(signal.value)}
    return [{"name": s.name, **frozen[s.name]} for s in signals if s.name in frozen]
