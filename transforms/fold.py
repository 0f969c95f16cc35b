"""`fold`: make a wide table long."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Any, Self

import pandas as pd
from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from wakeline.grammar.errors import WakelineError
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


class Fold(Step):
    """Turn columns of numbers into rows: one for each row and column. A bare list is `columns`."""

    short_form = "columns"

    columns: Labelled = Field(min_length=1, max_length=200)
    """The columns, as a list, or as `column: label` to give them better names."""
    key: Name = "topic"
    """The new column that holds the folded column's name or label."""
    value: Name = "value"
    """The new column that holds its number."""

    @model_validator(mode="after")
    def _two_names(self) -> Self:
        names = (self.key, self.value)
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
        folded = tuple(Column(name, ("columns", name), "number") for name in self.columns)
        return Contract(columns=folded, adds_columns=(self.key, self.value))

    def apply(self, data: Dataset) -> Dataset:
        labels = pd.array(list(map(str, self.columns.values())), dtype="string")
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
        numbers = (sql("cast($c as double)", c=col(data.column(name))) for name in self.columns)
        value = decode(col(place), enumerate(numbers))
        return repeat_rows(
            data, joined, place, len(labels), {self.key: col(label), self.value: value}
        )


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
