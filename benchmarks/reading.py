"""What careful reading costs, as a ratio to DuckDB's own reader in the same process."""

from __future__ import annotations

import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import duckdb

from wakeline.grammar.diagnostics import Diagnostics
from wakeline.grammar.roles import Kind
from wakeline.grammar.source import Source
from wakeline.sources.engines.duck import DuckEngine
from wakeline.sources.read import Reader
from wakeline.sources.sql import sql

ROWS = 4_000_000
REPEATS = 3
KINDS: dict[str, Kind] = {"who": "id", "provider": "text", "dwell": "number"}

_EVENTS = """select 'u' || hash(i) % 100000 as who,
                    timestamp '2024-01-01' + to_seconds(i * 4) as moment,
                    'Provider ' || hash(i, 1) % 5 as provider,
                    hash(i, 2) % 6000 / 10 as dwell
             from range($rows) as numbers(i)"""
# It touches every value, so that work which is put off until a query runs is counted too.
_USE = """select provider, count(distinct who), max(moment), round(sum(dwell))
          from $events group by provider order by provider"""

Answer = list[tuple[object, ...]]


def run() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print(f"Reading {ROWS:,} synthetic events and using each value once, best of {REPEATS}")
        for name in ("events.csv", "events.parquet"):
            path = Path(folder) / name
            with duckdb.connect() as connection:
                connection.sql(_EVENTS.replace("$rows", str(ROWS))).to_view("events")
                connection.execute("copy events to ?", [str(path)])
            runs = [(_timed(_wakeline, path), _timed(_plain, path)) for _ in range(REPEATS)]
            if any(ours[2] != theirs[2] for ours, theirs in runs):
                raise AssertionError(f"Wakeline and DuckDB disagree about {name}")
            wall, plain_wall = (min(pair[side][0] for pair in runs) for side in (0, 1))
            cpu, plain_cpu = (min(pair[side][1] for pair in runs) for side in (0, 1))
            print(
                f"  {name:15} Wakeline {wall:.2f} s, DuckDB {plain_wall:.2f} s: "
                f"{wall / plain_wall:.2f} times its time, {cpu / plain_cpu:.2f} times its CPU time"
            )


def _timed(read: Callable[[Path], Answer], path: Path) -> tuple[float, float, Answer]:
    wall, cpu = time.perf_counter(), time.process_time()
    answer = read(path)
    return time.perf_counter() - wall, time.process_time() - cpu, answer


def _wakeline(path: Path) -> Answer:
    engine = DuckEngine()
    try:
        reading = Reader(Source(path=path), engine, Diagnostics()).read(KINDS, ["moment"])
        return engine.rows(sql(_USE, events=reading.table))
    finally:
        engine.close()


def _plain(path: Path) -> Answer:
    """A CSV is loaded and Parquet is queried in place, as an analyst would."""
    with duckdb.connect() as connection:
        if path.suffix == ".csv":
            connection.execute("create table events as from read_csv(?)", [str(path)])
        else:
            connection.read_parquet(str(path)).to_view("events")
        return connection.execute(_USE.replace("$events", "events")).fetchall()


if __name__ == "__main__":
    run()
