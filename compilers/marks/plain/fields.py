"""A plain chart's Vega-Lite bound to its table: each field checked, named safely and typed.

Vega-Lite pastes fields and titles into expressions. So a column whose name is not a plain word is
renamed, and a title loses its backslashes.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from typing import Any

import pandas as pd

from wakeline.compilers.expr.parse import parse
from wakeline.compilers.mark import TableMark
from wakeline.compilers.marks.plain.options import entries
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.wording import capital
from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.grammar.roles import match_column

_WORD = re.compile(r"[A-Za-z]\w*", re.ASCII)
_ISO = r"\d{4}-\d\d-\d\d([T ][\d:.]+)?"
_STRING = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_DATUM = re.compile(rf"{_STRING}|\bdatum\s*(?:\.\s*([\w$]+)|\[\s*({_STRING})\s*\])")
_EXPRESSION_KEYS = ("calculate", "filter", "test", "expr", "not", "and", "or")
_FIELD_KEYS = ("field", "argmax", "argmin")
_TRANSFORM_FIELD_KEYS = (
    *("regression", "loess", "on", "density", "quantile"),
    *("impute", "key", "stack", "pivot", "value"),
)
_FIELD_LIST_KEYS = ("fold", "groupby", "flatten")
_DEFAULT_OUTPUTS = {
    "fold": ("key", "value"),
    "density": ("value", "density"),
    "quantile": ("prob", "value"),
}
_SECONDARY = ("x2", "y2", "theta2", "radius2", "xError", "yError", "xError2", "yError2")
# Vega 5 groups rows in plain objects, and fails on a value that every object has as a key.
_INHERITED = (
    *("__proto__", "constructor", "toString", "toLocaleString"),
    *("valueOf", "hasOwnProperty", "isPrototypeOf"),
)


class Binding:
    """Changes the spec in place. `names` maps the columns that it uses to their safe names."""

    def __init__(self, spec: Json, frame: pd.DataFrame, table: str) -> None:
        self.spec, self.frame, self.table = spec, frame, table
        self.columns = [str(column) for column in frame.columns]
        self.names: dict[str, str] = {}
        self._places: dict[str, KeyPath] = {}
        self._outputs = _transform_outputs(spec)

    def bind(self) -> pd.DataFrame:
        """The columns that the chart needs, under their safe names."""
        for _, path, node in list(entries(self.spec)):
            if isinstance(node, dict):
                self._bind_node(node, path)
        _inherit_encodings(self.spec, {})
        rows = self.frame[list(self.names)].rename(columns=self.names)
        for name in rows.select_dtypes(["object", "string"]):
            unsafe = rows[name].isin(_INHERITED)
            rows[name] = rows[name].mask(unsafe, rows[name].astype(str) + "\u200b")
        for channel, definition in self._definitions():
            self._type(channel, definition, rows)
        return rows

    def _bind_node(self, node: Json, path: KeyPath) -> None:
        if shows_data(node) and "encoding" in path and not {"sort", "condition"} & {*path}:
            node.setdefault("title", _default_title(node))
        if isinstance(node.get("title"), str):
            node["title"] = _escaped_title(node["title"])
        if isinstance(node.get("timeUnit"), str):  # times are wall times in every reader's zone
            node["timeUnit"] = node["timeUnit"].removeprefix("utc")
        single = _FIELD_KEYS + (_TRANSFORM_FIELD_KEYS if path[-2:-1] == ("transform",) else ())
        for key in single:
            if isinstance(node.get(key), str) and (key != "value" or "pivot" in node):
                node[key] = self._field(node[key], (*path, key))
        for key in _FIELD_LIST_KEYS:
            if isinstance(listed := node.get(key), list):
                node[key] = [self._field(one, (*path, key, n)) for n, one in enumerate(listed)]
        if not {"axis", "legend"} & {*path}:  # there, `datum` is a tick
            for key in node.keys() & _EXPRESSION_KEYS:
                node[key] = self._expression(node[key], (*path, key))

    def _field(self, field: Any, at: KeyPath) -> str:
        name = str(field)
        if name not in self.columns and (name in self._outputs or self._may_be_pivoted(name)):
            return name
        column = TableMark.column([*self.columns, *self._outputs], self.table, name, at)
        if column not in self.columns:
            return column
        safe = column if _WORD.fullmatch(column) else f"column{self.columns.index(column)}"
        self._places.setdefault(safe, at)
        return self.names.setdefault(column, safe)

    def _may_be_pivoted(self, name: str) -> bool:
        pivots = (str(value) for key, _, value in entries(self.spec) if key == "pivot")
        originals = {safe: column for column, safe in self.names.items()}
        columns = (originals.get(one) or match_column(one, self.columns) for one in pivots)
        return any(one is None or name in set(self.frame[one].astype(str)) for one in columns)

    def _expression(self, code: Any, at: KeyPath) -> Any:
        if isinstance(code, list):
            return [self._expression(one, (*at, n)) for n, one in enumerate(code)]
        if not isinstance(code, str):
            return code

        def bound(found: re.Match[str]) -> str:
            if not (found[1] or found[2]):
                return found[0]
            name = found[1] or re.sub(r"\\(.)", r"\1", found[2][1:-1])
            if "transform" not in at and self._is_encoded(name):
                return found[0]
            safe = self._field(name, at)
            return f"datum.{safe}" if _WORD.fullmatch(safe) else found[0]

        code = _DATUM.sub(bound, code)
        try:
            unknown = sorted(parse(code).signals - {"width", "height"})
        except ValueError:  # Vega-Lite reports bad syntax itself
            unknown = []
        if unknown:
            message = f"unknown name '{unknown[0]}'. A column is written `datum.{unknown[0]}`."
            raise WakelineError(message, at=at)
        return code

    def _is_encoded(self, name: str) -> bool:
        """Whether Vega-Lite may make this field for an encoding, as in `sum_total`."""
        stem = re.sub(r"_(start|end|range)$", "", name)
        known = (*self.columns, *self._outputs)
        derived = any(stem.endswith(f"_{one}") or stem == one for one in known)
        return name not in known and (derived or stem == "__count")

    def _definitions(self) -> Iterator[tuple[str, Json]]:
        for unit in units_of(self.spec):
            for channel, given in unit["encoding"].items():
                for one in given if isinstance(given, list) else [given]:
                    condition: Any = one.get("condition") if isinstance(one, dict) else None
                    yield from ((channel, it) for it in (one, condition) if shows_data(it))

    def _type(self, channel: str, definition: Json, rows: pd.DataFrame) -> None:
        """Give a field its column's type where it has none, and parse temporal columns."""
        field = str(definition.get("field"))
        column = rows.get(field)
        held = None if column is None else _type_of(column)
        aggregate = definition.get("aggregate")
        if channel in _SECONDARY:
            kind = held
        elif "timeUnit" in definition or (held == "temporal" and aggregate in ("min", "max")):
            kind = definition.setdefault("type", "temporal")
        elif isinstance(aggregate, str) or definition.get("bin"):
            kind = definition.setdefault("type", "quantitative")
        else:
            is_key = field == "key" and field in self._outputs
            kind = definition.setdefault("type", held or ("nominal" if is_key else "quantitative"))
        if column is None or column.isna().all() or (aggregate and kind != "temporal"):
            return
        if (
            kind == "temporal"
            or "timeUnit" in definition
            or (kind, held) == ("ordinal", "temporal")
        ):
            if held != "temporal":
                raise WakelineError(f"'{field}' does not hold times.", at=self._places[field])
            rows[field] = pd.to_datetime(column, format="ISO8601")
        elif kind == "quantitative" and held != kind:
            numbers = pd.to_numeric(column, errors="coerce") if held == "nominal" else None
            if numbers is None or numbers.count() < column.count():
                raise WakelineError(f"'{field}' does not hold numbers.", at=self._places[field])
            rows[field] = numbers.astype(float)


