"""What a view shows besides flows: land, places, labels, a scale bar and the close-ups' frames."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field, Value
from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout.land import paths
from wakeline.compilers.marks.maps.layout.viewport import Viewport, border
from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.scales.position import round_below_code
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, haloed, ribbon, rule, symbol, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.labels import Anchor, place_labels
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Integers

_LABEL_ZOOMS = (1, 2, 4, 8)
_LABEL_SIZE = 11
_PAPER = {True: ("#0a0e15", "#151d2a", "#2c384c"), False: ("#fafbfd", "#eef0f3", "#d6dae0")}


@dataclass(frozen=True, eq=False)
class Ground:
    number: int
    viewport: Viewport
    network: Network
    options: MapOptions
    theme: Theme
    zoom: Zoom
    chosen: int | None
    budget: int
    """Bytes for the base map."""

    @cached_property
    def places(self) -> pd.DataFrame:
        """The view's places by their number in the network, the busiest first."""
        flows = self.viewport.extent.flows
        used = self.network.touched(flows)
        out, into = (traffic[used] for traffic in self.network.traffic(flows))
        x, y = self.viewport.pixels(self.viewport.extent.points[used]).T
        squares = len(np.unique(np.column_stack([x, y]) // 40, axis=0))
        largest = np.clip(5.2 * np.sqrt(squares / len(used)), 1.8, 4.5)  # less where they crowd
        radius = largest * (0.3 + 0.7 * np.sqrt((out + into) / (out + into).max()))
        frame = pd.DataFrame({"x": x, "y": y, "r": radius, "out": out, "into": into}, index=used)
        return frame.iloc[np.argsort(-(out + into), kind="stable")]

    @cached_property
    def below(self) -> list[Layer]:
        box, (sea, land, coast) = self.viewport.box, _PAPER[self.theme.dark]
        backdrop = cell(
            None,
            name=f"ground_{self.number}",
            x=0,
            y=0,
            x2=box.width,
            y2=box.height,
            fill=sea,
            cursor="grab",
        )
        if self.viewport.land is None:
            return [backdrop]
        tolerance = 0.2
        while sum(map(len, drawn := paths(self.viewport.land, tolerance))) > self.budget:
            tolerance *= 1.6
        rows = pd.DataFrame({"path": drawn, "fill": [land, "transparent"]})
        outlines = ribbon(
            rows[rows["path"] != ""],
            name=f"land_{self.number}",
            fill=Field("fill"),
            stroke=coast,
            stroke_width=0.7,
            stroke_join="round",
        )
        return [backdrop, *self.zoom.move(outlines)]

    def veil(self) -> list[Layer]:
        """The sea again, to mute the flows while a place is selected, and the land as a tint."""
        coast = _PAPER[self.theme.dark][2]
        tint = Expr(f"datum.fill === 'transparent' ? datum.fill : '{coast}'")
        looks: list[dict[str, Value]] = [
            {"fill_opacity": 0.86, "cursor": None},
            {"fill_opacity": 0.28, "fill": tint},
        ]
        return [
            replace(x, name="", channels={**x.channels, **look}, when="isValid(place)", lite=False)
            for x, look in zip(self.below, looks, strict=False)
        ]

    def above(self, numbers: pd.Series, used: Integers, names: str) -> list[Layer]:
        """The places that are `used`, by the `numbers` that the chart knows them by."""
        theme, sea = self.theme, _PAPER[self.theme.dark][0]
        places = self.places[self.places.index.isin(used)]
        frame = places.assign(place=numbers[places.index]).iloc[::-1]
        rows = Rows(frame, f"spots_{self.number}", {"out": 6, "into": 6})
        tips = [
            Tip("Place", Expr(f"{names}[datum.place]")),
            Tip("Out", Field("out"), ","),
            Tip("In", Field("into"), ","),
        ]
        labels = self.labels[self.labels["place"].isin(used)]
        factor = self.zoom.factor
        label = text(
            Rows(labels.drop(columns="place"), f"names_{self.number}", 1),
            name=f"labels_{self.number}",
            dx=Field("dx"),
            dy=Field("dy"),
            align=Field("align"),
            fill=theme.ink,
            font_size=_LABEL_SIZE,
            when=f"datum.level === min({len(_LABEL_ZOOMS) - 1}, floor(log({factor}) / LN2))",
        )
        totals = "format(datum.out, ',') + ' out, ' + format(datum.into, ',') + ' in'"
        whole = " over all periods" if self.network.moves.calendar else ""
        box = self.viewport.box
        caption = text(
            rows,
            name=f"selected_{self.number}",
            text=Expr(f"{names}[datum.place]"),
            x=box.width - 10,
            y=box.height - 28,
            align="right",
            limit=box.width - 120,
            font_size=12,
            font_weight="bold",
            fill=theme.ink,
            when="datum.place === place",
        )
        figures = replace(
            caption,
            name=f"totals_{self.number}",
            channels={
                **caption.channels,
                "text": Expr(f"{totals} + '{whole}'"),
                "y": box.height - 13,
                "font_weight": "normal",
                "font_size": 11,
            },
        )
        moving = self.zoom.move(
            symbol(
                rows,
                size=Expr("4 * datum.r * datum.r"),
                fill=theme.ink,
                stroke=sea,
                stroke_width=0.6,
            ),
            symbol(
                rows,
                size=Expr("pow(2 * datum.r + 8, 2)"),
                stroke=theme.ink,
                stroke_width=1.5,
                when="datum.place === place",
            ),
            # A small circle is hard to hit.
            symbol(
                rows,
                name=f"places_{self.number}",
                size=Expr("pow(2 * datum.r + 6, 2)"),
                fill="transparent",
                cursor="pointer",
                tooltip=tips,
            ),
            *haloed(label, sea),
        )
        return [*moving, *haloed(caption, sea), *haloed(figures, sea)]

    @cached_property
    def labels(self) -> pd.DataFrame:
        """A set of labels for each level of zoom, since more fit as the reader closes in."""
        box, wanted = self.viewport.box, self.options.labels
        if wanted is None:
            wanted = int(np.clip(box.width * box.height / 40_000, 6, 20))
        places = self._by_prominence()
        names = self.network.places["name"].iloc[places.index]
        short = [_brief(name, min(190, box.width / 2.5)) for name in names]
        found = []
        for level, factor in enumerate(_LABEL_ZOOMS):
            most = min(wanted * factor**2, 200, self.budget // 400)
            anchors = [
                Anchor(name if rank < 1.3 * most else "", x * factor, y * factor, r + 1)
                for rank, (name, x, y, r) in enumerate(
                    zip(short, places["x"], places["y"], places["r"], strict=True)
                )
            ]
            margins = [(0, 0, 2, box.height), (box.width - 2, 0, box.width, box.height)]
            bar = [*margins, (0, box.height - 30, 110, box.height)] * (level == 0)
            for label in place_labels(
                anchors, box.width * factor, box.height * factor, obstacles=bar
            )[:most]:
                at = anchors[label.index]
                position = (at.x / factor, at.y / factor, label.x - at.x, label.y - at.y)
                found.append((places.index[label.index], level, label.text, label.align, *position))
        return pd.DataFrame(
            found, columns=["place", "level", "text", "align", "x", "y", "dx", "dy"]
        )

    def _by_prominence(self) -> pd.DataFrame:
        """The chosen place, then by traffic, which counts for less beside a busier place."""
        places = self.places[
            (np.arange(len(self.places)) < 500) | (self.places.index == self.chosen)
        ]
        points = places[["x", "y"]].to_numpy()
        apart = np.linalg.norm(points[:, None] - points, axis=2)
        alone = np.where(np.tri(len(points), k=-1, dtype=bool), apart, np.inf).min(axis=1)
        score = (places["out"] + places["into"]).to_numpy() * np.minimum(alone, 70)
        return places.iloc[np.lexsort((-score, places.index != self.chosen))]

    def scale_bar(self) -> list[Layer]:
        metres = self.viewport.metres_per_pixel(self.network)
        if metres is None:
            return []
        most = f"({90 * metres:.6g} / {self.zoom.factor})"
        length = round_below_code(most)
        caption = f"{length} >= 1000 ? {length} / 1000 + ' km' : format({length}, '~g') + ' m'"
        y, muted = self.viewport.box.height - 10, self.theme.muted
        return [
            rule(
                None,
                name=f"scale_{self.number}",
                x=10,
                x2=Expr(f"10 + 90 * {length} / {most}"),
                y=y,
                y2=y,
                stroke=muted,
            ),
            text(None, text=Expr(caption), x=10, y=y - 9, font_size=10, fill=muted),
        ]

    def frames(self, others: Sequence[Viewport]) -> list[Layer]:
        """On an overview, where each close-up is."""
        extent, boxes = self.viewport.extent, []
        for other in others if extent.view.is_overview else ():
            view = other.extent.view
            if view.is_overview:
                continue
            inner = extent.points[self.network.touched(other.extent.flows)]
            points = self.viewport.pixels(
                extent.projection(*border(view.box)) if view.box else inner
            )
            if len(points := points[np.isfinite(points).all(axis=1)]):
                size = (self.viewport.box.width, self.viewport.box.height)
                ends = np.array([points.min(axis=0) - 6, points.max(axis=0) + 6])
                boxes.append(ends.clip(0, size).ravel())
        rows = pd.DataFrame(boxes, columns=["x", "y", "x2", "y2"])
        outline = cell(
            rows,
            name=f"frames_{self.number}",
            stroke=self.theme.muted,
            stroke_width=0.8,
            stroke_dash=[3, 2],
        )
        return self.zoom.move(outline) if boxes else []


def _brief(name: str, width: float) -> str:
    """A long name loses a remark in brackets before it is cut."""
    name = name[:200]
    if text_width(name, _LABEL_SIZE) > width:
        name = re.sub(r"(?<=\S) \([^()]*\)", "", name)
    return shorten(name, width, _LABEL_SIZE)
