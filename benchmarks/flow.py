"""10 million events of 100,000 users over 26 weeks, and ten times both, to a flow chart."""

import sys

from benchmarks.harness import CACHE, cached, measure, peer, report, wakeline

SPEC = """
transforms:
  - sessionize: {gap: 30m}
  - loyalty-bin: {period: week}
mark: {type: flow, providers: [Aster, Birch, Cedar]}
engine: {memory-limit: 2GB}
"""


def write_log(path, scale, columns):
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    from wakeline.sources.synthetic.loyalty import loyalty_log

    def part(seed):
        log = loyalty_log(100_000, 10_000_000, 26, seed=seed)
        log["user"] += seed * 100_000
        return pa.Table.from_pandas(log[columns], preserve_index=False)

    first = part(0)
    with ParquetWriter(path, first.schema) as writer:
        for seed in range(scale):
            writer.write_table(part(seed) if seed else first, row_group_size=500_000)


def prepared(scale=1, details=False):
    """The spec's path and the log's. With `details`, the log has text and dwell times too."""
    columns = ["user", "time", "provider", *(["text", "dwell"] if details else [])]
    log = cached(f"flow-{scale}-{len(columns)}.parquet", write_log, scale, columns)
    spec = log.with_suffix(".yaml")
    spec.write_text(f"data: {log.name}{SPEC}", encoding="utf-8")
    return spec, log


def run(scale):
    spec, log = prepared(scale)
    repeats = 3 if scale == 1 else 1
    chart = CACHE / "flow.vg.json"
    ours = measure(wakeline("compile", spec, "-o", chart), repeats)
    names = {"pandas": "flow_pandas", "hand-written DuckDB": "flow_duckdb", "Polars": "flow_polars"}
    peers = {name: measure(peer(script, log), repeats) for name, script in names.items()}
    if len({cost.output for cost in peers.values()}) != 1:
        sys.exit(f"the peers disagree: {peers}")
    report(
        f"flow: {10 * scale} million events; chart of {chart.stat().st_size:,} bytes", ours, peers
    )
    if scale == 1:
        ours = measure(wakeline("compile", prepared(details=True)[0], "-o", chart), repeats)
        report(f"flow with density map and words; {chart.stat().st_size:,} bytes", ours, peers)
