"""What chance gives on the data at hand, and which fits beat it.

Shares of posts are spiky, autocorrelated and seasonal, so the p-values of a regression are too
small. Here a fit's strength is the likelihood ratio of its best recruitment term, and it is judged
against two copies of the data in which leaders cannot lead:

- The leaders' series, shifted circularly by a few whole weeks. That keeps their momentum, their
  bursts, the weekly rhythm and slow trends. A fit must beat 95% of its topic's shifted fits. As
  the best term is taken there too, this allows for the number of candidates.
- Time run backwards. News that moves everyone at once makes leaders seem to lead in both
  directions, and no shift keeps that. Where too many backward fits pass, every critical
  value is raised.
"""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers, ratio
from wakeline.transforms.coopetition.model import NONE, Fit, Study
from wakeline.transforms.coopetition.stepwise import TOLERANCE
from wakeline.transforms.periods import Calendar, PeriodLength

LEVEL = 0.05
_BACKWARDS = 0.06  # the share of backward fits that may pass
_SHIFTS = (10, 40)  # the fewest and the most
_SAMPLE = 100  # shifted fits that are wanted for each topic
_MIN_OWN_SAMPLE = 39  # with fewer, a topic is judged by the shifted fits of all
_NEAREST = 3  # steps: a smaller shift would keep some of a real effect
_MIN_WEEKS = 6
_REFITS = 1_000  # fits that are enough to measure the rate by
_MARGIN = 2.5  # times the most evidence that any copy gives any topic
_CHUNK = 1_000_000  # values in memory together


@dataclass(frozen=True)
class Calibration:
    fits: list[Fit]
    rate: float
    """The share of fits that get a power where leaders cannot lead."""
    beaten: bool
    """Whether the data has more powers, or stronger ones, than chance gives."""
    topics: list[int]
    """Those that do so alone, allowing for the number of topics, the strongest first."""


