"""`funnel`: how many users take each of some steps in order, and how long they take."""

from __future__ import annotations

from dataclasses import replace
from datetime import datetime, timedelta
from typing import Literal, NamedTuple, Self

from pydantic import Field

from wakeline.grammar.errors import KeyPath, WakelineError, within
from wakeline.grammar.options import Duration, Weekday
from wakeline.sources.engines.base import Meta
from wakeline.sources.sql import INSTANT, Sql, col, sql
from wakeline.transforms.conversion.arms import Split, check_arms
from wakeline.transforms.conversion.chains import FOREVER, ChainRules, chains_in_sql, step_mask
from wakeline.transforms.conversion.conditions import EventFilter, reading
from wakeline.transforms.conversion.groups import By, group_name, with_groups
from wakeline.transforms.conversion.stream import can_stream, chains_in_stream
from wakeline.transforms.conversion.tables import USER_COLUMNS, FunnelTables, totals
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted
from wakeline.transforms.periods import Calendar, Period, choose_period, grain_of_events
from wakeline.transforms.step import Contract, Known, Step, UserCount

MAX_STEPS = 10
_MICROSECOND = timedelta(microseconds=1)
_ENTRIES = 100  # that a chosen period should have


class FunnelMeta(Meta):
    """Of the table `_funnel_total`."""

    names: tuple[str, ...]
    within: float | None
    """In seconds."""
    is_strict: bool
    unless: str | None
    by: str | None
    period: Period
    week_start: Weekday
    first: datetime
    last: datetime
    """Of the entries that count."""


class _Matches(NamedTuple):
    masks: list[int]
    events: int
    entries: int
    first: datetime
    last: datetime
    end: int


