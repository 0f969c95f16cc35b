"""A flow map's legend, views, tables and timeline, and the signals that link them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import legend
from wakeline.compilers.marks.maps.layout.frame import RouteSampler, arrange
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.totals import totals
from wakeline.compilers.marks.maps.layout.viewport import CLOSEST, Viewport
from wakeline.compilers.marks.maps.text import phrases
from wakeline.compilers.marks.maps.views import basemap, tables
from wakeline.compilers.marks.maps.views.flows import NAMES, FlowLayers, FlowView
from wakeline.compilers.marks.maps.views.labels import Labels
from wakeline.compilers.marks.maps.views.places import LONGEST, PlaceView
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.marks.maps.views.timeline import timeline
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import highlight, select, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Omission, Panel, Picking, Pins, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.metrics import abridge
from wakeline.transforms.arrays import Integers
from wakeline.transforms.findings import Finding

_MAX_STAYING = 300  # places that are shown for their round trips alone


class MapScenes:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(
        self,
        viewports: Sequence[Viewport],
        tracks: Sequence[Tracks],
        style: Style,
        sample_route: RouteSampler,
        explanation: str,
    ) -> None:
        self.viewports, self.style, self.explanation = viewports, style, explanation
        self.network, self.canvas = style.network, style.canvas
        self.totals = viewports[0].once("totals", lambda: totals(viewports))
        merged = any(len(viewport.levels) > 1 for viewport in viewports)
        keys, canvas = style.keys(bool(self.totals["round"].any()), merged), style.canvas
        self.legends = [legend(own, 0, canvas.width, canvas.theme) for own in (keys[:-1], keys)]
        self.views = []
        for number, (viewport, box) in enumerate(zip(viewports, self._page()[1], strict=True)):
            assert viewport.projection.zoom is not None
            zoom = viewport.projection.zoom.over(box)
            self.views.append(FlowView(number, viewport, tracks[number], style, zoom))
        self.places = [PlaceView(view) for view in self.views]
        budget = canvas.max_bytes // (6 * len(viewports))
        self.basemaps = [basemap.land_layers(view, budget) for view in self.views]
        self.labels = list[Labels]()
        for places in reversed(self.places):  # a close-up has more room for a pin than an overview
            self.labels.insert(0, Labels(places, canvas, sample_route))
            canvas = _unpinned(canvas, self.labels[0])
        extents = [viewport.extent for viewport in viewports]
        self.omitted = list(dict.fromkeys(phrases.omissions(self.network, extents, canvas.words)))

    def scene(self, flows: int, extras: int) -> Scene:
        """With so many of the most important flows of each view.

        The `extras` are the two tables, the pins, the parts of the circles and the built-in land.
        """
        network, words, style = self.network, self.canvas.words, self.style
        frames = [view.frame[view.frame["rank"] < flows] for view in self.views]
        kept = [self._kept(*both) for both in zip(self.places, frames, strict=True)]
        used = np.unique(np.concatenate(kept))
        for _ in self.views:  # every place's lead has a number too
            leads = [level.leads[used] for one in self.viewports for level in one.levels]
            used = np.unique(np.concatenate([used, *leads]))
        chosen = used.tolist().index(network.chosen) if network.chosen in used else None
        names = [abridge(name, LONGEST) for name in network.places["name"].iloc[used]]

        (page, boxes, side), drawn, signals = self._page(), [], list[Signal]()
        for n, (view, places, labels) in enumerate(
            zip(self.views, self.places, self.labels, strict=True)
        ):
            ends = {end: np.searchsorted(used, frames[n][end]) for end in ("origin", "destination")}
            drawn.append(view.draw(frames[n].assign(**ends), chosen))
            land = view.viewport.land
            layers = [
                *self.basemaps[n][: 1 if land and land.credit and not extras else None],
                *basemap.frames(view, self.viewports),
                *drawn[n].layers[: None if extras else -1],
                *places.layers(places.rows(kept[n], used), bool(extras)),
                *labels.layers(kept[n]),
                *basemap.scale_bar(view),
            ]
            page.add(Panel(boxes[n], layers, clip=True, pins=labels.pins if extras else Pins()))
            signals += [*places.signals(used), *view.signals(), *drawn[n].signals]

        height = max(box.bottom for box in boxes) - side.y if side else 0
        first, second = (side, side) if side else page.columns(None, None)
        if listed := tables.flows_to_list(self.totals, style, height) * extras:
            tables.largest_flows(first, drawn, style, listed, chosen)
        if extras:
            signals.append(tables.all_moves(second if listed else first, self.totals, style))
        signals += timeline(page, style)
        return Scene(
            phrases.title(network, words),
            phrases.summary(network, words),
            [self.legends[extras], *page.panels],
            [Signal(NAMES, names), *self._signals(chosen, bool(listed)), *signals],
            [data for one in drawn for data in one.data],
            self._notes(),
            [*self.omitted, *self._dropped(flows), *([] if extras else [self._in_brief(drawn[0])])],
            f"Click {words.a('place')} for its flows. Drag pans; Ctrl and scroll zooms."
            + " Drag along the bars to change the period." * (network.steps > 1),
            self._help(),
            [Picking("place", Expr(NAMES))],
        )

    def _page(self) -> tuple[Layout, list[Box], Layout | None]:
        page = Layout(self.canvas, y=self.legends[-1].box.bottom + 8)
        return page, *arrange(page, self.network, [one.aspect for one in self.viewports])

    def _in_brief(self, drawn: FlowLayers) -> Omission:
        """The totals as the chart opens, in a sentence."""
        counts = {line: sums[0][self.network.opening] for line, sums in self.totals.items()}
        counts |= {"drawn": drawn.opening, "smaller": counts["smaller"] - drawn.opening}
        parts = [
            f"{label}: {phrases.moves(counts[line], self.canvas.words)}."
            for line, label in phrases.total_labels(self.network).items()
            if counts[line]
        ]
        return Omission(
            " ".join(parts), "Raise `max-bytes` for the list, the pins and the base map."
        )

    def _kept(self, places: PlaceView, frame: pd.DataFrame) -> Integers:
        staying = places.frame["place"][places.frame["stays"]][:_MAX_STAYING]
        ends = [frame["origin"], frame["destination"], staying, places.view.viewport.noted]
        return np.unique(np.concatenate([np.asarray(part, int) for part in ends]))

    def _signals(self, chosen: int | None, has_list: bool) -> list[Signal]:
        views, options = range(len(self.views)), self.network.options
        dragged = "(" + " || ".join(view.zoom.dragged for view in self.views) + ")"
        circles = [f"places_{n}" for n in views]
        elsewhere = [f"{name}_{n}" for n in views for name in ("ground", "flows")]
        place = select("place", circles, "place", chosen, unless=dragged, background=elsewhere)
        handlers = [*place.on]
        pointed = [f"{name}_{n}" for n in views for name in ("flows", "chosen")]
        if has_list:
            pointed.append("ranking")
            turn = "place === datum.origin ? datum.destination : place === datum.destination ? null"
            handlers.append(on("@ranking:click", f"{turn} : datum.origin"))
        sizes = self.network.flows.history["size"]
        # Counts are skewed, so the slider ends well below the largest.
        high = max(float(sizes.quantile(0.98, "higher")), options.min_count)
        step = max(round_below(high / 100), 1 if (sizes % 1 == 0).all() else 0)
        return [
            self.style.ramp.signal(),
            slider("share", "Traffic to draw (%)", 1, 100, round(100 * self.style.share)),
            slider("min_count", "Hide flows under", 0, high, options.min_count, step),
            replace(place, on=handlers),
            highlight("over_from", pointed, "origin"),
            highlight("over_to", pointed, "destination"),
        ]

    def _dropped(self, flows: int) -> list[Omission]:
        rows = pd.concat(viewport.rows for viewport in self.viewports)
        rows, words = rows[rows["last"] == CLOSEST], self.canvas.words
        every = rows.drop_duplicates(["origin", "destination"])
        most = min(flows, self.viewports[0].most)
        kept = rows[rows.index < most].drop_duplicates(["origin", "destination"])
        if len(kept) == len(every):
            return []
        share = words.percent(1 - kept["total"].sum() / every["total"].sum(), 1)
        dropped = (
            f"The {words.number(len(every) - len(kept))} smallest of "
            f"{words.number(len(every))} flows, "
            f"with {share} of the traffic, are counted, but not shown one by one."
        )
        return [Omission(dropped, "Raise `max-bytes` to keep them.")]

    def _notes(self) -> list[str]:
        words, notes = self.canvas.words, self.explanation.split("\n")[1:]
        if least := self.network.options.min_count:
            notes.append(f"The chart opens with flows under {phrases.amount(least, words)} hidden.")
        if self.network.steps > 1 and not all(places.by_period for places in self.places):
            notes.append(f"Circles show the {words.many('move')} of all periods.")
        credits = [land.credit for one in self.viewports if (land := one.land) and land.credit]
        notes += [f"Map: {max(credits, key=len)}."] if credits else []
        return [" ".join(notes)] if notes else []

    def _help(self) -> list[str]:
        words, network = self.canvas.words, self.network
        place, places, moves = words.one("place"), words.many("place"), words.many("move")
        lines = [
            self.explanation.split("\n")[0],
            f"A flow is thin at its origin, and as thick as its {moves} at its destination. Long "
            "small flows are paler. All maps and periods share one scale.",
            f"The circle of {words.a('place')} grows with its traffic"
            f"{'' if network.undirected else ', and its filled part is the arrivals'}. "
            f"Crowded {places} are one until you zoom in; a double click zooms out again.",
        ]
        if repeats := network.meta.repeats:
            lines.append(
                f"Visits to the same {place} as before ({words.number(repeats)}) are not {moves}."
            )
        return lines


def _unpinned(canvas: Canvas, labels: Labels) -> Canvas:
    """The canvas for the next view, where what is pinned already has nothing to point at."""
    pins = labels.pins
    notes = [
        note.model_copy(update={"on": None}) if n in pins.notes | pins.lettered else note
        for n, note in enumerate(canvas.annotations)
    ]
    findings = [
        Finding(one.kind, one.text) if n in pins.findings else one
        for n, one in enumerate(canvas.findings)
    ]
    return replace(canvas, annotations=notes, findings=findings)
