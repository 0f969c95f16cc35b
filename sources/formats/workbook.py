"""Excel and OpenDocument workbooks."""

from __future__ import annotations

import datetime
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.formats.heading import Row, find_heading
from wakeline.sources.formats.raw import Context, Format, Header, Raw, gather
from wakeline.sources.types.tidy import without_total


class Workbook(Format):
    def __init__(self, path: Path, context: Context) -> None:
        from python_calamine import CalamineWorkbook, SheetVisibleEnum

        self.context, self.name = context, path.name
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
        self.sheet = tables[0]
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
        point = "," if self.context.source.decimal == "comma" else "."
        for number, cells in enumerate(self._cells, 1):
            yield number, [_text(cell, point) for cell in cells]

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        heading = self.heading
        rows = (
            (number, [cells[index] for index in heading.columns.values()])
            for number, cells in self._rows()
            if number > heading.line and not heading.is_filler(cells)
        )
        table, places = gather(self.context.engine, self.header.columns, islice(rows, limit), "row")
        return without_total(Raw(table, places, decimal="point"), self.name, self.context)


def _text(cell: object, point: str) -> str:
    """A cell as plain text, since each cell of a column may have a type of its own."""
    if isinstance(cell, float):
        whole = cell.is_integer() and abs(cell) < 2**53
        return str(int(cell)) if whole else repr(cell).replace(".", point)
    if isinstance(cell, datetime.timedelta):
        return str(datetime.timedelta(seconds=round(cell.total_seconds())))
    return str(cell)
