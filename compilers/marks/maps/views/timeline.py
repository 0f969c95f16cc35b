"""The periods of a map: a count for each flow in each, and a strip of bars to step through."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.maps.data import Network, amount
from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.marks.maps.views.style import BLUE, ORANGE
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.behaviours import dragging, inside, slider
from wakeline.compilers.scene.model import Axis, Box, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.theme import Theme
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Floats, Integers

HEIGHT = 52
_TOP, _FLOOR = 20, 52


@dataclass(frozen=True, eq=False)
class Timeline:
    """Moves in total are a timeline of one period, which is not drawn."""

    network: Network
    shown: Integers
    """The flows of all views."""
    options: MapOptions

    @cached_property
    def names(self) -> list[str]:
        calendar = self.network.moves.calendar
        return [calendar.label(step) for step in self.network.moves.span] if calendar else []

    @cached_property
    def history(self) -> pd.DataFrame:
        rows = self.network.history
        return rows[rows["flow"].isin(self.shown)]

    @cached_property
    def totals(self) -> Floats:
        rows = self.history
        return np.bincount(rows["step"], rows["count"], len(self.network.moves.span)).astype(float)

    @cached_property
    def opening(self) -> int:
        moves, at = self.network.moves, self.options.at
        if at is None:
            return int(self.totals.argmax())
        if moves.calendar is None:
            raise WakelineError("`at` needs a timeline. Set `period`.", at=("at",))
        if moves.calendar.index_of(at) not in moves.span:
            raise WakelineError(
                f"{at} is outside the data, from {self.names[0]} to {self.names[-1]}.", at=("at",)
            )
        return moves.calendar.index_of(at) - moves.span.start

    @cached_property
    def first_counts(self) -> Floats:
        """Of every flow, in the opening period."""
        rows = self.history[self.history["step"] == self.opening]
        return np.bincount(rows["flow"], rows["count"], len(self.network.total)).astype(float)

    @property
    def count_code(self) -> str:
        if len(self.names) < 2:
            return "datum.count"
        found = "indexof(datum.steps, period)"
        return f"datum.counts[datum.steps ? {found} : period] || 0"

    def series(self, flows: Integers) -> dict[str, pd.Series]:
        """Columns for `count_code`. A flow that is mostly idle lists only its busy periods."""
        if len(self.names) < 2:
            return {}
        flow, step, count = (self.history[name].to_numpy() for name in ("flow", "step", "count"))
        kind = int if (count % 1 == 0).all() else float
        steps: list[list[int] | int] = []
        counts = []
        for low, high in np.searchsorted(flow, np.column_stack([flows, flows + 1])):
            if sparse := 2 * (high - low) < step[high - 1]:
                counts.append(count[low:high].astype(kind).tolist())
            else:
                counts.append(np.bincount(step[low:high], count[low:high]).astype(kind).tolist())
            steps.append(step[low:high].tolist() if sparse else 0)
        return {"steps": pd.Series(steps, dtype=object), "counts": pd.Series(counts, dtype=object)}

    def signals(self, box: Box) -> list[Signal]:
        last = len(self.names) - 1
        if last < 1:
            return []
        down = f"pointerdown[{inside(box)}]"
        under = f"clamp(floor((x() - {box.x:g}) * {(last + 1) / box.width:.9g}), 0, {last})"
        scrub = on(f"{down}, {dragging(down)}!", under)
        return [replace(slider("period", "Period", 0, last, self.opening), on=[scrub])]

    def panel(self, box: Box, theme: Theme) -> Panel:
        count = len(self.names)
        totals = self.totals
        rows = Rows(
            pd.DataFrame(
                {
                    "step": range(count),
                    "name": [n[0].upper() + n[1:] for n in self.names],
                    "total": list(map(amount, totals)),
                }
            ).assign(
                y=_FLOOR - np.where(totals, 1 + (_FLOOR - _TOP - 1) * totals / totals.max(), 0)
            ),
            "periods",
            1,
        )
        calendar, span = self.network.moves.calendar, self.network.moves.span
        assert calendar is not None
        scale = Time.of(calendar, span, (0, box.width))
        stamps = [scale.stamp(calendar.start(index)) for index in [*span, span.stop]]
        rows = replace(rows, frame=rows.frame.assign(start=stamps[:-1], end=stamps[1:]))
        x, x2 = scale.expr("datum.start"), scale.expr("datum.end")
        now = f"datum.step === {'period' if count > 1 else 0}"
        tips = [Tip("Period", Field("name")), Tip("Count", Field("total"))]
        layers = [
            cell(rows, x=x, x2=x2, y2=_FLOOR, fill=BLUE, opacity=0.45),
            cell(rows, x=x, x2=Expr(f"max({x2}, {x} + 2)"), y2=_FLOOR, fill=ORANGE, when=now),
            cell(
                rows,
                name="timeline",
                x=x,
                x2=x2,
                y=_TOP,
                y2=_FLOOR,
                fill="transparent",
                cursor="ew-resize",
                tooltip=tips,
            ),
            text(
                rows,
                name="period_name",
                text=Expr("datum.name + ': ' + datum.total + ' ' + unit_name"),
                x=0,
                y=8,
                font_size=12,
                font_weight="bold",
                fill=theme.ink,
                when=now,
            ),
            text(
                None,
                text="All periods share one scale",
                x=box.width,
                y=8,
                align="right",
                fill=theme.muted,
            ),
        ]
        return Panel(box, layers, x=scale, axes=[Axis("bottom")])
