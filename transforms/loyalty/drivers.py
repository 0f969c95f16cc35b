"""How a flow's measures are counted from rows, so that `drivers` can split them by a column."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, lit, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Counted
from wakeline.transforms.findings.drivers.rows import FIRST_SEEN
from wakeline.transforms.loyalty.stored import Measured, read_loyalty


@dataclass(frozen=True)
class UserPeriods:
    """Makes a table of the history at one scale: a row for each provider, user and period."""

    scale: int

    def __call__(self, data: Dataset) -> Table:
        loyalty = data.tables["_history"].read(read_loyalty)
        history, names = loyalty.histories[self.scale], loyalty.about.providers
        starts = np.array([*map(history.calendar.start_time, history.span)], "datetime64[us]")
        records = {
            "provider": history.provider,
            "number": history.user,
            "began": starts[history.period],
            "cohort": starts[history.cohort],
            "uses": history.uses,
            "is_top": history.level == len(history.bins) - 1,
            "is_back": history.until_next == 1,
        }
        providers = pd.DataFrame({"place": range(len(names)), "name": names})
        query = sql(
            f"""select u."user", p.name as provider, began as "time", cohort as {FIRST_SEEN},
                       uses, is_top, is_back, began = cohort as is_new
                from $records r join $users u on r.number = u.n
                join $providers p on r.provider = p.place""",
            records=data.engine.load("records", pd.DataFrame(records, copy=False)),
            users=data.tables["_users"],
            providers=data.engine.load("providers", providers),
        )
        return data.engine.view("user_periods", query)


def counted_from(about: Measured, scale: int, provider: str | None, measure: str) -> Counted:
    """A user has one value of a column in a period. Only money is split row by row."""
    several = len(about.providers) > 1

    def at_provider(column: str, condition: Sql | bool = True) -> Sql:
        own = sql("$column = $name", column=col(column), name=provider) if several else lit(True)
        return sql("$own and $condition", own=own, condition=condition)

    if measure == "amount" and not about.lasting:
        return Counted(value=col(about.amount), where=at_provider(about.provider))
    counted = partial(
        Counted,
        table=UserPeriods(scale),
        where=at_provider("provider"),
        role="provider" if several else None,
        until=col(about.end) if about.lasting else None,
    )
    returns = partial(counted, value=col("is_back"), lag=1)
    return {
        "retention": returns(),
        "loyal-retention": returns(where=at_provider("provider", col("is_top"))),
        "users": counted(),
        "arrivals": counted(where=at_provider("provider", col("is_new"))),
        "amount": counted(value=col("uses")),
        "activity": counted(value=col("uses")),
    }[measure]
