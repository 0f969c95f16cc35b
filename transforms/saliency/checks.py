"""The auditor's checks: invoices that are paid again, and purchases split under a limit."""

from __future__ import annotations

import numpy as np
import pandas as pd

from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, alias, col, cols, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.saliency.routine import day_index, on_schedule

EXACT, LATER = 1, 2  # kinds of repeat
JUST_UNDER = 0.8  # of the limit
_COMMON = 0.1  # of all rows
HASHED_ROWS = range(200_000, 100_000_000)  # for fewer SQL is as quick, and for more it can spill


def repeats(data: Dataset) -> tuple[Table, list[str]] | None:
    """The `__repeat` of each `__repeat_row` that repeats an earlier one, and the id columns. None
    where equal rows are too common to be a sign.

    `EXACT` is equal in every column but an id. `LATER` needs an invoice: it is equal in every bound
    role but the time, and does not recur on a schedule.
    """
    roles, events, engine = data.roles, data.events, data.engine
    key = [roles["seller"], roles.get("invoice", INSTANT), roles["amount"]]
    alike = _sharing(data, key)
    compared = [name for name in events.columns if events.types[name] != "other"]
    ids = _id_columns(data, alike)
    query = """select $row as __repeat_row, $exact as __repeat
               from (select $row, row_number() over (partition by $same order by $row) as __nth
                     from $alike) numbered
               where __nth > 1"""
    same = cols([INSTANT, *(name for name in compared if name not in ids)])
    found = engine.store("repeats", sql(query, row=col(ROW), exact=EXACT, same=same, alike=alike))
    if "invoice" in roles:
        return _with_later(data, alike, key, found), sorted(ids)
    if (count := found.count()) > 1 and count > _COMMON * (total := events.count()):
        data.report.warn(
            f"{count:,} of {total:,} rows equal an earlier one, too many for that to be a sign. "
            "Bind `invoice` under `fields`, or drop them with `distinct`"
        )
        return None
    return found, sorted(ids)


def _sharing(data: Dataset, key: list[str]) -> Table:
    """The rows that share these columns with another. They are few, so only they are compared."""
    rows = data.events
    if data.engine.dialect == "duckdb" and (count := rows.count()) in HASHED_ROWS:
        rows = _sharing_a_hash(data, key, count)
    query = """with twice as (select $keys from $rows group by $key having count(*) > 1)
               select e.* from $rows e
               join twice on $a = __key_0 and $b = __key_1 and $c = __key_2"""
    keys = [alias(col(name), f"__key_{index}") for index, name in enumerate(key)]
    named = dict(zip("abc", cols(key), strict=True))
    return data.engine.store("alike", sql(query, keys=keys, key=cols(key), rows=rows, **named))


def _sharing_a_hash(data: Dataset, key: list[str], count: int) -> Table:
    """Sorting one hash for each row takes a fraction of the time and memory of grouping them."""
    engine, events, hashed = data.engine, data.events, sql("hash($key)", key=cols(key))
    hashes, filled = np.empty(count, np.uint64), 0
    for batch in engine.batches(sql("select $hash from $events", hash=hashed, events=events)):
        hashes[filled : filled + len(batch)] = batch.column(0).to_numpy()
        filled += len(batch)
    hashes.sort()
    shared = pd.DataFrame({"code": np.unique(hashes[1:][hashes[1:] == hashes[:-1]])})
    query = """select * from $events where $row in (
                   select $row from $events where $hash in (select code from $shared))"""
    named = {"row": col(ROW), "hash": hashed, "shared": engine.load("shared_hashes", shared)}
    return engine.store("suspects", sql(query, events=events, **named))


def _id_columns(data: Dataset, alike: Table) -> set[str]:
    """A column named `id`, and those with no role that have a different value in every row."""
    events = data.events
    free = [name for name in events.columns if name not in data.roles.values()]
    named = match_column("id", free)
    unique = [n for n in free if n != named and events.types[n] in ("integer", "text")]
    for table in () if alike.is_empty() else (alike, events):  # the small table rules out most
        if unique:
            tests = [sql("count(distinct $c) = count(*)", c=column) for column in cols(unique)]
            passed = data.engine.row(sql("select $tests from $t", tests=tests, t=table))
            unique = [name for name, is_unique in zip(unique, passed, strict=True) if is_unique]
    return {*unique, *filter(None, [named])}


def _with_later(data: Dataset, alike: Table, key: list[str], exact: Table) -> Table:
    others = [data.roles[r] for r in ("buyer", "category", "quantity", "text") if r in data.roles]
    query = """select $row as row_id, $day as day_index,
                      min($row) over (partition by $same) as series,
                      $instant > min($instant) over (partition by $same) as is_later
               from $alike"""
    named = {"row": col(ROW), "day": day_index(data), "instant": col(INSTANT), "alike": alike}
    same = cols(dict.fromkeys([*key, *others]))
    series = data.engine.store("invoices", sql(query, same=same, **named))
    query = """select __repeat_row, __repeat from $exact
               union all
               select row_id, $later from $series
               where is_later and row_id not in (select __repeat_row from $exact)
                     and row_id not in (select row_id from $scheduled routine)"""
    both = sql(query, exact=exact, later=LATER, series=series, scheduled=on_schedule(series))
    return data.engine.store("repeats", both)


def split_keys(data: Dataset) -> list[Sql]:
    """The parts of one purchase share these."""
    buyer = sql("coalesce(cast($b as varchar), '')", b=data.role("buyer", sql("null")))
    return [data.role("seller"), buyer, day_index(data)]


def just_under(data: Dataset, limit: float) -> Sql:
    amount = data.role("amount")
    return sql("$a >= $low and $a < $limit", a=amount, low=JUST_UNDER * limit, limit=limit)


def splits(data: Dataset, limit: float) -> Table:
    """The `split_keys`, as `__part_0` and so on, with two or more `__parts` just under a limit."""
    keys = [alias(key, f"__part_{index}") for index, key in enumerate(split_keys(data))]
    query = """select __part_0, __part_1, __part_2, count(*) as __parts
               from (select $keys from $events where $under) near
               group by __part_0, __part_1, __part_2 having count(*) > 1"""
    named = {"keys": keys, "events": data.events, "under": just_under(data, limit)}
    return data.engine.store("splits", sql(query, **named))
