"""A funnel's steps, from the order in which users most often take them."""

from __future__ import annotations

import math

import pandas as pd

from wakeline.starter.column import Column

_CANDIDATES = 20
_MAX_STEPS = 6


def commonest_order(user: Column, time: Column, page: Column, nested: bool = True) -> list[str]:
    """The chain of steps, each of which usually follows the one before, that most users are in.

    One step follows another if those who take both mostly take it later, and few take it without
    the other. That second test is left out where it leaves no chain, as in a sample of rows.
    """
    rows = pd.DataFrame({"user": user.values, "page": page.values, "time": time.times}).dropna()
    rows = rows.sort_values("time", kind="stable").assign(place=range(len(rows)))
    firsts = rows.drop_duplicates(["user", "page"])
    reach = firsts["page"].value_counts()[:_CANDIDATES]
    firsts = firsts[firsts["page"].isin(reach.index)]
    place = firsts.pivot(index="user", columns="page", values="place")

    def follows(step: str, before: str) -> bool:
        later, both = (place[step] > place[before]).sum(), (place[step] + place[before]).count()
        return bool(later > 0.7 * (reach[step] if nested else both))

    def weight(chain: list[str]) -> float:
        return sum(math.sqrt(reach[step]) for step in chain)

    precedes = {step: sum(follows(other, step) for other in reach.index) for step in reach.index}
    chains: list[list[str]] = []
    for step in sorted(reach.index, key=lambda step: -precedes[step]):
        longer = [[*chain, step] for chain in chains if follows(step, chain[-1])]
        chains.append(max(longer, key=weight, default=[step]))
    best = max(chains, key=lambda chain: (len(chain) > 1, weight(chain)), default=[])
    if nested and (len(best) < 2 or user.fraction < 1):
        return commonest_order(user, time, page, nested=False)
    return best if len(best) <= _MAX_STEPS else [*best[: _MAX_STEPS - 1], best[-1]]
