"""Runs the same queries as DuckDB on a Spark session, which it leaves as it found it."""

from __future__ import annotations

import re
import secrets
import shutil
import tempfile
import weakref
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from itertools import islice
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import ColumnType, Engine, Table
from wakeline.sources.engines.spark.dialect import for_spark
from wakeline.sources.sql import Sql

# Results must not depend on how the caller's session is set up.
_SETTINGS = {
    "spark.sql.session.timeZone": "UTC",
    "spark.sql.timestampType": "TIMESTAMP_LTZ",
    "spark.sql.ansi.enabled": "true",
    "spark.sql.caseSensitive": "false",
    "spark.sql.variable.substitute": "false",  # or `${x}` in a user's text would be expanded
    "spark.sql.parser.escapedStringLiterals": "false",
    "spark.sql.legacy.timeParserPolicy": "CORRECTED",
    "spark.sql.legacy.parquet.nanosAsLong": "true",
    "spark.sql.parquet.inferTimestampNTZ.enabled": "true",
}
_TYPES: dict[str, ColumnType] = {
    r"string.*|(var)?char.*": "text",
    r"(tiny|small|big)?int": "integer",
    r"float|double|decimal.*": "number",
    r"boolean": "boolean",
    r"date|timestamp\w*": "time",
}


class SparkEngine(Engine):
    dialect = "spark"

    def __init__(self, session: Any) -> None:
        super().__init__()
        self.session = session
        self.scratch = Path(tempfile.mkdtemp(prefix="wakeline-"))
        self._prefix = f"wl{secrets.token_hex(4)}_"
        self._encoding_known = False
        # Results pass through DuckDB, so that both engines give the same Python types.
        self._converter = duckdb.connect().execute("set TimeZone = 'UTC'")
        self._cleanup = weakref.finalize(self, _release, session, self._names, self.scratch)

    def new_table(self, label: str, order: Sequence[str] = ()) -> Table:
        return super().new_table(self._prefix + label, order)

    def adopt(self, label: str, frame: Any) -> Table:
        """A table from a Spark DataFrame."""
        table = self.new_table(label)
        with self.working():
            frame.createOrReplaceTempView(table.name)
        return table

    @contextmanager
    def working(self) -> Iterator[Any]:
        """The session with our settings, and its failures as one plain sentence."""
        from py4j.protocol import Py4JError
        from pyspark.errors import PySparkException

        if self._encoding_known:
            yield self.session
            return
        conf = self.session.conf
        theirs = {key: old for key, new in _SETTINGS.items() if (old := conf.get(key)) != new}
        self._encoding_known = True
        try:
            for key in theirs:
                conf.set(key, _SETTINGS[key])
            yield self.session
        except (PySparkException, Py4JError) as error:
            lines = str(error).strip().split("\n")
            cause = next((line for line in lines if re.search(r"\[[A-Z_.]+\]", line)), lines[0])
            cause = re.sub(r"^.*?\[[A-Z_.]+\] | SQLSTATE.*", "", cause)[:500].rstrip(".")
            raise WakelineError(f"Spark: {cause}.") from None
        finally:
            self._encoding_known = False
            for key, value in theirs.items():
                conf.set(key, value)

    def render(self, query: Sql, pretty: bool = False) -> str:
        return super().render(for_spark(query), pretty)

    def describe(self, table: Table) -> dict[str, ColumnType]:
        with self.working() as session:
            return {
                name: next((t for p, t in _TYPES.items() if re.fullmatch(p, kind)), "other")
                for name, kind in session.table(table.name).dtypes
            }

    def close(self) -> None:
        self._cleanup()

    def _view(self, name: str, query: str) -> None:
        with self.working() as session:
            session.sql(query).createOrReplaceTempView(name)

    def _store(self, name: str, query: str) -> None:
        # A checkpoint, unlike a cache, also spares later queries the planning of this one.
        with self.working() as session:
            session.sql(query).localCheckpoint().createOrReplaceTempView(name)

    def _load(self, name: str, frame: pd.DataFrame) -> None:
        from pyspark.sql.pandas.types import from_arrow_schema

        given = pa.Table.from_pandas(frame, preserve_index=False)
        arrays = [column.cast(_storable(column.type), safe=False) for column in given.columns]
        table = pa.table(arrays, names=_numbered(len(arrays)))
        schema = from_arrow_schema(table.schema, prefer_timestamp_ntz=True)
        with self.working() as session:
            loaded = session.createDataFrame(table if len(table) else [], schema)
            loaded.toDF(*given.column_names).createOrReplaceTempView(name)

    def _frame(self, query: str) -> pd.DataFrame:
        result, names = self._fetch(query)
        return result.df().set_axis(names, axis="columns")

    def _rows(self, query: str) -> list[tuple[Any, ...]]:
        return self._fetch(query)[0].fetchall()

    def _batches(self, query: str) -> Iterator[pa.RecordBatch]:
        from pyspark.sql.pandas.types import to_arrow_schema

        with self.working() as session:
            result = session.sql(query)
            schema, rows = to_arrow_schema(result.schema), iter(result.toLocalIterator())
            part = list(islice(rows, 100_000))
            while True:
                yield pa.RecordBatch.from_pylist([row.asDict(True) for row in part], schema)
                if not (part := list(islice(rows, 100_000))):
                    return

    def _fetch(self, query: str) -> tuple[duckdb.DuckDBPyRelation, list[str]]:
        with self.working() as session:
            result = session.sql(query)
            table = result.toDF(*_numbered(len(result.columns))).toArrow()
            return self._converter.from_arrow(table), result.columns


def _numbered(count: int) -> list[str]:
    return [f"c{index}" for index in range(count)]


def _storable(kind: pa.DataType) -> pa.DataType:
    if pa.types.is_dictionary(kind):
        return _storable(kind.value_type)
    if pa.types.is_null(kind) or pa.types.is_large_string(kind):
        return pa.string()
    if pa.types.is_unsigned_integer(kind):
        return pa.decimal128(20) if kind.bit_width == 64 else pa.int64()
    return pa.timestamp("us", kind.tz) if pa.types.is_timestamp(kind) else kind


def _release(session: Any, names: set[str], scratch: Path) -> None:
    shutil.rmtree(scratch, ignore_errors=True)
    with suppress(Exception):  # the session may have been stopped
        for name in names:
            session.catalog.dropTempView(name)
