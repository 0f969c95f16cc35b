"""The top-level keys that Vega and Vega-Lite share."""

from __future__ import annotations

from collections.abc import Iterable

from wakeline.compilers.emit.embedded import legend_config
from wakeline.compilers.emit.lite_scales import axis_config
from wakeline.compilers.emit.strict import plain
from wakeline.compilers.guides import frame
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Box, Json, Panel

MARGIN = 20
TEXT = {"fontSize": 11, "align": "left", "baseline": "middle"}  # said once, in the config


def top_keys(framed: frame.Framed, canvas: Canvas, view: Box) -> Json:
    """`view` is the part of the scene that `width` and `height` are of. The rest is padding."""
    theme, title, subtitle = canvas.theme, framed.title, framed.subtitle
    heading: Json = {
        "text": title if len(title) > 1 else "".join(title),
        "anchor": "start",
        "frame": "group",
        "offset": 10 if framed.box.y else 14,
        "font": theme.font,
        "fontSize": frame.TITLE,
        "lineHeight": frame.TITLE_LINE,
        "fontWeight": "bold",
        "color": theme.ink,
        **({"dx": -view.x} if view.x else {}),
    }
    title_height = frame.TITLE_LINE * len(title) + 8
    if subtitle:
        title_height += frame.SUBTITLE_LINE * len(subtitle) + 4
        heading |= {
            "subtitle": subtitle[0] if len(subtitle) == 1 else subtitle,
            "subtitleFont": theme.font,
            "subtitleFontSize": frame.SUBTITLE,
            "subtitleLineHeight": frame.SUBTITLE_LINE,
            "subtitlePadding": 6,
            "subtitleColor": theme.muted,
        }
    keys = {
        "description": framed.description,
        "usermeta": {"wakeline": dict(canvas.stamp)},
        "width": view.width,
        "height": view.height,
        "padding": {
            "left": MARGIN + view.x,
            "top": MARGIN + title_height + view.y - framed.box.y,
            "right": MARGIN + framed.box.right - view.right,
            "bottom": MARGIN - 4 + framed.box.bottom - view.bottom,
        },
        "autosize": {"type": "none"},
        "background": theme.background,
        "title": heading,
    }
    return dict(plain(keys))


def config(canvas: Canvas, panels: Iterable[Panel] = ()) -> Json:
    """The `config`. With embedded Vega-Lite, it also styles that spec's axes and legends."""
    words, found = canvas.words, {"text": {"font": canvas.theme.font, **TEXT}}
    locale = {"number": words.d3}
    if any(panel.embedded for panel in panels):
        found |= axis_config(canvas.theme) | legend_config(canvas.theme)
        locale |= {"time": words.d3_time} if words.locale else {}
    return {**found, **({"locale": locale} if words.locale or words.currency else {})}
