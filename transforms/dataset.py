"""What flows from step to step: tables in an engine, and the roles of the events' columns."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import Any

from wakeline.grammar.diagnostics import Diagnostics, counted
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Weekday
from wakeline.grammar.roles import match_column
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Spec
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.read import Reader
from wakeline.sources.sql import ROW, Sql, alias, col, lit, sql
from wakeline.transforms.window import Window

UNSPLIT = "_unsplit"
MAX_COUNT = 1e15  # beyond this a double no longer holds every whole number


@dataclass(frozen=True)
class Run:
    """What all the stages of one compile share."""

    spec: Spec
    engine: Engine
    report: Diagnostics
    _readers: dict[str, Reader] = field(default_factory=dict, repr=False)
    _whole: Diagnostics | None = field(default=None, repr=False)
    shared: dict[str, Any] = field(default_factory=dict, repr=False)
    """What the pipeline finds once for all charts and facets."""

    @property
    def whole(self) -> Diagnostics:
        """The diagnostics of the whole compile. `report` may be those of one chart or facet."""
        return self._whole or self.report

    def reporting(self, report: Diagnostics) -> Run:
        return replace(self, report=report, _whole=self.whole)

    @property
    def timezone(self) -> str:
        return self.spec.data.timezone if self.spec.data else "UTC"

    @property
    def week_start(self) -> Weekday:
        """The spec's first day of the week, or else the first that one of its steps states."""
        return self.spec.week_start

    @property
    def min_users(self) -> int:
        """`privacy.min-users`, or 0 without `privacy`."""
        return self.spec.privacy.min_users if self.spec.privacy else 0

    @property
    def counts_users(self) -> bool:
        """Whether a step must keep its rows' users, so that those of any group can be counted."""
        return self.spec.privacy is not None

    def reader(self, source: Source) -> Reader:
        """The reader of a second table: places, labels or a lookup."""
        if repr(source) not in self._readers:
            self._readers[repr(source)] = Reader(source, self.engine, self.report)
        return self._readers[repr(source)]


@dataclass(frozen=True)
class Dataset:
    """Immutable, so that a preview can draw many marks from one result.

    `events` holds the source's columns, `ROW`, and `INSTANT` where `time` is bound.
    """

    run: Run
    tables: Mapping[str, Table]
    roles: Mapping[str, str]
    locate: Callable[[int], str]
    """Where a `ROW` is in the source, as in `line 1784`."""
    filled: frozenset[str] = frozenset()
    """Columns that are known to have no empty value."""
    earlier: tuple[Dataset, ...] = field(default=(), repr=False)
    """The data before each transform so far. Facets start again from one of these."""

    @property
    def engine(self) -> Engine:
        return self.run.engine

    @property
    def report(self) -> Diagnostics:
        return self.run.report

    @property
    def events(self) -> Table:
        return self.tables["events"]

    @property
    def window(self) -> Window | None:
        """The spec's top-level window, for a step whose contract is `windowed`."""
        return Window.parse(dates) if (dates := self.run.spec.window) else None

    @property
    def is_facet(self) -> bool:
        return UNSPLIT in self.tables

    @property
    def unsplit(self) -> Dataset:
        """With the events of all facets, which say when the data starts and ends."""
        return self.adding(events=self.tables[UNSPLIT]) if self.is_facet else self

    @property
    def offered(self) -> list[str]:
        """The names of the tables that users may ask for."""
        return [name for name in self.tables if not name.startswith("_")]

    def only(self, names: Collection[str]) -> Dataset:
        """With these tables alone, of those that exist."""
        return replace(self, tables={n: table for n, table in self.tables.items() if n in names})

    def role(self, name: str, otherwise: Sql | None = None) -> Sql:
        """The column that plays a role, or `otherwise` where an optional role is unbound."""
        if name not in self.roles and otherwise is not None:
            return otherwise
        return col(self.roles[name])

    def column(self, name: str) -> str:
        """The exact name of a column that an option names."""
        return match_column(name, self.events.columns) or name

    def adding(self, **tables: Table) -> Dataset:
        return replace(self, tables={**self.tables, **tables})

    def binding(self, **roles: str) -> Dataset:
        return replace(self, roles={**self.roles, **roles})

    def where(self, condition: Sql) -> Dataset:
        """Only the events that meet `condition`."""
        query = sql("select * from $events where $keep", events=self.events, keep=condition)
        return self.adding(events=self.engine.view("events", query, (ROW,)))

    def with_columns(self, columns: Mapping[str, Sql], source: Table | None = None) -> Dataset:
        """The events, or `source`, with more columns. One of the same name is replaced."""
        source = source or self.events
        fresh = {name.casefold(): name for name in columns}  # engines ignore case in names
        selected = [
            alias(columns[fresh.pop(name.casefold())], name)
            if name.casefold() in fresh
            else col(name)
            for name in source.types
        ]
        selected += [alias(columns[name], name) for name in fresh.values()]
        query = sql("select $columns from $source", columns=selected, source=source)
        data = self.adding(events=self.engine.view("events", query, (ROW,)))
        changed = {name.casefold() for name in columns}
        return replace(
            data, filled=frozenset(c for c in self.filled if c.casefold() not in changed)
        )

    def complete(self, *roles: str) -> Dataset:
        """Skip, and report, the events that lack any of these roles. Unbound roles are ignored."""
        needed = {r: self.roles[r] for r in roles if r in self.roles}
        needed = {r: column for r, column in needed.items() if column not in self.filled}
        if not needed:
            return self
        total, *present = self.engine.row(
            sql(
                "select count(*), $counts from $events",
                counts=[sql("count($column)", column=col(c)) for c in needed.values()],
                events=self.events,
            )
        )
        data = replace(self, filled=self.filled | set(needed.values()))
        for (role, column), count in zip(needed.items(), present, strict=True):
            if count == total:
                continue
            if count == 0:
                raise WakelineError(
                    f"the {role} is empty in every row of '{column}'. Bind another column.",
                    at=("fields", role),
                    rooted=True,
                )
            where = self.first(sql("$column is null", column=col(column)))
            self.report.warn(
                f"skipped {total - count:,} of {total:,} rows with no {role} (first: {where})"
            )
            name = role.replace("_", " ")
            self.report.caveat(f"Left out: {{rows}} with no {name}.", total - count, total)
            data = data.where(sql("$column is not null", column=col(column)))
        if data.events is not self.events and data.events.is_empty():
            raise WakelineError(f"no row has all of {', '.join(needed)}. Check `fields`.")
        return data

    def counting(self, role: str, *others: str) -> Dataset:
        """`complete`, for rows that each stand for as many things as an optional `role` says."""
        data = self.complete(*others, role)
        if role in data.roles:
            wrong = sql("not ($count between 0 and $most)", count=data.role(role), most=MAX_COUNT)
            if rows := data.where(wrong).events.count():
                raise WakelineError(
                    f"'{data.roles[role]}' is negative or over {MAX_COUNT:.0e} in "
                    f"{counted(rows, 'row')} (first: {data.first(wrong)}). Correct it, or leave "
                    "such rows out with `filter`.",
                    at=("fields", role),
                    rooted=True,
                )
        return data

    def weight(self, role: str = "count") -> Sql:
        """How many things a row stands for."""
        return self.role(role, lit(1))

    def first(self, condition: Sql) -> str:
        """Where the first event that meets `condition` is in the source."""
        query = "select min($row) from $events where $condition"
        (row,) = self.engine.row(sql(query, row=col(ROW), events=self.events, condition=condition))
        return self.locate(row)
