"""The knotline chart's views, arranged on the page and wired together."""

from __future__ import annotations

from dataclasses import replace

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.legend import Key, dot, heading, legend
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.knotline.details import Details
from wakeline.compilers.marks.knotline.key import notation_key
from wakeline.compilers.marks.knotline.knots import Knots
from wakeline.compilers.marks.knotline.ledger import Ledger
from wakeline.compilers.marks.knotline.notation import Notation
from wakeline.compilers.marks.knotline.notes import Notes
from wakeline.compilers.marks.knotline.saliency_map import Heat, SaliencyMap
from wakeline.compilers.marks.knotline.staves import Staves
from wakeline.compilers.marks.knotline.wording import RESET, heat
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.behaviours import button, slider
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Scene
from wakeline.compilers.scene.primitives import text
from wakeline.compilers.scene.signal import Signal, on
from wakeline.grammar.report import counted
from wakeline.transforms.saliency.step import Scored

_HINT = (
    "Drag on the map, along the time window or click a category to filter; click a knot for "
    "details. Drag the knotlines, or Shift and scroll, to move; Ctrl and scroll zooms."
)


class Picture:
    """Does once all that does not depend on how much fits in `max-bytes`."""

    def __init__(self, ledger: Ledger, fetched: Knots, canvas: Canvas) -> None:
        self.ledger, self.fetched, self.canvas, self.theme = ledger, fetched, canvas, canvas.theme
        self.sums = sums = Heat.of(ledger)
        self.notation = notation = Notation(ledger, sums, fetched, canvas)
        self.nouns, palette = notation.nouns, notation.palette
        colours = [self.theme.faint] * len(sums.labels)
        if notation.by_category:
            colours[: len(palette.names)] = palette.colours[:-1]
        self.map = SaliencyMap(ledger, sums, colours, canvas)
        self.map_panels = self.map.panels()
        self.top = self.map.axis.bottom + 14
        self.keys = [notation_key(notation, self.top + 42, canvas.width, self.theme)]
        if not notation.by_category:
            rest = ["other"] * bool((notation.knots["hue"] == len(palette.names)).any())
            named = zip([*palette.names, *rest], palette.colours, strict=False)
            group = (f"Colour: {ledger.options.color}", [Key(n, c, dot(4.5)) for n, c in named])
            self.keys.append(legend([group], self.keys[0].box.bottom - 4, canvas.width, self.theme))

    def scene(self, count: int, rich: bool = True) -> Scene:
        """With the `count` most important lines. `rich` adds tables and secondary buyers."""
        ledger, canvas, sellers = self.ledger, self.canvas, self.fetched.sellers
        staves = Staves(self.notation, count, self.keys[-1].box.bottom + 2, canvas, rich)
        listed = min(ledger.options.details * rich, int(staves.knots.frame["count"].max()))
        details = Details(staves, staves.axis.bottom + 14, canvas.width, listed)
        panels = [*self.map_panels, self._status(staves), *self.keys, *staves.panels()]
        panels += Notes(staves).panels()
        gaps = [
            ", ".join(name for bit, name in enumerate(ledger.hollow) if mask >> bit & 1)
            for mask in range(2 ** len(ledger.hollow))
        ]
        signals = [
            self._slider(staves.floor),
            Signal("heat", heat(self.theme)),
            Signal("interval_names", [ledger.intervals.label(index) for index in ledger.span]),
            Signal("gap_names", gaps),
            *self.map.signals(),
            *staves.signals(),
        ]
        omitted = []
        if count < sellers:
            omitted.append(
                f"Knotlines are the top {count:,} of {counted(sellers, self.nouns.seller)}, as "
                "many as fit max-bytes; the map and the bars count every transaction. To reach the "
                "others, state a window, categories or a threshold."
            )
        if not rich:
            omitted.append(
                "To fit max-bytes, knots list no transactions, and grey rings go by each knot's "
                f"main {self.nouns.buyer} only."
            )
        return Scene(
            f"The most salient {self.nouns.seller}s"
            if ledger.is_scored
            else "Transactions over time",
            self._summary(count),
            panels + details.panels(),
            signals,
            [self.map.volumes, staves.ranking],
            self._notes(),
            omitted,
            _HINT,
        )

    def _slider(self, floor: float) -> Signal:
        high = self.ledger.high
        if not self.ledger.is_scored or floor >= high:
            return Signal("threshold", floor)
        step = round_below((high - self.ledger.low) / 100)
        control = slider("threshold", "Least saliency", floor, high, floor, step)
        return replace(control, on=[on(RESET, repr(floor))])

    def _status(self, staves: Staves) -> Panel:
        options, theme, width = self.ledger.options, self.theme, self.canvas.width
        noun, sellers = self.nouns.seller, self.fetched.sellers
        first = "the most salient first" if self.ledger.is_scored else "the busiest first"
        order = first if options.order == "saliency" else "like categories together"
        held = f"{staves.count:,} of {counted(sellers, noun)}"
        if options.threshold is not None:
            held += f" with a saliency of {compact(options.threshold)} or more"
        if options.categories:
            held += f" in {counted(len(options.categories), 'category', 'categories')}"
        live = "(filtered ? format(length(live_lines), ',') + ' match, among ' : '')"
        lanes = (
            f"(lane_count > {staves.visible} ? '; rows ' + (first_lane + 1) + '–' + (first_lane + "
            f"{staves.visible}) + ' of ' + format(lane_count, ',') : '')"
        )
        changed = "filtered || zoom[0] > 1 || first_lane > 0"
        layers = [
            heading(f"One line for each {noun}, {order}", width - 70, theme),
            text(
                None,
                name="status",
                text=Expr(f"{live} + '{held}' + {lanes}"),
                x=0,
                y=25,
                fill=theme.muted,
                limit=width,
            ),
            *button("reset", "Reset", width, -2, theme, changed),
        ]
        return Panel(Box(0, self.top, width, 36), layers)

    def _notes(self) -> list[str]:
        ledger, noun = self.ledger, self.nouns.seller
        by = " in one category" if "category" in ledger.data.roles else ""
        coloured = ", coloured as on the map" if by and self.notation.by_category else ""
        note = (
            f"A knot is one {noun}'s transactions per {ledger.intervals.noun}{by}{coloured}; a "
            f"line joins the {noun}'s stems. Knots and stems are on logarithmic scales."
        )
        scored = ledger.data.fact(Scored)
        if scored and (quality := scored.held_out):
            note += (
                f" Saliency is a decision tree's estimate from {quality.rows:,} labels "
                f"(cross-validated: {quality})."
            )
        elif scored and not scored.column:
            note += " There are too few labels to learn from, so every saliency is 0.5."
        elif ledger.is_scored:
            column = scored.column if scored else ledger.data.roles["saliency"]
            note += f" Saliency is the column '{column}'."
        return [note]

    def _summary(self, count: int) -> str:
        ledger, top = self.ledger, self.notation.lines.iloc[0]
        first, last = (ledger.intervals.label(ledger.span[end]) for end in (0, -1))
        what = "saliency" if ledger.is_scored else "number"
        score = f" with a summed saliency of {compact(top['saliency'])}" if ledger.is_scored else ""
        return (
            f"A map of the {what} of {counted(ledger.total, 'transaction')} by category from "
            f"{first} to {last}, and knotlines for {count:,} of "
            f"{counted(self.fetched.sellers, self.nouns.seller)}. The first is {top['name']}: "
            f"{counted(top['transactions'], 'transaction')}{score}."
        )
