"""A plain chart's tooltips, and times as names in the spec's locale."""

from __future__ import annotations

from wakeline.compilers.marks.plain.data import Source, calendar_of
from wakeline.compilers.marks.plain.options import mark_type
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.wording import Wording

_KEPT = ("field", "type", "aggregate", "timeUnit", "bin", "title")
_COMPOSITE = ("boxplot", "errorbar", "errorband")  # these have tooltips of their own


def add_tooltips(source: Source, words: Wording) -> None:
    """Each part lists the fields that it shows, unless it says otherwise."""
    for unit, encoding in source.units():
        channels = (one for one in encoding.values() if isinstance(one, dict) and "type" in one)
        lines = {
            (c.get("field"), str(c.get("aggregate"))): _line(c, source, words) for c in channels
        }
        if lines and "tooltip" not in encoding and mark_type(unit) not in _COMPOSITE:
            unit.setdefault("encoding", {})["tooltip"] = list(lines.values())


def _line(channel: Json, source: Source, words: Wording) -> Json:
    line, column = {key: channel[key] for key in _KEPT if key in channel}, source.column(channel)
    if channel["type"] == "quantitative":
        guide = channel.get("axis") or channel.get("legend") or channel
        return {**line, "format": guide.get("format", ",.2~f")}
    if column is None or column.dtype.kind != "M" or {"timeUnit", "aggregate"} & channel.keys():
        return line
    calendar = source.calendar if channel["field"] == source.clock else calendar_of(column)
    labels = {
        time: words.period(calendar, calendar.index_of(time))
        if calendar and calendar.months
        else words.date(time) + f" {words.date(time, 'Hm')}" * (not calendar)
        for time in sorted(column.dropna().unique())
    }
    source.rows[name := f"{channel['field']}_label"] = column.map(labels)
    if channel["type"] != "temporal":  # then its axis has these names too, in order of time
        order = list(dict.fromkeys(labels.values()))
        backwards = channel.get("sort") == "descending"
        own = channel.get("sort", "ascending") not in ("ascending", "descending")
        channel |= {"field": name} if own else {"field": name, "sort": order[:: 1 - 2 * backwards]}
    return {**line, "field": name, "type": "nominal"}
