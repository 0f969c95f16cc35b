"""Counting numbers as they come, in memory that follows how many different ones there are."""

from __future__ import annotations

import numpy as np

from wakeline.transforms.arrays import Integers

HELD = 2_000_000  # numbers that wait to be counted


class Tally:
    def __init__(self) -> None:
        self._raw: list[Integers] = []
        self._counted: list[tuple[Integers, Integers]] = []

    def add(self, keys: Integers) -> None:
        self._raw.append(keys)
        if sum(map(len, self._raw)) < HELD:
            return
        self._count()
        first, *later = (len(keys) for keys, _ in self._counted)
        if sum(later) > max(first, 16 * HELD):
            merged = summed(*self.drain())
            self._counted = [merged]

    def drain(self) -> tuple[Integers, Integers]:
        """All keys with their counts, which it then forgets. A key may come more than once."""
        self._count()
        (keys, counts), self._counted = zip(*self._counted, strict=True), []
        return np.concatenate(keys), np.concatenate(counts)

    def _count(self) -> None:
        if self._raw:
            self._counted.append(np.unique(np.concatenate(self._raw), return_counts=True))
            self._raw = []


def summed(keys: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Each key once, rising, with its total."""
    width = int(counts.max()).bit_length()
    if keys.min() >= 0 and int(keys.max()).bit_length() + width < 64:
        keys = keys << width | counts  # to sort one array is several times as quick
        keys.sort()
        counts = keys & (2**width - 1)
        keys >>= width
    else:
        order = np.argsort(keys, kind="stable")
        keys, counts = keys[order], counts[order]
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    return keys[starts], np.add.reduceat(counts, starts)
