"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import Any

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.formats.heading import Row, could_be_header, find_heading
from wakeline.sources.formats.workbook_blanks import warn_of_blanks
from wakeline.sources.raw import Context, Format, FormatHints, Header, Raw, StoredNumber, load_rows
from wakeline.sources.types.numerals import detect_decimal_mark
from wakeline.sources.types.tidy import without_total


class Workbook(Format):
    def __init__(self, path: Path, context: Context) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        self.context, self.name, self.path = context, path.name, path
        with self._explained(), path.open("rb") as file:
            book = CalamineWorkbook.from_filelike(file)
            if (stated := context.source.sheet) is not None:
                names = [self._find(stated, book.sheet_names)]
            else:
                names = [
                    s.name for s in book.sheets_metadata if s.visible == SheetVisibleEnum.Visible
                ]
            sheets = [sheet for sheet in map(book.get_sheet_by_name, names) if sheet.height]
        if not sheets:
            raise WakelineError(f"{self.name} is empty" + (f" on '{stated}'." if stated else "."))
        # A cover or a page of notes often comes first.
        tables = [s for s in sheets if s.width > 1 and s.height > 1] or sheets
        with self._explained():
            self.sheet = next(s for s in tables if not _is_cover(s, tables))
        context.report.chose("data.sheet", self.sheet.name, "it is the first with a table")
        if len(sheets) > 1:
            others = ", ".join(f"'{s.name}'" for s in sheets if s is not self.sheet)
            say = context.report.warn if len(tables) > 1 else context.report.guess
            say(f"{self.name}: read the sheet '{self.sheet.name}' and not {others} (`sheet`)")
        with self._explained():
            self._cells = self.sheet.to_python(skip_empty_area=False)
        first = list(islice(self._rows(), 1000 + (context.source.header_line or 0)))
        self.heading = find_heading(first, self.name, context, "row")
        self.header = Header(self.name, tuple(self.heading.columns))

    def _find(self, stated: str, names: list[str]) -> str:
        if found := match_column(stated, names):
            return found
        if stated.isdecimal() and 1 <= int(stated) <= len(names):
            return names[int(stated) - 1]
        raise WakelineError(
            f"no sheet '{stated}' in {self.name}. {suggest(stated, names)}", at=("sheet",)
        )

    @contextmanager
    def _explained(self) -> Iterator[None]:
        from python_calamine import CalamineError

        try:
            yield
        except (CalamineError, OSError):
            raise WakelineError(
                f"{self.name} is damaged, has a password or is not a workbook. Save it again."
            ) from None

    def _rows(self) -> Iterator[Row]:
        for number, cells in enumerate(self._cells, 1):
            yield number, [_text(cell) for cell in cells]

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        heading, merged = self.heading, self._merged(kinds)
        rows = (
            (number, [merged.get((number, i), cells[i]) for i in heading.columns.values()])
            for number, cells in self._rows()
            if number > heading.line and not heading.is_filler(cells)
        )
        engine, columns = self.context.engine, self.header.columns
        table, places = load_rows(engine, columns, islice(rows, limit), "row", has_numbers=True)
        warn_of_blanks(self.path, self.sheet.name, heading, self.context)
        # Only text shows how numbers are written. Those that are stored as numbers have no mark.
        head = self._cells[heading.line :][:200]
        mark = detect_decimal_mark(
            cell for cells in head for cell in cells if isinstance(cell, str)
        )
        raw = Raw(table, places, hints=(FormatHints(mark, ","),))
        return without_total(raw, self.name, self.context)

    def _merged(self, kinds: Mapping[str, Kind]) -> dict[tuple[int, int], str]:
        """The value of cells that are merged with one above, by row number and column index."""
        names = {index: name for name, index in self.heading.columns.items()}
        merged: dict[tuple[int, int], str] = {}
        for (top, left), (bottom, _) in self.sheet.merged_cell_ranges or ():
            if not (self.heading.line <= top < min(bottom, len(self._cells)) and left in names):
                continue
            value, name = self._cells[top][left], names[left]
            # An amount that spans several rows is their total, and must count once.
            once = isinstance(value, int | float) and kinds.get(name, "any") == "any"
            if once or kinds.get(name) == "number":
                how = "counts once, in its first row"
            else:
                how = "holds for each of its rows"
                rows = range(top + 2, min(bottom + 1, len(self._cells)) + 1)
                merged |= {(number, left): _text(value) for number in rows}
            self.context.report.guess(f"{self.name}: a merged cell of '{name}' {how}")
        return merged


def _is_cover(sheet: Any, sheets: Sequence[Any]) -> bool:
    """Whether a sheet is a cover: a few rows of words, beside a data sheet ten times as long."""

    def has_values(one: Any) -> bool:
        rows = one.to_python(nrows=100)
        return 2 * sum(not could_be_header([*map(_text, row)]) for row in rows) > len(rows)

    larger = (other for other in sheets if other.height >= 10 * sheet.height)
    return sheet.height <= 30 and not has_values(sheet) and any(map(has_values, larger))


def _text(cell: object) -> str:
    """A cell as plain text, since each cell of a column may have a type of its own."""
    if isinstance(cell, float):
        whole = cell.is_integer() and abs(cell) < 2**53
        return str(int(cell)) if whole else StoredNumber(repr(cell))
    if isinstance(cell, datetime.timedelta):
        return str(datetime.timedelta(milliseconds=round(cell.total_seconds() * 1000)))
    return str(cell)
