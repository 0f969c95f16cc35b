"""Read-only queries on SQLite, DuckDB and SQLAlchemy's databases."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import duckdb
import sqlglot
from sqlglot import exp

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import explained

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_DIALECTS = {"postgresql": "postgres", "mariadb": "mysql", "mssql": "tsql"}
_HAVE_READ_ONLY = ("postgresql", "mysql", "mariadb", "oracle")
_WRITES = (exp.Insert, exp.Update, exp.Delete, exp.Merge, exp.Into, exp.Lock, exp.Command)


@dataclass(frozen=True)
class Result:
    columns: Sequence[str]
    fetch: Callable[[int], Sequence[Sequence[Any]]]


@contextmanager
def on_sqlite(path: Path, source: Source) -> Iterator[Result]:
    try:
        with closing(sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True)) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            listed = "select name from sqlite_master where type in ('table', 'view') order by 1"
            query = _query(source, "sqlite", [name for (name,) in connection.execute(listed)])
            connection.set_authorizer(
                lambda action, *_: sqlite3.SQLITE_OK if action in _READING else sqlite3.SQLITE_DENY
            )
            cursor = connection.execute(query)
            yield Result([column[0] for column in cursor.description], cursor.fetchmany)
    except sqlite3.Error as error:
        raise WakelineError(f"cannot read {path.name}: {error}.") from None


@contextmanager
def on_duckdb(path: Path, source: Source) -> Iterator[Result]:
    sealed: dict[str, Any] = {
        "enable_external_access": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "python_enable_replacements": False,
    }
    with explained(), duckdb.connect(path, read_only=True, config=sealed) as connection:
        tables = [name for (name,) in connection.execute("show tables").fetchall()]
        reader = connection.sql(_query(source, "duckdb", tables)).to_arrow_reader(50_000)

        def fetch(_: int) -> list[tuple[Any, ...]]:
            columns = batch.columns if (batch := next(reader, None)) else []
            return list(zip(*(column.to_pylist() for column in columns), strict=True))

        yield Result(reader.schema.names, fetch)


@contextmanager
def on_server(variable: str, source: Source) -> Iterator[Result]:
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
    query = _query(source, _DIALECTS.get(kind, kind))
    try:
        with engine.connect() as connection:  # never committed
            if kind in _HAVE_READ_ONLY:
                connection.exec_driver_sql("set transaction read only")
            options = {"stream_results": True, "no_parameters": True}
            rows = connection.exec_driver_sql(query, execution_options=options)
            yield Result(list(rows.keys()), rows.fetchmany)
    except sqlalchemy.exc.SQLAlchemyError as error:
        cause = str(getattr(error, "orig", None) or error).strip().split("\n")[0].rstrip(".")
        if "@" in (url.host or ""):  # the rest of the password, which errors would show as a host
            cause = "write an @ in the password as %40"
        for secret in filter(
            None, [url.password, *(",".join(v) for v in url.normalized_query.values())]
        ):
            cause = cause.replace(secret, "***")
        raise WakelineError(f"cannot read the database in {variable}: {cause}.") from None


def _query(source: Source, dialect: str, tables: Sequence[str] | None = None) -> str:
    """The source's own query if it only reads, or one for the whole of its table."""
    known = dialect if sqlglot.Dialect.get(dialect) else None
    if source.query is not None:
        try:
            statements = [s for s in sqlglot.parse(source.query, dialect=known) if s]
        except (sqlglot.errors.SqlglotError, RecursionError):
            statements = []
        reads = len(statements) == 1 and isinstance(statements[0], exp.Query)
        if not reads or statements[0].find(*_WRITES):
            raise WakelineError("`query` must be one valid `select` statement.", at=("query",))
        return source.query.rstrip("; \n")
    name = source.table or (tables[0] if tables and len(tables) == 1 else None)
    if name is None:
        hint = f" {suggest('', tables)}" if tables is not None else ""
        raise WakelineError(f"name a `table`, or give a `query`.{hint}")
    parts = [name] if tables and name in tables else name.split(".")
    if tables is not None and len(parts) == 1 and name.lower() not in map(str.lower, tables):
        raise WakelineError(f"no table '{name}'. {suggest(name, tables)}", at=("table",))
    quoted = (exp.to_identifier(part, quoted=True).sql(known) for part in parts)
    return f"select * from {'.'.join(quoted)}"
