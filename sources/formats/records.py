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
from wakeline.sources.formats import json_sql
from wakeline.sources.formats.files import UNDECODED, TextFile
from wakeline.sources.formats.json_fields import Field, JsonSchema, Keys, Number, as_text
from wakeline.sources.formats.nested import DEPTH, available_names, warn_of_lists
from wakeline.sources.raw import (
    Context,
    Format,
    FormatHints,
    Header,
    Locator,
    Raw,
    Rejects,
    column_names,
    load_rows,
)
from wakeline.sources.sql import ROW, alias, col, sql

_HEAD = 10_000  # records that Python searches for keys before DuckDB is asked
_LARGE = 1 << 20  # bytes from which DuckDB's reader pays off
_BLOCK = 1 << 22
_DECODER = json.JSONDecoder(parse_int=Number, parse_float=Number, parse_constant=lambda _: None)
_HINTS = (FormatHints("point"),)


class Records(Format):
    sparse = True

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
        self.json_schema, rejects = JsonSchema(), Rejects()
        self._fields = self._find_fields(rejects)
        if not self._fields:
            first = "".join(f" ({r.place}: {r.problem})" for r in rejects.listed[:1])
            raise WakelineError(f"{self.name} has no rows{first}. Each must be a JSON object.")
        names = [field.name for field in self._fields]
        self.header = Header(self.name, column_names(names, self.name, context.report))

    def _find_fields(self, rejects: Rejects) -> list[Field]:
        """Those of the first records in their order, and then all others by name."""
        json_schema, listed = self.json_schema, self.context.source.columns
        records = (record for _, record in self._records(rejects))
        for record in islice(records, _HEAD):
            json_schema.add(record)
        first = json_schema.fields()
        if not listed or not set(listed) <= {field.name for field in first}:
            if (following := next(records, None)) is not None:
                json_schema.add(following)
                for record in () if self._infer_from_all() else records:
                    json_schema.add(record)
            json_schema.whole = True
        later = sorted(set(json_schema.fields()) - set(first), key=lambda field: field.order)
        if listed:
            known = {field.name: field for field in [*reversed(later), *reversed(first)]}
            known |= {field.name: field for field in first if field.is_plain}
            return [known.get(name, Field(tuple(name.split(".")))) for name in listed]
        plain = [field for field in first if field.is_plain]
        others = [field for field in first if not field.is_plain] + later
        kept = available_names([f.name for f in others], [f.name for f in plain], self.context)
        return plain + [others[index] for index in kept]

    @property
    def _is_for_duckdb(self) -> bool:
        large = self.file.path.stat().st_size >= _LARGE
        return large and self._wrapped is None and self.context.engine.dialect == "duckdb"

    def _infer_from_all(self) -> bool:
        """Add one record of each shape to the schema, unless DuckDB refuses the file."""
        if not self._is_for_duckdb:
            return False
        with self.file.as_utf8() as path:
            searched = None
            while searched != (pairs := self.json_schema.pair_lists()):
                searched = pairs
                query = json_sql.distinct_shapes(path, self._shape, pairs)
                try:
                    for batch in self.context.engine.batches(query):
                        for text in batch.column(0).to_pylist():
                            if isinstance(record := _DECODER.decode(text), dict):
                                self.json_schema.add(record)
                except (WakelineError, ValueError, RecursionError, OSError):
                    return False
        return True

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
                    rejects.add(
                        f"{self._unit} {number}", "not a JSON object", as_text(record) or ""
                    )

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
        columns = dict(zip(self.header.columns, self._fields, strict=True))
        # A role takes one value, so there a list of one item is that item.
        single = {
            field
            for name, field in columns.items()
            if kinds.get(name, "any") != "any" and field in self.json_schema.lists
        }
        rejects = Rejects()
        places: Locator = self._places
        if limit or not (table := self._load(columns, single)):
            if not limit:
                self.file.detect_encoding()
            rows = islice(self._cells(rejects, single), limit)
            table, places = load_rows(
                self.context.engine, [*columns], rows, self._unit, has_numbers=True
            )
        for name, field in columns.items():
            if field in single and kinds[name] in ("id", "text"):
                warn_of_lists(table, name, sql("$c like '[%]'", c=col(name)), self.context)
        return Raw(table, places, rejects, hints=_HINTS)

    def _cells(
        self, rejects: Rejects, single: set[Field]
    ) -> Iterator[tuple[int, list[str | None]]]:
        getters = [field.single if field in single else field.value for field in self._fields]
        for number, record in self._records(rejects):
            cells = [as_text(get(record)) for get in getters]
            if re.search("[\ud800-\udfff]", text := "".join(filter(None, cells))):
                rejects.add(f"{self._unit} {number}", "characters that are not Unicode", text)
            else:
                yield number, cells

    def _load(self, columns: Mapping[str, Field], single: set[Field]) -> Table | None:
        """A large file through DuckDB's reader, or nothing if that refuses or could misread it."""
        engine, json_schema = self.context.engine, self.json_schema
        fractional = [name for name, field in columns.items() if json_schema.may_be_fraction(field)]
        if not self._is_for_duckdb or (fractional and self.context.source.decimal == "comma"):
            return None
        with self.file.as_utf8() as path:
            try:
                query = json_sql.cells(path, self._shape, self._fields, single, json_schema)
                stored = engine.store("file", query)
            except WakelineError as error:
                if "out of memory" in str(error):
                    raise
                return None
        named = [alias(col(f"c{i}"), name) for i, name in enumerate(columns)]
        named.append(alias(col("rowid", "file"), ROW))
        query = sql("select $all from $stored as file", all=named, stored=stored)
        table = engine.view("rows", query)
        # DuckDB gives numbers and texts alike, which is safe unless some text has a decimal comma.
        unsafe = fractional and engine.rows(json_sql.commas(table, fractional))
        return None if unsafe else table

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
    elif isinstance(value, dict) and len(path) < DEPTH:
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
