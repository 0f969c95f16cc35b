"""The measure that a plain chart shows, as a series or a breakdown to test for findings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from wakeline.compilers.marks.numbers.formats import default_format, writer
from wakeline.compilers.marks.plain.data import DISCRETE, EMPTY, MAX_NAMES, Source, is_stacked
from wakeline.compilers.marks.plain.time_field import TimeField
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.findings import Breakdown, Comparison, Counted, Measure, Series
from wakeline.transforms.findings.drivers.aggregates import (
    as_grouping,
    counted_in,
    group_in,
    is_named,
    only,
    share_of,
    time_in,
)
from wakeline.transforms.findings.measures import Kind
from wakeline.transforms.grouping import Grouping, base_of, spread_of
from wakeline.transforms.periods import MAX_PERIODS

_KINDS: dict[str, Kind] = {"count": "count", "distinct": "count", "sum": "amount"}
_TEXT_ONLY = ("text", "rule")  # labels and thresholds repeat what another layer shows


@dataclass(frozen=True)
class DrawnMeasure:
    """The values of the chart's first layer that draws a measure against groups."""

    channel: Json
    groups: Json
    """The channel with the times or the categories."""
    frame: pd.DataFrame
    """`group`, `series` (empty text for the only one), `value`, and maybe `base` and `spread`."""
    how: str
    """As in `measures.aggregated`, or empty where that is not known."""
    is_stacked: bool
    is_share: bool
    series: list[str]
    """The fields that split it."""

    @classmethod
    def of(cls, source: Source) -> DrawnMeasure | None:
        for unit in source.units:
            for along, other in (("y", "x"), ("x", "y"), ("theta", "color")):
                values = source.values(unit, along, other)
                if values is None or unit["mark"]["type"] in _TEXT_ONLY:
                    continue
                if unit["encoding"][other]["type"] != "quantitative":
                    return cls._of_values(source, unit, along, other, values)
        return None

    @classmethod
    def _of_values(
        cls, source: Source, unit: Json, along: str, other: str, values: pd.Series
    ) -> DrawnMeasure | None:
        channel, stacked = unit["encoding"][along], along == "theta" or is_stacked(unit, along)
        field, keys = channel.get("field", ""), list(values.index.names)
        counted, aggregate = source.counted.get(field), channel.get("aggregate")
        how = counted.kind if counted else ""
        frame = values.astype(float).to_frame("value")
        if aggregate in ("mean", "average") and not counted:
            each = source.rows.groupby(keys, dropna=False)[field]
            frame["base"], frame["spread"], how = each.count().array, each.std().array, "mean"
        elif aggregate:  # a sum of counts is a count, but a sum of means is nothing that we know
            how = how if aggregate == "sum" and counted else aggregate
            how = "" if counted and aggregate == "sum" and how not in ("count", "sum") else how
        elif how == "mean" and base_of(field) in source.rows:
            for name, column in (("base", base_of(field)), ("spread", spread_of(field))):
                frame[name] = source.rows[column].to_numpy(float, na_value=np.nan)
        # Other fields split it into series, unless they only repeat a measure, as a colour may.
        drawn = (one for one in source.channels(*unit["encoding"]) if one.get("field") in keys[1:])
        series = list(dict.fromkeys(one["field"] for one in drawn if one["type"] in DISCRETE))
        names = values.index.to_frame(index=False)
        frame = frame.reset_index(drop=True).assign(group=names[keys[0]], series="")
        if series:
            frame["series"] = [", ".join(map(_name, row)) for row in names[series].to_numpy()]
        if frame.duplicated(["group", "series"]).any():
            if not stacked or how not in ("", "count", "sum"):
                return None
            frame = frame.groupby(["group", "series"])["value"].sum().reset_index()
            how = how or "sum"
        if frame["series"].nunique() > MAX_NAMES:
            return None
        stacked &= not unit["encoding"].keys() & {"xOffset", "yOffset"}
        groups = unit["encoding"][other]
        return cls(channel, groups, frame, how, stacked, source.is_share(channel), series)


