"""Read-only queries on SQLite, DuckDB and SQLAlchemy's databases."""

from __future__ import annotations

import os
import re
import sqlite3
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass, field
from datetime import date, datetime
from decimal import Decimal
from pathlib import Path
from typing import Any, TypeAlias
from urllib.parse import quote

import duckdb
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import column_type, explained
from wakeline.sources.remote import postgres
from wakeline.sources.remote.filters import Family, family_of
from wakeline.sources.remote.statements import Request, select, table_name

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_DIALECTS = {
    "postgresql": "postgres",
    "mariadb": "mysql",
    "mssql": "tsql",
    "clickhousedb": "clickhouse",
}
_HAVE_READ_ONLY = ("postgresql", "mysql", "mariadb", "oracle")
_FAMILIES: dict[type, Family] = {
    str: "text",
    int: "integer",
    float: "number",
    Decimal: "number",
    bool: "boolean",
    date: "date",
    datetime: "time",
}

Batch: TypeAlias = Sequence[Sequence[Any]] | pa.RecordBatch | pa.Table


@dataclass(frozen=True)
class Result:
    statement: str
    columns: Sequence[str]
    fetch: Callable[[int], Batch | None]
    """About so many more rows, as Arrow where the driver gives that. None or empty at the end."""
    families: Mapping[str, Family | None] = field(default_factory=dict)
    """How the columns of a table are stored, where a filter can be sent for them."""


@contextmanager
def on_sqlite(path: Path, source: Source, request: Request) -> Iterator[Result]:
    try:
        opened = sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, check_same_thread=False)
        with closing(opened) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            listed = "select name from sqlite_master where type in ('table', 'view') order by 1"
            tables = [name for (name,) in connection.execute(listed)]
            query = select(source, "sqlite", request, tables)
            connection.set_authorizer(_only_reads)
            cursor = connection.execute(query)
            names = [column[0] for column in cursor.description]
            yield Result(query, names, cursor.fetchmany, dict.fromkeys(names, "dynamic"))
    except sqlite3.Error as error:
        raise WakelineError(f"cannot read {path.name}: {error}.") from None


def _only_reads(action: int, subject: str | None, *_: str | None) -> int:
    # SQLite asks for these two when it sets up `json_each` or a full-text table. It writes nothing.
    setup = {(sqlite3.SQLITE_UPDATE, "sqlite_master"), (sqlite3.SQLITE_PRAGMA, "data_version")}
    allowed = action in _READING or (action, subject) in setup
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


@contextmanager
def on_duckdb(path: Path, source: Source, request: Request) -> Iterator[Result]:
    sealed: dict[str, Any] = {
        "enable_external_access": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "python_enable_replacements": False,
    }
    with explained(), duckdb.connect(path, read_only=True, config=sealed) as connection:
        tables = [name for (name,) in connection.execute("show tables").fetchall()]
        rows = connection.sql(query := select(source, "duckdb", request, tables))
        # Python has no infinite time.
        values = [
            f"case when isfinite(#{n}) then #{n} end"
            if column_type(str(kind)) == "time"
            else f"#{n}"
            for n, kind in enumerate(rows.types, 1)
        ]
        reader = rows.project(", ".join(values)).to_arrow_reader(50_000)
        families = dict(zip(rows.columns, map(family_of, reader.schema.types), strict=True))
        # UUIDs and JSON arrive as text, but are not compared as text there.
        for name, kind in zip(rows.columns, rows.types, strict=True):
            if column_type(str(kind)) == "other":
                families[name] = None
        yield Result(query, rows.columns, _arrow_fetch(reader), families)


def _arrow_fetch(batches: Iterable[Any]) -> Callable[[int], Batch | None]:
    filled = (batch for batch in batches if len(batch))
    return lambda _: next(filled, None)


