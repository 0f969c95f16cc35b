"""Cells of an .xlsx sheet that read as empty but are not: errors, and formulas with no result."""

from __future__ import annotations

import posixpath
import re
import zipfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from xml.etree import ElementTree

from wakeline.grammar.diagnostics import counted
from wakeline.sources.formats.heading import Heading
from wakeline.sources.raw import Context

_ERROR = re.compile(rb"""\bt=["']e["']""")
_SIGN = re.compile(rb"""t=["']e["']|[<:]f[ />]""")
_CELL = re.compile(rb"<(?:\w+:)?c\s([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>", re.DOTALL)
_VALUE = re.compile(rb"<(?:\w+:)?v>([^<]+)")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]+)(\d+)""")
_RECOMPUTE = "Open the workbook in a spreadsheet program and save it, or paste the values"


def warn_of_blanks(path: Path, sheet: str, heading: Heading, context: Context) -> None:
    if not zipfile.is_zipfile(path):
        return
    names = {index: name for name, index in heading.columns.items()}
    counts: Counter[str] = Counter()
    first: dict[str, str] = {}
    with zipfile.ZipFile(path) as archive:
        if "xl/workbook.xml" not in archive.namelist():
            return
        stale = b"fullCalcOnLoad" in archive.read("xl/workbook.xml")
        for attributes, content in _cells(archive, sheet):
            address = _ADDRESS.search(attributes)
            if not address or int(address[2]) <= heading.line or _index(address[1]) not in names:
                continue
            value = found[1].decode(errors="replace") if (found := _VALUE.search(content)) else ""
            if _ERROR.search(attributes):
                what = "missing" if value in context.source.missing else "error"
            elif not value and not re.search(rb"""\bt=["'](?:inlineS|s)tr""", attributes):
                what = "uncomputed"
            else:
                what = "zero" if value == "0" else "computed"
            counts[what] += 1
            where = f"{(address[1] + address[2]).decode()} in '{names[_index(address[1])]}'"
            first.setdefault(what, f"{where}, {value[:20]}" if what == "error" else where)

    def warn(what: str, noun: str, problem: str, remedy: str) -> None:
        if counts[what]:
            context.report.warn(
                f"{path.name} has {counted(counts[what], noun)} {problem} "
                f"(first: {first[what]}). {remedy}"
            )

    warn("error", "cell", "with an error, read as empty", "Mend it, or list it under `missing`")
    warn("uncomputed", "formula", "with no stored result, read as empty", _RECOMPUTE)
    # Some libraries store 0 for every formula, and ask the program that opens the file for more.
    if stale and not counts["computed"]:
        warn("zero", "formula", "with 0 in place of a result", _RECOMPUTE)


def _cells(archive: zipfile.ZipFile, sheet: str) -> Iterator[tuple[bytes, bytes]]:
    """The attributes and content of each cell with an error or a formula."""
    if (member := _member(archive, sheet)) not in archive.namelist():
        return
    with archive.open(member) as stream:
        rest = b""
        while block := stream.read(1 << 22):
            rows, _, rest = (rest + block).rpartition(b"row>")
            for cell in _CELL.finditer(rows) if _SIGN.search(rows) else ():
                if _SIGN.search(cell[0]):
                    yield cell[1], cell[2]


def _member(archive: zipfile.ZipFile, sheet: str) -> str:
    try:
        book = ElementTree.fromstring(archive.read("xl/workbook.xml"))
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    except (KeyError, ElementTree.ParseError):
        return ""
    ids = [
        value
        for entry in book.iterfind(".//{*}sheet")
        for key, value in entry.items()
        if entry.get("name") == sheet and key.endswith("}id")
    ]
    target = next((link.get("Target", "") for link in links if link.get("Id") in ids), "")
    return posixpath.normpath(posixpath.join("xl", target)).lstrip("/")


def _index(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(letters[::-1])) - 1
