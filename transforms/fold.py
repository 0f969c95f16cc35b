"""`fold`: make a wide table long."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import date
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Name
from wakeline.grammar.roles import match_column
from wakeline.sources.sql import HIDDEN, ROW, Sql, alias, col, cols, decode, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known, Step


def _labelled(value: Any) -> Any:
    names = [value] if isinstance(value, str) else value
    if isinstance(names, list | tuple) and all(isinstance(name, str) for name in names):
        if len(set(names)) < len(names):
            raise ValueError("a column is listed twice. Remove one.")
        return {name: name for name in names}
    return value


_TEXT = {"type": ["string", "number", "boolean"]}
Labelled = Annotated[
    dict[Name, Name],
    BeforeValidator(_labelled),
    WithJsonSchema({"type": ["array", "object"], "items": _TEXT, "additionalProperties": _TEXT}),
]


_DATED = re.compile(
    r"([^\d]*?)(1[89]\d\d|2[01]\d\d)(?:[-_./ ]?(?:[Qq]([1-4])|[Mm]?(\d\d?)(?:[-_./](\d\d))?))?"
)


def date_in(name: str) -> date | None:
    """The first day of `2008`, `y2008`, `2008-03`, `2008Q2` or `2008-03-09`."""
    if parts := _DATED.fullmatch(name.strip()):
        _, year, quarter, month, day = parts.groups()
        with suppress(ValueError):
            return date(
                int(year), 3 * int(quarter) - 2 if quarter else int(month or 1), int(day or 1)
            )
    return None


def dated_columns(names: Iterable[str]) -> list[str]:
    """The longest series of two or more columns whose names differ only by a date."""
    series: dict[str, list[str]] = {}
    for name in names:
        if date_in(name):
            series.setdefault(re.split(r"\d", name)[0], []).append(name)
    longest = max(series.values(), key=len, default=[])
    return longest if len(longest) > 1 else []


class Fold(Step):
    """Turn columns of numbers into rows: one for each row and column. A bare list is `columns`."""

    short_form = "columns"

    columns: Labelled = Field(default_factory=dict, max_length=200)
    """The columns, as a list, or as `column: label` to give them better names."""
    matching: str | None = Field(None, pattern=r"^[^*]*\*[^*]*$")
    """In place of `columns`: all whose names fit a pattern such as `Moved from * Estimate`. What
    `*` stands for is the label, and an empty cell gives no row."""
    key: Name = "topic"
    """The new column that holds the folded column's name or label."""
    value: Name = "value"
    """The new column that holds its number."""
    dates: bool = False
    """The names or labels are years, quarters, months or days, as in `2008`, `y2008` or `2008-03`.
    Without `columns`, all such are folded. `key` is then `time` and `value` is `count` unless you
    set them, and an empty cell gives no row."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        value = super().long_form(value)
        dated = isinstance(value, dict) and str(value.get("dates")).lower() in ("true", "yes", "on")
        return {"key": "time", "value": "count", **value} if dated else value

    @model_validator(mode="after")
    def _two_names(self) -> Self:
        names = (self.key, self.value)
        if not (self.columns or self.dates or self.matching):
            raise ValueError("`fold` needs at least 1 of `columns`, `matching`, or `dates: true`.")
        if self.matching and (self.columns or self.dates):
            raise ValueError("`matching` chooses the columns. Remove `columns` and `dates`.")
        for label in self.columns.values() if self.dates else ():
            if not date_in(label):
                raise ValueError(f"'{label}' is not a date. Label it, as in `{label}: 2008`.")
        if any(not name.strip() or name.startswith(HIDDEN) for name in names):
            raise ValueError(f"a column's name cannot be empty or start with {HIDDEN}. Rename it.")
        if self.key.casefold() == self.value.casefold():
            raise ValueError("`key` and `value` name the same column. Rename one.")
        return self

    def contract(self, known: Known) -> Contract:
        for option, name in (("key", self.key), ("value", self.value)):
            if match_column(name, known.columns):
                message = f"the events already have a column '{name}'. Set `{option}` to another."
                raise WakelineError(message, at=(option,))
        folded = tuple(
            Column(name, ("columns", name), "number") for name in self._labels(known.columns)
        )
        return Contract(columns=folded, adds_columns=(self.key, self.value))

    def _labels(self, present: Iterable[str]) -> dict[str, str]:
        if self.matching:
            pattern = "(.+)".join(map(re.escape, self.matching.split("*")))
            found = {n: m[1].strip() for n in present if (m := re.fullmatch(pattern, n, re.I))}
            if not found:
                hint = suggest(self.matching, list(present))
                raise WakelineError(
                    f"no column matches '{self.matching}'. {hint}", at=("matching",)
                )
            return found
        labels = self.columns or {name: name for name in dated_columns(present)}
        if not labels:
            raise WakelineError(
                "no columns are named by dates. List them in `columns`.", at=("dates",)
            )
        return {
            name: str(date_in(label) if self.dates else label) for name, label in labels.items()
        }

    def apply(self, data: Dataset) -> Dataset:
        columns = self._labels(data.events.columns)
        labels = pd.array(list(columns.values()), dtype="string")
        names = data.engine.load(
            "folded", pd.DataFrame({"place": range(len(labels)), "label": labels})
        )
        place, label = f"__{names.name}", f"__{names.name}_label"
        joined = sql(
            "select e.*, $added from $events e cross join $names n",
            added=[alias(col("place", "n"), place), alias(col("label", "n"), label)],
            events=data.events,
            names=names,
        )
        numbers = (sql("cast($c as double)", c=col(data.column(name))) for name in columns)
        value = decode(col(place), enumerate(numbers))
        key = sql("cast($label as timestamp)", label=col(label)) if self.dates else col(label)
        data = repeat_rows(data, joined, place, len(labels), {self.key: key, self.value: value})
        sparse = self.dates or self.matching
        return data.where(sql("$v is not null", v=col(self.value))) if sparse else data


def repeat_rows(
    data: Dataset, repeated: Sql, place: str, places: int, columns: Mapping[str, Sql]
) -> Dataset:
    """The events as the query `repeated` gives them, with more `columns`.

    It may repeat a row under different numbers in `place`, each below `places`. ROW is renumbered
    so that it still breaks every tie, and still leads back to the source.
    """
    wide = data.engine.view("repeated", repeated)
    row = sql("$row * $places + $place", row=col(ROW), places=places, place=col(place))
    kept = cols(name for name in wide.types if name != ROW)
    query = sql("select $kept, $row from $wide", kept=kept, row=alias(row, ROW), wide=wide)
    longer, locate = data.with_columns(columns, data.engine.view("renumbered", query)), data.locate
    return replace(longer, locate=lambda row: locate(row // places))
