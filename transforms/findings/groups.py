"""Differences between groups or times, and the concentration of a total."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike
from scipy import special

from wakeline.transforms.arrays import Floats
from wakeline.transforms.findings.changes import relative_change
from wakeline.transforms.findings.measures import Breakdown, Comparison
from wakeline.transforms.findings.result import Result

_MIN_DIFFERENCE = 0.03
_CONCENTRATED = ((1, 0.3), (2, 0.5), (3, 0.4), (1, 0.15))  # so many parts, with such a share
_MIN_PEERS = 10  # comparisons, from which to measure overdispersion
_ASSUMED_NOISE = 0.1  # of a count over time, beyond Poisson's, where there are fewer
_MEDIAN_CHI_SQUARE = 0.455  # with one degree of freedom


def wilson_interval(
    successes: ArrayLike, trials: ArrayLike, confidence: float = 0.95
) -> tuple[Floats, Floats]:
    """Wilson's score interval (1927) for a share. With no trials it is from 0 to 1."""
    hits, count = np.asarray(successes, float), np.asarray(trials, float)
    z = special.ndtri((1 + confidence) / 2)
    spread = z * np.sqrt(hits * (count - hits) / np.maximum(count, 1e-300) + z**2 / 4)
    low, high = ((hits + z**2 / 2 + sign * spread) / (count + z**2) for sign in (-1, 1))
    return np.where(hits > 0, low, 0.0), np.where(hits < count, high, 1.0)


def judge_comparison(
    comparison: Comparison, level: float, dispersion: tuple[float, float]
) -> list[Result[Comparison]]:
    """Each group is tested against all the others, and the most distinct one is reported."""
    values, base = _values(comparison)
    usable = np.flatnonzero(np.isfinite(values) & (base > 0))
    if len(usable) < 2:
        return []
    values, base = values[usable], base[usable]
    rest = ((values * base).sum() - values * base) / (base.sum() - base)
    ps = _p_values(comparison, usable, rest, dispersion)
    if ps is None:
        return []
    ps = ps * (len(usable) if len(usable) > 2 else 1)
    scale = max(np.abs(values) @ base / base.sum(), 1e-300)
    sizes = np.abs(values - rest) / scale * np.sqrt(base * (base.sum() - base)) / base.sum()
    large = [relative_change(comparison.kind, *pair) for pair in zip(rest, values, strict=True)]
    passes = (ps <= level) & (np.array(large) >= _MIN_DIFFERENCE)
    if not (passes.any() or comparison.summarise):
        return []
    best = int(np.argmax(sizes * passes)) if passes.any() else int(values.argmax())
    if len(usable) == 2:
        best = 1 if comparison.over_time else int(values.argmax())
    places = usable[[best]], float(rest[best]), np.delete(usable, best)
    if not passes.any():
        return [Result(comparison, None, float(values[best]), *places)]
    size, p = float(sizes[best]), float(ps[best])
    return [Result(comparison, "difference", float(values[best]), *places, size, p)]


