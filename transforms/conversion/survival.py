"""Retention of subscriptions: Kaplan and Meier's (1958) estimate of the share that still runs.

A user's life is from their first start to the first moment that none of their rows covers, so a
renewal or a change of plan does not end it. The interval is Greenwood's, on the log-log scale.
"""

from __future__ import annotations

from datetime import datetime

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, sql
from wakeline.transforms.conversion.ages import age, judged_ages
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar

_Z = 1.959963984540054  # of a 95% interval


def lives(data: Dataset, users: Table, calendar: Calendar, end: datetime) -> Table:
    """The users, from their `time` until their `stop`, which is empty if they still subscribe at
    `end`. For each judged age N, `at_N` says whether they did then."""
    ages = judged_ages(calendar)
    flags = ", ".join(f"case when $lasted >= {n} then 1 else 0 end as at_{n}" for n in ages)
    query = f"""
        with spells as (
          select $user as who, $time as began, coalesce($end, $never) as ceased
          from $events e join (select "user" as __user, start as __start from $users) u
          on $user = __user where $time >= __start),
        covered as (
          select who, max(ceased) over past as ceased, lead(began) over own as resumed from spells
          window own as (partition by who order by began, ceased),
                 past as (partition by who order by began, ceased
                          rows between unbounded preceding and current row)),
        stops as (
          select who, min(ceased) as stop from covered
          where resumed is null or resumed > ceased group by 1)
        select "user", "group", cohort, start as "time", reached + 1 as reached, {flags},
               case when stop <= $last then stop end as stop
        from $users u join stops on u."user" = who"""
    lasted = age(calendar, col("start"), sql("make_timestamp(epoch_us(stop) - 1)"))
    roles = {role: data.role(role) for role in ("user", "time", "end")}
    names = {"events": data.events, "users": users, "last": end, "never": datetime(9999, 1, 1)}
    return data.engine.store("lives", sql(query, lasted=lasted, **roles, **names))


def with_ages(people: Table, calendar: Calendar, end: datetime) -> pd.DataFrame:
    """How many `users` have each `duration` of life so far, and have `reached` each age."""
    query = """select "group", cohort, "time" as start, stop, count(*) as users
               from $people group by 1, 2, 3, 4 order by 1, 2, 3, 4"""
    lives = people.engine.frame(sql(query, people=people))
    lives = lives.astype(dict.fromkeys(("start", "stop"), "datetime64[us]"))
    last = pd.Series(pd.Timestamp(end), lives.index)
    return lives.assign(
        duration=_periods(calendar, lives["start"], lives["stop"].fillna(last)),
        reached=_periods(calendar, lives["start"], last),
    )


def _periods(calendar: Calendar, start: pd.Series, stop: pd.Series) -> pd.Series:
    """With their fraction, so that one who leaves and one who is censored keep their order."""
    if not calendar.months:
        return (stop - start).dt.total_seconds() / calendar.duration.total_seconds()
    months = (stop.dt.year - start.dt.year) * 12 + stop.dt.month - start.dt.month
    months -= _months_later(start, months) > stop
    before, after = _months_later(start, months), _months_later(start, months + 1)
    return (months + (stop - before) / (after - before)) / calendar.months


def _months_later(start: pd.Series, months: pd.Series) -> pd.Series:
    month = start.to_numpy("datetime64[M]") + months.to_numpy()
    day = month.astype("datetime64[D]") + (start.dt.day.to_numpy() - 1)
    day = np.minimum(day, (month + 1).astype("datetime64[D]") - 1)
    return day + (start - start.dt.normalize())


def kaplan_meier(lives: pd.DataFrame, max_ages: int) -> pd.DataFrame:
    """For each age that some user has reached. `users` have reached it, and `returned` of those
    still subscribe. The share also uses younger users, so it is not their ratio."""
    count, duration = lives["users"].to_numpy(), lives["duration"].to_numpy()
    has_left, reached = lives["stop"].notna().to_numpy(), lives["reached"].to_numpy()
    times, place = np.unique(duration, return_inverse=True)
    at_risk = np.bincount(place, count)[::-1].cumsum()[::-1]
    left = np.bincount(place, count * has_left)
    ages = np.arange(min(int(reached.max()) + 1, max_ages))
    known = np.searchsorted(times, ages, side="right")
    share = np.append(1, np.cumprod(1 - left / at_risk))[known]
    with np.errstate(divide="ignore", invalid="ignore"):
        variance = np.append(0, np.cumsum(left / (at_risk * (at_risk - left))))[known]
        spread = np.exp(_Z * np.sqrt(variance) / -np.log(share))
    spread = np.where((share > 0) & (share < 1), spread, 1)
    last_age = np.where(has_left, np.ceil(duration) - 1, np.floor(reached))

    def from_age(last: np.ndarray) -> np.ndarray:
        tally = np.bincount(np.minimum(last, len(ages) - 1).astype(int), count, len(ages))
        return tally[::-1].cumsum()[::-1].astype(np.int64)

    figures = {"users": from_age(reached), "returned": from_age(last_age), "share": share}
    return pd.DataFrame(
        {"age": ages, **figures, "low": share**spread, "high": share ** (1 / spread)}
    )
