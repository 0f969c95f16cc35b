"""A table or a query in a database, copied in batches to a Parquet file that any engine reads."""

from __future__ import annotations

import tempfile
from collections.abc import Callable, Generator, Mapping, Sequence
from contextlib import AbstractContextManager
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
from pyarrow import feather

from wakeline.grammar.roles import Kind
from wakeline.sources.formats.parquet import Parquet
from wakeline.sources.raw import STORED_NUMBER, Context, Filters, Format, Header, Raw, column_names
from wakeline.sources.remote.connections import Result
from wakeline.sources.remote.filters import Condition, family_of, stored_condition
from wakeline.sources.remote.statements import Request

BATCH = 50_000  # rows

Run = Callable[[Request], AbstractContextManager[Result]]
"""Starts the query."""


class Database(Format):
    """A query runs once: it gives the header, and then its rows as far as they are asked for."""

    def __init__(self, run: Run, name: str, context: Context) -> None:
        self.run, self.context = run, context
        self.selective = context.source.query is None
        self._copy: _Copy | None = None
        self._request = Request()
        self._condition: Condition | None = None
        if self.selective:
            with run(Request(columns=())) as result:
                given, self._families = result.columns, result.families
        else:
            self._copy = _Copy(run(self._request), context)
            given, self._families = self._copy.given, {}
        self.header = Header(name, column_names(given, name, context.report))
        self._given = dict(zip(self.header.columns, given, strict=True))

    def restrict(self, filters: Filters | None) -> bool:
        stored = {
            name: (own, family)
            for name, own in self._given.items()
            if (family := self._families.get(own))
        }
        self._condition = stored_condition(filters, stored, self.context.source)
        return self._condition is not None

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        columns = [name for name in self._given if name in kinds or not self.selective]
        some = [self._given[name] for name in columns] if len(columns) < len(self._given) else None
        request = Request(some, self._condition)
        if not (self._copy and self._copy.usable and request == self._request):
            self.close()
            self._copy, self._request = _Copy(self.run(request), self.context), request
        path = self._copy.written({name: kinds.get(name, "any") for name in columns}, limit)
        return Parquet([path], self.context).scan(kinds, limit)

    def close(self) -> None:
        if self._copy:
            self._copy.close()


class _Copy:
    """A running query. A column's type is known only at its end, so batches wait on disk."""

    def __init__(self, started: AbstractContextManager[Result], context: Context) -> None:
        self.folder = Path(tempfile.mkdtemp(dir=context.engine.scratch))
        self._stream = _stream(started)
        result: Result = next(self._stream)
        self.given = result.columns
        context.engine.record("sent to the database", result.statement)
        self._parts: list[Path] = []
        self._types: list[set[pa.DataType]] = [set() for _ in self.given]
        self._rows, self._files, self._ended = 0, 0, False
        self.usable = True
        """False once it has failed or was stopped, as it then lacks rows."""

    def close(self) -> None:
        self._stream.close()
        self.usable = self._ended

    def written(self, kinds: Mapping[str, Kind], limit: int | None) -> Path:
        """A file with all rows, or at least the first `limit`."""
        self._fetch(limit)
        types = list(map(_common, self._types, kinds.values()))
        fields = list(zip(kinds, types, strict=True))
        # Numbers that share a column with text keep their decimal point.
        mixed = [
            i
            for i, (name, type_) in enumerate(fields)
            if type_ == _TEXT and kinds[name] == "number"
        ]
        schema = pa.schema(fields + [(STORED_NUMBER + fields[i][0], pa.bool_()) for i in mixed])
        self._files += 1
        with pq.ParquetWriter(path := self.folder / f"{self._files}.parquet", schema) as writer:
            for part in self._parts:
                batch = feather.read_table(part)
                arrays = [
                    _as(batch[str(index)], type_, kinds[name] in ("id", "text"))
                    for index, (name, type_) in enumerate(fields)
                ]
                arrays += [_numeric(batch, index) for index in mixed]
                writer.write_table(pa.table(arrays, schema=schema))
        return path

    def _fetch(self, limit: int | None) -> None:
        self.usable = False
        while not self._ended and self._rows < (limit or float("inf")):
            if not (rows := next(self._stream, None)):
                self._ended = True
                break
            batch = {}
            is_arrow = isinstance(rows, pa.RecordBatch | pa.Table)
            columns = map(_from_arrow, rows.columns) if is_arrow else zip(*rows, strict=True)
            for index, values in enumerate(columns):
                array = _array(values) if isinstance(values, Sequence) else values
                if array is None:
                    array = pa.array(map(_text, values), _TEXT)
                    batch[f"numeric {index}"] = [isinstance(v, float | Decimal) for v in values]
                batch[str(index)] = array
                self._types[index].add(array.type)
            self._parts.append(self.folder / f"{len(self._parts)}.part")
            feather.write_feather(pa.table(batch), self._parts[-1], compression="lz4")
            self._rows += len(rows)
        self.usable = True


