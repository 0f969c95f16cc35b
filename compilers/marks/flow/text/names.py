"""Levels, periods and people in the reader's words."""

from __future__ import annotations

from dataclasses import dataclass

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, with_article
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.levels import name_bins
from wakeline.transforms.loyalty.stored import Measured


@dataclass(frozen=True)
class Names:
    """For one scale."""

    history: History
    about: Measured
    words: Wording

    @property
    def unit(self) -> str:
        """`trips`, or the column of money."""
        if self.about.measure == "amount":
            return abridge(self.words.measure(self.about.amount), 30)
        return self.words.many(self.about.measure)

    @property
    def title(self) -> str:
        """`Trips a month`."""
        each = "" if self.about.lasting else f" {with_article(self.history.calendar.noun)}"
        return capital(self.unit) + each

    @property
    def activity(self) -> str:
        return f"{self.unit} per {self.words.one('user')}"

    @property
    def rate(self) -> str:
        return "retention rate" if self.about.lasting else "return rate"

    def come_back(self, to: str = "it") -> str:
        """`return the next week`, and with providers `return to it the next week`."""
        verb, preposition = ("stay", "with") if self.about.lasting else ("return", "to")
        where = f" {preposition} {to}" if self.about.named else ""
        return f"{verb}{where} the next {self.history.calendar.noun}"

    @property
    def rate_caption(self) -> str:
        people, period = self.words.many("user"), self.history.calendar.noun
        verb = "stayed" if self.about.lasting else "came back"
        return f"{capital(self.rate)}: the previous {period}’s {people} who {verb}"

    @property
    def users_caption(self) -> str:
        return f"Active {self.words.many('user')}"

    @property
    def short(self) -> list[str]:
        """`3–4`, for under the title."""
        return [self._range(level, level) for level in range(len(self.history.bins))]

    def levels(self, low: int, high: int) -> str:
        """`3–6 trips`, for neighbouring levels."""
        name = self._range(low, high)
        if self._own or self.history.money:
            return name
        return f"{name} {self.words.one(self.about.measure) if name == '1' else self.unit}"

    def having(self, low: int, high: int) -> str:
        """`with 3–6 trips`, `paying 50+`, `at Regular`."""
        name = self.levels(low, high)
        paying = self.history.money and any(map(str.isdigit, name))
        return f"{'paying' if paying else 'at' if self._own else 'with'} {name}"

    def period(self, t: int) -> str:
        return self.words.period(self.history.calendar, self.history.span.start + t)

    def when(self, t: int) -> str:
        """`the week of 6 Mar 2017`, for within a sentence."""
        return "the " * (self.history.calendar.noun == "week") + self.period(t)

    def during(self, t: int) -> str:
        return f"{'on' if self.history.calendar.noun == 'day' else 'in'} {self.when(t)}"

    @property
    def _own(self) -> bool:
        """Whether the spec names the levels."""
        return self.history.names != name_bins(self.history.bins, self.history.money)

    def _range(self, low: int, high: int) -> str:
        history = self.history
        if self._own:
            return " to ".join(dict.fromkeys((history.names[low], history.names[high])))
        bounds = (history.bins[low], *history.bins[high + 1 : high + 2])
        write = self.words.money if history.money else self.words.number
        return name_bins(bounds, history.money, write)[0]
