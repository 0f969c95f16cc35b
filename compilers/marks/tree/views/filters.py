"""The sliders that filter links by their clicks, and pages by a metric (WET, section 6.4.1)."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from wakeline.compilers.guides import slider
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.slider import RangeSlider, bin_edges, bins_of, histogram
from wakeline.compilers.marks.tree.layout.figures import FORWARD
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.nodes import THIS_ROOT
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text.wording import capital


class Filters:
    """The filters of the node-link views."""

    def __init__(self, views: Sequence[ViewData], encodings: Encodings, canvas: Canvas) -> None:
        self.views, self.encodings, self.canvas = views, encodings, canvas
        self.lines = pd.concat(map(_always_drawn, views))[["root", "clicks"]].astype(float)
        overlays = (view.links[["root", "clicks"]].astype(float) for view in views)
        every = pd.concat([self.lines, *overlays])
        self.edges = bin_edges(every["clicks"].to_numpy())
        roots = range(1 + max(root for root, _ in views[0].figures))
        self.peaks = every.groupby("root")["clicks"].max().reindex(roots).fillna(0).tolist()
        """The most clicks on a link from each root."""
        self.peaks[0] = max(self.peaks[0], canvas.domains.extents["clicks"][1])

    def binned(self, rows: pd.DataFrame) -> pd.DataFrame:
        """With the `bin` of each row's clicks."""
        if "clicks" not in rows:
            return rows
        return rows.assign(bin=bins_of(rows["clicks"].to_numpy(float), self.edges))

    @staticmethod
    def link_passes() -> str:
        return slider.passes("link_range", "datum.bin")

    @staticmethod
    def page_passes() -> str:
        return " && ".join(
            slider.passes(f"{channel}_range", f"page_bins[{channel}_by][datum.page]")
            for channel in ("size", "colour")
        )

    def draw(self, page: Layout) -> list[Signal]:
        encodings, theme, words = self.encodings, self.canvas.theme, self.canvas.words
        boxes = [cell.row(slider.HEIGHT) for cell in page.grid(3, 160)]
        links = RangeSlider("link_range", boxes[0], "filter_titles[0]", "link_edges")
        counts = histogram(self.binned(self.lines)[["root", "bin"]], "link_counts")
        page.add(links.panel(counts, theme, THIS_ROOT))
        names = encodings.names
        by = words.many("click") if names.linked else "use"
        titles = [f"{capital(names.links)} by {by}", f"{capital(words.many('page'))} by "]
        signals = [
            Signal("most_clicks", [peak or 1 for peak in self.peaks]),
            Signal("link_edges", [words.compact(edge) for edge in self.edges]),
            Signal("filter_titles", titles),
            *links.signals(len(self.edges) - 1),
        ]
        counts = histogram(self._page_bins(), "page_counts")
        for channel, metric, box, when in (
            ("size", encodings.size, boxes[1], None),
            ("colour", encodings.colour, boxes[2], f"colour_by < {len(encodings.numeric)}"),
        ):
            chosen = f"{channel}_by"
            title = f"filter_titles[1] + lower(metric_titles[{chosen}])"
            pages = RangeSlider(
                f"{channel}_range", box, title, f"metric_edges[{chosen}]", chosen, when
            )
            page.add(pages.panel(counts, theme, f"{THIS_ROOT} && datum.metric === {chosen}"))
            signals += pages.signals(len(encodings.metrics[metric].edges) - 1)
        return signals

    def _page_bins(self) -> pd.DataFrame:
        shown = pd.concat(view.nodes[["root", "page"]] for view in self.views).drop_duplicates()
        shown = shown[shown["page"] < len(self.encodings.frame)]
        return pd.concat(
            shown[["root"]].assign(metric=index, bin=metric.bins[shown["page"]])
            for index, metric in enumerate(self.encodings.numeric)
        )


def _always_drawn(view: ViewData) -> pd.DataFrame:
    if view.view == "sessions":
        return view.links[view.links["kind"] == FORWARD]
    return view.nodes[view.nodes["depth"] > 0]
