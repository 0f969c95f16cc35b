"""JSON and JSON Lines. Nested objects become columns with dotted names."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from pathlib import Path
from typing import IO, Any

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Table
from wakeline.sources.formats.files import UNDECODED, TextFile, literal
from wakeline.sources.formats.raw import Context, Format, Header, Raw, Rejects, column_names, gather
from wakeline.sources.sql import ROW, alias, col, sql
from wakeline.sources.types.tidy import composed

Keys = tuple[str, ...]
_HEAD = 10_000  # records whose keys make the header
_DEPTH = 4
_LARGE = 1 << 20  # bytes from which DuckDB's reader pays off
_BLOCK = 1 << 22


class _Number(str):
    """A number as it was written, so that no digit is lost."""


_DECODER = json.JSONDecoder(parse_int=_Number, parse_float=_Number, parse_constant=lambda _: None)


class Records(Format):
    def __init__(self, path: Path, context: Context) -> None:
        self.context, self.name = context, path.name
        self.file = TextFile(path, context)
        self._wrapped: list[Any] | None = None
        with self.file.lines() as stream:
            start = stream.read(_BLOCK).lstrip()
        self._shape = "array" if start.startswith("[") else "newline_delimited"
        lines = [line for line in start.split("\n", 50)[:50] if line.strip()]
        whole = [_is_object(line) and line.startswith("{") for line in lines]
        if self._shape != "array" and not (len(lines) > 1 and (whole[0] or any(whole[1:]))):
            self._unwrap()
        keys: dict[Keys, bool] = {}
        rejects = Rejects()
        for _, record in islice(self._records(rejects), _HEAD):
            _collect(record, (), keys)
        # A key that is null in one record and an object in the next is no column of its own.
        parents = {key[:depth] for key in keys for depth in range(1, len(key))}
        self._keys = [key for key, filled in keys.items() if filled or key not in parents]
        if listed := context.source.columns:
            known = {".".join(key): key for key in self._keys}
            self._keys = [known.get(name, tuple(name.split("."))) for name in listed]
        if not self._keys:
            first = "".join(f" ({r.place}: {r.problem})" for r in rejects.listed[:1])
            raise WakelineError(f"{self.name} has no rows{first}. Each must be a JSON object.")
        names = [".".join(key).encode(errors="replace").decode() for key in self._keys]
        self.header = Header(self.name, column_names(names, self.name, context.report))

    def _unwrap(self) -> None:
        """Find the rows in a document that is one object, or objects that span lines."""
        with self.file.lines() as stream:
            text = stream.read().strip()
        try:
            document, end = _DECODER.raw_decode(text)
        except (ValueError, RecursionError) as error:
            raise self._invalid(getattr(error, "lineno", 1)) from None
        if text[end:]:
            self._shape = "unstructured"
            return
        lists = dict(_lists(document, ()))
        stated = self.context.source.records
        if stated is None and len(lists) == 1:
            stated = next(iter(lists))
            self.context.report.guess(f"{self.name}: the rows are under '{stated}' (`records`)")
        if stated in lists:
            self._wrapped = lists[stated]
        elif stated is not None:
            message = f"no list of rows under '{stated}' in {self.name}. {suggest(stated, lists)}"
            raise WakelineError(message, at=("records",))
        elif lists:
            message = f"{self.name} holds several lists. Set `records` to one of: "
            raise WakelineError(message + ", ".join(lists) + ".", at=("records",))
        else:
            self._wrapped = _by_columns(document) or [document]

    def _invalid(self, line: int) -> WakelineError:
        return WakelineError(f"{self.name} is not valid JSON at line {line}, or is cut off there.")

    def _records(self, rejects: Rejects) -> Iterator[tuple[int, dict[str, Any]]]:
        with self.file.lines() as stream:
            if self._wrapped is not None:
                found: Iterator[tuple[int, Any]] = enumerate(self._wrapped, 1)
            elif self._shape == "newline_delimited":
                found = _lines(stream, rejects)
            else:
                found = self._stream(stream)
            for number, record in found:
                if isinstance(record, dict):
                    yield number, record
                else:
                    rejects.add(f"{self._unit} {number}", "not a JSON object", _text(record) or "")

    @property
    def _unit(self) -> str:
        return "line" if self._wrapped is None and self._shape != "array" else "row"

    def _stream(self, stream: IO[str]) -> Iterator[tuple[int, Any]]:
        """The items of an array, or values one after another, without holding them all."""
        array, gap = self._shape == "array", re.compile(r"[\s,]*")
        text, line, count = stream.read(_BLOCK), 1, 0
        at, counted = text.index("[") + 1 if array else 0, 0
        while True:
            at = gap.match(text, at).end()  # type: ignore[union-attr]
            line, counted = line + text.count("\n", counted, at), at
            if array and text[at : at + 1] == "]":
                if (text[at + 1 :] + stream.read(_BLOCK)).strip():
                    raise self._invalid(line)
                return
            try:
                value, at = _DECODER.raw_decode(text, at)
            except (ValueError, RecursionError):
                if len(text) - at < 4 * _BLOCK and (more := stream.read(_BLOCK)):
                    text, at, counted = text[at:] + more, 0, 0
                    continue
                if array or text[at:]:
                    raise self._invalid(line) from None
                return
            count += 1
            yield count if array else line, value

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        if not limit and (table := self._load()):
            return Raw(table, self._places, decimal="point")
        if not limit:
            self.file.settle()
        rejects = Rejects()
        rows = islice(self._cells(rejects), limit)
        table, places = gather(self.context.engine, self.header.columns, rows, self._unit)
        return Raw(table, places, rejects, decimal="point")

    def _cells(self, rejects: Rejects) -> Iterator[tuple[int, list[str | None]]]:
        for number, record in self._records(rejects):
            cells = [_text(_follow(record, key)) for key in self._keys]
            if re.search("[\ud800-\udfff]", text := "".join(filter(None, cells))):
                rejects.add(f"{self._unit} {number}", "characters that are not Unicode", text)
            else:
                yield number, cells

    def _load(self) -> Table | None:
        """A large file through DuckDB's reader, or nothing if that refuses any row."""
        engine = self.context.engine
        small = self.file.path.stat().st_size < _LARGE
        if small or self._wrapped is not None or engine.dialect != "duckdb":
            return None
        pointers = [
            "".join("/" + part.replace("~", "~0").replace("/", "~1") for part in key)
            for key in self._keys
        ]
        template = """select $cells from (
            select case when starts_with(json, '{') then json_extract_string(json, [$pointers])
                   else error('not an object') end as cells
            from read_json_objects($path, format = $shape, compression = 'uncompressed',
                                   hive_partitioning = false)) as records"""
        places = range(1, len(pointers) + 1)
        cells = [alias(composed(sql("list_extract(cells, $i)", i=i)), f"c{i}") for i in places]
        with self.file.as_utf8() as path:
            query = sql(
                template, cells=cells, pointers=pointers, path=literal(path), shape=self._shape
            )
            try:
                stored = engine.store("file", query)
            except WakelineError as error:
                if "out of memory" in str(error):
                    raise
                return None
        named = [alias(col(f"c{i}"), name) for i, name in enumerate(self.header.columns, 1)]
        named.append(alias(col("rowid", "file"), ROW))
        return engine.view(
            "rows", sql("select $all from $stored as file", all=named, stored=stored)
        )

    def _places(self, rows: Sequence[int]) -> list[str]:
        numbers = [n for n, _ in islice(self._records(Rejects()), max(rows, default=-1) + 1)]
        return [f"{self._unit} {numbers[row]}" for row in rows]


