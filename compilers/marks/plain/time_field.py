"""Time along a plain chart's x axis: its periods, and those that are empty or incomplete."""

from __future__ import annotations

from dataclasses import dataclass, replace
from datetime import datetime, timedelta

import pandas as pd

from wakeline.compilers.mark import MAX_ROWS
from wakeline.compilers.marks.plain.data import Source
from wakeline.compilers.marks.plain.fields import shows_data
from wakeline.compilers.scene.model import Json
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.grouping import Timeline
from wakeline.transforms.periods import Calendar, Incomplete, PeriodLength, grain_of
from wakeline.transforms.window import Window

PATHS = ("line", "area", "trail")
FILLER = "is_filler"  # marks the rows that stand for periods with none
_TIME_UNITS: dict[str, PeriodLength] = {
    "year": "year",
    "yearquarter": "quarter",
    "yearmonth": "month",
    "yearmonthdate": "day",
    "yearmonthdatehours": timedelta(hours=1),
}
_SERIES_CHANNELS = ("color", "fill", "stroke", "opacity", "strokeDash", "detail", "xOffset")


@dataclass(frozen=True)
class TimeField:
    field: str
    span: tuple[datetime, datetime]
    """To the end of the last period."""
    calendar: Calendar | None = None
    """None where the times are instants."""
    has_own_axis: bool = False
    """The author has set something about x, and so Vega-Lite draws the axis."""
    is_regular: bool = False
    """Each period is expected to have rows. Not so for dates that are few and far between."""
    incomplete: tuple[Incomplete, ...] = ()

    @property
    def incomplete_steps(self) -> list[int]:
        return [one.step for one in self.incomplete if one.step in self.steps]

    @property
    def steps(self) -> range:
        assert self.calendar
        return self.calendar.between(self.span[0], self.span[1] - timedelta(microseconds=1))


def find_time_field(source: Source, table: Table) -> TimeField | None:
    """The one field of times along x, if any. Its times become the starts of their periods."""
    _give_offsets_bands(source)
    across = source.channels("x")
    if len({(one.get("field"), one["type"], str(one.get("timeUnit"))) for one in across}) != 1:
        return None
    times, first = source.column(across[0]), across[0]
    if times is None or times.dtype.kind != "M" or times.isna().all():
        return None
    if source.channels("x2") or first.keys() & {"aggregate", "bin"}:
        return None
    field, timeline = first["field"], source.grouping.timeline
    if "timeUnit" in first:
        if not (calendar := _take_time_unit(source, first)):
            return None
        if source.is_events:
            timeline = Timeline.covering(source.names[field], calendar, table, source.names[field])
    elif timeline and timeline.column == source.names[field]:
        calendar = timeline.calendar
    else:
        calendar = grain_of(times.dropna().unique())
    own = any(
        one["type"] != "temporal" or one.keys() - {"field", "type", "title"} for one in across
    )
    if timeline and (timeline.column, timeline.calendar) != (source.names[field], calendar):
        timeline = None
    if not timeline and calendar.duration < timedelta(hours=1):
        start, end = times.min().to_pydatetime(), times.max().to_pydatetime()
        return TimeField(field, (start, max(end, start + timedelta(seconds=1))), has_own_axis=own)
    indices = {time: calendar.index_of(time) for time in times.dropna().unique()}
    starts = {time: calendar.start_time(index) for time, index in indices.items()}
    source.rows[field] = pd.to_datetime(times.map(starts))
    low, high = min(indices.values()), max(indices.values()) + 1
    if timeline and source.grouping.has_every_group:
        low, high = min(low, timeline.steps[0]), max(high, timeline.steps[1])
    return TimeField(
        field,
        (calendar.start_time(low), calendar.start_time(high)),
        calendar,
        own,
        is_regular=bool(timeline) or 2 * len({*indices.values()}) >= high - low,
        incomplete=timeline.incomplete if timeline else (),
    )


def _give_offsets_bands(source: Source) -> None:
    """Vega-Lite drops an offset along continuous time, and then one bar hides another.

    On the shared time axis the view places such bars. Elsewhere the times become categories.
    """
    for along in "xy":
        offsets = [one for unit in source.units if (one := unit["encoding"].get(f"{along}Offset"))]
        offsets = [one for one in offsets if "value" not in one]
        times = [one for one in source.channels(along) if one["type"] == "temporal"]
        if not offsets or any(one.get("type") == "quantitative" for one in offsets):
            continue
        placed = along == "x" and source.keeps_rows and not source.channels("x2")
        for one in offsets:
            simple = one.keys() <= {"field", "type", "title", "sort"}
            placed &= simple and source.column(one) is not None
            placed &= not isinstance(one.get("sort"), dict)
        for one in times:
            column = source.column(one)
            placed &= one.keys() <= {"field", "type", "title", "timeUnit"} and column is not None
            if placed and column is not None and "timeUnit" not in one:
                placed = grain_of(column.dropna().unique()).duration >= timedelta(hours=1)
        for one in () if placed else times:
            one["type"] = "temporal" if "timeUnit" in one else "ordinal"


