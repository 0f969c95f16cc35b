"""Posts under `privacy`: a topic counts in a period only if enough users wrote on it there."""

from __future__ import annotations

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, cols, sql
from wakeline.transforms.attention.timeline import Timeline
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import Withheld, nothing_left
from wakeline.transforms.privacy.counting import USERS, enough, with_users, withheld


def shown_timeline(data: Dataset, whole: Timeline) -> Timeline:
    """From the first period in which a topic has enough users to the last.

    It has no tails, whose dates and counts may be one person's.
    """
    query = """select min(step), max(step) from (
                   select $index as step from $events where $topic is not null and $weight > 0
                   group by 1, $topic having count(distinct $user) >= $least) as cells"""
    roles = {role: data.role(role) for role in ("topic", "user")}
    names = {
        "index": whole.clock.index(data.role("time")),
        "weight": data.weight(),
        "events": data.events,
    }
    first, last = data.engine.row(sql(query, least=data.run.min_users, **roles, **names))
    if first is None:
        raise nothing_left("topic in any period", data.run.min_users)
    return whole.model_copy(update={"first": first, "count": last - first + 1, "tails": []})


def shared_rows(data: Dataset, moment: Sql) -> tuple[Dataset, Withheld]:
    """Only the events whose topic has a value from enough users at their `moment`."""
    least, keys = data.run.min_users, [moment, data.role("topic")]
    signed = sql(
        "case when $value <> 0 then $user end", value=data.role("value"), user=data.role("user")
    )
    counted = data.engine.view("counted", with_users(data.events, keys, signed))
    kept = data.adding(events=counted).where(sql("$n >= $least", n=col(USERS), least=least))
    if kept.events.is_empty():
        raise nothing_left("topic at any time", least)
    query = sql("select $user as who, __users from $rows", user=data.role("user"), rows=counted)
    return kept, withheld(data.engine.view("counted", query), least, "row", sql("1"))


def shared_posts(posts: Table, least: int) -> tuple[Table, Withheld]:
    """Where a topic has too few users in a step, its posts count only in the totals.

    Where the whole step has, they do not count at all.
    """
    engine = posts.engine
    counted = engine.store("counted", with_users(posts, [col("step"), col("topic")]))
    query = sql(
        """select step, case when __users >= $least then topic end as topic, $rest from $counted
           where step in (select step from $counted group by step having $enough)""",
        rest=cols(name for name in posts.types if name not in ("step", "topic")),
        counted=counted,
        least=least,
        enough=enough(least),
    )
    lacking = withheld(counted, least, "post", col("weight"), sql("topic is not null"))
    return engine.view("dated", query), lacking
