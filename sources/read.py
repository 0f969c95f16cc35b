"""Reads a source into a typed table. Events, places, labels and lookups all come through here."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import astuple, dataclass, replace
from functools import cached_property
from pathlib import Path
from types import MappingProxyType

import pandas as pd

from wakeline.grammar.diagnostics import Diagnostics, counted
from wakeline.grammar.errors import Fault, WakelineError
from wakeline.grammar.expression import Scalar
from wakeline.grammar.roles import Kind
from wakeline.grammar.source import Source
from wakeline.sources.choice import open_source
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.raw import (
    MAX_LISTED,
    Context,
    Filters,
    Format,
    Header,
    Locator,
    NoRows,
    Raw,
    Reject,
    Rejects,
)
from wakeline.sources.sql import col, cols, sql
from wakeline.sources.types.column import Ambiguous
from wakeline.sources.types.convert import Converter
from wakeline.sources.types.labels import holds_codes
from wakeline.sources.types.times import Times
from wakeline.sources.types.union import union_typed

__all__ = ["Header", "Reader", "Reading", "conform"]

PREVIEW = 10_000  # rows
_NO_KINDS: Mapping[str, Kind] = MappingProxyType({})


@dataclass(frozen=True)
class Reading:
    table: Table
    """All of the source's columns, typed, with `ROW`, and `INSTANT` if there is a clock."""
    locate: Callable[[int], str]
    """Where a `ROW` is in the source: `line 1784`, `row 12` or `b.csv line 3`."""
    tables: Mapping[str, Table]
    """`rejects`: the `place`, `problem` and `text` of the first unreadable rows."""


