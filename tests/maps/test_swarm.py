import os
import subprocess
import sys

import numpy as np
import pytest
from scipy.spatial import cKDTree

from tests.maps import measures, plain_swarm
from wakeline.compilers.marks.swarm.layout import flock, kernels, native, spline, springs
from wakeline.compilers.marks.swarm.layout.rules import Rules
from wakeline.grammar.errors import WakelineError

NOWHERE = np.zeros((0, 2))


def scatter(seed, flows, places=25, size=400):
    rng = np.random.default_rng(seed)
    spots = rng.uniform(0, size, (places, 2))
    origin, other = np.divmod(rng.choice(places * (places - 1), flows, replace=False), places - 1)
    return spots[origin], spots[other + (other >= origin)], rng.lognormal(3, 1, flows), spots


def fly(lines, counts, places=NOWHERE, **rules):
    lines = np.array(lines, float)
    counts, places = np.array(counts, float), np.array(places, float)
    return flock.simulate(lines[:, :2], lines[:, 2:], counts, places, Rules(**rules), 30, 97).paths


def distance(path, trail):
    return cKDTree(measures.walk(trail[None], 0.05)[0]).query(path)[0].max()


@pytest.mark.parametrize("rules", [Rules(), Rules(vision=90.0, max_angle=1.4, separation=3.0)])
def test_the_grid_gives_the_forces_of_equations_1_to_5(rules):
    start, end, count, _ = scatter(0, 60)
    boids, size = flock.new_flock(start + 99, end + 99, count, rules), np.array([600.0, 600.0])
    grid, everyone = flock.empty_grid(size, rules), np.arange(60)
    kernels.fly(everyone, boids, grid, flock.index_places(NOWHERE, size, rules), rules)
    kernels.haunt(everyone, 1, boids, grid, rules.speed)
    trails = [boids.trail[a : a + n] for a, n in zip(boids.first, boids.steps, strict=False)]
    ghosts = plain_swarm.ghosts_of(trails, boids.data, rules.speed, grid.cell)
    rng, ours, plain = np.random.default_rng(1), [], []
    for _ in range(300):
        eye, (heading, bearing) = (
            rng.uniform(120, 480, 2),
            plain_swarm.unit(rng.normal(size=(2, 2))),
        )
        ours.append(kernels.social(tuple(eye), tuple(heading), tuple(bearing), 0.2, grid, rules))
        plain.append(plain_swarm.social(eye, heading, bearing, 0.2, ghosts, rules))
    assert np.std(plain) > 0.2
    # A ghost on the very edge of the field of view may fall on either side of it.
    assert np.quantile(np.abs(np.subtract(ours, plain)), 0.97) < 0.02
    kernels.haunt(everyone, -1, boids, grid, rules.speed)
    assert not grid.sums.any() and not grid.ghosts.any()


@pytest.mark.parametrize(("merged", "within"), [(True, 0.3), (False, 3)])
def test_whole_flights_match_a_plain_swarm(merged, within):
    rules = Rules()
    start = np.array([(64, 70), (66, 86), (260, 101), (150, 64), (70, 130)], float)
    end = np.array([(262, 76), (258, 95), (65, 83), (171, 190), (240, 180)], float)
    count, places = np.array([100.0, 40, 30, 20, 10]), np.array([(160.0, 140), (120, 143)])
    ours = flock.simulate(start, end, count, places, rules, 30, 96)
    data, cell = np.maximum((count - 10) / 90, 0.01), rules.vision / 1.5 if merged else None
    trails, rounds = plain_swarm.simulate(start, end, data, places, rules, 30, cell)
    straight = np.linspace(start, end, 96, axis=1)
    assert max(map(distance, straight, trails)) > 3 * within
    assert max(map(distance, ours.paths, trails)) < within
    assert ours.settled == 1 and ours.rounds < 30
    assert ours.rounds == rounds or not merged


def test_a_lone_boid_ignores_its_own_ghosts_and_settles_after_three_equal_flights():
    swarm = flock.simulate(*np.array([[(0.0, 0)], [(300, 0)]]), np.ones(1), NOWHERE, Rules(), 30, 9)
    assert np.abs(swarm.paths[0, :, 1]).max() < 1e-9
    assert swarm.rounds == 4


def test_friends_join_and_the_larger_holds_its_course():
    large, small = fly([(0, 0, 400, 0), (0, 20, 400, 20)], [100, 1])[:, 48, 1]
    assert abs(large - small) < 2 and abs(large) < 4


def test_opposite_flows_part_and_crossing_flows_ignore_each_other():
    there, back = fly([(0, 0, 400, 0), (400, 0, 0, 0)], [5, 5])[:, 48, 1]
    assert there - back > 8
    across = fly([(0, 0, 400, 0), (200, -200, 200, 200)], [5, 5])
    assert np.abs(across[0, :, 1]).max() < 1e-9


def test_a_boid_steers_round_a_place_unless_told_not_to():
    def nearest(**rules):
        path = fly([(0, 0, 200, 0)], [1], [(100, 0)], **rules)
        return np.hypot(*(measures.walk(path)[0] - (100, 0)).T).min()

    assert nearest() > 4 and nearest(clearance=0.0) < 1


