"""A legend for each choice of each control. The choices of one control share a place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from wakeline.compilers.guides.legend import Key, legend
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.tree.encodings import Encodings, alarm
from wakeline.compilers.marks.tree.figures import BACK, BROKEN, CROSS, STUB
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.views import FAINTEST, STRONGEST, THINNEST
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Panel
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import text_width

Group = tuple[str, Sequence[Key]]


class _Choice(NamedTuple):
    when: str | None
    at_first: bool
    group: Group


def legends(
    codes: Encodings,
    peaks: Sequence[float],
    kinds: set[int],
    options: TreeOptions,
    canvas: Canvas,
    widest: float,
) -> list[Panel]:
    """`peaks` are the most clicks on a link from each root, and `kinds` the links drawn."""
    theme, metrics = canvas.theme, range(len(codes.metrics))

    def choices(signal: str, first: int, groups: Sequence[Group]) -> list[_Choice]:
        return [_Choice(f"{signal} === {n}", n == first, group) for n, group in enumerate(groups)]

    places = [
        choices("colour_by", codes.colour, [codes.colour_keys(n) for n in metrics]),
        choices("landing", 0, [_link_keys(peak, widest, theme) for peak in peaks]),
        choices("size_by", codes.size, [codes.size_keys(n) for n in range(len(codes.numeric))]),
    ]
    back = Key("back link", path="M-9 0h2m3 0h2m3 0h2m3 0h2", width=18, stroke=theme.muted)
    cross = Key("cross link", theme.muted, "M-9 0h18M3 0l-5-3v6Z", 18, theme.muted)
    broken = Key("broken link", "transparent", "M-9 0h4m2 0h5m2 0h5", 18, alarm(theme), 1.6)
    overlays = [
        ({BACK}, _Choice(None, True, ("", [back]))),
        ({BROKEN, STUB}, _Choice("broken_links", options.broken_links, ("", [broken]))),
        ({CROSS}, _Choice("cross_links", options.cross_links, ("", [cross]))),
    ]
    offered = [choice for drawn, choice in overlays if drawn & kinds]
    places += [[choice] for choice in offered if choice.at_first]
    # One shape for all pages needs no key.
    shapes = choices("shape_by", codes.shape, [codes.shape_keys(n) for n in metrics])
    places.append([choice for choice in shapes if len(choice.group[1]) > 1])
    places += [[choice] for choice in offered if not choice.at_first]

    panels: list[Panel] = []
    x = y = bottom = 0.0
    for place in filter(None, places):
        room = min(max(_width(choice.group) for choice in place), canvas.width)
        if x + room > canvas.width or place is places[1]:
            x, y = 0, bottom + 6
        for choice in place:
            panel = legend([choice.group], y, room, theme, x=x, when=choice.when)
            panels.append(replace(panel, main=choice.at_first))
            bottom = max(bottom, panel.box.bottom)
        x += room
    return panels


def _width(group: Group) -> float:
    title, keys = group
    labels = sum(key.width + min(text_width(key.label, 11), 280) + 17 for key in keys)
    return (text_width(title, 11, bold=True) + 20 if title else 4) + labels


def _link_keys(most: float, widest: float, theme: Theme) -> Group:
    values = {round_below(most / part) for part in (1, 5, 25) if most / part >= min(most, 1) > 0}
    uses = {value: (value / (most or 1)) ** 0.5 for value in sorted(values) or [0]}
    return "Clicks on a link", [
        Key(
            compact(value),
            path="M-11 0h22",
            width=22,
            stroke=theme.muted,
            stroke_width=THINNEST + (widest - THINNEST) * use,
            opacity=FAINTEST + (STRONGEST - FAINTEST) * use,
        )
        for value, use in uses.items()
    ]
