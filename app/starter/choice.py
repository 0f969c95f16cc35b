"""Propose a spec for one template, or rank the templates that suit a file."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.starter.exports import export_of
from wakeline.starter.places import is_table_of_places
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions import ASKED, CHOSEN, REPORTS
from wakeline.starter.roles import drivers
from wakeline.starter.template import Template

_MIN_FIT = 0.15  # of a table with no time, where almost any two columns might be a pair
_GOOD_FIT = 0.65
_CLEAR_LEAD = 0.82  # another kind of chart fits less than this share as well as the best
_OF_USERS = {"flow", "funnel", "retention", "tree", "retention-report", "conversion-report"}
_MAPS = ("origin-destination", "customer-corridors")


@dataclass(frozen=True)
class Choice:
    best: Proposal
    runners_up: list[Proposal]
    is_clear: bool
    """The author named the template, or it leads every other kind of chart."""

    @property
    def is_sure(self) -> bool:
        best = self.best
        return self.is_clear and not (best.guesses or best.missing or best.asks or best.doubts)

    def as_json(self) -> dict[str, Any]:
        """The roles are the best template's, and then any others of the runners-up."""
        roles: dict[str, list[str]] = {}
        for proposal in (self.best, *self.runners_up):
            for role, offers in proposal.offers.items():
                if names := [offer.column.name for offer in offers if offer.score > 0]:
                    roles.setdefault(role.replace("_", "-"), names)
        return {
            "template": self.best.template,
            "sure": self.is_sure,
            "runners-up": [proposal.template for proposal in self.runners_up],
            "roles": {role.replace("_", "-"): [] for role in self.best.missing} | roles,
        }


def propose(
    template: str,
    profile: Profile,
    places: Profile | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Proposal:
    proposal = Proposal(template, profile, settings or {}, export_of(profile), places)
    (CHOSEN | ASKED)[template](proposal)
    counts_users = bool({template, Template.named(template).mark} & _OF_USERS)
    has_series = proposal.column("time") and not proposal.missing
    if has_series and (columns := drivers(proposal, counts_users)):
        proposal.keys["drivers"] = columns
        proposal.reasons["drivers"] = "to say who is behind a change"
    return proposal


def choose(
    template: str,
    profile: Profile,
    places: Profile | None = None,
    settings: Mapping[str, Any] | None = None,
) -> Choice:
    """For `auto`, where nothing fits, an error says what is missing."""
    if template != "auto":
        return Choice(propose(template, profile, places, settings), [], True)
    proposals = [propose(name, profile, places, settings) for name in (_MAPS if places else CHOSEN)]
    proposals.sort(key=lambda proposal: -_fit(proposal))
    fitting = [p for p in proposals if p.fit > (0 if "time" in p.required else _MIN_FIT)]
    if not fitting:
        raise WakelineError(_nothing_fits(profile, proposals))
    best, *others = fitting
    mark = Template.named(best.template).mark
    close = [p for p in others if _fit(p) > _CLEAR_LEAD * _fit(best)]
    is_clear = best.fit >= _GOOD_FIT and all(Template.named(p.template).mark == mark for p in close)
    return Choice(
        best, [p for p in others if _fit(p) >= 0.2 * _fit(best)] + _report(best), is_clear
    )


def _fit(proposal: Proposal) -> float:
    """A template that has no use for a role which the author gave is hardly the one they mean."""
    given = [key[7:].replace("-", "_") for key in proposal.settings if key.startswith("fields.")]
    unused = sum(role not in proposal.offers for role in given)
    spare = sum(role in proposal.offers and role not in proposal.required for role in given)
    return proposal.fit * 0.3**unused * 0.9**spare


def _report(best: Proposal) -> list[Proposal]:
    name, page = REPORTS.get(best.template), best.column("page")
    if (
        not name
        or (name == "site-health" and page and not page.is_address)
        or (name == "store-network" and "period" in best.params)
    ):
        return []  # those are for sites, and for moves that can be added up over time
    report = propose(name, best.profile, best.places, best.settings)
    report.why = "a whole report on the same question"
    return [] if report.missing else [report]


def _nothing_fits(profile: Profile, proposals: list[Proposal]) -> str:
    opening = f"no template fits {profile.path.name} ({counted(profile.rows, 'row')})."
    if is_table_of_places(profile):
        return (
            f"{opening} It looks like a table of places: give it as --places, with moves as --data."
        )
    nearest = sorted(
        (p for p in proposals if p.missing), key=lambda p: (len(p.missing), -len(p.fields))
    )[:3]
    lacks = [f"  {p.template} needs {', and '.join(p.missing.values())}" for p in nearest]
    advice = f"Name a column, as in --set fields.time=COLUMN, or try: wakeline serve {profile.path}"
    return "\n".join([f"{opening} The nearest are:", *lacks, advice])
