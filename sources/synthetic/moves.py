"""A synthetic chain of shops in California, and how its customers move between them.

The towns are real; the shops and customers are not. Planted: customers mostly shop near home;
some shops share a mall; people go to the resorts in summer; and the shop `NEW_STORE` opens on
`OPENING`, and draws customers from those around it.
"""

from __future__ import annotations

import numpy as np
import pandas as pd

NEW_STORE = "Hayward 1"
OPENING = np.datetime64("2025-06-01")
_START = np.datetime64("2025-01-01T00:00:00")
_RESORTS = ("South Lake Tahoe", "Mammoth Lakes", "Monterey", "Santa Barbara", "Eureka")

# For each region: towns with their latitude, longitude and number of shops.
_TOWNS = {
    "Bay Area": """San Francisco 37.75 -122.44 5, Oakland 37.80 -122.22 4, San Jose 37.31 -121.88 6,
        Berkeley 37.88 -122.26 1, Fremont 37.54 -121.97 3, Hayward 37.66 -122.07 1,
        Palo Alto 37.42 -122.14 2, San Mateo 37.53 -122.32 2, Concord 37.96 -122.02 3,
        Livermore 37.68 -121.78 2, San Rafael 37.99 -122.55 2, Vallejo 38.11 -122.21 1,
        Antioch 37.97 -121.80 1, San Ramon 37.76 -121.95 1, Sunnyvale 37.36 -122.03 2""",
    "Los Angeles": """Los Angeles 34.05 -118.27 7, Long Beach 33.83 -118.16 3,
        Pasadena 34.15 -118.13 2, Santa Monica 34.04 -118.46 2, Anaheim 33.84 -117.90 4,
        Irvine 33.68 -117.79 3, Van Nuys 34.19 -118.46 3, Pomona 34.06 -117.76 3,
        Torrance 33.84 -118.33 2, Whittier 33.97 -118.03 2, Corona 33.87 -117.57 2,
        Santa Clarita 34.40 -118.53 1""",
    "San Diego": "San Diego 32.78 -117.10 5, Escondido 33.12 -117.08 2, Temecula 33.49 -117.15 1",
    "Sacramento": "Sacramento 38.57 -121.46 4, Davis 38.55 -121.74 1, Stockton 37.97 -121.29 2",
    "Valley": """Fresno 36.77 -119.78 3, Bakersfield 35.36 -119.03 2, Modesto 37.65 -120.99 2,
        Visalia 36.33 -119.30 1, Merced 37.30 -120.48 1""",
    "Coast": """Monterey 36.58 -121.85 1, San Luis Obispo 35.28 -120.66 1,
        Santa Barbara 34.45 -119.71 1, Santa Maria 34.94 -120.43 1, King City 36.21 -121.13 1""",
    "North": """Redding 40.58 -122.38 1, Chico 39.73 -121.83 1, Eureka 40.77 -124.12 1,
        Santa Rosa 38.44 -122.71 2, Ukiah 39.15 -123.21 1""",
    "Sierra": "South Lake Tahoe 38.92 -120.00 1, Mammoth Lakes 37.65 -118.97 1",
    "Desert": """Palm Springs 33.83 -116.53 2, Barstow 34.90 -117.02 1, Lancaster 34.69 -118.15 1,
        El Centro 32.79 -115.56 1""",
}


def stores(seed: int = 0) -> pd.DataFrame:
    rng, rows = np.random.default_rng(seed), []
    for region, towns in _TOWNS.items():
        for entry in towns.split(","):
            town, lat, lon, count = entry.strip().rsplit(" ", 3)
            shops, turn = int(count), rng.uniform(0, 2 * np.pi)
            for shop in range(shops):
                away = 0.035 * shop**0.5 * np.exp(1j * (turn + 2.4 * shop))
                away = 0.001 + 0j if shop == 3 else away  # in the same mall as the first
                where = (round(float(lat) + away.imag, 5), round(float(lon) + away.real, 5))
                name = f"{town} {shop + 1}"
                rows.append((name, name if shop else town, region, *where))
    return pd.DataFrame(rows, columns=["place", "name", "region", "lat", "lon"])


