"""How large each branch usually is, and which are too far from that to be chance.

A branch is a share of its level's users; arrivals are a plain count. Each step from one period to
the next is predicted from the steps around it, by a logistic line through them, so that growth is
usual. It is unusual if it passes three tests:

- against the binomial, which stops small counts. The line is first moved by how much busier or
  quieter everybody was, to which a rare leap over several levels is very sensitive;
- against the scatter of the other steps about their line (Student's t), which stops noisy periods;
- its odds are off by half, and it is off by at least four users.

The chance is divided among all the branches and steps of a chart (Bonferroni). Most of it goes to
large losses and large arrivals, which are what a reader most needs to hear of.
"""

from __future__ import annotations

from collections.abc import Iterator
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.transforms.arrays import Flags, Floats, Integers
from wakeline.transforms.loyalty.history import OUTSIDE, History

ANY, LOWER, HIGHER = -2, -3, -4  # in place of a level, for sums of branches

_CHANCE = 0.08  # the tests overlap, so far fewer steady charts report anything: see the benchmark
_FOR_MAIN = 0.85
_AROUND, _FEWEST = 24, 4  # steps to predict from
_ODDS, _USERS = 1.5, 4
_EVERYBODY = 1e9  # the pool that arrivals come from
_SMALL = 5  # counts under this are compared by their difference, and larger ones by their ratio
_DOUBT = 0.25  # a variance of the log odds that small counts could hide
_TIDE = 0.7  # of everybody's shift in log odds, for each level that a branch leaps
_WOBBLE = 0.02  # a variance of the log odds that caps the weight of any one step in the line


class _Series(NamedTuple):
    source: int
    target: int
    users: Integers
    pool: Floats | Integers


def usual_moves(history: History, charts: int = 1) -> pd.DataFrame:
    """`step` (the earlier period's index), `source`, `target`, `users`, `pool`, `usual` and
    `surprise`, for one provider among `charts`. The last is a signed normal score, or 0 if usual.
    """
    series = list(_series(history.exact.moves.users))
    users, pool = (np.stack([one[n] for one in series], axis=1).astype(float) for n in (2, 3))
    source, target = np.array([one[:2] for one in series]).T
    valid = history.comparable[:, None] & (pool > 0)
    tested = valid.copy()
    tested[:1] = False  # everyone is new in the first period, and the new leave more
    usual, surprise = np.full(users.shape, np.nan), np.zeros(users.shape)
    if history.comparable.sum() > _FEWEST:
        main = (target == OUTSIDE) | (target == ANY)
        bars = [
            -NormalDist().inv_cdf(_CHANCE * share / charts / max(tests, 1))
            for share, tests in (
                (_FOR_MAIN, tested[:, main].sum()),
                (1 - _FOR_MAIN, 2 * tested.sum()),
            )
        ]
        weekly = history.calendar.period == "day" and len(users) >= 7 * (_FEWEST + 1)
        around = _around(len(users), 7 if weekly else 1)
        apart = np.abs(around - np.arange(len(users))[:, None])[..., None] > 1
        leap = np.where((source >= OUTSIDE) & (target >= OUTSIDE), target - source, 0)
        for _ in range(2):  # the second time without what the first found
            known = (valid & (surprise == 0))[around]
            usual, score = _judge(users, pool, around, known, leap)
            # A change may take two periods, and then each would hide the other.
            other = _judge(users, pool, around, known & apart, leap)[1]
            score = np.where(np.abs(other) - 0.2 > np.abs(score), other, score)
            far = tested & (np.abs(score) > np.where(main & (score > 0), *bars))
            surprise = np.where(far, score, 0)
            if not far.any():
                break
    step, column = np.nonzero(valid & np.isfinite(usual) & ((users > 0) | (surprise != 0)))
    if least := history.least:
        step, column = (index[users[step, column] >= least] for index in (step, column))
        # A loss that is unusually small is told by how many stayed.
        surprise[(target == OUTSIDE) & (surprise < 0) & (pool - users < least)] = 0
        usual[usual < least] = np.nan
    values = {"users": users, "pool": pool, "usual": usual, "surprise": surprise}
    return pd.DataFrame(
        {
            "step": step + history.span.start,
            "source": source[column],
            "target": target[column],
            **{name: array[step, column].round(3) for name, array in values.items()},
        }
    )


def _series(moves: Integers) -> Iterator[_Series]:
    sizes, everybody = moves.sum(axis=2), np.full(len(moves), _EVERYBODY)
    for source, target in zip(*np.nonzero(moves.sum(axis=0)), strict=True):
        if source != target:
            pool = sizes[:, source] if source else everybody
            yield _Series(source - 1, target - 1, moves[:, source, target], pool)
    inside, present = moves[:, 1:, 1:], sizes[:, 1:].sum(axis=1)
    yield _Series(ANY, OUTSIDE, moves[:, 1:, 0].sum(axis=1), present)
    yield _Series(OUTSIDE, ANY, sizes[:, 0], everybody)
    yield _Series(ANY, LOWER, np.tril(inside, -1).sum(axis=(1, 2)), sizes[:, 2:].sum(axis=1))
    yield _Series(ANY, HIGHER, np.triu(inside, 1).sum(axis=(1, 2)), sizes[:, 1:-1].sum(axis=1))


