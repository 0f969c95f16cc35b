"""Who is behind a change: some values' own rate, the mix of values, or all alike.

A change in a rate or a mean is split as in Kitagawa (1955), "Components of a difference between two
rates". Only changes that have passed are explained, so the tests here add nothing to the file's
error rate where nothing changed. They have a Bonferroni correction of their own for the values.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from wakeline.transforms.arrays import Flags, Floats, Integers, ratio
from wakeline.transforms.findings.drivers.segments import Segments
from wakeline.transforms.findings.finding import Driver
from wakeline.transforms.findings.judge import ERROR_RATE
from wakeline.transforms.findings.measures import Series
from wakeline.transforms.findings.result import Result

_MOST_NAMED, _MOST_ROWS = 3, 20
_LEAST_SHARE = 0.35  # of the change, for values to be named
_LEAST_CONTRAST = 2.5  # their change as a multiple of the others', for their size
_HELD = 0.2  # the others' change as a share of theirs, under which the others held
_MOSTLY_MIX, _ALL_MIX = 0.6, 0.8
_PRIOR_DF = 3  # where sampling noise is known


@dataclass(frozen=True)
class Explanation:
    effect: Literal["rate", "mix", "alike"]
    columns: Sequence[Segments]
    """The one that explains the change, or those across which it is alike."""
    named: Sequence[Driver] = ()
    share: float = 0.0
    """Of the change: that of the named values' rates, or of the whole mix."""
    rest_held: bool = False
    """The other values did not change; or for a mix, no value's own rate did."""
    rows: Sequence[Driver] = ()
    strength: float = 0.0


def explain(
    change: Result[Series], columns: Sequence[Segments], min_users: int
) -> Explanation | None:
    """The best account among the columns, if any beats chance."""
    splits = [split for one in columns if (split := _split(change, one, min_users))]
    level = ERROR_RATE / max(sum(len(split.weights) + 1 for split in splits), 1)
    found = [one for split in splits if (one := split.by_mix(level) or split.by_rate(level))]
    if found:
        return max(found, key=lambda one: one.strength)
    alike = [split.segments for split in splits if split.is_alike()]
    return Explanation("alike", alike) if alike else None


def _split(change: Result[Series], segments: Segments, min_users: int) -> _Split | None:
    """None unless the rows give about the change that the chart shows."""
    usable = np.isfinite((segments.totals + segments.bases).sum(axis=0))
    if change.source.kind in ("rate", "mean"):
        usable &= segments.bases.sum(axis=0) > 0
    if segments.is_tenure:  # everyone is new when a log starts
        usable &= segments.bases[[value != "new" for value in segments.values]].sum(axis=0) > 0
    sides = [at[usable[at]] for at in (change.earlier, change.later)]
    if len(segments.values) < 2 or not all(map(len, sides)):
        return None
    split = _Split(change.source, segments, sides)
    if not 0.5 < split.change / (change.after - (change.before or 0)) < 2:
        return None
    if min_users and (small := split.too_small(min_users)).any():
        # The least changed of the others joins them, or subtraction would give them away.
        spare = np.where(small, np.inf, np.abs(split.rate_shares) + np.abs(split.mix_shares))
        segments = segments.pooling(np.union1d(np.flatnonzero(small), [spare.argmin()]))
        return _Split(change.source, segments, sides) if len(segments.values) > 1 else None
    return split


