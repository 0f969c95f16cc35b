"""A synthetic log of people using rival providers.

Planted: each user has a favourite provider and a habit that drifts slowly; at 55% of the way
through, the first provider has a bad fortnight, in which a third of its users defect to the
second; users who are often dissatisfied switch more; and some topics trigger a switch.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

START = np.datetime64("2024-01-01", "s")  # a Monday
INCIDENT = 0.55

_WEEK = 7 * 86_400
_SUBJECTS = (
    *("weather", "news", "recipes", "football", "music", "films", "jobs", "banking", "email"),
    *("shoes", "laptops", "gardening", "tickets", "podcasts", "lyrics", "mortgage", "pharmacy"),
    *("timetable", "calendar", "dictionary", "furniture", "insurance", "cycling", "museums"),
)
TRIGGERS = ("flights", "maps", "hotels", "translate", "images", "videos")
_QUALIFIERS = ("", "", "cheap", "best", "local", "today", "free", "reviews", "online", "weekend")
_QUERIES = [f"{q} {s}".strip() for s in (*TRIGGERS, *_SUBJECTS) for q in _QUALIFIERS[1:]]


def loyalty_log(
    users: int = 3_000,
    events: int = 200_000,
    weeks: int = 16,
    providers: Sequence[str] = ("Aster", "Birch", "Cedar"),
    seed: int = 0,
) -> pd.DataFrame:
    """About `events` rows of `user`, `time`, `provider`, `text` and `dwell`, in order of time."""
    rng = np.random.default_rng(seed)
    drift = rng.normal(0, 0.16, (users, weeks)).cumsum(axis=1)
    habit = np.exp(rng.normal(0, 0.7, (users, 1)) + drift - drift.mean(axis=1, keepdims=True))
    joins = np.where(rng.random(users) < 0.25, rng.integers(0, weeks, users), 0)
    habit *= np.arange(weeks) >= joins[:, None]
    visits = rng.poisson(habit * events / 3 / habit.sum())
    user, week = np.divmod(np.repeat(np.arange(users * weeks), visits.ravel()), weeks)

    count = len(providers)
    shares = 0.62 ** np.arange(count)
    favourite = rng.choice(count, users, p=shares / shares.sum())
    second = (favourite + rng.integers(1, max(count, 2), users)) % count
    defects = (favourite == 0) & (rng.random(users) < 1 / 3)
    gone = defects[user] & (week >= int(weeks * INCIDENT) + user % 2)
    home = np.where(gone, 1 % count, favourite[user])
    away = np.where(gone, 0, second[user])
    content = np.clip(rng.beta(6, 3, users) - 0.25 * defects, 0.05, 1)

    length = rng.geometric(1 / 3, len(user))
    switches = (length > 1) & (rng.random(len(user)) < 0.2 * (1 - content[user]) ** 1.5)
    turn = np.where(switches, rng.integers(1, np.maximum(length, 2)), length + 1)
    opened = week * _WEEK + rng.integers(0, 7, len(user)) * 86_400
    opened += rng.integers(7 * 3600, 22 * 3600, len(user))

    visit = np.repeat(np.arange(len(user)), length)
    step = np.arange(len(visit)) - np.repeat(length.cumsum() - length, length)
    seconds = opened[visit] + step * 95 + rng.integers(0, 90, len(visit))
    provider = np.where(step >= turn[visit], away[visit], home[visit])
    subject = len(TRIGGERS) + (len(_SUBJECTS) * rng.random(len(visit)) ** 2).astype(int)
    triggered = (step == turn[visit] - 1) & (rng.random(len(visit)) < 0.6)
    lure = (2 * away[visit] + (rng.random(len(visit)) < 0.35)) % len(TRIGGERS)
    subject = np.where(triggered, lure, subject)
    query = subject * (len(_QUALIFIERS) - 1) + (9 * rng.random(len(visit)) ** 3).astype(int)
    happy = rng.random(len(visit)) < content[user[visit]]
    dwell = np.where(happy, rng.integers(31, 300, len(visit)), rng.integers(1, 31, len(visit)))

    order = np.argsort(seconds, kind="stable")
    return pd.DataFrame(
        {
            "user": user[visit][order] + 1,
            "time": START + seconds[order],
            "provider": pd.Categorical.from_codes(provider[order], pd.Index(providers)),
            "text": pd.Categorical.from_codes(query[order], pd.Index(_QUERIES)),
            "dwell": dwell[order].astype(np.int32),
        }
    )


def subscriptions(users: int = 1_500, months: int = 18, seed: int = 0) -> pd.DataFrame:
    """`user`, `time`, `end`, `provider` and `amount`. Planted: some move from Basic to Pro, and
    two thirds of the way through a sixth of those on Pro cancel."""
    rng, rows, shock = np.random.default_rng(seed), [], 2 * months // 3
    for user in range(1, users + 1):
        start, pro = max(int(rng.integers(-months // 2, months)), 0), rng.random() < 0.35
        seats = int(rng.geometric(0.5))
        while start < months:
            end = start + int(rng.geometric(0.03 if pro else 0.07))
            end = shock if pro and start < shock < end and rng.random() < 1 / 6 else end
            rows.append((user, start, end, "Pro" if pro else "Basic", seats * (30 if pro else 10)))
            start, pro = (end, True) if not pro and rng.random() < 0.3 else (months, pro)
    log = pd.DataFrame(rows, columns=["user", "time", "end", "provider", "amount"])
    dates = (START.astype("datetime64[M]") + log[["time", "end"]].to_numpy()).astype(START.dtype)
    return log.assign(time=dates[:, 0], end=pd.Series(dates[:, 1]).where(log["end"] < months))


def accounts(users: int = 10_000, weeks: int = 16, seed: int = 0) -> pd.DataFrame:
    """A row for each visit: `user`, `time`, `provider` (the plan), `platform` and `channel`.
    Planted: from the eleventh week, Pro's users on Android often stay away, or give up."""
    rng = np.random.default_rng(seed)
    pro = rng.random(users) < 0.55
    platform = rng.choice(["Android", "iOS", "Web"], users, p=[0.5, 0.3, 0.2])
    channel = rng.choice(["Search", "Referral", "Ads"], users, p=[0.5, 0.3, 0.2])
    week = np.arange(-4 * weeks, weeks)  # some have been users since before the log starts
    joins = rng.choice(week, users)[:, None]
    troubled = (pro & (platform == "Android"))[:, None] & (week >= 10)
    quits = rng.random((users, len(week))) < np.where(pro, 0.045, 0.1)[:, None] + 0.04 * troubled
    active = (week >= joins) & ((quits & (week > joins)).cumsum(axis=1) == 0)
    active &= rng.random(active.shape) > 0.3 * troubled
    habit = np.exp(rng.normal(np.where(pro, 1.3, 0.9), 0.55))[:, None]
    visits = rng.poisson(habit * active)[:, -weeks:]
    user, when = np.divmod(np.repeat(np.arange(visits.size), visits.ravel()), weeks)
    seconds = when * _WEEK + rng.integers(0, _WEEK, len(user))
    log = pd.DataFrame(
        {
            "user": user + 1,
            "time": START + seconds,
            "provider": np.where(pro, "Pro", "Free")[user],
            "platform": platform[user],
            "channel": channel[user],
        }
    )
    return log.sort_values("time", kind="stable", ignore_index=True)


def _plans() -> pd.DataFrame:
    log = loyalty_log(1_500, 60_000, 12, ("Pro", "Free", "Team"), seed=1)
    return log.drop(columns="text")


SAMPLES = {
    "searches": lambda: loyalty_log(1_500, 80_000, 12),
    "plans": _plans,
    "accounts": accounts,
    "subscriptions": subscriptions,
    "visits": lambda: loyalty_log(800, 40_000, 13, ("app",), seed=2)[["user", "time"]],
}
