"""Times that PostgreSQL has and Python has not. Infinity is empty, and any other stays text."""

from __future__ import annotations

from typing import Any

_TYPES = ("date", "timestamp", "timestamptz", "time", "timetz", "interval")
_INFINITE = ("infinity", "-infinity")


def admit_any_time(driver: str, connection: Any) -> None:
    """Set up one connection, which is the driver's own."""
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
