"""The river's own layers: strips and their names.

A strip is drawn as one piece for each time, reaching halfway to its neighbours. Pieces are level
in the middle, which is where the river splits, and each carries its own tooltip.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.river.colours import Colours
from wakeline.compilers.river.course import Course, across
from wakeline.compilers.river.labels import name_strips
from wakeline.compilers.river.layout import Layout
from wakeline.compilers.river.series import Flags
from wakeline.compilers.scene.model import Expr, Field, Layer, Rows, Signal, Tip
from wakeline.compilers.scene.primitives import Look, cell, haloed, ribbon, svg_path, symbol, text
from wakeline.compilers.scene.theme import Theme, blend
from wakeline.compilers.text.metrics import shorten
from wakeline.transforms.coopetition.stepwise import Floats

HAIRLINE = 1.1
WHEN = Tip("Window", Expr("times[datum.t]"))
TOPIC = Tip("Topic", Expr("topics[datum.topic]"))

PIECE_X = Expr(across("xs[datum.t]", "focus && datum.t > cut"))
_LEFT = "(edges[datum.t] - xs[datum.t]) * stretch"
_FLAT = "(datum.t === cut ? opening : 0)"
_RIGHT = "(edges[datum.t + 1] - xs[datum.t]) * stretch"
PIECE = Expr(
    svg_path(
        *("M", (_LEFT, "datum.y0 - datum.h0")),
        *("Q", (f"{_LEFT} / 2", "datum.y - datum.h", 0, "datum.y - datum.h"), "H", (_FLAT,)),
        *("Q", (f"{_FLAT} + {_RIGHT} / 2", "datum.y - datum.h")),
        (f"{_FLAT} + {_RIGHT}", "datum.y1 - datum.h1"),
        *("V", ("datum.y1 + datum.h1",)),
        *("Q", (f"{_FLAT} + {_RIGHT} / 2", "datum.y + datum.h", _FLAT, "datum.y + datum.h")),
        *("H", (0,), "Q", (f"{_LEFT} / 2", "datum.y + datum.h", _LEFT, "datum.y0 + datum.h0"), "Z"),
    )
)
_OFFSETS = (0, *(f"({part} - {_LEFT}) / ({_FLAT} + {_RIGHT} - {_LEFT})" for part in (0, _FLAT)), 1)
_STOPS = ", ".join(
    f"{{offset: {offset}, color: datum.{colour}}}"
    for offset, colour in zip(_OFFSETS, ("c0", "c", "c", "c1"), strict=True)
)
_PAINT = Expr(
    "datum.c0 === datum.c && datum.c === datum.c1 ? datum.c : "
    f"{{gradient: 'linear', x1: 0, y1: 0, x2: 1, y2: 0, stops: [{_STOPS}]}}"
)


def neighbours(values: np.ndarray, alive: Flags) -> list[np.ndarray]:
    """The values at the time before and after, or a strip's own where it starts or ends."""
    times = np.arange(len(values))
    near = (np.maximum(times - 1, 0), np.minimum(times + 1, len(values) - 1))
    return [np.where(alive[other], values[other], values) for other in near]


def pieces(centres: Floats, halves: Floats, alive: Flags) -> dict[str, Floats]:
    """The middle `y` and half thickness `h` of each piece, and the same at its two ends."""
    columns = {"y": centres, "h": halves}
    ends = zip(neighbours(centres, alive), neighbours(halves * alive, alive | True), strict=True)
    for end, (y, h) in enumerate(ends):
        goes_on = neighbours(alive, alive | True)[end]
        columns |= {f"y{end}": (centres + y) / 2, f"h{end}": (halves + h) / 2 * goes_on}
    return columns


