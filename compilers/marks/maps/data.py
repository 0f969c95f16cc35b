"""The places and moves that a map can show, and which of them each view does."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.options import MapOptions, View
from wakeline.grammar.errors import WakelineError, suggest, within
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.places.flows import Flows, compared, size_threshold
from wakeline.transforms.places.gazetteer import Located
from wakeline.transforms.places.traffic import FEW_PEOPLE, Kind, Traffic

LEADING = 8  # the largest flows of a period, which no view hides, merges or leaves off its edge
_MAIN = 0.8  # of the traffic: local flows among those that carry this much stay on an overview


@dataclass(frozen=True, eq=False)
class Network:
    """A place is its row in `places`. Moves in total, or compared, are one period."""

    places: pd.DataFrame
    located: Located
    unplaced: pd.DataFrame
    counted: pd.DataFrame
    """All of `_flows`."""
    meta: Traffic
    options: MapOptions

    @property
    def steps(self) -> int:
        return 1 if self.meta.compared else len(self.meta.span)

    @cached_property
    def rows(self) -> pd.DataFrame:
        """Whatever was counted in the periods that are shown."""
        rows = self.counted[self.counted["step"] >= 0]
        runs = self.meta.compared
        return compared(rows, range(*runs[0]), range(*runs[1])) if runs else rows

    @cached_property
    def moves(self) -> pd.DataFrame:
        return self.rows[self.rows["kind"] == Kind.MOVE]

    @cached_property
    def insides(self) -> list[Flags]:
        """For each view, the places in its region or box."""
        found = []
        for index, view in enumerate(self.options.shown):
            with within(*(("views", index) if self.options.views else ())):
                found.append(self._inside(view))
        return found

    @cached_property
    def covered(self) -> pd.DataFrame:
        """The moves within the area of any view."""
        return self.moves[np.any([_between(self.moves, one) for one in self.insides], axis=0)]

    @cached_property
    def flows(self) -> Flows:
        """Those of `covered`."""
        flows = Flows.of(self.covered, self.options.net)
        if not len(flows):
            key = "net" if self.options.net else "compare"
            cause = "is as large as its opposite" if self.options.net else "is unchanged"
            raise WakelineError(f"every flow {cause}, so there is nothing to draw.", at=(key,))
        return flows

    @cached_property
    def wanted(self) -> list[Flags]:
        """For each view, which of `moves` it draws. An overview leaves out local ones."""
        areas = [_between(self.moves, inside) for inside in self.insides]
        views, codes = self.options.shown, pd.factorize(self.places["region"])[0]
        start, end = codes[self.moves["origin"]], codes[self.moves["destination"]]
        local = (start == end) & (start >= 0)
        if self.options.local_flows or local.all() or not local.any():
            return areas
        flows = self.flows
        large = flows.total >= size_threshold(flows.total, _MAIN)
        large[flows.largest(LEADING)] = True
        kept = flows.holds(self.moves, large)
        if self.options.net:  # a net flow is made of both directions
            kept |= Flows(flows.destination, flows.origin, flows.history).holds(self.moves, large)
        for view, area in zip(views, areas, strict=True):
            kept &= ~area | view.is_overview
        return [~local | kept if v.is_overview else a for v, a in zip(views, areas, strict=True)]

    @cached_property
    def totals(self) -> Floats:
        """For the timeline: all that was counted in each period within the views' areas."""
        rows = self.counted[self.counted["step"] >= 0]
        if self.area is not None:
            rows = rows[np.any([_between(rows, inside) for inside in self.insides], axis=0)]
        return np.bincount(rows["step"], rows["count"], len(self.meta.span)).astype(float)

    @cached_property
    def opening(self) -> int:
        """The period that the chart opens with."""
        at, calendar, span = self.options.at, self.meta.calendar, self.meta.span
        if at is None:
            return int(self.by_step(self.covered).argmax())
        if calendar is None:
            raise WakelineError("`at` needs a timeline. Set `period`.", at=("at",))
        if calendar.index_of(at) not in span:
            runs = f"from {calendar.label(span[0])} to {calendar.label(span[-1])}"
            raise WakelineError(f"{at} is outside the data, {runs}.", at=("at",))
        return calendar.index_of(at) - span.start

    @cached_property
    def numbers(self) -> dict[str, int]:
        """Each place by its id, its name and its other spellings."""
        columns = (self.places[column].tolist() for column in ("name", "place"))
        found = {name: number for names in columns for number, name in enumerate(names)}
        aliases = self.located.aliases.items()
        return {alias: found[place] for alias, place in aliases if place in found} | found

    @cached_property
    def chosen(self) -> int | None:
        wanted = self.options.select
        if wanted is None:
            return None
        shown = np.unique(self.covered[["origin", "destination"]])
        if self.numbers.get(wanted, -1) not in shown:
            names = self.places[["place", "name"]].iloc[shown[:2000]].to_numpy().ravel()
            hint = suggest(wanted, names)
            raise WakelineError(f"no place '{wanted}' is on the map. {hint}", at=("select",))
        return self.numbers[wanted]

    @cached_property
    def area(self) -> list[int] | None:
        """The places of all the views, or None where one of them is an overview."""
        if any(view.is_overview for view in self.options.shown):
            return None
        return np.flatnonzero(np.any(self.insides, axis=0)).tolist()

    @cached_property
    def undirected(self) -> bool:
        """Whether a row seems to stand for both directions. It does not where places only send or
        only receive, as warehouses and shops do, and a few pairs are no evidence."""
        both_ends = np.intersect1d(self.flows.origin, self.flows.destination)
        return self.meta.one_way and len(both_ends) > 2 and len(self.flows) >= 10

    @cached_property
    def is_point_cloud(self) -> bool:
        """Whether the places are a cloud of unnamed points, none of which says anything alone."""
        crowd = self.located.nameless and len(self.places) > 50
        return crowd and self.flows.history["size"].max() < FEW_PEOPLE

    def by_step(self, rows: pd.DataFrame) -> Floats:
        return np.bincount(rows["step"], rows["count"], self.steps).astype(float)

    def _inside(self, view: View) -> Flags:
        places = self.places
        if view.is_overview:
            return np.ones(len(places), bool)
        codes, regions = pd.factorize(places["region"], sort=True)
        if view.box:
            west, south, east, north = view.box
            wide = (east - west) % 360 or 360
            across = (places["lon"] - west) % 360 <= wide
            inside = (places["lat"].between(south, north) & across).to_numpy(bool)
            key, what = "box", "the box, which is [west, south, east, north]"
        elif view.region in regions:
            inside = codes == regions.get_loc(view.region)
            key, what = "region", f"'{view.region}'"
        else:
            unbound = "The places have no regions: bind a column to `region`."
            hint = suggest(str(view.region), regions) if len(regions) else unbound
            raise WakelineError(f"no region '{view.region}'. {hint}", at=("region",))
        if not _between(self.moves, inside).any():
            raise WakelineError(
                f"no flow has both ends in {what}. Choose a larger area.", at=(key,)
            )
        return inside


def _between(rows: pd.DataFrame, inside: Flags) -> Flags:
    inside = np.append(inside, False)  # for an unknown place
    return np.asarray(inside[rows["origin"]] & inside[rows["destination"]])


@dataclass(frozen=True)
class _Reader:
    """Equal readers share one result, so findings, domains and drawing read the tables once."""

    options: MapOptions
    places: Table
    unplaced: Table

    def __call__(self, flows: Table) -> Network:
        places, unplaced, rows = (t.read(Table.frame) for t in (self.places, self.unplaced, flows))
        meta = Traffic.of(flows)
        return Network(places, Located.of(self.places), unplaced, rows, meta, self.options)


def read_network(data: Dataset, options: MapOptions) -> Network:
    tables = data.tables
    return tables["_flows"].read(_Reader(options, tables["places"], tables["unplaced"]))
