"""The least that any tool must do: count a Parquet file's posts by step, topic and group."""

import sys

import duckdb

query = """select time_bucket(interval 4 hours, time), topic, "group", count(*)
           from read_parquet(?) group by all"""
print(sum(posts for *_, posts in duckdb.execute(query, [sys.argv[1]]).fetchall()))
