"""Seeded random logs with ties, repeats and events on a window's edge."""

import numpy as np
import pandas as pd

import wakeline

START = pd.Timestamp("2024-01-01")
PAGES = list("abcdx")


def random_log(seed, users=300, events=4_000, hours=400):
    """Times are whole hours, so many are equal, or exactly a window apart."""
    rng = np.random.default_rng(seed)
    user = rng.integers(0, users, events)
    hour = (rng.integers(0, hours, users)[user] + rng.geometric(0.08, events) - 1) % hours
    return pd.DataFrame(
        {
            "user": user,
            "time": START + pd.to_timedelta(hour, "h"),
            "page": rng.choice(PAGES, events, p=[0.3, 0.25, 0.2, 0.1, 0.15]),
            "amount": rng.integers(0, 4, events),
            "side": np.where(user % 3, "left", "right"),
        }
    )


def compiled(log, transform, options, **spec):
    spec = {"transforms": [{transform: options}], "mark": transform, **spec}
    return wakeline.compile(spec, data=log)
