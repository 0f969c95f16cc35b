"""A billion ordered events of a million users over 26 weeks, to a flow chart, once.

It runs only when it is named. `BILLION_EVENTS` sets another number, for a trial.
"""

import os
import shutil
import sys

from benchmarks import flow
from benchmarks.harness import CACHE, agree, cached, caching, measure, peer, report

PIECE = 50_000_000
BYTES = 9  # for each event on disk, with room to spare
SOME = "\"user\" like '%000'"

# A thousand sessions of three events run at a time. Low numbers are the busiest users, and each
# user has a favourite provider, from which one event in fifty strays.
EVENTS = """
select 'u' || cast(1000000 + who as varchar) as "user",
       make_timestamp(1704067200000000 + n * {seconds} // {events} * 1000000) as time,
       ['Aster', 'Aster', 'Birch', 'Cedar'][1 + (who + cast(hash(n) % 50 = 0 as integer)) % 4]
           as provider
from (select n, cast(floor({users} * share * share) as bigint) as who
      from (select n, hash(n // 3000 * 1000 + n % 1000) % 16777216 / 16777216 as share
            from range({start}, {stop}) numbers(n)))
"""


def write_piece(path, start, events):
    import duckdb

    sizes = {"events": events, "users": events // 1000, "seconds": 26 * 7 * 86_400}
    query = EVENTS.format(start=start, stop=min(start + PIECE, events), **sizes)
    duckdb.execute("set enable_progress_bar = false")
    duckdb.sql(query).write_parquet(str(path))


def run():
    events = int(os.environ.get("BILLION_EVENTS", 10**9))
    CACHE.mkdir(parents=True, exist_ok=True)
    pieces = {f"billion-{events}-{n // PIECE:02}.parquet": n for n in range(0, events, PIECE)}
    needed = sum(not (CACHE / name).exists() for name in pieces) * min(PIECE, events) * BYTES
    if (free := shutil.disk_usage(CACHE).free) < needed + 3e9:
        sys.exit(f"this needs {needed / 1e9 + 3:.0f} GB in {CACHE}, and {free / 1e9:.0f} are free")
    paths = [cached(name, write_piece, start, events) for name, start in pieces.items()]
    log = CACHE / f"billion-{events}-*.parquet"
    # The peer, which would have to sort them all, checks one user in a thousand.
    peers = {"DuckDB": measure(peer("flow_duckdb", log, SOME), 1)}
    with caching() as env:
        first = flow.compiled(flow.spec_for(log, **flow.FLOW), 1, env)
        size = sum(path.stat().st_size for path in paths) / 1e9
        report(f"flow: {events:,} ordered events in {size:.1f} GB, writing the cache", first, {})
        flow.from_the_cache(log, first, env)
        agree(flow.answer(log, env, SOME), peers)
    print(f"  The counts of one user in a thousand equal DuckDB's. The events stay in {CACHE}.")
