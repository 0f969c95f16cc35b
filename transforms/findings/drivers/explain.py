"""Who is behind a change: some values' own rate, the mix of values, or all alike.

A change in a rate or a mean is split as in Kitagawa (1955), "Components of a difference between two
rates". Only changes that have passed are explained, so the tests here add nothing to the file's
error rate where nothing changed. They have a Bonferroni correction of their own for the values.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers, ratio
from wakeline.transforms.dataset import Run
from wakeline.transforms.findings.drivers.change import Change, Groups
from wakeline.transforms.findings.drivers.rows import NEW
from wakeline.transforms.findings.drivers.segments import Segments
from wakeline.transforms.findings.drivers.significance import Significance
from wakeline.transforms.findings.finding import Driver
from wakeline.transforms.findings.judge import ERROR_RATE
from wakeline.transforms.privacy.counting import is_enough

_MAX_NAMED, _MAX_ROWS = 3, 20
_MIN_SHARE = 0.25  # of the change, for values to be named
_MIN_EXCESS = 0.1  # of a named value's share of the change over its share of the base
_MIN_CONTRAST = 2.5  # their change as a multiple of the others', for their size
_HELD = 0.2  # the others' change as a share of theirs, under which the others held
_MIN_MIX, _ALL_MIX = 0.4, 0.8
_UNEVEN = 0.25  # of the change: so much lies elsewhere than it would if it were alike
_LARGE = 0.1  # of the base
_TOTALS = ("count", "amount")
_MIN_OVERLAP = 0.05  # of the two sides' mixes. With less, the column only restates the side


@dataclass(frozen=True)
class Explanation:
    effect: Literal["rate", "mix", "alike", "spread"]
    columns: Sequence[Segments]
    """The one that explains the change, or those across which it is alike or thinly spread."""
    named: Sequence[Driver] = ()
    share: float = 0.0
    """Of the change: that of the named values' rates, or of the whole mix."""
    rest: Literal["held", "reversed"] | None = None
    """The other values did not change, or went the other way. For a mix, that is said of all the
    values' own rates, and a reversal is Simpson's paradox."""
    rows: Sequence[Driver] = ()
    strength: float = 0.0


def decompose(change: Change, segments: Segments) -> Decomposition | None:
    """None unless the rows give about the change that the chart shows."""
    usable = np.isfinite((segments.totals + segments.bases).sum(axis=0))
    if change.kind in ("rate", "mean"):
        usable &= segments.bases.sum(axis=0) > 0
    if segments.is_tenure and not isinstance(change.axis, Groups):  # at first everyone is new
        is_old = np.array([value != NEW for value in segments.values])
        usable &= (segments.bases[is_old].sum(axis=0) > 0) | (segments.bases.sum(axis=0) == 0)
    is_later = np.arange(len(usable)) >= len(change.earlier)
    sides = np.flatnonzero(usable & ~is_later), np.flatnonzero(usable & is_later)
    if not all(map(len, sides)):
        return None
    found = Decomposition(change, segments, sides)
    agreement = found.difference / (change.after - change.before)
    agrees = 0.5 < agreement < 2 if change.threshold is None else agreement > 0
    return found if agrees else None


def explain(columns: Sequence[Decomposition], run: Run) -> Explanation | None:
    """The best account among the columns, if any beats chance."""
    columns = [one.protected(run) for one in columns]
    columns = [one for one in columns if one.is_informative]
    level = ERROR_RATE / max(sum(len(one.weights) + 1 for one in columns), 1)
    found = [it for one in columns for it in (one.by_mix(level), one.by_rate(level)) if it]
    if found:
        return max(found, key=lambda one: one.strength)
    if alike := [one.segments for one in columns if one.is_alike()]:
        return Explanation("alike", alike)
    spread = [one.segments for one in columns if one.is_spread() and not one.segments.is_tenure]
    return Explanation("spread", spread) if spread else None


