"""`retention`: the share of users who come back, by the time since their own start."""

from __future__ import annotations

from collections.abc import Callable, Collection
from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal, Self

import numpy as np
import pandas as pd

from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.grammar.options import Weekday
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.conversion import survival
from wakeline.transforms.conversion.ages import age, judged_ages
from wakeline.transforms.conversion.conditions import EventFilter, reading
from wakeline.transforms.conversion.groups import By, group_name, with_groups
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted, wilson_interval
from wakeline.transforms.loyalty.subscriptions import Subscriptions, lasting
from wakeline.transforms.periods import (
    PERIODS,
    Calendar,
    Period,
    choose_period,
    grain_of_events,
    time_range,
)
from wakeline.transforms.step import Contract, Known, Step, UserCount

MAX_AGES = 1_000
MAX_COHORTS = 24
_COHORT_SIZE = 20  # users that a chosen cohort should have
Curves = Callable[[str], pd.DataFrame]
"""A curve for each value of a column: `group`, `cohort`, or `everyone`, which has one value."""


class RetentionMeta(Meta):
    """Of the table `_retention_total`."""

    period: Period
    cohort: Period
    week_start: Weekday
    mode: Literal["on", "on-or-after", "survival"]
    start: str | None
    back: str | None
    """What the events that start and return are called, unless they are any."""
    by: str | None
    first: datetime
    last: datetime
    """Of the starts."""
    is_cut: bool
    """Whether there are more ages than the limit."""


