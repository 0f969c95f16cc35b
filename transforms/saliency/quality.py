"""How well the tree does on the rows that it learnt from, and on rows that it has not seen."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.saliency.tree import grow, predict

SALIENT = 0.5  # a score above this predicts the salient class


@dataclass(frozen=True)
class Quality:
    rows: int
    salient: int
    precision: float
    """NaN where no row is predicted to be salient."""
    recall: float
    auc: float
    """The chance that a salient row outranks another, with ties as half."""
    average_precision: float

    @classmethod
    def of(cls, scores: Floats, salient: Flags) -> Quality:
        flagged, positives = scores > SALIENT, int(salient.sum())
        found = int((flagged & salient).sum())
        _, level = np.unique(-scores, return_inverse=True)
        rows, hits = np.bincount(level), np.bincount(level, salient)
        beaten = ((rows - hits) * (hits.cumsum() - hits / 2)).sum()
        return cls(
            len(scores),
            positives,
            found / int(flagged.sum()) if flagged.any() else float("nan"),
            found / positives,
            float(beaten / (positives * (len(scores) - positives))),
            float((hits * hits.cumsum() / rows.cumsum()).sum() / positives),
        )

    def __str__(self) -> str:
        precision = "undefined" if np.isnan(self.precision) else f"{self.precision:.2f}"
        return (
            f"precision {precision}, recall {self.recall:.2f}, AUC {self.auc:.2f}, "
            f"average precision {self.average_precision:.2f}"
        )


def stratified_folds(salient: Flags, folds: int, seed: int) -> Integers:
    """Each row's fold. Both classes are dealt out evenly."""
    shuffled = np.random.default_rng(seed).permutation(len(salient))
    dealt = np.empty(len(salient), np.int64)
    dealt[shuffled[np.argsort(salient[shuffled], kind="stable")]] = np.arange(len(salient)) % folds
    return dealt


def held_out_scores(
    columns: Sequence[Floats],
    categorical: Sequence[bool],
    salient: Flags,
    fold: Integers,
    min_leaf: int = 2,
) -> Floats:
    """Each row's score from a tree that was grown on the other folds."""
    scores = np.empty(len(salient))
    for number in np.unique(fold):
        held = fold == number
        tree = grow([column[~held] for column in columns], categorical, salient[~held], min_leaf)
        scores[held] = predict(tree, [column[held] for column in columns])
    return scores
