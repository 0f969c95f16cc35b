"""Parquet files, as a view that reads only what a query asks for."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa
from pyarrow.parquet import ParquetFile
from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.formats.files import literal
from wakeline.sources.formats.parts import PART, part_names, refuse_differing, title
from wakeline.sources.formats.raw import Context, Format, Header, Raw, by_position, column_names
from wakeline.sources.sql import ROW, Sql, alias, col, sql


class Parquet(Format):
    def __init__(self, paths: Sequence[Path], context: Context) -> None:
        self.paths, self.context, self._names = paths, context, part_names(paths)
        schemas = [self._schema(path) for path in paths]
        for name, schema in zip(self._names[1:], schemas[1:], strict=True):
            refuse_differing(self._names[0], schemas[0], name, schema)
        self._stored = schemas[0]
        # Folders such as `country=DE` hold a column that is not in the files.
        folders = [part for part in self._names[0].split(os.sep)[:-1] if "=" in part]  # noqa: PTH206
        self._keys = [k for k in (f.split("=")[0] for f in folders) if k not in self._stored]
        name = title(paths, context)
        self.header = Header(name, column_names(self._stored + self._keys, name, context.report))

    def _schema(self, path: Path) -> list[str]:
        try:
            with pa.OSFile(os.fsencode(path)) as file:
                return list(ParquetFile(file).schema_arrow.names)
        except (pa.ArrowException, OSError):
            raise WakelineError(
                f"{path.name} is not a whole Parquet file. Fetch it again, or set `format`."
            ) from None

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        engine, several = self.context.engine, len(self.paths) > 1
        if engine.dialect == "spark":
            from wakeline.sources.engines.spark.readers import parquet_rows

            table = parquet_rows(engine, self.paths, self.header.columns, self._keys, limit)
            return Raw(table, self._places if several else by_position, typed=True)
        files = sql(
            """select * from read_parquet([$paths], union_by_name = $several,
               hive_partitioning = $keyed, hive_types_autocast = false)""",
            paths=[literal(path) for path in self.paths],
            several=several,
            keyed=bool(self._keys),
        )
        # DuckDB renames columns that differ only in case.
        actual = list(engine.view("files", files).types)[: len(self._stored)] + self._keys
        row: Sql = col("file_row_number")
        if several:
            row = sql("cast(file_index as bigint) * $part + file_row_number", part=PART)
        shadowed = {"file_row_number", "file_index"} & {name.lower() for name in actual}
        if shadowed:
            row = sql("row_number() over () - 1")
        named = [alias(col(a), name) for a, name in zip(actual, self.header.columns, strict=True)]
        query = exp.Select(**files.copy().args).select(*named, alias(row, ROW), append=False)
        table = engine.view("rows", query.limit(limit) if limit else query)
        return Raw(table, self._places if several and not shadowed else by_position, typed=True)

    def _places(self, rows: Sequence[int]) -> list[str]:
        return [f"{self._names[row // PART]} row {row % PART + 1}" for row in rows]
