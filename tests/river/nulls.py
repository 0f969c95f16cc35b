"""Counts by step, group and topic in which no leader leads. The last group is the public."""

import numpy as np
import pandas as pd

from wakeline.transforms.coopetition.chance import calibrate, choose_shifts
from wakeline.transforms.coopetition.model import Attention, Rules, Study, powers_of

PAPER = {"raising": False, "calibrated": False, "apart": False}
KINDS = ("momentum", "bursts", "shared bursts", "weekly", "yearly", "shared drift")


def drift(rng, shape, keep):
    values = rng.normal(size=shape)
    for step in range(1, shape[0]):
        values[step] = keep * values[step - 1] + (1 - keep**2) ** 0.5 * values[step]
    return values


def bursts(rng, shape):
    values = (rng.random(shape) < 0.015) * rng.exponential(1.5, shape)
    for step in range(1, shape[0]):
        values[step] += 0.6 * values[step - 1]
    return values


def synthetic(kind, seed, steps=720, topics=8, sizes=(40, 40, 40, 200)):
    rng = np.random.default_rng(seed)
    own, shared = (steps, len(sizes), topics), (steps, 1, topics)
    days = np.arange(steps)[:, None, None]
    interest = {
        "momentum": lambda: 0.7 * drift(rng, own, 0.9),
        "bursts": lambda: bursts(rng, own),
        "shared bursts": lambda: bursts(rng, shared),
        "weekly": lambda: rng.normal(0, 0.5, (7, 1, topics))[days.ravel() % 7],
        "yearly": lambda: np.sin(2 * np.pi * (days / 365 + rng.random(topics))),
        "shared drift": lambda: 0.5 * drift(rng, shared, 0.8),
    }[kind]()
    weights = np.exp(interest + rng.normal(0, 0.15, own)) * 0.85 ** np.arange(topics)
    return rng.poisson(np.c_[list(sizes)] * weights / weights.sum(axis=2, keepdims=True))


def weekly_commits(path):
    """Rails from 2010. Its occasional authors stand for the public."""
    log = pd.read_csv(path, parse_dates=["time"]).query("time >= '2010-01-04'")
    week = (log["time"] - pd.Timestamp("2010-01-04")).dt.days // 7
    group = log["author_group"].map({"core": 0, "regular": 1, "occasional": 2})
    topic, names = pd.factorize(log["topic"])
    counts = np.zeros((week.max() + 1, 3, len(names)))
    np.add.at(counts, (week, group, topic), 1)
    return counts


def scrambled(counts, how, seed):
    """Each leader group's steps, in another order."""
    rng, counts = np.random.default_rng(seed), counts.copy()
    for group in range(counts.shape[1] - 1):
        shifted = np.roll(np.arange(len(counts)), rng.integers(60, len(counts) - 60))
        counts[:, group] = counts[shifted if how == "shifted" else rng.permutation(shifted), group]
    return counts


def fitted(counts, window, stride, days=1, public=True, apart=True, **rules):
    """The verdict, and the net powers by window, topic and group."""
    counts = counts.transpose(1, 2, 0).astype(float)
    posts, led = counts.sum(axis=0), counts[:-1] if public else counts
    windows = [slice(s, s + window) for s in range(0, counts.shape[2] - window + 1, stride)]
    attention = Attention(posts, posts.sum(axis=0), led, led.sum(axis=1))
    study = Study(attention, windows, Rules(public=apart, **rules))
    verdict = calibrate(
        study, choose_shifts(counts.shape[2], len(windows), pd.Timedelta(days=days))
    )
    competition, cooperation = powers_of(verdict.fits, study)
    return verdict, cooperation - competition


def share_found(verdict):
    return np.mean([bool(fit.powers) for fit in verdict.fits])


def figures():
    """The table in docs/river.md."""
    from tests.support import shared
    from wakeline.sources.synthetic.posts import STORY, post_counts

    def row(name, counts, *shape):
        cells = []
        for public, rules in ((True, PAPER), (True, {}), (False, {})):
            verdicts = [fitted(one, *shape, public=public, **rules)[0] for one in counts]
            cells.append(f"{np.mean([*map(share_found, verdicts)]):.0%}")
        print(f"| {name} | {' | '.join(cells)} |")

    print("| Data | Uncalibrated, the paper's outcome | Default | Default, every row in a group |")
    print("|---|---|---|---|")
    for kind in KINDS:
        row(
            f"Synthetic, no effect: {kind}", [synthetic(kind, seed) for seed in range(3)], 90, 90, 1
        )
    commits = weekly_commits(shared("data/rails-commits/commits.csv.gz"))
    row("Commits to Ruby on Rails", [commits], 52, 26, 7)
    for how in ("shifted", "shuffled"):
        row(f"The same, leaders {how}", [scrambled(commits, how, n) for n in range(2)], 52, 26, 7)
    row("Synthetic, planted effects", [post_counts(8, 730, 400, STORY, 3)], 120, 30, 1)


if __name__ == "__main__":
    figures()
