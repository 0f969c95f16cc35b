"""Layers, branches and returns in pixels (LoyalTracker, sections 5.1.2 and 5.1.3).

A move between two levels is one branch, in the colour of the more loyal level. It is rooted on
that layer's top edge, rises through a lane of its own, and bends into a bundle in the less loyal
layer, or in the sky for a move to or from outside. Outflow is rooted at the earlier time point
and inflow at the later, so each cell has its outflow on the left and its inflow on the right.

Departure: the paper does not say how a branch that is wider than its cell is drawn. Here branches
have one scale of their own, as large as the cells allow and never larger than the layers'.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.compilers.marks.flow.layout.forces import MAX_REACH, settle
from wakeline.compilers.scales import Band, Linear
from wakeline.compilers.scene.primitives import ease
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.loyalty.history import History

HEADROOM = 72.0  # room above the tallest stack for newcomers, leavers and returns
_OUTER_BUNDLE = 28.0
_LIFT = 16.0  # between the stack and the underside of a bundle in the sky
_LANES = 0.3  # the share of a cell that the lanes of one side may take
_BEND = 0.09


@dataclass(frozen=True)
class PixelScales:
    """One scale's measures, shared by all the providers that are compared."""

    periods: Band
    layer: float
    """Pixels for each user in a layer."""
    branch: float
    """Pixels for each user in a branch."""
    widest: float
    """What `branch` may grow to when a zoom widens the cells."""

    @property
    def step(self) -> float:
        return self.periods.step

    @property
    def x(self) -> Floats:
        return np.asarray(self.periods(np.arange(len(self.periods.domain))))


@dataclass(frozen=True)
class Stream:
    """One provider at one scale."""

    sizes: Integers
    """Users by period and level."""
    edges: Floats
    """By period, the top of each layer and then the baseline."""
    moves: pd.DataFrame
    """`t`, `source`, `target` and `users`. All but those who stay have a branch: `root` (its y),
    `bend` (the y where it leaves its lane), `lane` (users between the time point and its middle),
    `reach` and `node` (the bundle's end, as x from the time point, and y), `bundle` (its users) and
    `slot` (users from the middle of the bundle down to the branch's own middle)."""
    returns: pd.DataFrame
    """`t`, `missed` and `users`, with the ends `x`, `y`, `x2`, `y2` of the link."""

    def obstacles(self, ruler: PixelScales) -> Iterator[tuple[float, float, float, float]]:
        """Boxes around the stack and the branches above it, for labels to keep off."""
        x, floor = ruler.x, self.edges[0, -1]
        for middle, top in zip(x, self.edges[:, 0], strict=True):
            yield middle - ruler.step / 2, top - 4, middle + ruler.step / 2, floor
        moves = self.moves[(self.moves["source"] < 0) | (self.moves["target"] < 0)]
        for move in moves[moves["reach"] > 0].drop_duplicates(["t", "node"]).to_dict("records"):
            left = x[move["t"]] if move["target"] < 0 else x[move["t"] + 1] - move["reach"]
            yield (
                left,
                move["node"] - move["bundle"] * ruler.branch / 2,
                left + move["reach"],
                floor,
            )


def measure(histories: Sequence[History], periods: Band, users: Linear) -> PixelScales:
    layer = users.length / users.domain[1]
    branches = [_branches(_drawn(history)) for history in histories]
    lanes = max(1, *((_lanes(users) + users).max(initial=0) for users in branches))
    sky = max(1, *(users[:, :, 0].sum(axis=-1).max(initial=0) for users in branches))
    widest = min(layer, _OUTER_BUNDLE / sky)
    return PixelScales(periods, layer, min(widest, _LANES * periods.step / lanes), widest)


