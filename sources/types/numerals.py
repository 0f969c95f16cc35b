"""Numbers as people write them: 1.234,50 €, $1,234.50, (12.00), 1 234."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from wakeline.grammar.currency import SIGNS
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import DecimalMark
from wakeline.sources.sql import Sql, col, decode, sql
from wakeline.sources.types.column import Ambiguous, Column, Conversion, count_if

# Patterns here mean the same to Python, DuckDB (RE2) and Spark (Java).
# Plain numbers lose nothing when they are parsed, which 007, +49 and 19 digits would.
INTEGER = r"-?(?:0|[1-9]\d{0,17})"
DECIMAL = r"-?(?:0|[1-9]\d{0,14})(?:\.\d+)?|-?\d(?:\.\d+)?[eE][-+]\d{1,2}"

_GAP = " \xa0\u202f\u2009"
_CODES = "USD|EUR|GBP|JPY|CHF|CAD|AUD|NZD|CNY|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|KRW|SGD|HKD"
_CURRENCY = rf"(?:(?:US|CA|AU|NZ|HK|[RAC])?\$|[€£¥￥₹₩₽₺₪₫฿]|{_CODES}|kr\.?|zł|Kč|Fr\.)"
_MARKS: dict[DecimalMark, tuple[str, str]] = {"point": (".", ","), "comma": (",", ".")}
_NOT_FINITE = "(?i:[-+]?inf(?:inity)?)|NaN|nan"


def _pattern(mark: DecimalMark, lossless: bool = False) -> str:
    point, group = (re.escape(sign) for sign in _MARKS[mark])
    grouped = rf"[1-9]\d{{0,2}}(?:[{group}'’{_GAP}]\d{{3}}){{1,4}}"
    lakhs = rf"[1-9]\d?(?:{group}\d\d){{1,4}}{group}\d{{3}}"
    whole = r"0|[1-9]\d{0,14}" if lossless else r"\d+"
    digits = (
        rf"(?:(?:{whole}|{grouped}|{lakhs})(?:{point}\d{'+' if lossless else '*'})?|{point}\d+)"
    )
    power = r"(?:[eE][-+]\d{1,2})?" if lossless else r"(?:[eE][-+]?\d{1,3})?"
    gap, sign = f"[{_GAP}]*", "[-−–]" if lossless else "[-−–+]"
    before, after = f"(?:{_CURRENCY}{gap})?", f"(?:{gap}{_CURRENCY})?"
    amount = f"{before}{digits}{after}"
    return "|".join(
        [
            f"{sign}?{digits}{power}",
            f"(?:{sign}{gap})?{amount}",
            f"{_CURRENCY}{gap}{sign}{gap}{digits}",
            rf"{before}\({gap}{amount}{gap}\){after}",
            f"{before}{digits}-{after}",
            rf"{sign}?{digits}{gap}%",
        ]
    )


def detect_decimal_mark(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark that the unambiguous cells use, if they all use the same one."""
    shown = {
        match[1]
        for cell in cells
        if (match := re.fullmatch(r"-?(?:\d+(?=.(?:\d\d?|\d{4,})$)|0|\d{4,})([.,])\d+", cell))
    }
    if len(shown) != 1:
        return None
    return "point" if "." in shown else "comma"


def read_numbers(column: Column, required: bool) -> Conversion | None:
    """Unless numbers are `required`, the result is None if any value is something else."""
    stated, stored_number = column.context.source.decimal, column.stored_number
    marks = [stated] if stated and not stored_number else list(_MARKS)
    patterns = {mark: _pattern(mark, lossless=not required) for mark in marks}
    if not required:
        anyhow = re.compile("|".join([INTEGER, *patterns.values()]), re.ASCII)
        finite = [value for value in column.sample if not re.fullmatch(_NOT_FINITE, value)]
        if not finite or not all(map(anyhow.fullmatch, finite)):
            return None
    if plain := _plain(column):
        return plain

    fitting = {mark: column.matches(pattern) for mark, pattern in patterns.items()}
    infinite = column.matches(_NOT_FINITE)
    written = sql("not $stored_number", stored_number=stored_number) if stored_number else None
    present = sql("not $infinite", infinite=infinite)
    counts = column.by_file(*map(count_if, [present, *fitting.values()]), where=written)
    if not required and any(max(fit) < values for values, *fit in counts.values()):
        return None
    chosen = dict.fromkeys(counts, stated) if stated else _choose(column, fitting, counts, written)
    used = sorted(set(chosen.values()), reverse=True) or ["point"]
    commas = column.from_files([file for file, mark in chosen.items() if mark == "comma"])
    if written:
        commas = sql("$commas and $written", commas=commas, written=written)

    def by_mark(ways: Mapping[DecimalMark, Sql]) -> Sql:
        if used == ["point"] or (used == ["comma"] and not stored_number):
            return ways[used[0]]
        return sql("case when $c then $a else $b end", c=commas, a=ways["comma"], b=ways["point"])

    fits = by_mark(fitting)
    value = by_mark({mark: _value(column.text, fitting[mark], mark) for mark in marks})
    fraction = by_mark(
        {
            m: column.matches(rf".*(?:\d[eE]|%|{re.escape(_MARKS[m][0])}\d|\d{{16}}).*")
            for m in marks
        }
    )
    lost = sql("$lacks and $present", lacks=column.lacks(value, lenient=required), present=present)
    fractions, unreadable = column.count(sql("$a and $b", a=fraction, b=fits), lost)
    if unreadable and not required:
        return None
    _check_currencies(column, fits, required)
    return Conversion(
        value if fractions else sql("try_cast($value as bigint)", value=value),
        unreadable=lost if unreadable else None,
        expected="a number",
        advice="Check `decimal`, or list such values under `missing`.",
        guess="" if stated else f"numbers with a decimal {' or '.join(used)} (`decimal`)",
    )


