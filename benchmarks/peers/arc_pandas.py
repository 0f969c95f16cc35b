"""Count moves by month with pandas, and print the number of rows and of moves."""

import sys

import pandas as pd

log = pd.read_parquet(sys.argv[1]).sort_values(["user", "time"], kind="stable")
log["origin"] = log["place"].shift()
moves = log[(log["user"] == log["user"].shift()) & (log["origin"] != log["place"])]
counts = moves.groupby(["origin", "place", moves["time"].dt.to_period("M")], observed=True).size()
print(len(counts), counts.sum())
