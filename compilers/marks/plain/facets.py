"""Shared scale domains for facets, which Vega-Lite would fit to each facet separately."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from wakeline.compilers.marks.plain.data import Source, is_stacked
from wakeline.compilers.marks.plain.fields import shows_data
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.scene.model import Json

_FROM_ZERO = ("x", "y", "size")
_CHANNELS = (*_FROM_ZERO, "color", "fill", "stroke", "opacity")


def own_domains(source: Source) -> Domains:
    parts = []
    for name, channel, column in _plain_channels(source):
        if channel["type"] == "quantitative":
            low, high = float(column.min()), float(column.max())
            scale = channel.get("scale", {})
            if scale.get("zero", name in _FROM_ZERO and scale.get("type") != "log"):
                low, high = min(low, 0), max(high, 0)
            parts.append(Domains(extents={f"{name} values": (low, high)}))
        # A group that `top` or `privacy` took out must not look like one with no rows.
        elif name in "xy" and source.grouping.has_every_group and "sort" not in channel:
            parts.append(Domains(categories={name: source.categories(channel) or ()}))
    return Domains.union(parts)


def share_scales(source: Source, shared: Domains) -> None:
    """Set the domain of each scale on which other facets reach further."""
    own = own_domains(source)
    for name, channel, _ in _plain_channels(source):
        key = f"{name} values"
        domain: list[float] | list[str] = []
        if key in own.extents and shared.extents.get(key, own.extents[key]) != own.extents[key]:
            domain = list(shared.extents[key])
        elif 0 < len(own.categories.get(name, ())) < len(shared.categories.get(name, ())):
            domain = sorted(shared.categories[name])
        if domain:
            channel["scale"] = {**channel.get("scale", {}), "domain": domain}


def _plain_channels(source: Source) -> Iterator[tuple[str, Json, pd.Series]]:
    """The channels that draw a column unchanged, on a scale with no stated domain."""
    if "resolve" in source.spec or source.transforms:
        return
    for name in _CHANNELS:
        if name in "xy" and source.extent(name):
            continue
        for unit in source.units:
            channel = unit["encoding"].get(name)
            if not shows_data(channel) or channel.keys() & {"aggregate", "bin", "timeUnit"}:
                continue
            scale, column = channel.get("scale", {}), source.column(channel)
            if scale is None or any(key.startswith("domain") for key in scale) or column is None:
                continue
            if channel["type"] == "quantitative":
                summed = name in "xy" and (is_stacked(unit, name) or f"{name}2" in unit["encoding"])
                if summed or not pd.api.types.is_numeric_dtype(column):
                    continue
            if column.notna().any():
                yield name, channel, column.dropna()
