"""Several files that write their times in different ways, each read as it would be alone."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping

from sqlglot import exp

from wakeline.grammar.errors import WakelineError
from wakeline.sources.sql import Sql, sql
from wakeline.sources.types.column import Ambiguous, Column, Conversion, count_if
from wakeline.sources.types.times import NUMBER, Times, is_date

_DAY = r"(?:1[3-9]|[23]\d)"  # a number that cannot be a month
_DAY_FIRST = rf"\D*{_DAY}[-./ ]\d\d?[-./ ]\d.*"
_MONTH_FIRST = rf"\D*\d\d?[-./ ]{_DAY}[-./ ]\d.*"


def read_by_file(
    times: Times,
    column: Column,
    required: bool,
    form: str | None = None,
    number: Sql | None = None,
) -> Conversion | None:
    """`Times.read`. Files are told apart only where no one reading fits them all."""
    if form or not column.several or not (required or all(map(is_date, column.sample[:50]))):
        return times.read(column, required, form, number)
    shown = times.shown
    try:
        together = times.read(column, required, form, number)
    except WakelineError:
        if len(styles := _styles(column)) < 2:
            raise
        together = None
    else:
        if (together and not together.unreadable) or len(styles := _styles(column)) < 2:
            return together

    found: dict[Sql, Conversion | None] = {}
    orders = set()
    for rows in styles:
        alone = Times(times.stated)
        try:
            found[rows] = alone.read(column.only(rows), required, None, number)
            orders |= {alone.shown} - {None}
        except Ambiguous:
            continue
        except WakelineError:
            if together is None:
                raise
            found[rows] = together
    if len(orders) > 1:
        column.context.report.warn(
            f"some files have day-first dates in '{column.name}' and others month-first ones. "
            "Each is read in its own order"
        )
    # A file that leaves the order open takes the one on which the others agree.
    times.shown = shown
    if orders:
        times.shown = next(iter(orders)) if len(orders) == 1 else None
    for rows in [rows for rows in styles if rows not in found]:
        found[rows] = times.read(column.only(rows), required, None, number)
    plans = {rows: plan for rows, plan in found.items() if plan}
    return _joined(plans) if len(plans) == len(styles) else None


def _styles(column: Column) -> list[Sql]:
    """Conditions for the files that have the same order of day and month, or size of number."""
    numeric = column.matches(NUMBER)
    digits = "avg(case when $numeric then length(regexp_extract($text, '^-?[0-9]*', 0)) end)"
    signs = column.by_file(
        sql("count(*)"),
        sql(digits, numeric=numeric, text=column.text),
        *map(count_if, [numeric, column.matches(_DAY_FIRST), column.matches(_MONTH_FIRST)]),
    )
    styles = defaultdict(list)
    for file, (values, size, numbers, days, months) in signs.items():
        styles[round(size) if numbers > values / 2 else (days > 0, months > 0)].append(file)
    return [column.from_files(files) for files in styles.values()]


def _joined(plans: Mapping[Sql, Conversion]) -> Conversion:
    def by_rows(part: str) -> Sql | None:
        values = {rows: value for rows, plan in plans.items() if (value := getattr(plan, part))}
        cases = [exp.If(this=rows.copy(), true=value.copy()) for rows, value in values.items()]
        return exp.Case(ifs=cases) if cases else None

    first = next(iter(plans.values()))
    guess = ", or in other files ".join(dict.fromkeys(p.guess for p in plans.values() if p.guess))
    value, instant, unreadable = map(by_rows, ("value", "instant", "unreadable"))
    return Conversion(value, instant, unreadable, first.expected, first.advice, guess)
