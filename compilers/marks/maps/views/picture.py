"""A flow map's views, legend and timeline, arranged on the page and wired together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.guides.legend import heading, legend
from wakeline.compilers.marks.maps.data import Network, amount
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.viewport import HEADING, Viewport
from wakeline.compilers.marks.maps.options import MapOptions, View
from wakeline.compilers.marks.maps.views import timeline
from wakeline.compilers.marks.maps.views.flows import Flows
from wakeline.compilers.marks.maps.views.ground import Ground
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import events, select, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.metrics import abridge, shorten
from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.report import counted

_NAMES = "place_names"
_LONGEST = 120  # characters of a name
_HINT = (
    "Click a place for its flows in and out. Drag pans; Ctrl and scroll zooms; double-click resets."
)


class Picture:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(
        self,
        network: Network,
        viewports: Sequence[Viewport],
        tracks: Sequence[Tracks],
        options: MapOptions,
        canvas: Canvas,
        explanation: str,
    ) -> None:
        self.network, self.viewports, self.options, self.canvas = (
            network,
            viewports,
            options,
            canvas,
        )
        self.explanation, theme = explanation, canvas.theme
        self.shown = np.unique(np.concatenate([viewport.extent.flows for viewport in viewports]))
        self.timeline = timeline.Timeline(network, self.shown, options)
        self.chosen = self._chosen()
        self.style = self._style()
        least = float(self.timeline.history["count"].min())
        self.legend = legend(self.style.keys(options.unit, least), 0, canvas.width, theme)
        top = self.legend.box.bottom + 8
        self.boxes = [replace(viewport.box, y=viewport.box.y + top) for viewport in viewports]
        bottom = max(box.bottom for box in self.boxes)
        self.strip = Box(0, bottom + 10, canvas.width, timeline.HEIGHT)
        zooms = [Zoom(f"zoom_{number}", [box], most=32) for number, box in enumerate(self.boxes)]
        self.flows = [
            Flows(
                number, viewport, tracks[number], network, self.timeline, self.style, zooms[number]
            )
            for number, viewport in enumerate(viewports)
        ]
        budget = canvas.max_bytes // (6 * len(viewports))
        self.grounds = [
            Ground(number, viewport, network, options, theme, zooms[number], self.chosen, budget)
            for number, viewport in enumerate(viewports)
        ]

    def scene(self, most: int) -> Scene:
        """With the `most` largest flows of each view."""
        network, theme = self.network, self.canvas.theme
        drawn = [viewport.extent.flows[:most] for viewport in self.viewports]
        used = network.touched(np.concatenate(drawn))
        numbers = pd.Series(range(len(used)), index=used)
        panels = [self.legend]
        for flows, ground, kept, box in zip(
            self.flows, self.grounds, drawn, self.boxes, strict=True
        ):
            frame = flows.frame[np.isin(flows.viewport.legs.flow, kept)]
            ends = {end: np.searchsorted(used, frame[end]) for end in ("origin", "destination")}
            everything, picked = flows.layers(frame.assign(**ends), _NAMES)
            layers = [
                *ground.below,
                *everything,
                *ground.veil(),
                *ground.frames(self.viewports),
                *picked,
                *ground.above(numbers, network.touched(kept), _NAMES),
                *ground.scale_bar(),
            ]
            panels.append(Panel(box, layers, clip=True))
            view = flows.viewport.extent.view
            if view.title or len(self.viewports) > 1:
                above = Box(box.x, box.y - HEADING, box.width, HEADING)
                panels.append(Panel(above, [heading(_title(view), box.width, theme, y=11)]))
        if self.timeline.names:
            panels.append(self.timeline.panel(self.strip, theme))

        omitted = [
            *network.omitted,
            *(m for viewport in self.viewports for m in viewport.extent.omitted),
        ]
        if len(lost := np.setdiff1d(self.shown, np.concatenate(drawn))):
            share = network.total[lost].sum() / network.total[self.shown].sum()
            part = f"{share:.1%}" if share >= 0.001 else "under 0.1%"
            omitted.append(
                f"The {len(lost):,} smallest of {len(self.shown):,} flows, with {part} of the "
                f"{self.options.unit}, are left out to fit max-bytes."
            )
        names = [abridge(name, _LONGEST) for name in network.places["name"].iloc[used]]
        chosen = used.tolist().index(self.chosen) if self.chosen in used else None
        signals = [Signal(_NAMES, names), *self._signals(chosen)]
        view = self.viewports[0].extent.view
        where = (
            f"in {view.region}" if view.region and len(self.viewports) == 1 else "between places"
        )
        unit = self.options.unit
        title = f"{unit[0].upper()}{unit[1:]} {where}"
        hint = _HINT + " Drag along the bars to change the period." * (len(self.timeline.names) > 1)
        omitted = list(dict.fromkeys(omitted))
        return Scene(title, self._summary(), panels, signals, (), self._notes(), omitted, hint)

    def _signals(self, chosen: int | None) -> list[Signal]:
        views = range(len(self.viewports))
        dragged = " || ".join(flows.zoom.dragged for flows in self.flows)
        place = select(
            "place", [f"places_{n}" for n in views], "place", chosen, unless=f"({dragged})"
        )
        elsewhere = events("click", [f"{name}_{n}" for n in views for name in ("ground", "flows")])
        counts, least = self.timeline.history["count"], self.options.min_count
        # Counts are skewed, so the slider ends well below the largest.
        high = max(float(counts.quantile(0.98, "higher")), least)
        step = round_below(high / 100)
        step = max(step, 1) if (counts % 1 == 0).all() else step
        return [
            Signal("unit_name", shorten(self.options.unit, 90, 12, bold=True)),
            *self.style.signals(),
            *self.timeline.signals(self.strip),
            slider("min_count", "Hide flows under", 0, high, least, step),
            *(signal for flows in self.flows for signal in flows.signals()),
            replace(place, on=[*place.on, on(elsewhere, f"{dragged} ? place : null")]),
        ]

    def _style(self) -> Style:
        peak, counts = float(self.timeline.history["count"].max()), self.timeline.first_counts
        cover, ink = 1e-9, 1e-9
        for viewport in self.viewports:
            legs = viewport.legs
            lengths = np.hypot(*(legs.end - legs.start).T) / (
                viewport.box.width * viewport.box.height
            )
            cover = max(cover, lengths[counts[legs.flow] > 0].sum())
            ink = max(ink, (lengths * counts[legs.flow]).sum() / peak)
        return Style.of(peak, ink, self.options.thickness, self.canvas.theme, cover)

    def _chosen(self) -> int | None:
        wanted = self.options.select
        if wanted is None:
            return None
        places = self.network.places.iloc[self.network.touched(self.shown)]
        for column in ("place", "name"):
            if len(found := places.index[places[column] == wanted]):
                return int(found[0])
        hint = suggest(wanted, [*places["place"], *places["name"]][:4000])
        raise WakelineError(f"no place '{wanted}' is on the map. {hint}", at=("select",))

    def _notes(self) -> list[str]:
        notes = [
            self.explanation,
            *(note for viewport in self.viewports for note in viewport.extent.notes),
        ]
        if least := self.options.min_count:
            notes.append(f"The chart opens with flows under {amount(least)} hidden.")
        return [" ".join(dict.fromkeys(notes))]

    def _summary(self) -> str:
        network, shown, periods = self.network, self.shown, self.timeline.names
        top, names = shown[network.total[shown].argmax()], network.places["name"]
        start, end = (
            abridge(names[ends[top]], _LONGEST) for ends in (network.origin, network.destination)
        )
        when = f", from {periods[0]} to {periods[-1]}" if periods else ""
        return (
            f"A map of {network.share(shown, self.options.unit)} among "
            f"{counted(len(network.touched(shown)), 'place')}{when}. The largest is from {start} "
            f"to {end}, with {amount(network.total[top])}."
        )


def _title(view: View) -> str:
    return view.title or view.region or ("Overview" if view.is_overview else "Close-up")
