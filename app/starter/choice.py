"""Propose a spec for one template, or find the templates that suit a file."""

from __future__ import annotations

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.starter.exports import export_of
from wakeline.starter.places import is_table_of_places
from wakeline.starter.profile import Profile
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions import ASKED, CHOSEN, REPORTS
from wakeline.starter.steps import without

LEAST_FIT = 0.25
GOOD_FIT = 0.5
_MAPS = ("origin-destination", "customer-corridors")


def propose(template: str, profile: Profile, places: Profile | None = None) -> Proposal:
    proposal = Proposal(template, profile, export := export_of(profile), places)
    if export and export.failed:
        without(proposal, *export.failed, "These did not take place.")
    (CHOSEN | ASKED)[template](proposal)
    for role, binding in proposal.fields.items():
        if made := binding.column.expression:
            step = {"derive": {binding.column.name: made}}
            proposal.before.insert(0, (step, f"No column holds just the {role}."))
    return proposal


def choose(profile: Profile, places: Profile | None = None) -> list[Proposal]:
    """The proposals that fit, best first. Where none does, an error says what is missing."""
    proposals = [propose(name, profile, places) for name in (_MAPS if places else CHOSEN)]
    proposals.sort(key=lambda proposal: -proposal.fit)
    # A table of pairs or of series is one even while it is unknown which number to draw.
    whole = [p for p in proposals if set(p.missing) <= {"count", "value"}]
    if fitting := [p for p in whole if p.fit >= LEAST_FIT]:
        return fitting
    raise WakelineError(_nothing_fits(profile, proposals))


def runners_up(ranked: list[Proposal]) -> dict[str, str]:
    """Other templates for the file, each with why."""
    best, *others = ranked
    found = {p.template: p.why for p in others[:3] if not p.missing and p.fit >= 0.4}
    report, page = REPORTS.get(best.template), best.column("page")
    if (page and not page.is_address) or (report == "store-network" and "period" in best.params):
        report = None  # those are for sites, and for moves that can be added up over time
    if report and not propose(report, best.profile, best.places).missing:
        found = {report: "a whole report on the same question", **found}
    return found


def _nothing_fits(profile: Profile, proposals: list[Proposal]) -> str:
    name = profile.path.name
    lines = [f"no template fits {name} ({counted(profile.rows, 'row')})."]
    if is_table_of_places(profile):
        lines[0] += " It looks like a table of places: give it as --places, with moves as --data."
        return lines[0]
    nearest = sorted(proposals, key=lambda p: (len(p.missing), -len(p.fields), -p.fit))
    lines.append("The nearest are:")
    for p in nearest[:3]:
        weakest = min(p.fields, key=lambda role: p.fields[role].score, default="")
        if p.missing:
            lines.append(f"  {p.template} needs {', and '.join(p.missing.values())}")
        else:
            column = p.fields[weakest].column.name if weakest else ""
            lines.append(f"  {p.template} is doubtful, with '{column}' as the {weakest}")
    lines.append("Name a template in place of `auto` to get a spec whose roles you can fill in.")
    return "\n".join(lines)
