"""Brushing (LoyalTracker, section 5.3): clicks become a query that runs in the browser.

The picks form one regular expression over the trajectories. Counting makes no row for each user
and period, which would take seconds: each period's characters are joined into one string, and a
move's count is the number of pieces that its character splits that string into.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.flow.data.trajectories import ALPHABET
from wakeline.compilers.marks.flow.data.users import Users
from wakeline.compilers.marks.flow.views.branches import Streams
from wakeline.compilers.scene.behaviours import SelectMany, choice
from wakeline.compilers.scene.model import Data, Derived, Picking, Rows
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.steps import aggregate, compute, flatten, keep, total

CLEAR = "@clear:click"

# Where figures come from: exact ones made here for everyone or for the spec's selection, or the
# trajectories for any other.
EVERYONE, STATED, LIVE = 0, 1, 2

_SIDE = "(length(colours[datum.scale]) + 1)"
_VIEW = "datum.scale * length(provider_names) + datum.view"
_COLUMN = f"(columns[{_VIEW}] + datum.t)"
MOVE_KEY = f"{_COLUMN} * {len(ALPHABET)} + (datum.source + 1) * {_SIDE} + datum.target + 1"


def occurrences(within: str, piece: str) -> str:
    return f"(length(split({within}, {piece})) - 1) * datum.weight * correction"


@dataclass(frozen=True)
class Query:
    users: Users
    streams: Streams
    moves: Rows
    trajectories: Rows
    """`moves` (the string) and `weight`; `x` and `y` on the density map, and `words`, if shown."""
    columns: list[int]
    sampled: bool
    region: list[float] | None
    """The spec's ranges as a brush on the density map."""

    @cached_property
    def providers(self) -> Rows:
        """A pick for each view as a whole."""
        users, first = self.users, len(self.streams.cells.frame) + len(self.streams.all_moves)
        sizes = users.head_counts[:-1]
        rows = pd.DataFrame({"scale": users.opening, "view": range(len(sizes)), "users": sizes})
        return Rows(rows.assign(id=rows.index + first), "providers")

    @cached_property
    def picks(self) -> SelectMany:
        users, keys = self.users, []
        for click in users.clicks:
            rows = self.streams.cells.frame if click.target is None else self.streams.all_moves
            wanted = {k: v for k, v in click._asdict().items() if v is not None}
            wanted["scale"] = users.opening
            keys += rows["id"][(rows[list(wanted)] == pd.Series(wanted)).all(axis=1)].tolist()
        if users.picked_view is not None:
            keys.append(self.providers.frame["id"][users.picked_view])
        kinds = ("cells", "branches", *["provider"] * (len(users.shown) > 1))
        layers = [f"{kind}_{view}" for view in range(len(users.shown)) for kind in kinds]
        return SelectMany("picks", layers, "id", keys, CLEAR, self.streams.zoom.dragged)

    @cached_property
    def picked(self) -> Derived:
        first = f"(datum.source + 1) * {_SIDE}"
        codes = (
            f"isValid(datum.target) ? alphabet[{first} + datum.target + 1] "
            f": slice(alphabet, {first}, {first} + {_SIDE})"
        )
        one = f"{_COLUMN} + '}}[' + ({codes})"
        anywhere = f"columns[{_VIEW}] + ',' + (columns[{_VIEW} + 1] - 1) + '}}[^0'"
        pattern = f"'(?=.{{' + (isValid(datum.t) ? {one} : {anywhere}) + '])'"
        sources = [self.streams.cells, self.moves, self.providers]
        return Derived(
            "picked", sources, [keep(self.picks.has("datum.id")), *compute(pattern=pattern)]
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
        select, users = self.users.options.select, self.users
        combine = int(bool(select and select.combine == "intersection"))
        stated = f"picks === '{self.picks.start}' && (combine === {combine} || picks === '|')"
        brush = " && ".join(f"region[{i}] === {v:g}" for i, v in enumerate(self.region or ()))
        stated_region = f"region && {brush}" if self.region else "!region"
        patterns = "join(pluck(data('picked'), 'pattern'), combine ? '' : '|')"
        matched, kept = (
            f"(pluck(data('{name}'), 'users')[0] || 0)" for name in ("matched", "kept")
        )
        one = f"length(data('picked')) === 1 && {matched} > 0"
        heads = (users.everyone.sum(), users.selected.sum())
        side = max(len(scale.bins) for scale in users.scales) + 1
        how = choice("combine", "Combine clicks by", ["union", "intersection"], combine)
        fixed = Signal("picks", self.picks.start, on=[on(CLEAR, "'|'")])
        return [
            *(
                [how, *self.picks.signals()]
                if users.traceable
                else [replace(how, bind=None), fixed]
            ),
            Signal("alphabet", ALPHABET[: side * side]),
            Signal("columns", self.columns),
            Signal("provider_picks", [f"|{key}|" for key in self.providers.frame["id"]]),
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

    def picking(self) -> Picking:
        index = "indexof(provider_picks, picks)"
        chosen = f"{index} < 0 ? null : {index}"
        return Picking("picks", "provider_names", chosen, "provider_picks[{}]".format, "'|'")

    def _stated_counts(self) -> Rows:
        users = self.users
        histories = [view for views in users.histories for view in views]
        keys, counts = [], []
        for history, column in zip(
            histories if users.options.select else (), self.columns, strict=False
        ):
            moves = history.only(users.selected[history.user]).moves.users
            t, source, target = np.nonzero(moves)
            keys += ((column + t) * len(ALPHABET) + source * moves.shape[1] + target).tolist()
            counts += moves[t, source, target].tolist()
        return Rows(pd.DataFrame({"key": keys, "count": counts}))
