"""The one `select` that is sent to a database, in its own dialect."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from functools import partial

import sqlglot
from sqlglot import exp

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.source import Source
from wakeline.sources.remote.filters import Comparison, Condition, translate

_WRITES = (exp.Insert, exp.Update, exp.Delete, exp.Merge, exp.Into, exp.Lock, exp.Command)
# The dialects that are sent filters: how each gives a column as text, and as bytes to compare.
_AS_TEXT: dict[str, tuple[str, str | None]] = {
    "postgres": ("cast({} as text)", 'cast({} as text) collate "C"'),
    "duckdb": ("cast({} as varchar)", "encode(cast({} as varchar))"),
    "sqlite": ("{}", "{} collate binary"),
    "mysql": ("{}", "cast({} as binary)"),
    "clickhouse": ("toString({})", "toString({})"),
    "bigquery": ("{}", None),
    "redshift": ("{}", None),
    "snowflake": ("{}", None),
    "datafusion": ("{}", "{}"),
}


@dataclass(frozen=True)
class Request:
    """What to fetch of a table."""

    columns: Sequence[str] | None = None
    """None means all, and no column means the header alone."""
    condition: Condition | None = None

    @property
    def is_header(self) -> bool:
        return self.columns is not None and not self.columns


def table_name(source: Source, tables: Sequence[str] | None = None) -> list[str]:
    """The parts of the table's name. `tables` are those of a database file."""
    name = source.table or (tables[0] if tables and len(tables) == 1 else None)
    if name is None:
        hint = f" {suggest('', tables)}" if tables is not None else ""
        raise WakelineError(f"name a `table`, or give a `query`.{hint}")
    parts = [name] if tables and name in tables else name.split(".")
    if tables is not None and len(parts) == 1 and name.lower() not in map(str.lower, tables):
        raise WakelineError(f"no table '{name}'. {suggest(name, tables)}", at=("table",))
    return parts


def select(
    source: Source,
    dialect: str,
    request: Request,
    tables: Sequence[str] | None = None,
    fold: Callable[[str], str] = str,
    casts: Mapping[str, str] | None = None,
) -> str:
    """The source's own query if it only reads, or one for its table.

    `fold` gives a name as the server stores it, and `casts` a template to select a column by.
    """
    if source.query is not None:
        try:
            statements = [s for s in sqlglot.parse(source.query, dialect=_known(dialect)) if s]
        except (sqlglot.errors.SqlglotError, RecursionError):
            statements = []
        reads = len(statements) == 1 and isinstance(statements[0], exp.Query)
        if not reads or statements[0].find(*_WRITES):
            raise WakelineError("`query` must be one valid `select` statement.", at=("query",))
        return source.query.rstrip("; \n")
    table = ".".join(
        _quoted(part[1:-1] if re.fullmatch('".+"', part) else fold(part), dialect)
        for part in table_name(source, tables)
    )
    columns = [
        (casts or {}).get(name, "{0}").format(_quoted(fold(name), dialect))
        for name in request.columns or ()
    ]
    kept = "1 = 0" if request.is_header else where(request.condition, dialect, fold)
    return f"select {', '.join(columns) or '*'} from {table}" + (f" where {kept}" if kept else "")


def where(
    condition: Condition | None, dialect: str, fold: Callable[[str], str] = str
) -> str | None:
    if condition is None or dialect not in _AS_TEXT:
        return None
    comparison = partial(_comparison, dialect=dialect, fold=fold)
    return translate(condition, comparison, partial(_joined, "and"), partial(_joined, "or"))


def _joined(word: str, parts: Sequence[str]) -> str:
    return "(" + f" {word} ".join(parts) + ")"


def _comparison(one: Comparison, dialect: str, fold: Callable[[str], str]) -> str | None:
    """One comparison in SQL. Only characters that need no escaping are sent."""
    column, operator, value = _quoted(fold(one.column), dialect), one.operator, one.value
    if operator in ("null", "not null"):
        return f"{column} is {operator}"
    if not isinstance(value, str):
        written = f"'{str(value)[:19]}'" if isinstance(value, date) else repr(value).lower()
        test, types = f"{column} {operator} {written}", "'integer', 'real'"
    elif operator == "<>":
        as_bytes = _AS_TEXT[dialect][1]
        if not as_bytes or not re.fullmatch(r"[\w ./:@-]+", value, re.ASCII):
            return None
        test, types = f"{as_bytes.format(column)} <> '{value}'", "'text'"
    else:  # `like` allows for spaces around the value, and a collation can only widen it
        pattern = re.sub(r"[^\w ./:@-]+", "%", f"%{value}%")
        test, types = f"{_AS_TEXT[dialect][0].format(column)} like '{pattern}'", "'text'"
    if dialect == "sqlite":  # any column may hold values of any type, which are read as text
        return f"(typeof({column}) not in ({types}, 'null') or {test})"
    return test


def _known(dialect: str) -> str | None:
    return dialect if sqlglot.Dialect.get(dialect) else None


def _quoted(name: str, dialect: str) -> str:
    return exp.to_identifier(str(name), quoted=True).sql(_known(dialect))
