"""Equation 2 of EvoRiver (Sun et al., 2014), fitted for each topic in each window.

A topic's share of all posts, p, is regressed on the step before: on its own share, and on products
of shares with m, the share of a leader group's posts that each topic has.

Departures. The model has an intercept: without one, any term can stand in for a topic's usual
share, and is chosen for that alone. The sum in 2c runs over unordered pairs, as both orders give
the same term.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from itertools import combinations, permutations

import numpy as np
from numpy.typing import NDArray

from wakeline.transforms.arrays import Floats, Integers, ratio
from wakeline.transforms.coopetition.stepwise import Regression, stepwise, varies

LEAST_PAIRS = 10  # of consecutive steps, for a fit
LEAST_ACTIVE = 5  # steps with posts on the topic: fewer spikes match some candidate by chance
NONE = -1


class Family(IntEnum):
    CARRY_OVER = 0
    COMPETITION_RECRUITMENT = 1
    COMPETITION_DISTRACTION = 2
    COOPERATION_RECRUITMENT = 3
    COOPERATION_DISTRACTION = 4


@dataclass(frozen=True)
class Terms:
    """The candidates for one topic.

    Each is the `group`'s coverage of `advocated`, plus that of any `partner`, times the public's
    share of `audience`, times the similarity of the two where there is a partner.
    """

    family: Integers
    group: Integers
    advocated: Integers
    partner: Integers
    audience: Integers

    @classmethod
    def of(cls, topic: int, topics: int, groups: int) -> Terms:
        others = [other for other in range(topics) if other != topic]
        shapes = [
            *((Family.COMPETITION_RECRUITMENT, topic, NONE, j) for j in others),
            *((Family.COMPETITION_DISTRACTION, j, NONE, topic) for j in others),
            *((Family.COOPERATION_RECRUITMENT, topic, j, h) for j, h in permutations(others, 2)),
            *((Family.COOPERATION_DISTRACTION, j, h, topic) for j, h in combinations(others, 2)),
        ]
        rows = [(kind, group, *rest) for kind, *rest in shapes for group in range(groups)]
        return cls(*np.array([(Family.CARRY_OVER, NONE, NONE, NONE, topic), *rows]).T.copy())

    def values(self, advocacy: Floats, shares: Floats) -> Floats:
        """One row for each term. Distraction has the minus sign that equation 2 gives it."""
        values = advocacy[self.group, self.advocated, self.partner]
        values[0] = 1
        values *= np.concatenate([shares, -shares])[self.audience + len(shares) * self._distracts]
        return values

    @property
    def _distracts(self) -> NDArray[np.bool_]:
        kinds = self.family
        return (kinds == Family.COMPETITION_DISTRACTION) | (kinds == Family.COOPERATION_DISTRACTION)


@dataclass(frozen=True)
class Attention:
    """Posts in each step, the last axis. The totals include topics that are not modelled."""

    posts: Floats
    """By topic."""
    totals: Floats
    led: Floats
    """By group and topic."""
    led_totals: Floats
    """By group."""

    def shares(self, steps: slice) -> Floats:
        return ratio(self.posts[:, steps], self.totals[steps])

    def coverage(self, steps: slice) -> Floats:
        return ratio(self.led[:, :, steps], self.led_totals[:, None, steps])


@dataclass(frozen=True)
class Fit:
    window: int
    topic: int
    terms: Terms
    regression: Regression


@dataclass(frozen=True)
class Powers:
    """The result. Each array starts with the axes window and topic."""

    competition: Floats
    """By group."""
    cooperation: Floats
    """By group."""
    correlation: Floats
    """By the other topic, as is `cosine`."""
    cosine: Floats
    fitted: NDArray[np.bool_]
    fits: list[Fit]


Cosines = Callable[[slice], Floats]
"""For some steps: topic by topic by 1, or by step."""


def correlate(posts: Floats) -> Floats:
    """Pearson's correlation between rows; zero with a row that is constant."""
    centred = (posts - posts.mean(axis=1, keepdims=True)) * varies(posts)[:, None]
    unit = ratio(centred, np.linalg.norm(centred, axis=1, keepdims=True))
    return (unit @ unit.T).round(12)  # an exact zero must not become a term made of rounding


