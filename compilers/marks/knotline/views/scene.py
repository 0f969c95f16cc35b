"""The knotline chart's views, from top to bottom, and the signals that join them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.layout import HEADING, Layout
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.marks.knotline.options import KnotlineOptions
from wakeline.compilers.marks.knotline.text import captions
from wakeline.compilers.marks.knotline.text.measures import over_time
from wakeline.compilers.marks.knotline.text.names import Names
from wakeline.compilers.marks.knotline.views.context import RESET, SCROLLBAR, Context
from wakeline.compilers.marks.knotline.views.details import Details
from wakeline.compilers.marks.knotline.views.key import notation_key
from wakeline.compilers.marks.knotline.views.knots import KnotView
from wakeline.compilers.marks.knotline.views.labels import Labels
from wakeline.compilers.marks.knotline.views.lanes import Lanes
from wakeline.compilers.marks.knotline.views.overview import draw_overview
from wakeline.compilers.marks.knotline.views.saliency_map import SaliencyMap
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import button, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Panel, Scene
from wakeline.compilers.scene.primitives import restyled
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.text.metrics import text_width


class KnotScene:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(
        self, options: KnotlineOptions, names: Names, canvas: Canvas, selected: int | None
    ) -> None:
        self.options, self.selected, self.top = options, selected, Layout(canvas)
        title = captions.strip_title(names)
        strip = Strip.of(next(over_time(names)), canvas, title=title, height=44, cursor="crosshair")
        self.margins = _margins(options, names, canvas, strip.axis_width)
        plot = self.top.inset(*self.margins)
        self.ctx = ctx = Context(options, names, canvas, plot.width)
        self.map, self.labels = SaliencyMap(ctx, self.top, self.margins, strip), Labels(ctx, plot.x)
        self.details = Details(ctx, selected)
        self._heading()
        self.top.legend(notation_key(ctx))
        low = ctx.summary.low if options.threshold is None else options.threshold
        self.threshold = float(f"{low:.7g}")

    def scene(self, lines: int, tables: int = 1) -> Scene:
        """With the first `lines`. `tables` adds the tables and secondary buyers."""
        ctx, names, summary = self.ctx, self.ctx.names, self.ctx.summary
        page = Layout(ctx.canvas, y=self.top.next_y(16 if ctx.wide else 6))
        lanes = Lanes(
            ctx, page.inset(*self.margins), self.labels, self.details, lines, bool(tables)
        )
        page.add(*lanes.panels(), *KnotView(lanes, self.selected).panels())
        page.add(self.labels.panel(lanes.box, lines))
        self.details.draw(page, lanes.knots, lines, bool(tables))
        if tables:
            draw_overview(page, names)
        measures = {"size": names.measure(summary.size), "stem": names.measure(summary.stem)}
        signals = [
            self._slider(),
            ctx.hues.signal(),
            ctx.peaks.signal(),
            Signal("interval_names", [*map(names.interval, ctx.span)]),
            Signal("gap_names", names.gaps),
            Signal("measure_names", measures),
            *self.map.signals(),
            *lanes.signals(self.map.navigator, self.selected, self.threshold),
        ]
        return Scene(
            captions.title(names),
            captions.summary_of(names, lines),
            [*self.top.panels, *page.panels],
            signals,
            [self.map.sums, lanes.ranking],
            [*captions.notes(names, self.options), *self._notes_off_axis()],
            captions.omitted(names, lines, bool(tables)),
            captions.HINT,
            captions.guide(names),
            picking=[lanes.picking],
        )

    def _notes_off_axis(self) -> Iterator[str]:
        """The author's notes on times in an overflow interval."""
        ctx, (first, last) = self.ctx, self.ctx.time.domain
        for note in ctx.canvas.annotations if ctx.summary.overview.overflow else ():
            if note.on is None and note.span and (note.span[1] < first or note.span[0] > last):
                yield f"{ctx.words.date(note.span[0])}: {note.text}"

    def _slider(self) -> Signal:
        summary, start = self.ctx.summary, self.threshold
        if not summary.is_scored or start >= summary.high:
            return Signal("threshold", start)
        step = round_below((summary.high - summary.low) / 100)
        control = slider("threshold", "Least saliency", start, summary.high, start, step)
        return replace(control, on=[on(RESET, repr(start))])

    def _heading(self) -> None:
        """Of the knotlines, with how many match the filters and a button to reset them."""
        ctx, width = self.ctx, self.top.width
        count = Expr("format(length(live_lines), ',') + ' match'")
        matches = caption(count, ctx.theme, name="status", x=width - 58, y=9, align="right")
        changed = "filtered || zoom[0] > 1 || first_lane > 0"
        title = captions.lanes_title(ctx.names, self.options)
        layers = [
            heading(title, width - (130 if ctx.wide else 56), ctx.theme),
            *[restyled(matches, when="filtered", control=True)] * ctx.wide,
            *button("reset", "Reset", width, -2, ctx.theme, changed),
        ]
        self.top.add(Panel(self.top.row(HEADING), layers))


def _margins(
    options: KnotlineOptions, names: Names, canvas: Canvas, axis_width: float
) -> tuple[float, float]:
    """Names stand at the left of the time scale, and figures at its right."""
    rows = max(text_width(row, 11) for row in names.rows) + 24
    if canvas.narrow:
        categories = min(rows, 0.3 * canvas.width) * ("category" in names.data.summary.roles)
        return round(max(categories, axis_width)), SCROLLBAR
    figures = text_width(max(names.top_figures, key=len), 12, bold=True) + 20
    left = min(rows + 50 if options.pack else 230, canvas.width / 4)
    return round(max(left, axis_width)), round(max(122, figures)) + SCROLLBAR
