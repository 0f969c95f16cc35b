"""Case folding, and patterns that match whole words and phrases.

The patterns mean the same in RE2 (DuckDB) and Java (Spark).
"""

from __future__ import annotations

import re
from collections.abc import Iterable

from wakeline.sources.sql import Sql, sql

_LINK = r"(?:https?://|www\.)[!-~]+|[a-z0-9._+-]+@[a-z0-9-]+(?:\.[a-z0-9-]+)+"
# Engines disagree on the lower case of the first two.
_REPLACEMENTS = (("İ", "i"), ("Σ", "σ"), ("’", "'"))
# Scripts in which a word may stand anywhere: they have no spaces, or join particles to it.
_UNSPACED = "\u0e00-\u0eff\u1000-\u109f\u1780-\u17ff\u3040-\u30ff\u3400-\u9fff\uac00-\ud7af"
_BREAK = rf"[^\p{{L}}\p{{M}}\p{{N}}_]|[{_UNSPACED}]"


def folded(text: Sql) -> Sql:
    """In lower case, without URLs and e-mail addresses."""
    respelt = text
    for old, new in _REPLACEMENTS:
        respelt = sql("replace($text, $old, $new)", text=respelt, old=old, new=new)
    query = """regexp_replace(lower(case when $foreign then $respelt else $text end),
                              $link, ' ', 'g')"""
    return sql(query, foreign=beyond_ascii(text), respelt=respelt, text=text, link=_LINK)


def beyond_ascii(text: Sql) -> Sql:
    """A condition for non-ASCII text, so that most text can skip the slow patterns."""
    return sql("strlen($text) > length($text)", text=text)


def fold(text: str) -> str:
    """`folded` in Python."""
    return re.sub(_LINK, " ", lower(text))


def lower(text: str) -> str:
    for old, new in _REPLACEMENTS:
        text = text.replace(old, new)
    return text.lower()


def any_of(phrases: Iterable[str], stems: Iterable[str] = ()) -> str:
    """A pattern for whole `phrases`, and for words that start with `stems`, all in lower case."""
    kinds: dict[tuple[bool, bool], list[str]] = {}
    for phrase, whole in [*((p, True) for p in phrases), *((s, False) for s in stems)]:
        opens, closes = (not re.match(f"[{_UNSPACED}]|\\W", end) for end in (phrase[0], phrase[-1]))
        words = (re.sub(r"[\x00-/:-@\[-`{-\x7f]|[σς']", _literal, word) for word in phrase.split())
        kinds.setdefault((opens, closes and whole), []).append(r"\s+".join(words))
    patterns = []
    for (opens, closes), bodies in kinds.items():
        before = f"(?:^|{_BREAK})" if opens else ""
        after = f"(?:$|{_BREAK})" if closes else ""
        patterns.append(f"{before}(?:{'|'.join(bodies)}){after}")
    return "|".join(patterns)


def _literal(sign: re.Match[str]) -> str:
    """Escape a character for a pattern. One that has two forms matches both."""
    forms = next((f"[{pair}]" for pair in ("σς", "'’") if sign[0] in pair), None)
    return forms or f"\\x{ord(sign[0]):02x}"
