"""Moves added up into flows: gross, net, or as the change between two stretches of time.

Rows are those of `_flows`. Those of a comparison have one step, and `before` and `after` too.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.places import atlas
from wakeline.transforms.places.gazetteer import EARTH_RADIUS, on_sphere
from wakeline.transforms.places.known import country_codes
from wakeline.transforms.places.traffic import Kind

_BASE = 1 << 20  # above any number of places or steps


@dataclass(frozen=True, eq=False)
class Flows:
    origin: Integers
    destination: Integers
    history: pd.DataFrame
    """By `flow` and `step`: the `size` to draw, and the `count` of moves that this stands for."""

    @classmethod
    def of(cls, rows: pd.DataFrame, net: bool = False, leads: Integers | None = None) -> Flows:
        """`leads` gives each place another that stands for it. Moves within one are no flow."""
        ends = [rows[end].to_numpy() for end in ("origin", "destination")]
        a, b = ends if leads is None else (leads[end] for end in ends)
        keys, group = np.unique(
            (a * _BASE + b) * _BASE + rows["step"].to_numpy(), return_inverse=True
        )
        summed = [name for name in ("count", "before", "after") if name in rows]
        sums = {name: np.bincount(group, rows[name], len(keys)).round(9) for name in summed}
        pair, step = np.divmod(keys, _BASE)
        a, b = np.divmod(pair, _BASE)
        if net:
            back = pd.Series(sums["count"], keys).reindex((b * _BASE + a) * _BASE + step)
            sums["count"] = (sums["count"] - back.fillna(0).to_numpy()).round(9)
        size = np.abs(sums["after"] - sums["before"]).round(9) if "after" in sums else sums["count"]
        kept = (a != b) & (size > 0)
        pairs, flow = np.unique(pair[kept], return_inverse=True)
        columns = {name: one[kept] for name, one in {"step": step, "size": size, **sums}.items()}
        return cls(pairs // _BASE, pairs % _BASE, pd.DataFrame({**columns, "flow": flow}))

    def __len__(self) -> int:
        return len(self.origin)

    @cached_property
    def total(self) -> Floats:
        return np.bincount(self.history["flow"], self.history["size"], len(self)).astype(float)

    @cached_property
    def weight(self) -> Floats:
        """The largest share that each has of any period."""
        rows, found = self.history, np.zeros(len(self))
        whole = np.bincount(rows["step"], rows["size"])
        np.maximum.at(found, rows["flow"].to_numpy(), rows["size"].to_numpy() / whole[rows["step"]])
        return found

    def at(self, step: int, column: str = "size") -> Floats:
        flow, steps, values = (self.history[name].to_numpy() for name in ("flow", "step", column))
        now = steps == step
        return np.bincount(flow[now], values[now], len(self)).astype(float)

    def largest(self, count: int, step: int | None = None) -> Integers:
        """Those that are among the largest of a period, or of any. The largest come first."""
        flow, steps, places = self._ranked
        wanted = (places < count) if step is None else (places < count) & (steps == step)
        return np.asarray(pd.unique(flow[wanted]))

    @cached_property
    def _ranked(self) -> tuple[Integers, Integers, Integers]:
        """Each row's flow, step and rank within that step, from the largest row down."""
        rows = self.history.sort_values("size", ascending=False, kind="stable")
        ranks = np.asarray(rows.groupby("step").cumcount(), np.int64)
        return np.asarray(rows["flow"], np.int64), np.asarray(rows["step"], np.int64), ranks

    def ends(self, flows: Integers | Flags) -> Integers:
        return np.asarray(
            pd.unique(np.column_stack([self.origin, self.destination])[flows].ravel())
        )

    def holds(self, rows: pd.DataFrame, flows: Integers | Flags) -> Flags:
        """Which rows belong to these flows."""
        keys = (self.origin * _BASE + self.destination)[flows]
        return np.isin(rows["origin"].to_numpy() * _BASE + rows["destination"].to_numpy(), keys)


