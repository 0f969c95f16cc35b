"""The river in pixels: strips stacked on both sides of a gap, or about one line, and threads."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from wakeline.compilers.marks.river.data import Series
from wakeline.compilers.marks.river.layout import order
from wakeline.compilers.marks.river.layout.order import Shift
from wakeline.compilers.marks.river.layout.positions import (
    Pattern,
    Stack,
    Weights,
    find_patterns,
    place_stack,
)
from wakeline.compilers.memo import memoized
from wakeline.transforms.arrays import Flags, Floats, Integers, ratio

LANE = 13.5  # the least room of a strip: enough for its label, however thin it is
SPACE = 2.0  # between strips
GAP = 30.0
HEAD = 24.0  # above the strips, for the split's heading
EDGE = 8.0
_SLACK = 1.04  # of a side's room over its thickest stack
_THICKEST = 150.0  # so that one lonely strip does not fill the picture
_WIDEST_THREAD = 4.0
_MIN_SHIFT = 0.02


@dataclass(frozen=True, eq=False)
class Threads:
    """By time, topic and group."""

    contributions: Floats
    """A group's net power, where it has the sign of the strip's."""
    widths: Floats
    centres: Floats
    ranks: Integers
    links: Flags
    unit: float
    shifts: list[Shift]


@dataclass(frozen=True, eq=False)
class Stacks:
    """Arrays are by time and topic; y runs down."""

    height: float
    unit: float
    """Pixels for a value of 1."""
    gap: tuple[float, float]
    alive: Flags
    sides: Integers
    ranks: Integers
    thickness: Floats
    slots: Floats
    centres: Floats
    patterns: dict[int, list[Pattern]]
    """By side."""
    threads: Threads | None

    @property
    def crossings(self) -> int:
        return order.strip_crossings(self.ranks, self.alive)

    @property
    def wiggle(self) -> float:
        """The first sum of equation 3."""
        stays = self.alive[1:] & self.alive[:-1] & (self.sides[1:] == self.sides[:-1])
        return float((np.diff(self.centres, axis=0)[stays] ** 2).sum())


def usual_height(series: Series) -> float:
    return min(max(420, 200 + 27 * len(series.topics)), 900)


def depth_needed(series: Series) -> float:
    """The value that `usual_height` stands for. Charts that share it share their scale."""
    lanes = _Lanes(series)
    room = lanes.room(usual_height(series))
    return room / lanes.unit(room)


class _Lanes:
    """The room that strips take on each side, for a given scale."""

    def __init__(self, series: Series) -> None:
        self.alive, self.sizes, self.halves = series.alive, np.abs(series.values), series.sides
        self.sides = order.choose_sides(series.values)
        if len(self.halves) == 1:
            self.sides[:] = self.halves[0]
        self.idle = self.alive.any(axis=0) & (self.sides[0] == 0)
        self.gap = (GAP + LANE * self.idle.sum()) * (len(self.halves) - 1)
        self.members = {side: self.alive & (self.sides == side) for side in self.halves}

    def slots(self, unit: float) -> Floats:
        return np.maximum(self.sizes * unit + SPACE, LANE) * self.alive

    def bounds(self, unit: float) -> Floats:
        stacks = [(self.slots(unit) * own).sum(axis=1).max() for own in self.members.values()]
        return np.maximum(np.array(stacks) * (_SLACK if self.gap else 1), 2 * LANE)

    def room(self, height: float) -> float:
        return max(height - self.gap - HEAD - EDGE, self.bounds(0).sum() + 4 * LANE)

    def unit(self, room: float) -> float:
        """The most pixels for a value of 1 that fit."""
        low, high = 0.0, max(_THICKEST, room / (3 if self.gap else 1.5)) / (self.sizes.max() or 1)
        for _ in range(30):
            middle = (low + high) / 2
            low, high = (middle, high) if self.bounds(middle).sum() <= room else (low, middle)
        return low


@memoized
def lay_out(
    series: Series, height: float, weights: Weights, optimise: bool = True, depth: float = 0
) -> Stacks:
    """It is taller than `height` only where the lanes alone need more. See `depth_needed`.

    Without `optimise`, strips keep the order of the topics and are stacked against the gap.
    """
    lanes = _Lanes(series)
    alive, sides, gap, room = lanes.alive, lanes.sides, lanes.gap, lanes.room(height)
    unit = min(lanes.unit(room), room / depth if depth else np.inf)
    slots, bounds, thickness = lanes.slots(unit), lanes.bounds(unit), lanes.sizes * unit
    if not gap:
        used = room if depth > 1.01 * room / lanes.unit(room) else min(room, bounds[0] + 2 * GAP)
        centres = HEAD + (used - slots.sum(axis=1, keepdims=True)) / 2 + slots.cumsum(axis=1)
        ranks, total = order.first_order(sides), HEAD + used + EDGE
        shore = (total, total) if lanes.halves[0] > 0 else (0, 0)
        places = centres - slots / 2
        return Stacks(total, unit, shore, alive, sides, ranks, thickness, slots, places, {}, None)

    shifts = strongest_shifts(series)
    ranks = order.order_strips(sides, alive, shifts) if optimise else order.first_order(sides)
    bounds += min(room - bounds.sum(), 2 * GAP) / 2
    top, centres = HEAD + bounds[0], np.zeros_like(thickness)
    centres[:, lanes.idle] = top + GAP / 2 + LANE * (np.arange(lanes.idle.sum()) + 0.5)
    stacks = {side: Stack.of(lanes.members[side], slots, -side * ranks) for side in (1, -1)}
    patterns = {}
    for side, bound, bank in ((1, bounds[0], top), (-1, bounds[1], top + gap)):
        stack = stacks[side]
        edge: Floats = np.zeros(len(thickness))
        patterns[side] = find_patterns(stack, stacks[-side], thickness, weights.enhance * optimise)
        if optimise:
            edge = place_stack(stack, bound, weights, patterns[side])
        centres[stack.members] = (bank - side * (edge[:, None] + stack.offsets))[stack.members]
    threads = _lay_threads(series, ranks, thickness, centres, unit, shifts, optimise)
    return Stacks(
        height=top + gap + bounds[1] + EDGE,
        unit=unit,
        gap=(top, top + gap),
        alive=alive,
        sides=sides,
        ranks=ranks,
        thickness=thickness,
        slots=slots,
        centres=centres,
        patterns=patterns,
        threads=threads,
    )


def strongest_shifts(series: Series) -> list[Shift]:
    """Each group's largest shift at each time; of those, about one for every four times."""
    if not series.leaders:
        return []
    alive, found = series.alive, []
    for time in range(1, len(alive)):
        possible = series.leaders.shifts[time] * np.outer(alive[time - 1], alive[time])
        for group, moves in enumerate(possible):
            source, target = divmod(int(moves.argmax()), len(moves))
            if moves[source, target] >= _MIN_SHIFT:
                found.append(Shift(time, group, source, target, float(moves[source, target])))
    return sorted(sorted(found, key=lambda shift: -shift.share)[: min(len(alive) // 4 + 1, 12)])


def _lay_threads(
    series: Series,
    strips: Integers,
    thickness: Floats,
    centres: Floats,
    unit: float,
    shifts: list[Shift],
    optimise: bool,
) -> Threads | None:
    if not series.leaders:
        return None
    net = series.leaders.cooperation - series.leaders.competition
    contributions = np.maximum(net * np.sign(series.values)[:, :, None], 0)
    count, topics, groups = net.shape
    unit = min(0.2 * unit, _WIDEST_THREAD / (contributions.max() or 1))
    # Where other groups cancel most of a contribution, the strip is thinner than its threads.
    widths = contributions * unit
    widths *= np.minimum(ratio(0.8 * thickness, widths.sum(axis=2)), 1)[:, :, None]

    present = contributions > 0
    links = np.zeros((count, groups, topics, topics), bool)
    time, topic, group = np.nonzero(present[1:] & present[:-1])
    links[time + 1, group, topic, topic] = True
    for shift in shifts:
        links[shift.time, shift.group, shift.target, shift.source] = True
        present[shift.time, shift.target, shift.group] = True
        present[shift.time - 1, shift.source, shift.group] = True
    ranks = strips[:, :, None] * groups + np.arange(groups)
    if optimise:
        ranks = order.order_threads(strips, links)

    above = (ranks[:, :, None] < ranks[..., None]) & present[:, :, None]
    space = (thickness - widths.sum(axis=2)) / (present.sum(axis=2) + 1)
    depth = (above * widths[:, :, None]).sum(axis=3) + widths / 2
    depth += (above.sum(axis=3) + 1) * space[:, :, None]
    places = np.where(present, (centres - thickness / 2)[:, :, None] + depth, centres[:, :, None])
    return Threads(contributions, widths, places, ranks, links, unit, shifts)
