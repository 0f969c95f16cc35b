"""Folders such as `country=DE`, which hold a column that is not in the files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from urllib.parse import unquote

from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.formats.files import root_of
from wakeline.sources.raw import PART, Context, Format, Raw
from wakeline.sources.sql import HIDDEN, ROW, Sql, alias, col, sql

_EMPTY = ("__HIVE_DEFAULT_PARTITION__", "NULL", "")


def folder_values(paths: Sequence[Path], context: Context) -> list[dict[str, str | None]]:
    """Each file's keys and values, from the folders below the one that the path names."""
    stated = context.source.path
    root = root_of(stated) if stated else None
    return [
        partition_values(path.relative_to(root).parts[:-1] if root and root in path.parents else ())
        for path in paths
    ]


def partition_values(folders: Sequence[str]) -> dict[str, str | None]:
    return {
        key: None if value in _EMPTY else unquote(value)
        for key, equals, value in (folder.partition("=") for folder in folders)
        if equals and key.strip() and not key.startswith(HIDDEN)
    }


def with_folders(files: Format, paths: Sequence[Path], context: Context) -> Format:
    """The format with a column for each key that is not a column yet."""
    found = folder_values(paths, context)
    keys: list[str] = []
    for key in dict.fromkeys(key for values in found for key in values):
        keys += [] if match_column(key, [*files.header.columns, *keys]) else [key]
    columns = {key: [values.get(key) for values in found] for key in keys}
    return _Folders(files, columns) if columns else files


class _Folders(Format):
    def __init__(self, files: Format, columns: Mapping[str, Sequence[str | None]]) -> None:
        self.files, self.columns = files, columns
        self.header = replace(files.header, columns=(*files.header.columns, *columns))

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        return self._added(self.files.scan(self._own(kinds), limit))

    def scans(self, kinds: Mapping[str, Kind], limit: int | None) -> list[Raw]:
        return [self._added(raw) for raw in self.files.scans(self._own(kinds), limit)]

    def _own(self, kinds: Mapping[str, Kind]) -> dict[str, Kind]:
        return {name: kind for name, kind in kinds.items() if name not in self.columns}

    def _added(self, raw: Raw) -> Raw:
        added = [alias(_by_file(values, 0), key) for key, values in self.columns.items()]
        query = sql("select *, $added from $table", added=added, table=raw.table)
        return replace(raw, table=raw.table.engine.view("folders", query))


def _by_file(values: Sequence[str | None], first: int) -> Sql:
    """A binary search on `ROW`, which unlike a join keeps the rows in their order."""
    if len(set(values)) == 1:
        return sql("cast($value as varchar)", value=values[0])
    changes = [index for index in range(1, len(values)) if values[index] != values[index - 1]]
    middle = changes[len(changes) // 2]
    return sql(
        "case when $row < $bound then $early else $late end",
        row=col(ROW),
        bound=(first + middle) * PART,
        early=_by_file(values[:middle], first),
        late=_by_file(values[middle:], first + middle),
    )
