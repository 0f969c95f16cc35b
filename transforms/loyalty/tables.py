"""The tables `layers`, `branches`, `lifecycle` and `cohorts`."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import sql
from wakeline.transforms.arrays import TEXT
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.window import ByPeriod

_BY = ("provider", "period")


def summaries(history: History, providers: Sequence[str], records: Table) -> dict[str, Table]:
    """`records` is the table `_history`."""
    engine, names = records.engine, np.array(providers, dtype=object)
    parts = [history.of(index) for index in range(len(names))]
    tables = {
        "layers": engine.load("layers", _layers(parts, names), (*_BY, "level")),
        "branches": engine.load("branches", _branches(parts, names), (*_BY, "source", "target")),
        "lifecycle": engine.load("lifecycle", _lifecycle(parts, names), _BY),
        "cohorts": _cohorts(history, names, records),
    }
    return {name: by_period(history, name).on(table) for name, table in tables.items()}


def by_period(history: History, table: str = "") -> ByPeriod:
    """How a window cuts one of these tables, so that it holds what the flow shows."""
    moves = ("retained", "returned", "lost", "amount_gained", "amount_lost")
    return ByPeriod(
        period=history.calendar.period,
        week_start=history.calendar.week_start,
        columns=("period", "cohort") if table == "cohorts" else ("period",),
        since_previous=moves if table == "lifecycle" else (),
        until_next=table == "branches",
    )


def _layers(parts: Sequence[History], names: np.ndarray) -> pd.DataFrame:
    """Empty periods and levels have rows too."""
    sizes, history = np.stack([part.layer_sizes for part in parts]), parts[0]
    provider, period, level = np.indices(sizes.shape).reshape(3, -1)
    columns = {
        "provider": names[provider],
        "period": history.starts()[period],
        "level": level,
        "users": sizes.ravel(),
        "name": np.array(history.names, dtype=object)[level],
        "complete": history.complete[period],
    }
    if history.money:
        columns["amount"] = np.stack([part.layer_amounts for part in parts]).ravel()
    return pd.DataFrame(columns)


def _branches(parts: Sequence[History], names: np.ndarray) -> pd.DataFrame:
    """Those who stay are included, so that users are conserved."""
    users, history = np.stack([part.moves.users for part in parts]), parts[0]
    provider, period, source, target = found = np.nonzero(users)
    columns = {
        "provider": pd.array(names[provider], dtype=TEXT),
        "period": pd.array(history.starts()[period], dtype=TEXT),
        "source": pd.arrays.IntegerArray(source - 1, source == 0),
        "target": pd.arrays.IntegerArray(target - 1, target == 0),
        "users": users[found],
        "complete": history.comparable[period],
    }
    if history.money:
        gained, lost = np.stack([part.changes for part in parts], axis=1)
        columns |= {"amount_gained": gained[found], "amount_lost": lost[found]}
    return pd.DataFrame(columns)


def _lifecycle(parts: Sequence[History], names: np.ndarray) -> pd.DataFrame:
    def later(steps: list[np.ndarray]) -> np.ndarray:
        """By the later period of each step."""
        return np.pad(np.stack(steps), ((0, 0), (1, 0))).ravel()

    history, shown, parts = parts[0], parts, [part.exact for part in parts]
    users = np.concatenate([part.layer_sizes.sum(axis=1) for part in parts])
    new = np.concatenate([part.newcomers.sum(axis=1) for part in parts])
    retained = later([part.moves.users[:, 1:, 1:].sum(axis=(1, 2)) for part in parts])
    columns = {
        "provider": names.repeat(len(history.span)),
        "period": np.tile(history.starts(), len(parts)),
        "users": history.shown(users),
        "new": history.shown(new),
        "retained": history.shown(retained),
        "returned": history.shown(users - new - retained),
        "lost": history.shown(later([part.moves.users[:, 1:, 0].sum(axis=1) for part in parts])),
        "complete": np.tile(np.append(history.complete[0], history.comparable), len(parts)),
    }
    if history.money:
        amounts = np.concatenate([p.layer_amounts.sum(axis=1) for p in parts]).round(6)
        columns["amount"] = amounts * history.is_enough(users)
        for index, name in enumerate(("amount_gained", "amount_lost")):
            columns[name] = later([p.changes[index].sum(axis=(1, 2)) for p in shown]).round(6)
    return pd.DataFrame(columns)


def _cohorts(history: History, names: np.ndarray, records: Table) -> Table:
    """A view, since it grows with the square of the periods and a flow chart does not need it."""
    engine, steps = records.engine, np.arange(len(history.span))
    periods = pd.DataFrame({"step": steps, "period": history.starts(), "whole": history.complete})
    query = sql(
        """with active as (select provider, cohort, period as step, count(*) as n from $records
                           where scale = 0 group by 1, 2, 3)
           select p.name as provider, began.period as cohort, later.step - began.step as age,
                  later.period, coalesce(a.n, 0) as users, coalesce(a.n, 0) / born.n as share,
                  later.whole as complete
           from active born join $providers p on born.provider = p.number
           join $periods began on born.cohort = began.step
           join $periods later on later.step >= began.step
           left join active a
             on a.provider = born.provider and a.cohort = born.cohort and a.step = later.step
           where born.step = born.cohort""",
        records=records,
        providers=engine.load("ranks", pd.DataFrame({"number": range(len(names)), "name": names})),
        periods=engine.load("periods", periods),
    )
    return engine.view("cohorts", query, ("provider", "cohort", "age"))