@contextmanager
def on_server(variable: str, source: Source, request: Request) -> Iterator[Result]:
    """The variable's value never reaches a message: a spec may name any variable at all."""
    try:
        import sqlalchemy
    except ImportError:
        raise WakelineError('databases need the extra `sql`: pip install ".[sql]".') from None
    if not os.environ.get(variable):
        raise WakelineError(
            f"the environment variable {variable} is not set. Put the database's SQLAlchemy URL "
            "in it, as in postgresql+psycopg://name:password@host/database."
        )
    try:
        url = sqlalchemy.make_url(os.environ[variable])
        engine = sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool)
    except ImportError as error:
        raise WakelineError(f"the driver '{error.name}' is not installed. Install it.") from None
    except (sqlalchemy.exc.SQLAlchemyError, ValueError, TypeError):
        raise WakelineError(f"{variable} holds no URL of a database SQLAlchemy knows.") from None
    kind = engine.dialect.name
    dialect = _DIALECTS.get(kind, kind)
    # Snowflake and Oracle store unquoted names in upper case, which SQLAlchemy shows in lower.
    folds = getattr(engine.dialect, "requires_name_normalize", False)
    fold: Any = engine.dialect.denormalize_name if folds else str
    query = select(source, dialect, request, fold=fold)
    failures = (sqlalchemy.exc.SQLAlchemyError, getattr(engine.dialect.dbapi, "Error", OSError))
    try:
        with engine.connect() as connection:  # never committed
            types = {} if source.query else _column_types(connection, table_name(source))
            if kind == "postgresql" and types and not request.is_header:
                with postgres.arrow_result(url, source, request, types) as found:
                    if found:
                        yield Result(found[0], found[1].schema.names, _arrow_fetch(found[1]))
                        return
            postgres.admit_any_time(engine.driver, connection.connection.driver_connection)
            if kind in _HAVE_READ_ONLY:
                connection.exec_driver_sql("set transaction read only")
            options = {"stream_results": True, "no_parameters": True}
            rows = connection.exec_driver_sql(query, execution_options=options)
            names = list(rows.keys())
            families = {name: _family(types.get(name), dialect) for name in names}
            yield Result(query, names, _fetcher(rows), families)
    except (*failures, OSError, pa.ArrowException) as error:
        cause = str(getattr(error, "orig", None) or error).strip().split("\n")[0].rstrip(".")
        if "@" in (url.host or ""):  # the rest of the password, which errors would show as a host
            cause = "write an @ in the password as %40"
        cause = _redacted(cause, url)
        raise WakelineError(f"cannot read the database in {variable}: {cause}.") from None


def _column_types(connection: Any, parts: Sequence[str]) -> dict[str, Any]:
    """SQLAlchemy's type of each column, or nothing where the catalogue cannot be read."""
    import sqlalchemy

    *schema, table = (part.strip('"') for part in parts)
    try:
        with warnings.catch_warnings(action="ignore"):  # of types that it does not know
            columns = sqlalchemy.inspect(connection).get_columns(table, ".".join(schema) or None)
        return {column["name"]: column["type"] for column in columns}
    except Exception:  # third-party dialects fail in their own ways, and types are optional
        return {}
    finally:
        connection.rollback()


def _family(kind: Any, dialect: str) -> Family | None:
    if dialect == "sqlite":
        return "dynamic"
    try:
        family = _FAMILIES.get(kind.python_type)
    except (AttributeError, NotImplementedError):
        return None
    # Only these say for sure that a time has no zone.
    is_naive = dialect in ("postgres", "mysql") and not getattr(kind, "timezone", False)
    return "instant" if family == "time" and not is_naive else family


def _fetcher(rows: Any) -> Callable[[int], Batch | None]:
    """Arrow where the driver's cursor offers it, as those of ADBC, Snowflake and Databricks do."""
    from sqlalchemy.engine.cursor import CursorFetchStrategy

    cursor = rows.cursor
    # Any other strategy has already taken rows from the cursor.
    if type(rows.cursor_strategy) is CursorFetchStrategy:
        if hasattr(cursor, "fetchmany_arrow"):
            return lambda size: cursor.fetchmany_arrow(size)
        for name in ("fetch_record_batch", "fetch_arrow_batches"):
            if hasattr(cursor, name):
                with suppress(
                    getattr(rows.dialect.dbapi, "NotSupportedError", NotImplementedError)
                ):
                    return _arrow_fetch(getattr(cursor, name)())
    return lambda size: rows.fetchmany(size)


def _redacted(message: str, url: Any) -> str:
    """Without the URL's secrets. A password such as `a` or `postgres` must not mangle the rest."""
    secrets = [url.password]
    for key, values in url.normalized_query.items():
        secrets += values if re.search("pass|pwd|secret|token|key|cred|connect$", key, re.I) else ()
    public = {url.username, url.host, url.database, str(url.port)}
    for secret in sorted(set(filter(None, secrets)) - public, key=len, reverse=True):
        spelt = f"(?:{re.escape(secret)}|{re.escape(quote(secret, safe=''))})"
        # A word or a short one is a secret only where it is given as a value.
        if len(secret) < 8 or secret.isalpha():
            spelt = rf"""(?<=[=:'"]){spelt}(?!\w)"""
        message = re.sub(spelt, "***", message)
    return message
