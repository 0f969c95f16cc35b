"""The flows of one view, as layers that answer the timeline, the slider, zoom and selection."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Unpack

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Viewport
from wakeline.compilers.marks.maps.views.style import ORANGE, Style
from wakeline.compilers.marks.maps.views.timeline import Timeline
from wakeline.compilers.scene.behaviours import highlight
from wakeline.compilers.scene.model import Derived, Layer, Rows, Tip
from wakeline.compilers.scene.primitives import Look, ribbon
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.steps import compute, sort
from wakeline.compilers.scene.zoom import Zoom

_DIGITS = {"count": 9, "x": 2, "y": 2}
_GLOWING = 0.35  # of the largest count: larger flows have a halo on the dark theme
_REST = 250  # milliseconds
_LARGE = "datum.count > 0 && datum.count >= min_count"
_CHOSEN = "(datum.origin === place || datum.destination === place)"


@dataclass(frozen=True, eq=False)
class Flows:
    number: int
    viewport: Viewport
    tracks: Tracks
    network: Network
    timeline: Timeline
    style: Style
    zoom: Zoom

    @cached_property
    def frame(self) -> pd.DataFrame:
        """A row for each leg, the largest flow first. `origin` and `destination` are places."""
        legs, network = self.viewport.legs, self.network
        counts = self.timeline.first_counts[legs.flow]
        return pd.DataFrame(
            {
                "origin": network.origin[legs.flow],
                "destination": network.destination[legs.flow],
                "count": counts,
                "x": legs.start[:, 0],
                "y": legs.start[:, 1],
                "p": pd.Series(self.tracks.numbers, dtype=object),
                **self.timeline.series(legs.flow),
            }
        )

    @property
    def _per_pixel(self) -> float:
        """What the offsets are multiplied by for a flow 1 px wide."""
        return round(0.5 / self.tracks.unit / self.tracks.edge, 6)

    def signals(self) -> list[Signal]:
        # Building thousands of outlines takes most of a second, so they are only stretched until
        # the wheel has rested.
        rested = on(f"wheel{{0,{_REST}}}, dblclick{{0,{_REST}}}", self.zoom.factor)
        return [
            *self.zoom.signals(),
            Signal(f"built_{self.number}", 1, on=[rested]),
            highlight(
                f"over_{self.number}", [f"flows_{self.number}", f"chosen_{self.number}"], "p"
            ),
        ]

    def layers(self, frame: pd.DataFrame, names: str) -> tuple[list[Layer], list[Layer]]:
        """All flows, and those picked out of them. `names` is the signal with the places' names."""
        number, style = self.number, self.style
        rows = Rows(frame.iloc[::-1].sort_values("count", kind="stable"), f"legs_{number}", _DIGITS)
        path, width = self.tracks.path(frame["p"].tolist()), style.width_code("datum.count")
        shaping = compute(
            count=self.timeline.count_code,
            w=f"{width} * {self._per_pixel} / built_{number}",
            path=f"datum.count > 0 ? {path} : ''",
        )
        largest_last = sort("count", "origin", "destination")
        shaped = Derived(f"shaped_{number}", rows, [*shaping, largest_last])

        tone = style.tone_code("datum.count")
        colour, plain = Expr(f"colours[{tone}]"), f"opacities[{tone}]"
        dimmed, strong = f"(isValid(place) ? 0.1 : 1) * {plain}", f"0.5 + {plain} / 2"
        tips = [
            Tip("From", Expr(f"{names}[datum.origin]")),
            Tip("To", Expr(f"{names}[datum.destination]")),
            Tip("Count", Field("count"), ","),
        ]

        def layer(kind: str, alpha: str, condition: str, **look: Unpack[Look]) -> Layer:
            usual: Look = {"x": Field("x"), "y": Field("y"), "fill": colour}
            usual |= {"name": f"{kind}_{number}", "fill_opacity": Expr(alpha), "when": condition}
            usual |= look
            return ribbon(shaped, **usual)

        glow = layer(
            "glow",
            f"0.1 * {plain}",
            f"{_LARGE} && datum.count > {_GLOWING * style.peak:.9g} && !isValid(place)",
            fill=ORANGE,
            let={"w": f"(3 + 2.2 * {width}) * {self._per_pixel} / built_{number}", "path": path},
        )
        live = self.zoom.move(
            *[glow] * style.theme.dark,
            layer("flows", plain, _LARGE, tooltip=tips),
            layer("chosen", strong, f"{_LARGE} && {_CHOSEN}", tooltip=tips),
            layer("hovered", "1", f"datum.p === over_{number}", fill=style.theme.ink),
        )
        scale = dict.fromkeys(
            ("scale_x", "scale_y"), Expr(f"{self.zoom.factor} * {self.tracks.unit}")
        )
        # Vega-Lite has no derived rows, and scales a shape by the root of its size.
        still = layer(
            "still",
            f"{_CHOSEN} ? {strong} : {dimmed}",
            _LARGE,
            stand_in=True,
            tooltip=tips,
            size=4 * self.tracks.unit**2,
            let={"w": f"{width} * {self._per_pixel}", "path": path},
        )
        *flows, chosen, hovered = (replace(x, channels={**x.channels, **scale}) for x in live)
        return [replace(still, data=rows), *flows], [chosen, hovered]