def shows_data(definition: Any) -> bool:
    return isinstance(definition, dict) and bool({"field", "aggregate"} & definition.keys())


def units_of(spec: Json) -> list[Json]:
    """The unit specs: those that have a mark."""
    return [spec] if "mark" in spec else [one for part in spec["layer"] for one in units_of(part)]


def _inherit_encodings(spec: Json, inherited: Json) -> None:
    """Move a layer's shared encoding into its parts, merged as Vega-Lite merges it."""
    encoding = copy.deepcopy(inherited)
    for channel, own in spec.pop("encoding", {}).items():
        merges = isinstance(encoding.get(channel), dict) and isinstance(own, dict)
        if merges and (shows_data(own) or "datum" in own):
            own = {**encoding[channel], **own}
            if "datum" in own:
                own = {key: value for key, value in own.items() if key not in ("field", "title")}
        encoding[channel] = own
    if "mark" in spec:
        kept = {"field", "aggregate", "datum", "value", "condition"}
        spec["encoding"] = {
            channel: one
            for channel, one in encoding.items()
            if not isinstance(one, dict) or kept & one.keys()
        }
        spec["mark"] = spec["mark"] if isinstance(spec["mark"], dict) else {"type": spec["mark"]}
    for part in spec.get("layer", ()):
        _inherit_encodings(part, encoding)


def _type_of(column: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(column):
        return "temporal"
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        return "quantitative"
    texts = column.dropna().astype(str)
    return "temporal" if len(texts) and texts.str.fullmatch(_ISO).all() else "nominal"


def _transform_outputs(spec: Json) -> list[str]:
    """The fields that Vega-Lite's transforms add."""
    outputs: list[str] = []
    for key, path, value in entries(spec):
        if "transform" not in path:
            continue
        if key == "as":
            outputs += map(str, value if isinstance(value, list) else [value])
        elif isinstance(value, dict) and isinstance(value.get("as"), str):
            if value.keys() & {"bin", "stack"}:
                outputs.append(f"{value['as']}_end")
        elif isinstance(value, dict) and "as" not in value:
            outputs += [name for step in value for name in _DEFAULT_OUTPUTS.get(step, ())]
    return outputs


def _default_title(channel: Json) -> str:
    """`Total spend` for a field or its sum, and `Mean total spend` for any other aggregate."""
    how, name = channel.get("aggregate"), str(channel.get("field", "")).replace("_", " ")
    if how == "count":
        return "Count"
    return capital(f"{how} {name}".strip() if isinstance(how, str) and how != "sum" else name)


def _escaped_title(title: str) -> str:
    """A title that is safe as a tooltip's key, where `title` and `image` are special."""
    return f"{title} " if title in ("title", "image") else title.replace("\\", "⧵")
