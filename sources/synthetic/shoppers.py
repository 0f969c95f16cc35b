"""A synthetic log of people who sign up at a shop, look, fill a cart and buy.

Planted: checkout loses most; 60% of the way through, paying breaks on Android; those who came by
referral stay longer; and the variant B gets a few more from the cart to the checkout.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

START = np.datetime64("2024-01-01", "s")  # a Monday
STEPS = ("view", "cart", "checkout", "buy")
INCIDENT = 0.6

_DAY = 86_400
_CHANNELS = {"Search": (0.45, 9), "Social": (0.35, 4), "Referral": (0.2, 22)}  # share, mean days
_DEVICES = {"Desktop": 0.35, "iOS": 0.3, "Android": 0.35}


def shop_log(
    users: int = 12_000, visits: float = 2, days: int = 140, seed: int = 0
) -> pd.DataFrame:
    """`user`, `time`, `page`, `channel`, `device`, `variant` and `amount`, in order of time.

    `visits` is about how often the average user comes.
    """
    rng = np.random.default_rng(seed)
    shares, lives = np.array(list(_CHANNELS.values())).T
    channel = rng.choice(len(shares), users, p=shares)
    device = rng.choice(len(_DEVICES), users, p=list(_DEVICES.values()))
    variant, joined = rng.integers(0, 2, users), rng.integers(0, days * _DAY, users)
    is_regular = rng.random(users) < lives[channel] / 120
    life = np.where(is_regular, days, rng.exponential(lives[channel]))
    again = rng.poisson(life**0.7 * (visits - 1) / (life**0.7).mean())
    user = np.append(np.arange(users), np.repeat(np.arange(users), again))
    later = np.append(np.zeros(users), rng.random(again.sum()) ** 1.4 * life[user[users:]] * _DAY)
    opened = joined[user] + later.astype(np.int64)

    is_broken = (device[user] == 2) & (opened > INCIDENT * days * _DAY)
    chances: list[float | np.ndarray] = [
        0.55,
        0.36 + 0.05 * variant[user],
        np.where(is_broken, 0.25, 0.82),
    ]
    goes_on = np.cumprod([rng.random(len(user)) < chance for chance in chances], axis=0)
    step, visit = np.nonzero(np.vstack([np.ones(len(user), int), goes_on]))
    waits = rng.lognormal([[0.0], [4.6], [6.8], [5.0]], 1, (len(STEPS), len(user))).cumsum(axis=0)
    who = np.append(np.arange(users), user[visit])
    page = np.append(np.zeros(users, int), step + 1)
    seconds = np.append(joined, opened[visit] + 1 + waits[step, visit].astype(np.int64))
    rows = np.argsort(seconds, kind="stable")[: (seconds < days * _DAY).sum()]
    who, page = who[rows], page[rows]
    paid = np.where(page == len(STEPS), rng.lognormal(3.6, 0.6, len(rows)).round(2), np.nan)
    named = {
        "page": (page, ("signup", *STEPS)),
        "channel": (channel[who], _CHANNELS),
        "device": (device[who], _DEVICES),
        "variant": (variant[who], "AB"),
    }
    texts = {
        k: pd.Categorical.from_codes(at, pd.Index([*names])) for k, (at, names) in named.items()
    }
    return pd.DataFrame({"user": who + 1, "time": START + seconds[rows], **texts, "amount": paid})


SAMPLES = {"shoppers": shop_log}