def _around(count: int, stride: int) -> Integers:
    """For each step, the nearest others. With a stride of 7, those of the same weekday."""
    reach = min(_AROUND, count // stride - 1)
    offsets = np.arange(1, reach + 1).repeat(2) * np.tile([-stride, stride], reach)
    others = np.arange(count)[:, None] + offsets
    nearest = np.argsort((others < 0) | (others >= count), axis=1, kind="stable")[:, :reach]
    return np.take_along_axis(others, nearest, axis=1)


def _judge(
    users: Floats, pool: Floats, around: Integers, known: Flags, leap: Integers
) -> tuple[Floats, Floats]:
    """The usual number and the normal score, by step and series, from those `known` around it.

    `leap` is the levels that a branch rises by. The last two series are all who fall and who rise.
    """
    counts, pools, steps = users[around] * known, pool[around] * known, known.sum(axis=1)
    time = (around - np.arange(len(users))[:, None])[..., None] / 12
    sloped = steps >= 6
    level, slope = _logit(counts.sum(axis=1), pools.sum(axis=1)), np.zeros(users.shape)
    for _ in range(6):  # Newton's method, with a weak pull towards no slope
        share = _share(level[:, None] + slope[:, None] * time)
        variance = pools * share * (1 - share)
        weight, miss = np.array([variance, counts - pools * share]) / (1 + _WOBBLE * variance)
        stiffness = np.where(sloped, 0.5, 1e6)
        a, b, c = ((weight * time**power).sum(axis=1) for power in range(3))
        a, c = a + 0.1, c + stiffness
        up, turn = miss.sum(axis=1), (miss * time).sum(axis=1) - stiffness * slope
        level += np.clip((c * up - b * turn) / (a * c - b * b), -1, 1)
        slope += np.clip((a * turn - b * up) / (a * c - b * b), -1.5, 1.5)
    usual = pool * _share(level)
    own = usual * (1 - _share(level))
    leverage = 1 + c / (a * c - b * b) * own / (1 + _WOBBLE * own)

    fitted = pools * _share(level[:, None] + slope[:, None] * time)
    miss, chance, noise = _residual(counts, fitted, pools)
    freedom = np.maximum(steps - 1 - sloped, 1)
    excess = np.maximum((miss**2 - chance).sum(axis=1), 0) / (noise.sum(axis=1) + 1e-12)
    scatter = (miss**2 / (chance + excess[:, None] * noise + 1e-12)).sum(axis=1) / freedom
    miss, chance, noise = _residual(users, usual, pool)
    # Where counts are small their variance is mostly the binomial's, which needs no estimate.
    doubt = np.maximum(excess, _DOUBT) * noise
    unknown = doubt / (doubt + chance + 1e-12)
    scatter, freedom = np.maximum(scatter, 1 - unknown), freedom / np.maximum(unknown, 1 / 3)
    student = miss**2 / ((chance + excess * noise) * scatter * leverage + 1e-12)
    # Wallace's (1959) normal score for Student's t.
    noisy = (8 * freedom + 1) / (8 * freedom + 3) * np.sqrt(freedom * np.log1p(student / freedom))

    least = 0.5 * pool / (pools.sum(axis=1) + 1)  # never having been seen does not make it nil
    way = np.sign(users - usual)
    busy = np.sign(miss) * np.sqrt(np.maximum(miss**2 - chance, 0))
    tide = -_TIDE * np.abs(leap) * np.where(leap > 0, busy[:, -2:-1], busy[:, -1:])
    due = np.clip(pool * _share(level + tide * (tide * way > 0)), least, pool - least)
    binomial = _deviance(users, due, pool) * (np.sign(users - due) == way) / np.sqrt(leverage)
    large = np.abs(_logit(users, pool) - _logit(usual, pool)) >= np.log(_ODDS)
    large &= (np.abs(users - usual) >= _USERS) & (steps >= _FEWEST)
    score = way * np.minimum(noisy, binomial) * large
    return np.where(steps >= _FEWEST, usual, np.nan), score


def _residual(users: Floats, usual: Floats, pool: Floats) -> tuple[Floats, Floats, Floats]:
    """In softened log odds; its binomial variance; and its variance for one of the log odds."""
    went, stayed = usual + _SMALL, pool - usual + _SMALL
    miss = np.log((users + _SMALL) / went) - np.log((pool - users + _SMALL) / stayed)
    variance, gain = usual * (pool - usual) / np.maximum(pool, 1), 1 / went + 1 / stayed
    return miss, variance * gain**2, (variance * gain) ** 2


def _deviance(users: Floats, usual: Floats, pool: Floats) -> Floats:
    """The root of the binomial deviance, corrected for continuity."""
    users = users - np.clip(users - usual, -0.5, 0.5)
    halves = ((users, usual), (pool - users, pool - usual))
    total = sum(
        seen * np.log(np.maximum(seen, 1e-9) / np.maximum(due, 1e-9)) for seen, due in halves
    )
    return np.asarray(np.sqrt(np.maximum(2 * total, 0)))


def _logit(users: Floats, pool: Floats) -> Floats:
    return np.log((users + 0.5) / (pool - users + 0.5))


def _share(odds: Floats) -> Floats:
    return 1 / (1 + np.exp(-np.clip(odds, -40, 40)))
