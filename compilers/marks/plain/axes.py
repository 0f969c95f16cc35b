"""Defaults for the axes and legends that Vega-Lite draws, and the room that they need."""

from __future__ import annotations

import math
from typing import NamedTuple

import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.marks.numbers.formats import default_format
from wakeline.compilers.marks.plain.data import DISCRETE, Source
from wakeline.compilers.scene.canvas import Domains
from wakeline.compilers.scene.model import Json
from wakeline.compilers.text.metrics import text_width
from wakeline.compilers.text.wording import SIGNAL, Wording

COLOURS = ("color", "fill", "stroke")
_LEGENDS = (*COLOURS, "size", "shape", "opacity", "strokeDash", "strokeWidth")
_LONGEST_NAME, _LONGEST_SLANTED, _SLANT = 150, 110, 40
_STEPS = ((10, 50), (5, 10), (2, 2), (1, 0))  # each from the square of a rough step
_ONLY_AT_WHOLE = {"condition": {"test": "datum.value % 1 === 0", "value": 1}, "value": 0}


class Margins(NamedTuple):
    left: int
    right: int
    top: int
    bottom: int


def format_numbers(source: Source, words: Wording) -> None:
    """Shares read as percentages, large numbers are short, and counts have no half ticks."""
    for channel in source.channels(*COLOURS, "size"):
        if source.is_share(channel) and channel.get("legend", {}) is not None:
            channel.setdefault("legend", {}).setdefault("format", ".3~p")
    for channel in source.channels("text"):
        if channel["type"] == "quantitative":
            channel.setdefault("format", number_format(source, channel, words))
    for along in "xy":
        for channel in source.channels(along):
            if channel["type"] != "quantitative":
                continue
            if channel.get("axis", {}) is not None and not _is_styled(source, along):
                channel["axis"] = {**_number_axis(source, along, words), **channel.get("axis", {})}


def fix_domain(source: Source, along: str, domains: Domains) -> tuple[float, float] | None:
    """Give a number scale the ends that all the facets need, where they can be known."""
    if along not in domains.extents or not source.extent(along):
        return None
    ends = _nice(*domains.extents[along])
    for channel in source.channels(along):
        channel["scale"] = {"domain": list(ends)}
    return ends


def _nice(low: float, high: float) -> tuple[float, float]:
    """Widened to round numbers as d3 does it, for ten ticks."""
    high = high if high > low else low + 1
    for _ in range(3):
        rough = (high - low) / 10
        power = 10.0 ** math.floor(math.log10(rough))
        step = power * next(n for n, least in _STEPS if (rough / power) ** 2 >= least)
        low, high = math.floor(low / step + 1e-9) * step, math.ceil(high / step - 1e-9) * step
    return float(f"{low:.12g}"), float(f"{high:.12g}")


def number_format(source: Source, channel: Json, words: Wording) -> str:
    """A d3 format that keeps three significant digits of the smallest value."""
    if source.is_share(channel):
        return ".3~p"
    if (column := source.column(channel)) is None or not pd.api.types.is_numeric_dtype(column):
        return ",.6~r"
    sizes = column.dropna().abs()
    least = sizes[sizes > 0].min() if sizes.any() else 1
    digits = min(max(2, 2 - math.floor(math.log10(least))), 18)
    if _is_money(source, channel, words):
        return ",.0f" if least >= 1000 or (sizes % 1 == 0).all() else f",.{digits}f"
    return f",.{digits}~f"


def _is_money(source: Source, channel: Json, words: Wording) -> bool:
    field = channel.get("field", "")
    if field not in source.names or channel.get("aggregate") in ("count", "distinct", "valid"):
        return False
    return default_format(source.names[field], source.counted.get(field), words) == "money"


def _is_styled(source: Source, along: str) -> bool:
    """Whether the author, or Vega-Lite, has a format of their own for an axis."""
    return any(
        one.get("stack") == "normalize" or {"format", "formatType"} & (one.get("axis") or {}).keys()
        for one in source.channels(along)
        if "resolve" not in source.spec or one.get("stack") == "normalize"
    )


def _number_axis(source: Source, along: str, words: Wording) -> Json:
    channels = source.channels(along)
    if all(map(source.is_share, channels)):
        return {"format": ".3~p"}
    whole = all(_is_whole(source, one) for one in channels)
    money = all(_is_money(source, one, words) for one in channels)
    value = "abs(datum.value)" if money else "datum.value"
    small = f"format({value}, ',')" if money or whole else "datum.label"
    label = f"abs(datum.value) < 1e4 ? {small} : replace(format({value}, '~s'), 'G', 'B')"
    if money:  # facets may differ in currency, and a file has only one `$`
        before, after = (f"{SIGNAL}.currency[{end}]" for end in (0, 1))
        label = f"(datum.value < 0 ? '−' : '') + {before} + ({label}) + {after}"
    if not whole:
        return {"labelExpr": Expr(label)}
    hidden = {"gridOpacity": _ONLY_AT_WHOLE, "tickOpacity": _ONLY_AT_WHOLE}
    return {"tickMinStep": 1, "labelExpr": Expr(f"datum.value % 1 ? '' : {label}"), **hidden}


