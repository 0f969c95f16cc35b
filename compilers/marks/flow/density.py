"""The density map of loyalty against satisfaction (LoyalTracker, section 5.2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.old_axes import compact, value_axis
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.query import CLEAR, EVERYONE, STATED, Query
from wakeline.compilers.scales.position import nice_ticks
from wakeline.compilers.scene.behaviours import Brush
from wakeline.compilers.scene.model import Box, Derived, Panel, Rows
from wakeline.compilers.scene.primitives import cell, ribbon, text
from wakeline.compilers.scene.steps import keep
from wakeline.compilers.scene.theme import Theme

_INSET = 14  # keeps the kernels of extreme users inside the map
_BANDWIDTH = 9
_GRID = 4  # the estimate's cells, in pixels
_OFF_MAP = -999


@dataclass(frozen=True)
class Density:
    audience: Audience
    frame: Box
    theme: Theme

    @property
    def box(self) -> Box:
        frame = self.frame
        return Box(frame.x + 40, frame.y + 40, frame.width - 40, frame.height - 76)

    @cached_property
    def ranges(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """Of loyalty, whose top 0.5% sit at the edge, and of satisfaction."""
        members = self.audience.everyone
        top = np.ceil(np.quantile(self.audience.mean_uses[members], 0.995))
        scores = self.audience.satisfaction[members]
        scores = scores[np.isfinite(scores)]
        return (1, max(top, 2)), (scores.min(initial=0), scores.max(initial=1))

    def x(self, uses: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(uses, self.ranges[0], (_INSET, self.box.width - _INSET)))

    def y(self, score: np.ndarray | float) -> np.ndarray:
        return np.asarray(np.interp(score, self.ranges[1], (self.box.height - _INSET, _INSET)))

    @cached_property
    def points(self) -> pd.DataFrame:
        """Every user's pixel."""
        y = np.nan_to_num(self.y(self.audience.satisfaction), nan=_OFF_MAP)
        return pd.DataFrame({"x": self.x(self.audience.mean_uses), "y": y}).round().astype(int)

    @cached_property
    def brush(self) -> Brush:
        select, value = self.audience.options.select, None
        if select and (select.loyalty or select.satisfaction):
            x = self.x(np.array(select.loyalty or self.ranges[0]))
            y = self.y(np.array(select.satisfaction or self.ranges[1]))
            value = np.round([x[0], y[1], x[1], y[0]], 2).tolist()
        return Brush("region", self.box, value=value, clear=CLEAR)

    def region_text(self) -> str:
        """An expression for the brush in words."""

        def between(pixels: tuple[str, str], size: float, ends: tuple[float, float]) -> str:
            shares = (f"clamp(({p} - {_INSET}) / {size - 2 * _INSET:g}, 0, 1)" for p in pixels)
            values = (f"format({ends[0]:g} + {s} * {ends[1] - ends[0]:g}, ',.2~f')" for s in shares)
            return " + ' to ' + ".join(values)

        box = self.box
        loyalty = between(("region[0]", "region[2]"), box.width, self.ranges[0])
        flipped = (f"{box.height:g} - region[3]", f"{box.height:g} - region[1]")
        more = f"(region[2] >= {box.width - _INSET:g} ? '+' : '')"
        satisfaction = between(flipped, box.height, self.ranges[1])
        return f"'loyalty ' + {loyalty} + {more} + ' and satisfaction ' + {satisfaction}"

    def panels(self, query: Query) -> list[Panel]:
        box, theme, audience = self.box, self.theme, self.audience
        exact = Derived("exact_points", self._exact, [keep("datum.state === pick_state")])
        live = Derived("live_points", query.matching, [keep(f"pick_state > {STATED}")])
        estimate = {
            "type": "kde2d",
            "size": [box.width, box.height],
            "x": "x",
            "y": "y",
            "weight": "weight",
            "bandwidth": [_BANDWIDTH, _BANDWIDTH],
            "cellSize": _GRID,
        }
        contours = Derived(
            "contours",
            [exact, live],
            [
                estimate,
                {"type": "isocontour", "field": "grid", "levels": 9, "zero": True},
                {"type": "geopath", "field": "contour"},
            ],
        )
        hue = Expr(f"pick_state === {EVERYONE} ? '{theme.sequential[2]}' : '{theme.accent}'")
        plot = [
            cell(
                None,
                name="density_map",
                x=0,
                y=0,
                x2=box.width,
                y2=box.height,
                fill="transparent",
                cursor="crosshair",
            ),
            ribbon(contours, name="density", fill=hue, fill_opacity=0.2),
            self.brush.layer(theme.ink),
        ]
        period = audience.scales[audience.opening].calendar.period
        unit = f"mean {audience.loyalty.measure} in an active {period}"
        share = "dwell" in audience.data.roles and "satisfaction" not in audience.data.roles
        guides = [
            *value_axis(
                nice_ticks(*self.ranges[0], 6),
                lambda uses: float(self.x(uses)),
                theme,
                side="bottom",
                at=box.height,
                grid=box.height,
            ),
            *value_axis(
                nice_ticks(*self.ranges[1], 5),
                lambda score: float(self.y(score)),
                theme,
                grid=box.width,
                label=(lambda score: f"{score:.0%}") if share else compact,
            ),
            heading("Satisfaction against loyalty", self.frame.width, theme, -40, -32),
            text(None, text="Stronger colour is more users.", x=-40, y=-15, fill=theme.muted),
            text(
                None,
                text=unit,
                x=box.width / 2,
                y=box.height + 29,
                align="center",
                fill=theme.muted,
            ),
        ]
        return [
            Panel(self.frame, [], main=False),
            Panel(box, guides, main=False),
            Panel(box, plot, clip=True, main=False),
        ]

    @cached_property
    def _exact(self) -> Rows:
        """Everyone, and the spec's picks, counted in the estimate's own cells."""
        cells = self.points // _GRID * _GRID + _GRID // 2
        masks = {EVERYONE: self.audience.everyone}
        if self.audience.spots:
            masks[STATED] = self.audience.picked
        frames = [
            cells[mask].groupby(["x", "y"]).size().reset_index(name="weight").assign(state=state)
            for state, mask in masks.items()
        ]
        return Rows(pd.concat(frames))
