"""Check each step's contract against the data's header, so that a typo fails before real work."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from wakeline.compilers.mark import Mark, TableMark
from wakeline.grammar import load as loader
from wakeline.grammar.charts import ChartOptions, Facet
from wakeline.grammar.errors import Fault, KeyPath, WakelineError, nest, suggest
from wakeline.grammar.findings import TENURE, unknown_words
from wakeline.grammar.quotes import quotes_in
from wakeline.grammar.roles import Kind, match_column
from wakeline.grammar.synonyms import synonyms
from wakeline.grammar.window import windows_in
from wakeline.pipeline import privacy
from wakeline.sources.read import Header, Reader
from wakeline.transforms.dataset import Run
from wakeline.transforms.privacy.copies import copy_of, refusal
from wakeline.transforms.step import Contract, Known, Step

UNBOUND = "none"
Program = loader.Program[Step, Mark]


@dataclass(frozen=True)
class Plan:
    """A spec that fits its data. The lists have one entry for each transform and the mark."""

    program: Program
    run: Run
    reader: Reader
    roles: list[dict[str, str]]
    """The roles that each step declared, with their columns."""
    kinds: list[dict[str, Kind]]
    """Columns to give a type before each step. The source's own are all in the first."""
    time_columns: list[tuple[str, ...]]
    """The columns to parse as the time before each step."""
    contracts: list[Contract]
    columns: frozenset[str]
    """Every column that a step declares."""
    parts: tuple[Part, ...] = ()
    """The charts of a report, or the one chart that has facets. Then the rest is only of the shared
    transforms."""

    @property
    def contract(self) -> Contract:
        """The mark's contract."""
        return self.contracts[-1]

    @property
    def shared_steps(self) -> int:
        """How many of the transforms all the charts of a report share."""
        return len(self.program.tree.get("transforms") or ())

    @property
    def reads_earlier_charts(self) -> bool:
        """Whether its mark may draw the tables of the charts before it."""
        return isinstance(self.program.mark.options, TableMark)

    @property
    def bound(self) -> dict[str, str]:
        """Every role that is used, with its column."""
        plans = [self, *(part.plan for part in self.parts if part.plan)]
        return {role: name for plan in plans for step in plan.roles for role, name in step.items()}


@dataclass(frozen=True)
class Part:
    number: int
    label: str
    """The chart's name in messages."""
    options: ChartOptions
    plan: Plan | None = None
    """The plan of the shared transforms, its own transforms and its mark. A text has none."""
    facet: Facet | None = None
    facet_at: KeyPath = ()
    facet_after: int = 0
    """How many transforms run before the split: those that make its column or no table."""


def make_plan(program: Program, run: Run, reader: Reader, header: Header) -> Plan:
    """Raises every fault at once, and says which of them come from a replaced list of steps."""
    run.report.amend = program.with_inherit_advice
    try:
        plan = _checked(program, run, reader, header)
    except WakelineError as error:
        if not program.dropped:
            raise
        remaining = set(error.faults)
        own, dropped = program.transforms, program.dropped
        for steps in (own + dropped, dropped + own):
            try:
                _checked(replace(program, transforms=steps), run, reader, header)
                remaining.clear()
            except WakelineError as other:
                remaining &= set(other.faults)
        faults = [f if f in remaining else _blame_replaced_list(program, f) for f in error.faults]
        raise program.error(faults) from None
    stages: list[loader.Stage[Any]] = [*program.transforms, program.mark]
    stages += (stage for chart in program.charts for stage in chart.stages)
    windows = windows_in((program.spec, *(stage.options for stage in stages)))
    if program.spec.as_of and not any(window.last for window in windows):
        run.report.warn("`as-of` has no effect without a `window` such as `last 13 weeks`")
    if any(stage.name == "filter" for stage in program.dropped):
        run.report.warn(
            "`transforms` replaces the template's list, and so drops its `filter`. To keep it, add "
            "`- inherit` to the list"
        )
    return plan


