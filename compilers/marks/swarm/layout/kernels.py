"""The inner loops of the swarm: Polisciuc et al., section 5.1, equations 1 to 8.

The ghosts in one cell of a grid that head the same way are merged into one, at their weighted
mean. A cell's sums are integers, so a boid's ghosts can be taken out again without a trace.
All that these kernels call or read is in this file, since numba's cache watches no other.
"""

from __future__ import annotations

import math
from typing import Any

import numba
import numpy as np
from numba.core import cgutils
from numba.extending import intrinsic

from wakeline.compilers.marks.swarm.layout.native import kernel

Array = Any
f32 = np.float32

HEADINGS = 8
WINDOW = 4  # cells along each side of a square that holds all that a boid sees
_LANES = WINDOW * HEADINGS

# Gains, where the destination's pull is 1.
FRIENDS = 2.8
FOES = 0.2
STEERING = 1.0  # the most for the two together
INERTIA = 0.3  # how much a boid's own trail weighs against its friends

# In pixels.
ARRIVAL = 5.0  # from the destination, where only its pull counts and the speed is 1
APPROACH = 40.0  # before that, over which the other forces fade, so the path has no corner
LEAD = 16.0  # how far ahead a boid looks from; looking from where it is, it would overshoot
BLUR = 6.0  # nearer than this a friend pulls less, so the boid does not shiver about it
KEEP_RIGHT = 2.0  # a foe this little to the right still counts as on the left
HOME = 10.0  # places this near to a boid's own ends are not avoided

_FINE = 256.0  # steps of the integer sums in a pixel, and in a unit of direction
_HEAVY = 4096.0  # and in a unit of data


@kernel
def haunt(boids: Array, sign: int, flock: Any, grid: Any, speed: float) -> None:
    """Add the ghosts of these boids to the grid, or with a `sign` of -1 take them out."""
    trail, sums, ghosts = flock.trail, grid.sums, grid.ghosts
    for boid in boids:
        first = flock.first[boid]
        for at in range(first + 1, first + flock.steps[boid]):
            x, y = trail[at, 0], trail[at, 1]
            dx, dy = x - trail[at - 1, 0], y - trail[at - 1, 1]
            length = math.sqrt(dx * dx + dy * dy)
            row, column = int(y / grid.cell), int(x / grid.cell)
            if length < 1e-6 or min(x, y) < 0 or row >= grid.rows or column >= grid.columns:
                continue
            way = 4 * int(dx < 0) + 2 * int(dy < 0) + int(abs(dy) > abs(dx))
            slot = (row * grid.columns + column) * HEADINGS + way
            # A slow boid leaves more ghosts, so each counts for the ground that it covered.
            mass = sign * (1 + int(flock.data[boid] * length / speed * _HEAVY))
            sums[slot, 0] += mass * int(x * _FINE + 0.5)
            sums[slot, 1] += mass * int(y * _FINE + 0.5)
            sums[slot, 2] += mass * int(dx / length * _FINE)
            sums[slot, 3] += mass * int(dy / length * _FINE)
            sums[slot, 4] += mass
            each = 1 / max(sums[slot, 4] * _FINE, 1.0)
            unit = 1 / max(math.sqrt(float(sums[slot, 2]) ** 2 + float(sums[slot, 3]) ** 2), 1.0)
            ghosts[0, slot], ghosts[1, slot] = sums[slot, 0] * each, sums[slot, 1] * each
            ghosts[2, slot], ghosts[3, slot] = sums[slot, 2] * unit, sums[slot, 3] * unit
            ghosts[4, slot] = sums[slot, 4] / _HEAVY


@intrinsic
def _on_stack(typing: Any) -> Any:
    """Room for four sums in each lane, since a kernel cannot allocate."""

    def build(context: Any, builder: Any, *_: Any) -> Any:
        return cgutils.alloca_once(builder, context.get_data_type(numba.float32), 4 * _LANES)

    return numba.types.CPointer(numba.float32)(), build


