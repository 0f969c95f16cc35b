"""What a transform or a mark is: options, a declaration of its needs, and a function on data."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import ClassVar, Self

from wakeline.grammar.errors import KeyPath
from wakeline.grammar.options import Options
from wakeline.grammar.roles import Kind, Role
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset, Run


@dataclass(frozen=True)
class Column:
    """A column of the events that an option names, the key that names it, and its type."""

    name: str
    at: KeyPath = ()
    kind: Kind = "any"


@dataclass(frozen=True)
class UserCount:
    """Which columns of a table count the users behind its rows, for `privacy`."""

    column: str
    """A row is removed where this is too small."""
    parts: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """Columns that count some of those users, each with the figures computed from it. Where one is
    too small, it and its figures are emptied."""


@dataclass(frozen=True)
class Contract:
    """What a step reads and adds. It is checked before any heavy work."""

    roles: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    """Roles that are used where they are bound. Only declared roles reach `Dataset.roles`."""
    columns: tuple[Column, ...] = ()
    tables: Mapping[str, str] = field(default_factory=dict)
    """Tables that must exist, each with the transform to suggest where it does not."""
    optional_tables: tuple[str, ...] = ()
    """Tables that are read where they exist. A mark draws only from tables that it declares."""
    adds_columns: tuple[str, ...] = ()
    adds_roles: Mapping[str, str] = field(default_factory=dict)
    """Roles that the step binds, each with its column."""
    adds_tables: tuple[str, ...] = ()
    """A name that starts with `_` is for later steps only, and is not offered to users. A working
    table, whose name starts with `__`, is not listed: it is dropped when its step ends."""
    protects: tuple[str, ...] | None = None
    """Tables that have a protected copy where `user_counts` will not do. It comes from
    `protection`, `with_protected` or a mark's own care. Unless this is None, the step is also
    given the role `user` under `privacy`."""
    protection: Callable[[Dataset], Mapping[str, Table]] | None = field(default=None, compare=False)
    """Makes protected copies from the result of `apply`. It is only called under `privacy`."""
    user_counts: Mapping[str, UserCount] = field(default_factory=dict)
    """Tables that it adds, and that `privacy` protects by these columns."""
    named_tables: Mapping[KeyPath, str] = field(default_factory=dict)
    """Those of `optional_tables` that the spec names, by the option that does."""
    windowed: bool = False
    """Its tables depend on `Dataset.window`."""
    table_columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The columns of tables that it adds. Only those listed here can be joined by `lookup`."""

    @property
    def protected(self) -> tuple[str, ...]:
        """The tables that have a protected copy after it, under `privacy`."""
        return (*(self.protects or ()), *self.user_counts)


@dataclass(frozen=True)
class Known:
    """What exists before a step, for a step whose needs depend on it."""

    run: Run
    roles: Mapping[str, str]
    """Every role that has a column: by `fields`, by its own name or by an earlier step."""
    columns: tuple[str, ...]
    tables: tuple[str, ...]
    table_columns: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


class Step(Options):
    """Both methods raise `WakelineError` with `at` relative to the step's own options."""

    own_roles: ClassVar[Mapping[str, Role]] = {}
    """Roles that `fields` may bind in a spec with this step, besides the usual ones."""

    def contract(self, known: Known) -> Contract:
        raise NotImplementedError

    def apply(self, data: Dataset) -> Dataset:
        raise NotImplementedError

    def settled(self, result: Dataset) -> Self:
        """The step with what it chose from the data now fixed: bins, periods, topics.

        `result` is what it made of all the data. Each facet is then run with these same choices.
        """
        return self