def _blame_replaced_list(program: Program, fault: Fault) -> Fault:
    names = ", ".join(dict.fromkeys(f"`{stage.name}`" for stage in program.dropped))
    cause = re.sub(r"(?<=\.) (Choose from|Did you mean|There are none|Add `).*", "", fault.message)
    message = (
        f"{cause} `transforms` replaces the template's list, which has {names}. To keep those "
        "steps, add `- inherit` to the list."
    )
    (at_list,) = program.error([Fault(message, ("transforms",), on_key=True)]).faults
    files = {one.position and one.position.file for one in (fault, at_list)}
    return replace(fault, message=message) if len(files) == 1 else at_list


def _checked(program: Program, run: Run, reader: Reader, header: Header) -> Plan:
    whole: loader.Entry[Step, Mark] = loader.Entry((), ChartOptions(), (), program.mark)
    shared, faults = len(program.transforms), list(program.faults)
    parts, checkers, earlier_tables = list[Part](), list[_Checker](), list[str]()
    for index, entry in enumerate(program.charts or [whole]):
        label = program.chart_name(index) if program.is_report else ""
        parts.append(Part(index + 1, label, entry.options))
        if entry.mark is None:
            continue
        own = replace(program, transforms=program.transforms + entry.transforms, mark=entry.mark)
        checkers.append(checker := _Checker(own, run, header))
        readable = earlier_tables if isinstance(entry.mark.options, TableMark) else []
        if checker.check_all([*own.transforms, own.mark], shared, readable):
            earlier_tables += checker.tables
            checker.drivers(program.spec.drivers)
            used = frozenset(checker.used)
            plan = Plan(
                own,
                run,
                reader,
                checker.roles,
                checker.kinds,
                checker.time_columns,
                checker.contracts,
                used,
            )
            parts[-1] = replace(parts[-1], plan=plan)
            if facet := entry.options.facet or program.spec.facet:
                at = (*(entry.at if entry.options.facet else ()), "facet")
                parts[-1] = replace(
                    parts[-1], facet=facet, facet_at=at, facet_after=checker.split(facet, at)
                )
    if not checkers and not faults:
        faults.append(Fault("a report needs at least one chart with a `mark`.", ("charts",)))
    if checkers and all(checker.finished for checker in checkers):
        for role in checkers[0].stated:  # also those that no step uses
            next((checker for checker in checkers if checker.find(role)), checkers[0]).role(role)
        faults += [*_quote_faults(program, checkers), *unknown_words(program.tree)]
        unknown = checkers[0].unknown_drivers
        faults += [unknown[n] for n in unknown if all(n in one.unknown_drivers for one in checkers)]
    if faults := faults + [fault for checker in checkers for fault in checker.faults]:
        raise program.error(faults)
    first = next(part.plan for part in parts if part.plan)
    if not (program.is_report or program.spec.facet):
        return first
    # The data is read, and the shared transforms run, once: with the types that any chart needs.
    for step in range(max(shared, 1)):
        kinds: dict[str, Kind] = {}
        for checker in checkers:
            for name, kind in checker.kinds[step].items():
                _set_kind(kinds, name, kind)
        clock = max(checker.time_columns[step] for checker in checkers)
        for checker in checkers:
            checker.kinds[step], checker.time_columns[step] = kinds, clock
    return replace(first, program=program, roles=first.roles[:shared], parts=tuple(parts))


def _quote_faults(program: Program, checkers: Sequence[_Checker]) -> Iterator[Fault]:
    tables = [name for checker in checkers for name in checker.tables]
    columns = {name: own for checker in checkers for name, own in checker.table_columns.items()}
    for table, column, at in quotes_in(program.tree):
        if table not in tables:
            hint = suggest(table, list(dict.fromkeys(name for name in tables if name[0] != "_")))
            yield Fault(f"no table '{table}'. {hint} Write $$ for a dollar sign.", at)
        elif table in columns and not match_column(column, columns[table]):
            yield Fault(f"no column '{column}' in '{table}'. {suggest(column, columns[table])}", at)
        elif program.spec.privacy and copy_of(table) not in tables:
            cause = f"'{table}' may have rows of single people"
            yield from refusal(cause, "Quote an `aggregate` of the events", at).faults


