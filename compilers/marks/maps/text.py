"""What a map says in words: its findings, what it leaves out, and its alt text."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.data import CHANCE, Network
from wakeline.compilers.marks.maps.layout.extent import Extent
from wakeline.compilers.scene.model import Omission
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.transforms.findings import Finding
from wakeline.transforms.places import flows as measures
from wakeline.transforms.places.traffic import Kind

ARROW = " → "
_MATERIAL = 0.2  # of the moves: a loss this large is a finding as well as a line of the totals
_EVEN = 0.02  # of a place's traffic: a smaller net gain says little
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
    return [
        " – ".join(dict.fromkeys([names[a], names[b - 1]])) for a, b in network.meta.compared or ()
    ]


def averaged(network: Network) -> str:
    """` a month`, where a comparison is of means."""
    lengths = {stop - start for start, stop in network.meta.compared or ()}
    return f" a {network.meta.period}" * (len(lengths) > 1)


def flow_subject(network: Network, origin: int, destination: int) -> str:
    return ARROW.join(network.places["name"].iloc[[origin, destination]])


def findings(network: Network, words: Wording) -> list[Finding]:
    """Of the period that the chart opens with."""
    said = _Findings(network, words)
    caveats, places = list(said.caveats()), list(said.balances())
    if network.scattered:
        merged = "Hardly two points are the same, so near ones are drawn together."
        first, later = [*said.distance(), *[Finding("caveat", merged)] * network.options.merge], []
    elif network.meta.compared:
        first, later = list(said.changes()), places
    else:
        first = [*said.next_door(), *said.largest()]
        spread, later = [*said.distance(), *said.concentration()], [*places, *said.changes()]
        later = [*spread, *later] if said.even else [*later, *spread]
    found = [*first[:2], *caveats[:1], *first[2:], *later, *caveats[1:]]
    return [Finding(f.kind, capital(f.text), f.subject, said.period, f.value) for f in found]


class _Findings:
    def __init__(self, network: Network, words: Wording) -> None:
        self.network, self.words, self.flows = network, words, network.flows
        self.step, meta = network.opening, network.meta
        self.rows = network.covered[network.covered["step"] == self.step]
        self.period, self.when, self.even = None, "", True
        if (calendar := meta.calendar) and not meta.compared:
            self.period = calendar.start(meta.span[self.step])
            self.when = _during(period_names(network, words)[self.step], calendar.noun)

    def name(self, place: int) -> str:
        return abridge(self.network.places["name"].iloc[place], _LONGEST)

    def some(self, count: float, noun: bool = False) -> str:
        """Under `privacy`, a flow that is absent may be small."""
        if self.network.meta.least and not count:
            return f"few or no {self.words.many('move')}" if noun else "few or none"
        return (moves if noun else amount)(count, self.words)

    def route(self, flow: int) -> tuple[str, str]:
        """In a sentence, and as a subject."""
        a, b = self.flows.origin[flow], self.flows.destination[flow]
        return f"from {self.name(a)} to {self.name(b)}", flow_subject(self.network, a, b)

    def largest(self) -> Iterator[Finding]:
        sizes = self.flows.at(self.step)
        if size := sizes.max():
            (route, subject), ties = self.route(int(sizes.argmax())), int((sizes == size).sum()) - 1
            kind = "net flow" if self.network.options.net else "flow"
            said = f"The largest {kind}{self.when} is {route}: {moves(size, self.words)}"
            alike = f", level with {self.words.number(ties)} other{'s' * (ties > 1)}" * bool(ties)
            yield Finding("summary", f"{said}{alike}.", subject, value=size)

    def balances(self) -> Iterator[Finding]:
        network, words = self.network, self.words
        rows, slots = (
            network.rows[network.rows["step"] == self.step],
            np.arange(len(network.places)),
        )
        out, into, _ = measures.place_traffic(rows, slots, 1)[:, :, 0]
        net = ((into - out) * np.any(network.insides, axis=0)).round(6)
        when = f" in {stretch_names(network, words)[1]}" if network.meta.compared else self.when
        for place, kind in ((int(net.argmax()), "gain"), (int(net.argmin()), "loss")):
            if net[place] > 0 if kind == "gain" else net[place] < 0:
                self.even &= abs(net[place]) < _EVEN * (out + into)[place]
                said = (
                    f"The largest net {kind}{when} is at {self.name(place)}: "
                    f"{self.some(into[place], True)}{averaged(network)} in, "
                    f"{self.some(out[place])} out."
                )
                yield Finding("summary", said, network.places["name"].iloc[place], value=net[place])

    def changes(self) -> Iterator[Finding]:
        """Between the stretches that are compared, or else since the period before."""
        network, flows, words, meta = self.network, self.flows, self.words, self.network.meta
        if meta.compared:
            before, after, since = flows.at(0, "before"), flows.at(0, "after"), ""
        elif self.step and not {meta.span[self.step - 1], meta.span[self.step]} & {
            *meta.incomplete
        }:
            before, after = flows.at(self.step - 1), flows.at(self.step)
            since = f" since {period_names(network, words)[self.step - 1]}"
        else:
            return
        change = after - before
        ends = [(int(change.argmax()), "rise"), (int(change.argmin()), "fall")]
        ends = [
            (n, kind) for n, kind in ends if (change[n] > 0 if kind == "rise" else change[n] < 0)
        ]
        for flow, kind in sorted(ends, key=lambda end: -abs(change[end[0]]))[: 1 if since else 2]:
            route, subject = self.route(flow)
            said = (
                f"The largest {kind}{since} is {route}: {self.some(after[flow], True)}"
                f"{averaged(network)}, {'up' if kind == 'rise' else 'down'} from "
                f"{self.some(before[flow])}."
            )
            spread = np.sqrt(np.dot(network.chance or (0, 0), (before[flow], after[flow])))
            said += " Chance could give as much." * bool(abs(change[flow]) < CHANCE * spread)
            yield Finding("summary", said, subject, value=change[flow])
        if meta.compared:
            early, late = (network.covered[side].sum() for side in ("before", "after"))
            first, second = stretch_names(network, words)
            said = (
                f"In all, {moves(late, words)}{averaged(network)} in {second}, against "
                f"{amount(early, words)} in {first}."
            )
            yield Finding("summary", said, value=late - early)

    def next_door(self) -> Iterator[Finding]:
        network, words = self.network, self.words
        known = network.located.known
        if known in (None, "countries") and len(self.flows) > 3:
            share = measures.share_next_door(self.rows, network.places, bool(known))
            if share is not None and share >= 0.5:
                said = (
                    f"{words.percent(share)} of the {words.many('move')} on the map{self.when} "
                    "go to a neighbouring country."
                )
                yield Finding("summary", said, value=share)

    def distance(self) -> Iterator[Finding]:
        if len(self.rows):
            metres = measures.median_distance(self.rows, self.network.places)
            rough = float(f"{metres:.2g}")
            length, unit = (rough / 1000, "km") if rough >= 1000 else (rough, "m")
            said = (
                f"The median {self.words.one('move')}{self.when} covers about "
                f"{self.words.number(length, 1, trim=True)} {unit} in a straight line."
            )
            yield Finding("summary", said, value=metres)

    def concentration(self) -> Iterator[Finding]:
        sizes, words = np.sort(self.flows.at(self.step))[::-1], self.words
        count, few = (
            int((sizes > 0).sum()),
            int(np.searchsorted(sizes.cumsum(), sizes.sum() / 2)) + 1,
        )
        if count >= 20 and few > 1:
            said = (
                f"The {words.number(few)} largest of {words.number(count)} flows carry half of the "
                f"{'net ' * self.network.options.net}{words.many('move')}{self.when}."
            )
            yield Finding("summary", said, value=few)

    def caveats(self) -> Iterator[Finding]:
        rows, words, places = self.network.rows, self.words, self.words.many("place")
        counts = rows[rows["step"] == self.step].groupby("kind")["count"].sum()
        fates = {
            Kind.ROUND_TRIP: "stay in place: they end where they start",
            Kind.CLUSTERED: f"are between {places} that count as one, and are not drawn",
            Kind.UNPLACED: f"are from or to {places} with no position, and are not drawn",
            Kind.ENDLESS: "have no origin or no destination, and are not drawn",
        }
        whole = counts.sum()
        for kind, count in counts.sort_values(ascending=False).items():
            if kind in fates and count >= _MATERIAL * whole:
                said = (
                    f"{amount(count, words)} of {moves(whole, words)}{self.when} "
                    f"({words.percent(count / whole)}) {fates[kind]}."
                )
                yield Finding("caveat", said, value=count / whole)


def _during(name: str, period: str) -> str:
    return {"day": " on ", "week": " in the "}.get(period, " in ") + name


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


def fates(network: Network) -> dict[str, str]:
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
        "local": "Within one region",
        "outside": "Outside this area",
        "beyond": "Beyond the edge",
        "point": "At one point",
        "unplaced": "Position unknown",
        "endless": "No start or end",
    }
