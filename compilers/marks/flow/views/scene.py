"""The flow chart's views, placed on the shared layout and wired together."""

from __future__ import annotations

from dataclasses import replace
from datetime import date, timedelta
from functools import cache

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import heading, legend
from wakeline.compilers.guides.notes import Spot, pinned, time_labels
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.text import captions
from wakeline.compilers.marks.flow.views.branches import Streams
from wakeline.compilers.marks.flow.views.density import Density
from wakeline.compilers.marks.flow.views.rate import rate_strip
from wakeline.compilers.marks.flow.views.selection import EVERYONE, Selection
from wakeline.compilers.marks.flow.views.stack import LABELS_WIDTH, level_labels, stack_panel
from wakeline.compilers.marks.flow.views.status import Status
from wakeline.compilers.marks.flow.views.switches import Histogram, ProviderColours
from wakeline.compilers.marks.flow.views.trace import trace_layer, trace_rows
from wakeline.compilers.marks.flow.views.words import Words
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.behaviours import choice, slider
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Derived, Panel, Pins, Rows, Scene, Tip
from wakeline.compilers.scene.primitives import backdrop, restyled, symbol
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom
from wakeline.transforms.findings import Finding
from wakeline.transforms.loyalty.trajectories import Trajectories, merge_equal

_AXIS_WIDTH = 40


