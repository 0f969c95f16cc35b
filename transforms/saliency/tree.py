"""An unpruned C4.5 tree for two classes (Quinlan 1993, with the threshold penalty of 1996).

A node takes the test with the best gain ratio among those of at least average gain. Its score is
equation 2 of the VAET paper, (salient + 1) / (rows + 2).

Empty values depart from C4.5, which shares such a row among the branches and so cannot learn that
a missing address is itself the sign. Here they take a branch of their own, and "is it empty?" is
one more test. A row for which a node has no branch gets that node's score.
"""

from __future__ import annotations

import math
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from wakeline.transforms.arrays import Flags, Floats, Integers

Test = Literal["threshold", "value", "empty"]

EMPTY, LOW, HIGH = -1, 0, 1  # branches; a test of `value` has one for each code instead of the two
RARE = -2  # the code of a value that has no branch anywhere
MAX_LEAVES = 10_000
MAX_THRESHOLDS = 4096
_TAIL = 64  # thresholds that are always tried at each end, where the suspicious values are
_TINY = 1e-9


@dataclass(eq=False)
class Node:
    rows: int
    salient: int
    feature: int = -1
    test: Test = "threshold"
    threshold: float = 0.0
    children: dict[int, Node] = field(default_factory=dict, repr=False)

    @property
    def score(self) -> float:
        return (self.salient + 1) / (self.rows + 2)

    def branches(self, values: Floats) -> Integers:
        """The branch that each value of this node's feature takes."""
        if self.test == "empty":
            return np.where(np.isnan(values), EMPTY, LOW)
        taken = values if self.test == "value" else values > self.threshold
        return np.where(np.isnan(values), EMPTY, taken).astype(np.int64)

    def parts(self, columns: Sequence[Floats], rows: Integers) -> dict[int, Integers]:
        """Those of `rows` that take each branch."""
        values = columns[self.feature].take(rows)
        if self.test != "threshold" or np.isnan(values).any():
            return _parts(self.branches(values), rows)
        high = values > self.threshold  # most tests, and far quicker so
        return {b: part for b, part in ((LOW, rows[~high]), (HIGH, rows[high])) if len(part)}

    def walk(self) -> Iterator[Node]:
        """Parents before children, without recursion: an unpruned tree can be very deep."""
        pending = [self]
        while pending:
            yield (node := pending.pop())
            pending += node.children.values()


def grow(
    columns: Sequence[Floats], categorical: Sequence[bool], salient: Flags, min_leaf: int = 2
) -> Node:
    """The tree for these rows. NaN is empty, and a categorical column holds codes or `RARE`."""
    return grower(columns, categorical, salient, min_leaf)(np.arange(len(salient)))


def grower(
    columns: Sequence[Floats], categorical: Sequence[bool], salient: Flags, min_leaf: int = 2
) -> Callable[[Integers], Node]:
    """Grows the tree for some of these rows. The values are sorted into bins only once."""
    return partial(_grow, _Bins(columns, categorical, salient), columns, salient, min_leaf)


def _grow(
    bins: _Bins, columns: Sequence[Floats], salient: Flags, min_leaf: int, everyone: Integers
) -> Node:
    root = Node(len(everyone), int(salient[everyone].sum()))
    pending, leaves = deque([(root, everyone, bins.count(everyone))]), 1
    while pending and leaves < MAX_LEAVES:
        node, rows, counts = pending.popleft()
        if not bins.choose(node, counts, min_leaf):
            continue
        parts = node.parts(columns, rows)
        for branch, part in parts.items():
            if branch != RARE:
                node.children[branch] = Node(len(part), int(np.count_nonzero(salient.take(part))))
        leaves += len(node.children) - 1
        mixed = {
            branch: child
            for branch, child in node.children.items()
            if 0 < child.salient < child.rows and child.rows >= 2 * min_leaf
        }
        for branch, child in mixed.items():
            # Gain ratio likes to peel a few rows off many, so count the few and subtract.
            if child.rows > 0.6 * node.rows > 500:
                others = np.concatenate([p for b, p in parts.items() if b != branch])
                own = counts.without(bins.count(others))
            else:
                own = bins.count(parts[branch])
            pending.append((child, parts[branch], own))
    return root


def predict(root: Node, columns: Sequence[Floats]) -> Floats:
    scores = np.empty(len(columns[0]))
    pending = [(root, np.arange(len(scores)))]
    while pending:
        node, rows = pending.pop()
        if not node.children:
            scores[rows] = node.score
            continue
        for branch, part in node.parts(columns, rows).items():
            if branch in node.children:
                pending.append((node.children[branch], part))
            else:
                scores[part] = node.score
    return scores


def _parts(branches: Integers, rows: Integers) -> dict[int, Integers]:
    taken = np.flatnonzero(np.bincount(branches - RARE)) + RARE
    if len(taken) <= 3:
        return {int(branch): rows[branches == branch] for branch in taken}
    order = np.argsort(branches.astype(np.int16), kind="stable")
    pieces = np.split(rows[order], np.searchsorted(branches[order], taken[1:]))
    return dict(zip(taken.tolist(), pieces, strict=True))


class _Counts(NamedTuple):
    """A node's rows in each bin that has any. Bins rise by feature, and within it by value."""

    bins: Integers
    rows: Integers
    salient: Integers

    def without(self, part: _Counts) -> _Counts:
        rows, salient = self.rows.copy(), self.salient.copy()
        places = np.searchsorted(self.bins, part.bins)
        rows[places] -= part.rows
        salient[places] -= part.salient
        left = rows > 0
        return _Counts(self.bins[left], rows[left], salient[left])


