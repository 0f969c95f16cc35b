"""The layout's constraints, and what it gains over the unoptimised one."""

from dataclasses import replace
from datetime import datetime, timedelta
from itertools import combinations, pairwise, permutations, product

import cvxpy as cp
import numpy as np
import pytest

from tests.river.conftest import STORY_MODEL, river
from tests.river.conftest import series_of as drawn_series
from wakeline.compilers.marks.river.data import Series
from wakeline.compilers.marks.river.layout import order
from wakeline.compilers.marks.river.layout.curves import Curves
from wakeline.compilers.marks.river.layout.positions import Stack, Weights, banks, place_stack
from wakeline.compilers.marks.river.layout.stacks import lay_out
from wakeline.compilers.marks.river.layout.time_axis import TimeAxis
from wakeline.compilers.scales import Time

PLAIN = Weights(enhance=0)


def series_of(values):
    values = np.array(values, float)
    times = [datetime(2024, 1, 1) + timedelta(day) for day in range(len(values))]
    topics = [f"t{n}" for n in range(values.shape[1])]
    spans, extent = [(t, t + timedelta(1)) for t in times], (times[0], times[-1] + timedelta(1))
    return Series("value", topics, spans, extent, np.nan_to_num(values), ~np.isnan(values))


def wandering(seed, times=30, topics=7):
    rng = np.random.default_rng(seed)
    values = rng.normal(size=(times, topics)).cumsum(axis=0) * (rng.random((times, topics)) > 0.2)
    values[: times // 3, 0], values[-3:, 1], values[:, 2] = np.nan, np.nan, 0
    return series_of(values)


@pytest.mark.parametrize("seed", range(8))
def test_strips_are_stacked_in_order_on_their_side_and_within_bounds(seed):
    series = wandering(seed)
    layout = lay_out(series, 420, Weights())
    tops, bottoms = layout.centres - layout.slots / 2, layout.centres + layout.slots / 2
    assert layout.height <= 420.01
    assert layout.thickness == pytest.approx(np.abs(series.values) * layout.unit)
    assert (layout.slots > layout.thickness)[layout.alive].all()
    assert tops[layout.alive].min() >= 0 and bottoms[layout.alive].max() <= layout.height
    assert bottoms[series.values > 0].max() <= layout.gap[0] + 1e-6
    assert tops[series.values < 0].min() >= layout.gap[1] - 1e-6
    assert (layout.gap[0] < layout.centres[:, 2]).all() and (
        layout.centres[:, 2] < layout.gap[1]
    ).all()
    for time, side in product(range(30), (1, -1)):
        stack = [
            i
            for i in layout.ranks[time].argsort()
            if layout.alive[time, i] and layout.sides[time, i] == side
        ]
        assert tops[time, stack[1:]] == pytest.approx(bottoms[time, stack[:-1]])


def test_a_strip_crosses_the_gap_only_to_change_sign():
    sides = order.choose_sides(np.array([[0, 1, 0, 0, 2, 0, 0, -1, 0]]).T)
    assert sides.ravel().tolist() == [1, 1, 1, 1, 1, 1, -1, -1, -1]


def test_positions_solve_equation_3_as_printed():
    layout = lay_out(wandering(0, 12), 420, PLAIN)
    members = layout.alive & (layout.sides == 1)
    stack = Stack.of(members, layout.slots, -layout.ranks)
    bound = stack.totals.max() + 20
    limits, y, constraints = banks(stack, bound), cp.Variable(members.shape), []
    stacks = [[i for i in (-layout.ranks[t]).argsort() if members[t, i]] for t in range(12)]
    for t, own in enumerate(stacks):
        half = layout.slots[t] / 2
        constraints += [y[t, j] - y[t, i] == half[i] + half[j] for i, j in pairwise(own)]
        constraints += [y[t, own] >= half[own], y[t, own] <= limits[t] - half[own]]
    middles = cp.hstack([cp.mean(y[t, own]) for t, own in enumerate(stacks)])
    cost = cp.sum_squares(cp.diff(y, axis=0)[stack.staying]) + 20 * cp.sum_squares(cp.diff(middles))
    least = cp.Problem(cp.Minimize(cost), constraints).solve(solver=cp.CLARABEL)
    y.value = place_stack(stack, bound, PLAIN)[:, None] + stack.offsets
    assert cost.value == pytest.approx(least, rel=1e-3)
    assert max(np.max(constraint.violation()) for constraint in constraints) < 1e-6


def test_sweeps_find_the_fewest_crossings_of_a_small_river():
    sides = np.array([[1, 1, 1, -1], [-1, 1, 1, -1], [-1, 1, -1, 1], [1, 1, -1, -1]])
    fewest = {(): 0}
    for row in sides:
        allowed = [p for p in permutations(range(4)) if list(row[list(p)]) == sorted(row)[::-1]]
        fewest = {
            p: min(
                n + sum(p.index(a) > p.index(b) for a, b in combinations(q, 2))
                for q, n in fewest.items()
            )
            for p in allowed
        }
    alive = np.ones_like(sides, bool)
    assert order.strip_crossings(order.order_strips(sides, alive), alive) == min(fewest.values())
    assert order.strip_crossings(order.first_order(sides), alive) > min(fewest.values())


def test_threads_are_untangled_within_their_strips():
    links = np.zeros((2, 2, 3, 3), bool)
    links[1, 0, 2, 1] = links[1, 1, 0, 1] = True  # from the middle strip: group 0 down, 1 up
    strips = np.tile(np.arange(3), (2, 1))
    assert order.thread_crossings(strips[:, :, None] * 2 + np.arange(2), links) == 1
    ranks = order.order_threads(strips, links)
    assert order.thread_crossings(ranks, links) == 0
    assert (ranks // 2 == strips[:, :, None]).all()


def test_real_and_planted_rivers_cross_and_wiggle_less_than_unoptimised(story, noisy_rails):
    planted = river(story.drop(columns="text"), STORY_MODEL)
    for series in map(drawn_series, (planted, noisy_rails)):
        tidy, plain = (lay_out(series, 480, Weights(), optimise) for optimise in (True, False))
        assert tidy.crossings < 0.8 * plain.crossings
        assert tidy.wiggle < 0.8 * plain.wiggle
        threads, drawn = tidy.threads, tidy.threads.widths > 0
        reach = np.abs(threads.centres - tidy.centres[:, :, None]) + threads.widths / 2
        assert (reach <= tidy.thickness[:, :, None] / 2 + 1e-9)[drawn].all()
        assert np.median(threads.widths[drawn] / threads.contributions[drawn]) == pytest.approx(
            threads.unit
        )


JOINING = [[1, 1, 9]] + [[1, -1, np.nan]] * 8 + [[1, 1, np.nan]] * 8 + [[1, -1, np.nan]] * 6


def test_enhancement_moves_the_strip_that_stays_to_meet_and_to_part():
    series = replace(base := series_of(JOINING), values=base.values * [1, 1, 0.25])
    layout = lay_out(series, 600, Weights(enhance=0.4))
    moves = np.diff(layout.centres[:, 0])
    assert [pattern.time for pattern in layout.patterns[1]][-2:] == [8, 16]
    assert moves[[8, 16]] == pytest.approx(np.array([0.8, -0.8]) * layout.unit, abs=0.1)
    plain = np.diff(lay_out(series, 600, PLAIN).centres[:, 0])
    assert (plain[[8, 16]] * moves[[8, 16]] < 0).all()  # equation 3 alone moves it the other way


def test_enhancement_gives_way_to_the_bounds():
    layout = lay_out(series_of(np.array(JOINING)[1:, :2]), 420, Weights(enhance=1))
    time, topic, wanted = layout.patterns[1][0]
    assert 0 <= np.diff(layout.centres[:, topic])[time] < -wanted
    assert (layout.centres - layout.slots / 2).min() >= 0


def test_outlines_meet_every_value_and_are_never_thinner_than_nothing():
    series = wandering(1)
    layout, axis = (
        lay_out(series, 420, Weights()),
        TimeAxis.of(series, Time(series.extent, (0, 600))),
    )
    curves = Curves.of(axis, layout.centres, layout.thickness / 2, layout.alive)
    assert pytest.approx(layout.thickness / 2) == curves.half.sample(axis, axis.xs).T
    assert curves.half.sample(axis, np.arange(600.0)).min() > -1e-6
    both = layout.alive[1:] & layout.alive[:-1]
    for before, after in (curves.middle.ends, curves.half.ends):
        assert after[:-1][both] == pytest.approx(before[1:][both])
