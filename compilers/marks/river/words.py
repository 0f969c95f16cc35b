"""Word clouds for each topic and each thread, and the sample posts behind a thread's cloud.

A cloud for every window would not fit in a chart, so time is cut into a few eras, and a window
shows the era that holds its middle.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.river.details import HEAD
from wakeline.compilers.marks.river.strips import Strips
from wakeline.compilers.scene.behaviours import highlight, select
from wakeline.compilers.scene.cloud import cloud, cloud_rows
from wakeline.compilers.scene.model import Box, Derived, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.signal import Signal, on_change
from wakeline.compilers.scene.steps import first_rows, keep
from wakeline.compilers.text.cloud import lay_out_cloud
from wakeline.compilers.text.metrics import abridge, shorten
from wakeline.sources.sql import Sql, sql
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.intervals import spell_span
from wakeline.transforms.words import terms

MOST_ERAS = 8
EVERYONE = -1
THREAD = "focus && focus[2] >= 0"
_WORDS = 28
_POOL = 60  # posts of each cloud, from which the samples are chosen
_LONGEST = 280  # characters of a post
_LINE = 19
_KEY = ["topic", "era", "group"]
_HERE = "focus && datum.topic === focus[0] && datum.era === eras[cut]"


@dataclass(frozen=True)
class Words:
    model: Model
    strips: Strips
    left: Box
    right: Box
    """The size of `left`."""
    most_eras: int
    samples: int
    seed: int
    wanted: tuple[int, int, int] | None
    """The topic, time and group of `focus`, which gets a cloud even if it has no thread."""

    @cached_property
    def eras(self) -> np.ndarray:
        """The era of each time."""
        count = len(self.strips.course.xs)
        return np.arange(count) * min(self.most_eras, count) // count

    @cached_property
    def bounds(self) -> list[int]:
        """The first step of each era, and the end of the last."""
        model, times = self.model, self.strips.course.series.times
        turns = [
            times[t] + (times[t + 1] - times[t]) / 2 for t in np.flatnonzero(np.diff(self.eras))
        ]
        inner = [model.clock.index_of(time) - model.first for time in turns]
        return [0, *inner, model.windows[-1].stop]

    @cached_property
    def _threaded(self) -> set[tuple[int, int, int]]:
        threads = self.strips.layout.threads
        assert threads is not None
        found = [(topic, time, group) for time, topic, group in np.argwhere(threads.contributions)]
        found += [(shift.target, shift.time, shift.group) for shift in threads.shifts]
        found += [self.wanted] if self.wanted else []
        return {(topic, self.eras[time], group) for topic, time, group in found}

    def _era(self) -> Sql:
        cases = " ".join(f"when step < {end} then {era}" for era, end in enumerate(self.bounds[1:]))
        return sql(f"case {cases} end")

    @cached_property
    def clouds(self) -> pd.DataFrame:
        query = """
            with dated as (select topic, $era as era, leaders, word, "count" as uses from $words
                           where topic < $topics and step < $end),
            totals as (
                select topic, era, leaders, word, sum(uses) as uses from dated
                where leaders < $groups group by topic, era, leaders, word
                union all
                select topic, era, $everyone, word, sum(uses) from dated group by topic, era, word),
            ranked as (select *, row_number() over (
                partition by topic, era, leaders order by round(uses, 6) desc, word) as place
                from totals)
            select topic, era, leaders as "group", word, cast(uses as double) as uses from ranked
            where place <= $most order by topic, era, leaders, place"""
        model = self.model
        limits = {"topics": len(model.topics), "groups": len(model.groups), "end": self.bounds[-1]}
        found = model.posts.engine.frame(
            sql(query, era=self._era(), words=model.words, everyone=EVERYONE, most=_WORDS, **limits)
        )
        clouds = []
        size = self.left.width, self.left.height - HEAD - 14
        for key, words in found.groupby(_KEY):
            if key[2] == EVERYONE or key in self._threaded:
                weights = dict(zip(words["word"], words["uses"].round(6), strict=True))
                placed = lay_out_cloud(weights, *size, seed=self.seed, smallest=11, largest=32)
                clouds += [(key, word) for word in placed]
        keys = pd.DataFrame([key for key, _ in clouds], columns=_KEY)
        return keys.join(cloud_rows([word for _, word in clouds]))

    @cached_property
    def posts(self) -> pd.DataFrame:
        """For each thread's cloud, the posts that between them cover most of its words."""
        query = """
            with texts as (
                select topic, $era as era, leaders, body, min(position) as position from $posts
                where topic < $topics and leaders < $groups and step < $end and weight > 0
                    and trim(body) <> '' group by 1, 2, 3, 4),
            numbered as (select *,
                row_number() over (partition by topic, era, leaders order by position) as place,
                count(*) over (partition by topic, era, leaders) as total from texts)
            select topic, era, leaders as "group", substring(body, 1, 2000) as body from numbered
            where (place - 1) % ceil(total / $pool) = 0 order by topic, era, leaders, place"""
        model = self.model
        limits = {"topics": len(model.topics), "groups": len(model.groups), "end": self.bounds[-1]}
        pools = model.posts.engine.frame(
            sql(query, era=self._era(), posts=model.posts, pool=_POOL + 3 * self.samples, **limits)
        )
        shown = {key: set(words["text"]) for key, words in self.clouds.groupby(_KEY)}
        rows = []
        for key, pool in pools.groupby(_KEY):
            uses = {
                body: shown[key].intersection(terms(body)) for body in pool["body"] if key in shown
            }
            covered: set[str] = set()
            for _ in range(min(self.samples, len(uses))):
                body = max(uses, key=lambda body: len(uses[body] - covered))
                covered |= (words := uses.pop(body))
                whole = abridge(body, _LONGEST)
                line = shorten(whole, self.right.width, 11)
                rows.append((*key, line, "" if line == whole else whole, sorted(words)))
        return pd.DataFrame(rows, columns=[*_KEY, "text", "whole", "words"])

    def signals(self, word: str | None) -> list[Signal]:
        clock, first = self.model.clock, self.model.first
        starts = [clock.start(first + bound) for bound in self.bounds]
        chosen = select("word", ["group_words"], "text", word) if self.samples else Signal("word")
        forget = on_change(["clicks"], "null")
        return [
            Signal("eras", self.eras.tolist()),
            Signal("era_names", [spell_span(*span) for span in pairwise(starts)]),
            highlight("pointed", ["topic_words", "group_words"], "text"),
            Signal(chosen.name, chosen.value, on=[*chosen.on, forget]),
        ]

    def panels(self) -> list[Panel]:
        rows = Rows(self.clouds, "cloud_words", 1)
        listing = f"{THREAD}" if self.samples else "false"
        topic = "names[focus[0]]"
        everyone = self._cloud("topic_words", rows, str(EVERYONE), self.strips.theme.ink)
        leaders = self._cloud("group_words", rows, "focus[2]", Expr("group_colours[datum.group]"))
        panels = [
            *self._titled(self.right, f"'Words on ' + {topic}", everyone, f"focus && !({listing})"),
            *self._titled(
                self.left, f"'Words of ' + groups[focus[2]] + ' on ' + {topic}", leaders, THREAD
            ),
        ]
        if self.samples:
            title = (
                "word ? 'Sample posts with “' + word + '”' : 'Sample posts; click a word to filter'"
            )
            panels += self._titled(self.right, title, self._listing(), THREAD)
        return panels

    def _titled(self, box: Box, title: str, layers: list[Layer], when: str) -> list[Panel]:
        theme = self.strips.theme
        era = text(
            None, text=Expr("focus ? era_names[eras[cut]] : ''"), x=0, y=HEAD, fill=theme.muted
        )
        top = [heading(Expr(f"focus ? ({title}) : ''"), box.width - 4, theme), era]
        body = Box(box.x, box.y + HEAD + 14, box.width, box.height - HEAD - 14)
        return [Panel(box, top, main=False, when=when), Panel(body, layers, main=False, when=when)]

    def _cloud(self, name: str, rows: Rows, group: str, colour: str | Expr) -> list[Layer]:
        when = f"{_HERE} && datum.group === {group}"
        return [
            cell(
                rows,
                name=f"{name}_marked",
                x=Expr("datum.x - datum.width / 2 - 1"),
                x2=Expr("datum.x + datum.width / 2 + 1"),
                y=Expr("datum.y - 0.88 * datum.size"),
                y2=Expr("datum.y + 0.22 * datum.size"),
                fill=self.strips.theme.sequential[0],
                corner_radius=2,
                when=f"{when} && (datum.text === pointed || datum.text === word)",
            ),
            cloud(
                rows,
                name=name,
                fill=colour,
                cursor="pointer" if self.samples and name == "group_words" else None,
                tooltip=[Tip("Word", Field("text")), Tip("Posts", Field("weight"), ",")],
                when=when,
            ),
        ]

    def _listing(self) -> list[Layer]:
        theme = self.strips.theme
        wanted = (
            f"{_HERE} && datum.group === focus[2] && (!word || indexof(datum.words, word) >= 0)"
        )
        lines = (self.right.height - HEAD - 14) // _LINE
        listed = Derived(
            "listed_posts",
            Rows(self.posts, "sample_posts"),
            [keep(wanted), *first_rows(lines, "line")],
        )
        y = f"datum.line * {_LINE}"
        whole = Tip("Post", Expr("datum.whole || datum.text"))
        none = "No sample post has this word."
        return [
            rule(listed, x=0, x2=self.right.width, y=Expr(y), y2=Expr(y), stroke=theme.grid),
            text(listed, name="posts", x=0, y=Expr(f"{y} - 9"), fill=theme.ink, tooltip=[whole]),
            text(
                None,
                text=Expr(f"word && !length(data('listed_posts')) ? '{none}' : ''"),
                x=0,
                y=10,
                fill=theme.muted,
            ),
        ]
