"""The switching histogram: the providers that arrivals came from, and that leavers went to."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.top import colour_keys, other_label
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.scales import Linear, Ordinal, Time
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule
from wakeline.compilers.scene.signal import Signal
from wakeline.transforms.arrays import Integers

_HUES = (3, 6, 7, 4, 8)  # the others look like a level, a selection or a first arrival
_WORTH_SHOWING = 0.05  # of all arrivals and leavers
_WIDEST = 14  # half of a bar, in pixels


@dataclass(frozen=True)
class ProviderColours:
    """A colour for each shown provider and the largest others, and a last one for the rest."""

    colour: Ordinal
    keys: list[Key]
    slots: Integers
    """Each provider's place in `keys`."""

    @classmethod
    def of(cls, users: FlowData, canvas: Canvas) -> ProviderColours:
        theme, wanted = canvas.theme, canvas.domains.coloured
        many = len(theme.categories) > max(_HUES)
        hues = [theme.categories[n] for n in _HUES] if many else list(theme.categories)
        own = [theme.sequential[2]] * (len(users.shown) == 1 and not {*wanted[:1]} & {*theme.named})
        colour = Ordinal.of("rival_colours", wanted, theme, [*own, *hues])
        keys = colour_keys(colour, wanted, other_label(canvas.words, "provider"))
        return cls(colour, keys, np.array([colour.index(name) for name in users.about.providers]))

    @property
    def names(self) -> list[str]:
        return [key.label for key in self.keys]

    def signals(self) -> list[Signal]:
        return [Signal("rivals", self.names), self.colour.signal()]


@dataclass(frozen=True)
class Histogram:
    users: FlowData
    rivals: ProviderColours
    times: list[Time]
    """By scale."""
    canvas: Canvas

    @cached_property
    def is_shown(self) -> bool:
        """By default, only where switching accounts for enough of the coming and going."""
        users, rows = self.users, self.users.exchanges
        if not (users.options.wants("switches") and len(rows)):
            return False
        movers = sum(int(view.arrives.sum() + view.leaves.sum()) for view in users.views)
        switched = rows["users"][rows["scale"] == users.opening].sum()
        return bool(users.options.views or switched >= _WORTH_SHOWING * movers)

    @cached_property
    def rows(self) -> Rows:
        """Each bar stands where its two periods meet, from `start` to `stop`."""
        rows, stack = self.users.exchanges, ["scale", "view", "t", "way"]
        rows = rows.assign(slot=self.rivals.slots[rows["other"]])
        rows = rows.groupby([*stack, "of", "slot"], as_index=False)[["users"]].sum()
        middle, half = np.zeros(len(rows)), np.zeros(len(rows))
        for scale, (history, x) in enumerate(zip(self.users.scales, self.times, strict=True)):
            own, count = (rows["scale"] == scale).to_numpy(), len(history.span)
            stamps = np.array([x.stamp(history.calendar.start(step)) for step in history.span])
            middle[own] = stamps[rows["t"][own] + 1]
            half[own] = (
                min(0.3, _WIDEST / x.periods(count).step) * np.ptp(stamps) / max(count - 1, 1)
            )
        minutes = {"start": (middle - half) // 60_000, "stop": (middle + half) // 60_000}
        return Rows(rows.assign(end=rows.groupby(stack)["users"].cumsum(), **minutes), "switches")

    def panel(self, scale: int, view: int, box: Box) -> Panel:
        words, x, period = self.canvas.words, self.times[scale], self.users.scales[scale].calendar
        most = self.canvas.domains.extents[f"switches a {period.noun}"][1]
        y, tick = Linear((-most, most), (box.height, 0)), round_below(most)
        bars = cell(
            self.rows,
            name=self.users.layer_name("switches", scale, view),
            x=x.expr("datum.start * 60000"),
            x2=x.expr("datum.stop * 60000"),
            # As pixels: on a y scale of their own they would cost Vega-Lite the flow's axis.
            y=Expr(y.expr("datum.way * datum.end").code),
            y2=Expr(y.expr("datum.way * (datum.end - datum.users)").code),
            fill=self.rivals.colour.expr("datum.slot"),
            fill_opacity=0.8,
            when=f"datum.scale === {scale} && datum.view === {view}",
            tooltip=[
                Tip("Of", Expr("provider_names[datum.view]")),
                Tip("Move", Expr("datum.way > 0 ? 'came from' : 'went to'")),
                Tip("Other", Expr("rivals[datum.slot]")),
                Tip("After", Expr("period_names[datum.scale][datum.t]")),
                Tip("Count", words.counted_code("datum.users", "user")),
                Tip("Of all who came, or left", Expr("datum.users / datum.of"), ".1%"),
            ],
        )
        zero = rule(None, x=0, x2=box.width, y=y(0), y2=y(0), stroke=self.canvas.theme.background)
        ticks = [-tick, tick] if abs(y(tick) - y(-tick)) >= 14 else [tick]
        axis = Axis("left", grid=True, ticks=ticks, label=lambda users: words.compact(abs(users)))
        return Panel(box, [bars, zero], clip=True, x=x, y=y, axes=[axis])
