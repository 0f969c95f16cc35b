"""Gradient boosting on histograms (Friedman, 2001; Ke et al., 2017), with its trees as SQL.

It is the method of scikit-learn's `HistGradientBoostingClassifier`, and a test compares the two.
That class has no public view of its trees, which the engine needs to score every row.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse, special
from sqlglot import exp

from wakeline.sources.sql import Sql, sql
from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.saliency.features import Feature
from wakeline.transforms.saliency.model import double

ROUNDS, LEAVES = 60, 8  # small, since the engine runs every tree on every row
LEARNING_RATE, L2 = 0.1, 5
_VALUES = 20  # of a categorical feature, the commonest are each a column of 0 and 1
_EMPTY = 255  # the bin of empty values, after those of the numbers


class Split(NamedTuple):
    gain: float
    feature: int
    last_bin: int
    """Of those that go to the low side."""
    empty_is_low: bool


@dataclass(eq=False)
class Node:
    value: float
    split: Split
    """The best one. It is used only if the node has `children`."""
    children: tuple[Node, Node] | None = None


class Ensemble(NamedTuple):
    log_odds: float
    trees: list[Node]


class Booster:
    def __init__(
        self,
        features: Sequence[Feature],
        columns: Sequence[Floats],
        categories: Sequence[Sequence[str]],
        values: Sequence[Sql],
    ) -> None:
        """`columns` and `categories` are from `encode`, and `values` the same in the engine."""
        inputs, self.values = [], []
        for feature, column, names, value in zip(
            features, columns, categories, values, strict=True
        ):
            if feature.kind != "category":
                inputs.append(column)
                self.values.append(sql("cast($v as double)", v=value))
                continue
            inputs.append(np.isnan(column))
            self.values.append(sql("case when $v is null then 1 else 0 end", v=value))
            counts = np.bincount(column[column >= 0].astype(int))
            for code in np.argsort(-counts, kind="stable")[:_VALUES]:
                inputs.append(column == code)
                equal = "case when $v = $name then 1 else 0 end"
                self.values.append(sql(equal, v=value, name=names[code]))
        self.inputs = inputs
        self.edges = [_edges(column.astype(float)) for column in inputs]
        self.bins = np.array(
            [
                np.where(np.isnan(column), _EMPTY, np.searchsorted(edges, column)).astype(np.uint8)
                for column, edges in zip(inputs, self.edges, strict=True)
            ]
        )
        self._used = np.nonzero([np.arange(_EMPTY) <= len(edges) for edges in self.edges])
        # Bin 0 is left out, and found by subtraction: it holds most rows of a column of 0 and 1.
        row, which = np.nonzero(self.bins.T)
        places = (row, which * (_EMPTY + 1) + self.bins[which, row])
        shape = (len(columns[0]), len(inputs) * (_EMPTY + 1))
        self._one_hot = sparse.csr_array((np.ones(len(row)), places), shape=shape)

    def fit(self, salient: Flags, rows: Integers) -> Ensemble:
        ensemble = Ensemble(float(special.logit(salient[rows].mean())), [])
        log_odds = np.full(len(salient), ensemble.log_odds)
        min_rows = int(np.clip(len(rows) // 20, 2, 20))
        for _ in range(ROUNDS):
            p = special.expit(log_odds)
            terms = np.column_stack([p - salient, p * (1 - p), np.ones(len(p))])
            root, leaves = self._grow(terms, rows, min_rows)
            ensemble.trees.append(root)
            for leaf, own in leaves.items():
                log_odds[own] += leaf.value
        return ensemble

    def _grow(
        self, terms: Floats, rows: Integers, min_rows: int
    ) -> tuple[Node, dict[Node, Integers]]:
        """Best leaf first. `terms` are each row's gradient, hessian and 1."""
        leaves, histograms = dict[Node, Integers](), dict[Node, Floats]()

        def histogram(own: Integers) -> Floats:
            some = terms[own]
            sums = (self._one_hot[own].T @ some).reshape(len(self.bins), _EMPTY + 1, 3)
            sums[:, 0] = np.einsum("rk->k", some) - np.einsum("fbk->fk", sums)
            return np.asarray(sums)

        def leaf(own: Integers, sums: Floats) -> Node:
            gradient, hessian, _ = sums[0].sum(axis=0)
            split = _best_split(sums, self._used, min_rows)
            node = Node(-LEARNING_RATE * gradient / (hessian + L2), split)
            leaves[node], histograms[node] = own, sums
            return node

        root = leaf(rows, histogram(rows))
        while len(leaves) < LEAVES:
            if (node := max(leaves, key=lambda one: one.split.gain)).split.gain <= 0:
                break
            low, high = self._sides(node.split, leaves.pop(node))
            smaller = histogram(min(low, high, key=len))
            sums = [smaller, histograms[node] - smaller][:: 1 if len(low) <= len(high) else -1]
            node.children = leaf(low, sums[0]), leaf(high, sums[1])
        return root, leaves

    def _sides(self, split: Split, rows: Integers) -> tuple[Integers, Integers]:
        bins = self.bins[split.feature, rows]
        is_low = (bins <= split.last_bin) | ((bins == _EMPTY) & split.empty_is_low)
        return rows[is_low], rows[~is_low]

    def predict(self, ensemble: Ensemble, rows: Integers) -> Floats:
        log_odds = np.full(self.bins.shape[1], ensemble.log_odds)
        pending = [(tree, rows) for tree in ensemble.trees]
        while pending:
            node, own = pending.pop()
            if node.children:
                pending += zip(node.children, self._sides(node.split, own), strict=True)
            else:
                log_odds[own] += node.value
        return np.asarray(special.expit(log_odds[rows]))

    def score(self, salient: Flags, learnt: Integers, held: Integers) -> Floats:
        if salient[learnt].all() or not salient[learnt].any():
            return np.full(len(held), salient[learnt].mean())
        return self.predict(self.fit(salient, learnt), held)

    def expression(self, ensemble: Ensemble) -> Sql:
        """The probability."""

        def case(node: Node) -> Sql:
            if not node.children:
                return double(node.value)
            _, feature, last_bin, empty_is_low = node.split
            edges = self.edges[feature]
            bound = double(edges[last_bin] if last_bin < len(edges) else 1e300)
            test = "$v <= $bound" + " or $v is null" * empty_is_low
            low, high = map(case, node.children)
            is_low = sql(test, v=self.values[feature], bound=bound)
            return exp.Case(ifs=[exp.If(this=is_low, true=low)], default=high)

        terms = [double(ensemble.log_odds), *map(case, ensemble.trees)]
        while len(terms) > 1:  # in pairs, so that the sum is shallow
            pairs = zip(terms[::2], terms[1::2], strict=False)
            added: list[Sql] = [exp.Paren(this=exp.Add(this=a, expression=b)) for a, b in pairs]
            terms = added + terms[2 * len(added) :]
        return sql("round(1 / (1 + exp(0 - $odds)), 6)", odds=terms[0])


