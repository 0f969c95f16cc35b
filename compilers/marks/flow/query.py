"""Brushing (LoyalTracker, section 5.3): clicks become a query that runs in the browser.

The picks form one regular expression over the trajectories. Counting makes no row for each user
and period, which would take seconds: each period's characters are joined into one string, and a
move's count is the number of pieces that its character splits that string into.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.streams import Streams
from wakeline.compilers.marks.flow.trajectories import ALPHABET
from wakeline.compilers.scene.behaviours import SelectMany, button, choice
from wakeline.compilers.scene.model import Box, Data, Derived, Panel, Rows
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.steps import aggregate, compute, flatten, keep, total

CLEAR = "@clear:click"

# Where figures come from: exact ones made here for everyone or for the spec's selection, or the
# trajectories for any other.
EVERYONE, STATED, LIVE = 0, 1, 2

_SIDE = "(length(colours[datum.scale]) + 1)"
_COLUMN = "(columns[datum.scale * length(provider_names) + datum.view] + datum.t)"
MOVE_KEY = f"{_COLUMN} * {len(ALPHABET)} + (datum.source + 1) * {_SIDE} + datum.target + 1"


def occurrences(within: str, piece: str) -> str:
    return f"(length(split({within}, {piece})) - 1) * datum.weight * correction"


@dataclass(frozen=True)
class Query:
    audience: Audience
    streams: Streams
    trajectories: Rows
    """`moves` (the string) and `weight`; `x` and `y` on the density map, and `words`, if shown."""
    columns: list[int]
    sampled: bool
    region: list[float] | None
    """The spec's ranges as a brush on the density map."""

    @cached_property
    def picks(self) -> SelectMany:
        keys = []
        for spot in self.audience.spots:
            rows = self.streams.cells.frame if spot.target is None else self.streams.all_moves
            wanted = {k: v for k, v in vars(spot).items() if v is not None}
            wanted["scale"] = self.audience.opening
            keys += rows["id"][(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)].tolist()
        views = range(len(self.audience.shown))
        layers = [f"{kind}_{view}" for view in views for kind in ("cells", "branches")]
        return SelectMany("picks", layers, "id", keys, CLEAR, self.streams.zoom.dragged)

    @cached_property
    def picked(self) -> Derived:
        first = f"(datum.source + 1) * {_SIDE}"
        codes = (
            f"isValid(datum.target) ? alphabet[{first} + datum.target + 1] "
            f": slice(alphabet, {first}, {first} + {_SIDE})"
        )
        names, period = "level_names[datum.scale]", "period_names[datum.scale][datum.t]"
        label = (
            "(length(provider_names) > 1 ? provider_names[datum.view] + ': ' : '') + "
            f"{names}[datum.source + 1] + (isValid(datum.target) "
            f"? ' → ' + {names}[datum.target + 1] + ' after ' : ' in ') + {period}"
        )
        return Derived(
            "picked",
            [self.streams.cells, self.streams.moves],
            [
                keep(self.picks.has("datum.id")),
                *compute(pattern=f"'(?=.{{' + {_COLUMN} + '}}[' + ({codes}) + '])'", label=label),
            ],
        )

    @cached_property
    def matching(self) -> Derived:
        """The trajectories of the picks, before the density map narrows them."""
        asked = f"pick_state === {LIVE} || state === {LIVE}"
        return Derived(
            "matching", self.trajectories, [keep(f"({asked}) && test(query, datum.moves)")]
        )

    @cached_property
    def chosen(self) -> Derived:
        """The selection's trajectories, as one row of `members` for each weight."""
        within = (
            "!region || (datum.x >= region[0] && datum.x <= region[2] "
            "&& datum.y >= region[1] && datum.y <= region[3])"
        )
        gather = aggregate(["weight"], members=("values", "weight"), users=("sum", "weight"))
        return Derived("chosen", self.matching, [keep(f"state === {LIVE} && ({within})"), gather])

    @cached_property
    def counts(self) -> Derived:
        """`count` for each move's `key`, at the scale that is shown."""
        first = "period_scale * length(provider_names)"
        live = Derived(
            "live_counts",
            self.chosen,
            [
                *flatten(
                    "at", f"sequence(columns[{first}], columns[{first} + length(provider_names)])"
                ),
                *compute(steps="join(pluck(datum.members, 'moves[' + datum.at + ']'), '')"),
                # One row for each distinct character: drop those that occur again later.
                *flatten("letter", "split(replace(datum.steps, repeated, ''), '')"),
                *compute(
                    count=occurrences("datum.steps", "datum.letter"),
                    key=f"datum.at * {len(ALPHABET)} + indexof(alphabet, datum.letter)",
                ),
            ],
        )
        stated = Derived("stated_counts", self._stated_counts(), [keep(f"state === {STATED}")])
        return Derived("counts", [live, stated], [total(["key"], count="count")])

    def data(self) -> list[Data]:
        sums = (("matched", self.matching, "weight"), ("kept", self.chosen, "users"))
        totals = [Derived(name, rows, [total([], users=column)]) for name, rows, column in sums]
        return [self.picked, self.counts, *totals]

    def signals(self) -> list[Signal]:
        select, audience = self.audience.options.select, self.audience
        combine = int(bool(select and select.combine == "intersection"))
        stated = f"picks === '{self.picks.start}' && (combine === {combine} || picks === '|')"
        brush = " && ".join(f"region[{i}] === {v:g}" for i, v in enumerate(self.region or ()))
        stated_region = f"region && {brush}" if self.region else "!region"
        patterns = "join(pluck(data('picked'), 'pattern'), combine ? '' : '|')"
        matched, kept = (
            f"(pluck(data('{name}'), 'users')[0] || 0)" for name in ("matched", "kept")
        )
        one = f"length(data('picked')) === 1 && {matched} > 0"
        heads = (audience.everyone.sum(), audience.selected.sum())
        side = max(len(scale.bins) for scale in audience.scales) + 1
        return [
            choice("combine", "Combine clicks by", ["union", "intersection"], combine),
            *self.picks.signals(),
            Signal("alphabet", ALPHABET[: side * side]),
            Signal("columns", self.columns),
            Signal("repeated", update=r"regexp('0|(.)(?=.*?\\1)', 'g')"),
            Signal(
                "pick_state", update=f"picks === '|' ? {EVERYONE} : {stated} ? {STATED} : {LIVE}"
            ),
            Signal(
                "state",
                update=f"picks === '|' && !region ? {EVERYONE} "
                f": {stated} && {stated_region} ? {STATED} : {LIVE}",
            ),
            Signal("query", update=f"regexp('^(?:' + {patterns} + ')')"),
            # One pick's size is known exactly, so estimates are scaled to agree with it.
            Signal("correction", update=f"{one} ? data('picked')[0].users / {matched} : 1"),
            Signal(
                "head_count", update=f"[{heads[0]}, {heads[1]}, round({kept} * correction)][state]"
            ),
            Signal("estimated", update=f"{str(self.sampled).lower()} && state === {LIVE}"),
        ]

    def status(self, y: float, width: float, region_text: str) -> Panel:
        """The head count, the query in words, and a button that clears it."""
        theme = self.streams.theme
        about = "(estimated && (region || length(data('picked')) > 1) ? 'About ' : '')"
        users = "format(head_count, ',') + (head_count === 1 ? ' user' : ' users')"
        headline = (
            f"state === {EVERYONE} ? {users} + ' in all' : {about} + {users} + ' selected' + "
            "(estimated ? ' (the trace is an estimate)' : '')"
        )
        picks = "join(pluck(data('picked'), 'label'), combine ? '  AND  ' : '  OR  ')"
        statement = (
            f"state === {EVERYONE} ? 'Click a layer or a branch to trace its users through time.' "
            f": {picks} + (region ? (picks === '|' ? 'With ' : ', with ') + {region_text} : '')"
        )
        layers = [
            text(
                None,
                name="head_line",
                text=Expr(headline),
                x=0,
                y=8,
                font_size=13,
                font_weight="bold",
                fill=Expr(f"state === {EVERYONE} ? '{theme.ink}' : '{theme.accent_text}'"),
            ),
            text(
                None,
                name="statement",
                text=Expr(statement),
                x=0,
                y=26,
                fill=theme.muted,
                limit=width,
            ),
            *button("clear", "Clear selection", width, -3, theme, f"state !== {EVERYONE}"),
        ]
        return Panel(Box(0, y, width, 36), layers, main=False)

    def _stated_counts(self) -> Rows:
        audience = self.audience
        histories = [view for views in audience.histories for view in views]
        keys, counts = [], []
        for history, column in zip(
            histories if audience.options.select else (), self.columns, strict=False
        ):
            moves = history.only(audience.selected[history.user]).moves.users
            t, source, target = np.nonzero(moves)
            keys += ((column + t) * len(ALPHABET) + source * moves.shape[1] + target).tolist()
            counts += moves[t, source, target].tolist()
        return Rows(pd.DataFrame({"key": keys, "count": counts}))
