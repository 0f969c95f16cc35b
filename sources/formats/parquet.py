"""Parquet files, as a view that reads only what a query asks for."""

from __future__ import annotations

import os
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa
from pyarrow.parquet import ParquetFile
from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.formats.files import literal
from wakeline.sources.formats.folders import folder_values
from wakeline.sources.formats.nested import NestedColumn, NestedColumns
from wakeline.sources.formats.parts import part_names, refuse_differing, title
from wakeline.sources.raw import (
    PART,
    Context,
    Format,
    FormatHints,
    Header,
    Raw,
    by_position,
    column_names,
)
from wakeline.sources.sql import ROW, Sql, alias, col, sql

_SAMPLE_ROWS = 500_000  # rows in which the keys of maps are sought
_SAMPLE_RANGES = 50  # over which those rows are spread


@dataclass(frozen=True)
class _SchemaGroup:
    """Files with the same schema. DuckDB would cast different schemas to one, and lose values."""

    files: Sequence[int]
    names: Sequence[str]
    """The header's name for each column of the first."""
    nested: NestedColumns


class Parquet(Format):
    def __init__(self, paths: Sequence[Path], context: Context) -> None:
        self.paths, self.context, self._names = paths, context, part_names(paths)
        name, schemas, self._sizes = title(paths, context), [], []
        groups = defaultdict(list)
        for index, path in enumerate(paths):
            with _opened(path) as file:
                schemas.append(file.schema_arrow)
                self._sizes.append(file.metadata.num_rows)
            groups[frozenset((field.name, str(field.type)) for field in schemas[-1])].append(index)
        stored = column_names(schemas[0].names, name, context.report)
        self._groups = []
        for files in groups.values():
            schema = schemas[files[0]]
            refuse_differing(self._names[0], schemas[0].names, self._names[files[0]], schema.names)
            own = column_names(schema.names, name, context.report)
            names = [match_column(column, stored) or column for column in own]
            whole = sum(self._sizes[index] for index in files) <= _SAMPLE_ROWS
            nests = [
                NestedColumn(
                    column, field.type, partial(self._values, files, field.name, whole), whole
                )
                for column, field in zip(names, schema, strict=True)
            ]
            self._groups.append(_SchemaGroup(files, names, NestedColumns(nests, stored, context)))
        inner = {name.casefold(): name for g in self._groups for name in g.nested.columns}
        self._keys = self._folder_keys([*stored, *inner.values()])
        self.header = Header(name, (*stored, *self._keys, *inner.values()))

    def _folder_keys(self, columns: Sequence[str]) -> list[str]:
        """The partitions that DuckDB can read itself, so that a filter skips whole files."""
        found = {tuple(values) for values in folder_values(self.paths, self.context)}
        # It would let any folder replace a column, even one above the stated path.
        every = (part.partition("=")[0] for part in self.paths[0].parts[:-1] if "=" in part)
        if len(found) > 1 or any(match_column(key, columns) for key in every):
            return []
        return list(found.pop()) if self.context.engine.dialect == "duckdb" else []

    def _values(self, files: Sequence[int], column: str, whole: bool) -> Iterator[Any]:
        """A column's values, or else a sample of ranges spread over the files."""
        files = files if whole else _spread(files, _SAMPLE_RANGES)
        for index in files:
            with _opened(self.paths[index]) as file:
                groups: Sequence[int] = range(file.num_row_groups)
                groups = groups if whole else _spread(groups, _SAMPLE_RANGES // len(files))
                for group in groups:
                    size = _SAMPLE_ROWS if whole else _SAMPLE_ROWS // (len(files) * len(groups))
                    for batch in file.iter_batches(size, [group], [column]):
                        yield batch.column(column)
                        if not whole:
                            break

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        (raw,) = self.scans(kinds, limit)
        return raw

    def scans(self, kinds: Mapping[str, Kind], limit: int | None) -> list[Raw]:
        engine, raws = self.context.engine, []
        for group in self._groups:
            if engine.dialect == "spark":
                from wakeline.sources.formats.spark import parquet_rows

                starts = {self.paths[index]: index * PART for index in group.files}
                table = parquet_rows(engine, starts, group.names, limit)
            else:
                table = self._rows(group, limit)
            table = group.nested.opened(table, kinds)
            if len(self._groups) > 1:
                table = self._completed(table)
            places = self._places if len(self.paths) > 1 else by_position
            raws.append(Raw(table, places, typed=True, hints=(FormatHints(),) * len(self.paths)))
        return raws

    def _rows(self, group: _SchemaGroup, limit: int | None) -> Table:
        engine, several = self.context.engine, len(group.files) > 1
        files = sql(
            """select * from read_parquet([$paths], union_by_name = $several,
               hive_partitioning = $keyed, hive_types_autocast = false)""",
            paths=[literal(self.paths[index]) for index in group.files],
            several=several,
            keyed=bool(self._keys),
        )
        # DuckDB renames columns that differ only in case.
        actual = list(engine.view("files", files).types)[: len(group.names)] + self._keys
        row: Sql = col("file_row_number")
        if {"file_row_number", "file_index"} & {name.lower() for name in actual}:
            row = self._counted(group.files)
        elif len(self.paths) > 1:
            file = sql("cast(file_index as bigint)")
            if len(self._groups) > 1:
                file = sql("cast([$all][$n + 1] as bigint)", all=group.files, n=file)
            row = sql("$file * $part + file_row_number", file=file, part=PART)
        named = [alias(col(a), n) for a, n in zip(actual, [*group.names, *self._keys], strict=True)]
        query = exp.Select(**files.copy().args).select(*named, alias(row, ROW), append=False)
        return engine.view("rows", query.limit(limit) if limit else query)

    def _counted(self, files: Sequence[int]) -> Sql:
        """Compute `ROW` where the files' own columns hide DuckDB's row numbers."""
        number, cases, before = sql("row_number() over () - 1"), [], 0
        for index in files:
            inside = sql("$n < $end", n=number, end=before + self._sizes[index])
            cases.append(exp.If(this=inside, true=exp.convert(index * PART - before)))
            before += self._sizes[index]
        return sql("$number + $shift", number=number, shift=exp.Case(ifs=cases))

    def _completed(self, table: Table) -> Table:
        """With the header's columns in its order. An inner one that these files lack is empty."""
        values = [
            alias(col(own) if (own := match_column(n, table.types)) else sql(_NULL_TEXT), n)
            for n in self.header.columns
        ]
        values += [col(name) for name in table.types if not self.header.find(name)]
        return table.engine.view("rows", sql("select $all from $table", all=values, table=table))

    def _places(self, rows: Sequence[int]) -> list[str]:
        return [f"{self._names[row // PART]} row {row % PART + 1}" for row in rows]


_NULL_TEXT = "cast(null as varchar)"


@contextmanager
def _opened(path: Path) -> Iterator[ParquetFile]:
    try:
        with pa.OSFile(os.fsencode(path)) as file:
            yield ParquetFile(file)
    except (pa.ArrowException, OSError):
        raise WakelineError(
            f"{path.name} is not a whole Parquet file. Fetch it again, or set `format`."
        ) from None


def _spread(items: Sequence[int], most: int) -> Sequence[int]:
    return items[:: -(-len(items) // max(most, 1)) or 1]