def _edges(column: Floats) -> Floats:
    """Between the values where they are few, and otherwise at quantiles."""
    known = column[~np.isnan(column)]
    if len(distinct := np.unique(known)) <= _EMPTY:
        return np.asarray(distinct[:-1] / 2 + distinct[1:] / 2)
    return np.unique(np.quantile(known, np.linspace(0, 1, _EMPTY + 1)[1:-1], method="midpoint"))


def _best_split(sums: Floats, used: tuple[Integers, ...], min_rows: int) -> Split:
    """From the sums by feature and bin, of which some are `used`. Empty values are tried on both
    sides; where there are none, they go with the larger."""

    def score(side: Floats) -> Floats:
        return np.asarray(side[..., 0] ** 2 / (side[..., 1] + L2))

    total, below = sums[0].sum(axis=0), sums[:, :_EMPTY].cumsum(axis=1)[used]
    low = np.stack([below, below + sums[used[0], _EMPTY]])
    is_allowed = (low[..., 2] >= min_rows) & (low[..., 2] <= total[2] - min_rows)
    gains = np.where(is_allowed, score(low) + score(total - low) - score(total), 0).round(10)
    best = side, place = np.unravel_index(gains.argmax(), gains.shape)
    feature, last_bin = used[0][place], used[1][place]
    empty_is_low = side if sums[feature, _EMPTY, 2] else 2 * low[best][2] > total[2]
    return Split(float(gains[best]), int(feature), int(last_bin), bool(empty_is_low))
