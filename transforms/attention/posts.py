"""The working table of a river's posts, each in its period."""

from __future__ import annotations

from datetime import date

from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import Sql, as_text, col, lit, sql
from wakeline.transforms.attention.timeline import Timeline
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.topics.assign import MATCHED, Matched
from wakeline.transforms.unnest import WHOLE
from wakeline.transforms.window import Window

POSTS = "__posts"


class Dated(Meta):
    """Of `POSTS`."""

    timeline: Timeline
    whole: Timeline
    """The same steps, whatever the window."""
    window: Window | None
    busiest_day: tuple[date, float] | None = None
    """With its posts, where it has a large part of them and a step is longer than a day."""
    has_every_count: bool = True
    """A count is 0 only if there are no posts, and not because it was suppressed."""

    @classmethod
    def within(cls, whole: Timeline, window: Window | None) -> Dated:
        steps = range(whole.first, whole.first + whole.count)
        steps = window.periods(whole.clock, steps) if window else steps
        shown = whole.model_copy(update={"first": steps.start, "count": len(steps)})
        return cls(timeline=shown, whole=whole, window=window)


def posts_table(data: Dataset, timeline: Timeline) -> Table:
    """`step`, `topic` and `weight`, `who` if known, and `post` if one can have several rows."""
    who = ", who" * ("user" in data.roles)
    query = """select * from (
                   select $index - $first as step, $topic as topic, $weight as weight,
                          $post as post, $user as who
                   from $events) as dated
               where step >= 0 and step < $count and weight > 0"""
    repeated = WHOLE in data.events.types
    posts = sql(
        query,
        index=timeline.clock.index(data.role("time")),
        first=timeline.first,
        count=timeline.count,
        topic=as_text(data.role("topic")),
        weight=data.weight(),
        user=data.role("user") if who else lit(0),
        post=col(WHOLE) if repeated else lit(0),
        events=data.events,
    )
    if not repeated:
        return data.engine.view("dated", sql(f"select step, topic, weight{who} from $p", p=posts))
    query = f"""select step, topic, post{who}, max(weight) as weight from $posts
                group by step, topic, post{who}"""
    return data.engine.store("dated", sql(query, posts=posts))


def is_topic(data: Dataset) -> Sql:
    """Whether a row's `topic` is a real one, and not the name for posts that match no keyword."""
    other = Matched.of(data.tables[MATCHED]).other if MATCHED in data.tables else None
    return lit(True) if other is None else sql("topic <> $other", other=other)