class Funnel(Step):
    """Count the users who take some steps in order. Each gets as far as their longest chain of
    events from any entry, which is an event of the first step."""

    short_form = "steps"

    steps: tuple[EventFilter, ...] = Field(min_length=2, max_length=MAX_STEPS)
    """The steps, in order: values of the role `page`, or conditions."""
    within: Duration | None = None
    """The longest time allowed from the first step to the last. By default there is no limit."""
    order: Literal["loose", "strict"] = "loose"
    """With `loose`, other events may come between two steps. With `strict`, they may not."""
    unless: EventFilter | None = None
    """Events that end an attempt, such as a cancellation."""
    by: By | None = None
    """A column or an expression that puts users in groups, by its value at their first entry."""
    split: Split | None = None
    """The planned sizes of an A/B test's groups: `equal`, or as in `{control: 90, new: 10}`. You
    get a warning if the real sizes differ by more than chance."""
    period: Period | None = None
    """The period of conversion over time. By default, chosen from the data."""

    def contract(self, known: Known) -> Contract:
        if self.split and not self.by:
            raise WakelineError("`split` needs `by`, the column with the arms.", at=("split",))
        needs = reading(known, self._filters, self.by.columns(known.columns) if self.by else ())
        steps = UserCount("users", parts={"open": ()})
        counts = {"funnel": steps, "_funnel_total": steps, "funnel_periods": UserCount("users")}
        finished = {"finished": ("share", "median_seconds"), "open": ()}
        counts["funnel_totals"] = UserCount("entered", parts=finished)
        return replace(
            needs,
            adds_tables=(*counts, "funnel_users", "_funnel_entries"),
            table_columns={"funnel_users": ("user", *["group"] * bool(self.by), *USER_COLUMNS)},
            user_counts=counts,
            windowed=True,
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.complete("user", "time")
        tests = [step.test(data) for step in self.steps]
        if data.window:
            tests[0] = sql("$a and $b", a=tests[0], b=data.window.holds(data.role("time")))
        matches = self._matches(data, tests)
        period = self.period or _period_for(data, matches)
        rules = ChainRules(
            data,
            tests,
            matches.masks,
            self.within // _MICROSECOND if self.within else FOREVER,
            self.unless.test(data) if self.unless else None,
            self.order == "strict",
            Calendar(period, data.run.week_start),
            matches.end,
        )
        chains = can_stream(rules, matches.events) and chains_in_stream(rules)
        counts = FunnelTables.of(chains or chains_in_sql(rules), rules, self._names)
        groups = self.by.users(data, tests[0]) if self.by else None
        users = with_groups(counts.best, groups)
        total = counts.by_step(with_groups(counts.best, None)).drop(columns="group")
        steps = counts.by_step(users) if self.by else total
        if self.by:
            check_arms(data, str(self.by), self.split, steps[steps["step"] == 1])
        meta = FunnelMeta(
            names=self._names,
            within=self.within.total_seconds() if self.within else None,
            is_strict=rules.strict,
            unless=self.unless.label if self.unless else None,
            by=str(self.by) if self.by else None,
            period=period,
            week_start=data.run.week_start,
            first=matches.first,
            last=matches.last,
        )
        engine, keys = data.engine, ["group"] * bool(self.by)
        return data.adding(
            funnel=engine.load("funnel", steps, (*keys, "step")),
            funnel_periods=engine.load("funnel_periods", counts.by_period(), ("period", "step")),
            funnel_totals=engine.load("funnel_totals", totals(total)),
            funnel_users=counts.by_user(users, keys),
            _funnel_total=meta.on(engine.load("funnel_total", total, ("step",))),
            _funnel_entries=counts.timely,
        )

    def settled(self, result: Dataset) -> Self:
        period = FunnelMeta.of(result.tables["_funnel_total"]).period
        return self.model_copy(update={"period": period})

    @property
    def _filters(self) -> dict[KeyPath, EventFilter]:
        steps: dict[KeyPath, EventFilter] = {("steps", n): s for n, s in enumerate(self.steps)}
        return steps | ({("unless",): self.unless} if self.unless else {})

    @property
    def _names(self) -> tuple[str, ...]:
        """A repeated step is numbered: `buy`, `buy (2)`."""
        labels = [step.label for step in self.steps]
        repeats = [labels[: n + 1].count(label) for n, label in enumerate(labels)]
        return tuple(f"{a} ({n})" if n > 1 else a for a, n in zip(labels, repeats, strict=True))

    def _matches(self, data: Dataset, tests: list[Sql]) -> _Matches:
        """One pass, which also refuses a step that no row matches."""
        stop = [self.unless.test(data)] if self.unless else []
        query = "select $mask, count(*), min($t), max($t), max($instant) from $events group by 1"
        names = {"t": data.role("time"), "instant": col(INSTANT), "events": data.events}
        with within("steps"):
            found = data.engine.rows(sql(query, mask=step_mask([*tests, *stop]), **names))
        for bit, (at, one) in enumerate(self._filters.items()):
            # A facet may lack a step that the whole data has. Then nobody there takes it.
            if not any(mask >> bit & 1 for mask, *_ in found) and (not data.is_facet or not bit):
                if not bit and data.window and not data.where(one.test(data)).events.is_empty():
                    raise data.window.missed(min(r[2] for r in found), max(r[3] for r in found))
                raise one.unmatched(data, at)
        entries = [row for row in found if row[0] & 1]
        return _Matches(
            masks=sorted({mask % (1 << len(tests)) for mask, *_ in found} - {0}),
            events=sum(count for mask, count, *_ in found if mask),
            entries=sum(row[1] for row in entries),
            first=min(row[2] for row in entries),
            last=max(row[3] for row in entries),
            end=_last_instant(data.unsplit) if data.is_facet else max(row[4] for row in found),
        )


def counted_between(start: int, end: int, by: str | None = None) -> Counted:
    """Conversion between two steps, for `drivers`: over time, or for each group of `by`."""
    value, where = (sql("step >= $step", step=step) for step in (end, start))
    if by is None:
        return Counted(table="_funnel_entries", value=value, where=where)
    group = group_name(by)
    return Counted(table="funnel_users", value=value, where=where, time=col("entered"), group=group)


def _last_instant(data: Dataset) -> int:
    query = sql("select max($instant) from $events", instant=col(INSTANT), events=data.events)
    return int(data.engine.row(query)[0])


def _period_for(data: Dataset, matches: _Matches) -> Period:
    grain = grain_of_events(data, Calendar("day"))
    most = min(max(matches.entries / _ENTRIES, 20), 60)
    period = choose_period(matches.first, matches.last, most=most, grain=grain).period
    assert isinstance(period, str)
    return period
