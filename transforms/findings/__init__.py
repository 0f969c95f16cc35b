"""Marks describe their measures, and this package judges them. See docs/findings.md.

measures.py     what a mark hands over: `Series`, `Breakdown` and `Comparison`
judge.py        shares one error rate among everything in a file
stabilise.py    a series on a scale where its noise is even
search.py       which of `terms.py` and `seasons.py` it has, by `regression.py`
shape.py        those as one level that jumps and slopes
changes.py      its changes as a reader would name them, with before and after
groups.py       differences and concentration
ranking.py      the order of the findings
drivers/        who is behind a change
"""

from wakeline.transforms.findings.finding import Finding, with_tables
from wakeline.transforms.findings.groups import wilson_interval
from wakeline.transforms.findings.measures import Breakdown, Comparison, Counted, Measure, Series

__all__ = [
    "Breakdown",
    "Comparison",
    "Counted",
    "Finding",
    "Measure",
    "Series",
    "wilson_interval",
    "with_tables",
]
