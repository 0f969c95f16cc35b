"""Posts under `privacy`: a topic counts in a period only if enough users wrote on it there."""

from __future__ import annotations

from wakeline.sources.engines.base import Table
from wakeline.sources.sql import col, cols, sql
from wakeline.transforms.attention.posts import POSTS, Dated, is_topic, posts_table
from wakeline.transforms.attention.series import MOMENT, VALUES
from wakeline.transforms.attention.timeline import Timeline
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.copies import nothing_left, warn_of_differences, with_withheld
from wakeline.transforms.privacy.counting import (
    USERS,
    enough,
    exposed_totals,
    is_large,
    with_users,
    withheld,
)


def protect_posts(data: Dataset) -> dict[str, Table]:
    """The posts of a topic with too few users in a period count only in its total, and those of a
    period with too few not at all. The copy has no authors and no busiest day."""
    run, engine = data.run, data.engine
    given = Dated.of(data.tables[POSTS])
    dated = Dated.within(_shown_timeline(data, given.whole), given.window)
    posts = posts_table(data, dated.timeline)
    counted = engine.store("counted", with_users(posts, cols(["step", "topic"])))
    query = sql(
        """select step, case when $large then topic end as topic, $rest from $counted
           where step in (select step from $counted group by step having $enough)""",
        rest=cols(name for name in posts.types if name not in ("step", "topic", "who")),
        counted=counted,
        large=is_large(run),
        enough=enough(run),
    )
    copy = engine.view("dated", query)
    any_topic = "select 1 from $copy where topic is not null and $real limit 1"
    if not engine.rows(sql(any_topic, copy=copy, real=is_topic(data))):
        raise nothing_left("topic in any period", run)
    steps = exposed_totals(run, counted, "step", sql("topic is null or not $l", l=is_large(run)))
    periods = (dated.timeline.clock.label(dated.timeline.first + step) for step in steps)
    differences = [f"the total of {period} less its topics" for period in periods]
    warn_of_differences(run, differences, "Choose a longer `period`, or `filter` small topics out")
    on_topics = sql("select * from $counted where topic is not null", counted=counted)
    copy = dated.model_copy(update={"has_every_count": False}).on(copy)
    return {POSTS: with_withheld(copy, withheld(run, on_topics, "post", col("weight")))}


def protect_values(data: Dataset) -> dict[str, Table]:
    """Only the rows of a series whose topic has a value from enough users at their moment."""
    run, user = data.run, data.role("user")
    signed = sql("case when $value <> 0 then $user end", value=data.role("value"), user=user)
    counted = with_users(data.tables[VALUES], [col(MOMENT), data.role("topic")], signed)
    query = sql("select * from $counted where $large", counted=counted, large=is_large(run))
    if (copy := data.engine.view("values", query)).is_empty():
        raise nothing_left("topic at any time", run)
    query = sql("select $user as who, $n from $counted", user=user, n=col(USERS), counted=counted)
    return {VALUES: with_withheld(copy, withheld(run, query, "row"))}


def _shown_timeline(data: Dataset, whole: Timeline) -> Timeline:
    """From the first period in which a topic has enough users to the last.

    It has no tails, whose dates and counts may be one person's.
    """
    query = sql(
        """select min(step), max(step) from (
               select $index as step from $events where $topic is not null and $weight > 0
               group by 1, $topic having $enough) as cells""",
        index=whole.clock.index(data.role("time")),
        topic=data.role("topic"),
        weight=data.weight(),
        events=data.events,
        enough=enough(data.run, who=data.role("user")),
    )
    first, last = data.engine.row(query)
    if first is None:
        raise nothing_left("topic in any period", data.run)
    return whole.model_copy(update={"first": first, "count": last - first + 1, "tails": []})
