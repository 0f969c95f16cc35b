"""The river's views, from top to bottom, and the signals that link them."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from wakeline.compilers.guides import notes
from wakeline.compilers.guides.incomplete import incomplete_periods
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.marks.river.data import RiverData
from wakeline.compilers.marks.river.layout.positions import Weights
from wakeline.compilers.marks.river.layout.stacks import HEAD, lay_out, usual_height
from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views import decorations
from wakeline.compilers.marks.river.views.colours import Colours
from wakeline.compilers.marks.river.views.profile import profile
from wakeline.compilers.marks.river.views.selection import PICKING, first_focus, focus_signals
from wakeline.compilers.marks.river.views.split import split_heading, split_view
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.marks.river.views.threads import ThreadLayers
from wakeline.compilers.marks.river.views.tiles import tiles
from wakeline.compilers.marks.river.views.viewport import SplitZoom
from wakeline.compilers.marks.river.views.words import THREAD, Clouds
from wakeline.compilers.scales import Time
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.scene.behaviours import button
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Panel, Pins, Scene
from wakeline.compilers.text.metrics import text_width

_DETAILS = 208  # the height of a view that opens with the split
_HALF_NAMES, _END_FIGURES, _CLOSE = 18, 36, 68  # the widths of those
# A note makes way for the split.
_CLEAR_OF_SPLIT = (
    "!focus || datum.half < "
    "(datum.x > xs[cut] ? 1 : -1) * ((datum.x - xs[cut]) * stretch + datum.dx)"
)


class RiverScene:
    def __init__(
        self, content: RiverData, columns: int, options: RiverOptions, canvas: Canvas
    ) -> None:
        self.content, self.options, self.canvas = content, options, canvas
        series = self.series = content.series.within(columns)
        topics = None if series.is_signed or options.change else canvas.domains.coloured
        colours = Colours.of(topics, canvas.theme)
        longest = max(text_width(name, 11) for name in series.topics)
        self.name_width = min(longest + 1, max(0.15 * canvas.width, 90), 190)
        has_left_names = canvas.breakpoint >= Breakpoint.LAPTOP
        figures = _END_FIGURES if series.kind == "share" and not canvas.narrow else 0
        totals = decorations.totals_strip(content, canvas)

        page = self.page = Layout(canvas)
        names = 0.0 if colours.topics else _HALF_NAMES
        names += self.name_width + 8 if has_left_names else 0
        left = round(max(names, totals.axis_width if totals else 0, 16))
        length = round(canvas.width - left - max(self.name_width + 6 + figures, 16))
        zoom = SplitZoom("zoom", [], "x", max(2, len(series.spans) / 4), width=length)
        x = self.x = self._time_scale(length, zoom)
        weights = Weights(options.wiggle, options.symmetry, options.enhance)
        height, depth = canvas.height or usual_height(series), canvas.domains.extents["depth"][1]
        self.layout = lay_out(series, height, weights, depth=depth)
        strips = Strips(series, TimeAxis.of(series, x), self.layout, zoom, colours, canvas)

        page.legend(decorations.keys(strips, options, content))
        plot = page.inset(left, canvas.width - left - length)
        plot.notes(x)
        if totals:
            totals.draw(
                plot, x, time_axis=False, layers=decorations.active_totals(totals, x), gap=6
            )
        box = plot.row(self.layout.height, gap=6)
        self.zoom = zoom.over(box)
        self.focus = first_focus(options.select, strips, is_modelled=bool(content.model))
        pins, obstacles = self._pins(strips, box)
        strips = self.strips = replace(strips, obstacles=obstacles)

        incomplete = [] if series.leaders else series.incomplete
        stripes = incomplete_periods(x, incomplete, box.height, canvas.theme)
        threads = self.layout.threads and ThreadLayers(strips, self.layout.threads)
        over = (threads.layers(), threads.active_layers()) if threads else ([], [])
        river = [*strips.layers(stripes, *over), *split_view(strips)]
        margins = [
            *strips.end_names(True, figures),
            *(strips.end_names(False) if has_left_names else []),
            split_heading(strips, canvas.width - box.x - _CLOSE),
            *button("close", "Close ×", canvas.width - box.x, 0, canvas.theme, "focus"),
        ]
        plot.add(
            Panel(box, decorations.background_layers(strips, options, box.x)),
            Panel(box, river, clip=True, x=x, axes=[Axis("bottom")], pins=pins),
            Panel(box, margins),
        )

    def scene(self, words: int, details: bool) -> Scene:
        """With so many words in each cloud, and the views under the river if `details`."""
        content, wording, select = self.content, self.canvas.words, self.options.select
        views, clouds = self._details if details else ([], None)
        panels = [*self.page.panels, *views]
        signals = [*self.zoom.signals(), *self.zoom.split_signals(self.strips.axis)]
        signals += focus_signals(self.focus, self.strips, self.zoom, panels, self.options.threads)
        signals += self.strips.signals(self.name_width)
        if clouds and words:
            panels += clouds.panels(words)
            signals += clouds.signals(select.word if select else None)
        omitted = captions.omissions(content, self.series, words if details else 0, wording)
        if self.options.details and not details:
            omitted.append(captions.NO_VIEWS)
        return Scene(
            captions.title(self.series, wording),
            captions.summary(self.series, wording),
            panels,
            signals,
            notes=captions.notes(content, wording),
            omitted=omitted,
            hint=captions.hint(content),
            help=captions.explanation(content, wording),
            picking=[PICKING],
        )

    def _time_scale(self, length: float, zoom: SplitZoom) -> Time:
        series, window = self.series, self.options.window
        start, end = self.canvas.domains.time or series.extent
        start, end = (max(start, window.start), min(end, window.end)) if window else (start, end)
        domain = min(start, series.extent[0]), max(end, series.extent[1])
        grain = Time.of(series.calendar, range(1), (0, 1)).grain if series.calendar else None
        return Time(domain, (0, length), grain, zoom=zoom)

    @cached_property
    def _details(self) -> tuple[list[Panel], Clouds | None]:
        """The tiles, and what takes their place while the river is split."""
        content, series, strips = self.content, self.series, self.strips
        page = Layout(self.canvas, y=self.page.next_y(18))
        if series.leaders and content.attention:
            tiles(page, "attention_tiles", content.attention, content, strips, self.x)
        if not (series.leaders or content.words):
            tiles(page, "tiles", series, content, strips, self.x)
            return page.panels, None
        opened = Layout(self.canvas, y=page.y)
        columns = opened.columns(None, None) if content.words else [opened]
        left, *right = (column.row(_DETAILS) for column in columns)
        tiles(page, "tiles", series, content, strips, self.x, "!focus", opened.bottom)
        if not content.words:
            return [*page.panels, *profile(strips, self.x, left, "focus")], None
        wanted = (int(at[0]), int(at[1]), int(at[2])) if (at := self.focus) else None
        panels = [*page.panels, *profile(strips, self.x, left, f"focus && !({THREAD})")]
        return panels, Clouds(content.words, strips, left, right[0], wanted)

    def _pins(
        self, strips: Strips, box: Box
    ) -> tuple[Pins, list[tuple[float, float, float, float, float]]]:
        """They are placed first, and are obstacles for the strips' names."""
        series, axis = self.series, strips.axis
        cut = axis.xs[int(self.focus[1])] if self.focus else None
        anchors = []

        def locate(name: str | None, day: date | None) -> notes.Spot | None:
            if name not in series.drawn:
                return None
            if day and not series.extent[0] <= as_moment(day) <= series.extent[1]:
                return None
            topic = series.topics.index(name)
            x = axis.xs[series.nearest(topic, as_moment(day)) if day else series.peak(topic)]
            x = max(x - 8, 0) if x == cut else x
            anchors.append(x)
            return notes.Spot(x, float(strips.curves.middle.sample(axis, np.r_[x])[topic, 0]))

        walls = [(0, 0, box.width, HEAD), *([(cut, 0, cut + 16, box.height)] if cut else [])]
        pins = notes.pinned(
            self.canvas, locate, box, zoom=self.zoom, obstacles=walls, when=_CLEAR_OF_SPLIT
        )
        obstacles = []
        for left, top, right, bottom in pins.boxes:
            x = min(anchors, key=lambda x: max(left - x, x - right))
            obstacles.append((min(left, x) - 4, top - 2, max(right, x) + 4, bottom + 2, x))
        return pins, obstacles