class Reader:
    """Reads one source. A `frame` (pandas, Polars or Arrow) replaces the source's location."""

    def __init__(
        self, source: Source, engine: Engine, report: Diagnostics, frame: object | None = None
    ) -> None:
        self._context = Context(source, engine, report)
        self._frame = frame
        self.narrowed: frozenset[str] | None = None
        self.filters: tuple[Scalar, ...] = ()

    @cached_property
    def _format(self) -> Format:
        with self._errors_at_location():
            return open_source(self._context, self._frame)

    def header(self) -> Header:
        return self._format.header

    @property
    def source(self) -> Source:
        return self._context.source

    @property
    def opened(self) -> bool:
        return "_format" in vars(self)

    def selective(self) -> bool:
        """Whether the source can skip columns and rows."""
        return self._format.selective

    def narrow(self, columns: Collection[str]) -> None:
        """Restrict reading to these columns. A database then fetches no others."""
        if self.selective() and not set(columns) >= set(self.header().columns):
            self.narrowed = frozenset(columns) or None

    def push_down(self, filters: Sequence[Scalar]) -> None:
        """Offer the spec's leading filters, so that a database or a lake can skip rows."""
        self.filters = tuple(filters) if filters and self.selective() else ()

    def close(self) -> None:
        """End a query whose rows will not be read."""
        if self.opened:
            self._format.close()

    @property
    def paths(self) -> Sequence[Path]:
        """The source's files, in the order of their rows."""
        return self._format.paths

    def read(self, kinds: Mapping[str, Kind] = _NO_KINDS, clock: Sequence[str] = ()) -> Reading:
        """Every row. `clock` is the time's column, or a date's and a time of day's."""
        filtered = self._read_filtered(kinds, clock) if self.filters else None
        return filtered or self._read(kinds, clock, None, self._context)

    def _read_filtered(self, kinds: Mapping[str, Kind], clock: Sequence[str]) -> Reading | None:
        """Read with filters pushed down, unless the skipped rows could change how values parse."""
        with self._errors_at_location():
            if not self._format.restrict(Filters(self.filters, self._kinds(kinds, clock), clock)):
                return None
        trial = Diagnostics()
        try:
            reading = self._read(kinds, clock, None, replace(self._context, report=trial))
        except NoRows:
            with self._errors_at_location():
                raise NoRows.after_filter(self.header().name) from None
        except WakelineError:
            reading = None
        # A guess rests on all the values of a column, but the size of a number shows its own unit.
        if reading and all(" since 1970 (" in guess for guess in trial.guesses):
            self._context.report.replay(trial.calls)
            return reading
        self._format.restrict(None)
        return None

    def preview(self, kinds: Mapping[str, Kind] = _NO_KINDS, clock: Sequence[str] = ()) -> Reading:
        """The first rows, or all rows if the first give an error or a warning."""
        trial = Diagnostics()
        self.header()
        try:
            reading = self._read(kinds, clock, PREVIEW, replace(self._context, report=trial))
        except WakelineError:
            return self.read(kinds, clock)
        if trial.warnings:
            return self.read(kinds, clock)
        for guess in trial.guesses:
            self._context.report.guess(guess)
        return reading

    def _kinds(self, kinds: Mapping[str, Kind], clock: Sequence[str]) -> dict[str, Kind]:
        """The type of each column that is to be read."""
        header = self._format.header
        wanted: dict[str, Kind] = dict.fromkeys(header.columns, "any")
        for name, kind in self.source.types.items():
            if not (column := header.find(name)):
                raise WakelineError([Fault(header.lacks(name), ("types", name), on_key=True)])
            wanted[column] = kind
        wanted |= {name: kind for name, kind in kinds.items() if kind not in ("any", "code")}
        wanted |= dict.fromkeys(clock[:1], "time")
        if self.narrowed:
            wanted = {name: kind for name, kind in wanted.items() if name in self.narrowed}
        return wanted

    def _read(
        self, kinds: Mapping[str, Kind], clock: Sequence[str], limit: int | None, context: Context
    ) -> Reading:
        header, wanted = self._format.header, self._kinds(kinds, clock)
        inferred = [name for name, kind in wanted.items() if kind == "any" and name not in clock]
        with self._errors_at_location():
            raws = self._format.scans(wanted, limit)
            raws = [raw for raw in raws if raw.rejects.count or not raw.table.is_empty()]
            if not raws:
                raise NoRows(f"{header.name} has no rows.")
            reading = _typed(raws, header.name, wanted, clock, context)
        types = reading.table.types
        # Groups of decimal numbers are rare, so only they pay for a second reading, as text.
        doubtful = [n for n in inferred if kinds.get(n) == "code" and types[n] == "number"]
        if doubtful and not raws[0].typed:
            texts: dict[str, Kind] = dict.fromkeys(doubtful, "text")
            quiet = replace(context, report=Diagnostics())
            written = self._read({**kinds, **texts}, clock, limit, quiet).table
            if codes := {n: kind for n, kind in texts.items() if holds_codes(written, n)}:
                return self._read({**kinds, **codes}, clock, limit, context)
        if not raws[0].typed and (found := [n for n in inferred if types[n] != "text"]):
            listed = ", ".join(f"'{name}' is {_TYPE_WORDS[types[name]]}" for name in found)
            context.report.guess(f"{header.name}: {listed} (`types`)")
        return reading

    @contextmanager
    def _errors_at_location(self) -> Iterator[None]:
        """Point a fault at the location, unless it names another option."""
        location = self._context.source.locations or ["table"]
        try:
            yield
        except WakelineError as error:
            at = tuple(location[:1]) if self._frame is None else ()
            raise type(error)(f if f.at else replace(f, at=at) for f in error.faults) from None


_TYPE_WORDS = {
    "integer": "a whole number",
    "number": "a number",
    "boolean": "true or false",
    "time": "a time",
    "other": "nested",
}


