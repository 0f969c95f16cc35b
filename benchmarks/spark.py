"""The flow benchmark's 10 million events on a local Spark, start-up included, beside DuckDB."""

import sys

from benchmarks.flow import prepared
from benchmarks.harness import measure, report, wakeline


def run():
    command = wakeline("compile", prepared()[0], "--engine")
    spark, duckdb = (measure([*command, engine], repeats=1) for engine in ("spark", "duckdb"))
    if spark.output != duckdb.output:
        sys.exit("the two engines give different charts")
    report("flow: 10 million events on Spark, the same chart", spark, {"on DuckDB": duckdb})
    print("  The CPU time and memory of Spark's own Java process are not counted.")
