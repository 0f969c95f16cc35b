"""The author's notes and the findings' numbers on the picture.

Notes on times have `time_labels` above the picture, and run down through every panel with a time
scale. Notes on items, and findings, are `pinned` beside their spots. A note that has no room gets a
letter, and its text goes under the chart.
"""

from __future__ import annotations

import string
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time
from itertools import product
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Code, Expr, Field, all_of
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Box, Layer, Panel, Pins, Rows
from wakeline.compilers.scene.primitives import cell, haloed, rule, symbol, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.labels import Anchor, Edges, place_labels
from wakeline.compilers.text.metrics import one_line, text_width
from wakeline.grammar.annotation import Annotation
from wakeline.grammar.errors import Fault, suggest
from wakeline.transforms.findings import Finding

LETTERS = string.ascii_uppercase
NUMBERS = "finding_numbers"  # a signal: only the frame knows which findings were pinned
BADGE = 8  # the radius of a finding's number

_SIZE = 12
_ROW_HEIGHT, _MAX_ROWS = 16, 4
_MAX_LABEL_WIDTH = 260
_DISTANCES = (12, 26, 48, 84)


@dataclass(frozen=True)
class Spot:
    """Where an item is in its panel before any zoom, and how far to keep from its middle."""

    x: float
    y: float
    radius: float = 0


Locate = Callable[[str | None, date | None], Spot | None]
"""The spot of a subject, a time, or a subject at a time; None if this panel does not show it."""


def misplaced(notes: Sequence[Annotation], domains: Domains) -> Iterator[Fault]:
    """Faults for the notes on times or items that the data lacks."""
    for index, note in enumerate(notes):
        at = ("annotations", index)
        if note.on is not None and note.on not in domains.subjects:
            hint = suggest(note.on, domains.subjects[:5000])
            yield Fault(f"the chart has no '{note.on}' to put a note on. {hint}", (*at, "on"))
        if not note.span:
            continue
        key = "at" if note.at else "from"
        if not domains.time:
            yield Fault("this chart has no time axis. Put the note `on` an item.", (*at, key))
            continue
        first, last = domains.time
        if note.span[1] < datetime.combine(first, time.min) or note.span[0] > last:
            runs = f"The data runs from {first:%Y-%m-%d} until {last:%Y-%m-%d}."
            yield Fault(f"this note is outside the data. {runs} Move it.", (*at, key))


class _TimeLabel(NamedTuple):
    """A note on a time. Its label runs `way` (1 is right) from the near end of its span."""

    note: int
    text: str
    x: float
    x2: float
    way: int
    lane: int = 0

    @property
    def stem(self) -> float:
        return self.x if self.way > 0 else self.x2

    def reach(self, squeeze: float) -> tuple[float, float]:
        """The range of x that the label can cover as it slides along its span."""
        label_width = (text_width(self.text, _SIZE) + 12) / squeeze
        return (self.x, self.x2 + label_width) if self.way > 0 else (self.x - label_width, self.x2)


def time_labels(canvas: Canvas, scale: Time, x: float, y: float, width: float) -> Panel:
    """The labels of the notes on times, for just above a panel at `x` with this scale.

    The box says how tall it is: nothing without notes. A zoom only moves labels further apart.
    """
    squeeze, entries = scale.zoom.squeeze if scale.zoom else 1, list[_TimeLabel]()
    lettered = set()
    for note, start, end in sorted(_spans(canvas, scale), key=lambda span: -span[1]):
        for label in (one_line(canvas.annotations[note].text), LETTERS[note]):
            label_width = text_width(label, _SIZE) + 6
            way = 1 if start + label_width / squeeze <= width else -1
            fits = label_width <= _MAX_LABEL_WIDTH and (way > 0 or end - label_width / squeeze >= 0)
            entry = _in_free_lane(_TimeLabel(note, label, start, end, way), entries, squeeze)
            if fits and entry.lane < _MAX_ROWS:
                break
            lettered.add(note)
        entries.append(entry)
    if not entries:
        return Panel(Box(x, y, width, 0), [])
    height = _ROW_HEIGHT * (1 + max(entry.lane for entry in entries)) + 4
    frame = pd.DataFrame(entries)
    rows = Rows(frame.assign(y=height - 4 - _ROW_HEIGHT * (frame["lane"] + 0.5)), "")
    left, right = scale.moved(Field("x")), scale.moved(Field("x2"))
    stem = Expr(f"datum.way > 0 ? {left} : {right}")
    label_x = f"clamp({stem}, 0, {width:g})"
    in_view = f"{right} >= 0 && {left} <= {width + 0.5:g}"
    room = f"(datum.way > 0 ? {width:g} - {label_x} : {label_x}) - 2"
    theme = canvas.theme
    labels = text(
        rows,
        x=Expr(f"{label_x} + datum.way * 4"),
        align=Expr("datum.way > 0 ? 'left' : 'right'"),
        limit=Expr(room),
        font_size=_SIZE,
        font_style="italic",
        fill=theme.ink,
        when=f"{in_view} && {room} > 8",
    )
    stems = rule(
        rows,
        x=stem,
        x2=stem,
        y=Expr("datum.y - 6"),
        y2=height,
        stroke=theme.muted,
        when=f"{stem} >= 0 && {stem} <= {width + 0.5:g}",
    )
    shown = frozenset(entry.note for entry in entries)
    layers = [stems, *haloed(labels, theme.background)]
    pins = Pins(layers, (), shown - lettered, frozenset(lettered))
    return Panel(Box(x, y, width, height), [], pins=pins)


