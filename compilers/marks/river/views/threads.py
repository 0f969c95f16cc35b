"""Leader groups as threads: solid along a strip, and dotted from one strip to another."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.marks.river.layout.curves import Curve, Curves, neighbours
from wakeline.compilers.marks.river.layout.stacks import Threads
from wakeline.compilers.marks.river.views.strips import TOPIC, WHEN, Strips
from wakeline.compilers.marks.river.views.viewport import AHEAD, BACK, PIECE_X, across, piece_path
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import restyled, ribbon, svg_path, symbol
from wakeline.transforms.arrays import ratio

_COLOUR = Expr("group_colours[datum.group]")
_GROUP = Tip("Leaders", Expr("groups[datum.group]"))
_FROM, _TO = (across(f"xs[{t}]", "focus && datum.t > cut") for t in ("datum.t - 1", "datum.t"))
_PIECE = piece_path(f"{BACK} * datum.u0", f"{AHEAD} * datum.u1")
_OUTLINE = 0.5


@dataclass(frozen=True)
class ThreadLayers:
    strips: Strips
    threads: Threads

    @cached_property
    def rows(self) -> Rows:
        threads, layout = self.threads, self.strips.layout
        time, topic, group = np.nonzero(threads.contributions)
        axis, strip = self.strips.axis, self.strips.curves
        alive = np.broadcast_to(layout.alive[:, :, None], threads.widths.shape)
        depth = ratio(
            threads.centres - layout.centres[:, :, None], layout.thickness[:, :, None] / 2
        )
        slopes = strip.middle.slopes[:, :, None] + depth * strip.half.slopes[:, :, None]
        halves = np.maximum(threads.widths - _OUTLINE, 0) / 2
        curves = Curves(
            Curve.through(axis, threads.centres, slopes, alive),
            Curve.through(axis, halves, 0 * halves, alive),
        )
        values = threads.contributions * np.sign(self.strips.series.values)[:, :, None]
        columns = {**curves.columns, "value": values}
        # A thread that ends, or whose strip crosses the gap, runs out in a point.
        for end, (other, side) in enumerate(
            zip(neighbours(values), neighbours(layout.sides), strict=True)
        ):
            goes_on = other * values > 0
            share = np.where(goes_on, 1, np.where(side == layout.sides, 0.85, 0.4)[:, :, None])
            columns |= {f"u{end}": share, f"y{end}": curves.middle.at(end, share)}
            columns[f"h{end}"] = columns[f"h{end}"] * goes_on
        rows = pd.DataFrame({name: values[time, topic, group] for name, values in columns.items()})
        rows = rows.assign(topic=topic, t=time, group=group, strip=layout.centres[time, topic])
        return Rows(rows, "thread_pieces", {"value": 4})

    @cached_property
    def shifts(self) -> Rows:
        centres = self.threads.centres
        rows = [
            (*s, centres[s.time - 1, s.source, s.group], centres[s.time, s.target, s.group])
            for s in self.threads.shifts
        ]
        frame = pd.DataFrame(rows, columns=["t", "group", "source", "topic", "share", "y0", "y"])
        frame["strip"] = [self.strips.layout.centres[s.time, s.target] for s in self.threads.shifts]
        return Rows(frame, "shift_rows", {"share": 3})

    def layers(self) -> list[Layer]:
        tips = [_GROUP, TOPIC, WHEN, Tip("Contribution", Field("value"), "+.3f")]
        moved = [
            _GROUP,
            Tip("From", Expr("topics[datum.source]")),
            Tip("To", TOPIC.value),
            WHEN,
            Tip("Share of their posts", Field("share"), ".1%"),
        ]
        target = ribbon(
            self.rows,
            name="threads",
            path=_PIECE,
            x=PIECE_X,
            stroke="transparent",
            fill="transparent",
            stroke_width=2,
            tooltip=tips,
            when="show_threads",
            cursor="pointer",
        )
        dotted, head = self._dotted("show_threads")
        way = restyled(dotted, stroke="transparent", stroke_width=4, stroke_dash=None)
        way = restyled(way, name="shifts", cursor="pointer", tooltip=moved)
        return [dotted, head, way, self._solid("show_threads"), target]

    def active_layers(self) -> list[Layer]:
        touches = "show_threads && (datum.topic === active || datum.source === active)"
        return [*self._dotted(touches), self._solid("show_threads && datum.topic === active")]

    def _solid(self, when: str) -> Layer:
        other = "focus && focus[2] >= 0 && focus[2] !== datum.group"
        return ribbon(
            self.rows,
            path=_PIECE,
            x=PIECE_X,
            fill=_COLOUR,
            stroke=_COLOUR,
            stroke_width=_OUTLINE,
            stroke_join="round",
            opacity=Expr(f"{other} ? 0.3 : 1"),
            when=when,
        )

    def _dotted(self, when: str) -> list[Layer]:
        """The dots are closer the more attention moves."""
        largest = max((shift.share for shift in self.threads.shifts), default=1)
        middle = f"({_FROM} + {_TO}) / 2"
        path = svg_path(
            "M", (_FROM, "datum.y0"), "C", (middle, "datum.y0", middle, "datum.y", _TO, "datum.y")
        )
        return [
            ribbon(
                self.shifts,
                path=Expr(path),
                stroke=_COLOUR,
                stroke_width=1.5,
                stroke_cap="round",
                stroke_dash=Expr(f"[0.1, min(2.8 * {largest:.4g} / datum.share, 9)]"),
                when=when,
            ),
            symbol(
                self.shifts, x=Expr(_TO), shape="triangle-right", size=36, fill=_COLOUR, when=when
            ),
        ]
