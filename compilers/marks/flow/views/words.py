"""The cloud of words that came just before a switch (LoyalTracker, section 5.2).

Departure: a word is sized by how many times as common it is there as in all events, and only those
that pass a test are shown. By their counts, the words would be those of any event.

Each word has a fixed box, so no selection can make two overlap, and a word is found in the same
place from one selection to the next. Within its box a word is sized for the selection.
"""

from __future__ import annotations

import string
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption, view_title
from wakeline.compilers.guides.cloud import cloud, cloud_rows
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.views.selection import EVERYONE, STATED, Selection, occurrences
from wakeline.compilers.marks.flow.views.switches import ProviderColours
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Data, Derived, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.steps import annotate, compute, flatten, join, keep, stack, total
from wakeline.compilers.text.cloud import lay_out_cloud
from wakeline.transforms.arrays import Integers
from wakeline.transforms.loyalty.details import EVERY_WORD
from wakeline.transforms.top import top

# A user's words are pairs of a word's letter and a switch type's sign.
_LETTERS = string.digits + string.ascii_letters
_SIGNS = "!#$%&()*+,-./:;=?@^_"
_TONE = 3  # the height of each half of the bar
_MAX_WORDS, _MAX_HEIGHT = 40, 260  # words, and pixels
_ROOM = " ×888"  # for the factor after a word


