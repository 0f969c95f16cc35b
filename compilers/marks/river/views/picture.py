"""The river's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace
from datetime import date
from functools import cached_property

import numpy as np

from wakeline.compilers.guides import notes
from wakeline.compilers.guides.axes import room
from wakeline.compilers.guides.legend import legend
from wakeline.compilers.mark import index_of
from wakeline.compilers.marks.river.data import Content
from wakeline.compilers.marks.river.layout.course import Course
from wakeline.compilers.marks.river.layout.positions import Weights
from wakeline.compilers.marks.river.layout.stacks import HEAD, lay_out, usual_height
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views import totals
from wakeline.compilers.marks.river.views.colours import Colours
from wakeline.compilers.marks.river.views.key import banks, keys
from wakeline.compilers.marks.river.views.profile import profile
from wakeline.compilers.marks.river.views.split import split_heading, split_view
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.marks.river.views.threads import Strands
from wakeline.compilers.marks.river.views.tiles import tile_grid, tiled, tiles
from wakeline.compilers.marks.river.views.viewport import Parting
from wakeline.compilers.marks.river.views.words import THREAD, Clouds
from wakeline.compilers.scales import Time
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.scene.behaviours import button, events, highlight, toggle
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Panel, Picking, Pins, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.metrics import text_width
from wakeline.grammar.errors import WakelineError

_DETAILS = 212
_RAIL = 18  # beside the river, for the names of its halves
_BOTH_ENDS = 760  # the least width that has room for names on the left too
_TWO_COLUMNS = 560
_CLOSE = 68  # the room of that button
# A note makes way for the split.
_CLEAR_OF_SPLIT = (
    "!focus || datum.half < "
    "(datum.x > xs[cut] ? 1 : -1) * ((datum.x - xs[cut]) * stretch + datum.dx)"
)


class Picture:
    def __init__(
        self, content: Content, columns: int, options: RiverOptions, canvas: Canvas
    ) -> None:
        self.content, self.options, self.canvas = content, options, canvas
        series = self.series = content.series.within(columns)
        theme, width, volume = canvas.theme, canvas.width, content.volume
        signed = series.is_signed or options.change
        by_topic = series.posts is not None or not signed
        colours = Colours.by_topic(canvas.domains.coloured, theme) if by_topic else Colours(theme)

        longest = max(text_width(name, 11) for name in series.topics)
        self.name_room = min(longest + 1, max(0.15 * width, 90), 190)
        self.both_ends = width >= _BOTH_ENDS
        self.figures = 36 * (series.kind == "share" and width >= _TWO_COLUMNS)
        left = _RAIL * (not by_topic) + (self.name_room + 8) * self.both_ends
        if volume:
            scale, axis = totals.totals_axis(volume, canvas)
            left = max(left, room(axis, scale, canvas.words))
        left = round(max(left, 16))
        length = round(width - left - max(self.name_room + 6 + self.figures, 16))
        zoom = Parting("zoom", [], "x", max(2, len(series.spans) / 4), width=length)
        self.x = self._time_scale(length, zoom)

        weights = Weights(options.wiggle, options.symmetry, options.enhance)
        height, depth = canvas.height or usual_height(series), canvas.domains.extents["depth"][1]
        self.layout = lay_out(series, height, weights, depth=depth)
        self.strips = Strips(series, Course.of(series, self.x), self.layout, zoom, colours, canvas)
        self.legend = legend(keys(self.strips, content, options), 0, width, theme)
        top = self.legend.box.bottom + (28 if volume else 6)
        self.rail = notes.rail(canvas, self.x, left, self.legend.box.bottom + 4, length)
        top += self.rail.box.height
        self.totals = Box(left, top, length, totals.HEIGHT if volume else 0)
        self.box = Box(left, self.totals.bottom + 4 * bool(volume), length, self.layout.height)
        self.zoom = zoom.over(self.box)
        self.focus = self._focus()
        self.pins = self._pins()

    def _time_scale(self, length: float, zoom: Parting) -> Time:
        series, window = self.series, self.options.window
        start, end = self.canvas.domains.time or series.extent
        start, end = (max(start, window.start), min(end, window.end)) if window else (start, end)
        domain = min(start, series.extent[0]), max(end, series.extent[1])
        grain = Time.of(series.clock, range(1), (0, 1)).grain if series.clock else None
        return Time(domain, (0, length), grain, zoom=zoom)

    def scene(self, words: int, details: bool) -> Scene:
        """With so many words in each cloud, and the views under the river if `details`."""
        content, canvas, strips = self.content, self.canvas, self.strips
        panels = [self.legend, self.rail, *self._main]
        signals = [*self._signals(details), *strips.signals(self.name_room)]
        words *= details
        omitted = captions.omissions(content, self.series, words, canvas.words)
        if self.options.details and not details:
            omitted.append(captions.NO_VIEWS)
        if details:
            views, clouds = self._details
            if clouds and words:
                panels += clouds.panels(words)
                signals += clouds.signals(self.options.select.word if self.options.select else None)
            panels += views
        picking = Picking(
            "focus",
            "topics",
            "focus ? focus[0] : null",
            lambda topic: f"[{topic}, peaks[{topic}], -1, peak_ys[{topic}]]",
        )
        return Scene(
            captions.title(self.series, canvas.words),
            captions.summary(self.series, canvas.words),
            panels,
            signals,
            notes=captions.notes(content, canvas.words),
            omitted=omitted,
            hint=captions.hint(content),
            help=captions.explanation(content, canvas.words),
            picking=[picking],
        )

    @cached_property
    def _main(self) -> list[Panel]:
        box, strips, content, canvas = self.box, self.strips, self.content, self.canvas
        above, over = [], []
        if content.volume and content.attention:
            above = [
                totals.totals_panel(content.volume, content.attention, strips, self.x, self.totals)
            ]
            if not self.series.leaders:
                over = totals.stripes(content.volume, self.x, box.height, canvas)
        strands = self.layout.threads and Strands(strips, self.layout.threads)
        threads = (strands.layers(), strands.lit_layers()) if strands else ([], [])
        river = [*strips.layers(over, *threads), *split_view(strips)]
        right = canvas.width - box.x
        margins = [
            *strips.end_names(True, self.figures),
            *(strips.end_names(False) if self.both_ends else []),
            split_heading(strips, self._time_names, right - _CLOSE),
            *button("close", "Close ×", right, 0, canvas.theme, "focus"),
        ]
        return [
            *above,
            Panel(box, banks(strips, self.options, box.x)),
            Panel(box, river, clip=True, x=self.x, axes=[Axis("bottom")], pins=self.pins),
            Panel(box, margins),
        ]

    @cached_property
    def _time_names(self) -> list[str]:
        return captions.time_names(self.series, self.canvas.words)

    @cached_property
    def _details(self) -> tuple[list[Panel], Clouds | None]:
        """The tiles, and what takes their place while the river is split."""
        content, series, width = self.content, self.series, self.canvas.width
        top, panels = self.box.bottom + 38, []
        attention = content.attention if series.leaders else None
        swapped = bool(series.leaders or content.words)
        columns = 2 if width >= _TWO_COLUMNS or not content.words else 1
        for name, own in (("attention_tiles", attention), ("tiles", series)):
            if own is None or not (count := len(tiled(own, series))):
                continue
            title, figures = captions.tile_texts(own, content, self.canvas.words)
            swaps = swapped and own is series
            height = max(tile_grid(count, width, title)[1], _DETAILS * swaps * (3 - columns))
            box, when = Box(0, top, width, height), "!focus" if swaps else None
            panels.append(
                tiles(name, own.within(80), title, figures, self.strips, self.x, box, when)
            )
            top = box.bottom + 8
        if not swapped:
            return panels, None
        left = replace(box, height=min(box.height / (3 - columns) - 4, 280))
        if not content.words:
            return panels + profile(self.strips, self.x, left, "focus"), None
        if columns == 2:
            left = replace(left, width=(width - 30) / 2)
        right = (
            replace(left, x=left.right + 30) if columns == 2 else replace(left, y=left.bottom + 8)
        )
        wanted = (int(at[0]), int(at[1]), int(at[2])) if (at := self.focus) else None
        panels += profile(self.strips, self.x, left, f"focus && !({THREAD})")
        return panels, Clouds(content.words, self.strips, left, right, wanted)

    def _signals(self, details: bool) -> list[Signal]:
        series, modelled = self.series, bool(self.series.leaders)
        strips = ["lanes", "strips", "right_names", *(["left_names"] * self.both_ends)]
        threads = ["threads", "shifts"] * modelled
        small = ["tiles", *["attention_tiles"] * modelled] * details
        same = "focus && focus[0] === datum.topic && focus[1] === datum.t && focus[2] === {group}"
        clicks = [
            on(
                events("click", layers),
                f"{self.zoom.dragged} ? focus : {same.format(group=group)} ? null "
                f": [datum.topic, datum.t, {group}, datum.{y}]",
            )
            for layers, group, y in (
                ([*strips, "split_names"], "-1", "y"),
                (threads, "datum.group", "strip"),
                (small, "-1", "strip"),
            )
            if layers
        ]
        away = on(
            events("click", ["close", "split", "banks"]), f"{self.zoom.dragged} ? focus : null"
        )
        named = [*strips, *threads, *small, "split_names"]
        sizes = (1, max(len(series.spans) - 1, 1), 1, self.layout.height)
        peaks = [series.peak(topic) for topic in range(len(series.topics))]
        return [
            *[toggle("show_threads", "Leaders’ threads", self.options.threads)] * modelled,
            *self.zoom.signals(),
            Signal("focus", self.focus, on=[*clicks, away], sizes=sizes),
            Signal("clicks", 0, on=[on(events("click", [*named, "split", "close"]), "clicks + 1")]),
            highlight("hovered", named, "topic"),
            Signal("lit", update="hovered !== null ? hovered : focus ? focus[0] : null"),
            Signal("times", self._time_names),
            Signal("peaks", peaks),
            Signal("peak_ys", self.layout.centres[peaks, range(len(peaks))].round(1).tolist()),
            *self.zoom.split_signals(self.strips.course),
        ]

    def _focus(self) -> list[float] | None:
        focus, series = self.options.select, self.series
        if not focus:
            return None
        alive = self.layout.alive
        drawn = [name for topic, name in enumerate(series.topics) if alive[:, topic].any()]
        index_of(focus.topic, drawn, self.canvas.words.one("topic"), ("select", "topic"))
        topic, group = series.topics.index(focus.topic), -1
        # A model that did not beat chance has been reported already.
        if focus.group is not None and (series.leaders or not self.content.model):
            groups = series.leaders.groups if series.leaders else []
            group = index_of(focus.group, groups, "leader group", ("select", "group"))
        time, times = series.peak(topic), np.flatnonzero(alive[:, topic])
        if moment := focus.time:
            first, last = series.spans[times[0]][0], series.spans[times[-1]][1]
            if not first <= moment <= last:
                raise WakelineError(
                    f"'{focus.topic}' runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Choose a time "
                    "between them.",
                    at=("select", "time"),
                )
            time = series.nearest(topic, moment)
        return [topic, time, group, round(float(self.layout.centres[time, topic]), 1)]

    def _pins(self) -> Pins:
        """They are placed first, and the strips' names keep off them."""
        series, course, box = self.series, self.strips.course, self.box
        cut = course.xs[int(self.focus[1])] if self.focus else None
        anchors = []

        def locate(name: str | None, day: date | None) -> notes.Spot | None:
            if (
                name not in series.topics
                or not self.layout.alive[:, series.topics.index(name)].any()
            ):
                return None
            if day and not series.extent[0] <= as_moment(day) <= series.extent[1]:
                return None
            topic = series.topics.index(name)
            x = course.xs[series.nearest(topic, as_moment(day)) if day else series.peak(topic)]
            x = max(x - 8, 0) if x == cut else x
            anchors.append(x)
            return notes.Spot(
                x, float(self.strips.curves.middle.sample(course, np.r_[x])[topic, 0])
            )

        walls = [(0, 0, box.width, HEAD), *([(cut, 0, cut + 16, box.height)] if cut else [])]
        pins = notes.pinned(
            self.canvas, locate, box, zoom=self.zoom, obstacles=walls, when=_CLEAR_OF_SPLIT
        )
        taken = []
        for left, top, right, bottom in pins.boxes:
            x = min(anchors, key=lambda x: max(left - x, x - right))
            taken.append((min(left, x) - 4, top - 2, max(right, x) + 4, bottom + 2, x))
        self.strips = replace(self.strips, obstacles=taken)
        return pins
