"""The key to the notation, drawn with the same shapes and scales as the knots and stems."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.legend import dot
from wakeline.compilers.marks.knotline.layout import magnitudes
from wakeline.compilers.marks.knotline.views.knots import FADED, NOTE, PENNANT, TILT, ring_colour
from wakeline.compilers.marks.knotline.views.page import Page
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.scene.model import Box, Panel
from wakeline.compilers.scene.primitives import ribbon, symbol, text
from wakeline.compilers.text.metrics import shorten, text_width

_CLEAR = "transparent"
_SIZE, _TITLE, _GAP = 11, 16, 20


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
    ink: str = _CLEAR
    hollow: bool = False
    height: float = 14


def _samples(extent: tuple[float, float], values: pd.Series) -> list[float]:
    """Round values from the small end to the largest, far enough apart to look different."""
    top, sizes = round_below(extent[1]), magnitudes(values)
    small = max(float(np.quantile(sizes[sizes > 0], 0.1)), extent[0]) if sizes.any() else top
    low = min(round_below(small), top)
    return sorted({low, round_below((low * top) ** 0.5), top})


def _groups(page: Page) -> list[tuple[str, list[_Sign]]]:
    notation, summary, theme, words = page.notation, page.summary, page.theme, page.words
    knots, ink, names = notation.knots, theme.muted, page.names
    sizes, stems = [], []
    for value in _samples(notation.radius.share.domain, knots["size"]):
        r = float(notation.radius(value))
        sizes.append(_Sign(words.compact(value), 2 * r, radius=r, height=1.7 * r, ink=ink))
    totals = knots.groupby("bunch")["stem"].sum()
    if (totals <= 0).any():
        stems.append(_Sign("≤ 0", 2, "M0 0v-2m0-2v-2m0-2v-2m0-2v-2", stroke=ink))
    for value in _samples(notation.length.domain, totals):
        tall = float(notation.length(value))
        stems.append(_Sign(words.compact(value), 2, f"M0 0v-{tall:.1f}", stroke=ink, height=tall))
    groups = [
        (f"Knot: {names.measure(summary.size)}", sizes),
        (f"Stem: {names.measure(summary.stem)}", stems),
    ]
    if summary.salient:
        low, high = summary.bar, summary.high
        faded = theme.tint(ink, FADED) if page.has_hues else theme.faint
        peaks = [_Sign("not salient", 9, radius=4.5, ink=faded)]
        for label, value in ((f"over {words.compact(low)}", low), (words.compact(high), high)):
            foot = _Sign(label, 10, "M-5-7h10v3.5h-10Z", page.peaks(value))
            knot = _Sign(label, 9, radius=4.5, ink=page.peaks(value))
            peaks.append(foot if page.has_hues else knot)
        groups.append(("Top saliency", peaks))
    signs = []
    if knots["gaps"].any():
        missing = f"no {' or '.join(summary.hollow)}"
        signs.append(_Sign(missing, 9, radius=4, hollow=True, ink=ink))
    if knots["tagged"].any():
        least = page.options.tag
        label = f"{words.counted(least, 'transaction')} or more" if least else "abnormally many"
        signs.append(_Sign(label, 8, f"M-3 0v-15{PENNANT}", ink, ink, 0.8))
    ring = "M0-5" + dot(5.5).replace("M", "m")
    signs.append(_Sign("selected", 13, ring, stroke=theme.highlight, weight=2.4))
    if (knots["buyer"] >= 0).any():
        same = f"same {words.one('buyer')}"
        signs.append(_Sign(same, 13, ring, stroke=ring_colour(theme), weight=1.2))
    return [*groups, ("", signs)]


def notation_key(page: Page, y: float) -> Panel:
    """Groups side by side as far as they fit, each under its title."""
    lines: list[list[tuple[float, str, _Sign]]] = [[]]
    theme, left, width = page.theme, 0.0, page.width - page.right
    for title, signs in _groups(page):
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
        titled = any(title for _, title, _ in line)
        bottom += _TITLE * titled + max(sign.height for *_, sign in line)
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
            "fill": knots["ink"].mask(knots["hollow"], theme.background),
            "ink": knots["ink"],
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
            stroke=Field("ink"),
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