def overdispersion(peers: Sequence[Comparison]) -> tuple[float, float]:
    """How much more than Poisson counts these vary between two times: a factor on the variance
    (quasi-Poisson), and a share of the level (negative binomial). Each is from a median, which a
    few real changes do not move."""
    pairs = [_values(one) for one in peers if one.over_time and np.size(one.values) == 2]
    pairs = [(values, base) for values, base in pairs if values @ base >= 5]
    if len(pairs) < _MIN_PEERS:
        return 1.0, _ASSUMED_NOISE
    values, base = (np.array(side) for side in zip(*pairs, strict=True))
    logs = np.log(values + 0.5 / base)
    changes, poisson = logs[:, 1] - logs[:, 0], (1 / (values * base + 0.5)).sum(axis=1)
    squares = (changes - np.median(changes)) ** 2 / _MEDIAN_CHI_SQUARE
    largest = np.argsort(poisson)[: max(_MIN_PEERS, len(pairs) // 4)]
    extra = max(np.median(squares[largest]) - np.median(poisson[largest]), 0)
    factor = np.median(squares / (poisson + extra))
    # A median of so few is itself uncertain: take it one standard error higher.
    margin = 1 + 2.3 / np.sqrt(len(pairs))
    return float(max(factor * margin, 1)), float(np.sqrt(extra * margin / 2))


def _values(comparison: Comparison) -> tuple[Floats, Floats]:
    values = np.asarray(comparison.values, float)
    given = comparison.base
    return values, np.ones(len(values)) if given is None else np.asarray(given, float)


def _p_values(
    comparison: Comparison, usable: ArrayLike, rest: Floats, dispersion: tuple[float, float]
) -> Floats | None:
    values, base = (np.take(side, np.asarray(usable)) for side in _values(comparison))
    others = base.sum() - base
    if comparison.errors is not None:  # Welch's t test
        own = np.nan_to_num(np.asarray(comparison.errors, float)[np.asarray(usable)], nan=np.inf)
        parts = np.where(np.isfinite(own), own * base, 0) ** 2
        variances = np.maximum(own**2 + (parts.sum() - parts) / others**2, 1e-300)
        df = np.inf if comparison.base is None else np.maximum(np.minimum(base, others) - 1, 0.5)
        return np.asarray(2 * special.stdtr(df, -np.abs(values - rest) / np.sqrt(variances)))
    if comparison.kind == "rate" and comparison.base is not None:  # the "N - 1" chi-squared test
        pooled = values @ base / base.sum()
        variances = pooled * (1 - pooled) * (1 / base + 1 / others) * base.sum() / (base.sum() - 1)
        ps = 2 * special.ndtr(-np.abs(values - rest) / np.sqrt(np.maximum(variances, 1e-300)))
        # Where few are expected the normal tail is too thin, so the binomial one must agree.
        hits, trials = np.round(values * base), np.round(base).astype(int)
        tails = special.bdtr(hits, trials, pooled), special.bdtrc(hits - 1, trials, pooled)
        few = (base * min(pooled, 1 - pooled) < 10) & (base < others)
        return np.asarray(np.where(few, np.maximum(ps, np.minimum(*tails)), ps))
    if comparison.kind == "count":  # on the square roots, whose variance is stable
        factor, noise = dispersion if comparison.over_time else (1.0, 0.0)
        pooled = max(values @ base / base.sum(), 1e-300)
        variances = factor * (1 / base + 1 / others) / pooled + 2 * noise**2
        statistics = 2 * (np.sqrt(values) - np.sqrt(rest)) / np.sqrt(pooled * variances)
        return np.asarray(2 * special.ndtr(-np.abs(statistics)))
    return None


def judge_breakdown(breakdown: Breakdown, level: float) -> list[Result[Breakdown]]:
    """The fewest parts, up to three, that hold far more than an even share. Counts must also beat
    chance, by a binomial test of the largest."""
    values = np.nan_to_num(np.asarray(breakdown.values, float))
    total = float(values.sum()) if breakdown.total is None else breakdown.total
    count = max(breakdown.count or 0, len(values))
    if count < 2 or not len(values) or not 0 < values.max() <= total * (1 + 1e-9):
        return []
    order = np.argsort(-values, kind="stable")
    overlap = max(values.sum() / total, 1)
    shares, even = np.cumsum(values[order]) / total, min(overlap / count, 1)
    p = None
    if breakdown.kind == "count":
        p = float(count * special.betainc(values.max(), max(total - values.max(), 0) + 1, even))
    if p is None or p <= level:
        for top, least in _CONCENTRATED:
            if top > 1 and overlap > 1.01:  # the shares of parts that overlap do not add up
                continue
            bar = max(least, min(2.5 * top * even, top * even + 0.2))
            if top < min(count, len(values) + 1) and shares[top - 1] >= bar:
                share = float(min(shares[top - 1], 1))
                size = (share - top * even) / 4 / top
                return [Result(breakdown, "concentration", share, order[:top], size=size, p=p)]
    has_largest = breakdown.summarise and (values == values.max()).sum() == 1
    return [Result(breakdown, None, float(shares[0]), order[:1])] if has_largest else []