def choose_shifts(steps: int, windows: int, length: PeriodLength) -> list[int]:
    """The nearest shifts that keep the longest rhythm for which the data has room."""
    if (calendar := Calendar(length)).months:
        rhythms = [12 // calendar.months]
    else:
        seconds = int(calendar.duration.total_seconds())
        rhythms = [cycle // math.gcd(cycle, seconds) for cycle in (7 * 86400, 86400)]
    unit = next((rhythm for rhythm in rhythms if steps > _MIN_WEEKS * rhythm + _NEAREST), 1)
    sizes = (size for size in range(unit, (steps + 1) // 2, unit) if size >= _NEAREST)
    wanted = min(max(-(-_SAMPLE // windows), _SHIFTS[0]), _SHIFTS[1])
    return [shift for size in sizes for shift in (size, -size)][:wanted]


def calibrate(study: Study, shifts: list[int]) -> Calibration:
    """Fit a study that is `possible`, and measure what the same rules find by chance."""
    strength, publics = strengths(study, [0, *shifts])
    fitted, steps = publics[0] != NONE, study.coverage.shape[2]
    mirrored = [slice(steps - window.stop, steps - window.start) for window in study.windows]
    reverse = Study(study.attention.backwards(), mirrored, study.rules)
    (backward,), (backward_publics,) = strengths(reverse, [0])

    # Each shift is judged by the others, as the data is by all.
    found = [
        _critical_values(np.delete(strength, [0, own], 0), fitted) for own in range(len(strength))
    ]
    critical = np.maximum(found, 1e-9)[:, None]
    inflation = max(
        1.0, np.quantile((backward / critical[0])[fitted], 1 - _BACKWARDS, method="lower")
    )
    excess = np.concatenate([strength / critical, [backward / critical[0]]]) / inflation - 1 - 1e-9
    passed = excess > 0 if study.rules.calibrated else np.ones_like(excess, bool)

    fits = study.fits(publics[0], passed[0])
    refits = min(max(3, -(-_REFITS // int(fitted.sum()))), 2 * _SHIFTS[0])
    by_chance = [
        _count_powers(study.fits(np.where(passed[n], publics[n], NONE), passed[n], shift))
        for n, shift in enumerate(shifts[:refits], 1)
    ]
    rate = float(np.mean(by_chance))
    if study.rules.calibrated:
        chosen = np.where(passed[-1], backward_publics, NONE)
        rate = max(rate, _count_powers(reverse.fits(chosen, passed[-1])))
    powered = np.zeros_like(fitted)
    for fit in fits:
        powered[fit.window, fit.topic] = bool(fit.powers)
    excess[0] *= powered
    verdict = _overall_test(excess.clip(0), study.windows)
    return replace(verdict, fits=fits, rate=rate / int(fitted.sum()))


def _count_powers(fits: list[Fit]) -> int:
    return sum(bool(fit.powers) for fit in fits)


def _critical_values(shifted: Floats, fitted: Flags) -> Floats:
    """For each topic, the strength that a fresh fit exceeds with a chance of `LEVEL`."""

    def upper_quantile(sample: Floats) -> float:
        rank = math.ceil((1 - LEVEL) * (sample.size + 1))
        return float(np.sort(sample, axis=None)[min(rank, sample.size) - 1])

    own = [shifted[:, windows, topic] for topic, windows in enumerate(fitted.T)]
    pooled = upper_quantile(shifted[:, fitted])
    return np.array(
        [upper_quantile(sample) if sample.size >= _MIN_OWN_SAMPLE else pooled for sample in own]
    )


def _overall_test(excess: Floats, windows: list[slice]) -> Calibration:
    """`excess` is how far each fit passed its critical value: in the data, then in each copy."""
    overlap = len(windows) * windows[0].stop / windows[-1].stop  # windows that share a step
    counts, evidence = (excess > 0).sum(axis=(1, 2)), np.log1p(excess).sum(axis=1)
    usual = max(counts[1:-1].mean(), counts[-1])
    spread = max(counts[1:].std(), math.sqrt(2 * max(usual, 1) * overlap))
    strong = np.flatnonzero(evidence[0] > _MARGIN * evidence[1:].max())
    topics = sorted(strong.tolist(), key=lambda topic: -evidence[0, topic])
    return Calibration([], 0, bool(topics or counts[0] > usual + 3 * spread), topics)


def strengths(study: Study, shifts: list[int]) -> tuple[Floats, Integers]:
    """By shift, window and topic: the strength, and the public that gives it or else NONE."""
    _, topics, steps = study.coverage.shape
    found = np.full((len(study.publics), len(shifts), len(study.windows), topics), -1.0)
    for place, public in enumerate(study.publics):
        coverage = study.coverage[public.groups]
        for index, window in enumerate(study.windows):
            if not (pairs := study.pairs(public, window)).any():
                continue
            before = (np.arange(window.start, window.stop - 1) - np.c_[shifts]) % steps
            series = coverage[:, :, before].transpose(2, 0, 1, 3).reshape(-1, *pairs.shape)
            best = _best_terms(series, public.shares[:, window], pairs, study.rules.raising)
            best = best.reshape(topics, len(shifts), -1).max(axis=2).T.round(6)
            found[place, :, index] = np.where(pairs.any(axis=1), best, -1)
    strongest = found.max(axis=0)
    return strongest.clip(0), np.where(strongest < 0, NONE, found.argmax(axis=0))


def _best_terms(series: Floats, shares: Floats, pairs: Flags, raising: bool) -> Floats:
    """By topic and coverage series: the strength of the best recruitment term after carry-over.

    A term is (m_i + m_j) p_h, where j = i stands for competition. Similarity only scales it. Its
    sums over the steps are products of matrices, so no term is ever formed.
    """
    topics, count = len(pairs), pairs.sum(axis=1, keepdims=True)
    audience, level = shares[:, :-1], ratio(pairs * 1.0, np.sqrt(count))

    def orthogonal_part(values: Floats, unit: Floats) -> Floats:
        return values - unit * (values * unit).sum(axis=1, keepdims=True)

    carry = orthogonal_part(audience * pairs, level).round(14)
    carry = ratio(carry, np.linalg.norm(carry, axis=1, keepdims=True))
    residual = orthogonal_part(orthogonal_part(shares[:, 1:] * pairs, level), carry).round(14)
    residual = ratio(residual, np.linalg.norm(residual, axis=1, keepdims=True))
    # By topic, step and audience.
    weighted = [vector[:, :, None] * audience.T for vector in (level, carry, residual)]
    squared = pairs[:, :, None] * audience.T**2
    same = np.eye(topics, dtype=bool)
    allowed = ~same[:, None, None] & ~same

    best, size = [], max(1, _CHUNK // (topics * pairs.size))
    for part in (series[start : start + size] for start in range(0, len(series), size)):
        both = (part + part.transpose(1, 0, 2)[:, :, None]).reshape(topics, -1, pairs.shape[1])
        mean, carried, product = (both @ weights for weights in weighted)
        length = np.square(both, out=both) @ squared
        outside = length - mean**2 - carried**2
        product = product.clip(0) if raising else product
        gain = product**2 / np.where(outside > TOLERANCE * length, outside, np.inf)
        best.append((gain.reshape(topics, -1, topics, topics) * allowed).max(axis=(2, 3)))
    return -(count - 3).clip(0) * np.log1p(-np.hstack(best).clip(0, 1 - 1e-9))
