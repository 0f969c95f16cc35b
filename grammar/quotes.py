"""`${table.column}` in a title, a description, a text or a label: a number that the data gives."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from typing import Any, NamedTuple

from wakeline.grammar.errors import KeyPath
from wakeline.grammar.findings import sections
from wakeline.grammar.params import interpolate

_QUOTE = re.compile(r"\$\$|\$\{([^\W\d_][\w-]*)\.([^{}]+)\}")


class Quote(NamedTuple):
    table: str
    column: str
    at: KeyPath


def quotes_in(tree: Mapping[str, Any]) -> Iterator[Quote]:
    for at, text in texts_in(tree).items():
        yield from (Quote(found[1], found[2], at) for found in _matches(text))


def texts_in(tree: Mapping[str, Any]) -> dict[KeyPath, str]:
    """The texts that may hold `${table.column}`, by key path."""
    owners = sections(tree)
    for at, section in sections(tree).items():  # headline numbers have labels
        values = mark.get("values") if isinstance(mark := section.get("mark"), Mapping) else None
        listed = enumerate(values if isinstance(values, list) else ())
        owners |= {(*at, "mark", "values", n): one for n, one in listed if isinstance(one, Mapping)}
    return {
        (*at, key): owner[key]
        for at, owner in owners.items()
        for key in ("title", "description", "text", "label")
        if isinstance(owner.get(key), str)
    }


def filled(text: str, value_of: Callable[[str, str], str]) -> str:
    """The text with its references filled in. Inserted values are not expanded again."""
    template, params = getattr(text, "template", None), getattr(text, "bindings", {})
    source, pieces, done = template or text, [], 0
    for found in [*_matches(text), None]:
        plain = source[done : found and found.start()]
        pieces.append(interpolate(plain, params) if template else plain)
        if found:
            pieces.append(value_of(found[1], found[2]))
            done = found.end()
    return "".join(pieces)


def _matches(text: str) -> list[re.Match[str]]:
    """The references in the text as it was written, where `$$` is still a dollar sign."""
    source = getattr(text, "template", None) or text
    return [found for found in _QUOTE.finditer(source) if found[1]]
