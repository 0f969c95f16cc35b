"""The strips and their names. Each piece of a strip carries the tooltip of its time."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.incomplete import flagged
from wakeline.compilers.marks.river.data import Series
from wakeline.compilers.marks.river.layout.curves import Curves, neighbours
from wakeline.compilers.marks.river.layout.names import SMALLEST, name_strips
from wakeline.compilers.marks.river.layout.stacks import Stacks
from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.compilers.marks.river.text import captions
from wakeline.compilers.marks.river.views.colours import Colours
from wakeline.compilers.marks.river.views.viewport import (
    AHEAD,
    BACK,
    DIGITS,
    FLAT,
    PIECE_X,
    SplitZoom,
    across,
    piece_path,
)
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Derived, Layer, Rows, Tip
from wakeline.compilers.scene.primitives import backdrop, haloed, ribbon, symbol, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.steps import flatten, sort
from wakeline.compilers.scene.theme import Theme, contrast
from wakeline.compilers.text.metrics import shorten
from wakeline.transforms.arrays import ratio

HAIRLINE = 1.1
WHEN = Tip("Window", Expr("times[datum.t]"))
TOPIC = Tip("Topic", Expr("topics[datum.topic]"))

_PIECE = piece_path()
_WHOLE = f"({FLAT} + ({AHEAD} - {BACK}) * stretch)"
_FADE = "(datum.value ? 0.4 : 0.95)"  # of each half, over which its colour changes
_OFFSETS = (
    0,
    f"-{_FADE} * {BACK} * stretch / {_WHOLE}",
    f"1 - {_FADE} * {AHEAD} * stretch / {_WHOLE}",
    1,
)
_STOPS = ", ".join(
    f"{{offset: {offset}, color: datum.{colour}}}"
    for offset, colour in zip(_OFFSETS, ("c0", "c", "c", "c1"), strict=True)
)
_PAINT = Expr(
    "datum.c0 === datum.c && datum.c === datum.c1 ? datum.c : "
    f"{{gradient: 'linear', x1: 0, y1: 0, x2: 1, y2: 0, stops: [{_STOPS}]}}"
)


_BRIEF = (
    "abs(datum.value) < 1e5 && abs(datum.value) >= 1e-3 || !datum.value ? '{0},.4~r' : '{0}.3~s'"
)


@dataclass(frozen=True)
class Strips:
    series: Series
    axis: TimeAxis
    layout: Stacks
    zoom: SplitZoom
    colours: Colours
    canvas: Canvas
    obstacles: Sequence[tuple[float, float, float, float, float]] = ()
    """The edges of each note or number on the river, and the x that it moves with."""

    @property
    def theme(self) -> Theme:
        return self.canvas.theme

    @cached_property
    def time_names(self) -> list[str]:
        names, series = captions.time_names(self.series, self.canvas.words), self.series
        return [
            flagged(n, span not in series.incomplete)
            for n, span in zip(names, series.spans, strict=True)
        ]

    @cached_property
    def curves(self) -> Curves:
        """The outline's stroke makes up the rest of the thickness, and is all that a zero has."""
        halves = np.maximum(self.layout.thickness - HAIRLINE, 0) / 2
        return Curves.of(self.axis, self.layout.centres, halves, self.layout.alive)

    @cached_property
    def rows(self) -> Rows:
        """Strips are drawn from the largest down, so that thin ones stay visible."""
        series, layout = self.series, self.layout
        columns = {**self.curves.columns, **self._paints}
        columns |= {"value": np.where(series.known, series.values, np.nan)}
        topic, time = np.nonzero(layout.alive.T)
        rows = pd.DataFrame(
            {"topic": topic, "t": time, **{k: v[time, topic] for k, v in columns.items()}}
        )
        digits = dict(DIGITS)
        if leaders := series.leaders:
            rows["cooperation"] = leaders.cooperation.sum(axis=2)[time, topic]
            rows["competition"] = leaders.competition.sum(axis=2)[time, topic]
            rows["alike"] = (leaders.similarity[time, topic] * 100).round().astype(int).tolist()
        if series.posts is not None:
            rows["posts"] = series.posts[time, topic]
        precision = 4 if leaders else 5 - int(np.log10(np.abs(series.values).max() or 1))
        digits |= dict.fromkeys(("value", "cooperation", "competition"), max(precision, 0))
        return Rows(rows, "pieces", digits)

    @cached_property
    def _paints(self) -> dict[str, np.ndarray]:
        values, colours = self.series.values, self.colours
        if colours.topics:
            fills = np.tile([*map(colours.topics, self.series.topics)], (len(values), 1))
            return {"c": fills, "c0": fills, "c1": fills}
        shades = []
        for side in (1, -1):
            # Places follow the strips' usual order on that side, so that neighbours differ.
            weights = np.maximum(values * side, 0)
            usual = ratio((weights * self.layout.ranks).sum(axis=0), weights.sum(axis=0))
            usual_shades = colours.shades(usual.argsort(kind="stable").argsort(), side)
            shades.append([*map(self.theme.named.get, self.series.topics, usual_shades)])
        own = np.select([values > 0, values < 0], shades, self.theme.faint)
        paints = {"c": own}
        for end, other in enumerate(neighbours(own, self.layout.alive)):
            # Beside a zero a strip is still thick, so it keeps its colour and the hairline fades.
            paints[f"c{end}"] = np.select(
                [other == self.theme.faint, own == self.theme.faint],
                [own, other],
                np.where(own == other, own, colours.turning),
            )
        return paints

    @property
    def tooltip(self) -> list[Tip]:
        if self.series.posts is not None:
            count = Tip("Count", self.canvas.words.counted_code("datum.posts", "post"))
            share = [Tip("Share", Field("value"), ".1%")] * (self.series.kind == "share")
            return [TOPIC, Tip("Time", WHEN.value), *share, count]
        if not self.series.leaders:
            return [TOPIC, Tip("Time", WHEN.value), Tip("Value", Field("value"), ",.6~r")]
        return [
            TOPIC,
            WHEN,
            Tip("Power", Field("value"), "+.3f"),
            Tip("Cooperation", Field("cooperation"), ".3f"),
            Tip("Competition", Field("competition"), ".3f"),
        ]

    @property
    def figure(self) -> str:
        """An expression for a piece's value, in a few characters."""
        form = _BRIEF.format("+" * (len(self.series.sides) > 1))
        form = "datum.value < 0.0995 ? '.1%' : '.0%'" if self.series.kind == "share" else form
        few = "datum.value === 0 ? 'few' : " * self.series.partial
        return f"({few}isValid(datum.value) ? format(datum.value, {form}) : '–')"

    def signals(self, room: float) -> list[Signal]:
        names = [shorten(name, room, 11) for name in self.series.topics]
        groups = self.series.leaders.groups if self.series.leaders else []
        return [
            Signal("topics", self.series.topics),
            Signal("names", names),
            Signal("times", self.time_names),
            Signal("name_inks", [*map(self.colours.ink_of, self.series.topics)]),
            Signal("groups", groups),
            Signal("group_colours", self.theme.threads[: len(groups)]),
        ]

    def layers(
        self, over: list[Layer], threads: list[Layer], active_threads: list[Layer]
    ) -> list[Layer]:
        """The whole river; then, over a veil, the strip that is active."""
        theme = self.theme
        lanes = ribbon(
            self.rows,
            name="lanes",
            path=_PIECE,
            x=PIECE_X,
            stroke="transparent",
            stroke_width=10,
            cursor="pointer",
            tooltip=self.tooltip,
            when="datum.h < 5",
            lite=False,
        )
        fade = Expr("hovered === null ? 0.45 : 0.62")
        size = self.axis.width, self.layout.height
        veil = backdrop(*size, fill=theme.background, fill_opacity=fade, when="active !== null")
        piece = partial(ribbon, self.rows, path=_PIECE, x=PIECE_X, stroke_join="round")
        # Vega-Lite cannot draw `_outlined`, so there these pieces are also the picture.
        clear = Expr("'transparent'", _PAINT)
        strips = piece(
            name="strips",
            fill=clear,
            stroke=clear,
            stroke_width=HAIRLINE,
            cursor="pointer",
            tooltip=self.tooltip,
        )
        active = piece(
            name="active_strip",
            fill=_PAINT,
            stroke=_PAINT,
            stroke_width=1.7 * HAIRLINE,
            when="datum.topic === active",
        )
        names, active_names = (
            self._names("strip_names", "datum.topic !== active"),
            self._names("active_names", "datum.topic === active"),
        )
        return [
            lanes,
            strips,
            self._outlined(),
            *over,
            *threads,
            *names,
            veil,
            active,
            *active_threads,
            *active_names,
        ]

    def _outlined(self) -> Layer:
        """Each strip over an outline in the page's colour, so that crossings read as bridges."""
        twice = [*flatten("filled", "[0, 1]"), sort("topic", "filled", "t")]
        return ribbon(
            Derived("outlines_and_fills", self.rows, twice),
            name="painted",
            path=Expr(f"datum.filled ? {_PIECE} : {piece_path(closed=False)}"),
            x=PIECE_X,
            fill=Expr(f"datum.filled ? {_PAINT} : null"),
            stroke=Expr(f"datum.filled ? {_PAINT} : '{self.theme.background}'"),
            stroke_width=Expr(f"datum.filled ? {HAIRLINE} : {HAIRLINE + 1.5}"),
            stroke_join="round",
        )

    @cached_property
    def _labels(self) -> Rows:
        names, alive, parts = self.series.topics, self.layout.alive, []
        orderly = len(self.series.sides) == 1
        for split, squeeze in enumerate((1, self.zoom.squeeze)):
            taken = [
                (left + x * (squeeze - 1), top, right + x * (squeeze - 1), bottom)
                for left, top, right, bottom, x in self.obstacles
            ]
            found = name_strips(names, self.axis, self.curves, alive, orderly, taken, squeeze)
            parts.append(found.assign(split=split))
        rows = pd.concat(parts)
        behind = self._paints["c"][rows["t"].to_numpy(int), rows["topic"].to_numpy(int)]
        rows["behind"] = np.where(rows["inside"], behind, self.theme.background)
        inks = self.theme.ink, self.theme.background
        rows["ink"] = [max(inks, key=partial(contrast, colour)) for colour in rows["behind"]]
        return Rows(rows.drop(columns="t"), "strip_labels", {"slope": 3})

    def _names(self, name: str, when: str) -> list[Layer]:
        """Along the strips. A name makes way for the split, and never hangs over an edge."""
        table, theme, x = self._labels, self.theme, across("datum.x")
        shown = (
            f"{when} && datum.split === (focus ? 1 : 0) "
            "&& !(focus && abs(datum.x - xs[cut]) * stretch < datum.half + 2) "
            f"&& {x} > datum.half - 1 && {x} < {self.axis.width + 1:g} - datum.half"
        )
        turn = "atan(datum.slope / stretch)"
        label = text(
            table,
            name=name,
            x=Expr(x),
            dx=Expr("datum.inside ? 0 : 3"),
            dy=0.5,
            angle=Expr(f"{turn} * 180 / PI"),
            align="center",
            font_size=Field("size"),
            font_weight=Expr(f"datum.size > {SMALLEST} ? 'bold' : 'normal'"),
            fill=Field("ink"),
            when=shown,
        )
        halo, _ = haloed(label, Field("behind"))
        dots = symbol(
            table,
            x=Expr(f"{x} - datum.half * cos({turn})"),
            y=Expr(f"datum.y - datum.half * sin({turn})"),
            size=13,
            fill=theme.ink,
            when=f"{shown} && !datum.inside",
        )
        return [halo, dots, label]

    def end_names(self, right: bool, figures: float = 0) -> list[Layer]:
        """In a margin: the strips at that edge of the view, after `figures` px for their values."""
        width, theme, colours = self.axis.width, self.theme, self.colours
        last = f"min({across('edges[length(xs)]')}, {width:g}) - 0.5"
        edge = last if right else f"max({across('edges[0]')}, 0) + 0.5"
        start, end = across("edges[datum.t]"), across("edges[datum.t + 1]")
        here = f"{start} <= {edge} && {edge} < {end}"
        tone = f"datum.value > 0 ? '{colours.above}' : datum.value < 0 ? '{colours.below}'"
        tone = f"name_inks[datum.topic] || ({tone} : '{theme.muted}')"
        opacity = Expr("active === null || active === datum.topic ? 1 : 0.7")
        names = text(
            self.rows,
            name="right_names" if right else "left_names",
            text=Expr("names[datum.topic]"),
            x=width + 6 + figures if right else -6,
            align="left" if right else "right",
            fill=Expr(f"active === datum.topic ? '{theme.ink}' : {tone}"),
            opacity=opacity,
            cursor="pointer",
            tooltip=self.tooltip,
            when=here,
        )
        values = text(
            self.rows,
            name="end_figures",
            text=Expr(self.figure),
            x=width + figures,
            align="right",
            fill=theme.muted,
            opacity=opacity,
            when=here,
        )
        return [names, values] if figures else [names]
