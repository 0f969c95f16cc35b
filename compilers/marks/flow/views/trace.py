"""The user flow: a selection as continuous ribbons (LoyalTracker, section 5.1.4).

It is laid out by Vega transforms, since the selection changes in the browser. At each time point
the selected users of a layer form a joint, where the flows that arrive and those that leave are
stacked by the level at their other end. Layer flows run parallel to their layer, which fixes
every joint of the layer up to one offset d. Equation 5 is the width-weighted sum of the flows'
squared displacements from their own places (a layer flow's is the middle of the layer, a branch
flow's is the end of its branch), so the best d is minus their weighted mean.

Departure: a joint that this would push out of its layer is held inside.
"""

from __future__ import annotations

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.flow.views.selection import MOVE_KEY, Selection
from wakeline.compilers.marks.flow.views.shapes import (
    BACK,
    CURRENT,
    HAIRLINE,
    LEGIBLE,
    UP,
    branch_columns,
    tip,
)
from wakeline.compilers.scene.model import Derived, Json, Layer
from wakeline.compilers.scene.primitives import ribbon, svg_path
from wakeline.compilers.scene.steps import (
    annotate,
    compute,
    flatten,
    join,
    keep,
    running,
    stack,
    total,
)

_MIN_SHARE = 0.002  # of the selection; a hairline for fewer would be clutter, and slow
_LAYER = ["view", "level"]


def trace_rows(selection: Selection) -> tuple[Derived, list[Derived]]:
    """A row for each traced move, and the tables that it joins."""
    flows = Derived(
        "flows",
        selection.moves,
        [
            keep(f"{CURRENT} && state > 0 && datum.complete"),
            *compute(key=MOVE_KEY),
            join(selection.counts, "key", "count"),
            keep(f"datum.count > head_count * {_MIN_SHARE}"),
            *compute(selected="min(datum.count, datum.users)"),  # an estimate may be too large
        ],
    )
    places = Derived(
        "places",
        selection.streams.cells,
        [keep(CURRENT), *compute(place=_place("datum.t", "datum.source"))],
    )
    ends = Derived("ends", flows, _ends(places))
    joints = Derived("joints", ends, _joints(places))
    slots = Derived(
        "slots",
        ends,
        [
            join(joints, "place", "y"),
            *compute(end="datum.id * 2 + datum.side", y0="datum.y + datum.low * layer_px"),
        ],
    )
    find = [
        step
        for side, name in enumerate(("start", "finish"))
        for step in (
            *compute(end=f"datum.id * 2 + {side}"),
            {**join(slots, "end", "y0"), "as": [name]},
        )
    ]
    return Derived("trace", flows, find), [places, joints, slots]


def _place(t: str, level: str) -> str:
    return f"({t} * 4 + datum.view) * 12 + {level}"


def _ends(places: Derived) -> list[Json]:
    """Both ends of each flow, stacked in their joints, with their displacements before d."""
    middle = "(datum.top + datum.bottom) / 2"
    own = (
        f"datum.other === datum.level ? 0 : (datum.other < datum.level ? datum.top : datum.node)"
        f" - {middle}"
    )
    return [
        *flatten("side", "[0, 1]"),
        *compute(
            level="datum.side ? datum.target : datum.source",
            other="datum.side ? datum.source : datum.target",
            at="datum.t + datum.side",
            place=_place("datum.at", "datum.level"),
        ),
        keep("datum.level >= 0"),
        stack(["place", "side"], "other", "selected"),
        join(places, "place", "top", "bottom"),
        *compute(
            leaving="datum.side ? 0 : datum.selected",
            arriving="datum.side ? datum.selected : 0",
            rising="datum.other < datum.level ? datum.leaving : 0",
            net="datum.other < datum.level ? datum.leaving - datum.arriving : 0",
            width="datum.other === datum.level ? datum.leaving : datum.selected",
            moment=f"datum.width * ((datum.low + datum.high) / 2 * layer_px - ({own}))",
        ),
    ]


def _joints(places: Derived) -> list[Json]:
    """The `y` of each joint's top."""
    sums = {name: name for name in ("leaving", "arriving", "rising", "net", "width", "moment")}
    room = "datum.bottom - max(datum.leaving, datum.arriving) * layer_px"
    return [
        total([*_LAYER, "at", "place"], **sums),
        running(_LAYER, "at", drift=("sum", "net")),
        *compute(
            initial="(datum.drift - datum.rising) * layer_px",
            shift="datum.moment + datum.width * datum.initial",
        ),
        annotate(_LAYER, shifts=("sum", "shift"), widths=("sum", "width")),
        join(places, "place", "top", "bottom"),
        *compute(
            offset="-datum.shifts / datum.widths",
            y="max(datum.top, min((datum.top + datum.bottom) / 2 + datum.initial + datum.offset, "
            f"{room}))",
        ),
    ]


def trace_layer(rows: Derived, view: int, colour: str) -> Layer:
    """In a layer a ribbon is on the layers' scale; through a branch it narrows to the branches'."""
    near, far, here, there, thick = (
        f"datum.{n}" for n in ("near", "far", "here", "there", "thick")
    )
    low_here, low_there = f"{here} + {thick}", f"{there} + {thick}"

    def across(x: str, top: str, bottom: str) -> tuple[str | tuple[str, ...], ...]:
        """From a ribbon's upper edge at `x` into the far joint, and back to its lower edge."""
        middle = f"({x} + {far}) / 2"
        forth = (middle, top, middle, there, far, there)
        return "C", forth, "V", (low_there,), "C", (middle, low_there, middle, bottom, x, bottom)

    stay = svg_path("M", (near, here), *across(near, here, low_here), "Z")
    rise = svg_path("M", (near, here), "Q", ("datum.inner", here, "datum.inner", "datum.root"), *UP)
    onward = svg_path(*across("datum.end", "datum.over", "datum.under"))
    end = f"min(datum.source, datum.target) < 0 ? {svg_path(*tip('datum.selected'))} : {onward}"
    fall = svg_path(
        "L", *BACK, "V", ("datum.root",), "Q", ("datum.outer", low_here, near, low_here)
    )
    stays = "datum.source === datum.target"
    faint = f"clamp(0.25 + {thick} / 8, 0, 0.85)"  # or hairlines would outweigh their users
    return ribbon(
        rows,
        name=f"trace_{view}",
        path=Expr(f"{stays} ? {stay} : {rise} + ({end}) + {fall} + 'Z'"),
        fill=colour,
        fill_opacity=Expr(f"{stays} ? 0.95 : {faint}"),
        when=f"datum.view === {view} && ({stays} || {LEGIBLE})",
        let={
            **branch_columns("datum.selected"),
            "far": f"{near} + datum.way * step",
            "here": "datum.way > 0 ? datum.start : datum.finish",
            "there": "datum.way > 0 ? datum.finish : datum.start",
            "thick": f"max(datum.selected * layer_px, {HAIRLINE})",
        },
    )
