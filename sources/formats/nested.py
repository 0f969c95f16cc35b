"""Structs, maps and lists of typed tables, as the same dotted columns that JSON gives."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pyarrow as pa
from sqlglot import exp

from wakeline.grammar.diagnostics import listed
from wakeline.grammar.roles import Kind
from wakeline.sources.engines.base import Table
from wakeline.sources.raw import STORED_NUMBER, Context
from wakeline.sources.sql import Sql, alias, as_text, col, first_of, sql

DEPTH = 4  # parts of a dotted name
MAX_INNER = 1000  # columns that are made of nested values or of late keys


def pair_members(members: Collection[str]) -> tuple[str, str] | None:
    """The key's and the value's member, if objects with these members are keys and values."""
    if len(members) == 2:
        for key, value in (tuple(members), tuple(members)[::-1]):
            if key.lower() in ("key", "name") and value.lower() == "value":
                return key, value
    return None


def is_holder(member: str) -> bool:
    """Whether a member holds a value of one type, as GA4's `string_value` and `int_value` do."""
    return member.endswith(("_value", "Value"))


def available_names(names: Sequence[str], taken: Iterable[str], context: Context) -> list[int]:
    """Which of these further columns there is room for, by their indices."""
    seen = {_folded(name) for name in taken}
    kept: list[int] = []
    lost = []
    for index, name in enumerate(names):
        if _folded(name) in seen or len(kept) == MAX_INNER:
            lost.append(name)
        else:
            kept.append(index)
            seen.add(_folded(name))
    if lost:
        context.report.warn(
            f"left out the keys {listed(lost)}, as their names are taken or there are over "
            f"{MAX_INNER:,}. To choose the keys, list them under `columns`"
        )
    return kept


def warn_of_lists(table: Table, name: str, several: Sql, context: Context) -> bool:
    """Whether a role's column has a list of `several` items."""
    query = "select $text from $table where $several limit 1"
    found = table.engine.rows(sql(query, text=as_text(col(name)), table=table, several=several))
    if found:
        context.report.warn(
            f"some rows of '{name}' hold several items, which count as one value. For a row for "
            f"each item, start the transforms with `- unnest: {name}`"
        )
    return bool(found)


@dataclass(frozen=True)
class NestedColumn:
    """A stored column that may be nested."""

    name: str
    type: pa.DataType
    arrays: Callable[[], Iterable[Any]]
    """Its values, in which the keys of maps and pairs are sought."""
    whole: bool = True
    """Whether those are all of its values."""


@dataclass(frozen=True)
class _Inner:
    value: Sql
    text: Sql | None = None
    """For an id or a label, where `value` may hold only some of the types that are stored."""
    stored_number: Sql | None = None


