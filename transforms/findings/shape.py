"""The terms of a model, which may overlap, as one level that jumps and slopes, and spikes on it.

Places here count a series' usable periods.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.findings.search import Model
from wakeline.transforms.findings.stabilise import Observed
from wakeline.transforms.findings.terms import Term, column


@dataclass(frozen=True)
class Move:
    """The level goes up or down by `height`, in stabilised units, between two periods."""

    first: int
    last: int
    height: float
    p: float

    @property
    def is_jump(self) -> bool:
        return self.last == self.first + 1


@dataclass(frozen=True)
class Spike:
    start: int
    stop: int
    sign: int
    p: float


class Shape:
    def __init__(self, observed: Observed, model: Model) -> None:
        self.observed, self.model, self.count = observed, model, len(observed)
        self._times = observed.times.astype(float)
        self._lasting = {term: one for term, one in model.terms.items() if not self._is_brief(term)}
        self._is_ordinary = np.ones(self.count, bool)
        self.spikes = [*self._spikes(1), *self._spikes(-1)]
        jumps = self._jumps()
        slopes = [self._sharpened(slope, jumps) for slope in list(self._slopes(jumps))]
        self.moves = sorted([*jumps, *slopes], key=lambda m: (m.first, m.last))
        self.spikes = [spike for spike in self.spikes if not self._is_halfway(spike)]
        self.ordinary = np.flatnonzero(self._is_ordinary)
        """The periods that are no spike, and not halfway through a jump."""

    def between(self, start: int, stop: int) -> Integers:
        return self.ordinary[(self.ordinary >= start) & (self.ordinary < stop)]

    def slopes(self, start: int, stop: int) -> bool:
        return any(not m.is_jump and m.first < stop - 1 and m.last > start for m in self.moves)

    def around(self, at: int) -> tuple[int, int]:
        """The start and stop of the periods about this one with no jump among them."""
        edges = [0, *(move.last for move in self.moves if move.is_jump), self.count]
        return max(edge for edge in edges if edge <= at), min(edge for edge in edges if edge > at)

    def level_until(self, at: int, fewest: int) -> Integers:
        """The periods up to this one that are at its level. On a slope, the `fewest` nearest."""
        start = self.around(at)[0]
        for move in self.moves:
            if not move.is_jump and move.first < at:
                start = max(start, min(move.last, at + 1 - fewest))
        return self.between(start, at + 1)

    def level_from(self, at: int, fewest: int) -> Integers:
        stop = self.around(at)[1]
        for move in self.moves:
            if not move.is_jump and move.last > at:
                stop = min(stop, max(move.first + 1, at + fewest))
        return self.between(at, stop)

    def residuals(self) -> Floats:
        """The stabilised values, less all but the spikes."""
        explained = [effect for effect, _ in self.model.seasons.values()]
        explained += [one[0] * column(term, self._times) for term, one in self._lasting.items()]
        values = self.model.values - sum(explained)
        return np.asarray(values - np.median(values))

    def levels(self) -> Floats:
        """In the data's units: a mean for each flat piece, a line or an exponential for a slope."""
        values, fitted = self.observed.values, np.zeros(self.count)
        knots = {move.last for move in self.moves if move.is_jump}
        knots |= {end for m in self.moves if not m.is_jump for end in (m.first, m.last)}
        for start, stop in pairwise(sorted({0, *knots - {self.count - 1}, self.count})):
            at = self.between(start, stop)
            at = at if len(at) else np.arange(start, stop)
            fitted[start:stop] = self.observed.mean(at)
            if len(at) > 2 and self.slopes(start, stop):
                times = self._times[at]
                curves = [np.polyval(np.polyfit(times, values[at], 1), self._times)]
                if values[at].min() > 0:
                    line = np.polyfit(times, np.log(values[at]), 1)
                    curve = np.exp(np.polyval(line, np.clip(self._times, times[0], times[-1])))
                    curves.append(curve * values[at].sum() / curve[at].sum())
                best = min(curves, key=lambda curve: np.abs(curve[at] - values[at]).sum())
                fitted[start:stop] = best[start:stop]
        return np.clip(fitted, values.min(), values.max())

    def _is_brief(self, term: Term) -> bool:
        """Two periods at the end are the start of a shift."""
        is_step = not term.is_ramp and term.start + 1 < term.stop == self.count
        return term.is_brief and not is_step

    def _spikes(self, sign: int) -> list[Spike]:
        """Neighbouring ones are one."""
        found: list[Spike] = []
        for term, (height, p) in sorted(self.model.terms.items()):
            if term in self._lasting or height * sign <= 0:
                continue
            self._is_ordinary[term.start + bool(term.peak) : term.stop] = False
            if term.peak:  # its shoulders are neither part of it nor usual
                term = Term(False, term.peak, term.peak + 1)
            if found and term.start <= (last := found[-1]).stop:
                found[-1] = replace(last, stop=max(term.stop, last.stop), p=min(p, last.p))
            else:
                found.append(Spike(term.start, term.stop, sign, p))
        return found

    def _jumps(self) -> list[Move]:
        """Two the same way, a period or two apart, are one that took that long."""
        edges = sorted(
            (at, sign * height, p)
            for term, (height, p) in self._lasting.items()
            for at, sign in ((term.start, 1), (term.stop, -1))
            if not term.is_ramp and 0 < at < self.count
        )
        found: list[Move] = []
        for at, height, p in edges:
            last = found[-1] if found else None
            reach = 1 + (self.count >= 30) if last and last.height * height > 0 else 0
            if last and at - last.last <= reach:
                self._is_ordinary[last.last : at] = False
                at = last.last if abs(last.height) > abs(height) else at
                found[-1] = Move(at - 1, at, last.height + height, min(p, last.p))
            else:
                found.append(Move(at - 1, at, height, p))
        return found

    def _is_halfway(self, spike: Spike) -> bool:
        """A jump in the middle of a period leaves that period between the two levels."""
        if not any(move.is_jump and spike.start <= move.last <= spike.stop for move in self.moves):
            return False
        values = self.model.values[max(spike.start - 1, 0) : spike.stop + 1]
        return bool(abs(np.sign(np.diff(values)).sum()) == spike.stop - spike.start + 1)

    def _sharpened(self, slope: Move, jumps: list[Move]) -> Move:
        """A short slope that undoes a jump is the other edge of a stretch, at its steepest."""
        is_edge = any(0.6 < -slope.height / jump.height < 1 / 0.6 for jump in jumps if jump.height)
        if not is_edge or slope.last - slope.first > min(4, self.count / 5):
            return slope
        steps = np.diff(self.model.values[slope.first : slope.last + 1]) * np.sign(slope.height)
        at = slope.first + int(steps.argmax())
        self._is_ordinary[slope.first + 1 : slope.last] = False
        return replace(slope, first=at, last=at + 1)

    def _slopes(self, jumps: list[Move]) -> Iterator[Move]:
        """A slope ends at a jump that is no part of it: one the other way, or a larger one."""
        ramps = {term: found for term, found in self._lasting.items() if term.is_ramp}
        curve = np.zeros(self.count)
        for term, (height, _) in ramps.items():
            curve += height * column(term, self._times)
        ends = (end for term in ramps for end in (term.start, term.peak or term.start, term.stop))
        for first, last in pairwise(sorted({min(end, self.count - 1) for end in ends})):
            ps = [p for term, (_, p) in ramps.items() if term.start < last and term.stop > first]
            height = curve[last] - curve[first]
            if not (ps and height) or (len(ps) > 1 and abs(height) < 2 * self.model.noise):
                continue  # ramps that overlap may cancel
            inside = (jump for jump in jumps if first < jump.last <= last)
            cuts = [jump.last for jump in inside if not 0 <= jump.height / height <= 1]
            for start, stop in pairwise([first, *cuts, last + 1]):
                part = curve[stop - 1] - curve[start]
                is_whole = stop - start > 2 and not cuts
                if is_whole or abs(part) > 2 * self.model.noise:
                    yield Move(start, stop - 1, part, min(ps))