@dataclass
class Words:
    users: FlowData
    rivals: ProviderColours
    canvas: Canvas
    frame: Box = field(init=False)

    @property
    def is_shown(self) -> bool:
        return self.users.said is not None and not self.users.said.empty

    @property
    def has_words(self) -> bool:
        return self.is_shown and not self.lifts.empty

    def height(self, width: float) -> float:
        return float(min(_MAX_HEIGHT, 50 + 80 * np.ceil(len(self.lifts) * 150 / width)))

    @cached_property
    def lifts(self) -> pd.Series:
        """The words that stand out among everyone or in the spec's selection, and by how much."""
        said = self.users.said
        assert said is not None
        masks = [
            self.users.population.everyone,
            *[self.users.selected] * bool(self.users.options.select),
        ]
        found = pd.concat([self.users.population.word_lifts(said, mask) for mask in masks])
        return found.groupby(level=0).max().nlargest(_MAX_WORDS)

    @cached_property
    def triggers(self) -> pd.DataFrame:
        said = self.users.said
        assert said is not None
        return said[said["word"].isin([*self.lifts.index, EVERY_WORD])]

    @property
    def box(self) -> Box:
        return Box(
            self.frame.x, self.frame.y + 50, self.frame.width, max(self.frame.height - 50, 1)
        )

    @cached_property
    def placed(self) -> pd.DataFrame:
        """The words that fit, each with its `rate` in all events."""
        words = lay_out_cloud(
            {f"{word}{_ROOM}": float(lift) ** 2 for word, lift in self.lifts.items()},
            self.box.width,
            self.box.height,
            seed=self.canvas.seed,
            smallest=14,
            largest=32,
            underline=2 * _TONE + 3,
        )
        rows = cloud_rows(words).drop(columns="weight")
        names = [word.text.removesuffix(_ROOM) for word in words]
        rates = self.triggers.groupby("word")["rate"].first()[names].to_numpy()
        return rows.assign(text=names, word=rows.index, rate=rates)

    @cached_property
    def kinds(self) -> Integers:
        """The commonest switch types, as source slot * 100 + target slot, then one for the rest."""
        sizes = self.triggers["count"].groupby(self._kind_of_rows).sum()
        kept, rest = top(sizes, len(_SIGNS) - 1)
        return np.array([*sorted(kept), *[len(self.rivals.colour.names) * 101] * bool(len(rest))])

    @cached_property
    def said(self) -> pd.DataFrame:
        """`user`, `word` and `kind` as numbers, and `count`."""
        triggers = self.triggers
        kind = pd.Index(self.kinds[: len(_SIGNS) - 1]).get_indexer(pd.Index(self._kind_of_rows))
        rows = triggers[["user", "count"]].assign(
            word=pd.Index([*self.placed["text"], EVERY_WORD]).get_indexer(
                pd.Index(triggers["word"])
            ),
            kind=kind % len(self.kinds),
        )
        return rows[rows["word"] >= 0]

    def encode(self, users: Integers) -> list[str]:
        """Each user's words, in an order that says nothing about when they were used."""
        rows = self.said[self.said["user"].isin(users)].sort_values(["word", "kind"])
        encoded = dict.fromkeys(users.tolist(), "")
        for user, word, kind, count in (
            rows[["user", "word", "kind", "count"]].to_numpy(int).tolist()
        ):
            encoded[user] += (_LETTERS[word] + _SIGNS[kind]) * count
        return list(encoded.values())

    def signals(self) -> list[Signal]:
        return [
            Signal("switch_kinds", [divmod(int(kind), 100) for kind in self.kinds]),
            Signal("letters", _LETTERS),
            Signal("signs", _SIGNS),
        ]

    def draw(self, selection: Selection) -> tuple[list[Panel], list[Data]]:
        theme, words = self.canvas.theme, self.canvas.words
        title, events = "Words just before a switch", words.many("event")
        if self.placed.empty:
            none = f"None stands out: each is about as common there as in all {events}."
            return [view_title(self.frame, title, none, theme)], []
        placed, every = Rows(self.placed, "placed_words", {"rate": 10}), len(self.placed)
        live = Derived(
            "live_words",
            selection.chosen,
            [
                *compute(said="join(pluck(datum.members, 'words'), '')"),
                *flatten("word", f"sequence({every + 1})"),
                *flatten("kind", f"sequence({len(self.kinds)})"),
                *compute(
                    count=occurrences("datum.said", "letters[datum.word] + signs[datum.kind]")
                ),
                keep("datum.count > 0"),
            ],
        )
        exact = Derived("exact_words", self._exact, [keep("datum.state === state")])
        counts = Derived("word_kinds", [live, exact], [total(["word", "kind"], count="count")])
        wanted = f"{self.placed['size'].max():g} * datum.lift / datum.most"
        sized = Derived(
            "word_counts",
            counts,
            [
                total(["word"], switches="count"),
                annotate([], events=("max", "switches")),  # the count of `EVERY_WORD`
                join(placed, "word", "text", "size", "width", "x", "y", "rate"),
                *compute(lift="datum.switches / datum.events / datum.rate"),
                keep(f"datum.word < {every} && datum.lift > 1"),
                annotate([], most=("max", "lift")),
                *compute(
                    shown=f"min(datum.size, max(12, {wanted}))",
                    span="datum.width * datum.shown / datum.size - 2",
                ),
            ],
        )
        parts = Derived(
            "word_bars",
            counts,
            [
                stack(["word"], "kind", "count", shares=True),
                join(sized, "word", "text", "x", "y", "span", "shown"),
                keep("datum.shown"),
                *flatten("tone", "[0, 1]"),
            ],
        )
        ends = [f"rivals[switch_kinds[datum.kind][{end}]]" for end in (0, 1)]
        y = f"datum.y + datum.shown * 0.22 + 1 + datum.tone * {_TONE}"
        times = "'×' + format(datum.lift, '.2r')"
        layers = [
            cloud(
                sized,
                name="words",
                text=Expr(f"datum.text + ' ' + {times}"),
                font_size=Field("shown"),
                fill=theme.ink,
                tooltip=[
                    Tip("Word", Field("text")),
                    Tip("Switches", Field("switches"), ",.0f"),
                    Tip("Before a switch", Expr("datum.switches / datum.events"), ".2~%"),
                    Tip("Overall", Field("rate"), ".2~%"),
                ],
            ),
            cell(
                parts,
                name="word_tones",
                x=Expr("datum.x + (datum.low - 0.5) * datum.span"),
                x2=Expr("datum.x + (datum.high - 0.5) * datum.span"),
                y=Expr(y),
                y2=Expr(f"{y} + {_TONE}"),
                fill=self.rivals.colour.expr("switch_kinds[datum.kind][datum.tone]"),
                tooltip=[
                    Tip("Word", Field("text")),
                    Tip("Switch", Expr(f"{ends[0]} + ' → ' + {ends[1]}")),
                    Tip("Switches", Field("count"), ",.0f"),
                    Tip("Share", Expr("datum.high - datum.low"), ".0%"),
                ],
            ),
            caption(
                "No word stands out in this selection.",
                theme,
                x=self.box.width / 2,
                y=self.box.height / 2,
                align="center",
                when="!length(data('word_counts'))",
            ),
        ]
        key = (
            f"Sized by how much more common there than in all {events}. "
            "Bars: switches from the upper colour to the lower."
        )
        titles = view_title(self.frame, title, key, theme)
        return [titles, Panel(self.box, layers, main=False)], [placed]

    @cached_property
    def _kind_of_rows(self) -> Integers:
        triggers, slots = self.triggers, self.rivals.slots
        return slots[triggers["source"]] * 100 + slots[triggers["target"]]

    @cached_property
    def _exact(self) -> Rows:
        masks = {EVERYONE: self.users.population.everyone}
        if self.users.options.select:
            masks[STATED] = self.users.selected
        frames = [
            self.said[mask[self.said["user"]]]
            .groupby(["word", "kind"])
            .agg(count=("count", "sum"), users=("user", "nunique"))
            .pipe(self.users.population.large_groups, "users")[["count"]]
            .reset_index()
            .assign(state=state)
            for state, mask in masks.items()
        ]
        return Rows(pd.concat(frames))
