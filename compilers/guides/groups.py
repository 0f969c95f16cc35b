"""Groups of users that a chart compares: which are drawn, their colours, legend and selection."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Group, Key
from wakeline.compilers.guides.top import not_drawn
from wakeline.compilers.mark import index_of
from wakeline.compilers.scales import Ordinal
from wakeline.compilers.scene.behaviours import select
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Omission, Picking
from wakeline.compilers.scene.signal import Signal
from wakeline.transforms.conversion.groups import condition_labels
from wakeline.transforms.top import top

MAX_DRAWN = 6


def named_groups(by: str | None, rows: pd.DataFrame) -> pd.DataFrame:
    """The rows, with `true` and `false` named after the condition. No rows without `by`."""
    if not by:
        return rows[:0]
    labels = condition_labels(by)
    return rows.assign(group=[labels.get(name, name) for name in rows["group"]])


def group_domains(sizes: pd.Series) -> Domains:
    """`sizes` has the users in each group, by its name."""
    pairs = list(zip(sizes.index, sizes, strict=True))
    return Domains(coloured=_largest(sizes), sizes={"groups": pairs})


def _largest(sizes: pd.Series) -> list[str]:
    """In the order of their names, so that colours are stable as data grows."""
    return sorted(top(sizes, MAX_DRAWN).kept)


@dataclass(frozen=True)
class Groups:
    title: str
    sizes: pd.Series
    """The users in each group, by its name. Empty for a chart without groups."""
    canvas: Canvas

    @cached_property
    def shared(self) -> list[str]:
        """The largest groups of all the facets together."""
        return _largest(self.canvas.domains.total_sizes("groups"))

    @cached_property
    def names(self) -> list[str]:
        """Those that are drawn."""
        return [name for name in self.shared if name in self.sizes]

    @cached_property
    def colour(self) -> Ordinal:
        return Ordinal.of("colours", self.shared, self.canvas.theme)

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
        text = not_drawn(words, "group", len(rest), words.counted(rest.sum(), "user"))
        return [Omission(text, "Join some groups in `by`")]

    def signals(self, layer: str, opening: str | None) -> list[Signal]:
        first = index_of(opening, self.names, "group") if opening else None
        chosen = select("chosen", [layer], "who", first)
        return [chosen, Signal("groups", self.names)] if self.names else []

    @property
    def picking(self) -> list[Picking]:
        return [Picking("chosen", "groups")] if self.names else []
