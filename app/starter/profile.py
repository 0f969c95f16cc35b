"""A file's columns, in a fair sample of its rows."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from wakeline.grammar.currency import currency_code
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.document import from_python
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import validate
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Places
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.formats.logs.choice import as_json_log
from wakeline.sources.read import Reader, Reading, conform
from wakeline.sources.sql import ROW, alias, as_text, col, sql
from wakeline.sources.types.times import is_date
from wakeline.starter.column import Column, Transform
from wakeline.starter.derived import derived_columns, long_form
from wakeline.starter.names import Name
from wakeline.transforms.places.gazetteer import map_file

SAMPLE = 50_000  # rows, or fewer of a table with more than CELLS
CELLS = 1_000_000
_LOOSE_DATE = re.compile(r"(\d\d[-.]){2}\d\d|[^\W\d]{3,9}[ -]\d{4}|\d{4}-\d\d")  # or a label


@dataclass(frozen=True)
class Profile:
    path: Path
    options: Mapping[str, Any]
    """What `data` must say besides the path."""
    rows: int
    columns: Sequence[Column]
    reshaped_by: tuple[Transform, ...] = ()
    """For a wide table, what makes the long one that `columns` describe."""
    roles: Mapping[str, str] = field(default_factory=dict)
    """Those that the file's format binds."""
    guessed: Mapping[str, Any] = field(default_factory=dict)
    """The `sheet` and `header-line` that the reader chose."""
    table: Table | None = field(default=None, repr=False)
    """All of the rows, as they were read."""

    def __iter__(self) -> Iterator[Column]:
        return iter(self.columns)

    @property
    def sampled(self) -> int:
        return len(self.columns[0].cells)

    @property
    def called(self) -> Name:
        return Name.of(self.path.name.partition(".")[0])

    def find(self, names: str) -> Column | None:
        """The first column with one of the names `a|b`, whatever its case and punctuation."""
        known = {_bare(column.name): column for column in reversed(self.columns)}
        return next(
            (known[bare] for name in names.split("|") if (bare := _bare(name)) in known), None
        )


def _bare(name: str) -> str:
    return re.sub(r"[\W_]+", "", name).casefold()


def profile_of(path: Path, stated: Mapping[str, Any] | None = None) -> Profile:
    """`stated` holds the author's options for `data`."""
    engine, options = DuckEngine(), dict(stated or {})
    if "format" not in options and (log := as_json_log(Source(path=path))):
        options["format"] = log.format
    try:
        profile = _read(path, options, engine)
    except WakelineError as error:
        if error.faults[0].at != ("header-line",) or "header-line" in options:
            raise
        # A header may have a number in it. It is one if its names are no values of their columns.
        profile = _read(path, {**options, "header-line": 0}, engine)
        labels = [c for c in profile if c.words and c.repeats > 3 and c.fraction == 1]
        is_header = labels and all((c.codes == c.codes[0]).sum() == 1 for c in labels)
        return _read(path, {**options, "header-line": 1}, engine) if is_header else profile
    return _as_matrix(profile, engine) or profile


