"""A figure as a page holds it: a layout for each kind of column, in each theme that it may take."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from wakeline.compilers.compose.board import Board
from wakeline.compilers.compose.single import Single
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.model import Json
from wakeline.grammar.errors import WakelineError

COLUMNS = tuple(map(int, Breakpoint))
"""The widths that are drawn below a chart's own.
The page enlarges a layout by up to a quarter, to fill the column."""

_NEAR = 30  # a layout that is hardly narrower is not worth its bytes
_COLOUR = re.compile(r"(#[0-9a-f]{6})\b")
_WORTH_SHARING = 80  # characters; a reference takes about half of that


@dataclass(frozen=True)
class Edition:
    """Each layout has `vega`, its `manual`, and whether it is for a `dark` page."""

    layouts: Sequence[Json]
    """The first is the chart as its spec has it."""
    warnings: Sequence[str] = ()

    @classmethod
    def of(cls, figure: Single | Board, version: str) -> Edition:
        canvas, figures, warnings = figure.canvas, [figure], []
        for width in (width for width in COLUMNS if width + _NEAR < canvas.width):
            try:
                figures.append(figure.again(width, canvas.theme))
            except WakelineError as error:
                cause = error.faults[0].message
                warnings.append(f"the page has no layout {width} px wide, and will shrink: {cause}")
        light = [layout(one, version) for one in figures]
        return cls([*light, *_darkened(figures, light)], warnings)

    @property
    def vega(self) -> Json:
        return dict(self.layouts[0]["vega"])

    def others(self) -> list[Json]:
        """All but the first, where `{"$": path}` stands for a part that an earlier one has."""
        parts = _Parts()
        parts.offer(self.layouts[0], [0])
        found = []
        for number, one in enumerate(self.layouts[1:], 1):
            found.append(parts.referring(one))
            parts.offer(one, [number])
        return found


def layout(figure: Single | Board, version: str) -> Json:
    """`version` tells a link whether it was made from these same data."""
    canvas = figure.canvas
    known = {"id": canvas.stamp.get("spec", "")[:8], "version": version}
    manual = {**figure.manual(), **known, "night": canvas.dark and canvas.dark.background}
    return {"vega": figure.vega("page"), "manual": manual, "dark": False}


def _darkened(figures: Sequence[Single | Board], light: Sequence[Json]) -> Iterator[Json]:
    """Only the colours differ, so a layout is drawn only if the earlier ones do not give them."""
    known: dict[tuple[str, str], set[str]] = {}
    for figure, own in zip(figures, light, strict=True):
        if figure.canvas.dark is None:
            return
        pieces = _COLOUR.split(json.dumps(own["vega"]))
        uses = [_use(*pair) for pair in zip(pieces[:-1:2], pieces[1::2], strict=True)]
        if all(len(known.get(use, ())) == 1 for use in uses):
            pieces[1::2] = [min(known[use]) for use in uses]
            yield {**own, "vega": json.loads("".join(pieces)), "dark": True}
            continue
        vega = figure.again(figure.canvas.width, figure.canvas.dark).vega("page")
        twins = _COLOUR.split(json.dumps(vega))
        if twins[::2] == pieces[::2]:
            for use, colour in zip(uses, twins[1::2], strict=True):
                known.setdefault(use, set()).add(colour)
        yield {**own, "vega": vega, "dark": True}


def _use(before: str, colour: str) -> tuple[str, str]:
    """A colour, and whether it is written in an expression."""
    return colour, before[-1:]


class _Parts:
    """Where each long part of some JSON first stands. Equal parts get one number."""

    def __init__(self) -> None:
        self._numbers: dict[object, int] = {}
        self._seen: dict[int, tuple[int, int, object]] = {}
        self._paths: dict[int, list[str | int]] = {}

    def offer(self, node: Any, path: list[str | int]) -> None:
        number, size = self._measure(node)
        if size >= _WORTH_SHARING and number not in self._paths:
            self._paths[number] = path
            for key, child in _children(node):
                self.offer(child, [*path, key])

    def referring(self, node: Any) -> Any:
        if path := self._paths.get(self._measure(node)[0]):
            return {"$": path}
        if isinstance(node, dict):
            own = {key: self.referring(child) for key, child in node.items()}
            return {"$": own} if "$" in own else own
        return [self.referring(child) for child in node] if _children(node) else node

    def _measure(self, node: Any) -> tuple[int, int]:
        if id(node) not in self._seen:
            key: object
            if children := _children(node):
                inner = [(name, *self._measure(child)) for name, child in children]
                key, size = tuple(inner), sum(len(str(name)) + n + 4 for name, _, n in inner)
            else:
                size = len(key := json.dumps(node))
            # The node is kept, so that no other can get its id.
            self._seen[id(node)] = self._numbers.setdefault(key, len(self._numbers)), size, node
        return self._seen[id(node)][:2]


def _children(node: Any) -> Sequence[tuple[str | int, Any]]:
    """A column of values is one part."""
    if isinstance(node, dict):
        return list(node.items())
    nested = isinstance(node, list) and dict in set(map(type, node))
    return list(enumerate(node)) if nested else ()
