"""The time of a request, which a line may hold in several pieces: a date, a fraction, an offset."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass

from wakeline.sources.sql import Sql, sql

CLF = "%d/%b/%Y:%H:%M:%S %z"
ISO = "iso"
"""ISO 8601 with an offset."""
TEXT = "text"
"""Left to the typing step, like the times of any other table."""
EPOCHS = {"sec": 1_000_000, "msec": 1000, "usec": 1}
"""Counts since 1970, and the microseconds in each."""
FRACTIONS = {"msec_frac": 1000, "usec_frac": 1}

# strftime's abbreviations, as the C locale has them.
_SHORT = {
    "%c": "%a %b %e %H:%M:%S %Y",
    "%F": "%Y-%m-%d",
    "%R": "%H:%M",
    "%r": "%I:%M:%S %p",
    "%h": "%b",
    **dict.fromkeys(("%T", "%X"), "%H:%M:%S"),
    **dict.fromkeys(("%D", "%x"), "%m/%d/%y"),
}
_PADDED = {"%e": "%d", "%k": "%H", "%l": "%I"}
_SHAPES = {
    **dict.fromkeys(("%y", "%m", "%d", "%H", "%I", "%M", "%S"), "[0-9]{2}"),
    **dict.fromkeys(_PADDED, "[ 0-9][0-9]"),
    **dict.fromkeys(("%a", "%b"), "[A-Za-z]{3}"),
    **dict.fromkeys(("%A", "%B"), "[A-Za-z]+"),
    "%Y": "[0-9]{4}",
    "%j": "[0-9]{3}",
    "%p": "[AP]M",
    "%z": "[+-][0-9]{2}:?[0-9]{2}",
}


def spelled_out(form: str) -> str:
    """The argument of Apache's `%{format}t`, without its moment and its abbreviations."""
    form = re.sub("^(begin|end)(:|$)", "", form)
    return "sec" if form == "%s" else re.sub("%.", lambda f: _SHORT.get(f[0], f[0]), form)


def shape(form: str) -> str | None:
    """A pattern for times in that form, if it can be parsed here."""
    if form in EPOCHS or form in FRACTIONS:
        return "[0-9]+"
    letters = _letters(form)
    if not letters or letters - _SHAPES.keys():
        return None
    return re.sub(r"%.|[^\w :/,]", lambda found: _SHAPES.get(found[0], f"\\{found[0]}"), form)


def _letters(form: str) -> set[str]:
    return set(re.findall("%.", form))


@dataclass(frozen=True)
class Clock:
    pieces: tuple[tuple[str, str], ...] = ()
    """Fields, each with a strftime pattern or one of the forms named above."""
    fraction: tuple[str, str] | None = None

    @classmethod
    def of(cls, pieces: Iterable[tuple[str, str]]) -> Clock:
        """From all that a line says of its time. Pieces that repeat others are left out."""
        pieces = list(pieces)
        fraction = next((piece for piece in pieces if piece[1] in FRACTIONS), None)
        for piece in pieces:
            if piece[1] in (CLF, ISO, TEXT, *EPOCHS):
                return cls((piece,), fraction if piece[1] in (CLF, "sec") else None)
        kept, known = [], set[str]()
        for name, form in pieces:
            if form not in FRACTIONS and not (_letters(form) and _letters(form) <= known):
                kept.append((name, form))
                known |= _letters(form)
        return cls(tuple(kept), fraction)

    @property
    def is_text(self) -> bool:
        forms = [form for _, form in self.pieces]
        if forms[0] in (ISO, *EPOCHS):
            return False
        letters = _letters(" ".join(forms))
        repeats = len(letters) < len(re.findall("%.", " ".join(forms)))
        return repeats or not all(map(shape, forms)) or not letters & {"%Y", "%y"}

    def time(self, field: Callable[[str], Sql]) -> Sql:
        """An instant if the line gives an offset, and otherwise a wall time. Or else text."""
        (name, form), *rest = self.pieces
        text = field(name)
        for other, its_form in rest:
            text, form = sql("$a || ' ' || $b", a=text, b=field(other)), f"{form} {its_form}"
        if self.is_text:
            return sql("nullif(nullif($text, ''), '-')", text=text)
        if form == ISO:
            return sql("try_cast($text as timestamptz)", text=text)
        if form in EPOCHS:
            count = sql("try_cast($text as double) * $scale", text=text, scale=EPOCHS[form])
            micros = "case when $n >= 0 and $n < $last then cast(round($n) as bigint) end"
            return self._at(sql(micros, n=count, last=1e16), field, absolute=True)
        if _letters(form) & _PADDED.keys():
            text = sql("trim(replace($text, '  ', ' '))", text=text)
            form = re.sub("%.", lambda found: _PADDED.get(found[0], found[0]), form)
        time = sql("try_strptime($text, $form)", text=text, form=form)
        if not self.fraction:
            return time
        return self._at(sql("epoch_us($time)", time=time), field, absolute="%z" in form)

    def _at(self, micros: Sql, field: Callable[[str], Sql], absolute: bool) -> Sql:
        if self.fraction:
            name, unit = self.fraction
            more = "$micros + coalesce(try_cast($part as integer), 0) * cast($scale as bigint)"
            micros = sql(more, micros=micros, part=field(name), scale=FRACTIONS[unit])
        time = sql("make_timestamp($micros)", micros=micros)
        return sql("cast($time as timestamptz)", time=time) if absolute else time