def conform(
    reading: Reading,
    kinds: Mapping[str, Kind],
    clock: Sequence[str],
    source: Source,
    report: Diagnostics,
) -> Reading:
    """Type the columns that steps have added, as `Reader.read` would. Others are left alone."""
    kinds = {name: kind for name, kind in kinds.items() if kind != "code"}
    if not kinds and not clock:
        return reading
    locate = reading.locate
    places = locate.places if hasattr(locate, "places") else lambda rows: [*map(locate, rows)]
    raw = Raw(reading.table, places, typed=True)
    typed = _typed([raw], "the data", kinds, clock, Context(source, reading.table.engine, report))
    rejects = typed.tables["rejects"]
    if earlier := reading.tables.get("rejects"):
        query = """select $shown, $order from $earlier
                   union all select $shown, $order + (select count(*) from $earlier) from $later"""
        both = sql(query, shown=cols(_SHOWN), order=col(_ORDER), earlier=earlier, later=rejects)
        rejects = rejects.engine.view("rejects", both, (_ORDER,))
    return Reading(typed.table, reading.locate, {**reading.tables, "rejects": rejects})


@dataclass(frozen=True)
class _Locate:
    """Locates one row. Use `places` for many, as each call may read the file again."""

    places: Locator

    def __call__(self, row: int) -> str:
        return self.places([row])[0]


_SHOWN, _ORDER = ("place", "problem", "text"), "__order"


def _typed(
    raws: Sequence[Raw],
    name: str,
    kinds: Mapping[str, Kind],
    clock: Sequence[str],
    context: Context,
) -> Reading:
    if len(clock) > 2:
        raise WakelineError("a time is one column, or two: a date and a time of day.")
    converters = _converters(raws, name, kinds, clock, context)
    rejects = Rejects(
        sum(converter.rejects.count for converter in converters),
        [reject for converter in converters for reject in converter.rejects.listed],
        max(converters, key=lambda converter: converter.rejects.count).rejects.advice,
    )
    listed = sorted(rejects.listed, key=_position)[:MAX_LISTED]
    if rejects.count:
        total = sum(raw.table.count() + raw.rejects.count for raw in raws)
        first = f"first: {listed[0].place}, {listed[0].problem}"
        share = context.source.max_unreadable
        if rejects.count > share * total or rejects.count == total:
            remedy = f"To skip more than {share * 100:g}% of the rows, raise `max-unreadable`."
            raise WakelineError(
                f"cannot read {rejects.count:,} of {counted(total, 'row')} of {name} ({first}). "
                + f"{rejects.advice} {remedy if rejects.count < total else ''}".strip()
            )
        context.report.warn(
            f"skipped {rejects.count:,} of {total:,} rows of {name} that cannot be read ({first})"
        )
        context.report.caveat("Left out: {rows} that could not be read.", rejects.count, total)
    frame = pd.DataFrame(map(astuple, listed), columns=list(_SHOWN), dtype="string")
    frame[_ORDER] = range(len(frame))
    table = context.engine.load("rejects", frame, (_ORDER,))
    rows = union_typed([converter.table for converter in converters], kinds)
    return Reading(rows, _Locate(raws[0].places), {"rejects": table})


def _converters(
    raws: Sequence[Raw],
    name: str,
    kinds: Mapping[str, Kind],
    clock: Sequence[str],
    context: Context,
) -> list[Converter]:
    """Convert each table by itself. One with ambiguous dates takes the others' date order."""
    done: list[Converter] = []
    doubtful: list[Raw] = []
    shown = set()
    for raw in raws:
        converter = Converter(raw, name, context, times := Times(context.source.date_order))
        try:
            converter.convert(kinds, clock)
            done.append(converter)
            shown |= {times.shown} - {None}
        except Ambiguous:
            if len(raws) == 1:
                raise
            doubtful.append(raw)
    for raw in doubtful:
        times = Times(context.source.date_order, next(iter(shown)) if len(shown) == 1 else None)
        done.append(Converter(raw, name, context, times))
        done[-1].convert(kinds, clock)
    return done


def _position(reject: Reject) -> tuple[bool, str]:
    padded = re.sub(r"\d+", lambda number: number[0].zfill(30), reject.place)
    return not reject.place[-1].isdigit(), padded
