import numpy as np
import pandas as pd
import pytest

START = pd.Timestamp("2024-01-01")
CHANGE = START + pd.Timedelta(weeks=12)


def orders(seed=0, lost=None, mix=None, everywhere=0.0, segments=20, size=24_000):
    """Synthetic: 24 weeks of visits that convert or not, with a change after twelve.

    `lost` is a store whose conversion collapses, and `mix` the later share of paid visits.
    """
    rng = np.random.default_rng(seed)
    time = START + pd.to_timedelta(rng.integers(24 * 7 * 86400, size=size), "s")
    later = np.asarray(time >= CHANGE)
    store = np.char.add("store ", rng.integers(segments, size=size).astype(str))
    is_paid = rng.random(size) < np.where(later, mix or 0.2, 0.2)
    chance = np.where(is_paid, 0.5, 0.9) - everywhere * later
    chance = np.where(later & (store == lost), 0.05, chance)
    return pd.DataFrame(
        {
            "user": rng.integers(5000, size=size),
            "time": time,
            "store": store,
            "channel": np.where(is_paid, "paid", "organic"),
            "device": rng.choice(["phone", "laptop"], size),
            "bought": rng.random(size) < chance,
            "spend": rng.gamma(2, 5, size).round(2),
        }
    )


def weekly(measure, by=None, **keys):
    """The spec of a line of one measure."""
    groups = {"week": "date_trunc('week', time)", **({by: by} if by else {})}
    encoding = {"x": {"field": "week"}, "y": {"field": "conversion"}}
    encoding |= {"color": {"field": by}} if by else {}
    aggregate = {"name": "weekly", "by": groups, "measures": {"conversion": measure}}
    mark = {"type": "vega-lite", "table": "weekly", "mark": "line", "encoding": encoding}
    return {"transforms": [{"aggregate": aggregate}], "mark": mark, **keys}


@pytest.fixture(scope="session")
def one_store_lost():
    return orders(lost="store 7")
