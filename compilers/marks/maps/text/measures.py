"""What a map hands to the judge: moves in all, on each large flow, and at each busy place."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Literal

import numpy as np

from wakeline.compilers.marks.maps.data import Network
from wakeline.compilers.marks.maps.text import phrases
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Breakdown, Comparison, Measure, Series
from wakeline.transforms.places.comparison import stretches
from wakeline.transforms.places.drivers import counted_moves
from wakeline.transforms.places.flows import Flows, place_traffic
from wakeline.transforms.places.traffic import Kind

MANY_MISSING = 0.1  # of the moves

_MAX_SERIES = 12  # of flows, and of places
_MAX_COMPARED = 400
_MAJOR = 0.1  # of all moves, as one place's change
_HUB = 3  # times the mean place's traffic
_ONE_SIDED = 0.9  # of a hub's moves: it is then called their origin, or their destination


@dataclass(frozen=True)
class _Subject:
    """All moves, a flow or a place. `values` are by period, or before and after."""

    measure: str
    name: str
    subject: str | None
    values: Floats
    weight: float = 1.0
    ends: tuple[int, ...] = ()
    part: Literal["count", "others"] = "count"
    """Of one place: its own moves, or all the others."""


def describe(network: Network, data: Dataset, words: Wording) -> Iterator[Measure]:
    over_time: list[Comparison] | list[Series] = []
    if network.meta.compared:
        over_time = list(_comparisons(network, data, words))
    elif (whole := volume(network, words)) and network.steps > 1:
        over_time = list(_series(network, whole, data, words))
    if network.meta.missing >= MANY_MISSING:  # sums would change as flows drop in and out
        yield from (one for one in over_time if one.measure == "volume" and one.subject)
    else:
        yield from over_time
    if not (network.meta.compared or network.is_point_cloud):
        yield _hub(network, words)


def volume(network: Network, words: Wording) -> Series | None:
    """All moves by period, as the timeline draws them."""
    meta = network.meta
    if meta.calendar is None:
        return None
    complete = [step not in meta.incomplete for step in meta.span]
    return Series(
        "volume",
        words.many("move"),
        meta.calendar,
        meta.span.start,
        network.totals,
        complete=complete,
        warm_up="rises" if meta.visits else None,  # nobody's first visit is a move
    )


def _series(network: Network, whole: Series, data: Dataset, words: Wording) -> Iterator[Series]:
    """A place is judged by its share, or each would repeat a change in the total."""
    for one in _subjects(network, words, _MAX_SERIES):
        values = np.where(one.values > 0, one.values, network.meta.absent)
        series = replace(
            whole,
            name=one.name,
            subject=one.subject,
            weight=one.weight,
            values=values,
            counted=partial(counted_moves, data, network.area, one.ends, "share"),
            summarise=one.subject is None,
        )
        if len(one.ends) == 1:
            base = network.by_step(network.covered)
            series = replace(
                series,
                measure="share",
                name=f"the share of {one.name}",
                kind="rate",
                values=values / np.where(base > 0, base, np.nan),
                base=base,
                noun="move",
                warm_up=None,
            )
        yield series


def _comparisons(network: Network, data: Dataset, words: Wording) -> Iterator[Comparison]:
    lengths = [stop - start for start, stop in network.meta.compared or ()]
    groups, per_period = phrases.stretch_names(network, words), phrases.averaged(network)
    before, after = stretches(network.meta)

    def write(count: float) -> str:
        is_unknown = not count and np.isnan(network.meta.absent)
        return "few or none" if is_unknown else phrases.amount(count, words) + per_period

    for one in _subjects(network, words, _MAX_COMPARED):
        yield Comparison(
            one.measure,
            one.name,
            groups,
            one.values,
            subject=one.subject,
            weight=one.weight,
            write=write,
            base=lengths if per_period else None,
            over_time=True,
            windows=(before, after),
            counted=partial(counted_moves, data, network.area, one.ends, one.part),
            summarise=one.subject is None,
        )


def _subjects(network: Network, words: Wording, most: int) -> Iterator[_Subject]:
    flows, by_flow = _gross_flows(network)
    moves, names = words.many("move"), network.places["name"]
    totals = by_flow.sum(axis=0) if network.meta.compared else network.totals
    yield _Subject("volume", moves, None, totals)
    if network.is_point_cloud or len(by_flow) < 2:
        return
    for flow in _largest(by_flow, most):
        ends = int(flows.origin[flow]), int(flows.destination[flow])
        name, subject = (
            f"{moves} {phrases.route(network, *ends)}",
            phrases.flow_subject(network, *ends),
        )
        yield _Subject("volume", name, subject, by_flow[flow], ends=ends)

    ends_at = np.r_[flows.origin, flows.destination]
    by_place = np.zeros((len(names), by_flow.shape[1]))
    np.add.at(by_place, ends_at, np.tile(by_flow, (2, 1)))
    # A place that is mostly one flow, or nearly the whole map, would say the same again.
    sums, main_flow = by_place.sum(axis=1), np.zeros(len(names))
    np.maximum.at(main_flow, ends_at, np.tile(by_flow.sum(axis=1), 2))
    by_place[(main_flow > 0.5 * sums) | (sums > 0.9 * by_flow.sum())] = 0
    busiest = _largest(by_place, most)
    weight = by_place[busiest].sum() / by_place.sum().clip(2 * by_flow.sum())
    for place in busiest.tolist():
        name = f"{moves} to or from {phrases.place_name(network, place)}"
        yield _Subject("activity", name, names.iloc[place], by_place[place], weight, (place,))
    if network.meta.compared:  # did the place that changed most draw its moves from the others?
        changes = np.abs(by_place[:, 1] - by_place[:, 0])
        if changes.max() >= _MAJOR * totals.max():
            place, places = int(changes.argmax()), words.many("place")
            name = f"{moves} between {places} other than {phrases.place_name(network, place)}"
            rest = totals - by_place[place]
            yield _Subject(
                "activity", name, f"other {places}", rest, weight / 2, (place,), "others"
            )


def _gross_flows(network: Network) -> tuple[Flows, Floats]:
    """The flows, and a row of counts for each. Those that did not change are among them."""
    rows = network.covered
    if network.meta.compared:
        sides = rows.melt(["origin", "destination"], ["before", "after"], "side", "moves")
        rows = sides.assign(step=(sides["side"] == "after").astype(int), count=sides["moves"])
    flows = Flows.of(rows) if network.meta.compared or network.options.net else network.flows
    counts = np.zeros((len(flows), 2 if network.meta.compared else network.steps))
    counts[flows.history["flow"], flows.history["step"]] = flows.history["count"]
    return flows, counts


def _largest(rows: Floats, count: int) -> Integers:
    sums = rows.sum(axis=1)
    return np.argsort(-sums, kind="stable")[: min(count, np.count_nonzero(sums))]


def _hub(network: Network, words: Wording) -> Breakdown:
    """The share of the opening period's moves that each place has a part in."""
    rows = network.covered[network.covered["step"] == network.opening]
    out, into, _ = place_traffic(rows, np.arange(len(network.places)), 1)[:, :, 0]
    verb, values = "start or end at", out + into
    hub, used = int(values.argmax()), values > 0
    if not network.undirected:
        for own_verb, side in (("come from", out), ("go to", into)):
            if side[hub] >= _ONE_SIDED * values[hub] > 0:
                verb, values = own_verb, side
    if network.located.known in ("countries", "us-states") or network.located.areas:
        verb = verb.replace(" at", " in")
    counted = network.rows[network.rows["step"] == network.opening]
    stays = counted["count"][counted["kind"] == Kind.ROUND_TRIP].sum()
    which = f"between {words.many('place')}" if stays > 0.25 * out.sum() else "on the map"
    return Breakdown(
        "volume",
        f"the {words.many('move')} {which}{phrases.when(network, words)}",
        network.places["name"][used].tolist(),
        values[used],
        total=float(out.sum()),
        noun="place",
        verb=verb,
        summarise=bool(used.sum() >= 10 and values.max() >= _HUB * values[used].mean()),
    )
