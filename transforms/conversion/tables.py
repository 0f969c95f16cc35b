"""The funnel's tables, from its chains."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, decode, sql
from wakeline.transforms.conversion.chains import FOREVER, ChainRules
from wakeline.transforms.findings import wilson_interval

_USUAL = 0.95  # of those who take a step have done so within its usual time
_DAY = 86_400_000_000  # microseconds
_MAX_OPEN = 0.01  # of those at a step, for a period's rate to the next to count as known
USER_COLUMNS = ("step", "name", "entered", "seconds", "open")


@dataclass(frozen=True)
class FunnelTables:
    chains: Table
    rules: ChainRules
    names: tuple[str, ...]
    timely: Table
    """As conversion over time counts them: `user`, `time`, `period`, `step`, `is_open`."""

    @classmethod
    def of(cls, chains: Table, rules: ChainRules, names: tuple[str, ...]) -> FunnelTables:
        """With no limit, a chain stays open for as long as its next step usually takes. Over time,
        far longer waits do not count, since only early entries have had the time for them."""
        engine = chains.engine
        timely = 'select "user", entered as "time", period, {} as step, is_open from $chains'
        if rules.within < FOREVER:
            return cls(
                chains,
                rules,
                names,
                engine.view("entries", sql(timely.format("step"), chains=chains)),
            )
        steps = range(1, len(names))
        waits = ", ".join(f"quantile_cont(t{n + 1} - t{n}, {_USUAL})" for n in steps)
        found = engine.row(sql(f"select {waits} from $chains where is_best", chains=chains))
        usual = {n: round(wait or 0) for n, wait in zip(steps, found, strict=True)}
        ends = " ".join(f"when {n} then t{n} + {usual[n]}" for n in steps)
        query = f"select $kept, is_open and case step {ends} end > $end as is_open from $chains"
        kept = [col(name) for name in chains.columns if name != "is_open"]
        chains = engine.view("chains", sql(query, kept=kept, end=rules.end, chains=chains))
        late = " ".join(f"when t{n + 1} - t{n} > {max(2 * usual[n], _DAY)} then {n}" for n in steps)
        entries = sql(timely.format(f"case {late} else step end"), chains=chains)
        return cls(chains, rules, names, engine.view("entries", entries))

    @property
    def best(self) -> Table:
        return self.chains.engine.view("best", sql("select * from $c where is_best", c=self.chains))

    def by_step(self, users: Table) -> pd.DataFrame:
        count = len(self.names)
        figures = ", ".join(
            f"""count(t{n}), count(case when is_open and step = {n} then 1 end),
                median(cast(t{n} - t{max(n - 1, 1)} as double)),
                median(cast(t{n} - t1 as double))"""
            for n in range(1, count + 1)
        )
        query = f'select "group", {figures} from $users group by 1 order by 1'
        rows = users.engine.rows(sql(query, users=users))
        reached, waiting, since, total = np.array([r[1:] for r in rows], float).reshape(-1, 4).T
        entered, steps = np.repeat(reached[::count], count), np.tile(np.arange(count), len(rows))
        low, high = wilson_interval(reached, entered)
        return pd.DataFrame(
            {
                "group": np.repeat([row[0] for row in rows], count),
                "step": steps + 1,
                "name": np.array(self.names)[steps],
                "users": reached.astype(np.int64),
                "share": reached / entered,
                "low": np.where(steps, low, 1.0),
                "high": np.where(steps, high, 1.0),
                "open": waiting.astype(np.int64),
                "median_seconds": pd.array(np.where(steps, since / 1e6, np.nan), "Float64"),
                "median_total_seconds": pd.array(np.where(steps, total / 1e6, np.nan), "Float64"),
            }
        )

    def by_period(self) -> pd.DataFrame:
        """A user counts in each period in which they enter, by their longest chain from then."""
        calendar, count = self.rules.calendar, len(self.names)
        reached = ", ".join(f"count(case when step > {n} then 1 end)" for n in range(count))
        waiting = ", ".join(
            f"count(case when is_open and step = {n} then 1 end)" for n in range(count)
        )
        query = f"select period, {reached}, {waiting} from $chains group by 1 order by 1"
        rows = np.array(self.chains.engine.rows(sql(query, chains=self.timely)), np.int64)
        calendar.span(self.rules.data, rows[:, 0])
        users, waits = np.hsplit(rows[:, 1:], 2)
        is_known = waits <= _MAX_OPEN * np.roll(users, 1, axis=1)
        return pd.DataFrame(
            {
                "period": np.repeat([calendar.iso(index) for index in rows[:, 0]], count),
                "step": np.tile(np.arange(count) + 1, len(rows)),
                "name": np.tile(self.names, len(rows)),
                "users": users.ravel(),
                "share": (users / users[:, :1]).ravel(),
                "complete": np.logical_and.accumulate(is_known, axis=0).ravel(),
            }
        )

    def by_user(self, users: Table, keys: list[str]) -> Table:
        last = f"coalesce({', '.join(f't{n}' for n in range(len(self.names), 0, -1))})"
        query = f"""select $keys, cast(step as integer) as step, $name as name, entered,
                           ({last} - t1) / 1e6 as seconds, is_open as open from $users"""
        name = decode(col("step"), enumerate(self.names, 1))
        columns = [col(key) for key in ("user", *keys)]
        view = sql(query, keys=columns, name=name, users=users)
        return users.engine.view("funnel_users", view, ("user",))


def totals(steps: pd.DataFrame) -> pd.DataFrame:
    """The one row of `funnel_totals`, from everyone's steps."""
    last = steps.tail(1).reset_index(drop=True)
    figures = {"entered": steps["users"].iloc[0], "finished": last["users"], "share": last["share"]}
    later = {"open": steps["open"].sum(), "median_seconds": last["median_total_seconds"]}
    return pd.DataFrame(figures | later)
