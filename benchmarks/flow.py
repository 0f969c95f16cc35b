"""10 million events of 100,000 users over 26 weeks, and ten times both, to a flow chart.

The ids are text, and each user's events are in order of time, as in a real log.
"""

import json
import sys

from benchmarks.harness import CACHE, agree, cached, caching, measure, peer, quick, report, wakeline

STEPS = [{"sessionize": {"gap": "30m"}}, {"loyalty-bin": {"period": "week"}}]
FLOW = {
    "transforms": STEPS,
    "mark": {"type": "flow", "providers": ["Aster", "Birch", "Cedar"]},
    "engine": {"memory-limit": "2GB"},
}
LOOKS = {"title": "Another", "theme": "dark", "annotations": [{"at": "2024-03-04", "text": "Sale"}]}
PEERS = {"Polars": "flow_polars", "hand-written DuckDB": "flow_duckdb", "pandas": "flow_pandas"}
CHART = CACHE / "flow.vg.json"


def write_log(path, scale, columns):
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    from wakeline.sources.synthetic.loyalty import loyalty_log

    log = pa.Table.from_pandas(loyalty_log(100_000, 10_000_000, 26)[columns], preserve_index=False)
    numbers = log["user"]

    def part(copy):
        ids = pa.array([f"user-{copy * 100_000 + number:07}" for number in range(100_001)])
        return log.set_column(0, "user", ids.take(numbers))

    with ParquetWriter(path, part(0).schema) as writer:
        for copy in range(scale):
            writer.write_table(part(copy), row_group_size=500_000)


def write_shuffled(path, source):
    import numpy as np
    from pyarrow.parquet import read_table, write_table

    log = read_table(source)
    write_table(log.take(np.random.default_rng(0).permutation(len(log))), path, 500_000)


def spec_for(log, name="flow", **keys):
    path = CACHE / f"{log.stem.strip('*-')}-{name}.yaml"
    path.write_text(json.dumps({"data": str(log), **keys}), encoding="utf-8")
    return path


def prepared(scale=1, details=False):
    """The spec's path and the log's. With `details`, the log has text and dwell times too."""
    columns = ["user", "time", "provider", *(["text", "dwell"] if details else [])]
    log = cached(f"events-{scale}-{len(columns)}.parquet", write_log, scale, columns)
    return spec_for(log, **FLOW), log


def compiled(spec, repeats=1, env=None):
    return measure(wakeline("compile", spec, "-o", CHART), repeats, env)


def answer(log, env=None, where="true"):
    """What the peers print: how many rows the table `loyalty` has, and their sessions."""
    measures = {"cells": {"count": "sessions > 0"}, "total": {"sum": "sessions"}}
    total = {"name": "answer", "table": "loyalty", "where": where, "measures": measures}
    spec = spec_for(log, "answer", **FLOW | {"transforms": [*STEPS, {"aggregate": total}]})
    row = measure(wakeline("table", spec, "answer"), 1, env).output.splitlines()[1]
    return [f"{float(value):.0f}" for value in row.split(",")]


def from_the_cache(log, first, env):
    """Compile with a warm cache, beside a `first` compile."""
    looks = compiled(spec_for(log, "looks", **FLOW | LOOKS), 3, env)
    report("  again, with another title, note and theme", looks, {"its first compile": first})
    mark = {"type": "flow", "providers": ["Birch", "Aster"], "min-branch": 50}
    changed = compiled(spec_for(log, "mark", **FLOW | {"mark": mark}), 1, env)
    report("  again, with other options of the mark", changed, {"its first compile": first})


def run(scale):
    spec, log = prepared(scale)
    repeats = 3 if scale == 1 else 1
    ours, chart = compiled(spec, repeats), CHART.read_bytes()
    scripts = {"Polars": PEERS["Polars"]} if quick() and scale > 1 else PEERS
    peers = {name: measure(peer(script, log), repeats) for name, script in scripts.items()}
    report(f"flow: {10 * scale} million ordered events; chart of {len(chart):,} bytes", ours, peers)
    with caching() as env:
        report("  writing the cache", compiled(spec, 1, env), {"with no cache": ours})
        from_the_cache(log, ours, env)
        compiled(spec, 1, env)
        if CHART.read_bytes() != chart:
            sys.exit("the cache gives another chart")
        agree(answer(log, env), peers)
    if scale > 1:
        return
    detailed = compiled(prepared(details=True)[0], repeats)
    report(f"flow with density map and words; {CHART.stat().st_size:,} bytes", detailed, peers)

    shuffled = cached("events-shuffled.parquet", write_shuffled, log)
    ours = compiled(spec_for(shuffled, **FLOW), repeats)
    peers = {"Polars": measure(peer(PEERS["Polars"], shuffled), repeats)}
    agree(answer(shuffled), peers)
    report("flow: the same events in no order", ours, peers)

    whole = compiled(spec_for(log, "report", extends="retention-report"), repeats)
    flow = {"transforms": STEPS, "mark": {"type": "flow", "views": ["flow"]}, "height": 320}
    alone = compiled(spec_for(log, "alone", fields={"provider": "none"}, **flow), repeats)
    report("the retention report of 10 million events", whole, {"its flow alone": alone})