def _is_whole(source: Source, channel: Json) -> bool:
    how, column = channel.get("aggregate"), source.column(channel)
    if how in ("count", "distinct"):
        return True
    if column is None or how not in (None, "sum", "min", "max") or not source.keeps_rows:
        return False
    numeric = pd.api.types.is_numeric_dtype(column) and not channel.keys() & {"scale", "bin"}
    return numeric and bool((column.dropna() % 1 == 0).all())


def fit_margins(source: Source, width: float, has_time_axis: bool) -> Margins:
    """Also shortens and slants the labels of categories, so that they fit."""
    down, across = (_with_axis(source, along) for along in "yx")
    longest = min(_LONGEST_NAME, 0.38 * width)
    limits = [_label_limit(one, longest, width) for one in down]
    widths = [_label_width(source, one, most) + 9 for one, most in zip(down, limits, strict=True)]
    left = max(widths, default=16 if across else 0)
    legends = [one for one in source.channels(*_LEGENDS) if one.get("legend", {}) is not None]
    right = max((max(_label_width(source, one, longest), 42) + 44 for one in legends), default=16)
    if len(down) > 1 and "resolve" in source.spec:  # a second y axis
        right += 44
    titled = any(one.get("axis", {}).get("title", one.get("title", True)) for one in across)
    bottom = 4
    if across:
        bottom = 40 if titled and not has_time_axis else 24
    slanted = 0.0
    for one, most in zip(down, limits, strict=True):
        if one["type"] in DISCRETE:
            one["axis"] = {"labelOverlap": "greedy", **one.get("axis", {}), "labelLimit": most}
    for one in (one for one in across if one["type"] in DISCRETE):
        usual: Json = {"labelLimit": _LONGEST_NAME, "labelOverlap": "greedy", "labelSeparation": 4}
        names, widest = source.axis_values(one), _label_width(source, one, _LONGEST_NAME)
        slot = (width - left - right) / max(1, 0 if names is None else names.nunique())
        if one["type"] == "nominal" and widest + 4 > slot:  # every name is needed
            usual = {"labelAngle": -_SLANT if slot > 18 else -90, "labelLimit": _LONGEST_SLANTED}
            usual["labelOverlap"] = "greedy" if slot < 11 else False
        one["axis"] = axis = {**usual, **one.get("axis", {})}
        if isinstance(angle := axis.get("labelAngle"), int | float) and angle:
            length = min(widest, _LONGEST_SLANTED if "labelAngle" in usual else _LONGEST_NAME)
            slanted = max(slanted, length * abs(math.sin(math.radians(angle))))
            left = max(left, length * math.cos(math.radians(angle)) - slot / 2 + 4)
    top = 24 if legends or any(one.get("axis", {}).get("title", True) for one in down) else 8
    return Margins(round(left), round(right), top, round(bottom + slanted))


def set_horizontal_titles(source: Source, left: float, y: float) -> None:
    """Put the title of a y axis above its labels, unrotated."""
    down = _with_axis(source, "y")
    for far, one in enumerate(down if "resolve" in source.spec else down[:1]):
        place = {"titleX": 50 if far else 1 - left, "titleAlign": "right" if far else "left"}
        one["axis"] = {"titleAngle": 0, "titleY": y, **place, **one.get("axis", {})}


def _with_axis(source: Source, along: str) -> list[Json]:
    return [one for one in source.channels(along) if one.get("axis", {}) is not None]


def _label_limit(channel: Json, usual: float, width: float) -> float:
    """The author's `labelLimit`, as far as it leaves room for the chart."""
    given = channel.get("axis", {}).get("labelLimit")
    return min(given or width, 0.55 * width) if isinstance(given, int | float) else usual


def _label_width(source: Source, channel: Json, longest: float) -> float:
    column = source.axis_values(channel)
    if channel["type"] == "quantitative":
        return max(42, text_width("0" * _digits(column, channel), 11))
    names = ["m" * 6] if column is None or "timeUnit" in channel else column.unique()[:500]
    return min(max(text_width(str(name), 11) for name in names), longest)


def _digits(column: pd.Series | None, channel: Json) -> int:
    """Roughly how many characters an axis's longest number has."""
    if column is None or not pd.api.types.is_numeric_dtype(column) or not column.any():
        return 0
    order = math.floor(math.log10(column.abs().max()))
    if order < 0:
        return min(4 - order, 12)
    own = str((channel.get("axis") or {}).get("format", "s"))
    if own[-1:] in "sp%":
        return 0
    separators, decimals = order // 3, 2 if ".2" in own else 0
    return order + 2 + separators + decimals
