"""Who comes back, and who switches or leaves: the flow's templates."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import combinations, varying
from wakeline.starter.proposal import SURE, Proposal

_USER = "a column of ids that repeat, for who acted"


def habits(p: Proposal) -> None:
    users = _visits(p)
    p.refuse("provider")
    _details(p)
    p.suits(0.65, f"the same {users} appear on different days", f"Do {users} come back?")


def brands(p: Proposal) -> None:
    users = _visits(p)
    column = p.need("provider", roles.provider, "a column of brands that varies within a user")
    _details(p)
    providers = p.name("provider", column)
    if _are_purchases(p):
        p.set("switches", "between", "the lines of one purchase are not switches")
    named = column and column.called.means("brand")
    title = f"How do {users} move between {providers}?"
    p.suits(0.85 if named else 0.55, f"{users} use several {providers} over time", title)


def plans(p: Proposal) -> None:
    users = _visits(p)
    column = p.need("provider", roles.plan, "a column of plans")
    _details(p)
    providers = p.name("provider", column)
    one = p.nouns.get("provider", "provider")
    named = column and column.called.mentions("plan")
    why = f"{users} are active over time, on different {providers}"
    p.suits(0.86 if named else 0.3, why, f"Do {users} stay with each {one}?")


def subscriptions(p: Proposal) -> None:
    users = p.name("user", p.need("user", roles.subscriber, "a column of subscribers' ids"))
    roles.need_time(p)
    p.need("end", roles.end, "a second column of dates, for when each subscription ends")
    p.name("provider", p.use("provider", roles.plan))
    p.set("period", "auto")
    amount = p.use("amount", roles.amount)
    paid = amount if amount and not {"total", "lifetime"} & set(amount.called.words) else None
    if paid and paid.filled > 0.95 and paid.numbers.min() >= 0:
        p.set("measure", "amount", "the levels are what each pays")
    users = users if "user" in p.nouns else "customers"
    if (who := p.column("user")) and (end := p.column("end")) and end.filled:
        # Events may repeat the start and end of what they belong to.
        p.fit *= min(1, 1.5 * combinations(who, end) / p.profile.sampled)
    sure = _is_about_subscriptions(p)
    why = "each row lasts from a start to an end"
    p.suits(0.95 if sure else 0.7, why, f"Which {users} stay, and which leave?")


def _visits(p: Proposal) -> str:
    who, when = p.need("user", roles.user, _USER), roles.need_time(p)
    p.set("period", "auto")
    if who and when and when.times is not None:
        returning = varying(when.days, who.codes) * min(1, 2 * (who.repeats - 1))
        p.fit *= min(1, 0.3 + 3 * returning) * min(1, 0.3 + (when.days.max() + 1) / 10)
        if (when.times.max() - when.times.min()).days < 21:
            p.fit *= 0.8
    if p.export and "session" in p.export.nouns:
        p.nouns["session"] = p.export.nouns["session"]
    ending = p.best(roles.end, "end")
    if ending and ending.score >= SURE and _is_about_subscriptions(p):
        p.fields["end"] = ending  # or each subscriber would seem to leave at once
    return p.name("user", who)


def _is_about_subscriptions(p: Proposal) -> bool:
    signs = {"subscription", "subscriptions", "subscriber", "plan", "mrr", "membership", "churn"}
    return any(signs & set(one.called.words) for one in (p.profile, *p.profile))


def _details(p: Proposal) -> None:
    p.use("text", roles.text)
    p.use("amount", roles.amount)
    p.use("dwell", roles.named_number("dwell", 0))
    p.use("satisfaction", roles.named_number("satisfaction"))
    when = None if "end" in p.fields else p.fields.get("time")
    if when and when.column.is_dated and not when.second:  # all of a day's rows are one session
        p.nouns.setdefault("session", "purchase day" if "amount" in p.fields else "active day")
    elif "amount" in p.fields:
        p.nouns.setdefault("session", "purchase")


def _are_purchases(p: Proposal) -> bool:
    who, when = p.column("user"), p.fields.get("time")
    if not (who and when):
        return False
    together = combinations(who, when.column, *filter(None, [when.second])) / p.profile.sampled
    return "amount" in p.fields or together < 0.9 or (when.column.is_dated and not when.second)
