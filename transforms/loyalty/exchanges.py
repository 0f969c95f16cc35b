"""Users who give up one provider for another.

Someone who adds a second provider, or drops one of two, has not switched. The two may overlap for
one period, since a switch seldom falls on the boundary between two.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import special

from wakeline.transforms.arrays import Integers
from wakeline.transforms.loyalty.history import NOBODY, History

GAINED, LOST = 1, -1


def exchanges(everyone: History, provider: int) -> pd.DataFrame:
    """A provider's arrivals (`way` is `GAINED`) and leavers (`LOST`) who switched from or to an
    `other` provider. By `step`, the earlier period's index, with their `users`, `of` all."""
    own, frames, width = everyone.of(provider), [], int(everyone.provider.max(initial=0)) + 1
    for way, t, other, _ in _movers(everyone, provider):
        known = other != NOBODY
        counts = np.bincount(t[known] * width + other[known])
        cells, others = np.divmod(np.flatnonzero(counts), width)
        columns = {"other": others, "users": counts[counts > 0], "of": np.bincount(t)[cells]}
        frames.append(pd.DataFrame({"step": cells + own.span.start, "way": way, **columns}))
    return pd.concat(frames, ignore_index=True)


class Exchange(NamedTuple):
    loser: int
    winner: int
    lost: int
    won_back: int
    p: float
    """Of a sign test, allowing for the number of pairs."""
    peak: int | None
    """The period into which a third or more of the net loss fell."""
    peak_loss: int


def largest_exchange(everyone: History, providers: Sequence[int]) -> Exchange | None:
    """Between one of these providers and any other, by its net size."""
    frames = [
        pd.DataFrame({"own": provider, "other": other, "way": way, "t": t, "user": user})[
            other != NOBODY
        ]
        for provider in providers
        for way, t, other, user in _movers(everyone, provider)
    ]
    if (moves := pd.concat(frames)).empty:
        return None
    nets = moves.groupby(["own", "other"])["way"].sum()
    (own, other), net = nets.index[nets.abs().argmax()], nets.iloc[nets.abs().argmax()]
    moves = moves[(moves["own"] == own) & (moves["other"] == other)]
    main = moves["way"] == (GAINED if net > 0 else LOST)
    if not everyone.is_enough([moves["user"][part].nunique() for part in (main, ~main)]).all():
        return None
    lost, won_back = int(main.sum()), int((~main).sum())
    pairs = len({frozenset(pair) for pair in nets.index})
    p = min(1.0, 2 * pairs * float(special.bdtr(won_back, lost + won_back, 0.5)))
    losses = (2 * main - 1).groupby(moves["t"]).sum()
    stands_out = len(losses) > 3 and losses.max() >= abs(net) / 3
    peak = int(losses.idxmax()) + 1 if stands_out and everyone.is_enough(losses.max()) else None
    loser, winner = (other, own) if net > 0 else (own, other)
    return Exchange(int(loser), int(winner), lost, won_back, p, peak, int(losses.max()))


def _movers(everyone: History, provider: int) -> Iterator[tuple[int, Integers, Integers, Integers]]:
    """For arrivals, then leavers, between complete periods: the way, and for each mover the earlier
    period, the provider that they switched from or to, and the user."""
    own = everyone.of(provider)
    for way, movers, others in (
        (GAINED, own.arrives, everyone.about_to_leave),
        (LOST, own.leaves, everyone.just_arrived),
    ):
        t = own.period[movers].astype(int) - (way == GAINED)
        t, user = t[own.comparable[t]], own.user[movers][own.comparable[t]]
        yield way, t, others.favourite(user, t + (way == LOST)), user
