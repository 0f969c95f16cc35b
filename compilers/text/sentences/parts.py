"""The parts that all sentences share: a measure's name, its figures and its base."""

from __future__ import annotations

from typing import Any

import numpy as np

from wakeline.compilers.text.wording import Wording, capital
from wakeline.transforms.arrays import Integers
from wakeline.transforms.findings import Measure, Series
from wakeline.transforms.findings.result import Result

_SMALL_BASE, _SMALL_SAMPLE, _SMALL_COUNT = 100, 30, 10


def figures(source: Measure, words: Wording, *values: float) -> list[str]:
    """With as many digits as it takes to tell them apart."""
    if source.write:
        return [source.write(value) for value in values]
    for digits in range(3):
        if source.kind == "rate":
            small = 0 < max(values) < 0.095 or 0 < min(values) < 0.0095
            written = [words.percent(v, digits + small if v else 0) for v in values]
        else:
            written = [_number(value, words, digits, source.kind == "count") for value in values]
        if len(set(written)) == len(set(values)):
            break
    return written


def _number(value: float, words: Wording, more_digits: int, is_count: bool) -> str:
    if abs(value) >= 1e6:
        return words.compact(value) if not more_digits else words.number(value)
    magnitude = int(np.floor(np.log10(abs(value)))) if value else 0
    digits = max(0, (1 if is_count or magnitude < 1 else 2) - magnitude) + more_digits
    return words.number(value, digits, trim=True)


def opening_name(source: Measure) -> str:
    """A name from the data keeps its own capitals."""
    is_data = source.subject and source.name.startswith(source.subject[:20])
    return source.name if is_data else capital(source.name)


def base_of(source: Measure, places: Integers) -> float | None:
    base = getattr(source, "base", None)
    if base is None or source.kind not in ("rate", "mean"):
        return None
    return float(np.asarray(base, float)[places].sum())


def small_bases(result: Result[Any], words: Wording, link: str) -> str:
    """` That is 2 of 70 posts, then 15 of 80.`"""
    source = result.source
    sides = [(result.before, result.earlier), (result.after, result.later)]
    pairs = [(value or 0.0, base_of(source, places) or 0.0) for value, places in sides]
    if link == "against":
        pairs.reverse()
    if not all(base for _, base in pairs):
        return ""
    if isinstance(source, Series) and (source.kind == "mean" or source.measure == "retention"):
        # The same users may be behind every period, so their sum would mislead.
        least = min(base / len(at) for (_, base), (_, at) in zip(pairs, sides, strict=True))
        counted = words.counted(round(least), source.noun)
        return f" That rests on as few as {counted} at a time." if least < _SMALL_SAMPLE else ""
    few = source.kind == "rate" and any(0 < value * base < _SMALL_COUNT for value, base in pairs)
    if not (few or min(base for _, base in pairs) < _SMALL_BASE):
        return ""
    (first, first_base), (second, second_base) = pairs
    one, other = words.counted(first_base, source.noun), words.number(second_base)
    if source.kind != "rate":
        return f" That rests on {one}, {link} {other}."
    hits = words.number(first * first_base), words.number(second * second_base)
    return f" That is {hits[0]} of {one}, {link} {hits[1]} of {other}."
