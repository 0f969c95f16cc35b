"""`unnest`: a row for each item of a cell that holds several."""

from __future__ import annotations

import re
from collections.abc import Sequence
from typing import Self

from pydantic import Field, model_validator

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Name
from wakeline.grammar.roles import match_column
from wakeline.sources.sql import HIDDEN, ROW, Sql, alias, as_text, col, cols, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.fold import repeat_rows
from wakeline.transforms.step import Column, Contract, Known, Step

WHOLE = "__whole"
"""The `ROW` that an item's row had before any `unnest`, so that whole rows can be counted."""
MAX_ITEMS = 10_000
TAGS, LIST = "<>", "[]"
_DELIMITERS = (";", "|", "\t", "\n", "→", "->", ">", ",")
_SAMPLE = 1000
# An item of a JSON or Python list: quoted either way, or bare.
_LISTED = r""""(?:[^"\\]+|\\.)*"|'(?:[^'\\]+|\\.)*'|[^\s,\[\]][^,\[\]]*"""


class Unnest(Step):
    """Turn a cell of several items into a row for each, in their order. A bare name is `column`.

    Items are trimmed, and empty ones are dropped. A row with no item stays, with an empty one.
    """

    short_form = "column"

    column: Name
    """A column of lists, of tags such as `<a><b>`, or of delimited text."""
    by: str | None = Field(None, min_length=1, max_length=20)
    """The text between items, or `<>` for tags, or `[]` for a list written as in JSON or Python.
    By default it is read from the first rows."""
    as_: Name | None = None
    """The new column that holds the item. By default the item replaces the cell."""
    order: Name | None = None
    """The new column that holds the item's place in its cell, from 1. By default it is the item's
    column with `_order` added."""

    @model_validator(mode="after")
    def _good_names(self) -> Self:
        if any(not name.strip() or name.startswith(HIDDEN) for name in self._names):
            raise ValueError(f"a column's name cannot be empty or start with {HIDDEN}. Rename it.")
        if self._names[0].casefold() == self._names[1].casefold():
            raise ValueError("the item and its `order` name the same column. Rename one.")
        return self

    @property
    def _names(self) -> tuple[str, str]:
        item = self.column if self.as_ is None else self.as_
        return item, f"{item}_order" if self.order is None else self.order

    def contract(self, known: Known) -> Contract:
        source = match_column(self.column, known.columns)
        for option, name in zip(("as", "order"), self._names, strict=True):
            if match_column(name, known.columns) not in (None, source):
                message = f"the events already have a column '{name}'. Set `{option}` to another."
                raise WakelineError(message, at=(option,))
        return Contract(columns=(Column(self.column, ("column",)),), adds_columns=self._names)

    def apply(self, data: Dataset) -> Dataset:
        source = data.column(self.column)
        data = with_whole(data)
        items = sql(
            r"""list_filter(
                    list_transform($pieces, lambda piece: regexp_replace(piece, $edges, '', 'g')),
                    lambda item: item <> '')""",
            pieces=self._pieces(data, source),
            edges=r"^\s+|\s+$",
        )
        query = sql("select *, $items as __items from $events", items=items, events=data.events)
        listed = data.engine.view("listed", query)
        (most,) = data.engine.row(sql("select max(array_length(__items)) from $t", t=listed))
        if not most or most < 0:
            raise WakelineError(f"'{source}' is empty in every row.", at=("column",))
        if most > MAX_ITEMS:
            where = data.adding(events=listed).first(sql("array_length(__items) = $n", n=most))
            raise WakelineError(
                f"a cell of '{source}' has {most:,} items ({where}); the limit is {MAX_ITEMS:,}. "
                "Check `by`, or leave the row out with `filter`."
            )
        if most == 1:
            data.report.warn(f"no cell of '{source}' has more than one item. Check `by`")

        place = f"__{listed.name}_place"
        repeated = sql(
            """select $kept, $place, list_extract(__items, __place) as __item
               from (select *, unnest(generate_series(1, greatest(array_length(__items), 1)))
                               as __place from $listed) as numbered""",
            kept=cols(name for name in data.events.types if name != "__item"),
            place=alias(col("__place"), place),
            listed=listed,
        )
        item, order = (data.column(name) for name in self._names)
        number = sql("case when __item is not null then cast($p as bigint) end", p=col(place))
        return repeat_rows(data, repeated, place, most + 1, {item: col("__item"), order: number})

    def _pieces(self, data: Dataset, source: str) -> Sql:
        """The cell as a list of texts."""
        if data.events.types[source] == "other":
            query = "select $cell from $events where $cell is not null limit 1"
            first = data.engine.rows(sql(query, cell=col(source), events=data.events))
            if first and isinstance(first[0][0], list | tuple):
                return sql("list_transform($c, lambda one: cast(one as varchar))", c=col(source))
        text = as_text(col(source))
        by = self.by or self._guess(data, source)
        if by == TAGS:
            return sql("regexp_extract_all($text, '([^<>]+)', 1)", text=text)
        if by == LIST:
            return sql(
                r"""list_transform(regexp_extract_all($text, $item, 0), lambda one: case
                        when regexp_matches(one, $nothing) then ''
                        when regexp_matches(one, $quoted) then regexp_replace(
                            substring(one, 2, length(one) - 2), $escaped, '\1', 'g')
                        else one end)""",
                text=text,
                item=_LISTED,
                nothing=r"^(?:null|NULL|None)\s*$",
                quoted=r"""^["'][\s\S]*["']$""",
                escaped=r"""\\(["'\\/])""",
            )
        return sql("string_split($text, $by)", text=text, by=by)

    def _guess(self, data: Dataset, source: str) -> str:
        query = sql(
            "select $text from $events where $text <> '' order by $row limit $most",
            text=as_text(col(source)),
            events=data.events,
            row=col(ROW),
            most=_SAMPLE,
        )
        cells = [cell for (cell,) in data.engine.rows(query)]
        by = separator(cells) if cells else ","
        if by is None:
            raise WakelineError(
                f"cannot tell what separates the items of '{source}', as in '{cells[0][:40]}'. "
                "Set `by`, as in `by: ' '`.",
                at=("column",),
            )
        data.report.guess(f"the items of '{source}' are split by {by!r} (`by`)")
        return by


def with_whole(data: Dataset) -> Dataset:
    """With `WHOLE`, for a step that is about to repeat rows."""
    return data if WHOLE in data.events.types else data.with_columns({WHOLE: col(ROW)})


def separator(cells: Sequence[str]) -> str | None:
    """The `by` that suits these cells, if they seem to hold several items."""

    def share(pattern: str) -> float:
        return sum(bool(re.search(pattern, cell.strip())) for cell in cells) / max(len(cells), 1)

    if share(r"^(?:<[^<>]+>\s*)+$") >= 0.9:
        return TAGS
    if share(r"(?s)^\[.*\]$") >= 0.9:
        return LIST
    shares = {mark: share(re.escape(mark)) for mark in _DELIMITERS}
    # Names hold commas more often than the other marks, so those win unless they are rare.
    enough = max(shares.values()) / 4
    return next((mark for mark, found in shares.items() if found and found >= enough), None)
