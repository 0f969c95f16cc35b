"""The flows of one view, as layers that answer the timeline, the slider, zoom and selection."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.maps.network import Network
from wakeline.compilers.maps.outline import Tracks
from wakeline.compilers.maps.plate import Plate
from wakeline.compilers.maps.style import Style
from wakeline.compilers.maps.timeline import Timeline
from wakeline.compilers.scene.behaviours import Zoom, highlight
from wakeline.compilers.scene.model import Derived, Expr, Field, Layer, Rows, Signal, Tip, compute
from wakeline.compilers.scene.primitives import Look, ribbon

_LARGE = "datum.count > 0 && datum.count >= min_count"
_CHOSEN = "(datum.origin === place || datum.destination === place)"


@dataclass(frozen=True, eq=False)
class Flows:
    number: int
    plate: Plate
    tracks: Tracks
    network: Network
    timeline: Timeline
    style: Style
    zoom: Zoom

    @cached_property
    def frame(self) -> pd.DataFrame:
        """A row for each leg, the largest flow first. `origin` and `destination` are places."""
        legs, network = self.plate.legs, self.network
        counts = self.timeline.first_counts[legs.flow]
        return pd.DataFrame(
            {
                "origin": network.origin[legs.flow],
                "destination": network.destination[legs.flow],
                "count": counts,
                "x": legs.start[:, 0],
                "y": legs.start[:, 1],
                "p": pd.Series(self.tracks.numbers, dtype=object),
                "w": np.array([self.style.width(count) for count in counts]) * self._per_pixel,
                **self.timeline.series(legs.flow),
            }
        )

    @property
    def _per_pixel(self) -> float:
        """What the offsets are multiplied by for a flow 1 px wide."""
        return 0.5 / self.tracks.unit / self.tracks.edge

    def signals(self) -> list[Signal]:
        # Outlines are built again a few times for each doubling, and only stretched in between.
        notch = f"pow(2, round(4 * log({self.zoom.factor}) / LN2) / 4)"
        return [
            *self.zoom.signals(),
            Signal(f"notch_{self.number}", 1, update=notch),
            highlight(
                f"over_{self.number}", [f"flows_{self.number}", f"chosen_{self.number}"], "p"
            ),
        ]

    def layers(self, frame: pd.DataFrame, names: str) -> list[Layer]:
        """`frame` is some of the rows, and `names` the signal that holds the places' names."""
        number, style, zoom, unit = self.number, self.style, self.zoom, self.tracks.unit
        rows = Rows(
            frame.iloc[::-1].sort_values("count", kind="stable"), f"legs_{number}", {"count": 9}
        )
        path = self.tracks.path(max(map(len, frame["p"])) // 4)
        width, tone = style.width_code("datum.count"), style.tone_code("datum.count")
        shaped = Derived(
            f"shaped_{number}",
            rows,
            [
                *compute(
                    count=self.timeline.count_code,
                    w=f"{width} * {self._per_pixel:.6g} / notch_{number}",
                    path=f"datum.count > 0 ? {path} : ''",
                ),
                {"type": "collect", "sort": {"field": ["count", "origin", "destination"]}},
            ],
        )
        shown: Look = {
            "x": Field("x"),
            "y": Field("y"),
            "fill": Expr(f"colours[{tone}]"),
            "tooltip": [
                Tip("From", Expr(f"{names}[datum.origin]")),
                Tip("To", Expr(f"{names}[datum.destination]")),
                Tip("Count", Field("count"), ","),
            ],
        }
        plain = f"opacities[{tone}]"
        dimmed, strong = f"(isValid(place) ? 0.1 : 1) * {plain}", f"0.5 + {plain} / 2"
        live = [
            ribbon(shaped, name=f"flows_{number}", fill_opacity=Expr(dimmed), when=_LARGE, **shown),
            ribbon(
                shaped,
                name=f"chosen_{number}",
                fill_opacity=Expr(strong),
                when=f"{_LARGE} && {_CHOSEN}",
                **shown,
            ),
            ribbon(
                shaped,
                name=f"hovered_{number}",
                x=Field("x"),
                y=Field("y"),
                fill=style.theme.ink,
                when=f"datum.p === over_{number}",
            ),
        ]
        live = zoom.move(*live)
        scale = Expr(f"{zoom.factor} * {unit:g}")
        live = [
            replace(x, channels={**x.channels, "scale_x": scale, "scale_y": scale}) for x in live
        ]
        # Vega-Lite has no derived rows, and scales a shape by the root of its size.
        still = ribbon(
            rows,
            path=Expr(path),
            size=4 * unit**2,
            fill_opacity=Expr(f"{_CHOSEN} ? {strong} : {dimmed}"),
            when=f"lite && {_LARGE}",
            **shown,
        )
        return [still, *live]
