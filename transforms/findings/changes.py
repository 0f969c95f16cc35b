"""From a series' model to the changes that a reader would name.

The model decides what changed and when. `before` and `after` are then plain means of the data, so
that a reader can check them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import groupby, pairwise

import numpy as np

from wakeline.grammar.findings import Pattern
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.findings.measures import Series
from wakeline.transforms.findings.result import Result
from wakeline.transforms.findings.search import LONGEST_SPIKE, Model, Term, column, find_model
from wakeline.transforms.findings.stabilise import Observed

FEWEST_PERIODS = 3
_LEAST_CHANGE = 0.05  # of the level, or for a rate over a half, of what it lacks
_STEADY_WITHIN = 0.15  # likewise, from start to end
_STEADY_POINTS = 0.03  # a rate may always move this much
_LEAST_SEASON = 0.15  # from trough to peak


@dataclass(frozen=True)
class _Move:
    """The fitted level goes up or down by `height` between two periods."""

    first: int
    last: int
    height: float
    p: float

    @property
    def is_jump(self) -> bool:
        return self.last == self.first + 1


def judge_series(series: Series, level: float) -> tuple[list[Result[Series]], Floats]:
    """What it shows at this significance level, and its fitted level in each period."""
    observed = Observed.of(series)
    fitted = np.full(np.size(series.values), np.nan)
    if not len(observed) or not observed.total:
        return [], fitted
    average = Result(series, None, observed.mean(), observed.times)
    if len(observed) < FEWEST_PERIODS:
        fitted[observed.times] = observed.mean()
        return [average] * series.summarise, fitted
    reading = _Reading(observed, find_model(observed, level))
    changes = [*reading.shifts_and_trends(), *reading.spikes()]
    found = [one for one in changes if one and _matters(one) and not reading.is_warm_up(one)]
    is_flat = not any(one.pattern != "spike" for one in found)
    fitted[observed.times] = observed.mean(reading.ordinary) if is_flat else reading.levels()
    if is_flat and series.summarise:
        usual = replace(average, after=observed.mean(reading.ordinary))
        if reading.is_steady() and not found:
            found.append(replace(usual, pattern="steady"))
        elif not found:
            found.append(average)
    return [*found, *reading.seasons(level)], fitted


def relative_change(kind: str, before: float, after: float) -> float:
    """A fall in a rate from 98% to 96% is large, since the failures have doubled."""
    scale = max(abs(before), abs(after))
    if kind == "rate":
        scale = min(scale, 1 - min(before, after))
    return abs(after - before) / scale if scale > 0 else 0.0


def _matters(change: Result[Series]) -> bool:
    return relative_change(change.source.kind, change.before or 0, change.after) >= _LEAST_CHANGE


class _Reading:
    """Places here count the usable periods. `_result` turns them into the series' own."""

    def __init__(self, observed: Observed, model: Model) -> None:
        self.observed, self.model, self.count = observed, model, len(observed)
        self.brief = {term: found for term, found in model.terms.items() if self._is_spike(term)}
        self.lasting = {term: one for term, one in model.terms.items() if term not in self.brief}
        spiked = np.zeros(self.count, bool)
        for term in self.brief:
            spiked[term.start : term.stop] = True
        self.ordinary = np.flatnonzero(~spiked)
        self.moves = list(self._moves())
        self.season = max(model.seasons, key=lambda season: season.length, default=None)

    def shifts_and_trends(self) -> Iterator[Result[Series] | None]:
        moves = list(self.moves)
        jumps = [move for move in moves if move.is_jump]
        for out, back in pairwise(jumps):
            returns = 0.6 < -back.height / out.height < 1 / 0.6
            if out in moves and returns and back.last - out.last <= 0.6 * self.count:
                moves = [move for move in moves if move not in (out, back)]
                yield self._shift(out, back)
        for _, group in groupby(moves, key=lambda move: move.height > 0):
            run = list(group)
            height = sum(move.height for move in run)
            jumps = [move for move in run if move.is_jump]
            # A staircase, or a slope with small steps in it, is one trend.
            if len(jumps) > 2 or len(jumps) < len(run):
                jumps = [move for move in jumps if move.height / height > 0.5]
            yield from map(self._shift, jumps)
            if rest := [move for move in run if move not in jumps]:
                is_single_step = len(rest) == 1 and rest[0].is_jump
                yield self._shift(rest[0]) if is_single_step else self._trend(rest)

    def spikes(self) -> Iterator[Result[Series] | None]:
        """Neighbouring ones are one. Many of one sign are the series' own noise."""
        for sign in (1, -1):
            runs: list[tuple[int, int, float]] = []
            for term, (height, p) in sorted(self.brief.items()):
                if height * sign > 0 and runs and term.start <= runs[-1][1]:
                    runs[-1] = runs[-1][0], max(term.stop, runs[-1][1]), min(p, runs[-1][2])
                elif height * sign > 0:
                    runs.append((term.start, term.stop, p))
            for start, stop, p in runs:
                during, (low, high) = np.arange(start, stop), self._level_around(start)
                near = self._between(low, high)
                reach = 6 if self._slopes(low, high) else max(28, 4 * len(during))
                near = near[np.argsort(np.abs(near - start), kind="stable")[:reach]]
                if self._stands_out(during, sign):
                    share = len(during) / self.count * (2 if stop == self.count else 1)
                    yield self._result("spike", near, during, sign, p, share, start, stop)

    def seasons(self, level: float) -> Iterator[Result[Series]]:
        observed = self.observed
        for season, (effect, p) in self.model.seasons.items():
            phases = np.round(observed.times % season.length).astype(int)
            peak, trough = (
                np.flatnonzero(phases == phases[at]) for at in (effect.argmax(), effect.argmin())
            )
            low, high = observed.mean(trough), observed.mean(peak)
            change = relative_change(observed.series.kind, low, high)
            if p <= level and high > low and change >= _LEAST_SEASON:
                size = self._size(low, high, 0.25)
                places = observed.times[peak], low, observed.times[trough]
                yield Result(observed.series, "season", high, *places, size, p, cycle=season.cycle)

    def is_steady(self) -> bool:
        """Whether a change that matters can be ruled out."""
        level, spread = self.observed.mean(self.ordinary), np.ptp(self.model.values[self.ordinary])
        slope = np.ptp(self.observed.values[self.ordinary]) / spread if spread > 1e-12 else 0.0
        margin = _STEADY_WITHIN * abs(level)
        if self.observed.series.kind == "rate":
            margin = max(_STEADY_WITHIN * min(level, 1 - level), min(_STEADY_POINTS, level / 3))
        return self.count >= 5 and bool(self.model.drift * slope <= margin)

    def is_warm_up(self, change: Result[Series]) -> bool:
        """It goes the way that a young log does, and is mostly over early on."""
        way, values = change.source.warm_up, self.observed.values
        assert change.before is not None and change.start is not None
        rises = change.after > change.before
        start = int(np.searchsorted(self.observed.times, change.start))
        if not way or (change.pattern == "shift" and change.after == 0):
            return False
        if change.pattern == "spike":
            return start == 0 and rises == (way == "falls")
        if rises != (way == "rises") or start > max(3, self.count / 8):
            return False
        if change.pattern == "shift":
            return True
        early = values[self.count // 4 : self.count // 3 + 1].mean()
        return bool((early - change.before) / (change.after - change.before) > 0.45)

    def levels(self) -> Floats:
        """A mean for each flat piece, and a straight line for each sloping one."""
        observed, fitted = self.observed, np.zeros(self.count)
        knots = {0, self.count, *(move.last for move in self.moves)}
        knots |= {move.first for move in self.moves if not move.is_jump}
        for start, stop in pairwise(sorted(knots - {self.count - 1} or {0})):
            at = self._between(start, stop)
            at = at if len(at) else np.arange(start, stop)
            fitted[start:stop] = observed.mean(at)
            if len(at) > 1 and self._slopes(start, stop):
                line = np.polyfit(observed.times[at], observed.values[at], 1)
                fitted[start:stop] = np.polyval(line, observed.times[start:stop])
        return np.clip(fitted, observed.values.min(), observed.values.max())

    def _is_spike(self, term: Term) -> bool:
        longest = LONGEST_SPIKE if term.stop < self.count else 1
        return not term.is_ramp and term.stop - term.start <= longest

    def _moves(self) -> Iterator[_Move]:
        """In order of time. Terms that overlap are summed."""
        times = self.observed.times.astype(float)
        jumps: dict[int, tuple[float, float]] = {}
        ramps = {term: found for term, found in self.lasting.items() if term.is_ramp}
        for term, (height, p) in self.lasting.items():
            for at, sign in () if term.is_ramp else ((term.start, 1), (term.stop, -1)):
                so_far, least = jumps.get(at, (0.0, 1.0))
                jumps[at] = so_far + sign * height, min(p, least)
        moves = [_Move(at - 1, at, *one) for at, one in jumps.items() if 0 < at < self.count]
        curve = sum((one[0] * column(term, times) for term, one in ramps.items()), 0 * times)
        for first, last in pairwise(sorted({end for t in ramps for end in (t.start, t.stop)})):
            ps = [p for term, (_, p) in ramps.items() if term.start < last and term.stop > first]
            height = curve[last] - curve[first]
            if len(ps) == 1 or (ps and abs(height) > 2 * self.model.noise):
                moves.append(_Move(first, last, height, min(ps)))
        yield from sorted((m for m in moves if m.height), key=lambda m: (m.first, m.last))

    def _between(self, start: int, stop: int) -> Integers:
        return self.ordinary[(self.ordinary >= start) & (self.ordinary < stop)]

    def _slopes(self, start: int, stop: int) -> bool:
        return any(not m.is_jump and m.first < stop - 1 and m.last > start for m in self.moves)

    def _level_around(self, at: int) -> tuple[int, int]:
        """The periods on either side with no jump among them."""
        edges = [0, *(move.last for move in self.moves if move.is_jump), self.count]
        return max(e for e in edges if e <= at), min(e for e in edges if e > at)

    def _beside(self, jump: _Move) -> tuple[Integers, Integers]:
        """The periods at the levels before and after it. On a slope, only the nearest."""
        low, high = self._level_around(jump.first)[0], self._level_around(jump.last)[1]
        few = 7 if self.season and self.season.cycle == "week" else 3
        for move in self.moves:
            if not move.is_jump and move.first < jump.first:
                low = max(low, min(move.last, jump.last - few))
            if not move.is_jump and move.last > jump.last:
                high = min(high, max(move.first + 1, jump.last + few))
        return self._between(low, jump.last), self._between(jump.last, high)

    def _shift(self, jump: _Move, back: _Move | None = None) -> Result[Series] | None:
        earlier, later = self._beside(jump)
        if back:
            later = self._between(jump.last, back.last)
        # A lasting change goes on after the data, so a late one is not made small by its lateness.
        duration = self._level_around(jump.last)[1] - jump.last
        share = len(later) / self.count if back else min(0.5, 2 * jump.last / self.count)
        if not back and jump.last + duration < self.count:
            share = min(share, 2 * duration / self.count)
        stop = back.last if back else None
        return self._result("shift", earlier, later, jump.height, jump.p, share, jump.last, stop)

    def _trend(self, run: list[_Move]) -> Result[Series] | None:
        first, last = run[0].first, max(move.last for move in run)
        along = self._between(first, last + 1)
        few = max(1, round(len(along) / 10))
        if self.season and len(along) >= 2 * self.season.length - 2:
            cycle = round(self.season.length)
            few = min(cycle * max(1, few // cycle), len(along) // 2)
        earlier, later = along[:few], along[-few:]
        if run[0].is_jump:
            earlier = self._beside(run[0])[0][-max(few, 3) :]
        if run[-1].is_jump:
            later = self._beside(run[-1])[1][: max(few, 3)]
        share, p = min(0.5, 2 * (last + 1) / self.count), min(move.p for move in run)
        stop = last + 1 if last + 1 < self.count else None
        return self._result("trend", earlier, later, run[0].height, p, share, first, stop)

    def _stands_out(self, during: Integers, sign: int) -> bool:
        """Not if the same weeks of another year are much the same, or many other periods are."""
        values = sign * (self.model.values - sum(e for e, _ in self.model.seasons.values()))
        times = self.observed.times.astype(float)
        for term, (height, _) in self.lasting.items():
            values = values - sign * height * column(term, times)
        values = values - np.median(values)
        alike = np.flatnonzero(values > 0.6 * values[during].max())
        alike = alike[(alike < during[0] - 1) | (alike > during[-1] + 1)]
        if self.season and self.season.cycle == "year":
            apart = np.abs(times[alike] - times[during[0]]) / self.season.length
            same_date = (
                np.abs(apart - apart.round()) * self.season.length <= 0.02 * self.season.length
            )
            if (same_date & (apart > 0.5)).sum() >= max(1, times[-1] / self.season.length / 2):
                return False
        return len(alike) <= max(2, self.count / 20)

    def _size(self, before: float, after: float, share_of_time: float) -> float:
        """The change as a share of the level. The root keeps brief changes in the running."""
        level = max(abs(before), abs(after), self.observed.total / self.observed.base.sum())
        typical = self.observed.total / self.observed.base.sum()
        return float(abs(after - before) / np.sqrt(level * typical) * np.sqrt(share_of_time))

    def _result(
        self,
        pattern: Pattern,
        earlier: Integers,
        later: Integers,
        way: float,
        p: float,
        share_of_time: float,
        start: int,
        stop: int | None,
    ) -> Result[Series] | None:
        """None if the plain means do not bear the model out."""
        observed, cycle = self.observed, None
        if self.season and len(later) and len(later) < self.season.length - 2:
            phases = np.round(observed.times % self.season.length)
            pool = earlier if pattern == "shift" else self._between(0, later[0])
            if len(same := pool[np.isin(phases[pool], phases[later])]) >= len(later):
                cycles = 1 if self.season.cycle == "year" or pattern == "trend" else 4
                earlier, cycle = same[-cycles * len(later) :], self.season.cycle
        if not (len(earlier) and len(later)):
            return None
        before, after = observed.mean(earlier), observed.mean(later)
        if (after - before) * way <= 0:
            return None
        size, one_user = self._size(before, after, share_of_time), self._one_user(earlier, later)
        times = np.append(observed.times, observed.times[-1] + 1)
        return Result(
            observed.series,
            pattern,
            after,
            times[later],
            before,
            times[earlier],
            size * (1 - one_user / 2),
            p,
            int(times[start]),
            None if stop is None else int(times[stop - 1]) + 1,
            bool(later[-1] >= self.ordinary[-1] and stop in (None, self.count)),
            cycle,
            one_user,
        )

    def _one_user(self, earlier: Integers, later: Integers) -> float:
        observed = self.observed
        if observed.series.top_share is None:
            return 0.0
        shares = np.nan_to_num(np.asarray(observed.series.top_share, float))[observed.times]
        own = replace(observed, values=observed.values * shares)
        rise = observed.mean(later) - observed.mean(earlier)
        if rise <= 0 or own.mean(later) - own.mean(earlier) < rise / 2:
            return 0.0
        return own.mean(later) / observed.mean(later)