class _Bins:
    """The values of all features numbered in one range, so that a node weighs every test at once.

    Each feature's first bin holds its empty values.
    """

    def __init__(
        self, columns: Sequence[Floats], categorical: Sequence[bool], salient: Flags
    ) -> None:
        self.categorical = np.array(categorical, bool)
        self.codes = np.empty((len(salient), len(columns)), np.int32)
        lows, highs, firsts = [], [], [0]
        for index, column in enumerate(columns):
            which, distinct = pd.factorize(column)  # an empty value is -1
            values = np.sort(distinct)
            ends = _bin_ends(len(values))
            own = np.append(np.searchsorted(values[ends], distinct) + 1, 0)[which]
            self.codes[:, index] = 2 * (own + firsts[-1]) + salient
            lows.append(np.r_[np.nan, values[np.r_[0, ends + 1][:-1]]])
            highs.append(np.r_[np.nan, values[ends]])
            firsts.append(firsts[-1] + len(ends) + 1)
        self.low, self.high = np.concatenate(lows), np.concatenate(highs)
        self.firsts = np.array(firsts)
        self.feature = np.repeat(np.arange(len(columns)), np.diff(firsts))
        self.cuttable = ~self.categorical[self.feature] & ~np.isnan(self.low)
        sizes = np.arange(len(salient) + 1)
        self.n_log_n = sizes * np.log2(np.maximum(sizes, 1))

    def count(self, rows: Integers) -> _Counts:
        codes, size = self.codes.take(rows, axis=0).ravel(), len(self.low)
        tally = np.bincount(codes, minlength=2 * size)
        total = tally[::2] + tally[1::2]
        used = np.flatnonzero(total)
        return _Counts(used, total[used], tally[1::2][used])

    def _bits(self, rows: Integers | int, salient: Integers | int) -> Floats:
        """Entropy times rows."""
        table = self.n_log_n
        return np.asarray(table[rows] - table[salient] - table[rows - salient])

    def choose(self, node: Node, counts: _Counts, min_leaf: int) -> bool:
        """Give `node` its test, if any gains. Gains are in bits, summed over the rows."""
        bins, rows, salient = counts
        total, table, features = node.rows, self.n_log_n, len(self.categorical)
        before = self._bits(total, node.salient)
        starts = np.searchsorted(bins, self.firsts[:-1])
        has_empty = bins[starts] == self.firsts[:-1]
        empty, empty_salient = rows[starts] * has_empty, salient[starts] * has_empty
        known, known_salient = total - empty, node.salient - empty_salient
        empty_bits = self._bits(empty, empty_salient)

        # One branch for each value.
        gain = before - np.add.reduceat(self._bits(rows, salient), starts)
        split = table[total] - np.add.reduceat(table[rows], starts)
        allowed = self.categorical & (np.add.reduceat(rows >= min_leaf, starts, dtype=int) >= 2)

        # A threshold after each bin. Every feature's bins add up to the node's rows.
        owner = self.feature[bins]
        below = rows.cumsum() - (np.arange(features) * total + empty)[owner]
        least = np.maximum(min_leaf, np.minimum(25, known / 20))[owner]  # C4.5's MinSplit
        cuts = np.flatnonzero(
            self.cuttable[bins] & (below >= least) & (known[owner] - below >= least)
        )
        owner, below = owner[cuts], below[cuts]
        hits = salient.cumsum()[cuts] - owner * node.salient - empty_salient[owner]
        after = self._bits(below, hits)
        after += self._bits(known[owner] - below, known_salient[owner] - hits)
        edges = np.searchsorted(owner, np.arange(features + 1))
        best_cut = {}
        for f in np.flatnonzero(np.diff(edges)).tolist():
            best = edges[f] + int(after[edges[f] : edges[f + 1]].argmin())
            penalty = math.log2(edges[f + 1] - edges[f])
            gain[f] = before - after[best] - empty_bits[f] - penalty
            sides = table[below[best]] + table[known[f] - below[best]] + table[empty[f]]
            split[f], allowed[f], best_cut[f] = table[total] - sides, True, cuts[best]

        # Empty or not.
        gain = np.concatenate([gain, before - empty_bits - self._bits(known, known_salient)])
        split = np.concatenate([split, table[total] - table[empty] - table[known]])
        allowed = np.concatenate([allowed, (empty >= min_leaf) & (known >= min_leaf)])

        allowed &= gain > _TINY * total
        if not allowed.any():
            return False
        # As in C4.5, a feature with nearly a value for each row does not raise the average.
        many = self.categorical & (np.diff(self.firsts) > 0.3 * len(self.codes))
        fair = allowed & ~np.concatenate([many, np.zeros(features, bool)])
        allowed &= gain >= gain[fair if fair.any() else allowed].mean() * (1 - _TINY)
        chosen = int(np.where(allowed, gain / np.maximum(split, _TINY), -1).argmax())
        node.feature = chosen % features
        if chosen >= features:
            node.test = "empty"
        elif self.categorical[chosen]:
            node.test = "value"
        else:
            cut = best_cut[chosen]
            node.threshold = _round_between(self.high[bins[cut]], self.low[bins[cut + 1]])
        return True


def _bin_ends(values: int) -> Integers:
    """The last of the sorted distinct values in each bin."""
    if values <= MAX_THRESHOLDS:
        return np.arange(values)
    middle = np.linspace(_TAIL, values - _TAIL - 1, MAX_THRESHOLDS - 2 * _TAIL).astype(np.int64)
    return np.concatenate([np.arange(_TAIL), middle, np.arange(values - _TAIL, values)])


def _round_between(low: float, high: float) -> float:
    """The midpoint, with no more digits than it takes to part the two, so that rules read well."""
    middle = low / 2 + high / 2
    candidates = (float(f"{middle:.{digits}g}") for digits in range(1, 18))
    return next((value for value in candidates if low < value < high), float(low))