class Decomposition:
    """One change by one column. `levels` and `mixes` have a row for each side."""

    def __init__(self, change: Change, segments: Segments, sides: tuple[Integers, ...]) -> None:
        self.change, self.segments, self.sides = change, segments, sides
        self.p, self.is_total = Significance(change, segments, sides), change.kind in _TOTALS
        totals, self.bases = (
            np.array([part[:, at].sum(axis=1) for at in sides])
            for part in (segments.totals, segments.bases)
        )
        if self.is_total:
            used = np.array(
                [len(sides[0]) / len(change.earlier), len(sides[1]) / len(change.later)]
            )
            self.levels = totals / (used * change.lengths)[:, None]
            self.mixes = ratio(np.abs(totals), np.abs(totals).sum(axis=1, keepdims=True))
            self.weights = self.mixes[0]
            rate, mix = self.levels[1] - self.levels[0], np.zeros(len(self.weights))
        else:
            self.mixes = ratio(self.bases, self.bases.sum(axis=1, keepdims=True))
            self.weights = self.mixes.mean(axis=0)
            self.levels = _completed(ratio(totals, self.bases), self.mixes)
            middle = self.levels.mean(axis=0)
            rate = self.weights * (self.levels[1] - self.levels[0])
            mix = (middle - middle @ self.weights) * (self.mixes[1] - self.mixes[0])
        self.difference = float(rate.sum() + mix.sum())
        self.rate_shares, self.mix_shares = (
            part / (self.difference or np.inf) for part in (rate, mix)
        )

    def protected(self, run: Run) -> Decomposition:
        """With the values of too few users pooled."""
        if not run.counts_users or not (small := self._too_small(run)).any():
            return self
        # The least changed of the others joins them, or subtraction would give them away.
        is_spare = ~small & self.bases.any(axis=0)
        change = np.where(is_spare, np.abs(self.rate_shares) + np.abs(self.mix_shares), np.inf)
        hidden = np.union1d(np.flatnonzero(small), [change.argmin()])
        return Decomposition(self.change, self.segments.pooling(hidden), self.sides)

    def _too_small(self, run: Run) -> Flags:
        """A step's users are a lower bound on those of its side."""
        users = np.array([self.segments.users[..., at].max(axis=-1) for at in self.sides])
        counts = users[:, : 3 if self.change.kind == "rate" else 2]
        anonymous = (self.bases != 0) & (users[:, 0] == 0)
        few = ((counts > 0) & ~is_enough(run, counts)).any(axis=1)
        return np.asarray((few | anonymous).any(axis=0))

    @property
    def is_informative(self) -> bool:
        """Not so for a column with one value here, or one that restates the sides or the rate."""
        if np.count_nonzero(self.bases.any(axis=0)) < 2:
            return False
        overlap = self.mixes.min(axis=0).sum() if self.mixes.any(axis=1).all() else 1
        is_rate = self.change.kind == "rate" and self.change.threshold is None
        is_outcome = is_rate and np.isin(self.levels, (0, 1)).all()
        return bool(overlap >= _MIN_OVERLAP and not is_outcome)

    def by_mix(self, level: float) -> Explanation | None:
        share, named = float(self.mix_shares.sum()), self.segments.named
        best = int(np.argmax(np.where(named, self.mix_shares, -np.inf)))
        if share < _MIN_MIX or not named[best] or self.p.of_mix(best) > level:
            return None
        changed = any(self.p.of_change(np.array([at])) <= level for at in range(len(named)))
        rest: Literal["held", "reversed"] | None = None
        if changed and share > 1.2 and (self.rate_shares[self.weights >= _LARGE / 2] <= 0).all():
            rest = "reversed"
        elif share >= _ALL_MIX and (np.abs(self.rate_shares).sum() < 1 - _ALL_MIX or not changed):
            rest = "held"
        driver = self._driver(best, "mix")
        return Explanation(
            "mix", [self.segments], [driver], share, rest, self._rows(), min(share, 1)
        )

    def by_rate(self, level: float) -> Explanation | None:
        excess, group = self.rate_shares - self.weights * self.rate_shares.sum(), list[int]()
        for at in np.argsort(-excess, kind="stable")[:_MAX_NAMED]:
            is_clear = excess[at] >= _MIN_EXCESS and self.p.of_contrast(at) <= level
            if not (is_clear and self.segments.named[at] and np.isfinite(self._own[:, at]).all()):
                break
            group.append(int(at))
        share, weight = float(self.rate_shares[group].sum()), self.weights[group].sum()
        others = np.setdiff1d(np.arange(len(excess)), group)
        if share < _MIN_SHARE or weight > 1 - 1e-9 or self._moves[group].sum() <= 0:
            return None
        # The others' change as a multiple of these values' change, on each scale.
        moves = self._moves[others].sum() / self._moves[group].sum()
        contrasts = [moves * w[group].sum() / max(w[others].sum(), 1e-9) for w in self._scales]
        if max(contrasts) > 1 / _MIN_CONTRAST:
            return None
        is_real = abs(self.rate_shares[others].sum()) >= 0.1
        is_real = is_real and self.p.of_change(others) <= ERROR_RATE
        rest: Literal["held", "reversed"] | None = None
        if is_real and moves < 0:
            rest = "reversed"
        elif not is_real and max(map(abs, contrasts)) < _HELD:
            rest = "held"
        named = [self._driver(at, "rate") for at in group]
        strength = float(min(share, 1) - weight) / len(group) ** 0.25
        return Explanation("rate", [self.segments], named, share, rest, self._rows(), strength)

    def is_alike(self) -> bool:
        """On some scale, every large value took its part, and so did the small ones together."""
        if self.weights.max() >= 0.95:
            return False
        for scale in self._scales:
            large = scale >= _LARGE
            moves = np.append(self._moves[large], self._moves[~large].sum())
            weights = np.append(scale[large], scale[~large].sum())
            parts = (moves / weights.clip(1e-9))[weights >= _LARGE / 2]
            if (
                np.abs(self._moves - scale).sum() / 2 < _UNEVEN
                and ((parts > 0.5) & (parts < 1.7)).all()
            ):
                return True
        return False

    def is_spread(self) -> bool:
        """It is uneven, but no value has much more of it than its size would give."""
        excess = self.rate_shares + self.mix_shares - self.weights
        is_rates = abs(self.mix_shares.sum()) < _UNEVEN
        return bool(0 < self.weights.max() < 0.95 and is_rates and excess.max() < 1.5 * _MIN_EXCESS)

    @cached_property
    def _own(self) -> Floats:
        """Each value's figure on each side, as the chart would give it. NaN where it has none."""
        quantiles = self.segments.quantiles
        if quantiles is not None:
            return quantiles.T
        return np.where(self.is_total | (self.bases > 0), self.levels, np.nan)

    @cached_property
    def _moves(self) -> Floats:
        """The `rate_shares`. For a quantile they follow the values' own quantiles, since a value
        that lies far from the threshold may move without crossing it."""
        if self.segments.quantiles is None:
            return self.rate_shares
        moves = np.nan_to_num(self.weights * (self._own[1] - self._own[0]))
        return np.asarray(moves * self.rate_shares.sum() / (moves.sum() or np.inf))

    @cached_property
    def _scales(self) -> list[Floats]:
        """The values' shares of a change that is everywhere alike: by the same amount, or in
        proportion to their earlier figure, or for a rate to its distance from 100%."""
        levels = self.levels if self.segments.quantiles is None else self._own
        earlier = np.nan_to_num(np.abs(levels[0]))
        factors = [np.ones(len(earlier))] + [earlier] * (not self.is_total)
        if self.change.kind == "rate" and self.segments.quantiles is None:
            factors.append(np.abs(1 - earlier))
        return [ratio(self.weights * factor, self.weights @ factor) for factor in factors]

    def _driver(self, at: int, effect: Literal["rate", "mix"]) -> Driver:
        before, after = (self._own if effect == "rate" else self.mixes)[:, at]
        share = (self.rate_shares if effect == "rate" else self.mix_shares)[at]
        return Driver(self.segments.column, self.segments.values[at], before, after, share, effect)

    def _rows(self) -> list[Driver]:
        named = np.flatnonzero(self.bases.any(axis=0) & np.array(self.segments.named)).tolist()
        rows = [self._driver(at, "rate") for at in named]
        rows += [self._driver(at, "mix") for at in named if not self.is_total]
        largest = sorted(rows, key=lambda row: -abs(row.share))[:_MAX_ROWS]
        return sorted(largest, key=lambda row: -row.share)


def _completed(levels: Floats, mixes: Floats) -> Floats:
    """A value that is on one side only is taken to have changed as the others did. So its coming
    or going is a change of mix only as far as it differs from them."""
    stays = mixes.min(axis=0)
    common = (levels[1] - levels[0]) @ ratio(stays, stays.sum())
    return np.where(mixes > 0, levels, levels[::-1] + np.array([[-common], [common]]))
