"""Every user's loyalty level, period by period, and the movements between levels."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakeline.transforms.arrays import Integers
from wakeline.transforms.periods import Calendar

OUTSIDE = -1  # the level of a user who did not use the provider in a period
NOBODY = -1  # the provider of a user who used none


@dataclass(frozen=True)
class History:
    """One record for each provider, user and period with any use, sorted in that order.

    Providers and users are numbers, and periods count from the start of `span`. Because of the
    order, a user's next period is the next record, and every movement is a shift by one.
    """

    calendar: Calendar
    span: range
    bins: tuple[int, ...]
    names: tuple[str, ...]
    provider: Integers
    user: Integers
    period: Integers
    uses: Integers

    @cached_property
    def level(self) -> Integers:
        return (np.searchsorted(self.bins, self.uses, side="right") - 1).astype(np.int8)

    @cached_property
    def until_next(self) -> Integers:
        """Periods until the user is at this provider again; 0 if never."""
        same = (self.user[1:] == self.user[:-1]) & (self.provider[1:] == self.provider[:-1])
        return np.append(np.where(same, np.diff(self.period), 0), 0)[: len(self.user)]

    @cached_property
    def following(self) -> Integers:
        """The level in the next period."""
        return np.where(self.until_next == 1, np.roll(self.level, -1), np.int8(OUTSIDE))

    @cached_property
    def arrives(self) -> NDArray[np.bool_]:
        """The user was outside in the period before. Nobody arrives in the first period."""
        return (np.roll(self.until_next, 1) != 1) & (self.period > 0)

    @property
    def leaves(self) -> NDArray[np.bool_]:
        return (self.until_next != 1) & (self.period < len(self.span) - 1)

    def only(self, keep: NDArray[np.bool_] | slice) -> History:
        """Some of the records. Drop whole users or providers, or movements will change."""
        return replace(
            self,
            provider=self.provider[keep],
            user=self.user[keep],
            period=self.period[keep],
            uses=self.uses[keep],
        )

    def of(self, provider: int) -> History:
        return self._by_provider[provider]

    @cached_property
    def _by_provider(self) -> dict[int, History]:
        """Kept, so that the tables and the chart share what each history computes."""
        ends = np.searchsorted(self.provider, np.arange(self.provider.max(initial=0) + 2))
        parts = (self.only(slice(first, last)) for first, last in pairwise(ends))
        return defaultdict(lambda: self.only(slice(0)), enumerate(parts))

    def between(self, first: int, last: int) -> History:
        """The periods from `first` to `last`, both counted from the start of `span`."""
        if first == 0 and last == len(self.span) - 1:
            return self
        kept = self.only((self.period >= first) & (self.period <= last))
        return replace(kept, span=self.span[first : last + 1], period=kept.period - first)

    @cached_property
    def layer_sizes(self) -> Integers:
        """Users by period and level, over all providers in this history."""
        shape = (len(self.span), len(self.bins))
        keys = self.period.astype(np.int64) * shape[1] + self.level
        return np.bincount(keys, minlength=shape[0] * shape[1]).reshape(shape)

    @cached_property
    def moves(self) -> Moves:
        """Users by period, source and target, over all providers in this history."""
        side = len(self.bins) + 1
        shape = (len(self.span), side, side)
        base = self.period.astype(np.int64) * side * side
        onward = base + (self.level + 1).astype(np.int64) * side + self.following + 1
        entering = (base - side * side + self.level + 1)[self.arrives]
        size = shape[0] * side * side
        users = np.bincount(onward, minlength=size) + np.bincount(entering, minlength=size)
        lesser = np.where(self.following < self.level, np.roll(self.uses, -1), self.uses)
        total = np.bincount(onward, weights=lesser, minlength=size)
        return Moves(users.reshape(shape)[:-1], (total / np.maximum(users, 1)).reshape(shape)[:-1])

    def returns(self, within: int) -> Integers:
        """Users by the period they were last seen and the periods missed, from 1 to `within`."""
        back = (self.until_next > 1) & (self.until_next <= within + 1)
        keys = self.period[back].astype(np.int64) * within + self.until_next[back] - 2
        counts = np.bincount(keys, minlength=len(self.span) * within)
        return counts.reshape(len(self.span), within)

    def favourite(self, user: Integers, period: Integers) -> Integers:
        """The provider that each user used most in each period. Ties go to the larger provider."""
        keys, providers = self._favourites
        wanted = user.astype(np.int64) * len(self.span) + period
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, providers[found], NOBODY)

    @cached_property
    def _favourites(self) -> tuple[Integers, Integers]:
        keys = self.user.astype(np.int64) * len(self.span) + self.period
        order = np.argsort(keys, kind="stable")  # a merge of one sorted run for each provider
        keys = keys[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        count = int(self.provider.max()) + 1
        rank = self.uses.astype(np.int64) * count + (count - 1 - self.provider)
        return keys[starts], count - 1 - np.maximum.reduceat(rank[order], starts) % count

    def layer_rows(self, providers: tuple[str, ...]) -> pd.DataFrame:
        """The `layers` table. Empty periods and levels have rows too."""
        sizes = np.stack([self.of(index).layer_sizes for index in range(len(providers))])
        provider, period, level = np.indices(sizes.shape).reshape(3, -1)
        return pd.DataFrame(
            {
                "provider": np.array(providers, dtype=object)[provider],
                "period": self.starts()[period],
                "level": level,
                "users": sizes.ravel(),
                "name": np.array(self.names, dtype=object)[level],
            }
        )

    def branch_rows(self, providers: tuple[str, ...]) -> pd.DataFrame:
        """The `branches` table. It includes those who stay, so that users are conserved."""
        users = np.stack([self.of(index).moves.users for index in range(len(providers))])
        provider, period, source, target = np.nonzero(users)
        return pd.DataFrame(
            {
                "provider": pd.array(np.array(providers, dtype=object)[provider], dtype="str"),
                "period": pd.array(self.starts()[period], dtype="str"),
                "source": pd.arrays.IntegerArray(source - 1, source == 0),
                "target": pd.arrays.IntegerArray(target - 1, target == 0),
                "users": users[provider, period, source, target],
            }
        )

    def starts(self) -> NDArray[np.object_]:
        return np.array([self.calendar.start(i).isoformat() for i in self.span], dtype=object)


@dataclass(frozen=True)
class Moves:
    """Arrays by earlier period, source level + 1 and target level + 1, so that 0 is outside."""

    users: Integers
    mean_uses: NDArray[np.floating]
    """The movers' mean uses at the less loyal end of a move between two levels."""
