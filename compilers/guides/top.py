"""How a chart shows what a "top N" leaves over: one label, one grey key and one footnote."""

from __future__ import annotations

from collections.abc import Iterable

from wakeline.compilers.guides.legend import Key
from wakeline.compilers.scales import Ordinal
from wakeline.compilers.text.wording import Wording


def other_label(words: Wording, noun: str, count: int | None = None) -> str:
    """`12 other pages`, or `other pages` without a count."""
    if count is None:
        return f"other {words.many(noun)}"
    return f"{words.number(count)} other {words.one(noun) if count == 1 else words.many(noun)}"


def not_drawn(words: Wording, noun: str, count: int, total: str = "") -> str:
    """The footnote for a rest that is left out. `total` is its size, such as `90 users`."""
    return f"Not drawn: {other_label(words, noun, count)}{total and ', with '}{total}."


def colour_keys(
    colour: Ordinal, names: Iterable[str], other: str = "others", shares_grey: bool = False
) -> list[Key]:
    """A key for each of `names` that has a colour, and then a grey one for the rest.

    A rest of one keeps its own name, unless it `shares_grey` with other things in the picture.
    """
    present = set(names)
    keys = [Key(n, colour(n)) for n in colour.names if n in present]
    if rest := present - {key.label for key in keys}:
        keys.append(Key(rest.pop() if len(rest) == 1 and not shares_grey else other, colour.other))
    return keys