def fit_windows(
    attention: Attention,
    windows: list[slice],
    alpha: float,
    corrected: bool = True,
    cosines: Cosines | None = None,
) -> Powers:
    groups, topics, steps = attention.led.shape
    terms = [Terms.of(topic, topics, groups) for topic in range(topics)]
    powers = Powers(
        competition=np.zeros((len(windows), topics, groups)),
        cooperation=np.zeros((len(windows), topics, groups)),
        correlation=np.zeros((len(windows), topics, topics)),
        cosine=np.ones((len(windows), topics, topics)),
        fitted=np.zeros((len(windows), topics), bool),
        fits=[],
    )
    # The zeros before a topic's first post would make its very existence look like recruitment.
    active = attention.posts > 0
    born, gone = active.argmax(axis=1), steps - active[:, ::-1].argmax(axis=1)
    for index, window in enumerate(windows):
        shares, busy = attention.shares(window), attention.totals[window] > 0
        if not (paired := np.flatnonzero(busy[:-1] & busy[1:])).size:
            continue
        powers.correlation[index] = correlate(attention.posts[:, window])
        similarity = powers.correlation[index][:, :, None]
        if cosines:
            cosine = cosines(window)
            powers.cosine[index], similarity = cosine.mean(axis=2), similarity * cosine
        advocacy = _advocacy(attention.coverage(window), similarity)
        for topic, own in enumerate(terms):
            before = paired[paired + window.start >= born[topic]]
            before = before[before + window.start + 1 < gone[topic]]
            outcome = shares[topic, before + 1]
            if len(before) < LEAST_PAIRS or np.count_nonzero(outcome) < LEAST_ACTIVE:
                continue
            if not varies(outcome):
                continue
            values = own.values(advocacy, shares)
            values = values[:, :-1] if len(before) == len(busy) - 1 else values[:, before]
            regression = stepwise(values, outcome, own.family, alpha, corrected)
            _record(powers, Fit(index, topic, own, regression))
    return powers


def _advocacy(coverage: Floats, similarity: Floats) -> Floats:
    """By group, topic, partner and step. The last partner is none: the topic's coverage alone."""
    together = (coverage[:, :, None] + coverage[:, None]) * similarity
    return np.concatenate([together, coverage[:, :, None]], axis=2)


def _record(powers: Powers, fit: Fit) -> None:
    """Section 4.4: a power is the sum of sr² over its recruitment terms."""
    powers.fits.append(fit)
    powers.fitted[fit.window, fit.topic] = True
    for term, sr2 in zip(fit.regression.terms, fit.regression.sr2, strict=True):
        cell = fit.window, fit.topic, fit.terms.group[term]
        if fit.terms.family[term] == Family.COMPETITION_RECRUITMENT:
            powers.competition[cell] += sr2
        elif fit.terms.family[term] == Family.COOPERATION_RECRUITMENT:
            powers.cooperation[cell] += sr2


def attention_shifts(attention: Attention, windows: list[slice]) -> Floats:
    """By window after the first, group, source and target: the share of attention that moved.

    What a group's topics lost since the window before is divided among those that gained, in
    proportion to their gains. The paper uses the soft matching of Xu et al. (2013) instead, which
    it does not spell out.
    """
    posts = np.array([attention.led[:, :, window].sum(axis=2) for window in windows])
    totals = posts.sum(axis=2, keepdims=True)
    change = np.diff(ratio(posts, totals), axis=0) * ((totals[1:] > 0) & (totals[:-1] > 0))
    gains, losses = np.maximum(change, 0), np.maximum(-change, 0)
    return losses[..., None] * ratio(gains, gains.sum(axis=2, keepdims=True))[:, :, None]
