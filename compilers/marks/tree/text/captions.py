"""What the tree chart says in words."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np

from wakeline.compilers.marks.tree.figures import Figure
from wakeline.compilers.marks.tree.options import View
from wakeline.compilers.marks.tree.survey import Survey
from wakeline.compilers.text.metrics import shorten
from wakeline.grammar.report import counted

HINT = (
    "Click a page to follow its path. Drag the sliders' ends to filter. Ctrl and scroll zooms, "
    "with more labels; double-click resets."
)
_HEADINGS = {
    "structure": "How it is built: the shortest paths from {}",
    "usage": "How it is used: the busiest paths from {}",
    "sessions": "The paths that pass through {}",
}
_READING = {
    "structure": "In the structure, each page hangs on a shortest chain of links from the root.",
    "usage": "In the usage tree, pages hang on the links that together carry most clicks, over {}.",
    "sessions": "In the session graph, linked pages pull together; arrows show the way people go.",
}


def _name(survey: Survey, page: int) -> str:
    name = survey.site.names[page]
    return "the home page" if name == "/" else shorten(name[:300], 260, 12, bold=True)


def title(survey: Survey) -> str:
    if survey.views == ["sessions"]:
        return f"How visitors move around {_name(survey, (survey.through or [survey.root])[0])}"
    subject = "the site is linked" if survey.views == ["structure"] else "visitors move"
    return f"How {subject} from {_name(survey, survey.root)}"


def extent(survey: Survey, view: View, root: int) -> int:
    """The pages that a view would have, with room for all."""
    if view != "sessions":
        return int(survey.tree(root, view).reached.sum())
    graph = survey.traffic(root, view).graph
    return len(np.unique(np.concatenate([graph.source, graph.target, survey.through or [root]])))


def _pages(survey: Survey, view: View, root: int, figure: Figure) -> str:
    shown, total = len(figure.nodes), extent(survey, view, root)
    return (f"{shown:,} of " if shown < total else "") + counted(total, "page")


def views(
    survey: Survey, view: View, roots: Sequence[int], figures: Sequence[Figure]
) -> list[list[str]]:
    """A heading and a line of figures for each root."""
    lines = []
    for root, figure in zip(roots, figures, strict=True):
        facts, subject, form = [_pages(survey, view, root, figure)], [root], _HEADINGS[view]
        if view == "sessions":
            subject, paths = survey.through or subject, survey.traffic(root, view).paths
            facts += [] if paths is None else [counted(paths, "path")]
            form = "The busiest links around {}" if paths is None else form
        else:
            kept, total = survey.tree(root, view).local_maxima()
            facts += [f"{kept / total:.0%} hang on their busiest incoming link"] if total else []
        names = " or ".join(_name(survey, page) for page in subject)
        lines.append([form.format(names), "  ·  ".join(facts)])
    return lines


def notes(survey: Survey, figures: Mapping[View, Figure]) -> list[str]:
    basis = survey.traffic(survey.root, "usage").basis
    said = [_READING[view].format(basis) for view in figures]
    if set(figures) - {"sessions"}:
        said.append("Rings count clicks. A name with no leading / continues its parent's.")
    if "sessions" in figures and (least := survey.options.min_clicks):
        said.append(f"The session graph has the links with {least:,g} clicks or more.")
    if any(len(f.nodes) < extent(survey, view, survey.root) for view, f in figures.items()):
        by = " and ".join(survey.options.subgraph.by or [survey.site.main_metric])
        said.append(
            "Shown are the pages on the busiest links."
            if list(figures) == ["sessions"]
            else f"Shown are the top pages by {by.replace('_', ' ')}, and those that lead to them."
        )
    trees = [survey.tree(survey.root, view).reached for view in figures if view != "sessions"]
    if trees and (apart := int((survey.site.inside & ~np.any(trees, axis=0)).sum())):
        pages, root = counted(survey.site.inside.sum(), "page"), _name(survey, survey.root)
        said.append(f"From {root}, these links do not lead to {apart:,} of the site's {pages}.")
    if any(figure.hidden_links for figure in figures.values()):
        said.append("Where links are very many, only the busiest are drawn.")
    return [" ".join(said)]


def omitted(
    survey: Survey, figures: Mapping[View, Figure], fewer: bool, roots: int, menus: bool
) -> list[str]:
    cuts = []
    if roots < len(survey.roots):
        cuts.append(f"offers {roots} of {len(survey.roots)} roots")
    if not menus:
        cuts.append("has fewer metrics")
    if fewer:
        cuts.append(f"draws only {counted(max(len(f.nodes) for f in figures.values()), 'page')}")
    return [f"To fit max-bytes, the chart {' and '.join(cuts)}."] if cuts else []


def summary(survey: Survey, figures: Mapping[View, Figure]) -> str:
    root, said = survey.root, []
    for view, figure in figures.items():
        pages = _pages(survey, view, root, figure)
        if view == "sessions":
            said.append(f"A graph of visitors' moves between {pages}.")
        else:
            depth = counted(figure.nodes["depth"].max(), "click")
            said.append(
                f"A radial {view} tree of {pages}, up to {depth} from {_name(survey, root)}."
            )
    tree = survey.tree(root, survey.method)
    if tree.clicks.any():
        page = int(tree.clicks.argmax())
        said.append(
            f"The busiest link leads from {_name(survey, tree.parent[page])} to "
            f"{_name(survey, page)}, with {counted(tree.clicks[page], 'click')}."
        )
    return " ".join(said)