def lay_out(history: History, ruler: PixelScales, baseline: float, return_within: int) -> Stream:
    sizes, moves = history.layer_sizes, history.moves
    below = np.cumsum(sizes[:, ::-1], axis=1)[:, ::-1]
    edges = baseline - ruler.layer * np.column_stack([below, np.zeros(len(sizes))])

    users, uses = _branches(_drawn(history)), _branches(moves.mean_uses)
    lanes, bundles = _lanes(users), users.sum(axis=-1)
    extent = ((lanes + users) * (users > 0)).max(axis=-1) * ruler.branch / ruler.step
    share = _loyalty_share(history, (users * uses).sum(axis=-1) / np.maximum(bundles, 1))
    near = np.stack([edges[:-1], edges[1:]])  # at the root's time point, by side
    far = near[::-1]
    half = bundles * ruler.branch / 2

    def track(reach: Floats) -> Floats:
        bottom = near[..., :-1] + (far - near)[..., :-1] * ease(reach)
        top = np.roll(near, 1, -1)[..., :-1] + np.roll(far - near, 1, -1)[..., :-1] * ease(reach)
        room = np.minimum(half, (bottom - top) / 2)
        height = np.clip(top + share * (bottom - top), top + room, bottom - room)
        height[..., 0] = (np.minimum(bottom, near[..., :-1]) - half)[..., 0] - _LIFT
        return height

    least = np.minimum(extent + _BEND, MAX_REACH)
    reach = settle(2 * half / ruler.step, least, lambda r: track(r) / ruler.step)
    node = track(reach)

    t, source, target = np.nonzero(moves.users)
    side = (target > source).astype(int)
    bundle = np.minimum(np.minimum(source, target), len(history.bins) - 1)
    level = np.maximum(source, target) - 1
    count, lane = moves.users[t, source, target], lanes[side, t, bundle, level]
    spread = ease((lane + count) * ruler.branch / ruler.step)

    def foot(layer: Integers) -> Floats:
        """Just under a layer's top edge, all across the branch's lane."""
        edge = near[side, t, layer]
        return np.maximum(edge, edge + (far[side, t, layer] - edge) * spread) + 0.6

    bend = np.where(bundle, foot(bundle), near[side, t, 0] + 0.6)
    above = np.cumsum(users[..., ::-1], axis=-1)[..., ::-1] - users
    branch = pd.DataFrame(
        {
            "root": foot(level),
            "bend": np.maximum(bend, (node + half)[side, t, bundle]),
            "lane": lane + count / 2,
            "reach": reach[side, t, bundle] * ruler.step,
            "node": node[side, t, bundle],
            "bundle": bundles[side, t, bundle],
            "slot": above[side, t, bundle, level] + count / 2 - bundles[side, t, bundle] / 2,
        }
    )
    branch.loc[(source == target) | ~history.comparable[t]] = 0.0
    rows = pd.DataFrame({"t": t, "source": source - 1, "target": target - 1, "users": count})
    returns = _returns(history, return_within, ruler, reach[..., 0], node[..., 0])
    return Stream(sizes, edges, rows.join(branch), returns)


def spread(wanted: Floats, gap: float, low: float, high: float) -> Floats:
    """Rising places as near those wanted as they can be, in bounds and at least `gap` apart."""
    steps = gap * np.arange(len(wanted))
    packed = wanted - steps
    middle = (np.maximum.accumulate(packed) + np.minimum.accumulate(packed[::-1])[::-1]) / 2
    return np.clip(middle, low, high - steps[-1]) + steps


def _drawn(history: History) -> Integers:
    """The moves, but for those that an incomplete period may have caused."""
    return history.moves.users * history.comparable[:, None, None]


def _branches(moves: np.ndarray) -> np.ndarray:
    """Moves by side, cell, bundle (the less loyal level + 1) and root level; 0 for no branch."""
    levels = moves.shape[1] - 1
    return np.triu(np.stack([moves.transpose(0, 2, 1), moves])[..., :levels, 1:])


def _lanes(users: Integers) -> Floats:
    """Where each branch's lane starts, in users from the time point, so that none cross.

    Bundles that rise higher run further in, and within a bundle so do branches from deeper
    layers. A bundle only has to clear the earlier branches that pass through its own layer.
    """
    starts = np.zeros(users.shape)
    for bundle in range(users.shape[2]):
        passing = ((starts + users) * (users > 0))[:, :, :bundle, bundle:]
        own = users[:, :, bundle]
        deeper = np.cumsum(own[..., ::-1], axis=-1)[..., ::-1] - own
        starts[:, :, bundle] = passing.max(axis=(2, 3), initial=0)[..., None] + deeper
    return starts * (users > 0)


def _loyalty_share(history: History, mean_uses: Floats) -> Floats:
    """How far down its layer a bundle's mean loyalty lies. The first bundle is the sky's."""
    low, high = np.array([-1, *history.bins[:-1]]), np.array(history.bins)
    return np.clip((mean_uses - low + 0.5 * (not history.money)) / (high - low), 0, 1)


def _returns(
    history: History, within: int, ruler: PixelScales, reach: Floats, node: Floats
) -> pd.DataFrame:
    counts, broken = history.returns(within), np.cumsum(np.append(0, ~history.complete))
    t, missed = np.nonzero(counts)
    seen = broken[t + missed + 3] == broken[t]
    t, missed = t[seen], missed[seen]
    back = t + missed + 1  # the cell in which they come in again
    return pd.DataFrame(
        {
            "t": t,
            "missed": missed + 1,
            "users": counts[t, missed],
            "x": ruler.x[t] + reach[0, t] * ruler.step,
            "y": node[0, t],
            "x2": ruler.x[back + 1] - reach[1, back] * ruler.step,
            "y2": node[1, back],
        }
    )
