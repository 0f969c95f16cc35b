"""Users as strings with no id, which a browser can search, and a sample of them.

A trajectory has one character for each scale, provider and period. The character is the move from
that period to the next, so one lookup answers both "in this cell?" and "in this branch?".
"""

from __future__ import annotations

import string
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.loyalty.history import History

# Twelve levels need 169 characters.
ALPHABET = string.digits + string.ascii_letters + "".join(map(chr, range(0x100, 0x100 + 107)))
_PER_BRANCH = 4  # how many users of even the smallest branch a sample tries to hold

_CODES = np.array([ord(letter) for letter in ALPHABET], np.uint32)


@dataclass(frozen=True)
class Trajectories:
    histories: Sequence[History]
    """In the order of their columns."""
    members: NDArray[np.bool_]
    seed: int

    @property
    def columns(self) -> list[int]:
        """Where each history starts in a string, and then the string's length."""
        return np.cumsum([0, *(len(history.span) for history in self.histories)]).tolist()

    def spell(self, users: Integers) -> list[str]:
        row = np.full(len(self.members), -1)
        row[users] = np.arange(len(users))
        codes = np.zeros((len(users), self.columns[-1]), np.uint8)
        for history, start in zip(self.histories, self.columns, strict=False):
            own = history.only(row[history.user] >= 0)
            for chosen, column, code in _steps(own):
                codes[row[own.user[chosen]], start + column] = code
        return _CODES[codes].view(f"<U{self.columns[-1]}").ravel().tolist()

    def sample(self, size: int) -> tuple[Integers, Floats]:
        """About `size` users, and how many users each stands for.

        Users are stratified by the smallest branch that they pass through, and strata of rarer
        branches are sampled at higher rates, in doublings. Within a stratum the draw is uniform,
        so weighted counts are unbiased. At most half of the sample goes to the higher rates.
        """
        users = self._shuffled
        if size >= len(users):
            return users, np.ones(len(users))
        wanted = np.minimum(1, _PER_BRANCH / self._rarest[users])
        wanted *= min(1, size / 2 / wanted.sum())
        base = (size - wanted.sum()) / len(users)
        doublings = np.maximum(0, np.ceil(np.log2(wanted / base))).astype(int)
        strata = [users[doublings == k] for k in np.unique(doublings)]
        rates = np.minimum(1, base * 2.0 ** np.unique(doublings))
        sizes = np.array([len(stratum) for stratum in strata])
        taken = np.clip(np.round(rates * sizes), 1, sizes).astype(int)
        taken[0] = np.clip(size - taken[1:].sum(), 1, sizes[0])
        drawn = [stratum[:count] for stratum, count in zip(strata, taken, strict=True)]
        return np.concatenate(drawn), np.repeat(sizes / taken, taken)

    @cached_property
    def _shuffled(self) -> Integers:
        return np.random.default_rng(self.seed).permutation(np.flatnonzero(self.members))

    @cached_property
    def _rarest(self) -> Integers:
        """For each user, the size of the smallest branch that they pass through."""
        rarest = np.full(len(self.members), len(self.members))
        for history in self.histories:
            for chosen, column, code in _steps(history):
                keys = column.astype(np.int32) * len(ALPHABET) + code
                np.minimum.at(rarest, history.user[chosen], np.bincount(keys)[keys])
        return rarest


def _steps(history: History) -> list[tuple[NDArray[np.bool_] | slice, Integers, Integers]]:
    """Records, with the period and code of their move: onward moves, then entries from outside."""
    level, arrives = history.level.astype(np.int16) + 1, history.arrives
    return [
        (slice(None), history.period, level * (len(history.bins) + 1) + history.following + 1),
        (arrives, history.period[arrives] - 1, level[arrives]),
    ]


def merge_equal(rows: pd.DataFrame) -> pd.DataFrame:
    """Rows with equal values as one, sorted so that their order says nothing about ids.

    A multiplicity is split into powers of two: the browser counts each distinct `weight` apart,
    so there must be few of them.
    """
    merged = rows.groupby(list(rows.columns), sort=True).size().reset_index(name="times")
    times = merged.pop("times").to_numpy()
    parts = [
        merged[times >> bit & 1 == 1].assign(weight=lambda part, bit=bit: part["weight"] * 2**bit)
        for bit in range(int(times.max(initial=1)).bit_length())
    ]
    return pd.concat(parts, ignore_index=True)
