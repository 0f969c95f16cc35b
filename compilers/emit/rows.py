"""Rows as a chart stores them: by column, with repeated text stored once."""

from __future__ import annotations

import re
from collections.abc import Iterable
from itertools import chain
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from wakeline.compilers.emit.strict import plain
from wakeline.compilers.scene.model import Json, Rows
from wakeline.compilers.text.metrics import NOT_XML

Packed = tuple[list[Json], list[str], dict[str, str]]

# Fitting a chart emits several scenes that share most of their rows.
_PACKED: WeakKeyDictionary[Rows, dict[tuple[str, ...], Packed]] = WeakKeyDictionary()


def pack(rows: Rows, names: Iterable[str]) -> Packed:
    """Some columns of `rows`: the values, the columns to flatten, and expressions to run then.

    One list for each column is about a third the size of one object for each row, and text that
    repeats is stored once.
    """
    key = tuple(names)
    packed = _PACKED.setdefault(rows, {})
    if key not in packed:
        packed[key] = _pack(rows, list(key))
    return packed[key]


def _pack(rows: Rows, columns: list[str]) -> Packed:
    values: Json = {}
    decode: dict[str, str] = {}
    if rows.frame.empty:
        return [], [], {}
    for name in columns:
        if not re.fullmatch(r"[A-Za-z]\w*", name, re.ASCII):
            raise ValueError(f"a field's name must be the project's own: {name!r}")
        column = rows.frame[name]
        digits = rows.digits if isinstance(rows.digits, int) else rows.digits.get(name, 2)
        values[name] = _json_values(column, digits)
        if pd.api.types.is_string_dtype(column) and len(column) > 20 and not column.hasnans:
            codes, distinct = pd.factorize(np.array(values[name], dtype=object))
            if len(distinct) < len(column) / 2:
                values[name], values[f"{name}_"] = codes.tolist(), list(distinct)
                decode[name] = f"datum.{name}_[datum.{name}]"
    return [values], columns, decode


def _json_values(column: pd.Series, digits: int) -> list[Any]:
    if pd.api.types.is_float_dtype(column):
        numbers = column.to_numpy(float, na_value=np.nan).round(digits)
        whole = (numbers == np.floor(numbers)) & (np.abs(numbers) < 1e15)
        listed = numbers.astype(object)
        listed[whole] = numbers[whole].astype(np.int64).astype(object)
        listed[~np.isfinite(numbers)] = None
        return list(listed.tolist())
    if pd.api.types.is_string_dtype(column) and not column.hasnans:
        texts = column.tolist()
        return plain(texts) if NOT_XML.search("".join(texts)) else texts
    if pd.api.types.is_numeric_dtype(column) and not column.hasnans:
        return column.tolist()
    items: list[Any] = column.astype(object).where(column.notna(), None).tolist()
    if set(map(type, items)) == {list} and set(map(type, chain.from_iterable(items))) == {int}:
        return items  # paths and timelines, which are the bulk of a chart
    return [plain(item) for item in items]
