"""What the river says in words: its legend, notes and summary."""

from __future__ import annotations

import numpy as np

from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.old_axes import compact
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.series import Series
from wakeline.compilers.marks.river.strips import HAIRLINE, Strips
from wakeline.compilers.marks.river.words import MOST_ERAS
from wakeline.compilers.scales.position import round_below
from wakeline.grammar.report import counted, listed
from wakeline.transforms.coopetition.result import Model


def half_names(series: Series, options: RiverOptions) -> list[str]:
    above, below = ("Cooperative", "Competitive") if series.leaders else ("Positive", "Negative")
    return [options.above or above, options.below or below]


def keys(strips: Strips, options: RiverOptions) -> list[tuple[str, list[Key]]]:
    series, layout, colours = strips.course.series, strips.layout, strips.colours
    above, below = half_names(series, options)
    river = [Key(above, colours.greens[0]), Key(below, colours.oranges[0])]
    if (layout.alive & (series.values == 0)).any():
        nothing = "No significant power" if series.leaders else "Zero or no value"
        river.append(Key(nothing, colours.idle, _bar(20, HAIRLINE), 20))
    if series.values.any():
        value = round_below(18 / layout.unit)
        label = (
            f"Power of {value:g}" if series.leaders else f"{compact(value)} {options.unit or ''}"
        )
        river.append(Key(label.strip(), colours.idle, _bar(20, value * layout.unit), 20))
    if not (series.leaders and layout.threads):
        return [("Strips", river)]
    threads = [
        Key(group, colour, _bar(20, 3), 20)
        for group, colour in zip(series.leaders.groups, colours.threads, strict=False)
    ]
    if layout.threads.shifts:
        dots = "".join(f"M{x} 0h.1" for x in range(-10, 4, 4)) + "M6-2.500l4 2.500l-4 2.500Z"
        ink = strips.theme.muted
        threads.append(Key("Attention moves", ink, dots.replace("h.1", "h1.500"), 20, ink, 1.5))
    return [("Strips", river), ("Leaders", threads)]


def _bar(width: float, height: float) -> str:
    return f"M{-width / 2:g} {-height / 2:.2f}h{width:g}v{height:.2f}h{-width:g}Z"


def notes(strips: Strips, model: Model | None) -> list[str]:
    if not model:
        return ["A strip is as thick as its value, and crosses the gap when its sign changes."]
    fits, step = len(model.powers.fits), model.clock.noun
    window = (
        f"{model.windows[0].stop:,} {step}s"
        if step.isalpha()
        else f"{model.windows[0].stop:,} × {step}"
    )
    found = f"{model.significant:,} of {counted(fits, 'fit')} find a power ({model.rule}); "
    found += f"{model.chance}."
    if model.scant:
        found += " Little is significant: window, step, alpha and correction change that."
    if model.sparse:
        found += f" Few posts make chance findings likelier for {listed(model.sparse, 6)}."
    return [
        f"Power is the share of the variance in a topic’s attention, over {window}, that leaders "
        "explain by raising it with another topic (cooperation), less that by raising it alone "
        "(competition). Threads are as thick as a group’s part in it; denser dots are a larger "
        "move.",
        found,
    ]


def omissions(series: Series, model: Model | None, eras: int | None) -> list[str]:
    omitted = []
    if series.merged > 1:
        times, option = ("windows", "stride") if model else ("times", "period")
        omitted.append(
            f"Each point is the mean of up to {series.merged:,} {times}, to fit the width and "
            f"max-bytes. Set {option} to choose them yourself."
        )
    if absent := [series.topics[topic] for topic in np.flatnonzero(~series.known.any(axis=0))]:
        cause = "too few posts to fit" if model else "no change to draw"
        omitted.append(f"Left out, with {cause}: {', '.join(name[:40] for name in absent)}.")
    if model and model.words and eras is not None and eras < min(MOST_ERAS, len(series.times)):
        how = "cover longer stretches of time" if eras else "are left out"
        omitted.append(f"The word clouds {how}, to fit max-bytes.")
    return omitted


def hint(model: Model | None) -> str:
    thread = ", or a thread for its leaders’ words" if model and model.words else ""
    return (
        f"Point at a strip to follow it. Click it to split the river{thread}. Ctrl and scroll "
        "zooms; drag pans; double-click resets."
    )


def summary(series: Series) -> str:
    means = series.values.sum(axis=0) / np.maximum(series.known.sum(axis=0), 1)
    what, times = ("coopetition power", "window") if series.leaders else ("value", "time")
    words = ("most cooperative", "most competitive") if series.leaders else ("highest", "lowest")
    extremes = [
        f"{series.topics[topic]} is the {word} ({compact(means[topic])})"
        for topic, word, sign in zip((means.argmax(), means.argmin()), words, (1, -1), strict=True)
        if means[topic] * sign > 0
    ]
    finding = (
        f"On average {' and '.join(extremes)}."
        if extremes
        else f"No mean {what} differs from zero."
    )
    return (
        f"A river of the {what} of {counted(len(series.topics), 'topic')} in "
        f"{counted(len(series.times), times)}, from {series.names[0].split(' – ')[0]} to "
        f"{series.names[-1].split(' – ')[-1]}. {finding}"
    )
