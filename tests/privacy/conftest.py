"""A synthetic log for every mark, with one very busy person planted in it."""

import json
import re

import numpy as np
import pandas as pd
import pytest

import wakeline

LEAST = 10
# Whatever is theirs alone has one of these in it.
SECRETS = ("zqx", "47.1234", "8.7654", "77123", "Nov 2024")
SHOPS = {"Quay": (51.50, -0.12), "Mill": (51.53, -0.05), "Park": (51.46, -0.02)}


def visits():
    """Visits of three events each, by 150 users in six months."""
    rng, count = np.random.default_rng(3), 900
    start = pd.Timestamp("2024-01-01") + pd.to_timedelta(rng.integers(182 * 24, size=count), "h")
    user = rng.integers(150, size=count).repeat(3)
    step, size = np.tile([0, 1, 2], count), 3 * count
    brand = rng.choice(["Aster", "Birch"], size)
    leaving = (step < 2) & (brand != np.roll(brand, -1))
    place = rng.choice(list(SHOPS), size)
    pages = np.where(step == 0, "/", rng.choice(["/shop", "/help", "/cart"], size))
    topic = rng.choice(["Tax", "Health", "School"], size)
    return pd.DataFrame(
        {
            "user": [f"u{n}" for n in user],
            "time": start.repeat(3) + pd.to_timedelta(step, "m"),
            "provider": brand,
            "topic": topic,
            "text": [
                f"{t} news" + " refund" * int(no) for t, no in zip(topic, leaving, strict=True)
            ],
            "place": place,
            "lat": [SHOPS[name][0] for name in place],
            "lon": [SHOPS[name][1] for name in place],
            "page": pages,
            "referrer": np.where(step == 0, "https://google.com/", np.roll(pages, 1)),
            "status": 200,
            "amount": rng.choice([5.0, 10.0, 20.0], size),
            "dwell": rng.integers(60, size=size),
            "area": np.where(user % 2, "North", "South"),
        }
    )


def planted(crowd):
    """Their rows are many, so a count of rows would let them through. Half use common names."""
    step, size = np.tile([0, 1, 2, 3], 60), 240
    days = np.r_[np.arange(55) * 3, np.arange(5) + 310].repeat(4)
    own = step % 2 == 1
    pages = np.where(own, "/zqx-clinic", np.where(step, "/help", "/"))
    theirs = pd.DataFrame(
        {
            "user": "zqx-user",
            "time": pd.Timestamp("2024-01-02") + pd.to_timedelta(days * 1440 + step, "m"),
            "provider": np.where(own, "Zqx Pharmacy", "Aster"),
            "topic": np.where(own, "Zqx illness", "Health"),
            "text": "zqxitis cure @zqxhandle #zqx",
            "place": np.where(own, "Zqx House", "Quay"),
            "lat": np.where(own, 47.12345, SHOPS["Quay"][0]),
            "lon": np.where(own, 8.76543, SHOPS["Quay"][1]),
            "page": pages,
            "referrer": np.where(step, np.roll(pages, 1), "https://facebook.com/"),
            "status": np.where(step == 2, 500, 200),
            "amount": np.where(np.arange(size) == 4, 77123.0, 0.0),
            "dwell": 99,
            "area": np.where(days % 2, "Zqx Island", "North"),
        }
    )
    return pd.concat([crowd, theirs], ignore_index=True)


@pytest.fixture(scope="session")
def crowd():
    return visits()


@pytest.fixture(scope="session")
def log(crowd):
    return planted(crowd)


def compiled(data, mark, steps=(), least=LEAST, **more):
    spec = {"transforms": list(steps), **({"mark": mark} if mark else {}), **more}
    return wakeline.compile(spec | ({"privacy": {"min-users": least}} if least else {}), data)


def written(chart):
    """All the text of its Vega and Vega-Lite, which hold the alt text and the findings."""
    return json.dumps([chart.to_vega(), chart.to_vegalite()], ensure_ascii=False)


def secrets_in(text):
    return [
        secret for secret in SECRETS if re.search(rf"(?<![\d.]){re.escape(secret)}", text, re.I)
    ]


def rows(chart, name):
    """A table of the Vega chart, decoded."""
    (table,) = (one for one in chart.to_vega()["data"] if one["name"] == name)
    columns = table["values"][0] if table["values"] else {}
    return pd.DataFrame(
        {
            key: [columns[f"{key}_"][n] for n in values] if f"{key}_" in columns else values
            for key, values in columns.items()
            if not key.endswith("_")
        }
    )
