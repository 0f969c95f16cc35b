"""Computed tables as CSV, Parquet or a workbook, in batches, with text that stays text."""

from __future__ import annotations

import csv
import datetime
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any, TextIO

from wakeline.export import files
from wakeline.export.graphml import write_graphml
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset

GRAPH = ".graphml"

_ENDINGS = (".csv", ".parquet", ".xlsx", GRAPH)
_SHEET_ROWS = 1_048_575
_CELL_CHARACTERS = 32_767
_FORMULA = re.compile(r"[\t\r]|\s*(?![+-]?\d+(\.\d+)?\Z|-\Z)[=+\-@]")


def find_table(data: Dataset, name: str) -> Table:
    if name not in data.offered:
        raise WakelineError(f"this spec makes no table '{name}'. {suggest(name, data.offered)}")
    return data.tables[name]


def save_table(data: Dataset, name: str, path: Path) -> None:
    table, ending = find_table(data, name), ending_of(path)
    if ending == GRAPH:
        if name not in ("links", "pages", "tree"):
            raise WakelineError(f"GraphML holds a site's graph, not '{name}'. Ask for `links`.")
        return write_graphml(data, path)
    with files.replacing(path) as temporary:
        {".csv": _csv, ".parquet": _parquet, ".xlsx": _workbook}[ending](table, temporary)


def ending_of(path: Path) -> str:
    if path.suffix.lower() not in _ENDINGS:
        endings = ", ".join(_ENDINGS)
        raise WakelineError(f"cannot tell the format of {path}. End it with one of {endings}.")
    return path.suffix.lower()


def write_csv(table: Table, stream: TextIO) -> None:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def cell(value: Any) -> Any:
        if isinstance(value, str):
            return f"'{value}" if _FORMULA.match(value) else value
        if isinstance(value, bool):
            return str(value).lower()
        return value.isoformat() if isinstance(value, datetime.date) else value

    csv.writer(stream, lineterminator="\n").writerows(map(cell, row) for row in _rows(table))


def _rows(table: Table) -> Iterator[tuple[Any, ...]]:
    yield tuple(table.columns)
    for batch in table.engine.batches(table.export()):
        yield from zip(*(column.to_pylist() for column in batch.columns), strict=True)


def _csv(table: Table, path: Path) -> None:
    with path.open("w", encoding="utf-8", newline="") as stream:
        write_csv(table, stream)


def _parquet(table: Table, path: Path) -> None:
    from pyarrow.parquet import ParquetWriter

    batches = table.engine.batches(table.export())
    first = next(batches)
    with ParquetWriter(path, first.schema) as writer:
        writer.write_batch(first)
        for batch in batches:
            writer.write_batch(batch)


def _workbook(table: Table, path: Path) -> None:
    import xlsxwriter

    if (count := table.count()) > _SHEET_ROWS:
        raise WakelineError(
            f"the table has {count:,} rows, and a sheet holds {_SHEET_ROWS:,}. Write .csv or "
            ".parquet instead."
        )
    options = {"default_date_format": "yyyy-mm-dd hh:mm:ss", "in_memory": True}
    book = xlsxwriter.Workbook(path, {**options, "nan_inf_to_errors": True})
    book.set_properties({"created": datetime.datetime(2000, 1, 1)})  # the same bytes each time
    sheet = book.add_worksheet()
    sheet.freeze_panes(1, 0)
    for row, values in enumerate(_rows(table)):
        for column, value in enumerate(values):
            if _fits_in_cell(value):
                sheet.write(row, column, value)
            elif len(str(value)) <= _CELL_CHARACTERS:
                sheet.write_string(row, column, str(value))
            else:
                raise WakelineError(
                    f"row {row:,} of '{table.columns[column]}' is longer than the "
                    f"{_CELL_CHARACTERS:,} characters that a cell holds. Write .csv or .parquet."
                )
    try:
        book.close()
    except xlsxwriter.exceptions.FileCreateError as error:
        raise error.args[0] from None


def _fits_in_cell(value: Any) -> bool:
    """Whether a cell holds the value exactly: it has 15 digits, and dates from 1900."""
    if isinstance(value, datetime.date):
        return value.year > 1900 and getattr(value, "tzinfo", None) is None
    if isinstance(value, int):
        return abs(value) < 10**15
    return value is None or (hasattr(value, "__float__") and not isinstance(value, str))
