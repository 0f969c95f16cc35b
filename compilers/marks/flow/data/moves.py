"""What each branch has to say besides its size: who is new, what is usual, and the money."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.transforms.loyalty.history import OUTSIDE, History
from wakeline.transforms.loyalty.usual import ANY, HIGHER, LOWER

LOSS, GAIN, SMALL = 1, 2, 3

_SHARED = 1.25  # times its usual size, at which a branch has a part in an unusual sum


def described(moves: pd.DataFrame, history: History, usual: pd.DataFrame) -> pd.DataFrame:
    """With `complete`, `first` (users never seen before), `usual`, `unusual` (0, `SMALL`, or if
    large `LOSS` or `GAIN`) and, for money, `gained` and `lost`."""
    t, source, target, users = moves[["t", "source", "target", "users"]].to_numpy(int).T
    shape = (len(history.span), *[len(history.bins) - HIGHER] * 2)  # sums index from the end
    expected, surprise = np.full(shape, np.nan), np.zeros(shape)
    known = tuple(usual[["t", "source", "target"]].to_numpy(int).T)
    expected[known], surprise[known] = usual["usual"], np.sign(usual["surprise"])

    due, arrives = expected[t, source, target], source == OUTSIDE
    inner = np.where(target == OUTSIDE, OUTSIDE, np.where(target < source, LOWER, HIGHER))
    whole = surprise[t, np.where(arrives, OUTSIDE, ANY), np.where(arrives, ANY, inner)]
    part = np.where(whole > 0, users > due * _SHARED, users * _SHARED < due) * whole
    sign = np.where(surprise[t, source, target], surprise[t, source, target], part)
    columns = {
        "complete": history.comparable[t].astype(int),
        "first": np.where(arrives, history.newcomers[t + 1, target], 0),
        "usual": np.where(due < 100, due.round(), np.round(due, -1)),
        "unusual": np.select([sign < 0, sign > 0], [SMALL, np.where(target < source, LOSS, GAIN)]),
    }
    if history.money:
        gained, lost = history.changes[:, t, source + 1, target + 1]
        columns |= {"gained": gained, "lost": lost}
    return moves.assign(**columns)
