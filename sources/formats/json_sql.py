"""`json_fields` as DuckDB's queries, for large files."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Sequence
from pathlib import Path

from sqlglot import exp

from wakeline.sources.engines.base import Table
from wakeline.sources.formats.files import literal
from wakeline.sources.formats.json_fields import Field, JsonSchema, Keys
from wakeline.sources.sql import Sql, alias, col, first_of, sql
from wakeline.sources.types.tidy import normalized

_RECORDS = """select json from read_json_objects($path, format = $shape,
              compression = 'uncompressed', hive_partitioning = false)"""
_ITEMS = "case when starts_with($cell, '[{') then json_extract($cell, '$[*]') end"
_SINGLE = """case when not starts_with($c, '[') or not json_valid($c) or json_array_length($c) > 1
             then $c else json_extract_string($c, [$first])[1] end"""


def distinct_shapes(path: Path, shape: str, pair_lists: Iterable[Keys]) -> Sql:
    """One record for each set of keys and types that the file has."""
    keys = [
        sql(
            "list_transform($items, lambda one: json_extract_string(one, [$key]))",
            items=sql(_ITEMS, cell=sql("json_extract_string(json, [$p])[1]", p=_pointer(where))),
            key=_pointer([key]),
        )
        for *where, key in sorted(pair_lists)
    ]
    return sql(
        "select min(cast(json as varchar)) from $records group by $make",
        records=sql(_RECORDS, path=literal(path), shape=shape),
        make=[sql("json_structure(json)"), *keys],
    )


def cells(
    path: Path,
    shape: str,
    fields: Sequence[Field],
    single: Collection[Field],
    json_schema: JsonSchema,
) -> Sql:
    """The text of each field, as `c0`, `c1` and so on. Each record and item is parsed once."""
    paths = list(dict.fromkeys(field.path for field in fields))
    records = sql(
        """select case when starts_with(json, '{') then json_extract_string(json, [$pointers])
                  else error('not an object') end as cells from $records""",
        pointers=list(map(_pointer, paths)),
        records=sql(_RECORDS, path=literal(path), shape=shape),
    )
    cell = {where: _at(col("cells"), index) for index, where in enumerate(paths)}
    values = {field: cell[field.path] for field in fields if field.is_plain}
    parsed: list[Sql] = [col("cells")]

    def parse(where: Keys, function: str, pointers: Sequence[str]) -> Sql:
        template = f"list_transform($items, lambda one: {function}(one, [$pointers]))"
        items = sql(template, items=sql(_ITEMS, cell=cell[where]), pointers=pointers)
        parsed.append(alias(items, name := f"items{len(parsed)}"))
        return col(name)

    for where in paths:
        if inner := [field for field in fields if field.path == where and field.inner]:
            items = parse(where, "json_extract", [_pointer(field.inner) for field in inner])
            for index, field in enumerate(inner):
                template = "cast(to_json(list_transform($items, lambda one: $value)) as varchar)"
                values[field] = sql(template, items=items, value=_at(_ONE, index))
        pairs = {field: field.pair for field in fields if field.path == where and field.pair}
        for key, value in dict.fromkeys(pair[:2] for pair in pairs.values()):
            inside = [[key], [value], *([value, holder] for holder in sorted(json_schema.holders))]
            items = parse(where, "json_extract_string", list(map(_pointer, inside)))
            for field, pair in pairs.items():
                if pair[:2] == (key, value):
                    values[field] = _paired(items, pair[2], len(json_schema.holders))
    texts = [
        sql(_SINGLE, c=values[field], first="/0") if field in single else values[field]
        for field in fields
    ]
    return sql(
        "select $normalized from (select $texts from (select $parsed from $records) as a) as b",
        normalized=[
            alias(normalized(col(f"t{index}")), f"c{index}") for index in range(len(fields))
        ],
        texts=[alias(text, f"t{index}") for index, text in enumerate(texts)],
        parsed=parsed,
        records=records,
    )


def commas(table: Table, names: Iterable[str]) -> Sql:
    """A row with a number that is written as in 12,5 or 1.234.567, if these columns have one."""
    pattern = r"^[^\d\[{]{0,5}\d[^,[:alpha:]]*(?:,\d|\.\d{3}\.\d)"
    found = [sql("regexp_matches($c, $pattern)", c=col(name), pattern=pattern) for name in names]
    return sql("select 1 from $table where $any limit 1", table=table, any=_any(found))


def _any(conditions: Sequence[Sql]) -> Sql:
    """Their `or`, but flat, because engines limit how deep a query may be."""
    return exp.Case(ifs=[exp.If(this=one, true=exp.true()) for one in conditions])


_ONE = exp.to_identifier("one")  # the item in a lambda


def _paired(items: Sql, key: str, holders: int) -> Sql:
    """From lists of the key, the value and the value's holders."""
    plain = sql(
        "case when not regexp_matches($value, $holding) then $value end",
        value=_at(_ONE, 1),
        holding=r'^\{.*(?:_v|V)alue":',
    )
    return sql(
        """list_transform(list_filter($items, lambda one: $its = $key), lambda one: $value)[1]""",
        items=items,
        its=_at(_ONE, 0),
        key=key,
        value=first_of([*(_at(_ONE, 2 + index) for index in range(holders)), plain]),
    )


def _at(items: Sql, index: int) -> Sql:
    return sql("list_extract($items, $place)", items=items, place=index + 1)


def _pointer(keys: Iterable[str]) -> str:
    return "".join("/" + key.replace("~", "~0").replace("/", "~1") for key in keys)
