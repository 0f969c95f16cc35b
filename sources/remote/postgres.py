"""PostgreSQL: reading tables as Arrow, and handling times outside Python's range."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import Any

import pyarrow as pa

from wakeline.grammar.source import Source
from wakeline.sources.remote.statements import Request, select

# How to select each type so that ADBC gives the values that the ordinary driver would.
_CASTS = {
    r"SMALLINT|INTEGER|BIGINT|DOUBLE_PRECISION|BOOLEAN|TEXT|VARCHAR|CHAR": "{0}",
    r"DATE|TIMESTAMP": "case when isfinite({0}) then {0} end as {0}",
    r"UUID|ENUM|CITEXT": "cast({0} as text) as {0}",
    r"REAL": "cast(cast({0} as text) as float8) as {0}",
    r"NUMERIC": "cast(nullif({0}, 'NaN') as text) as {0}",
}
_TYPES = ("date", "timestamp", "timestamptz", "time", "timetz", "interval")
_INFINITE = ("infinity", "-infinity")


@contextmanager
def arrow_result(
    url: Any, source: Source, request: Request, types: Mapping[str, Any]
) -> Iterator[tuple[str, pa.RecordBatchReader] | None]:
    """The statement and its rows through ADBC. None where the ordinary driver has to do it."""
    try:
        from adbc_driver_postgresql import dbapi
    except ImportError:
        yield None
        return
    request = replace(request, columns=(columns := list(request.columns or types)))
    casts = {name: cast for name in columns if (cast := _cast(types.get(name)))}
    if len(casts) < len(columns):
        yield None
        return
    query = select(source, "postgres", request, casts=casts)
    address = url.set(drivername="postgresql").render_as_string(hide_password=False)
    with ExitStack() as stack:
        try:
            cursor = stack.enter_context(stack.enter_context(dbapi.connect(address)).cursor())
            cursor.execute("set transaction read only")
            # Parallel workers would give the rows in another order each time.
            cursor.execute("set local max_parallel_workers_per_gather = 0")
            cursor.execute(query)
            reader = cursor.fetch_record_batch()
        except dbapi.Error:  # as on servers that speak its protocol, but have no binary COPY
            yield None
            return
        schema = pa.schema(
            (field.name, pa.decimal128(kind.precision, kind.scale or 0))
            if type(kind := types[field.name]).__name__ == "NUMERIC"
            else field
            for field in reader.schema
        )
        try:
            batches = (batch.cast(schema) for batch in reader)
            yield query, pa.RecordBatchReader.from_batches(schema, batches)
        except dbapi.Error as error:
            raise OSError(str(error)) from None


def _cast(kind: Any) -> str | None:
    name = type(kind).__name__
    if name == "NUMERIC" and not 0 <= (kind.scale or 0) < (kind.precision or 0) <= 38:
        return None
    return next((cast for pattern, cast in _CASTS.items() if re.fullmatch(pattern, name)), None)


def admit_any_time(driver: str, connection: Any) -> None:
    """Make a driver read infinity as NULL, and other out-of-range times as text."""
    if driver == "psycopg":
        _for_psycopg(connection)
    elif driver == "psycopg2":
        _for_psycopg2(connection)


def _for_psycopg(connection: Any) -> None:
    from psycopg import DataError, adapt, pq

    def lenient(usual: Any) -> type[adapt.Loader]:
        class Lenient(adapt.Loader):
            def __init__(self, oid: int, context: Any = None) -> None:
                super().__init__(oid, context)
                self._load = usual(oid, context).load

            def load(self, data: Any) -> Any:
                try:
                    return self._load(data)
                except DataError:
                    return None if (text := bytes(data).decode()) in _INFINITE else text

        return Lenient

    adapters = connection.adapters
    for name in _TYPES:
        usual = adapters.get_loader(adapters.types[name].oid, pq.Format.TEXT)
        adapters.register_loader(name, lenient(usual))


def _for_psycopg2(connection: Any) -> None:
    from psycopg2 import extensions

    def lenient(usual: Any) -> Any:
        def cast(text: str | None, cursor: Any) -> Any:
            try:
                return None if text in _INFINITE else usual(text, cursor)
            except (ValueError, OverflowError):
                return text

        return extensions.new_type(usual.values, usual.name, cast)

    for usual in (extensions.PYDATE, extensions.PYDATETIME, extensions.PYDATETIMETZ):
        extensions.register_type(lenient(usual), connection)
