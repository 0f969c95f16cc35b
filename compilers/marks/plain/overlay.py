"""What is drawn over a plain chart with the shared time axis: stripes, levels and pins."""

from __future__ import annotations

from datetime import date

import pandas as pd

from wakeline.compilers.guides.incomplete import incomplete_periods
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.guides.strip import Strip, period_frame
from wakeline.compilers.marks.plain.measures import DrawnMeasure
from wakeline.compilers.marks.plain.time_field import TimeField
from wakeline.compilers.scales import Linear, Time
from wakeline.compilers.scales.time import as_moment
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Panel


def overlay(
    shown: DrawnMeasure | None,
    time_field: TimeField,
    x: Time,
    domain: tuple[float, float] | None,
    box: Box,
    canvas: Canvas,
) -> Panel:
    """`domain` is that of y, where it is known. Otherwise pins stand at the top."""
    calendar = time_field.calendar
    assert calendar

    def period(step: int) -> tuple[date, date]:
        return calendar.start_time(step), calendar.start_time(step + 1)

    lacking = time_field.incomplete_steps
    layers = incomplete_periods(x, map(period, lacking), box.height, canvas.theme)
    if shown is None or not canvas.headlines:
        return Panel(box, layers, clip=True)
    frame = shown.frame.dropna(subset=["group", "value"])
    frame = frame.assign(step=[*map(calendar.index_of, frame["group"])])
    y = Linear(domain, (box.height, 0), clamp=True) if domain else None
    if y and shown.is_stacked:
        frame = frame.assign(value=_stack_ends(frame))
    frame = frame.assign(y=y(frame["value"].to_numpy(float)) if y else 0.0)

    def locate(subject: str | None, day: date | None) -> Spot | None:
        if day is None or (step := calendar.index_of(as_moment(day))) not in time_field.steps:
            return None
        here = frame[frame["step"] == step]
        heights = here["y"] if subject is None else here.loc[here["series"] == subject, "y"]
        baseline = y(0) if y else 0
        height = heights.min() if len(heights) else baseline
        return Spot(float(x(list(period(step))).mean()), float(height))

    ends = frame["step"].map(period)
    starts, stops = ([end[side] for end in ends] for side in (0, 1))
    has_trend = any(one.pattern == "trend" for one in canvas.findings)  # then no level holds
    if domain and frame["series"].nunique() == 1 and not has_trend:
        periods = period_frame(calendar, time_field.steps, canvas.words)
        strip = Strip(
            periods.assign(value=0, complete=[step not in lacking for step in time_field.steps]),
            canvas,
            height=box.height,
            domain=domain,
            findings=canvas.findings,
            format=canvas.words.percent if shown.is_share else None,
        )
        if any(one.pattern == "shift" for one in canvas.headlines):
            layers += strip.levels(x)
    bottoms = [float(y(0))] * len(frame) if y and shown.is_stacked else frame["y"]
    tops = zip(x(starts), frame["y"], x(stops), bottoms, strict=True)
    drawn = [(left, min(a, b) - 2, right, max(a, b) + 2) for left, a, right, b in tops]
    pins = pinned(canvas, locate, box, zoom=x.zoom, avoid=drawn[:2000])
    return Panel(box, layers, clip=True, pins=pins)


def _stack_ends(frame: pd.DataFrame) -> pd.Series:
    """Where each part of a stack ends. Vega-Lite puts the last name nearest to zero."""
    ordered = frame.sort_values("series", ascending=False, kind="stable")
    return ordered.groupby(["step", ordered["value"] < 0])["value"].cumsum()
