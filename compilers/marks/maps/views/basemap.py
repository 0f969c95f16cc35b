"""What lies around a view's flows: land, a scale bar, and the frames of the close-ups."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.captions import caption
from wakeline.compilers.marks.maps.layout.frame import border
from wakeline.compilers.marks.maps.layout.land import FINEST, Land, paths
from wakeline.compilers.marks.maps.layout.viewport import Viewport
from wakeline.compilers.marks.maps.views.flows import FlowView
from wakeline.compilers.scales.position import round_below_code
from wakeline.compilers.scene.model import Layer
from wakeline.compilers.scene.primitives import cell, haloed, ribbon, rule

SCALE_BAR = (112, 32)  # the room of the scale bar, in the bottom left corner


def land_layers(view: FlowView, budget: int) -> list[Layer]:
    """The land takes at most `budget` bytes."""
    box, theme, number = view.viewport.box, view.style.theme, view.number
    land = view.viewport.land
    backdrop = cell(
        None,
        name=f"ground_{number}",
        x=0.5,
        y=0.5,
        x2=box.width - 0.5,
        y2=box.height - 0.5,
        fill=theme.background if land else theme.surface,
        stroke=theme.grid,
        cursor="grab",
    )
    if land is None:
        return [backdrop]
    areas, lines, water, borders = view.viewport.once("land", lambda: _simplified(land, budget))
    edge = theme.tint(theme.faint, 0.6 if theme.dark else 0.62)
    rows = pd.DataFrame(
        [
            (areas, view.style.land, edge, 0.6),
            (borders, "transparent", edge, 0.4),
            (water, theme.background, edge, 0.4),
            (lines, "transparent", theme.faint, 0.7),
        ],
        columns=["path", "fill", "stroke", "width"],
    )
    # Zoomed far in, the shipped coasts would be wrong, so they fade.
    exact = f"{view.viewport.metres / FINEST:.4g} / {view.zoom.factor}"
    outlines = ribbon(
        rows[rows["path"] != ""],
        name=f"land_{number}",
        fill=Field("fill"),
        stroke=Field("stroke"),
        stroke_width=Field("width"),
        stroke_join="round",
        opacity=Expr(f"clamp(2 * {exact} - 0.6, 0, 1)") if land.credit else 1,
    )
    return [backdrop, *view.zoom.move(outlines)]


def _simplified(land: Land, budget: int) -> tuple[str, str, str, str]:
    tolerance = 0.25
    while True:
        (areas, lines), (water, _), (_, borders) = (paths(part, tolerance) for part in land[:3])
        if len(areas + lines + water + borders) <= budget:
            return areas, lines, water, borders
        tolerance *= 1.6


def scale_bar(view: FlowView) -> list[Layer]:
    viewport, theme = view.viewport, view.style.theme
    if not viewport.has_one_scale:
        return []
    most = f"({90 * viewport.metres:.6g} / {view.zoom.factor})"
    length = round_below_code(most)
    distance = f"{length} >= 1000 ? {length} / 1000 + ' km' : format({length}, '~g') + ' m'"
    y, end = viewport.box.height - 10, Expr(f"10 + 90 * {length} / {most}")
    label = caption(Expr(distance), theme, x=10, y=y - 9)
    bar = rule(None, name=f"scale_{view.number}", x=10, x2=end, y=y, y2=y, stroke=theme.muted)
    return [bar, *haloed(label, theme.background)]


def frames(view: FlowView, others: Sequence[Viewport]) -> list[Layer]:
    """On an overview, where each close-up is."""
    viewport, boxes = view.viewport, []
    for other in (one.extent for one in others if viewport.extent.view.is_overview):
        area = other.view.box
        points = viewport.projection(*border(area)) if area else viewport.points[other.core]
        if not other.view.is_overview and len(points := points[np.isfinite(points).all(axis=1)]):
            ends = np.array([points.min(axis=0) - 6, points.max(axis=0) + 6])
            boxes.append(ends.clip(0, (viewport.box.width, viewport.box.height)).ravel())
    outline = cell(
        pd.DataFrame(boxes, columns=["x", "y", "x2", "y2"]),
        name=f"frames_{view.number}",
        stroke=view.style.theme.muted,
        stroke_width=0.8,
        stroke_dash=[3, 2],
    )
    return view.zoom.move(outline) if boxes else []
