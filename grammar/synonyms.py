"""Words that mean the same thing to a user, but that different marks and transforms spell apart."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from wakeline.grammar.errors import suggest

_ACCEPTED = {"period": ("interval", "step")}
"""Words that work everywhere, each in place of the first of these that is known there."""

_GROUPS = (
    ("period", "interval", "step"),
    ("user", "seller", "buyer", "customer", "visitor", "author", "account"),
    ("seller", "vendor", "supplier", "merchant"),
    ("origin", "source", "from"),
    ("destination", "target", "to"),
    ("window", "from", "to", "since", "until"),
    ("time", "date", "timestamp", "start"),
    ("amount", "value", "price", "money", "revenue"),
    ("count", "clicks", "weight"),
    ("provider", "topic", "category", "brand", "plan"),
    ("page", "event", "action", "activity", "url"),
    ("place", "location"),
    ("color", "colour"),
)


def synonyms(word: str, known: Iterable[str]) -> list[str]:
    """Those of `known` that mean what `word` does, the closest first."""
    others = set(known) - {word}
    alike = (other for group in _GROUPS if word in group for other in group if other in others)
    return list(dict.fromkeys(alike))


def suggest_key(word: str, known: Collection[str]) -> str:
    """A sentence that names the key meant by an unknown one: by meaning, else by spelling."""
    if found := synonyms(word, known):
        return "Did you mean " + " or ".join(f"'{key}'" for key in found[:2]) + "?"
    return suggest(word, known)


def accepted_words(known: Collection[str]) -> dict[str, str]:
    """The further words that work among these keys, each with the key that it stands for."""
    return {
        word: own[0]
        for word, others in _ACCEPTED.items()
        if word not in known and (own := [other for other in others if other in known])
    }


def use_own_words(given: dict[Any, Any], known: Collection[str]) -> None:
    """Rename accepted words to the `known` keys. Of two for one key the later wins, which under
    `extends` is the nearer file's. A key keeps its position, for errors."""
    for word, own in accepted_words(known).items():
        if word in given:
            both = [key for key in given if key in (word, own)]
            key, value = both[-1], [given.pop(key) for key in both][-1]
            given[key.rewritten(own) if hasattr(key, "rewritten") else own] = value
