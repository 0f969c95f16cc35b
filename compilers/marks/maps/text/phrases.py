"""What a map says in words: names, what it leaves out, and its alt text."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.layout.extent import Extent
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined, with_article
from wakeline.transforms.places.traffic import Kind

ARROW = " → "
_LONGEST = 60  # characters of a name in a sentence


def amount(count: float, words: Wording) -> str:
    if abs(count) >= 100 or count == round(count):
        return words.number(count)
    return words.compact(count)


def moves(count: float, words: Wording) -> str:
    return f"{amount(count, words)} {words.one('move') if count == 1 else words.many('move')}"


def period_names(network: Network, words: Wording) -> list[str]:
    calendar, meta = network.meta.calendar, network.meta
    if calendar is None:
        return []
    return [words.period(calendar, n) + " (incomplete)" * (n in meta.incomplete) for n in meta.span]


def stretch_names(network: Network, words: Wording) -> list[str]:
    names = period_names(network, words)
    spans = (dict.fromkeys([names[a], names[b - 1]]) for a, b in network.meta.compared or ())
    return [re.sub(r"( \d{4})( – .*\1)$", r"\2", " – ".join(span)) for span in spans]


def averaged(network: Network) -> str:
    """` a month`, where a comparison is of means."""
    lengths = {stop - start for start, stop in network.meta.compared or ()}
    return f" {with_article(str(network.meta.period))}" * (len(lengths) > 1)


def flow_subject(network: Network, origin: int, destination: int) -> str:
    return ARROW.join(network.places["name"].iloc[[origin, destination]])


def short(name: object) -> str:
    return abridge(str(name), _LONGEST)


def place_name(network: Network, place: int) -> str:
    return short(network.places["name"].iloc[place])


def route(network: Network, origin: int, destination: int) -> str:
    start, end = place_name(network, origin), place_name(network, destination)
    return f"between {start} and {end}" if network.undirected else f"from {start} to {end}"


def when(network: Network, words: Wording) -> str:
    """` in Mar 2024`: the period that the chart opens with, or the later of two compared."""
    if network.meta.compared:
        return f" in {stretch_names(network, words)[1]}"
    if network.meta.period is None:
        return ""
    preposition = {"day": "on", "week": "in the"}.get(network.meta.period, "in")
    return f" {preposition} {period_names(network, words)[network.opening]}"


def omissions(network: Network, extents: Sequence[Extent], words: Wording) -> Iterator[Omission]:
    counted, unplaced = network.counted, network.unplaced
    whole, names = counted["count"].sum(), network.places["name"]
    ever = " in all periods" * (len(network.meta.span) > 1)

    def part(rows: pd.DataFrame) -> str:
        count = rows["count"].sum()
        share = words.percent(count / whole, 1 if count < 0.1 * whole else 0)
        return f"{amount(count, words)} of {moves(whole, words)}{ever} ({share})"

    def some(listed: Sequence[str], count: int) -> str:
        return joined(
            [*listed, *[f"{words.number(count - len(listed))} more"] * (count > len(listed))]
        )

    if len(lost := counted[counted["kind"] == Kind.UNPLACED]):
        shares = [
            f"{abridge(name, 30)} ({words.percent(share, 1 if share < 0.1 else 0)})"
            for name, share in unplaced[["place", "share"]].to_numpy()[:4]
        ]
        yield Omission(
            f"Not drawn: {part(lost)}, with no known position: {some(shares, len(unplaced))}.",
            "The table `unplaced` lists them. Rename them with `derive`, or add them to `places`.",
        )
    if len(lost := counted[counted["step"] < 0]):
        yield Omission(f"Not drawn: {part(lost)}, with no date.")
    for extent in extents:
        if len(lost := extent.unprojected):
            ends = pd.concat(lost.set_index(end)["count"] for end in ("origin", "destination"))
            off = ends[np.isnan(extent.points[ends.index, 0])].groupby(level=0).sum()
            largest = [abridge(name, 30) for name in names.iloc[off.nlargest(2).index]]
            yield Omission(
                f"Not drawn: {part(lost)}, at {words.counted(len(off), 'place')} outside this map: "
                f"{some(largest, len(off))}.",
                f"{extent.projection.name} cannot show them. Choose another "
                "`projection` to draw them.",
            )
        if len(lost := extent.pointlike):
            yield Omission(f"Not drawn: {part(lost)}, between {words.many('place')} at one point.")


def title(network: Network, words: Wording) -> str:
    views = network.options.shown
    region = views[0].region if len(views) == 1 else None
    what = "Change in " * bool(network.meta.compared) + "Net " * network.options.net
    where = f"in {region}" if region else f"between {words.many('place')}"
    return capital(f"{what}{words.many('move')} {where}")


def summary(network: Network, words: Wording) -> str:
    flows, periods = network.flows, period_names(network, words)
    when = f", from {periods[0]} to {periods[-1]}" if periods else ""
    if network.meta.compared:
        when = ", and how they changed from {} to {}".format(*stretch_names(network, words))
    count = len(np.union1d(flows.origin, flows.destination))
    return (
        f"A map of {words.number(len(flows))} {'flow' if len(flows) == 1 else 'flows'} "
        f"({moves(network.covered['count'].sum(), words)}) among "
        f"{words.counted(count, 'place')}{when}."
    )


def total_labels(network: Network) -> dict[str, str]:
    """What can become of a move, in the order of the totals."""
    changed = bool(network.meta.compared)
    return {
        "drawn": "In the first map" if len(network.options.shown) > 1 else "Drawn",
        "smaller": "Smaller changes" if changed else "Smaller flows",
        "other": "In the other maps",
        "cancelled": "Unchanged" if changed else "Offset by returns",
        "near": "Too near to draw",
        "round": "Round trips",
        "clustered": "Within a cluster",
        "local": "Small local flows",
        "outside": "Outside this area",
        "beyond": "Beyond the edge",
        "point": "At one point",
        "unplaced": "Position unknown",
        "endless": "No start or end",
    }
