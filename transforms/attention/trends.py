"""Which shares rose, fell or burst by more than their own noise would explain.

Arrays are by topic and step. Real counts vary more than a binomial's, so each test divides by the
spread that is seen from one step to the next, and allows for the number of places looked at.
"""

from __future__ import annotations

from datetime import timedelta
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, ratio
from wakeline.transforms.periods import Calendar, PeriodLength

_CHANCE = 0.01  # of any finding of one kind, in data with no pattern
NEAR = 4  # steps on either side, which say what is usual
_LEAST_TIMES, _LEAST_POSTS = 1.5, 10  # for a burst
_MOST_BURSTS, _LONGEST = 3, 3

Ends = tuple[tuple[int, int], tuple[int, int]]


class Change(NamedTuple):
    """A topic's share in the first steps and in the last."""

    before: float
    after: float
    score: float
    """The change in standard errors."""
    real: bool
    """Whether that is beyond chance for so many topics."""


class Mover(NamedTuple):
    topic: int
    way: int
    most: bool
    """Whether no topic moved further that way."""


class Burst(NamedTuple):
    topic: int
    step: int
    stop: int
    share: float
    usual: float
    """The share in the steps around it."""
    words: tuple[str, ...] = ()


def find_changes(
    posts: Floats, totals: Floats, complete: Flags, length: PeriodLength
) -> tuple[Ends | None, list[Change]]:
    """The first year or week against the last, where there are three; otherwise a fifth."""
    usable = np.flatnonzero(complete & (totals > 0))
    if len(usable) < 2:
        return None, []
    calendar = Calendar(length)
    cycle = 12 // calendar.months if calendar.months else timedelta(7) // calendar.duration
    size = cycle if 1 < cycle <= len(usable) / 3 else max(1, round(len(usable) / 5))
    sides = usable[:size], usable[-size:]
    sizes = [totals[side].sum() for side in sides]
    before, after = (posts[:, side].sum(axis=1) / totals[side].sum() for side in sides)
    noise = np.sqrt(1 / sizes[0] + 1 / sizes[1]) * _spread(posts, totals)
    scores = (_angle(after) - _angle(before)) / noise
    columns = before, after, scores, np.abs(scores) > _bar(2 * len(posts))
    first, last = ((int(side[0]), int(side[-1]) + 1) for side in sides)
    return (first, last), [*map(Change, *(column.tolist() for column in columns))]


def find_movers(changes: list[Change]) -> list[Mover]:
    """The riser and the faller: the one that moved most, or if that is noise a real one."""
    movers = []
    for way in (1, -1):
        order = sorted(
            range(len(changes)), key=lambda n: way * (changes[n].before - changes[n].after)
        )
        if real := [n for n in order if changes[n].real and way * changes[n].score > 0]:
            topic = order[0] if way * changes[order[0]].score > 2 else real[0]
            movers.append(Mover(topic, way, topic == order[0]))
    return movers


def find_bursts(posts: Floats, totals: Floats) -> list[Burst]:
    """Each topic's sharpest, the strongest first. A lasting rise is no burst: it must fall back."""
    steps = np.flatnonzero(totals > 0)
    if len(steps) < 6:
        return []
    spread = _spread(posts, totals)
    sums, sizes = (
        np.pad(posts[:, steps].cumsum(axis=1), ((0, 0), (1, 0))),
        np.r_[0, totals[steps].cumsum()],
    )
    lengths = range(1, min(_LONGEST, len(steps) // 6) + 1)
    start, stop = np.array([(a, a + n) for n in lengths for a in range(1, len(steps) - n)]).T
    bounds = [(start - NEAR).clip(0), start, stop, (stop + NEAR).clip(0, len(steps))]
    (before, inside, after), (early, size, late) = (
        np.diff([cumulated[..., bound] for bound in bounds], axis=0) for cumulated in (sums, sizes)
    )
    shares, usual = inside / size, (before + after) / (early + late)
    # Half a post less keeps a few posts on a rare topic from passing for a burst.
    rise = _angle(shares - 0.5 / size) - _angle(usual + 0.5 / (early + late))
    large = shares >= _LEAST_TIMES * np.maximum(before / early, after / late)
    noise = np.sqrt(1 / size + 1 / (early + late)) * spread[:, None]
    scores = large * (inside >= _LEAST_POSTS) * rise / noise
    best, bursts = scores.max(axis=1), []
    for topic in np.argsort(-best, kind="stable")[:_MOST_BURSTS].tolist():
        if best[topic] > _bar(scores.size):
            at = scores[topic].argmax()
            span = int(steps[start[at]]), int(steps[stop[at] - 1]) + 1
            bursts.append(Burst(topic, *span, float(shares[topic, at]), float(usual[topic, at])))
    return bursts


def _angle(share: Floats) -> Floats:
    """On this scale a share of n posts has a variance of 1/n, whatever its size."""
    return np.asarray(2 * np.arcsin(np.sqrt(np.clip(share, 0, 1))))


def _spread(posts: Floats, totals: Floats) -> Floats:
    """For each topic, how many times a binomial's its noise is: its own, or the usual topic's."""
    posts, totals = posts[:, totals > 0], totals[totals > 0]
    if len(totals) < 4:
        return np.ones(len(posts))
    moves = np.diff(_angle(posts / totals))
    moves -= np.median(moves, axis=1, keepdims=True)  # a steady trend is not noise
    jumps = np.abs(moves) / np.sqrt(1 / totals[1:] + 1 / totals[:-1])
    present = posts[:, 1:] + posts[:, :-1] > 0  # years without a post are not years without noise
    # The two largest jumps may be the very burst that is being tested.
    kept = np.sort(jumps * present, axis=1)[:, :-2]
    own = 1.15 * np.sqrt(ratio((kept**2).sum(axis=1), present.sum(axis=1) - 2.0))
    return np.maximum(own, max(np.median(own), 1))


def _bar(looks: int) -> float:
    return NormalDist().inv_cdf(1 - _CHANCE / looks)