@dataclass(frozen=True)
class Strips:
    course: Course
    layout: Layout
    theme: Theme
    unit: str | None

    @property
    def colours(self) -> Colours:
        return Colours.of(self.theme)

    @cached_property
    def rows(self) -> Rows:
        """Strips are drawn from the largest down, so that thin ones stay visible."""
        series, layout = self.course.series, self.layout
        halves = np.maximum(layout.thickness - HAIRLINE, 0) / 2
        columns = {**pieces(layout.centres, halves, layout.alive), **self._paints()}
        columns |= {"value": np.where(series.known, series.values, np.nan)}
        topic, time = np.nonzero(layout.alive.T)
        rows = pd.DataFrame(
            {"topic": topic, "t": time, **{k: v[time, topic] for k, v in columns.items()}}
        )
        digits = dict.fromkeys(("y", "y0", "y1", "h", "h0", "h1"), 1)
        if leaders := series.leaders:
            rows["cooperation"] = leaders.cooperation.sum(axis=2)[time, topic]
            rows["competition"] = leaders.competition.sum(axis=2)[time, topic]
            rows["alike"] = (leaders.similarity[time, topic] * 100).round().astype(int).tolist()
        precision = 4 if leaders else 5 - int(np.log10(np.abs(series.values).max() or 1))
        digits |= dict.fromkeys(("value", "cooperation", "competition"), max(precision, 0))
        return Rows(rows, "pieces", digits)

    def _paints(self) -> dict[str, np.ndarray]:
        values, colours = self.course.series.values, self.colours
        shades = [colours.shades(values.shape[1], side) for side in (1, -1)]
        own = np.select([values > 0, values < 0], shades, colours.idle)
        paints = {"c": own}
        for end, other in enumerate(neighbours(own, self.layout.alive)):
            # Beside a zero a strip is still thick, so it keeps its colour and the hairline fades.
            mixed = np.vectorize(lambda a, b: blend((a, b), 0.5))(own, other)
            paints[f"c{end}"] = np.select(
                [other == colours.idle, own == colours.idle], [own, other], mixed
            )
        return paints

    @property
    def tooltip(self) -> list[Tip]:
        if not self.course.series.leaders:
            return [TOPIC, Tip("Time", WHEN.value), Tip("Value", Field("value"), ",.6~r")]
        return [
            TOPIC,
            WHEN,
            Tip("Power", Field("value"), "+.3f"),
            Tip("Cooperation", Field("cooperation"), ".3f"),
            Tip("Competition", Field("competition"), ".3f"),
        ]

    def signals(self, room: float) -> list[Signal]:
        names = [shorten(name, room, 11) for name in self.course.series.topics]
        groups = self.course.series.leaders.groups if self.course.series.leaders else []
        return [
            Signal("names", names),
            Signal("groups", groups),
            Signal("group_colours", self.colours.threads[: len(groups)]),
        ]

    def layers(self, threads: list[Layer], lit_threads: list[Layer]) -> list[Layer]:
        """The whole river; then, over a veil, the strip that is lit."""
        theme = self.theme
        lanes = ribbon(
            self.rows,
            name="lanes",
            path=PIECE,
            x=PIECE_X,
            stroke="transparent",
            stroke_width=10,
            cursor="pointer",
            tooltip=self.tooltip,
            when="datum.h < 5",
            lite=False,
        )
        veil = cell(
            None,
            x=0,
            y=0,
            x2=self.course.width,
            y2=self.layout.height,
            fill=theme.background,
            fill_opacity=0.62,
            when="lit !== null",
        )
        look: Look = {"path": PIECE, "x": PIECE_X, "fill": _PAINT, "stroke": _PAINT}
        look |= {"stroke_width": HAIRLINE, "stroke_join": "round"}
        strips = ribbon(self.rows, name="strips", cursor="pointer", tooltip=self.tooltip, **look)
        look |= {"stroke_width": 2 * HAIRLINE}
        lit = ribbon(self.rows, name="lit_strip", when="datum.topic === lit", **look)
        return [lanes, strips, *threads, veil, lit, *lit_threads]

    def names(self) -> list[Layer]:
        """Along the strips. A name makes way for the split, and never hangs over an edge."""
        course, theme = self.course, self.theme
        rows = pd.concat(
            name_strips(course, self.layout, squeeze).assign(split=split)
            for split, squeeze in enumerate((1, course.squeeze))
        )
        x = across("datum.x")
        shown = (
            "datum.split === (focus ? 1 : 0) "
            "&& !(focus && abs(datum.x - xs[cut]) * stretch < datum.half + 2) "
            f"&& {x} > datum.half - 1 && {x} < {course.width + 1:g} - datum.half"
        )
        behind = self._paints()["c"][rows["t"].to_numpy(int), rows["topic"].to_numpy(int)]
        rows["behind"] = np.where(rows["inside"], behind, theme.background)
        table = Rows(rows.drop(columns="t"), "strip_labels", 1)

        opacity = Expr("lit === null || lit === datum.topic ? 1 : 0.3")
        label = text(
            table,
            name="strip_names",
            x=Expr(x),
            dx=Expr("datum.inside ? 0 : 3"),
            dy=0.5,
            align="center",
            font_size=Field("size"),
            font_weight=Expr("datum.size > 10 ? 'bold' : 'normal'"),
            fill=theme.ink,
            opacity=opacity,
            when=shown,
        )
        halo, _ = haloed(label, theme.background)
        behind_text = {"fill": Field("behind"), "stroke": Field("behind")}
        dots = symbol(
            table,
            x=Expr(f"{x} - datum.half"),
            size=16,
            fill=theme.ink,
            opacity=opacity,
            when=f"{shown} && !datum.inside",
        )
        return [replace(halo, channels={**halo.channels, **behind_text}), dots, label]

    def end_names(self, right: bool) -> Layer:
        """In a margin, for a panel at the river's corner: the strips at that edge of the view."""
        edge = self.course.width - 0.5 if right else 0.5
        start, end = across("edges[datum.t]"), across("edges[datum.t + 1]")
        tone = (
            f"datum.value > 0 ? '{self.colours.green}' : datum.value < 0 ? '{self.colours.orange}'"
        )
        return text(
            self.rows,
            name="right_names" if right else "left_names",
            text=Expr("names[datum.topic]"),
            x=self.course.width + 6 if right else -6,
            align="left" if right else "right",
            fill=Expr(f"lit === datum.topic ? '{self.theme.ink}' : {tone} : '{self.theme.muted}'"),
            opacity=Expr("lit === null || lit === datum.topic ? 1 : 0.5"),
            cursor="pointer",
            when=f"{start} <= {edge:g} && {edge:g} < {end}",
        )
