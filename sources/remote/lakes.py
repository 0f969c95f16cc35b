"""Delta and Iceberg tables. Their logs say which files hold the current rows."""

from __future__ import annotations

import operator
import re
from abc import abstractmethod
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date
from functools import cache, partial, reduce
from importlib.util import find_spec
from pathlib import Path, PurePosixPath
from typing import Any
from urllib.parse import unquote

import pyarrow as pa
from pyarrow import fs

from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats.parquet import Parquet
from wakeline.sources.raw import Context, Filters, Format
from wakeline.sources.remote import cloud
from wakeline.sources.remote.fetched import Fetched, stored_names, write_copy
from wakeline.sources.remote.filters import (
    Comparison,
    Condition,
    Junction,
    family_of,
    stored_condition,
    translate,
)
from wakeline.sources.remote.statements import where

_METADATA = re.compile(r"v?(\d+)(-[\da-f-]{36})?(\.gz)?\.metadata\.json(\.gz)?")
_PACKAGES = {"Delta": "deltalake", "Iceberg": "pyiceberg"}


@dataclass(frozen=True)
class Log:
    """Marks a folder as a table."""

    format: str
    latest: fs.FileInfo
    """The file that describes the current version."""


def find_log(system: fs.FileSystem, path: str) -> Log | None:
    """`path` is a table's folder, or one of Iceberg's metadata files."""
    if _METADATA.fullmatch(path.rpartition("/")[2]):
        return Log("Iceberg", info) if (info := system.get_file_info(path)).is_file else None

    def listing(name: str) -> list[fs.FileInfo]:
        is_folder = system.get_file_info(f"{path}/{name}").type == fs.FileType.Directory
        return cloud.children(system, f"{path}/{name}") if is_folder else []

    if commits := [info for info in listing("_delta_log") if info.base_name[:20].isdigit()]:
        return Log("Delta", max(commits, key=lambda i: (i.base_name[:20], i.extension == "json")))
    versions = [
        (int(m[1]), i) for i in listing("metadata") if (m := _METADATA.fullmatch(i.base_name))
    ]
    if not versions:
        return None
    numbers = [number for number, _ in versions]
    latest = [info for number, info in versions if number == max(numbers)]
    if len(latest) > 1 or numbers.count(0) > 1:
        raise WakelineError(
            f"the Iceberg table {path} has several histories, and only its catalogue knows the "
            "current one. Name that `.metadata.json` file."
        )
    return Log("Iceberg", latest[0])


def log_at(location: Path | str) -> Log | None:
    """The log of the table at a local path or a cloud's address, if it is one."""
    if isinstance(location, Path):
        with suppress(OSError, UnicodeError):
            return find_log(fs.LocalFileSystem(), location.absolute().as_posix())
        return None
    with cloud.explained(location):
        return None if re.search(r"[*?\[]", location) else find_log(*cloud.locate(location))


def refuse_table_files(system: fs.FileSystem, paths: Iterable[str]) -> None:
    """A table's folder also holds deleted and replaced rows, so its files are never read alone.

    Partition folders cannot be tables themselves, and are passed over.
    """
    folders = {PurePosixPath(path).parent for path in paths if path.endswith(".parquet")}
    for folder in sorted({above for one in folders for above in (one, *one.parents)}):
        with suppress(OSError, UnicodeError):
            if folder.name and "=" not in folder.name and (log := find_log(system, str(folder))):
                raise WakelineError(
                    f"these files belong to the {log.format} table {folder}, and may hold deleted "
                    "rows. Name that folder alone."
                )


def open_table(location: Path | str, log: Log, context: Context) -> Format:
    if not find_spec(_PACKAGES[log.format]):
        extra, name = log.format.lower(), str(location).rstrip("/").rpartition("/")[2]
        raise WakelineError(
            f"{name} is {'a' if extra == 'delta' else 'an'} {log.format} table, which needs the "
            f'package {_PACKAGES[log.format]}: pip install ".[{extra}]".'
        )
    return (_Delta if log.format == "Delta" else _Iceberg)(location, log, context)


class _Table(Fetched):
    def __init__(self, location: Path | str, log: Log, context: Context) -> None:
        self.context = context
        self._name = str(location).rstrip("/").rpartition("/")[2]
        self._title = f"the {log.format} table {self._name}"
        self._condition: Condition | None = None
        with cloud.explained(self._title, Exception):  # the packages have no common error
            self._schema = self._load(location, log)
        sample = self._copy(None, self._header_rows(self._schema, self._name))
        self.header = replace(sample.header, name=self._name)

    @abstractmethod
    def _load(self, location: Path | str, log: Log) -> pa.Schema: ...

    @abstractmethod
    def _batches(self, columns: list[str]) -> tuple[pa.RecordBatchReader, object]:
        """The rows that may meet `_condition`, and the filter that was used."""

    def restrict(self, filters: Filters | None) -> bool:
        stored = {
            name: (own, family)
            for own, name in stored_names(self._schema, None).items()
            if (family := family_of(self._schema.field(own).type))
        }
        self._condition = stored_condition(filters, stored, self.context.source)
        return self._condition is not None

    def _fetch(self, columns: Collection[str], limit: int | None) -> Format:
        return self._copy(columns, limit)

    def _copy(self, columns: Collection[str] | None, limit: int | None) -> Format:
        path, names = self._folder() / "rows.parquet", stored_names(self._schema, columns)
        with cloud.explained(self._title, Exception):
            if limit == 0:
                write_copy(path, (), self._schema, names, limit)
            else:
                batches, kept = self._batches(list(names))
                text = f"-- columns: {', '.join(map(repr, names))}"
                text += "" if kept is None else f"\n-- filter: {' '.join(str(kept).split())}"
                self.context.engine.record(f"sent to {self._title}", text)
                write_copy(path, batches, batches.schema, names, limit)
        return Parquet([path], self._local(path, list(columns or ())))

    def _filter(self, compare: Callable[[Comparison], Any], all_of: Any, any_of: Any) -> Any:
        """The condition as ranges, by which whole files are skipped."""

        def comparison(one: Comparison) -> Any:
            if one.operator == "like":
                return None
            if one.operator == "=" and isinstance(one.value, str):
                return translate(_padded(one.column, one.value), compare, all_of, any_of)
            return compare(one)

        return self._condition and translate(self._condition, comparison, all_of, any_of)


