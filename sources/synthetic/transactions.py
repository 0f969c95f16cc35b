"""Synthetic orders of an online market, with the two frauds of the VAET paper planted in them.

`BURST` is one buyer who orders again and again from one seller and gives no address. `BULK` is one
order of 220,000 items for ten cents. Neither is labelled: the column `fake` labels lesser cases of
both kinds and some honest orders. `PROMOTION` is a decoy, an honest rush of many buyers.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

START = pd.Timestamp("2024-09-19")
HOURS = 48


class Case(NamedTuple):
    seller: int
    category: str
    hour: float
    hours: float
    orders: int


BURST = Case(7001, "Books", 9.5, 6, 260)
BULK = Case(7002, "Electronics", 31.3, 0, 1)
PROMOTION = Case(7003, "Top-up cards", 18, 3, 330)
BULK_ITEMS, BULK_AMOUNT = 220_000, 0.1

_PRICES = {  # each category's usual price
    "Clothes": 28,
    "Home": 22,
    "Electronics": 60,
    "Books": 14,
    "Snacks": 6,
    "Top-up cards": 20,
    "Toys": 18,
    "Jewellery": 90,
}
_CATEGORIES = list(_PRICES)
_CITIES = ["Ashford", "Brookvale", "Cliffside", "Dunmore", "Eastwick", "Fairhaven"]
_COMMENTS = [
    *("Fast delivery", "As described", "A gift, please wrap it", "Good value", "Will buy again"),
    *("Cash back please", "Five stars for credits"),
]
_HONEST_COMMENTS = [0.14, 0.1, 0.03, 0.08, 0.04, 0.002, 0.001]
_FAKE_COMMENTS = [0.1, 0.05, 0, 0, 0.05, 0.3, 0.2]
_NONE = -1


def transactions(rows: int = 30_000, seed: int = 0, labels: int = 1_500) -> pd.DataFrame:
    """`rows` honest orders, `labels` of them labelled, and the planted ones, in order of time."""
    rng = np.random.default_rng(seed)
    sellers, buyers = max(rows // 25, 4), max(rows // 3, 4)
    parts = [_honest(rng, rows, sellers, buyers)]
    parts[0].loc[: labels - 1, "fake"] = 0

    def plant(case: Case, **values: Any) -> None:
        orders = _honest(rng, case.orders, sellers, buyers)
        orders["second"] = (3600 * (case.hour + case.hours * rng.random(case.orders))).astype(int)
        fixed = {"seller": case.seller, "category": _CATEGORIES.index(case.category), **values}
        parts.append(orders.assign(**fixed).astype(orders.dtypes))

    def burst(case: Case, fake: int) -> None:
        plant(
            case,
            buyer=900_000_000 + case.seller,
            address=_NONE,
            quantity=1,
            amount=rng.uniform(1, 9, case.orders).round(2),
            text=_comments(rng, case.orders, _FAKE_COMMENTS),
            fake=fake,
        )

    burst(BURST, _NONE)
    plant(BULK, quantity=BULK_ITEMS, amount=BULK_AMOUNT, address=0, text=_NONE)
    plant(PROMOTION, amount=18.0, fake=np.where(np.arange(PROMOTION.orders) % 6, _NONE, 0))
    for number in range(18):
        where = (7010 + number, _CATEGORIES[number * 3 % 8], 8 + number * 7 % 13 + number % 2 * 24)
        if number < 6:
            burst(Case(*where, rng.uniform(0.3, 1.2), int(rng.integers(8, 24))), 1)
        else:
            items, amount = 100 * int(rng.integers(3, 30)), round(rng.uniform(0.5, 4), 2)
            plant(Case(*where, 0.9, 1), quantity=items, amount=amount, address=1, fake=1)
    for history in (Case(BURST.seller, "Home", 6, 13, 4), Case(BULK.seller, "Home", 22, 7, 4)):
        plant(history, quantity=1, address=0, amount=[19, 34, 12, 26])  # thin, and honest
    return _decoded(pd.concat(parts, ignore_index=True))


def _honest(rng: np.random.Generator, rows: int, sellers: int, buyers: int) -> pd.DataFrame:
    seller = (sellers * rng.random(rows) ** 1.6).astype(np.int32)
    own = (len(_PRICES) * rng.random(sellers) ** 1.4).astype(np.int8)[seller]
    category = np.where(rng.random(rows) < 0.8, own, (own + seller % 3 + 1) % len(_PRICES))
    day = 1.08 - np.cos((np.arange(HOURS) % 24 - 3.5) * np.pi / 12)
    quantity = rng.geometric(0.6, rows).astype(np.int32)
    price = np.array(list(_PRICES.values()))[category] * rng.lognormal(0, 0.6, rows)
    address = np.where(rng.random(rows) < 0.01, _NONE, rng.integers(0, len(_CITIES), rows))
    second = 3600 * rng.choice(HOURS, rows, p=day / day.sum()) + rng.integers(0, 3600, rows)
    return pd.DataFrame(
        {
            "second": second.astype(np.int32),
            "seller": seller + 10_000,
            "buyer": rng.integers(0, buyers, rows, dtype=np.int32) + 2_000_000,
            "category": category.astype(np.int8),
            "amount": (price * quantity).round(2),
            "quantity": quantity,
            "address": address.astype(np.int8),
            "text": _comments(rng, rows, _HONEST_COMMENTS),
            "fake": np.full(rows, _NONE, np.int8),
        }
    )


def _comments(rng: np.random.Generator, rows: int, shares: list[float]) -> np.ndarray:
    return (rng.choice(len(shares) + 1, rows, p=[1 - sum(shares), *shares]) - 1).astype(np.int8)


def _decoded(coded: pd.DataFrame) -> pd.DataFrame:
    orders = coded.sort_values("second", kind="stable", ignore_index=True)
    orders.insert(0, "time", START + pd.to_timedelta(orders.pop("second"), unit="s"))
    orders.insert(0, "id", orders.index + 1)
    for name, words in (("category", _CATEGORIES), ("address", _CITIES), ("text", _COMMENTS)):
        orders[name] = pd.Categorical.from_codes(orders[name], pd.Index(words))
    fake = orders["fake"].to_numpy()
    return orders.assign(fake=pd.arrays.BooleanArray(fake == 1, fake == _NONE))


SAMPLES: dict[str, Callable[[], pd.DataFrame]] = {"orders": transactions}