@pytest.mark.parametrize("seed", range(8))
def test_every_flight_ends_at_its_destination_without_a_jump(seed):
    rng = np.random.default_rng(seed)
    rules = Rules(*rng.uniform((5, 0.1, 1, 0, 0, 0, 0), (200, 1.48, 5, 60, 5, 5, 0)).tolist())
    size = [0.5, 30, 500][seed % 3]
    start, end, count, places = scatter(seed, 80, size=size)
    boids, area = flock.new_flock(start, end, count, rules), np.full(2, float(size))
    grid, spots = flock.empty_grid(area, rules), flock.index_places(places, area, rules)
    for _ in range(2):
        kernels.fly(np.arange(80), boids, grid, spots, rules)
        kernels.haunt(np.arange(80), 1, boids, grid, rules.speed)
    for boid in range(80):
        trail = boids.trail[boids.first[boid] :][: boids.steps[boid]]
        assert boids.steps[boid] <= boids.first[boid + 1] - boids.first[boid]
        assert (trail[0] == start[boid]).all() and (trail[-1] == end[boid]).all()
        assert np.hypot(*np.diff(trail, axis=0).T).max() <= rules.speed + 1e-9


def test_the_number_of_threads_changes_nothing():
    start, end, count, places = scatter(2, 550)
    runs = [flock.simulate(start, end, count, places, Rules(), 6, 32, n).paths for n in (1, 2, 5)]
    assert runs[0].tobytes() == runs[1].tobytes() == runs[2].tobytes()
    assert springs.bundle(start, end, 9, 1).tobytes() == springs.bundle(start, end, 9, 3).tobytes()


def test_the_swarm_does_what_the_paper_claims_and_edge_bundling_does_not():
    start, end, count, places = scatter(3, 550)
    lines = measures.straight(start, end)
    swarm = spline.curves(flock.simulate(start, end, count, places, Rules(), 30, 96).paths)
    bundled = springs.bundle(start, end, 96)
    assert measures.ink(swarm) < 0.85 * measures.ink(lines)
    assert measures.head_on(swarm, count) < 0.3 * measures.head_on(lines, count)
    assert measures.collisions(swarm, places) < 0.2 * measures.collisions(lines, places)
    assert measures.ink(bundled) < 0.85 * measures.ink(lines)
    assert measures.head_on(bundled, count) > 3 * measures.head_on(swarm, count)
    assert np.allclose(bundled[:, [0, -1]], lines)


def test_compatibility_is_holten_and_van_wijks():
    def visibility(p, q):
        along = plain_swarm.unit(p[1] - p[0])
        shadow = (q - p.mean(axis=0)) @ along
        return max(0, 1 - 2 * abs(shadow.mean()) / np.ptp(shadow))

    rng = np.random.default_rng(0)
    for p, q in rng.normal([(0, 0), (9, 2)], 2, (50, 2, 2, 2)):
        a, b = np.linalg.norm(p[1] - p[0]), np.linalg.norm(q[1] - q[0])
        mean = (a + b) / 2
        expected = abs((p[1] - p[0]) @ (q[1] - q[0])) / (a * b)
        expected *= 2 / (mean / min(a, b) + max(a, b) / mean)
        expected *= mean / (mean + np.linalg.norm(p.mean(axis=0) - q.mean(axis=0)))
        expected *= min(visibility(p, q), visibility(q, p))
        assert springs.compatibility(p.ravel(), q.ravel()) == pytest.approx(expected)


def test_too_much_work_is_refused():
    start, end = np.zeros((30_000, 2)), np.full((30_000, 2), 4000.0)
    with pytest.raises(WakelineError, match="Raise `speed`"):
        flock.simulate(start, end, np.ones(30_000), NOWHERE, Rules(), 1, 9)
    with pytest.raises(WakelineError, match="Use `boids`"):
        springs.bundle(start, end, 9)


@pytest.mark.full
@pytest.mark.parametrize(("home_is_writable", "hits"), [(True, "0 1"), (False, "0 0")])
def test_kernels_run_from_an_install_that_cannot_be_written(tmp_path, home_is_writable, hits):
    # A file where a folder is wanted stops even the superuser.
    (tmp_path / "__pycache__").touch()
    (tmp_path / "home").mkdir() if home_is_writable else (tmp_path / "home").touch()
    (tmp_path / "job.py").write_text(
        f"import runpy\n@runpy.run_path({native.__file__!r})['kernel']\n"
        "def twice(x): return 2 * x\nassert twice(2) == 4\nprint(len(twice.stats.cache_hits))"
    )
    home = dict.fromkeys(("HOME", "XDG_CACHE_HOME"), str(tmp_path / "home"))
    env = {**os.environ, **home, "NUMBA_CACHE_DIR": ""}
    command = [sys.executable, tmp_path / "job.py"]
    runs = [subprocess.check_output(command, env=env, text=True).strip() for _ in range(2)]
    assert " ".join(runs) == hits
