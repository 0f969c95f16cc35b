"""What a provider's complete periods add up to."""

from __future__ import annotations

import math
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.transforms.arrays import Integers
from wakeline.transforms.loyalty.history import NOBODY, History

Trend = Literal["rose", "fell", "peaked", "dipped", "steady", "varied"]


def returning(history: History, pooled: bool = False) -> tuple[Integers, Integers]:
    """By level, the users who were there again in the next period, and those who could be.

    Both are 0 where too few came back: to a level, or if the levels are to be `pooled`, to any.
    """
    moves = history.exact.moves.users[history.comparable].sum(axis=0)[1:]
    if history.least:
        back = (history.until_next == 1) & np.append(history.comparable, False)[history.period]
        users = [history.users(back & (pooled | (history.level == n))) for n in range(len(moves))]
        moves = moves * (np.array(users) >= history.least)[:, None]
    return moves[:, 1:].sum(axis=1), moves.sum(axis=1)


def trend(users: Integers) -> Trend:
    """A rise or fall is of over 5%, and either unbroken or passes Mann and Kendall's test.

    A peak or a dip is half as much again as, or two thirds of, both ends.
    """
    peak, dip = users.max() - 1.5 * users[[0, -1]].max(), users[[0, -1]].min() / 1.5 - users.min()
    if (peak > math.sqrt(users.max())) != (dip > math.sqrt(users.max())):
        return "peaked" if peak > dip else "dipped"
    count, change = len(users), int(users[-1] - users[0])
    signs = np.triu(np.sign(users - users[:, None])) * np.sign(change)
    spread = math.sqrt(count * (count - 1) * (2 * count + 5) / 18)
    if abs(change) > 0.05 * users[0] and (signs.min() >= 0 or signs.sum() > 1.96 * spread):
        return "rose" if change > 0 else "fell"
    return "steady" if np.abs(users - users.mean()).max() <= 0.1 * users.mean() else "varied"


def lopsided(lost: int, won: int) -> bool:
    """Whether an exchange is further from even than a coin would often make it."""
    return abs(lost - won) > 2.5 * math.sqrt(lost + won)


def exchanges(everyone: History, provider: int) -> pd.DataFrame:
    """Where a provider's arrivals came from (`way` 1) and its leavers went (-1): the `other`
    provider that they used most then. By `step`, with their `users`, `of` all who did so."""
    own, frames, width = everyone.of(provider), [], int(everyone.provider[-1]) + 1
    for way, movers in ((1, own.arrives), (-1, own.leaves)):
        other = everyone.favourite(own.user[movers], own.period[movers] - way)
        t, known = own.period[movers].astype(int) - (way > 0), other != NOBODY
        counts = np.bincount(t[known] * width + other[known])
        cells, other = np.divmod(np.flatnonzero(counts), width)
        columns = {"other": other, "users": counts[counts > 0], "of": np.bincount(t)[cells]}
        rows = pd.DataFrame({"step": cells + own.span.start, "way": way, **columns})
        frames.append(rows[own.comparable[cells] & (rows["users"] >= everyone.least)])
    return pd.concat(frames, ignore_index=True)