def _set_kind(kinds: dict[str, Kind], column: str, kind: Kind) -> None:
    """The first step to need a type decides it, but `code` gives way to any other."""
    if kinds.get(column, "code") == "code" and (kind != "any" or column not in kinds):
        kinds[column] = kind


class _Checker:
    """Follows one chart's steps, keeping track of the columns, roles and tables that exist."""

    def __init__(self, program: Program, run: Run, header: Header) -> None:
        steps = len(program.transforms) + 1
        self.run, self.header = run, header
        self.kinds_of = {name: role.kind for name, role in program.roles.items()}
        self.faults: list[Fault] = []
        self.unknown_drivers: dict[int, Fault] = {}
        self.finished = False
        mark = program.mark.options
        self.recounts = bool(mark and mark.recounts and mark.window)
        self.row_steps = 0  # how many steps there are before the first that adds a table
        self.stated: dict[str, tuple[str, ...]] = program.spec.fields.bound()  # type: ignore[attr-defined]
        # `none` keeps a role from taking the column of its own name.
        named = match_column(UNBOUND, header.columns)
        self.unbound = {r for r, names in self.stated.items() if names == (UNBOUND,) and not named}
        self.stated = {r: names for r, names in self.stated.items() if r not in self.unbound}
        self.made: dict[str, str] = {}
        self.columns = list(header.columns)
        self.derived: dict[str, int] = {}  # a column that a step made, and the step after it
        self.used: set[str] = set()
        self.tables = ["events"]
        self.table_columns: dict[str, tuple[str, ...]] = {}
        self.contracts: list[Contract] = []
        self.roles: list[dict[str, str]] = [{} for _ in range(steps)]
        self.kinds: list[dict[str, Kind]] = [{} for _ in range(steps)]
        self.time_columns: list[tuple[str, ...]] = [() for _ in range(steps)]

    def check_all(
        self, stages: list[loader.Stage[Any]], shared: int, earlier_tables: list[str]
    ) -> bool:
        """Returns False at the first invalid step, since later errors would only mislead."""
        for index, stage in enumerate(stages):
            if index == shared:
                self.tables += earlier_tables
            if not self.visit(index, stage):
                return False
            if self.row_steps == index < len(stages) - 1 and not self.contracts[-1].adds_tables:
                self.row_steps += 1
        self.finished = True
        return True

    def split(self, facet: Facet, at: KeyPath) -> int:
        """How many transforms run before the events are split into facets."""
        if name := match_column(facet.by, self.columns):
            if name not in self.derived:
                _set_kind(self.kinds[0], name, "code")
            return max(self.row_steps, min(self.derived.get(name, 0), len(self.kinds) - 1))
        self._no_column(facet.by, (*at, "by"))
        return 0

    def drivers(self, names: Sequence[str]) -> None:
        """Check the `drivers` columns. In a report, each applies to the charts that have it."""
        for place, given in enumerate(names):
            if name := match_column(given, self.columns):
                self.used.add(name)
                _set_kind(self.kinds[self.derived.get(name, 0)], name, "code")
            elif given != TENURE:
                hint = suggest(given, [*self.columns, TENURE])
                message = f"no column '{given}' in {self.header.name}. {hint}"
                self.unknown_drivers[place] = Fault(message, ("drivers", place))

    def visit(self, index: int, stage: loader.Stage[Step]) -> bool:
        bound = {role: found[0] for role in self.kinds_of if (found := self.find(role))}
        # A misspelt binding still counts as bound, so that it gives only one error.
        meant = {role: names[0] for role, names in self.stated.items()}
        if stage.options is None:
            return False
        try:
            names = tuple(self.columns), tuple(self.tables), dict(self.table_columns)
            known = Known(self.run, {**meant, **bound}, *names)
            contract = privacy.contract_of(stage.name, stage.options, known)
        except WakelineError as error:
            self.faults += nest(error.faults, *stage.at)
            return False
        contract = self._with_time(stage.options, contract)
        if isinstance(stage.options, Mark) and self.run.spec.drivers:
            contract = replace(contract, optional=(*contract.optional, "user"))
        self._check(index, stage, contract)
        for name in contract.adds_columns:
            name = match_column(name, self.columns) or name
            self.columns += [] if name in self.columns else [name]
            self.derived[name] = index + 1
        self.made |= contract.adds_roles
        self.tables += contract.adds_tables
        self.table_columns |= contract.table_columns
        if self.run.spec.privacy:
            self.tables += map(copy_of, contract.protected)
        self.contracts.append(contract)
        return True

    def role(self, role: str) -> tuple[str, ...]:
        """The columns of a role; where `fields` names one that is missing, a fault."""
        found = self.find(role)
        for position, name in enumerate(() if found else self.stated.get(role, ())):
            if not match_column(name, self.columns):
                self._no_column(name, ("fields", role.replace("_", "-"), position))
        return found

    def _with_time(self, step: Step, contract: Contract) -> Contract:
        """The contract with the role `time` added, if a window applies to the step."""
        contract = replace(contract, windowed=contract.windowed or isinstance(step, Mark))
        relative = any(window.last for window in windows_in(step))
        if relative or (contract.windowed and (self.run.spec.window or self.recounts)):
            if self.run.spec.window and not self.find("time") and "time" not in self.stated:
                message = "a window needs a time. Bind one with `fields: {time: COLUMN}`."
                self.faults.append(Fault(message, ("window",)))
                return contract
            return replace(contract, roles=tuple(dict.fromkeys((*contract.roles, "time"))))
        return contract

    def _check(self, index: int, stage: loader.Stage[Step], contract: Contract) -> None:
        for role in (*contract.roles, *contract.optional):
            if columns := self.role(role):
                self.roles[index][role] = columns[0]
                self.used.update(columns)
                self._type(role, columns)
            elif role in contract.roles and role not in self.stated:
                hint = suggest(role, self.columns)
                message = (
                    f"`{stage.name}` needs a {role}, and {self.header.name} has no column of that "
                    f"name. Bind one with `fields: {{{role.replace('_', '-')}: COLUMN}}`. {hint}"
                )
                fault = Fault(message, stage.at, on_key=len(stage.at) > 1)
                unused = self.stated.keys() - {*contract.roles, *contract.optional}
                if meant := synonyms(role, unused - {r for step in self.roles for r in step}):
                    message = (
                        f"`{stage.name}` has no `{meant[0]}`: it calls this role `{role}`. Bind it "
                        f"with `fields: {{{role}: {self.stated[meant[0]][0]}}}`."
                    )
                    fault = Fault(message, ("fields", meant[0]), on_key=True)
                self.faults.append(fault)
        for column in contract.columns:
            if name := match_column(column.name, self.columns):
                self.used.add(name)
                if column.kind != "any":
                    _set_kind(self.kinds[self.derived.get(name, 0)], name, column.kind)
            else:
                self._no_column(column.name, (*stage.at, *column.at))
        for table, transform in contract.tables.items():
            if table not in self.tables:
                message = (
                    f"`{stage.name}` needs the table '{table}'. Add `- {transform}: {{}}` to "
                    "`transforms` before it."
                )
                self.faults.append(Fault(message, stage.at, on_key=len(stage.at) > 1))

    def find(self, role: str) -> tuple[str, ...]:
        if role in self.made:
            return (self.made[role],)
        if role in self.unbound:
            return ()
        names = self.stated.get(role) or (self.header.roles.get(role, role),)
        found = tuple(filter(None, (match_column(name, self.columns) for name in names)))
        return found if len(found) == len(names) else ()

    def _type(self, role: str, columns: tuple[str, ...]) -> None:
        if role in self.made:
            return
        since = max(self.derived.get(column, 0) for column in columns)
        if role == "time":
            self.time_columns[since] = columns
        else:
            _set_kind(self.kinds[since], columns[0], self.kinds_of[role])

    def _no_column(self, name: str, at: KeyPath) -> None:
        hint = suggest(name, self.columns)
        self.faults.append(Fault(f"no column '{name}' in {self.header.name}. {hint}", at))
