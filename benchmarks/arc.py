"""10 million visits of 400,000 customers, and ten times both, to an arc map with a timeline."""

import sys

from benchmarks.harness import CACHE, cached, measure, peer, report, wakeline

VISITS = 10_000_000
SPEC = """
places: {data: {sample: stores}}
transforms:
  - transitions: {period: month}
mark: arc
engine: {memory-limit: 2GB}
"""


def write_log(path, scale):
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    from wakeline.sources.synthetic.moves import visits

    log = visits(VISITS)
    with ParquetWriter(path, pa.Schema.from_pandas(log)) as writer:
        for part in range(scale):
            others = log.assign(user=log["user"] + part * VISITS)
            writer.write_table(pa.Table.from_pandas(others), row_group_size=500_000)


def run(scale):
    log = cached(f"arc-{scale}.parquet", write_log, scale)
    spec = log.with_suffix(".yaml")
    spec.write_text(f"data: {log.name}{SPEC}", encoding="utf-8")
    repeats = 3 if scale == 1 else 1
    ours = measure(wakeline("compile", spec, "-o", CACHE / "arc.vg.json"), repeats)
    names = {"pandas, counts only": "arc_pandas", "DuckDB, counts only": "arc_duckdb"}
    peers = {name: measure(peer(script, log), repeats) for name, script in names.items()}
    rows = measure(wakeline("table", spec, "transitions"), 1).output.splitlines()[1:]
    counted = f"{len(rows)} {sum(int(row.split(',')[2]) for row in rows)}\n"
    if {cost.output for cost in peers.values()} != {counted}:
        sys.exit(f"the peers disagree with {counted}: {peers}")
    report(f"arc: {VISITS * scale:,} visits to a chart", ours, peers)
