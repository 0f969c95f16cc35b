"""Every user's loyalty level, period by period, and the movements between levels."""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property
from itertools import pairwise
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.periods import Calendar, Incomplete

OUTSIDE = -1  # the level of a user who did not use the provider in a period
NOBODY = -1  # the provider of a user who used none

_NEVER = (datetime.min, datetime.max)


@dataclass(frozen=True)
class History:
    """One record for each provider, user and period with any use, sorted in that order.

    Providers and users are numbers, and periods count from the start of `span`. Because of the
    order, a user's next period is the next record, and every movement is a shift by one.
    """

    calendar: Calendar
    span: range
    bins: tuple[float, ...]
    names: tuple[str, ...]
    provider: Integers
    user: Integers
    period: Integers
    uses: NDArray[Any]
    """Whole numbers for counts, and floats for money."""
    cohort: Integers
    """The period in which the provider first saw the user, which may be before `span`."""
    incomplete: tuple[Incomplete, ...] = ()

    is_exact: ClassVar[bool] = True
    """It may show single users. A `SuppressedHistory` may not, and overrides what follows."""

    @property
    def exact(self) -> History:
        """For figures that pool many cells. Whoever shows one must check its users."""
        return self

    def is_enough(self, users: ArrayLike) -> Flags:
        """Whether a figure of so many users may be shown."""
        return np.ones(np.shape(users), bool)

    def shown(self, users: NDArray[Any]) -> NDArray[Any]:
        """The counts, with 0 for those that may not be shown."""
        return users

    def has_enough(self, records: Flags) -> bool:
        return True

    def top_coded(self, values: Floats) -> Floats:
        """One value for each user, capped at the most that enough of them reach."""
        return values

    def trimmed(self, values: Floats) -> Floats:
        """One value for each user, less any that may not set the end of an axis."""
        return values

    @property
    def money(self) -> bool:
        return self.uses.dtype.kind == "f"

    @cached_property
    def complete(self) -> Flags:
        """By period."""
        return ~np.isin(self.span, [period.step for period in self.incomplete])

    @property
    def comparable(self) -> Flags:
        """By the earlier of two periods: both are complete, so the moves between them are real."""
        return self.complete[:-1] & self.complete[1:]

    @cached_property
    def level(self) -> Integers:
        level = np.zeros(len(self.uses), np.int8)
        for bound in self.bins[1:]:
            level += self.uses >= bound
        return level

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

    @property
    def counted_moves(self) -> tuple[Flags, Flags]:
        """The records whose onward move is between complete periods, and those whose arrival is."""
        counts = np.append(self.comparable, False)
        return counts[self.period], self.arrives & counts[self.period - 1]

    @cached_property
    def just_arrived(self) -> History:
        """The records of users who arrived in that period or the one before."""
        return self.only(self.arrives | np.roll(self.arrives & (self.until_next == 1), 1))

    @cached_property
    def about_to_leave(self) -> History:
        """The records of users who left after that period or the next."""
        return self.only(self.leaves | ((self.until_next == 1) & np.roll(self.leaves, -1)))

    def only(self, keep: Flags | Integers | slice) -> History:
        """Some of the records. Drop whole users or providers, or movements will change."""
        return replace(
            self,
            provider=self.provider[keep],
            user=self.user[keep],
            period=self.period[keep],
            uses=self.uses[keep],
            cohort=self.cohort[keep],
        )

    def of(self, provider: int) -> History:
        return self._by_provider[provider]

    @cached_property
    def _by_provider(self) -> dict[int, History]:
        """Kept, so that the tables and the chart share what each history computes."""
        ends = np.searchsorted(self.provider, np.arange(self.provider.max(initial=0) + 2))
        parts = (self.only(slice(first, last)) for first, last in pairwise(ends))
        return defaultdict(lambda: self.only(slice(0)), enumerate(parts))

    def providers_by_users(self, count: int) -> Integers:
        """The numbers of `count` providers, those with the most users first."""
        users = np.bincount(self.provider[self.period == self.cohort], minlength=count)
        return np.argsort(-users, kind="stable")

    def renumbered(self, order: Integers) -> History:
        """With provider `order[n]` as provider n."""
        if (order == np.arange(len(order))).all():
            return self
        provider = np.argsort(order).astype(np.int16)[self.provider]
        return replace(self, provider=provider).only(np.argsort(provider, kind="stable"))

    def over(self, span: range) -> History:
        """Just these periods. Any that are beyond the data are incomplete."""
        if span != self.span and span not in self._windows:
            shift = span.start - self.span.start
            kept = self.only((self.period >= shift) & (self.period < shift + len(span)))
            beyond = (
                Incomplete(step, "end" if step > self.span.start else "start", 1, *_NEVER)
                for step in span
                if step not in self.span
            )
            self._windows[span] = replace(
                kept,
                span=span,
                period=kept.period - shift,
                cohort=kept.cohort - shift,
                incomplete=(*(one for one in self.incomplete if one.step in span), *beyond),
            )
        return self._windows.get(span, self)

    @cached_property
    def _windows(self) -> dict[range, History]:
        return {}

    @cached_property
    def layer_sizes(self) -> Integers:
        """Users by period and level, over all providers in this history."""
        return self.shown(self._by_layer(slice(None)))

    @cached_property
    def newcomers(self) -> Integers:
        """Those of `layer_sizes` whom the provider had never seen before."""
        return self.shown(self._by_layer(self.period == self.cohort))

    @cached_property
    def layer_amounts(self) -> Floats:
        return self._by_layer(slice(None), self.uses).round(6) * (self.layer_sizes > 0)

    def _by_layer(self, keep: Flags | slice, weights: Floats | None = None) -> NDArray[Any]:
        shape = (len(self.span), len(self.bins))
        keys = self.period[keep].astype(np.int64) * shape[1] + self.level[keep]
        return np.bincount(keys, weights, shape[0] * shape[1]).reshape(shape)

    @cached_property
    def moves(self) -> Moves:
        """Users by period, source and target, over all providers in this history."""
        lesser = np.where(self.following < self.level, np.roll(self.uses, -1), self.uses)
        users, total = self._by_move((None, None), (lesser, np.zeros(self.arrives.sum())))
        return Moves(users, total / np.maximum(users, 1))

    @cached_property
    def changes(self) -> Floats:
        """The money that the users of each of `moves` added, and then what they took away."""
        return np.stack(self._by_move(*self._gains_and_losses)).round(6)

    @property
    def _gains_and_losses(self) -> tuple[tuple[Floats, Floats], ...]:
        change = np.where(self.until_next == 1, np.roll(self.uses, -1), 0) - self.uses
        brought = self.uses[self.arrives]
        return (change.clip(0), brought), ((-change).clip(0), 0 * brought)

    def _by_move(
        self, *weights: tuple[NDArray[Any] | None, NDArray[Any] | None]
    ) -> list[NDArray[Any]]:
        """Sums of each pair of weights: of the records' onward moves, and of their arrivals."""
        side = len(self.bins) + 1
        shape, size = (len(self.span), side, side), len(self.span) * side * side
        base = self.period.astype(np.int64) * (side * side)
        onward = base + ((self.level + 1).astype(np.int16) * side + self.following + 1)
        entering = base[self.arrives] - side * side + self.level[self.arrives] + 1
        sums = (np.bincount(onward, a, size) + np.bincount(entering, b, size) for a, b in weights)
        return [total.reshape(shape)[:-1] for total in sums]

    def returns(self, within: int) -> Integers:
        """Users by the period they were last seen and the periods missed, from 1 to `within`."""
        back = (self.until_next > 1) & (self.until_next <= within + 1)
        keys = self.period[back].astype(np.int64) * within + self.until_next[back] - 2
        counts = np.bincount(keys, minlength=len(self.span) * within)
        return self.shown(counts.reshape(len(self.span), within))

    def favourite(self, user: Integers, period: Integers) -> Integers:
        """The provider that each user used most in each period. Ties go to the larger provider."""
        if not len(self.user):
            return np.full(len(user), NOBODY)
        keys, providers = self._favourites
        wanted = user.astype(np.int64) * len(self.span) + period
        if keys is None:
            return providers.take(wanted, mode="clip")
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        return np.where(keys[found] == wanted, providers[found], NOBODY)

    @cached_property
    def _favourites(self) -> tuple[Integers | None, Integers]:
        """By user and period as one key. Where most keys occur, the key is the index."""
        keys = self.user.astype(np.int64) * len(self.span) + self.period
        uses = np.unique(self.uses, return_inverse=True)[1] if self.money else self.uses
        count = int(self.provider.max()) + 1
        rank = uses.astype(np.int64) * count + (count - 1 - self.provider)
        if keys.max() < 4 * len(keys):
            best = np.full(keys.max() + 2, -1)
            np.maximum.at(best, keys, rank)
            return None, np.where(best < 0, NOBODY, count - 1 - best % count)
        order = np.argsort(keys, kind="stable")  # a merge of one sorted run for each provider
        keys = keys[order]
        starts = np.flatnonzero(np.diff(keys, prepend=-1))
        return keys[starts], count - 1 - np.maximum.reduceat(rank[order], starts) % count

    def starts(self) -> NDArray[np.object_]:
        return np.array([self.calendar.start(i).isoformat() for i in self.span], dtype=object)


@dataclass(frozen=True)
class Moves:
    """Arrays by earlier period, source level + 1 and target level + 1, so that 0 is outside."""

    users: Integers
    mean_uses: NDArray[np.floating]
    """The movers' mean uses at the less loyal end of a move between two levels."""


def first_periods(provider: Integers, user: Integers, period: Integers) -> Integers:
    """The `cohort` of records in a history's order."""
    fresh = (user[1:] != user[:-1]) | (provider[1:] != provider[:-1])
    starts = np.flatnonzero(np.append(True, fresh)[: len(user)])
    return np.repeat(period[starts], np.diff(starts, append=len(user)))
