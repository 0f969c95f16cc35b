"""The users of the providers that a chart shows, and groups of them as masks.

Whatever could give away a few users is suppressed here, so that a mark need not check.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.loyalty.details import standing_out
from wakeline.transforms.loyalty.history import OUTSIDE, History
from wakeline.transforms.loyalty.protection import withheld_shares
from wakeline.transforms.privacy.copies import nothing_left, refusal
from wakeline.transforms.words import MIN_WORD_USERS


@dataclass(frozen=True)
class Population:
    views: Sequence[History]
    """One for each provider that is shown."""
    size: int
    """The length of a mask: the users of all providers at all times."""

    @property
    def _min_users(self) -> int:
        return self.views[0].min_users

    @property
    def traceable(self) -> bool:
        """Whether a chart may hold single users' trajectories, which clicks and brushes need."""
        return not self._min_users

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
        return int(group.sum()) if group.sum() >= self._min_users else 0

    def large_groups(self, groups: pd.DataFrame, users: str) -> pd.DataFrame:
        """The rows that may be shown, by their column that counts users."""
        return groups[groups[users] >= self._min_users]

    def word_lifts(self, said: pd.DataFrame, group: Flags) -> pd.Series:
        """The words that stand out before a group's switches, and by how much."""
        return standing_out(said[group[said["user"]]], max(MIN_WORD_USERS, self._min_users))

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
        top = np.quantile(uses, 0.995) if len(uses) else 0
        if self._min_users:
            top = np.sort(uses)[-self._min_users :].min(initial=top)
        return float(max(np.ceil(top), 2))

    def score_range(self, scores: Floats) -> tuple[float, float]:
        """The ends of an axis of each user's score, which include 0 and 1."""
        scores = scores[self.everyone & np.isfinite(scores)]
        if fewest := self._min_users:  # the extremes are somebody's own scores
            scores = np.sort(scores)[fewest - 1 : 1 - fewest].round(1)
        return scores.min(initial=0), scores.max(initial=1)

    @property
    def withheld(self) -> tuple[float, float]:
        """The shares of users that the layers, and the branches, leave out."""
        return withheld_shares(list(self.views)) if self._min_users else (0, 0)

    def check_not_empty(self) -> None:
        if self._min_users and not any(view.layer_sizes.any() for view in self.views):
            raise nothing_left("level of any period", self._min_users)

    def check_selection(self, selected: Flags) -> None:
        if self._min_users and not selected.any():
            cause = f"it picks out fewer than {self._min_users:,} users"
            raise refusal(cause, "Pick more, or widen its ranges", ("select",))

    def empty_pick(self) -> WakelineError:
        few = f"fewer than {self._min_users:,}" if self._min_users else "no"
        return WakelineError(
            f"this pick holds {few} users. See the tables `layers` and `branches`."
        )
