"""The layouts in an HTML page: one for each width, in the light and the dark theme."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from wakeline.compilers.compose.board import Board
from wakeline.compilers.compose.single import Single
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.model import Json
from wakeline.export.page.compression import without_shared_columns
from wakeline.grammar.errors import WakelineError

COLUMNS = tuple(map(int, Breakpoint))
"""The widths that are drawn below a chart's own.
The page enlarges a layout by up to a quarter, to fill the column."""

_MIN_WIDTH_STEP = 30  # a layout that is hardly narrower is not worth its bytes
_HEAVY = 700_000  # bytes. With more than two further layouts, such a page could pass 2 MB
_COLOUR = re.compile(r"(#[0-9a-f]{6})\b")


@dataclass(frozen=True)
class PageLayouts:
    """All the layouts of one figure. Each has `vega`, `dark` and its metadata.

    The key of the metadata is `manual`, which saved pages and the preview's clients read.
    A dark one may instead have the index of the light one that it `recolours`, and its `colours`.
    """

    layouts: Sequence[Json]
    """The first is the chart as its spec has it."""
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, figure: Single | Board, version: str) -> PageLayouts:
        canvas, figures, warnings = figure.canvas, [figure], []
        first = layout(figure, version)
        widths = [width for width in COLUMNS if width + _MIN_WIDTH_STEP < canvas.width]
        if len(widths) > 2 and len(json.dumps(first["vega"], separators=(",", ":"))) > _HEAVY:
            widths = widths[:2]
        for width in widths:
            try:
                figures.append(figure.redrawn(width, canvas.theme))
            except WakelineError as error:
                cause = error.faults[0].message
                warnings.append(f"the page has no layout {width} px wide, and will shrink: {cause}")
        light = [first, *(layout(one, version) for one in figures[1:])]
        return cls([*light, *_dark_layouts(figures, light)], warnings)

    @property
    def vega(self) -> Json:
        return dict(self.layouts[0]["vega"])

    def others(self) -> list[Json]:
        """The layouts after the first, without the data columns that they share with it."""
        first, *others = self.layouts
        return [without_shared_columns(one, first) if "vega" in one else one for one in others]


class Edition(PageLayouts):
    """The earlier name, which `Chart.edition` keeps."""


def layout(figure: Single | Board, version: str) -> Json:
    """One layout. `version` lets a saved link check that the data is unchanged."""
    canvas = figure.canvas
    known = {"id": canvas.stamp.get("spec", "")[:8], "version": version}
    manual = {**figure.metadata(), **known, "night": canvas.dark and canvas.dark.background}
    return {"vega": figure.vega("page"), "manual": manual, "dark": False}


def _dark_layouts(figures: Sequence[Single | Board], light: Sequence[Json]) -> Iterator[Json]:
    """The dark layouts. One is drawn only if earlier ones do not determine all its colours."""
    known: dict[str, set[str]] = {}
    for index, (figure, own) in enumerate(zip(figures, light, strict=True)):
        if figure.canvas.dark is None:
            return
        text, uses = _split_colours(own["vega"])
        if not all(len(known.get(use, ())) == 1 for use in uses):
            vega = figure.redrawn(figure.canvas.width, figure.canvas.dark).vega("page")
            dark_text, twins = _split_colours(vega)
            if dark_text == text:
                for use, twin in zip(uses, twins, strict=True):
                    known.setdefault(use, set()).add(twin[1:])
            if dark_text != text or any(len(known[use]) > 1 for use in uses):
                yield {**own, "vega": vega, "dark": True}
                continue
        yield {"recolours": index, "colours": {use: min(known[use]) for use in uses}}


def _split_colours(vega: Json) -> tuple[list[str], list[str]]:
    """The JSON split at its colours, and the colours.

    Each colour keeps the character before it, which tells one in an expression from one in a value.
    """
    pieces = _COLOUR.split(json.dumps(vega))
    uses = [before[-1:] + colour for before, colour in zip(pieces[::2], pieces[1::2], strict=False)]
    return pieces[::2], uses
