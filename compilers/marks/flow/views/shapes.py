"""The outline of a branch, as expressions that follow the zoom. The trace shares them."""

from __future__ import annotations

HAIRLINE = 0.5  # the least width of a ribbon, in pixels
NARROWEST = 7  # pixels that a cell needs before its branches are more than noise
LEGIBLE = f"step >= {NARROWEST} && datum.users >= min_branch"
CURRENT = "datum.scale === period_scale"

# A branch's edges, over the columns of `branch_columns`: up the inner one, back down the outer.
UP = ("V", ("datum.turn",), "Q", ("datum.inner", "datum.over", "datum.end", "datum.over"))
BACK = (
    ("datum.end", "datum.under"),
    "Q",
    ("datum.outer", "datum.under", "datum.outer", "datum.turn"),
)


def time_x(t: str) -> str:
    """The middle of a period, on whichever scale the reader has chosen."""
    return f"(origin + ({t}) * step)"


def branch_columns(users: str, aside: str = "0") -> dict[str, str]:
    """The corners of a ribbon of `users`, `aside` users inside the middle of a row's branch."""
    return {
        "way": "datum.source > datum.target ? 1 : -1",
        "near": time_x("datum.t + (datum.way < 0)"),
        "half": f"max({users} * branch_px, {HAIRLINE}) / 2",
        "inner": f"datum.near + datum.way * ((datum.lane - {aside}) * branch_px - datum.half)",
        "outer": "datum.inner + datum.way * datum.half * 2",
        "turn": "min(datum.bend, datum.root)",
        "end": "datum.near + datum.way * datum.reach * zoom[0]",
        "middle": f"datum.slot - {aside}",
        "over": "datum.node + datum.middle * branch_px - datum.half",
        "under": "datum.over + datum.half * 2",
    }


def tip(users: str) -> tuple[str | tuple[str, ...], ...]:
    """A branch's part of its bundle's end: an arrow for outflow, a notch for inflow.

    Both point forward in time.
    """
    top, bottom = (f"(datum.middle {sign} {users} / 2)" for sign in "-+")
    slope = "min(branch_px * 0.8, step * 0.14 / datum.bundle)"
    corners = tuple(
        f"datum.end + (datum.bundle / 2 - abs({at})) * {slope}, datum.node + {at} * branch_px"
        for at in (top, f"clamp(0, {top}, {bottom})", bottom)
    )
    return "L", corners
