"""Sessionize and count with one hand-written DuckDB query: everyone, or those of a condition."""

import sys

import duckdb

QUERY = """
with flagged as (
    select user, time, provider,
           coalesce(time - lag(time) over (partition by user order by time)
                    > interval 30 minute, true) as opens
    from read_parquet(?) where {}
), started as (
    select user, provider,
           max(case when opens then time end)
               over (partition by user order by time rows unbounded preceding) as start
    from flagged
)
select count(*), sum(sessions) from (
    select provider, date_trunc('week', start), user, count(distinct start) as sessions
    from started group by all
)
"""
duckdb.execute("set enable_progress_bar = false")
print(*duckdb.execute(QUERY.format(*sys.argv[2:], "true"), [sys.argv[1]]).fetchone())
