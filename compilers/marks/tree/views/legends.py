"""A legend for each choice of each control. The choices of one control share a place."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from wakeline.compilers.guides.legend import Key, legend
from wakeline.compilers.marks.tree.layout.figures import BACK, BROKEN, CROSS, STUB
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.funnel import bar_colours
from wakeline.compilers.marks.tree.views.nodes import FAINTEST, STRONGEST, THINNEST
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel, Rows
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import capital
from wakeline.transforms.arrays import Integers

UNTAKEN, BARS, NODES = range(10, 13)  # what else is drawn, besides the kinds of link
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
    opening: Integers,
) -> list[Panel]:
    """`peaks` are the most clicks on a link from each root, and `kinds` what is drawn.
    `opening` are the pages from the first root."""
    theme, metrics = canvas.theme, range(len(codes.metrics))

    def choices(signal: str, first: int, groups: Sequence[Group]) -> list[_Choice]:
        return [_Choice(f"{signal} === {n}", n == first, group) for n, group in enumerate(groups)]

    words, names = canvas.words, codes.called
    places = [choices("colour_by", codes.colour, [codes.colour_keys(n) for n in metrics])]
    if BARS in kinds:
        backwards = names.forest.info.backwards
        ends = "leaving here" if names.forest.site.has_addresses else "ending here"
        labels = ("arriving", "starting here") if backwards else ("going on", ends)
        colours = bar_colours(names, theme)
        keys = [Key(*pair, "M-4-7h8v14h-8Z", 8) for pair in zip(labels, colours, strict=True)]
        places.insert(0, [_Choice(None, True, (capital(words.many("session")), keys))])
    if NODES in kinds:
        title = f"{capital(words.many('click'))}{' on a link' * names.linked}"
        widths = [(title, _link_keys(peak, widest, canvas)) for peak in peaks]
        sizes = [codes.size_keys(n) for n in range(len(codes.numeric))]
        places += [choices("landing", 0, widths), choices("size_by", codes.size, sizes)]
    dashes = "M-9 0h2m3 0h2m3 0h2m3 0h2"
    back = Key("back button", path=dashes, width=18, stroke=theme.muted)
    nobody = f"no {words.one('session')} took the whole path"
    untaken = Key(nobody, path="M-9 0h4m3 0h4m3 0h4", width=18, stroke=theme.muted, stroke_width=2)
    other = "cross link" if names.linked else f"other {names.link}"
    cross = Key(other, theme.muted, "M-9 0h18M3 0l-5-3v6Z", 18, theme.muted)
    broken = Key("broken link", "transparent", "M-9 0h4m2 0h5m2 0h5", 18, theme.alarm, 1.6)
    overlays = [
        ({BACK}, _Choice(None, True, ("", [back]))),
        ({UNTAKEN}, _Choice(None, True, ("", [untaken]))),
        ({BROKEN, STUB}, _Choice("broken_links", options.broken_links, ("", [broken]))),
        ({CROSS}, _Choice("cross_links", options.cross_links, ("", [cross]))),
    ]
    offered = [choice for drawn, choice in overlays if drawn & kinds]
    places += [[choice] for choice in offered if choice.at_first]
    # One shape for all pages needs no key.
    shapes = choices("shape_by", codes.shape, [codes.shape_keys(n) for n in metrics])
    classes = codes.metrics[codes.shape].classes
    if len(set(classes[opening[opening < len(classes)]])) < 2:
        first = shapes[codes.shape]
        shapes[codes.shape] = _Choice(f"{first.when} && landing > 0", False, first.group)
    places.append([choice for choice in shapes if len(choice.group[1]) > 1 and NODES in kinds])
    places += [[choice] for choice in offered if not choice.at_first]

    panels: list[Panel] = []
    later: list[Panel] = []
    x = y = bottom = 0.0
    for rank, place in enumerate(filter(None, places)):
        room = min(max(_width(choice.group) for choice in place), canvas.width)
        if x + room > canvas.width or rank == 1 + (BARS in kinds):
            x, y = 0, bottom + 2 * bool(rank)
        for choice in place:
            panel = legend([choice.group], y, room, theme, x=x, when=choice.when)
            (panels if choice.at_first else later).append(panel)
            bottom = max(bottom, panel.box.bottom)
        x += room
    return [*panels, _as_one(later, canvas.width, bottom)] if later else panels


def _as_one(panels: Sequence[Panel], width: float, height: float) -> Panel:
    """The legends that only a control brings up. As one panel they take far fewer bytes."""
    when = f"[{', '.join(str(panel.when) for panel in panels)}][datum.choice]"
    layers, top = [], min(panel.box.y for panel in panels)
    for same in zip(*(panel.layers for panel in panels), strict=True):
        frames = [layer.data.frame for layer in same if isinstance(layer.data, Rows)]
        rows = pd.concat(frames, ignore_index=True)
        rows["choice"] = np.repeat(range(len(frames)), [len(frame) for frame in frames])
        corners = np.array([(panel.box.x, panel.box.y - top) for panel in panels])[rows["choice"]]
        for column in {"x", "after", "y"} & set(rows):
            rows[column] = rows[column] + corners[:, int(column == "y")]
        layers.append(replace(same[0], data=Rows(rows), when=when))
    return Panel(Box(0, top, width, height - top), layers, main=False, control=True)


def _width(group: Group) -> float:
    title, keys = group
    labels = sum(key.width + min(text_width(key.label, 11), 280) + 17 for key in keys)
    return (text_width(title, 11, bold=True) + 20 if title else 4) + labels


def _link_keys(most: float, widest: float, canvas: Canvas) -> list[Key]:
    values = {round_below(most / part) for part in (1, 5, 25) if most / part >= min(most, 1) > 0}
    uses = {value: (value / (most or 1)) ** 0.5 for value in sorted(values) or [0]}
    return [
        Key(
            canvas.words.compact(value),
            path="M-11 0h22",
            width=22,
            stroke=canvas.theme.muted,
            stroke_width=THINNEST + (widest - THINNEST) * use,
            opacity=FAINTEST + (STRONGEST - FAINTEST) * use,
        )
        for value, use in uses.items()
    ]
