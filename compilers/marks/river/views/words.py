"""Word clouds for each topic and each thread, and the sample posts behind a thread's cloud."""

from __future__ import annotations

from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption, view_title
from wakeline.compilers.guides.cloud import cloud, cloud_rows
from wakeline.compilers.marks.river.data import Words
from wakeline.compilers.marks.river.views.strips import Strips
from wakeline.compilers.memo import memoized
from wakeline.compilers.scene.behaviours import highlight, select
from wakeline.compilers.scene.model import Box, Derived, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.signal import Signal, on_change
from wakeline.compilers.scene.steps import first_rows, keep
from wakeline.compilers.text.cloud import lay_out_cloud
from wakeline.compilers.text.metrics import abridge, shorten
from wakeline.compilers.text.wording import with_article
from wakeline.transforms.attention.words import EVERYONE, KEY

THREAD = "focus && focus[2] >= 0"
_LONGEST = 280  # characters of a post
_LINE, _HEAD = 19, 40
_CLOUD_WIDTH = 300  # one layout serves every wider view
_HERE = "focus && datum.topic === focus[0] && datum.era === eras[cut]"


@memoized
def _lay_out(uses: pd.DataFrame, width: float, height: float, seed: int) -> pd.DataFrame:
    keys, words = [], []
    for key, own in uses.groupby(KEY):
        weights = dict(zip(own["word"], own["uses"], strict=True))
        found = lay_out_cloud(
            weights, width, height, seed=seed, smallest=11, largest=32, density=0.76
        )
        keys += [(*key, rank) for rank in range(len(found))]
        words += found
    return pd.DataFrame(keys, columns=[*KEY, "rank"]).join(cloud_rows(words))


@dataclass(frozen=True)
class Clouds:
    words: Words
    strips: Strips
    left: Box
    right: Box
    """The size of `left`."""
    wanted: tuple[int, int, int] | None
    """The topic, time and group of `select`, which gets a cloud even if it has no thread."""

    @property
    def samples(self) -> bool:
        return self.words.samples is not None

    @cached_property
    def eras(self) -> list[int]:
        """The era of each time."""
        inner = self.words.eras.bounds[1:-1]
        return [bisect_right(inner, time) for time in self.strips.series.times]

    def _reachable(self, rows: pd.DataFrame) -> pd.DataFrame:
        """The rows that a click can show, with the river's own numbers for their topics."""
        layout, topics = self.strips.layout, self.strips.series.topics
        found = [(topic, time, EVERYONE) for time, topic in np.argwhere(layout.alive)]
        if threads := layout.threads:
            found += [(topic, t, group) for t, topic, group in np.argwhere(threads.contributions)]
            found += [(shift.target, shift.time, shift.group) for shift in threads.shifts]
        found += [self.wanted] if self.wanted else []
        keys = pd.DataFrame(
            [(topic, self.eras[t], group) for topic, t, group in found], columns=KEY
        )
        places = pd.Index(topics).get_indexer(pd.Index(self.words.eras.topics))
        return rows.assign(topic=places[rows["topic"]]).merge(keys.drop_duplicates())

    @cached_property
    def placed(self) -> pd.DataFrame:
        """Every word, with its `rank` in its cloud."""
        width = min(self.left.width, _CLOUD_WIDTH)
        rows = self._reachable(self.words.clouds)
        words = _lay_out(rows, width, self.left.height - _HEAD, self.strips.canvas.seed)
        spread = min(self.left.width / width, 1.3)
        return words.assign(x=(words["x"] - width / 2) * spread + self.left.width / 2)

    @cached_property
    def posts(self) -> pd.DataFrame:
        assert self.words.samples is not None
        rows = self._reachable(self.words.samples)
        wholes = [abridge(body, _LONGEST) for body in rows["body"]]
        lines = [shorten(whole, self.right.width, 11) for whole in wholes]
        return rows[KEY].assign(
            text=lines,
            whole=[
                "" if line == whole else whole for line, whole in zip(lines, wholes, strict=True)
            ],
            words=[listed.split() for listed in rows["words"]],
        )

    def signals(self, word: str | None) -> list[Signal]:
        chosen = select("word", ["group_words"], "text", word) if self.samples else Signal("word")
        forget = on_change(["clicks"], "null")
        spans = pairwise(self.words.eras.bounds)
        words, share = self.strips.canvas.words, self.words.eras.sampled
        sample = f", in {with_article(words.percent(share))} sample" if share < 1 else ""
        layers = ["topic_words", *["group_words"] * bool(self.strips.series.leaders)]
        return [
            Signal("eras", self.eras),
            Signal("era_names", [words.span(*span) + sample for span in spans]),
            highlight("pointed", layers, "text"),
            Signal(chosen.name, chosen.value, on=[*chosen.on, forget]),
        ]

    def panels(self, most: int) -> list[Panel]:
        """With the `most` commonest words of each cloud."""
        kept = self.placed[self.placed["rank"] < most].drop(columns="rank")
        rows, topic = Rows(kept, "cloud_words", 1), "names[focus[0]]"
        listing = THREAD if self.samples else "false"
        everyone = self._cloud("topic_words", rows, str(EVERYONE), self.strips.theme.ink)
        panels = self._titled(
            self.right, f"'Words on ' + {topic}", everyone, f"focus && !({listing})"
        )
        if self.strips.series.leaders:
            own = self._cloud("group_words", rows, "focus[2]", Expr("group_colours[datum.group]"))
            title = f"'Words of ' + groups[focus[2]] + ' on ' + {topic}"
            panels += self._titled(self.left, title, own, THREAD)
        if self.samples:
            posts = self.strips.canvas.words.noun_code("post")
            title = f"'Sample ' + {posts} + (word ? ' with “' + word + '”' : '')"
            panels += self._titled(self.right, title, self._listing(), THREAD)
        return panels

    def _titled(self, box: Box, title: str, layers: list[Layer], when: str) -> list[Panel]:
        theme = self.strips.theme
        era = Expr("focus ? era_names[eras[cut]] : ''")
        top = view_title(box, Expr(f"focus ? ({title}) : ''"), era, theme, when)
        body = Box(box.x, box.y + _HEAD, box.width, box.height - _HEAD)
        return [top, Panel(body, layers, main=False, when=when)]

    def _cloud(self, name: str, rows: Rows, group: str, colour: str | Expr) -> list[Layer]:
        when = f"{_HERE} && datum.group === {group}"
        count = self.strips.canvas.words.counted_code("datum.weight", "post")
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
                tooltip=[Tip("Word", Field("text")), Tip("Count", count)],
                when=when,
            ),
        ]

    def _listing(self) -> list[Layer]:
        theme = self.strips.theme
        wanted = (
            f"{_HERE} && datum.group === focus[2] && (!word || indexof(datum.words, word) >= 0)"
        )
        lines = (self.right.height - _HEAD) // _LINE
        listed = Derived(
            "listed_posts",
            Rows(self.posts, "sample_posts"),
            [keep(wanted), *first_rows(lines, "line")],
        )
        y = f"datum.line * {_LINE}"
        whole = Tip("Post", Expr("datum.whole || datum.text"))
        none = "None of the sample has this word."
        return [
            rule(listed, x=0, x2=self.right.width, y=Expr(y), y2=Expr(y), stroke=theme.grid),
            text(listed, name="posts", x=0, y=Expr(f"{y} - 9"), fill=theme.ink, tooltip=[whole]),
            caption(none, theme, y=10, when="word && !length(data('listed_posts'))", lite=False),
        ]
