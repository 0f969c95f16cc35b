"""Replacing names with their masks, in tables and in a step's options."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import BaseModel

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import cols, sql


def renamed_table(table: Table, names: Mapping[str, str]) -> Table:
    """A small table with these names replaced. Its rows keep their order."""
    meta = renamed(table.meta, names)
    if texts := [name for name, kind in table.types.items() if kind == "text"]:
        query = "select * from $table" + (" order by $order" if table.order else "")
        rows = table.engine.frame(sql(query, table=table, order=cols(table.order)))
        if changed := [name for name in texts if rows[name].isin(names.keys()).any()]:
            for name in changed:
                rows[name] = rows[name].map(names).fillna(rows[name])
            table = table.engine.load("masked", rows.assign(__kept=rows.index), ("__kept",))
    return table if meta == table.meta else replace(table, meta=meta)


def renamed(value: Any, names: Mapping[str, str]) -> Any:
    """Options, or plain JSON values, with these names replaced."""
    if isinstance(value, str):
        return names.get(value, value)
    if type(value) in (list, tuple):
        return type(value)(renamed(item, names) for item in value)
    if isinstance(value, dict):
        return {key: renamed(item, names) for key, item in value.items()}
    if isinstance(value, BaseModel):
        changes = {key: new for key, old in value if (new := renamed(old, names)) != old}
        return value.model_copy(update=changes)
    return value
