"""The columns that a plain chart uses, and its Vega-Lite with each field checked and typed.

Vega-Lite pastes fields and titles into expressions. So a column whose name is not a plain word is
renamed, and a title loses its backslashes.
"""

from __future__ import annotations

import copy
import re
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Any

import pandas as pd

from wakeline.compilers.mark import MOST_ROWS, TableMark
from wakeline.compilers.marks.plain.options import entries, mark_type
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.wording import capital
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.periods import Calendar, grain_of
from wakeline.transforms.window import Window

MOST_NAMES = 50  # that get a colour and can be picked

_WORD = re.compile(r"[A-Za-z]\w*", re.ASCII)
_ISO = r"\d{4}-\d\d-\d\d([T ][\d:.]+)?"
_CODE = ("calculate", "filter", "test", "expr")
# Vega 5 groups rows in plain objects, and fails on a value that every object has as a key.
_INHERITED = (
    "__proto__",
    "constructor",
    "toString",
    "toLocaleString",
    "valueOf",
    "hasOwnProperty",
    "isPrototypeOf",
)
_LISTS = ("fold", "groupby", "flatten")
_SUMS = {
    "sum": "sum",
    "count": "size",
    "mean": "mean",
    "average": "mean",
    "median": "median",
    "min": "min",
    "max": "max",
}