def data_options(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Those of the author's settings that say how to read the file."""
    stated = {key: value for key, value in settings.items() if value is not None}
    return {key[5:]: value for key, value in stated.items() if key.startswith("data.")}


def profile_of_places(path: Path) -> Profile:
    """A table of places, or the properties of a map file's features."""
    if not map_file(Places(data=Source(path=path))):
        return profile_of(path)
    from wakeline.transforms.places.shapes import read_features

    features = read_features(path, None)
    frame = pd.DataFrame([one.properties for one in features], dtype=object)
    frame = frame.add_prefix("properties.").assign(id=[one.id for one in features])
    texts = frame.map(str, na_action="ignore").astype("string")
    return Profile(
        path, {}, len(frame), [Column(name, "text", texts[name]) for name in texts.columns]
    )


def _read(path: Path, options: dict[str, Any], engine: Engine) -> Profile:
    source = validate(Source, from_python(options)).model_copy(update={"path": path})
    reader = Reader(source, engine, report := Diagnostics())
    table = reader.read().table
    guessed = data_options({key: value for key, (value, _) in report.choices.items()})
    size = max(5000, min(SAMPLE, CELLS // len(table.columns)))
    query = "select * from $table order by hash($row), $row limit $size"
    sample = engine.store("sample", sql(query, table=table, row=col(ROW), size=size), (ROW,))
    frame = _texts(sample)
    rows = len(frame) if len(frame) < size else table.count()
    columns = [
        Column(name, table.types[name], frame[name], len(frame) / rows) for name in frame.columns
    ]
    for column in filter(_may_be_time, columns):
        _read_times(column, sample, source)
    _find_signs(reader, [column for column in columns if column.measuring > 0.3])
    columns += derived_columns(columns)
    reshaped_by, columns = long_form(columns)
    return Profile(path, options, rows, columns, reshaped_by, reader.header().roles, guessed, table)


def _as_matrix(profile: Profile, engine: Engine) -> Profile | None:
    """Where names repeat, as `Estimate` and `Error` may, the rows above may name places."""
    stems = {re.sub(r"_\d+$", "", column.name) for column in profile}
    line = profile.guessed.get("header-line", 0) if len(stems) < len(profile.columns) / 2 else 0
    for first in range(max(1, line - 2), line):
        options = {**profile.options, "header-line": first, "header-rows": line - first + 1}
        with suppress(WakelineError):
            if (stacked := _read(profile.path, options, engine)).reshaped_by:
                return stacked
    return None


def _texts(table: Table) -> pd.DataFrame:
    texts = [alias(as_text(col(name)), name) for name in table.columns]
    query = sql("select $texts from $table order by $row", row=col(ROW), texts=texts, table=table)
    return table.engine.frame(query).astype("string")


def _may_be_time(column: Column) -> bool:
    if column.type == "time" or not column.examples:
        return column.type == "time"
    if not column.is_number:
        dates = [is_date(v) or bool(_LOOSE_DATE.fullmatch(v)) for v in column.examples[:40]]
        return column.type == "text" and bool(np.mean(dates) >= 0.8)
    if column.called.is_id:
        return False
    low, high = column.numbers.quantile([0.01, 0.99])
    ranges = [(19e6, 21e6), (3e4, 55e3)]  # 20240131, and a spreadsheet's days
    ranges += [(6e8 * unit, 2.2e9 * unit) for unit in (1, 1e3, 1e6, 1e9)]  # since 1970
    ranges += [(1700, 2100)] * (column.is_whole and column.distinct <= 400)
    return any(least <= low <= high <= most for least, most in ranges)


def _read_times(column: Column, sample: Table, source: Source) -> None:
    """As a compile would read them, with whatever `data` must state for that."""
    engine, names = sample.engine, {"row": col(ROW), "c": col(column.name)}
    alone = engine.view("one", sql("select $row, $c from $t", t=sample, **names), (ROW,))
    query = """select case when year($c) between 1700 and 2200 then $c end as moment
               from $t right join (select $row from $all) as every using ($row) order by $row"""
    # To judge a column, either order of day and month serves. The author must say which is true.
    attempts: list[tuple[dict[str, str], dict[str, str | None]]] = [
        ({}, {}),
        ({"date_order": "month-first"}, {"date-order": None}),
        ({"date_order": "day-first"}, {"date-order": None}),
        ({"time_format": "excel"}, {"time-format": "excel"}),
    ]
    for change, needs in attempts:
        with suppress(WakelineError):
            reading, options = Reading(alone, str, {}), source.model_copy(update=change)
            typed = conform(reading, {column.name: "time"}, (), options, Diagnostics()).table
            column.times = engine.frame(sql(query, t=typed, all=sample, **names))["moment"]
            column.needs = needs
            vars(column).pop("is_clock", None)
            return


def _find_signs(reader: Reader, numbers: list[Column]) -> None:
    """Reading a number drops its currency's sign, so look at the first rows as they are written."""
    if not 0 < len(numbers) <= 30:
        return
    with suppress(WakelineError):
        table = reader.preview({column.name: "text" for column in numbers}).table
        for column in numbers:
            query = sql("select $c from $t limit 50", c=as_text(col(column.name)), t=table)
            written = " ".join(cell for (cell,) in table.engine.rows(query) if cell)
            signs = re.findall(r"[^\d\s.,()+-]+", written)
            column.currency = next(filter(None, map(currency_code, signs)), None)