def _plain(column: Column) -> Conversion | None:
    """Numbers that a cast reads."""
    stated, plain = column.context.source.decimal, {INTEGER: "bigint"}
    # What the first values show holds for them alone, if others may be written with commas.
    commas = any(h.decimal == "comma" or h.delimiter == ";" for h in column.hints)
    unproven = column.several and any(h.decimal != "point" for h in column.hints)
    in_doubt = unproven or (column.stored_number and commas)
    if (stated or (not in_doubt and detect_decimal_mark(column.sample))) == "point":
        plain[DECIMAL] = "double"
    for pattern, type_ in plain.items():
        if all(re.fullmatch(pattern, value, re.ASCII) for value in column.sample):
            (others,) = column.count(sql("not $plain", plain=column.matches(pattern)))
            if not others:
                return Conversion(sql(f"try_cast($text as {type_})", text=column.text))
    return None


def _choose(
    column: Column,
    fits: Mapping[DecimalMark, Sql],
    counts: Mapping[int, Sequence[int]],
    written: Sql | None,
) -> dict[int, DecimalMark]:
    """The decimal mark of each file whose values depend on it."""
    chosen: dict[int, DecimalMark] = {
        file: "point" if point > comma else "comma"
        for file, (_, point, comma) in counts.items()
        if point != comma
    }
    if len(chosen) == len(counts):
        return chosen
    shown = set(chosen.values()) or {hints.decimal for hints in column.hints if hints.decimal}
    either = sql("($a or $b)", a=fits["point"], b=fits["comma"])
    marked = sql("$either and $marked", either=either, marked=column.matches(r".*[.,]\d.*"))
    doubtful = sql("case when $marked then $text end", marked=marked, text=column.text)
    signs = column.by_file(
        sql("min($value)", value=doubtful),
        sql("count(distinct $value)", value=doubtful),
        *(count_if(sql("contains($value, $mark)", value=doubtful, mark=mark)) for mark in ",."),
        count_if(column.matches(r"\D*\d{1,3}\D*")),
        count_if(either),
        where=written,
    )
    for file, (example, different, commas, points, small, total) in signs.items():
        if file in chosen or example is None:
            continue
        hints = column.hints[file]
        # 12, 980 and 1,234 are whole numbers, as no format shows either three decimals or none.
        thousands = commas and not points and small and total > 4
        decimals = not commas and not (small and (hints.delimiter != "," or different > 3))
        if hints.decimal:
            chosen[file] = hints.decimal
        # Semicolons are the sign of a country that writes decimal commas, where nothing is safe.
        elif hints.delimiter != ";" and (thousands or decimals):
            chosen[file] = "point"
            if shown == {"comma"}:
                column.context.report.warn(
                    f"'{example}' in '{column.name}' is read with a decimal point, as in its file "
                    "alone, but other files have a decimal comma. If all do, set `decimal: comma`"
                )
        else:
            raise Ambiguous(
                f"'{example}' in '{column.name}' can be read in two ways. Set `decimal: point` if "
                "1,234 is over a thousand, or `decimal: comma` if 1.234 is.",
                at=("decimal",),
            )
    return chosen


def _value(text: Sql, fits: Sql, mark: DecimalMark) -> Sql:
    point, _ = _MARKS[mark]
    return sql(
        """case when $fits then
             case when regexp_matches($text, $minus) then -1 else 1 end
             * try_cast(replace(regexp_replace($bare, $noise, '', 'g'), ',', '.')
                        || case when right($text, 1) = '%' then 'e-2' else '' end as double)
             + 0
           end""",
        fits=fits,
        text=text,
        minus=r"^\D*[-−–(]|\d-",
        bare=sql("regexp_replace($text, $sign, '', 'g')", text=text, sign=_CURRENCY),
        noise=rf"[^\d{point}eE-]|-\D*$|^[^\d{point}]+",
    )


def _check_currencies(column: Column, fits: Sql, required: bool) -> None:
    """A column that plays a role would be added up. Any other may never be used."""
    if not re.search(_CURRENCY, " ".join(column.sample)):
        return
    sign = sql("nullif(regexp_extract($text, $sign, 0), '')", text=column.text, sign=_CURRENCY)
    sign = sql("case when $fits then upper($sign) end", fits=fits, sign=sign)
    code = sql("coalesce($known, $sign)", known=decode(sign, SIGNS.items()), sign=sign)
    one, other = column.total(sql("min($code)", code=code), sql("max($code)", code=code))
    if one == other:
        return
    mixes = f"'{column.name}' mixes currencies ({one} and {other})"
    if required:
        name = col(column.name).sql("duckdb")
        raise WakelineError(
            f"{mixes}, whose amounts cannot be added or compared. Keep it as text in `data.types`, "
            f"and part it with `- derive: {{currency: \"regexp_extract({name}, '[^0-9., -]+')\", "
            f"amount: \"regexp_replace({name}, '[^0-9.,-]', '', 'g')\"}}`. Then bind those, and "
            "keep one currency or facet by it."
        )
    column.context.report.warn(f"{mixes}, which are not converted")
    column.context.report.caveat("Amounts are in several currencies, and are not converted.")
