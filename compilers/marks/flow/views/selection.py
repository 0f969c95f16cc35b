"""Brushing (LoyalTracker, section 5.3): clicks select users, in the browser.

Each pick is a range of characters at one place in a trajectory. Counting makes no row for each user
and period, which would take seconds: each period's characters are joined into one string, and a
move's count is the number of pieces that its character splits that string into.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.views.branches import Streams
from wakeline.compilers.scene.behaviours import SelectMany, Switch
from wakeline.compilers.scene.model import Data, Derived, Picking, Rows
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.steps import (
    aggregate,
    annotate,
    compute,
    first_rows,
    flatten,
    keep,
    total,
)
from wakeline.transforms.loyalty.trajectories import ALPHABET

CLEAR = "@clear:click"

# Where figures come from: exact ones made here for everyone or for the spec's selection, or the
# trajectories for any other.
EVERYONE, STATED, LIVE = 0, 1, 2

_PICKS = "length(data('picked'))"
_ALL_BUT_THE_LAST = r"regexp('0|(.)(?=.*?\\1)', 'g')"  # of each character, and every 0
_SIDE = "(length(colours[datum.scale]) + 1)"
_VIEW = "datum.scale * length(provider_names) + datum.view"
_COLUMN = f"(columns[{_VIEW}] + datum.t)"
MOVE_KEY = f"{_COLUMN} * {len(ALPHABET)} + (datum.source + 1) * {_SIDE} + datum.target + 1"


def occurrences(within: str, piece: str) -> str:
    return f"(length(split({within}, {piece})) - 1) * datum.weight * correction"


@dataclass(frozen=True)
class Selection:
    streams: Streams
    moves: Rows
    trajectories: Rows
    """`moves` (the string) and `weight`; `x` and `y` on the density map, and `words`, if shown."""
    columns: list[int]
    sampled: bool
    region: list[float] | None
    """The spec's ranges as a brush on the density map."""

    @property
    def users(self) -> FlowData:
        return self.streams.users

    @cached_property
    def combine(self) -> Switch:
        """0 for the union of the picks, and 1 for their intersection."""
        select, lead = self.users.options.select, "" if self.streams.canvas.narrow else "Match "
        labels = [f"{lead}{word}".capitalize() for word in ("any", "all")]
        several = f"{_PICKS} > 1" if self.users.population.traceable else "false"
        return Switch("combine", labels, several, int(bool(select and select.combine != "union")))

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
        """The picks. A cell or a branch has the codes from `first_code` to `last_code` at one
        `column`. A provider, which has no `t`, has any code but 0 from `column` until `stop`."""
        row = f"(datum.source + 1) * {_SIDE}"
        columns = compute(
            column=f"columns[{_VIEW}] + (datum.t || 0)",
            stop=f"columns[{_VIEW} + 1]",
            first_code=f"{row} + (isValid(datum.target) ? datum.target + 1 : 0)",
            last_code=f"isValid(datum.target) ? datum.first_code : {row} + {_SIDE} - 1",
        )
        sources = [self.streams.cells, self.moves, self.providers]
        return Derived("picked", sources, [keep(self.picks.has("datum.id")), *columns])

    @cached_property
    def matching(self) -> Derived:
        """The trajectories of the picks, before the density map narrows them."""
        pick = "data('picked')[datum.pick]"
        code = f"indexof(alphabet, datum.moves[{pick}.column])"
        in_pick = f"inrange({code}, [{pick}.first_code, {pick}.last_code])"
        absent = f"pad('', {pick}.stop - {pick}.column, '0')"
        at_provider = f"slice(datum.moves, {pick}.column, {pick}.stop) !== {absent}"
        steps = [
            *first_rows(len(self.trajectories.frame), "trajectory"),
            keep(f"pick_state === {LIVE} || state === {LIVE}"),
            *flatten("pick", f"sequence(max({_PICKS}, 1))"),
            *compute(hit=f"(!{pick} || (isValid({pick}.t) ? {in_pick} : {at_provider})) ? 1 : 0"),
            annotate(["trajectory"], hits=("sum", "hit")),
            keep(f"datum.pick === 0 && datum.hits >= (combine ? {_PICKS} : 1)"),
        ]
        return Derived("matching", self.trajectories, steps)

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
        users, combine = self.users, self.combine.value
        stated = f"picks === '{self.picks.start}' && (combine === {combine} || picks === '|')"
        brush = " && ".join(f"region[{i}] === {v:g}" for i, v in enumerate(self.region or ()))
        stated_region = f"region && {brush}" if self.region else "!region"
        matched, kept = (
            f"(pluck(data('{name}'), 'users')[0] || 0)" for name in ("matched", "kept")
        )
        one = f"{_PICKS} === 1 && {matched} > 0"
        heads = (users.population.everyone.sum(), users.selected.sum())
        side = max(len(scale.bins) for scale in users.scales) + 1
        fixed = Signal("picks", self.picks.start, on=[on(CLEAR, "'|'")])
        return [
            self.combine.signal(),
            *(self.picks.signals() if users.population.traceable else [fixed]),
            Signal("alphabet", ALPHABET[: side * side]),
            Signal("columns", self.columns),
            Signal("provider_picks", [f"|{key}|" for key in self.providers.frame["id"]]),
            Signal("repeated", update=_ALL_BUT_THE_LAST),
            Signal(
                "pick_state", update=f"picks === '|' ? {EVERYONE} : {stated} ? {STATED} : {LIVE}"
            ),
            Signal(
                "state",
                update=f"picks === '|' && !region ? {EVERYONE} "
                f": {stated} && {stated_region} ? {STATED} : {LIVE}",
            ),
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
