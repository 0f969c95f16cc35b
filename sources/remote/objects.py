"""Files in a cloud's bucket. Only the partitions and Parquet columns that are needed are copied."""

from __future__ import annotations

import re
import shutil
from collections.abc import Callable, Collection, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
from pyarrow import fs

from wakeline.grammar.diagnostics import Diagnostics, listed
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.expression import Scalar
from wakeline.grammar.roles import match_column
from wakeline.sources.formats.folders import partition_values
from wakeline.sources.formats.parts import refuse_differing
from wakeline.sources.raw import Context, Filters, Format, NoRows, Raw, by_position
from wakeline.sources.remote import cloud
from wakeline.sources.remote.fetched import Fetched, stored_names, write_copy
from wakeline.sources.remote.filters import conjuncts
from wakeline.sources.remote.lakes import refuse_table_files
from wakeline.sources.sql import ROW, col, sql
from wakeline.sources.types.convert import Converter
from wakeline.sources.types.times import Times

_THREADS = 8


class CloudFiles(Fetched):
    def __init__(
        self, url: str, context: Context, open_files: Callable[[Sequence[Path], Context], Format]
    ) -> None:
        self.url, self.context, self._open = url, context, open_files
        with cloud.explained(url):
            self._system, path = cloud.locate(url)
            root, found = cloud.find(self._system, path)
            if not found:
                raise WakelineError(f"no file matches {url}.")
            self._files = {info.path[len(root) + 1 :]: info for info in found}
            self._kept = list(self._files)
            self._name = re.sub(r"^\.|=", "-", path.rpartition("/")[2])
            self._mirror = self._folder() / self._name
            self._partitions = [partition_values(name.split("/")[:-1]) for name in self._files]
            refuse_table_files(self._system, [info.path for info in found])
            self._read_header(found[0])

    def _read_header(self, first: fs.FileInfo) -> None:
        """From the first and last file. Keys of JSON are sought in all, unless partitioned."""
        with self._system.open_input_file(first.path) as file:
            self._is_parquet = first.size > 8 and file.read(4) == b"PAR1"
            schema = pq.read_schema(file) if self._is_parquet else None
        rows = self._header_rows(schema, self._name) if schema else 0
        is_partitioned = any(self._partitions)
        names = self._kept
        if self._is_parquet or is_partitioned:
            names = list(dict.fromkeys([names[0], names[-1]]))
        root, paths = self._copy(names, None, rows)
        sample = self._open(paths, self._local(root))
        self.header, self.sparse = replace(sample.header, name=self._name), sample.sparse
        self._own = list(self.header.columns)
        if is_partitioned:  # with no folder named, its partitions give no columns
            quiet = replace(self._local(paths[0]), report=Diagnostics())
            self._own = list(self._open(paths[:1], quiet).header.columns)
        keys = dict.fromkeys(key for values in self._partitions for key in values)
        self._keys = [key for key in keys if key in self.header.columns and key not in self._own]
        self._own = [name for name in self.header.columns if name not in self._keys]

    def restrict(self, filters: Filters | None) -> bool:
        """Partition pruning. The filters are run on a table of the folders' values."""
        self._kept = names = list(self._files)
        if filters is None:
            return False
        keys = [key for key in self._keys if len(filters.clock) < 2 or key not in filters.clock]
        parts = [Scalar(part.copy()) for one in filters.conditions for part in conjuncts(one.tree)]
        usable = [p for p in parts if p.columns and all(match_column(c, keys) for c in p.columns)]
        if not usable:
            return False
        engine = self.context.engine
        frame = pd.DataFrame(self._partitions, columns=keys, dtype="string")
        frame[ROW] = range(len(frame))
        raw = Raw(engine.load("partitions", frame), by_position, typed=self._is_parquet)
        quiet = replace(self.context, report=Diagnostics())
        converter = Converter(raw, self._name, quiet, Times(self.context.source.date_order))
        try:
            kinds = {key: filters.kinds.get(key, "any") for key in keys}
            converter.convert(kinds, [key for key in filters.clock if key in keys])
            table = converter.table
            failing = [sql("not coalesce($c, false)", c=one.bind(table.types)) for one in usable]
            query = "select $row from $table where true in ($failing)"
            skipped = engine.rows(sql(query, row=col(ROW), table=table, failing=failing))
        except WakelineError:  # the filter itself will say what is wrong with it
            return False
        unneeded = {names[row] for (row,) in skipped}
        self._kept = [name for name in names if name not in unneeded]
        if not self._kept:
            raise NoRows.after_filter(self._name)
        return False

    def _fetch(self, columns: Collection[str], limit: int | None) -> Format:
        names = self._kept[:10] if limit else self._kept
        what = f"the columns {listed(columns, 100)}" if self._is_parquet else "all columns"
        self.context.engine.record(
            f"fetched from {self.url}", f"-- {what} of {len(names):,} of {len(self._files):,} files"
        )
        with cloud.explained(self.url):
            root, paths = self._copy(names, columns, limit)
        own = [name for name in self._own if name in columns] or self._own[:1]
        opened = self._open(
            paths, self._local(root, own if self._is_parquet or self.sparse else ())
        )
        refuse_differing(self._name, [*columns], names[0], [*filter(opened.header.find, columns)])
        self.paths = () if self._is_parquet else opened.paths
        return opened

    def _copy(
        self, names: Sequence[str], columns: Collection[str] | None, limit: int | None
    ) -> tuple[Path, list[Path]]:
        """A local folder and the copies in it. A file that is copied whole is copied once."""
        root = self._folder() / self._name if self._is_parquet else self._mirror

        def copy(name: str) -> Path:
            path, key = root / name, self._files[name].path
            if self._is_parquet:
                with self._system.open_input_file(key) as file:
                    stored = pq.ParquetFile(file, pre_buffer=not limit)
                    wanted = stored_names(stored.schema_arrow, columns)
                    batches = stored.iter_batches(columns=list(wanted)) if limit != 0 else ()
                    write_copy(path, batches, stored.schema_arrow, wanted, limit)
            elif not path.exists():
                path.parent.mkdir(parents=True, exist_ok=True)
                partial = path.with_name(f".{path.name}")
                with self._system.open_input_stream(key, None) as file, partial.open("wb") as out:
                    shutil.copyfileobj(file, out, 8 << 20)
                partial.rename(path)
            return path

        with ThreadPoolExecutor(_THREADS) as pool:
            return root, list(pool.map(copy, names))
