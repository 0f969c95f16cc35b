"""What `new` means to write for one template, and how well that suits the file."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.roles import match_column
from wakeline.pipeline.plan import UNBOUND
from wakeline.starter.column import Column, Transform
from wakeline.starter.names import HEAD, PART, WHOLE, plural_of
from wakeline.starter.profile import Profile

_CLEAR_LEAD = 0.85  # the runner-up scores less than this share of the best


@dataclass(frozen=True)
class Role:
    """How to find the column for a role."""

    wanted: str
    behaviour: Callable[[Column, Proposal], float]
    """From 0 to 1, from the values alone."""
    hints: tuple[str, ...] = ()
    """The kinds of name that speak for a column."""
    weak_hints: tuple[str, ...] = ()
    against: tuple[str, ...] = ()
    evident: bool = False
    """Values alone can settle it, as they can for a time, but not for a customer or a seller."""

    def hint(self, column: Column) -> float:
        name = column.called
        if name.hint(*self.against):
            return -PART
        return max(name.hint(*self.hints), PART * name.hint(*self.weak_hints))


class Candidate(NamedTuple):
    column: Column
    score: float


@dataclass(frozen=True)
class Binding:
    column: Column
    score: float
    sure: bool
    reason: str
    second: Column | None = None
    """The time of day, beside a date."""

    @property
    def names(self) -> str | list[str]:
        return [self.column.name, self.second.name] if self.second else self.column.name


@dataclass(frozen=True)
class Export:
    """What is known of a vendor's export, once its columns have been recognised."""

    name: str
    fields: Mapping[str, Column | None] = field(default_factory=dict)
    """None says that no column has the role, however one behaves."""
    nouns: Mapping[str, str] = field(default_factory=dict)
    before: tuple[Transform, ...] = ()
    page_views: Transform | None = None
    """The filter for page views, where other events carry a page's address too."""


