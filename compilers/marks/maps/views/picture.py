"""A flow map's views, legend, lists and timeline, arranged on the page and wired together."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import heading, legend
from wakeline.compilers.marks.maps import text as words
from wakeline.compilers.marks.maps.layout.outline import Tracks
from wakeline.compilers.marks.maps.layout.page import GAP, Page
from wakeline.compilers.marks.maps.layout.totals import totals
from wakeline.compilers.marks.maps.layout.viewport import CLOSEST, HEADING, Reach
from wakeline.compilers.marks.maps.options import View
from wakeline.compilers.marks.maps.views import ground, lists
from wakeline.compilers.marks.maps.views.flows import NAMES, Drawn, FlowView
from wakeline.compilers.marks.maps.views.labels import Labels
from wakeline.compilers.marks.maps.views.places import LONGEST, PlaceView
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.marks.maps.views.timeline import timeline
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import events, highlight, select, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Omission, Panel, Picking, Pins, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.metrics import abridge
from wakeline.transforms.arrays import Integers
from wakeline.transforms.findings import Finding

_MOST_STAYING = 300  # places that are shown for their round trips alone


class Picture:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(
        self,
        page: Page,
        tracks: Sequence[Tracks],
        canvas: Canvas,
        reach: Reach,
        explanation: str,
        tolerated_cover: float,
    ) -> None:
        self.page, self.network, self.canvas = page, page.network, canvas
        self.explanation, viewports = explanation, page.viewports
        self.style = style = Style.of(viewports, canvas, tolerated_cover)
        self.totals = totals(viewports)
        keys = style.keys(
            bool(self.totals["round"].any()), any(len(v.levels) > 1 for v in viewports)
        )
        self.legend = legend(keys, 0, canvas.width, canvas.theme)
        self.plain_legend = legend(keys[:-1], 0, canvas.width, canvas.theme)
        self.top = self.legend.box.bottom + 8
        self.boxes = [replace(one.box, y=one.box.y + self.top) for one in viewports]
        self.views = []
        for number, (viewport, box) in enumerate(zip(viewports, self.boxes, strict=True)):
            assert viewport.projection.zoom is not None
            zoom = viewport.projection.zoom.over(box)
            self.views.append(FlowView(number, viewport, tracks[number], style, zoom))
        self.places = [PlaceView(view) for view in self.views]
        budget = canvas.max_bytes // (6 * len(viewports))
        self.grounds = [
            ground.ground(*both, budget) for both in zip(self.views, page.lands, strict=True)
        ]
        self.labels, left = list[Labels](), canvas
        for places in reversed(self.places):  # a close-up has more room for a pin than an overview
            self.labels.insert(0, Labels(places, left, reach))
            left = _unpinned(left, self.labels[0])
        self.list_box, tally_box, bottom = self._side_boxes()
        self.tally, self.tally_signal = lists.tally(self.totals, style, tally_box)
        self.timeline, self.time_signals = timeline(style, bottom + 12)
        extents = [viewport.extent for viewport in viewports]
        self.omitted = list(dict.fromkeys(words.omissions(self.network, extents, canvas.words)))

    def scene(self, flows: int, extras: int) -> Scene:
        """With so many of the most important flows of each view.

        The `extras` are the list, the table of totals, the pins, the parts of the circles and
        Wakeline's own land.
        """
        network, said = self.network, self.canvas.words
        frames = [view.frame[view.frame["rank"] < flows] for view in self.views]
        kept = [self._kept(*both) for both in zip(self.places, frames, strict=True)]
        used = np.unique(np.concatenate(kept))
        for _ in self.views:  # every place's lead has a number too
            leads = [level.leads[used] for view in self.views for level in view.viewport.levels]
            used = np.unique(np.concatenate([used, *leads]))
        chosen = used.tolist().index(network.chosen) if network.chosen in used else None
        panels, drawn, signals = (
            [self.legend if extras else self.plain_legend],
            [],
            self._signals(chosen, bool(extras)),
        )
        for view, frame, box in zip(self.views, frames, self.boxes, strict=True):
            places, labels, own = (
                self.places[view.number],
                self.labels[view.number],
                kept[view.number],
            )
            ends = {end: np.searchsorted(used, frame[end]) for end in ("origin", "destination")}
            drawn.append(view.draw(frame.assign(**ends), chosen))
            land = self.page.lands[view.number]
            layers = [
                *self.grounds[view.number][: 1 if land and land.credit and not extras else None],
                *ground.frames(view, self.page.viewports),
                *drawn[-1].layers[: None if extras else -1],
                *places.layers(places.rows(own, used), bool(extras)),
                *labels.layers(own),
                *ground.scale_bar(view),
            ]
            panels.append(Panel(box, layers, clip=True, pins=labels.pins if extras else Pins()))
            signals += [*places.signals(used), *view.signals(), *drawn[-1].signals]
            if (shown := view.viewport.extent.view).title or len(self.views) > 1:
                above = Box(box.x, box.y - HEADING, box.width, HEADING)
                panels.append(Panel(above, [heading(_title(shown), box.width, self.canvas.theme)]))
        if extras and (count := self._listed):
            panels.append(lists.ranking(drawn, self.style, self.list_box, count, chosen))
        names = [abridge(name, LONGEST) for name in network.places["name"].iloc[used]]
        return Scene(
            words.title(network, said),
            words.summary(network, said),
            [*panels, *[self.tally] * extras, *self.timeline],
            [Signal(NAMES, names), *signals, self.tally_signal, *self.time_signals],
            [data for one in drawn for data in one.data],
            self._notes(),
            [*self.omitted, *self._dropped(flows), *([] if extras else [self._in_brief(drawn[0])])],
            f"Click {said.a('place')} for its flows. Drag pans; Ctrl and scroll zooms."
            + " Drag along the bars to change the period." * (network.steps > 1),
            self._help(),
            [Picking("place", Expr(NAMES))],
        )

    def _side_boxes(self) -> tuple[Box, Box, float]:
        """For the list and the totals, and where all ends."""
        width, side, options = self.canvas.width, self.page.side, self.network.options
        bottom = max(box.bottom for box in self.boxes)
        tally = lists.HEAD + lists.LINE * len(lists.fates_shown(self.totals, self.style))
        count = min(options.top, len(self.network.flows)) * (not self.network.scattered)
        if "top" not in options.model_fields_set:
            room = int(bottom - self.top - tally - lists.HEAD - 10) // lists.ENTRY if side else 0
            count = min(count, max(room, 5 if width >= 520 else 3))
        tall = lists.HEAD + lists.ENTRY * count
        if side:
            first = Box(width - side, self.top, side, tall)
            second = Box(first.x, first.bottom + 10, side, tally)
        elif width >= 520:
            half = min((width - 2 * GAP) // 2, 320)
            first = Box(0, bottom + 10, half, tall)
            second = Box((half + 2 * GAP) * bool(count), first.y, half, tally)
        else:
            first = Box(0, bottom + 10, width, tall)
            second = Box(0, first.bottom + 6 if count else first.y, width, tally)
        return first, second, max(bottom, first.bottom, second.bottom)

    @property
    def _listed(self) -> int:
        return int(self.list_box.height - lists.HEAD) // lists.ENTRY

    def _in_brief(self, drawn: Drawn) -> Omission:
        """The totals as the chart opens, in a sentence."""
        counts = {fate: sums[0][self.network.opening] for fate, sums in self.totals.items()}
        counts |= {"drawn": drawn.opening, "smaller": counts["smaller"] - drawn.opening}
        parts = [
            f"{label}: {words.moves(counts[fate], self.canvas.words)}."
            for fate, label in words.fates(self.network).items()
            if counts[fate]
        ]
        return Omission(
            " ".join(parts), "Raise `max-bytes` for the list, the pins and the base map."
        )

    def _kept(self, places: PlaceView, frame: pd.DataFrame) -> Integers:
        staying = places.frame["place"][places.frame["stays"]][:_MOST_STAYING]
        ends = [frame["origin"], frame["destination"], staying, places.view.viewport.noted]
        return np.unique(np.concatenate([np.asarray(part, int) for part in ends]))

    def _signals(self, chosen: int | None, extras: bool) -> list[Signal]:
        views, options = range(len(self.views)), self.network.options
        dragged = "(" + " || ".join(view.zoom.dragged for view in self.views) + ")"
        place = select("place", [f"places_{n}" for n in views], "place", chosen, unless=dragged)
        elsewhere = events("click", [f"{name}_{n}" for n in views for name in ("ground", "flows")])
        handlers = [*place.on, on(elsewhere, f"{dragged} ? place : null")]
        pointed = [f"{name}_{n}" for n in views for name in ("flows", "chosen")]
        if extras and self._listed:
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
        rows = pd.concat(viewport.rows for viewport in self.page.viewports)
        rows, said = rows[rows["last"] == CLOSEST], self.canvas.words
        every = rows.drop_duplicates(["origin", "destination"])
        most = min(flows, self.page.viewports[0].most)
        kept = rows[rows.index < most].drop_duplicates(["origin", "destination"])
        if len(kept) == len(every):
            return []
        share = said.percent(1 - kept["total"].sum() / every["total"].sum(), 1)
        text = (
            f"The {said.number(len(every) - len(kept))} smallest of "
            f"{said.number(len(every))} flows, "
            f"with {share} of the traffic, are counted, but not shown one by one."
        )
        return [Omission(text, "Raise `max-bytes` to keep them.")]

    def _notes(self) -> list[str]:
        said, notes = self.canvas.words, self.explanation.split("\n")[1:]
        if least := self.network.options.min_count:
            notes.append(f"The chart opens with flows under {words.amount(least, said)} hidden.")
        if self.network.steps > 1 and not all(places.by_period for places in self.places):
            notes.append(f"Circles show the {said.many('move')} of all periods.")
        credits = [land.credit for land in self.page.lands if land and land.credit]
        notes += [f"Map: {max(credits, key=len)}."] if credits else []
        return [" ".join(notes)] if notes else []

    def _help(self) -> list[str]:
        said, network = self.canvas.words, self.network
        place, places, moves = said.one("place"), said.many("place"), said.many("move")
        lines = [
            self.explanation.split("\n")[0],
            f"A flow is thin at its origin, and as thick as its {moves} at its destination. Long "
            "small flows are paler. All maps and periods share one scale.",
            f"The circle of a {place} grows with its traffic, and its filled part is the arrivals. "
            f"Crowded {places} are one until you zoom in; a double click zooms out again.",
        ]
        if repeats := network.meta.repeats:
            lines.append(
                f"Visits to the same {place} as before ({said.number(repeats)}) are not {moves}."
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


def _title(view: View) -> str:
    return view.title or view.region or ("Overview" if view.is_overview else "Close-up")
