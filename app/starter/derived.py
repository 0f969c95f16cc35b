"""Columns that a file holds only in parts, inside another, or in its header."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.sources.sql import Sql, col, cols, sql
from wakeline.starter.column import Column, Transform
from wakeline.starter.names import WHOLE
from wakeline.transforms.fold import date_in, dated_columns

_REQUEST = r"^[A-Z]+ (/[^ ]*)"


def derived_columns(columns: list[Column]) -> list[Column]:
    taken = {column.name.casefold() for column in columns}
    made = [*_date_from_parts(columns), *_page_from_request(columns)]
    return [column for column in made if column.name not in taken]


def long_form(columns: list[Column]) -> tuple[tuple[Transform, ...], list[Column]]:
    """A wide table as `fold` makes it: with a column for each date, series or destination."""
    numbers = {c.name: c for c in columns if c.share(r"-?[\d.,]+") > 0.8 or not c.examples}
    dated = dated_columns(numbers) if not any(c.is_clock for c in columns) else []
    if dated:
        step = Transform({"fold": {"dates": True}}, "Each column named by a date has its figures.")
        dates = {name: str(date_in(name)) for name in dated}
        *kept, time, count = _folded(columns, dates, "time")
        time.times = pd.to_datetime(time.cells)
        return (step,), [*kept, time, count]
    clocks = [c for c in columns if c.is_clock and c.repeats == 1]
    series = {name: name for name, c in numbers.items() if c.measuring > 0.3 and not c.is_clock}
    if clocks and len(series) == len(columns) - 1 > 2:
        fold = {"fold": {"columns": list(series), "key": "series", "value": "value"}}
        step = Transform(fold, "Each column is a series, with a row for each date.")
        return (step,), _folded(columns, series, "series", "value")
    for rows in (c for c in columns if c.words and c.repeats < 1.2):
        if len(labels := _labels_in_header(rows, list(numbers))) >= max(3, rows.distinct / 2):
            listed = list(labels) if all(k == v for k, v in labels.items()) else labels
            # A corner that says just `to` is about the columns, and `current residence` the rows.
            key = "origin" if 0 < rows.called.hint("destination") < WHOLE else "destination"
            if key == rows.name.casefold():
                key += "_place"
            matrix = {"fold": {"columns": listed, "key": key, "value": "count"}}
            step = Transform(matrix, "It is a matrix: the same places name its rows and columns.")
            long = _folded([rows, *(numbers[name] for name in labels)], labels, key)
            return (step, _only_cells(long[0], set(labels.values()))), long
    return (), columns


def _only_cells(rows: Column, places: set[str]) -> Transform:
    where = sql("$count is not null", count=col("count"))
    if totals := sorted(rows.keys.keys() - places):
        where = sql("$a and $rows not in ($totals)", a=where, rows=col(rows.name), totals=totals)
    why = "An empty cell is no flow, and a row that no column is named after is a total."
    return Transform({"filter": where.sql("duckdb")}, why)


def _labels_in_header(rows: Column, names: list[str]) -> dict[str, str]:
    """For each row's label, the first column named after it: `Ohio`, or `2019 Ohio Estimate`."""
    labels = sorted(rows.values.dropna().unique()[:300], key=len, reverse=True)
    pattern = re.compile(rf"(?<!\w)(?:{'|'.join(map(re.escape, labels))})(?!\w)")
    found: dict[str, str] = {}
    for name in names:
        if (matches := pattern.findall(name)) and matches[-1].casefold() != "total":
            found.setdefault(matches[-1], name)
    return {name: label for label, name in found.items()}


def _folded(
    columns: list[Column], labels: dict[str, str], key: str, value: str = "count"
) -> list[Column]:
    wide = pd.DataFrame({c.name: c.values for c in columns if c.name in labels})
    rows, places = np.nonzero(wide.notna().to_numpy())
    names, fraction = np.array([labels[name] for name in wide.columns]), columns[0].fraction

    def repeated(series: pd.Series) -> pd.Series:
        return series.iloc[rows].reset_index(drop=True)

    kept = [
        replace(c, cells=repeated(c.cells), times=None if c.times is None else repeated(c.times))
        for c in columns
        if c.name not in labels
    ]
    return [
        *kept,
        Column(key, "text", pd.Series(names[places], dtype="string"), fraction),
        Column(value, "number", pd.Series(wide.to_numpy()[rows, places], dtype="string"), fraction),
    ]


def _derive(name: str, expression: Sql) -> tuple[Transform, ...]:
    step = {"derive": {name: expression.sql("duckdb")}}
    return (Transform(step, f"No column holds just the {name}."),)


def _page_from_request(columns: list[Column]) -> list[Column]:
    """The path, where a log's table has lines such as `GET /help HTTP/1.1`."""
    for column in columns:
        if column.share(_REQUEST + r" HTTP/[\d.]+") >= 0.9:
            made = sql("regexp_extract($line, $path, 1)", line=col(column.name), path=_REQUEST)
            paths = column.cells.str.extract(_REQUEST)[0]
            return [Column("page", "text", paths, column.fraction, made_by=_derive("page", made))]
    return []


def _date_from_parts(columns: list[Column]) -> list[Column]:
    """A date, where a column of years has months beside it, and perhaps days beside those."""

    def beside(index: int, step: int, most: int) -> list[Column]:
        column = columns[index + step] if 0 <= index + step < len(columns) else None
        fits = column and column.type == "integer" and column.numbers.between(1, most).all()
        return [column] if column and fits and column.numbers.max() > most / 6 else []

    for index, year in enumerate(columns if not any(c.is_clock for c in columns) else ()):
        if year.type != "integer" or not year.numbers.between(1700, 2100).all():
            continue
        step = 1 if beside(index, 1, 12) else -1
        if not (month := beside(index, step, 12)):
            continue
        parts = [year, *month, *beside(index + step, step, 31)]
        units = dict(zip(("year", "month", "day"), (part.numbers for part in parts), strict=False))
        times = pd.to_datetime(pd.DataFrame({"day": 1, **units}).dropna(), errors="coerce")
        if times.count() and times.notna().all():
            y, m, d, *_ = *cols(part.name for part in parts), 1
            made = sql("make_date($y, $m, $d)", y=y, m=m, d=d)
            times = times.reindex(year.cells.index)
            cells, steps = times.astype("string"), _derive("date", made)
            return [Column("date", "time", cells, year.fraction, times, made_by=steps)]
    return []