def describe(source: Source, time_field: TimeField | None, words: Wording) -> Iterator[Measure]:
    if not (shown := DrawnMeasure.of(source)) or shown.frame["value"].isna().all():
        return
    described = _Description(shown, source, words)
    if time_field and shown.groups.get("field") == time_field.field:
        if time_field.calendar and time_field.is_regular and len(time_field.steps) <= MAX_PERIODS:
            yield from described.over_time(time_field)
    elif shown.groups["type"] in DISCRETE and shown.frame["group"].dtype.kind != "M":
        yield from described.by_category()


class _Description:
    def __init__(self, shown: DrawnMeasure, source: Source, words: Wording) -> None:
        self.shown, self.source, self.words = shown, source, words
        field = shown.channel.get("field", "")
        self.measure = source.names.get(field, "count")
        self.kind: Kind = _KINDS.get(shown.how, "mean")
        self.kind = "rate" if shown.is_share else self.kind
        of_events = source.is_events or source.grouping.table == "events"
        self.noun = "event" if of_events else "row"
        self.name = _in_a_sentence(shown.channel.get("title") or self.measure)
        if self.name == "count":
            self.name = f"the number of {words.many(self.noun)}"
        self.details: dict[str, Any] = {"kind": self.kind, "noun": self.noun}
        form = default_format(self.measure, source.counted.get(field), words)
        if form in ("money", "duration") and self.kind != "count":
            self.details["write"] = lambda value: writer(form, [value], words)(value)

    def over_time(self, time_field: TimeField) -> Iterator[Series]:
        assert time_field.calendar
        calendar, steps, shown = time_field.calendar, time_field.steps, self.shown
        frame = shown.frame.dropna(subset="group")
        frame = frame.assign(step=[*map(calendar.index_of, frame["group"])])
        whole = self.source.is_events or self.source.grouping.has_every_group
        empty = 0 if shown.how in _KINDS and whole else np.nan

        def wide(column: str, fill: Any) -> pd.DataFrame:
            cells = frame.set_index(["step", "series"])[column]
            return cells.unstack(fill_value=fill).reindex(steps, fill_value=fill)

        values = wide("value", empty)
        bases: dict[Any, Any] = dict(wide("base", 0).items()) if "base" in frame else {}
        lacking = set(time_field.incomplete_steps)
        details = {**self.details, "complete": [step not in lacking for step in steps]}
        adds_up = shown.is_stacked and shown.how in ("count", "sum") and whole
        total = values.sum(axis=1) if adds_up and not (values < 0).any(axis=None) else None
        largest = None  # it speaks for the chart where no total does
        if shown.channel.get("stack") == "normalize":
            largest = values.sum().idxmax()
            if total is None:
                return
            values = values.div(total.where(total > 0), axis=0)
            bases = dict.fromkeys(values, total) if shown.how == "count" else {}
            details |= {"kind": "rate", "write": None}
        elif total is not None and len(values.columns) > 1 and not self._is_folded:
            overall = {**details, "summarise": True, "counted": partial(self._counted, "")}
            yield Series(self.measure, self.name, calendar, steps.start, total, **overall)
        for subject, own in values.items():
            name = self._name_for(str(subject))
            if shown.channel.get("stack") == "normalize":
                name = f"{subject}’s share of {self.name.removeprefix('the number of ')}"
            yield Series(
                self.measure,
                name,
                calendar,
                steps.start,
                own.abs() if self._is_folded and not (own > 0).any() else own,
                subject=str(subject) or None,
                base=bases.get(subject),
                summarise=len(values.columns) == 1 or subject == largest,
                counted=partial(self._counted, str(subject)),
                **details,
            )

    def by_category(self) -> Iterator[Measure]:
        shown, grouping = self.shown, self.source.grouping
        frame = shown.frame.assign(group=self._group_names(shown.frame["group"]))
        if shown.how in _KINDS:
            total = grouping.totals.get(self.measure) if "aggregate" not in shown.channel else None
            whole = self.source.is_events or grouping.has_every_group
            adds_up = whole and shown.how != "distinct" and not self._is_folded
            if (total or adds_up) and shown.channel.get("stack") != "normalize":
                sums = frame.groupby("group")["value"].sum()
                yield Breakdown(
                    self.measure,
                    self.name.removeprefix("the number of "),
                    list(sums.index),
                    sums,
                    total=total,
                    count=grouping.group_count,
                    summarise=sums.eq(sums.max()).sum() == 1,
                    **{**self.details, "noun": self._noun},
                )
        elif "base" in frame:
            for subject, own in frame.groupby("series"):
                errors = own["spread"] / np.sqrt(own["base"])
                yield Comparison(
                    self.measure,
                    self._name_for(str(subject)),
                    list(own["group"]),
                    own["value"],
                    subject=str(subject) or None,
                    base=own["base"].fillna(0),
                    errors=None if self.kind == "rate" else errors,
                    summarise=not subject,
                    counted=partial(self._counted, str(subject)),
                    **self.details,
                )

    def _counted(self, subject: str) -> Counted | None:
        """The rows behind one series, or behind all of them together."""
        source, shown, grouping = self.source, self.shown, self._grouping
        measure = subject if self._is_folded else self.measure
        counted, along = counted_in(grouping, measure), source.names.get(shown.groups["field"])
        series = [source.names[field] for field in shown.series] if subject else []
        if self._is_folded:  # one of the fields has the measures' names
            series = series[1:]
        if not (counted and along in grouping.by and grouping.by.keys() >= set(series)):
            return None
        if self.shown.how != grouping.measures[measure].kind:  # such as a mean of counts
            return None
        if series:
            is_own = is_named(grouping, series, subject, EMPTY)
            is_share = shown.channel.get("stack") == "normalize"
            counted = (share_of if is_share else only)(counted, is_own)
        elif shown.channel.get("stack") == "normalize":
            return None
        if shown.frame["group"].dtype.kind == "M":
            return replace(counted, time=time_in(grouping, along))
        values = shown.frame["group"].dropna().drop_duplicates()
        names = dict(zip(values.tolist(), self._group_names(values), strict=True))
        return replace(counted, group=group_in(grouping, along, names, EMPTY))

    @property
    def _grouping(self) -> Grouping:
        """Where Vega-Lite aggregates a table's own rows, the `aggregate` that would do the same."""
        source = self.source
        if source.grouping.measures or "aggregate" not in self.shown.channel:
            return source.grouping
        return as_grouping(source.table, source.names.values(), self.measure, self.shown.how)

    @property
    def _noun(self) -> str:
        return _in_a_sentence(self.shown.groups.get("title") or "group")

    def _group_names(self, groups: pd.Series) -> pd.Series:
        names = groups.map(_name)
        return self._noun + " " + names if pd.api.types.is_numeric_dtype(groups) else names

    @property
    def _is_folded(self) -> bool:
        """Whether the series are folded columns, each a measure of its own."""
        return self.shown.channel.get("field", "") == self.source.folded

    def _name_for(self, subject: str) -> str:
        if subject and self._is_folded:
            return f"“{subject.replace('_', ' ')}”"
        return f"{self.name} for {subject}" if subject else self.name


def _name(value: Any) -> str:
    return EMPTY if pd.isna(value) else str(value)


def _in_a_sentence(title: Any) -> str:
    """Without its opening capital, unless that is part of an abbreviation."""
    text = " ".join(map(str, title)) if isinstance(title, list) else str(title).strip()
    return text if text[1:2].isupper() else text[:1].lower() + text[1:]
