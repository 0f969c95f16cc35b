"""A scene's main view as layered Vega-Lite: its first frame, with tooltips and real axes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import pandas as pd

from wakeline.compilers.emit import lite_scales
from wakeline.compilers.emit.embedded import as_layer, lite_config
from wakeline.compilers.emit.lite_scales import View
from wakeline.compilers.emit.rows import pack
from wakeline.compilers.emit.strict import camel, plain
from wakeline.compilers.emit.top_level import config, top_keys
from wakeline.compilers.expr import Code, Expr, Value, expr
from wakeline.compilers.expr.tree import ALONE, Scope
from wakeline.compilers.guides.axes import axis_layers, ticks
from wakeline.compilers.guides.frame import Framed, framed
from wakeline.compilers.scales import Band, Scaled
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Derived, Json, Layer, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.signal import Signal

# Vega-Lite has no path mark. A point takes a path as its shape, and size 4 draws it unscaled.
_MARKS: dict[str, Json] = {
    "ribbon": {"type": "point", "size": 4, "opacity": 1, "strokeWidth": 1},
    "symbol": {"type": "point", "opacity": 1, "strokeWidth": 1},
    "cell": {"type": "rect"},
    "rule": {"type": "rule"},
    "text": {"type": "text"},
}
_IGNORED = ("x", "y", "x2", "y2", "scale_x", "scale_y", "cursor", "zindex")
_ONE_ROW = Rows(pd.DataFrame({"once": [1]}), "once")


def to_vegalite(scene: Scene, canvas: Canvas, scope: Scope = ALONE) -> Json:
    """A Vega-Lite spec. With a prefix in `scope`, it can be joined to other charts."""
    whole = framed(scene, canvas, "lite")
    writer = LiteWriter(whole, canvas, scope)
    return {**lite_keys(whole, canvas, writer.view.box, whole.panels), **writer.body()}


def lite_keys(whole: Framed, canvas: Canvas, view: Box, panels: Sequence[Panel]) -> Json:
    styles = {"view": {"stroke": None}, **lite_scales.axis_config(canvas.theme)}
    styles |= lite_config(canvas.theme) if any(panel.embedded for panel in panels) else {}
    return {
        "$schema": "https://vega.github.io/schema/vega-lite/v5.json",
        **top_keys(whole, canvas, view),
        "config": {**config(canvas, panels), **styles},
    }


class LiteWriter:
    def __init__(self, whole: Framed, canvas: Canvas, scope: Scope) -> None:
        self.whole, self.canvas, self.scope = whole, canvas, scope
        self.view = View.of(whole.panels, whole.box)
        self._signals = list(whole.signals)
        self._used: set[str] = set()
        self._fields: dict[Rows, set[str]] = {}
        self._own_axes: dict[tuple[Box, str], Json] = {}
        self._units: list[tuple[Rows, Json]] = []

    def body(self) -> Json:
        # A title keeps above all marks, and this one marks out the room that they have.
        box = self.whole.box
        room = cell(None, x=0, y=0, x2=box.width, y2=box.height)
        layers = [self._layer(room, Panel(box, [])), *self._axes()]
        own: Json = {}
        for panel in self.whole.panels:
            drawn = (one for one in panel.layers if one.lite and not isinstance(one.data, Derived))
            layers += [self._layer(layer, panel) for layer in drawn]
            if panel.embedded:
                name = self.scope.name("table")
                layer, own[name] = as_layer(panel.embedded, name, self._code, {})
                layers.append(layer)
        datasets, params = self._datasets() | own, self._params()
        return {**({"params": params} if params else {}), "datasets": datasets, "layer": layers}

    def _code(self, code: Code, rows: Rows = _ONE_ROW) -> str:
        self._used |= expr(code).parsed.signals
        self._fields.setdefault(rows, set()).update(expr(code).parsed.fields)
        return expr(code).written(self.scope)

    def _unit(self, rows: Rows, transform: list[Json], mark: Json, encoding: Json) -> Json:
        unit = {"data": {}, "transform": transform, "mark": mark, "encoding": encoding}
        self._fields.setdefault(rows, set())
        self._units.append((rows, unit))
        return unit

    def _axes(self) -> Iterator[Json]:
        """Invisible layers that carry the view's scales, and one for each further axis.

        Vega-Lite merges the axes of one side, so any after the first are drawn as plain layers.
        """
        view, sides = self.view, set[str]()
        waiting = [(panel, axis) for panel in self.whole.panels for axis in panel.axes]
        if view.lead and (view.lead.x or view.lead.y):
            shared = {}
            for along in "xy":
                own = (
                    n
                    for n, (p, a) in enumerate(waiting)
                    if a.along == along and view.shares(p, along)
                )
                if (index := next(own, None)) is not None:
                    shared[along] = waiting.pop(index)
                    sides.add(shared[along][1].side)
            yield self._scale_layer(view.lead, shared)
        for panel, axis in waiting:
            if axis.side in sides:
                place = Panel(panel.box, [], when=panel.when)
                yield from (
                    self._layer(one, place) for one in axis_layers(axis, panel, self.canvas)
                )
            else:
                # An axis that is turned off turns off all on its side, so the other way is left
                # out, and the panel's layers repeat this axis.
                unit = self._scale_layer(panel, {axis.along: (panel, axis)})
                unit["encoding"] = {axis.along: unit["encoding"][axis.along]}
                self._own_axes[panel.box, axis.along] = unit["encoding"][axis.along]["axis"]
                yield _with_independent_scales(unit, axis.along)
            sides.add(axis.side)

    def _scale_layer(self, panel: Panel, axes: dict[str, tuple[Panel, Axis]]) -> Json:
        encoding: Json = {}
        steps = []
        for along in "xy":
            if scale := getattr(panel, along):
                steps.append({"calculate": lite_scales.first_value(scale), "as": f"value_{along}"})
                encoding[along] = {
                    "field": f"value_{along}",
                    "type": lite_scales.field_type(scale),
                    "scale": self.view.scale(panel, along),
                    "axis": self._axis(*axes[along]) if along in axes else None,
                    "title": None,
                }
        return self._unit(_ONE_ROW, steps, {"type": "point", "opacity": 0, "aria": False}, encoding)

    def _axis(self, panel: Panel, axis: Axis) -> Json:
        found = ticks(axis, panel.scale(axis), self.canvas.words)
        labels = Signal(f"axis_labels_{len(self._signals)}", [tick.text for tick in found])
        self._signals.append(labels)
        return self.view.axis(axis, panel, found, self._code(labels.name))

    def _layer(self, layer: Layer, panel: Panel) -> Json:
        rows = layer.data or _ONE_ROW
        assert isinstance(rows, Rows)
        conditions = (panel.when, layer.when, None if layer.lite is True else layer.lite)
        transform: list[Json] = [{"filter": self._code(c, rows)} for c in conditions if c]

        def column(name: str, code: Code) -> str:
            transform.append({"calculate": self._code(code, rows), "as": name})
            return name

        for name, code in layer.let.items():
            column(name, code)
        channels = {"x": 0, "y": 0, **{k: _static_value(v) for k, v in layer.channels.items()}}
        encoding: Json = {}
        independent = ""
        for along in "xy":
            ends = {key: channels[key] for key in (along, f"{along}2") if key in channels}
            scale = getattr(panel, along)
            on_scale = {k: v for k, v in ends.items() if isinstance(v, Scaled) and v.scale == scale}
            # A scale with no axis of Vega-Lite's would turn off the other axes on its side.
            has_axis = self.view.shares(panel, along) or (panel.box, along) in self._own_axes
            if len(on_scale) == len(ends) and has_axis and not isinstance(scale, Band):
                for key, place in on_scale.items():
                    value = lite_scales.field_value(scale, place.value)
                    encoding[key] = {"field": column(f"value_{key}", value)}
                encoding[along] |= {"type": lite_scales.field_type(scale), "title": None}
                if not self.view.shares(panel, along):
                    axis = self._own_axes[panel.box, along]
                    encoding[along] |= {"scale": self.view.scale(panel, along), "axis": axis}
                    independent += along
            else:
                shift = getattr(panel.box, along) - getattr(self.view.box, along)
                for key, pixel in ends.items():
                    encoding[key] = {"field": column(f"at_{key}", f"{pixel} + {shift:g}")}
                encoding[along] |= {"type": "quantitative", "scale": None, "axis": None}
        for index, tip in enumerate(layer.tooltip):
            if isinstance(shown := _static_value(tip.value), Expr):
                name = column(f"tip_{index}", replace(tip, value=shown).shown)
                line = {"field": name, "type": "nominal", "title": tip.label}
                encoding.setdefault("tooltip", []).append(line)
        unit = self._unit(rows, transform, self._mark(layer, channels, rows, panel), encoding)
        return _with_independent_scales(unit, independent) if independent else unit

    def _mark(self, layer: Layer, channels: dict[str, Value], rows: Rows, panel: Panel) -> Json:
        mark = {**_MARKS[layer.kind], "aria": False}
        if layer.kind in ("ribbon", "symbol", "cell"):
            mark |= {"fill": None, "stroke": None}
        if layer.kind == "text":
            mark["font"] = self.canvas.theme.font
        box, view = panel.box, self.view.box
        if (
            panel.clip
            and view.y <= box.y
            and box.bottom <= view.bottom
            and view.x <= box.x
            and box.right <= view.right
        ):
            mark["clip"] = True
        for key, value in channels.items():
            if key not in _IGNORED and value is not None:
                if key == "angle" and isinstance(value, int | float):
                    value %= 360  # Vega-Lite's schema has no negative angles
                given = {"expr": self._code(value, rows)} if isinstance(value, Expr) else None
                mark["shape" if key == "path" else camel(key)] = given or plain(value)
        return mark

    def _datasets(self) -> Json:
        """The columns that are used. Each layer learns the name of its rows, and unpacks them."""
        datasets: Json = {}
        for index, (rows, fields) in enumerate(self._fields.items()):
            name = self.scope.name(rows.name or f"rows_{index}")
            columns = [c for c in rows.frame.columns if c in fields] or list(rows.frame.columns[:1])
            datasets[name], flattened, decode = pack(rows, columns)
            steps: list[Json] = [{"flatten": flattened}] if flattened else []
            steps += [{"calculate": code, "as": column} for column, code in decode.items()]
            for unit in (unit for drawn, unit in self._units if drawn is rows):
                unit |= {"data": {"name": name}, "transform": steps + unit["transform"]}
        return datasets

    def _params(self) -> list[Json]:
        """The signals that the layers depend on, frozen at their first values."""
        frozen: dict[str, Json] = {}
        while waiting := [
            s for s in self._signals if s.name in self._used and s.name not in frozen
        ]:
            for signal in waiting:
                if signal.update and not expr(signal.update).parsed.tables:
                    frozen[signal.name] = {"expr": self._code(signal.update)}
                else:
                    frozen[signal.name] = {"value": plain(signal.value)}
        used = (signal.name for signal in self._signals if signal.name in frozen)
        return [{"name": self.scope.name(name), **frozen[name]} for name in used]


def _static_value(value: Value) -> Value:
    if isinstance(value, Expr) and (value.still is not None or value.parsed.tables):
        return value.still
    return value


def _with_independent_scales(unit: Json, axes: str) -> Json:
    """A layer whose scales are not the view's."""
    return {"layer": [unit], "resolve": {"scale": dict.fromkeys(axes, "independent")}}
