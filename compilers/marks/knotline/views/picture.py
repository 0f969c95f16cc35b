"""The knotline chart's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Key, dot, heading, legend
from wakeline.compilers.marks.knotline.data import Knots
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text import captions
from wakeline.compilers.marks.knotline.views.details import Details, gap_names
from wakeline.compilers.marks.knotline.views.key import notation_key
from wakeline.compilers.marks.knotline.views.knots import KnotView
from wakeline.compilers.marks.knotline.views.labels import Labels
from wakeline.compilers.marks.knotline.views.lanes import Lanes
from wakeline.compilers.marks.knotline.views.page import RESET, Page
from wakeline.compilers.marks.knotline.views.saliency_map import SaliencyMap
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import button, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.wording import capital

_BYTES_PER_TABLE = 4_000


class Picture:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(
        self,
        options: KnotlineOptions,
        data: Knots,
        canvas: Canvas,
        opening: int | None,
        edition: str,
    ) -> None:
        self.options, self.opening = options, opening
        self.page = page = Page(options, data, canvas)
        self.map, self.labels = SaliencyMap(page), Labels(page)
        low = page.summary.low if options.threshold is None else options.threshold
        self.floor = float(f"{low:.7g}")
        """Where the slider starts."""
        listed, details = self._listed(), data.details
        details = details[details["turn"] <= details["knot"].map(listed).clip(lower=1)]
        details = details.assign(reason=page.names.reasons(details))
        self.details = Details(page, details)
        reasons = details[details["turn"] == 1].set_index("knot")["reason"]
        numbers = page.notation.knots["knot"]
        self.knots = page.notation.knots.assign(
            listed=numbers.map(listed), reason=numbers.map(reasons), edition=edition
        )
        self.above = [*self.map.panels(), self._status(self.map.box.bottom + 36), *self._keys()]

    def _listed(self) -> pd.Series:
        """How many transactions each knot lists. All for all would leave room for few lines."""
        data, most = self.page.data, self.options.details
        knots = data.knots
        favoured = np.minimum(knots.index, knots["peak"].rank(method="first", ascending=False) - 1)
        whole = favoured < self.page.canvas.max_bytes // _BYTES_PER_TABLE
        whole |= knots["knot"].isin(data.lines["knot"][:30])
        return knots["count"].clip(upper=np.where(whole, most, min(most, 1)))

    def _keys(self) -> list[Panel]:
        page = self.page
        keys = [notation_key(page, self.map.box.bottom + 58)]
        if self.options.color:
            names = [name for name in page.hues.names if name in set(page.data.coloured)]
            named = [Key(name, page.hues(name), dot(4.5)) for name in names]
            rest = [Key("other", page.hues.other, dot(4.5))]
            rest *= bool((self.knots["hue"] == len(page.hues.names)).any())
            group = (capital(page.names.measure(self.options.color)), named + rest)
            keys.append(legend([group], keys[0].box.bottom - 4, page.width, page.theme))
        return keys

    def scene(self, lines: int, rich: int = 1) -> Scene:
        """With the first `lines`. `rich` adds tables and secondary buyers."""
        page, names, summary = self.page, self.page.names, self.page.summary
        top = self.above[-1].box.bottom + 2 + 12 * bool(self.options.color)
        lanes = Lanes(page, self.labels, self.knots, lines, top, bool(rich))
        listed = min(self.options.details * rich, int(lanes.knots.frame["count"].sum()))
        panels = [
            *self.above,
            *lanes.panels(),
            *KnotView(lanes, self.opening).panels(),
            self.labels.panel(lanes.box, lines),
            *self.details.panels(lanes, lanes.box.bottom + 36, listed),
        ]
        measures = {"size": names.measure(summary.size), "stem": names.measure(summary.stem)}
        signals = [
            self._slider(),
            page.hues.signal(),
            page.peaks.signal(),
            Signal("interval_names", [page.words.period(summary.intervals, n) for n in page.span]),
            Signal("gap_names", gap_names(page)),
            Signal("measure_names", measures),
            *self.map.signals(),
            *lanes.signals(self.map.bar, self.opening, self.floor),
        ]
        return Scene(
            captions.title(names),
            captions.summary_of(names, lines),
            panels,
            signals,
            [self.map.sums, lanes.ranking],
            captions.notes(names, self.options),
            captions.omitted(names, lines, bool(rich)),
            captions.HINT,
            captions.guide(names),
            picking=[lanes.picking],
        )

    def _slider(self) -> Signal:
        summary, floor = self.page.summary, self.floor
        if not summary.is_scored or floor >= summary.high:
            return Signal("threshold", floor)
        step = round_below((summary.high - summary.low) / 100)
        control = slider("threshold", "Least saliency", floor, summary.high, floor, step)
        return replace(control, on=[on(RESET, repr(floor))])

    def _status(self, y: float) -> Panel:
        page, width = self.page, self.page.width
        matches = text(
            None,
            name="status",
            text=Expr("format(length(live_lines), ',') + ' match'"),
            x=width - 58,
            y=9,
            align="right",
            fill=page.theme.muted,
            when="filtered",
            control=True,
        )
        changed = "filtered || zoom[0] > 1 || first_lane > 0"
        title = captions.lanes_title(page.names, self.options)
        layers = [
            heading(title, width - (130 if page.wide else 56), page.theme),
            *[matches] * page.wide,
            *button("reset", "Reset", width, -2, page.theme, changed),
        ]
        return Panel(Box(0, y, width, 20), layers)
