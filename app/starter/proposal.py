"""What `new` means to write for one template, and how well that suits the file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wakeline.grammar.roles import match_column
from wakeline.starter.column import Column
from wakeline.starter.exports import Export
from wakeline.starter.names import noun_in, plural_of
from wakeline.starter.profile import Profile

SURE = 0.6
"""A role whose name and behaviour agree scores at least this. Below it, it is called a guess."""


class Verdict(NamedTuple):
    score: float
    reason: str


Judge = Callable[[Column, "Proposal"], Verdict | None]


@dataclass(frozen=True)
class Binding:
    column: Column
    score: float
    reason: str
    rival: Column | None = None
    """A column that suits the role nearly as well."""
    second: Column | None = None
    """The time of day, beside a date."""

    @property
    def names(self) -> str | list[str]:
        return [self.column.name, self.second.name] if self.second else self.column.name


@dataclass
class Proposal:
    template: str
    profile: Profile
    export: Export | None = None
    places: Profile | None = None
    fit: float = 1.0
    """From 0 to 1: how surely this is the question to ask of the file."""
    why: str = ""
    title: str | None = None
    fields: dict[str, Binding] = field(default_factory=dict)
    unbound: list[str] = field(default_factory=list)
    """Roles that do not suit the columns that have their names."""
    place_fields: dict[str, Binding] = field(default_factory=dict)
    known_places: str | None = None
    nouns: dict[str, str] = field(default_factory=dict)
    params: dict[str, Any] = field(default_factory=dict)
    reasons: dict[str, str] = field(default_factory=dict)
    """Why a param has its value."""
    optional: set[str] = field(default_factory=set)
    """Params to do without if the data cannot support them."""
    before: list[tuple[Any, str]] = field(default_factory=list)
    """Transforms to put before the template's, each with its reason."""
    instead: list[Any] | None = None
    """Transforms in place of the template's."""
    missing: dict[str, str] = field(default_factory=dict)
    """The roles that are needed and that no column suits, each with what to look for."""
    asks: list[str] = field(default_factory=list)
    """What else only the user can settle."""
    warnings: list[str] = field(default_factory=list)

    def column(self, role: str) -> Column | None:
        return self.fields[role].column if role in self.fields else None

    @property
    def free(self) -> list[Column]:
        taken = {c for binding in self.fields.values() for c in (binding.column, binding.second)}
        return [column for column in self.profile if column not in taken and column.filled]

    def best(self, judge: Judge, role: str = "") -> Binding | None:
        """The free column that a judge scores highest, unless the export has one for the role."""
        if self.export and role in self.export.roles:
            column = self.export.column(role, self.profile)
            if column or not self.export.roles[role]:
                return Binding(column, 1, f"as in {self.export.name}") if column else None
        judged = [(c, v) for c in self.free if (v := judge(c, self)) and v.score > 0]
        judged.sort(key=lambda pair: -pair[1].score)
        if not judged:
            return None
        (column, verdict), *others = judged
        rival = next((c for c, v in others if v.score > 0.9 * verdict.score), None)
        return Binding(column, min(verdict.score, 1), verdict.reason, rival)

    def need(self, role: str, judge: Judge, wanted: str) -> Column | None:
        """Bind a role that the template cannot do without, by a guess if need be."""
        return self.settle(role, self.best(judge, role), wanted)

    def settle(self, role: str, found: Binding | None, wanted: str) -> Column | None:
        if found:
            self.fields[role] = found
            self.fit *= min(1, found.score / 0.8)
        else:
            self.missing[role] = wanted
        return self.column(role)

    def use(self, role: str, judge: Judge) -> Column | None:
        """Bind an optional role, but never by a guess."""
        if (found := self.best(judge, role)) and found.score >= SURE:
            self.fields[role] = found
        else:
            self.refuse(role)
        return self.column(role)

    def refuse(self, role: str) -> None:
        """Keep a role from taking the column of its own name."""
        if match_column(role, [column.name for column in self.profile]):
            self.unbound.append(role)

    def set(self, param: str, value: Any, reason: str = "") -> None:
        self.params[param], self.reasons[param] = value, reason

    def name(self, noun: str, *sources: Column | Profile | None, otherwise: str = "") -> str:
        """Take a noun from the export, or else the names of columns or files. Gives its plural."""
        words = [w for source in sources if source for w in source.called.words[::-1]]
        kind = "user" if noun == "buyer" else noun
        stated = self.export.nouns.get(noun) if self.export else None
        if found := stated or noun_in(words, kind) or otherwise:
            self.nouns[noun] = found
        return plural_of(self.nouns.get(noun, noun))

    def suits(self, fit: float, why: str, title: str) -> None:
        self.fit, self.why, self.title = self.fit * fit, why, title

    @property
    def guesses(self) -> list[str]:
        return [role for role, binding in self.fields.items() if binding.score < SURE]