class _Split:
    def __init__(self, series: Series, segments: Segments, sides: Sequence[Integers]) -> None:
        self.kind, self.segments, self.sides = series.kind, segments, sides
        self.is_total = series.kind in ("count", "amount")
        totals = np.array([segments.totals[:, at].sum(axis=1) for at in sides])
        if self.is_total:
            self.levels = totals / np.array([[len(at)] for at in sides])
            self.mixes = ratio(np.abs(totals), np.abs(totals).sum(axis=1, keepdims=True))
            self.weights, rate, mix = self.mixes[0], self.levels[1] - self.levels[0], 0 * totals[0]
        else:
            bases = np.array([segments.bases[:, at].sum(axis=1) for at in sides])
            levels = ratio(totals, bases)
            self.levels = np.where(bases > 0, levels, levels[::-1])  # coming or going is all mix
            self.mixes = ratio(bases, bases.sum(axis=1, keepdims=True))
            self.weights, middle = self.mixes.mean(axis=0), self.levels.mean(axis=0)
            rate = self.weights * (self.levels[1] - self.levels[0])
            mix = (middle - middle @ self.weights) * (self.mixes[1] - self.mixes[0])
        self.change = float(rate.sum() + mix.sum())
        self.rate_shares, self.mix_shares = (part / (self.change or np.inf) for part in (rate, mix))

    def too_small(self, min_users: int) -> Flags:
        """A period's users are a lower bound on those of its side."""
        users = np.array([self.segments.users[..., at].max(axis=-1) for at in self.sides])
        counts = users[:, : 3 if self.kind == "rate" else 2]
        anonymous = np.array([self.segments.bases[:, at].sum(axis=1) > 0 for at in self.sides])
        small = ((counts > 0) & (counts < min_users)).any(axis=1) | (anonymous & (users[:, 0] == 0))
        return np.asarray(small.any(axis=0))

    def by_mix(self, level: float) -> Explanation | None:
        share, bases = float(self.mix_shares.sum()), self.segments.bases
        if share < _MOSTLY_MIX:
            return None
        best = int(np.argmax(np.where(self.segments.named, self.mix_shares, -np.inf)))
        if not self.segments.named[best] or self._p_of_share(bases[best], bases, True) > level:
            return None
        moved = np.abs(self.rate_shares).sum()
        held = share >= _ALL_MIX and (moved < 1 - _ALL_MIX or self._rates_held(level))
        named = [self._driver(best, "mix")]
        return Explanation("mix", [self.segments], named, share, held, self._rows(), min(share, 1))

    def by_rate(self, level: float) -> Explanation | None:
        whole, group = self.rate_shares.sum(), list[int]()
        excess = self.rate_shares - self.weights * whole
        for at in np.argsort(-excess, kind="stable")[:_MOST_NAMED]:
            if excess[at] < 0.1 or not self.segments.named[at] or self._p_of_contrast(at) > level:
                break
            group.append(int(at))
        share, weight = self.rate_shares[group].sum(), self.weights[group].sum()
        if share < _LEAST_SHARE or weight >= 1:
            return None
        contrast = (whole - share) / (1 - weight) * weight / share  # the others' change to theirs
        if contrast > 1 / _LEAST_CONTRAST:
            return None
        others = np.setdiff1d(np.arange(len(excess)), group)
        rest = abs(whole - share)
        held = abs(contrast) < _HELD and (rest < 0.1 or self._p_of_change(others) > ERROR_RATE)
        named = [self._driver(at, "rate") for at in group]
        strength = float(min(share, 1) - weight) / len(group) ** 0.25
        return Explanation(
            "rate", [self.segments], named, share, bool(held), self._rows(), strength
        )

    def is_alike(self) -> bool:
        """Every large value took its part, and so did the small ones together."""
        large = self.weights >= 0.1
        shares = np.append(self.rate_shares[large], self.rate_shares[~large].sum())
        weights = np.append(self.weights[large], self.weights[~large].sum())
        parts = shares[weights >= 0.05] / weights[weights >= 0.05]
        is_spread = np.abs(self.rate_shares - self.weights).max() < 0.2
        return bool(
            self.weights.max() < 0.95 and is_spread and ((parts > 0.5) & (parts < 1.7)).all()
        )

    def _driver(self, at: int, effect: Literal["rate", "mix"]) -> Driver:
        before, after = (self.levels if effect == "rate" else self.mixes)[:, at]
        share = (self.rate_shares if effect == "rate" else self.mix_shares)[at]
        return Driver(self.segments.column, self.segments.values[at], before, after, share, effect)

    def _rows(self) -> list[Driver]:
        named = np.flatnonzero(self.segments.named).tolist()
        rows = [self._driver(at, "rate") for at in named]
        rows += [self._driver(at, "mix") for at in named if not self.is_total]
        largest = sorted(rows, key=lambda row: -abs(row.share))[:_MOST_ROWS]
        return sorted(largest, key=lambda row: -row.share)

    def _rates_held(self, level: float) -> bool:
        return all(self._p_of_change(np.array([at])) > level for at in range(len(self.weights)))

    def _p_of_contrast(self, at: int) -> float:
        """That this value changed as the others did."""
        totals, bases = self.segments.totals, self.segments.bases
        if self.is_total:
            return self._p_of_share(totals[at], totals, self.kind == "count")
        own, rest = self._level(np.array([at])), self._level(np.delete(np.arange(len(bases)), at))
        return self._p_value(own[0] - rest[0], own[1] + rest[1], self.kind == "rate")

    def _p_of_change(self, group: Integers) -> float:
        return self._p_value(*self._level(group), self.kind in ("rate", "count"))

    def _p_of_share(self, own: Floats, parts: Floats, is_count: bool) -> float:
        whole, both = np.abs(parts).sum(axis=0), np.concatenate(self.sides)
        share = np.clip(np.abs(own[both]).sum() / whole[both].sum(), 1e-9, 1 - 1e-9)
        variances = share * (1 - share) * _reciprocal(whole)
        return self._p_value(ratio(own, whole), variances, is_count)

    def _level(self, group: Integers) -> tuple[Floats, Floats]:
        """In each period, with its sampling variance."""
        totals, bases = (
            part[group].sum(axis=0) for part in (self.segments.totals, self.segments.bases)
        )
        both = np.concatenate(self.sides)
        if self.is_total:
            return totals, np.full(len(totals), abs(totals[both].mean()) + 0.5)
        rate = (totals[both].sum() + 0.5) / (bases[both].sum() + 1)
        spread = rate * (1 - rate) if self.kind == "rate" else 1.0
        return ratio(totals, bases), spread * _reciprocal(bases)

    def _p_value(self, values: Floats, variances: Floats, is_known: bool) -> float:
        """A weighted t test of the later periods against the earlier, with a quasi-likelihood
        dispersion. `is_known` says that the variances are at least right for sampling."""
        sides = [at[np.isfinite(variances[at])] for at in self.sides]
        if not all(map(len, sides)):
            return 1.0
        means = [np.average(values[at], weights=1 / variances[at]) for at in sides]
        residuals = np.concatenate(
            [
                (values[at] - mean) / np.sqrt(variances[at])
                for at, mean in zip(sides, means, strict=True)
            ]
        )
        df, squares = len(residuals) - 2, float(residuals @ residuals)
        if df < 1 and not is_known:
            return 1.0
        dispersion = max(squares / max(df, 1), 1.0 if is_known else 1e-300)
        rho = np.clip(residuals[1:] @ residuals[:-1] / (squares or 1), 0, 0.7) if df >= 8 else 0
        variance = (
            dispersion * (1 + rho) / (1 - rho) * sum(1 / (1 / variances[at]).sum() for at in sides)
        )
        statistic = abs(means[1] - means[0]) / np.sqrt(variance)
        return float(2 * special.stdtr(df + _PRIOR_DF * is_known, -statistic))


def _reciprocal(values: Floats) -> Floats:
    return np.divide(1, values, out=np.full(len(values), np.inf), where=values > 0)
