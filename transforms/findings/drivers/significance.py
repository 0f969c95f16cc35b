"""Whether the segments of a change differ by more than chance: quasi-likelihood t tests."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import special

from wakeline.transforms.arrays import Floats, Integers, ratio
from wakeline.transforms.findings.drivers.change import Change, Groups
from wakeline.transforms.findings.drivers.segments import Segments

_PRIOR_DF = 3  # where sampling noise is known
_MAX_AUTOCORRELATION = 0.7


@dataclass(frozen=True)
class Significance:
    """Each method gives a p-value."""

    change: Change
    segments: Segments
    sides: tuple[Integers, ...]
    """The usable steps before and after."""

    def of_change(self, group: Integers) -> float:
        """That these values together did not change."""
        return self._p_value(*self._level(group), self._has_sampling_variance)

    def of_contrast(self, at: int) -> float:
        """That this value changed as the others did."""
        totals = self.segments.totals
        if self._is_total:
            return self._of_share(totals[at], totals, self._has_sampling_variance)
        own, rest = self._level(np.array([at])), self._level(np.delete(np.arange(len(totals)), at))
        return self._p_value(own[0] - rest[0], own[1] + rest[1], self._has_sampling_variance)

    def of_mix(self, at: int) -> float:
        """That this value's share of the base did not change."""
        bases = self.segments.bases
        return self._of_share(bases[at], bases, self.change.counted.per is None)

    @property
    def _is_total(self) -> bool:
        return self.change.kind in ("count", "amount")

    @property
    def _is_replicated(self) -> bool:
        """Whether the differences among the steps of one side are noise."""
        return not isinstance(self.change.axis, Groups) and sum(map(len, self.sides)) > 2

    @property
    def _has_sampling_variance(self) -> bool:
        """A mean of the same users varies less from period to period than a sample's would."""
        if self.change.counted.per is not None or self.change.kind == "amount":
            return False
        return self.change.kind != "mean" or not self._is_replicated

    def _of_share(self, own: Floats, parts: Floats, is_count: bool) -> float:
        whole, both = np.abs(parts).sum(axis=0), np.concatenate(self.sides)
        share = np.clip(np.abs(own[both]).sum() / whole[both].sum(), 1e-9, 1 - 1e-9)
        return self._p_value(ratio(own, whole), share * (1 - share) * _reciprocal(whole), is_count)

    def _level(self, group: Integers) -> tuple[Floats, Floats]:
        """In each step, with its sampling variance."""
        segments, both = self.segments, np.concatenate(self.sides)
        totals, bases, squares = (
            part[group].sum(axis=0) for part in (segments.totals, segments.bases, segments.squares)
        )
        if self._is_total:
            return totals, np.full(len(totals), abs(totals[both].mean()) + 0.5)
        levels, count = ratio(totals, bases), bases[both].sum()
        if not self._has_sampling_variance:
            spread = 1.0
        elif self.change.kind == "rate":
            rate = (totals[both].sum() + 0.5) / (count + 1)
            spread = rate * (1 - rate)
        else:
            within = (squares - totals * levels)[both].sum()
            spread = max(within, 1e-12 * squares[both].sum(), 1e-100) / max(count - len(both), 0.1)
        return levels, spread * _reciprocal(bases)

    def _p_value(self, values: Floats, variances: Floats, is_known: bool) -> float:
        """A weighted t test of the later steps against the earlier. `is_known` says that the
        variances are right for sampling, so that the dispersion is at least 1."""
        sides = [at[np.isfinite(variances[at])] for at in self.sides]
        if not all(map(len, sides)):
            return 1.0
        means = [np.average(values[at], weights=1 / variances[at]) for at in sides]
        variance, df = sum(1 / (1 / variances[at]).sum() for at in sides), np.inf
        if self._is_replicated and sum(map(len, sides)) > 2:
            pairs = zip(sides, means, strict=True)
            errors = np.concatenate([(values[at] - m) / np.sqrt(variances[at]) for at, m in pairs])
            df, squares = len(errors) - 2, float(errors @ errors)
            rho = errors[1:] @ errors[:-1] / (squares or 1) if df >= 8 else 0
            rho = np.clip(rho, 0, _MAX_AUTOCORRELATION)
            variance *= max(squares / df, 1.0 if is_known else 1e-100) * (1 + rho) / (1 - rho)
            df += _PRIOR_DF * is_known
        elif not is_known:
            return 1.0
        return float(2 * special.stdtr(df, -abs(means[1] - means[0]) / np.sqrt(variance)))


def _reciprocal(values: Floats) -> Floats:
    return np.divide(1, values, out=np.full(len(values), np.inf), where=values > 0)
