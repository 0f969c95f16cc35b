"""The flows of one view, as layers that answer the timeline, the sliders, zoom and selection."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Unpack

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Viewport
from wakeline.compilers.marks.maps.views.style import MIN_FLOWS, Style
from wakeline.compilers.scene import steps
from wakeline.compilers.scene.model import Data, Derived, Layer, Rows
from wakeline.compilers.scene.primitives import Look, restyled, ribbon
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.arrays import Integers
from wakeline.transforms.places.flows import Flows, size_threshold

NAMES = "place_names"
_DIGITS = {"count": 9, "moves": 9, "before": 6, "after": 6}
_REST = 250  # milliseconds


@dataclass(frozen=True, eq=False)
class FlowView:
    number: int
    viewport: Viewport
    tracks: Tracks
    style: Style
    zoom: Zoom

    @property
    def level(self) -> str:
        return f"level_{self.number}"

    @property
    def at_level(self) -> str:
        """A condition on rows with `first` and `last`."""
        return f"datum.first <= {self.level} && {self.level} <= datum.last"

    def lead(self, place: Code) -> str:
        """The place that stands for another at the present zoom."""
        if len(self.viewport.levels) == 1:
            return f"({place})"
        return f"(isValid({place}) ? leads_{self.number}[{self.level}][{place}] : null)"

    def name(self, place: Code) -> Expr:
        """Of a place, or of the group that it stands for."""
        grouped = f"groups_{self.number}[{self.level}][{place}] || " * (
            len(self.viewport.levels) > 1
        )
        return Expr(f"{grouped}{NAMES}[{place}]")

    @property
    def frame(self) -> pd.DataFrame:
        """A row for each leg, with the `rank` of its flow. `count` is its opening size."""
        return self.viewport.once("legs", self._leg_rows)

    def _leg_rows(self) -> pd.DataFrame:
        viewport, network = self.viewport, self.viewport.network
        rows, parts = viewport.rows[: viewport.most], []
        for index in rows["first"].unique():
            part = rows[rows["first"] == index]
            flows, own = viewport.levels[index].flows, part["flow"].to_numpy()
            columns = {"count": "size"}
            if network.meta.compared:
                columns |= {"moves": "count", "before": "before", "after": "after"}
            values = {name: flows.at(network.opening, c)[own] for name, c in columns.items()}
            series = _series(flows, own) if network.steps > 1 else {}
            lists = {name: pd.Series(v, part.index, dtype=object) for name, v in series.items()}
            part = part.assign(**values, **lists)
            if network.meta.compared:
                part["tested"] = self.style.is_tested(part, viewport.levels[index].leads).astype(
                    int
                )
            parts.append(part)
        legs = viewport.legs
        lengths = np.hypot(*(legs.end - legs.start).T)
        geometry = pd.DataFrame(
            {
                "pair": legs.flow,
                "x": legs.start[:, 0],
                "y": legs.start[:, 1],
                "p": pd.Series(self.tracks.numbers, dtype=object),
                "fade": np.sqrt(max(self.style.usual_length, 50) / lengths).clip(0.35, 1).round(1),
                "own": (np.diff(legs.flow, prepend=-1) > 0).astype(int),  # not a second leg
            }
        )
        frame = pd.concat(parts).sort_index().reset_index(names="rank").merge(geometry, on="pair")
        return frame.drop(columns=["a", "b", "weight", "total", "flow", "pair"])

    def draw(self, frame: pd.DataFrame, chosen: int | None) -> FlowLayers:
        """`frame` holds the legs that fit, with their places as the chart numbers them."""
        number, style, network = self.number, self.style, self.viewport.network
        frame = frame.drop(columns="rank").iloc[::-1].sort_values("count", kind="stable")
        key = frame[["origin", "destination"]].to_numpy().tobytes()
        rows = self.viewport.once(key, lambda: Rows(frame, f"legs_{number}", _DIGITS))
        counting = [steps.keep("datum.count > 0")]
        if network.steps > 1:
            now = "datum.counts[datum.steps ? indexof(datum.steps, period) : period] || 0"
            counting = [*steps.compute(count=now), *counting]
        counted = Derived(f"counted_{number}", rows, counting)
        cut = Derived(
            f"cut_{number}",
            counted,
            [
                steps.keep(f"datum.own && {self.at_level}"),
                *steps.compute(order="-datum.count"),
                steps.running([], "order", sum=("sum", "count"), flows=("count", "count")),
                steps.annotate([], whole=("sum", "count")),
                steps.keep(f"datum.sum >= share / 100 * datum.whole && datum.flows >= {MIN_FLOWS}"),
                steps.aggregate([], least=("max", "count")),
            ],
        )
        picked = f"(datum.origin === picked_{number} || datum.destination === picked_{number})"
        large = f"datum.count >= min_count && (datum.count >= least_{number} || {picked})"
        shown = f"{self.at_level} && {large}"
        path, width = self.tracks.path(frame["p"].tolist()), style.width.expr("datum.count")
        per_pixel = round(0.5 / self.tracks.unit / self.tracks.edge, 6)
        shaping = steps.compute(w=f"{width} * {per_pixel} / built_{number}", path=path)
        order = steps.sort("count", "origin", "destination")
        shaped = Derived(f"shaped_{number}", counted, [steps.keep(shown), *shaping, order])
        moves = "moves" if network.meta.compared else "count"
        adding = steps.aggregate([], moves=("sum", moves), flows=("count", moves))
        sums = Derived(f"sums_{number}", shaped, [steps.keep("datum.own"), adding])

        first = frame[(frame["first"] == 0) & (frame["own"] == 1) & (frame["count"] > 0)]
        least = size_threshold(first["count"].to_numpy(), round(style.share * 100) / 100, MIN_FLOWS)
        touching = (first["origin"] == chosen) | (first["destination"] == chosen)
        first = first[
            (first["count"] >= network.options.min_count) & ((first["count"] >= least) | touching)
        ]
        signals = [
            Signal(f"least_{number}", least, f"share < 100 ? {_first(cut, 'least')} : 0"),
            Signal(f"drawn_{number}", float(first[moves].sum()), _first(sums, "moves")),
            Signal(f"flows_drawn_{number}", len(first), _first(sums, "flows")),
        ]

        plain = style.opacity()
        tips = style.flow_tips(self.name("datum.origin"), self.name("datum.destination"))
        dimmed, strong = f"(isValid(place) ? 0.18 : 1) * {plain}", f"0.55 + {plain} * 0.45"

        def layer(kind: str, data: Data, alpha: Code, **look: Unpack[Look]) -> Layer:
            usual: Look = {"x": Field("x"), "y": Field("y"), "fill": style.colour()}
            usual |= {"name": f"{kind}_{number}", "fill_opacity": Expr(str(alpha))}
            # A thin casing parts the large flows where they cross.
            casing = Expr(f"{width} > 2.5 ? 0.8 * ({alpha}) : 0")
            usual |= {
                "stroke": style.theme.background,
                "stroke_width": 0.6,
                "stroke_opacity": casing,
            }
            usual |= look
            return ribbon(data, **usual)

        start, end = self.lead("over_from"), self.lead("over_to")
        hovered = f"datum.origin === {start} && datum.destination === {end}"
        live = self.zoom.move(
            layer("flows", shaped, dimmed, tooltip=tips),
            layer("chosen", shaped, strong, when=picked, tooltip=tips),
            layer("hovered", shaped, "1", when=hovered, fill=style.theme.ink),
        )
        scale = Expr(f"{self.zoom.factor} * {self.tracks.unit}")
        # Vega-Lite has no derived rows, and scales a shape by the root of its size.
        still = layer(
            "still",
            rows,
            f"{picked} ? {strong} : {dimmed}",
            when=f"datum.count > 0 && {shown}",
            stand_in=True,
            tooltip=tips,
            size=4 * self.tracks.unit**2,
            let={"w": f"{width} * {per_pixel}", "path": path},
        )
        layers = [still, *(restyled(one, scale_x=scale, scale_y=scale) for one in live)]
        return FlowLayers(layers, signals, [cut, sums], counted, frame, float(first[moves].sum()))

    def signals(self) -> list[Signal]:
        # Building thousands of outlines takes most of a second, so they are only stretched until
        # the wheel has rested.
        rested = on(f"wheel{{0,{_REST}}}, dblclick{{0,{_REST}}}", self.zoom.factor)
        built = f"built_{self.number}"
        passed = [f"({built} >= {level.zoom:g} ? 1 : 0)" for level in self.viewport.levels[1:]]
        return [
            *self.zoom.signals(),
            Signal(built, 1, on=[rested]),
            Signal(self.level, 0, " + ".join(passed) or None),
            Signal(f"picked_{self.number}", update=self.lead("place")),
        ]


@dataclass(frozen=True, eq=False)
class FlowLayers:
    layers: Sequence[Layer]
    """The last picks out the flow under the pointer."""
    signals: Sequence[Signal]
    data: Sequence[Data]
    """What the signals read."""
    counted: Derived
    """The legs of every level, with their counts in the present period."""
    frame: pd.DataFrame
    opening: float
    """The moves that are drawn at first."""


def _first(data: Derived, column: str) -> str:
    return f"(length(data('{data.name}')) && data('{data.name}')[0].{column} || 0)"


def _series(flows: Flows, wanted: Integers) -> dict[str, list[object]]:
    """Each flow's size in each period. One that is mostly idle lists only its busy periods."""
    flow, step, size = (flows.history[name].to_numpy() for name in ("flow", "step", "size"))
    kind = int if (size % 1 == 0).all() else float
    busy, counts = list[object](), list[object]()
    for low, high in np.searchsorted(flow, np.column_stack([wanted, wanted + 1])):
        sparse = 2 * (high - low) < step[high - 1]
        sizes = size[low:high] if sparse else np.bincount(step[low:high], size[low:high])
        counts.append(sizes.astype(kind).tolist())
        busy.append(step[low:high].tolist() if sparse else 0)
    return {"steps": busy, "counts": counts}
