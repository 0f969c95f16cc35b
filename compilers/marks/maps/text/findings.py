"""A map's own summaries and caveats, of the period that it opens with."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import special

from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.text import phrases
from wakeline.compilers.marks.maps.text.measures import MANY_MISSING
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.findings import Finding
from wakeline.transforms.places import flows as measures
from wakeline.transforms.places.traffic import Kind

_MATERIAL = 0.2  # of the moves: so many that are not drawn are a caveat
_EVEN = 0.02  # of a place's traffic: a smaller net gain says little


def findings(network: Network, words: Wording) -> list[Finding]:
    said = _Summaries(network, words)
    caveats, first, later = list(said.not_drawn()), list[Finding](), list[Finding]()
    if network.is_point_cloud:
        merged = "Hardly two points are the same, so near ones are drawn together."
        first = [*said.distance(), *[Finding("caveat", merged)] * network.options.merge]
    elif not network.meta.compared:
        shares = [*said.neighbours(), *said.within_regions()]
        most = [one for one in shares if (one.value or 0) >= 0.5]
        first, spread = [*most, *said.largest()], [*said.distance(), *said.concentration()]
        later = [*said.balances(), *spread, *(one for one in shares if one not in most)]
    if network.meta.one_way:
        one_way = "No pair is listed in both directions, so there are no net gains or losses."
        caveats.append(Finding("caveat", one_way))
    main = [one for one in caveats[:1] if one.value]
    at = 0 if main and (main[0].value or 0) > 0.5 else 2  # most of the moves are not drawn
    found = [*first[:at], *main, *first[at:], *later, *caveats[len(main) :]]
    if (missing := network.meta.missing) >= MANY_MISSING:
        share = f"{words.percent(1 - missing)} of the {words.many('move')}"
        rest = f"These figures count only {share}: the rest are in flows too small to show."
        found.insert(0, Finding("caveat", rest, value=missing))
    calendar = None if network.meta.compared else network.meta.calendar
    period = calendar.start(network.meta.span[network.opening]) if calendar else None
    return [replace(one, text=capital(one.text), period=period) for one in found]


class _Summaries:
    def __init__(self, network: Network, words: Wording) -> None:
        self.network, self.words, self.when = network, words, phrases.when(network, words)
        self.moves, self.sizes = words.many("move"), network.flows.at(network.opening)
        self.counted = network.rows[network.rows["step"] == network.opening]
        self.covered = network.covered[network.covered["step"] == network.opening]

    def largest(self) -> Iterator[Finding]:
        network, flow = self.network, int(self.sizes.argmax())
        if size := self.sizes[flow]:
            ends = network.flows.origin[flow], network.flows.destination[flow]
            kind, ties = "net " * network.options.net, int((self.sizes == size).sum()) - 1
            said = f"The largest {kind}flow{self.when} is {phrases.route(network, *ends)}: "
            said += phrases.moves(size, self.words)
            if ties:
                said += f", level with {self.words.number(ties)} other{'s' * (ties > 1)}"
            yield Finding("summary", f"{said}.", phrases.flow_subject(network, *ends), value=size)

    def balances(self) -> Iterator[Finding]:
        """The largest net gain and loss. The judge keeps those that pass a sign test."""
        network, words, rows = self.network, self.words, self.counted
        unplaced = rows["count"][rows["kind"] == Kind.UNPLACED].sum()
        if network.meta.one_way or unplaced >= _MATERIAL * rows["count"].sum():
            return
        out, into, _ = measures.place_traffic(rows, np.arange(len(network.places)), 1)[:, :, 0]
        usable = np.any(network.insides, axis=0) & (out + into > 0)
        if (both := usable & (out > 0) & (into > 0)).sum() > 0.9 * usable.sum():
            usable = both  # for the few others, one direction is probably not in the data
        net = ((into - out) * usable).round(6)
        for place, kind, sign in ((int(net.argmax()), "gain", 1), (int(net.argmin()), "loss", -1)):
            if sign * net[place] <= _EVEN * (out + into)[place]:
                continue
            arrived, left = phrases.moves(into[place], words), phrases.amount(out[place], words)
            if np.isnan(network.meta.absent):
                arrived = arrived if into[place] else f"few or no {self.moves}"
                left = left if out[place] else "few or none"
            said = f"The largest net {kind}{self.when} is at {phrases.place_name(network, place)}"
            fewer, more = sorted((out[place], into[place]))
            yield Finding(
                "summary",
                f"{said}: {arrived} in, {left} out.",
                network.places["name"].iloc[place],
                value=net[place],
                p=float(usable.sum() * special.betainc(more, fewer + 1, 0.5)),
            )

    def neighbours(self) -> Iterator[Finding]:
        known = self.network.located.known
        if known in (None, "countries") and len(self.sizes) > 3:
            share = measures.share_to_neighbours(self.covered, self.network.places, bool(known))
            if share is not None and share >= 0.5:
                said = f"{self.words.percent(share)} of the {self.moves} on the map{self.when} "
                yield Finding("summary", f"{said}go to a neighbouring country.", value=share)

    def within_regions(self) -> Iterator[Finding]:
        if self.network.area is not None or len(self.sizes) <= 3:
            return
        shares = measures.shares_within_regions(self.counted, self.network.places)
        if (share := shares.sum()) > 0:
            percent = self.words.percent
            said = f"{percent(share)} of the {self.moves}{self.when} stay within one region"
            if shares.max() >= 0.3:
                said += f"; {percent(shares.max())} are within {phrases.short(shares.idxmax())}"
            yield Finding("summary", f"{said}.", value=float(share))

    def distance(self) -> Iterator[Finding]:
        if len(self.covered):
            metres = measures.median_distance(self.covered, self.network.places)
            rough = float(f"{metres:.2g}")
            length, unit = (rough / 1000, "km") if rough >= 1000 else (rough, "m")
            said = (
                f"The median {self.words.one('move')}{self.when} covers about "
                f"{self.words.number(length, 1, trim=True)} {unit} in a straight line."
            )
            yield Finding("summary", said, value=metres)

    def concentration(self) -> Iterator[Finding]:
        sizes, number = -np.sort(-self.sizes[self.sizes > 0]), self.words.number
        few = int(np.searchsorted(sizes.cumsum(), sizes.sum() / 2)) + 1
        if len(sizes) >= 20 and few > 1:
            said = (
                f"The {number(few)} largest of {number(len(sizes))} flows carry half of the "
                f"{'net ' * self.network.options.net}{self.moves}{self.when}."
            )
            yield Finding("summary", said, value=few)

    def not_drawn(self) -> Iterator[Finding]:
        words, places = self.words, self.words.many("place")
        counts = self.counted.groupby("kind")["count"].sum().sort_values(ascending=False)
        reasons = {
            Kind.ROUND_TRIP: "stay in place: they end where they start",
            Kind.CLUSTERED: f"are between {places} that count as one, and are not drawn",
            Kind.UNPLACED: f"are from or to {places} with no position, and are not drawn",
            Kind.ENDLESS: "have no origin or no destination, and are not drawn",
        }
        whole, when = counts.sum(), "" if self.network.meta.compared else self.when
        for kind, count in counts.items():
            if kind in reasons and count >= _MATERIAL * whole:
                said = (
                    f"{phrases.amount(count, words)} of {phrases.moves(whole, words)}{when} "
                    f"({words.percent(count / whole)}) {reasons[kind]}."
                )
                yield Finding("caveat", said, value=count / whole)
