"""The inner loops of the swarm: Polisciuc et al., section 5.1, equations 1 to 8.

The ghosts in one cell of a grid that head the same way are merged into one, at their weighted
mean. A cell's sums are integers, so a boid's ghosts can be taken out again without a trace.
Everything that the cached kernels call or read is in this file, since numba watches no other.
"""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from wakeline.compilers.swarm.native import kernel

Array = Any

HEADINGS = 16
ARRIVAL = 5.0  # pixels from the destination within which only its pull counts
KEEP_RIGHT = 2.0  # a ghost this little to the right still counts as on the left
FRIENDS, FOES, PLACES = 1.6, 0.5, 1.0  # each force's gain; the destination's is 1
STEERING = 1.5  # the most that the three together may pull
_FINE = 256.0  # steps of the integer sums in a pixel, and in a unit of direction
_HEAVY = 4096.0  # and in a unit of data


@kernel
def haunt(boids: Array, sign: int, flock: Any, grid: Any, rules: Any) -> None:
    """Add the ghosts of these boids to the grid, or with a `sign` of -1 take them out."""
    trail, sums, ghosts = flock.trail, grid.sums, grid.ghosts
    rows, columns = grid.present.shape
    for boid in boids:
        first = flock.first[boid]
        for at in range(first + 1, first + flock.steps[boid]):
            x, y = trail[at, 0], trail[at, 1]
            dx, dy = x - trail[at - 1, 0], y - trail[at - 1, 1]
            length = math.sqrt(dx * dx + dy * dy)
            row, column = int(math.floor(y / rules.cell)), int(math.floor(x / rules.cell))
            if length < 1e-6 or not (0 <= row < rows and 0 <= column < columns):
                continue
            way = heading(dx, dy)
            # A slow boid leaves more ghosts, so each counts for the ground that it covered.
            mass = sign * (1 + int(flock.data[boid] * length / rules.speed * _HEAVY))
            slot = (row * columns + column) * HEADINGS + way
            sums[slot, 0] += mass * int(x * _FINE)
            sums[slot, 1] += mass * int(y * _FINE)
            sums[slot, 2] += mass * int(dx / length * _FINE)
            sums[slot, 3] += mass * int(dy / length * _FINE)
            sums[slot, 4] += mass
            if sums[slot, 4] == 0:
                grid.present[row, column] &= ~(1 << way)
                continue
            grid.present[row, column] |= 1 << way
            each = 1 / (sums[slot, 4] * _FINE)
            unit = 1 / math.sqrt(float(sums[slot, 2]) ** 2 + float(sums[slot, 3]) ** 2)
            ghosts[slot, 0], ghosts[slot, 1] = sums[slot, 0] * each, sums[slot, 1] * each
            ghosts[slot, 2], ghosts[slot, 3] = sums[slot, 2] * unit, sums[slot, 3] * unit
            ghosts[slot, 4] = sums[slot, 4] / _HEAVY


@kernel
def heading(dx: float, dy: float) -> int:
    """Which sixteenth of the circle a direction lies in, counted from the x axis."""
    across, down = abs(dx), abs(dy)
    tangent = 0.41421356  # of 22.5 degrees
    way = int(down > tangent * across) + int(down > across) + int(tangent * down > across)
    way = 7 - way if dx < 0 else way
    return 15 - way if dy < 0 else way


