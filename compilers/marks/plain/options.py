"""The options of the `vega-lite` mark: ordinary Vega-Lite, less what would leave the chart."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Annotated, Any

from pydantic import PlainValidator, WithJsonSchema

from wakeline.compilers.scene.model import Json
from wakeline.grammar.errors import Fault, KeyPath, suggest
from wakeline.grammar.options import Name, Options

MARKS = (
    "arc",
    "area",
    "bar",
    "boxplot",
    "circle",
    "errorband",
    "errorbar",
    "line",
    "point",
    "rect",
    "rule",
    "square",
    "text",
    "tick",
    "trail",
)
CHANNELS = (
    *("x", "y", "x2", "y2", "xOffset", "yOffset", "xError", "yError", "xError2", "yError2"),
    *("theta", "theta2", "radius", "radius2", "color", "fill", "stroke", "opacity", "size"),
    *("fillOpacity", "strokeOpacity", "strokeWidth", "strokeDash", "shape", "angle"),
    *("text", "tooltip", "detail", "order", "key"),
)
TYPES = ("quantitative", "temporal", "ordinal", "nominal")
_UNIT_KEYS = ("mark", "encoding", "layer", "transform", "resolve")
_OUTSIDE = ("url", "href", "data", "lookup")
_NAMES = ("field", "as", "title", "format", "fold", "groupby")  # stay text, whatever they look like
_NUMBER = re.compile(r"-?(0|[1-9]\d{0,15}|(?=\.))(\.\d+)?([eE][-+]?\d{1,2})?", re.ASCII)


def _typed(value: Any, key: str = "") -> Any:
    """Convert unquoted scalars to numbers, booleans and nulls, as JSON would have them."""
    if isinstance(value, dict):
        return {str(name): _typed(item, name) for name, item in value.items()}
    if isinstance(value, list | tuple):
        return [_typed(item, key) for item in value]
    if not isinstance(value, str):
        return value
    if not getattr(value, "quoted", True) and key not in _NAMES:
        if value in ("true", "false"):
            return value == "true"
        if number := _NUMBER.fullmatch(value):
            return float(value) if number[2] or number[3] else int(value)
    return str(value)


_TYPED = PlainValidator(lambda value: _typed(value))
Mapping = Annotated[Any, _TYPED, WithJsonSchema({"type": "object"})]
List = Annotated[Any, _TYPED, WithJsonSchema({"type": "array"})]


class PlainOptions(Options):
    table: Name
    """The table to draw: one that a transform adds, or a chart before this one."""
    mark: Annotated[Any, _TYPED, WithJsonSchema({"type": ["string", "object"]})] = None
    """Vega-Lite's `mark`."""
    encoding: Mapping = None
    """Vega-Lite's `encoding`. A field with no `type` gets its column's."""
    layer: List = None
    """Vega-Lite's `layer`, in place of `mark`."""
    transform: List = None
    """Vega-Lite's `transform`, such as `fold`. It runs in the reader's browser."""
    resolve: Mapping = None
    """Vega-Lite's `resolve`, for layers with scales of their own."""

    @property
    def given(self) -> Json:
        return {key: value for key in _UNIT_KEYS if (value := getattr(self, key)) is not None}


def faults_in(unit: Any, at: KeyPath = ()) -> Iterator[Fault]:
    """The faults that can be found without the table."""
    if not isinstance(unit, dict) or ("mark" in unit) == ("layer" in unit):
        yield Fault("give either a `mark`, such as `bar`, or a `layer` of them.", at)
        return
    for key, path, value in () if at else entries(unit):
        if key in _OUTSIDE:
            yield Fault(
                f"a chart holds all its data and no link, so it takes no `{key}`.",
                path,
                on_key=True,
            )
        elif key == "format" and isinstance(value, str) and re.search(r"""[\\'"]""", value):
            yield Fault("a `format` cannot hold a quote or a backslash.", path)
    for key, value in unit.items():
        wanted = {"encoding": dict, "resolve": dict, "layer": list, "transform": list}.get(key)
        if key not in _UNIT_KEYS and key not in _OUTSIDE:
            yield Fault(f"unknown key '{key}'. {suggest(key, _UNIT_KEYS)}", (*at, key), on_key=True)
        elif wanted and not (isinstance(value, wanted) and value):
            yield Fault(f"`{key}` must be a {'list' if wanted is list else 'mapping'}.", (*at, key))
            return
    if "mark" in unit and (kind := mark_type(unit)) not in MARKS:
        yield Fault(
            f"no Vega-Lite mark '{kind}' here. {suggest(str(kind), MARKS)}", (*at, "mark", "type")
        )
    for channel, given in unit.get("encoding", {}).items():
        path = (*at, "encoding", channel)
        if channel not in CHANNELS and channel not in _OUTSIDE:
            hint = (
                "Use `facet`."
                if channel in ("row", "column", "facet")
                else suggest(channel, CHANNELS)
            )
            yield Fault(f"no channel '{channel}'. {hint}", path, on_key=True)
        if given is None:
            continue
        for one in given if isinstance(given, list) else [given]:
            if not isinstance(one, dict):
                yield Fault("a channel is a mapping, as in {field: month}.", path)
            elif one.get("type", TYPES[0]) not in TYPES:
                yield Fault(
                    f"no type '{one['type']}'. {suggest(str(one['type']), TYPES)}", (*path, "type")
                )
    for index, layer in enumerate(unit.get("layer", ())):
        yield from faults_in(layer, (*at, "layer", index))


def mark_type(unit: Json) -> Any:
    mark = unit.get("mark")
    return mark.get("type") if isinstance(mark, dict) else mark


def entries(node: Any, at: KeyPath = ()) -> Iterator[tuple[str | int, KeyPath, Any]]:
    """Every key and list item at any depth, with its path and value."""
    if isinstance(node, dict | list):
        for key, value in node.items() if isinstance(node, dict) else enumerate(node):
            yield key, (*at, key), value
            yield from entries(value, (*at, key))
