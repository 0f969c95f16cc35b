"""How well a model does on the rows that it learnt from, and on rows that it has not seen."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers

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

    @property
    def base_rate(self) -> float:
        """The precision, and the average precision, of picking rows by chance."""
        return self.salient / self.rows

    @property
    def is_weak(self) -> bool:
        """Hardly better than chance."""
        useful = min(3 * self.base_rate, self.base_rate + 0.1)
        return self.auc < 0.6 or self.average_precision < useful

    def __str__(self) -> str:
        precision = "undefined" if np.isnan(self.precision) else f"{self.precision:.2f}"
        return (
            f"precision {precision}, recall {self.recall:.2f}, AUC {self.auc:.2f}, "
            f"average precision {self.average_precision:#.2g} (base rate {self.base_rate:#.2g})"
        )


def folds_of(
    salient: Flags, sellers: Integers | None, order: Integers, most: int, seed: int
) -> tuple[Integers, str]:
    """Each row's fold, and what they are by.

    Rows of one seller are alike, so a model that met some of them would only have to remember.
    Where sellers are too few, the folds are consecutive stretches of `order`.
    """
    if sellers is not None:
        rows, hits = np.bincount(sellers), np.bincount(sellers, salient).astype(float)
        folds = min(most, int((hits > 0).sum()), int((rows > hits).sum()))
        if folds >= 2 and len(rows) >= 2 * folds:
            return _balanced_folds(rows, hits, folds, seed)[sellers], "seller"
    folds = min(most, int(salient.sum()), int((~salient).sum()))
    # Each stretch holds as many of the rarer class, and rows of one moment stay together.
    rare = np.sort(order[salient if salient.mean() <= 0.5 else ~salient])
    edges = np.unique(rare[len(rare) * np.arange(1, folds) // folds])
    fold = np.searchsorted(edges, order, side="right")
    if fold.min() == fold.max():
        return np.arange(len(order)) * folds // len(order), "row order"
    return fold, "time"


def _balanced_folds(rows: Integers, hits: Floats, folds: int, seed: int) -> Integers:
    """Each seller's fold. Those with most salient rows go first, back and forth, so that the folds
    have like base rates: unlike ones would pull the pooled figures below chance."""
    shuffled = np.random.default_rng(seed).permutation(len(rows))
    order = shuffled[np.lexsort((-rows[shuffled], -hits[shuffled]))]
    lap, place = np.divmod(np.arange(len(rows)), folds)
    dealt = np.empty(len(rows), np.int64)
    dealt[order] = np.where(lap % 2, folds - 1 - place, place)
    return dealt


def held_out_scores(score: Callable[[Integers, Integers], Floats], fold: Integers) -> Floats:
    """Each row's score, where `score` learns from its first rows and scores its second."""
    scores = np.empty(len(fold))
    for number in np.unique(fold):
        held = np.flatnonzero(fold == number)
        scores[held] = score(np.flatnonzero(fold != number), held)
    return scores
