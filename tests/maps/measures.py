"""What the paper claims for the swarm, as numbers. Paths are arrays of points, in pixels."""

import numpy as np
from scipy.spatial import cKDTree


def straight(start, end):
    return np.stack([start, end], axis=1)


def walk(paths, step=0.5):
    """Points at most `step` apart along all paths, with each one's path and direction."""
    moves = np.diff(paths, axis=1).reshape(-1, 2)
    pieces = np.ceil(np.hypot(*moves.T) / step).astype(int)
    segment = np.repeat(np.arange(len(moves)), pieces)
    share = (np.arange(len(segment)) - np.repeat(pieces.cumsum() - pieces, pieces)) / pieces[
        segment
    ]
    points = paths[:, :-1].reshape(-1, 2)[segment] + moves[segment] * share[:, None]
    return points, segment // (paths.shape[1] - 1), np.arctan2(*moves.T[::-1])[segment]


def _cells(points, size):
    return (points // size).astype(np.int64) @ (1, 1 << 20)


def ink(paths):
    """How many pixels the paths touch."""
    return len(np.unique(_cells(walk(paths)[0], 1)))


def head_on(paths, counts):
    """The share of the traffic that meets as much the opposite way, in a square of 3 pixels."""
    points, path, angle = walk(paths)
    sector = np.floor(angle / np.pi * 4 + 0.37).astype(int) % 8
    _, lane = np.unique(_cells(points, 3) * 4 + sector % 4, return_inverse=True)
    there, back = (np.bincount(lane, counts[path] * way) for way in (sector < 4, sector >= 4))
    return 2 * np.minimum(there, back).sum() / (there + back).sum()


def collisions(paths, places, radius=3):
    """How often a path touches a place that is not at or beside one of its own ends."""
    points, path, _ = walk(paths, 1)
    distance, place = cKDTree(places).query(points, distance_upper_bound=radius)
    near = np.isfinite(distance)
    path, place = np.unique(np.column_stack([path[near], place[near]]), axis=0).T
    apart = np.linalg.norm(paths[path][:, [0, -1]] - places[place][:, None], axis=2)
    return int((apart.min(axis=1) > 3 * radius).sum())


def detour(paths):
    """The paths' length as a multiple of that of straight lines."""
    length = np.linalg.norm(np.diff(paths, axis=1), axis=2).sum()
    return length / np.linalg.norm(paths[:, -1] - paths[:, 0], axis=1).sum()
