"""What `drivers` with three columns adds to the flow of 10 million events.

Halfway through, the users of one of 20 countries come back far less often: most of them get a new
id each week. That takes the return rate of all from 72% to 70%.
"""

import sys

from benchmarks import flow
from benchmarks.harness import cached, measure, report, wakeline

COLUMNS = {"country": 20, "device": 3, "channel": 7}
SPEC = {"fields": {"provider": "none"}, **flow.FLOW, "mark": "flow"}


def write_log(path, source):
    import duckdb

    made = (f"'{name} ' || hash(\"user\", '{name}') % {n} as {name}" for name, n in COLUMNS.items())
    query = f"""select * replace (
                  case when country = 'country 7' and week(time) > 13
                            and hash("user" || week(time)) % 2 = 0
                       then "user" || '-' || week(time) else "user" end as "user")
                from (select *, {", ".join(made)} from read_parquet($source))"""
    duckdb.sql("set enable_progress_bar = false")
    duckdb.sql(query, params={"source": str(source)}).write_parquet(str(path))


def run():
    log = cached("events-countries.parquet", write_log, flow.prepared()[1])
    spec = flow.spec_for(log, "drivers", drivers=list(COLUMNS), **SPEC)
    rows = measure(wakeline("table", spec, "findings"), 1).output.splitlines()
    if not any(",retention," in row and "country 7 accounts" in row for row in rows):
        sys.exit("the change in the return rate was not traced to its country")
    without = flow.compiled(flow.spec_for(log, **SPEC), 3)
    report("flow with three drivers", flow.compiled(spec, 3), {"without them": without})
