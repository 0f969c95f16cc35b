"""Which columns some JSON records have, and a column's value in one of them."""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

from wakeline.sources.formats.nested import DEPTH, is_holder, pair_members
from wakeline.sources.raw import StoredNumber

Keys = tuple[str, ...]
_MAX_FIELDS = 20_000  # fields that are remembered, in a file whose keys are its data


class Number(str):
    """A number as it was written, so that no digit is lost."""


@dataclass(frozen=True)
class Field:
    """The value at `path`, or else a part of the list that is there."""

    path: Keys
    inner: Keys = ()
    """For a list of objects: the path in each. The values make a list again."""
    pair: tuple[str, str, str] | None = None
    """For a list of keys and values: the key's member, the value's member, and the key."""

    @property
    def is_plain(self) -> bool:
        return not self.inner and not self.pair

    @property
    def name(self) -> str:
        parts = (*self.path, *self.inner, *(self.pair[2:] if self.pair else ()))
        return ".".join(parts).encode(errors="replace").decode()

    @property
    def order(self) -> tuple[object, ...]:
        return self.name, not self.is_plain, repr(self)

    def value(self, record: dict[str, Any]) -> Any:
        found = _follow(record, self.path)
        if not self.inner and not self.pair:
            return found
        if not (isinstance(found, list) and found and isinstance(found[0], dict)):
            return None
        if not self.pair:
            return [_follow(item, self.inner) for item in found]
        key, value, wanted = self.pair
        pairs = (item for item in found if isinstance(item, dict) and item.get(key) == wanted)
        return _held(next(pairs, {}).get(value))

    def single(self, record: dict[str, Any]) -> Any:
        """`value`, but a list of one item is that item, and an empty list is nothing."""
        found = self.value(record)
        return next(iter(found), None) if isinstance(found, list) and len(found) < 2 else found


class JsonSchema:
    """The keys and types of the records that were added."""

    def __init__(self) -> None:
        self.whole = False
        """Whether they stand for all of the file."""
        self.lists: set[Field] = set()
        self.holders: set[str] = set()
        self._plain: dict[Keys, bool] = {}  # and whether a value was there
        self._parts: dict[Field, None] = {}
        self._fractions: set[Keys] = set()

    def add(self, record: dict[str, Any], path: Keys = ()) -> None:
        for key, value in record.items():
            here = (*path, key)
            if isinstance(value, dict) and len(here) < DEPTH:
                self.add(value, here)
                continue
            if not self._plain.get(here) and len(self._plain) < _MAX_FIELDS:
                self._plain[here] = value is not None
            if isinstance(value, list):
                self._add_list(value, here)
            elif type(value) is Number and not value.isdigit():
                self._fractions.add(here)

    def _add_list(self, items: list[Any], path: Keys) -> None:
        self.lists.add(Field(path))
        if not (items and isinstance(items[0], dict)) or len(self._parts) >= _MAX_FIELDS:
            return
        for item in (item for item in items if isinstance(item, dict)):
            if (members := pair_members(item)) and isinstance(key := item[members[0]], str):
                self._parts[Field(path, pair=(*members, key))] = None
                if isinstance(value := item[members[1]], dict):
                    self.holders.update(filter(is_holder, value))
            else:
                self._add_item(item, path, ())

    def _add_item(self, item: dict[str, Any], path: Keys, inner: Keys) -> None:
        for key, value in item.items():
            if isinstance(value, dict) and len(path) + len(inner) + 1 < DEPTH:
                self._add_item(value, path, (*inner, key))
            elif value is not None and not isinstance(value, dict | list):
                self._parts[field := Field(path, (*inner, key))] = None
                self.lists.add(field)

    def fields(self) -> list[Field]:
        # A key that is null in one record and an object in the next is no column of its own.
        parents = {key[:depth] for key in self._plain for depth in range(1, len(key))}
        plain = [Field(key) for key, filled in self._plain.items() if filled or key not in parents]
        return plain + list(self._parts)

    def pair_lists(self) -> set[Keys]:
        """The path of each list of keys and values, with the key's member at its end."""
        return {(*field.path, field.pair[0]) for field in self._parts if field.pair}

    def may_be_fraction(self, field: Field) -> bool:
        unknown = not self.whole or not field.is_plain or field in self.lists
        return unknown or field.path in self._fractions


def as_text(value: Any) -> str | None:
    if type(value) is Number:
        return value if value.lstrip("-").isdigit() else StoredNumber(value)
    return value if value is None or isinstance(value, str) else _json(value, 50)


def _follow(value: Any, keys: Keys) -> Any:
    for key in keys:
        value = value.get(key) if isinstance(value, dict) else None
    return value


def _held(value: Any) -> Any:
    if not isinstance(value, dict) or not any(map(is_holder, value)):
        return value
    held = (value[member] for member in sorted(filter(is_holder, value)))
    return next((one for one in held if one is not None), None)


def _json(value: Any, depth: int) -> str:
    if isinstance(value, list | dict) and not depth:
        return "…"
    if isinstance(value, list):
        return f"[{','.join(_json(item, depth - 1) for item in value)}]"
    if isinstance(value, dict):
        return f"{{{','.join(f'{_json(k, 0)}:{_json(v, depth - 1)}' for k, v in value.items())}}}"
    return value if isinstance(value, Number) else json.dumps(value, ensure_ascii=False)
