"""The flow chart's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.guides.legend import heading, legend
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.density import Density
from wakeline.compilers.marks.flow.layout import SKY, lay_out, measure
from wakeline.compilers.marks.flow.query import EVERYONE, Query
from wakeline.compilers.marks.flow.streams import Streams
from wakeline.compilers.marks.flow.switches import Histogram, Palette
from wakeline.compilers.marks.flow.trace import trace_layer, trace_rows
from wakeline.compilers.marks.flow.trajectories import Trajectories, merge_equal
from wakeline.compilers.marks.flow.words import Words
from wakeline.compilers.scene.behaviours import choice, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Derived, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom
from wakeline.grammar.report import counted

_LEFT, _RIGHT = 44, 60
_STATUS = 44
_DETAILS = 290


class Picture:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(self, audience: Audience, canvas: Canvas) -> None:
        self.audience, self.canvas, self.theme = audience, canvas, canvas.theme
        self.width = canvas.width - _LEFT - _RIGHT
        self.palette = Palette.of(audience, self.theme)
        alone = len(audience.shown) == 1
        self.histogram = Histogram(audience, self.palette, 76 if alone else 52, self.theme)
        rivals = len(audience.loyalty.providers) > 1
        self.has_histogram = (
            audience.wants("switches") and rivals and len(self.histogram.counts) > 0
        )

        height = canvas.height or (400 if alone else 300)
        rulers = [measure(views, self.width, height - SKY) for views in audience.histories]
        peaks = [
            [history.layer_sizes.sum(axis=1).max() * ruler.layer for history in views]
            for views, ruler in zip(audience.histories, rulers, strict=True)
        ]
        self.heights = np.ceil(SKY + np.max(peaks, axis=0)).tolist()
        within = audience.options.return_within
        laid_out = [
            [lay_out(one, ruler, h, within) for one, h in zip(views, self.heights, strict=True)]
            for views, ruler in zip(audience.histories, rulers, strict=True)
        ]
        self.streams = Streams(audience, rulers, laid_out, Zoom("zoom", [], "x"), self.theme)
        self.legends = self._legends()
        self._arrange(max(panel.box.bottom for panel in self.legends) + 8)
        histories = [view for views in audience.histories for view in views]
        self.trajectories = Trajectories(histories, audience.everyone, canvas.seed)

    def scene(self, users: int, moves: int | None = None) -> Scene:
        """With the trajectories of `users` users, and the `moves` largest branches."""
        audience, theme = self.audience, self.theme
        streams = self.streams if moves is None else replace(self.streams, most_moves=moves)
        everyone = int(audience.everyone.sum())
        rows, drawn = self._sample(users)
        brush = self.density.brush if self.density else None
        region = list(brush.value) if brush and brush.value else None
        query = Query(audience, streams, rows, self.trajectories.columns, drawn < everyone, region)
        trace, joined = trace_rows(query)

        region_text = self.density.region_text() if self.density else "''"
        panels = [query.status(0, self.canvas.width, region_text), *self.legends]
        for view in range(len(audience.shown)):
            panels += self._view(view, query, trace)
        panels.append(Panel(self.axis, streams.time_axis()))
        panels.append(Panel(self.axis, streams.zoom.navigator_layers(theme), main=False))
        data: list[Data] = [*query.data(), *joined]
        signals = [*self._controls(), *query.signals(), *streams.signals(), *streams.zoom.signals()]
        signals += brush.signals() if brush else [Signal("region")]
        signals += [Signal("rivals", [*self.palette.names, "other providers"])]
        signals += [Signal("rival_colours", self.palette.colours)]
        if self.density:
            panels += self.density.panels(query)
        if self.words:
            cloud, placed = self.words.draw(query)
            panels, data, signals = panels + cloud, data + placed, signals + self.words.signals()

        omitted = []
        if drawn < everyone:
            omitted.append(
                f"The trace of a clicked selection is an estimate, from a sample of {drawn:,} of "
                f"{everyone:,} users; layers and branches are exact. Raise max-bytes for more."
            )
        if (hidden := len(streams.all_moves) - len(streams.moves.frame)) > 0:
            omitted.append(
                f"The {hidden:,} smallest of {len(streams.all_moves):,} branches are left out, to "
                "fit max-bytes."
            )
        hint = "Drag along the time axis for a window; Ctrl and scroll zooms; double-click resets."
        title = (
            f"Loyalty to {self._named()}" if "provider" in audience.data.roles else "User loyalty"
        )
        return Scene(title, self._summary(), panels, signals, data, self._notes(), omitted, hint)

    def _arrange(self, y: float) -> None:
        audience, width = self.audience, self.canvas.width
        self.tops, self.boxes = [], []
        for height in self.heights:
            self.tops.append(y)
            y += 24 + (self.histogram.height + 2 if self.has_histogram else 0)
            self.boxes.append(Box(_LEFT, y, self.width, height))
            y += height + 14
        self.axis = Box(_LEFT, y - 14, self.width, 24)
        most = max(2, max(ruler.periods for ruler in self.streams.rulers) / 3)
        self.streams = replace(self.streams, zoom=Zoom("zoom", self.boxes, "x", most, self.axis))

        select = audience.options.select
        narrowed = bool(select and (select.loyalty or select.satisfaction))
        dense = audience.loyalty.scores is not None and (audience.wants("density") or narrowed)
        wordy = len(audience.triggers) > 0
        left = Box(0, y + 32, min(340, width), _DETAILS)
        right = Box(0, left.y, width, _DETAILS - (0 if dense else 80))
        if dense:
            beside = replace(right, x=left.right + 36, width=width - left.right - 36)
            right = beside if beside.width >= 400 else replace(right, y=left.bottom + 20)
        self.density = Density(audience, left, self.theme) if dense else None
        self.words = (
            Words(audience, self.palette, right, self.theme, self.canvas.seed) if wordy else None
        )
        if self.words and self.words.placed.empty:
            self.words = None

    def _legends(self) -> list[Panel]:
        rivals = self.has_histogram or len(self.audience.triggers) > 0
        providers = [("Providers", self.palette.keys())] if rivals else []
        return [
            replace(
                legend(
                    [*self.streams.keys(scale), *providers], _STATUS, self.canvas.width, self.theme
                ),
                when=f"period_scale === {scale}",
                main=scale == self.audience.opening,
            )
            for scale in range(len(self.audience.scales))
        ]

    def _view(self, view: int, query: Query, trace: Derived) -> list[Panel]:
        box, theme, streams = self.boxes[view], self.theme, query.streams
        named = "provider" in self.audience.data.roles
        title = f"Users of {self.audience.providers[view]}" if named else "Users"
        veil = cell(
            None,
            x=0,
            y=0,
            x2=box.width,
            y2=box.height,
            fill=theme.background,
            fill_opacity=0.45,
            when=f"state !== {EVERYONE}",
            lite=False,
        )
        flow = streams.layers(view)
        picked = streams.outlines(flow, query.picks.has("datum.id"))
        flow += [veil, trace_layer(trace, view, theme.accent), *picked]
        moving = not view and len(streams.moves.frame) > 0
        key = streams.width_key(box.right) if moving else []
        panels = [
            Panel(
                Box(0, self.tops[view], box.right, 20),
                [heading(title, box.right - 230, theme), *key],
            ),
            Panel(box, streams.user_axis(view, box.height)),
            Panel(box, flow, clip=True),
        ]
        if self.has_histogram:
            bars = Box(_LEFT, self.tops[view] + 24, self.width, self.histogram.height)
            axes = [
                layer
                for scale in range(len(self.audience.scales))
                for layer in streams.at_scale(scale, self.histogram.axis(scale, self.width))
            ]
            panels += [
                Panel(bars, axes),
                Panel(bars, [self.histogram.bars(view)], clip=True),
                Panel(bars, self.histogram.captions(self.width)),
            ]
        return panels

    def _sample(self, size: int) -> tuple[Rows, int]:
        users, weights = self.trajectories.sample(size)
        rows = pd.DataFrame({"weight": weights, "moves": self.trajectories.spell(users)})
        if self.density:
            rows[["x", "y"]] = self.density.points.to_numpy()[users]
        if self.words:
            rows["words"] = self.words.spell(users)
        return Rows(merge_equal(rows), "trajectories", 3), len(users)

    def _controls(self) -> list[Signal]:
        audience, moves = self.audience, self.streams.all_moves
        periods = [scale.calendar.period for scale in audience.scales]
        scale = choice("period_scale", "Scale", periods, audience.opening)
        least = audience.options.min_branch
        largest = moves["users"][moves["source"] != moves["target"]].to_numpy().max(initial=1)
        hide = slider("min_branch", "Hide branches under", 0, int(max(largest, least)), least)
        return [scale if len(periods) > 1 else replace(scale, bind=None), hide]

    def _named(self) -> str:
        *first, last = self.audience.providers
        return f"{', '.join(first)} and {last}" if first else last

    def _notes(self) -> list[str]:
        notes = [
            "Layers are as thick as their users. Branches are users who change level: they have "
            "the colour of the more loyal level, and end in the other at their mean loyalty."
        ]
        if self.has_histogram:
            notes[0] += (
                " Bars show the other providers that newcomers came from and leavers went to."
            )
        if least := self.audience.options.min_branch:
            notes.append(f"The chart opens with branches of under {counted(least, 'user')} hidden.")
        return notes

    def _summary(self) -> str:
        audience = self.audience
        scale = audience.scales[audience.opening]
        first, last = (scale.calendar.label(index) for index in (scale.span[0], scale.span[-1]))
        trends = (
            f"{name} goes from {counted(one.sizes[0].sum(), 'user')} to {one.sizes[-1].sum():,}"
            for name, one in zip(
                audience.providers, self.streams.streams[audience.opening], strict=True
            )
        )
        return (
            f"A flow chart of users in {counted(len(scale.bins), 'loyalty level')}, by "
            f"{scale.calendar.period}, from {first} to {last}. {'; '.join(trends)}."
        )
