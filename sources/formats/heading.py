"""Which row of a text file or a sheet names the columns."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.formats import snowplow
from wakeline.sources.raw import Context, column_names

Row = tuple[int, list[str]]
"""The line on which a row starts, and its cells."""

_VALUE = re.compile(r"[-+($€£]*\d[-\d.,:/ TZ+]*\)?")
_CONTINUED = re.compile(r"\s*\(cont(?:inued|\.|'d)\)$", re.IGNORECASE)


@dataclass(frozen=True)
class Heading:
    line: int
    """0 where the file has no header."""
    cells: tuple[str, ...]
    """As written, with one for each value of a row."""
    columns: dict[str, int]
    """The position of each column. Margins, with no name and no values, are left out."""
    stacked: tuple[tuple[str, ...], ...] = ()
    """The rows of a header that has several. `line` is then the last."""

    def is_filler(self, cells: Sequence[str]) -> bool:
        """Whether a row is blank, or repeats the header as files that were joined do."""
        if self.stacked and tuple(cell.strip() for cell in cells) in self.stacked:
            return True
        if cells and cells[0].strip() not in ("", self.cells[0]):
            return False
        trimmed = tuple(cell.strip() for cell in cells)
        return not any(trimmed) or (len(trimmed) > 1 and trimmed == self.cells)


def find_heading(rows: Sequence[Row], name: str, context: Context, unit: str = "line") -> Heading:
    """The header among the first rows of a table."""
    source, report = context.source, context.report
    rows = [row for row in rows if _filled(row[1])]
    if not rows:
        raise WakelineError(f"{name} is empty.")
    line = source.header_line
    if line is None and not source.columns:
        if all(snowplow.is_enriched_event(cells) for _, cells in rows[:3]):
            report.guess(f"{name}: the columns are those of Snowplow's enriched events (`columns`)")
            positions = {column: index for index, column in enumerate(snowplow.COLUMNS)}
            return Heading(0, ("",) * len(positions), positions)
        line = _guess(rows, name, unit)
        report.chose("data.header-line", line, "it names the columns")
        if titles := sum(number < line for number, _ in rows):
            report.guess(
                f"{name}: the header is {unit} {line}, below {counted(titles, 'title row')} "
                "(`header-line`)"
            )
    cells = next((cells for number, cells in rows if number == line), None)
    if line and cells is None:
        raise WakelineError(f"{unit} {line} of {name} is empty.", at=("header-line",))
    if line and source.header_rows > 1:
        return _stacked_heading(rows, line, name, context)
    body = [cells for number, cells in rows if number > (line or 0)]
    cells = [cell.strip() for cell in cells or [""] * usual_width(body)]
    if body and not any(cells[usual_width(body) :]):  # only the header ends in a delimiter
        cells = cells[: usual_width(body)]
    if source.columns and len(source.columns) != len(cells):
        raise WakelineError(
            f"`columns` has {counted(len(source.columns), 'name')}, but {name} has "
            f"{counted(len(cells), 'column')}.",
            at=("columns",),
        )
    given = source.columns or cells
    used = [i for i, g in enumerate(given) if g or any(_filled(row[i : i + 1]) for row in body)]
    names = column_names([given[i] or f"column_{i + 1}" for i in used], name, report)
    return Heading(line or 0, tuple(cells), dict(zip(names, used, strict=True)))


def _stacked_heading(rows: Sequence[Row], line: int, name: str, context: Context) -> Heading:
    """A header of several rows. A heading spans the blank cells to its right, within its parent."""
    end = line + context.source.header_rows
    own = [(number, cells) for number, cells in rows if line <= number < end]
    body = [cells for number, cells in rows if number >= end]
    width = max(len(cells) for _, cells in own)
    stacked = [tuple(c.strip() for c in cells + [""] * (width - len(cells))) for _, cells in own]
    found: dict[tuple[str, tuple[str, ...]], int] = {}
    words: Sequence[str] = [""] * len(stacked)
    for index, written in enumerate(zip(*stacked, strict=True)):
        level = next((level for level, word in enumerate(written) if word), None)
        values = tuple("".join(cells[index : index + 1]) for cells in body)
        if level is not None:
            words = [*words[:level], *(_CONTINUED.sub("", word) for word in written[level:])]
        elif not _filled(values):
            continue
        label = f"column_{index + 1}" if level is None else " ".join(filter(None, words))
        # A table that is laid out for print repeats its first column on each page.
        found.setdefault((label, tuple(v for v in values if v.strip())[:20]), index)
    names = column_names([label for label, _ in found], name, context.report)
    positions = dict(zip(names, found.values(), strict=True))
    return Heading(own[-1][0], stacked[-1], positions, tuple(stacked))


def usual_width(rows: Sequence[Sequence[str]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


def could_be_header(cells: Sequence[str]) -> bool:
    """Whether a row could be a header: it holds no number and no date."""
    return not any(_values(cells))


def _values(cells: Sequence[str]) -> list[bool]:
    return [bool(_VALUE.fullmatch(cell.strip())) for cell in cells]


def _names_years(cells: Sequence[str]) -> bool:
    """Whether a row's only values are evenly spaced years, as in a wide table's header."""
    values = [cell.strip() for cell, value in zip(cells, _values(cells), strict=True) if value]
    if not all(re.fullmatch(r"(1[89]|2[01])\d\d", value) for value in values):
        return False
    steps = {int(later) - int(earlier) for earlier, later in pairwise(values)}
    return len(steps) == 1 and steps <= {1, 2, 3, 4, 5, 10}


def _filled(cells: Sequence[str]) -> int:
    return sum(bool(cell.strip()) for cell in cells)


def _guess(rows: Sequence[Row], name: str, unit: str) -> int:
    rows = rows[:200]
    width = usual_width([cells for _, cells in rows])
    fills = sorted(_filled(cells) for _, cells in rows if len(cells) >= width)
    full = fills[len(fills) * 3 // 4]
    # A table that pandas wrote has no name over its first column.
    wide = [
        (line, cells)
        for line, cells in rows
        if _filled(cells) > full / 2
        or (len(cells) == width > 1 and _filled(cells[1:]) == width - 1)
    ]
    has_values = not could_be_header(wide[len(wide) // 2][1]) or not could_be_header(wide[-1][1])
    line, cells = wide[0]
    # Words directly above the first values are the header, whatever stands higher up.
    for index, (later, words) in enumerate(wide[1:20], 1):
        if could_be_header(cells) and _filled(cells) >= full and len(cells) >= width:
            # A blank row sets a title apart, unless the file has one after every row.
            apart = later > line + 1 and any(n == later + 1 for n, _ in wide[index + 1 :])
            if not (has_values and could_be_header(words) and (apart or cells[0].startswith("#"))):
                break
        if (
            could_be_header(words)
            and len(words) >= width
            and _filled(words) >= max(full, _filled(cells))
        ):
            if has_values or _filled(words) > _filled(cells) or len(cells) < width:
                line, cells = later, words
        elif _filled(words) >= full and index > 1 and _values(words) == _values(wide[index - 1][1]):
            break
    following = [row for number, row in wide if number > line]
    like_data = not could_be_header(cells) and _values(cells) in map(_values, following[:5])
    if like_data and not _names_years(cells):
        value = cells[_values(cells).index(True)].strip()
        raise WakelineError(
            f"{name} seems to have no header: {unit} {line} holds '{value}'. Name the columns "
            f"with `columns: [...]`, or set `header-line: {line}` if that is the header.",
            at=("header-line",),
        )
    return line
