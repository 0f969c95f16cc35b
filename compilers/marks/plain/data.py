"""A plain chart's rows and Vega-Lite, with what is known of how the rows were counted."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd

from wakeline.compilers.mark import MAX_ROWS, TableMark
from wakeline.compilers.marks.plain.fields import Binding, shows_data, units_of
from wakeline.compilers.marks.plain.options import entries
from wakeline.compilers.scene.model import Json
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.grouping import (
    Aggregation,
    Grouping,
    base_of,
    is_hidden,
    spread_of,
    with_hidden,
)

MAX_NAMES = 50  # that get a colour and can be picked
_MANY_NAMES = 8
EMPTY = "(empty)"
DISCRETE = ("nominal", "ordinal")
COMPOSITE = ("boxplot", "errorbar", "errorband")
_PANDAS_AGGREGATES = {
    "count": "size",
    "average": "mean",
    "distinct": "nunique",
    **{name: name for name in ("sum", "mean", "median", "min", "max")},
}


@dataclass(frozen=True)
class Source:
    spec: Json
    """Each part with a mark has its whole encoding, and its mark as a mapping."""
    rows: pd.DataFrame
    """The columns that the spec uses. Hidden ones have the bases and spreads of means."""
    names: Mapping[str, str]
    """The table's name for each field."""
    grouping: Grouping
    counted: Mapping[str, Aggregation]
    """How each field that is a measure was counted."""
    table: str
    folded: str | None
    """The field with the values of a leading `fold`."""

    @classmethod
    def of(cls, given: Json, table: Table, name: str) -> Source:
        if (count := table.count()) > MAX_ROWS:
            raise too_large(name, f"{count:,} rows, and a plain chart holds at most {MAX_ROWS:,}")
        spec, grouping = copy.deepcopy(given), Grouping.of(table)
        counted = dict(grouping.measures)
        frame, folded = _folded(spec, table.read(with_hidden), name, counted)
        binding = Binding(spec, frame[[c for c in frame.columns if not is_hidden(c)]], name)
        rows = binding.bind()
        for column, field in binding.names.items():
            for hidden in (base_of, spread_of):
                if hidden(column) in frame:
                    rows[hidden(field)] = frame[hidden(column)]
        names = {field: column for column, field in binding.names.items()}
        measures = {field: counted[column] for field, column in names.items() if column in counted}
        rows, folded = rows if names else rows.assign(one=1), binding.names.get(folded, "")
        source = cls(spec, rows, names, grouping, measures, name, folded or None)
        source._name_empty_groups()
        return source

    def copy(self) -> Source:
        return replace(self, spec=copy.deepcopy(self.spec), rows=self.rows.copy())

    @property
    def is_events(self) -> bool:
        return self.table == "events"

    @property
    def units(self) -> list[Json]:
        return units_of(self.spec)

    @property
    def transforms(self) -> list[Json]:
        """The Vega-Lite transforms of all the layers."""
        lists = (value for key, _, value in entries(self.spec) if key == "transform")
        return [step for steps in lists for step in steps if isinstance(step, dict)]

    @property
    def keeps_rows(self) -> bool:
        """Whether the Vega-Lite transforms keep each row's columns."""
        rowwise = {"calculate", "filter", "window", "joinaggregate", "bin", "timeUnit", "stack"}
        return all(step.keys() & rowwise for step in self.transforms)

    def channels(self, *names: str) -> list[Json]:
        """The definitions of these channels that show data."""
        found = (unit["encoding"].get(name) for unit in self.units for name in names)
        return [one for one in found if shows_data(one)]

    def column(self, channel: Json) -> pd.Series | None:
        """A channel's values, or None for a field that a Vega-Lite transform computes."""
        made = (step.get("as") for step in self.transforms)
        return None if channel.get("field") in made else self.rows.get(channel.get("field"))

    def axis_values(self, channel: Json) -> pd.Series | None:
        """The same, or the names in a discrete scale's domain, which facets may have widened."""
        domain = (channel.get("scale") or {}).get("domain")
        is_listed = channel["type"] in DISCRETE and isinstance(domain, list) and domain
        return pd.Series(domain) if is_listed else self.column(channel)

    def is_share(self, channel: Json) -> bool:
        counted = self.counted.get(channel.get("field", ""))
        averaged = channel.get("aggregate") in (None, "mean", "median", "min", "max")
        return bool(counted and counted.share and averaged and not channel.get("bin"))

    def categories(self, channel: Json) -> list[str] | None:
        """The values of a nominal field, in the table's order or by size, if they are known."""
        if channel["type"] != "nominal" or {"bin", "timeUnit", "aggregate"} & channel.keys():
            return None
        column = self.column(channel)
        filtered = any("filter" in step for step in self.transforms)
        if column is None or filtered or not self.keeps_rows or column.hasnans:
            return None
        if not pd.api.types.is_string_dtype(column):
            return None
        names = list(column.unique())
        if len(names) > _MANY_NAMES:  # the colours run out, so the largest get them
            sized = (self.column(one) for one in self.channels("y", "x", "theta"))
            size = next((one for one in sized if one is not None and one.dtype.kind in "iuf"), None)
            totals = column.value_counts() if size is None else size.abs().groupby(column).sum()
            names.sort(key=lambda name: -totals[name])
        listed = channel["sort"] if isinstance(channel.get("sort"), list) else []
        names = list(dict.fromkeys([*(name for name in listed if name in names), *names]))
        return names if len(names) <= MAX_NAMES else None

    def values(self, unit: Json, along: str, other: str) -> pd.Series | None:
        """The values that one layer draws along an axis, or None if only Vega can compute them.

        The first level of the index is the field of the channel `other`.
        """
        encoding = unit["encoding"]
        channel = encoding.get(along)
        if self.transforms or not shows_data(channel) or not shows_data(encoding.get(other)):
            return None
        rest = (encoding[name] for name in dict.fromkeys([other, *encoding]) if name != along)
        groups = [one for one in rest if shows_data(one) and "aggregate" not in one]
        how = channel.get("aggregate")
        if (
            channel["type"] != "quantitative"
            or not (how is None or str(how) in _PANDAS_AGGREGATES)
            or f"{along}2" in encoding
            or unit["mark"]["type"] in COMPOSITE
            or any(one.get("bin") or "timeUnit" in one for one in (channel, *groups))
            or groups[:1] != [encoding[other]]
        ):
            return None
        keys = list(dict.fromkeys(one["field"] for one in groups))
        values = self.rows.set_index(keys, drop=False)[channel.get("field", keys[0])]
        if how is None:
            return values
        return values.groupby(level=keys, dropna=False).agg(_PANDAS_AGGREGATES[how])

    def extent(self, along: str) -> tuple[float, float] | None:
        """A quantitative scale's domain, including zero, if it is known here. Facets share it."""
        reached = []
        for unit in self.units:
            values = self.values(unit, along, "y" if along == "x" else "x")
            channel = unit["encoding"].get(along)
            if values is None or "resolve" in self.spec or "scale" in channel:
                return None
            if channel.get("stack") in ("normalize", "center"):
                return None
            reached += self._stacks(unit, values) if is_stacked(unit, along) else [values]
        if (ends := pd.concat(reached, ignore_index=True).dropna()).empty:
            return None
        return min(float(ends.min()), 0), max(float(ends.max()), 0)

    @staticmethod
    def _stacks(unit: Json, values: pd.Series) -> list[pd.Series]:
        offsets = (unit["encoding"].get(name) for name in ("xOffset", "yOffset"))
        fields = [one.get("field") for one in offsets if shows_data(one)]
        levels = [n for n, name in enumerate(values.index.names) if n == 0 or name in fields]
        sides = values.clip(lower=0), values.clip(upper=0)
        return [side.groupby(level=levels, dropna=False).sum() for side in sides]

    def _name_empty_groups(self) -> None:
        """Label empty groups, which Vega would call `null`. Expressions still see them as null."""
        if self.transforms or any(key == "condition" for key, _, _ in entries(self.spec)):
            return
        for channel in self.channels("x", "y", "color", "fill", "stroke", "xOffset", "yOffset"):
            column = self.column(channel)
            named = column is not None and channel["type"] in DISCRETE
            if named and pd.api.types.infer_dtype(column) == "string":
                self.rows[channel["field"]] = self.rows[channel["field"]].fillna(EMPTY)


