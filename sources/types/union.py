"""The union of tables whose columns may differ in type, without loss of precision."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import ROW, Sql, alias, as_text, col, sql, union_all


def union_typed(tables: Sequence[Table], kinds: Mapping[str, Kind]) -> Table:
    """The tables have the same columns."""
    if len(tables) == 1:
        return tables[0]
    values = {
        name: _in_common_type(tables, name, kinds.get(name, "any")) for name in tables[0].types
    }
    selects = [
        sql(
            "select $columns from $table",
            columns=[alias(each[index], name) for name, each in values.items()],
            table=table,
        )
        for index, table in enumerate(tables)
    ]
    return tables[0].engine.view("united", union_all(selects), (ROW,))


def _in_common_type(tables: Sequence[Table], name: str, kind: Kind) -> list[Sql]:
    """The column of each table, cast to a common type without loss of precision."""
    itself, families = col(name), {table.types[name] for table in tables}
    if len(families) == 1 and families != {"other"}:
        return [itself] * len(tables)

    def first(table: Table, value: Sql, where: Sql) -> object:
        query = sql("select $v from $table where $w limit 1", v=value, table=table, w=where)
        return next((found for (found,) in table.engine.rows(query)), None)

    # A column that is empty in one file has whatever type its writer fell back on.
    filled = sql("$column is not null", column=itself)
    types = [first(table, sql("typeof($column)", column=itself), filled) for table in tables]
    present = [table for table, found in zip(tables, types, strict=True) if found]
    families = {table.types[name] for table in present}
    if families == {"integer", "number"}:
        large = sql("abs(cast($column as double)) >= $most", column=itself, most=2.0**53)
        whole = (table for table in present if table.types[name] == "integer")
        fits = kind == "number" or not any(first(table, itself, large) for table in whole)
    else:
        fits = len(families) == 1 and (families != {"other"} or len(set(types) - {None}) == 1)
    if not fits:
        return [_text(itself, table.types[name] == "number") for table in tables]
    return [itself if found else sql("null") for found in types]


def _text(value: Sql, number: bool) -> Sql:
    text = as_text(value)
    return sql(r"regexp_replace($text, '\.0$', '')", text=text) if number else text
