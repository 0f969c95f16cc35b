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
    # In units of the bound, and with weights that sum to 1, so the solver's tolerances always fit.
    scale = (weights.wiggle + weights.symmetry) or 1
    drift, stayers = np.diff(stack.offsets, axis=0) / bound, stack.staying.sum(axis=1)
    wiggle, lean = weights.wiggle / scale, weights.symmetry / scale * stack.continues
    # Both sums are of squares of a move plus a constant, so together they are one such square.
    stiffness = wiggle * stayers + lean
    pull = wiggle * (drift * stack.staying).sum(axis=1) + lean * np.diff(stack.middles) / bound
    wanted = {time: distance / bound - drift[time, topic] for time, topic, distance in patterns}
    edge = _solve(stiffness, pull, _SETTLE / scale, room / bound, wanted)
    return np.clip((edge * bound).round(2), 0, room)


def _solve(
    stiffness: Floats, pull: Floats, settle: float, room: Floats, wanted: dict[int, float]
) -> Floats:
    """The edge e in [0, room], with moves d, for the least of

    sum(stiffness d² + 2 pull d) + settle sum(e²) + `_INSIST` sum(|d - wanted|).

    Each absolute value is a further unknown that bounds it from above.
    """
    import clarabel
    from scipy import sparse

    count, extra = len(room), len(wanted)
    edges = sparse.eye(count, count + extra, format="csr")
    bounds = sparse.eye(extra, count + extra, count, format="csr")
    moves, targets = edges[1:] - edges[:-1], np.array([*wanted.values()])
    squares = moves.T @ sparse.diags(stiffness) @ moves + settle * edges.T @ edges
    linear = 2 * moves.T @ pull + _INSIST * (np.arange(count + extra) >= count)
    steered = moves[list(wanted)]
    limited = sparse.vstack([-edges, edges, steered - bounds, -steered - bounds], format="csc")
    limits = np.concatenate([0 * room, room, targets, -targets])
    settings = clarabel.DefaultSettings()
    settings.verbose = False
    cones = [clarabel.NonnegativeConeT(len(limits))]
    upper = sparse.triu(2 * squares, format="csc")
    found = clarabel.DefaultSolver(upper, linear, limited, limits, cones, settings).solve()
    if not str(found.status).endswith("Solved"):
        raise WakelineError("the river cannot be laid out. Try other `wiggle` and `symmetry`.")
    return np.array(found.x[:count])
