"""Which way people go."""

from __future__ import annotations

import pandas as pd

from wakeline.starter import roles
from wakeline.starter.column import Column
from wakeline.starter.funnels import commonest_order
from wakeline.starter.names import HEAD
from wakeline.starter.proposal import Proposal, Role
from wakeline.starter.questions.common import (
    bind_count,
    need_user,
    noun_of,
)
from wakeline.starter.roles import need_time, ramp
from wakeline.transforms.conversion.conditions import EventFilter


def ways_in(p: Proposal) -> None:
    if p.template == "ways-in" and not p.best(roles.TIME) and p.best(roles.PATH):
        return _ready_paths(p)
    users, page, who = _views(p), p.column("page"), p.column("user")
    p.set("entrances", "auto")
    if page and page.is_address:
        title = f"How do {users} come in, and where do they leave?"
        return p.suits(1.05, "it is a log of page views", title)
    ordered = roles.orderliness(page, who, p.column("time")) if page and who else 0
    prior = 1.05 if "gap" in p.params else ramp(ordered, 0.2, 0.6, 0.6)
    prior *= 0.7 if who and who.repeats > 100 else 1  # so many rows are a habit, and no one path
    p.suits(prior, f"{users} pass through named steps", f"Which paths do {users} take?")


def funnel(p: Proposal) -> None:
    when, who = need_time(p), need_user(p, roles.CASE)
    page = p.need("page", roles.PAGE)
    users = p.noun("user", noun_of(who, "user", "case"))
    if page and page.is_address and p.export and p.export.page_views:
        p.before.append(p.export.page_views)
    steps = commonest_order(who, when, page) if who and when and page else []
    if len(steps) > 1:
        listed = [
            step if EventFilter.long_form(step) == {"page": step} else {"page": step}
            for step in steps
        ]
        p.set("steps", listed, "the commonest order")
    elif "steps" not in p.settings and not p.missing:
        p.asks.append("No order of steps is common. List yours, as in `steps: [view, cart, buy]`.")
    if not page or "steps" in p.settings or len(steps) < 2:
        return p.suits(0.2, "", f"How far do {users} get?")
    # Named events that thin out are a funnel first. Pages and cases have too many ways through.
    reach = [who.values[page.values == step].nunique() for step in steps] if who else [1]
    is_funnel = len(steps) > 2 and reach[-1] < reach[0] / 2 and page.distinct <= 2 * len(steps)
    why = f"{users} take named steps in a usual order"
    p.suits(
        1.1 if is_funnel and not page.is_address else 0.55,
        why,
        f"How many {users} get from {steps[0][:40]} to {steps[-1][:40]}?",
    )


def landing(p: Proposal) -> None:
    p.title = f"Where do {_views(p)} go?"
    p.set("entrances", "auto")


def through(p: Proposal) -> None:
    p.title = f"What do {_views(p)} see on their way?"


def links(p: Proposal) -> None:
    for role, side in (("source", "origin"), ("target", "destination")):
        p.need(
            role,
            Role(
                "a column of pages",
                lambda c, p: (
                    c.is_address or 0.3 * bool(c.words) * c.called.hint("origin", "destination")
                ),
                (side,),
            ),
        )
    p.use("clicks", Role("", roles.COUNT.behaviour, ("count", "clicks")))
    title = "How is the site linked" + (
        ", and where is it broken?" if p.use("status", roles.STATUS) else "?"
    )
    p.suits(0.3 if p.best(roles.TIME) else 0.95, "each row is a link between two pages", title)


def _views(p: Proposal) -> str:
    need_time(p)
    who = need_user(p, roles.CASE)
    address = p.best(roles.ADDRESS)
    page = p.need("page", roles.ADDRESS if address and address.score > 0.6 else roles.PAGE)
    web = bool(page and page.is_address)
    if web:
        p.use("referrer", roles.REFERRER)
        p.use("agent", roles.AGENT)
        if p.export and p.export.page_views:
            p.before.append(p.export.page_views)
    p.use("status", roles.STATUS)
    p.set("background", web)
    p.set("fold-ids", web)
    case = None
    if who and not web and who.called.hint("user") < HEAD:
        case = noun_of(who, "case") or ("case" if page and _opens_once(page, who, p) else None)
    if not web:
        p.noun("page", noun_of(page, "page", "step") or "step")
    case = "case" if "session" in p.profile.roles and not web else case
    if case and case != "session":
        p.set("gap", "3650d", f"a {case} is one path, however long it takes")
        p.noun("session", case)
    return p.noun("user", "visitor" if web else case or noun_of(who, "user"))


def _opens_once(page: Column, who: Column, p: Proposal) -> bool:
    """Whether each id has one opening step, as a case has. A person starts again and again."""
    if roles.orderliness(page, who, p.column("time")) < 0.9:
        return False
    rows = pd.DataFrame({"who": who.codes, "page": page.codes})
    each = rows.groupby("page")["who"].agg(["size", "nunique"])
    everyone = each[each["nunique"] >= 0.9 * len(who.counts)]
    return who.repeats < 30 and bool((everyone["size"] < 1.2 * everyone["nunique"]).any())


def _ready_paths(p: Proposal) -> None:
    if column := p.need("page", roles.PATH):
        bind_count(p, column.repeats == 1)
        p.instead = [{"unnest": {"column": column.name, "by": column.separator}}, "paths"]
    p.set("entrances", "auto")
    p.suits(1, "each cell holds a whole path", "Which paths are taken, and where do they end?")
