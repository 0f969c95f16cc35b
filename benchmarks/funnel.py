"""10 million events of 500,000 users, and ten times the events, to a funnel of four steps."""

import io

import pandas as pd

from benchmarks.harness import CACHE, agree, cached, measure, peer, report, wakeline

USERS, VISITS = 500_000, 12.2  # which give 10 million events
SPEC = "extends: funnel\nparams: {within: 7d}\n"


def write_log(path, scale, shuffled):
    """Ten times the events are the same users over ten times as long."""
    import pyarrow as pa
    from pyarrow.parquet import ParquetWriter

    from wakeline.sources.synthetic.shoppers import shop_log

    log = shop_log(USERS, VISITS)[["user", "time", "page"]]
    log = log.sample(frac=1, random_state=0, ignore_index=True) if shuffled else log
    with ParquetWriter(path, pa.Schema.from_pandas(log)) as writer:
        for part in range(scale):
            later = log.assign(time=log["time"] + pd.Timedelta(days=140 * part).as_unit("s"))
            writer.write_table(pa.Table.from_pandas(later), row_group_size=500_000)


def prepared(scale, shuffled=False):
    name = f"funnel-{scale}{'-shuffled' if shuffled else ''}.parquet"
    return cached(name, write_log, scale, shuffled)


def run(scale):
    for order in ("in order of time", "in no order")[: 2 if scale == 1 else 1]:
        log = prepared(scale, shuffled=order == "in no order")
        spec, repeats = log.with_suffix(".yaml"), 3 if scale == 1 else 1
        spec.write_text(f"{SPEC}data: {log.name}\n")
        ours = measure(wakeline("compile", spec, "-o", CACHE / "funnel.vg.json"), repeats)
        peers = {"ClickHouse, counts only": measure(peer("funnel_clickhouse", log), repeats)}
        table = pd.read_csv(io.StringIO(measure(wakeline("table", spec, "funnel"), 1).output))
        agree([str(users) for users in table["users"]], peers)
        report(f"funnel: {10 * scale} million events {order}", ours, peers)
