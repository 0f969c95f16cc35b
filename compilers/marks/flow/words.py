"""The cloud of words that came just before a switch (LoyalTracker, section 5.2).

Each word has a fixed box, so no selection can make two overlap, and a word is found in the same
place from one selection to the next. Within its box a word is sized for the selection.
"""

from __future__ import annotations

import string
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.query import EVERYONE, STATED, Query, occurrences
from wakeline.compilers.marks.flow.switches import Palette
from wakeline.compilers.scene.cloud import cloud, cloud_rows
from wakeline.compilers.scene.model import Box, Data, Derived, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.steps import annotate, compute, flatten, join, keep, stack, total
from wakeline.compilers.scene.theme import Theme
from wakeline.compilers.text.cloud import lay_out_cloud
from wakeline.transforms.arrays import Integers

# A user's words are pairs of a word's letter and a switch type's sign.
_LETTERS = string.digits + string.ascii_letters
_SIGNS = "!#$%&()*+,-./:;=?@^_"
_TONE = 3  # the height of each half of the bar
_UNUSUAL = 1.5


@dataclass(frozen=True)
class Words:
    audience: Audience
    palette: Palette
    frame: Box
    theme: Theme
    seed: int

    @property
    def box(self) -> Box:
        return Box(self.frame.x, self.frame.y + 40, self.frame.width, self.frame.height - 40)

    @cached_property
    def placed(self) -> pd.DataFrame:
        """The words that fit, with room for their size among everyone or the spec's selection."""
        triggers = self.audience.triggers
        everyone = triggers.groupby("word")["count"].sum()
        stated = triggers[self.audience.selected[triggers["user"]]].groupby("word")["count"].sum()
        shares = (everyone / everyone.max()).combine(stated / stated.max(), max, 0)
        words = lay_out_cloud(
            {str(word): float(share) for word, share in shares.items()},
            self.box.width,
            self.box.height,
            seed=self.seed,
            smallest=14,
            largest=38,
            underline=2 * _TONE + 3,
        )
        rows = cloud_rows(words).drop(columns="weight")
        usual = everyone[rows["text"]].to_numpy()
        return rows.assign(word=rows.index, usual=usual / usual.sum())

    @cached_property
    def kinds(self) -> Integers:
        """The commonest switch types, as source slot * 100 + target slot, then one for the rest."""
        sizes = self.audience.triggers["count"].groupby(self._kind_of_rows).sum()
        kept = np.sort(sizes.nlargest(len(_SIGNS) - 1).index)
        rest = [(len(self.palette.colours) - 1) * 101] * (len(sizes) > len(kept))
        return np.array([*kept, *rest])

    @cached_property
    def said(self) -> pd.DataFrame:
        """`user`, `word` and `kind` as numbers, and `count`."""
        triggers = self.audience.triggers
        kind = pd.Index(self.kinds[: len(_SIGNS) - 1]).get_indexer(pd.Index(self._kind_of_rows))
        rows = triggers[["user", "count"]].assign(
            word=pd.Index(self.placed["text"]).get_indexer(pd.Index(triggers["word"])),
            kind=kind % len(self.kinds),
        )
        return rows[rows["word"] >= 0]

    def spell(self, users: Integers) -> list[str]:
        """Each user's words, in an order that says nothing about when they were used."""
        rows = self.said[self.said["user"].isin(users)].sort_values(["word", "kind"])
        spelt = dict.fromkeys(users.tolist(), "")
        for user, word, kind, count in (
            rows[["user", "word", "kind", "count"]].to_numpy(int).tolist()
        ):
            spelt[user] += (_LETTERS[word] + _SIGNS[kind]) * count
        return list(spelt.values())

    def signals(self) -> list[Signal]:
        return [
            Signal("switch_kinds", [divmod(int(kind), 100) for kind in self.kinds]),
            Signal("letters", _LETTERS),
            Signal("signs", _SIGNS),
        ]

    def draw(self, query: Query) -> tuple[list[Panel], list[Data]]:
        theme, placed = self.theme, Rows(self.placed, "placed_words", {"usual": 6})
        live = Derived(
            "live_words",
            query.chosen,
            [
                *compute(said="join(pluck(datum.members, 'words'), '')"),
                *flatten("word", f"sequence({len(self.placed)})"),
                *flatten("kind", f"sequence({len(self.kinds)})"),
                *compute(
                    count=occurrences("datum.said", "letters[datum.word] + signs[datum.kind]")
                ),
                keep("datum.count > 0"),
            ],
        )
        exact = Derived("exact_words", self._exact, [keep("datum.state === state")])
        counts = Derived("word_kinds", [live, exact], [total(["word", "kind"], count="count")])
        wanted = f"{self.placed['size'].max():g} * sqrt(datum.switches / datum.most)"
        words = Derived(
            "word_counts",
            counts,
            [
                total(["word"], switches="count"),
                annotate([], most=("max", "switches"), all=("sum", "switches")),
                join(placed, "word", "text", "size", "width", "x", "y", "usual"),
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
                join(words, "word", "text", "x", "y", "span", "shown"),
                *flatten("tone", "[0, 1]"),
            ],
        )
        ends = [f"rivals[switch_kinds[datum.kind][{end}]]" for end in (0, 1)]
        top = f"datum.y + datum.shown * 0.22 + 1 + datum.tone * {_TONE}"
        unusual = f"datum.switches >= 3 && datum.switches / datum.all > {_UNUSUAL} * datum.usual"
        layers = [
            cloud(
                words,
                name="words",
                font_size=Field("shown"),
                fill=Expr(f"{unusual} ? '{theme.accent_text}' : '{theme.ink}'"),
                tooltip=[Tip("Word", Field("text")), Tip("Switches", Field("switches"), ",.0f")],
            ),
            cell(
                parts,
                name="word_tones",
                x=Expr("datum.x + (datum.low - 0.5) * datum.span"),
                x2=Expr("datum.x + (datum.high - 0.5) * datum.span"),
                y=Expr(top),
                y2=Expr(f"{top} + {_TONE}"),
                fill=Expr("rival_colours[switch_kinds[datum.kind][datum.tone]]"),
                tooltip=[
                    Tip("Word", Field("text")),
                    Tip("Switch", Expr(f"{ends[0]} + ' → ' + {ends[1]}")),
                    Tip("Switches", Field("count"), ",.0f"),
                    Tip("Share", Expr("datum.high - datum.low"), ".0%"),
                ],
            ),
            text(
                None,
                text="These users made no switch.",
                x=self.box.width / 2,
                y=self.box.height / 2,
                align="center",
                fill=theme.muted,
                when="!length(data('word_counts'))",
            ),
        ]
        key = "Bars: switches from the upper colour to the lower."
        caption = Expr(f"'{key}' + (state === {EVERYONE} ? '' : ' Orange: unusually common.')")
        titles = [
            heading("Words just before a switch", self.frame.width, theme),
            text(None, text=caption, x=0, y=25, fill=theme.muted),
        ]
        panels = [Panel(self.frame, titles, main=False), Panel(self.box, layers, main=False)]
        return panels, [placed]

    @cached_property
    def _kind_of_rows(self) -> Integers:
        triggers, slots = self.audience.triggers, self.palette.slots
        return slots[triggers["source"]] * 100 + slots[triggers["target"]]

    @cached_property
    def _exact(self) -> Rows:
        masks = {EVERYONE: self.audience.everyone}
        if self.audience.options.select:
            masks[STATED] = self.audience.selected
        frames = [
            self.said[mask[self.said["user"]]]
            .groupby(["word", "kind"])[["count"]]
            .sum()
            .reset_index()
            .assign(state=state)
            for state, mask in masks.items()
        ]
        return Rows(pd.concat(frames))
