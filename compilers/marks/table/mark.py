"""The `table` mark: the first rows of a table, sorted and formatted."""

from __future__ import annotations

import re
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np
import pandas as pd
from pydantic import Field

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.table import MISSING, Column, table
from wakeline.compilers.guides.tooltips import exact, exact_in_csv, tip_labels
from wakeline.compilers.mark import MAX_ROWS, TableMark
from wakeline.compilers.marks.numbers.formats import Formatted, default_format, writer
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Omission, Scene, Tip
from wakeline.compilers.text.metrics import abridge
from wakeline.compilers.text.wording import Wording, capital, joined
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Name, OneOrMore, Options
from wakeline.grammar.roles import match_column
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.grouping import Grouping
from wakeline.transforms.periods import grain_of
from wakeline.transforms.step import Contract, Known

MAX_COLUMNS = 30
_CODE = re.compile(r"(^|[\W_])(id|year|code|zip)$", re.IGNORECASE)  # numbers that count nothing
_MAX_CHARACTERS = 500  # of a value in a tooltip
_INCOMPLETE = "__incomplete"


class TableColumn(Formatted):
    """One column. A bare string is its `column`."""

    bar: bool = False
    """Draw a bar beside each number."""
    shade: bool = False
    """Colour each cell by its number."""


class TableOptions(Options):
    table: Name
    """The table to show: one that a transform adds, or a chart before this one."""
    columns: Annotated[tuple[TableColumn, ...], OneOrMore(), Field(max_length=MAX_COLUMNS)] = ()
    """The columns to show, the most important first. By default, all."""
    sort: Annotated[tuple[Name, ...], OneOrMore(), Field(max_length=5)] = ()
    """The columns to sort by. `-total` puts the largest first. By default an `aggregate` by names
    is sorted by its first measure, and any other table keeps its order."""
    limit: int = Field(20, ge=1, le=200)
    """The most rows to show. The chart says how many there are."""


class TableView(TableOptions, TableMark):
    """A table, with bars or shading in its cells if wanted."""

    def contract(self, known: Known) -> Contract:
        if self.select is not None:
            raise WakelineError("a table has no `select`. Use `filter`.", at=("select",))
        return self.reading(known, {("table",): self.table})

    def domains(self, data: Dataset) -> Domains:
        """Facets share the scale of each column's bars or shades."""
        source = data.tables[self.table]
        rows, _ = self._first_rows(source, self._order(source, Grouping.of(source)))
        scaled = (one.column for one in self._columns(source) if one.bar or one.shade)
        values = {name: rows[name].astype(float).loc[np.isfinite].to_numpy() for name in scaled}
        return Domains(extents={n: (v.min(initial=0), v.max(initial=0)) for n, v in values.items()})

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        source, words = data.tables[self.table], canvas.words
        grouping, given = Grouping.of(source), self._columns(source)
        order = self._order(source, grouping)
        rows, count = self._first_rows(source, order)
        count = max(count, grouping.group_count or 0)
        page, timeline = Layout(canvas), grouping.timeline
        if timeline:
            partial = {timeline.calendar.start_time(one.step) for one in timeline.incomplete}
            rows[_INCOMPLETE] = pd.to_datetime(rows[timeline.column]).isin(partial)
            if rows[_INCOMPLETE].any():
                page.legend([("", [incomplete_key(timeline.calendar.noun, canvas.theme)])])
        columns = [
            Column(
                one.label or _heading(one.column),
                one.column,
                priority=0 if one.column in order else index,
                format=_format(one, rows, grouping, words),
                align="left" if _is_code(one, rows, grouping) else None,
                bar=one.bar,
                shade=one.shade,
                domain=canvas.domains.extents.get(one.column),
                incomplete=_INCOMPLETE if timeline and one.column in grouping.measures else None,
            )
            for index, one in enumerate(given)
        ]
        rows, tooltip = _with_tooltip(rows, columns)
        dropped = table(page, rows, columns, tooltip=tooltip).dropped
        omitted = []
        if dropped:
            names = joined(column.title for column in dropped)
            omitted.append(Omission(f"No room for {names}.", "Raise `width`, or list `columns`."))
        is_whole = 0 < count == len(rows)
        notes = [] if is_whole else [_rows_note(len(rows), count, order, words)]
        summary = f"A table of {words.counted(len(rows), 'row')}: "
        summary += joined(column.title for column in columns) + "."
        title = _heading(self.table)
        if grouping.by:
            measure = next((one for one in given if one.column in grouping.measures), given[0])
            title = _heading(f"{measure.label or measure.column} by {joined(grouping.by)}")
        return Scene(title, summary, page.panels, notes=notes, omitted=omitted)

    def _columns(self, source: Table) -> list[TableColumn]:
        """The columns to show, with their names as the table spells them."""
        if not self.columns:
            plain = [name for name in source.columns if source.types[name] != "other"]
            return [TableColumn.model_construct(column=name) for name in plain]
        found = []
        for index, one in enumerate(self.columns):
            name = self.column(source.columns, self.table, one.column, ("columns", index))
            asked = {"bar": one.bar, "shade": one.shade, "format": one.given_format}
            key = next((key for key, value in asked.items() if value), None)
            if key and source.types[name] not in ("integer", "number"):
                message = f"`{key}` needs numbers, and '{name}' has none."
                raise WakelineError(message, at=("columns", index, key))
            if source.types[name] == "other":
                message = f"'{name}' holds nested values, which a cell cannot show."
                raise WakelineError(message, at=("columns", index))
            found.append(one.model_copy(update={"column": name}))
        return found

    def _order(self, source: Table, grouping: Grouping) -> dict[str, bool]:
        """The columns to sort by, and whether each descends."""
        order = {}
        for index, key in enumerate(self.sort):
            descends = key.startswith("-") and not match_column(key, source.columns)
            wanted = key[1:] if descends else key
            name = self.column(source.columns, self.table, wanted, ("sort", index))
            order[name] = descends
        if not order and [source.types[name] for name in grouping.by] == ["text"]:
            first = next(iter(grouping.measures))
            return {first: source.types[first] in ("integer", "number")}
        return order

    def _first_rows(self, source: Table, order: dict[str, bool]) -> tuple[pd.DataFrame, int]:
        """The rows to show, and the number of rows in all."""
        if (count := source.count()) > MAX_ROWS:
            raise WakelineError(
                f"'{self.table}' has {count:,} rows, and a table takes at most {MAX_ROWS:,}. "
                "Reduce it with `aggregate` and its `top`.",
                at=("table",),
            )
        rows = source.read(Table.frame)
        if order:
            rising = [not descends for descends in order.values()]
            rows = rows.sort_values(list(order), ascending=rising, kind="stable")
        return rows.head(self.limit).copy(), count


