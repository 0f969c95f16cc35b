"""Which values of the columns in `drivers` account for a change.

segments.py     a series split by a column: by a query, or by a mark's own count of newcomers
aggregates.py   how a plain chart's measure is counted
explain.py      Kitagawa's decomposition into rate and mix, and its tests
"""