@kernel
def _social(
    x: float, y: float, hx: float, hy: float, data: float,
    present: Array, ghosts: Array, tables: Any, rules: Any,
) -> tuple[float, float]:  # fmt: skip
    """Equations 1 to 5: the pull of friends and the sidestep from foes, for a boid heading h."""
    rows, columns = present.shape
    vision, cell = rules.vision, rules.cell
    by_angle, by_distance, lowest = tables.by_angle, tables.by_distance, tables.lowest
    alike = tables.alike
    angle_step = (len(by_angle) - 1) / (1 - alike)
    distance_step = (len(by_distance) - 1) / vision
    ways = tables.ways[heading(hx, hy)]
    pull_x = pull_y = push = friends = foes = 0.0
    for row in range(max(int((y - vision) / cell), 0), min(int((y + vision) / cell) + 1, rows)):
        rise = max(row * cell - y, y - (row + 1) * cell, 0.0)
        half = math.sqrt(max(vision * vision - rise * rise, 0.0))
        for column in range(
            max(int((x - half) / cell), 0), min(int((x + half) / cell) + 1, columns)
        ):
            left = present[row, column] & ways
            while left:
                slot = np.uint64((row * columns + column) * HEADINGS + lowest[np.uint64(left)])
                left &= left - 1
                dx, dy = ghosts[slot, 0] - x, ghosts[slot, 1] - y
                square = dx * dx + dy * dy
                cosine = ghosts[slot, 2] * hx + ghosts[slot, 3] * hy
                if (square > vision * vision) | (abs(cosine) <= alike):
                    continue
                distance, mass = math.sqrt(square), ghosts[slot, 4]
                weight = mass * (
                    by_angle[np.uint64((abs(cosine) - alike) * angle_step + 0.5)]
                    + by_distance[np.uint64(distance * distance_step + 0.5)]
                )
                if cosine > 0:
                    share = weight / max(distance, tables.blur)
                    pull_x, pull_y, friends = (
                        pull_x + dx * share,
                        pull_y + dy * share,
                        friends + mass,
                    )
                else:
                    push += weight if dy * hx - dx * hy <= KEEP_RIGHT else -weight
                    foes += mass
    # The boid's own trail is in both means, as a weight that pulls nowhere.
    own = data * vision / rules.speed
    pull = FRIENDS * rules.cohesion / (friends + own)
    push *= FOES * rules.separation / (foes + friends + own)
    return pull_x * pull - hy * push, pull_y * pull + hx * push


@kernel
def _sidestep(
    x: float, y: float, hx: float, hy: float, ends: Array, spots: Any, clearance: float
) -> float:
    """Equations 6 and 7: how hard the places ahead push a boid to its right."""
    row, column = int(math.floor(y / spots.cell)), int(math.floor(x / spots.cell))
    if not (0 <= row < spots.rows and 0 <= column < spots.columns):
        return 0.0
    push, seen, cell = 0.0, 0, row * spots.columns + column
    for at in range(spots.first[cell], spots.first[cell + 1]):
        px, py = spots.near[at, 0], spots.near[at, 1]
        dx, dy = px - x, py - y
        if dx * dx + dy * dy > clearance * clearance or dx * hx + dy * hy < 0:
            continue
        if min(abs(px - ends[0]) + abs(py - ends[1]), abs(px - ends[2]) + abs(py - ends[3])) < 1:
            continue
        side = dy * hx - dx * hy
        room = max(1 - 2 * abs(side) / clearance, 0.0)
        push += room if side <= 0 else -room
        seen += room > 0
    return PLACES * push / seen if seen else 0.0


@kernel
def fly(boids: Array, flock: Any, grid: Any, spots: Any, tables: Any, rules: Any) -> None:
    """Give each boid a new trail, and the RMSD from its last one (equation 8)."""
    trail = flock.trail
    for boid in boids:
        ends = flock.ends[boid]
        x, y, goal_x, goal_y = ends[0], ends[1], ends[2], ends[3]
        first, before = flock.first[boid], flock.steps[boid]
        room = flock.first[boid + 1] - first
        vx = vy = squares = 0.0
        trail[first, 0], trail[first, 1] = x, y
        steps, left = 1, 1.0
        while left > 0:
            left = math.sqrt((goal_x - x) ** 2 + (goal_y - y) ** 2)
            if left <= 1 or steps == room - 1:
                x, y, left = goal_x, goal_y, 0.0
            else:
                ax, ay = (goal_x - x) / left, (goal_y - y) / left
                limit = rules.speed if left > ARRIVAL else 1.0
                if left / rules.speed + ARRIVAL + 4 >= room - steps:
                    vx, vy = ax * limit, ay * limit  # out of time: straight home
                elif left > ARRIVAL:
                    pace = math.sqrt(vx * vx + vy * vy)
                    hx, hy = (vx / pace, vy / pace) if pace > 0 else (ax, ay)
                    fx, fy = _social(
                        x, y, hx, hy, flock.data[boid], grid.present, grid.ghosts, tables, rules
                    )
                    push = _sidestep(x, y, hx, hy, ends, spots, rules.clearance)
                    fx, fy = fx - hy * push, fy + hx * push
                    # The forces fade towards the destination, so the path has no corner there.
                    fade = min((left - ARRIVAL) / rules.vision, 1.0)
                    fade *= STEERING / max(math.sqrt(fx * fx + fy * fy), STEERING)
                    ax, ay = ax + fx * fade, ay + fy * fade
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
