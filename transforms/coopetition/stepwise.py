"""Stepwise least squares that scores every candidate at once.

The chosen terms are kept as an orthonormal basis. A candidate's F statistic needs only its length
outside that basis and its product with the residual, and one product of the new basis vector with
all candidates updates both. No model is fitted for a candidate that does not enter.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from wakeline.transforms.arrays import Floats, Integers

TOLERANCE = 1e-7  # a term with less of its variance outside the model than this is collinear
LEAVE = 2  # a term leaves at twice the p-value at which it may enter, so that it cannot oscillate
_EXACT = 1e-12  # the share of variance below which a residual is rounding error
_TIE = 1e-9


@dataclass(frozen=True)
class Regression:
    """A model with an intercept. The arrays have one entry for each of `terms`."""

    terms: tuple[int, ...]
    coefficients: Floats
    sr2: Floats
    """Squared semi-partial correlations: what R² would lose without each term."""
    p_values: Floats
    r2: float
    se: float
    durbin_watson: float
    observations: int


def varies(series: Floats) -> NDArray[np.bool_]:
    """Which rows are not constant, allowing for rounding."""
    high, low = series.max(axis=-1), series.min(axis=-1)
    return high - low > 1e-9 * np.maximum(np.abs(high), np.abs(low))


def stepwise(
    candidates: Floats,
    outcome: Floats,
    family: Integers,
    alpha: float,
    corrected: bool = True,
    positive: bool = False,
) -> Regression:
    """Regress an `outcome` that varies on some rows of `candidates`.

    Family 0 is always in the model. Of the others, the candidate with the largest F enters if its
    p-value is under `alpha`, divided if `corrected` by the number of candidates of its family that
    vary. Ties go to the earlier row. The model stops growing at half as many terms as observations.
    With `positive`, only family 0 may have a negative coefficient.
    """
    count = len(outcome)
    means = candidates.mean(axis=1)
    x, y = candidates - means[:, None], outcome - outcome.mean()
    lengths = np.einsum("ij,ij->i", x, x)
    usable = lengths > 1e-18 * count * means**2
    sizes = np.bincount(family, usable).astype(int)
    levels = tuple(alpha / max(int(size), 1) if corrected else alpha for size in sizes)
    basis = _Basis(x, y, lengths)
    for term in np.flatnonzero(usable & (family == 0)):
        basis.add(int(term))
    floor = np.where(usable & (family > 0), TOLERANCE * lengths, np.inf)

    seen = {frozenset(basis.terms)}
    while len(basis.terms) < count // 2 and basis.rss > _EXACT * basis.tss:
        freedom = count - len(basis.terms) - 2
        gain = basis.products**2 / np.where(basis.outside > floor, basis.outside, np.inf)
        critical = _critical(levels, freedom)
        gain[gain <= (basis.rss * critical / (critical + freedom))[family]] = 0
        if positive:
            gain[basis.products < 0] = 0
        if not (best := gain.max()):
            break
        basis.add(int(np.argmax(gain >= best * (1 - _TIE))))
        basis = _prune(basis, family, tuple(LEAVE * level for level in levels), positive)
        if frozenset(basis.terms) in seen:
            break
        seen.add(frozenset(basis.terms))
    return basis.regression()


@lru_cache(maxsize=4096)
def _critical(levels: tuple[float, ...], freedom: int) -> Floats:
    """The F statistics of one term that have these p-values."""
    from scipy.special import stdtrit

    return stdtrit(freedom, np.clip(levels, 1e-100, 1) / 2) ** 2


def _prune(basis: _Basis, family: Integers, levels: tuple[float, ...], positive: bool) -> _Basis:
    """Remove, weakest first, the terms that later ones have made needless."""
    while len(basis.terms) > (0 if positive else 1):
        kinds, (coefficients, losses) = family[basis.terms], basis.solve()
        losses = np.copysign(losses, coefficients) if positive else losses
        needed = _critical(levels, basis.freedom)[kinds] * basis.variance
        weak = (kinds > 0) & (losses < needed)
        if not weak.any():
            break
        basis = basis.without(basis.terms[int(np.where(weak, losses, np.inf).argmin())])
    return basis


class _Basis:
    """Gram-Schmidt on the chosen rows of a centred `x`."""

    def __init__(self, x: Floats, y: Floats, lengths: Floats) -> None:
        self.x, self.y, self.lengths = x, y, lengths
        self.terms: list[int] = []
        self.vectors = np.empty((0, len(y)))
        self.residual = y
        self.tss = self.rss = float(y @ y)
        self.outside = lengths.copy()
        self.products = x @ y

    @property
    def freedom(self) -> int:
        return len(self.y) - len(self.terms) - 1

    @property
    def variance(self) -> float:
        return max(self.rss, _EXACT * self.tss) / self.freedom

    def add(self, term: int) -> None:
        vector = self.x[term]
        for _ in range(2):  # the second pass removes what rounding left of the first
            vector = vector - (self.vectors @ vector) @ self.vectors
        vector /= np.sqrt(vector @ vector)
        along, share = self.x @ vector, vector @ self.residual
        self.outside -= along**2
        self.outside[term] = 0
        self.products -= share * along
        self.residual = self.residual - share * vector
        self.rss = float(self.residual @ self.residual)
        self.vectors = np.concatenate([self.vectors, vector[None]])
        self.terms.append(term)

    def without(self, term: int) -> _Basis:
        smaller = _Basis(self.x, self.y, self.lengths)
        for kept in self.terms:
            if kept != term:
                smaller.add(kept)
        return smaller

    def solve(self) -> tuple[Floats, Floats]:
        """Each term's coefficient, and how much the residual sum of squares rises without it."""
        inverse = np.linalg.inv(self.vectors @ self.x[self.terms].T)
        coefficients = inverse @ (self.vectors @ self.y)
        return coefficients, coefficients**2 / (inverse**2).sum(axis=1)

    def regression(self) -> Regression:
        from scipy.special import fdtrc

        coefficients, losses = self.solve()
        exact = self.rss <= _EXACT * self.tss
        jumps = np.diff(self.residual)
        return Regression(
            terms=tuple(self.terms),
            coefficients=coefficients,
            sr2=losses / self.tss,
            p_values=fdtrc(1, self.freedom, losses / self.variance),
            r2=max(0.0, 1 - self.rss / self.tss),
            se=0.0 if exact else self.variance**0.5,
            durbin_watson=2.0 if exact else float(jumps @ jumps) / self.rss,
            observations=len(self.y),
        )
