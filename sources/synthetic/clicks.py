"""A synthetic outdoor shop and its visitors, as a clickstream, as links and as an access log.

Planted: the menus offer a size guide only under Help, but people reach it from products; a boot
review in the journal is a landing page that sells; two old links are broken.
"""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd

HOST = "shop.example"
BROKEN = ("/sale/summer", "/journal/gear-list-2019")
_SHOP = {
    "boots": "ridge scree fell-runner alpine tarn approach winter-pro sandals",
    "jackets": "storm-shell down fleece windbreak parka gilet poncho",
    "tents": "solo duo basecamp tarp bivvy family",
    "packs": "day-20 trek-45 haul-70 hip-belt dry-bag",
    "camping": "stove lantern mat quilt kettle filter",
}
_PAGES = {
    "journal": "best-boots first-wild-camp layering rain-or-shine pack-light night-walks "
    "map-and-compass winter-skills coast-path",
    "help": "delivery returns size-guide repairs contact warranty",
    "about": "story stores jobs press materials",
    "account": "sign-in orders wishlist addresses",
}
_LANDINGS = {"/": 52, "/journal/best-boots": 20, "/sale": 9, "/shop/tents": 7, "/help/returns": 4}
_AGENTS = [
    f"Mozilla/5.0 ({system}) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/{n}.0.0.0 Safari/537.36"
    for system in ("Windows NT 10.0; Win64; x64", "X11; Linux x86_64", "Linux; Android 10; K")
    for n in range(110, 131)
]
_BOT = "Mozilla/5.0 (compatible; Googlebot/2.1; +http://www.google.com/bot.html)"
_ASSETS = ("/static/site.css", "/static/app.js?v=7", "/img/logo.png", "/img/hero.jpg")
_START = np.datetime64("2025-03-03T00:00:00")


def site_links() -> dict[tuple[str, str], float]:
    """Every link, with how likely it is to be followed."""
    links: dict[tuple[str, str], float] = {}

    def menu(page: str, targets: list[str], weight: float) -> None:
        links.update({(page, to): weight / (rank + 1) for rank, to in enumerate(targets)})

    menu("/", ["/shop", "/search", "/sale", "/journal", "/help", "/account", "/about"], 10)
    links["/", "/basket"] = 0.3
    menu("/shop", [f"/shop/{kind}" for kind in _SHOP], 10)
    for kind, names in _SHOP.items():
        products = [f"/shop/{kind}/{name}" for name in names.split()]
        menu(f"/shop/{kind}", products, 8)
        for rank, product in enumerate(products):
            links[product, "/basket"] = 2.5
            links[product, products[(rank + 1) % len(products)]] = 0.8
            links[product, "/"] = 0.3
            links |= {(product, f"{product}/reviews"): 2.5} if rank < 3 else {}
        links["/search", products[1]] = 2
        links["/sale", products[-1]] = 3
    for section, names in _PAGES.items():
        menu(f"/{section}", [f"/{section}/{name}" for name in names.split()], 5)
    menu("/journal/best-boots", ["/shop/boots/ridge", "/shop/boots/scree", BROKEN[1]], 9)
    menu("/journal/first-wild-camp", ["/shop/tents/bivvy", "/journal/pack-light"], 4)
    menu("/help/returns", ["/account/orders", "/help/contact", "/help", "/"], 5)
    menu("/basket", ["/checkout", "/help/delivery", "/shop"], 9)
    menu("/checkout", ["/checkout/payment", "/account/sign-in"], 9)
    links["/checkout/payment", "/checkout/thanks"] = 9
    links["/shop/boots/ridge", "/help/size-guide"] = 5
    links["/shop/jackets/storm-shell", "/help/size-guide"] = 2
    links["/sale", BROKEN[0]] = 2.5
    links["/sale", "/shop"] = links["/journal/best-boots", "/"] = 1.5
    return links


