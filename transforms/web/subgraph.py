"""`subgraph`: the pages of interest, and the paths that join them to a focus (WET, section 5)."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import Annotated, Any, Self

import numpy as np
from pydantic import BeforeValidator, Field, WithJsonSchema, model_validator

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.options import Name, Options
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import copy_of
from wakeline.transforms.step import Contract, Known, Step
from wakeline.transforms.web.centrality import CENTRALITIES
from wakeline.transforms.web.graph import NONE, Hierarchy, breadth_first
from wakeline.transforms.web.protection import protect_pages
from wakeline.transforms.web.site import Site, site_contract, site_of
from wakeline.transforms.web.visits import Visits, home_page, landing_pages, with_site


def _weights(value: Any) -> Any:
    return {value: 1} if isinstance(value, str) else value


Weights = Annotated[
    dict[Name, Annotated[float, Field(gt=0, le=1e6)]],
    BeforeValidator(_weights),
    WithJsonSchema({"type": ["string", "object"], "additionalProperties": {"type": "number"}}),
]


class PageSelection(Options):
    """Which pages of a large site matter."""

    by: Weights | None = None
    """What to rank pages by: a page metric, `pagerank`, `betweenness`, `closeness` or `degree`; or
    several with weights, as in `{views: 2, pagerank: 1}`. By default `views`, or `clicks_in` for a
    list of links."""
    top: int | None = Field(None, ge=1)
    """Take this many of the highest pages."""
    share: float | None = Field(None, gt=0, le=1)
    """Take the highest pages that together have this share of the total, such as 0.8."""
    max_nodes: int | None = Field(None, ge=1)
    """The most pages in all, including those that only connect others to the focus."""
    max_levels: int | None = Field(None, ge=1)
    """The most links between the focus and a page."""

    @model_validator(mode="after")
    def _one_threshold(self) -> Self:
        if self.top and self.share:
            raise ValueError("`top` and `share` both say how many pages to take. Keep one.")
        return self

    def scores(self, site: Site, seed: int) -> Floats:
        """Each criterion counts as a page's share of its total, so that units do not matter."""
        total = np.zeros(len(site.pages))
        for name, weight in (self.by or {site.main_metric: 1}).items():
            metric = site.metric(name, ("by",), list(CENTRALITIES), number=True)
            if metric in site.pages:
                values = site.pages[metric].to_numpy(float, na_value=np.nan)
            else:
                values = CENTRALITIES[metric](site.graph, seed)
            values = np.nan_to_num(values, posinf=0, neginf=0) * site.inside
            values -= min(values.min(), 0)
            total += weight * values / (values.sum() or 1)
        return total

    def candidates(self, scores: Floats, tree: Hierarchy) -> Integers:
        """The pages of interest within `max-levels` of the root, the highest score first."""
        near = np.flatnonzero(tree.reached & (tree.depth <= (self.max_levels or len(scores))))
        order = near[np.lexsort((tree.depth[near], -scores[near].round(12)))]
        if self.share:
            running = np.cumsum(scores[order])
            return order[: np.searchsorted(running, self.share * running[-1] * (1 - 1e-9)) + 1]
        return order[: self.top]


def with_ancestors(candidates: Integers, trees: Sequence[Hierarchy], most: int) -> Flags:
    """The root, and each candidate in turn with its ancestors in every tree, if they fit.

    The paper stops at the first that does not fit. Going on lets nearer pages use the room left.
    """
    parents = [tree.parent.tolist() for tree in trees]
    chosen = {trees[0].root}
    for candidate in candidates.tolist():
        if len(chosen) >= most:
            break
        needed: set[int] = set()
        pending = [candidate]
        while pending and len(chosen) + len(needed) <= most:
            page = pending.pop()
            if page != NONE and page not in chosen and page not in needed:
                needed.add(page)
                pending += [parent[page] for parent in parents]
        if len(chosen) + len(needed) <= most:
            chosen |= needed
    flags = np.zeros(len(parents[0]), bool)
    flags[list(chosen)] = True
    return flags


class Subgraph(PageSelection, Step):
    """Keep the pages of interest, the shortest paths to them from a focus, and all their links."""

    focus: Name | None = None
    """The page that all others are joined to. By default `/`, or else the main landing page."""

    def contract(self, known: Known) -> Contract:
        protects = ("pages", "links") if copy_of("pages") in known.tables else None
        own = replace(site_contract(known), protects=protects, protection=protect_pages)
        return replace(own, windowed=True)

    def apply(self, data: Dataset) -> Dataset:
        site = site_of(data)
        if self.focus:
            focus = site.find(self.focus, ("focus",))
        else:
            focus = home_page(site, landing_pages(site, Visits.of(data, site)))
        tree = breadth_first(site.graph, focus)
        scores = self.scores(site, data.run.spec.seed)
        most = self.max_nodes or (len(scores) if self.top or self.share else 200)
        kept = with_ancestors(self.candidates(scores, tree), [tree], most)
        narrowed = site.narrowed(kept, focus)
        data.report.note(
            f"subgraph kept {kept.sum():,} of {counted(site.inside.sum(), 'page')} and "
            f"{counted(len(narrowed.links), 'link')}, with "
            f"{scores[kept].sum() / (scores.sum() or 1):.0%} of the "
            f"{' and '.join(self.by or [site.main_metric])}"
        )
        return with_site(data, narrowed)
