"""Read-only queries on SQLite, DuckDB and SQLAlchemy's databases."""

from __future__ import annotations

import os
import re
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote

import duckdb
import pyarrow as pa
import sqlglot
from sqlglot import exp

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import column_type, explained
from wakeline.sources.remote.postgres import admit_any_time

_READING = {
    sqlite3.SQLITE_SELECT,
    sqlite3.SQLITE_READ,
    sqlite3.SQLITE_FUNCTION,
    sqlite3.SQLITE_RECURSIVE,
}
_DIALECTS = {"postgresql": "postgres", "mariadb": "mysql", "mssql": "tsql"}
_HAVE_READ_ONLY = ("postgresql", "mysql", "mariadb", "oracle")
_WRITES = (exp.Insert, exp.Update, exp.Delete, exp.Merge, exp.Into, exp.Lock, exp.Command)


Columns = Sequence[str] | None
"""The columns to fetch of a table. None means all, and no column means its header alone."""


@dataclass(frozen=True)
class Result:
    columns: Sequence[str]
    fetch: Callable[[int], Sequence[Sequence[Any]]]


@contextmanager
def on_sqlite(path: Path, source: Source, columns: Columns) -> Iterator[Result]:
    try:
        opened = sqlite3.connect(f"{path.as_uri()}?mode=ro", uri=True, check_same_thread=False)
        with closing(opened) as connection:
            connection.text_factory = lambda text: text.decode(errors="backslashreplace")
            listed = "select name from sqlite_master where type in ('table', 'view') order by 1"
            tables = [name for (name,) in connection.execute(listed)]
            query = _query(source, "sqlite", columns, tables)
            connection.set_authorizer(_only_reads)
            cursor = connection.execute(query)
            yield Result([column[0] for column in cursor.description], cursor.fetchmany)
    except sqlite3.Error as error:
        raise WakelineError(f"cannot read {path.name}: {error}.") from None


def _only_reads(action: int, subject: str | None, *_: str | None) -> int:
    # SQLite asks for these two when it sets up `json_each` or a full-text table. It writes nothing.
    setup = {(sqlite3.SQLITE_UPDATE, "sqlite_master"), (sqlite3.SQLITE_PRAGMA, "data_version")}
    allowed = action in _READING or (action, subject) in setup
    return sqlite3.SQLITE_OK if allowed else sqlite3.SQLITE_DENY


@contextmanager
def on_duckdb(path: Path, source: Source, columns: Columns) -> Iterator[Result]:
    sealed: dict[str, Any] = {
        "enable_external_access": False,
        "autoinstall_known_extensions": False,
        "autoload_known_extensions": False,
        "python_enable_replacements": False,
    }
    with explained(), duckdb.connect(path, read_only=True, config=sealed) as connection:
        tables = [name for (name,) in connection.execute("show tables").fetchall()]
        rows = connection.sql(_query(source, "duckdb", columns, tables))
        # Python has no infinite time.
        values = [
            f"case when isfinite(#{n}) then #{n} end"
            if column_type(str(kind)) == "time"
            else f"#{n}"
            for n, kind in enumerate(rows.types, 1)
        ]
        reader = rows.project(", ".join(values)).to_arrow_reader(50_000)

        def fetch(_: int) -> list[tuple[Any, ...]]:
            arrays = batch.columns if (batch := next(reader, None)) else []
            return list(zip(*map(_values, arrays), strict=True))

        yield Result(rows.columns, fetch)


def _values(array: Any) -> list[Any]:
    try:
        return list(array.to_pylist())
    except (OverflowError, ValueError):  # a time after the year 9999
        with duckdb.connect() as connection:
            texts = connection.from_arrow(pa.table({"v": array})).project("cast(v as varchar)")
            return [text for (text,) in texts.fetchall()]


@contextmanager
def on_server(variable: str, source: Source, columns: Columns) -> Iterator[Result]:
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
    query = _query(source, _DIALECTS.get(kind, kind), columns)
    try:
        with engine.connect() as connection:  # never committed
            admit_any_time(engine.driver, connection.connection.driver_connection)
            if kind in _HAVE_READ_ONLY:
                connection.exec_driver_sql("set transaction read only")
            options = {"stream_results": True, "no_parameters": True}
            rows = connection.exec_driver_sql(query, execution_options=options)
            yield Result(list(rows.keys()), rows.fetchmany)
    except sqlalchemy.exc.SQLAlchemyError as error:
        cause = str(getattr(error, "orig", None) or error).strip().split("\n")[0].rstrip(".")
        if "@" in (url.host or ""):  # the rest of the password, which errors would show as a host
            cause = "write an @ in the password as %40"
        cause = _hidden(cause, url)
        raise WakelineError(f"cannot read the database in {variable}: {cause}.") from None


def _hidden(message: str, url: Any) -> str:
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


def _query(
    source: Source, dialect: str, columns: Columns, tables: Sequence[str] | None = None
) -> str:
    """The source's own query if it only reads, or one for its table."""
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

    def quoted(names: Sequence[str], between: str) -> str:
        return between.join(exp.to_identifier(name, quoted=True).sql(known) for name in names)

    nothing = " where 1 = 0" if columns is not None and not columns else ""
    return f"select {quoted(columns or (), ', ') or '*'} from {quoted(parts, '.')}{nothing}"
