"""Everything in a file is tested together, at one family-wise error rate.

The rate is divided by a weighted Bonferroni correction: equally among charts and facets, then among
a chart's measures, then among a measure's subjects by their size. So hundreds of small series do
not blunt the test of the main one.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from wakeline.transforms.arrays import Floats
from wakeline.transforms.findings.changes import judge_series
from wakeline.transforms.findings.finding import Finding
from wakeline.transforms.findings.groups import judge_breakdown, judge_comparison, overdispersion
from wakeline.transforms.findings.measures import Breakdown, Comparison, Measure, Series
from wakeline.transforms.findings.ranking import LARGE
from wakeline.transforms.findings.result import Result
from wakeline.transforms.findings.stabilise import Observed

ERROR_RATE = 0.05

_MAX_VALUES = 12_000  # in the series of one measure. The smallest beyond that are not tested
_MIN_SERIES = 12
_BREAKDOWN_WEIGHT = 0.1  # a concentration that is worth saying is seldom in doubt

Family = tuple[type, str, bool]
"""Measures of one type and name, and whether they are of the whole and not of a subject."""


@dataclass(frozen=True)
class Evidence:
    """What one chart or facet hands over."""

    measures: Sequence[Measure] = ()
    findings: Sequence[Finding] = ()
    """The mark's own. Those with a `p` are tested."""


@dataclass(frozen=True)
class Verdict:
    results: list[Result[Measure]] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    """The mark's own that stand."""
    fitted: dict[tuple[str, str | None], Floats] = field(default_factory=dict)
    """By measure and subject, the level of each series in each of its periods."""


def judge(charts: Sequence[Evidence], error_rate: float = ERROR_RATE) -> list[Verdict]:
    """Each `p` of the verdicts is adjusted for the whole file."""
    parts = [min(sum(_weights(chart).values()), 1.0) for chart in charts]
    shares = [part / max(sum(parts), 1e-9) for part in parts]
    return [_judge_chart(*pair, error_rate) for pair in zip(charts, shares, strict=True)]


def _families(chart: Evidence) -> dict[Family, list[Measure]]:
    families = defaultdict(list)
    for one in chart.measures:
        families[type(one), one.measure, one.subject is None].append(one)
    return families


def _weights(chart: Evidence) -> dict[Family | None, float]:
    """Each family's part of the chart's error rate. None is for the mark's own tests."""
    weights: dict[Family | None, float] = {}
    for key, family in _families(chart).items():
        weight = float(np.sqrt(max(one.weight for one in family)))
        weights[key] = weight * (_BREAKDOWN_WEIGHT if isinstance(family[0], Breakdown) else 1)
    if any(one.p is not None for one in chart.findings):
        weights[None] = 1.0
    return weights


def _judge_chart(chart: Evidence, share: float, error_rate: float) -> Verdict:
    families, weights = _families(chart), _weights(chart)
    claims = [one for one in chart.findings if one.p is not None]
    share /= max(sum(weights.values()), 1e-9)

    verdict = Verdict()
    for key, family in families.items():
        totals = np.array([_total(one) for one in family])
        overall = sum(map(_total, families.get((key[0], key[1], True), ())))
        sizes = totals / max(totals.sum(), overall, 1e-300)
        tested = _largest(family, totals)
        parts = np.sqrt(totals) / max(np.sqrt(totals[tested]).sum(), 1e-300)
        dispersion = overdispersion([one for one in family if isinstance(one, Comparison)])
        for index in tested:
            measure, own_share = family[index], share * weights[key] * parts[index]
            for result in _results(measure, error_rate * own_share, dispersion, verdict):
                size = result.size * measure.weight * (1 if key[2] else sizes[index])
                p = None if result.p is None else min(result.p / max(own_share, 1e-300), 1.0)
                verdict.results.append(replace(result, size=float(size), p=p))

    verdict.results[:] = _with_echoes_last(verdict.results)

    for finding in chart.findings:
        if finding.p is None:
            verdict.findings.append(finding)
        elif (adjusted := finding.p * len(claims) / share) <= error_rate:
            verdict.findings.append(replace(finding, p=adjusted, otherwise=None))
        elif finding.otherwise:
            verdict.findings.append(finding.otherwise)
    return verdict


def _with_echoes_last(results: list[Result[Measure]]) -> list[Result[Measure]]:
    """Where several subjects merely follow a change in their total, that change is the news."""
    echoes: list[Result[Measure]] = []
    for whole in (one for one in results if one.source.subject is None and one.start is not None):
        followers = [one for one in results if one.source.subject and _follows(one, whole)]
        echoes += followers if len(followers) > 1 else []
    return [
        replace(one, size=min(one.size, LARGE / 2)) if one in echoes else one for one in results
    ]


def _follows(part: Result[Measure], whole: Result[Measure]) -> bool:
    if (part.source.measure, part.pattern) != (whole.source.measure, whole.pattern):
        return False
    is_then = part.pattern == "trend" or abs((part.start or 0) - (whole.start or 0)) <= 1
    own, overall = (
        (one.after - (one.before or 0)) / max(abs(one.after), abs(one.before or 0))
        for one in (part, whole)
    )
    return is_then and 0.6 < own / overall < 1.4


def _results(
    measure: Measure, level: float, dispersion: tuple[float, float], verdict: Verdict
) -> Sequence[Result[Measure]]:
    if isinstance(measure, Series):
        results, fitted = judge_series(measure, level)
        verdict.fitted[measure.measure, measure.subject] = fitted
        return results
    if isinstance(measure, Comparison):
        return judge_comparison(measure, level, dispersion)
    assert isinstance(measure, Breakdown)
    return judge_breakdown(measure, level)


def _total(measure: Measure) -> float:
    if isinstance(measure, Series):
        return Observed.of(measure).total
    assert isinstance(measure, Breakdown | Comparison)
    base = getattr(measure, "base", None)
    return float(
        np.nansum(np.abs(np.asarray(measure.values, float)) * (1 if base is None else base))
    )


def _largest(family: Sequence[Measure], totals: Floats) -> list[int]:
    most = len(family)
    if isinstance(first := family[0], Series):
        most = max(_MIN_SERIES, _MAX_VALUES // max(np.size(first.values), 60))
    return sorted(int(index) for index in np.argsort(-totals, kind="stable")[:most])
