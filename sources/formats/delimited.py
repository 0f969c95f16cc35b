"""CSV and its relatives.

A file takes the first of three ways that it fits. DuckDB types it in one pass; DuckDB loads it as
text; or Python parses it, to set broken rows aside with their line numbers.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import nullcontext
from itertools import chain, islice
from pathlib import Path

from sqlglot import exp

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.grammar.source import DELIMITERS
from wakeline.sources.engines.base import Table
from wakeline.sources.formats.aligned import Aligned, aligned
from wakeline.sources.formats.dialect import MAX_VALUE, sniff
from wakeline.sources.formats.files import UNDECODED, TextFile, literal
from wakeline.sources.formats.heading import Row, find_heading
from wakeline.sources.raw import (
    Context,
    Format,
    FormatHints,
    Header,
    Locator,
    Raw,
    Rejects,
    load_rows,
)
from wakeline.sources.sql import ROW, Sql, alias, col, lit, sql
from wakeline.sources.types import numerals
from wakeline.sources.types.plain import fast_cast
from wakeline.sources.types.tidy import normalized, without_total

_HEAD_LINES = 1000
_SCAN = """select $values from read_csv($path, columns = $columns, header = false,
           delim = $delimiter, quote = $quote, escape = $escape, auto_detect = false,
           strict_mode = true, hive_partitioning = false, compression = 'none', skip = $skip)"""


class Delimited(Format):
    def __init__(self, path: Path, context: Context, delimiter: str | None = None) -> None:
        self.context, self.name, self._delimiter = context, path.name, delimiter
        self.file = TextFile(path, context)
        self._sniff()

    def _sniff(self) -> None:
        with self.file.lines() as stream:
            wanted = _HEAD_LINES + (self.context.source.header_line or 0)
            lines = list(islice(iter(lambda: stream.readline(MAX_VALUE), ""), wanted))
        if re.match(r"\s*<(!doctype|html|\?xml)", "".join(lines[:5]), re.IGNORECASE):
            raise WakelineError(f"{self.name} is a web page or XML, not a table. Save it as CSV.")
        stated = re.fullmatch(r'"?sep=([^"])"?[,;\t ]*\n?', lines[0], re.IGNORECASE)
        self._start = 2 if stated else 1
        lines = [UNDECODED.sub("\ufffd", line) for line in lines[self._start - 1 :]]
        delimiter = stated[1] if stated else self._delimiter
        titles = max(0, (self.context.source.header_line or 0) - self._start)
        self.dialect = sniff(lines[titles:][:200], delimiter, self.context)
        if not delimiter:
            self.dialect = aligned(lines[titles:], self.dialect, self.context) or self.dialect
        self._report_dialect(stated=bool(delimiter))
        rows = [(n, c) for n, c in self.dialect.rows(lines, self._start) if isinstance(c, list)]
        self.heading = find_heading(rows, self.name, self.context)
        self.header = Header(self.name, tuple(self.heading.columns))
        if line := self.heading.line:
            self._start = line + 1 + "".join(dict(rows)[line]).count("\n")
        width = len(self.heading.cells)
        self._head = [c for n, c in rows if n >= self._start and len(c) >= width]
        self._decimal = numerals.detect_decimal_mark(chain.from_iterable(self._head[:200]))

    def _report_dialect(self, stated: bool) -> None:
        source, guess, dialect = self.context.source, self.context.report.guess, self.dialect
        if isinstance(dialect, Aligned):
            guess(f"{self.name}: the columns are aligned with spaces (`delimiter`)")
            return
        if not stated and not source.delimiter:
            word = next(word for word, mark in DELIMITERS.items() if mark == dialect.delimiter)
            guess(f"{self.name}: the delimiter is a {word} (`delimiter`)")
        if not source.quote and dialect.quoting != "double":
            guess(f"{self.name}: the style of quotes is '{dialect.quoting}' (`quote`)")

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        rejects = Rejects(advice="Check `delimiter`, `quote`, `header-line` and `short-rows`.")
        table = None if limit else self._load(kinds)
        if table is None and not limit and self.file.detect_encoding():
            self._sniff()
            table = self._load(kinds)
        places: Locator = self._places
        if table is None:
            rows = islice(self._parse(rejects), limit)
            table, places = load_rows(self.context.engine, self.header.columns, rows)
        if self._decimal == "comma" and not self.context.source.decimal:
            self.context.report.guess(f"{self.name}: the decimal mark is a comma (`decimal`)")
        raw = Raw(
            table, places, rejects, hints=(FormatHints(self._decimal, self.dialect.delimiter),)
        )
        return without_total(raw, self.name, self.context)

    def _load(self, kinds: Mapping[str, Kind]) -> Table | None:
        """The file through the engine's reader, or nothing if that refuses any row."""
        if isinstance(self.dialect, Aligned) or self.heading.stacked:
            return None
        if self.context.engine.dialect == "spark":
            return self._load_on_spark()
        texts: dict[str, Sql] = {}
        for name, index in self.heading.columns.items():
            texts[name] = normalized(col(f"c{index}"))
            if self.file.has_returns:  # a quoted line break is the same on every system
                texts[name] = sql(_ONE_BREAK, cell=col(f"c{index}"), text=texts[name])
        typed = dict(texts)
        for name, index in self.heading.columns.items():
            values = [row[index] for row in self._head if row[index]]
            kind, source = kinds.get(name), self.context.source
            if kind and (quick := fast_cast(col(f"c{index}"), kind, values, source)):
                typed[name] = quick
        # DuckDB counts skipped lines in its own way where they are blank or hold quotes.
        simple = self._start <= 2 and self.heading.line == self._start - 1
        skip = self._start - 1 if simple else 0
        with self.file.as_utf8(self._start - 1 - skip) as path:
            for values_of in (typed, texts) if typed != texts else (texts,):
                try:
                    return self._store(path, skip, values_of)
                except WakelineError as error:
                    if "out of memory" in str(error):
                        raise
                    if "not plain" not in str(error):
                        break
        return None

    def _load_on_spark(self) -> Table | None:
        from wakeline.sources.formats.spark import csv_rows

        if (
            self.file.detect_encoding()
        ):  # Spark would replace bytes that are not UTF-8 without a word
            self._sniff()
        dialect, width = self.dialect, len(self.heading.cells)
        marks = {"sep": dialect.delimiter, "quote": dialect.quote, "escape": dialect.escape}
        simple = self._start <= 2 and self.heading.line == self._start - 1
        zipped = simple and self.file.encoding == "utf-8" and self.file.path.suffix == ".gz"
        skip = 0 if simple else self._start - 1
        with nullcontext(self.file.path) if zipped else self.file.as_utf8(skip) as path:
            try:
                header = simple and self._start == 2
                return self._named(csv_rows(self.context.engine, path, width, header, **marks))
            except WakelineError as error:
                self.context.report.warn(
                    f"{self.name} is parsed on this machine, as Spark could not read it ({error})"
                )
                return None

    def _store(self, path: Path, skip: int, values: Mapping[str, Sql]) -> Table:
        engine, heading = self.context.engine, self.heading
        fields = [
            exp.PropertyEQ(this=exp.to_identifier(f"c{index}"), expression=lit("varchar"))
            for index in range(len(heading.cells))
        ]
        query = sql(
            _SCAN,
            values=[alias(values[name], f"c{index}") for name, index in heading.columns.items()],
            path=literal(path),
            columns=exp.Struct(expressions=fields),
            delimiter=self.dialect.delimiter,
            quote=self.dialect.quote,
            escape=self.dialect.escape,
            skip=skip,
        )
        # Numbering the rows while they are read would confine the reader to one core.
        return self._named(engine.store("file", query))

    def _named(self, stored: Table) -> Table:
        engine, heading, self._stored = self.context.engine, self.heading, stored
        named = [alias(col(f"c{index}"), name) for name, index in heading.columns.items()]
        named.append(alias(col("rowid", "file"), ROW))
        query = sql("select $named from $stored as file", named=named, stored=stored)
        filler = self._filler(stored)
        probe = "select 1 from $stored where $filler limit 1"
        if engine.rows(sql(probe, stored=stored, filler=filler)):
            query = exp.Select(**query.args).where(sql("not $filler", filler=filler))
        return engine.view("rows", query)

    def _filler(self, stored: Table) -> Sql:
        """`Heading.is_filler` in SQL."""
        types = {name: kind for name, kind in stored.types.items() if name != "rowid"}
        texts = {name for name, kind in types.items() if kind == "text"}
        blank = [
            sql("coalesce(trim($c), '') = ''" if name in texts else "$c is null", c=col(name))
            for name in sorted(types, key=lambda name: name in texts)[:200]
        ]
        filler: Sql = exp.and_(*blank)
        if 1 < len(texts) == len(types):
            repeats = [
                sql("coalesce(trim($c), '') = $cell", c=col(f"c{i}"), cell=self.heading.cells[i])
                for i in list(self.heading.columns.values())[:200]
            ]
            filler = exp.or_(filler, exp.and_(*repeats))
        return filler

    def _places(self, rows: Sequence[int]) -> list[str]:
        if max(rows, default=0) > _HEAD_LINES and self._count_lines() == self._stored.count():
            return [f"line {self._start + row}" for row in rows]
        lines = dict.fromkeys(rows, 0)
        keeps_blanks = len(self.heading.cells) == 1
        with self.file.lines() as stream:
            body = self.dialect.rows(islice(stream, self._start - 1, None), self._start, False)
            kept = (line for line, cells in body if cells or keeps_blanks)
            for row, line in enumerate(islice(kept, max(rows, default=-1) + 1)):
                if row in lines:
                    lines[row] = line
        return [f"line {lines[row]}" for row in rows]

    def _count_lines(self) -> int:
        """The lines below the header, which is far quicker than parsing them."""
        breaks, last = 0, ""
        with self.file.lines() as stream:
            while block := stream.read(1 << 20):
                breaks, last = breaks + block.count("\n"), block
        lines = breaks if last.endswith("\n") else breaks + 1
        return lines - (self._start - 1)

    def _parse(self, rejects: Rejects) -> Iterator[Row]:
        heading, delimiter = self.heading, self.dialect.delimiter
        width, used = len(heading.cells), list(heading.columns.values())
        least = 1 if self.context.source.short_rows == "pad" else used[-1] + 1
        with self.file.lines() as stream:
            for line, cells in self.dialect.rows(
                islice(stream, self._start - 1, None), self._start
            ):
                if isinstance(cells, str):
                    rejects.add(f"line {line}", "a quote is not closed properly", cells)
                    continue
                if heading.is_filler(cells) or cells == ["\x1a"]:  # the end of a DOS file
                    continue
                problem = None
                if len(cells) != width:
                    if len(cells) < least or "".join(cells[width:]).strip():
                        problem = f"{counted(len(cells), 'value')} where {width} are expected"
                    else:
                        cells = (cells + [""] * width)[:width]
                if not (text := "".join(cells)).isascii() and UNDECODED.search(text):
                    problem = f"bytes that are not {self.file.encoding.removesuffix('-sig')} text"
                    rejects.advice = "Check `encoding`."
                if problem:
                    rejects.add(f"line {line}", problem, delimiter.join(cells))
                else:
                    yield line, cells if len(used) == width else [cells[i] for i in used]


_ONE_BREAK = """case when contains($cell, chr(13))
                then replace(replace($text, chr(13) || chr(10), chr(10)), chr(13), chr(10))
                else $text end"""
