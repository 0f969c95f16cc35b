"""What a river draws: a value for each topic at each time, read from the declared tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags, Floats, ratio
from wakeline.transforms.attention.series import SERIES, Given
from wakeline.transforms.attention.volume import SHOWN, Volume
from wakeline.transforms.attention.words import CLOUDS, SAMPLES, Eras
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.periods import Calendar
from wakeline.transforms.window import Window

Span = tuple[datetime, datetime]


@dataclass(frozen=True, eq=False)
class Leaders:
    """What the model adds to a series. Arrays start with the axis time."""

    groups: list[str]
    competition: Floats
    """By topic and group, as is `cooperation`."""
    cooperation: Floats
    similarity: Floats
    """By topic and other topic."""
    shifts: Floats
    """Since the time before, by group, source and target."""


@dataclass(frozen=True, eq=False)
class Series:
    kind: Literal["share", "posts", "power", "value"]
    topics: list[str]
    spans: list[Span]
    """The period or window of each time. A moment starts and ends at once."""
    extent: Span
    values: Floats
    """By time and topic. Zero where not `known`."""
    known: Flags
    calendar: Calendar | None = None
    leaders: Leaders | None = None
    posts: Floats | None = None
    """The counts behind the values of attention."""
    merged: int = 1
    """How many of the original times each column is the mean of."""
    partial: bool = False
    """A value of 0 may stand for a few posts that are not given."""
    incomplete: Sequence[Span] = ()
    """The periods that the data covers only in part."""

    @property
    def times(self) -> list[datetime]:
        """Where each column stands."""
        first, last = self.extent
        return [min(max(start + (end - start) / 2, first), last) for start, end in self.spans]

    @property
    def alive(self) -> Flags:
        """From each topic's first known value to its last."""
        since, until = (np.maximum.accumulate(k, axis=0) for k in (self.known, self.known[::-1]))
        return since & until[::-1]

    @property
    def drawn(self) -> list[str]:
        """The topics that have a strip."""
        return [name for name, known in zip(self.topics, self.known.T, strict=True) if known.any()]

    @property
    def means(self) -> Floats:
        return ratio(self.values.sum(axis=0), self.known.sum(axis=0) * 1.0)

    @property
    def is_signed(self) -> bool:
        return self.sides != (1,)

    @property
    def sides(self) -> tuple[int, ...]:
        """The halves that the river has: 1 is the upper."""
        if self.leaders or self.values.min() < 0 < self.values.max():
            return 1, -1
        return (-1,) if self.values.min() < 0 else (1,)

    def nearest(self, topic: int, moment: datetime) -> int:
        """The time of a strip that holds a moment, or else whose middle is nearest."""
        times = self.times

        def distance(time: int) -> tuple[bool, timedelta]:
            return not self.spans[time][0] <= moment < self.spans[time][1], abs(
                times[time] - moment
            )

        return min(np.flatnonzero(self.alive[:, topic]).tolist(), key=distance)

    def peak(self, topic: int) -> int:
        """The time at which a strip is thickest."""
        return int(np.where(self.alive[:, topic], np.abs(self.values[:, topic]), -1).argmax())

    def cut(self, window: Window | None) -> Series:
        """The periods that the window overlaps, or the model's windows whose middles it holds."""
        if not window:
            return self
        start, end = window.start, window.end
        kept = [t for t, (a, b) in enumerate(self.spans) if a < end and (b > start or a == start)]
        if not kept or not self.known[kept].any():
            raise window.missed(f"{self.spans[0][0]:%Y-%m-%d}", f"{self.spans[-1][1]:%Y-%m-%d}")
        extent = _reach([self.spans[time] for time in kept])
        if leaders := self.leaders:
            times = self.times
            nearest = min(kept, key=lambda time: abs(times[time] - start))
            kept = [time for time in kept if start <= times[time] < end] or [nearest]
            extent = max(start, self.spans[kept[0]][0]), min(end, self.spans[kept[-1]][1])
            arrays = {k: v[kept] for k, v in vars(leaders).items() if k != "groups"}
            leaders = Leaders(leaders.groups, **arrays)
        spans, values, known = [self.spans[t] for t in kept], self.values[kept], self.known[kept]
        cut = replace(self, spans=spans, extent=extent, values=values, known=known, leaders=leaders)
        return replace(cut, incomplete=[span for span in self.incomplete if span in spans])

    def within(self, most: int) -> Series:
        """At most `most` columns, each the mean of the known values of some consecutive times."""
        count = len(self.spans)
        size = -(-count // most)
        if size == 1:
            return self
        starts = np.arange(0, count, size)
        known = np.add.reduceat(self.known.astype(float), starts)

        def mean(values: Floats) -> Floats:
            shape = known.shape + (1,) * (values.ndim - 2)
            flags = self.known.reshape(self.known.shape + shape[2:])
            return ratio(np.add.reduceat(values * flags, starts), known.reshape(shape))

        leaders = self.leaders and replace(
            self.leaders,
            competition=mean(self.leaders.competition),
            cooperation=mean(self.leaders.cooperation),
            similarity=mean(self.leaders.similarity),
            shifts=_net(np.add.reduceat(self.leaders.shifts, starts)),
        )
        return replace(
            self,
            spans=[
                (self.spans[a][0], self.spans[min(a + size, count) - 1][1])
                for a in range(0, count, size)
            ],
            values=mean(self.values),
            known=known > 0,
            leaders=leaders,
            posts=None if self.posts is None else np.add.reduceat(self.posts, starts),
            merged=size,
        )


def _net(shifts: Floats) -> Floats:
    return np.maximum(shifts - shifts.swapaxes(2, 3), 0)


def _reach(spans: list[Span]) -> Span:
    """Of periods or moments: all of them, and half a step beyond the first and the last."""
    times = [start + (end - start) / 2 for start, end in spans]
    if all(a < b for a, b in spans) and (len(spans) == 1 or spans[0][1] == spans[1][0]):
        return spans[0][0], spans[-1][1]
    before = after = timedelta(minutes=30)
    if len(times) > 1:
        before, after = (times[1] - times[0]) / 2, (times[-1] - times[-2]) / 2
    first = times[0] - min(before, times[0] - datetime.min)
    last = times[-1] + min(after, datetime.max - times[-1])
    return min(first, spans[0][0]), max(last, spans[-1][1])


@dataclass(frozen=True, eq=False)
class Words:
    eras: Eras
    clouds: pd.DataFrame
    samples: pd.DataFrame | None


@dataclass(frozen=True, eq=False)
class RiverData:
    """All that is in the window."""

    series: Series
    """Of the main picture."""
    whole: Span
    """The time that it would cover without a window."""
    volume: Volume | None = None
    attention: Series | None = None
    model: Model | None = None
    powers: Series | None = None
    words: Words | None = None

    @classmethod
    def of(cls, tables: Mapping[str, Table], options: RiverOptions) -> RiverData:
        if SERIES in tables:
            given = tables[SERIES].read(_given)
            return cls(given.cut(options.window), given.extent)
        volume, attention = Volume.of(tables[SHOWN]), tables[SHOWN].read(_attention)
        if options.measure == "posts" and attention.posts is not None:
            attention = replace(attention, kind="posts", values=attention.posts)
        model = Model.of(tables["coopetition"]) if "coopetition" in tables else None
        powers = words = None
        if model and model.windows:
            # The window may hold posts that no fit covers.
            powers, window = _powers(model, tables), options.window
            ends = [
                span for span, known in zip(powers.spans, powers.known, strict=True) if any(known)
            ]
            met = not window or any(a < window.end and window.start < b for a, b in ends)
            powers = powers.cut(window) if met else None
        if CLOUDS in tables and len(clouds := tables[CLOUDS].read(Table.frame)):
            samples = tables[SAMPLES].read(Table.frame) if SAMPLES in tables else None
            words = Words(Eras.of(tables[CLOUDS]), clouds, samples)
        if model and powers and options.shows_powers(model.beaten):
            return cls(powers, model.timeline.extent, volume, attention, model, powers, words)
        return cls(attention, volume.whole.extent, volume, attention, model, powers, words)


def _attention(table: Table) -> Series:
    volume, rows = Volume.of(table), table.frame()
    line, totals = volume.timeline, np.array(volume.totals)[:, None]
    posts = np.zeros((line.count, len(volume.topics)))
    posts[rows["step"], rows["place"]] = rows["posts"]
    # A strip springs from its first post. One that has none is a line all along.
    born = np.maximum.accumulate(posts > 0, axis=0) | ~posts.any(axis=0)
    spans = [(line.start(step), line.start(step + 1)) for step in range(line.count)]
    shares, known = ratio(posts, totals), born & (totals > 0)
    known[volume.thin] = False
    return Series(
        "share",
        volume.topics,
        spans,
        line.extent,
        shares,
        known,
        line.clock,
        posts=posts,
        partial=not volume.has_every_count,
        incomplete=[spans[part.step] for part in volume.incomplete],
    )


def _given(table: Table) -> Series:
    given, rows = Given.of(table), table.frame()
    values = np.full((len(given.starts), len(given.topics)), np.nan)
    values[rows["step"], rows["place"]] = rows["value"]
    calendar = Calendar(given.length, given.week_start) if given.length else None
    spans = [
        (t, calendar.start_time(calendar.index_of(t) + 1) if calendar else t) for t in given.starts
    ]
    known = ~np.isnan(values)
    values, extent = np.nan_to_num(values), _reach(spans)
    incomplete = [spans[step] for step in given.incomplete]
    return Series(
        "value", given.topics, spans, extent, values, known, calendar, incomplete=incomplete
    )


def _powers(model: Model, tables: Mapping[str, Table]) -> Series:
    whole, parts, alike, moves = (
        tables[name].read(Table.frame)
        for name in ("coopetition", "contributions", "similarity", "shifts")
    )
    count, topics, groups = model.windows, len(model.topics), len(model.groups)
    similarity = np.tile(np.eye(topics), (count, 1, 1))
    similarity[similarity == 0] = alike["similarity"]
    shifts = np.zeros((count, groups, topics, topics))
    axes = {"window": whole["window"].unique(), "group": model.groups}
    names = {**axes, "source": model.topics, "target": model.topics}
    shifts[tuple(pd.Index(v).get_indexer(moves[k]) for k, v in names.items())] = moves["share"]
    competition, cooperation = (
        parts[power].to_numpy().reshape(count, topics, groups)
        for power in ("competition", "cooperation")
    )
    spans = model.spans
    return Series(
        kind="power",
        topics=model.topics,
        spans=spans,
        extent=(spans[0][0], spans[-1][1]),
        values=whole["power"].to_numpy().reshape(count, topics),
        known=whole["fitted"].to_numpy().reshape(count, topics),
        calendar=model.timeline.clock,
        leaders=Leaders(model.groups, competition, cooperation, similarity, shifts),
    )
