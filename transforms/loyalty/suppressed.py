"""A history under `privacy`.

A flow counts its cells on demand, for each window, scale and selection. So its protected copy keeps
the records, and suppresses each count as it is made.
"""

from __future__ import annotations

from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, ClassVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.loyalty.history import History, Moves


@dataclass(frozen=True, kw_only=True)
class SuppressedHistory(History):
    """Any cell, move or return of fewer than `min_users` counts as none."""

    min_users: int
    is_exact: ClassVar[bool] = False

    @cached_property
    def exact(self) -> History:
        return History(**{one.name: getattr(self, one.name) for one in fields(History)})

    def is_enough(self, users: ArrayLike) -> Flags:
        return np.asarray(users) >= self.min_users

    def shown(self, users: NDArray[Any]) -> NDArray[Any]:
        return np.where(self.is_enough(users), users, 0)

    def has_enough(self, records: Flags) -> bool:
        return len(np.unique(self.user[records])) >= self.min_users

    def top_coded(self, values: Floats) -> Floats:
        return np.minimum(values, np.sort(values)[-self.min_users :][:1])

    def trimmed(self, values: Floats) -> Floats:
        return np.sort(values)[self.min_users - 1 : 1 - self.min_users].round(1)

    @cached_property
    def moves(self) -> Moves:
        """A branch of arrivals shows new and returning users apart, so each needs enough."""
        users = self.exact.moves.users.copy()
        back = users[:, 0, 1:] - self.exact.newcomers[1:]
        users[:, 0, 1:] = self.newcomers[1:] + self.shown(back)
        return replace(self.exact.moves, users=self.shown(users))

    @cached_property
    def changes(self) -> Floats:
        payers = self._by_move(*((onward > 0, came > 0) for onward, came in self._gains_and_losses))
        return self.exact.changes * self.is_enough(payers)


def with_suppression(history: History, min_users: int) -> History:
    own = {one.name: getattr(history, one.name) for one in fields(History)}
    return SuppressedHistory(**own, min_users=min_users) if min_users else history