def is_stacked(unit: Json, along: str) -> bool:
    return bool(unit["encoding"][along].get("stack", unit["mark"]["type"] in ("bar", "area")))


def too_large(name: str, how: str) -> WakelineError:
    message = f"'{name}' has {how}. Reduce it with `aggregate`, and draw that table."
    return WakelineError(message, at=("table",))


def _folded(
    spec: Json, frame: pd.DataFrame, name: str, counted: dict[str, Aggregation]
) -> tuple[pd.DataFrame, str]:
    """Takes a leading `fold` out of the spec and does it here, so that its names get colours.

    Also returns the column with its values.
    """
    step = spec.get("transform", [None])[0]
    if not (isinstance(step, dict) and isinstance(step.get("fold"), list) and step["fold"]):
        return frame, ""
    if rest := spec.pop("transform")[1:]:
        spec["transform"] = rest
    given = step.get("as")
    named = isinstance(given, list) and len(given) == 2
    key, value = map(str, step["as"]) if named else ("key", "value")
    folded = [
        TableMark.column(list(frame.columns), name, str(one), ("transform", 0, "fold", index))
        for index, one in enumerate(step["fold"])
    ]
    kinds = {(counted[one].kind, counted[one].share) if one in counted else None for one in folded}
    if len(kinds) == 1 and None not in kinds:
        counted[value] = counted[folded[0]]
    parts = []
    for column in folded:
        added: dict[str, Any] = {key: column, value: frame[column]}
        for hidden in (base_of, spread_of):
            if hidden(column) in frame:
                added[hidden(value)] = frame[hidden(column)]
        parts.append(frame.assign(**added))
    return pd.concat(parts, ignore_index=True), value
