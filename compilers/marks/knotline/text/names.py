"""What the chart calls a seller, a time and a sum, and the reason that it gives for a row."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from string import Template

import pandas as pd

from wakeline.compilers.marks.knotline.data import Knots
from wakeline.compilers.text.metrics import ELLIPSIS, abridge, one_line, text_width, wrap
from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.knots.summary import ONE_CATEGORY
from wakeline.transforms.saliency.scoring import REASONS, RULE, noun_of

ID_LENGTH = 60
_RULE_LENGTH = 220


@dataclass(frozen=True)
class Names:
    data: Knots
    words: Wording

    def seller(self, name: str, rank: int) -> str:
        """`Vendor 2088`, or `Shell Co`: an id gets the noun before it."""
        noun = capital(self.words.one("seller"))
        if self.data.anonymous:
            return f"{noun} {rank}" if rank else f"Another {self.words.one('seller')}"
        name = abridge(name, ID_LENGTH)
        return name if re.search(r"[^\W\d_]{3}|[^\x00-\x7f]", name) else f"{noun} {name}"

    @cached_property
    def sellers(self) -> list[str]:
        """By line."""
        return [*map(self.seller, self.data.lines["seller"], self.data.lines["rank"])]

    @cached_property
    def buyers(self) -> list[str]:
        """By number; the last is for none."""
        lead = f"{capital(self.words.one('buyer'))} " * self.data.anonymous
        return [*(lead + abridge(buyer, ID_LENGTH) for buyer in self.data.buyers), "–"]

    @cached_property
    def rows(self) -> list[str]:
        """Of the map."""
        others = self.data.summary.others
        rest = [f"{self.words.number(others)} other{'s' * (others > 1)}"] * bool(others)
        return [*map(self.category, self.data.categories), *rest]

    def category(self, name: str) -> str:
        plain = name == ONE_CATEGORY and "category" not in self.data.summary.roles
        return f"All {self.words.many('transaction')}" if plain else name

    def measure(self, column: str | None) -> str:
        """What is summed: a column, or else the rows."""
        if column is None:
            return self.words.many("transaction")
        spaced = one_line(column.replace("_", " "))
        return abridge(spaced.lower() if spaced.istitle() else spaced, 30)

    def figure(self, value: float, cents: bool = False) -> str:
        """In full."""
        if pd.isna(value):
            return "–"
        return f"{value:.3g}" if abs(value) >= 1e15 else self.words.number(value, 2, not cents)

    def moments(self, times: pd.Series, year: bool = True) -> list[str]:
        """With the time of day, unless the data has none."""
        days, clocks = times.dt.floor("D"), times.dt.hour * 60 + times.dt.minute
        dates = {day: self.words.date(day, "yMMMd" if year else "MMMd") for day in days.unique()}
        if not self.has_clock:
            return days.map(dates).tolist()
        hours = {
            m: self.words.date(datetime(2000, 1, 1, *divmod(m, 60)), "Hm") for m in set(clocks)
        }
        return [
            f"{d} {c}"
            for d, c in zip(days.map(dates).tolist(), clocks.map(hours).tolist(), strict=True)
        ]

    @cached_property
    def has_clock(self) -> bool:
        times = self.data.details["moment"]
        return bool((times != times.dt.floor("D")).any())

    def reasons(self, rows: pd.DataFrame) -> list[str]:
        """Why each of these details is salient; nothing for one that is not."""
        summary = self.data.summary
        salient = (rows["saliency"] > summary.bar) & summary.is_scored
        signs = rows["sign"].astype(object).fillna("").tolist()
        figures = rows["figure"].where(rows["sign"].notna(), rows["saliency"]).tolist()
        keys = list(zip(salient.tolist(), signs, figures, strict=True))
        said = {key: self._reason(*key[1:]) for key in set(keys) if key[0]}
        return [said.get(key, "") for key in keys]

    def _reason(self, sign: str, figure: float) -> str:
        scoring, words = self.data.scoring, self.words
        if sign == RULE:
            nouns = {"transactions": words.many("transaction"), "buyer": words.one("buyer")}
            rule = Template(self.data.rules[int(figure)]).substitute(nouns)
            return _within(one_line(rule), _RULE_LENGTH)
        if not sign or not scoring:
            return f"{self.measure(self.score_column)} of {self.figure(figure)}"
        return REASONS[sign].format(
            n=words.number(figure),
            peer=noun_of(scoring.peers, "group") if scoring.peers else words.one("category"),
            seller=words.one("seller"),
            transaction=words.one("transaction"),
            transactions=words.many("transaction"),
            slot=scoring.slot,
            limit=self.figure(scoring.limit or 0),
        )

    @property
    def score_column(self) -> str | None:
        scoring = self.data.scoring
        return (scoring and scoring.column) or self.data.summary.roles.get("saliency")


def has_cents(values: Iterable[float]) -> bool:
    return bool((pd.Series(values, dtype=float).round(2) % 1 > 0).any())


def in_lines(text: str, width: float, most: int) -> list[str]:
    """At most this many lines of 11 px. What is left out goes by whole words, so never in the
    middle of a number, and by whole clauses of a rule if it can."""
    if text_width(text, 11) <= width:
        return [text] * bool(text)
    if len(lines := wrap(text, width, 11)) <= most:
        return lines
    while text := _shorter(text):
        if len(lines := wrap(f"{text} {ELLIPSIS}", width, 11)) <= most:
            return lines
    return [ELLIPSIS]


def _within(text: str, length: int) -> str:
    if len(text) <= length:
        return text
    while len(text) > length:
        text = _shorter(text)
    return f"{text} {ELLIPSIS}"


def _shorter(text: str) -> str:
    return text.rpartition("; " if "; " in text else " ")[0]
