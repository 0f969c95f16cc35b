"""A strip of bars to step through the periods, or to show which two are compared."""

from __future__ import annotations

from dataclasses import replace

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.strip import Strip
from wakeline.compilers.marks.maps.text import measures, phrases
from wakeline.compilers.marks.maps.views.style import PERIODS, Style
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scene.behaviours import dragging, inside, slider
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.wording import capital


def timeline(page: Layout, style: Style) -> list[Signal]:
    network, canvas, theme, words = style.network, style.canvas, style.theme, style.canvas.words
    if (series := measures.volume(network, words)) is None:
        return []
    calendar, own, window = series.calendar, network.meta.span, network.options.window
    span = own
    if canvas.domains.time:  # shared with other charts
        span = range(*(calendar.index_of(moment) for moment in canvas.domains.time))
        span = window.periods(calendar, span) if window else span
        span = range(min(span.start, own.start), max(span.stop, own.stop))
    names = [capital(name) for name in phrases.period_names(network, words)]
    signals, now = [Signal(PERIODS, names)], "period" if network.steps > 1 else "0"
    if runs := network.meta.compared:
        early, late = (f"datum.step >= {start} && datum.step < {stop}" for start, stop in runs)
        colour = f"{late} ? '{theme.ink}' : {early} ? '{theme.muted}' : '{theme.grid}'"
        first, second = phrases.stretch_names(network, words)
        page.heading(f"{capital(second)} against {first}")
    else:
        colour = f"datum.step === {now} ? '{theme.accent}' : '{theme.tint(theme.faint, 0.75)}'"
        signals.append(Signal("period_totals", [phrases.moves(n, words) for n in network.totals]))
        page.heading(Expr(f"{PERIODS}[{now}] + ': ' + period_totals[{now}]"))

    cursor = None if runs else "ew-resize"
    strip = Strip.of(series, canvas, name="timeline", colour=Expr(colour), cursor=cursor)
    strip = replace(strip, frame=strip.frame.assign(step=range(len(own))))
    plot = page.inset(left=strip.axis_width)
    zoom = Zoom("time_zoom", [], "x", most=max(len(span) / 12, 2))
    x = Time.of(calendar, span, (0, plot.width), zoom)
    plot.notes(x)
    box = strip.draw(plot, x)
    if strip.has_incomplete:
        page.legend([("", [incomplete_key(calendar.noun, theme)])])
    signals += zoom.over(box).signals()
    if network.steps > 1:
        down, last = f"pointerdown[{inside(box)}]", network.steps - 1
        bands = Linear((span.start - own.start, span.stop - own.start), x.range)
        under = bands.inverse(f"(x() - {box.x:g} - {zoom.name}[1]) / {zoom.factor}")
        scrub = on(f"{down}, {dragging(down)}!", f"clamp(floor({under}), 0, {last})")
        signals.append(replace(slider("period", "Period", 0, last, network.opening), on=[scrub]))
    return signals
