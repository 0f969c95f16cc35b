"""The river's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace
from datetime import timedelta
from itertools import pairwise

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.legend import legend
from wakeline.compilers.guides.old_axes import time_axis
from wakeline.compilers.marks.river import captions, details
from wakeline.compilers.marks.river.course import Course, Parting
from wakeline.compilers.marks.river.layout import lay_out
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.positions import Weights
from wakeline.compilers.marks.river.series import Series
from wakeline.compilers.marks.river.split import split_heading, split_view
from wakeline.compilers.marks.river.strips import Strips
from wakeline.compilers.marks.river.threads import Strands
from wakeline.compilers.marks.river.volume import volume_panels
from wakeline.compilers.marks.river.words import THREAD, Words
from wakeline.compilers.scene.behaviours import button, events, highlight, toggle
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Layer, Panel, Scene
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.theme import blend
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.transforms.coopetition.result import Model

_VOLUME = 44
_DETAILS = 212
_RAIL = 18  # beside the river, for the names of its halves
_BOTH_ENDS = 760  # the least width that has room for names on the left too


class Picture:
    def __init__(
        self, series: Series, model: Model | None, options: RiverOptions, canvas: Canvas
    ) -> None:
        self.series, self.model, self.options, self.canvas = series, model, options, canvas
        self.theme = canvas.theme
        longest = max(text_width(name, 11) for name in series.topics)
        self.name_room = min(longest + 1, max(0.15 * canvas.width, 90), 190)
        self.both_ends = canvas.width >= _BOTH_ENDS
        left = max(_RAIL + (self.name_room + 8) * self.both_ends, 34 if model else 0)
        self.course = Course(series, round(canvas.width - left - self.name_room - 6))
        weights = Weights(options.wiggle, options.symmetry, options.enhance)
        height = canvas.height or max(420, 200 + 27 * len(series.topics))
        self.layout = lay_out(series, min(height, canvas.height or 900), weights)
        self.strips = Strips(self.course, self.layout, self.theme)
        self.legend = legend(captions.keys(self.strips, options), 0, canvas.width, self.theme)
        top = self.legend.box.bottom + (_VOLUME + 50 if model else 24)
        self.box = Box(round(left), top, self.course.width, self.layout.height)
        self.axis = Box(self.box.x, self.box.bottom, self.box.width, 24)
        most = max(2, len(series.times) / 4)
        self.zoom = Parting("zoom", [self.box], "x", most, squeeze=self.course.squeeze)
        self.focus = self._focus()

    def scene(self, eras: int) -> Scene:
        """With word clouds for `eras` stretches of time."""
        box, model, options = self.box, self.model, self.options
        panels = [self.legend, *self._river()]
        if model:
            above = Box(box.x, box.y - _VOLUME - 22, box.width, _VOLUME)
            panels += volume_panels(model, self.course, above, self.theme)
        signals = [*self._signals(), *self.strips.signals(self.name_room)]
        word = options.focus.word if options.focus else None
        if options.details:
            views, words = self._details(eras)
            panels += views
            signals += words.signals(word) if words else []
        return Scene(
            "Which topics compete, and which cooperate?"
            if model
            else "What rises, and what falls?",
            captions.summary(self.series),
            panels,
            signals,
            notes=captions.notes(self.strips, model),
            omitted=captions.omissions(self.series, model, eras if options.details else None),
            hint=captions.hint(model),
        )

    def _river(self) -> list[Panel]:
        box, strips, course = self.box, self.strips, self.course
        strands = self.layout.threads and Strands(strips, self.layout.threads)
        river = strips.layers(*((strands.layers(), strands.lit_layers()) if strands else ([], [])))
        close = button("close", "Close ×", self.canvas.width - box.x, -22, self.theme, "focus")
        margins = [strips.end_names(right) for right in (True, False)[: 1 + self.both_ends]]
        times = self.series.times
        finest = min((b - a for a, b in pairwise(times)), default=timedelta(1))
        axis = time_axis(
            *course.extent,
            lambda time: course.place(time) * course.squeeze,
            box.width,
            self.theme,
            finest=timedelta(minutes=1) if self.model else finest / 1.2,
            zoom=self.zoom,
        )
        return [
            Panel(box, self._halves()),
            Panel(box, [*river, *split_view(strips)], clip=True),
            Panel(box, [*margins, split_heading(strips, -9), *close]),
            Panel(self.axis, axis),
        ]

    def _halves(self) -> list[Layer]:
        """A tint behind each half, and its name along the left margin."""
        colours, (top, bottom) = self.strips.colours, self.layout.gap
        halves = pd.DataFrame(
            {
                "y": [0, bottom - 8],
                "y2": [top + 8, self.layout.height],
                "text": captions.half_names(self.series, self.options),
                "ink": [colours.green, colours.orange],
                "tint": [
                    blend((self.theme.background, shades[0]), 0.07)
                    for shades in (colours.greens, colours.oranges)
                ],
            }
        )
        # A half with nothing in it is low, so its name may reach into the gap.
        room = halves["y2"] - halves["y"] + (bottom - top) / 2
        halves["text"] = [
            shorten(*pair, 11, True) for pair in zip(halves["text"], room, strict=True)
        ]
        halves["middle"] = (halves["y"] + halves["y2"]) / 2
        return [
            cell(
                halves, name="banks", x=0, x2=self.box.width, fill=Field("tint"), cursor="default"
            ),
            text(
                halves,
                x=6 - self.box.x,
                y=Field("middle"),
                angle=-90,
                align="center",
                font_weight="bold",
                fill=Field("ink"),
            ),
        ]

    def _details(self, eras: int) -> tuple[list[Panel], Words | None]:
        model, width = self.model, self.canvas.width
        _, height = details.tile_grid(int(self.series.known.any(axis=0).sum()), width)
        box = Box(0, self.axis.bottom + 14, width, max(height, _DETAILS if model else 0))
        panels = [details.overview(self.strips, box, "!focus" if model else None)]
        if not model:
            return panels, None
        left = replace(box, width=(width - 30) / 2, height=min(box.height, 280))
        if not (model.words and eras):
            return panels + details.playfair(self.strips, replace(left, width=width), "focus"), None
        wanted = (int(at[0]), int(at[1]), int(at[2])) if (at := self.focus) else None
        right, samples = replace(left, x=left.right + 30), self.options.posts
        words = Words(model, self.strips, left, right, eras, samples, self.canvas.seed, wanted)
        panels += details.playfair(self.strips, left, f"focus && !({THREAD})")
        return panels + words.panels(), words

    def _signals(self) -> list[Signal]:
        strips = ["lanes", "strips", "right_names", *(["left_names"] * self.both_ends)]
        threads = ["threads", "shifts"] if self.model else []
        tiles = ["tiles"] * self.options.details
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
                (tiles, "-1", "strip"),
            )
            if layers
        ]
        away = on(
            events("click", ["close", "split", "banks"]), f"{self.zoom.dragged} ? focus : null"
        )
        anything = events("click", [*strips, *threads, *tiles, "split_names", "split", "close"])
        shown = toggle("show_threads", "Leaders’ threads", self.options.threads)
        return [
            *([shown] if self.model else []),
            *self.zoom.signals(),
            Signal("focus", self.focus, on=[*clicks, away]),
            Signal("clicks", 0, on=[on(anything, "clicks + 1")]),
            highlight("hovered", [*strips, *threads, *tiles, "split_names"], "topic"),
            Signal("lit", update="hovered !== null ? hovered : focus ? focus[0] : null"),
            *self.course.signals(),
        ]

    def _focus(self) -> list[float] | None:
        focus, series = self.options.focus, self.series
        if not focus:
            return None
        alive = self.layout.alive
        drawn = [name for topic, name in enumerate(series.topics) if alive[:, topic].any()]
        if focus.topic not in drawn:
            message = f"no strip '{focus.topic}'. {suggest(focus.topic, drawn)}"
            raise WakelineError(message, at=("focus", "topic"))
        groups = series.leaders.groups if series.leaders else []
        if focus.group is not None and focus.group not in groups:
            message = f"no leader group '{focus.group}'. {suggest(focus.group, groups)}"
            raise WakelineError(message, at=("focus", "group"))
        topic = series.topics.index(focus.topic)
        time, times = details.peak_of(self.strips, topic), np.flatnonzero(alive[:, topic])
        if moment := focus.time:
            if not series.spans[times[0]][0] <= moment <= series.spans[times[-1]][1]:
                raise WakelineError(
                    f"'{focus.topic}' runs from {series.spans[times[0]][0]:%Y-%m-%d} to "
                    f"{series.spans[times[-1]][1]:%Y-%m-%d}. Choose a time between them.",
                    at=("focus", "time"),
                )
            time = int(min(times, key=lambda time: abs(series.times[time] - moment)))
        group = groups.index(focus.group) if focus.group is not None else -1
        return [topic, time, group, round(float(self.layout.centres[time, topic]), 1)]
