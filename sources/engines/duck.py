"""The default engine: DuckDB in this process, spilling to a private folder."""

from __future__ import annotations

import re
import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import Any

import duckdb
import pandas as pd
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import ColumnType, Engine, Table
from wakeline.sources.sql import lit

_TYPES: dict[str, ColumnType] = {
    r"VARCHAR|ENUM.*": "text",
    r"U?(TINY|SMALL|BIG|HUGE)INT|U?INTEGER": "integer",
    r"FLOAT|DOUBLE|DECIMAL\([\d, ]+\)": "number",
    r"BOOLEAN": "boolean",
    r"DATE|TIMESTAMP[\w ]*": "time",
}


class DuckEngine(Engine):
    dialect = "duckdb"

    def __init__(self, memory_limit: str | None = None) -> None:
        super().__init__()
        held = ExitStack()
        self._cleanup = weakref.finalize(self, held.close)
        self.scratch = Path(tempfile.mkdtemp(prefix="wakeline-"))
        held.callback(shutil.rmtree, self.scratch, ignore_errors=True)
        config: dict[str, Any] = {
            "temp_directory": str(self.scratch / "spill"),
            "autoinstall_known_extensions": False,
            "autoload_known_extensions": False,
            "python_enable_replacements": False,
        }
        if memory_limit:
            config["memory_limit"] = memory_limit
        self.connection = duckdb.connect(config=config)
        held.callback(self.connection.close)
        self._catalog = "memory"
        self.connection.execute("set TimeZone = 'UTC'")
        # In Jupyter without ipywidgets the bar is off already, and even turning it off fails.
        with suppress(duckdb.InvalidInputException):
            self.connection.execute("set enable_progress_bar = false")

    def describe(self, table: Table) -> dict[str, ColumnType]:
        rows = self._rows(f'describe "{table.name}"')
        return {name: column_type(kind) for name, kind, *_ in rows}

    def compress(self) -> None:
        """DuckDB compresses only the tables of a database file."""
        if self._catalog == "memory":
            self._catalog, path = "compressed", lit(str(self.scratch / "tables.duckdb"))
            self._rows(f"attach {self.render(path)} as compressed")
            self._rows("set search_path = 'memory.main,compressed.main'")

    def close(self) -> None:
        self._cleanup()

    def _view(self, name: str, query: str) -> None:
        self._rows(f'create view "{name}" as {query}')

    def _store(self, name: str, query: str) -> None:
        self._rows(f'create table {self._catalog}."{name}" as {query}')

    def _load(self, name: str, frame: pd.DataFrame) -> None:
        self.connection.register(name, frame)

    def _frame(self, query: str) -> pd.DataFrame:
        with explained():
            return self.connection.execute(query).df()

    def _batches(self, query: str) -> Iterator[pa.RecordBatch]:
        with explained():
            result = self.connection.sql(query)
            # Before DuckDB 1.5 it has only its older name.
            stream = getattr(result, "to_arrow_reader", None) or result.fetch_arrow_reader
            reader = stream(250_000)
            yield next(reader, None) or pa.RecordBatch.from_pylist([], reader.schema)
            yield from reader

    def _rows(self, query: str) -> list[tuple[Any, ...]]:
        with explained():
            return self.connection.execute(query).fetchall()


def column_type(name: str) -> ColumnType:
    """The family of a DuckDB type."""
    return next((kind for pattern, kind in _TYPES.items() if re.fullmatch(pattern, name)), "other")


@contextmanager
def explained() -> Iterator[None]:
    """Turn DuckDB's failures into one plain sentence."""
    try:
        yield
    except duckdb.InterruptException:
        raise KeyboardInterrupt from None
    except duckdb.OutOfMemoryException:
        raise WakelineError(
            "the engine ran out of memory or of disk to spill to. Raise `engine.memory-limit`, "
            "or filter the data."
        ) from None
    except duckdb.Error as error:
        cause = re.sub(r"^[\w ]+ Error: ", "", str(error).split("\n")[0]).rstrip(".!")
        raise WakelineError(f"{cause}.") from None
    except RuntimeError as error:
        if "interrupted" in str(error):  # how DuckDB passes on Ctrl-C
            raise KeyboardInterrupt from None
        raise
