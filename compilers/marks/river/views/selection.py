"""The strip that is pointed at or clicked.

The signal `focus` is null, or `[topic, time, group, y]` with -1 for no group. `active` is the topic
that stands out.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from wakeline.compilers.mark import index_of
from wakeline.compilers.marks.river.options import Focus
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.scene.behaviours import events, highlight, toggle
from wakeline.compilers.scene.model import Panel, Picking
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.grammar.errors import WakelineError

PICKING = Picking(
    "focus",
    "topics",
    "focus ? focus[0] : null",
    lambda topic: f"[{topic}, peaks[{topic}], -1, peak_ys[{topic}]]",
)
# By the group and the y that a click on them selects.
_TARGETS = {
    ("-1", "datum.y"): ("lanes", "strips", "right_names", "left_names", "split_names"),
    ("datum.group", "datum.strip"): ("threads", "shifts"),
    ("-1", "datum.strip"): ("tiles", "attention_tiles"),
}


def focus_signals(
    first: list[float] | None, strips: Strips, zoom: Zoom, panels: Sequence[Panel], threads: bool
) -> list[Signal]:
    series, drawn = strips.series, {layer.name for panel in panels for layer in panel.layers}
    clicks, targets = [], []
    for (group, y), names in _TARGETS.items():
        if layers := [name for name in names if name in drawn]:
            same = f"focus[0] === datum.topic && focus[1] === datum.t && focus[2] === {group}"
            chosen = f"focus && {same} ? null : [datum.topic, datum.t, {group}, {y}]"
            clicks.append(on(events("click", layers), f"{zoom.dragged} ? focus : {chosen}"))
            targets += layers
    away = on(events("click", ["close", "split", "background"]), f"{zoom.dragged} ? focus : null")
    sizes = (1, max(len(series.spans) - 1, 1), 1, strips.layout.height)
    peaks = [series.peak(topic) for topic in range(len(series.topics))]
    return [
        *([toggle("show_threads", "Leaders’ threads", threads)] if series.leaders else []),
        Signal("focus", first, on=[*clicks, away], sizes=sizes),
        Signal("clicks", 0, on=[on(events("click", [*targets, "split", "close"]), "clicks + 1")]),
        highlight("hovered", targets, "topic"),
        Signal("active", update="hovered !== null ? hovered : focus ? focus[0] : null"),
        Signal("peaks", peaks),
        Signal("peak_ys", strips.layout.centres[peaks, range(len(peaks))].round(1).tolist()),
    ]


def first_focus(select: Focus | None, strips: Strips, is_modelled: bool) -> list[float] | None:
    """The value of `focus` for the option `select`."""
    if not select:
        return None
    series = strips.series
    index_of(select.topic, series.drawn, strips.canvas.words.one("topic"), ("select", "topic"))
    topic, group = series.topics.index(select.topic), -1
    # A model that did not beat chance has been reported already.
    if select.group is not None and (series.leaders or not is_modelled):
        groups = series.leaders.groups if series.leaders else []
        group = index_of(select.group, groups, "leader group", ("select", "group"))
    time, times = series.peak(topic), np.flatnonzero(series.alive[:, topic])
    if moment := select.time:
        first, last = series.spans[times[0]][0], series.spans[times[-1]][1]
        if not first <= moment <= last:
            raise WakelineError(
                f"'{select.topic}' runs from {first:%Y-%m-%d} to {last:%Y-%m-%d}. Choose a time "
                "between them.",
                at=("select", "time"),
            )
        time = series.nearest(topic, moment)
    return [topic, time, group, round(float(strips.layout.centres[time, topic]), 1)]
