"""From a series' model to the changes that a reader would name.

The model decides what changed and when. `before` and `after` are then plain means of the data, so
that a reader can check them.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from datetime import timedelta
from itertools import groupby, pairwise

import numpy as np

from wakeline.grammar.findings import Pattern
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.findings.measures import Series
from wakeline.transforms.findings.result import Result
from wakeline.transforms.findings.search import find_model
from wakeline.transforms.findings.seasons import Cycle, is_closed
from wakeline.transforms.findings.shape import Move, Shape, Spike
from wakeline.transforms.findings.stabilise import Observed
from wakeline.transforms.findings.terms import LONGEST_SPIKE

MIN_PERIODS = 3
SHORT = 8  # periods, under which a test of change has little power

# These are relative changes, as `relative_change` measures them.
_MIN_CHANGE = 0.05
_MIN_SEASON = 0.15  # from trough to peak
_STEADY_WITHIN = 0.15  # from start to end
_WIDE_RANGE = 0.3

_BORNE_OUT = 0.4  # the least share of a modelled change that the plain means must show
_STRIKING = 1.9  # the high as a multiple of the low
_MAIN_WEIGHT, _SOLID_BASE = 0.7, 30
_DWARFED = 0.1  # of a total's high level
_STEADY_POINTS = 0.03  # a rate may always move this much
_YEAR = timedelta(365.2425)

Change = Result[Series]


def judge_series(series: Series, level: float) -> tuple[list[Change], Floats]:
    """What it shows at this significance level, and its fitted level in each period."""
    observed = Observed.of(series)
    fitted = np.full(np.size(series.values), np.nan)
    if not len(observed) or not observed.total:
        return [], fitted
    if series.kind in ("count", "amount"):
        observed = observed.only(~is_closed(series.calendar, observed.times, observed.values))
    if len(observed) < MIN_PERIODS:
        fitted[observed.times] = observed.mean()
        return [_no_pattern(observed)] if series.summarise else [], fitted
    shape = Shape(observed, find_model(observed, level))
    reader = _Reader(shape)
    changes = [one for one in (*reader.shifts_and_trends(), *reader.spikes()) if one]
    changes = [one for one in changes if _is_visible(one, observed)]
    is_flat = all(one.pattern in ("spike", "season") for one in changes)
    fitted[observed.times] = observed.mean(shape.ordinary) if is_flat else shape.levels()

    seasons: dict[Cycle | None, Change] = {}
    for one in (*reader.seasons(level), *(one for one in changes if one.pattern == "season")):
        seasons.setdefault(one.cycle, one)
    changes = [one for one in changes if one.pattern != "season"]
    found = list(_with_turns([one for one in changes if not _is_warm_up(one, observed)]))
    if series.summarise and not changes:
        if reader.is_steady():
            cycle = next((c for c in ("year", "week", "day") if c in seasons), None)
            found.append(Result(series, "steady", observed.mean(), observed.times, cycle=cycle))
        elif not seasons:
            found.append(_no_pattern(observed))
        elif "year" in seasons:
            found += _first_and_last_year(observed)
    elif not changes and len(observed) < SHORT and series.subject is None:
        # No test could pass, but a main measure's twofold range is worth knowing.
        is_solid = series.base is None or observed.base.min() >= _SOLID_BASE
        ranged = _no_pattern(observed)
        found += [ranged] if ranged.size and is_solid and series.weight >= _MAIN_WEIGHT else []
    elif series.summarise and is_flat and all(one.after < (one.before or 0) for one in changes):
        # A dip must not be all that is said of a series that also doubles.
        ordinary = _no_pattern(observed.only(np.isin(np.arange(len(observed)), shape.ordinary)))
        found += [_no_pattern(observed)] if ordinary.size and not seasons else []
    return [*found, *seasons.values()], fitted


def relative_change(kind: str, before: float, after: float) -> float:
    """A fall in a rate from 98% to 96% is large, since the failures have doubled."""
    scale = max(abs(before), abs(after))
    if kind == "rate":
        scale = min(scale, 1 - min(before, after))
    return abs(after - before) / scale if scale > 0 else 0.0


def _is_visible(change: Change, observed: Observed) -> bool:
    """Whether it is large enough beside its own level and, in a total, beside the highest."""
    kind, before = change.source.kind, change.before or 0
    top = np.percentile(np.abs(observed.values), 90) if kind in ("count", "amount") else 0
    is_dwarfed = max(abs(before), abs(change.after)) < _DWARFED * top
    return relative_change(kind, before, change.after) >= _MIN_CHANGE and not is_dwarfed


def _with_turns(changes: list[Change]) -> Iterator[Change]:
    """A rise and the fall that follows it at once are one story, if neither is much the larger."""
    trends = [one for one in changes if one.pattern == "trend"]
    joined: list[Change] = []
    for first, second in pairwise(trends):
        turns = (first.after - (first.before or 0)) * (second.after - (second.before or 0)) < 0
        meet = first.stop is not None and abs(first.stop - (second.start or 0)) <= 1
        meet &= relative_change("mean", first.after, second.before or 0) < 0.35
        if first not in joined and turns and meet and 1 / 3 < first.size / second.size < 3:
            joined += [first, second]
            yield replace(first, then=second, size=max(first.size, second.size))
    yield from (one for one in changes if one not in joined)


def _no_pattern(observed: Observed) -> Change:
    """Its mean; and its range, if a reader would not believe that it had no change."""
    result = Result(observed.series, None, observed.mean(), observed.times)
    solid = np.flatnonzero(observed.base >= np.median(observed.base) / 2)
    low, high = (solid[extreme(observed.values[solid])] for extreme in (np.argmin, np.argmax))
    least, most = observed.values[[low, high]]
    is_wide = most - least >= _WIDE_RANGE * max(abs(most), abs(least))
    if observed.series.kind in ("count", "rate"):  # and far beyond sampling noise
        roots = np.sqrt(np.abs([least, most]) * observed.base[[low, high]].min())
        # In a stock, only the members who are replaced between two periods add noise.
        replaced = 1 - observed.series.carry_over ** abs(observed.times[high] - observed.times[low])
        noise = np.sqrt(replaced) * (1.5 + np.sqrt(2 * np.log(len(observed))))
        is_wide &= roots[1] - roots[0] > noise
    ends = int(observed.times[low]), int(observed.times[high])
    if not is_wide:
        return result
    size = float((most - least) / most) if _is_striking(observed.values[solid]) else 0.0
    return replace(result, extremes=ends, size=size)


def _first_and_last_year(observed: Observed) -> Iterator[Change]:
    """Their means, where those differ by more than a steady series' would. It is no test."""
    length = round(_YEAR / observed.series.calendar.duration)
    first, last = np.arange(length), np.arange(len(observed) - length, len(observed))
    if (
        len(observed) < 2 * length
        or max(np.ptp(observed.times[at]) for at in (first, last)) >= length
    ):
        return
    before, after = observed.mean(first), observed.mean(last)
    if (size := relative_change("mean", before, after)) >= _STEADY_WITHIN:
        places = observed.times[last], before, observed.times[first]
        yield Result(observed.series, None, after, *places, size, cycle="year")


