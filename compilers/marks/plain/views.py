"""A plain chart's scene: its Vega-Lite, with the shared legend, time axis, zoom and selection."""

from __future__ import annotations

import math
from datetime import timedelta

import pandas as pd

from wakeline.compilers.emit.lite_scales import wall_time
from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.top import colour_keys
from wakeline.compilers.marks.plain.axes import (
    COLOURS,
    fit_margins,
    fix_domain,
    format_numbers,
    set_horizontal_titles,
)
from wakeline.compilers.marks.plain.data import COMPOSITE, DISCRETE, Source
from wakeline.compilers.marks.plain.fields import shows_data
from wakeline.compilers.marks.plain.measures import DrawnMeasure
from wakeline.compilers.marks.plain.overlay import overlay
from wakeline.compilers.marks.plain.time_field import TimeField
from wakeline.compilers.marks.plain.tooltips import add_tooltips
from wakeline.compilers.scales import Ordinal, Time
from wakeline.compilers.scene.behaviours import inside
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Axis, Box, Embedded, Json, Panel, Picking, Rows, Scene
from wakeline.compilers.scene.signal import Signal, on
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.wording import Wording, capital, joined, with_article
from wakeline.transforms.grouping import is_hidden

_BAR_SHARE = 0.85  # of its period's width
_TRANSLUCENT = ("point", "circle", "square", "tick")  # as Vega-Lite draws single rows


def coloured(source: Source) -> tuple[Json, list[str]] | None:
    """The channel that colours names, unless it has colours of its own or shares its scale."""
    given = (unit["encoding"].get(name) for unit in source.units for name in COLOURS)
    scaled = [one for one in given if isinstance(one, dict) and one.keys() & {"field", "datum"}]
    if len({one.get("field") for one in scaled}) != 1 or "field" not in scaled[0]:
        return None
    names = None if any("scale" in one for one in scaled) else source.categories(scaled[0])
    return (scaled[0], names) if names else None


def selectable(source: Source) -> tuple[Json, list[str]] | None:
    named = ((one, source.categories(one)) for one in source.channels(*COLOURS, "y", "x"))
    return next(((channel, names) for channel, names in named if names), None)


def plain_scene(
    source: Source,
    time_field: TimeField | None,
    shown: DrawnMeasure | None,
    canvas: Canvas,
    opening: int | None,
) -> Scene:
    """The chart's scene. This changes the source's spec and rows in place."""
    title, picked, page = _title(source), selectable(source), Layout(canvas)
    if source.rows.empty:
        nothing = "There is nothing to show."
        none = caption(nothing, canvas.theme, y=10, font_size=13)
        return Scene(title, nothing, [Panel(page.row(20), [none])])
    left_out = _left_out(source, time_field, canvas.words)
    shared = time_field if time_field and not time_field.has_own_axis else None
    format_numbers(source, canvas.words)
    _, y_domain = (fix_domain(source, along, canvas.domains) for along in "xy")
    add_tooltips(source, time_field, canvas.words)
    _round_lines(source)
    keys, notes = _apply_colours(source, canvas), left_out
    if time_field and time_field.calendar and (lacking := time_field.incomplete_steps):
        if shared:
            keys.append(incomplete_key(time_field.calendar.noun, canvas.theme))
        else:
            names = [canvas.words.period(time_field.calendar, step) for step in lacking]
            more = [f"{len(names) - 4} more"] if len(names) > 4 else []
            notes.append(f"Incomplete: {joined([*names[:4], *more])}.")
    page.legend([("", keys)])

    left, right, top, bottom = fit_margins(source, canvas.width, bool(shared))
    plot, zoom = page.inset(left, right), Zoom("zoom", [], "x", 20)
    titles = plot.row(top, gap=0)
    if time := _time_scale(shared, plot.width, zoom) if shared else None:
        plot.notes(time)
    box = plot.row(canvas.height or _height(source), gap=0)
    set_horizontal_titles(source, left, titles.bottom - box.y - 10)
    signals = zoom.over(box).signals() if time else []
    across = _place_on_time_axis(source, shared, time) if shared and time else {}
    if picked:
        signals += _selection(source, *picked, opening, box, zoom.dragged if time else "false")
    embedded = _embedded(source, across)
    plot.add(Panel(box, [], x=time, axes=[Axis("bottom")] if time else [], embedded=embedded))
    if shared and shared.calendar and time:
        over_time = shown if shown and shown.groups.get("field") == shared.field else None
        plot.add(overlay(over_time, shared, time, y_domain, box, canvas))
    page.add(Panel(Box(0, box.bottom, canvas.width, bottom), []))

    kinds = joined(dict.fromkeys(unit["mark"]["type"] for unit in source.units))
    summary = f"{capital(with_article(kinds))} chart of {title[:1].lower()}{title[1:]}."
    picking = [Picking("picked", "names")] if picked else []
    return Scene(title, summary, page.panels, signals, notes=notes, picking=picking)


