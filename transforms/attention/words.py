"""The words of each topic: for its clouds, its bursts, and a few posts that show them in use.

A cloud for every step would not fit in a chart, so time is cut into a few eras.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import ROW, Sql, alias, col, decode, lit, place_in, sql
from wakeline.transforms.attention.timeline import Timeline
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.privacy.counting import enough, min_authors
from wakeline.transforms.topics.propose import VAGUE
from wakeline.transforms.words import author, count_words, in_sample, terms

CLOUDS, SAMPLES, DISTINCTIVE = "_clouds", "_samples", "_distinctive"
MAX_ERAS = 6
CLOUD = 24  # words
EVERYONE = -1
KEY = ["topic", "era", "group"]
MAX_CHARACTERS = 20_000_000  # of more text, words are counted in a sample of the posts
_POOL = 60  # posts of each cloud, from which the samples are chosen
_DISTINCTIVE = 3  # words of a topic in a step


class Eras(Meta):
    """Of the table `_clouds`, which has `topic`, `era`, `group`, `word` and `uses`."""

    bounds: list[datetime]
    """The start of each, and the end of the last."""
    topics: list[str]
    """The names behind the numbers in `topic`."""
    sampled: float


class Terms(Meta):
    """Of a table from `count_terms`."""

    sampled: float
    """The share of the posts whose words are counted."""


def number_posts(
    data: Dataset, timeline: Timeline, topics: Sequence[str], groups: Sequence[str] = ()
) -> Table:
    """The events as `step`, `topic`, `leaders`, `weight`, `body`, `position` and `who`.

    Topics and groups are their places in the lists; the place after the last stands for any other
    topic, and for no group.
    """
    index = timeline.clock.index(data.role("time"))
    step = sql("$index - $first", index=index, first=timeline.first)
    columns = {
        "step": step,
        "topic": place_in(data.role("topic"), topics),
        "leaders": place_in(data.role("group", lit("")), groups),
        "weight": data.weight(),
        "body": data.role("text", lit("")),
        "position": col(ROW),
        "who": author(data),
    }
    selected = [alias(value, name) for name, value in columns.items()]
    query = sql("select $columns from $events", columns=selected, events=data.events)
    return data.engine.view("posts", query)


def count_terms(posts: Table, most: int, stop_words: Sequence[str], run: Run) -> Table:
    """`step`, `topic`, `leaders`, `word`, `count` and `users`; by `who` too, if asked."""
    by = ("step", "topic", "leaders", *["who"] * run.counts_users)
    (size,) = posts.engine.row(sql("select sum(length(body)) from $posts", posts=posts))
    if (count := int(size or 0)) > MAX_CHARACTERS:
        sampled = in_sample(col("position"), MAX_CHARACTERS, count, run.spec.seed)
        query = sql("select * from $posts where $sampled", posts=posts, sampled=sampled)
        posts = posts.engine.view("sampled_posts", query)
    counts = count_words(
        posts, "body", by, most=most, stop_words=stop_words, weight="weight", user="who"
    )
    return Terms(sampled=MAX_CHARACTERS / max(count, MAX_CHARACTERS)).on(counts)


@dataclass(frozen=True)
class Vocabulary:
    """A table from `count_terms`, with what its numbers stand for."""

    counts: Table
    timeline: Timeline
    topics: list[str]
    groups: list[str]
    run: Run

    @classmethod
    def of(
        cls, data: Dataset, timeline: Timeline, topics: list[str], stop_words: Sequence[str]
    ) -> Vocabulary:
        query = "select * from $posts where topic < $topics and step >= 0 and step < $count"
        posts = number_posts(data, timeline, topics)
        kept = sql(query, posts=posts, topics=len(topics), count=timeline.count)
        counts = count_terms(data.engine.view("shown_posts", kept), 20_000, stop_words, data.run)
        return cls(counts, timeline, topics, [], data.run)

    def clouds(self, spans: Sequence[tuple[datetime, datetime]], by_group: bool) -> Table:
        """The commonest words of each era. `spans` are the river's times, which eras keep whole."""
        count = len(spans)
        turns = np.flatnonzero(np.diff(np.arange(count) * min(MAX_ERAS, count) // count)).tolist()
        inner = [spans[t][0] + (spans[t + 1][1] - spans[t][0]) / 2 for t in turns]
        if all(spans[t][1] == spans[t + 1][0] for t in turns):
            inner = [spans[t][1] for t in turns]
        bounds = [spans[0][0], *inner, spans[-1][1]]
        eras = Eras(bounds=bounds, topics=self.topics, sampled=Terms.of(self.counts).sampled)
        query = """
            with dated as (select *, $era as era, "count" as uses from $words
                           where topic < $topics and $within),
            totals as (
                select topic, era, leaders, word, sum(uses) as uses from dated
                where leaders < $groups group by topic, era, leaders, word having $enough
                union all
                select topic, era, $everyone, word, sum(uses) from dated
                group by topic, era, word having $enough),
            ranked as (select *, row_number() over (
                partition by topic, era, leaders order by round(uses, 6) desc, word) as place
                from totals)
            select topic, era, leaders as "group", word, round(cast(uses as double), 6) as uses,
                   place as __place
            from ranked where place <= $most"""
        limits = {**self._limits(eras), "groups": len(self.groups) * by_group}
        limits["enough"] = enough(self.run)
        found = sql(query, words=self._common, everyone=EVERYONE, most=CLOUD, **limits)
        return eras.on(self.counts.engine.store("clouds", found, (*KEY, "__place")))

    def samples(self, data: Dataset, clouds: Table, most: int) -> Table:
        """For each group's cloud, the posts that between them cover most of its words."""
        query = """
            with texts as (
                select topic, $era as era, leaders, body, min(position) as position from $posts
                where topic < $topics and leaders < $groups and $within and weight > 0
                    and trim(body) <> '' group by 1, 2, 3, 4),
            numbered as (select *,
                row_number() over (partition by topic, era, leaders order by position) as place,
                count(*) over (partition by topic, era, leaders) as total from texts)
            select topic, era, leaders as "group", substring(body, 1, 2000) as body from numbered
            where (place - 1) % ceil(total / $pool) = 0 order by topic, era, leaders, place"""
        posts = number_posts(data, self.timeline, self.topics, self.groups)
        limits = {**self._limits(Eras.of(clouds)), "groups": len(self.groups)}
        pools = data.engine.frame(sql(query, posts=posts, pool=_POOL + 3 * most, **limits))
        shown = {key: set(rows["word"]) for key, rows in clouds.read(Table.frame).groupby(KEY)}
        chosen: list[tuple[object, ...]] = []
        for key, pool in pools.groupby(KEY):
            uses = {body: shown.get(key, set()).intersection(terms(body)) for body in pool["body"]}
            covered: set[str] = set()
            for _ in range(min(most, len(uses))):
                body = max(uses, key=lambda body: len(uses[body] - covered))
                covered |= (words := uses.pop(body))
                chosen.append((*key, body, " ".join(sorted(words)), len(chosen)))
        frame = pd.DataFrame(chosen, columns=[*KEY, "body", "words", "__order"])
        types = {**dict.fromkeys(frame.columns, "int64"), "body": "string", "words": "string"}
        return data.engine.load("samples", frame.astype(types), ("__order",))

    def distinctive(self, timeline: Timeline, topics: Sequence[str]) -> Table:
        """`place` in `topics`, `step` of `timeline`, `word` and `score`, for the few words that a
        topic has far more of in that step than in others."""
        middles = (
            self.timeline.start(step) + self.timeline.clock.duration / 2
            for step in range(self.timeline.count)
        )
        steps = pd.DataFrame({"shown": [*map(timeline.step_of, middles)]}).reset_index(names="own")
        query = """
            with uses as (
                select topic, shown, word, sum("count") as uses, $enough as is_common
                from $words w join $steps s on w.step = s.own
                where topic < $topics group by topic, shown, word),
            words as (select topic, word, sum(uses) as total from uses group by topic, word),
            parts as (select topic, shown, sum(uses) / sum(sum(uses)) over (partition by topic)
                          as part from uses group by topic, shown),
            scored as (
                select topic, shown, word, round(uses * ln(uses / (part * total)), 6) as score
                from uses join words using (topic, word) join parts using (topic, shown)
                where is_common and word not in ($vague) and uses >= 3
                    and uses > least(3 * part, (1 + part) / 2) * total),
            ranked as (select *, row_number() over (
                partition by topic, shown order by score desc, word) as position from scored)
            select $place as place, shown as step, word, cast(score as double) as score
            from ranked where position <= $most"""
        engine = self.counts.engine
        places = [topics.index(name) if name in topics else -1 for name in self.topics]
        found = sql(
            query,
            words=self._common,
            steps=engine.load("steps", steps),
            topics=len(self.topics),
            enough=enough(self.run),
            vague=sorted(VAGUE),
            place=decode(col("topic"), enumerate(places)),
            most=_DISTINCTIVE,
        )
        return engine.store("distinctive", found, ("place", "step", "word"))

    @property
    def _common(self) -> Sql:
        """The counts of the words that may enter a chart."""
        query = "select * from $counts where users >= $min_authors"
        return sql(query, counts=self.counts, min_authors=min_authors(self.run))

    def _limits(self, eras: Eras) -> dict[str, Sql | int]:
        steps = [self.timeline.step_of(bound) for bound in eras.bounds]
        cases = " ".join(f"when step < {end:d} then {era}" for era, end in enumerate(steps[1:]))
        within = sql("step >= $first and step < $end", first=steps[0], end=steps[-1])
        return {"era": sql(f"case {cases} end"), "within": within, "topics": len(self.topics)}
