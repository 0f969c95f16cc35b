"""What becomes of every move in the first view, so that the chart's totals add up to the file's."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.marks.maps.layout.viewport import Viewport
from wakeline.transforms.arrays import Floats
from wakeline.transforms.places.traffic import Kind

_KINDS = {
    "round": Kind.ROUND_TRIP,
    "clustered": Kind.CLUSTERED,
    "unplaced": Kind.UNPLACED,
    "endless": Kind.ENDLESS,
}


def totals(viewports: Sequence[Viewport]) -> dict[str, Floats]:
    """The moves of each line, by level and period. `smaller` has all that could be drawn."""
    first, *others = viewports
    network, extent = first.network, first.extent
    rows, moves = network.rows, network.moves
    parts = {line: rows[rows["kind"] == kind] for line, kind in _KINDS.items()}

    def among(some: pd.DataFrame) -> np.ndarray:
        return moves.index.isin(some.index)

    line = np.select(
        [
            among(first.moves),
            np.any([among(other.moves) for other in others], axis=0) & np.ones(len(moves), bool),
            among(extent.pointlike),
            among(extent.moves) | among(extent.unprojected),
        ],
        ["shown", "other", "point", "beyond"],
        "local" if extent.view.is_overview else "outside",
    )
    parts |= {
        name: moves[line == name] for name in ("other", "point", "beyond", "local", "outside")
    }
    found = {name: [network.by_step(part)] * len(first.levels) for name, part in parts.items()}
    shown, whole = first.moves, network.by_step(first.moves)
    for level in first.levels:
        near = network.by_step(
            shown[level.leads[shown["origin"]] == level.leads[shown["destination"]]]
        )
        flowing = network.by_step(level.flows.history)
        for name, sums in (
            ("near", near),
            ("smaller", flowing),
            ("cancelled", whole - near - flowing),
        ):
            found.setdefault(name, []).append(sums)
    return {name: np.round(sums, 6) for name, sums in found.items()}
