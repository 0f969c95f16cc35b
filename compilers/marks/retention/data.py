"""The retention tables, and the measures that the mark hands to the judge."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import pandas as pd

from wakeline.compilers.guides.groups import named_groups
from wakeline.compilers.guides.rates import rate_format
from wakeline.compilers.text.wording import Wording, joined
from wakeline.sources.engines.base import Table
from wakeline.transforms.conversion.ages import MAIN_AGES
from wakeline.transforms.conversion.plateau import Plateau, oldest_differ, plateau
from wakeline.transforms.conversion.retention import RetentionMeta, counted_at
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Comparison, Finding, Measure, Series
from wakeline.transforms.periods import Calendar

_OLD_ENOUGH = 0.15  # of the users. Fewer are only the earliest cohorts, and give a ragged curve


@dataclass(frozen=True)
class RetentionData:
    meta: RetentionMeta
    total: pd.DataFrame
    groups: pd.DataFrame
    """The rows of `retention`; none without `by`."""
    cohorts: pd.DataFrame
    """With each cohort as its period's number."""

    @classmethod
    def of(cls, data: Dataset) -> RetentionData:
        meta = RetentionMeta.of(data.tables["_retention_total"])
        total, groups, cohorts = (
            data.tables[name].read(Table.frame)
            for name in ("_retention_total", "retention", "retention_cohorts")
        )
        groups = named_groups(meta.by, groups)
        calendar = Calendar(meta.cohort, meta.week_start)
        numbers = pd.to_datetime(cohorts["cohort"]).map(calendar.index_of).astype("int64")
        return cls(meta, total, groups, cohorts.assign(cohort=numbers))

    @property
    def calendar(self) -> Calendar:
        """That of the cohorts."""
        return Calendar(self.meta.cohort, self.meta.week_start)

    @property
    def span(self) -> range:
        return self.calendar.between(self.meta.first, self.meta.last)

    @property
    def sizes(self) -> pd.Series:
        if self.groups.empty:
            return pd.Series(dtype=float)
        drawn = self.groups["group"][self.groups["share"].notna() & (self.groups["age"] > 0)]
        starts = self.groups[(self.groups["age"] == 0) & self.groups["group"].isin(drawn)]
        return starts.set_index("group")["users"]

    @property
    def first_age(self) -> int:
        """Where a start is itself a return, age 0 says nothing."""
        is_everyone = self.total["share"].iloc[:1].eq(1).all()
        return int(is_everyone and self.meta.mode != "survival")

    def shown(self, curve: pd.DataFrame) -> pd.DataFrame:
        """Without the last ages, where those are known for too few users."""
        is_known = curve["share"].notna() & (curve["users"] >= _OLD_ENOUGH * curve["users"].max())
        return curve[is_known & (curve["age"] >= self.first_age)]

    @cached_property
    def curve(self) -> pd.DataFrame:
        return self.shown(self.total)

    @cached_property
    def main_ages(self) -> list[int]:
        known = self.curve["age"].tolist()
        ages = [age for age in MAIN_AGES[self.meta.period] if age in known]
        return ages if len(ages) > 1 else sorted({*ages, *known[-1:]} - {0})

    @cached_property
    def plateau(self) -> Plateau | None:
        return plateau(self.cohorts[self.cohorts["age"].isin(self.curve["age"])])

    def at(self, age: int) -> str:
        """`on day 7`, `in week 4`, `after 3 months`."""
        unit = self.meta.period
        if self.meta.mode == "survival":
            return f"after {age} {unit}{'s' * (age != 1)}"
        return f"{'on' if unit == 'day' else 'in'} {unit} {age}" + " or later" * (
            self.meta.mode != "on"
        )

    def title(self, age: int) -> str:
        return f"{self.meta.period} {age} retention"

    def by_cohort(self, age: int) -> pd.DataFrame:
        own = self.cohorts[self.cohorts["age"] == age].set_index("cohort").reindex(self.span)
        figures = own[["share", "users"]].astype(float)
        return figures.assign(complete=own["complete"].ne(False).fillna(True))

    def series(self, age: int, words: Wording) -> Series:
        """Retention at one age, by cohort."""
        name, rates = self.title(age), self.by_cohort(age)
        return Series(
            "retention",
            f"new {words.many('user')}’ {name}",
            self.calendar,
            self.span.start,
            rates["share"],
            kind="rate",
            subject=name,
            base=rates["users"],
            complete=rates["complete"],
            warm_up=None if self.meta.start or self.meta.mode == "survival" else "falls",
            counted=counted_at(self.meta, age),
            summarise=age == self.main_ages[0] and len(self.span) > 4 and self.groups.empty,
        )

    def measures(self, words: Wording) -> Iterator[Measure]:
        for age in self.main_ages:
            yield self.series(age, words)
            if len(own := self.groups[self.groups["age"] == age].dropna(subset="share")) > 1:
                yield Comparison(
                    "retention",
                    f"retention {self.at(age)}",
                    list(own["group"]),
                    own["share"],
                    kind="rate",
                    base=own["users"],
                    summarise=age == self.main_ages[0],
                    counted=counted_at(self.meta, age),
                )

    def summaries(self, words: Wording) -> Iterator[Finding]:
        if not self.main_ages:
            return
        meta, curve, first = self.meta, self.curve.set_index("age"), self.main_ages[0]
        verb = "still subscribe" if meta.mode == "survival" else "come back"
        verb += f" for {meta.back}" if meta.back else ""
        who = f"of {words.many('user')} {verb} "
        parts = [
            f"{rate_format(words)(curve['share'][age])} {who if age == first else ''}{self.at(age)}"
            for age in self.main_ages
        ]
        said, share = f"{joined(parts)}.", curve["share"][first]
        yield Finding("summary", said, self.title(first), value=share, measure="retention")
        if shares := oldest_differ(self.cohorts, first, curve.index[-1]):
            old, young = map(rate_format(words), shares)
            yield Finding(
                "caveat",
                f"Only the earliest starters reach the later ages, and they differ: {old} of them "
                f"{verb} {self.at(first)}, against {young} of the rest.",
            )
        if flat := self.plateau:
            level = f"at about {rate_format(words)(flat.share)}"
            said = f"Retention levels off {level} from {meta.period} {flat.age}."
            if flat.age == curve.index[0]:
                said = f"Retention hardly changes with age: it stays {level}."
            yield Finding("summary", said, "plateau", value=flat.share)
        if "amount" in curve and (spent := curve["amount"][last := self.main_ages[-1]]) > 0:
            yield Finding(
                "summary",
                f"By the end of {meta.period} {last}, {words.measure('amount')} per "
                f"{words.one('user')} comes to {words.money(spent)}.",
                value=spent,
                measure="amount",
            )
