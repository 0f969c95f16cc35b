"""A view's places: arrivals against departures, and round trips, as the parts of a circle."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.maps.views.flows import FlowView
from wakeline.compilers.marks.maps.views.style import PERIODS
from wakeline.compilers.scales import Root
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import ribbon, svg_path, symbol
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text.metrics import abridge
from wakeline.transforms.arrays import Integers
from wakeline.transforms.places.flows import place_traffic

LONGEST = 120  # characters of a name
_SMALLEST = 1.3  # pixels of radius
_COUNTS = ("out", "into", "stay")


@dataclass(frozen=True, eq=False)
class PlaceView:
    view: FlowView

    @cached_property
    def by_period(self) -> bool:
        """Whether there is room for each place's traffic in each period."""
        viewport = self.view.viewport
        cells = len(viewport.extent.used) * viewport.network.steps
        return viewport.network.steps > 1 and cells <= self.view.style.canvas.max_bytes // 60

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each place or group and each run of levels. The busiest come first."""
        return self.view.viewport.once("places", self._place_rows)

    def _place_rows(self) -> pd.DataFrame:
        viewport, network = self.view.viewport, self.view.viewport.network
        shown, parts = np.setdiff1d(viewport.extent.used, viewport.offscreen), []
        steps = network.steps if self.by_period else 1
        for index, level in enumerate(viewport.levels):
            leads, slots = np.unique(level.leads[shown]), np.full(len(level.leads), -1)
            slots[shown] = np.searchsorted(leads, level.leads[shown])
            traffic = place_traffic(network.rows, slots, steps)
            whole = traffic.sum(axis=0)
            kind = int if (traffic % 1 == 0).all() else float
            counts = {
                name: pd.Series(sums.astype(kind).tolist(), dtype=object)
                for name, sums in zip(_COUNTS, traffic, strict=True)
            }
            parts.append(
                pd.DataFrame({"place": leads, "members": level.members[leads], **counts}).assign(
                    first=index,
                    peak=whole.max(axis=1),
                    now=whole[:, network.opening * self.by_period],
                    stays=traffic[2].sum(axis=1) > 0,
                )
            )
        frame = pd.concat(parts, ignore_index=True)
        frame["last"] = frame.groupby(["place", "members"])["first"].transform("max")
        frame = frame.drop_duplicates(["place", "members"])
        frame[["x", "y"]] = viewport.points[frame["place"]]
        return frame.sort_values(["now", "peak"], ascending=False, kind="stable")

    @cached_property
    def radius(self) -> Root:
        """Smaller where places crowd, or would hide the largest flows."""
        first = self.frame[self.frame["first"] == 0]
        squares = len(np.unique(first[["x", "y"]] // 40, axis=0))
        largest = min(10 * np.sqrt(squares / len(first)), self.view.style.usual_length / 5)
        box = self.view.viewport.box
        largest = min(largest, np.sqrt(box.width * box.height) / 58)
        return Root((0, float(self.frame["peak"].max())), (0, float(np.clip(largest, 4, 9))))

    def radii(self, frame: pd.DataFrame) -> np.ndarray:
        return np.maximum(self.radius(frame["now"].to_numpy()), _SMALLEST)

    def group_name(self, level: int, place: int) -> str:
        """`Oakland +2`. The places of a cluster count one by one."""
        name, more = self._names[place], self._more[level][place]
        if self.view.viewport.levels[level].leads[place] != place or not more:
            return name
        sizes = self.view.viewport.network.places.get("members")
        clustered = sizes is not None and sizes.iat[place] > 1
        return f"{re.sub(r' [+][0-9]+$', '', name) if clustered else name} +{more}"

    @cached_property
    def _names(self) -> list[str]:
        return list(self.view.viewport.network.places["name"].tolist())

    @cached_property
    def _more(self) -> list[Integers]:
        viewport = self.view.viewport
        sizes = viewport.network.places.get("members")
        counts = (np.bincount(one.leads, sizes, len(one.leads)) for one in viewport.levels)
        return [count.astype(int) - 1 for count in counts]

    def signals(self, used: Integers) -> list[Signal]:
        """Which place stands for each at each level, and the names of the groups."""
        levels, number = self.view.viewport.levels, self.view.number
        if len(levels) == 1:
            return []
        leads = [np.searchsorted(used, level.leads[used]).tolist() for level in levels]
        groups = [
            [
                abridge(self.group_name(index, place), LONGEST) if size > 1 else 0
                for place, size in zip(used, level.members[used], strict=True)
            ]
            for index, level in enumerate(levels)
        ]
        return [Signal(f"leads_{number}", leads), Signal(f"groups_{number}", groups)]

    def rows(self, kept: Integers, used: Integers) -> Rows:
        """The places that are `kept`, by their numbers among those `used`."""
        frame = self.frame[self.frame["place"].isin(kept)].iloc[::-1]
        frame = frame.assign(place=np.searchsorted(used, frame["place"]))
        columns = ["place", "x", "y", "first", "last", *_COUNTS]
        return Rows(frame[columns], f"spots_{self.view.number}")

    @property
    def counts(self) -> dict[str, str]:
        step = "period" if self.by_period else "0"
        return {f"n_{name}": f"datum.{name}[{step}]" for name in _COUNTS}

    def layers(self, rows: Rows, parts: bool) -> list[Layer]:
        """Without `parts`, plain dots."""
        view, style, theme = self.view, self.view.style, self.view.style.theme
        x, y = view.viewport.projection.expr()
        traffic = " + ".join(self.counts.values())
        let = {**self.counts, "n": traffic, "r": f"max({self.radius.expr('datum.n')}, {_SMALLEST})"}
        when = f"{view.at_level} && {traffic} > 0"
        tips = [
            Tip("Place", view.name("datum.place")),
            Tip("Out", style.counted("datum.n_out")),
            Tip("In", style.counted("datum.n_into")),
            *[Tip("Round trips", style.counted("datum.n_stay"))] * bool(self.frame["stays"].any()),
        ]
        if undirected := view.viewport.network.undirected:
            tips[1:3] = [Tip("In and out", style.counted("(datum.n_out + datum.n_into)"))]
        if view.viewport.network.steps > 1:
            tips.insert(1, Tip("Period", Expr(f"{PERIODS}[period]" if self.by_period else "'all'")))
        ends = (f"picked_{view.number}", view.lead("over_from"), view.lead("over_to"))
        ringed = " || ".join(f"datum.place === {end}" for end in ends)
        faint = Expr("datum.r < 2.2 ? 0.55 : 1")

        def disc(radius: str, condition: str = "true", **look: Any) -> Layer:
            size, shown = Expr(f"4 * pow({radius}, 2)"), f"{when} && ({condition})"
            return symbol(rows, x=x, y=y, size=size, when=shown, let=let, **look)

        def wedge(name: str, count: str, fill: str, condition: str = "true") -> Layer:
            """Clockwise from the top."""
            arc = ("datum.r", "datum.r", 0, "datum.turn > PI ? 1 : 0", 1)
            end = (f"round(100 * datum.r * {way}(datum.turn)) / 100" for way in ("sin", "-cos"))
            return ribbon(
                rows,
                name=f"{name}_{view.number}",
                x=x,
                y=y,
                path=Expr(svg_path("M 0 0 L 0", ("-datum.r",), "A", (*arc, *end), "Z")),
                fill=fill,
                opacity=faint,
                when=f"{when} && {condition}",
                let={**let, "turn": f"2 * PI * min(({count}) / datum.n, 0.999)"},
            )

        target: dict[str, Any] = {
            "name": f"places_{view.number}",
            "cursor": "pointer",
            "tooltip": tips,
        }
        if not parts:
            return [disc("datum.r", fill=theme.muted, **target)]
        stayed = f"{self.counts['n_stay']} > 0"
        fill = theme.ink if undirected else theme.background
        return [
            disc("datum.r", fill=fill, stroke=theme.ink, stroke_width=0.8, opacity=faint),
            *[
                wedge(
                    "stays",
                    "datum.n_into + " * (not undirected) + "datum.n_stay",
                    style.staying,
                    stayed,
                )
            ]
            * bool(self.frame["stays"].any()),
            *[wedge("arrivals", "datum.n_into", theme.ink)] * (not undirected),
            disc("datum.r + 3.5", ringed, stroke=theme.ink, stroke_width=1.5),
            # A small circle is hard to hit.
            disc("datum.r + 2.5", fill="transparent", **target),
        ]
