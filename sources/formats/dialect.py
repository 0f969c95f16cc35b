"""The delimiter and quotes of a text table, and a parser that survives broken rows."""

from __future__ import annotations

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass

from wakeline.sources.formats.heading import could_be_header, usual_width
from wakeline.sources.raw import Context

MAX_VALUE = 2_000_000  # characters; also the longest row that DuckDB takes
_QUOTES = {"double": '"', "backslash": '"', "single": "'", "none": ""}


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    quoting: str

    @property
    def quote(self) -> str:
        return _QUOTES[self.quoting]

    @property
    def escape(self) -> str:
        return "\\" if self.quoting == "backslash" else self.quote

    def rows(
        self, lines: Iterable[str], start: int = 1, strict: bool = True
    ) -> Iterator[tuple[int, list[str] | str]]:
        """Each row's first line number, with its cells or, if its quotes are broken, its text.

        A quote that is never closed costs its own line only: the lines it took in are read again.
        """
        csv.field_size_limit(max(csv.field_size_limit(), MAX_VALUE))
        rest = iter(lines)
        again: deque[str] = deque()
        taken: list[str] = []

        def feed(first: str) -> Iterator[str]:
            line: str | None = first
            while line is not None:
                taken.append(line)
                yield line
                line = again.popleft() if again else next(rest, None)

        number, quote, delimiter = start, self.quote, self.delimiter
        while (line := again.popleft() if again else next(rest, None)) is not None:
            if not quote or quote not in line:
                yield number, line.rstrip("\n").split(delimiter) if line != "\n" else []
                number += 1
                continue
            taken.clear()
            cells = self._parse(feed(line), strict)
            if cells is None:
                again.extendleft(reversed(taken[1:]))
                del taken[1:]
                # Spaces after a closing quote are harmless.
                padding = f"(?<={quote}) +(?={re.escape(delimiter)}|$)"
                cells = self._parse([re.sub(padding, "", line)], strict)
            yield number, line if cells is None else cells
            number += len(taken)

    def _parse(self, lines: Iterable[str], strict: bool) -> list[str] | None:
        reader = csv.reader(
            lines,
            delimiter=self.delimiter,
            quotechar=self.quote,
            escapechar="\\" if self.quoting == "backslash" else None,
            skipinitialspace=self.delimiter != " ",
            strict=strict,
        )
        try:
            return next(reader)
        except csv.Error:
            return None


def sniff(lines: Sequence[str], stated: str | None, context: Context) -> Dialect:
    """The dialect that gives the most rows the same width. `stated` comes from a `sep=` line."""
    source = context.source
    given = source.delimiter or stated
    text = "".join(lines)
    delimiters = [given] if given else [d for d in "\t;|," if d in text] or [","]
    quotings: list[str] = [source.quote] if source.quote else ["double"]
    if not source.quote:
        if '\\"' in text:
            quotings.append("backslash")
        if '"' in text and "\t" in delimiters:
            quotings.append("none")
        if re.match(r"'[^'\n]*'[,;|\t]'", text):
            quotings.insert(0, "single")
    best = [
        max((Dialect(d, q) for q in quotings if _QUOTES[q] != d), key=lambda x: _fit(x, lines)[0])
        for d in delimiters
        if any(_QUOTES[q] != d for q in quotings)
    ] or [Dialect(delimiters[0], "none")]
    fits = {dialect: _fit(dialect, lines) for dialect in best}
    most = max(even for even, _, _ in fits.values())
    # Decimal commas split rows evenly too, but they do not split the header.
    chosen = max(best, key=lambda d: (fits[d][0] >= most * 0.6, fits[d][1], fits[d][0], fits[d][2]))
    if not given and fits[chosen][2] < 2:
        chosen = Dialect(",", quotings[0])
    return chosen


def _fit(dialect: Dialect, lines: Sequence[str]) -> tuple[int, bool, int]:
    """How many lines are in rows of the usual width, whether a header leads them, and the width."""
    rows = [c for _, c in dialect.rows(lines) if isinstance(c, list) and "".join(c).strip()]
    width = usual_width(rows)
    if width < 2 and rows and len(rows[-1]) > 1:  # more titles than rows
        width = len(rows[-1])
    even = [cells for cells in rows if len(cells) == width > 1]
    count = sum(1 + "".join(cells).count("\n") for cells in even)
    headed = (
        bool(even) and could_be_header(even[0]) and not re.search(r"\d[;|\t]", "".join(even[0]))
    )
    return count, headed, width
