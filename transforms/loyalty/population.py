"""The users of the providers that a chart shows, and groups of them as masks.

Its counts and ranges are those that the histories allow, so that a mark need not check.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.loyalty.details import standing_out
from wakeline.transforms.loyalty.history import OUTSIDE, History


@dataclass(frozen=True)
class Population:
    views: Sequence[History]
    """One for each provider that is shown."""
    size: int
    """The length of a mask: the users of all providers at all times."""

    @property
    def traceable(self) -> bool:
        """Whether a chart may hold single users' trajectories, which clicks and brushes need."""
        return self.views[0].is_exact

    @cached_property
    def everyone(self) -> Flags:
        return self.among(*self.views)

    def among(self, *histories: History) -> Flags:
        mask = np.zeros(self.size, bool)
        for history in histories:
            mask[history.user] = True
        return mask

    def members(self, view: int, t: int, source: int, target: int | None) -> Flags:
        """The users of a branch, or with no `target` those of a layer in period `t`."""
        history = self.views[view]
        if source == OUTSIDE:
            hit = (history.period == t + 1) & (history.level == target) & history.arrives
        else:
            hit = (history.period == t) & (history.level == source)
            hit &= target is None or history.following == target
        return self.among(history.only(hit))

    def count(self, group: Flags) -> int:
        """0 where it is too small to show."""
        return int(self.views[0].shown(group.sum()))

    def large_groups(self, groups: pd.DataFrame, users: str) -> pd.DataFrame:
        """The rows that may be shown, by their column that counts users."""
        return groups[self.views[0].is_enough(groups[users])]

    def word_lifts(self, said: pd.DataFrame, group: Flags) -> pd.Series:
        """The words that stand out before a group's switches, and by how much."""
        said = said[group[said["user"]]]
        lifts, users = standing_out(said), said.groupby("word")["user"].nunique()
        return lifts[self.views[0].is_enough(users[lifts.index])]

    @cached_property
    def mean_uses(self) -> Floats:
        """Each user's mean over the periods and providers that they were active in."""
        uses = sum(np.bincount(view.user, view.uses, self.size) for view in self.views)
        active = sum(np.bincount(view.user, minlength=self.size) for view in self.views)
        return np.asarray(uses / np.maximum(active, 1), float)

    @property
    def top_loyalty(self) -> float:
        """The end of an axis of `mean_uses`: its 99.5th percentile, or what enough users reach."""
        uses = self.mean_uses[self.everyone]
        top = min(np.quantile(uses, 0.995), self.views[0].top_coded(uses).max()) if len(uses) else 0
        return float(max(np.ceil(top), 2))

    def score_range(self, scores: Floats) -> tuple[float, float]:
        """The ends of an axis of each user's score, which include 0 and 1."""
        scores = self.views[0].trimmed(scores[self.everyone & np.isfinite(scores)])
        return scores.min(initial=0), scores.max(initial=1)