def _padded(column: str, text: str) -> Condition:
    """A filter for stored values that may read as `text`: a range for each kind of padding."""
    ranges = [(text, text + "/"), (text + "\xa0", text + "\xa1"), ("", "!"), ("\xa0", "\xa1")]
    return Junction(
        False,
        tuple(
            Junction(True, (Comparison(column, ">=", low), Comparison(column, "<", high)))
            for low, high in ranges
        ),
    )


class _Delta(_Table):
    def _load(self, location: Path | str, log: Log) -> pa.Schema:
        from deltalake import DeltaTable

        if isinstance(location, Path):
            self._table = DeltaTable(location.absolute())
        else:
            self._table = DeltaTable(location, storage_options=cloud.delta_options(location))
        return pa.schema(self._table.schema().to_arrow())

    def _batches(self, columns: list[str]) -> tuple[pa.RecordBatchReader, object]:
        from deltalake.exceptions import DeltaProtocolError
        from pyarrow import dataset

        try:
            files = self._table.to_pyarrow_dataset()
        except DeltaProtocolError:  # deletion vectors and renamed columns need its query engine
            text = where(self._condition, "datafusion")
            return pa.RecordBatchReader.from_stream(self._table.scan(columns, text)), text
        actions = pa.table(self._table.get_add_actions()).select(["path", "modification_time"])
        written = {
            unquote(path): time for path, time in zip(*actions.to_pydict().values(), strict=True)
        }
        # Oldest first, so that equal times keep their order from one run to the next.
        parts = sorted(files.get_fragments(), key=lambda f: (written.get(f.path, 0), f.path))
        files = dataset.FileSystemDataset(parts, files.schema, files.format, files.filesystem)
        all_of, any_of = partial(reduce, operator.and_), partial(reduce, operator.or_)
        kept = self._filter(_arrow_comparison, all_of, any_of)
        return files.scanner(columns, kept).to_reader(), kept


def _arrow_comparison(one: Comparison) -> Any:
    from pyarrow.compute import field

    column = field(one.column)
    if one.value is None:
        return column.is_null() if one.operator == "null" else column.is_valid()
    names = {"=": "eq", "<>": "ne", "<": "lt", "<=": "le", ">": "gt", ">=": "ge"}
    return getattr(operator, names[one.operator])(column, one.value)


class _Iceberg(_Table):
    def _load(self, location: Path | str, log: Log) -> pa.Schema:
        from pyiceberg.catalog.noop import NoopCatalog
        from pyiceberg.io.pyarrow import PyArrowFileIO
        from pyiceberg.serializers import FromInputFile
        from pyiceberg.table import StaticTable

        # A table's own properties must not choose a client or an endpoint.
        io: Any = PyArrowFileIO()
        io.fs_by_scheme = cache(lambda scheme, bucket=None: cloud.filesystem(scheme, bucket or ""))
        scheme = "" if isinstance(location, Path) else location.partition("://")[0] + "://"
        file = scheme + log.latest.path
        metadata = FromInputFile.table_metadata(io.new_input(file))
        self._table = StaticTable(("table", file), metadata, file, io, NoopCatalog("none"))
        return self._table.schema().as_arrow()

    def _batches(self, columns: list[str]) -> tuple[pa.RecordBatchReader, object]:
        from pyiceberg.expressions import AlwaysTrue, And, Or

        kept = self._filter(_iceberg_comparison, lambda p: And(*p), lambda p: Or(*p))
        scan = self._table.scan(AlwaysTrue() if kept is None else kept, tuple(columns))
        return scan.to_arrow_batch_reader(), kept


def _iceberg_comparison(one: Comparison) -> Any:
    from pyiceberg import expressions

    names = {"=": "EqualTo", "<>": "NotEqualTo", "<": "LessThan", "<=": "LessThanOrEqual"}
    names |= {">": "GreaterThan", ">=": "GreaterThanOrEqual", "null": "IsNull"}
    predicate = getattr(expressions, names.get(one.operator, "NotNull"))
    if one.value is None:
        return predicate(one.column)
    return predicate(
        one.column, one.value.isoformat() if isinstance(one.value, date) else one.value
    )
