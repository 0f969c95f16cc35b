"""The user's nouns, and numbers and dates as the locale writes them.

Every number, date and noun that a reader sees goes through here. In the browser, Vega's `format`
follows the same locale. Without a locale, dates are day first.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from decimal import localcontext
from functools import cached_property
from typing import Any

from wakeline.compilers.expr import Code, Expr
from wakeline.compilers.text.money import money_format
from wakeline.grammar.style import NOUNS, plural
from wakeline.transforms.periods import Calendar, DateForm, format_date

SIGNAL = "nouns"

_MEASURES = ("amount", "quantity", "value", "count")
_UNITS = ((1e12, 1e12, "T"), (1e9, 1e9, "B"), (1e6, 1e6, "M"), (1e4, 1e3, "k"))
_TIME_UNITS = (
    (31_557_600, "year"),
    (86_400, "day"),
    (3_600, "hour"),
    (60, "minute"),
    (1, "second"),
)
_DAY, _SECOND = timedelta(1), timedelta(seconds=1)
_VOWEL_SOUND = re.compile(
    r"[AEFHILMNORSX](?=[A-Z]{1,2}s?\b|\b)|8|1[18]\b"  # said letter by letter, or a number
    r"|(?!U[A-Z]{0,2}\b)(?i:(?!eu|ewe|one\b|once|uni(?![mn]|de)|u[bkrstv][aeiou])[aeiouàáâéèêíóö]"
    r"|hour|heir|hono|honest)"
)


@dataclass(frozen=True)
class Wording:
    nouns: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """The singular and plural of those nouns that are not called by their own names."""
    locale: str | None = None
    currency: str | None = None
    """The ISO 4217 code of the amounts, where it is known."""
    columns: Mapping[str, str] = field(default_factory=dict)
    """The column of each role."""

    def one(self, noun: str) -> str:
        """`household`, for `user`."""
        return self.nouns[noun][0] if noun in self.nouns else noun

    def many(self, noun: str) -> str:
        return self.nouns[noun][1] if noun in self.nouns else plural(noun)

    def a(self, noun: str) -> str:
        """`a page`, `an airport`."""
        return with_article(self.one(noun))

    def counted(self, count: float, noun: str) -> str:
        """`1 household`, `2,469 households`."""
        return f"{self.number(count)} {self.one(noun) if count == 1 else self.many(noun)}"

    def noun_code(self, noun: str, count: Code | int = 2) -> Expr:
        """An expression for a noun. It reads a signal, since users' text is never put in code."""
        return Expr(f"{SIGNAL}.{noun}[({count}) === 1 ? 0 : 1]")

    def counted_code(self, count: Code, noun: str) -> Expr:
        return Expr(f"format({count}, ',.0f') + ' ' + {self.noun_code(noun, count)}")

    @property
    def forms(self) -> dict[str, list[str]]:
        """The value of the signal that `noun_code` refers to."""
        forms = {noun: [self.one(noun), self.many(noun)] for noun in {**NOUNS, **self.nouns}}
        return {**forms, "currency": self.d3["currency"]}

    def measure(self, name: str) -> str:
        """What to call a role or a column of numbers: its noun, or else `billed amount`."""
        role = next((role for role, column in self.columns.items() if column == name), name)
        if role in _MEASURES and role in self.nouns:
            return self.one(role)
        column = self.columns.get(name, name) if name in _MEASURES else name
        words = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|_", " ", column).split()
        shouted = column.isupper() and len(column) > 4  # but not `MRR`
        return " ".join(w.lower() if w.istitle() or shouted else w for w in words)[:60]

    def is_money(self, column: str) -> bool:
        return column in ("amount", self.columns.get("amount"))

    def money(self, value: float, compact: bool = False, among: float = 0) -> str:
        """`£1,234.50` and `£22,287`, or `£6.2M` if `compact`. With no currency, only the number."""
        prefix, suffix, digits = money_format(self.currency, self.locale)
        size = abs(value)
        if (compact and size >= 100) or 0 < size < 10.0**-digits:
            figure = self.compact(size, among)
        else:
            figure = self.number(size, digits if round(size, digits) % 1 else 0)
        return ("−" if value < 0 else "") + prefix + figure + suffix

    def money_code(self, value: Code) -> Expr:
        """`money` in an expression."""
        digits = money_format(self.currency, self.locale).digits
        figure = f"format(abs({value}), ({value}) % 1 ? ',.{digits}f' : ',.0f')"
        prefix, suffix = (f"{SIGNAL}.currency[{end}]" for end in (0, 1))
        return Expr(f"(({value}) < 0 ? '−' : '') + {prefix} + {figure} + {suffix}")

    def number(self, value: float, digits: int = 0, trim: bool = False) -> str:
        """In full, with `digits` decimals; `trim` drops the zeros at their end."""
        whole, _, decimals = f"{abs(value):.{digits}f}".partition(".")
        decimals = decimals.rstrip("0") if trim else decimals
        written = self._grouped(int(whole)) if whole.isdigit() else whole
        if decimals:
            written += self.d3["decimal"] + decimals
        return ("−" if round(value, digits) < 0 else "") + written

    @staticmethod
    def number_code(value: Code) -> Expr:
        """`number` in an expression, with up to two decimals. A dash where there is none."""
        written = f"format({value}, abs({value}) < 1e15 ? ',.2~f' : '.3~e')"
        return Expr(f"(isValid({value}) ? {written} : '–')")

    @staticmethod
    def compact_code(value: Code) -> Expr:
        """`compact` in an expression."""
        form = f"abs({value}) < 100 ? '.3~r' : abs({value}) < 1e4 ? ',.0f' : '.3~s'"
        return Expr(f"replace(format({value}, {form}), 'G', 'B')")

    def _grouped(self, whole: int) -> str:
        if not self.locale:
            return f"{whole:,}"
        from babel.numbers import format_decimal

        with localcontext(prec=400):  # room for the digits of any float
            return _plain(format_decimal(whole, locale=self.locale))

    def compact(self, value: float, among: float = 0) -> str:
        """To three figures or so: `0.25`, `950`, `1,200`, `12k`, `3.4M`.

        `among` is the largest number beside it, so that an axis has `5k` under `10k`.
        """
        for bound, unit, suffix in _UNITS:
            if abs(float(f"{value:.3g}")) >= (unit if among >= bound else bound):
                return self.compact(float(f"{value / unit:.3g}")) + suffix
        if abs(value) >= 100:
            return self.number(value)
        return f"{value + 0:.3g}".replace(".", self.d3["decimal"]).replace("-", "−")

    def percent(self, share: float, digits: int = 0) -> str:
        """`62%`. A share that is not quite none or all never reads as if it were."""
        least, sign = 10.0**-digits, self.d3["percent"]
        if 0 < share * 100 <= least / 2:
            return f"under {self.number(least, digits)}{sign}"
        if 0 < 100 - share * 100 <= least / 2:
            return f"over {self.number(100 - least, digits)}{sign}"
        return self.number(share * 100, digits) + sign

    @cached_property
    def d3(self) -> dict[str, Any]:
        """The locale's numbers, as Vega takes them."""
        decimal, thousands, grouping, percent = ".", ",", [3], "%"
        if self.locale:
            from babel import Locale, numbers

            locale = Locale.parse(self.locale)
            decimal = numbers.get_decimal_symbol(locale)
            thousands = _plain(numbers.get_group_symbol(locale))
            first, later = locale.decimal_formats[None].grouping
            grouping = [first] if first == later else [first, *[later] * 8]
            percent = "\xa0%" if "\xa0%" in _plain(locale.percent_formats[None].pattern) else "%"
        signs = {"decimal": decimal, "thousands": thousands, "grouping": grouping}
        currency = list(money_format(self.currency, self.locale)[:2])
        return {**signs, "percent": percent, "currency": currency}

    @property
    def d3_time(self) -> dict[str, Any]:
        """The locale's names of months and days, for the axes that Vega draws itself."""
        from babel import Locale

        locale = Locale.parse(self.locale)
        months, days = locale.months["stand-alone"], locale.days["stand-alone"]
        found: dict[str, Any] = {"dateTime": "%x %X", "date": "%Y-%m-%d", "time": "%H:%M:%S"}
        for names, form in (
            (("months", "days"), "wide"),
            (("shortMonths", "shortDays"), "abbreviated"),
        ):
            found[names[0]] = [months[form][month] for month in range(1, 13)]
            found[names[1]] = [days[form][(day - 1) % 7] for day in range(7)]  # from Sunday
        return {**found, "periods": ["AM", "PM"]}

    def date(self, day: date, form: DateForm = "yMMMd") -> str:
        return format_date(day, form, self.locale)

    def duration(self, seconds: float) -> str:
        """`45 seconds`, `22 minutes`, `3.5 hours`: in the largest unit that gives at least 2."""
        size, unit = next(
            (u for u in _TIME_UNITS if seconds >= 2 * u[0] or seconds == u[0]), _TIME_UNITS[-1]
        )
        count = round(float(seconds) / size, 1 if seconds < 10 * size else 0)
        return f"{self.number(count, 1, trim=True)} {unit}" + ("" if count == 1 else "s")

    def period(self, periods: Calendar, index: int) -> str:
        """`Mar 2017`, `Q1 2017`, `week of 6 Mar 2017`, `6 Mar 2017 14:00`."""
        return periods.label(index, self.locale)

    def span(self, start: datetime, end: datetime) -> str:
        """From `start` until just before `end`, no finer than its length calls for."""
        last = max(start, end - _SECOND)
        is_months = start.day == end.day == 1 and start.time() == end.time() == time.min
        if end - start >= 300 * _DAY or (is_months and start < end):
            ends = [self.date(moment, "yMMM") for moment in (start, last)]
        elif end - start >= 7 * _DAY or start.time() == end.time() == time.min:
            ends = [self.date(start), self.date(last)]
        else:
            ends = [f"{self.date(moment)} {self.date(moment, 'Hm')}" for moment in (start, end)]
        return " – ".join(dict.fromkeys(ends))


def with_article(noun: str) -> str:
    """With `a` or `an`, by how it is likely to be said: `an hour`, `a user`, `an SKU`."""
    return f"{'an' if _VOWEL_SOUND.match(noun) else 'a'} {noun}"


def capital(text: str) -> str:
    """With its first letter a capital, and the others as they were."""
    return text[:1].upper() + text[1:]


def joined(names: Iterable[str], last: str = "and") -> str:
    """`a, b and c`."""
    *first, final = list(names) or [""]
    return f"{', '.join(first)} {last} {final}" if first else final


def _plain(text: str) -> str:
    """Replace the narrow no-break space by the ordinary one, which every font has."""
    return text.replace("\u202f", "\xa0")