def _take_time_unit(source: Source, channel: Json) -> Calendar | None:
    """Remove a `timeUnit` that only cuts times to calendar periods, to apply it to the rows."""
    period = _TIME_UNITS.get(str(channel["timeUnit"]))
    every = (one for unit in source.units for one in unit["encoding"].values())
    uses = [
        one
        for given in every
        for one in (given if isinstance(given, list) else [given])
        if shows_data(one) and one.get("field") == channel["field"]
    ]
    alike = all(one.get("timeUnit") == channel["timeUnit"] for one in uses)
    if period is None or not alike or source.transforms:
        return None
    for one in uses:
        del one["timeUnit"]
    return Calendar(period)


def within(
    source: Source, time_field: TimeField | None, window: Window
) -> tuple[Source, TimeField]:
    """The rows in the window. A period that the window cuts is kept whole."""
    if time_field is None:
        raise WakelineError("a `window` needs a temporal field along x.", at=("window",))
    start, end = max(window.start, time_field.span[0]), min(window.end, time_field.span[1])
    if (calendar := time_field.calendar) and start < end:
        steps = calendar.between(start, end - timedelta(microseconds=1))
        start, end = calendar.start_time(steps.start), calendar.start_time(steps.stop)
    times = source.rows[time_field.field]
    kept = source.rows[(times >= start) & (times < (end if calendar else window.end))]
    if kept.empty:
        raise window.missed(*(f"{moment:%Y-%m-%d}" for moment in time_field.span))
    return replace(source, rows=kept), replace(time_field, span=(start, end))


def series_fields(source: Source, time_field: TimeField) -> list[str]:
    """The fields that tell one series from another."""
    drawn = (one for one in source.channels(*_SERIES_CHANNELS) if "aggregate" not in one)
    fields = [one["field"] for one in drawn if one["type"] != "quantitative"]
    fields += [field for field, name in source.names.items() if name in source.grouping.by]
    return [one for one in dict.fromkeys(fields) if one in source.rows and one != time_field.field]


def with_empty_periods(source: Source, time_field: TimeField) -> Source:
    """With a row for each period that a line would otherwise pass over.

    A count or a sum of no rows is 0. Anything else is unknown, and leaves a gap.
    """
    units = [unit for unit in source.units if _needs_every_period(unit)]
    if not (units and time_field.calendar and time_field.is_regular and source.keeps_rows):
        return source
    if any("joinaggregate" in step for step in source.transforms):
        return source
    if (fillers := _missing_rows(source, time_field)).empty:
        return source
    for field, counted in source.counted.items():
        if counted.zero_when_empty and source.grouping.has_every_group:
            fillers[field] = 0
    rows = source.rows.assign(**{FILLER: 0})
    for unit in source.units:
        up = unit["encoding"].get("y") or {}
        if not any(unit is one for one in units):
            unit["transform"] = [{"filter": f"!datum.{FILLER}"}, *unit.get("transform", ())]
        elif up.get("aggregate") in ("count", "distinct"):
            rows, fillers = _count_without_fillers(source, up, rows, fillers)
        elif up.get("aggregate") == "sum" and source.is_events and up["field"] in rows:
            fillers[up["field"]] = 0
    rows = pd.concat([rows, fillers.assign(**{FILLER: 1})], ignore_index=True)
    return replace(source, rows=rows.sort_values(time_field.field, kind="stable"))


def _needs_every_period(unit: Json) -> bool:
    across, up = (unit["encoding"].get(name) or {} for name in "xy")
    if not shows_data(across) or "impute" in up:
        return False
    kind = unit["mark"]["type"]
    return kind in PATHS or (kind == "bar" and across["type"] == "ordinal")


def _count_without_fillers(
    source: Source, channel: Json, rows: pd.DataFrame, fillers: pd.DataFrame
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Turn a channel's count into a sum of ones, to which the fillers add nothing."""
    ones, name = pd.Series(1, rows.index), "row_count"
    if channel["aggregate"] == "distinct":
        keys = [*fillers.columns.intersection(list(source.names)), channel["field"]]
        ones, name = (~rows.duplicated(keys)).astype(int), f"distinct_{channel['field']}"
    channel |= {"aggregate": "sum", "field": name}
    known = source.is_events or source.grouping.has_every_group
    return rows.assign(**{name: ones}), fillers.assign(**{name: 0 if known else float("nan")})


def _missing_rows(source: Source, time_field: TimeField) -> pd.DataFrame:
    assert time_field.calendar
    keys, steps = series_fields(source, time_field), time_field.steps
    present = (
        source.rows[[time_field.field, *keys]].dropna(subset=time_field.field).drop_duplicates()
    )
    series = present[keys].drop_duplicates() if keys else pd.DataFrame(index=[0])
    starts = time_field.calendar.start_time
    if len(steps) * len(series) <= MAX_ROWS:
        wanted = pd.DataFrame({time_field.field: [*map(starts, steps)]}).merge(series, how="cross")
    else:  # the ends of each empty stretch draw the same line
        index = present[time_field.field].map(time_field.calendar.index_of)
        beside = ((index + way).clip(steps[0], steps[-1]).map(starts) for way in (-1, 1))
        wanted = pd.concat([present.assign(**{time_field.field: one}) for one in beside])
    wanted = wanted.drop_duplicates().astype({time_field.field: present[time_field.field].dtype})
    found = wanted.merge(present, how="left", indicator=True)
    return found[found.pop("_merge") == "left_only"].copy()
