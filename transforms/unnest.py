"""`unnest`: a row for each item of a cell that holds several."""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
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
_ITEMS, _ITEM = "__items", "__item"
_NUMBER = r"^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$"
# An item of a JSON or Python list: quoted either way, or bare.
_LISTED = r""""(?:[^"\\]+|\\.)*"|'(?:[^'\\]+|\\.)*'|[^\s,\[\]][^,\[\]]*"""


class Unnest(Step):
    """Turn a cell of several items into a row for each, in their order. A bare name is `column`.

    Items are trimmed, and empty ones are dropped. A row with no item stays, with an empty one.
    A list of objects gives a row for each object, and its columns such as `items.price` then hold
    that object's values.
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
    """The new column for the item's position, from 1. By default, the item's column name with
    `_order` added."""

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
        members = _members(source or self.column, known.columns)
        return Contract(
            columns=(Column(self.column, ("column",)),), adds_columns=(*self._names, *members)
        )

    def splits(self, name: str) -> bool:
        """Whether a column holds a value of each item after this step."""
        return bool(match_column(name, self._names) or _members(self.column, [name]))

    def apply(self, data: Dataset) -> Dataset:
        source = data.column(self.column)
        data = with_whole(data)
        item, order = (data.column(name) for name in self._names)
        if not (objects := _list_of_objects(data, source)):
            items = sql(
                "list_filter($items, lambda item: item <> '')",
                items=_trimmed(self._pieces(data, source)),
            )
            return _explode(data, source, items, item, order, f"{HIDDEN}place:{order}")
        # The columns of one list of objects are aligned by position, and must not be crossed.
        place = f"{HIDDEN}position:{objects}"
        pieces = _trimmed(_listed(data, source))
        if place in data.events.types:
            value = sql("nullif(list_extract($items, $place), '')", items=pieces, place=col(place))
            data = data.with_columns({item: value, order: col(place)})
        else:
            data = _explode(data, source, pieces, item, order, place)
        members = _members(source, data.events.columns) if source == objects else []
        return _with_members(data, [name for name in members if name not in (item, order)], place)

    def _pieces(self, data: Dataset, source: str) -> Sql:
        """The cell as a list of texts."""
        if isinstance(_first_cell(data, source), list | tuple):
            return _listed(data, source)
        text = as_text(col(source))
        by = self.by or self._guess(data, source)
        if by == TAGS:
            return sql("regexp_extract_all($text, '([^<>]+)', 1)", text=text)
        if by == LIST:
            return _parsed(text)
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


def _explode(data: Dataset, source: str, items: Sql, item: str, order: str, place: str) -> Dataset:
    """A row for each of `items`. The hidden column `place` holds its position, from 1."""
    kept = cols(name for name in data.events.types if name not in (_ITEMS, _ITEM, place))
    query = sql("select $kept, $items as __items from $e", kept=kept, items=items, e=data.events)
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
    repeated = sql(
        """select $kept, $place, nullif(list_extract(__items, __place), '') as __item
           from (select *, unnest(generate_series(1, greatest(array_length(__items), 1)))
                           as __place from $listed) as numbered""",
        kept=kept,
        place=alias(sql("case when array_length(__items) > 0 then __place else 0 end"), place),
        listed=listed,
    )
    data = repeat_rows(data, repeated, place, most + 1, {item: col(_ITEM)})
    position = sql("cast(nullif($place, 0) as bigint)", place=col(place))
    return data.with_columns({place: position, order: position})


def _members(parent: str, columns: Iterable[str]) -> list[str]:
    return [name for name in columns if name.casefold().startswith(f"{parent}.".casefold())]


def _first_cell(data: Dataset, name: str) -> object:
    """The first that is neither empty nor an empty list."""
    query = "select $cell from $events where $text not in ('', '[]') limit 1"
    rows = data.engine.rows(sql(query, cell=col(name), text=as_text(col(name)), events=data.events))
    return rows[0][0] if rows else None


def _list_of_objects(data: Dataset, name: str) -> str | None:
    """The column of lists of objects that `name` is, or is a member of."""
    if not _is_list(_first_cell(data, name)):
        return None
    for parent in data.events.columns:
        if parent != name and not _members(parent, [name]):
            continue
        if f"{HIDDEN}position:{parent}" in data.events.types:
            return parent
        cell = _first_cell(data, parent)
        if isinstance(cell, str) and re.match(r'\[\s*\{\s*"', cell):
            return parent
        if isinstance(cell, list | tuple) and isinstance(cell[0], dict | tuple):
            return parent
    return None


def _is_list(cell: object) -> bool:
    return isinstance(cell, list | tuple) or (isinstance(cell, str) and cell.startswith("["))


def _with_members(data: Dataset, names: Sequence[str], place: str) -> Dataset:
    """Replace each member's list by its value for the row's own object."""
    values, texts = {}, []
    for name in names:
        cell = _first_cell(data, name)
        if _is_list(cell):
            items = _parsed(col(name)) if isinstance(cell, str) else col(name)
            values[name] = sql("list_extract($items, $place)", items=items, place=col(place))
            if isinstance(cell, str):
                values[name] = sql("nullif($value, '')", value=values[name])
                texts.append(name)
    if texts:  # as in any JSON column, numbers are numbers if nothing is lost
        other = "count(case when not regexp_matches($value, $number) then 1 end)"
        counts = [sql(other, value=values[name], number=_NUMBER) for name in texts]
        counts += [sql("count(case when $v like '%.%' then 1 end)", v=values[n]) for n in texts]
        found = data.engine.row(sql("select $counts from $e", counts=counts, e=data.events))
        for name, others, fractions in zip(texts, found, found[len(texts) :], strict=False):
            if not others:
                cast = "cast($value as double)" if fractions else "cast($value as bigint)"
                values[name] = sql(cast, value=values[name])
    return data.with_columns(values) if values else data


def _listed(data: Dataset, name: str) -> Sql:
    """A stored list, or one that is written as text, as a list of texts."""
    if data.events.types[name] == "other":
        return sql("list_transform($c, lambda one: cast(one as varchar))", c=col(name))
    return _parsed(col(name))


def _parsed(text: Sql) -> Sql:
    """The items of a JSON or Python list. Only objects and escapes need a JSON parser."""
    return sql(
        r"""coalesce(
                case when regexp_matches($text, $complex) and json_valid($text)
                     then from_json($text, '["VARCHAR"]') end,
                list_transform(regexp_extract_all($text, $item, 0), lambda one: case
                    when regexp_matches(one, $nothing) then ''
                    when regexp_matches(one, $quoted) then regexp_replace(
                        substring(one, 2, length(one) - 2), $escaped, '\1', 'g')
                    else one end))""",
        text=text,
        complex=r"[\\{]",
        item=_LISTED,
        nothing=r"^(?:null|NULL|None)\s*$",
        quoted=r"""^["'][\s\S]*["']$""",
        escaped=r"""\\(["'\\/])""",
    )


def _trimmed(items: Sql) -> Sql:
    template = "list_transform($items, lambda piece: regexp_replace(piece, $edges, '', 'g'))"
    return sql(template, items=items, edges=r"^\s+|\s+$")


def warn_of_repeated_amount(data: Dataset, name: str) -> None:
    """Warn if a column that is about to be summed has the same value for all items of a row."""
    query = """select count(case when n > 1 then 1 end), count(case when low <> high then 1 end),
                      count(*)
               from (select count(*) as n, min($value) as low, max($value) as high
                     from $events where $value is not null group by $whole) as wholes"""
    names = {"value": col(name), "events": data.events, "whole": col(WHOLE)}
    repeated, varying, total = data.engine.row(sql(query, **names))
    if repeated and not varying:
        data.report.warn(
            f"`unnest` repeats '{name}' for each item in {repeated:,} of {total:,} rows, so its "
            "sum counts them twice or more. Use the items' own amount, or sum before `unnest`"
        )
        data.report.caveat("Amounts count once for each item in {rows}.", repeated, total)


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
