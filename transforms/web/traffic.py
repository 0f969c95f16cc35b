"""`traffic`: a site's sessions, views and failed requests over time."""

from __future__ import annotations

from datetime import timedelta

import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import Aggregation, Grouping, Timeline
from wakeline.transforms.periods import (
    PERIODS,
    AutoLength,
    Calendar,
    choose_period,
    time_range,
)
from wakeline.transforms.step import Contract, Known, Step, UserCount
from wakeline.transforms.web.clean import REQUESTS

_PERIODS = (timedelta(hours=1), timedelta(hours=6), *PERIODS)
_COUNTS = ("visitors", "sessions", "views", "requests", "failed", "failed_users")


class Traffic(Step):
    """Count sessions, page views, requests and failures by period. A bare string is the period."""

    short_form = "period"

    period: AutoLength = None
    """Such as `day`, `week` or `6h`. By default, one that suits the length of the log."""

    def contract(self, known: Known) -> Contract:
        return Contract(
            roles=("user", "time"),
            optional=("status",),
            tables={"paths": "paths"},
            adds_tables=("traffic",),
            user_counts={"traffic": UserCount("visitors", {"failed_users": ("failed",)})},
            windowed=True,
        )

    def apply(self, data: Dataset) -> Dataset:
        """Views count in the period in which their session starts. Requests are all the rows that
        `clean-log` was given: also those for files, and by robots."""
        window, time = data.window, data.role("time")
        first, last = time_range(data.unsplit)
        if window:
            first, last = max(first, window.start), min(last, window.end)
        period = self.period or choose_period(first, last, _PERIODS, most=70).period
        calendar = Calendar(period, data.run.week_start)
        views = sql(
            """select $step as step, count(distinct s.who) as visitors,
                      count(distinct s.visit) as sessions, count(*) as views
               from $views as s join $views as v on v.visit = s.visit
               where s.position = 2 and $inside group by 1""",
            step=calendar.index(col("moment", "s")),
            views=data.tables["_views"],
            inside=window.holds(col("moment", "s")) if window else lit(True),
        )
        requests = sql(
            """select $step as step, count(*) as requests, count(case when $failed then 1 end) as
                      failed, count(distinct case when $failed then $user end) as failed_users
               from $rows where $time is not null and $inside group by 1""",
            step=calendar.index(time),
            failed=sql("$status >= 400", status=data.role("status", lit(0))),
            user=data.role("user"),
            rows=_requests(data),
            time=time,
            inside=window.holds(time) if window else lit(True),
        )
        events = data.unsplit.events
        timeline = Timeline.covering("period", calendar, events, data.roles["time"], window)
        assert timeline is not None
        steps = calendar.span(data, range(*timeline.steps))
        counts = [data.engine.frame(query).set_index("step") for query in (views, requests)]
        rows = pd.concat(counts, axis=1).reindex(steps).fillna(0).astype(int)
        rows.insert(0, "period", pd.to_datetime([calendar.start_time(step) for step in steps]))
        counted = {name: Aggregation(kind="count", value="true") for name in _COUNTS}
        grouping = Grouping(measures=counted, timeline=timeline, by={"period": "period"})
        return data.adding(traffic=grouping.on(data.engine.load("traffic", rows, ("period",))))


def _requests(data: Dataset) -> Table:
    """The rows before `clean-log`, unless their time, user or status was derived after it."""
    rows, types = data.tables.get(REQUESTS, data.events), data.events.types
    columns = [data.roles[role] for role in ("time", "user", "status") if role in data.roles]
    return rows if all(rows.types.get(name) == types[name] for name in columns) else data.events
