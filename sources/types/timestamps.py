"""Infers a `strptime` pattern from an example of a date or time."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass

from wakeline.grammar.source import DateOrder
from wakeline.sources.sql import Sql, sql

_DAY, _CLOCK = r"\d{4}-\d\d-\d\d", r"[T ]\d\d:\d\d:\d\d(?:\.\d{1,9})?"
ISO_LOCAL = rf"{_DAY}(?:{_CLOCK}|[T ]\d\d:\d\d)?"
ISO_OFFSET = rf"{_DAY}{_CLOCK}(?:Z|[-+]\d\d(?::?\d\d)?)"

_ENGLISH = "january february march april may june july august september october november december"
_MONTHS = [
    names.split()
    for names in (
        _ENGLISH,
        "januar februar märz april mai juni juli august september oktober november dezember",
        "janvier février mars avril mai juin juillet août septembre octobre novembre décembre",
        "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
        "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",  # noqa: E501
        "janeiro fevereiro março abril maio junho julho agosto setembro outubro novembro dezembro",
        "januari februari maart april mei juni juli augustus september oktober november december",
        "jänner feber mrz",
        "jan feb mrt",
    )
]
_WEEKDAY = r"(?:mon|tues?|wed(?:nes)?|thu(?:rs)?|fri|sat(?:ur)?|sun)(?:day)?"
# Hours east of Greenwich. CST, IST and BST each stand for several zones, so they are not here.
ABBREVIATIONS: dict[str, float] = {
    **dict.fromkeys(("Z", "UTC", "GMT", "WET"), 0),
    **dict(zip(("WEST", "CET", "CEST", "EET", "EEST", "JST"), (1, 1, 2, 2, 3, 9), strict=True)),
    **dict(zip(("EDT", "EST", "MDT", "MST", "PDT", "PST"), (-4, -5, -6, -7, -7, -8), strict=True)),
}

_TIME = re.compile(
    r"(?:(?<![\d+:])|(?<=\d{4}:))"  # web servers put a colon after the year
    r"(?P<hour>\d{1,2})(?:(?P<minute>:\d\d)(?P<second>:\d\d)?"
    r"(?P<fraction>[.,]\d+|(?(second):\d{3}(?:\d{3})?|(?!)))?"
    r"(?!\d)|(?=\s?[ap]\.?m\b))(?P<half>\s?[ap]\.?m\b\.?)?",
    re.IGNORECASE,
)
_ZONE = re.compile(
    r"(?P<lead>\s?(?:GMT|UTC)?)[-+]\d\d(?::?\d\d)?(?P<name> [A-Z]{3,4}| \(.*\)|\[.*\])?"
    r"|\s?(?P<word>[A-Z]{3,4}\b|[Zz]\b)"
)
# From `13-01-2024 14.35` or `14.35.10`, as Danish and Finnish exports have it, to colons.
_DOTTED_CLOCK = (
    (r"^(\d+[-./]\d+[-./]\d+,? \d\d?)\.(\d\d(?:\.\d\d)?(?: ?[AaPp][Mm])?)$", r"\1:\2"),
    (r"( \d\d?:\d\d)\.(\d\d)", r"\1:\2"),
)
_MICROS = (r"([.,]\d{6})\d+", r"\1")  # cuts a fraction to what `%f` reads


@dataclass(frozen=True)
class TimePattern:
    pattern: str
    edits: tuple[tuple[str, str], ...] = ()
    """Regular expressions and their replacements, for what `strptime` does not understand."""
    offset: float | None = None
    """Hours east of Greenwich, where the text names its zone in letters."""

    @property
    def is_absolute(self) -> bool:
        return self.offset is not None or "%z" in self.pattern

    def parse(self, text: Sql) -> Sql:
        """Microseconds since the epoch if the spelling is absolute, else a wall time."""
        for old, new in self.edits:
            text = sql("regexp_replace($text, $old, $new, 'g')", text=text, old=old, new=new)
        time = sql("try_strptime($text, $pattern)", text=text, pattern=self.pattern)
        if not self.is_absolute:
            return time
        shift = round((self.offset or 0) * 3600e6)
        return sql(
            "epoch_us($time) - $shift" if shift else "epoch_us($time)", time=time, shift=shift
        )


def any_fraction(pattern: str) -> list[TimePattern]:
    """A stated pattern with and without a fraction of a second, which is often left out at 0."""
    if not (seconds := re.search("%S(?:([.,])%f)?", pattern)):
        return []
    before, after = pattern[: seconds.start()], pattern[seconds.end() :]
    fractional = f"{before}%S{seconds[1] or '.'}%f{after}"
    ways = [TimePattern(f"{before}%S{after}"), TimePattern(fractional)]
    return [*ways, TimePattern(fractional, (_MICROS,))]


def time_pattern(value: str, order: DateOrder, zones: Mapping[str, float]) -> TimePattern | None:
    """The pattern of `value`. A date that is all numbers is taken to be in `order`."""
    if len(value) > 80 or "%" in value:
        return None
    if compact := re.fullmatch(r"\d{8}([T _-]|(?=\d{6}))\d{4}(?:(\d\d)(\.\d+)?)?(Z?)", value):
        between, seconds, fraction, utc = compact.groups("")
        pattern = f"%Y%m%d{between}%H%M{'%S' if seconds else ''}{'.%f' if fraction else ''}{utc}"
        return TimePattern(pattern, (_MICROS,) if len(fraction) > 7 else (), 0 if utc else None)
    if dotted := re.fullmatch(r"\d{4}-\d\d-\d\d([ -])\d\d\.\d\d\.\d\d(\.\d+)?", value):  # as in Db2
        between, fraction = dotted.groups("")
        pattern = f"%Y-%m-%d{between}%H.%M.%S{'.%f' if fraction else ''}"
        return TimePattern(pattern, (_MICROS,) if len(fraction) > 7 else ())
    edits: list[tuple[str, str]] = []
    if re.search("[\xa0\u202f]", value):
        edits.append(("[\xa0\u202f]", " "))
        value = re.sub(*edits[0], value)
    if re.search(_DOTTED_CLOCK[0][0], value):
        edits += _DOTTED_CLOCK
        for edit in _DOTTED_CLOCK:
            value = re.sub(*edit, value)
    clock, offset = "", None
    if time := _TIME.search(value):
        clock, end = _clock(time, edits), time.end()
        if zone := _ZONE.match(value, end):
            end = zone.end()
            if not zone["word"]:
                clock += zone["lead"] + "%z"
                if zone["name"]:
                    edits.append((r" [A-Z]{3,4}$| \(.*\)|\[.*\]", ""))
            elif (offset := zones.get(zone["word"].upper())) is None:
                return None
            else:
                clock += zone[0]
        value = value[: time.start()] + "\0" + value[end:]
    date = _date(value, order, edits)
    return TimePattern(date.replace("\0", clock), tuple(edits), offset) if date else None


def _clock(time: re.Match[str], edits: list[tuple[str, str]]) -> str:
    pattern = "%I" if time["half"] else "%H"
    if time["minute"]:
        pattern += ":%M"
    if time["second"]:
        pattern += ":%S"
    if fraction := time["fraction"]:
        pattern += fraction[0] + "%f"
        if len(fraction) > 7:
            edits.append((r"(:\d\d[.,]\d{6})\d+", r"\1"))
    if half := time["half"]:
        pattern += " %p" if half[0].isspace() else "%p"
        if "." in half:
            edits.append((r"([aApP])\.?[mM]\.?", r"\1m"))
    return pattern


def _date(value: str, order: DateOrder, edits: list[tuple[str, str]]) -> str | None:
    if re.search(ordinal := r"(\d)(?:st|nd|rd|th)\b", value):
        edits.append((ordinal, r"\1"))
        value = re.sub(ordinal, r"\1", value)
    parts = re.findall(r"[0-9]+|[^\W\d]+|.", value, re.DOTALL)
    numbers = [index for index, part in enumerate(parts) if re.match("[0-9]", part)]
    named = False
    for index, word in enumerate(parts):
        if not word.isalpha() or word.lower() in ("t", "at", "of", "de", "um", "uhr", *"年月日"):
            continue
        if re.fullmatch(_WEEKDAY, word.lower()):
            if len(word) == 3:
                parts[index] = "%a"
            elif word.lower().endswith("day"):
                parts[index] = "%A"
            continue
        months = {
            number
            for names in _MONTHS
            for number, name in enumerate(names)
            if len(word) >= 3 and name.startswith(word.lower())
        }
        if named or len(months) != 1:
            return None
        named, english = True, _MONTHS[0][months.pop()]
        parts[index] = "%B" if word.lower() == english and len(word) > 3 else "%b"
        if word.lower() not in (english, english[:3]):
            edits.append((word, english[:3]))
    sizes = [len(parts[index]) for index in numbers]
    fields = _fields(sizes, named, order)
    if not fields or (fields == "Ym" and not named and not re.fullmatch(r"\d{4}-\d\d", value)):
        return None
    for index, field in zip(numbers, fields, strict=True):
        parts[index] = "%" + field
    return "".join(parts)


def _fields(sizes: list[int], named: bool, order: DateOrder) -> str | None:
    """What the numbers of a date stand for, from how many digits each has."""
    shape = "".join({1: "n", 2: "n", 4: "Y"}.get(size, "?") for size in sizes)
    if named:
        short = "yd" if order == "year-first" else "dy"
        return {"nY": "dY", "Yn": "Yd", "nn": short, "Y": "Y"}.get(shape)
    if shape == "nnn" and sizes[0 if order == "year-first" else 2] == 2:
        return {"day-first": "dmy", "month-first": "mdy", "year-first": "ymd"}[order]
    if shape == "nnY":
        return {"day-first": "dmY", "month-first": "mdY"}.get(order)
    return {"Ynn": "Ymd", "Yn": "Ym"}.get(shape)
