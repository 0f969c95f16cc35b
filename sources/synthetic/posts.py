"""Synthetic posts on topics that compete and cooperate for attention.

Three leader groups vary their coverage at random. For a part of the time, each planted `Effect`
turns a group to its topic, and moves the public there as a term of the coopetition model says.
Without effects the topics do not interact at all.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

START = np.datetime64("2024-01-01", "s")  # a Monday
GROUPS = ("Campaigners", "Commentators", "Newsrooms")
VOCABULARY = {
    "Economy": "inflation prices growth rates markets recession trade budget savings pound",
    "Jobs": "wages hiring strike unions layoffs pay apprentices pensions shifts overtime",
    "Health": "hospitals nurses waiting vaccines doctors flu clinics dentists ambulance care",
    "Housing": "rents landlords mortgage tenants builders planning evictions deposit flats damp",
    "Climate": "floods emissions heatwave drought rivers wildlife storms forests coast carbon",
    "Energy": "bills solar wind grid nuclear meters gas insulation blackout turbines",
    "Schools": "teachers exams pupils tuition classrooms meals reading nursery grades campus",
    "Transport": "trains fares buses potholes cycling delays airport parking tram tolls",
    "Crime": "police courts fraud prisons burglary sentencing knives patrols victims bail",
    "Defence": "navy troops drones veterans treaty radar reserves frigates cyber barracks",
}
_COMMON = "plan report vote council minister protest funding crisis review promise families debate"
_SPAM = "win free prize click bonus casino giveaway followers discount crypto offer coupon"


class Effect(NamedTuple):
    """`group` draws the public of `audience` to `topic`: alone, or together with a `partner`."""

    topic: int
    audience: int
    group: int
    partner: int | None = None
    strength: float = 2.0
    during: tuple[float, float] = (-1, 2)
    """As shares of the whole time."""

    @property
    def gainers(self) -> list[int]:
        return [self.topic] if self.partner is None else [self.topic, self.partner]


STORY = (
    Effect(0, 7, 2, 1, 1.9, (-1, 0.42)),
    Effect(0, 6, 1, None, 2.2, (0.55, 2)),
    Effect(2, 6, 0, None, 2.6, (-1, 0.3)),
    Effect(2, 7, 1, 3, 1.9, (0.45, 2)),
    Effect(3, 5, 2, None, 1.9, (0.08, 0.36)),
    Effect(4, 6, 0, 5, 2.2, (0.32, 0.74)),
    Effect(4, 1, 2, None, 2.4, (0.82, 2)),
)


def post_counts(
    topics: int = 8,
    steps: int = 720,
    posts: int = 300,
    effects: Sequence[Effect] = (),
    seed: int = 0,
) -> np.ndarray:
    """About `posts` in each step, by step, group and topic. The last group is the public."""
    rng = np.random.default_rng(seed)
    usual = 0.94 ** np.arange(topics)
    usual /= usual.sum()
    volume = posts * np.exp(
        0.25 * np.sin(np.arange(steps) * 11 / steps) + rng.normal(0, 0.1, steps)
    )
    counts = np.zeros((steps, len(GROUPS) + 1, topics), np.int64)
    shares = usual
    for step in range(1, steps):
        now = step / steps
        force = [
            np.clip(min(now - e.during[0], e.during[1] - now) / 0.06 + 0.5, 0, 1) for e in effects
        ]
        favoured = np.tile(usual, (len(GROUPS), 1))
        for effect, share in zip(effects, force, strict=True):
            favoured[effect.group, effect.gainers] += 0.2 * share / len(effect.gainers)
        favoured /= favoured.sum(axis=1, keepdims=True)
        for group, mix in enumerate(favoured):
            led = max(volume[step - 1] * 0.05, 4)
            counts[step - 1, group] = rng.multinomial(led, rng.dirichlet(mix * topics * 2))
        counts[step - 1, -1] = rng.multinomial(volume[step - 1] * 0.85, shares)
        coverage = counts[step - 1, :-1] / counts[step - 1, :-1].sum(axis=1, keepdims=True)
        following = usual + 0.4 * (shares - usual) + usual * rng.normal(0, 0.12, topics)
        for effect, share in zip(effects, force, strict=True):
            advocacy = (coverage - favoured)[effect.group, effect.gainers].sum()
            push = effect.strength * share * advocacy * shares[effect.audience]
            following[effect.gainers] += push / len(effect.gainers)
            following[effect.audience] -= push
        shares = np.maximum(following, usual / 20)
        shares /= shares.sum()
    counts[-1, :-1] = counts[-2, :-1][:, rng.permutation(topics)]
    counts[-1, -1] = rng.multinomial(volume[-1] * 0.85, shares)
    return counts


def topic_names(topics: int) -> list[str]:
    return [*VOCABULARY, *(f"Topic {n + 1}" for n in range(len(VOCABULARY), topics))][:topics]


def count_table(counts: np.ndarray, hours: int = 24) -> pd.DataFrame:
    """`time`, `group`, `topic` and `count`, with a step of so many `hours`."""
    step, group, topic = np.nonzero(counts)
    return pd.DataFrame(
        {
            "time": START + step * hours * 3600,
            "group": np.array([*GROUPS, None])[group],
            "topic": np.array(topic_names(counts.shape[2]))[topic],
            "count": counts[step, group, topic],
        }
    )


def post_log(counts: np.ndarray, hours: int = 24, seed: int = 0) -> pd.DataFrame:
    """One row for each post: `user`, `time`, `topic`, `text`, `group` and `influence`.

    Campaigners post on one topic, commentators on two and newsrooms on all, and they have the most
    influence. Each topic's favourite words drift with time.
    """
    rng = np.random.default_rng(seed)
    steps, _, topics = counts.shape
    cell = np.repeat(np.arange(counts.size), counts.ravel())
    step, group, topic = np.unravel_index(cell, counts.shape)
    size = len(cell)
    desk = np.select([group == 0, group == 1], [topic, topic // 2], 0) * 10 + rng.integers(
        0, 10, size
    )
    user = np.where(
        group < len(GROUPS), group * 1000 + desk, 3000 + rng.integers(0, size // 8 + 1, size)
    )

    lists = [(words.split()) for words in VOCABULARY.values()]
    common, names = _COMMON.split(), topic_names(topics)
    texts = [
        f"{first.capitalize()} and {second}: {extra} #{names[t].lower().replace(' ', '')}"
        for t in range(topics)
        for first in lists[t % len(lists)]
        for second in lists[t % len(lists)][1:] + lists[(t ^ 1) % len(lists)][:3]
        for extra in common
    ]
    texts = [" ".join(dict.fromkeys(text.split())) for text in texts]
    first = (step * 10 // steps + group + rng.geometric(0.4, size)) % 10
    second, extra = ((12 * rng.random(size) ** 2).astype(int) for _ in range(2))
    text = ((topic * 10 + first) * 12 + second) * 12 + (extra + 3 * group) % 12
    seconds = step * hours * 3600 + rng.integers(0, hours * 3600, size)
    order = np.argsort(seconds, kind="stable")
    return pd.DataFrame(
        {
            "user": user[order] + 1,
            "time": START + seconds[order],
            "topic": pd.Categorical.from_codes(topic[order], pd.Index(names)),
            "text": pd.Categorical.from_codes(text[order], pd.Index(texts)),
            "group": pd.Categorical.from_codes(
                np.where(group < 3, group, -1)[order], pd.Index(GROUPS)
            ),
            "influence": np.where(user < 3000, 50_000 + user * 37 % 9_000, user * 37 % 900)[order],
        }
    )


def with_spam(
    log: pd.DataFrame, share: float = 0.1, labelled: int = 800, seed: int = 0
) -> pd.DataFrame:
    """`user`, `time`, `text` and `influence`, with spam under the topics' hashtags added.

    Some posts have `relevant`, which is wrong for one in twenty of them.
    """
    rng = np.random.default_rng(seed)
    spam = log.iloc[rng.integers(0, len(log), int(share * len(log)))]
    words = rng.choice([*_SPAM.split(), *_COMMON.split()[:4]], (3, len(spam)))
    tags = spam["text"].astype(str).str.rsplit(n=1).str[-1]
    spam = spam.assign(
        text=[" ".join(post) for post in zip(*words, tags, strict=True)], user=0, influence=0
    )
    posts = pd.concat([log.astype({"text": str}), spam], ignore_index=True)
    truth = (np.arange(len(posts)) < len(log)) ^ (rng.random(len(posts)) < 0.05)
    posts["relevant"] = pd.array(np.where(truth, "yes", "no"), dtype="string")
    posts.loc[pd.Index(rng.permutation(len(posts))[labelled:]), "relevant"] = None
    posts = posts.drop(columns=["topic", "group"])
    return posts.sort_values("time", kind="stable", ignore_index=True)


def net_changes(months: int = 30, seed: int = 0) -> pd.DataFrame:
    """`time`, `topic` and `value`: subscribers won less subscribers lost, by plan and month."""
    rng = np.random.default_rng(seed)
    plans = {"Basic": (900, 0.3), "Family": (700, 3.6), "Student": (350, 5), "Pro": (500, 1.8)}
    phase = np.linspace(0, 5, months)
    times = (START.astype("datetime64[M]") + np.arange(months)).astype("datetime64[s]")
    frames = (
        pd.DataFrame(
            {
                "time": times,
                "topic": plan,
                "value": (size * (np.sin(phase + lag) + rng.normal(0.25, 0.06, months))).round(),
            }
        )
        for plan, (size, lag) in plans.items()
    )
    return pd.concat(frames, ignore_index=True)


def trending_posts(seed: int = 0) -> pd.DataFrame:
    """`time`, `topic` and `text` over two years. Housing rises, Jobs falls, and Climate bursts."""
    rng, days = np.random.default_rng(seed), np.arange(731)
    interest = np.tile(0.9 ** np.arange(8), (len(days), 1))
    interest[:, 3] *= np.geomspace(0.4, 2.4, len(days))
    interest[:, 1] *= np.geomspace(1.8, 0.5, len(days))
    interest[:, 4] *= 1 + 2.5 * np.exp(-(((days - 410) / 14) ** 2))
    counts = np.zeros((len(days), len(GROUPS) + 1, 8), np.int64)
    counts[:, -1] = rng.poisson(4 * interest)
    return post_log(counts, seed=seed)[["time", "topic", "text"]]


def _tagged_posts() -> pd.DataFrame:
    """Every third post also has the tag of the one before."""
    posts = trending_posts()
    tags = "<" + posts["topic"].astype(str).str.lower() + ">"
    more = tags.shift().where((posts.index % 3 == 1) & (tags != tags.shift()), "")
    return posts[["time"]].assign(tags=tags + more)


def _posts() -> pd.DataFrame:
    return post_log(post_counts(8, 730, 400, STORY, seed=3))


SAMPLES = {
    "posts": _posts,
    "raw-posts": lambda: with_spam(post_log(post_counts(8, 360, 350, STORY))),
    "net-changes": net_changes,
    "trending-posts": trending_posts,
    "tagged-posts": _tagged_posts,
    "untagged-posts": lambda: trending_posts().drop(columns="topic"),
}
