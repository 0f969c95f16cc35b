"""The switching histogram: where newcomers came from, and where leavers went.

A newcomer came from the provider that they used most in the period before, and a leaver went to
the one that they used most in the period after. Those who used no provider then have no bar.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.old_axes import compact, value_axis
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.streams import CURRENT, time_x
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Layer, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.theme import Theme
from wakeline.transforms.arrays import Integers
from wakeline.transforms.loyalty.history import NOBODY, History

_HUES = (2, 3, 6, 7, 8, 9)  # blue is loyalty's colour and orange the selection's


@dataclass(frozen=True)
class Palette:
    """A colour for each shown provider and the largest others, and a last one for the rest."""

    names: list[str]
    colours: list[str]
    slots: Integers
    """Each provider's place in `names`."""

    @classmethod
    def of(cls, audience: Audience, theme: Theme) -> Palette:
        providers = audience.loyalty.providers
        colours = [theme.sequential[2]] * (len(audience.shown) == 1)
        colours += [theme.categories[hue] for hue in _HUES]
        named = list(dict.fromkeys([*audience.shown, *range(len(providers))]))[: len(colours)]
        slots = np.full(len(providers), len(named))
        slots[named] = range(len(named))
        rest = ["other providers"] * (len(named) < len(providers))
        names = [*(providers[number] for number in named), *rest]
        return cls(names, [*colours[: len(named)], theme.faint], slots)

    def keys(self) -> list[Key]:
        return [Key(name, colour) for name, colour in zip(self.names, self.colours, strict=False)]


def count_switches(everyone: History, own: History, palette: Palette) -> pd.DataFrame:
    """`t`, `way` (1 for came from, -1 for went to), `slot`, `users`, and `of` all who did so."""
    frames = []
    for way, movers in ((1, own.arrives), (-1, own.leaves)):
        other = everyone.favourite(own.user[movers], own.period[movers] - way)
        t = own.period[movers].astype(int) - (way > 0)
        known, width = other != NOBODY, len(palette.colours)
        counts = np.bincount(t[known] * width + palette.slots[other[known]])
        cells, slot = np.divmod(np.flatnonzero(counts), width)
        columns = {"slot": slot, "users": counts[counts > 0], "of": np.bincount(t)[cells]}
        frames.append(pd.DataFrame({"t": cells, "way": way, **columns}))
    return pd.concat(frames, ignore_index=True)


@dataclass(frozen=True)
class Histogram:
    audience: Audience
    palette: Palette
    height: float
    theme: Theme

    @cached_property
    def counts(self) -> pd.DataFrame:
        frames = [
            count_switches(everyone, own, self.palette).assign(scale=scale, view=view)
            for scale, everyone in enumerate(self.audience.scales)
            for view, own in enumerate(self.audience.histories[scale])
        ]
        rows = pd.concat(frames, ignore_index=True)
        return rows.assign(end=rows.groupby(["scale", "view", "t", "way"])["users"].cumsum())

    @cached_property
    def rows(self) -> Rows:
        counts = self.counts
        unit = counts["way"] * self.height / 2 / counts.groupby("scale")["end"].transform("max")
        y, y2 = (
            self.height / 2 - unit * n for n in (counts["end"], counts["end"] - counts["users"])
        )
        return Rows(counts.drop(columns="end").assign(y=y, y2=y2), "switches", 1)

    def bars(self, view: int) -> Layer:
        return cell(
            self.rows,
            name=f"switches_{view}",
            x=Expr(f"{time_x('datum.t + 0.5')} - min(step * 0.3, 16)"),
            x2=Expr(f"{time_x('datum.t + 0.5')} + min(step * 0.3, 16)"),
            fill=Expr("rival_colours[datum.slot]"),
            when=f"{CURRENT} && datum.view === {view}",
            tooltip=[
                Tip(
                    "Move", Expr("(datum.way > 0 ? 'came from ' : 'went to ') + rivals[datum.slot]")
                ),
                Tip("After", Expr("period_names[datum.scale][datum.t]")),
                Tip("Users", Field("users"), ","),
                Tip("Share of newcomers or leavers", Expr("datum.users / datum.of"), ".1%"),
            ],
        )

    def axis(self, scale: int, width: float) -> list[Layer]:
        most = self.counts["end"][self.counts["scale"] == scale].to_numpy().max(initial=1)
        tick, middle = round_below(most), self.height / 2
        return value_axis(
            [-tick, tick],
            lambda users: middle - users * middle / most,
            self.theme,
            grid=width,
            label=lambda users: compact(abs(users)),
        )

    def captions(self, width: float) -> list[Layer]:
        middle, theme = self.height / 2, self.theme
        rows = pd.DataFrame({"text": ["came from", "went to"], "y": [middle - 9, middle + 10]})
        return [
            rule(None, x=0, x2=width, y=middle, y2=middle, stroke=theme.background),
            text(rows, x=width + 6, fill=theme.muted),
        ]
