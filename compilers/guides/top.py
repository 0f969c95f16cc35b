"""The label for what a "top N" leaves over."""

from __future__ import annotations

from wakeline.compilers.text.wording import Wording


def other_label(words: Wording, noun: str, count: int | None = None) -> str:
    """`12 other pages`, or `other pages` without a count."""
    if count is None:
        return f"other {words.many(noun)}"
    return f"{words.number(count)} other {words.one(noun) if count == 1 else words.many(noun)}"
