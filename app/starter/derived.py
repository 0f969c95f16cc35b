"""Columns that a file holds only in parts or inside another, and that `derive` can make."""

from __future__ import annotations

import pandas as pd

from wakeline.sources.sql import col, cols, sql
from wakeline.starter.column import Column

_REQUEST = r"^[A-Z]+ (/[^ ]*)"


def derived(columns: list[Column]) -> list[Column]:
    taken = {column.name.casefold() for column in columns}
    made = [*_date_from_parts(columns), *_page_from_request(columns)]
    return [column for column in made if column.name not in taken]


def _page_from_request(columns: list[Column]) -> list[Column]:
    """The path, where a log's table has lines such as `GET /help HTTP/1.1`."""
    for column in columns:
        if column.share(_REQUEST + r" HTTP/[\d.]+") >= 0.9:
            made = sql("regexp_extract($line, $path, 1)", line=col(column.name), path=_REQUEST)
            paths = column.cells.str.extract(_REQUEST)[0]
            return [Column("page", "text", paths, column.fraction, None, made.sql("duckdb"))]
    return []


def _date_from_parts(columns: list[Column]) -> list[Column]:
    """A date, for a file that has only a year, a month and perhaps a day in separate columns."""
    named = {"".join(column.called.words).removesuffix("ofmonth"): column for column in columns}
    parts = [named.get(unit) for unit in ("year", "month", "day")]
    whole = [part for part in parts if part and part.type == "integer"]
    dated = any(c.times is not None and c is not parts[0] for c in columns)
    if dated or whole[:2] != parts[:2]:
        return []
    numbers = [pd.to_numeric(part.values).astype(float) for part in whole]
    frame = pd.DataFrame(dict(zip(("year", "month", "day"), [*numbers, 1], strict=False)))
    times = pd.to_datetime(frame.dropna(), errors="coerce")
    if times.empty or times.isna().any():
        return []
    year, month, *day = *cols(part.name for part in whole), 1
    made = sql("make_date($y, $m, $d)", y=year, m=month, d=day[0])
    times, fraction = times.reindex(frame.index), whole[0].fraction
    return [Column("date", "time", times.astype("string"), fraction, times, made.sql("duckdb"))]
