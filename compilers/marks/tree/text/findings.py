"""What the tree found."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.data import seeds, sessions_held
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.text.wording import capital, joined
from wakeline.transforms.findings import Finding
from wakeline.transforms.web.forest import Forest
from wakeline.transforms.web.graph import NONE

_COMING = (
    *("come from search", "come from social media", "come from other sites"),
    *("come directly", "pick up within the site"),
)
_REMOVED = {
    "no page": "requests for nothing",
    "assets": "images and other files",
    "background": "background requests",
    "bots": "robots",
    "methods": "requests that show nothing",
    "rapid sessions": "sessions too fast for a person",
}


def misses_most(forest: Forest) -> bool:
    """Whether most sessions never touch the tree."""
    info = forest.info
    if not info.sessions or info.backwards or info.views == ["sessions"]:
        return False
    return 2 * (sessions_held(forest, info.method, forest.root) or 0) < info.sessions


def found(names: Names, cleaning: pd.DataFrame | None) -> list[Finding]:
    info = names.forest.info
    if info.sessions is None:
        return [*_broken(names), *_busiest_link(names)]
    doubts = list(_doubts(names))
    ways, detours = list(_ways_in(names)), list(_detours(names))
    compared = {"structure", "usage"} <= set(info.views)
    return [
        *_coverage(names),
        *_goal(names),
        *(doubts if "structure" in info.views else ()),
        *detours[:compared],
        *ways,
        *_exit(names),
        *_broken(names),
        *detours[compared:3],
        *(() if "structure" in info.views else doubts),
        *_cleaned(names, cleaning),
    ]


def _coverage(names: Names) -> Iterator[Finding]:
    forest, words, info = names.forest, names.words, names.forest.info
    assert info.sessions
    if info.views == ["sessions"]:
        pages = seeds(forest, forest.root)
        share = (sessions_held(forest, "sessions", forest.root) or 0) / info.sessions
        said = (
            f"{words.percent(share)} of {words.counted(info.sessions, 'session')} pass "
            f"{joined(map(names.in_sentence, pages), 'or')}."
        )
        yield Finding("summary", capital(said), names.of(pages[0]), value=share)
    elif misses_most(forest):
        share = (sessions_held(forest, info.method, forest.root) or 0) / info.sessions
        starts = "start" in forest.basis(forest.root, info.method).basis
        verb = "with a path from" if starts else "that pass"
        said = (
            f"This tree holds only {words.percent(share)} of "
            f"{words.counted(info.sessions, 'session')}: "
            f"those {verb} {names.in_sentence(forest.root)}."
        )
        yield Finding("caveat", said, value=share)


def _goal(names: Names) -> Iterator[Finding]:
    forest, words, info = names.forest, names.words, names.forest.info
    if not info.backwards or not info.sessions:
        return
    rows = forest.branches
    reached = int(rows["sessions"].iloc[0])
    said = (
        f"{words.percent(reached / info.sessions)} of "
        f"{words.counted(info.sessions, 'session')} reach {names.in_sentence(forest.root)}."
    )
    yield Finding("summary", capital(said), names.of(forest.root), value=reached / info.sessions)
    # Back along the steps that nearly all share, to the first real choice.
    node, route = 0, list[int]()
    while len(before := rows[(rows["up"] == node) & (rows["page"] < forest.size)]):
        node = int(before.index[int(before["sessions"].argmax())])
        route.insert(0, int(rows["page"].iloc[node]))
        if rows["sessions"].iloc[node] < 0.75 * reached or len(route) == 4:
            break
    if route:
        share = rows["sessions"].iloc[node] / reached
        said = (
            f"{words.percent(share)} of those come by {' › '.join(map(names.in_sentence, route))}."
        )
        yield Finding("summary", capital(said), names.of(route[0]), value=share)


def _ways_in(names: Names) -> Iterator[Finding]:
    forest, words, total = names.forest, names.words, names.forest.info.sessions or 1
    entries = forest.site.pages["entries"].to_numpy() * forest.site.inside
    top = [int(page) for page in np.argsort(-entries, kind="stable")[:3] if entries[page]]
    if sources := forest.info.sources:
        ranked = [n for n in np.argsort(np.negative(sources), kind="stable")[:3] if sources[n]]
        parts = [
            f"{words.percent(sources[n] / total)} "
            + f"of all {words.many('session')} " * (not rank)
            + _COMING[n]
            for rank, n in enumerate(ranked)
        ]
        yield Finding("summary", capital(joined(parts)) + ".", value=sources[ranked[0]] / total)
    if not top:
        return
    share = entries[top[0]] / total
    said = f"{words.percent(share)} of all {words.many('session')} start at {names.in_sentence(top[0])}"
    rest = [
        f"{words.percent(entries[page] / total)} at {names.in_sentence(page)}" for page in top[1:]
    ]
    yield Finding("summary", capital(joined([said, *rest])) + ".", names.of(top[0]), value=share)


def _exit(names: Names) -> Iterator[Finding]:
    site, words, total = names.forest.site, names.words, names.forest.info.sessions or 1
    exits = site.pages["exits"].to_numpy() * site.inside
    page = int(exits.argmax())
    if not exits[page] or len(site.pages) == 1:
        return
    count = words.counted(exits[page], "session")
    most = "No" if (exits == exits[page]).sum() > 1 else None
    lead = (
        f"No {words.one('page')} ends more {words.many('session')} than {names.in_sentence(page)}"
        if most
        else f"More {words.many('session')} end at {names.in_sentence(page)} than anywhere else"
    )
    said = f"{lead}: {words.number(exits[page])}, or {words.percent(exits[page] / total)} of all."
    if site.has_addresses and not most:
        rate = words.percent(exits[page] / site.pages["views"].iloc[page])
        said = (
            f"The {words.one('page')} that loses most is {names.in_sentence(page)}: {count} "
            f"end{'s' * int(exits[page] == 1)} there, after {rate} of its views."
        )
    yield Finding("summary", said, names.of(page), value=float(exits[page]))


def _broken(names: Names) -> Iterator[Finding]:
    site, words = names.forest.site, names.words
    broken = site.links[site.links["broken"]]
    if names.linked and len(broken):
        link = broken.nlargest(1, "clicks").to_dict("records")[0]
        source, target, clicks = link["source"], link["target"], link["clicks"]
        several = (
            f"Of {words.number(len(broken))} broken links, {'the busiest' if clicks else 'one'}"
        )
        said = (
            f"{several if len(broken) > 1 else 'A broken link'} leads from {names.in_sentence(source)} "
            f"to {names.in_sentence(target)}"
            + f", with {words.counted(clicks, 'click')}"
            * bool(clicks)
        )
        yield Finding("summary", said + ".", names.of(source), value=float(clicks))
    elif "errors" in site.pages:
        errors = (site.pages["errors"] * (site.pages["state"] == "broken") * site.inside).to_numpy()
        if errors[page := int(errors.argmax())]:
            times = "once" if errors[page] == 1 else f"{words.number(errors[page])} times"
            said = f"The busiest broken {words.one('page')}, {names.in_sentence(page)}, failed {times}."
            yield Finding("summary", said, names.of(page), value=float(errors[page]))


def _busiest_link(names: Names) -> Iterator[Finding]:
    forest = names.forest
    tree = forest.trees[forest.root, forest.info.method]
    if tree.parent[page := int(tree.clicks.argmax())] != NONE and tree.clicks[page]:
        said = (
            f"The tree's busiest link leads from {names.in_sentence(tree.parent[page])} to "
            f"{names.in_sentence(page)}, with {names.words.counted(tree.clicks[page], 'click')}."
        )
        yield Finding("summary", said, names.of(page), value=float(tree.clicks[page]))


def _detours(names: Names) -> Iterator[Finding]:
    words, info = names.words, names.forest.info
    for one in sorted(info.detours, key=lambda one: one.page != info.selected):
        said = (
            f"From {names.in_sentence(one.start)}, {names.in_sentence(one.page)} needs "
            f"{words.counted(one.needed, 'click')}, but at least half of the "
            f"{words.number(one.paths)} paths that reach it take {words.number(one.usual)} or more."
        )
        yield Finding("summary", said, names.of(one.page), value=one.usual - one.needed)


def _doubts(names: Names) -> Iterator[Finding]:
    forest, words, info = names.forest, names.words, names.forest.info
    if not names.linked and forest.site.has_addresses:
        said = (
            f"With no referrers, this shows the order in which {words.many('page')} were seen, "
            "and not how they are linked."
        )
        yield Finding("caveat", said)
    if info.disordered >= max(5, info.moves / 20):
        said = (
            f"The order of {words.many('page')} is in doubt: in "
            f"{words.counted(info.disordered, 'session')}, the first was logged before the one "
            "that led to it."
        )
        yield Finding("caveat", said, value=info.disordered)


def _cleaned(names: Names, cleaning: pd.DataFrame | None) -> Iterator[Finding]:
    if cleaning is None or (share := float(cleaning["share"].sum())) <= 0.5:
        return
    words, main = names.words, cleaning.nlargest(2, "share")
    causes = [
        f"{_REMOVED.get(rule, rule)} ({words.percent(part)})"
        for rule, part in zip(main["rule"], main["share"], strict=True)
        if part >= 0.05
    ]
    rows = words.number(round(cleaning["removed"].sum() / share))
    said = f"Left out are {words.percent(share)} of the log's {rows} rows, mainly {joined(causes)}."
    yield Finding("caveat", said, value=share)