@kernel
def social(eye: Any, heading: Any, bearing: Any, data: float, grid: Any, rules: Any) -> float:
    """Equations 1 to 5: how hard the friends and foes around `eye` steer a boid to its right.

    A row of the window is one run of memory, and the loop over it has no branch and no call, so
    that it takes eight ghosts at a time. Hence the series for the arc cosine and the power.
    Each lane keeps sums of its own. Were the compiler free to reorder one sum, the last digits,
    and so the routes, would differ between processors, and between a first run and later ones.
    """
    ghosts, columns = grid.ghosts, grid.columns
    column = min(max(int((eye[0] - rules.vision) / grid.cell), 0), columns - WINDOW)
    row = min(max(int((eye[1] - rules.vision) / grid.cell), 0), grid.rows - WINDOW)
    x, y, hx, hy = f32(eye[0]), f32(eye[1]), f32(heading[0]), f32(heading[1])
    bx, by, vision, zero, one = f32(bearing[0]), f32(bearing[1]), f32(rules.vision), f32(0), f32(1)
    widest, per_cube = f32(rules.max_angle**2), f32(rules.max_angle**-3)
    sums: Any = _on_stack()  # type: ignore[call-arg]
    for at in range(4 * _LANES):
        sums[at] = zero
    for line in range(row, row + WINDOW):
        first = np.uint64((line * columns + column) * HEADINGS)
        for lane in range(_LANES):
            slot = first + np.uint64(lane)
            dx, dy = ghosts[0, slot] - x, ghosts[1, slot] - y
            distance, right = np.sqrt(dx * dx + dy * dy), dy * hx - dx * hy
            cosine = ghosts[2, slot] * bx + ghosts[3, slot] * by
            # The square of the angle to the bearing or to its opposite, whichever is less.
            gap = abs(one - abs(cosine))
            square = gap * (f32(2) + gap * (f32(1 / 3) + gap * (f32(4 / 45) + gap * f32(0.044))))
            by_angle = one - square * np.sqrt(square) * per_cube
            # The sixteenth root of 2 ** (-0.1 * distance), squared until it is the eighth power.
            decay = min(distance, vision) * f32(0.1 * math.log(2) / 16)
            decay = one - decay * (one - decay * (f32(1 / 2) - decay * f32(1 / 6)))
            decay *= decay
            decay *= decay
            decay *= decay
            mass = ghosts[4, slot] * f32((distance <= vision) & (square < widest))
            weight = mass * (by_angle + f32(4) * decay * decay) * f32(0.5)
            friend = f32(cosine > zero)
            sums[lane] += friend * weight * right / max(distance, f32(BLUR))
            sums[_LANES + lane] += (one - friend) * np.copysign(weight, f32(KEEP_RIGHT) - right)
            sums[2 * _LANES + lane] += friend * mass
            sums[3 * _LANES + lane] += (one - friend) * mass
    pull = push = friends = foes = zero
    for lane in range(_LANES):
        pull, push = pull + sums[lane], push + sums[_LANES + lane]
        friends, foes = friends + sums[2 * _LANES + lane], foes + sums[3 * _LANES + lane]
    company = friends + INERTIA * data * rules.vision / rules.speed
    attraction = FRIENDS * rules.cohesion * pull / company
    return float(attraction + FOES * rules.separation * push / (company + foes))


@kernel
def sidestep(x: float, y: float, heading: Any, ends: Any, spots: Any, clearance: float) -> float:
    """Equations 6 and 7: how hard the places in its way push a boid to its right, from -1 to 1."""
    row, column = int(y / spots.cell), int(x / spots.cell)
    if min(x, y) < 0 or row >= spots.rows or column >= spots.columns:
        return 0.0
    push, total, cell = 0.0, 0.0, row * spots.columns + column
    for at in range(spots.first[cell], spots.first[cell + 1]):
        px, py = spots.near[at, 0], spots.near[at, 1]
        dx, dy = px - x, py - y
        if dx * dx + dy * dy >= clearance * clearance or dx * heading[0] + dy * heading[1] < 0:
            continue
        behind = (px - ends[0]) ** 2 + (py - ends[1]) ** 2
        if min(behind, (px - ends[2]) ** 2 + (py - ends[3]) ** 2) < HOME**2:
            continue
        right = dy * heading[0] - dx * heading[1]
        threat = min(max(2 - 5 * abs(right) / clearance, 0.0), 1.0)
        urgency = threat / (dx * dx + dy * dy + 1)
        push += urgency * (threat if right <= 1e-6 else -threat)
        total += urgency
    return push / total if total else 0.0


