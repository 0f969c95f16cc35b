"""The funnel's tables, and the measures that it hands to the judge."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.compilers.guides.groups import named_groups
from wakeline.compilers.text.wording import Wording
from wakeline.sources.engines.base import Table
from wakeline.transforms.conversion.funnel import FunnelMeta, counted_between
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Comparison, Finding, Measure, Series
from wakeline.transforms.periods import Calendar

_QUESTION = 16  # as a weight, it gives the end-to-end comparison most of the chart's error rate
_REPEAT = 0.2  # a change from end to end mostly repeats one in some step


@dataclass(frozen=True)
class FunnelData:
    meta: FunnelMeta
    total: pd.DataFrame
    """By step. One that the table lacks is NaN."""
    groups: pd.DataFrame
    """The rows of `funnel`; none without `by`."""
    periods: pd.DataFrame
    """The users, by the period's number and by step."""
    complete: pd.DataFrame
    """Likewise, whether nearly all from the step before who will reach it have done so."""

    @classmethod
    def of(cls, data: Dataset) -> FunnelData:
        meta = FunnelMeta.of(data.tables["_funnel_total"])
        total, groups, periods = (
            data.tables[name].read(Table.frame)
            for name in ("_funnel_total", "funnel", "funnel_periods")
        )
        steps, calendar = range(1, len(meta.names) + 1), Calendar(meta.period, meta.week_start)
        total = total.set_index("step").drop(columns="name").astype(float).reindex(steps)
        groups = named_groups(meta.by, groups)
        index = pd.to_datetime(periods["period"]).map(calendar.index_of).astype("int64")
        cells, span = periods.set_index([index, "step"]), calendar.between(meta.first, meta.last)
        users, complete = (
            cells[name].astype(float).unstack().reindex(span, columns=steps)
            for name in ("users", "complete")
        )
        return cls(meta, total, groups, users, complete != 0)

    @property
    def calendar(self) -> Calendar:
        return Calendar(self.meta.period, self.meta.week_start)

    @property
    def sizes(self) -> pd.Series:
        if self.groups.empty:
            return pd.Series(dtype=float)
        return self.groups[self.groups["step"] == 1].set_index("group")["users"]

    @property
    def stages(self) -> list[tuple[int, int]]:
        """The steps between which conversion is judged: the two ends, and then neighbours."""
        count = len(self.meta.names)
        return list(dict.fromkeys([(1, count), *((n, n + 1) for n in range(1, count))]))

    @property
    def lost(self) -> pd.Series:
        """By step: the users who got no further, and no longer can."""
        return self.total["users"] - self.total["users"].shift(-1) - self.total["open"].fillna(0)

    def name(self, step: int) -> str:
        return self.meta.names[step - 1]

    def stage(self, start: int, end: int) -> str:
        return f"{self.name(start)} to {self.name(end)}"

    def rates(self, start: int, end: int) -> pd.Series:
        return self.periods[end] / self.periods[start].replace(0, np.nan)

    def is_known(self, start: int, end: int) -> pd.Series:
        return self.complete.loc[:, start + 1 : end].all(axis=1)

    def measures(self) -> Iterator[Measure]:
        """Where there are groups, how they differ from end to end is the chart's question."""
        has_groups = len(self.sizes) > 1
        for start, end in self.stages:
            is_whole, subject = (start, end) == self.stages[0], self.stage(start, end)
            if has_groups:
                users = self.groups.pivot(index="group", columns="step", values="users")
                users = users.reindex(columns=[start, end]).astype(float).dropna()
                users = users[users[start] > 0]
                yield Comparison(
                    "conversion",
                    f"conversion from {subject}",
                    list(users.index),
                    users[end] / users[start],
                    kind="rate",
                    subject=None if is_whole else subject,
                    base=users[start],
                    weight=_QUESTION if is_whole else 1,
                    summarise=is_whole,
                    counted=counted_between(start, end, self.meta.by),
                )
            yield self.series(start, end)

    def series(self, start: int, end: int) -> Series:
        """Conversion between two steps, by the period of entry."""
        is_whole, subject = (start, end) == self.stages[0], self.stage(start, end)
        return Series(
            "conversion",
            f"conversion from {subject}",
            self.calendar,
            self.periods.index[0],
            self.rates(start, end),
            kind="rate",
            subject=subject,
            base=self.periods[start],
            complete=self.is_known(start, end),
            weight=_REPEAT if is_whole and end > 2 else 1,
            counted=counted_between(start, end),
            summarise=is_whole and len(self.sizes) <= 1,
        )

    def summaries(self, words: Wording) -> Iterator[Finding]:
        meta, users, last = self.meta, self.total["users"], self.total.iloc[-1]
        whole = self.stage(*self.stages[0])
        if pd.notna(last["users"]):
            entered = words.counted(users[1], "user")
            said = f"{words.percent(last['share'])} of {entered} get from {whole}"
            said += f" within {words.duration(meta.within)}" if meta.within else ""
            if last["median_total_seconds"] > 0:
                said += f", half of them in {words.duration(last['median_total_seconds'])}"
            yield Finding("summary", f"{said}.", whole, value=last["share"], measure="conversion")
        lost = self.lost[self.lost > 0]
        if len(users) > 2 and len(lost):
            step, most = (int(by.index[int(by.argmax())]) for by in (lost / users, lost))
            said = (
                f"The weakest step is {self.stage(step, step + 1)}, where "
                f"{words.percent(lost[step] / users[step])} drop out "
                f"({words.counted(lost[step], 'user')})."
            )
            if (waiting := self.total["open"][step]) > lost[step] / 10:
                said += f" Another {words.number(waiting)} may yet go on."
            elif most != step:
                said += f" More, {words.number(lost[most])}, stop at {self.name(most)}."
            yield Finding("summary", said, self.name(step), value=lost[step] / users[step])