class NestedColumns:
    """The columns inside a table's nested ones. Those stay too, and unused ones cost nothing."""

    def __init__(
        self, nests: Iterable[NestedColumn], stored: Sequence[str], context: Context
    ) -> None:
        self.context = context
        self._lists: dict[str, pa.DataType] = {}  # the type of each list's plain items
        found = [one for nest in nests for one in self._inside(nest, (), col(nest.name), nest.type)]
        found = [(" ".join(name.split()), inner) for name, inner in found]
        found.sort(key=lambda one: one[0] not in context.source.columns)
        kept = available_names([name for name, _ in found], stored, context)
        self._inner = dict(found[index] for index in kept)
        self.columns = tuple(self._inner)

    def opened(self, table: Table, kinds: Mapping[str, Kind]) -> Table:
        """The table with the inner columns. Where a role needs it, a list of one is its item."""
        added = []
        for name, inner in self._inner.items():
            label = inner.text if kinds.get(name) in ("id", "text") else None
            added.append(alias(label or inner.value, name))
            added += (
                [alias(inner.stored_number, STORED_NUMBER + name)] if inner.stored_number else []
            )
        if added:
            query = sql("select *, $added from $table", added=added, table=table)
            table = table.engine.view("opened", query)
        single: dict[str, Sql] = {}
        for name, item in self._lists.items():
            if kinds.get(name, "any") != "any":
                single[name], several = _first(col(name)), sql("array_length($c) > 1", c=col(name))
                if warn_of_lists(table, name, several, self.context):
                    whole, one = as_text(col(name)), as_text(single[name])
                    single[name] = sql(
                        "case when $s then $a else $b end", s=several, a=whole, b=one
                    )
                    single |= {STORED_NUMBER + name: sql("true")} if _is_number(item) else {}
        if not single:
            return table
        values = [alias(single.get(name, col(name)), name) for name in {**table.types, **single}]
        return table.engine.view("single", sql("select $all from $t", all=values, t=table))

    def _inside(
        self, nest: NestedColumn, path: tuple[str, ...], value: Sql, kind: pa.DataType
    ) -> Iterator[tuple[str, _Inner]]:
        name = ".".join((nest.name, *path))
        if pa.types.is_struct(kind) and len(path) + 1 < DEPTH:
            for field in kind:
                yield from self._inside(
                    nest, (*path, field.name), _member(value, field.name), field.type
                )
            return
        if path:
            yield name, _Inner(value)
        if pa.types.is_map(kind):
            if _is_text(kind.key_type):
                entries = sql("map_entries($map)", map=value)
                yield from self._pairs(nest, path, entries, ("key", "value"), kind.item_type)
        elif _is_list(kind) and not pa.types.is_nested(kind.value_type):
            self._lists[name] = kind.value_type
        elif _is_list(kind) and pa.types.is_struct(item := kind.value_type):
            members = pair_members([field.name for field in item])
            if members and _is_text(item.field(members[0]).type):
                yield from self._pairs(nest, path, value, members, item.field(members[1]).type)
                return
            for inner, member, leaf in _leaves(item, (*path,), _ONE):
                self._lists[each := ".".join((nest.name, *inner))] = leaf
                yield each, _Inner(_each(value, member))

    def _pairs(
        self,
        nest: NestedColumn,
        path: tuple[str, ...],
        pairs: Sql,
        members: tuple[str, str],
        kind: pa.DataType,
    ) -> Iterator[tuple[str, _Inner]]:
        name, held = ".".join((nest.name, *path)), _member(_ONE, members[1])
        fields = kind if pa.types.is_struct(kind) else ()
        types = {
            f.name: f.type for f in fields if is_holder(f.name) and not pa.types.is_nested(f.type)
        }
        holders = {holder: _member(held, holder) for holder in types}
        numbers = [holders[holder] for holder in types if _is_number(types[holder])]
        keys = _keys(nest, path, members, list(holders))
        for stated in self.context.source.columns:
            if stated.startswith(f"{name}."):
                keys.setdefault(stated.removeprefix(f"{name}."), set())
        if not nest.whole:
            self.context.report.guess(
                f"the keys of '{name}' are those in a sample of the rows (`columns` adds others)"
            )
        for key, used in sorted(keys.items()):
            template = "list_filter($pairs, lambda one: $its = $key)"
            chosen = sql(template, pairs=pairs, its=_member(_ONE, members[0]), key=key)
            if not holders:
                yield f"{name}.{key}", _Inner(_first(_each(chosen, held)))
                continue
            value = text = first_of([as_text(holder) for holder in holders.values()])
            stored_number = None
            if len(used) == 1 and nest.whole:
                value = text = holders[used.pop()]
            elif used and all(_is_number(types[holder]) for holder in used):
                value = first_of([sql("cast($n as double)", n=number) for number in numbers])
            elif numbers and any(_is_number(types[holder]) for holder in used):
                stored_number = sql("$n is not null", n=first_of([as_text(n) for n in numbers]))
            yield (
                f"{name}.{key}",
                _Inner(
                    _first(_each(chosen, value)),
                    _first(_each(chosen, text)),
                    stored_number and _first(_each(chosen, stored_number)),
                ),
            )


def _keys(
    nest: NestedColumn, path: tuple[str, ...], members: tuple[str, str], holders: Sequence[str]
) -> dict[str, set[str]]:
    """Each key, with the holders that its values are in."""
    import pyarrow.compute as pc

    found: dict[str, set[str]] = {}
    for array in nest.arrays():
        lists = pc.struct_field(array, list(path)) if path else array
        if pa.types.is_map(lists.type):
            keys, values = lists.keys, lists.items
        else:
            keys, values = (pc.struct_field(lists.flatten(), [member]) for member in members)
        for key in filter(None, keys.unique().to_pylist()):
            found.setdefault(key, set())
        for holder in holders:
            held = keys.filter(pc.struct_field(values, [holder]).is_valid())
            for key in filter(None, held.unique().to_pylist()):
                found[key].add(holder)
    return found


def _leaves(
    kind: pa.DataType, path: tuple[str, ...], value: Sql
) -> Iterator[tuple[tuple[str, ...], Sql, pa.DataType]]:
    if not pa.types.is_nested(kind):
        yield path, value, kind
    elif pa.types.is_struct(kind) and len(path) + 1 < DEPTH:
        for field in kind:
            yield from _leaves(field.type, (*path, field.name), _member(value, field.name))


_ONE = exp.to_identifier("one")  # the item in a lambda


def _member(value: Sql, name: str) -> Sql:
    return exp.StructExtract(this=value.copy(), expression=exp.Literal.string(name))


def _each(items: Sql, value: Sql) -> Sql:
    return sql("list_transform($items, lambda one: $value)", items=items, value=value)


def _first(items: Sql) -> Sql:
    """NULL where the list is empty, on Spark too."""
    return exp.Bracket(this=items.copy(), expressions=[exp.convert(1)], offset=1, safe=True)


def _is_list(kind: pa.DataType) -> bool:
    return bool(pa.types.is_list(kind) or pa.types.is_large_list(kind))


def _is_text(kind: pa.DataType) -> bool:
    return "string" in str(kind) and not pa.types.is_nested(kind)


def _is_number(kind: pa.DataType) -> bool:
    return bool(re.match("u?int|float|double|decimal", str(kind)))


def _folded(name: str) -> str:
    return " ".join(name.split()).casefold()
