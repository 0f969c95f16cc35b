"""Equation 2 of EvoRiver (Sun et al., 2014), fitted for each topic in each window.

A topic's share of the public's posts, p, is regressed on the step before: on its own share, and on
products of shares with m, the share of a leader group's posts that each topic has.

Departures. The model has an intercept: without one, any term can stand in for a topic's usual
share, and is chosen for that alone. The sum in 2c runs over unordered pairs, as both orders give
the same term. `Rules` has those that can be turned off.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import combinations, permutations

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers, ratio
from wakeline.transforms.coopetition.stepwise import Regression, stepwise, varies

MIN_PAIRS = 10  # of consecutive steps, for a fit
MIN_ACTIVE = 5  # steps with posts on the topic: fewer spikes match some candidate by chance
MIN_PUBLIC = 0.1  # of all posts, for those of no group to be the public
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
    def of(cls, topic: int, topics: int, groups: Sequence[int]) -> Terms:
        others = [other for other in range(topics) if other != topic]
        shapes = [
            *((Family.COMPETITION_RECRUITMENT, topic, NONE, j) for j in others),
            *((Family.COMPETITION_DISTRACTION, j, NONE, topic) for j in others),
            *((Family.COOPERATION_RECRUITMENT, topic, j, h) for j, h in permutations(others, 2)),
            *((Family.COOPERATION_DISTRACTION, j, h, topic) for j, h in combinations(others, 2)),
        ]
        rows = [(kind, group, *rest) for kind, *rest in shapes for group in groups]
        return cls(*np.array([(Family.CARRY_OVER, NONE, NONE, NONE, topic), *rows]).T.copy())

    def values(self, advocacy: Floats, shares: Floats) -> Floats:
        """One row for each term. Distraction has the minus sign that equation 2 gives it."""
        values = advocacy[self.group, self.advocated, self.partner]
        values[0] = 1
        values *= np.concatenate([shares, -shares])[self.audience + len(shares) * self._distracts]
        return values

    @property
    def _distracts(self) -> Flags:
        kinds = self.family
        return (kinds == Family.COMPETITION_DISTRACTION) | (kinds == Family.COOPERATION_DISTRACTION)


@dataclass(frozen=True)
class Rules:
    alpha: float = 0.05
    corrected: bool = True
    public: bool = True
    """The outcome leaves out the leaders' own posts, which would echo their own momentum."""
    raising: bool = True
    """A term must work in the direction that its name says."""
    calibrated: bool = True
    """A fit gets terms of leaders only where it beats chance: see `chance`."""


@dataclass(frozen=True, eq=False)
class Public:
    """Whose attention is the outcome, and the groups that may lead it."""

    shares: Floats
    """By topic and step."""
    busy: Flags
    groups: list[int]
    without: int = NONE
    """The one group that is left out, where there is no public apart from the groups."""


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

    @property
    def coverage(self) -> Floats:
        return ratio(self.led, self.led_totals[:, None])

    def backwards(self) -> Attention:
        return Attention(*(counts[..., ::-1] for counts in vars(self).values()))

    def publics(self, apart: bool) -> list[Public]:
        """Where nearly every post has a group, each group's public is everyone else."""
        groups = list(range(len(self.led)))

        def outside(left: list[int], leading: list[int], without: int = NONE) -> Public:
            posts = (self.posts - self.led[left].sum(axis=0)).round(6)
            totals = (self.totals - self.led_totals[left].sum(axis=0)).round(6)
            return Public(ratio(posts, totals), totals > 0, leading, without)

        if not apart:
            return [outside([], groups)]
        if len(groups) == 1 or self.led_totals.sum() <= (1 - MIN_PUBLIC) * self.totals.sum():
            return [outside(groups, groups)]
        return [outside([group], [group], group) for group in groups]


@dataclass(frozen=True)
class Fit:
    window: int
    topic: int
    without: int
    terms: Terms
    regression: Regression

    @property
    def powers(self) -> list[tuple[bool, int, float]]:
        """Section 4.4: each recruitment term's sr², after whether it cooperates, and its group."""
        kinds = (Family.COMPETITION_RECRUITMENT, Family.COOPERATION_RECRUITMENT)
        return [
            (bool(self.terms.family[term] == kinds[1]), int(self.terms.group[term]), float(sr2))
            for term, sr2 in zip(self.regression.terms, self.regression.sr2, strict=True)
            if self.terms.family[term] in kinds
        ]


Cosines = Callable[[slice], Floats]
"""For some steps: topic by topic by 1, or by step."""


def correlate(posts: Floats) -> Floats:
    """Pearson's correlation between rows; zero with a row that is constant."""
    centred = (posts - posts.mean(axis=1, keepdims=True)) * varies(posts)[:, None]
    unit = ratio(centred, np.linalg.norm(centred, axis=1, keepdims=True))
    return (unit @ unit.T).round(12)  # an exact zero must not become a term made of rounding


