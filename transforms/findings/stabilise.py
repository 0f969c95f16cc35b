"""A series on a scale where its noise is about normal, and the same at every level.

Counts get Anscombe's (1948) transformation for the negative binomial, which is a square root for
Poisson counts and a logarithm for overdispersed ones. A rate gets that of its successes less that
of its failures, which likewise runs from about the arcsine to the logit.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import timedelta

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.findings.measures import Series

_SHAPES = np.logspace(7, -0.5, 31)[:, None]  # of the negative binomial, from nearly Poisson down
_ANSCOMBE = 3 / 8
_MIN_NOISE = 0.002  # of the level, so that a constant series has some


@dataclass(frozen=True)
class Observed:
    """The periods of a series that can be used."""

    series: Series
    times: Integers
    """Their places in the series."""
    values: Floats
    base: Floats
    """Ones, where the series has none."""

    @classmethod
    def of(cls, series: Series) -> Observed:
        values = np.asarray(series.values, float)
        base = np.ones(len(values)) if series.base is None else np.asarray(series.base, float)
        usable = np.isfinite(values) & (base > 0)
        if series.complete is not None:
            usable &= np.asarray(series.complete, bool)
        return cls(series, np.flatnonzero(usable), values[usable], base[usable])

    def only(self, kept: Flags) -> Observed:
        return Observed(self.series, self.times[kept], self.values[kept], self.base[kept])

    def __len__(self) -> int:
        return len(self.times)

    @property
    def total(self) -> float:
        return float(np.abs(self.values) @ self.base)

    def mean(self, at: Integers | slice = slice(None)) -> float:
        return float(np.average(self.values[at], weights=self.base[at]))


@dataclass(frozen=True)
class Stabilised:
    values: Floats
    variances: Floats
    """Of each value, up to a common factor."""
    floor: float
    """The least that this factor can be: what sampling alone gives."""
    logarithmic: bool = True
    unit: float = 1.0
    """One unit as a change in the logarithm, or the logit, at the mean."""


def stabilise(observed: Observed) -> Stabilised:
    series, values = observed.series, observed.values
    lag = 7 if series.calendar.duration == timedelta(1) and len(values) >= 21 else 1
    if series.kind == "rate" and series.base is not None:
        found = _rates(np.clip(values, 0, 1), observed.base, lag)
    elif series.kind == "count" and values.min() >= 0:
        found = _counts(values, lag)
    else:
        found = _levels(values, observed.base)
    return _without_month_lengths(found, observed) if series.calendar.months == 1 else found


def _counts(counts: Floats, lag: int) -> Stabilised:
    scaled = _anscombe(counts + _ANSCOMBE, _SHAPES)
    best = _first(_noise(scaled, lag) * _SHAPES[:, 0] <= 1)
    mean, shape = counts.mean() + _ANSCOMBE, _SHAPES[best, 0]
    unit = np.sqrt((mean + shape) / mean)
    return Stabilised(scaled[best], np.ones(len(counts)), 1 / (mean + shape), unit=unit)


def _rates(rates: Floats, base: Floats, lag: int) -> Stabilised:
    usual, overall = np.median(base), (rates @ base + 0.5) / (base.sum() + 1)
    # Shrunk towards the overall rate, so that a small base is no change in itself.
    prior = _ANSCOMBE / min(overall, 1 - overall)
    shrunk = (rates * base + prior * overall) / (base + prior)
    scaled = _anscombe(shrunk * usual, _SHAPES) - _anscombe((1 - shrunk) * usual, _SHAPES)
    middle = np.clip(shrunk, overall / 2, (1 + overall) / 2).mean()
    slopes = np.sum([1 / np.sqrt(p * (p + _SHAPES / usual)) for p in (middle, 1 - middle)], axis=0)
    spread = middle * (1 - middle)
    sampling = slopes**2 * spread / base
    variances = sampling + (slopes * spread) ** 2 / _SHAPES  # as in a beta-binomial
    best = _first(_noise(scaled, lag, variances) <= 1)
    floor = float(np.mean(sampling[best] / variances[best]))
    return Stabilised(scaled[best], variances[best], floor, unit=1 / (slopes[best, 0] * spread))


def _levels(values: Floats, base: Floats) -> Stabilised:
    variances = (1 + np.median(base) / base) / 2
    scale = np.abs(values).mean() or 1.0
    if values.min() < 0:
        return Stabilised(values / scale, variances, _MIN_NOISE**2, logarithmic=False)
    return Stabilised(_anscombe(values / scale, 0.1), variances, _MIN_NOISE**2)


def _anscombe(values: Floats, shape: Floats | float) -> Floats:
    return 2 * np.arcsinh(np.sqrt(values / shape))


def _noise(rows: Floats, lag: int, variances: Floats | None = None) -> Floats:
    """Each row's variance from successive differences (von Neumann, 1941), without the largest
    few, which may be changes. It is taken a week apart where that gives less."""
    found = []
    for step in {1, lag}:
        squares = (rows[:, step:] - rows[:, :-step]) ** 2
        squares /= 2 if variances is None else variances[:, step:] + variances[:, :-step]
        kept = max(1, int(squares.shape[1] * 0.97) - 2)
        found.append(np.sort(squares)[:, :kept].mean(axis=1) * (squares.shape[1] / kept) ** 3)
    return np.asarray(np.min(found, axis=0))


def _first(passes: Flags) -> int:
    return int(passes.argmax()) if passes.any() else len(passes) - 1


def _without_month_lengths(found: Stabilised, observed: Observed) -> Stabilised:
    """A total may follow the month's days, its working days or neither. The smoothest wins."""
    series, values = observed.series, observed.values
    if len(values) < 4 or values.min() < 0:
        return found
    starts = np.datetime64(series.calendar.start(series.first), "M") + observed.times
    first, last = starts.astype("datetime64[D]"), (starts + 1).astype("datetime64[D]")
    lengths = [np.log(days.astype(float)) for days in (last - first, np.busday_count(first, last))]
    # How far the stabilised value moves as the logarithm of the value does.
    slope = np.ptp(found.values) / max(np.ptp(np.log(values + values.mean() / 20 + 1e-300)), 1e-9)
    options = [found.values] + [
        found.values - power * slope * (length - length.mean())
        for length, power in ((lengths[0], 1), (lengths[0], 0.5), (lengths[1], 1))
    ]
    best = min(options, key=lambda option: float(np.abs(np.diff(option)).sum()))
    return replace(found, values=best)
