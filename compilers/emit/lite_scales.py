"""A scene's scales and axes as Vega-Lite's own, so that users can layer on them and restyle them.

Vega-Lite has one view, with one shared scale each way. It is laid over the chart's largest panel
with a time scale (or any scale), and the panels above and below that share its x. Everything else
stands in the padding.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, time
from typing import Any

from wakeline.compilers.emit.strict import plain
from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.axes import SIZE, Tick
from wakeline.compilers.scales import Band, Position, Time
from wakeline.compilers.scene.model import Axis, Box, Json, Panel
from wakeline.compilers.scene.theme import Theme

_PARTS = ("year", "month", "date", "hours", "minutes", "seconds", "milliseconds")


@dataclass(frozen=True)
class View:
    box: Box
    lead: Panel | None
    """The panel whose scales a user's own layers share."""

    @classmethod
    def of(cls, panels: Sequence[Panel], whole: Box) -> View:
        scaled = [panel for panel in panels if panel.x or panel.y or panel.embedded]
        if not scaled:
            return cls(whole, None)
        lead = max(scaled, key=lambda p: (isinstance(p.x, Time), p.box.width * p.box.height))
        boxes = [p.box for p in scaled if p is lead or cls(whole, lead).shares(p, "x")]
        top, bottom = min(box.y for box in boxes), max(box.bottom for box in boxes)
        return cls(Box(lead.box.x, top, lead.box.width, bottom - top), lead)

    def shares(self, panel: Panel, along: str) -> bool:
        """Whether a panel's scale is the view's."""
        mine, theirs = getattr(self.lead, along, None), getattr(panel, along)
        aligned = self.lead and getattr(self.lead.box, along) == getattr(panel.box, along)
        return bool(mine and theirs and aligned and mine.vega() == theirs.vega())

    def scale(self, panel: Panel, along: str) -> Json:
        """Times are the reader's own wall times, as Altair writes a date without a zone."""
        scale: Position = getattr(panel, along)
        shift, found = getattr(panel.box, along) - getattr(self.box, along), scale.vega()
        found["range"] = [pixel + shift for pixel in found["range"]]
        if isinstance(scale, Time):
            found |= {"type": "time", "domain": [*map(_value, scale.domain)], "nice": False}
            if len(knots := scale.knots) > 2:  # of a list of dates, Vega-Lite keeps only the ends
                found["domainRaw"] = {"expr": f"[{', '.join(map(_moment_code, knots))}]"}
        if isinstance(scale, Band):
            found |= {"paddingInner": 0, "paddingOuter": 0}
        return dict(plain(found))

    def axis(self, axis: Axis, panel: Panel, ticks: Sequence[Tick], labels: str) -> Json:
        """`labels` is the param that lists the ticks' texts. Its style is left to the config."""
        box, view = panel.box, self.box
        offsets = {
            "left": view.x - box.x,
            "right": box.right - view.right,
            "top": view.y - box.y,
            "bottom": box.bottom - view.bottom,
        }
        found = {
            "orient": axis.side,
            "offset": offsets[axis.side],
            "values": [_value(tick.value) for tick in ticks],
            "labelExpr": f"{labels}[round(datum.index * {len(ticks) - 1})]",
            **({"labelOffset": ticks[0].lead} if ticks and ticks[0].lead else {}),
            **({} if axis.grid else {"grid": False}),
        }
        return dict(plain(found))


def field_type(scale: Position) -> str:
    if isinstance(scale, Time):
        return "temporal"
    return "nominal" if isinstance(scale, Band) else "quantitative"


def first_value(scale: Position) -> str:
    """An expression for some value on the scale."""
    if isinstance(scale, Time):
        return _moment_code(scale.domain[0])
    return "null" if isinstance(scale, Band) else f"{scale.domain[0]:.12g}"


def _moment_code(moment: datetime) -> str:
    year, month, *rest = moment.timetuple()[: 6 if moment.time() != time.min else 3]
    return f"datetime({', '.join(map(str, [year, month - 1, *rest]))})"


def field_value(scale: Position, value: str) -> Expr:
    """An expression's value as the scale takes it here."""
    return wall_time(value) if isinstance(scale, Time) else Expr(value)


def wall_time(value: str) -> Expr:
    """A `Time.stamp` as the same date and time of day in the reader's zone."""
    return Expr(f"datetime({', '.join(f'utc{part}({value})' for part in _PARTS)})")


def axis_config(theme: Theme) -> Json:
    labels = {"labelFont": theme.font, "labelFontSize": SIZE, "labelColor": theme.muted}
    placing = {"labelAngle": 0, "labelFlush": False, "labelOverlap": False, "labelPadding": 3}
    lines = {"gridColor": theme.grid, "domainColor": theme.faint, "tickColor": theme.faint}
    titles = {"titleFont": theme.font, "titleColor": theme.muted, "titleFontWeight": "normal"}
    axis = {**labels, **placing, **lines, **titles, "tickSize": 4}
    return {"axis": axis, "axisY": {"domain": False}}


def _value(value: Any) -> Any:
    if not isinstance(value, datetime):
        return value
    numbers = (*value.timetuple()[:6], value.microsecond // 1000)
    return {
        part: n
        for index, (part, n) in enumerate(zip(_PARTS, numbers, strict=True))
        if n or index < 3
    }