class Study:
    """The regressions that some counts and windows allow."""

    def __init__(
        self,
        attention: Attention,
        windows: list[slice],
        rules: Rules,
        cosines: Cosines | None = None,
    ) -> None:
        self.attention, self.windows, self.rules, self.cosines = attention, windows, rules, cosines
        self.coverage, self.publics = attention.coverage, attention.publics(rules.public)
        # The zeros before a topic's first post would make its very existence look like recruitment.
        active = attention.posts > 0
        since, until = (np.maximum.accumulate(a, axis=1) for a in (active, active[:, ::-1]))
        self._living = since & until[:, ::-1]
        self._terms: dict[tuple[int, int], Terms] = {}

    def pairs(self, public: Public, window: slice) -> Flags:
        """By topic: which steps of the window, with the next, are observations. None if too few."""
        present = self._living[:, window] & public.busy[window]
        paired, outcome = present[:, :-1] & present[:, 1:], public.shares[:, window][:, 1:]
        seen = np.where(paired, outcome, (outcome * paired).max(axis=1, keepdims=True))
        active = np.count_nonzero(outcome * paired, axis=1)
        enough = (paired.sum(axis=1) >= MIN_PAIRS) & (active >= MIN_ACTIVE) & varies(seen)
        return paired & enough[:, None]

    @property
    def possible(self) -> bool:
        return any(self.pairs(one, window).any() for window in self.windows for one in self.publics)

    @cached_property
    def correlation(self) -> Floats:
        """By window, topic and other topic, as is `cosine`."""
        found, topics = (
            [correlate(self.attention.posts[:, w]) for w in self.windows],
            len(self._living),
        )
        return np.reshape(found, (len(found), topics, topics))

    @cached_property
    def cosine(self) -> Floats:
        found = np.ones_like(self.correlation)
        for index, window in enumerate(self.windows):
            busy = self.attention.totals[window] > 0
            if self.cosines and (busy[:-1] & busy[1:]).any():
                found[index] = self.cosines(window).mean(axis=2)
        return found

    def fits(self, publics: Integers, led: Flags, shift: int = 0) -> list[Fit]:
        """A fit for each window and topic that names one of the `publics`.

        Only those that are `led` may have terms of leaders, whose series are `shift` steps late.
        """
        coverage, rules, found = np.roll(self.coverage, shift, axis=2), self.rules, []
        alpha = rules.alpha / (len(self.publics) if rules.corrected else 1)
        for index, window in enumerate(self.windows):
            places = np.unique(publics[index][publics[index] != NONE])
            pairs = {place: self.pairs(self.publics[place], window) for place in places}
            advocacy = None
            for topic in np.flatnonzero(publics[index] != NONE).tolist():
                public = self.publics[place := publics[index, topic]]
                terms, shares = self._terms_of(topic, place), public.shares[:, window]
                values = shares[[topic]]
                if led[index, topic]:
                    advocacy = self._advocacy(coverage, index) if advocacy is None else advocacy
                    values = terms.values(advocacy, shares)
                before = np.flatnonzero(pairs[place][topic])
                values = values[:, :-1] if pairs[place][topic].all() else values[:, before]
                outcome, family = shares[topic, before + 1], terms.family[: len(values)]
                regression = stepwise(
                    values, outcome, family, alpha, rules.corrected, rules.raising
                )
                found.append(Fit(index, topic, public.without, terms, regression))
        return found

    def _terms_of(self, topic: int, place: int) -> Terms:
        if (topic, place) not in self._terms:
            groups = self.publics[place].groups
            self._terms[topic, place] = Terms.of(topic, len(self._living), groups)
        return self._terms[topic, place]

    def _advocacy(self, coverage: Floats, index: int) -> Floats:
        """By group, topic, partner and step. The last partner is none: the topic's coverage."""
        window = self.windows[index]
        similarity = self.correlation[index][:, :, None]
        similarity = similarity * self.cosines(window) if self.cosines else similarity
        # A negative similarity would turn round the meaning of a coefficient's sign.
        similarity = np.abs(similarity) if self.rules.raising else similarity
        coverage = coverage[:, :, window]
        together = (coverage[:, :, None] + coverage[:, None]) * similarity
        return np.concatenate([together, coverage[:, :, None]], axis=2)


def powers_of(fits: Sequence[Fit], study: Study) -> Floats:
    """Competition and cooperation, each by window, topic and group."""
    groups, topics, _ = study.coverage.shape
    powers = np.zeros((2, len(study.windows), topics, groups))
    for fit in fits:
        for cooperates, group, sr2 in fit.powers:
            powers[int(cooperates), fit.window, fit.topic, group] += sr2
    return powers


def attention_shifts(attention: Attention, windows: list[slice]) -> Floats:
    """By window, group, source and target: the share of attention that moved.

    What a group's topics lost since the window before is divided among those that gained, in
    proportion to their gains. The paper uses the soft matching of Xu et al. (2013) instead, which
    it does not spell out.
    """
    sums = [attention.led[:, :, window].sum(axis=2) for window in (*windows[:1], *windows)]
    posts = np.reshape(sums, (len(sums), *attention.led.shape[:2]))
    totals = posts.sum(axis=2, keepdims=True)
    change = np.diff(ratio(posts, totals), axis=0) * ((totals[1:] > 0) & (totals[:-1] > 0))
    gains, losses = np.maximum(change, 0), np.maximum(-change, 0)
    return losses[..., None] * ratio(gains, gains.sum(axis=2, keepdims=True))[:, :, None]