@dataclass(frozen=True)
class Source:
    spec: Json
    rows: pd.DataFrame

    @classmethod
    def of(cls, given: Json, table: Table, name: str) -> Source:
        if (count := table.count()) > MOST_ROWS:
            raise too_large(name, f"{count:,} rows, and a plain chart holds at most {MOST_ROWS:,}")
        spec, frame = copy.deepcopy(given), table.frame()
        frame = _folded(spec, frame, name)
        made, columns = _made_in_browser(spec), [str(column) for column in frame.columns]
        used: dict[str, str] = {}

        def checked(field: Any, at: tuple[str | int, ...]) -> str:
            if str(field) in made and str(field) not in columns:
                return str(field)
            column = TableMark.column(columns, name, str(field), at)
            safe = column if _WORD.fullmatch(column) else f"column{columns.index(column)}"
            return used.setdefault(column, safe)

        for _, path, node in list(entries(spec)):
            if not isinstance(node, dict):
                continue
            if "field" in node:
                if "encoding" in path and "sort" not in path and "condition" not in path:
                    node.setdefault("title", capital(str(node["field"]).replace("_", " ")))
                node["field"] = checked(node["field"], (*path, "field"))
            if isinstance(node.get("title"), str):
                node["title"] = _harmless(node["title"])
            for key in (key for key in _LISTS if isinstance(node.get(key), list)):
                node[key] = [checked(one, (*path, key, n)) for n, one in enumerate(node[key])]
            for code in (node[key] for key in _CODE if isinstance(node.get(key), str)):
                named = (c for c in columns if re.search(rf"\b{re.escape(c)}\b", code))
                used |= {column: column for column in named if _WORD.fullmatch(column)}
        rows = frame[list(used)].rename(columns=used) if used else frame.iloc[:, :0].assign(one=1)
        for column in rows.select_dtypes(["object", "string"]):
            rows[column] = rows[column].mask(
                rows[column].isin(_INHERITED), rows[column].astype(str) + "\u200b"
            )
        source = cls(spec, rows)
        source._type_fields(made)
        return source

    def units(self) -> list[tuple[Json, Json]]:
        """Each part that has a mark, with its encoding and what it inherits."""

        def walk(unit: Json, inherited: Json) -> Iterator[tuple[Json, Json]]:
            encoding = {**inherited, **unit.get("encoding", {})}
            if "mark" in unit:
                yield unit, encoding
            for layer in unit.get("layer", ()):
                yield from walk(layer, encoding)

        return list(walk(self.spec, {}))

    def channels(self, *names: str) -> list[Json]:
        """The definitions of these channels that show data, each once."""
        found = (encoding.get(name) for _, encoding in self.units() for name in names)
        shown = (
            one for one in found if isinstance(one, dict) and {"field", "aggregate"} & one.keys()
        )
        return list({id(one): one for one in shown}.values())

    @cached_property
    def clock(self) -> str | None:
        """The column along x, where that is plain time with an axis that we may draw."""
        across = self.channels("x")
        plain = all(
            one["type"] == "temporal" and one.keys() <= {"field", "type", "title"} for one in across
        )
        fields = {one.get("field") for one in across}
        if (
            plain
            and len(fields) == 1
            and not self.channels("x2")
            and (field := fields.pop()) in self.rows
        ):
            return str(field) if self.rows[field].notna().any() else None
        return None

    @cached_property
    def calendar(self) -> Calendar | None:
        return calendar_of(self.rows[self.clock]) if self.clock else None

    def bounds(self) -> tuple[pd.Series, pd.Series]:
        """The start and end of each row's period. A moment is both."""
        times, calendar = self.rows[self.clock], self.calendar
        if calendar is None:
            return times, times
        index = {time: calendar.index_of(time) for time in times.dropna().unique()}
        start, end = (
            pd.to_datetime(times.map({t: calendar.start_time(n + later) for t, n in index.items()}))
            for later in (0, 1)
        )
        return start, end

    @property
    def span(self) -> tuple[datetime, datetime]:
        """A period reaches to its end."""
        starts, ends = self.bounds()
        first, last = starts.min().to_pydatetime(), ends.max().to_pydatetime()
        return first, max(last, first + timedelta(seconds=1))

    def within(self, window: Window | None) -> Source:
        if window is None:
            return self
        if self.clock is None:
            raise WakelineError("a `window` needs a plain temporal field along x.", at=("window",))
        starts, ends = self.bounds()
        reaches = ends > window.start if self.calendar else starts >= window.start
        if (kept := self.rows[reaches & (starts < window.end)]).empty:
            raise window.missed(*(f"{end:%Y-%m-%d}" for end in self.span))
        cut = Source(self.spec, kept)
        vars(cut)["calendar"] = self.calendar
        return cut

    def names(self, channel: Json) -> list[str] | None:
        """The values of a nominal field, in the order of the table, where they can be known."""
        if channel["type"] != "nominal" or {"bin", "timeUnit"} & channel.keys():
            return None
        if channel.get("field") not in self._long:
            return None
        if not pd.api.types.is_string_dtype(column := self._long[str(channel["field"])].dropna()):
            return None
        names = list(column.dropna().unique())
        listed = channel["sort"] if isinstance(channel.get("sort"), list) else []
        names = [
            *(name for name in listed if name in names),
            *(n for n in names if n not in listed),
        ]
        return names if len(names) <= MOST_NAMES else None

    def extent(self, along: str) -> tuple[float, float] | None:
        """The ends of a number scale, with zero, so that facets can share one; if we can tell."""
        parts = [self._values(unit, encoding, along) for unit, encoding in self.units()]
        if any(part is None for part in parts) or (values := pd.concat(parts).dropna()).empty:
            return None
        return min(float(values.min()), 0), max(float(values.max()), 0)

    def _values(self, unit: Json, encoding: Json, along: str) -> pd.Series | None:
        """Where one part reaches along an axis, after any aggregate and any stacking."""
        rows, channel = self._long, encoding.get(along) or {}
        how, other = channel.get("aggregate"), "y" if along == "x" else "x"
        rest = [encoding.get(name) for name in dict.fromkeys([other, *encoding]) if name != along]
        groups = [
            one
            for one in rest
            if isinstance(one, dict) and "field" in one and "aggregate" not in one
        ]
        keys = list(dict.fromkeys(one["field"] for one in groups))
        if (
            channel.get("type") != "quantitative"
            or not (how is None or str(how) in _SUMS)
            or channel.keys() & {"bin", "scale", "stack"}
            or f"{along}2" in encoding
            or mark_type(unit) in ("boxplot", "errorbar", "errorband")
            or any(one.keys() & {"bin", "timeUnit"} for one in groups)
            or groups[:1] != [encoding.get(other)]
            or not {*keys, channel.get("field", keys[0])} <= {*rows.columns}
        ):
            return None
        values = rows.set_index(keys, drop=False)[channel.get("field", keys[0])]
        values = values.groupby(level=keys).agg(_SUMS[how]) if how else values
        if mark_type(unit) not in ("bar", "area") or {"xOffset", "yOffset"} & encoding.keys():
            return values.reset_index(drop=True)
        sides = (values.clip(lower=0), values.clip(upper=0))
        return pd.concat([side.groupby(level=0).sum() for side in sides], ignore_index=True)

    def column(self, channel: Json) -> pd.Series | None:
        """None for a field that a transform makes in the browser."""
        return self.rows[str(channel["field"])] if channel.get("field") in self.rows else None

    @cached_property
    def _long(self) -> pd.DataFrame:
        """The rows as the encodings see them; none, after a transform in the browser."""
        changed = any(key == "transform" for key, _, _ in entries(self.spec))
        return pd.DataFrame() if changed else self.rows

    def _type_fields(self, made: set[str]) -> None:
        """Give each field its column's type where it has none, and make times of temporal ones."""
        definitions = [
            (path, node)
            for _, path, node in entries(self.spec)
            if isinstance(node, dict)
            and "encoding" in path[-3:-1]
            and {"field", "aggregate"} & node.keys()
            and path[-1] != "sort"
        ]
        for path, node in definitions:
            column = self.column(node)
            if path[-1] in ("x2", "y2", "theta2", "radius2") and column is not None:
                kind = _type_of(column)
            else:
                counted = "aggregate" in node or "bin" in node
                named = node.get("field") == "key" and "key" in made
                usual = (
                    "nominal"
                    if named
                    else "quantitative"
                    if counted or column is None
                    else _type_of(column)
                )
                kind = node.setdefault("type", usual)
            if column is None or "aggregate" in node or column.isna().all():
                continue
            if (
                kind == "temporal"
                or "timeUnit" in node
                or (kind, _type_of(column)) == ("ordinal", "temporal")
            ):
                if _type_of(column) != "temporal":
                    raise WakelineError(
                        f"'{node['field']}' does not hold times.", at=(*path, "field")
                    )
                self.rows[node["field"]] = pd.to_datetime(column, format="ISO8601")
            elif kind == "quantitative" and _type_of(column) != kind:
                raise WakelineError(
                    f"'{node['field']}' does not hold numbers.", at=(*path, "field")
                )


