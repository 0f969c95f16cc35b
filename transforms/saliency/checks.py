"""The auditor's checks: invoices that are paid again, and purchases split under a limit."""

from __future__ import annotations

from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import INSTANT, ROW, Sql, alias, col, cols, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import Calendar

EXACT, LATER = 1, 2  # kinds of repeat
JUST_UNDER = 0.8  # of the limit
_COMMON = 0.1  # of all rows


def repeats(data: Dataset) -> Table | None:
    """The `__repeat` of each `__repeat_row` that repeats an earlier one.

    With an invoice, that is the same in every bound role: `EXACT` at the same time, or else
    `LATER`. Without, it is the same in every column, which no row with an id can be.
    """
    roles, events = data.roles, data.events
    if not {"seller", "time", "amount"} <= roles.keys():
        return None
    if "invoice" in roles:
        narrow = [roles[role] for role in ("seller", "invoice", "amount")]
        same = [roles[role] for role in ("buyer", "category", "quantity", "text") if role in roles]
    elif match_column("id", events.columns):
        return None
    else:
        narrow = [roles["seller"], INSTANT, roles["amount"]]
        same = [name for name in events.columns if events.types[name] != "other"]
    # Few rows share the narrow key, so only those few are sorted.
    query = """
        with twice as (select $keys from $events group by $narrow having count(*) > 1),
        turns as (
            select $row as __repeat_row,
                   row_number() over (partition by $same order by $instant, $row) as __ever,
                   row_number() over (partition by $same, $instant order by $row) as __now
            from $events join twice on $a = __key_0 and $b = __key_1 and $c = __key_2
        )
        select __repeat_row, min(case when __now > 1 then $exact else $later end) as __repeat
        from turns where __ever > 1 group by __repeat_row"""
    found = data.engine.store(
        "repeats",
        sql(
            query,
            keys=[alias(col(name), f"__key_{index}") for index, name in enumerate(narrow)],
            narrow=cols(narrow),
            same=cols(dict.fromkeys([*narrow, *same])),
            row=col(ROW),
            instant=col(INSTANT),
            events=events,
            exact=EXACT,
            later=LATER,
            **dict(zip("abc", cols(narrow), strict=True)),
        ),
    )
    if not (count := found.count()):
        return None
    if "invoice" not in roles and count > max(1, _COMMON * (total := events.count())):
        data.report.warn(
            f"{count:,} of {total:,} rows equal an earlier one, too many for that to be a sign. "
            "Bind `invoice` under `fields`, or drop them with `distinct`"
        )
        return None
    return found


def split_keys(data: Dataset) -> list[Sql]:
    """The parts of one purchase share these."""
    buyer = sql("coalesce(cast($b as varchar), '')", b=data.role("buyer", sql("null")))
    return [data.role("seller"), buyer, Calendar("day").index(data.role("time"))]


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