def _left_out(source: Source, time_field: TimeField | None, words: Wording) -> list[str]:
    """Notes on what the table or the chart lacks."""
    notes, grouping = [], source.grouping
    drawn = [field for field, name in source.names.items() if name in grouping.by]
    if drawn and not time_field:
        shown, count = len(source.rows[drawn].drop_duplicates()), grouping.group_count or 0
        measure = next(iter(grouping.measures)).replace("_", " ")
        if shared := grouping.shared_top:
            notes.append(f"The top {words.number(shared)} of all panels together, by {measure}.")
        elif shown < count:
            notes.append(f"The top {words.number(shown)} of {words.number(count)}, by {measure}.")
    if time_field and source.rows[time_field.field].hasnans:
        notes.append("Rows with no date are left out.")
    return notes


def _time_scale(time_field: TimeField, width: float, zoom: Zoom) -> Time:
    if time_field.calendar:
        return Time.of(time_field.calendar, time_field.steps, (0, width), zoom)
    return Time(time_field.span, (0, width), zoom=zoom)


def _title(source: Source) -> str:
    numbers, groups = list[str](), list[str]()
    for one in source.channels("y", "x", "theta", *COLOURS):
        is_measure = "aggregate" in one or (one["type"] == "quantitative" and not one.get("bin"))
        (numbers if is_measure else groups).append(str(one.get("title") or "Count"))
    by = joined(dict.fromkeys(name.lower() for name in groups))
    measure = numbers[0] if numbers else "Rows"
    return f"{measure} by {by}" if by else measure


def _height(source: Source) -> int:
    down = [source.axis_values(one) for one in source.channels("y") if one["type"] in DISCRETE]
    if not down or down[0] is None:
        return 220
    offsets = (source.column(one) for one in source.channels("yOffset"))
    bars = max((one.nunique() for one in offsets if one is not None), default=1)
    count = down[0].nunique()
    return int(max(min(count * max(20, 11 * bars + 8), max(480, min(14 * count, 840))), 60))


def _round_lines(source: Source) -> None:
    """With round caps, a value between two gaps shows as a dot."""
    for unit in source.units:
        dashed = "strokeDash" in unit["mark"] or "strokeDash" in unit["encoding"]
        if unit["mark"]["type"] == "line" and not dashed:
            unit["mark"] = {"strokeCap": "round", "strokeJoin": "round", **unit["mark"]}


def _apply_colours(source: Source, canvas: Canvas) -> list[Key]:
    """Give names the colours that they have in the other charts. Returns the legend's keys."""
    if not (found := coloured(source)):
        return []
    channel, names = found[0], list(dict.fromkeys([*canvas.domains.coloured, *found[1]]))
    colour = Ordinal.of("colours", names, canvas.theme)
    on_an_axis = channel["field"] in (one.get("field") for one in source.channels("x", "y"))
    shown = channel.get("legend", None if on_an_axis else {}) is not None
    for one in source.channels(*COLOURS):
        one |= {"scale": {"domain": names, "range": [*map(colour, names)]}, "legend": None}
    return colour_keys(colour, names) if shown else []


