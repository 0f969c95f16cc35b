"""The base of lakes and cloud files: copy the part that a spec needs, and read it locally."""

from __future__ import annotations

import tempfile
from abc import abstractmethod
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.roles import Kind
from wakeline.sources.raw import Context, Format, Raw, column_names
from wakeline.sources.sql import HIDDEN, cols, sql

_SAMPLE = 50_000  # rows in which the keys of maps and lists are sought


class Fetched(Format):
    selective = True
    context: Context

    @abstractmethod
    def _fetch(self, columns: Collection[str], limit: int | None) -> Format:
        """A local copy that has at least these columns of the header."""

    def scan(self, kinds: Mapping[str, Kind], limit: int | None) -> Raw:
        (raw,) = self.scans(kinds, limit)
        return raw

    def scans(self, kinds: Mapping[str, Kind], limit: int | None) -> list[Raw]:
        raws = []
        for raw in self._fetch(kinds, limit).scans(kinds, limit):
            kept = [*kinds, *(name for name in raw.table.types if name.startswith(HIDDEN))]
            query = sql("select $kept from $table", kept=cols(kept), table=raw.table)
            raws.append(replace(raw, table=raw.table.engine.view("fetched", query)))
        return raws

    def _folder(self) -> Path:
        return Path(tempfile.mkdtemp(dir=self.context.engine.scratch))

    def _local(self, path: Path, keys: Sequence[str] = ()) -> Context:
        """The context for a copy. `keys` are nested columns that it must have, even if empty."""
        source = self.context.source
        changes = {"path": path, "url": None, "columns": tuple(keys) or source.columns}
        return replace(self.context, source=source.model_copy(update=changes))

    def _header_rows(self, schema: pa.Schema, name: str) -> int:
        """How many rows it takes to know the columns: none, unless keys are data."""
        if not any(word in str(kind) for kind in schema.types for word in ("map<", "list<")):
            return 0
        self.context.report.guess(
            f"{name}: keys of maps and lists are those in the first rows (`columns` adds others)"
        )
        return _SAMPLE


def stored_names(schema: pa.Schema, columns: Collection[str] | None) -> dict[str, str]:
    """The stored columns that these are, or are nested in, each with its name in the header."""
    names = dict(zip(schema.names, column_names(schema.names, "", Diagnostics()), strict=True))
    if columns is None:
        return names
    wanted = [f"{column}.".casefold() for column in columns]
    needed = {
        stored: name
        for stored, name in names.items()
        if any(column.startswith(f"{name}.".casefold()) for column in wanted)
    }
    return needed or dict([next(iter(names.items()))])  # one column, to keep the number of rows


def write_copy(
    path: Path,
    batches: Iterable[pa.RecordBatch],
    schema: pa.Schema,
    names: Mapping[str, str],
    limit: int | None,
) -> None:
    """Write the columns `names` of all rows, or of at least `limit`."""
    target = pa.schema([(name, schema.field(stored).type) for stored, name in names.items()])
    path.parent.mkdir(parents=True, exist_ok=True)
    rows = 0
    with pq.ParquetWriter(path, target) as writer:
        for batch in batches if limit != 0 else ():
            if len(batch):
                writer.write_table(pa.table(batch.select(list(names)).columns, schema=target))
            if limit and (rows := rows + len(batch)) >= limit:
                break
