"""Tables in memory: pandas, Polars, and anything that offers itself as Arrow."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Kind
from wakeline.sources.formats.nested import NestedColumn, NestedColumns
from wakeline.sources.raw import (
    STORED_NUMBER,
    Context,
    Format,
    Header,
    Raw,
    by_position,
    column_names,
)
from wakeline.sources.sql import ROW


class Frame(Format):
    def __init__(self, frame: Any, name: str, context: Context) -> None:
        self.context = context
        if isinstance(frame, pd.DataFrame):
            levels = [n for n in frame.index.names if n is not None and n not in frame.columns]
            if levels or (isinstance(frame.index, pd.DatetimeIndex) and frame.index.name is None):
                frame = frame.reset_index(levels or None)
            names = [" ".join(map(str, c)) if isinstance(c, tuple) else c for c in frame.columns]
        elif hasattr(frame, "collect_schema"):  # Polars, perhaps lazy
            names = frame.collect_schema().names()
        elif hasattr(frame, "__arrow_c_stream__") and not isinstance(frame, pd.Series):
            frame = pa.table(frame)
            names = frame.column_names
        else:
            raise WakelineError(
                f"the data is a {type(frame).__name__}, not a table. Pass a pandas, Polars or "
                "Arrow table."
            )
        self.frame = frame
        self._stored = column_names(names, name, context.report)
        self._nested = NestedColumns(self._nested_arrays(), self._stored, context)
        self.header = Header(name, (*self._stored, *self._nested.columns))

    def _nested_arrays(self) -> Iterator[NestedColumn]:
        frame = self.frame
        for index, name in enumerate(self._stored):
            if isinstance(frame, pd.DataFrame):
                values = frame.iloc[:, index]
                if values.dtype != object and not isinstance(values.dtype, pd.ArrowDtype):
                    continue
                first = values.iloc[:1000].dropna().iloc[:1].tolist()
                if not any(isinstance(value, dict | list | np.ndarray) for value in first):
                    continue
                array = _array(values)
            elif isinstance(frame, pa.Table):
                array = frame.column(index)
            elif frame.collect_schema().dtypes()[index].is_nested():
                only = frame.lazy().select(frame.collect_schema().names()[index])
                array = only.collect().to_arrow().column(0)
            else:
                continue
            yield NestedColumn(name, array.type, partial(getattr, array, "chunks", [array]))

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        frame = self.frame
        if isinstance(frame, pd.DataFrame):
            arrays = [_array(values) for _, values in frame.iloc[:limit].items()]
        elif isinstance(frame, pa.Table):
            arrays = frame.slice(0, limit).columns
        else:
            arrays = (frame.head(limit) if limit else frame).lazy().collect().to_arrow().columns
        arrays = [*map(_ordinary, arrays), pa.array(np.arange(len(arrays[0])))]
        table = pa.table(arrays, names=[*self._stored, ROW])
        for index, name in enumerate(self._stored if isinstance(frame, pd.DataFrame) else ()):
            values = frame.iloc[:limit, index]
            if kinds.get(name) == "number" and "mixed" in pd.api.types.infer_dtype(values):
                flags = [isinstance(value, float | Decimal) for value in values]
                table = table.append_column(STORED_NUMBER + name, [pa.array(flags, pa.bool_())])
        loaded = self.context.engine.load("frame", table.to_pandas(types_mapper=pd.ArrowDtype))
        return Raw(self._nested.opened(loaded, kinds), by_position, typed=True)


def _array(values: pd.Series) -> Any:
    if isinstance(values.dtype, pd.PeriodDtype):
        values = values.dt.start_time
    try:
        return pa.array(values, from_pandas=True)
    except (pa.ArrowException, OverflowError, TypeError):  # objects of several types
        return pa.array(values.astype("string"), from_pandas=True)


def _ordinary(array: Any) -> Any:
    """In a type that every engine takes."""
    if pa.types.is_dictionary(array.type) and not pa.types.is_string(array.type.value_type):
        array = array.cast(array.type.value_type)
    if pa.types.is_null(array.type) or pa.types.is_string_view(array.type):
        return array.cast(pa.large_string())
    return array.cast(pa.float32()) if pa.types.is_float16(array.type) else array
