"""A plain chart's tooltips, and times as names in the spec's locale."""

from __future__ import annotations

from datetime import datetime, timedelta

from wakeline.compilers.marks.plain.axes import number_format
from wakeline.compilers.marks.plain.data import COMPOSITE, Source
from wakeline.compilers.marks.plain.fields import shows_data
from wakeline.compilers.marks.plain.time_field import TimeField
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.periods import Calendar, grain_of

_KEPT = ("field", "type", "aggregate", "timeUnit", "bin", "title")


def add_tooltips(source: Source, time_field: TimeField | None, words: Wording) -> None:
    """Give each layer a tooltip of its fields, unless it has its own."""
    for unit in source.units:
        encoding, mark = unit["encoding"], unit["mark"]
        lines = {
            (one.get("field"), str(one.get("aggregate"))): _line(one, source, time_field, words)
            for name, one in encoding.items()
            if shows_data(one) and "type" in one and name not in ("order", "tooltip")
        }
        has_own = "tooltip" in encoding or "tooltip" in mark or mark["type"] in COMPOSITE
        if lines and not has_own:
            encoding["tooltip"] = list(lines.values())


def _line(channel: Json, source: Source, time_field: TimeField | None, words: Wording) -> Json:
    line, column = {key: channel[key] for key in _KEPT if key in channel}, source.column(channel)
    if channel["type"] == "quantitative":
        guide = channel.get("axis") or channel.get("legend") or channel
        normalised = channel.get("stack") == "normalize"
        own = None if normalised else guide.get("format")
        return {**line, "format": own or number_format(source, channel, words)}
    if column is None or column.dtype.kind != "M" or {"timeUnit", "aggregate"} & channel.keys():
        return line
    if not source.keeps_rows:
        return {**line, "type": "temporal"}
    times = sorted(column.dropna().unique())
    calendar = time_field.calendar if time_field and time_field.field == channel["field"] else None
    calendar = calendar or grain_of(times)
    labels = {time: _label(time, calendar, words) for time in times}
    source.rows[name := f"{channel['field']}_label"] = column.map(labels)
    if channel["type"] != "temporal":  # then its axis has these names too, in order of time
        order = list(dict.fromkeys(labels.values()))
        channel["field"] = name
        if (sort := channel.get("sort", "ascending")) in ("ascending", "descending"):
            channel["sort"] = order if sort == "ascending" else order[::-1]
    return {**line, "field": name, "type": "nominal"}


def _label(time: datetime, calendar: Calendar, words: Wording) -> str:
    if calendar.months:
        return words.period(calendar, calendar.index_of(time))
    if calendar.whole_days:
        return words.date(time)
    exact = calendar.duration < timedelta(minutes=1)
    return f"{words.date(time)} {words.date(time, 'Hms' if exact else 'Hm')}"
