"""`filter` and `derive`: scalar SQL over each row."""

from __future__ import annotations

from typing import Any

from pydantic import Field, GetJsonSchemaHandler

from wakeline.grammar.errors import WakelineError, within
from wakeline.grammar.expression import Expression
from wakeline.grammar.roles import match_column
from wakeline.sources.sql import HIDDEN, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Column, Contract, Known, Step


class Filter(Step):
    """Keep the rows for which an SQL expression is true. A bare string is the expression."""

    short_form = "where"

    where: Expression
    """The condition, such as `amount > 0 and country <> 'UK'`."""

    def contract(self, known: Known) -> Contract:
        return Contract(columns=tuple(Column(name, ("where",)) for name in self.where.columns))

    def apply(self, data: Dataset) -> Dataset:
        with within("where"):
            kept = data.where(self.where.bind(data.events.types))
            if kept.events.is_empty():
                raise WakelineError(
                    f"this filter leaves none of the {data.events.count():,} rows. Check its "
                    "values against the data: text is compared with its case."
                )
        return kept


class Derive(Step):
    """Add columns, as `name: expression`. Each may use those before it, or replace a column."""

    columns: dict[str, Expression] = Field(min_length=1, max_length=100)
    """The new columns, each as `name: expression`."""

    @classmethod
    def long_form(cls, value: Any) -> Any:
        wrapped = isinstance(value, dict) and isinstance(value.get("columns"), dict)
        return value if wrapped or isinstance(value, cls) else {"columns": value}

    @classmethod
    def __get_pydantic_json_schema__(cls, core: Any, handler: GetJsonSchemaHandler) -> Any:
        schema = handler(core)
        body = handler.resolve_ref_schema(schema)
        if "properties" in body:
            body["additionalProperties"] = body.pop("properties")["columns"]["additionalProperties"]
            del body["required"]
        return schema

    def contract(self, known: Known) -> Contract:
        needed: list[Column] = []
        added: list[str] = []
        for name, value in self.columns.items():
            if not name.strip() or name.startswith(HIDDEN):
                message = f"a column's name cannot be empty or start with {HIDDEN}. Rename it."
                raise WakelineError(message, at=(name,))
            needed += [Column(c, (name,)) for c in value.columns if not match_column(c, added)]
            added.append(name)
        return Contract(columns=tuple(needed), adds_columns=tuple(added))

    def apply(self, data: Dataset) -> Dataset:
        for name, value in self.columns.items():
            with within(name):
                data = data.with_columns({data.column(name): value.bind(data.events.types)})
                # The view is lazy. Try the first rows now, while the expression can be blamed.
                trial = "select count($new) from (select $new from $events limit 10000) as head"
                data.engine.row(sql(trial, new=col(data.column(name)), events=data.events))
        return data