def size_threshold(sizes: Floats, share: float, fewest: int = 1) -> float:
    """The size down to which the largest flows, `fewest` or more, carry `share` of the whole."""
    ranked = -np.sort(-sizes[sizes > 0])
    if share >= 1 or len(ranked) < fewest:
        return 0.0
    return float(ranked[max(np.searchsorted(ranked.cumsum(), share * ranked.sum()), fewest - 1)])


def compared(rows: pd.DataFrame, before: range, after: range) -> pd.DataFrame:
    """The rows of two runs of steps, as one step. Runs of unequal length give a period's mean."""
    runs = {"before": before, "after": after}
    rows = rows[rows["step"].isin([*before, *after])]
    parts = {
        name: rows["count"]
        * rows["step"].isin(run)
        / (len(run) if len(before) != len(after) else 1)
        for name, run in runs.items()
    }
    return rows.assign(step=0, **parts)


def place_traffic(rows: pd.DataFrame, slots: Integers, steps: int) -> Floats:
    """Departures, arrivals and round trips, by slot and step. A place's slot may be -1, for none.

    With one step, all are added up. A comparison gives its later stretch.
    """
    count, slot = int(slots.max()) + 1, np.append(slots, -1)  # an unknown place is -1 too
    origin, destination, kind = (rows[c].to_numpy() for c in ("origin", "destination", "kind"))
    step = rows["step"].to_numpy() * (steps > 1)
    weights = rows["after" if "after" in rows else "count"].to_numpy(float)

    def summed(end: Integers, wanted: Flags) -> Floats:
        wanted = wanted & (slot[end] >= 0)
        cells = slot[end][wanted] * steps + step[wanted]
        sums = np.bincount(cells, weights[wanted], count * steps).astype(float)
        return sums.reshape(count, steps).round(6)

    moved = origin != destination
    sums = (
        summed(origin, moved),
        summed(destination, moved),
        summed(origin, kind == Kind.ROUND_TRIP),
    )
    return np.stack(sums)


def median_distance(rows: pd.DataFrame, places: pd.DataFrame) -> float:
    """In metres along the ground."""
    points = on_sphere(places["lat"], places["lon"])
    chords = np.linalg.norm(points[rows["origin"]] - points[rows["destination"]], axis=1)
    chord = np.quantile(chords, 0.5, weights=rows["count"].to_numpy(float), method="inverted_cdf")
    return float(2 * EARTH_RADIUS * np.arcsin(min(chord / 2, 1)))


def share_to_neighbours(rows: pd.DataFrame, places: pd.DataFrame, known: bool) -> float | None:
    """Of the moves between two countries, the share across a common border.

    None unless the places are countries.
    """
    codes = np.array(country_codes(places, known)) if len(places) < 1000 else np.array([None])
    if pd.notna(codes).mean() < 0.8:
        return None
    areas, a, b = atlas.areas("countries"), codes[rows["origin"]], codes[rows["destination"]]
    both = pd.notna(a) & pd.notna(b)
    near = [other in areas[one].neighbours for one, other in zip(a[both], b[both], strict=True)]
    return float(np.average(near, weights=rows["count"][both])) if near else None


def shares_within_regions(rows: pd.DataFrame, places: pd.DataFrame) -> pd.Series:
    """For each region, the share of the moves that start and end in it.

    Empty unless there are several regions, and most moves have one at both ends.
    """
    codes, regions = pd.factorize(places["region"], sort=True)
    start, end = (np.append(codes, -1)[rows[end]] for end in ("origin", "destination"))
    known, counts = np.minimum(start, end) >= 0, rows["count"].to_numpy(float)
    if len(np.union1d(start[known], end[known])) < 2 or counts[known].sum() < 0.8 * counts.sum():
        return pd.Series([], dtype=float)
    inner = known & (start == end)
    return pd.Series(np.bincount(start[inner], counts[inner], len(regions)) / counts.sum(), regions)