@dataclass(eq=False)
class Proposal:
    template: str
    profile: Profile
    settings: Mapping[str, Any] = field(default_factory=dict)
    """The author's word, by the keys that `--set` takes."""
    export: Export | None = None
    places: Profile | None = None
    prior: float = 1.0
    """How likely this is the question to ask, were its roles certain."""
    why: str = ""
    title: str | None = None
    fields: dict[str, Binding] = field(default_factory=dict)
    """By role. A param that names a column, such as `tags`, counts as one."""
    offers: dict[str, list[Candidate]] = field(default_factory=dict)
    """Every column for each role that was looked for, the best first."""
    required: dict[str, str] = field(default_factory=dict)
    """The roles that the template needs, each with what to look for."""
    place_fields: dict[str, Binding] = field(default_factory=dict)
    nouns: dict[str, str] = field(default_factory=dict)
    params: dict[str, Any] = field(default_factory=dict)
    keys: dict[str, Any] = field(default_factory=dict)
    """Other top-level keys, such as `currency`."""
    reasons: dict[str, str] = field(default_factory=dict)
    """Why a param or a key has its value."""
    optional: set[str] = field(default_factory=set)
    """Params to do without if the data cannot support them."""
    before: list[Transform] = field(default_factory=list)
    instead: list[Any] | None = None
    """Transforms in place of the template's."""
    asks: list[str] = field(default_factory=list)
    """What else only the author can settle."""
    warnings: list[str] = field(default_factory=list)

    @property
    def missing(self) -> dict[str, str]:
        return {role: wanted for role, wanted in self.required.items() if role not in self.fields}

    @property
    def guesses(self) -> list[str]:
        return [role for role, binding in self.fields.items() if not binding.sure]

    @property
    def data_options(self) -> dict[str, Any]:
        """What `data` must state besides its path. None is still to fill in."""
        time = [self.column(role) for role in ("time", "end")]
        needs = {k: v for column in time if column for k, v in column.needs.items()}
        # A word that stands for nothing among numbers or times does so among the ids too.
        blank = {w for c in self.profile if c.is_number or c.is_clock for w in c.blanks}
        bound = {w for b in self.fields.values() if not b.column.is_number for w in b.column.blanks}
        missing = sorted(bound & {*blank, "NULL", "\\N"})
        return {**needs, **({"missing": missing} if missing else {}), **self.profile.options}

    @property
    def doubts(self) -> list[str]:
        """The options of `data` that only the author can give."""
        return [key for key, value in self.data_options.items() if value is None]

    @property
    def transforms(self) -> list[Transform]:
        """Those to run before the template's own."""
        first = [*self.profile.reshaped_by, *(self.export.before if self.export else ())]
        made = [step for binding in self.fields.values() for step in binding.column.made_by]
        return [*first, *made, *self.before]

    @property
    def fit(self) -> float:
        """From 0 to 1. A question is as likely as its most doubtful role."""
        scores = [self.fields[role].score if role in self.fields else 0 for role in self.required]
        return self.prior * min(scores, default=1) * (0.5 if self.asks else 1)

    @property
    def free(self) -> list[Column]:
        """The columns that no role has, nor is given."""
        taken = {c.name for b in self.fields.values() for c in (b.column, b.second) if c}
        given = [value for key, value in self.settings.items() if key.startswith("fields.")]
        return [c for c in self.profile if c.name not in taken and c.name not in given]

    def column(self, role: str) -> Column | None:
        return self.fields[role].column if role in self.fields else None

    def rank(self, role: Role) -> list[Candidate]:
        """Behaviour decides. A name moves a score by a third or so, and alone gives little."""
        weight, free = 0.15 if role.evident else 0.4, self.free

        def score(column: Column) -> float:
            hint = role.hint(column)
            least = 0.005 if hint == WHOLE and not role.evident else 0
            return max(role.behaviour(column, self), least) * (1 - weight + weight * hint)

        scores = [score(c) if c in free and c.filled else 0 for c in self.profile]
        return sorted(map(Candidate, self.profile, scores), key=lambda one: -one.score)

    def best(self, role: Role) -> Binding | None:
        return self._leader(role, self.rank(role))

    def need(self, name: str, role: Role) -> Column | None:
        """Bind a role that the template cannot do without, by a guess if need be."""
        self.required[name] = role.wanted
        return self._bind(name, role)

    def use(self, name: str, role: Role) -> Column | None:
        """Bind an optional role, but never by a guess."""
        if self._bind(name, role) and not self.fields[name].sure:
            del self.fields[name]
        return self.column(name)

    def set(self, param: str, value: Any, reason: str = "") -> None:
        self.params[param], self.reasons[param] = value, reason

    def value(self, param: str) -> Any:
        return self.settings.get(param, self.params.get(param))

    def noun(self, noun: str, found: str | None = None) -> str:
        """Set the word for something, unless the author or the export has. Gives its plural."""
        known = self.export.nouns.get(noun) if self.export else None
        stated = self.settings.get(f"nouns.{noun}")
        if word := (stated if isinstance(stated, str) else None) or known or found:
            self.nouns[noun] = word
        return plural_of(self.nouns.get(noun, noun))

    def suits(self, prior: float, why: str, title: str) -> None:
        self.prior, self.why, self.title = self.prior * prior, why, title

    def _bind(self, name: str, role: Role) -> Column | None:
        ranked = self.rank(role)
        as_param = self.settings.get(name) if name in ("tags", "label") else None
        stated = self.settings.get(f"fields.{name.replace('_', '-')}", as_param)
        known = self.export.fields if self.export else {}
        if stated is not None:
            found = self._stated(name, stated)
        elif self.export and name in known:
            column = known[name]
            found = Binding(column, 1, True, f"as in {self.export.name}") if column else None
        else:
            found = self._leader(role, ranked)
        if found:
            self.fields[name] = found
            others = [one for one in ranked if one.column is not found.column]
            ranked = [Candidate(found.column, found.score), *others]
        self.offers[name] = ranked
        return self.column(name)

    def _leader(self, role: Role, ranked: list[Candidate]) -> Binding | None:
        (column, score), *others = ranked
        if score <= 0:
            return None
        lead = _CLEAR_LEAD - 0.05 * role.evident  # where names count for less, scores lie closer
        close = (one.column for one in others if one.score > lead * score)
        rival = next((other for other in close if not other.says_the_same_as(column)), None)
        backed = score >= 0.7 if role.evident else score >= 0.55 and role.hint(column) >= HEAD
        reason = column.summary + (f"; or else '{rival.name}'" if rival else "")
        return Binding(column, score, backed and not rival, reason)

    def _stated(self, role: str, stated: Any) -> Binding | None:
        exported = filter(None, self.export.fields.values() if self.export else ())
        known = {column.name: column for column in (*exported, *self.profile)}
        if stated == UNBOUND and not match_column(UNBOUND, known):
            return None
        columns = []
        for name in stated if isinstance(stated, list) and stated else [stated]:
            if not (found := match_column(str(name), known)):
                lacks = f"no column '{name}' in {self.profile.path.name}, for the {role}."
                raise WakelineError(f"{lacks} {suggest(str(name), known)}")
            columns.append(known[found])
        return Binding(columns[0], 1, True, "your choice", *columns[1:2])
