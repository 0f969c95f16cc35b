"""A panel's own Vega-Lite inside a chart: as a layer, or compiled into a Vega group."""

from __future__ import annotations

import json
from collections.abc import Callable
from functools import lru_cache
from typing import Any

from wakeline.compilers.emit.javascript import converter
from wakeline.compilers.emit.rows import pack
from wakeline.compilers.emit.strict import plain
from wakeline.compilers.expr import Expr
from wakeline.compilers.expr.tree import Scope
from wakeline.compilers.scene.model import Box, Embedded, Json
from wakeline.compilers.scene.theme import Theme
from wakeline.grammar.errors import WakelineError

_VERSION = "5.21"  # its Vega runs on 5 and 6


def as_layer(
    embedded: Embedded, name: str, code: Callable[[Expr], str], x: Json
) -> tuple[Json, Any]:
    """The spec with its expressions written, reading the table `name`; and that table's values."""
    values, columns, decode = pack(embedded.rows, embedded.rows.frame.columns)
    steps: list[Json] = [{"flatten": columns}] if columns else []
    steps += [{"calculate": decoding, "as": column} for column, decoding in decode.items()]

    def written(node: Any, key: str = "") -> Any:
        if isinstance(node, dict):
            more = x if key == "x" and "field" in node else {}
            return {k: written(item, k) for k, item in {**node, **more}.items()}
        if isinstance(node, list):
            return [written(item) for item in node]
        if isinstance(node, Expr):
            return code(node)
        return node if isinstance(node, float) else plain(node)

    spec = written(embedded.spec)
    return {
        **spec,
        "data": {"name": name},
        "transform": [*steps, *spec.get("transform", ())],
    }, values


def as_group(
    embedded: Embedded, box: Box, theme: Theme, code: Callable[[Expr], str], scope: Scope
) -> Json:
    """Compile to a Vega group, whose tables, scales and size are scoped to it."""
    layer, values = as_layer(embedded, "plain_rows", code, embedded.x)
    size = {"width": box.width, "height": box.height}
    compiled = json.loads(_compiled(json.dumps({**layer, **size, "config": lite_config(theme)})))
    next(data for data in compiled["data"] if data["name"] == "plain_rows")["values"] = values
    for mark in compiled["marks"]:
        if "encode" in mark and mark["type"] != "group":  # events find marks by name, anywhere
            mark["name"] = scope.name(mark["name"].replace("marks", "plain"))
    signals = [{"name": name, "value": value} for name, value in size.items()]
    parts = {
        key: compiled[key]
        for key in ("data", "scales", "axes", "legends", "marks")
        if key in compiled
    }
    return {"signals": [*signals, *compiled.get("signals", ())], **parts}


def lite_config(theme: Theme) -> Json:
    """What Vega-Lite itself takes from a theme. The rest is in `legend_config`."""
    text = {"color": theme.ink, "font": theme.font, "fontSize": 11, "align": "center"}
    marks = {
        "mark": {"color": theme.sequential[-2], "aria": False},
        "text": text,
        "rule": {"color": theme.ink},
    }
    axes = {
        "axisX": {"labelAngle": 0},
        "axisTemporal": {"grid": False},
        "axisDiscrete": {"ticks": False, "labelPadding": 6},
    }
    return {**marks, **axes}


def legend_config(theme: Theme) -> Json:
    """Vega's own legends and colour ranges, in the theme."""
    fonts = {
        f"{part}{key}": value
        for part in ("label", "title")
        for key, value in (("Font", theme.font), ("FontSize", 11), ("Color", theme.muted))
    }
    legend = {
        **fonts,
        "titleFontWeight": "normal",
        "offset": 12,
        "gradientThickness": 10,
        "titleLimit": 74,
        "labelLimit": 150,
    }
    ramps = {name: list(theme.sequential) for name in ("ramp", "heatmap", "ordinal")}
    diverging = [theme.negative[0], theme.surface, theme.positive[0]]
    return {
        "legend": legend,
        "range": {**ramps, "category": list(theme.categories), "diverging": diverging},
    }


@lru_cache(maxsize=64)
def _compiled(spec: str) -> str:
    vl_convert = converter()
    try:
        return json.dumps(vl_convert.vegalite_to_vega(spec, vl_version=_VERSION))
    except ValueError as error:
        cause = [line for line in str(error).splitlines() if not line.startswith("    at ")]
        raise WakelineError(f"Vega-Lite cannot compile this chart: {cause[-1][:300]}") from None
