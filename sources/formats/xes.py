"""Event logs in XES (IEEE 1849), as one row for each event.

Columns keep the attributes' keys. A trace's attributes get the prefix `case:`, as in PM4Py.
"""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from pathlib import Path
from xml.parsers import expat

import numpy as np
import pandas as pd
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.formats import files
from wakeline.sources.formats.archives import check_size
from wakeline.sources.raw import (
    MAX_COLUMNS,
    Context,
    Format,
    FormatHints,
    Header,
    Raw,
    column_names,
)
from wakeline.sources.sql import ROW

CASE = "case:concept:name"
_ROLES = {"user": CASE, "page": "concept:name", "time": "time:timestamp"}
_BATCH = 20_000  # events
_MAX_DEPTH = 50


def looks_like_xes(start: bytes) -> bool:
    text = re.sub(rb"(?s)<!--.*?-->|\0", b"", start)
    return bool(re.match(rb"(?s)[\s\xef\xbb\xbf\xff\xfe]*<.*?(?<=<)(\w+:)?log[\s>]", text)) and (
        b"xes" in text or b"<trace" in text
    )


class Xes(Format):
    sparse = True

    def __init__(self, path: Path, context: Context) -> None:
        self.context = context
        parser = _Parser(path.name)
        self._events = parser.parse(path, context)
        self._lines = parser.lines
        columns = column_names(self._events.column_names, path.name, context.report)
        roles = {role: name for role, name in _ROLES.items() if name in columns}
        self.header = Header(path.name, columns, roles)

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        table = self._events.slice(0, limit).rename_columns(self.header.columns)
        table = table.append_column(ROW, [np.arange(len(table))])
        loaded = self.context.engine.load("xes", table.to_pandas(types_mapper=pd.ArrowDtype))
        lines = self._lines
        return Raw(loaded, lambda rows: [f"line {lines[r]}" for r in rows], hints=_HINTS)


_HINTS = (FormatHints("point"),)


class _Parser:
    """Streams the XML. It refuses a document type, the only place where entities are declared."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: list[int] = []
        """The line on which each event starts."""
        self._expat = expat.ParserCreate()
        self._expat.StartDoctypeDeclHandler = self._refuse_doctype
        self._expat.StartElementHandler = self._start
        self._expat.EndElementHandler = self._end
        self._open: list[tuple[str, str]] = []  # each open element's tag and column
        self._attributes: dict[str, str] | None = None  # of the open event, or else trace
        self._trace: dict[str, str] | None = None
        self._items: list[str] | None = None  # of the open list
        self._rows: list[dict[str, str]] = []
        self._traces = self._trace_start = 0
        self._batches: list[pa.Table] = []

    def parse(self, path: Path, context: Context) -> pa.Table:
        size = 0
        try:
            with files.decompressed(path) as stream:
                while block := stream.read(1 << 20):
                    check_size(size := size + len(block), self.name, context)
                    self._expat.Parse(block)
            self._expat.Parse(b"", True)
        except (expat.ExpatError, LookupError, ValueError):
            line = self._expat.CurrentLineNumber
            message = f"{self.name} is not valid XML at line {line}, or is cut off there."
            raise WakelineError(message) from None
        self._flush()
        if not self.lines:
            raise WakelineError(f"{self.name} has no events.")
        return pa.concat_tables(self._batches, promote_options="default")

    def _refuse_doctype(self, *_: object) -> None:
        raise WakelineError(
            f"{self.name} has a DOCTYPE, which XES does not use and which could declare entities. "
            "Remove it."
        )

    def _start(self, tag: str, given: dict[str, str]) -> None:
        tag, column = tag.rpartition(":")[2], ""
        if len(self._open) > _MAX_DEPTH:
            raise WakelineError(f"{self.name} is nested too deeply to be an XES log.")
        if tag == "trace":
            self._traces, self._trace_start = self._traces + 1, len(self._rows)
            self._attributes = self._trace = {CASE: f"trace {self._traces}"}
        elif tag == "event":
            self._rows.append({})
            self._attributes = self._rows[-1]
            self.lines.append(self._expat.CurrentLineNumber)
        elif self._items is not None:
            self._items += [given["value"]] if "value" in given else []
        elif self._attributes is not None and "key" in given:
            parent_tag, parent = self._open[-1]
            column = given["key"]
            if parent_tag == "trace":
                column = f"case:{column}"
            elif parent:
                column = f"{parent}.{column}"
            if tag == "list":
                self._items = []
            elif "value" in given:
                self._attributes[column] = given["value"]
        self._open.append((tag, column))

    def _end(self, _: str) -> None:
        tag, column = self._open.pop()
        if tag == "list" and column and self._attributes is not None:
            self._attributes[column] = json.dumps(self._items, ensure_ascii=False)
            self._items = None
        elif tag == "event":
            self._attributes = self._trace
        elif tag == "trace" and self._trace:
            start = self._trace_start
            self._rows[start:] = [self._trace | event for event in self._rows[start:]]
            self._attributes = self._trace = None
            if len(self._rows) >= _BATCH:
                self._flush()

    def _flush(self) -> None:
        keys = dict.fromkeys(key for row in self._rows for key in row)
        if len(keys) > MAX_COLUMNS:
            raise WakelineError(f"{self.name} has over {MAX_COLUMNS:,} different attributes.")
        schema = pa.schema([(key, pa.string()) for key in keys])
        self._batches.append(pa.Table.from_pylist(self._rows, schema))
        self._rows = []
