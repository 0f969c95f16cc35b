"""A fast path: plain numbers, ISO times and booleans are cast while a file is loaded."""

from __future__ import annotations

import re
from collections.abc import Sequence

from wakeline.grammar.roles import Kind
from wakeline.grammar.source import Source
from wakeline.sources.sql import Sql, sql
from wakeline.sources.types import numerals
from wakeline.sources.types.timestamps import ISO_LOCAL, ISO_OFFSET

_CHECKED = """case when $fits then coalesce($value, error('not plain'))
              when $text is not null then error('not plain') end"""


def fast_cast(text: Sql, kind: Kind, first: Sequence[str], source: Source) -> Sql | None:
    """The typed column, if its `first` values are plain. It fails on a later one that is not.

    Every value is matched against a pattern, because DuckDB's casts alone are too lenient: they
    round 1.5 to an integer, and drop the offset of a time.
    """
    forms = {}
    mark = source.decimal or numerals.detect_decimal_mark(first)
    if kind in ("number", "any"):
        forms[numerals.INTEGER] = "bigint"
        if mark:
            forms[numerals.DECIMAL.replace(r"\.", r"\." if mark == "point" else ",")] = "double"
    if kind == "any" or (kind == "time" and not source.time_format):
        forms |= {ISO_LOCAL: "timestamp", ISO_OFFSET: "timestamptz"}
    if kind == "any":
        forms["true|false|True|False|TRUE|FALSE"] = "boolean"
    for pattern, type_ in forms.items():
        plain = re.compile(pattern, re.ASCII).fullmatch
        if first and all(map(plain, first)) and not any(map(plain, source.missing)):
            commas = type_ == "double" and mark == "comma"
            pointed = sql("replace($text, ',', '.')", text=text) if commas else text
            value = sql(f"try_cast($text as {type_})", text=pointed)
            fits = sql("regexp_matches($text, $pattern)", text=text, pattern=f"^(?:{pattern})$")
            if type_.startswith("timestamp") and re.fullmatch(r"[-\d: T.]+Z?", first[0]):
                # Times of one width have one shape, and that is three times quicker to test.
                shape = re.sub(r"\d", "_", first[0])
                if "." not in shape or shape.endswith("Z"):  # else an offset could pass for digits
                    fits = sql("$text like $shape or $fits", text=text, shape=shape, fits=fits)
            return sql(_CHECKED, text=text, fits=fits, value=value)
    return None
