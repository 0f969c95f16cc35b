"""Where knots, stems and knotlines go (sections 7.1.2 and 7.2). Lengths are pixels before zoom."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from wakeline.compilers.memo import memoized
from wakeline.compilers.scales import Band, Log
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.arrays import Floats

MIN_RADIUS, MAX_RADIUS = 3.2, 18.0
MIN_STEM = 11.0
LINE_GAP = 14.0
FLAG, TAG_SIZE = 7, 11  # the width of a tag's pennant, and the size of its count
CLEARANCE = 13  # between one stem and the last pile of the next
HUE_CODES = 1000  # a stem's `flag` is this times the count of its top tagged knot, plus its hue
_MIN_ROOM, _MAX_ROOM = 38, 90
_LABELLED_RADIUS = 16  # a radius
_KNOT_GAP = 0.6
_PROFILE, _MAX_PROFILES = 60, 3000  # categories, and distinct profiles, that are clustered


Extent = tuple[float, float]


def magnitudes(values: ArrayLike) -> Floats:
    return np.abs(np.nan_to_num(np.asarray(values, float)))


def extent_of(values: ArrayLike, quantile: float = 0.5) -> Extent:
    """From a quarter of this quantile to the largest, for a logarithmic scale."""
    positive = (sizes := magnitudes(values))[sizes > 0]
    if not len(positive):
        return 0.25, 1.0
    return float(np.quantile(positive, quantile)) / 4, float(positive.max())


@dataclass(frozen=True)
class Radius:
    """Logarithmic, so that no knot can swamp the rest, but bent so that the largest stand out."""

    share: Log
    largest: float

    def __call__(self, values: ArrayLike) -> Floats:
        grown = self.share(magnitudes(values)) ** 1.8
        return np.asarray(MIN_RADIUS + (self.largest - MIN_RADIUS) * grown)


def radius_scale(sizes: ArrayLike, extent: Extent | None = None) -> Radius:
    """The largest knot grows with its distance from the rest, and far more if it is a rare one."""
    low, top = extent = extent or extent_of(sizes)
    falling = -np.sort(-magnitudes(sizes))
    common = max(4 * low, falling[min(max(25, len(falling) // 25), len(falling) - 1)])
    most = 5 + 3.3 * math.log10(top / common) + 0.8 * math.log10(common / (4 * low))
    return Radius(Log(extent, (0, 1), clamp=True), min(most, MAX_RADIUS))


def stem_scale(extent: Extent, room: float) -> Log:
    return Log(extent, (MIN_STEM, room), clamp=True)


def stack_knots(stem: ArrayLike, radius: Floats, room: ArrayLike) -> tuple[Floats, Floats]:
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
        if len(profiles) <= _MAX_PROFILES:
            break
    clusters = {p: counts.index[which == p].tolist() for p in range(len(profiles))}
    if len(profiles) > 1:
        merges = linkage(profiles + 1e-9, "average", "cosine")[:, :2].astype(int)
        for number, pair in enumerate(merges.tolist(), len(profiles)):
            one, other = sorted(clusters.pop(side) for side in pair)
            clusters[number] = one + other
    return list(clusters.popitem()[1])


def label_zooms(x: Floats, widths: Floats, factors: Sequence[float]) -> Floats:
    """The least zoom at which each label clears those before it, or infinity."""
    since = np.full(len(x), np.inf)
    for factor in factors:
        for index in np.flatnonzero(np.isinf(since)):
            shown = np.isfinite(since)
            apart = np.abs(x[shown] - x[index]) * factor >= (widths[shown] + widths[index]) / 2 + 3
            if apart.all():
                since[index] = factor
    return since


class Notation:
    """Knots and stems measured for a plot that is `width` wide.

    Nothing here depends on how many lines fit, so a knot looks the same in any budget.
    """

    def __init__(
        self, knots: pd.DataFrame, intervals: int, width: float, extents: Mapping[str, Extent]
    ) -> None:
        self.width, self._pile_width = width, width / intervals - CLEARANCE
        self.max_zoom = max(4.0, min(128.0, intervals / 2))
        self.radius = radius_scale(knots["size"], extents["size"])
        knots = knots.sort_values(["line", "t", "row", "knot"], ignore_index=True)
        knots["r"] = self.radius(knots["size"]).round(1)
        knots["stem_id"] = knots.groupby(["line", "t"]).ngroup()
        self.room = self._room(knots)
        """The height of the tallest stem."""
        self.length = stem_scale(extents["stem"], self.room)
        totals = magnitudes(knots.groupby("stem_id")["stem"].transform("sum"))
        knots["length"] = self.length(totals)
        knots["left"], knots["up"] = self._piles(knots)
        knots["wide"] = knots.groupby("stem_id")["left"].transform("max")
        knots["reach"] = 2 * knots["r"] + knots["left"] + 1  # to the left of its stem
        rough = width / intervals
        over = knots["reach"] - (knots["t"] + 0.5) * rough * 0.9
        margin = float(np.clip(math.ceil(over.max()), 0, width / 4))
        self.pixels = (margin, width - max(0, 10 - rough / 2))
        """The ends of the time scale, with room for the first knots and the last flags."""
        self.places = Band([""] * intervals, self.pixels)
        knots["x"] = self.places(knots["t"])
        self.knots = knots.assign(tag=self._tags(knots))

    @staticmethod
    @memoized
    def of(
        knots: pd.DataFrame, intervals: int, width: float, extents: Mapping[str, Extent]
    ) -> Notation:
        return Notation(knots, intervals, width, extents)

    def stems(self, lines: ArrayLike) -> pd.DataFrame:
        """Those of these lines, as the browser sums them when nothing is filtered."""
        knots = self.knots[self.knots["line"].isin(np.asarray(lines))]
        knots = knots.assign(
            pile=knots["up"] + knots["r"],
            flag=(knots["count"] * HUE_CODES + knots["hue"]) * knots["tagged"],
            tag=knots["tag"].where(knots["tagged"]),
        )
        stems = knots.groupby(["line", "t"], as_index=False).agg(
            stem=("stem", "sum"),
            peak=("peak", "max"),
            salient=("salient", "sum"),
            pile=("pile", "max"),
            flag=("flag", "max"),
            tag=("tag", "min"),
        )
        following = stems.groupby("line")[["t", "stem"]].shift(-1)
        return stems.assign(next_t=following["t"], next_stem=following["stem"])

    def extents(self, labels: Floats) -> pd.DataFrame:
        """Each line's `first` and `last` interval, and the `start` and `end` between which all of
        it lies, with its tags and a label of this width."""
        knots, by_line = self.knots, self.knots["line"]
        digits = np.log10(knots["count"].astype(float)) // 1 + 1
        side = np.where(knots["tag"] > 0, np.maximum(FLAG, 4 * digits), 1)
        left = np.maximum(knots["reach"], np.maximum(side, 10))
        lines = knots.groupby("line").agg(first=("t", "min"), last=("t", "max"))
        label = np.minimum(self.places(lines["first"]) - 9, self.width - labels)
        lines["start"] = np.minimum((knots["x"] - left).groupby(by_line).min(), label)
        lines["end"] = np.maximum((knots["x"] + side).groupby(by_line).max(), label + labels)
        return lines

    def labelled(self, count: int) -> list[int]:
        """The knots that are large enough to hold their own figure, with no other such near."""
        knots = self.knots[(self.knots["r"] >= _LABELLED_RADIUS) & (self.knots["line"] < count)]
        gaps = knots["x"].groupby(knots["line"]).diff()
        crowded = (gaps < 2 * MAX_RADIUS) | (gaps.shift(-1) < 2 * MAX_RADIUS)
        return knots["knot"][~crowded].tolist()

    def _room(self, knots: pd.DataFrame) -> float:
        """Lanes grow until most of the top sellers' stems hold their knots without crowding."""
        top = knots[knots["line"] < 20]
        piled = float((2 * top["r"] + 0.6).groupby(top["stem_id"]).sum().quantile(0.9))
        piles = np.clip(self._pile_width // (2 * top["r"].max()), 1, 2)
        return float(np.clip(math.ceil(1.1 * piled / piles), _MIN_ROOM, _MAX_ROOM))

    def _piles(self, knots: pd.DataFrame) -> tuple[Floats, Floats]:
        """Piles stay below the top of their stem if there is room for them side by side."""
        radius, lengths = knots["r"].to_numpy(), knots["length"].to_numpy()
        left, _ = stack_knots(knots["stem_id"], radius, lengths)
        fits = (
            pd.Series(left + radius).groupby(knots["stem_id"]).transform("max") <= self._pile_width
        )
        return stack_knots(knots["stem_id"], radius, np.where(fits, lengths, self.room))

    def _tags(self, knots: pd.DataFrame) -> Floats:
        """0 for no tag; else the zoom from which its count has room, which may be beyond reach."""
        since, x = np.zeros(len(knots)), knots["x"].to_numpy()
        widths = text_width("0", TAG_SIZE, bold=True) * (
            np.log10(knots["count"].to_numpy()) // 1 + 1.5
        )
        factors = [2**n for n in range(math.floor(math.log2(self.max_zoom)) + 1)]
        tagged = knots[knots["tagged"]].sort_values("count", ascending=False, kind="stable")
        for places in tagged.groupby("line").indices.values():
            own = tagged.index[places]
            since[own] = label_zooms(x[own], widths[own], factors)
        return since.clip(max=999)
