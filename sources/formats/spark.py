"""Files and tables that Spark reads itself, so that their rows never come to this process.

Spark hands out the parts of files by size, not in order, so `ROW` is made from each row's file
and its place in that file.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from functools import reduce
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlparse

import pandas as pd
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.engines.spark.engine import SparkEngine
from wakeline.sources.raw import Context, Format, Header, Raw, column_names
from wakeline.sources.sql import ROW, Sql, alias, col, cols, sql


def _spark(engine: Engine) -> SparkEngine:
    if not isinstance(engine, SparkEngine):
        raise WakelineError("say which database holds the table, or use `engine: spark`.")
    return engine


def _literal(path: Path) -> str:
    """Spark takes every path for a pattern."""
    return re.sub(r"([*?\[\]{}\\])", r"\\\1", str(path))


class SparkTable(Format):
    """A DataFrame or a table of the catalogue. Ties between equal times follow its own order."""

    def __init__(self, table: Any, context: Context) -> None:
        self.engine = _spark(context.engine)
        with self.engine.working() as session:
            self.frame = session.table(table) if isinstance(table, str) else table
            name = table if isinstance(table, str) else "the data"
            self.header = Header(name, column_names(self.frame.columns, name, context.report))

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        from pyspark.sql.functions import monotonically_increasing_id

        with self.engine.working():
            frame = (self.frame.limit(limit) if limit else self.frame).toDF(*self.header.columns)
            # Kept, since computing it again need not give the rows in the same order.
            kept = frame.withColumn(ROW, monotonically_increasing_id()).localCheckpoint()
        return Raw(self.engine.adopt("rows", kept), _in_partitions, typed=True)


def _in_partitions(rows: Sequence[int]) -> list[str]:
    return [f"row {row % 2**33 + 1} of partition {row >> 33}" for row in rows]


def parquet_rows(
    engine: Engine, starts: Mapping[Path, int], names: Sequence[str], limit: int | None
) -> Table:
    """The stored columns as `names`, with `ROW` counted from each file's start."""
    from pyarrow.parquet import read_schema
    from pyspark.sql import functions as f

    paths = list(starts)
    spark, stored = _spark(engine), read_schema(paths[0])
    with spark.working() as session:
        frame = session.read.option("recursiveFileLookup", True).parquet(*map(_literal, paths))
        where = f.col("_metadata.file_path"), f.col("_metadata.row_index")
        numbered = [f"c{index}" for index in range(len(stored))]
        rows = spark.adopt("files", frame.select("*", *where).toDF(*numbered, "uri", "place"))
        seen = set(map(_path_of, frame.inputFiles()))
    if lost := [path for path in paths if _path_of(path.as_uri()) not in seen]:
        raise WakelineError(f"Spark does not see {lost[0]}. Rename it, or use a catalogue table.")
    spelt = {
        _path_of(uri): uri for (uri,) in spark.rows(sql("select distinct uri from $r", r=rows))
    }
    uris = [spelt.get(_path_of(path.as_uri()), "") for path in paths]
    files = pd.DataFrame({"uri": uris, "start": list(starts.values())})
    values = [
        _from_parquet(col(name), field.type) for name, field in zip(numbered, stored, strict=True)
    ]
    query = sql(
        "select $columns, f.start + r.place as $row from $rows r join $files f on r.uri = f.uri"
        + (" limit $limit" if limit else ""),
        columns=[alias(value, name) for value, name in zip(values, names, strict=True)],
        row=ROW,
        rows=rows,
        files=spark.load("file_order", files),
        limit=limit,
    )
    return spark.view("rows", query)


def _path_of(uri: str) -> str:
    return os.path.normpath(unquote(urlparse(uri).path))


def _from_parquet(value: Sql, kind: pa.DataType) -> Sql:
    """Spark reads a time in nanoseconds as a number. Its old INT96 times are already times."""
    if not (pa.types.is_timestamp(kind) and kind.unit == "ns"):
        return value
    time = sql(
        """case when typeof($v) = 'bigint'
                then make_timestamp(try_cast(cast($v as varchar) as bigint) // 1000)
                else try_cast(cast($v as varchar) as timestamp) end""",
        v=value,
    )
    return sql("cast($t as timestamptz)", t=time) if kind.tz else time


def csv_rows(engine: Engine, path: Path, width: int, header: bool, **dialect: str) -> Table:
    """Columns of text named `c0`, `c1`, ... and `rowid`. A broken row is an error."""
    spark = _spark(engine)
    schema = ", ".join(f"c{index} string" for index in range(width))

    def read(line_breaks: bool) -> Table:
        with spark.working() as session:
            options = {"header": header, "mode": "FAILFAST", "multiLine": line_breaks, **dialect}
            strict = session.read.options(**options, unescapedQuoteHandling="RAISE_ERROR")
            return _in_order(spark, strict.schema(schema).csv(_literal(path)), "rowid", 0)

    try:
        return read(line_breaks=False)
    except WakelineError:  # values with line breaks mean that one task must read the whole file
        return read(line_breaks=True)


def text_lines(engine: Engine, paths: Sequence[tuple[Path, int]]) -> Table:
    """Each `line` of UTF-8 files, with `ROW` counted from each file's start."""
    spark = _spark(engine)
    with spark.working() as session:
        read = (session.read.text(_literal(path)).toDF("line") for path, _ in paths)
        parts = [
            _in_order(spark, one, ROW, start) for one, (_, start) in zip(read, paths, strict=True)
        ]
        frames = [session.table(part.name) for part in parts]
        return spark.adopt("lines", reduce(lambda a, b: a.unionAll(b), frames))


def _in_order(spark: SparkEngine, frame: Any, name: str, start: int) -> Table:
    """One file's rows, numbered from `start`. Ids are consecutive within a block of the file."""
    from pyspark.sql import functions as f

    block, serial = f.col("_metadata.file_block_start"), f.monotonically_increasing_id()
    marked = frame.select("*", block.alias("block"), serial.alias("serial")).localCheckpoint()
    rows = spark.adopt("blocks", marked)
    query = "select block, min(serial) as first, count(*) as size from $rows group by 1 order by 1"
    blocks = spark.frame(sql(query, rows=rows))
    blocks["shift"] = start + blocks["size"].cumsum() - blocks["size"] - blocks["first"]
    numbered = sql(
        "select $columns, r.serial + b.shift as $name from $rows r join $b b on r.block = b.block",
        columns=cols(frame.columns, "r"),
        name=name,
        rows=rows,
        b=spark.load("block_order", blocks[["block", "shift"]]),
    )
    return spark.view("numbered", numbered)