def visits(size: int = 250_000, seed: int = 0) -> pd.DataFrame:
    """`user`, `time` and `place` of about 25 visits for each customer, in order of time."""
    rng, shops = np.random.default_rng(seed), stores(seed)
    km = shops[["lat", "lon"]].to_numpy() * (111, 90)
    apart = np.linalg.norm(km[:, None] - km, axis=2)
    appeal = rng.lognormal(0, 0.5, len(shops)) * np.where(shops["place"] == shops["name"], 1, 2.5)
    new, resort = (shops["place"] == NEW_STORE).to_numpy(), shops["name"].isin(_RESORTS).to_numpy()
    near = appeal * rng.lognormal(0, 0.7, apart.shape) * np.exp(-apart / 22) * (apart > 7)
    near += 1e-6 * np.eye(len(shops))
    ties = rng.lognormal(0, 0.8, apart.shape) * (rng.random(apart.shape) < 0.06 + 0.2 * resort)
    far = appeal * ties * (apart > 70) / (apart + 300) + 1e-9 * np.eye(len(shops))

    users = max(size // 25, 1)
    user = rng.integers(users, size=size)
    home = rng.choice(len(shops), users, p=appeal * ~new / appeal[~new].sum())[user]
    time = _START + np.sort(rng.integers(365 * 86400, size=size)).astype("timedelta64[s]")
    month = time.astype("datetime64[M]").astype(int) % 12 + 1
    summer, opened = np.isin(month, (7, 8)), time >= OPENING
    travels = rng.random(size) < np.where(summer, 0.26, np.where(month == 12, 0.2, 0.12))
    pulls = [near * ~new, near * (1 + 4 * new), far * ~new, far * ~new * (1 + 4 * resort)]
    odds = np.concatenate(pulls).cumsum(axis=1)
    # One search serves all rows of odds, as each row is lifted above the one before.
    ladder = (odds / odds[:, -1:] + np.arange(len(odds))[:, None]).ravel()
    row = np.where(travels, 2 + summer, opened) * len(shops) + home
    place = np.searchsorted(ladder, row + rng.random(size), side="right") % len(shops)
    place = np.where(travels | (rng.random(size) < 0.4), place, home)
    named = pd.Categorical.from_codes(place, pd.Index(shops["place"]))
    return pd.DataFrame({"user": user, "time": time, "place": named})


def routes(size: int, places: int = 304, seed: int = 0) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`size` different flows with skewed counts, and the places, strewn over a country."""
    rng = np.random.default_rng(seed)
    spots = pd.DataFrame({"place": [f"P{n}" for n in range(places)]})
    spots["lat"], spots["lon"] = rng.uniform((38, -8), (43, 2), (places, 2)).round(5).T
    origin, other = np.divmod(rng.choice(places * (places - 1), size, replace=False), places - 1)
    names, counts = spots["place"].to_numpy(), np.ceil(rng.lognormal(3, 1.2, size)).astype(int)
    ends = {"origin": names[origin], "destination": names[other + (other >= origin)]}
    return pd.DataFrame({**ends, "count": counts}), spots


def _counts() -> pd.DataFrame:
    log = visits().astype({"place": str}).rename(columns={"place": "destination"})
    log["origin"] = log.groupby("user")["destination"].shift()
    log["time"] = log["time"].dt.to_period("M").dt.to_timestamp()
    moves = log[log["origin"].notna() & (log["origin"] != log["destination"])]
    return moves.groupby(["time", "origin", "destination"]).size().reset_index(name="count")


SAMPLES = {
    "stores": stores,
    "store-visits": lambda: visits().astype({"place": str}),
    "store-moves": _counts,
}
