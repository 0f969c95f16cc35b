"""What tests and benchmarks share: real data, checks of a spec, and a chart in a browser."""

from tests.support.browser import Chromium
from tests.support.chart_page import ChartPage, Item
from tests.support.hostile import HOSTILE
from tests.support.machine import ROOT, program, shared
from tests.support.soundness import assert_renders, assert_sound, assert_valid

LAID_OUT = ("flow", "knotline", "river", "arc", "swarm", "tree")  # not `vega-lite` or `numbers`

__all__ = [
    "HOSTILE",
    "LAID_OUT",
    "ROOT",
    "ChartPage",
    "Chromium",
    "Item",
    "assert_renders",
    "assert_sound",
    "assert_valid",
    "program",
    "shared",
]
