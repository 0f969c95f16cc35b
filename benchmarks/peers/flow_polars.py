"""Sessionize and count with Polars."""

import sys

import polars as pl

user, time = pl.col("user"), pl.col("time")
opens = ((user != user.shift()) | (time.diff() > pl.duration(minutes=30))).fill_null(True)
counts = (
    pl.scan_parquet(sys.argv[1])
    .select("user", "time", "provider")
    .sort("user", "time")
    .with_columns(start=pl.when(opens).then(time).forward_fill())
    .group_by("provider", pl.col("start").dt.truncate("1w").alias("week"), "user")
    .agg(sessions=pl.col("start").n_unique())
    .collect()
)
print(len(counts), counts["sessions"].sum())
