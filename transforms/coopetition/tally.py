"""Posts and their words, counted in the engine by step, topic and leader group."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.grammar.diagnostics import counted
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, lit, sql
from wakeline.transforms.arrays import Floats, ratio
from wakeline.transforms.coopetition.model import Attention, Cosines
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.privacy.counting import enough

MAX_GROUPS = 8


@dataclass(frozen=True)
class Census:
    """What the events hold. Topics and groups are in order of posts, most first."""

    topics: list[str]
    groups: list[str]
    posts: float


def take_census(data: Dataset, most_topics: int) -> Census:
    topics, topic_count, posts = _largest(data, data.role("topic"), most_topics)
    if topic_count < 2:
        raise WakelineError(
            f"topics need others to compete with, and the data has {counted(topic_count, 'topic')} "
            "with posts. Check `fields.topic` and any `filter`."
        )
    if topic_count > most_topics:
        data.report.warn(
            f"only the {most_topics} largest of {topic_count:,} topics are modelled; the others' "
            "posts still count in the totals. Raise `max-topics`, or merge topics with `derive`"
        )
    groups, group_count, _ = _largest(data, data.role("group"), MAX_GROUPS)
    if not 0 < group_count <= MAX_GROUPS:
        raise WakelineError(
            f"'{data.roles['group']}' has {counted(group_count, 'leader group')}, and the model "
            f"takes 1 to {MAX_GROUPS}. Bind another column, make one with `derive`, or use "
            "`topic-leaders` instead.",
            at=("fields", "group"),
            rooted=True,
        )
    return Census(topics, groups, posts)


def _largest(data: Dataset, column: Sql, most: int) -> tuple[list[str], int, float]:
    """The values with most posts, how many values there are, and all their posts."""
    query = """select $column as name, sum($weight) as posts from $events
               where $column is not null and $weight > 0 group by $column having $shared"""
    shared = enough(data.run, who=data.role("user")) if "user" in data.roles else lit(True)
    names = {"column": column, "weight": data.weight(), "events": data.events, "shared": shared}
    sizes = data.engine.store("sizes", sql(query, **names))
    count, posts = data.engine.row(sql("select count(*), sum(posts) from $sizes", sizes=sizes))
    query = "select name from $sizes order by round(posts, 6) desc, name limit $most"
    largest = [name for (name,) in data.engine.rows(sql(query, sizes=sizes, most=most))]
    return largest, count, float(posts or 0)


def count_posts(posts: Table, census: Census, steps: int) -> Attention:
    query = """select leaders, topic, step, cast(sum(weight) as double) as posts from $posts
               group by leaders, topic, step"""
    found = posts.engine.frame(sql(query, posts=posts))
    counts = np.zeros((len(census.groups) + 1, len(census.topics) + 1, steps))
    # Rounded, because a sum of fractions depends on the order in which threads finish.
    counts[found["leaders"], found["topic"], found["step"]] = found["posts"].round(6)
    everyone = counts.sum(axis=0)
    return Attention(everyone[:-1], everyone.sum(axis=0), counts[:-1, :-1], counts[:-1].sum(axis=1))


def term_cosines(words: Table, topics: int, block: int, stepwise: bool) -> Cosines | None:
    """Cosines of topics' term frequencies, in windows made of whole blocks of `block` steps."""
    query = """select cast(floor(step / $block) as integer) as block, topic, word,
                      cast(sum("count") as double) as uses
               from $words where topic < $topics group by 1, 2, 3 order by 1, 2, 3"""
    found = words.engine.frame(sql(query, block=block, words=words, topics=topics))
    if found.empty:
        return None
    codes, vocabulary = pd.factorize(found["word"])
    cells = found["topic"].to_numpy(np.int64) * len(vocabulary) + codes
    blocks, uses = found["block"].to_numpy(np.int64), found["uses"].to_numpy().round(6)
    known: dict[tuple[int, int], Floats] = {}

    def between(start: int, stop: int) -> Floats:
        if (start, stop) not in known:
            rows = slice(*np.searchsorted(blocks, (start // block, stop // block)))
            counts = np.bincount(cells[rows], uses[rows], topics * len(vocabulary))
            vectors = counts.reshape(topics, -1).astype(float)
            unit = ratio(vectors, np.linalg.norm(vectors, axis=1, keepdims=True))
            known[start, stop] = unit @ unit.T
        return known[start, stop]

    def cosines(window: slice) -> Floats:
        if not stepwise:
            return between(window.start, window.stop)[:, :, None]
        return np.dstack([between(step, step + 1) for step in range(window.start, window.stop)])

    return cosines
