"""Run a step, or restore its result from the cache."""

from __future__ import annotations

import json
import time
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from dataclasses import fields, replace
from datetime import timedelta
from functools import cached_property
from secrets import token_hex
from typing import Any, TypeVar

import pyarrow as pa

from wakeline.cache import identity
from wakeline.cache.engine import CachingEngine
from wakeline.cache.entry import Packer, unpack
from wakeline.cache.folder import Folder
from wakeline.cache.identity import Inputs, Uncacheable, digest
from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.source import Source
from wakeline.grammar.spec import Spec
from wakeline.sources.engines.base import Engine, Table
from wakeline.sources.read import Header, Reader
from wakeline.transforms.dataset import Dataset, Run

T = TypeVar("T")
Work = Callable[[Dataset], tuple[Dataset, Any]]

# Whatever else a dataset may carry is in no key and no entry.
_CACHED_FIELDS = ("run", "tables", "roles", "locate", "filled", "earlier")
_UNCACHED_FIELDS = [field.name for field in fields(Dataset) if field.name not in _CACHED_FIELDS]


class Outdated(Exception):
    """A compile needs more of a source than the cache has, and the source may have changed."""


def caching_engine(spec: Spec, max_age: timedelta | None) -> CachingEngine | None:
    """An engine that uses the cache, or None if the cache cannot be used."""
    with suppress(Uncacheable):
        if spec.cache and spec.engine.type == "duckdb" and (folder := Folder.chosen()).prepare():
            return CachingEngine(spec.engine.memory_limit, folder, identity.code(), max_age)
    return None


def retry_if_outdated(
    run: Callable[[bool, timedelta | None], T], spec: Spec, report: Diagnostics
) -> T:
    """`run(cache, max_age)`, and once more from the source if the cache turns out to be stale."""
    max_age = spec.cache if isinstance(spec.cache, timedelta) else None
    try:
        return run(True, max_age)
    except Outdated:
        report.reset()
        return run(bool(max_age), timedelta(0))


@contextmanager
def consistent_snapshot(engine: Engine) -> Iterator[None]:
    """Raise `Outdated` if tables from two different reads of a source would be combined."""
    if not isinstance(engine, CachingEngine):
        yield
        return
    engine.compiling = True
    try:
        yield
    except WakelineError:
        if not engine.outdated:
            raise
    finally:
        engine.compiling = False
    if engine.outdated:
        raise Outdated


def cached(what: object, data: Dataset, compute: Callable[[Dataset], Dataset]) -> Dataset:
    """`compute(data)`, cached. `what` is its other inputs, besides `data` and `data.run.spec`."""
    return _memoized(what, data, lambda given: (compute(given), None))[0]


def cached_value(what: object, data: Dataset, compute: Callable[[Dataset], T]) -> T:
    """Like `cached`, for a result of plain JSON values."""
    value: T = _memoized(what, data, lambda given: (given, compute(given)))[1]
    return value


def with_cache_key(table: Table, what: object, parts: Sequence[Table]) -> Table:
    """Give a view of these parts a cache key, so that steps which read it can be cached."""
    engine = table.engine
    if isinstance(engine, CachingEngine) and all(part.name in engine.keys for part in parts):
        engine.keys[table.name] = digest([what, [engine.keys[part.name] for part in parts]])
    return table


def empty_dataset(run: Run) -> Dataset:
    """The input of a step that reads a source."""
    return Dataset(run, tables={}, roles={}, locate=str)


class CachedReader(Reader):
    """A reader that takes the header from the cache, and opens the source only for rows."""

    def __init__(self, source: Source, run: Run, frame: object | None) -> None:
        super().__init__(source, run.engine, run.report, frame)
        self._run = run

    def header(self) -> Header:
        if self.opened:
            return super().header()
        return Header(self._known["name"], tuple(self._known["columns"]), self._known["roles"])

    def selective(self) -> bool:
        return super().selective() if self.opened else bool(self._known["selective"])

    @cached_property
    def _known(self) -> dict[str, Any]:
        def look(_: Dataset) -> dict[str, Any]:
            header = Reader.header(self)
            names = {"name": header.name, "columns": [*header.columns], "roles": {**header.roles}}
            return {**names, "selective": self.selective()}

        return cached_value(("header", self.source), empty_dataset(self._run), look)


def _memoized(what: object, data: Dataset, work: Work) -> tuple[Dataset, Any]:
    if not isinstance(engine := data.engine, CachingEngine):
        return work(data)
    try:
        step = _CachedStep(engine, what, data, work)
        found = engine.folder.read(step.key)
        is_valid = found is not None and step.is_valid(found[0])
    except Uncacheable:
        step = None
    if step is None:
        return work(data)
    return step.restore(*found) if found and is_valid else step.run()


