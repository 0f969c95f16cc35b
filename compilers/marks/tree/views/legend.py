"""What the legend says. Where a control changes an encoding, each choice has its own keys."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from wakeline.compilers.guides.legend import Alternative, Key, alternatives, sample_values
from wakeline.compilers.marks.tree.layout.figures import BACK, BROKEN, CROSS, STUB
from wakeline.compilers.marks.tree.options import TreeOptions
from wakeline.compilers.marks.tree.views.bars import bar_keys
from wakeline.compilers.marks.tree.views.encodings import Encodings
from wakeline.compilers.marks.tree.views.nodes import FAINTEST, STRONGEST, THINNEST
from wakeline.compilers.marks.tree.views.view_data import ViewData
from wakeline.compilers.text.wording import capital

Slot = list[Alternative]


def legend_slots(
    views: Sequence[ViewData], encodings: Encodings, peaks: Sequence[float], options: TreeOptions
) -> list[Slot]:
    """`peaks` are the most clicks on a link from each root."""
    names, words, metrics = encodings.names, encodings.words, range(len(encodings.metrics))
    slots = [[Alternative(bar_keys(view, encodings.theme))] for view in views if view.as_bars]
    slots.append(
        alternatives("colour_by", encodings.colour, [*map(encodings.colour_keys, metrics)])
    )
    if all(view.as_bars for view in views):
        return slots
    title = capital(words.many("click")) + (" on a link" if names.linked else "")
    widths = [(title, _link_keys(peak, encodings)) for peak in peaks]
    sizes = [encodings.size_keys(metric) for metric in range(len(encodings.numeric))]
    lines = _line_keys(views, encodings, options)
    return [
        *slots,
        alternatives("landing", 0, widths),
        alternatives("size_by", encodings.size, sizes),
        *([line] for line in lines if line.at_first),
        _shape_keys(views, encodings),
        *([line] for line in lines if not line.at_first),
    ]


def link_kinds(views: Sequence[ViewData]) -> set[int]:
    return {int(kind) for view in views for kind in view.links["kind"]}


def _line_keys(
    views: Sequence[ViewData], encodings: Encodings, options: TreeOptions
) -> list[Alternative]:
    theme, names, kinds = encodings.theme, encodings.names, link_kinds(views)
    trees = [view.nodes for view in views if view.view != "sessions"]
    untaken = any((rows["sessions"][rows["depth"] > 0] == 0).any() for rows in trees)
    nobody = f"no {names.words.one('session')} took the whole path"
    other = "cross link" if names.linked else f"other {names.link}"
    arrow = Key(other, theme.muted, "M-9 0h18M3 0l-5-3v6Z", 18, theme.muted)
    broken = Key.line("broken link", theme.alarm, 1.6, dash=4)
    offered = [
        (BACK in kinds, Key.line("back button", theme.muted, 1, dash=2), None, True),
        (untaken, Key.line(nobody, theme.muted, dash=4), None, True),
        (bool(kinds & {BROKEN, STUB}), broken, "broken_links", options.broken_links),
        (CROSS in kinds, arrow, "cross_links", options.cross_links),
    ]
    return [Alternative(("", [key]), when, first) for drawn, key, when, first in offered if drawn]


def _shape_keys(views: Sequence[ViewData], encodings: Encodings) -> Slot:
    """The legend for shapes. It is empty if all pages have the same one."""
    groups = [encodings.shape_keys(metric) for metric in range(len(encodings.metrics))]
    slot, classes = (
        alternatives("shape_by", encodings.shape, groups),
        encodings.metrics[encodings.shape].classes,
    )
    opening = {page for view in views for page in view.nodes["page"][view.nodes["root"] == 0]}
    if len({classes[page] for page in opening if page < len(classes)}) < 2:
        group, when, _ = slot[encodings.shape]
        slot[encodings.shape] = Alternative(group, f"{when} && landing > 0", False)
    return [choice for choice in slot if len(choice.group[1]) > 1]


def _link_keys(most: float, encodings: Encodings) -> list[Key]:
    values = sample_values(most, [1 / part for part in (1, 5, 25) if most / part >= min(most, 1)])
    strengths = {value: (value / (most or 1)) ** 0.5 for value in values}
    return [
        replace(
            Key.line(encodings.words.compact(value), encodings.theme.muted),
            stroke_width=THINNEST + (encodings.max_stroke - THINNEST) * strength,
            opacity=FAINTEST + (STRONGEST - FAINTEST) * strength,
        )
        for value, strength in strengths.items()
    ]
