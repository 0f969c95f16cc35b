"""Sessionize and count with plain pandas: sort, diff, cumsum, groupby."""

import sys

import pandas as pd

log = pd.read_parquet(sys.argv[1], columns=["user", "time", "provider"])
log = log.sort_values(["user", "time"], kind="stable")
opens = (log["user"] != log["user"].shift()) | (log["time"].diff() > pd.Timedelta("30min"))
log["session"] = opens.cumsum()
start = log.groupby("session")["time"].transform("first").dt.normalize()
log["week"] = start - pd.to_timedelta(start.dt.weekday, unit="D")
counts = log.groupby(["provider", "week", "user"], observed=True)["session"].nunique()
print(len(counts), counts.sum())
