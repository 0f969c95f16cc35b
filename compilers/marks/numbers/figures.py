"""The figures behind headline numbers, for the window and for an earlier one."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from numbers import Real
from typing import Any

import pandas as pd

from wakeline.compilers.mark import TableMark
from wakeline.compilers.marks.numbers.formats import Format, default_format, writer
from wakeline.compilers.marks.numbers.options import Number
from wakeline.compilers.text.wording import Wording, capital
from wakeline.grammar.errors import WakelineError
from wakeline.sources.engines.base import Table
from wakeline.transforms.batches import standard_error
from wakeline.transforms.findings import Comparison, Counted
from wakeline.transforms.findings.drivers.aggregates import counted_in, counted_ratio
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.window import Window


@dataclass(frozen=True)
class Figure:
    """One cell of a table, or the ratio of two."""

    value: Any
    column: str
    per: str | None
    grouping: Grouping

    @classmethod
    def of(cls, table: Table, name: str, one: Number) -> Figure:
        if (count := table.count()) != 1:
            raise WakelineError(
                f"a headline number needs a table of one row, and '{name}' has {count:,}. Make one "
                "with `aggregate` and no `by`."
            )
        cells = table.read(Table.frame).to_dict("records")[0]
        row = {key: float(v) if isinstance(v, Decimal) else v for key, v in cells.items()}
        column = TableMark.column(table.columns, name, one.column, ("column",))
        per = one.per and TableMark.column(table.columns, name, one.per, ("per",))
        value = row[column]
        if per and (pd.isna(value) or pd.isna(row[per]) or not row[per]):
            value = None
        elif per and not (isinstance(value, Real) and isinstance(row[per], Real)):
            raise WakelineError("only numbers can be divided.", at=("per",))
        elif per:
            value /= row[per]
        return cls(value, column, per, Grouping.of(table))

    @property
    def is_number(self) -> bool:
        return isinstance(self.value, Real) and math.isfinite(self.value)

    @property
    def kind(self) -> str:
        """The aggregation, such as `sum`. Empty for a ratio, or if it is unknown."""
        counted = self.grouping.measures.get(self.column)
        return counted.kind if counted and not self.per else ""

    def counted(self) -> Counted | None:
        if self.per:
            return counted_ratio(self.grouping, self.column, self.per)
        return counted_in(self.grouping, self.column)

    @property
    def noun(self) -> str:
        """What a mean or a ratio is based on."""
        return self.per or ("event" if self.grouping.table == "events" else "row")

    def default_format(self, words: Wording) -> Format:
        top, bottom = (
            default_format(name, self.grouping.measures.get(name), words) if name else "number"
            for name in (self.column, self.per)
        )
        return top if bottom == "number" else "number"


@dataclass(frozen=True)
class Tile:
    number: Number
    now: Figure
    before: Figure | None
    words: Wording

    @property
    def label(self) -> str:
        one = self.number
        noun = [self.words.many(one.noun)] if one.noun else []
        own = f"{one.column} per {one.per}" if one.per else one.column
        if one.label:
            return capital(" ".join([*noun, one.label]))
        return capital(noun[0] if noun else own.replace("_", " "))

    @property
    def format(self) -> Format:
        usual = "number" if self.number.prefix else self.now.default_format(self.words)
        return self.number.given_format or usual

    @property
    def write(self) -> Callable[[float], str]:
        return lambda v: writer(self.format, [v], self.words, self.number.prefix)(v)

    @property
    def text(self) -> str:
        value = self.now.value
        if isinstance(value, Real):
            return self.write(float(value))
        if pd.isna(value):
            return "–"
        return self.words.date(value) if isinstance(value, date) else str(value)

    @property
    def change(self) -> str:
        """`▲ 12% from 8,210`. A share changes by points."""
        if not (self.before and self.before.is_number and self.now.is_number):
            return ""
        now, before, words = float(self.now.value), float(self.before.value), self.words
        if now == before:
            return "no change"
        size = ""
        if self.format == "percent":
            points = 100 * abs(now - before)
            points = float(f"{points:.{1 if points < 1 else 2}g}")
            unit = "point" if points == 1 else "points"
            size = f"{words.compact(points)} {unit} "
        elif before > 0 and now >= 0:
            size = f"{words.percent(abs(now / before - 1))} "
        return f"{'▲' if now > before else '▼'} {size}from {self.write(before)}"

    def comparison(self, measure: str, windows: tuple[Window, Window]) -> Comparison | None:
        """The two windows as a comparison to test, if their standard errors can be estimated."""
        if not (self.change and self.before):
            return None
        values = [float(self.before.value), float(self.now.value)]
        times = [self.words.span(window.start, window.end) for window in windows]
        common: dict[str, Any] = {"write": self.write, "over_time": True, "summarise": True}
        common |= {"windows": windows, "counted": self.now.counted, "noun": self.now.noun}
        earlier, later = (
            standard_error(one.grouping, one.value, one.column, one.per)
            for one in (self.before, self.now)
        )
        if not (earlier and later):
            is_count = self.now.kind in ("count", "distinct")
            return Comparison(measure, self.label, times, values, **common) if is_count else None
        errors, batches = [earlier[0], later[0]], [earlier[1], later[1]]
        if self.now.kind in ("count", "sum", "distinct"):  # a longer month is no news
            lengths = [window.end - window.start for window in windows]
            errors[0] = math.hypot(errors[0], values[0] * (lengths[1] / lengths[0] - 1))
        return Comparison(
            measure, self.label, times, values, kind="amount", base=batches, errors=errors, **common
        )
