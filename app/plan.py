"""Walk the steps' contracts over the data's header, so that a typo fails before any heavy work."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

from wakeline.compilers.mark import Mark
from wakeline.grammar import load as loader
from wakeline.grammar.errors import Fault, KeyPath, WakelineError, nest, suggest
from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.read import Header, Reader
from wakeline.transforms.dataset import Run
from wakeline.transforms.step import Contract, Known, Step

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
    clocks: list[tuple[str, ...]]
    """Where the time's columns get their type, those columns."""
    contract: Contract
    """The mark's."""


def make_plan(program: Program, run: Run, reader: Reader, header: Header) -> Plan:
    stages: list[loader.Stage[Any]] = [*program.transforms, program.mark]
    walk = _Walk(program, run, header, len(stages))
    for index, stage in enumerate(stages):
        if not walk.visit(index, stage):
            break  # what later steps can rely on is unknown, and guesses would only mislead
    else:
        for role in walk.stated:
            walk.role(role)
    if walk.faults:
        raise program.error(walk.faults)
    return Plan(program, run, reader, walk.roles, walk.kinds, walk.clocks, walk.latest)


class _Walk:
    def __init__(self, program: Program, run: Run, header: Header, steps: int) -> None:
        self.run, self.header = run, header
        self.kinds_of = {name: role.kind for name, role in program.roles.items()}
        self.faults = list(program.faults)
        self.stated: dict[str, tuple[str, ...]] = program.spec.fields.bound()  # type: ignore[attr-defined]
        self.made: dict[str, str] = {}
        self.columns = list(header.columns)
        self.derived: dict[str, int] = {}  # a column that a step made, and the step after it
        self.tables = ["events"]
        self.latest = Contract()
        self.roles: list[dict[str, str]] = [{} for _ in range(steps)]
        self.kinds: list[dict[str, Kind]] = [{} for _ in range(steps)]
        self.clocks: list[tuple[str, ...]] = [() for _ in range(steps)]

    def visit(self, index: int, stage: loader.Stage[Step]) -> bool:
        bound = {role: found[0] for role in self.kinds_of if (found := self._find(role))}
        # A misspelt binding still shows what the analyst means to do.
        meant = {role: names[0] for role, names in self.stated.items()}
        if stage.options is None:
            return False
        try:
            known = Known(self.run, {**meant, **bound}, tuple(self.columns), tuple(self.tables))
            contract = stage.options.contract(known)
        except WakelineError as error:
            self.faults += nest(error.faults, *stage.at)
            return False
        self._check(index, stage, contract)
        for name in contract.adds_columns:
            name = match_column(name, self.columns) or name
            self.columns += [] if name in self.columns else [name]
            self.derived[name] = index + 1
        self.made |= contract.adds_roles
        self.tables += contract.adds_tables
        self.latest = contract
        return True

    def role(self, role: str) -> tuple[str, ...]:
        """The columns of a role; where `fields` names one that is missing, a fault."""
        found = self._find(role)
        for position, name in enumerate(() if found else self.stated.get(role, ())):
            if not match_column(name, self.columns):
                self._no_column(name, ("fields", role.replace("_", "-"), position))
        return found

    def _check(self, index: int, stage: loader.Stage[Step], contract: Contract) -> None:
        for role in (*contract.roles, *contract.optional):
            if columns := self.role(role):
                self.roles[index][role] = columns[0]
                self._type(role, columns)
            elif role in contract.roles and role not in self.stated:
                hint = suggest(role, self.columns)
                message = (
                    f"`{stage.name}` needs a {role}, and {self.header.name} has no column of that "
                    f"name. Bind one with `fields: {{{role.replace('_', '-')}: COLUMN}}`. {hint}"
                )
                self.faults.append(Fault(message, stage.at, on_key=len(stage.at) > 1))
        for column in contract.columns:
            if name := match_column(column.name, self.columns):
                if column.kind != "any":
                    self.kinds[self.derived.get(name, 0)].setdefault(name, column.kind)
            else:
                self._no_column(column.name, (*stage.at, *column.at))
        for table, transform in contract.tables.items():
            if table not in self.tables:
                message = (
                    f"`{stage.name}` needs the table '{table}'. Add `- {transform}: {{}}` to "
                    "`transforms` before it."
                )
                self.faults.append(Fault(message, stage.at, on_key=len(stage.at) > 1))

    def _find(self, role: str) -> tuple[str, ...]:
        if role in self.made:
            return (self.made[role],)
        names = self.stated.get(role) or (self.header.roles.get(role, role),)
        found = tuple(filter(None, (match_column(name, self.columns) for name in names)))
        return found if len(found) == len(names) else ()

    def _type(self, role: str, columns: tuple[str, ...]) -> None:
        if role in self.made:
            return
        since = max(self.derived.get(column, 0) for column in columns)
        if role == "time":
            self.clocks[since] = columns
        else:
            self.kinds[since].setdefault(columns[0], self.kinds_of[role])

    def _no_column(self, name: str, at: KeyPath) -> None:
        hint = suggest(name, self.columns)
        self.faults.append(Fault(f"no column '{name}' in {self.header.name}. {hint}", at))