def _in_free_lane(entry: _TimeLabel, others: Sequence[_TimeLabel], squeeze: float) -> _TimeLabel:
    """Place a label in the lowest free lane, if possible above those whose stems it crosses."""
    start, end = entry.reach(squeeze)
    overlapping = [
        one for one in others if one.reach(squeeze)[0] < end and start < one.reach(squeeze)[1]
    ]
    free = [lane for lane in range(len(others) + 1) if all(one.lane != lane for one in overlapping)]
    crossed = max((one.lane for one in overlapping if start < one.stem < end), default=-1)
    return entry._replace(lane=next((n for n in free if crossed < n < _MAX_ROWS), free[0]))


def time_rules(panel: Panel, canvas: Canvas) -> list[Layer]:
    """A line for each note at a time, and a tint for each span, down a panel with a time scale."""
    if not isinstance(scale := panel.x, Time) or not (spans := list(_spans(canvas, scale))):
        return []
    rows, box, ink = (
        Rows(pd.DataFrame(spans, columns=["note", "x", "x2"])),
        panel.box,
        canvas.theme.ink,
    )
    ends = [scale.moved(Field(name)) for name in ("x", "x2")]
    x, x2 = (Expr(f"clamp({end}, 0, {box.width:g})") for end in ends)
    lines = [
        rule(
            rows,
            x=Expr(end),
            x2=Expr(end),
            y=0,
            y2=box.height,
            stroke=ink,
            stroke_opacity=0.55,
            stroke_dash=[3, 3],
            when=f"{end} >= 0 && {end} <= {box.width + 0.5:g} && {wanted}",
        )
        for end, wanted in zip(ends, ("true", "datum.x2 > datum.x"), strict=True)
    ]
    return [cell(rows, x=x, x2=x2, y=0, y2=box.height, fill=ink, fill_opacity=0.06), *lines]


def _spans(canvas: Canvas, scale: Time) -> Iterator[tuple[int, float, float]]:
    """The notes on times that fall on this scale, with their pixels."""
    first, last = scale.domain
    for index, note in enumerate(canvas.annotations):
        if note.on is None and note.span:
            start, end = note.span
            if (
                start <= last
                and end >= datetime.combine(first, time.min)
                and not start < end == first
            ):
                yield (
                    index,
                    float(scale(max(start, first))),
                    float(scale(max(min(end, last), first))),
                )