def _lines(stream: IO[str], rejects: Rejects) -> Iterator[tuple[int, Any]]:
    for number, line in enumerate(stream, 1):
        try:
            if line.strip():
                yield number, _DECODER.decode(line.strip().removesuffix(","))
        except (ValueError, RecursionError):
            rejects.add(f"line {number}", "not valid JSON", UNDECODED.sub("\ufffd", line))


def _is_object(line: str) -> bool:
    try:
        return isinstance(_DECODER.decode(line), dict)
    except (ValueError, RecursionError):
        return False


def _lists(value: Any, path: Keys) -> Iterator[tuple[str, list[Any]]]:
    if isinstance(value, list) and value and isinstance(value[0], dict):
        yield ".".join(path), value
    elif isinstance(value, dict) and len(path) < _DEPTH:
        for key, inner in value.items():
            yield from _lists(inner, (*path, key))


def _by_columns(document: Any) -> list[dict[str, Any]]:
    """The rows of a document that holds one list, or one numbered object, for each column."""
    if not isinstance(document, dict):
        return []
    columns = [
        list(v.values()) if isinstance(v, dict) and all(map(str.isdigit, v)) else v
        for v in document.values()
    ]
    if not all(isinstance(column, list) for column in columns) or len(set(map(len, columns))) > 1:
        return []
    return [dict(zip(document, row, strict=True)) for row in zip(*columns, strict=True)]


def _collect(record: dict[str, Any], path: Keys, keys: dict[Keys, bool]) -> None:
    for key, value in record.items():
        if isinstance(value, dict) and len(path) + 1 < _DEPTH:
            _collect(value, (*path, key), keys)
        elif not keys.get((*path, key)):
            keys[*path, key] = value is not None


def _follow(value: Any, keys: Keys) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _text(value: Any) -> str | None:
    return value if value is None or isinstance(value, str) else _json(value, 50)


def _json(value: Any, depth: int) -> str:
    if isinstance(value, list | dict) and not depth:
        return "…"
    if isinstance(value, list):
        return f"[{','.join(_json(item, depth - 1) for item in value)}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{_json(k, 0)}:{_json(v, depth - 1)}' for k, v in value.items())}}}"
    return value if isinstance(value, _Number) else json.dumps(value, ensure_ascii=False)
