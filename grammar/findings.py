"""The key `findings`: how many to print, and which to leave out."""

from __future__ import annotations

import json
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches
from typing import Any, Literal, get_args

from pydantic import Field

from wakeline.grammar.errors import Fault, KeyPath, suggest
from wakeline.grammar.options import Names, Options

Pattern = Literal["shift", "trend", "spike", "season", "steady", "concentration", "difference"]

PATTERNS: tuple[Pattern, ...] = get_args(Pattern)
MEASURES = ("retention", "users", "arrivals", "activity", "amount", "volume", "share", "conversion")
TENURE = "tenure"  # in `drivers`: new or established users, unless a column has that name
MAX_DRIVERS = 8


class Findings(Options):
    """The sentences under the title. A bare number is `show`."""

    short_form = "show"

    show: int | None = Field(None, ge=0, le=12)
    """How many to print under the title: by default 3, or fewer in a small chart."""
    hide: Names = ()
    """[Patterns or measures](findings.md#choosing-what-is-said) to leave out."""


def sections(tree: Mapping[str, Any]) -> dict[KeyPath, Mapping[str, Any]]:
    """A spec and its charts, each of which may have a title and `findings`."""
    charts = tree.get("charts")
    entries = enumerate(charts if isinstance(charts, list) else ())
    return {(): tree} | {("charts", n): one for n, one in entries if isinstance(one, Mapping)}


def unknown_words(
    tree: Mapping[str, Any], measures: Sequence[str] | None = None
) -> Iterator[Fault]:
    """Faults for unknown words in `hide`. Without `measures`, only misspellings count."""
    lists = {}
    for at, section in sections(tree).items():
        if isinstance(findings := section.get("findings"), Mapping) and findings.get("hide"):
            given = findings["hide"]
            lists[at] = [str(word) for word in (given if isinstance(given, list) else [given])]
    known = list(dict.fromkeys([*PATTERNS, *MEASURES, *(measures or ())]))
    hidden = [word for words in lists.values() for word in words]
    text = json.dumps(tree, default=str) if hidden else ""
    for at, words in lists.items():
        for place, word in enumerate(words):
            is_field = text.count(json.dumps(word)) > hidden.count(word)
            is_sure = measures is not None or get_close_matches(word, known, cutoff=0.8)
            if word not in known and not is_field and is_sure:
                message = f"no pattern or measure '{word}'. {suggest(word, known)}"
                yield Fault(message, (*at, "findings", "hide", place))
