"""The swarm of docs/swarm.md in plain numpy: every ghost in a list, and exact functions."""

import numpy as np
import pandas as pd

from wakeline.compilers.marks.swarm.layout import kernels as k


def unit(vectors):
    return vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)


def right_of(heading):
    return np.array([-heading[1], heading[0]])


def ghosts_of(trails, data, speed, cell=None):
    """Rows of x, y, direction and data. With a `cell`, merged by square and by eighth of a turn."""
    found = [np.zeros((0, 5))]
    for trail, value in zip(trails, data, strict=True):
        steps = np.diff(trail, axis=0)
        mass = value * np.linalg.norm(steps, axis=1) / speed
        found.append(np.column_stack([trail[1:], unit(steps), mass]))
    ghosts = np.concatenate(found)
    if cell is None or not len(ghosts):
        return ghosts
    eighth = np.arctan2(ghosts[:, 3], ghosts[:, 2]) // (np.pi / 4)
    weighted = pd.DataFrame(np.column_stack([ghosts[:, :4] * ghosts[:, 4:], ghosts[:, 4]]))
    sums = weighted.groupby([ghosts[:, 0] // cell, ghosts[:, 1] // cell, eighth]).sum().to_numpy()
    return np.column_stack([sums[:, :2] / sums[:, 4:], unit(sums[:, 2:4]), sums[:, 4]])


def social(eye, heading, bearing, data, ghosts, rules):
    away, mass = ghosts[:, :2] - eye, ghosts[:, 4]
    distance, side = np.linalg.norm(away, axis=1), away @ right_of(heading)
    angle = np.arccos(np.clip(ghosts[:, 2:4] @ bearing, -1, 1))
    friend = (distance <= rules.vision) & (angle < rules.max_angle)
    foe = (distance <= rules.vision) & (angle > np.pi - rules.max_angle)
    by_angle = 1 - (np.where(foe, np.pi - angle, angle) / rules.max_angle) ** 3  # equation 4
    weight = (by_angle + 2 ** (2 - 0.1 * distance)) / 2 * mass  # equations 5 and 3
    company = mass[friend].sum() + k.INERTIA * data * rules.vision / rules.speed
    pull = (weight * side / np.maximum(distance, k.BLUR))[friend].sum() / company  # equation 1
    push = np.where(side <= k.KEEP_RIGHT, weight, -weight)[foe].sum()  # equation 2
    push /= company + mass[foe].sum()
    return k.FRIENDS * rules.cohesion * pull + k.FOES * rules.separation * push


def sidestep(at, heading, places, clearance):
    away = places - at
    away = away[(np.linalg.norm(away, axis=1) < clearance) & (away @ heading >= 0)]
    side = away @ right_of(heading)
    threat = np.clip(2 - 5 * np.abs(side) / clearance, 0, 1)
    if not threat.any():
        return 0
    urgency = threat / ((away**2).sum(axis=1) + 1)
    return np.average(np.where(side <= 1e-6, threat, -threat), weights=urgency)


def fly(start, end, data, ghosts, places, rules):
    ends = np.linalg.norm(places[:, None] - [start, end], axis=2)
    places, trail, velocity = places[ends.min(axis=1) >= k.HOME], [start], np.zeros(2)
    while (left := np.linalg.norm(end - trail[-1])) > 1:
        at = trail[-1]
        force = bearing = (end - at) / left
        if left > k.ARRIVAL:
            heading = unit(velocity) if velocity.any() else bearing
            eye = at + heading * min(k.LEAD, rules.vision / 2, left)
            fade = (left - k.ARRIVAL) / k.APPROACH
            most, dodge = k.STEERING * min(fade, 1), sidestep(at, heading, places, rules.clearance)
            turn = np.clip(social(eye, heading, bearing, data, ghosts, rules), -most, most)
            force = bearing + right_of(heading) * (
                turn * (1 - abs(dodge)) + dodge * min(3 * fade, 1)
            )
        velocity = velocity + force
        velocity *= min(1, np.clip(left / k.ARRIVAL, 1, rules.speed) / np.linalg.norm(velocity))
        trail.append(at + velocity)
    return np.array([*trail, end])


def simulate(start, end, data, places, rules, rounds, cell=None):
    """The trails, and the number of rounds flown. Boids fly one at a time, in the order given."""
    trails, changes, active = {}, [[] for _ in data], list(range(len(data)))
    done = 0
    while active and done < rounds:
        for boid in active:
            others = [other for other in trails if other != boid]
            ghosts = ghosts_of([trails[o] for o in others], data[others], rules.speed, cell)
            new = fly(start[boid], end[boid], data[boid], ghosts, places, rules)
            if boid in trails:
                squares = [((a - b) ** 2).sum() for a, b in zip(new, trails[boid], strict=False)]
                changes[boid].append(np.sqrt(np.mean(squares)))  # equation 8
            trails[boid] = new
        active = [
            b for b in active if len(changes[b]) < 3 or np.mean(changes[b][-3:]) >= rules.tolerance
        ]
        done += 1
    return [trails[boid] for boid in range(len(data))], done
