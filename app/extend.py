"""What another package needs to add a mark or a transform. See docs/architecture.md.

The package names its classes in the entry points `wakeline.marks` and `wakeline.transforms`.
"""

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.axes import room
from wakeline.compilers.guides.legend import Key, heading, legend
from wakeline.compilers.guides.notes import Spot, pinned, time_labels
from wakeline.compilers.mark import Disclosure, Mark, index_of
from wakeline.compilers.scales import Band, Linear, Log, Ordinal, Ramp, Root, Time
from wakeline.compilers.scene.behaviours import Brush, choice, highlight, select, slider, toggle
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Axis, Box, Omission, Panel, Rows, Scene, Tip
from wakeline.compilers.scene.primitives import band, cell, ribbon, rule, symbol, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.scene.zoom import Zoom
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import Role
from wakeline.sources.engines.base import Meta, Table
from wakeline.sources.sql import col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Breakdown, Comparison, Counted, Finding, Series
from wakeline.transforms.periods import Calendar, Period
from wakeline.transforms.privacy.copies import with_protected
from wakeline.transforms.step import Column, Contract, Known, Step, UserCount

rail = time_labels  # its earlier name

__all__ = [
    "Axis",
    "Band",
    "Box",
    "Breakdown",
    "Brush",
    "Calendar",
    "Canvas",
    "Column",
    "Comparison",
    "Contract",
    "Counted",
    "Dataset",
    "Detail",
    "Disclosure",
    "Domains",
    "Drawing",
    "Expr",
    "Field",
    "Finding",
    "Key",
    "Known",
    "Linear",
    "Log",
    "Mark",
    "Meta",
    "Omission",
    "Ordinal",
    "Panel",
    "Period",
    "Ramp",
    "Role",
    "Root",
    "Rows",
    "Scene",
    "Series",
    "Signal",
    "Spot",
    "Step",
    "Table",
    "Time",
    "Tip",
    "UserCount",
    "WakelineError",
    "Wording",
    "Zoom",
    "band",
    "cell",
    "choice",
    "col",
    "heading",
    "highlight",
    "index_of",
    "legend",
    "pinned",
    "rail",
    "ribbon",
    "room",
    "rule",
    "select",
    "slider",
    "sql",
    "symbol",
    "text",
    "time_labels",
    "toggle",
    "with_protected",
]
