"""The tree's summaries and caveats."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.data import seeds, sessions_covered
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Finding
from wakeline.transforms.web.forest import Forest
from wakeline.transforms.web.graph import NONE
from wakeline.transforms.web.ties import JOINER

_SOURCE_PHRASES = (
    *("come from search", "come from social media", "come from other sites"),
    *("come directly", "pick up within the site"),
)
_USUAL_PATH, _MANY_SINGLE, _OBVIOUS = 0.1, 1 / 3, 0.9  # shares of the sessions
_MAIN_PATH, _SIDE_STEP = 0.5, (0.05, 0.5)  # likewise
_REMOVED = {
    "no page": "requests for nothing",
    "assets": "images and other files",
    "excluded": "addresses that the author excluded",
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
    return 2 * (sessions_covered(forest, info.method, forest.root) or 0) < info.sessions


def findings_of(names: Names, cleaning: pd.DataFrame | None) -> list[Finding]:
    info = names.forest.info
    if info.sessions is None:
        return [*_broken(names), *_busiest_link(names)]
    caveats, detours = list(_order_caveats(names)), list(_detours(names))
    compared = {"structure", "usage"} <= set(info.views)
    path, ways_in = list(_commonest_path(names)), list(_ways_in(names))
    # A path that few take, or a start that nearly all share, is not what matters most.
    usual = [one for one in path if (one.value or 0) >= _USUAL_PATH and not info.backwards]
    obvious = [one for one in ways_in if (one.value or 0) >= _OBVIOUS]
    answer = [*_outcomes(names), *usual]
    if len(answer) == 2 and (answer[1].value or 0) > _MAIN_PATH:  # so no change comes between them
        answer = [replace(answer[0], text=" ".join(one.text for one in answer))]
    return [
        *_proxies(names),
        *_coverage(names),
        *_goal(names),
        *(caveats if "structure" in info.views else ()),
        *(detours[:1] if compared else ()),
        *answer,
        *_side_steps(names),
        *_single_pages(names),
        *(one for one in ways_in if one not in obvious),
        *_duration(names),
        *_exit(names),
        *_broken(names),
        *detours[1 if compared else 0 : 3],
        *(one for one in path if one not in usual),
        *obvious,
        *(() if "structure" in info.views else caveats),
        *_cleaned(names, cleaning),
    ]


def _share_of_sessions(share: float, words: Wording) -> str:
    whose = "all" if share == 1 else f"{words.percent(share)} of all"
    return f"{whose} {words.many('session')}"


def _outcomes(names: Names) -> Iterator[Finding]:
    forest, words, total = names.forest, names.words, names.forest.info.sessions or 1
    rows = forest.reach[forest.reach["outcome"]][:3]
    rows = rows[rows["sessions"] >= rows["sessions"].max() / 5]
    if rows.empty or forest.info.backwards:
        return
    parts: list[str] = []
    for page, sessions, seconds in rows[["page", "sessions", "seconds"]].itertuples(index=False):
        whose = "" if parts else f" of {words.counted(total, 'session')}"
        when = f" (after a median of {words.duration(seconds)})" if seconds > 0 else ""
        when = when.replace("after a median of ", "") if parts else when
        share = "all" if sessions == total else words.percent(sessions / total)
        whose = whose.removeprefix(" of") if share == "all" else whose
        parts.append(f"{share}{whose} reach {names.in_sentence(page)}{when}")
    first = rows.iloc[0]
    said = capital(joined(parts)) + "."
    yield Finding("summary", said, names.of(first["page"]), value=first["sessions"] / total)


def _commonest_path(names: Names) -> Iterator[Finding]:
    words, info = names.words, names.forest.info
    pages, count = info.journeys.commonest, info.journeys.commonest_sessions
    if count < 2 or not info.sessions:
        return
    which = "whole path"
    if info.journeys.single_page >= count:
        which = f"path of more than one {words.one('page')}"
    route = " › ".join(
        names.label(page) if names.of(page) == "/" else names.in_sentence(page) for page in pages
    )
    share = count / info.sessions
    said = (
        f"The commonest {which}, for {words.percent(share)} of {words.many('session')}, is {route}."
    )
    yield Finding("summary", said, value=share)


def _side_steps(names: Names) -> Iterator[Finding]:
    """The steps of a process that a sizeable minority take on their way."""
    forest, words, total = names.forest, names.words, names.forest.info.sessions or 1
    if forest.site.has_addresses or forest.info.backwards or not forest.outcomes:
        return
    rows = forest.reach
    rows = rows[~rows["outcome"].astype(bool) & (2 * rows["ended"] < rows["sessions"])]
    shares = rows.set_index("page")["sessions"] / total
    shares = shares[shares.between(*_SIDE_STEP)][:3]
    parts: list[str] = []
    for page, share in zip(shares.index, shares, strict=True):
        verb = "through" if parts else f"of {words.many('session')} pass through"
        parts.append(f"{words.percent(share)} {verb} {names.in_sentence(page)}")
    if parts:
        said = f"On the way, {joined(parts)}."
        yield Finding("summary", said, names.of(shares.index[0]), value=float(shares.iloc[0]))


def _single_pages(names: Names) -> Iterator[Finding]:
    words, info = names.words, names.forest.info
    share, seconds = info.journeys.single_page / (info.sessions or 1), info.journeys.median_seconds
    if share >= _MANY_SINGLE:
        said = f"{_share_of_sessions(share, words)} see only one {words.one('page')}."
        said += f" The others last a median of {words.duration(seconds)}." if seconds else ""
        yield Finding("summary", capital(said), value=share)


def _duration(names: Names) -> Iterator[Finding]:
    """How long a process takes, unless another finding already says so."""
    forest, words, journeys = names.forest, names.words, names.forest.info.journeys
    single, seconds = journeys.single_page / (forest.info.sessions or 1), journeys.median_seconds
    if not seconds or forest.site.has_addresses or single >= _MANY_SINGLE:
        return
    if not any(
        words.duration(seconds) in one.text or (one.value or 0) >= _OBVIOUS
        for one in _outcomes(names)
    ):
        which = f" with more than one {words.one('page')}" if single >= 0.01 else ""
        said = f"The median {words.one('session')}{which} takes {words.duration(seconds)}."
        yield Finding("summary", said, value=seconds)


def _proxies(names: Names) -> Iterator[Finding]:
    words = names.words
    if count := names.forest.info.journeys.proxies:
        addresses = (
            f"{words.number(count)} private addresses" if count > 1 else "one private address"
        )
        said = (
            f"Nearly all {words.many('session')} come from {addresses}, as behind a proxy. Those "
            "are not single visitors, so their paths may be mixed up."
        )
        yield Finding("caveat", said, value=count)


def _coverage(names: Names) -> Iterator[Finding]:
    forest, words, info = names.forest, names.words, names.forest.info
    assert info.sessions
    if info.views == ["sessions"]:
        pages = seeds(forest, forest.root)
        share = (sessions_covered(forest, "sessions", forest.root) or 0) / info.sessions
        said = (
            f"{words.percent(share)} of {words.counted(info.sessions, 'session')} pass "
            f"{joined(map(names.in_sentence, pages), 'or')}."
        )
        yield Finding("summary", capital(said), names.of(pages[0]), value=share)
    elif misses_most(forest):
        share = (sessions_covered(forest, info.method, forest.root) or 0) / info.sessions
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
        whose = [f" of all {words.many('session')}", "", ""]
        parts = [
            f"{words.percent(sources[n] / total)}{whose[rank]} {_SOURCE_PHRASES[n]}"
            for rank, n in enumerate(ranked)
        ]
        yield Finding("summary", capital(joined(parts)) + ".", value=sources[ranked[0]] / total)
    if not top:
        return
    share = entries[top[0]] / total
    said = f"{_share_of_sessions(share, words)} start at {names.in_sentence(top[0])}"
    rest = [
        f"{words.percent(entries[page] / total)} at {names.in_sentence(page)}" for page in top[1:]
    ]
    yield Finding("summary", capital(joined([said, *rest])) + ".", names.of(top[0]), value=share)


def _exit(names: Names) -> Iterator[Finding]:
    """The page that loses most sessions. Ending at an outcome is not a loss."""
    forest, words, total = names.forest, names.words, names.forest.info.sessions or 1
    site = forest.site
    exits = site.pages["exits"].to_numpy() * site.inside
    exits[forest.outcomes] = 0
    page = int(exits.argmax())
    if not exits[page] or len(site.pages) == 1:
        return
    name, sessions = names.in_sentence(page), words.many("session")
    figure = f"{words.number(exits[page])}, or {words.percent(exits[page] / total)} of all"
    apart = "short of an outcome, " if forest.outcomes else ""
    if (exits == exits[page]).sum() > 1:
        said = f"{apart}no {words.one('page')} ends more {sessions} than {name}: {figure}."
    elif site.has_addresses:
        rate = words.percent(exits[page] / site.pages["views"].iloc[page])
        ending = f"{words.counted(exits[page], 'session')} end{'s' if exits[page] == 1 else ''}"
        said = f"the {words.one('page')} that loses most is {name}: "
        said += f"{ending} there, after {rate} of its views."
    else:
        said = f"{apart}more {sessions} end at {name} than anywhere else: {figure}."
    yield Finding("summary", capital(said), names.of(page), value=float(exits[page]))


def _broken(names: Names) -> Iterator[Finding]:
    site, words = names.forest.site, names.words
    broken = site.links[site.links["broken"]]
    if names.linked and len(broken):
        link = broken.nlargest(1, "clicks").to_dict("records")[0]
        source, target, clicks = link["source"], link["target"], link["clicks"]
        which = "A broken link"
        if len(broken) > 1:
            which = f"Of {words.number(len(broken))} broken links, "
            which += "the busiest" if clicks else "one"
        said = f"{which} leads from {names.in_sentence(source)} to {names.in_sentence(target)}"
        said += f", with {words.counted(clicks, 'click')}" if clicks else ""
        yield Finding("summary", said + ".", names.of(source), value=float(clicks))
    elif "errors" in site.pages:
        errors = (site.pages["errors"] * (site.pages["state"] == "broken") * site.inside).to_numpy()
        if errors[page := int(errors.argmax())]:
            times = "once" if errors[page] == 1 else f"{words.number(errors[page])} times"
            name = names.in_sentence(page)
            said = f"The busiest broken {words.one('page')}, {name}, failed {times}."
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


def _order_caveats(names: Names) -> Iterator[Finding]:
    forest, words, info = names.forest, names.words, names.forest.info
    if not names.linked and forest.site.has_addresses:
        said = (
            f"With no referrers, this shows the order in which {words.many('page')} were seen, "
            "and not how they are linked."
        )
        yield Finding("caveat", said)
    if info.ties == "merged":
        steps = forest.site.pages[forest.site.inside].sort_values(
            "visitors", ascending=False, kind="stable"
        )
        joint = steps.index[steps["page"].str.contains(JOINER, regex=False)]
        example = f", such as {names.in_sentence(joint[0])}" if len(joint) else ""
        said = (
            f"{words.many('page')} at the same time have no order, and are shown as one{example}."
        )
        yield Finding("caveat", capital(said))
    elif info.ties:
        said = f"Many {words.many('page')} share a time, and are shown in the order of their rows."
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
