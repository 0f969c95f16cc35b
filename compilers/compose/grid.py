"""A report's grid: the charts' widths and headings, and the legends that facets share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import groupby

import pandas as pd

from wakeline.compilers.compose.cell import Cell, DrawnCell
from wakeline.compilers.expr import Field
from wakeline.compilers.expr.tree import Scope
from wakeline.compilers.guides.frame import Framed, Medium, framed
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Rows, Scene
from wakeline.compilers.scene.primitives import rule, text
from wakeline.compilers.text.metrics import wrap

GUTTER = 24
_HEADING_STYLES = {
    "title": (15, 20, "bold"),
    "facet": (13, 18, "bold"),
    "subtitle": (12, 16, "normal"),
}


@dataclass(frozen=True)
class Placed:
    """A chart with its heading. `box` is where it stands in the figure."""

    scene: Scene
    canvas: Canvas
    whole: Framed
    scope: Scope
    box: Box
    name: str
    group: int | None


@dataclass(frozen=True)
class _Item:
    scene: Scene
    canvas: Canvas
    share: Fraction
    title: str
    look: str = "title"
    group: int | None = None
    above: Sequence[Panel] = ()
    """The legend that the facets share."""
    gaps: tuple[tuple[float, float], ...] = ()
    number: int | None = None


def sized(cell: Cell, width: int) -> Cell:
    """The cell with its width set. A chart that would be too narrow takes half or all of a row."""
    for share in (cell.share, max(cell.share, Fraction(1, 2)), Fraction(1)):
        if (own := int((width + GUTTER) * share - GUTTER)) >= cell.narrowest:
            break
    return replace(cell, share=share, canvas=replace(cell.canvas, width=own))


def arranged(charts: Sequence[DrawnCell], width: int, medium: Medium) -> list[list[Placed]]:
    rows: list[list[_Item]] = []
    for item in _items(charts, width):
        row = rows[-1] if rows else []
        if not row or row[-1].group != item.group or sum(one.share for one in row) + item.share > 1:
            rows.append([])
        rows[-1].append(item)
    placed, y = list[list[Placed]](), 0.0
    for row in rows:
        if found := list(_row(row, y, width, medium, f"r{len(placed)}_")):
            placed.append(found)
            is_tight = row[0].number is None or (
                row[0].group is not None and row[0].look == "facet"
            )
            y = max(one.box.bottom for one in found) + (GUTTER / 2 if is_tight else GUTTER)
    return placed


def _row(row: Sequence[_Item], y: float, width: int, medium: Medium, name: str) -> Iterator[Placed]:
    """The headings of a row are aligned at the top, and so are the plots under them."""
    frames = [framed(item.scene, replace(item.canvas, title=item.title), medium) for item in row]
    headings = [_heading(item) for item in row]
    legend = max((panel.box.bottom + 6 for item in row for panel in item.above), default=0)
    header_heights = [
        heading.box.height - whole.box.y for heading, whole in zip(headings, frames, strict=True)
    ]
    aligned = max(
        (
            header_height
            for header_height, whole in zip(header_heights, frames, strict=True)
            if _has_plot(whole)
        ),
        default=0,
    )
    x = 0.0
    for item, whole, heading, own in zip(row, frames, headings, header_heights, strict=True):
        header_height = aligned if _has_plot(whole) else own
        top = -header_height - legend
        panels = [
            _shifted(p, own - header_height) if p.box.y < 0 and p.box.y == whole.box.y else p
            for p in whole.panels
        ]
        above = [p for p in item.above if p.main or medium != "lite"]
        panels = [*(_shifted(p, top) for p in above), _shifted(heading, -header_height), *panels]
        box = Box(0, top, whole.box.width, whole.box.bottom - top)
        prefix = name if item.number is None else f"c{item.number}_"
        scope = Scope(prefix, round(x), round(y - top), item.gaps)
        if box.height > 0:
            whole = replace(whole, panels=panels, box=box)
            where = replace(box, x=scope.x, y=y)
            yield Placed(item.scene, item.canvas, whole, scope, where, item.title, item.group)
        x += float((width + GUTTER) * item.share)


def _has_plot(whole: Framed) -> bool:
    return any(panel.x or panel.y or panel.clip or panel.embedded for panel in whole.panels)


def _heading(item: _Item) -> Panel:
    canvas, theme = item.canvas, item.canvas.theme
    lines, y = [], 8.0 if item.look == "title" else 0.0
    for words, look in ((item.title, item.look), (canvas.subtitle or "", "subtitle")):
        size, step, weight = _HEADING_STYLES[look]
        for line in wrap(words, canvas.width, size, weight == "bold"):
            ink = theme.muted if look == "subtitle" else theme.ink
            lines.append((line, y + step / 2, size, weight, ink))
            y += step
    if not lines:
        return Panel(Box(0, 0, canvas.width, 0), [])
    rows = pd.DataFrame(lines, columns=["text", "y", "size", "weight", "ink"])
    layers = [
        text(rows, x=0, font_size=Field("size"), font_weight=Field("weight"), fill=Field("ink"))
    ]
    if item.look == "title":
        layers.append(rule(None, x=0, x2=canvas.width, y=0.5, y2=0.5, stroke=theme.grid))
    return Panel(Box(0, 0, canvas.width, y + 6), layers)


def _shifted(panel: Panel, down: float) -> Panel:
    return replace(panel, box=replace(panel.box, y=panel.box.y + down))


def _items(charts: Sequence[DrawnCell], width: int) -> Iterator[_Item]:
    numbered = list(enumerate(charts, 1))
    for group, members in groupby(numbered, lambda pair: pair[1].cell.group):
        items = [
            _Item(
                one.scene,
                one.cell.canvas,
                one.cell.share,
                one.cell.facet or one.cell.canvas.title or one.scene.title,
                number=number,
            )
            for number, one in members
        ]
        yield from (
            items if group is None else _facets(items, group, width, len(items) < len(charts))
        )


def _facets(items: Sequence[_Item], group: int, width: int, needs_heading: bool) -> Iterator[_Item]:
    """The facets, with one heading and legend above them and their common footnotes below."""
    scenes, first = [item.scene for item in items], items[0]
    wide = replace(first.canvas, width=width, findings=(), annotations=())
    empty = [Panel(Box(0, 0, width, 0), [])]
    if needs_heading or wide.title:
        yield _Item(Scene("", "", empty), wide, Fraction(1), wide.title or first.scene.title)
    notes = [note for note in first.scene.notes if all(note in scene.notes for scene in scenes)]
    bands = [_legend_band(scene) for scene in scenes]
    shared = all(band and _same_legend(band, bands[0]) for band in bands)
    for item, band in zip(items, bands, strict=True):
        scene = replace(item.scene, notes=[n for n in item.scene.notes if n not in notes], hint="")
        item = replace(item, canvas=replace(item.canvas, subtitle=None), look="facet", group=group)
        if shared:
            top = band[0].box.y
            band_height = max(panel.box.bottom for panel in band) - top
            kept = [p for p in scene.panels if not any(p is one for one in band)]
            scene = replace(
                scene, panels=[_shifted(p, -band_height) if p.box.y > top else p for p in kept]
            )
            above = [_shifted(panel, -top) for panel in band] if item.number == first.number else []
            item = replace(item, above=above, gaps=((top, band_height),))
        yield replace(item, scene=scene)
    raised = [Panel(Box(0, -12, width, 0), [])]
    footer = Scene("", "", raised, notes=notes, hint=first.scene.hint)
    yield _Item(footer, replace(wide, subtitle=None), Fraction(1), "")


def _legend_band(scene: Scene) -> list[Panel]:
    """The scene's first legends, if they have their rows to themselves."""
    legends = [panel for panel in scene.panels if panel.legend]
    band = [panel for panel in legends if panel.box.y == min(one.box.y for one in legends)]
    if not band:
        return []
    top, bottom = band[0].box.y, max(panel.box.bottom for panel in band)
    beside = (p for p in scene.panels if p.box.y < bottom and p.box.bottom > top)
    return band if all(panel.legend and panel.box.y == top for panel in beside) else []


def _same_legend(ones: Sequence[Panel], others: Sequence[Panel]) -> bool:
    mine, theirs = (
        [
            layer.data.frame
            for panel in panels
            for layer in panel.layers
            if isinstance(layer.data, Rows)
        ]
        for panels in (ones, others)
    )
    return len(mine) == len(theirs) and all(map(pd.DataFrame.equals, mine, theirs))