def _with_tooltip(rows: pd.DataFrame, columns: list[Column]) -> tuple[pd.DataFrame, list[Tip]]:
    """A row's tooltip has every column, also those that the picture cuts short or drops."""
    fields, tooltip = {}, []
    labels = tip_labels(column.title for column in columns)
    for index, (column, label) in enumerate(zip(columns, labels, strict=True)):
        values, write = rows[str(column.value)], column.format or str
        text, number = f"tip_text_{index}", f"tip_number_{index}"
        written = [MISSING if pd.isna(value) else write(value) for value in values.tolist()]
        fields[text] = [abridge(one, _MAX_CHARACTERS) for one in written]
        if write is not str and values.dtype.kind in "iuf":
            fields[number] = exact(values.to_numpy(float, na_value=np.nan))
            tooltip.append(Tip(label, exact_in_csv(text, number)))
        else:
            tooltip.append(Tip(label, Expr(f"datum.{text}")))
    return rows.assign(**fields), tooltip


def _heading(name: str) -> str:
    return capital(name.replace("_", " "))


def _is_code(one: TableColumn, rows: pd.DataFrame, grouping: Grouping) -> bool:
    """Whether a column's whole numbers are names, such as years or ids."""
    named = one.column in grouping.by or bool(_CODE.search(one.column))
    plain = not (one.given_format or one.bar or one.shade or one.column in grouping.measures)
    return named and plain and pd.api.types.is_integer_dtype(rows[one.column])


def _format(
    one: TableColumn, rows: pd.DataFrame, grouping: Grouping, words: Wording
) -> Callable[[Any], str]:
    values = rows[one.column].dropna()
    if pd.api.types.infer_dtype(values) in ("date", "datetime", "datetime64"):
        timeline = grouping.timeline
        own = timeline.calendar if timeline and timeline.column == one.column else None
        calendar = own or grain_of(values, min_dates=3)
        if not own and calendar.whole_days and not calendar.months:
            return words.date
        return lambda time: capital(words.period(calendar, calendar.index_of(time)))
    if pd.api.types.is_bool_dtype(values):
        return lambda value: "yes" if value else "no"
    if not pd.api.types.is_numeric_dtype(values) or _is_code(one, rows, grouping):
        return str
    form = one.given_format or default_format(one.column, grouping.measures.get(one.column), words)
    # Wakeline's own tables have a `share`, and some an interval around it.
    is_share = one.column in ("share", "low", "high") and "share" in rows
    if is_share and not one.given_format and values.between(0, 1).all():
        form = "percent"
    return writer("number" if one.prefix and form == "money" else form, values, words, one.prefix)


def _rows_note(shown: int, count: int, order: dict[str, bool], words: Wording) -> str:
    if not count:
        return "There is nothing to show."
    by = f", by {joined(name.replace('_', ' ') for name in order)}" if order else ""
    return f"The first {words.number(shown)} of {words.counted(count, 'row')}{by}."
