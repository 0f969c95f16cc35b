"""The order of strips, and of threads within them, by barycentre sweeps (EvoRiver, figure 2).

Arrays are by time and topic, and for threads then by group. A rank counts from the top.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from wakeline.transforms.arrays import Flags, Floats, Integers

_SWEEPS = 6
_PULL = 0.3  # of a shift on the strips at its ends, against 1 for a strip's own course


class Shift(NamedTuple):
    """A group's attention moves from `source`, at the time before, to `target` at `time`."""

    time: int
    group: int
    source: int
    target: int
    share: float


def choose_sides(values: Floats) -> Integers:
    """1 above the gap, -1 below it, and 0 in it for a topic that is zero throughout.

    At zero a strip keeps the side of its nearest other value, so it crosses only to change sign.
    """
    sides = np.zeros(values.shape, np.int64)
    times = np.arange(len(values))
    for topic, column in enumerate(values.T):
        if (signed := np.flatnonzero(column)).size:
            nearest = np.searchsorted((signed[1:] + signed[:-1]) / 2, times)
            sides[:, topic] = np.sign(column[signed[nearest]])
    return sides


def first_order(sides: Integers) -> Integers:
    """The unoptimised order: topics as listed, on each side."""
    return _ranks(np.broadcast_to(np.arange(sides.shape[1]), sides.shape), -sides)


def order_strips(sides: Integers, alive: Flags, shifts: Sequence[Shift] = ()) -> Integers:
    """Each strip goes to the mean rank of what it is linked to, on its own side of the gap."""
    count, topics = sides.shape

    def cost(ranks: Integers) -> tuple[int, int]:
        stretch = sum(abs(ranks[s.time, s.target] - ranks[s.time - 1, s.source]) for s in shifts)
        return strip_crossings(ranks, alive), stretch

    results = []
    for pull in (0, _PULL) if shifts else (0,):
        links = np.tile(np.eye(topics), (count, 1, 1))  # by time, topic, and topic the time before
        for shift in shifts:
            links[shift.time, shift.target, shift.source] += pull
        results.append(_sweep(first_order(sides), links, lambda time: -sides[time], cost))
    return min(results, key=cost)


def order_threads(strips: Integers, links: Flags) -> Integers:
    """The rank of each thread among all at its time, with the strips left in their order.

    `links` is by time, group, topic, and topic at the time before.
    """
    count, groups = links.shape[:2]
    first = strips[:, :, None] * groups + np.arange(groups)
    ranks = first.copy()
    best, least = first, thread_crossings(first, links)
    for sweep in range(_SWEEPS):
        for time, fixed in _turns(count, sweep):
            joined = links[time] if fixed < time else links[fixed].swapaxes(1, 2)
            total, degree = np.einsum("gij,jg->ig", joined, ranks[fixed]), joined.sum(axis=2).T
            centres = np.where(degree > 0, total / np.maximum(degree, 1), ranks[time])
            ranks[time] = strips[time, :, None] * groups + _ranks(ranks[time], centres)
        if (crossings := thread_crossings(ranks, links)) < least:
            best, least = ranks.copy(), crossings
    return best


def strip_crossings(ranks: Integers, alive: Flags) -> int:
    above = ranks[:, :, None] < ranks[:, None]
    both = alive[1:] & alive[:-1]
    return int(((above[1:] != above[:-1]) & both[:, :, None] & both[:, None]).sum()) // 2


def thread_crossings(ranks: Integers, links: Flags) -> int:
    crossings = 0
    for time in range(1, len(links)):
        group, topic, before = np.nonzero(links[time])
        left, right = ranks[time - 1, before, group], ranks[time, topic, group]
        crossings += int(((left[:, None] < left) & (right[:, None] > right)).sum())
    return crossings


def _sweep(
    ranks: Integers,
    links: Floats,
    side: Callable[[int], Integers],
    cost: Callable[[Integers], tuple[int, int]],
) -> Integers:
    results = [ranks.copy()]
    for sweep in range(_SWEEPS):
        for time, fixed in _turns(len(ranks), sweep):
            joined = links[time] if fixed < time else links[fixed].T
            centres = joined @ ranks[fixed] / joined.sum(axis=1)
            ranks[time] = _ranks(ranks[time], centres.round(9), side(time))
        results.append(ranks.copy())
    return min(results, key=cost)


def _turns(count: int, sweep: int) -> list[tuple[int, int]]:
    """The time to sort and the neighbour to hold fixed: forwards, then backwards."""
    if sweep % 2:
        return [(time, time + 1) for time in range(count - 2, -1, -1)]
    return [(time, time - 1) for time in range(1, count)]


def _ranks(*keys: np.ndarray) -> Integers:
    """Along the last axis, by the last key first."""
    return np.lexsort(keys).argsort(axis=-1)
