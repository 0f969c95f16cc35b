"""Which values of the columns in `drivers` account for a change, or for a gap between groups.

change.py       the two sides of a shift, trend, spike or difference, in terms of rows
rows.py         the rows behind a change, each with its values of the columns
segments.py     their sums by value, counted in the engine
explain.py      Kitagawa's decomposition into rate and mix
significance.py its tests
aggregates.py   how a measure of an `aggregate` is counted
"""
