"""Columns that are aligned with spaces, as reports and terminals print them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

from wakeline.grammar.source import Source
from wakeline.sources.formats.dialect import Dialect
from wakeline.sources.formats.heading import could_be_header, usual_width
from wakeline.sources.raw import Context
from wakeline.sources.types.timestamps import ABBREVIATIONS, time_pattern

_RULE = re.compile(r"\s*[-=]{3}[-=+\s]*")
_VALUE = re.compile(r'"((?:[^"]|"")*)"(?!\S)|(\S+)')


@dataclass(frozen=True)
class Aligned(Dialect):
    """Any run of spaces separates values, unless the columns have fixed `gutters`."""

    gutters: tuple[int, ...] = ()
    """Positions that are blank in every line. With them a value may hold spaces, or be empty."""

    def rows(
        self, lines: Iterable[str], start: int = 1, strict: bool = True
    ) -> Iterator[tuple[int, list[str] | str]]:
        for number, line in enumerate(lines, start):
            yield number, [] if _RULE.fullmatch(line) else self.split(line)

    def split(self, line: str) -> list[str]:
        if self.gutters and not any(line[at : at + 1].strip() for at in self.gutters):
            return [line[a:b].strip() for a, b in pairwise((0, *self.gutters, len(line)))]
        if self.gutters:  # a long value has pushed the others aside
            return re.split(r"\s{2,}", line.strip())
        if self.quote and '"' in line:
            return [bare or quoted.replace('""', '"') for quoted, bare in _VALUE.findall(line)]
        return line.split()


def aligned(lines: Sequence[str], other: Dialect, context: Context) -> Aligned | None:
    """The alignment of a file's first lines, unless they have none or the dialect `other` fits."""
    source = context.source
    lines = [line.rstrip("\n") for line in lines if line.strip() and not _RULE.fullmatch(line)]
    if len(lines) < 2 or source.delimiter not in (None, " "):
        return None
    if _suffices(other, lines, source):
        return None
    padded = sum("  " in line.rstrip() or line[0] == " " for line in lines) >= len(lines) / 4
    runs = Aligned(" ", source.quote or "double")
    rows = [runs.split(line) for line in lines]
    width = usual_width(rows)
    fitting = [cells for cells in rows if len(cells) == width]
    headed = bool(source.columns) or len(rows[0]) == width
    # Titles may stand above the header, and a few rows may be broken.
    titles = rows.index(fitting[0])
    fits = width > 1 and titles <= 5 and len(fitting) >= max(2, 0.9 * (len(rows) - titles))
    if padded and not (headed and len(fitting) == len(rows)):
        gutters = _gutters(lines, bool(source.columns) and not source.header_line)
        enough = len(gutters) + 1 >= (width if fits and headed else 2)
        if enough and len(source.columns) in (0, len(gutters) + 1):
            return Aligned(" ", "none", gutters)
    if not fits:
        return None
    if source.delimiter or padded:
        return runs
    # One column of names or of times has single spaces too.
    one_value = could_be_header(fitting[-1]) or time_pattern(lines[-1], "day-first", ABBREVIATIONS)
    return runs if width > 2 and headed and not one_value else None


def _suffices(dialect: Dialect, lines: Sequence[str], source: Source) -> bool:
    rows = [cells for _, cells in dialect.rows(lines) if isinstance(cells, list)]
    width = usual_width(rows)
    even = [cells for cells in rows if len(cells) == width]
    if source.delimiter:
        # Two spaces in a row enclose an empty value, if that gives every row the header's width.
        fits = len(source.columns) == width if source.columns else len(even) >= 0.95 * len(lines)
        return fits and bool(source.columns or all(rows[0][:-1]))
    # The commas of 1,200.50 split rows evenly too, but they do not split the header.
    if width < 2:
        return False
    return len(even) == len(rows) or not re.search(r"\d {2}| {2}\d|\d,\d", ",".join(even[0]))


def _gutters(lines: Sequence[str], headless: bool) -> tuple[int, ...]:
    """One blank position between each two columns. A column has a name and some values."""
    if max(map(len, lines)) > 10_000:
        return ()
    filled = {at for line in lines for at, mark in enumerate(line) if mark != " "}
    json_schema = "".join("x" if at in filled else " " for at in range(max(filled) + 1))
    spans = [match.span() for match in re.finditer("x+", json_schema)]
    header, body = ("", lines) if headless else (lines[0], lines[1:])
    # A date and its time, or the two words of a name, are one space apart, under one name.
    named = [bool(header[start:end].strip()) for start, end in spans]
    gutters = []
    for index, ((_, left), (start, end)) in enumerate(pairwise(spans), 1):
        if start - left > 1:
            gutters.append((left + start) // 2)
            continue
        after = spans[index + 1] if index + 1 < len(spans) else None
        # A name that is set flush right stands over the last part of its column.
        leads = bool(after and after[0] - end == 1 and _flush_right(header, *after))
        has_values = any(line[start:end].strip() for line in body)
        trails = not named[index - 1] and index > 1 and _flush_right(header, start, end)
        if has_values and not trails and (named[index] or leads):
            gutters.append(left)
    return tuple(gutters)


def _flush_right(header: str, start: int, end: int) -> bool:
    return len(header) >= end and header[start] == " " != header[end - 1]
