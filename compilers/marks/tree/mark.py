"""The `tree` mark: how do people come in, where do they go, and where do they leave?"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Self

import pandas as pd
from pydantic import PrivateAttr

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Disclosure, Mark
from wakeline.compilers.marks.tree import data as reading
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.text import findings, measures, names
from wakeline.compilers.marks.tree.views.scene import MAX_SEARCHED, TreeScene
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.web.forest import TABLES, Forest
from wakeline.transforms.web.rates import SESSIONS
from wakeline.transforms.web.site import has_ready_links, site_contract, site_of
from wakeline.transforms.web.tree_table import tree_table
from wakeline.transforms.web.trees import ForestBuilder


class Tree(TreeOptions, Mark):
    """The paths that sessions took, and a site as a tree of its links or of their use."""

    _settled: bool = PrivateAttr(False)

    def discloses(self, known: Known) -> Disclosure | None:
        ready = "_views" not in known.tables and ("links" in known.tables or has_ready_links(known))
        links = Disclosure("ready links have no sessions", "Give `paths` the page views")
        return links if ready and "user" in known.roles else None

    def contract(self, known: Known) -> Contract:
        own = ("tree", "local_maxima", *TABLES)
        contract = site_contract(known, *own, SESSIONS)
        made = "links" in (*known.tables, *contract.adds_tables)
        # It draws the links from its own tables, so it asks for these only where they are missing.
        return replace(contract, protects=own, tables={} if made else contract.tables)

    def apply(self, data: Dataset) -> Dataset:
        site = site_of(data)
        builder = ForestBuilder(self, data, site, self.window)
        absent = self._settled and self.select not in builder.site.names  # from this one facet
        forest = builder.forest(None if absent else self.select)
        maxima = builder.local_maxima(forest)
        shares = [
            f"{row['method']} over {row['over']} {row['share']:.0%} ({row['kept']:,} of "
            f"{row['total']:,})"
            for row in maxima.to_dict("records")
            if pd.notna(row["share"])
        ]
        method = forest.info.method
        if shares and method != "paths":
            data.report.note(f"local maximum links kept: {'; '.join(shares)}")
        if method != "paths" and reading.extent(forest, method, forest.root) == 1:
            data.report.warn(
                f"no link that the {method} tree counts leaves '{forest.names[forest.root]}', "
                "so it has only its root. Choose another `root`"
            )
        if findings.misses_most(forest):
            data.report.note("the tree holds few sessions. `entrances: true` shows every way in")
        return (data if "links" in data.tables else site.added_to(data)).adding(
            tree=tree_table(forest, data),
            local_maxima=data.engine.load("local_maxima", maxima, ("method", "over")),
            **builder.tables(forest),
        )

    def settled(self, result: Dataset) -> Self:
        forest = Forest.of(result)
        chosen = {"method": forest.info.method, "entrances": forest.from_outside}
        chosen["merge_ties"] = forest.info.ties == "merged"
        chosen_page = forest.info.selected
        select = None if chosen_page is None else forest.names[chosen_page]
        same = self.model_copy(update={**chosen, "select": select})
        same._settled = True
        return same

    def nouns(self, data: Dataset) -> Mapping[str, tuple[str, str]]:
        return names.nouns(Forest.of(data).site)

    def describe(self, data: Dataset, words: Wording) -> Iterable[Measure]:
        return measures.series_of(names.Names(Forest.of(data), words, self.mask))

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        cleaning = data.tables["cleaning"].frame() if "cleaning" in data.tables else None
        return findings.findings_of(names.Names(Forest.of(data), words, self.mask), cleaning)

    def domains(self, data: Dataset) -> Domains:
        forest = Forest.of(data)
        coloured = reading.categories(forest, forest.site.metric(self.color, ("color",)))
        return Domains(None, forest.site.names, coloured, reading.extents(forest))

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        forest = Forest.of(data)
        tree = TreeScene(forest, self, canvas)
        room = tree.selection.max_pages
        views = [view for view in forest.info.views if view != "paths"]
        reached = max((reading.extent(forest, view, forest.root) for view in views), default=0)
        if reached > room and not self.subgraph.model_fields_set:
            data.report.note(
                f"a view has room for up to {room:,} of the {reached:,} pages. Set the "
                "mark's `subgraph` to choose others, or more"
            )
        details = [
            Detail("searched", MAX_SEARCHED),
            Detail("roots", len(forest.info.roots), 1),
            Detail("menus", 1),
            Detail("most", room, 1),
        ]
        return Drawing(tree.scene, details)