def _place_on_time_axis(source: Source, time_field: TimeField, time: Time) -> Json:
    """Put each value in the middle of its period, or side by side in it for an `xOffset`.

    Returns what Vega's x channels need to follow the zoom.
    """
    zoom, (start, end) = time.zoom, time.domain
    assert zoom
    share = (
        1 / len(time_field.steps) if time_field.calendar else 1 / 80
    )  # of the width, for one period
    length = (end - start) / timedelta(milliseconds=1)
    origin = f"time({wall_time(f'{Time.stamp(start):.0f}')})"
    for index, unit in enumerate(source.units):
        encoding, place, slots = unit["encoding"], "0.5", 1
        if shows_data(offset := encoding.get("xOffset")):
            ranks, slots = _ranks(source, encoding.pop("xOffset"))
            source.rows[f"slot_{index}"] = 0.5 + _BAR_SHARE * ((ranks + 0.5) / slots - 0.5)
            place = f"datum.slot_{index}"
            encoding.setdefault("detail", {"field": offset["field"], "type": "nominal"})
        unit["mark"].setdefault("clip", True)
        if not shows_data(across := encoding.get("x")):
            continue
        across["title"] = None
        if unit["mark"]["type"] in ("bar", "rect"):
            pixels = _BAR_SHARE * time.length * share / slots
            unit["mark"].setdefault(
                "width", {"expr": Expr(f"max(1, {pixels:.6g} * {zoom.factor})")}
            )
        if not time_field.calendar:
            continue
        given, shift = f"datum.{time_field.field}", f"{place} * {length * share:.0f}"
        places = {"x_time": f"time({given}) + {shift}"}
        if months := time_field.calendar.months:  # the axis draws them all as wide as each other
            since = f"(year({given}) - {start.year}) * 12 + month({given}) - {start.month - 1}"
            since += f" + (date({given}) - 1) / 31"
            places["x_even"] = f"{origin} + ({since}) * {length * share / months:.0f} + {shift}"
        across["field"] = "x_time"
        unit["transform"] = [*unit.get("transform", ())] + [
            {"calculate": Expr(f"isValid({given}) ? {code} : null"), "as": name}
            for name, code in places.items()
        ]
    pixels_in = (f"({x:g} - {zoom.name}[1]) / {zoom.factor}" for x in time.range)
    stamps = (f"{Time.stamp(start):.0f} + {x} * {length / time.length}" for x in pixels_in)
    shown = Expr(f"[{', '.join(str(wall_time(stamp)) for stamp in stamps)}]")
    even = {"field": "x_even"} if time_field.calendar and time_field.calendar.months else {}
    return {"axis": None, "scale": {"domain": {"expr": shown}, "padding": 0}, **even}


def _ranks(source: Source, offset: Json) -> tuple[pd.Series, int]:
    """Each row's place among the values of an offset, in Vega-Lite's order, and their number."""
    column, sort = source.rows[str(offset["field"])], offset.get("sort", "ascending")
    values = list(column.dropna().unique())
    if isinstance(sort, list):
        values = list(dict.fromkeys([*(one for one in sort if one in values), *values]))
    elif sort is not None:
        values.sort(reverse=sort == "descending")
    ranks = column.map({value: rank for rank, value in enumerate(values)})
    return ranks.astype(float).fillna(len(values)), len(values) + column.hasnans


def _selection(
    source: Source, channel: Json, names: list[str], opening: int | None, box: Box, dragged: str
) -> list[Signal]:
    """A click on an item dims the others."""
    value = f"datum.{channel['field']}"
    lit = Expr(f"picked === null || !isValid({value}) || {value} === names[picked]")
    for unit in source.units:
        encoding, mark = unit["encoding"], unit["mark"]
        if "opacity" in encoding or "opacity" in mark or mark["type"] in COMPOSITE:
            continue
        aggregated = any(isinstance(one, dict) and "aggregate" in one for one in encoding.values())
        usual = 0.7 if mark["type"] in _TRANSLUCENT and not aggregated else 1
        encoding["opacity"] = {"condition": {"test": lit, "value": usual}, "value": 0.2 * usual}
    index = f"(datum ? indexof(names, {value}) : -1)"
    click = on(
        f"click[{inside(box)}]",
        f"{dragged} ? picked : {index} < 0 || {index} === picked ? null : {index}",
    )
    return [Signal("names", names), Signal("picked", opening, on=[click])]


def _embedded(source: Source, x: Json) -> Embedded:
    """The spec to embed. Times become the reader's local times, so all see the same dates."""
    rows = source.rows[[name for name in source.rows.columns if not is_hidden(name)]].copy()
    steps, digits = list[Json](), dict[str, int]()
    for name in map(str, rows.columns):
        if rows[name].dtype.kind == "M":
            rows[name] = (rows[name] - pd.Timestamp(0)) / pd.Timedelta(milliseconds=1)
            local = Expr(f"isValid(datum.{name}) ? {wall_time(f'datum.{name}')} : null")
            steps.append({"calculate": local, "as": name})
        elif rows[name].dtype.kind == "f":  # ten decimals, or ten digits of small numbers
            largest = rows[name].abs().max() if rows[name].any() else 1
            digits[name] = 10 - math.floor(math.log10(min(max(largest, 1e-200), 1)))
    spec = {**source.spec, "transform": [*steps, *source.spec.get("transform", ())]}
    return Embedded(spec, Rows(rows, "table", digits), x)