class _CachedStep:
    def __init__(self, engine: CachingEngine, what: object, data: Dataset, work: Work) -> None:
        self.engine, self.data, self.work = engine, data, work
        self.inputs = Inputs(engine.files.setdefault(data.run.whole, {}))
        # The reader of a second table warns at the top level, even within a chart or facet.
        self.reports = data.report, data.run.whole
        keys = [engine.keys.get(table.name) for table in data.tables.values()]
        if None in keys or any(getattr(data, name) for name in _UNCACHED_FIELDS):
            raise Uncacheable
        tables = [(name, table.order, table.meta) for name, table in data.tables.items()]
        state = _as_json([keys, tables, sorted(data.roles.items()), sorted(data.filled)])
        self.key = digest([engine.code, self.inputs.digest(what), state])
        if self.inputs.remote and engine.max_age is None:
            raise Uncacheable

    def is_valid(self, entry: Mapping[str, Any]) -> bool:
        spec, max_age = self.data.run.spec, self.engine.max_age
        if any(self.inputs.digest(getattr(spec, k)) != seen for k, seen in entry["spec"].items()):
            return False
        age = time.time() - entry["made"]
        return not self.inputs.remote or bool(max_age and 0 <= age < max_age.total_seconds())

    def run(self) -> tuple[Dataset, Any]:
        data, engine, made = self.data, self.engine, time.time()
        spec: Any = _WatchedSpec(data.run.spec, self.inputs)
        recorded = [len(report.calls) for report in self.reports]
        result, value = self.work(replace(data, run=replace(data.run, spec=spec)))
        result = replace(result, run=data.run)
        calls = [report.calls[start:] for report, start in zip(self.reports, recorded, strict=True)]
        with suppress(Uncacheable):
            if None in spec.seen.values() or any(
                getattr(result, name) for name in _UNCACHED_FIELDS
            ):
                raise Uncacheable
            if engine.outdated or (self.inputs.remote and engine.max_age is None):
                raise Uncacheable
            files = engine.files[data.run.whole].values()
            if not all(one.untouched_since(engine.started) for one in files):
                raise Uncacheable
            entry = {
                "spec": dict(spec.seen),
                "made": made,
                "reading": token_hex(16) if self.inputs.remote else "",
                "calls": calls[:1] if data.report is data.run.whole else calls,
                "value": value,
                "roles": dict(result.roles),
                "filled": sorted(result.filled),
                "relocated": result.locate is not data.locate,
            }
            if json.loads(_as_json(entry)) != entry:
                raise Uncacheable
            packer = Packer(engine, data.tables, result.tables)
            engine.folder.write(self.key, _as_json(entry | packer.entry), packer.parts)
            self._name(entry, result.tables)
        return result, value

    def restore(self, entry: Mapping[str, Any], parts: Sequence[pa.Table]) -> tuple[Dataset, Any]:
        data = self.data
        for report, calls in zip(self.reports, entry["calls"], strict=False):
            report.replay(calls)
        tables = unpack(self.engine, entry, parts, data.tables, lambda: self.recomputed.tables)
        self._name(entry, tables)
        locate = _Locator(self) if entry["relocated"] else data.locate
        filled = frozenset(entry["filled"])
        result = replace(data, tables=tables, roles=entry["roles"], filled=filled, locate=locate)
        return result, entry["value"]

    @cached_property
    def recomputed(self) -> Dataset:
        """The step run again, for a table that was too large to store."""
        changed = [one.path.name for one in self.inputs.files if one.changed]
        if changed or (self.inputs.remote and self.engine.compiling):
            self.engine.outdated = True
            name = changed[0] if changed else "the data"
            raise WakelineError(f"{name} has changed since it was read. Compile the chart again.")
        with self.data.report.muted(), self.data.run.whole.muted():
            return self.work(self.data)[0]

    def _name(self, entry: Mapping[str, Any], tables: Mapping[str, Table]) -> None:
        for name, table in tables.items():
            key = digest([self.key, entry["spec"], entry["reading"], name])
            self.engine.keys.setdefault(table.name, key)


class _WatchedSpec:
    """Records which keys of the spec a step reads, so that only those invalidate its entry."""

    def __init__(self, spec: Spec, inputs: Inputs) -> None:
        self._spec, self._inputs = spec, inputs
        self.seen: dict[str, str | None] = {}

    def __getattr__(self, key: str) -> Any:
        value = getattr(self._spec, key)
        if key not in self.seen:
            self.seen[key] = None
            with suppress(Uncacheable):
                self.seen[key] = self._inputs.digest(value)
        return value


class _Locator:
    def __init__(self, step: _CachedStep) -> None:
        self._step = step

    def __call__(self, row: int) -> str:
        return self._step.recomputed.locate(row)

    def places(self, rows: Sequence[int]) -> list[str]:
        locate = self._step.recomputed.locate
        return locate.places(rows) if hasattr(locate, "places") else [*map(locate, rows)]


def _as_json(value: Any) -> str:
    try:
        return json.dumps(value)
    except (TypeError, ValueError):
        raise Uncacheable from None
