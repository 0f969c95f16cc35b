"""Where knots, stems and knotlines go (sections 7.1.2 and 7.2). Lengths are pixels before zoom."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wakeline.transforms.arrays import Floats

LEAST_RADIUS, MOST_RADIUS = 3.2, 18.0
LEAST_STEM = 12.0
LINE_GAP = 14.0
_KNOT_GAP = 0.6
_PROFILE, _MOST_PROFILES = 60, 3000  # categories, and distinct profiles, that are clustered


@dataclass(frozen=True)
class Stretch:
    """A scale from magnitudes to pixels that is logarithmic above `unit`, so none can swamp it."""

    unit: float
    top: float
    least: float
    most: float
    power: float = 1

    def __call__(self, values: ArrayLike) -> Floats:
        magnitude = np.minimum(np.abs(np.nan_to_num(np.asarray(values, float))), self.top)
        share = np.log1p(magnitude / self.unit) / math.log1p(self.top / self.unit)
        return np.asarray(self.least + (self.most - self.least) * share**self.power)


def _middle_and_top(values: ArrayLike) -> tuple[float, float]:
    magnitudes = np.abs(np.nan_to_num(np.asarray(values, float)))
    positive = magnitudes[magnitudes > 0]
    return (float(np.median(positive)), float(positive.max())) if len(positive) else (1.0, 1.0)


def radius_scale(sizes: ArrayLike) -> Stretch:
    """The largest knot grows with its distance from the rest, and far more if it is a rare one."""
    middle, top = _middle_and_top(sizes)
    falling = -np.sort(-np.abs(np.nan_to_num(np.asarray(sizes, float))))
    common = max(middle, falling[min(max(25, len(falling) // 25), len(falling) - 1)])
    most = 5 + 3.3 * math.log10(top / common) + 0.8 * math.log10(common / middle)
    return Stretch(middle / 4, top, LEAST_RADIUS, min(most, MOST_RADIUS), 1.8)


def stem_scale(totals: ArrayLike, room: float) -> Stretch:
    middle, top = _middle_and_top(totals)
    return Stretch(middle / 4, top, max(LEAST_STEM, room / 4), room)


def bunch(stem: ArrayLike, radius: Floats, room: ArrayLike) -> tuple[Floats, Floats]:
    """How far each knot is to the left of the place beside its stem, and how far above the foot.

    Knots of one `stem` are consecutive. They pile up from its foot like the notes of a chord, and
    start another pile further left where there is no more `room`.
    """
    left, up = np.zeros(len(radius)), np.zeros(len(radius))
    current, offset, height, widest = None, 0.0, 0.0, 0.0
    rooms = np.broadcast_to(np.asarray(room, float), radius.shape).tolist()
    for index, (own, r) in enumerate(zip(np.asarray(stem).tolist(), radius.tolist(), strict=True)):
        if own != current:
            current, offset, height, widest = own, 0.0, 0.0, 0.0
        elif height + 2 * r > rooms[index]:
            offset, height, widest = offset + widest + _KNOT_GAP, 0.0, 0.0
        left[index], up[index] = offset, height + r
        height, widest = height + 2 * r + _KNOT_GAP, max(widest, 2 * r)
    return left, up


def pack(starts: Sequence[float], ends: Sequence[float]) -> list[int]:
    """Algorithm 1: each knotline, in the order given, takes the first lane in which it has room.

    A lane is a bit for each pixel, which makes the test for overlap one operation.
    """
    lanes: list[int] = []
    placed, origin = [], math.floor(min(starts, default=0))
    tried: dict[tuple[int, int], int] = {}  # lanes only fill up, so a span need not look back
    for start, end in zip(starts, ends, strict=True):
        first, last = math.floor(start) - origin, math.ceil(end + LINE_GAP) - origin
        span, lane = (1 << last) - (1 << first), tried.get((first, last), 0)
        while lane < len(lanes) and lanes[lane] & span:
            lane += 1
        lanes += [0] * (lane == len(lanes))
        lanes[lane] |= span
        tried[first, last] = lane + 1
        placed.append(lane)
    return placed


def by_similarity(knots: pd.DataFrame) -> list[int]:
    """The lines, with those that sell alike together: the paper's similarity-based order.

    They are clustered by the cosine of their transactions in each category, with average linkage.
    At each fork, the side with the most salient line comes first.
    """
    from scipy.cluster.hierarchy import linkage

    common = knots.groupby("category")["count"].sum().nlargest(_PROFILE).index
    category = knots["category"].where(knots["category"].isin(common), "")
    counts = knots["count"].groupby([knots["line"], category]).sum().unstack(fill_value=0)
    shares = counts.to_numpy(float) / np.linalg.norm(counts, axis=1, keepdims=True)
    for digits in (2, 1, 0):  # the work is quadratic, so near-equal profiles count as one
        profiles, which = np.unique(shares.round(digits), axis=0, return_inverse=True)
        if len(profiles) <= _MOST_PROFILES:
            break
    clusters = {p: counts.index[which == p].tolist() for p in range(len(profiles))}
    if len(profiles) > 1:
        merges = linkage(profiles + 1e-9, "average", "cosine")[:, :2].astype(int)
        for number, pair in enumerate(merges.tolist(), len(profiles)):
            one, other = sorted(clusters.pop(side) for side in pair)
            clusters[number] = one + other
    return list(clusters.popitem()[1])


def room_for_labels(x: Floats, widths: Floats, factors: Sequence[float]) -> Floats:
    """The least zoom at which each label clears those before it, or infinity."""
    since = np.full(len(x), np.inf)
    for factor in factors:
        for index in np.flatnonzero(np.isinf(since)):
            shown = np.isfinite(since)
            apart = np.abs(x[shown] - x[index]) * factor >= (widths[shown] + widths[index]) / 2 + 3
            if apart.all():
                since[index] = factor
    return since
