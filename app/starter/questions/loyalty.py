"""Who comes back."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import combinations
from wakeline.starter.names import HEAD
from wakeline.starter.proposal import Proposal
from wakeline.starter.questions.common import (
    bind_currency,
    is_sure,
    need_user,
    noun_of,
)
from wakeline.starter.roles import need_time, ramp


def habits(p: Proposal) -> None:
    users = _visits(p)
    p.use("provider", roles.NOTHING)  # or a column of that name would split the flow
    p.suits(0.8, f"the same {users} appear on different days", f"Do {users} come back?")


def brands(p: Proposal) -> None:
    users = _visits(p)
    providers = p.noun(
        "provider", noun_of(p.need("provider", roles.PROVIDER), "provider", "category")
    )
    who, when = p.column("user"), p.column("time")
    if who and when and (p.column("amount") or combinations(who, when) < 0.9 * p.profile.sampled):
        p.set("switches", "between", "the lines of one purchase are not switches")
    why = f"{users} use several {providers} over time"
    p.suits(
        0.9 if is_sure(p, "provider") else 0.6, why, f"How do {users} move between {providers}?"
    )


def retention(p: Proposal) -> None:
    need_time(p)
    users = p.noun("user", noun_of(need_user(p, roles.USER), "user"))
    title = f"How many {users} come back after their start?"
    if p.use("end", roles.END):
        title = f"How long do {users} stay?"
    bind_currency(p, bool(p.use("amount", roles.AMOUNT)))
    p.suits(0.6 * _may_return(p), f"{users} each have a start, and may come back", title)


def plans(p: Proposal) -> None:
    users = _visits(p)
    column = p.need("provider", roles.PLAN)
    providers = p.noun("provider", noun_of(column, "plan", "provider"))
    why = f"{users} are active over time, on different {providers}"
    title = f"Do {users} stay with each {p.nouns.get('provider', 'provider')}?"
    p.suits(0.92 if column and column.called.hint("plan") >= HEAD else 0.4, why, title)


def subscriptions(p: Proposal) -> None:
    need_time(p)
    end, who = p.need("end", roles.END), p.need("user", roles.SUBSCRIBER)
    users = p.noun("user", noun_of(who, "user") or "customer")
    p.noun("provider", noun_of(p.use("provider", roles.PLAN), "plan"))
    p.set("period", "auto")
    paid = p.use("amount", roles.AMOUNT)
    if paid and paid.filled > 0.95 and "total" not in paid.called.words:
        p.set("measure", "amount", "the levels are what each pays")
    bind_currency(p, p.value("measure") == "amount")
    if who and end and end.filled:  # events may repeat the start and end of what they belong to
        p.prior *= min(1, 1.5 * combinations(who, end) / p.profile.sampled)
    p.suits(1, "each row lasts from a start to an end", f"Which {users} stay, and which leave?")


def _visits(p: Proposal) -> str:
    when, who = need_time(p), need_user(p, roles.USER)
    p.set("period", "auto")
    p.prior *= _may_return(p)
    if p.best(roles.PLAN) and (ending := p.best(roles.END)) and ending.sure:
        p.use("end", roles.END)  # or each subscriber would seem to leave at once
    paid = (p.need if p.value("measure") == "amount" else p.use)("amount", roles.AMOUNT)
    bind_currency(p, p.value("measure") == "amount")
    p.use("text", roles.TEXT)
    for role in ("dwell", "satisfaction"):
        p.use(role, roles.measure(role))
    by_day = when and when.is_dated and not p.fields["time"].second and "end" not in p.fields
    session = ("purchase day" if paid else "active day") if by_day else "purchase" if paid else None
    p.noun("session", session)
    return p.noun("user", noun_of(who, "user"))


def _may_return(p: Proposal) -> float:
    """Coming back takes weeks. It is no question of a table of series, nor the first of posts."""
    when, who, text = p.column("time"), p.column("user"), p.best(roles.TEXT)
    if not (when and who and when.times is not None):
        return 1
    prior = ramp((when.times.max() - when.times.min()).days, 2, 28, 0.4)
    prior *= 0.75 if text and text.column.words >= 5 and text.column.repeats < 1.5 else 1
    return prior * (0.3 if not is_sure(p, "user") and roles.is_panel(when, who, p) else 1)
