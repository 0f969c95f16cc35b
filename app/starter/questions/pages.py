"""Which ways people take through a site, an app or a process: the tree's templates."""

from __future__ import annotations

from wakeline.starter import roles
from wakeline.starter.column import Column
from wakeline.starter.proposal import Judge, Proposal, Verdict
from wakeline.starter.steps import only


def ways_in(p: Proposal) -> None:
    if not p.best(roles.page, "page") and p.template == "ways-in" and p.best(_path):
        return _ready_paths(p)
    page, users = _views(p)
    p.set("entrances", "auto")
    if page and page.is_address:
        title = f"How do {users} come in, and where do they leave?"
        # A list of links that people posted has users and addresses too, but each only once.
        fit = 0.95 if page.repeats >= 1.3 else 0.3
        return p.suits(fit, "it is a log of page views", title)
    fit = 0.9 if "gap" in p.params or (page and page.called.head in ("screen", "page")) else 0.6
    p.suits(fit, f"{users} pass through named steps", f"Which paths do {users} take?")


def landing(p: Proposal) -> None:
    p.suits(1, "", f"Where do {_views(p)[1]} go?")
    p.set("entrances", "auto")


def through(p: Proposal) -> None:
    p.suits(1, "", f"What do {_views(p)[1]} see on their way?")


def links(p: Proposal) -> None:
    source = p.need("source", _link_end("origin"), "a column of the pages that links start at")
    p.need("target", _link_end("destination"), "a column of the pages that they lead to")
    p.use("clicks", roles.named_number("clicks", 0))
    status = p.use("status", roles.status)
    title = "How is the site linked" + (", and where is it broken?" if status else "?")
    fit = (0.3 if p.best(roles.time) else 0.9) if source and source.is_address else 0.2
    p.suits(fit, "each row is a link between two pages", title)


def _views(p: Proposal) -> tuple[Column | None, str]:
    who = p.need("user", roles.user_or_case, "a column of visitors, addresses or sessions")
    roles.need_time(p)
    page = p.need("page", roles.page, "a column of URLs, screens or steps")
    web = bool(page and page.is_address)
    if web:
        p.use("referrer", roles.referrer)
        p.use("agent", roles.named_label("agent"))
        if p.export and p.export.page_views:
            only(p, *p.export.page_views, "Other events have a page's address too.")
    p.use("status", roles.status)
    p.set("background", web)
    p.set("fold-ids", web)
    if who and not web and {"case", "trace", "ticket"} & set(who.called.words):
        p.set("gap", "3650d", "a case is one path, however long it takes")
        p.nouns["session"] = "case"
        return page, p.name("user", otherwise="case")
    return page, p.name("user", None if web else who, otherwise="visitor" if web else "")


def _ready_paths(p: Proposal) -> None:
    column = p.need("page", _path, "")
    assert column is not None
    p.use("count", roles.named_number("count", 0)) or p.use("count", _lone_count)
    p.instead = [{"unnest": {"column": column.name, "by": column.separator}}, "paths"]
    p.set("entrances", "auto")
    p.suits(0.9, "each cell holds a whole path", "Which paths are taken, and where do they end?")


def _path(column: Column, p: Proposal) -> Verdict | None:
    if not column.separator:
        return None
    arrows = column.separator in ("→", "->", ">")
    return Verdict(column.called.mentions("path") or roles.GUESS * arrows, "each cell holds steps")


def _lone_count(column: Column, p: Proposal) -> Verdict | None:
    """Where each path has one row, a number beside it says how many took it."""
    paths = p.column("page")
    if not (paths and paths.repeats == 1 and column.is_measure and column.is_whole):
        return None
    alone = sum(other.is_measure for other in p.free) == 1
    counts = column.called.head in ("users", "sessions", "visits", "conversions")
    return Verdict(0.8 * (alone or counts), "each path has one row, with this number")


def _link_end(side: str) -> Judge:
    def judge(column: Column, p: Proposal) -> Verdict | None:
        name = column.called
        other = {"origin": ("prev", "referrer", "referer"), "destination": ("curr", "url", "page")}
        named = name.mentions(side) or 0.8 * (name.head in other[side])
        return Verdict(named, "by its name") if column.is_label else None

    return judge
