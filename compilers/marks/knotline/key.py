"""The key to the notation, drawn with the same shapes and scales as the knots and stems."""

from __future__ import annotations

from dataclasses import dataclass, replace

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.legend import dot
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.knotline.layout import Stretch
from wakeline.compilers.marks.knotline.notation import Notation
from wakeline.compilers.marks.knotline.notes import NOTE, PENNANT, TILT
from wakeline.compilers.marks.knotline.wording import SHADES, YELLOW, heat, ring_grey
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Box, Panel
from wakeline.compilers.scene.primitives import ribbon, symbol, text
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.metrics import shorten, text_width

_CLEAR = "transparent"
_SIZE, _TITLE, _GAP = 10, 16, 20


@dataclass(frozen=True)
class _Sign:
    """A picture `width` wide, around x = 0 and standing on y = 0, with a label after it."""

    label: str
    width: float
    path: str = "M0 0"
    fill: str = _CLEAR
    stroke: str = _CLEAR
    weight: float = 1
    radius: float = 0
    """Of a knot under the path."""
    hollow: bool = False
    height: float = 14


def _samples(scale: Stretch, values: pd.Series) -> list[float]:
    """Round values from the small end to the largest, far enough apart to look different."""
    top = round_below(scale.top)
    low = round_below(float(values.abs()[values.abs() > 0].quantile(0.1))) if values.any() else top
    middle = round_below((low * top) ** 0.5)
    return sorted({low, middle, top})


def _groups(notation: Notation, theme: Theme) -> list[tuple[str, list[_Sign]]]:
    ledger, nouns, knots, ink = notation.ledger, notation.nouns, notation.knots, theme.muted
    sizes = [
        _Sign(compact(value), 2 * (r := float(notation.radius(value))), radius=r, height=2 * r)
        for value in _samples(notation.radius, knots["size"])
    ]
    stems = [
        _Sign(
            compact(value),
            2,
            f"M0 0v-{(h := float(notation.length(value))):.1f}",
            stroke=ink,
            height=h,
        )
        for value in _samples(notation.length, notation.stems["stem"])
    ]
    if (notation.stems["stem"] <= 0).any():
        stems.insert(0, _Sign("≤ 0", 2, "M0 0v-2m0-2v-2m0-2v-2m0-2v-2", stroke=ink))
    groups = [(f"Knot: {nouns.size.lower()}", sizes), (f"Stem: {nouns.stem.lower()}", stems)]
    if ledger.is_scored:
        shades = heat(theme)
        peaks = [
            _Sign(
                compact(ledger.low + share * (ledger.high - ledger.low)),
                10,
                "M-5-7h10v3.5h-10Z",
                shades[round((SHADES - 1) * (0.08 + 0.92 * share))],
            )
            for share in (0, 0.5, 1)
        ]
        groups.append(("Foot: top saliency", peaks))
    signs = []
    if knots["gaps"].any():
        signs.append(_Sign(f"no {' or '.join(ledger.hollow)}", 9, radius=4, hollow=True))
    if knots["tagged"].any():
        least = ledger.options.tag
        label = f"{least:,} or more transactions" if least else "abnormally frequent"
        signs.append(_Sign(label, 8, f"M-3 0v-15{PENNANT}", ink, ink, 0.8))
    ring = "M0-5" + dot(5.5).replace("M", "m")
    signs.append(_Sign("selected", 13, ring, stroke=YELLOW, weight=2.4))
    if knots["buyer"].notna().any():
        signs.append(_Sign(f"same {nouns.buyer}", 13, ring, stroke=ring_grey(theme), weight=1.4))
    return [*groups, ("Signs", signs)]


def notation_key(notation: Notation, y: float, width: float, theme: Theme) -> Panel:
    """Groups side by side as far as they fit, each under its title."""
    lines: list[list[tuple[float, str, _Sign]]] = [[]]
    left = 0.0
    for title, signs in _groups(notation, theme):
        labels = [shorten(sign.label, 200, _SIZE) for sign in signs]
        steps = [s.width + text_width(t, _SIZE) + 13 for s, t in zip(signs, labels, strict=True)]
        start = left = left if not left or left + sum(steps) - 9 <= width else -1
        for index, (sign, label, step) in enumerate(zip(signs, labels, steps, strict=True)):
            if left < 0 or left + step - 9 > width:
                lines.append([])
                start = left = 0
            lines[-1].append((left, "" if index else title, replace(sign, label=label)))
            left += step
        left = max(left, start + text_width(title, _SIZE, bold=True) + 9) + _GAP - 9
    placed, bottom = [], 0.0
    for line in lines:
        top = bottom
        bottom += _TITLE + max(sign.height for *_, sign in line)
        placed += [
            {**vars(s), "left": x, "heading": t, "top": top, "y": bottom} for x, t, s in line
        ]
        bottom += 8
    rows = pd.DataFrame(placed)
    rows["x"] = rows["left"] + rows["width"] / 2
    knots = rows[rows["radius"] > 0]
    knots = pd.DataFrame(
        {
            "x": knots["x"],
            "y": knots["y"] - (0.82 * knots["radius"]).clip(lower=5),
            "size": (2 * knots["radius"]) ** 2,
            "fill": knots["hollow"].map({True: theme.background, False: theme.muted}),
            "weight": knots["hollow"] * 1.6,
        }
    )
    titles = rows[rows["heading"] != ""]
    titles = pd.DataFrame({"text": titles["heading"], "x": titles["left"], "y": titles["top"] + 6})
    after = rows["left"] + rows["width"] + 4
    captions = pd.DataFrame({"text": rows["label"], "x": after, "y": rows["y"] - 4.5})
    layers = [
        text(titles, font_size=_SIZE, font_weight="bold", fill=theme.muted),
        symbol(
            knots,
            shape=NOTE,
            angle=TILT,
            size=Field("size"),
            stroke=theme.muted,
            fill=Field("fill"),
            stroke_width=Field("weight"),
        ),
        ribbon(
            rows[["path", "x", "y", "fill", "stroke", "weight"]],
            x=Field("x"),
            y=Field("y"),
            stroke=Field("stroke"),
            fill=Field("fill"),
            stroke_width=Field("weight"),
        ),
        text(captions, font_size=_SIZE, fill=theme.muted),
    ]
    return Panel(Box(0, y, width, bottom), layers)
