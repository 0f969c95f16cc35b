"""Ids and texts, which are kept as they are written."""

from __future__ import annotations

import re

from wakeline.grammar.roles import Kind, match_column
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, col, sql
from wakeline.sources.types.column import Column, Conversion, count_if
from wakeline.sources.types.tidy import warn_of_similar_labels

NULLS = ("NULL", "null", "\\N", "NaN", "nan", "None", "#N/A", "<NA>")
_WHOLE = r"-?\d+(?:[.,]0)?"


def read_labels(column: Column, kind: Kind, itself: Sql, exact: str, typed: bool) -> Conversion:
    """Read a column as text. `17850.0` becomes `17850`: data frames store ids with gaps so.

    `exact` is the engine's name for the type, and `typed` says that the source stated it.
    """
    family = column.table.types[column.name]
    if family == "integer" and kind == "id":
        return Conversion(itself)
    if family == "number" and not re.fullmatch(r"DECIMAL\(\d+, ?0\)", exact):
        return Conversion(_from_floats(column, kind, itself, exact))
    if not column.sample:
        return Conversion(column.text)
    if kind == "text":
        warn_of_similar_labels(column)
    elif any(re.fullmatch(r"\d[.,]\d+[eE]\+\d\d", value) for value in column.sample):
        _warn_of_lost_digits(column)
    elif word := next((value for value in column.sample if value in NULLS), None):
        column.context.report.warn(
            f"'{word}' in '{column.name}' counts as one id. If it means that there is none, list "
            "it under `missing`"
        )
    stated = match_column(column.name, column.context.source.types)
    if not stated and (rows := _rows_written_as_floats(column, kind, typed)):
        whole = sql("regexp_replace($text, '[.,]0$', '')", text=column.text)
        if rows != sql("true"):
            whole = sql("case when $rows then $a else $b end", rows=rows, a=whole, b=column.text)
        return Conversion(whole, guess="whole numbers written as in 7.0 (`types`)")
    return Conversion(column.text)


def holds_codes(table: Table, name: str) -> bool:
    """Whether a text column's decimals are codes, such as the versions 1.2 and 1.10.

    A program that writes numbers either pads all their decimals with zeros or pads none.
    """
    query = """select count(case when decimals like '_%0' then 1 end),
                      count(distinct length(decimals))
               from (select regexp_extract($text, '^[0-9]+[.]([0-9]+)$', 1) as decimals
                     from $table) as parts where decimals <> ''"""
    padded, lengths = table.engine.row(sql(query, text=col(name), table=table))
    return bool(padded and lengths > 1)


def _rows_written_as_floats(column: Column, kind: Kind, typed: bool) -> Sql | None:
    """The rows of the files in which every value is a whole number, if some end in `.0`."""
    # The label 2.0 must not part from another file's 2.0 that stands beside 2.5.
    apart = column.several and kind == "id"
    if not apart and not all(re.fullmatch(_WHOLE, value) for value in column.sample):
        return None
    if not any(value[-2:] in (".0", ",0") for value in column.sample):
        # Of several exports that were joined, a later one may have had gaps.
        dotted = sql("$column like '%.0'", column=column.itself)
        if typed or not column.count(dotted)[0]:
            return None
    others = column.by_file(count_if(sql("not $whole", whole=column.matches(_WHOLE))))
    whole = [file for file, (count,) in others.items() if not count]
    if len(whole) == len(others):
        return sql("true")
    return column.from_files(whole) if apart and whole else None


def _from_floats(column: Column, kind: Kind, number: Sql, exact: str) -> Sql:
    whole = sql("$n = floor($n) and abs($n) < $most", n=number, most=9e18)
    integer = sql("cast($n as bigint)", n=number)
    if kind == "id":
        most = {"FLOAT": 2.0**24, "DOUBLE": 2.0**53}.get(exact, float("inf"))
        large = sql("abs($n) > $most", n=number, most=most)
        fractions, blurred = column.count(sql("not $whole", whole=whole), large)
        if blurred:
            _warn_of_lost_digits(column)
        if not fractions:
            return integer
    template = "case when $whole then cast($integer as varchar) else cast($n as varchar) end"
    return sql(template, whole=whole, integer=integer, n=number)


def _warn_of_lost_digits(column: Column) -> None:
    column.context.report.warn(
        f"the ids in '{column.name}' were stored as floating-point numbers and have lost digits, "
        "so different ones may look equal. Export them as text"
    )
    column.context.report.caveat("The ids were rounded in the data, so some may be counted as one.")
