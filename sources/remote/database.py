"""A table or a query in a database, copied in batches to a Parquet file that any engine reads."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from wakeline.grammar.roles import Kind
from wakeline.sources.formats.parquet import Parquet
from wakeline.sources.formats.raw import Context, Format, Header, Raw, column_names
from wakeline.sources.remote.connections import Result

BATCH = 50_000  # rows


class Database(Format):
    def __init__(
        self, run: Callable[[], AbstractContextManager[Result]], name: str, context: Context
    ) -> None:
        self.run, self.context = run, context
        with run() as result:
            self.header = Header(name, column_names(result.columns, name, context.report))

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        # A column's type is known only after its last batch, so batches wait on disk until then.
        folder = Path(tempfile.mkdtemp(dir=self.context.engine.scratch))
        parts: list[Path] = []
        types: list[set[pa.DataType]] = [set() for _ in self.header.columns]
        for batch in self._batches(limit):
            parts.append(folder / f"{len(parts)}.part")
            pq.write_table(batch, parts[-1])
            for seen, column in zip(types, batch.columns, strict=True):
                seen.add(column.type)
        schema = pa.schema(zip(self.header.columns, map(_common, types), strict=True))
        with pq.ParquetWriter(folder / "rows.parquet", schema) as writer:
            for part in parts:
                writer.write_table(pq.read_table(part).cast(schema, safe=False))
                part.unlink()
        return Parquet([folder / "rows.parquet"], self.context).scan(kinds, limit)

    def _batches(self, limit: int | None) -> Iterator[pa.Table]:
        with self.run() as result:
            while rows := result.fetch(limit or BATCH):
                yield pa.table(list(map(_array, zip(*rows, strict=True))), self.header.columns)
                if limit:
                    return


def _array(values: Sequence[Any]) -> pa.Array:
    """Numbers, times and booleans keep their type. All else, and any mixture, is text."""
    try:
        array = pa.array(values)
        kind = array.type
        if pa.types.is_decimal(kind):
            return array.cast(pa.float64() if kind.scale else pa.decimal128(38))
        if pa.types.is_timestamp(kind):
            return array.cast(pa.timestamp("us", kind.tz and "UTC"), safe=False)
        if kind in (pa.int64(), pa.float64(), pa.string(), pa.bool_(), pa.date32(), pa.null()):
            return array
    except (pa.ArrowException, OverflowError, TypeError):
        pass
    texts = (v.hex() if isinstance(v, bytes) else v if v is None else str(v) for v in values)
    return pa.array(texts, pa.string())


def _common(types: set[pa.DataType]) -> pa.DataType:
    types = types - {pa.null()}
    if len(types) == 1:
        return types.pop()
    numbers = {pa.int64(), pa.float64(), pa.decimal128(38)}
    return pa.float64() if types and types <= numbers else pa.string()