def _stream(started: AbstractContextManager[Result]) -> Generator[Any]:
    """The result, and then each batch of rows."""
    with started as result:
        yield result
        while rows := result.fetch(BATCH):
            yield rows


_TEXT = pa.string()
_KEPT = (pa.int64(), pa.float64(), _TEXT, pa.bool_(), pa.date32(), pa.null())


def _from_arrow(array: Any) -> Any:
    """The array in a type that `_array` would give it, or else its values."""
    kind = array.type
    if array.null_count == len(array):
        return pa.nulls(len(array))
    target = {"text": _TEXT, "integer": pa.int64(), "number": pa.float64()}.get(
        family_of(kind) or ""
    )
    try:
        if pa.types.is_temporal(kind):
            pc.min_max(array).as_py()
        if pa.types.is_timestamp(kind):
            return array.cast(pa.timestamp("us", kind.tz and "UTC"), safe=False)
        if target and kind != pa.uint64():
            return array.cast(target)
        return array if kind in _KEPT or pa.types.is_decimal(kind) else array.to_pylist()
    except pa.ArrowNotImplementedError:
        return array.to_pylist()
    except (OverflowError, ValueError):  # a time outside the years 1 to 9999 stays text
        with duckdb.connect() as connection:
            texts = connection.from_arrow(pa.table({"v": array})).project("cast(v as varchar)")
            return [text for (text,) in texts.fetchall()]


def _array(values: Sequence[Any]) -> pa.Array | None:
    """Numbers, times, booleans and texts keep their type. Anything else, or a mixture, has none."""
    kinds = set(map(type, values))
    if Decimal in kinds:
        values = [None if isinstance(v, Decimal) and not v.is_finite() else v for v in values]
    try:
        array = pa.array(values)
    except (pa.ArrowException, OverflowError, TypeError):
        return None
    if pa.types.is_timestamp(kind := array.type):
        return array.cast(pa.timestamp("us", kind.tz and "UTC"), safe=False)
    return array if kind in _KEPT or pa.types.is_decimal(kind) else None


def _text(value: Any) -> str | None:
    if isinstance(value, bytes | bytearray | memoryview):
        return value.hex()
    if isinstance(value, list):  # psycopg2 gives the items of a binary array as memory views too
        value = [item.tobytes() if isinstance(item, memoryview) else item for item in value]
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        value = int(value)
    return None if value is None else str(value)


def _common(types: set[pa.DataType], kind: Kind) -> pa.DataType:
    types = types - {pa.null()}
    decimals = {one for one in types if pa.types.is_decimal(one)}
    if len(types) == 1 and not decimals:
        return types.pop()
    if not types or not types - decimals <= {pa.int64(), pa.float64()}:
        return _TEXT
    if pa.float64() not in types and all(d.scale <= 0 and d.precision <= 38 for d in decimals):
        return pa.decimal128(38)
    # Floating-point numbers would round two long ids to one.
    return _TEXT if kind in ("id", "text") else pa.float64()


def _as(array: pa.ChunkedArray, type_: pa.DataType, label: bool) -> pa.ChunkedArray:
    if pa.types.is_decimal(array.type) and type_ == _TEXT and label:
        digits = pa.array([None if v is None else f"{v:f}" for v in array.to_pylist()], _TEXT)
        return pc.replace_substring_regex(digits, r"\.0*$|(\.\d*[1-9])0+$", r"\1")
    if array.type == pa.float64() and type_ == _TEXT:
        return pa.array(map(_text, array.to_pylist()), _TEXT)
    return array.cast(type_, safe=False)


def _numeric(batch: pa.Table, index: int) -> pa.Array:
    if f"numeric {index}" in batch.column_names:
        return batch[f"numeric {index}"]
    return pa.repeat(batch[str(index)].type != _TEXT, len(batch))
