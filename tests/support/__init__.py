"""What tests and benchmarks share: real data, checks of a spec, and a chart in a browser."""

from tests.support.browser import Chromium
from tests.support.chart_page import ChartPage, Item
from tests.support.hostile import HOSTILE
from tests.support.machine import ROOT, program, shared
from tests.support.soundness import assert_renders, assert_sound, assert_valid

__all__ = [
    "HOSTILE",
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
