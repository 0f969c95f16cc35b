"""The density map of loyalty against satisfaction (LoyalTracker, section 5.2)."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.captions import view_title
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text.names import Names
from wakeline.compilers.marks.flow.views.selection import CLEAR, EVERYONE, STATED, Selection
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.behaviours import Brush
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Derived, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import backdrop, restyled, ribbon
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.steps import keep
from wakeline.transforms.arrays import Flags

_INSET = 14  # keeps the kernels of extreme users inside the map
_BANDWIDTH = 9
_GRID = 4  # the estimate's cells, in pixels
_OFF_MAP = -999


@dataclass(frozen=True)
class Density:
    HEIGHT: ClassVar[int] = 260

    users: FlowData
    frame: Box
    canvas: Canvas

    @property
    def box(self) -> Box:
        frame = self.frame
        return Box(frame.x + 40, frame.y + 40, frame.width - 40, frame.height - 80)

    @cached_property
    def x(self) -> Linear:
        """Loyalty. The top 0.5% sit at the edge."""
        ends = (int(not self.users.scale.money), self.users.population.top_loyalty)
        return Linear(ends, (_INSET, self.box.width - _INSET), clamp=True)

    @cached_property
    def y(self) -> Linear:
        ends = self.users.population.score_range(self.users.satisfaction)
        return Linear(ends, (self.box.height - _INSET, _INSET), clamp=True)

    @cached_property
    def points(self) -> pd.DataFrame:
        """Every user's pixel."""
        y = np.nan_to_num(self.y(self.users.satisfaction), nan=_OFF_MAP)
        return (
            pd.DataFrame({"x": self.x(self.users.population.mean_uses), "y": y}).round().astype(int)
        )

    @cached_property
    def brush(self) -> Brush:
        select, value = self.users.options.select, None
        if select and select.narrowed:
            x = self.x(np.array(select.loyalty or self.x.domain))
            y = self.y(np.array(select.satisfaction or self.y.domain))
            value = np.round([x[0], y[1], x[1], y[0]], 2).tolist()
        return Brush("region", self.box, value=value, clear=CLEAR)

    @cached_property
    def grid(self) -> int:
        """The cells that users are counted in: the finest that shows nine in ten of them."""
        users = self.users.population.everyone
        for size in (_GRID, 2 * _GRID, 4 * _GRID, 8 * _GRID):
            if self._counted(users, size)["weight"].sum() >= 0.9 * users.sum():
                return size
        return 12 * _GRID

    @property
    def is_shown(self) -> bool:
        if "_satisfaction" not in self.users.data.tables:
            return False
        return self.users.population.traceable or bool((self._exact.frame["y"] >= 0).any())

    def signals(self) -> list[Signal]:
        if self.users.population.traceable:
            return self.brush.signals()
        value = self.brush.value and list(self.brush.value)
        return [Signal(name, value, on=[on(CLEAR, "null")]) for name in ("region", "region_live")]

    def region_text(self) -> str:
        """An expression for the brush in words."""

        def between(scale: Linear, *corners: int) -> str:
            low, high = sorted(scale.range)
            values = (scale.inverse(f"clamp(region[{n}], {low:g}, {high:g})") for n in corners)
            return " + ' to ' + ".join(
                f"format(max({v}, {scale.domain[0]:g}), ',.2~f')" for v in values
            )

        more = f"(region[2] >= {self.x.range[1]:g} ? '+' : '')"
        loyalty, satisfaction = between(self.x, 0, 2), between(self.y, 3, 1)
        return f"'loyalty ' + {loyalty} + {more} + ' and satisfaction ' + {satisfaction}"

    def panels(self, selection: Selection) -> list[Panel]:
        box, theme, users = self.box, self.canvas.theme, self.users
        exact = Derived("exact_points", self._exact, [keep("datum.state === pick_state")])
        live = Derived("live_points", selection.matching, [keep(f"pick_state > {STATED}")])
        estimate = {
            "type": "kde2d",
            "size": [box.width, box.height],
            "x": "x",
            "y": "y",
            "weight": "weight",
            "bandwidth": [max(_BANDWIDTH, round(0.6 * self.grid))] * 2,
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
        hint = [Tip("Drag", Expr("'to narrow the selection'"))]
        target = backdrop(box.width, box.height, cursor="crosshair", tooltip=hint, control=True)
        plot = [restyled(target, name="density_map")] if users.population.traceable else []
        plot += [
            ribbon(contours, name="density", fill=hue, fill_opacity=0.2),
            self.brush.layer(theme.ink),
        ]
        words = self.canvas.words
        unit = Names(users.scale, users.about, words).unit
        axes = [
            Axis(
                "bottom", title=f"mean {unit} in an active {users.scale.calendar.noun}", grid=True
            ),
            Axis("left", grid=True, label=words.percent if users.about.score == "dwell" else None),
        ]
        key = f"Stronger colour is more {words.many('user')}."
        return [
            view_title(self.frame, "Satisfaction against loyalty", key, theme),
            Panel(box, plot, clip=True, main=False, x=self.x, y=self.y, axes=axes),
        ]

    @cached_property
    def _exact(self) -> Rows:
        """Everyone, and the spec's picks, counted in the estimate's own cells."""
        masks = {EVERYONE: self.users.population.everyone}
        if self.users.clicks or self.users.picked_view is not None:
            masks[STATED] = self.users.picked
        frames = [
            self._counted(mask, self.grid).assign(state=state) for state, mask in masks.items()
        ]
        return Rows(pd.concat(frames))

    def _counted(self, users: Flags, grid: int) -> pd.DataFrame:
        cells = self.points[users] // grid * grid + grid // 2
        counts = cells.groupby(["x", "y"]).size().reset_index(name="weight")
        return self.users.population.large_groups(counts, "weight")