def clickstream(visits: int = 6000, seed: int = 0) -> pd.DataFrame:
    """`user`, `time`, `page`, `referrer` and `status`, in the order of time."""
    rng, links = np.random.default_rng(seed), site_links()
    names = np.array(sorted({page for link in links for page in link}))
    weights = np.zeros((len(names), len(names)))
    weights[tuple(np.searchsorted(names, list(links)).T)] = list(links.values())
    leads_on = weights.sum(axis=1) > 0
    odds = weights.cumsum(axis=1) / weights.sum(axis=1, keepdims=True).clip(1e-9)
    shares = np.array(list(_LANDINGS.values()))
    page = rng.choice(np.searchsorted(names, list(_LANDINGS)), visits, p=shares / shares.sum())
    user = rng.integers(0, max(1, int(visits * 0.8)), visits)
    second, source = rng.integers(0, 28 * 86400, visits), np.full(visits, -1)
    steps = []
    while len(page):
        steps.append(np.column_stack([user, second, page, source]))
        back = (source >= 0) & (rng.random(len(page)) < np.where(leads_on[page], 0.12, 0.4))
        source = np.where(back, source, page)
        stays = leads_on[source] & (rng.random(len(page)) < 0.84)
        user, source = user[stays], source[stays]
        second = second[stays] + 4 + rng.exponential(20 + 9 * (page[stays] % 7)).astype(int)
        page = (odds[source] < rng.random(len(source))[:, None]).sum(axis=1)
    rows = np.vstack(steps)
    user, second, page, source = rows[np.argsort(rows[:, 1], kind="stable")].T
    return pd.DataFrame(
        {
            "user": user,
            "time": _START + second.astype("timedelta64[s]"),
            "page": names[page],
            "referrer": pd.Series(names[source]).where(source >= 0),
            "status": np.where(np.isin(names, BROKEN), 404, 200)[page],
        }
    )


def links(visits: int = 6000, seed: int = 0) -> pd.DataFrame:
    """`source`, `target`, `clicks` and `status`."""
    views = clickstream(visits, seed).rename(columns={"referrer": "source", "page": "target"})
    return views.groupby(["source", "target", "status"]).size().rename("clicks").reset_index()


def random_links(pages: int, count: int, seed: int = 0) -> pd.DataFrame:
    """Links at random, with every page in reach of `/0`."""
    rng = np.random.default_rng(seed)
    later = np.arange(1, pages)
    pairs = np.vstack(
        [np.column_stack([rng.integers(0, later), later]), rng.integers(0, pages, (2 * count, 2))]
    )
    frame = pd.DataFrame(pairs[pairs[:, 0] != pairs[:, 1]], columns=["source", "target"])
    frame = "/" + frame.drop_duplicates().head(count).astype(str)
    return frame.assign(clicks=rng.integers(1, 1000, len(frame)))


def write_log(path: Path, lines: int, seed: int = 0) -> None:
    """A log in the combined format. Each view asks for two assets, and a bot reads along."""
    with path.open("w", encoding="utf-8", newline="\n") as file:
        for part, done in enumerate(range(0, lines, 600_000)):
            wanted = min(lines - done, 600_000)
            views = clickstream(wanted // 8 + 10, seed + part)
            times = (views["time"] + pd.Timedelta(days=29 * part)).dt.strftime("%d/%m/%Y:%H:%M:%S")
            written: list[str] = []
            for row, time in zip(views.to_numpy().tolist(), times, strict=True):
                if len(written) < wanted:
                    written += _requests(time, *row)
            file.writelines(written[:wanted])


def _requests(time: str, user: int, _: object, page: str, source: object, status: int) -> list[str]:
    month = "JanFebMarAprMayJunJulAugSepOctNovDec"[3 * int(time[3:5]) - 3 :][:3]
    start = f"10.{user >> 16 & 255}.{user >> 8 & 255}.{user & 255} - - "
    start += f"[{time[:3]}{month}{time[5:]} +0000]"
    agent = _BOT if user % 20 == 0 else _AGENTS[user % len(_AGENTS)]
    referrer = f"https://{HOST}{source}" if isinstance(source, str) else "https://search.example/"
    own = f"https://{HOST}{page}"
    asked = [(page, status, referrer), *((asset, 200, own) for asset in _ASSETS[user % 2 :: 2])]
    return [
        f'{start} "GET {url} HTTP/1.1" {code} {900 + 131 * len(url)} "{origin}" "{agent}"\n'
        for url, code, origin in asked
    ]


SAMPLES: dict[str, Callable[[], pd.DataFrame]] = {"clicks": clickstream, "site-links": links}
