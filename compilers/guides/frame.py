"""A scene's frame: the title and findings above it, and the footnotes below."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides import notes
from wakeline.compilers.guides.axes import outer_bottom, title_layers
from wakeline.compilers.guides.captions import paragraphs
from wakeline.compilers.guides.tooltips import FOR_CSV
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import symbol, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text import wording
from wakeline.compilers.text.metrics import one_line, wrap

Medium = Literal["live", "page", "still", "lite"]
"""Interactive Vega, the same in a page that gives the hint itself, a picture, or Vega-Lite."""

TITLE, TITLE_LINE = 20, 25
SUBTITLE, SUBTITLE_LINE = 13, 17
_FINDING, _FINDING_LINE = 13, 18
_GAP = 24  # the most that is kept between two panels when one between them goes


@dataclass(frozen=True)
class Framed:
    """A scene for one medium. The mark's panels start at y = 0, and the findings stand above."""

    title: list[str]
    subtitle: list[str]
    description: str
    """The alt text."""
    panels: list[Panel]
    signals: list[Signal]
    box: Box
    """Around all the panels."""
    notes: list[str]
    """The footnotes, by paragraph."""


def framed(scene: Scene, canvas: Canvas, medium: Medium) -> Framed:
    canvas = replace(canvas, printed=0) if scene.brief else canvas
    kept = _panels_for(scene.panels, medium)
    panels = [part for panel in kept for part in (panel, *_overlays(panel, canvas))]
    pinned = sorted({index for panel in kept for index in panel.pins.findings})
    numbers = [pinned.index(n) + 1 if n in pinned else 0 for n in range(len(canvas.headlines))]
    signals = [Signal(wording.SIGNAL, canvas.words.forms), Signal(notes.NUMBERS, numbers), FOR_CSV]

    footnotes = [*_note_texts(kept, canvas), *scene.notes, *(one.text for one in scene.omitted)]
    footnotes += [f.text for f in canvas.findings[canvas.printed :] if f.kind == "caveat"]
    if medium == "live" and scene.hint:
        footnotes.append(scene.hint)
    header, footnotes = _findings(canvas, numbers), list(dict.fromkeys(footnotes))
    footer = _footer(footnotes, max(map(outer_bottom, kept)) + 12, canvas)
    panels = [*header, *panels, *footer]
    top, bottom = min(0, *(p.box.y for p in header), 0), max(map(outer_bottom, panels))

    headline = canvas.title or scene.title
    sentences = [headline, *(finding.text for finding in canvas.headlines), scene.summary]
    return Framed(
        wrap(headline, canvas.width, TITLE, bold=True),
        wrap(canvas.subtitle, canvas.width, SUBTITLE) if canvas.subtitle else [],
        " ".join(part if part[-1] in ".?!" else f"{part}." for part in sentences if part),
        panels,
        [*scene.signals, *signals],
        Box(0, top, canvas.width, float(np.ceil(bottom)) - top),
        footnotes,
    )


def unpinned(panels: Sequence[Panel], canvas: Canvas) -> list[int]:
    """The notes on items that the picture leaves out."""
    shown = {index for panel in panels for index in panel.pins.notes | panel.pins.lettered}
    return [
        n for n, note in enumerate(canvas.annotations) if note.on is not None and n not in shown
    ]


def _panels_for(panels: Sequence[Panel], medium: Medium) -> list[Panel]:
    if medium in ("live", "page"):
        return list(panels)
    kept = [p for p in panels if not p.control and (p.main or medium != "lite")]
    kept = [replace(p, layers=[layer for layer in p.layers if not layer.control]) for p in kept]
    if len(kept) == len(panels):
        return kept
    shifts, reach, shift = {}, 0.0, 0.0
    for panel in sorted(kept, key=lambda panel: panel.box.y):
        shift += max(0.0, panel.box.y - reach - (_GAP if reach else 0))
        shifts[panel.box], reach = shift, max(reach, outer_bottom(panel))
    return [replace(p, box=replace(p.box, y=p.box.y - shifts[p.box])) for p in kept]


def _overlays(panel: Panel, canvas: Canvas) -> list[Panel]:
    """The layers drawn on top of a panel, which are never clipped."""
    titles = [layer for axis in panel.axes for layer in title_layers(axis, panel, canvas)]
    layers = [*titles, *notes.time_rules(panel, canvas), *panel.pins.layers]
    return [Panel(panel.box, layers, when=panel.when)] if layers else []


def _findings(canvas: Canvas, numbers: Sequence[int]) -> list[Panel]:
    theme, indent = canvas.theme, 2 * notes.BADGE + 6
    lines, bullets, y = [], [], _FINDING_LINE / 2
    for index, finding in enumerate(canvas.headlines):
        bullets.append((index, numbers[index], y))
        for line in wrap(finding.text, canvas.width - indent, _FINDING):
            lines.append((line, y, theme.muted if finding.kind == "caveat" else theme.ink))
            y += _FINDING_LINE
        y += 2
    if not lines:
        return []
    marks = Rows(pd.DataFrame(bullets, columns=["finding", "number", "y"]))
    rows = pd.DataFrame(lines, columns=["text", "y", "ink"])
    layers = [
        text(rows, name="findings", x=indent, fill=Field("ink"), font_size=_FINDING),
        symbol(marks, x=notes.BADGE, size=25, fill=theme.muted, when="!datum.number"),
        *notes.badges(marks, notes.BADGE, Field("y"), theme, "datum.number"),
    ]
    return [Panel(Box(0, -y - 3, canvas.width, y + 3), layers)]


def _note_texts(panels: Sequence[Panel], canvas: Canvas) -> Iterator[str]:
    for index in sorted({index for panel in panels for index in panel.pins.lettered}):
        yield f"{notes.LETTERS[index]}: {canvas.annotations[index].text}"
    for index in unpinned(panels, canvas):
        yield f"{one_line(canvas.annotations[index].on or '')}: {canvas.annotations[index].text}"


def _footer(footnotes: Sequence[str], y: float, canvas: Canvas) -> list[Panel]:
    layer, height = paragraphs(footnotes, canvas.width, canvas.theme, name="notes")
    return [Panel(Box(0, y, canvas.width, height), [layer])] if height else []
