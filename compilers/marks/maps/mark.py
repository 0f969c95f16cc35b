"""A flow map. `arc` and `swarm` differ only in how they route a flow."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from typing import ClassVar, Self

import numpy as np
from pydantic import PrivateAttr

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.marks.maps.data import read_network
from wakeline.compilers.marks.maps.layout.frame import shared_frame
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import Legs, Viewport, lay_out
from wakeline.compilers.marks.maps.options import MapOptions
from wakeline.compilers.marks.maps.text import findings, measures
from wakeline.compilers.marks.maps.views.scene import MapScenes
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.memo import shared
from wakeline.compilers.scales import Time
from wakeline.compilers.scales.projection import Bounds
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError, within
from wakeline.transforms.arrays import Floats
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.periods import Calendar
from wakeline.transforms.places.comparison import stretches, with_comparison
from wakeline.transforms.places.drivers import ARRIVALS, with_arrivals
from wakeline.transforms.places.ends import VISIT, expected_ends
from wakeline.transforms.places.flows import size_threshold
from wakeline.transforms.places.gazetteer import Located, position_roles, with_gazetteer
from wakeline.transforms.places.moves import Counting
from wakeline.transforms.places.protection import protect_moves
from wakeline.transforms.places.traffic import Traffic, with_drawn_moves, with_traffic
from wakeline.transforms.places.transitions import Transitions
from wakeline.transforms.step import Contract, Known

_FACET_THICKNESS = 8
_USUAL_BYTES = 150  # of a flow
_PLACES = {
    "countries": ("country", "countries"),
    "us-states": ("state", "states"),
    "airports": ("airport", "airports"),
}


class MapMark(Masking, MapOptions, Mark):
    tolerated_cover: ClassVar[float] = 0.25
    """The share of the map that its opening flows may cover, as straight lines 1 px wide."""
    _frame: Bounds | None = PrivateAttr(None)
    """In degrees, where all the facets of a map share one."""

    def route(self, legs: Legs, report: Diagnostics) -> Tracks:
        raise NotImplementedError

    def sample_route(self, start: Floats, end: Floats) -> Floats:
        return np.linspace(start, end, 7, axis=1)

    def explain(self) -> str:
        """How to read the routes: a line of help, and any others to print under the chart."""
        raise NotImplementedError

    def contract(self, known: Known) -> Contract:
        if self.basemap and not self.basemap.is_none and not self.basemap.path.is_file():
            raise WakelineError(f"no base map at {self.basemap.path}.", at=("basemap", "path"))
        roles, optional = position_roles(known)
        counting = (
            Contract()
            if "transitions" in known.tables
            else self._counter(known.run).contract(known)
        )
        tables = ("places", "unplaced", "_flows")
        has_arrivals = bool(known.run.spec.drivers) and expected_ends(known) == (VISIT,)
        return Contract(
            roles=tuple(dict.fromkeys(counting.roles + roles + ("time",) * bool(self.window))),
            optional=counting.optional + optional,
            adds_tables=(*counting.adds_tables, *tables, *[ARRIVALS] * has_arrivals),
            protects=(*counting.protected, *tables),
            protection=protect_moves,
        )

    def apply(self, data: Dataset) -> Dataset:
        data = with_gazetteer(data)
        if "_moves" not in data.tables:
            data = self._counter(data.run).counted(data, "mark.period")
        elif self.period and Counting.of(data.tables["_moves"]).period != self.period:
            raise WakelineError(
                "the moves are counted already. Set `period` in `transitions`.", at=("period",)
            )
        return with_drawn_moves(data, self.window)

    def derive(self, data: Dataset) -> Dataset:
        data = with_traffic(data, self.window)
        if data.run.spec.drivers and Traffic.of(data.tables["_flows"]).visits:
            data = with_arrivals(data, self.window)
        with within("compare"):
            return with_comparison(data, self.compare, self.select) if self.compare else data

    def masks(self, data: Dataset) -> Mapping[str, str]:
        network = read_network(data, self)
        places = network.places[["place", "name", "region"]]
        columns = [network.unplaced["place"], *(places[name].dropna() for name in places)]
        return masks(name for column in columns for name in column.tolist())

    def settled(self, result: Dataset) -> Self:
        meta = Traffic.of(result.tables["_flows"])
        chosen: dict[str, object] = {
            "period": meta.period,
            "compare": tuple(stretches(meta)) or None,
        }
        if (calendar := meta.calendar) and not self.compare:
            chosen["at"] = calendar.start(meta.span[read_network(result, self).opening])
        settled = self.model_copy(
            update={**chosen, "thickness": self.thickness or _FACET_THICKNESS}
        )
        settled._frame = shared_frame(read_network(result, self))
        return settled

    def nouns(self, data: Dataset) -> Mapping[str, tuple[str, str]]:
        one = re.sub(r"(?<=[^aeiou])ies$", "y", self.unit)
        one = re.sub(r"(?<=ch|sh|ss)es$|(?<=[^s])s$", "", one)
        known = Located.of(data.tables["places"]).known
        return {"move": (one, self.unit), **({"place": _PLACES[known]} if known else {})}

    def describe(self, data: Dataset, words: Wording) -> Iterable[Measure]:
        return measures.describe(read_network(data, self), data, words)

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return findings.findings(read_network(data, self), words)

    def domains(self, data: Dataset) -> Domains:
        network = read_network(data, self)
        calendar, steps = network.meta.calendar, range(*network.meta.all_steps)
        time = Time.of(calendar, steps, (0, 1)).domain if calendar else None
        sizes = network.flows.history["size"].to_numpy()
        small = min(size_threshold(sizes, 0.8), 0.2 * sizes.max())  # where the colours start
        return Domains(time, list(network.numbers), extents={"flow": (small, sizes.max())})

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        network = read_network(data, self)

        def routed() -> tuple[list[Viewport], list[Tracks]]:
            viewports = lay_out(network, canvas, self.sample_route, self._frame, data.run)
            return viewports, [self.route(one.legs, data.report) for one in viewports]

        viewports, tracks = shared(("views", canvas.width, canvas.height, canvas.max_bytes), routed)
        style = Style.of(viewports, canvas, self.tolerated_cover)
        scenes = MapScenes(viewports, tracks, style, self.sample_route, self.explain())
        most = max(min(len(viewport.rows), viewport.most) for viewport in viewports)
        details = [
            Detail("flows", most, min(most, 50)),
            Detail("extras", 1),
            Detail("flows", most, 1),
        ]
        if sum(len(one.rows) for one in viewports) * _USUAL_BYTES < canvas.max_bytes:
            details.insert(0, Detail("flows", most, most))  # so that all are tried first
        return Drawing(scenes.scene, details)

    def _counter(self, run: Run) -> Transitions:
        """A comparison needs periods, and takes the longest that its stretches are made of."""
        period = self.period
        if self.compare == "auto":
            period = period or "auto"
        elif self.compare and not period:
            ends = [day.date() for w in self.compare for day in (w.start, w.end)]
            period = next(
                one
                for one in ("year", "quarter", "month", "day")
                if all(Calendar(one).start(Calendar(one).index_of(day)) == day for day in ends)
            )
        return Transitions(period=period, week_start=run.week_start)
