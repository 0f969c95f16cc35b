"""Several files as one table."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby
from pathlib import Path

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.raw import MAX_LISTED, PART, STORED_NUMBER, Context, Format, Raw, Rejects
from wakeline.sources.sql import ROW, Sql, alias, col, sql, union_all

Opener = Callable[[Sequence[Path], Context], Format]


def one_by_one(open_file: Callable[[Path, Context], Format]) -> Opener:
    """An opener for a format that knows single files only."""

    def open_all(paths: Sequence[Path], context: Context) -> Format:
        if len(paths) == 1:
            return open_file(paths[0], context)
        shared = replace(context, report=_FirstGuessOnly(context.report))
        return Parts([open_file(path, shared) for path in paths], paths, context)

    return open_all


class _FirstGuessOnly(Diagnostics):
    """Reports each guess for the first file only, and not again for hundreds more."""

    def __init__(self, report: Diagnostics) -> None:
        super().__init__()
        self.report = report

    def guess(self, message: str) -> None:
        if (about := message.partition(": ")[2]) not in self.guesses:
            self.guesses.append(about)
            self.report.guess(message)

    def warn(self, message: str) -> None:
        self.report.warn(message)


def part_names(paths: Sequence[Path]) -> list[str]:
    root = os.path.commonpath([path.parent for path in paths])
    return [str(path.relative_to(root)) for path in paths]


def title(paths: Sequence[Path], context: Context) -> str:
    stated = context.source.path
    return stated.name if stated and len(paths) > 1 else paths[0].name


def refuse_differing(first: str, mine: Sequence[str], other: str, theirs: Sequence[str]) -> None:
    for has, columns, lacks, rest in ((first, mine, other, theirs), (other, theirs, first, mine)):
        if odd := next((name for name in columns if not match_column(name, rest)), None):
            raise WakelineError(
                f"{has} has a column '{odd}', but {lacks} has not. Give all files the same "
                "columns, or narrow the path."
            )


class Parts(Format):
    """Each file has its own encoding, delimiter and order of columns."""

    def __init__(self, parts: Sequence[Format], paths: Sequence[Path], context: Context) -> None:
        self.parts, self.names, self.engine = parts, part_names(paths), context.engine
        self.sparse = parts[0].sparse
        columns = list(parts[0].header.columns)
        for name, part in zip(self.names[1:], parts[1:], strict=True):
            theirs = part.header.columns
            if theirs == parts[0].header.columns:
                continue
            added = [column for column in theirs if not match_column(column, columns)]
            if not self.sparse or _unrelated(columns, theirs):
                refuse_differing(self.names[0], parts[0].header.columns, name, theirs)
            columns += added
        self.header = replace(parts[0].header, name=title(paths, context), columns=tuple(columns))
        self._own = [
            {name: own for name in columns if (own := match_column(name, part.header.columns))}
            for part in parts
        ]

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        share = limit and max(100, limit // len(self.parts))
        raws = [
            part.scan({own[name]: kind for name, kind in kinds.items() if name in own}, share)
            for part, own in zip(self.parts, self._own, strict=True)
        ]
        pairs = list(zip(raws, self._own, strict=True))
        if kinds and not self.sparse and len({self._types(raw, own) for raw, own in pairs}) > 1:
            return self.scan({}, limit)  # as text, which loses nothing of any file
        flagged = {n for raw, own in pairs for n in own if self._flag(raw, own[n])}
        selects = []
        for index, (raw, own) in enumerate(pairs):
            nothing = sql("cast(null as varchar)")
            values = {n: col(own[n]) if n in own else nothing for n in self.header.columns}
            for name in sorted(flagged):
                values[STORED_NUMBER + name] = self._flag(raw, own.get(name, "")) or sql("false")
            values[ROW] = sql("$start + $row", start=index * PART, row=col(ROW))
            named = [alias(value, name) for name, value in values.items()]
            selects.append(sql("select $named from $table", named=named, table=raw.table))
        rejects = Rejects(sum(raw.rejects.count for raw in raws))
        for name, raw in zip(self.names, raws, strict=True):
            rejects.listed += [replace(r, place=f"{name} {r.place}") for r in raw.rejects.listed]
            rejects.advice = raw.rejects.advice if raw.rejects.count else rejects.advice
        del rejects.listed[MAX_LISTED:]

        def places(rows: Sequence[int]) -> list[str]:
            return [
                f"{self.names[index]} {place}"
                for index, group in groupby(rows, lambda row: row // PART)
                for place in raws[index].places([row % PART for row in group])
            ]

        # Planning a union of many files again for each query costs more than one copy.
        keep = self.engine.store if len(selects) > 20 else self.engine.view
        hints = tuple(raw.hints[0] for raw in raws)
        return Raw(keep("parts", union_all(selects)), places, rejects, hints=hints)

    def _flag(self, raw: Raw, name: str) -> Sql | None:
        return col(STORED_NUMBER + name) if STORED_NUMBER + name in raw.table.types else None

    def _types(self, raw: Raw, own: Mapping[str, str]) -> tuple[str, ...]:
        types = [sql("typeof(max($c))", c=col(name)) for name in own.values()]
        query = "select $types from (select * from $table limit 0) as nothing"
        return tuple(self.engine.row(sql(query, types=types, table=raw.table)))


def _unrelated(mine: Sequence[str], theirs: Sequence[str]) -> bool:
    """Whether two files share too few keys to hold the same kind of rows."""
    ours, others = ({name.partition(".")[0].casefold() for name in c} for c in (mine, theirs))
    return 2 * len(ours & others) <= min(len(ours), len(others))
