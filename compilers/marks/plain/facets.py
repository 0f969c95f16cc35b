"""Shared scale domains and order for facets, which Vega-Lite would fit to each facet separately."""

from __future__ import annotations

from collections.abc import Iterator

import pandas as pd

from wakeline.compilers.marks.plain.data import Source, is_stacked
from wakeline.compilers.marks.plain.fields import shows_data
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.scene.model import Json
from wakeline.transforms.top import top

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
        elif name in "xy" and (names := source.categories(channel)):
            sizes = _sort_values(source, name, channel)
            pairs = [] if sizes is None else list(zip(sizes.index, sizes, strict=True))
            parts.append(Domains(categories={name: names}, sizes={name: pairs}))
    return Domains.union(parts)


def share_scales(source: Source, shared: Domains) -> None:
    """Set the domain of each scale on which other facets reach further."""
    own = own_domains(source)
    for name, channel, _ in _plain_channels(source):
        key = f"{name} values"
        if key in own.extents and shared.extents.get(key, own.extents[key]) != own.extents[key]:
            channel["scale"] = {**channel.get("scale", {}), "domain": list(shared.extents[key])}
        elif name in own.categories and name in shared.categories:
            _share_categories(source, name, channel, own, shared)


def _share_categories(
    source: Source, name: str, channel: Json, own: Domains, shared: Domains
) -> None:
    names, sort = sorted(shared.categories[name]), channel.get("sort", "ascending")
    if 0 < len(own.sizes[name]) < len(shared.sizes[name]):
        adds_up = all(one.kind in ("count", "sum", "distinct") for one in source.counted.values())
        sizes = shared.total_sizes(name, "sum" if adds_up else "mean")
        descends = sort.get("order") == "descending" if isinstance(sort, dict) else sort[0] == "-"
        names = channel["sort"] = top(sizes if descends else -sizes, len(sizes)).kept
    elif sort != "ascending" or len(own.categories[name]) == len(names):
        return
    # A group that its own `top` or `privacy` took out must not look like one with no rows.
    if source.grouping.has_every_group or source.grouping.shared_top:
        channel["scale"] = {**channel.get("scale", {}), "domain": names}


def _sort_values(source: Source, name: str, channel: Json) -> pd.Series | None:
    """By category, the values on the other axis, if its own axis is sorted by them."""
    along, sort = "y" if name == "x" else "x", channel.get("sort")
    unit = next(unit for unit in source.units if unit["encoding"].get(name) is channel)
    if (values := source.values(unit, along, name)) is None:
        return None
    by_channel = sort in (along, f"-{along}")
    if isinstance(sort, dict) and sort.get("op", "sum") == "sum":
        field = unit["encoding"][along].get("field", "")
        by_channel = sort.get("encoding") == along or sort.get("field") == field
    return values.astype(float).groupby(level=0).sum() if by_channel else None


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
