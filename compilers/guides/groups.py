"""Groups of users that a chart compares: which are drawn, their colours, legend and selection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Group, Key
from wakeline.compilers.guides.top import other_label
from wakeline.compilers.mark import index_of
from wakeline.compilers.scales import Ordinal
from wakeline.compilers.scene.behaviours import select
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Omission, Picking
from wakeline.compilers.scene.signal import Signal

MAX_DRAWN = 6


def named_groups(by: str | None, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with `true` and `false` named after the condition. No rows without `by`."""
    if not by:
        return rows[:0]
    labels = {"true": by, "false": f"not {by}"}
    return rows.assign(group=[labels.get(name, name) for name in rows["group"]])


def largest(sizes: pd.Series) -> list[str]:
    """The largest groups' names, in their own order, so that colours are stable as data grows."""
    return sorted(sizes.sort_values(ascending=False, kind="stable").index[:MAX_DRAWN])


@dataclass(frozen=True)
class Groups:
    title: str
    sizes: pd.Series
    """The users in each group, by its name. Empty for a chart without groups."""
    canvas: Canvas

    @cached_property
    def names(self) -> list[str]:
        """Those that are drawn, in the order that all facets share."""
        drawn = largest(self.sizes)
        return [name for name in self.canvas.domains.coloured if name in drawn]

    @cached_property
    def colour(self) -> Ordinal:
        return Ordinal.of("colours", self.canvas.domains.coloured, self.canvas.theme)

    def opacity(self, full: float = 1) -> Expr | float:
        """For rows with `who`, an index into `names`: faint unless chosen."""
        chosen = f"chosen === null || chosen === datum.who ? {full} : {full / 5:g}"
        return Expr(chosen) if self.names else full

    @property
    def legend(self) -> Group:
        words, is_condition = self.canvas.words, self.title in self.names
        keys = [Key(f"{n} ({words.number(self.sizes[n])})", self.colour(n)) for n in self.names]
        return "" if is_condition else words.measure(self.title).capitalize(), keys

    @property
    def omitted(self) -> list[Omission]:
        rest, words = self.sizes.drop(self.names), self.canvas.words
        if rest.empty:
            return []
        others, users = other_label(words, "group", len(rest)), words.counted(rest.sum(), "user")
        return [Omission(f"Not drawn: {others}, with {users}.", "Join some groups in `by`")]

    def signals(self, layer: str, opening: str | None) -> list[Signal]:
        first = index_of(opening, self.names, "group") if opening else None
        chosen = select("chosen", [layer], "who", first)
        return [chosen, Signal("groups", self.names)] if self.names else []

    @property
    def picking(self) -> list[Picking]:
        return [Picking("chosen", "groups")] if self.names else []