@kernel
def fly(boids: Array, flock: Any, grid: Any, spots: Any, rules: Any) -> None:
    """Give each boid a new trail, and the RMSD from its last one (equation 8)."""
    trail = flock.trail
    for boid in boids:
        ends = flock.ends[boid]
        x, y, goal_x, goal_y = ends[0], ends[1], ends[2], ends[3]
        first, before = flock.first[boid], flock.steps[boid]
        room = flock.first[boid + 1] - first
        vx = vy = squares = 0.0
        trail[first, 0], trail[first, 1] = x, y
        steps, arrived = 1, False
        while not arrived:
            left = math.sqrt((goal_x - x) ** 2 + (goal_y - y) ** 2)
            if left <= 1 or steps == room - 1:
                x, y, arrived = goal_x, goal_y, True
            else:
                ax, ay = (goal_x - x) / left, (goal_y - y) / left
                limit = min(max(left / ARRIVAL, 1.0), rules.speed)
                if left / rules.speed + 3 * ARRIVAL >= room - steps:
                    vx, vy = ax * limit, ay * limit  # out of time: straight home
                elif left > ARRIVAL:
                    pace = math.sqrt(vx * vx + vy * vy)
                    heading = (vx / pace, vy / pace) if pace > 0 else (ax, ay)
                    lead = min(LEAD, rules.vision / 2, left)
                    eye = (x + heading[0] * lead, y + heading[1] * lead)
                    turn = social(eye, heading, (ax, ay), flock.data[boid], grid, rules)
                    dodge = sidestep(x, y, heading, ends, spots, rules.clearance)
                    most = STEERING * min((left - ARRIVAL) / APPROACH, 1.0)
                    turn = min(max(turn, -most), most) * (1 - abs(dodge))  # places come first
                    turn += dodge * min(3 * (left - ARRIVAL) / APPROACH, 1.0)
                    ax, ay = ax - heading[1] * turn, ay + heading[0] * turn
                vx, vy = vx + ax, vy + ay
                brake = limit / max(math.sqrt(vx * vx + vy * vy), limit)
                vx, vy = vx * brake, vy * brake
                x, y = x + vx, y + vy
            at = first + steps
            if steps < before:
                squares += (trail[at, 0] - x) ** 2 + (trail[at, 1] - y) ** 2
            trail[at, 0], trail[at, 1] = x, y
            steps += 1
        flock.steps[boid] = steps
        flock.change[boid] = math.sqrt(squares / min(steps, before)) if before else np.inf


@kernel
def resample(boids: Array, trail: Array, first: Array, steps: Array, paths: Array) -> None:
    """Each trail as points that are evenly spaced along it."""
    count = paths.shape[1]
    for boid in boids:
        start, last = first[boid], first[boid] + steps[boid] - 1
        length = 0.0
        for at in range(start, last):
            length += math.hypot(trail[at + 1, 0] - trail[at, 0], trail[at + 1, 1] - trail[at, 1])
        point, passed = 0, 0.0
        for at in range(start, last):
            dx, dy = trail[at + 1, 0] - trail[at, 0], trail[at + 1, 1] - trail[at, 1]
            step = math.hypot(dx, dy)
            while point < count - 1 and point * length / (count - 1) <= passed + step:
                share = (point * length / (count - 1) - passed) / max(step, 1e-12)
                paths[boid, point, 0] = trail[at, 0] + share * dx
                paths[boid, point, 1] = trail[at, 1] + share * dy
                point += 1
            passed += step
        paths[boid, count - 1, 0], paths[boid, count - 1, 1] = trail[last, 0], trail[last, 1]
