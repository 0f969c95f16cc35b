"""A strip of bars to step through the periods, or to show which two are compared."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides import notes
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.maps import text as words
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.behaviours import dragging, inside, slider
from wakeline.compilers.scene.model import Axis, Box, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.wording import capital

_CAPTION, _BARS = 20, 38


def timeline(style: Style, y: float) -> tuple[list[Panel], list[Signal]]:
    network, canvas, theme = style.network, style.canvas, style.theme
    calendar, own, width = network.meta.calendar, network.meta.span, canvas.width
    if calendar is None:
        return [], []
    span = own
    if shared := canvas.domains.time:
        span = range(*(calendar.index_of(moment) for moment in shared))
        span = network.options.window.periods(calendar, span) if network.options.window else span
        span = range(min(span.start, own.start), max(span.stop, own.stop))
    zoom = Zoom("time_zoom", [], "x", most=max(len(span) / 12, 2))
    x = Time.of(calendar, span, (0, width), zoom)
    height = Linear((0, float(network.totals.max())), (_BARS, 0))
    rail = notes.rail(canvas, x, 0, y + _CAPTION, width)
    box = Box(0, rail.box.bottom, width, _BARS)

    names, runs = words.period_names(network, canvas.words), network.meta.compared
    stamps = [x.stamp(calendar.start(step)) for step in range(own.start, own.stop + 1)]
    frame = pd.DataFrame(
        {
            "step": range(len(own)),
            "name": [capital(name) for name in names],
            "total": network.totals,
            "start": stamps[:-1],
            "end": stamps[1:],
            "whole": [int(step not in network.meta.incomplete) for step in own],
        }
    )
    rows, now = Rows(frame, "periods", 6), "period" if network.steps > 1 else "0"
    total = style.counted("datum.total")
    caption = heading(Expr(f"datum.name + ': ' + {total}"), width - 4, theme)
    caption = replace(caption, data=rows, name="period_name", when=f"datum.step === {now}")
    fill = f"datum.step === {now} ? '{theme.accent}' : '{theme.faint}'"
    if runs:
        early, late = (f"datum.step >= {start} && datum.step < {stop}" for start, stop in runs)
        fill = f"{late} ? '{theme.ink}' : {early} ? '{theme.muted}' : '{theme.grid}'"
        first, second = words.stretch_names(network, canvas.words)
        caption = heading(f"{capital(second)} against {first}", width - 4, theme)
    left, right = x.expr("datum.start"), x.expr("datum.end")
    layers = [
        cell(
            rows,
            x=left,
            x2=right,
            y=height.expr("datum.total"),
            y2=height.expr(0),
            fill=Expr(fill),
            fill_opacity=Expr("datum.whole ? 1 : 0.45"),
            stroke=theme.background if width / len(span) > 4 else None,
        ),
        cell(
            rows,
            name="timeline",
            x=left,
            x2=right,
            y=0,
            y2=_BARS,
            fill="transparent",
            cursor="default" if runs else "ew-resize",
            tooltip=[Tip("Period", Field("name")), Tip("Count", total)],
        ),
    ]
    bars = Panel(box, layers, clip=True, x=x, y=height, axes=[Axis("bottom")])
    signals = zoom.over(box).signals()
    if network.steps > 1:
        down, last = f"pointerdown[{inside(box)}]", network.steps - 1
        bands = Linear((span.start - own.start, span.stop - own.start), x.range)
        under = bands.inverse(f"(x() - {zoom.name}[1]) / {zoom.factor}")
        scrub = on(f"{down}, {dragging(down)}!", f"clamp(floor({under}), 0, {last})")
        signals.append(replace(slider("period", "Period", 0, last, network.opening), on=[scrub]))
    return [Panel(Box(0, y, width, _CAPTION), [caption]), rail, bars], signals
