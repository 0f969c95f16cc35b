"""Levels, periods and people in the reader's words."""

from __future__ import annotations

from dataclasses import dataclass

from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital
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
            return abridge(self.about.amount.replace("_", " "), 30)
        return self.words.many(self.about.measure)

    @property
    def title(self) -> str:
        """`Trips a month`."""
        each = "" if self.about.lasting else f" a {self.history.calendar.period}"
        return capital(self.unit) + each

    @property
    def stay(self) -> str:
        return "stay" if self.about.lasting else "return"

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
        return "the " * (self.history.calendar.period == "week") + self.period(t)

    def during(self, t: int) -> str:
        return f"{'on' if self.history.calendar.period == 'day' else 'in'} {self.when(t)}"

    def money(self, amount: float) -> str:
        return self.words.number(amount, 2 * bool(abs(amount) < 100 and round(amount, 2) % 1))

    @property
    def _own(self) -> bool:
        """Whether the spec names the levels."""
        return self.history.names != name_bins(self.history.bins, self.history.money)

    def _range(self, low: int, high: int) -> str:
        history = self.history
        if self._own:
            return " to ".join(dict.fromkeys((history.names[low], history.names[high])))
        bounds = (history.bins[low], *history.bins[high + 1 : high + 2])
        return name_bins(bounds, history.money, lambda n: self.words.number(n, 2 * bool(n % 1)))[0]
