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

from wakeline.compilers.flow.query import MOVE_KEY, Query, flatten
from wakeline.compilers.flow.streams import CURRENT, WAY, branch_edges, time_x, tip
from wakeline.compilers.scene.model import (
    Derived,
    Expr,
    Json,
    Layer,
    compute,
    join,
    keep,
    total,
)
from wakeline.compilers.scene.primitives import ribbon, svg_path

_LAYER = ["view", "level"]


def trace_rows(query: Query) -> tuple[Derived, list[Derived]]:
    """A row for each traced move, and the tables that it joins."""
    flows = Derived(
        "flows",
        query.streams.moves,
        [
            keep(f"{CURRENT} && state > 0"),
            *compute(key=MOVE_KEY),
            join(query.counts, "key", "count"),
            keep("datum.count > 0"),
            *compute(selected="min(datum.count, datum.users)"),  # an estimate may be too large
        ],
    )
    places = Derived(
        "places",
        query.streams.cells,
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
        {
            "type": "stack",
            "groupby": ["place", "side"],
            "field": "selected",
            "sort": {"field": "other"},
            "as": ["low", "high"],
        },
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
    by_layer = {"groupby": _LAYER, "ops": ["sum"]}
    room = "datum.bottom - max(datum.leaving, datum.arriving) * layer_px"
    return [
        total([*_LAYER, "at", "place"], **sums),
        {"type": "window", **by_layer, "sort": {"field": "at"}, "fields": ["net"], "as": ["drift"]},
        *compute(
            initial="(datum.drift - datum.rising) * layer_px",
            shift="datum.moment + datum.width * datum.initial",
        ),
        {"type": "joinaggregate", **by_layer, "fields": ["shift"], "as": ["shifts"]},
        {"type": "joinaggregate", **by_layer, "fields": ["width"], "as": ["widths"]},
        join(places, "place", "top", "bottom"),
        *compute(
            offset="-datum.shifts / datum.widths",
            y="max(datum.top, min((datum.top + datum.bottom) / 2 + datum.initial + datum.offset, "
            f"{room}))",
        ),
    ]


def trace_layer(rows: Derived, view: int, colour: str) -> Layer:
    """In a layer a ribbon is on the layers' scale; through a branch it narrows to the branches'."""
    thick = "datum.selected * layer_px"
    left, middle, right = (time_x(f"datum.t + {shift}") for shift in (0, 0.5, 1))
    top, bottom = (
        ("datum.start", "datum.finish"),
        (f"datum.start + {thick}", f"datum.finish + {thick}"),
    )
    stay = svg_path(
        *("M", (left, top[0]), "C", (middle, top[0], middle, top[1], right, top[1])),
        *("V", (bottom[1],), "C", (middle, bottom[1], middle, bottom[0], left, bottom[0]), "Z"),
    )

    up, back, x = branch_edges("datum.selected")
    (inner, root), (_, under), outer = up[0], back[0], back[2][0]
    over = up[-1][-1]
    near, far = f"({WAY} > 0 ? {left} : {right})", f"({WAY} > 0 ? {right} : {left})"
    here, there = (f"({WAY} {sign} 0 ? datum.start : datum.finish)" for sign in "><")
    between = f"({x} + {far}) / 2"
    onward = svg_path(
        *("C", (between, over, between, there, far, there), "V", (f"{there} + {thick}",)),
        *("C", (between, f"{there} + {thick}", between, under, x, under)),
    )
    end = svg_path(*tip(x, "datum.selected"))
    start = svg_path("M", (near, here), "Q", (inner, here, inner, root), *up[1:])
    close = svg_path("L", *back, "Q", (outer, f"{here} + {thick}", near, f"{here} + {thick}"), "Z")
    move = f"{start} + (min(datum.source, datum.target) < 0 ? {end} : {onward}) + {close}"
    faint = f"clamp(0.25 + {thick} / 8, 0, 0.85)"  # or hairlines would outweigh their users
    return ribbon(
        rows,
        name=f"trace_{view}",
        path=Expr(f"datum.source === datum.target ? {stay} : {move}"),
        fill=colour,
        fill_opacity=Expr(f"datum.source === datum.target ? 0.95 : {faint}"),
        when=f"datum.view === {view} && (datum.source === datum.target || datum.users >= min_branch)",
    )