class FlowScene:
    """Places once all that does not depend on how much fits in `max-bytes`."""

    def __init__(self, users: FlowData, canvas: Canvas) -> None:
        self.users, self.canvas, self.page = users, canvas, Layout(canvas)
        right = 4 if canvas.narrow else LABELS_WIDTH
        longest = max(len(scale.span) for scale in users.scales)
        self.zoom = Zoom("zoom", [], "x", max(2, longest / 3))
        pixels = (0, canvas.width - _AXIS_WIDTH - right)
        self.times = [Time.of(one.calendar, one.span, pixels, self.zoom) for one in users.scales]
        self.streams = Streams.of(users, self.times, self.zoom, canvas)
        self.moves = cache(self.streams.moves)
        self.rivals = ProviderColours.of(users, canvas)
        self.histogram = Histogram(users, self.rivals, self.times, canvas)
        self.words = Words(users, self.rivals, canvas)
        histories = [view for views in users.histories for view in views]
        self.trajectories = Trajectories(histories, users.population.everyone, canvas.seed)

        self._place_legend()
        self.status = Status(users, canvas, self.page.row(Status.height(canvas), gap=10))
        self.headings: list[Box] = []
        self.boxes: list[Box] = []
        plot = self.page.inset(_AXIS_WIDTH, right)
        for view in range(len(users.views)):
            self._place_provider(plot, view)
        self.pins = [self._pins(view) for view in range(len(users.views))]
        self.axis = replace(self.boxes[-1], y=self.boxes[-1].bottom, height=24)
        start, span = users.scale.calendar.start_time, users.scale.span
        ends = (
            canvas.words.date(start(span[0])),
            canvas.words.date(start(span.stop) - timedelta(seconds=1)),
        )
        navigator = self.zoom.over(axis=self.axis).navigator_layers(canvas.theme, ends)
        plot.add(Panel(self.axis, navigator, main=False))
        self.density = self._place_details()

    def scene(self, sample: int, moves: int) -> Scene:
        """With the trajectories of `sample` users, and the `moves` largest branches."""
        users, streams, words, density = self.users, self.streams, self.canvas.words, self.density
        rows, drawn = self._sample(sample)
        sampled = users.population.traceable and drawn < users.population.everyone.sum()
        region = list(density.brush.value) if density and density.brush.value else None
        columns = self.trajectories.columns
        selection = Selection(streams, self.moves(moves), rows, columns, bool(sampled), region)
        trace, joined = trace_rows(selection)

        panels = [*self.page.panels, self.status.panel(selection)]
        for view in range(len(users.views)):
            panels += self._interactive(view, selection, trace)
        data: list[Data] = [*selection.data(), self.status.clauses(selection)]
        data += joined if moves else []
        signals = [
            *self._controls(),
            *selection.signals(),
            *streams.signals(),
        ]
        signals += self.status.signals(streams.names, density.region_text() if density else "''")
        signals += self.zoom.over(*self.boxes, axis=self.axis).signals()
        signals += density.signals() if density else [Signal("region")]
        signals += self.rivals.signals() if len(users.about.providers) > 1 else []
        panels += density.panels(selection) if density else []
        if self.words.is_shown:
            cloud, placed = self.words.draw(selection)
            panels, data, signals = panels + cloud, data + placed, signals + self.words.signals()
        branches = len(streams.all_moves)
        omitted = captions.omissions(users, words, drawn if sampled else None, moves, branches)
        return Scene(
            captions.title(users, words),
            captions.summary(users, words),
            panels,
            signals,
            data,
            captions.notes(users, words),
            [*omitted],
            captions.HINT,
            captions.guide(words),
            [selection.picking()] if users.about.named and users.population.traceable else [],
        )

    def _add(self, layout: Layout, scale: int, panel: Panel) -> None:
        """A panel that shows only while the reader has chosen this scale."""
        if len(self.times) > 1:
            when, main = f"period_scale === {scale}", scale == self.users.opening
            panel = replace(panel, when=when, main=main)
        layout.add(panel)

    def _place_legend(self) -> None:
        canvas, rivals = self.canvas, []
        if self.histogram.is_shown or self.words.has_words:
            unused = not self.words.has_words and self.users.providers == self.rivals.names[:1]
            rivals = [(captions.providers(canvas.words), self.rivals.keys[int(unused) :])]
        for scale in range(len(self.times)):
            groups = [*self.streams.keys(scale), *rivals]
            self._add(self.page, scale, legend(groups, 0, canvas.width, canvas.theme))

    def _place_provider(self, plot: Layout, view: int) -> None:
        users, canvas, streams = self.users, self.canvas, self.streams
        several, scales = len(users.views) > 1, range(len(self.times))
        if several:
            self.headings.append(self.page.row(16, gap=14 if view or users.options.select else 0))
            plot.add(Panel(self.headings[-1], []))
        if not view and canvas.annotations:
            labels = [time_labels(canvas, x, plot.x, 0, plot.width) for x in self.times]
            bottom = plot.row(max(one.box.height for one in labels), gap=4).bottom
            for scale, one in enumerate(labels):
                box = replace(one.box, y=bottom - one.box.height)
                self._add(plot, scale, replace(one, box=box))
        if users.shows_rate:
            row, box = plot.row(14, gap=4), plot.row(56 if several else 64, gap=8)
            for scale in scales:
                self._add(plot, scale, self._caption(row, streams.names[scale].rate_caption))
                strip = rate_strip(users, canvas, scale, view, box, self.times[scale])
                self._add(plot, scale, strip)
        if self.histogram.is_shown:
            plot.add(self._caption(plot.row(14, gap=12), captions.switches(canvas.words)))
            box = plot.row(46 if several else 60, gap=4)
            for scale in scales:
                self._add(plot, scale, self.histogram.panel(scale, view, box))
        box = plot.row(streams.heights[view], gap=12 if users.shows_rate else 4)
        self.boxes.append(box)
        for scale in scales:
            self._add(plot, scale, stack_panel(streams, scale, view, box, self.times[scale]))
            self._add(plot, scale, self._caption(box, streams.names[scale].users_caption))
            if not canvas.narrow:
                beside = Box(box.right, box.y, LABELS_WIDTH, box.height)
                self._add(plot, scale, Panel(beside, level_labels(streams, scale, view)))

    def _caption(self, row: Box, label: str) -> Panel:
        return Panel(Box(0, row.y, self.canvas.width, 14), [caption(label, self.canvas.theme, y=7)])

    def _place_details(self) -> Density | None:
        """The density map and the words: side by side, or each across the page."""
        trial = Density(self.users, Box(0, 0, self.page.width, Density.HEIGHT), self.canvas)
        left = right = self.page
        if trial.is_shown and self.words.has_words:
            left, right = self.page.columns(340, None, side_by_side=Breakpoint.LAPTOP, gutter=36)
        density = replace(trial, frame=left.row(Density.HEIGHT, 20)) if trial.is_shown else None
        if self.words.is_shown:
            self.words.frame = right.row(self.words.height(right.width), 20)
        return density

    def _pins(self, view: int) -> Pins:
        """On top of the stack. Changes in the return rate are pinned on its strip instead."""
        users, box, scale = self.users, self.boxes[view], self.users.scale
        ruler, stream = (
            self.streams.rulers[users.opening],
            self.streams.streams[users.opening][view],
        )

        def locate(name: str | None, day: date | None) -> Spot | None:
            t = scale.calendar.index_of(day) - scale.span.start if day else len(scale.span) // 2
            own = (name or users.providers[0]) == users.providers[view]
            return Spot(ruler.x[t], stream.edges[t, 0]) if own and 0 <= t < len(ruler.x) else None

        def is_here(finding: Finding) -> bool:
            on_strip = finding.measure == "retention" and users.shows_rate
            return finding.period is not None and not on_strip

        return pinned(
            self.canvas,
            locate,
            box,
            zoom=self.zoom,
            obstacles=[
                *stream.obstacles(ruler),
                (0, 0, 120, 16),
                (box.width - 140, 0, box.width, 16),
            ],
            when=f"period_scale === {users.opening}",
            only=is_here,
        )

    def _interactive(self, view: int, selection: Selection, trace: Derived) -> list[Panel]:
        """What takes clicks, and what shows the selection."""
        box, canvas, streams = self.boxes[view], self.canvas, self.streams
        layers = streams.layers(view, selection.moves)
        outlines = streams.outlines(layers, selection.picks.has("datum.id"))
        if len(selection.moves.frame):
            page, some = canvas.theme.background, f"state !== {EVERYONE}"
            veil = backdrop(box.width, box.height, fill=page, fill_opacity=0.5, when=some)
            veil = restyled(veil, y=14, lite=False)  # below the caption
            tips = [*streams.move_tips, Tip("Selected", Field("selected"), ",.0f")]
            # The trace has no tooltip, so that clicks pass through it. The CSV lists this copy.
            for_csv = f"for_csv && datum.view === {view}"
            listed = symbol(trace, x=0, y=0, size=0, tooltip=tips, when=for_csv)
            layers += [veil, trace_layer(trace, view, canvas.theme.accent), listed]
        panels = [Panel(box, [*layers, *outlines], clip=True, pins=self.pins[view])]
        if not view and selection.moves.frame["complete"].any():
            panels.append(Panel(Box(0, box.y, canvas.width, 16), streams.width_key(canvas.width)))
        if self.headings:
            title = heading(self.users.providers[view], canvas.width, canvas.theme)
            count = canvas.words.counted_code(Field("users"), "user")
            title = restyled(
                replace(title, data=selection.providers),
                name=f"provider_{view}",
                font_size=13,
                cursor=streams.cursor,
                when=f"datum.view === {view}",
                tooltip=[Tip("Of", Expr("provider_names[datum.view]")), Tip("In all", count)],
            )
            panels.append(Panel(self.headings[view], [title]))
        return panels

    def _sample(self, size: int) -> tuple[Rows, int]:
        if not self.users.population.traceable:
            return Rows(pd.DataFrame({"weight": [], "moves": []}), "trajectories"), 0
        users, weights = self.trajectories.sample(size)
        rows = pd.DataFrame({"weight": weights, "moves": self.trajectories.spell(users)})
        if self.density:
            rows[["x", "y"]] = self.density.points.to_numpy()[users]
        if self.words.has_words:
            rows["words"] = self.words.encode(users)
        return Rows(merge_equal(rows), "trajectories", 3), len(users)

    def _controls(self) -> list[Signal]:
        users, moves = self.users, self.streams.all_moves
        periods = [scale.calendar.noun for scale in users.scales]
        scale = choice("period_scale", "Scale", periods, users.opening)
        smallest = users.options.min_branch
        largest = np.max(moves["users"][moves["source"] != moves["target"]].to_numpy(), initial=1)
        hide = slider("min_branch", "Hide branches under", 0, int(max(largest, smallest)), smallest)
        return [scale if len(periods) > 1 else replace(scale, bind=None), hide]
