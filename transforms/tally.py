"""A streaming counter of integers, whose memory grows with the number of distinct ones."""

from __future__ import annotations

import numpy as np

from wakeline.transforms.arrays import Integers

HELD = 4_000_000  # numbers that wait to be counted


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
        if sum(later) > max(first, 8 * HELD):
            self._counted = [self.totals()]

    def totals(self) -> tuple[Integers, Integers]:
        """Each key once, rising, with its count. The tally is then empty."""
        self._count()
        if len(self._counted) == 1:
            return self._counted.pop()
        keys = np.concatenate([keys for keys, _ in self._counted], dtype=np.int64)
        counts = np.concatenate([counts for _, counts in self._counted])
        self._counted = []
        width = int(counts.max()).bit_length()
        if keys.min() >= 0 and int(keys.max()).bit_length() + width < 64:
            keys <<= width  # to sort one array is several times as quick
            keys |= counts
            keys.sort()
            np.bitwise_and(keys, 2**width - 1, out=counts)
            keys >>= width
        else:
            order = np.argsort(keys, kind="stable")
            keys, counts = keys[order], counts[order]
        starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
        return keys[starts], np.add.reduceat(counts, starts)

    def _count(self) -> None:
        if self._raw:
            self._counted.append(np.unique(np.concatenate(self._raw), return_counts=True))
            self._raw = []
