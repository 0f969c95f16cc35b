"""Which steps, stretches, spikes, trends, humps and seasons a series has.

Terms are added one at a time, the best by penalised likelihood first. Each is then placed again
given the others (Bai's repartition, 1997), and those that fail an F test are taken out, the weakest
first. A term's p-value has Bonferroni's correction for the places where it could have been.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from math import factorial

import numpy as np
from scipy import special

from wakeline.transforms.arrays import Floats
from wakeline.transforms.findings.regression import Fit, Regression
from wakeline.transforms.findings.seasons import Season, possible_seasons
from wakeline.transforms.findings.stabilise import Observed, stabilise
from wakeline.transforms.findings.terms import (
    ALL_UP_TO,
    Term,
    candidates,
    column,
    hump_columns,
    humps,
    places,
)

_MAX_TERMS = 12
_KEEP_SEASON = 0.01  # the p-value at which a season is allowed for, even if it is not reported
_MAY_HIDE_CHANGES = 0.5  # an autocorrelation this high may be several changes in disguise
_LONG_TAIL_DF = 12  # one large row can move a sum or a mean, so a spike there gets Student's tails
_BARTLETT = 0.8
# A model is adequate with up to this times the variance of sampling. The penalty and the limit on
# its p-value are from simulations, and keep false alarms on autocorrelated noise in bounds.
_ADEQUATE, _ADEQUATE_PENALTY, _MAX_ADEQUATE_P = 1.5, 15.0, 0.005
_PRIOR_DF = 1.0  # for what is known of the noise beforehand: it is at least that of sampling


@dataclass(frozen=True)
class Model:
    terms: dict[Term, tuple[float, float]]
    """Each with its coefficient and p-value."""
    seasons: dict[Season, tuple[Floats, float]]
    """Each with its effect in every period, and its p-value."""
    values: Floats
    """The stabilised values."""
    noise: float
    """The standard deviation of one of them."""
    drift: float
    """How large a steady change from start to end cannot be ruled out, in stabilised units."""


def find_model(observed: Observed, level: float) -> Model:
    """With the terms whose p-value is at most `level`."""
    search = _Search(observed)
    terms, seasons = search.forward(level)
    terms = search.backward(search.repartition(terms, seasons), seasons, level)
    return search.model(terms, seasons)


class _Search:
    def __init__(self, observed: Observed) -> None:
        series, self.count = observed.series, len(observed)
        self.scaled = stabilise(observed)
        self.times = (observed.times - observed.times[0]).astype(float)
        self.carry_over = least = float(np.clip(series.carry_over, 0, 0.98))
        self.floor = self.scaled.floor * (1 - least**2)
        self.regression = Regression(self.times, self.scaled, least)
        self.hump_columns = self.regression.prepared(hump_columns(tuple(self.times)))
        self.hump_penalties = 2 * np.log([places(term, self.count) for term in humps(self.count)])
        self.has_long_tail = series.kind in ("amount", "mean")
        self.seasons = {
            season: season.columns(self.times)
            for season in possible_seasons(series.calendar, self.count)
        }

    def forward(self, level: float) -> tuple[list[Term], list[Season]]:
        """It goes on past a term that fails, since one change can hide another."""
        terms: list[Term] = []
        seasons: list[Season] = []
        misses, most = 0, min(_MAX_TERMS, max(1, (self.count - 1) // 3))
        while len(terms) < most and misses < 2:
            term = self._best_term(terms, seasons)
            if self.count > ALL_UP_TO:  # or later terms would only patch its edges
                term = self._best_term(terms, seasons, term)
            p = self._p_value(term, terms, seasons)
            better, season_p = self._best_seasons(terms, seasons)
            if season_p < min(p, _KEEP_SEASON):
                seasons = better
                continue
            if p > 3 and self._fit(terms, seasons).autocorrelation < _MAY_HIDE_CHANGES:
                break
            terms.append(term)
            misses = misses + 1 if p > level else 0
        while (found := self._best_seasons(terms, seasons))[1] < _KEEP_SEASON:
            seasons = found[0]
        return terms, seasons

    def repartition(self, terms: list[Term], seasons: list[Season]) -> list[Term]:
        for term in terms * (1 + (1 < len(terms) <= 4)):
            if term in terms:
                others = [one for one in terms if one != term]
                terms = list(dict.fromkeys([*others, self._best_term(others, seasons, term)]))
        return terms

    def backward(self, terms: list[Term], seasons: list[Season], level: float) -> list[Term]:
        while terms:
            ps = self._p_values(terms, seasons)
            if max(ps) <= level and self._joint_p_value(terms, seasons) <= level:
                break
            weakest = terms[int(np.argmax(ps))]
            terms = [term for term in terms if term != weakest]
            if len(terms) <= 3:
                terms = self.repartition(terms, seasons)
        return terms

    def model(self, terms: list[Term], seasons: list[Season]) -> Model:
        fit = self._fit(terms, seasons)
        effects, at = dict[Season, tuple[Floats, float]](), 1 + len(terms)
        for season in seasons:
            columns, others = self.seasons[season], [one for one in seasons if one != season]
            effect = columns @ fit.coefficients[at : at + columns.shape[1]]
            effects[season] = effect, self._season_p_value(terms, others, seasons)
            at += columns.shape[1]
        tested = zip(fit.coefficients[1:], self._p_values(terms, seasons), strict=False)
        variance = self._variance(fit, terms)[0] * np.median(self.scaled.variances)
        noise = float(np.sqrt(variance / (1 - fit.autocorrelation**2)))
        drift = self._drift(terms, seasons) if self.count > len(fit.coefficients) + 1 else np.inf
        return Model(
            dict(zip(terms, tested, strict=True)), effects, self.scaled.values, noise, drift
        )

    def _drift(self, terms: list[Term], seasons: list[Season]) -> float:
        """The far end of the 90% interval, as in Schuirmann's two one-sided tests (1987)."""
        terms = [Term(True, 0, self.count - 1), *terms]
        fit = self._fit(terms, seasons)
        variance, df = self._variance(fit, terms)
        margin = special.stdtrit(df, 0.95) * np.sqrt(variance * fit.unscaled_variances[1])
        return float(abs(fit.coefficients[1]) + margin)

    def _design(self, terms: Sequence[Term], seasons: Sequence[Season]) -> Floats:
        columns = [np.ones(self.count), *(column(term, self.times) for term in terms)]
        return np.column_stack([*columns, *(self.seasons[season] for season in seasons)])

    def _fit(self, terms: Sequence[Term], seasons: Sequence[Season]) -> Fit:
        return self.regression.fit(self._design(terms, seasons))

    def _variance(self, fit: Fit, terms: Sequence[Term]) -> tuple[float, float]:
        """The noise's, and its degrees of freedom. Each place that was searched for costs one."""
        df = max(self.count - len(fit.coefficients) - max(len(terms) - 1, 0), 1)
        return max(fit.rss / df, self.floor), df + _PRIOR_DF

    def _best_term(
        self, terms: list[Term], seasons: list[Season], near: Term | None = None
    ) -> Term:
        is_coarse = self.count > ALL_UP_TO and near and not near.peak
        boxes, ramps, penalties = candidates(self.count, near if is_coarse else None)
        rss = self.regression.scan(self._design(terms, seasons), boxes, ramps, self.hump_columns)
        penalties = np.append(penalties, self.hump_penalties)
        variance = np.maximum(rss / self.count, self.floor / 2)
        best = int((self.count * np.log(variance) + rss / variance + penalties).argmin())
        for is_ramp, ends in ((False, boxes), (True, ramps)):
            if best < ends.shape[1]:
                return Term(is_ramp, *ends[:, best].tolist())
            best -= ends.shape[1]
        return humps(self.count)[best]

    def _p_values(self, terms: list[Term], seasons: list[Season]) -> list[float]:
        return [self._p_value(t, [one for one in terms if one != t], seasons) for t in terms]

    def _p_value(self, term: Term, others: list[Term], seasons: list[Season]) -> float:
        """Corrected, so it may be over 1."""
        without, fit = self._fit(others, seasons), self._fit([term, *others], seasons)
        variance, df = self._variance(fit, [term, *others])
        statistic = np.sqrt(max(without.rss - fit.rss, 0) / variance)
        if not term.is_brief:
            statistic /= np.sqrt(self._bartlett_factor(without, variance))
        if self.has_long_tail and term.is_brief:
            df = min(df, _LONG_TAIL_DF)
        if (
            self.scaled.logarithmic
            and (term.is_brief or not term.is_ramp)
            and (fall := -fit.coefficients[1]) > 0
        ):
            # Logarithms of gamma noise have a long lower tail, and its cube roots do not
            # (Wilson and Hilferty, 1931). The mean of several periods is less skewed.
            skew = fall / 3 / (1 if term.peak else term.stop - term.start)
            statistic *= -np.expm1(-skew) / skew
        factor = places(term, self.count)
        p = float(2 * special.stdtr(df, -statistic) * factor)
        adequate = _ADEQUATE_PENALTY * self._adequate_p_value(without, fit, df) * factor
        return min(p, adequate) if adequate <= _MAX_ADEQUATE_P and not term.is_brief else p

    def _adequate_p_value(self, without: Fit, fit: Fit, df: float) -> float:
        """The test for independent errors, where the model leaves little but sampling noise.

        Wandering noise is seldom that level on both sides of a step. Else 1.
        """
        variance = max(fit.independent_rss / (df - _PRIOR_DF), self.floor)
        if self.has_long_tail or self.carry_over or variance > _ADEQUATE * self.floor:
            return 1.0
        statistic = np.sqrt(max(without.independent_rss - fit.independent_rss, 0) / variance)
        return float(2 * special.stdtr(df, -statistic))

    def _joint_p_value(self, terms: list[Term], seasons: list[Season]) -> float:
        """Several steps can mimic wandering noise, though each seems needed given the rest."""
        lasting = [term for term in terms if not term.is_brief]
        if len(terms) < 2 or not lasting:
            return 0.0
        without, fit = self._fit([], seasons), self._fit(terms, seasons)
        variance, df = self._variance(fit, terms)
        statistic = max(without.rss - fit.rss, 0) / len(terms) / variance
        statistic /= self._bartlett_factor(without, variance)
        # Only the first term's search is charged in full, as each has passed a test of its own.
        first, *others = sorted((places(term, self.count) for term in terms), reverse=True)
        factor = first * np.prod(others) ** 0.6
        return float(special.fdtrc(len(terms), df, statistic) * factor / factorial(len(terms)))

    def _bartlett_factor(self, without: Fit, variance: float) -> float:
        """How much too large a lasting term's F runs under wandering noise, part of which the term
        takes up. It is fitted to simulations. Residuals as small as sampling's need none."""
        rho = (without.autocorrelation - self.carry_over) / (1 - self.carry_over)
        overdispersed = np.sqrt(1 - self.floor / variance)
        shortness = min(self.count / 15, 1, np.sqrt(22 / self.count))
        stock = 1 + 2 * self.carry_over**2  # it sums wandering flows, so it is smoother still
        return float(1 + _BARTLETT * rho * overdispersed * shortness * stock)

    def _best_seasons(self, terms: list[Term], seasons: list[Season]) -> tuple[list[Season], float]:
        """With one more cycle, or more harmonics of one."""
        best, least = seasons, 1.0
        for season in self.seasons:
            if not any(
                s.cycle == season.cycle and s.harmonics >= season.harmonics for s in seasons
            ):
                fuller = [*(one for one in seasons if one.cycle != season.cycle), season]
                if (p := self._season_p_value(terms, seasons, fuller)) < least:
                    best, least = fuller, p
        return best, least

    def _season_p_value(self, terms: list[Term], fewer: list[Season], more: list[Season]) -> float:
        without, fit = self._fit(terms, fewer), self._fit(terms, more)
        added = len(fit.coefficients) - len(without.coefficients)
        if added < 1 or len(fit.coefficients) > self.count - 4:
            return 1.0
        variance, df = self._variance(fit, terms)
        return float(special.fdtrc(added, df, max(without.rss - fit.rss, 0) / added / variance))
