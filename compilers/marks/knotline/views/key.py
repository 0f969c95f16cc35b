"""The key to the notation, drawn on the same scales as the knots and stems."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.compilers.guides.legend import Group, Key, dot
from wakeline.compilers.guides.top import colour_keys
from wakeline.compilers.marks.knotline.layout import Extent, magnitudes
from wakeline.compilers.marks.knotline.views.context import Context
from wakeline.compilers.marks.knotline.views.knots import FADED, PENNANT, TILT
from wakeline.compilers.scales.position import round_below
from wakeline.compilers.text.wording import capital


def notation_key(ctx: Context) -> list[Group]:
    notation, summary, names, ink = ctx.notation, ctx.summary, ctx.names, ctx.theme.muted
    sizes = [
        _knot(names.value(summary.size, value, True), float(notation.radius(value)), ink)
        for value in _samples(notation.radius.share.domain, notation.knots["size"])
    ]
    totals = notation.knots.groupby("stem_id")["stem"].sum()
    dashed = Key("≤ 0", path="M0 6v-2m0-2v-2m0-2v-2m0-2v-2", width=2, stroke=ink)
    stems = [dashed] * bool((totals <= 0).any())
    for value in _samples(notation.length.domain, totals):
        label, tall = names.value(summary.stem, value, True), float(notation.length(value))
        stems.append(replace(dashed, label=label, path=f"M0 6v-{tall:.1f}", rise=tall - 14))
    # The map names the categories' colours, so only another column needs keys.
    colours = colour_keys(ctx.hues, ctx.data.coloured) if ctx.options.color else []
    return [
        (f"Knot: {names.measure(summary.size)}", sizes),
        (f"Stem: {names.measure(summary.stem)}", stems),
        ("Top saliency", list(_saliency(ctx))),
        ("", list(_signs(ctx))),
        (capital(names.measure(ctx.options.color)), colours),
    ]


def _samples(extent: Extent, values: pd.Series) -> list[float]:
    """Round values from the small end to the largest, far enough apart to look different."""
    top, sizes = round_below(extent[1]), magnitudes(values)
    small = max(float(np.quantile(sizes[sizes > 0], 0.1)), extent[0]) if sizes.any() else top
    low = min(round_below(small), top)
    return sorted({low, round_below((low * top) ** 0.5), top})


def _knot(label: str, radius: float, colour: str) -> Key:
    """A tilted ellipse, which stands on the line if it is too large to be centred."""
    x, y, lift = 0.927 * radius, 0.375 * radius, max(0.82 * radius - 6, 0)
    arc = f"A{radius:.2f} {0.8 * radius:.2f} {TILT} 0 0 "
    left, right = f"{-x:.2f} {y - lift:.2f}", f"{x:.2f} {-y - lift:.2f}"
    return Key(label, colour, f"M{left}{arc}{right}{arc}{left}Z", 2 * radius, rise=2 * lift - 2)


def _saliency(ctx: Context) -> Iterator[Key]:
    summary, theme, compact = ctx.summary, ctx.theme, ctx.words.compact
    if not summary.salient:
        return
    yield _knot("not salient", 4.5, theme.tint(theme.muted, FADED) if ctx.has_hues else theme.faint)
    for lead, value in (("over ", summary.cutoff), ("", summary.high)):
        label, colour = lead + compact(value), ctx.peaks(value)
        yield Key.bar(label, colour, 10, 3.5) if ctx.has_hues else _knot(label, 4.5, colour)


def _signs(ctx: Context) -> Iterator[Key]:
    knots, theme, words, ink = ctx.notation.knots, ctx.theme, ctx.words, ctx.theme.muted
    if knots["gaps"].any():
        hollow = _knot(f"no {' or '.join(ctx.summary.hollow)}", 4, theme.background)
        yield replace(hollow, stroke=ink, stroke_width=1.6)
    if knots["tagged"].any():
        tag = ctx.options.tag
        label = f"{words.counted(tag, 'transaction')} or more" if tag else "abnormally many"
        yield Key(label, ink, f"M-3 7v-15{PENNANT}", 8, ink, 0.8)
    ring = Key("selected", path=dot(5.5), width=13, stroke=theme.highlight, stroke_width=2.4)
    yield ring
    if (knots["buyer"] >= 0).any():
        label = f"same {words.one('buyer')}"
        yield replace(ring, label=label, stroke=ctx.ring_colour, stroke_width=1.2)
