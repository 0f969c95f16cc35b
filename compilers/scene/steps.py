"""The steps of `Derived` rows, as Vega transforms. A measure is `name=(operation, column)`."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from wakeline.compilers.expr import Code, expr
from wakeline.compilers.scene.model import Data, Json

Measure = tuple[str, str]


def keep(condition: Code) -> Json:
    return {"type": "filter", "expr": expr(condition)}


def compute(**columns: Code) -> list[Json]:
    return [{"type": "formula", "as": name, "expr": expr(code)} for name, code in columns.items()]


def join(data: Data, key: str, *columns: str, by: str | None = None) -> Json:
    """Copy `columns` from the row of `data` whose `key` equals this row's `by` (or `key`)."""
    return {
        "type": "lookup",
        "from": data,
        "key": key,
        "fields": [by or key],
        "values": list(columns),
    }


def flatten(column: str, values: Code) -> list[Json]:
    """One row for each of `values`."""
    return [*compute(**{column: values}), {"type": "flatten", "fields": [column]}]


def sort(*columns: str) -> Json:
    """Sort by columns. A leading `-` means descending."""
    fields = [column.removeprefix("-") for column in columns]
    order = ["descending" if column.startswith("-") else "ascending" for column in columns]
    return {"type": "collect", "sort": {"field": fields, "order": order}}


def first_rows(count: float, number: str) -> list[Json]:
    """The first rows, counted from 1 in the column `number`."""
    numbering = {"type": "window", "ops": ["row_number"], "as": [number]}
    return [numbering, keep(f"datum.{number} <= {count:g}")]


def aggregate(by: Sequence[str], **measures: Measure) -> Json:
    """One row for each group."""
    return _measured("aggregate", by, measures)


def total(by: Sequence[str], **sums: str) -> Json:
    """One row for each group, with each `name=column` summed."""
    return aggregate(by, **{name: ("sum", column) for name, column in sums.items()})


def annotate(by: Sequence[str], **measures: Measure) -> Json:
    """Every row, with the measures of its group."""
    return _measured("joinaggregate", by, measures)


def running(by: Sequence[str], order: str, **measures: Measure) -> Json:
    """Every row, with window measures along `order` within its group."""
    return {**_measured("window", by, measures), "sort": {"field": order}}


def stack(by: Sequence[str], order: str, column: str, shares: bool = False) -> Json:
    """Every row, with the `low` and `high` end of its part of its group."""
    return {
        "type": "stack",
        "groupby": list(by),
        "field": column,
        "sort": {"field": order},
        "offset": "normalize" if shares else "zero",
        "as": ["low", "high"],
    }


def _measured(kind: str, by: Sequence[str], measures: Mapping[str, Measure]) -> Json:
    operations, fields = map(list, zip(*measures.values(), strict=True))
    groups = list(by)
    return {"type": kind, "groupby": groups, "fields": fields, "ops": operations, "as": [*measures]}
