"""The title, the views' headings and shares, the levels' names, and the footnotes."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
import pandas as pd

from wakeline.compilers.marks.tree.data import extent, seeds, sessions_covered
from wakeline.compilers.marks.tree.layout.figures import FORWARD, Figure
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.wording import capital, joined
from wakeline.transforms.web.forest import View
from wakeline.transforms.web.ties import JOINER

Figures = Mapping[View, Figure]


def title(names: Names) -> str:
    forest, sessions = names.forest, names.words.many("session")
    info, root = forest.info, names.in_sentence(forest.root)
    if info.views == ["sessions"]:
        return f"How {sessions} move around {names.in_sentence(seeds(forest, forest.root)[0])}"
    if info.backwards:
        return f"How {sessions} reach {root}"
    if forest.from_outside:
        return f"Where {sessions} start, and where they go"
    if info.views == ["structure"] and names.linked:
        return f"How the site is linked from {root}"
    return f"Where {sessions} go from {root}" if info.sessions else f"The links from {root}"


def heading(names: Names, view: View, root: int) -> str:
    forest = names.forest
    if view == "sessions":
        pages = joined(map(names.in_sentence, seeds(forest, root)), "or")
        known = forest.info.sessions is not None
        return f"The {'paths that pass through' if known else 'busiest links around'} {pages}"
    start = "from every way in" if forest.from_outside else f"from {names.in_sentence(root)}"
    if view == "paths":
        way = f"on their way to {names.in_sentence(root)}" if forest.info.backwards else start
        return f"The paths that {names.words.many('session')} took {way}"
    if view == "usage":
        return f"How it is used: the busiest {names.links} {start}"
    if names.linked:
        return f"How it is built: the shortest paths {start}"
    return f"The shortest chains of {names.links} {start}"


def share(names: Names, view: View, root: int, figure: Figure) -> str:
    """How much of the data a view shows."""
    forest, words, nodes = names.forest, names.words, figure.nodes
    real = nodes[nodes["page"] < forest.size]
    pages, total = real["page"].unique(), forest.info.sessions

    def part(count: float, whole: float, noun: str) -> str:
        if count >= whole:
            return ("all " if whole > 1 else "") + words.counted(whole, noun)
        return f"{words.percent(count / whole)} of {words.counted(whole, noun)}"

    parts = []
    if total and forest.from_outside and view != "sessions":
        first = real[real["depth"] == (2 if forest.info.sources else 1)]
        entries = forest.site.pages["entries"].iloc[pages]
        landed = (first["sessions"] if view == "paths" else entries).sum()
        named = f" ({words.percent(landed / total)} with their {names.landing} named)"
        everyone = part(total, total, "session") + (named if landed < total else "")
        parts.append(everyone if view == "paths" else part(landed, total, "session"))
    elif total:
        parts.append(part(sessions_covered(forest, view, root) or 0, total, "session"))
    if view == "sessions":
        clicks = figure.links["clicks"][figure.links["kind"] == FORWARD].sum()
    else:
        clicks = real["clicks"][real["parent"].between(0, forest.size - 1)].sum()
    if every := forest.info.moves if view == "paths" else forest.site.graph.clicks.sum():
        parts.append(part(clicks, every, "click"))
    drawn, site = len(pages), int(forest.site.inside.sum())
    if forest.info.ties == "merged":  # count the steps themselves, and not their combinations
        drawn, site = (
            len({step for page in numbers for step in forest.names[page].split(JOINER)})
            for numbers in (pages, np.flatnonzero(forest.site.inside))
        )
    some = "all " if site > 1 else ""
    if drawn < site:
        some = f"{words.number(drawn)} of "
    return f"Shows {joined([*parts, some + words.counted(site, 'page')])}"


def levels(names: Names, deepest: int) -> list[str]:
    """A name for each depth, from the root's."""
    forest, words = names.forest, names.words
    first = ["Goal" if forest.info.backwards else "Start"]
    if forest.from_outside:
        first = ["", *(["Source"] if forest.info.sources else []), capital(names.landing)]
    before = " before" if forest.info.backwards else ""
    later = [words.counted(clicks, "click") + before for clicks in range(1, deepest + 1)]
    return [*first, *later][: deepest + 1]