def too_large(name: str, how: str) -> WakelineError:
    message = f"'{name}' has {how}. Reduce it with `aggregate`, and draw that table."
    return WakelineError(message, at=("table",))


def calendar_of(column: pd.Series) -> Calendar | None:
    """The period that each row stands for, where the times are dates."""
    grain = grain_of(pd.DatetimeIndex(column.dropna().unique()))
    return grain if grain.whole_days else None


def _folded(spec: Json, frame: pd.DataFrame, name: str) -> pd.DataFrame:
    """Takes a leading `fold` out of the spec and does it here, so that its names get colours."""
    step = spec.get("transform", [None])[0]
    if not (isinstance(step, dict) and isinstance(step.get("fold"), list) and step["fold"]):
        return frame
    if rest := spec.pop("transform")[1:]:
        spec["transform"] = rest
    given = step.get("as")
    key, value = (
        map(str, given) if isinstance(given, list) and len(given) == 2 else ("key", "value")
    )
    folded = [
        TableMark.column(list(frame.columns), name, str(one), ("transform", 0, "fold", index))
        for index, one in enumerate(step["fold"])
    ]
    added: list[dict[str, Any]] = [{key: column, value: frame[column]} for column in folded]
    parts = [frame.assign(**columns) for columns in added]
    return pd.concat(parts, ignore_index=True)


def _type_of(column: pd.Series) -> str:
    if pd.api.types.is_datetime64_any_dtype(column):
        return "temporal"
    if pd.api.types.is_numeric_dtype(column) and not pd.api.types.is_bool_dtype(column):
        return "quantitative"
    texts = column.dropna().astype(str)
    return "temporal" if len(texts) and texts.str.fullmatch(_ISO).all() else "nominal"


def _made_in_browser(spec: Json) -> set[str]:
    made = set()
    for key, path, value in entries(spec):
        if "transform" in path and key == "as":
            made |= set(map(str, value if isinstance(value, list) else [value]))
        elif "transform" in path and key in ("fold", "density", "quantile"):
            made |= {"key", "value", "density", "prob"}
    return made


def _harmless(title: str) -> str:
    """Tooltips would also take `title` and `image` for markup."""
    return title.replace("\\", "⧵") + " " * (title in ("title", "image"))
