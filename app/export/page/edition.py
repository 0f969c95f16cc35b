"""A figure as a page holds it: a layout for each kind of column, in each theme that it may take."""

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
_COLOUR = re.compile(r"(#[0-9a-f]{6})\b")


@dataclass(frozen=True)
class Edition:
    """Each layout has `vega`, its `manual`, and whether it is for a `dark` page.

    A dark one may instead have the index of the light one that it `recolours`, and its `colours`.
    """

    layouts: Sequence[Json]
    """The first is the chart as its spec has it."""
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, figure: Single | Board, version: str) -> Edition:
        canvas, figures, warnings = figure.canvas, [figure], []
        for width in (width for width in COLUMNS if width + _MIN_WIDTH_STEP < canvas.width):
            try:
                figures.append(figure.again(width, canvas.theme))
            except WakelineError as error:
                cause = error.faults[0].message
                warnings.append(f"the page has no layout {width} px wide, and will shrink: {cause}")
        light = [layout(one, version) for one in figures]
        return cls([*light, *_dark_layouts(figures, light)], warnings)

    @property
    def vega(self) -> Json:
        return dict(self.layouts[0]["vega"])

    def others(self) -> list[Json]:
        """All but the first, without what they share with it."""
        first, *others = self.layouts
        return [without_shared_columns(one, first) if "vega" in one else one for one in others]


def layout(figure: Single | Board, version: str) -> Json:
    """`version` tells a link whether it was made from these same data."""
    canvas = figure.canvas
    known = {"id": canvas.stamp.get("spec", "")[:8], "version": version}
    manual = {**figure.manual(), **known, "night": canvas.dark and canvas.dark.background}
    return {"vega": figure.vega("page"), "manual": manual, "dark": False}


def _dark_layouts(figures: Sequence[Single | Board], light: Sequence[Json]) -> Iterator[Json]:
    """Only the colours differ, so a layout is drawn only if the earlier ones do not give them."""
    known: dict[str, set[str]] = {}
    for index, (figure, own) in enumerate(zip(figures, light, strict=True)):
        if figure.canvas.dark is None:
            return
        text, uses = _split_colours(own["vega"])
        if not all(len(known.get(use, ())) == 1 for use in uses):
            vega = figure.again(figure.canvas.width, figure.canvas.dark).vega("page")
            dark_text, twins = _split_colours(vega)
            if dark_text == text:
                for use, twin in zip(uses, twins, strict=True):
                    known.setdefault(use, set()).add(twin[1:])
            if dark_text != text or any(len(known[use]) > 1 for use in uses):
                yield {**own, "vega": vega, "dark": True}
                continue
        yield {"recolours": index, "colours": {use: min(known[use]) for use in uses}}


def _split_colours(vega: Json) -> tuple[list[str], list[str]]:
    """The JSON between colours, and each colour with the character before it, which tells one in
    an expression from one in a value."""
    pieces = _COLOUR.split(json.dumps(vega))
    uses = [before[-1:] + colour for before, colour in zip(pieces[::2], pieces[1::2], strict=False)]
    return pieces[::2], uses
