"""Marks describe their measures, and this package judges them. See docs/findings.md.

measures.py     what a mark hands over: `Series`, `Breakdown` and `Comparison`
judge.py        shares one error rate among everything in a file
stabilise.py    a series on a scale where its noise is even
search.py       its steps, stretches, spikes, trends and seasons, by `regression.py`
shape.py        those as one level that jumps and slopes
changes.py      its changes as a reader would name them, with before and after
groups.py       differences and concentration
ranking.py      the order of the findings
"""

from wakeline.transforms.findings.finding import Finding, findings_table
from wakeline.transforms.findings.groups import wilson_interval
from wakeline.transforms.findings.measures import Breakdown, Comparison, Counted, Measure, Series

__all__ = [
    "Breakdown",
    "Comparison",
    "Counted",
    "Finding",
    "Measure",
    "Series",
    "findings_table",
    "wilson_interval",
]