def _is_striking(values: Floats) -> bool:
    """Whether a reader sees its range first, though noise could give it: it doubles smoothly or
    within a short series, or one of a few periods is twice or half the usual. The extremes of a
    long noisy series do not stand out."""
    least, usual, most = np.percentile(values, [0, 50, 100])
    if not 0 <= least < most / _STRIKING:
        return False
    centred = values - values.mean()
    is_smooth = centred[1:] @ centred[:-1] > 0.5 * centred @ centred
    has_outlier = len(values) <= 24 and not most / 2 < usual < 2 * least
    return bool(is_smooth or has_outlier or len(values) < SHORT)


def _is_warm_up(change: Change, observed: Observed) -> bool:
    """It goes the way that a young log does, and is mostly over early on."""
    way, count = change.source.warm_up, len(observed)
    assert change.before is not None and change.start is not None
    rises, start = change.after > change.before, np.searchsorted(observed.times, change.start)
    if not way or (change.pattern == "shift" and change.after == 0):
        return False
    if change.pattern == "spike":
        return bool(start == 0 and rises == (way == "falls"))
    if rises != (way == "rises") or start > max(3, count / 8):
        return False
    if change.pattern == "shift":
        return True
    early = observed.values[count // 4 : count // 3 + 1].mean()
    return bool((early - change.before) / (change.after - change.before) > 0.45)


class _Reader:
    def __init__(self, shape: Shape) -> None:
        self.shape, self.observed, self.model = shape, shape.observed, shape.model
        self.count = shape.count
        self.season = max(self.model.seasons, key=lambda season: season.length, default=None)
        self.few = 7 if self.season and self.season.cycle == "week" else 3
        """The fewest periods that give a level on a slope."""

    def shifts_and_trends(self) -> Iterator[Change | None]:
        moves = list(self.shape.moves)
        for out, back in pairwise([move for move in moves if move.is_jump]):
            if out in moves and self._is_stretch(out, back):
                moves = [move for move in moves if move not in (out, back)]
                yield self._stretch(out, back)
        for _, group in groupby(moves, key=lambda move: move.height > 0):
            run = list(group)
            height = sum(move.height for move in run)
            jumps = [move for move in run if move.is_jump]
            # A staircase, or a slope with small steps in it, is one trend.
            if len(jumps) > 2 or len(jumps) < len(run):
                jumps = [move for move in jumps if move.height / height > 0.5]
            for is_named, part in groupby(run, key=jumps.__contains__):
                own = list(part)
                if is_named or (len(own) == 1 and own[0].is_jump):
                    yield from map(self._shift, own)
                else:
                    yield self._trend(own)

    def spikes(self) -> Iterator[Change | None]:
        """One that recurs each year is a season. One that many periods are like is noise."""
        for spike in self.shape.spikes:
            during, (start, stop) = (
                np.arange(spike.start, spike.stop),
                self.shape.around(spike.start),
            )
            near = self.shape.between(start, stop)
            near = near if len(near) >= 2 else self.shape.ordinary
            reach = 2 * self.few if self.shape.slopes(start, stop) else 28
            near = np.sort(near[np.argsort(np.abs(near - spike.start), kind="stable")[:reach]])
            # The last period may be the start of something lasting.
            share = len(during) / self.count * (2 if spike.stop == self.count else 1)
            found = self._result(
                "spike", near, during, spike.sign * self.model.noise, spike.p, share
            )
            alike = self._alike(spike)
            if self._is_weekend(spike):
                continue
            if found and self._is_yearly(spike, alike):
                yield replace(found, pattern="season", cycle="year", earlier=found.earlier[:0])
            elif found and len(alike) <= max(2, self.count / 50):
                yield self._dated(found, spike.start, spike.stop)

    def seasons(self, level: float) -> Iterator[Change]:
        observed = self.observed
        for season, (effect, p) in self.model.seasons.items():
            phases = np.round(observed.times % season.length).astype(int)
            peak, trough = (
                np.flatnonzero(phases == phases[at]) for at in (effect.argmax(), effect.argmin())
            )
            low, high = observed.mean(trough), observed.mean(peak)
            change = relative_change(observed.series.kind, low, high)
            # With few cycles, a steep trend may pass for a season in the plain means.
            seen = self.model.values[peak].mean() - self.model.values[trough].mean()
            if p <= level and 0 < seen < 2 * np.ptp(effect) and change >= _MIN_SEASON:
                size = self._size(low, high, 0.25)
                places = observed.times[peak], low, observed.times[trough]
                yield Result(observed.series, "season", high, *places, size, p, cycle=season.cycle)

    def is_steady(self) -> bool:
        """Whether a change that matters can be ruled out."""
        ordinary = self.shape.ordinary
        level, spread = self.observed.mean(ordinary), np.ptp(self.model.values[ordinary])
        slope = np.ptp(self.observed.values[ordinary]) / spread if spread > 1e-12 else 0.0
        margin = _STEADY_WITHIN * abs(level)
        if self.observed.series.kind == "rate":
            margin = max(_STEADY_WITHIN * min(level, 1 - level), min(_STEADY_POINTS, level / 3))
        return self.count >= 5 and bool(self.model.drift * slope <= margin)

    def _is_stretch(self, out: Move, back: Move) -> bool:
        longest = 0.2 if self.shape.slopes(out.last, back.last) else 0.6
        returns = 0.6 < -back.height / out.height < 1 / 0.6
        return returns and out.last > 1 and back.last - out.last <= longest * self.count

    def _stretch(self, out: Move, back: Move) -> Change | None:
        earlier = self.shape.level_until(out.first, self.few)
        later = self.shape.between(out.last, back.last)
        pattern: Pattern = "shift" if back.last - out.last > LONGEST_SPIKE else "spike"
        found = self._result(pattern, earlier, later, out.height, out.p, len(later) / self.count)
        return found and self._dated(found, out.last, back.last)

    def _shift(self, jump: Move) -> Change | None:
        earlier = self.shape.level_until(jump.first, self.few)
        later = self.shape.level_from(jump.last, self.few)
        start, stop = self.shape.around(jump.first)[0], self.shape.around(jump.last)[1]
        # It is as large as the shorter of its two levels, but the last level goes on past the data.
        lengths = [jump.last - start, *[stop - jump.last] * (stop < self.count)]
        share = min(0.5, 1.5 * min(lengths) / self.count)
        found = self._result("shift", earlier, later, jump.height, jump.p, share)
        if not found or jump.last < 2:
            return None
        is_blurred = abs(jump.height) < 1.5 * self.model.noise
        is_current = bool(stop == self.count and later[-1] >= self.shape.ordinary[-1])
        found = replace(found, is_blurred=is_blurred, is_current=is_current)
        return self._dated(found, later[0] if found.after == 0 else jump.last, None)

    def _trend(self, run: list[Move]) -> Change | None:
        first, last = run[0].first, max(move.last for move in run)
        height = sum(move.height for move in run)
        along = self.shape.between(first, last + 1)
        few = max(1, round(len(along) / 10))
        if self.season and len(along) >= 2 * self.season.length - 2:
            cycle = round(self.season.length)
            few = min(cycle * max(1, few // cycle), len(along) // 2)
        levels = self.shape.level_until(first, 1), self.shape.level_from(last, 1)
        earlier, later = (
            level if len(level) > max(few, 2) else end
            for level, end in zip(levels, (along[:few], along[-few:]), strict=True)
        )
        start, stop = (earlier[0], later[-1]) if len(earlier) and len(later) else (first, last)
        share = min(0.5, 1.5 * (last + 1 - start) / self.count)
        if stop < self.count - 3:
            share = min(share, 1.5 * (stop + 1 - first) / self.count)
        found = self._result("trend", earlier, later, height, min(m.p for m in run), share)
        if not found:
            return None
        found = replace(
            found, between_levels=bool(start < first or stop > last) and not found.cycle
        )
        return self._dated(found, first, last + 1 if last + 1 < self.count else None)

    def _alike(self, spike: Spike) -> Integers:
        """The other periods that stand out nearly as far."""
        values = spike.sign * self.shape.residuals()
        alike = np.flatnonzero(values > 0.6 * values[spike.start : spike.stop].max())
        return alike[(alike < spike.start - 1) | (alike > spike.stop)]

    def _is_weekend(self, spike: Spike) -> bool:
        """In too few days to show a weekly rhythm, an odd weekend is no news."""
        series = self.observed.series
        if series.calendar.period != "day" or self.season or self.count >= 21:
            return False
        steps = series.first + self.observed.times[spike.start : spike.stop]
        return all(series.calendar.start(step).weekday() >= 5 for step in steps)

    def _is_yearly(self, spike: Spike, alike: Integers) -> bool:
        """Whether most other years have one on about the same date."""
        times, year = self.observed.times, _YEAR / self.observed.series.calendar.duration
        years = (times - times[spike.start]) / year
        same_date = (np.abs(years - years.round()) <= max(0.5 / year, 0.03)) & (abs(years) > 0.5)
        seen, repeated = (
            len(set(years[at].round())) for at in (same_date, alike[same_date[alike]])
        )
        return year >= 4 and self.count >= 1.5 * year and seen / 2 < repeated >= len(alike) / 10

    def _size(self, before: float, after: float, share_of_time: float) -> float:
        """The change as a share of the level. The root keeps brief changes in the running."""
        typical = self.observed.total / self.observed.base.sum()
        level = np.sqrt(typical * max(abs(before), abs(after), typical))
        return float(abs(after - before) / level * np.sqrt(share_of_time))

    def _result(
        self,
        pattern: Pattern,
        earlier: Integers,
        later: Integers,
        height: float,
        p: float,
        time: float,
    ) -> Change | None:
        """`time` is the share of the time that it concerns. None if the plain means do not bear
        the model out."""
        if not (len(earlier) and len(later)):
            return None
        earlier, cycle = self._like_for_like(pattern, earlier, later)
        observed = self.observed
        before, after = observed.mean(earlier), observed.mean(later)
        seen = self.model.values[later].mean() - self.model.values[earlier].mean()
        if (after - before) * height <= 0 or seen / height < _BORNE_OUT:
            return None
        one_user = self._one_user(earlier, later)
        size = self._size(before, after, time) * (1 - one_user / 2)
        places = observed.times[later], before, observed.times[earlier]
        found = Result(observed.series, pattern, after, *places, size, p)
        is_current = bool(later[-1] == self.count - 1)
        return replace(found, is_current=is_current, cycle=cycle, one_user=one_user)

    def _dated(self, change: Change, start: int, stop: int | None) -> Change:
        times = self.observed.times
        end = None if stop is None else int(times[stop - 1]) + 1
        return replace(change, start=int(times[start]), stop=end)

    def _like_for_like(
        self, pattern: Pattern, earlier: Integers, later: Integers
    ) -> tuple[Integers, Cycle | None]:
        """Part of a cycle is compared with the same part of earlier ones."""
        if not self.season or len(later) >= self.season.length - 2:
            return earlier, None
        phases = np.round(self.observed.times % self.season.length)
        pool = earlier if pattern == "shift" else self.shape.between(0, later[0])
        same = pool[np.isin(phases[pool], phases[later])]
        if len(same) < len(later) or (pattern == "trend" and self.season.cycle != "year"):
            return earlier, None
        cycles = 1 if self.season.cycle == "year" else 4
        return same[-cycles * len(later) :], self.season.cycle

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