def pinned(
    canvas: Canvas,
    locate: Locate,
    box: Box,
    *,
    zoom: Zoom | None = None,
    obstacles: Iterable[tuple[float, float, float, float]] = (),
    avoid: Iterable[tuple[float, float, float, float]] = (),
    when: Code | None = None,
    only: Callable[[Finding], bool] = bool,
) -> Pins:
    """Notes on items and the numbers of findings, for the `pins` of a panel at `box`.

    They keep clear of `obstacles`, and where they can also of `avoid`, such as the data. Or place
    them first, and keep other labels off their `boxes`.
    `only` picks the findings that belong on this panel.
    """
    taken, avoided, placed = list(obstacles), list(avoid), list[dict[str, object]]()
    notes, lettered, findings = set[int](), set[int](), set[int]()

    def place(spot: Spot, label: str, size: float, finding: int = -1) -> bool:
        for also, distance in product([avoided, []] if avoided else [[]], _DISTANCES):
            anchor = Anchor(label, spot.x, spot.y, spot.radius + distance, size)
            if found := place_labels([anchor], box.width, box.height, obstacles=[*taken, *also]):
                taken.append(found[0].box)
                placed.append({"text": label, "finding": finding, **_leader(spot, found[0].box)})
                return True
        return False

    for index, note in enumerate(canvas.annotations):
        if note.on is not None and (spot := locate(note.on, note.at)):
            label = one_line(note.text)
            if text_width(label, _SIZE) <= _MAX_LABEL_WIDTH and place(spot, label, _SIZE):
                notes.add(index)
            elif place(spot, LETTERS[index], _SIZE):
                lettered.add(index)
    for index, finding in enumerate(canvas.headlines):
        about = finding.subject is not None or finding.period or finding.pin
        spot = locate(finding.subject, finding.pin or finding.period) if about else None
        # The label "00" is about as wide as it is tall, like the badge.
        if spot and only(finding) and place(spot, "00", 2 * BADGE - 1.5, index):
            findings.add(index)
    layers = _pin_layers(pd.DataFrame(placed), box, zoom, when, canvas.theme) if placed else []
    boxes = taken[len(taken) - len(placed) :]
    return Pins(layers, boxes, frozenset(notes), frozenset(lettered), frozenset(findings))


def _leader(spot: Spot, label: Edges) -> dict[str, float]:
    """The label's middle and the ends of the line to it, all measured from the spot."""
    middle = np.array([label.left + label.right, label.top + label.bottom]) / 2 - (spot.x, spot.y)
    end = np.clip((spot.x, spot.y), label[:2], label[2:]) - (spot.x, spot.y)
    start = end / max(np.hypot(*end), 1e-9) * spot.radius
    names = ("dx", "dy", "dx1", "dy1", "dx2", "dy2", "x", "y")
    return {
        **dict(zip(names, [*middle, *start, *end, spot.x, spot.y], strict=True)),
        "half": (label.right - label.left) / 2,
    }


def _pin_layers(
    frame: pd.DataFrame, box: Box, zoom: Zoom | None, when: Code | None, theme: Theme
) -> list[Layer]:
    x, y = (zoom.x(Field("x")), zoom.y(Field("y"))) if zoom else ("datum.x", "datum.y")
    middle_x, middle_y = Expr(f"{x} + datum.dx"), Expr(f"{y} + datum.dy")
    inside = (
        f"abs({middle_x} - {box.width / 2:g}) <= {box.width / 2 + 1:g} - datum.half "
        f"&& abs({middle_y} - {box.height / 2:g}) <= {box.height / 2 - 6:g}"
    )
    rows, shown = Rows(frame), all_of(when, inside if zoom else None)
    leaders = rule(
        rows,
        x=Expr(f"{x} + datum.dx1"),
        y=Expr(f"{y} + datum.dy1"),
        x2=Expr(f"{x} + datum.dx2"),
        y2=Expr(f"{y} + datum.dy2"),
        stroke=theme.ink,
        when=shown,
    )
    dots = symbol(
        rows,
        x=Expr(f"{x} + datum.dx1"),
        y=Expr(f"{y} + datum.dy1"),
        size=25,
        fill=theme.ink,
        stroke=theme.background,
        when=shown,
    )
    noted = all_of(shown, "datum.finding < 0")
    cards = cell(
        rows,
        x=Expr(f"{middle_x} - datum.half - 2"),
        x2=Expr(f"{middle_x} + datum.half + 2"),
        y=Expr(f"{middle_y} - 8"),
        y2=Expr(f"{middle_y} + 7"),
        fill=theme.background,
        fill_opacity=0.9,
        corner_radius=3,
        when=noted,
    )
    labels = text(
        rows,
        x=middle_x,
        y=middle_y,
        align="center",
        font_size=_SIZE,
        font_style="italic",
        fill=theme.ink,
        when=noted,
    )
    numbers = badges(rows, middle_x, middle_y, theme, all_of(shown, "datum.finding >= 0"))
    return [leaders, dots, cards, labels, *numbers]


def badges(rows: Rows, x: Expr | float, y: Expr, theme: Theme, when: Code | None) -> list[Layer]:
    """The number of each row's `finding`, in a disc."""
    disc = symbol(rows, x=x, y=y, size=4 * BADGE**2, fill=theme.ink, stroke=theme.background)
    number = text(
        rows,
        x=x,
        y=y,
        dy=0.5,
        text=Expr(f"{NUMBERS}[datum.finding]"),
        align="center",
        font_weight="bold",
        fill=theme.background,
    )
    return [replace(layer, when=when) for layer in (disc, number)]