class Retention(Step):
    """Find the share of users who return at each age. Age n is from n to n + 1 periods after the
    user's own first start, and has only the users for whom all of it lies within the data. With the
    role `end` it is the share of subscriptions that still run after n periods."""

    short_form = "period"

    period: Period | None = None
    """The unit of age. By default, chosen from the data."""
    start: EventFilter | None = None
    """The events that can be a user's start: a value of the role `page`, or a condition. By
    default, any event."""
    return_: EventFilter | None = None
    """The events that count as a return. By default, any event."""
    mode: Literal["on", "on-or-after"] = "on"
    """With `on`, a user counts in week 4 only if they return in it. With `on-or-after`, any later
    return counts too."""
    by: By | None = None
    """A column or an expression that puts users in groups, by its value at their start."""
    cohort: Period | None = None
    """The period by which users are put in cohorts. By default, chosen from the data."""

    def contract(self, known: Known) -> Contract:
        if "end" in known.roles and (self.return_ or self.mode != "on"):
            raise WakelineError(
                "with the role `end`, users stay until their subscription ends. Remove this, or "
                "count events with `fields: {end: none}`.",
                at=("return" if self.return_ else "mode",),
            )
        needs = reading(known, self._filters, self.by.columns(known.columns) if self.by else ())
        rests = ("share", "low", "high", *["amount"] * _has_money(known.roles))
        tables = ("retention", "retention_cohorts", "_retention_total")
        return replace(
            needs,
            optional=("end",) if "end" in known.roles else ("amount",),
            adds_tables=(*tables, "_retention_users"),
            user_counts=dict.fromkeys(tables, UserCount("users", parts={"returned": rests})),
            windowed=True,
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time")
        is_survival = "end" in data.roles
        data = lasting(data) if is_survival else data
        for at, one in self._filters.items():
            may_lack = data.is_facet and at == ("return",)
            if not may_lack and data.where(one.test(data)).events.is_empty():
                raise one.unmatched(data, at)
        entry = self.start.test(data) if self.start else lit(True)
        starts = _starts(data, entry)
        query = "select min(start), max(start), count(*) from $starts"
        first, last, count = data.engine.row(sql(query, starts=starts))
        if first is None:
            assert data.window is not None
            raise data.window.missed(*time_range(data))
        grain = grain_of_events(data.unsplit, Calendar(timedelta(hours=1)))
        end = _exported(data.unsplit) if is_survival else _end_of(data.unsplit, grain)
        calendar = Calendar(self.period or _age_unit(first, end, grain))
        longer = PERIODS[PERIODS.index(calendar.period) :]
        most = min(max(count / _COHORT_SIZE, 4), MAX_COHORTS)
        cohort = self.cohort or choose_period(first, last, longer, most).period
        cohorts = Calendar(cohort, data.run.week_start)
        query = "select *, $cohort as cohort, $reached as reached from $starts"
        names = {"cohort": cohorts.index(col("start")), "starts": starts}
        aged = sql(query, reached=age(calendar, col("start"), lit(end)), **names)
        groups = self.by.users(data, entry) if self.by else None
        users = with_groups(data.engine.view("aged", aged), groups)
        curves, people = (_survival if is_survival else self._returns)(data, users, calendar, end)

        total = curves("everyone").drop(columns="everyone")
        if len(total) < 2:
            raise WakelineError(
                f"the data ends before any user has had a whole {calendar.noun} in which to come "
                "back. Choose a shorter `period`.",
                at=("period",),
            )
        by_cohort = curves("cohort")
        cohorts.span(data, by_cohort["cohort"], "cohort")
        by_cohort["cohort"] = by_cohort["cohort"].map(cohorts.iso)
        sizes = by_cohort.pop("size")
        by_cohort["complete"] = by_cohort["users"] == sizes
        total = total.drop(columns="size")
        own = curves("group").drop(columns="size") if self.by else total
        meta = RetentionMeta(
            period=calendar.period,
            cohort=cohort,
            week_start=data.run.week_start,
            mode="survival" if is_survival else self.mode,
            start=self.start.label if self.start else None,
            back=self.return_.label if self.return_ else None,
            by=str(self.by) if self.by else None,
            first=first,
            last=last,
            is_cut=len(total) == MAX_AGES,
        )
        if meta.is_cut:
            data.report.warn(f"only {MAX_AGES:,} ages are counted. Choose a longer `period`")
        engine = data.engine
        return data.adding(
            retention=engine.load("retention", own, (*["group"] * bool(self.by), "age")),
            retention_cohorts=engine.load("retention_cohorts", by_cohort, ("cohort", "age")),
            _retention_users=people,
            _retention_total=meta.on(engine.load("retention_total", total, ("age",))),
        )

    def settled(self, result: Dataset) -> Self:
        meta = RetentionMeta.of(result.tables["_retention_total"])
        return self.model_copy(update={"period": meta.period, "cohort": meta.cohort})

    @property
    def _filters(self) -> dict[KeyPath, EventFilter]:
        named = {"start": self.start, "return": self.return_}
        return {(key,): one for key, one in named.items() if one}

    def _returns(
        self, data: Dataset, users: Table, calendar: Calendar, end: datetime
    ) -> tuple[Curves, Table]:
        """Each figure is a sum over the users who count at an age. So it is tallied as changes from
        one age to the next, which needs no row for each user and age."""
        query = """
            select __user as "user", __start as start, __group as "group", __cohort as cohort,
                   __reached as reached, $age as age, max(case when $is_back then 1 else 0 end) as
                   is_back, sum(coalesce($amount, 0)) as amount
            from $events e join (select "user" as __user, start as __start, "group" as __group,
                                        cohort as __cohort, reached as __reached from $users) u
            on $user = __user where $time >= __start group by 1, 2, 3, 4, 5, 6"""
        names: dict[str, Sql] = {role: data.role(role) for role in ("user", "time")}
        names["amount"] = data.role("amount", lit(0))
        names["is_back"] = self.return_.test(data) if self.return_ else lit(True)
        names["age"] = age(calendar, col("__start"), names["time"])
        cells = data.engine.store("ages", sql(query, events=data.events, users=users, **names))
        test = "=" if self.mode == "on" else ">="
        flags = ", ".join(
            f"max(case when age {test} {n} then is_back else 0 end) as at_{n}"
            for n in judged_ages(calendar)
        )
        query = f"""select "user", start as "time", "group", cohort, reached, {flags},
                           coalesce(max(case when is_back = 1 then age + 1 end), 0) as gone,
                           sum(case when age < reached then amount else 0 end) as amount
                    from $cells group by 1, 2, 3, 4, 5"""
        people = data.engine.store("people", sql(query, cells=cells))
        query = """
            select "group", cohort, least(age, $most) as age, sum(users) as users,
                   sum(size) as size, sum(returned) as returned, sum(staying) as staying,
                   sum(amount) as amount
            from (select "group", cohort, age, 0 as users, 0 as size, is_back as returned,
                         0 as staying, amount from $cells where age < reached
                  union all select "group", cohort, 0, 1, 1, 0, 1, 0 from $people
                  union all select "group", cohort, reached, -1, 0, 0, 0, -amount from $people
                  union all select "group", cohort, least(gone, reached), 0, 0, 0, -1, 0
                            from $people
            ) as changes group by 1, 2, 3 order by 1, 2, 3"""
        found = sql(query, cells=cells, people=people, most=MAX_AGES)
        changes = data.engine.frame(found).assign(everyone="")

        def curve(rows: pd.DataFrame) -> pd.DataFrame:
            figures = rows.groupby("age")[["users", "size", "returned", "staying", "amount"]].sum()
            figures = figures.reindex(range(int(rows["age"].max())), fill_value=0).astype(float)
            sums = figures.cumsum()
            back = figures["returned"] if self.mode == "on" else sums["staying"]
            low, high = wilson_interval(back.to_numpy(), sums["users"].to_numpy())
            found = {"users": sums["users"], "returned": back, "size": sums["size"]}
            frame = pd.DataFrame(found).astype(np.int64).rename_axis("age").reset_index()
            frame = frame.assign(share=frame["returned"] / frame["users"], low=low, high=high)
            if _has_money(data.roles):
                frame["amount"] = (sums["amount"] / sums["users"]).round(6).to_numpy()
            return frame

        return lambda key: _for_each(changes, key, curve), people


def counted_at(meta: RetentionMeta, at: int) -> Counted | None:
    """Retention at one age, by cohort or by group, for `drivers`."""
    if at not in judged_ages(Calendar(meta.period)):
        return None
    value, counts = col(f"at_{at}"), sql("reached > $age", age=at)
    return Counted(table="_retention_users", value=value, where=counts, group=group_name(meta.by))


def _survival(
    data: Dataset, users: Table, calendar: Calendar, end: datetime
) -> tuple[Curves, Table]:
    people = survival.lives(data, users, calendar, end)
    lives = survival.with_ages(people, calendar, end).assign(everyone="")

    def curve(rows: pd.DataFrame) -> pd.DataFrame:
        return survival.kaplan_meier(rows, MAX_AGES).assign(size=rows["users"].sum())

    return lambda key: _for_each(lives, key, curve), people


def _for_each(
    rows: pd.DataFrame, key: str, curve: Callable[[pd.DataFrame], pd.DataFrame]
) -> pd.DataFrame:
    curves = {value: curve(part) for value, part in rows.groupby(key)}
    return pd.concat(curves, names=[key, None]).reset_index(key).reset_index(drop=True)


def _starts(data: Dataset, entry: Sql) -> Table:
    """`user` and `start`. A window chooses among first starts, so nobody is new because of it."""
    query = """select * from (select $user as "user", min($time) as start from $events
                              where $entry group by 1) as starts where $counts"""
    counts = data.window.holds(col("start")) if data.window else True
    names = {"user": data.role("user"), "time": data.role("time"), "events": data.events}
    return data.engine.store("starts", sql(query, entry=entry, counts=counts, **names))


def _end_of(data: Dataset, grain: Calendar | None) -> datetime:
    """A date with no time of day covers its whole day, and one that stands for a month, that."""
    last = time_range(data)[1]
    return grain.start_time(grain.index_of(last) + 1) if grain and grain.whole_days else last


def _exported(data: Dataset) -> datetime:
    rows = Subscriptions.of(data)
    return rows.exported(choose_period(rows.first, rows.last))


def _age_unit(first: datetime, end: datetime, grain: Calendar | None) -> Period:
    most = {"day": 62, "week": 40, "month": 72, "quarter": 60}
    period = choose_period(first, end, most=most, grain=grain, fractional=True).period
    assert isinstance(period, str)
    return period


def _has_money(roles: Collection[str]) -> bool:
    return "amount" in roles and "end" not in roles
