"""A PostgreSQL table and a filter that keeps a tenth, beside the release that fetched every row."""

import compileall
import sys
import tempfile
from pathlib import Path

from benchmarks.examples import FOLDERS, ROOT, released
from benchmarks.harness import measure, report, wakeline

ROWS = 1_000_000
TARGET = 0.3  # of the release's time, at ten million rows

TABLE = """create table events as
    select 'u' || abs(hashint4(n) % 50000) as "user",
           timestamp '2024-01-01' + n * (interval '300 days' / {rows}) as "time",
           'Provider ' || abs(hashint4(n + 1) % 4) as provider,
           substr('NOSEDKFIISDEFRGBUSJP', n % 10 * 2 + 1, 2) as country,
           md5(n::text) as payload
    from generate_series(1, {rows}) as n"""
SPEC = """
data: {database-env: SHOP, table: events}
transforms: [filter: country = 'NO', sessionize, loyalty-bin]
mark: flow
"""


def run(scale):
    import sqlalchemy

    from tests.sources.servers import postgresql

    rows, repeats = round(ROWS * scale), 3 if scale == 1 else 1
    for folder in (home := released(), *(ROOT / name for name in FOLDERS)):
        compileall.compile_dir(folder, quiet=1)
    with postgresql() as url, tempfile.TemporaryDirectory() as folder:
        with sqlalchemy.create_engine(url, poolclass=sqlalchemy.NullPool).begin() as connection:
            connection.execute(sqlalchemy.text(TABLE.format(rows=rows)))
            connection.exec_driver_sql("analyze events")
        (spec := Path(folder, "spec.yaml")).write_text(SPEC)
        now, then = {"SHOP": url}, {"SHOP": url, "PYTHONPATH": str(home)}
        command = wakeline("compile", spec, "-o", Path(folder, "chart.vg.json"))
        ours, theirs = measure(command, repeats, now), measure(command, repeats, then)
        title = f"database: a tenth of {rows:,} rows on PostgreSQL (target {TARGET} at 10 million)"
        report(title, ours, {"the release": theirs})
        if scale == 1:
            table = wakeline("table", spec, "branches")
            if measure(table, 1, now).output != measure(table, 1, then).output:
                sys.exit("the release's branches differ")