def branch_counts(names: Names, nodes: pd.DataFrame) -> list[str]:
    """`171 · 93% leave`, for each node of the paths taken. Nobody "leaves" at an outcome."""
    words, forest = names.words, names.forest

    def count(page: int, sessions: int, ended: int) -> str:
        if not ended:
            return words.number(sessions)
        verb = "leave" if forest.site.has_addresses and page not in forest.outcomes else "end here"
        verb = "start here" if forest.info.backwards else verb
        share = "all" if ended == sessions else words.percent(ended / sessions)
        return f"{words.number(sessions)} · {share} {verb}"

    return [count(*row) for row in nodes[["page", "sessions", "ended"]].to_numpy().tolist()]


def notes(
    names: Names, options: TreeOptions, figures: Figures, radial: bool, is_split: bool
) -> list[str]:
    words, said = names.words, []
    if is_split:
        said.append("A number with + says how many more branches lie beyond it.")
    if options.window:
        when = words.span(options.window.start, options.window.end)
        said.append(f"{capital(words.many('session'))} that start in {when}.")
    if not radial and {"structure", "usage"} & set(figures):
        ways = f", or for a way in the {words.many('session')}" if names.forest.from_outside else ""
        said.append(f"Numbers count the {words.many('click')} on each line{ways}.")
    if radial and set(figures) - {"sessions"} and names.forest.site.has_addresses:
        said.append("A name with no leading / continues its parent's.")
    if "sessions" in figures and (least := options.min_clicks):
        said.append(
            f"Links in the graph have {words.compact(least)} {words.many('click')} or more."
        )
    return [" ".join(said)] if said else []


def guide(names: Names, options: TreeOptions, figures: Figures) -> list[str]:
    forest, words = names.forest, names.words
    page, pages, sessions = words.one("page"), words.many("page"), words.many("session")
    said = []
    if "paths" in figures:
        said.append(
            f"Each branch of the paths taken is a sequence that {sessions} followed, with "
            f"repeats of one {page} counted once. Rare branches are folded into “other”."
        )
    if "structure" in figures:
        said.append(
            f"In the shortest paths, each {page} hangs on a shortest chain of {names.links}."
        )
    if "usage" in figures:
        kept, total = forest.trees[forest.root, "usage"].local_maxima()
        said.append(
            f"In the busiest {names.links}, each {page} appears once, in the tree that carries "
            f"most {words.many('click')} over {forest.basis(forest.root, 'usage').basis}. "
            f"{words.number(kept)} of {words.number(total)} hang on their busiest way in. A chain "
            "in it need not be one that anybody took."
        )
    if "sessions" in figures:
        said.append(f"In the graph, {pages} that follow each other pull together.")
    trees = [view for view in figures if view in ("structure", "usage")]
    if any(len(figures[v].nodes) < extent(forest, v, forest.root) for v in trees):
        by = joined(options.subgraph.by or [forest.site.main_metric]).replace("_", " ")
        said.append(f"Shown are the top {pages} by {by}, and those that lead to them.")
    if trees:
        reached = np.any([forest.trees[forest.root, view].reached for view in trees], axis=0)
        if apart := int((forest.site.inside & ~reached[: forest.size]).sum()):
            said.append(f"These {names.links} do not lead to {words.counted(apart, 'page')}.")
    if any(figure.hidden_links for figure in figures.values()):
        said.append(f"Where {names.links} are very many, only the busiest are drawn.")
    return said


def hint(names: Names, zooms: bool, is_split: bool) -> str:
    more = " Ctrl and scroll zooms, with more labels; double-click resets."
    opens = ", or a + to open its branch" if is_split else ""
    return f"Click {names.words.a('page')} to follow its path{opens}.{more if zooms else ''}"


def omitted(names: Names, roots: int, menus: bool, pages: int | None) -> list[Omission]:
    words, every = names.words, len(names.forest.info.roots)
    cuts = [f"offers {words.number(roots)} of {words.number(every)} roots"] if roots < every else []
    if not menus:
        cuts.append("has fewer metrics")
    cuts += [f"draws only {words.counted(pages, 'page')}"] if pages is not None else []
    said = f"To stay small, the chart {joined(cuts)}."
    return [Omission(said, "Raise `max-bytes` for more")] if cuts else []


def summary(names: Names, figures: Figures, radial: bool) -> str:
    root, said = names.forest.root, []
    tree = "A radial tree" if radial else "A tree"
    for view, figure in figures.items():
        kind = "A graph" if view == "sessions" else tree
        said.append(f"{kind}. {heading(names, view, root)}. {share(names, view, root, figure)}.")
    return " ".join(said)
