"""What `drivers` with three columns adds to the flow of 10 million events.

Halfway through, the users of one of three devices come back far less often.
"""

import sys

from benchmarks import flow
from benchmarks.harness import cached, measure, report, wakeline

COLUMNS = {"country": 20, "device": 3, "channel": 7}
SPEC = {"fields": {"provider": "none"}, **flow.FLOW, "mark": "flow"}


def write_log(path, source):
    import duckdb

    made = (f"'{name} ' || hash(\"user\", '{name}') % {n} as {name}" for name, n in COLUMNS.items())
    query = f"""select * from (select *, {", ".join(made)} from read_parquet($source))
                where device <> 'device 1' or week(time) < 14
                   or hash("user", week(time)) % 3 = 0"""
    duckdb.sql("set enable_progress_bar = false")
    duckdb.sql(query, params={"source": str(source)}).write_parquet(str(path))


def run():
    log = cached("events-drivers.parquet", write_log, flow.prepared()[1])
    spec = flow.spec_for(log, "drivers", drivers=list(COLUMNS), **SPEC)
    if "device 1" not in measure(wakeline("table", spec, "drivers"), 1).output:
        sys.exit("the change was not traced to its device")
    without = flow.compiled(flow.spec_for(log, **SPEC), 3)
    report("flow with three drivers", flow.compiled(spec, 3), {"without them": without})
