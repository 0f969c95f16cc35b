"""Where the two stacks lie: the quadratic programme of EvoRiver's equations 3 and 4.

Constraint 3a makes each stack rigid, so the only unknown at each time is its distance from the
gap. Constraint 3c is met by a level gap, which lets a reader tell the sign from height alone.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from wakeline.grammar.errors import WakelineError
from wakeline.transforms.arrays import Flags, Floats, Integers

_LARGE = 0.3  # of the river's thickest stack, for both parties to a pattern
_APART = 4  # times between two enhanced patterns, so that each stands out
_NEARBY, _PLAY = 2, 10.0  # times and px: see `banks`
_SETTLE = 0.002  # of positions that equation 3 finds equally good, prefer those near the gap
_INSIST = 50  # times the weights: above any force of equation 3, so that 4 holds wherever it can


@dataclass(frozen=True)
class Weights:
    wiggle: float = 1
    symmetry: float = 20
    enhance: float = 0.5


class Pattern(NamedTuple):
    """Strips converge or diverge after `time`, and `topic` should move outwards by `distance`."""

    time: int
    topic: int
    distance: float


@dataclass(frozen=True)
class Stack:
    """The strips on one side of the gap, by time and topic."""

    members: Flags
    offsets: Floats
    """From the stack's edge at the gap to the middle of each member."""
    totals: Floats

    @classmethod
    def of(cls, members: Flags, slots: Floats, outwards: Integers) -> Stack:
        sizes, order = slots * members, outwards.argsort(axis=1)
        ends = np.take_along_axis(sizes, order, 1).cumsum(axis=1)
        return cls(
            members, np.take_along_axis(ends, order.argsort(axis=1), 1) - sizes / 2, ends[:, -1]
        )

    @property
    def staying(self) -> Flags:
        return self.members[1:] & self.members[:-1]

    @property
    def middles(self) -> Floats:
        """S of equation 3, from the stack's edge."""
        return (self.offsets * self.members).sum(axis=1) / np.maximum(self.members.sum(axis=1), 1)

    @property
    def continues(self) -> Flags:
        return (self.totals[1:] > 0) & (self.totals[:-1] > 0)


def find_patterns(stack: Stack, other: Stack, thickness: Floats, gamma: float) -> list[Pattern]:
    """Where a large strip joins or leaves a large one that stays in this stack.

    Equation 4 sets the size of a move, which is not convex. Its sign is taken from the direction
    of the strip that crosses: the one that stays moves to meet an arrival, and away from a leaver.
    """
    own = thickness * stack.members
    large = _LARGE * max(own.sum(axis=1).max(), (thickness * other.members).sum(axis=1).max())
    found = []
    for time, stays in enumerate(stack.staying):
        arrives = stack.members[time + 1] & other.members[time]
        leaves = stack.members[time] & other.members[time + 1]
        for joined, movers, sign in ((time + 1, arrives, -1), (time, leaves, 1)):
            # A strip that is thin before or after would make no pattern to see.
            lasting = np.minimum(thickness[time], thickness[time + 1])
            size = min((lasting * movers).max(), (lasting * stays).max())
            if gamma and size > 0 and size >= large / 2 and own[joined] @ (movers | stays) >= large:
                move = sign * gamma * own[joined].sum()
                found.append((size, Pattern(time, int((lasting * stays).argmax()), move)))
    chosen: list[Pattern] = []
    for _, pattern in sorted(found, reverse=True):
        if all(abs(pattern.time - earlier.time) >= _APART for earlier in chosen):
            chosen.append(pattern)
    return sorted(chosen)


def banks(stack: Stack, bound: float, patterns: Sequence[Pattern] = ()) -> Floats:
    """B of constraint 3b at each time: a little beyond the stack's thickest nearby.

    With one B for all times, a thin stack floats far from the gap, and every change of sign
    becomes a long plunge. A pattern gets all the room there is.
    """
    padded = np.pad(stack.totals, _NEARBY)
    limits = np.lib.stride_tricks.sliding_window_view(padded, 2 * _NEARBY + 1).max(axis=1) + _PLAY
    for pattern in patterns:
        limits[max(pattern.time - _APART, 0) : pattern.time + _APART + 2] = bound
    return np.minimum(limits, bound)


def place_stack(
    stack: Stack, bound: float, weights: Weights, patterns: Sequence[Pattern] = ()
) -> Floats:
    """The stack's distance from the gap at each time, keeping it within `bound`."""
    room = np.maximum(banks(stack, bound, patterns) - stack.totals, 0)
    if len(room) == 1 or not stack.members.any():
        return np.zeros_like(room)
    import cvxpy as cp

    # In units of the bound, and with weights that sum to 1, so the solver's tolerances always fit.
    scale = (weights.wiggle + weights.symmetry) or 1
    edge = cp.Variable(len(room))
    move, drift = cp.diff(edge), np.diff(stack.offsets, axis=0) / bound
    stayers = stack.staying.sum(axis=1)
    # A sum of squares about one unknown is, but for a constant, that of their mean.
    mean_drift = (drift * stack.staying).sum(axis=1) / np.maximum(stayers, 1)
    wiggle = cp.sum_squares(cp.multiply(np.sqrt(stayers), move + mean_drift))
    lean = cp.sum_squares(cp.multiply(stack.continues * 1.0, move + np.diff(stack.middles) / bound))
    cost = weights.wiggle * wiggle + weights.symmetry * lean + _SETTLE * cp.sum_squares(edge)
    cost /= scale
    for time, topic, distance in patterns:
        cost += _INSIST * cp.abs(move[time] + drift[time, topic] - distance / bound)
    cp.Problem(cp.Minimize(cost), [edge >= 0, edge <= room / bound]).solve(solver=cp.CLARABEL)
    if edge.value is None:
        raise WakelineError("the river cannot be laid out. Try other `wiggle` and `symmetry`.")
    return np.clip((edge.value * bound).round(2), 0, room)
