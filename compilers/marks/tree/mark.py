"""The `tree` mark: how is our site built, and how is it really used?"""

from __future__ import annotations

import pandas as pd

from wakeline.compilers.budget import fit, weigh
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.tree.captions import extent
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.picture import Picture
from wakeline.compilers.marks.tree.survey import Survey
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.web.site import site_contract, site_of

_PAGE_BYTES = 150  # less than any page takes, so more roots than this allows need not be tried


class Tree(TreeOptions, Mark):
    """A site as a radial tree of its links or of their use, and as a graph of visitors' paths."""

    def contract(self, known: Known) -> Contract:
        return site_contract(known, "tree", "local_maxima")

    def apply(self, data: Dataset) -> Dataset:
        site = site_of(data)
        survey = Survey(self, data, site)
        maxima = survey.local_maxima()
        shares = [
            f"{row['method']} over {row['over']} {row['share']:.0%} ({row['kept']:,} of "
            f"{row['total']:,})"
            for row in maxima.to_dict("records")
            if pd.notna(row["share"])
        ]
        if shares:
            data.report.note(f"local maximum links kept: {'; '.join(shares)}")
        table = survey.table()
        if len(table) == 1:
            data.report.warn(
                f"no link that the {survey.method} tree counts leaves '{site.names[survey.root]}', "
                "so it has only its root. Choose another `root`"
            )
        return (data if "links" in data.tables else site.added_to(data)).adding(
            survey,
            tree=data.engine.load("tree", table, ("depth", "page")),
            local_maxima=data.engine.load("local_maxima", maxima, ("method", "over")),
        )

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        survey = data.fact(Survey)
        assert survey is not None
        picture = Picture(survey, canvas)
        reached = max(extent(survey, view, survey.root) for view in survey.views)
        if reached > picture.most and not self.subgraph.model_fields_set:
            data.report.note(
                f"a view has room for up to {picture.most:,} of the {reached:,} pages. Set the "
                "mark's `subgraph` to choose others, or more"
            )
        pages, limit = picture.most, canvas.max_bytes
        roots = min(len(survey.roots), max(1, limit // (_PAGE_BYTES * min(pages, reached))))
        if weigh(scene := picture.scene(pages, roots), canvas) <= limit:
            return scene
        # The reader's other roots go first, then the other metrics, and the pages last.
        if roots > 1 and weigh(picture.scene(pages, 1), canvas) <= limit:
            return fit(lambda count: picture.scene(pages, count), roots, canvas)
        return fit(lambda count: picture.scene(count, 1, menus=False), pages, canvas)
