"""The "top N and other" of a breakdown: the largest values by name, and the rest as one."""

from __future__ import annotations

from typing import NamedTuple

import pandas as pd

from wakeline.compilers.text.wording import Wording


class Top(NamedTuple):
    kept: pd.Series
    """The largest totals by name, in falling order."""
    rest: pd.Series

    def with_other(self, words: Wording, noun: str) -> pd.Series:
        """The kept totals, and the sum of the rest under `other_label`."""
        if self.rest.empty:
            return self.kept
        other = pd.Series({other_label(words, noun, len(self.rest)): self.rest.sum()})
        return pd.concat([self.kept, other])


def top_n(totals: pd.Series, count: int) -> Top:
    """At most `count` entries, "other" included, so it never stands for just one name.

    Totals are ranked by their size, whatever their sign. Ties keep their order.
    """
    ranked = totals.sort_values(key=abs, ascending=False, kind="stable")
    kept = count if len(ranked) <= count else max(count - 1, 0)
    return Top(ranked.iloc[:kept], ranked.iloc[kept:])


def other_label(words: Wording, noun: str, count: int | None = None) -> str:
    """`12 other pages`, or `other pages` without a count."""
    if count is None:
        return f"other {words.many(noun)}"
    return f"{words.number(count)} other {words.one(noun) if count == 1 else words.many(noun)}"
