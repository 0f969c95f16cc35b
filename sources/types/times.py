"""Parses a column of dates or times, in any mix of patterns, or in one numeric unit."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import TIME_UNITS, DateOrder
from wakeline.sources.sql import Sql, first_of, sql
from wakeline.sources.types.column import NOTHING, Ambiguous, Column, Conversion
from wakeline.sources.types.timestamps import (
    ABBREVIATIONS,
    ISO_LOCAL,
    ISO_OFFSET,
    TimePattern,
    any_fraction,
    time_pattern,
)
from wakeline.sources.types.zones import abbreviations

_MAX_PATTERNS = 40
NUMBER = r"-?\d+(?:[.,]\d*)?(?:[eE]\+?\d+)?"
_ADVICE = "Set `time-format`, or list such values under `missing`."
# The sizes that give a unit away: the years 1973 to 2286, and 1927 to 2119 for Excel.
_SIZES = {
    "excel": (1e4, 8e4),
    "seconds": (1e8, 1e10),
    "milliseconds": (1e11, 1e13),
    "microseconds": (1e14, 1e16),
    "nanoseconds": (1e17, 9.2e18),
}
_MICROS = {"seconds": 1e6, "milliseconds": 1e3, "microseconds": 1, "nanoseconds": 1e-3}
_EXCEL_EPOCH = {"excel": 25569, "excel-1904": 24107}  # the serial number of 1970-01-01
_COMPACT = {4: "%Y", 8: "%Y%m%d", 12: "%Y%m%d%H%M", 14: "%Y%m%d%H%M%S"}
_COMPACT_DATE = r"(?:1[6-9]|20)\d\d(?:(?:0[1-9]|1[0-2])[0-3]\d(?:[0-2]\d[0-5]\d(?:[0-5]\d)?)?)?"


@dataclass(frozen=True)
class _Trial:
    """One way to read a column, and how many rows it leaves unread."""

    conversion: Conversion
    failures: int
    patterns: tuple[TimePattern, ...]


class Times:
    """Reads the time columns of one source. A date order that one of them shows holds for all."""

    def __init__(self, order: DateOrder | None, shown: DateOrder | None = None) -> None:
        self.stated = order
        self.shown = shown

    def read(
        self, column: Column, required: bool, form: str | None, number: Sql | None = None
    ) -> Conversion | None:
        """Unless times are `required`, the result is None if any value is something else.

        `number` is the column itself, where the source stores it as a number.
        """
        sample = [v for v in column.sample if not required or v.lower() not in NOTHING]
        if required and not sample:
            sample = list(column.examples(column.lacks(sql("null"), lenient=True)))
        numbers = [value for value in sample if re.fullmatch(NUMBER, value, re.ASCII)]
        if form and form not in TIME_UNITS:
            stated = _checked(column, _parse_patterns(column, [TimePattern(form)], iso=[]), True)[0]
            if stated.unreadable and (ways := any_fraction(form)):
                return _checked(
                    column, replace(_parse_patterns(column, ways, iso=[]), guess=""), True
                )[0]
            return stated
        compact = not form and any(re.fullmatch(r"(?:19|20)\d{12}\.0*[1-9]\d*", n) for n in numbers)
        if required and (form or len(numbers) > len(sample) / 2) and not compact:
            return _checked(column, _parse_numeric(column, numbers, form, number), True)[0]
        if not required and not all(map(is_date, sample[:50])):
            return None
        conversion = self._parse_text(column, sample, required)
        return conversion if required or conversion.unreadable is None else None

    def _parse_text(self, column: Column, sample: Sequence[str], required: bool) -> Conversion:
        if self.stated:
            return _try(column, sample, self.stated, required).conversion
        days = _try(column, sample, "day-first", required)
        if not any(re.search("%d.+%m", s.pattern) for s in days.patterns):
            return days.conversion
        trials: dict[DateOrder, _Trial] = {"day-first": days}
        trials["month-first"] = _try(column, sample, "month-first", required)
        if any("%y" in s.pattern for s in days.patterns):
            trials["year-first"] = _try(column, sample, "year-first", required)
        order = self._choose(column, trials)
        self.shown = self.shown or order
        guess = f"{order} dates (`date-order`), {trials[order].conversion.guess}"
        return replace(trials[order].conversion, guess=guess)

    def _choose(self, column: Column, trials: dict[DateOrder, _Trial]) -> DateOrder:
        fewest = min(trial.failures for trial in trials.values())
        orders = [order for order, trial in trials.items() if trial.failures == fewest]
        micros = {order: _micros(trial.conversion) for order, trial in trials.items()}
        for order in orders[:1] if fewest else ():
            for other in [o for o in trials if o not in (order, "year-first")]:
                only = sql("$a is null and $b is not null", a=micros[order], b=micros[other])
                if stray := column.examples(only, 1):
                    raise Ambiguous(
                        f"'{column.name}' mixes {order} dates with {other} ones such as "
                        f"'{stray[0]}'. Mend the file, or set `date-order` to skip the others.",
                        at=("date-order",),
                    )
        if "year-first" in orders and len(orders) > 1:
            # 15/03/24 fits both ways, but its days would scatter a log over thirty years.
            spans = column.total(*(sql("max($t) - min($t)", t=micros[order]) for order in orders))
            if (spans[-1] or 0) > 4 * min(span or 0 for span in spans[:-1]) > 0:
                orders.pop()
        if len(orders) == 1:
            return orders[0]
        if self.shown in orders:
            return self.shown
        differ = sql("$a <> $b", a=micros[orders[0]], b=micros[orders[-1]])
        if doubtful := column.examples(differ, 1):
            raise Ambiguous(
                f"'{doubtful[0]}' in '{column.name}' can be read in more than one way, and no "
                f"other date settles it. Set {' or '.join(f'`date-order: {o}`' for o in orders)}.",
                at=("date-order",),
            )
        return orders[0]


def is_date(value: str) -> bool:
    """Whether a value is surely a date: 1.2.10 may be a version, and `May 2024` a label."""
    found = time_pattern(value, "day-first", ABBREVIATIONS)
    if not found or "%d" not in found.pattern:
        return False
    return bool(re.search("%[YHIbB]|/", found.pattern))


def _try(column: Column, sample: Sequence[str], order: DateOrder, lenient: bool) -> _Trial:
    """Infer patterns from the sample, then from the values that those leave unread."""
    zones = {**ABBREVIATIONS, **abbreviations(column.context.source.timezone)}
    patterns: dict[TimePattern, None] = {}
    iso: list[str] = []
    trial = None
    while True:
        known = len(patterns) + len(iso)
        for value in _one_of_each_shape(sample):
            if form := next((f for f in (ISO_LOCAL, ISO_OFFSET) if re.fullmatch(f, value)), None):
                if form not in iso:
                    iso.append(form)
            elif (found := time_pattern(value, order, zones)) and len(patterns) < _MAX_PATTERNS:
                patterns[found] = None
        if trial and known == len(patterns) + len(iso):
            return trial
        conversion, failures = _checked(
            column, _parse_patterns(column, list(patterns), iso), lenient
        )
        trial = _Trial(conversion, failures, tuple(patterns))
        if conversion.unreadable is None:
            return trial
        query = """select min($text) from $table where $lost
                   group by translate($text, '123456789', '000000000')
                   order by count(*) desc, 1 limit 1000"""
        unread = sql(query, text=column.text, table=column.table, lost=conversion.unreadable)
        sample = [value for (value,) in column.table.engine.rows(unread)]


def _one_of_each_shape(values: Iterable[str]) -> Iterable[str]:
    zeros = str.maketrans("123456789", "0" * 9)
    return {value.translate(zeros): value for value in values}.values()


def _parse_patterns(
    column: Column, patterns: Sequence[TimePattern], iso: Sequence[str]
) -> Conversion:
    walls, instants = [], []
    if ISO_LOCAL in iso:
        template = "case when $fits then try_cast($text as timestamp) end"
        walls.append(sql(template, fits=column.matches(ISO_LOCAL), text=column.text))
    if ISO_OFFSET in iso:
        template = "case when $fits then epoch_us(try_cast($text as timestamptz)) end"
        instants.append(sql(template, fits=column.matches(ISO_OFFSET), text=column.text))
    for one in patterns:
        parsed, text = one.parse(column.text), column.text
        # `strptime` would take 24 for the year 24, and knows words such as `epoch`.
        digits = r"\d{4}" if "%Y" in one.pattern else r"\d"
        template = "case when regexp_matches($text, $digits) then $parsed end"
        guarded = sql(template, text=text, digits=digits, parsed=parsed)
        (instants if one.is_absolute else walls).append(guarded)
    if not walls and not instants:
        return Conversion(sql("cast(null as timestamp)"), None)
    names = list(dict.fromkeys(f"'{s.pattern}'" for s in patterns))
    if iso:
        names.insert(0, "ISO 8601")
    stated = column.context.source.time_format in [s.pattern for s in patterns]
    return Conversion(
        first_of(walls) if walls else None,
        first_of(instants) if instants else None,
        guess=f"times as {' or '.join(names[:4])} (`time-format`)"
        if patterns and not stated
        else "",
    )


def _micros(conversion: Conversion) -> Sql:
    walls = [sql("epoch_us($wall)", wall=conversion.value)] if conversion.value else []
    return first_of(walls + ([conversion.instant] if conversion.instant else []))


def _checked(column: Column, conversion: Conversion, lenient: bool) -> tuple[Conversion, int]:
    lost = column.lacks(_micros(conversion), lenient)
    (failures,) = column.count(lost)
    unreadable = lost if failures else None
    return replace(conversion, unreadable=unreadable, expected="a time", advice=_ADVICE), failures


def _parse_numeric(
    column: Column, numbers: Sequence[str], stated: str | None, number: Sql | None
) -> Conversion:
    """Read times that are written as one number, such as epoch seconds."""
    unit = stated
    if unit is None:
        usual = sorted(numbers, key=_size)[len(numbers) // 2]
        whole = [value.removesuffix(".0") for value in numbers]
        if sum(bool(re.fullmatch(_COMPACT_DATE, value)) for value in whole) > len(whole) * 0.9:
            size = len(usual.removesuffix(".0"))
            bare = replace(column, text=sql(r"regexp_replace($t, '\.0$', '')", t=column.text))
            dates = _parse_patterns(bare, [TimePattern(_COMPACT.get(size, "%Y"))], iso=[])
            fits = bare.matches(rf"\d{{{size}}}")
            return replace(dates, value=sql("case when $f then $v end", f=fits, v=dates.value))
        unit = next((u for u, (low, high) in _SIZES.items() if low <= _size(usual) < high), None)
        # Seconds from the start of a recording pass through the sizes of Excel's dates.
        days = [_size(value) for value in numbers if re.search(r"[.,]0*[1-9]", value)]
        if unit == "excel" and len({day // 3653 for day in days}) > 10:  # decades
            unit = None
        if unit is None:
            raise WakelineError(
                f"'{usual}' in '{column.name}' is a number, but its size does not tell which "
                f"time it stands for. Set `time-format` to one of: {', '.join(TIME_UNITS)}. "
                "For seconds from any start, that is `seconds`.",
                at=("time-format",),
            )
    exact = number
    if number is None:
        text = sql("replace($text, ',', '.')", text=column.text)
        number = sql("try_cast($text as double)", text=text)
        exact = sql(  # a double would blur the last digits of nanoseconds
            "case when $whole then try_cast($text as bigint) end",
            whole=column.matches(r"-?\d+"),
            text=column.text,
        )
    # With a stated unit, any number between the years 1 and 9999 will do.
    scale, origin = _MICROS.get(unit, 86400e6), _EXCEL_EPOCH.get(unit, 0)
    widest = (max(-6.2e16 / scale + origin, -9.2e18), min(2.534e17 / scale + origin, 9.2e18))
    low, high = widest if stated else _SIZES[unit]
    inside = sql("$n >= $low and $n < $high", n=number, low=low, high=high)
    meaning = "Excel serial dates" if unit in _EXCEL_EPOCH else f"{unit} since 1970"
    guess = "" if stated else f"{meaning} (`time-format`)"
    if unit in _EXCEL_EPOCH:
        # A day's fraction is never exact, so it is rounded to what its digits can tell.
        fine = any(re.search(r"[.,]\d{9}", value) for value in numbers)
        steps = 86_400_000 if fine else 86_400
        template = """case when $inside then
                      make_timestamp(cast(round(($n - $origin) * $steps) as bigint) * $step) end"""
        step = 86_400_000_000 // steps
        wall = sql(
            template, inside=inside, n=number, origin=float(origin), steps=float(steps), step=step
        )
        return Conversion(wall, guess=guess)
    micros = sql("cast(round($n * $scale) as bigint)", n=number, scale=float(scale))
    if scale < 1:
        micros = sql("coalesce(cast($n as bigint) // 1000, $rough)", n=exact, rough=micros)
    return Conversion(None, sql("case when $a then $b end", a=inside, b=micros), guess=guess)


def counts_seconds(column: Column) -> bool:
    """Whether times of day are seconds since midnight, as in 34200.25, and not 09:30 or 093000."""
    query = sql(
        "select $t from $table where $t is not null limit 1", t=column.text, table=column.table
    )
    if not any(re.fullmatch(NUMBER, value) for (value,) in column.table.engine.rows(query)):
        return False
    number = sql("try_cast(replace($text, ',', '.') as double)", text=column.text)
    others, fractions, large, no_clock = column.count(
        sql("$t is not null and coalesce($n < 0 or $n >= 86400, true)", t=column.text, n=number),
        sql("$n <> floor($n)", n=number),
        sql("$n > 2400", n=number),
        sql("$n % 100 >= 60 or $n % 10000 >= 6000", n=number),
    )
    return bool(not others and fractions and large and no_clock)


def _size(number: str) -> float:
    return float(number.replace(",", "."))
