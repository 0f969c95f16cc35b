"""The tables beside or below the map: the largest flows, and what became of all the moves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import pandas as pd

from wakeline.compilers.expr import Expr
from wakeline.compilers.guides.layout import GAP, HEADING, Layout
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.marks.maps.layout.viewport import CLOSEST
from wakeline.compilers.marks.maps.text import phrases
from wakeline.compilers.marks.maps.views.flows import NAMES, FlowLayers
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.scene import steps
from wakeline.compilers.scene.model import Derived
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text.metrics import text_width
from wakeline.transforms.arrays import Floats

_FLOW_ROW, _TOTAL_ROW = 33, 16


def flows_to_list(totals: Mapping[str, Floats], style: Style, height: float) -> int:
    """By default, as many as fit with the totals in the `height` beside the maps."""
    network = style.network
    count = 0 if network.is_point_cloud else min(network.options.top, len(network.flows))
    if "top" in network.options.model_fields_set:
        return count
    room = height - 2 * HEADING - GAP - _TOTAL_ROW * len(_lines(totals, style))
    return min(count, max(int(room // _FLOW_ROW), 3 if style.canvas.narrow else 5))


def largest_flows(
    layout: Layout, drawn: Sequence[FlowLayers], style: Style, count: int, chosen: int | None
) -> None:
    """Flows between real places, whatever is merged. With a place picked, only its own."""
    network, compared = style.network, bool(style.network.meta.compared)
    values, half = ["count", *["before", "after", "tested"] * compared], (count + 1) // 2
    touching = "(!isValid(place) || datum.origin === place || datum.destination === place)"
    ranking = [
        steps.keep(f"datum.last === {CLOSEST} && datum.count >= min_count && {touching}"),
        steps.aggregate(["origin", "destination"], **{name: ("max", name) for name in values}),
        steps.annotate([], most=("max", "count")),
        steps.sort("-count", "origin", "destination"),
    ]
    # Vega-Lite has no derived rows, so it gets those that the chart opens with.
    rows = pd.concat(one.frame[["origin", "destination", "last", *values]] for one in drawn)
    rows = rows[(rows["last"] == CLOSEST) & (rows["count"] > 0)].drop(columns="last")
    rows = rows[rows["count"] >= network.options.min_count].drop_duplicates()
    if chosen is not None:
        rows = rows[(rows["origin"] == chosen) | (rows["destination"] == chosen)]
    rows = rows.sort_values(["count", "origin", "destination"], ascending=[False, True, True])
    rows = rows.assign(most=rows["count"].max())
    if compared:  # half the list is for rises, and half for falls
        ranking += [
            *steps.compute(fell="datum.after < datum.before ? 1 : 0"),
            {"type": "window", "groupby": ["fell"], "ops": ["row_number"], "as": ["nth"]},
            steps.keep(f"datum.nth <= {half}"),
            steps.sort("fell", "nth"),
        ]
        fell = rows["after"] < rows["before"]
        rows = pd.concat([rows[~fell][:half], rows[fell][:half]])

    kind = "changes" if compared else "net flows" if network.options.net else "flows"
    layout.heading(Expr(f"'Largest {kind}' + (isValid(place) ? ': ' + {NAMES}[place] : '')"))
    start, end = (Expr(f"{NAMES}[datum.{end}]") for end in ("origin", "destination"))
    sign = "(datum.after > datum.before ? '+' : '−') + " * compared
    link = "↔" if network.undirected else "→"
    columns = [
        Column("", start, second_line=Expr(f"'{link} ' + {end}"), width=layout.width),
        Column(
            "",
            Expr(sign + style.number("datum.count")),
            align="right",
            width=max(_figure_width(style.peak, style), 44),
            bold=True,
            bar=Expr("datum.count / datum.most"),
            colour=style.colour(),
        ),
    ]
    table(
        layout,
        Derived("ranked", [one.counted for one in drawn], ranking),
        columns,
        name="ranking",
        limit=count,
        still=rows,
        tooltip=style.flow_tips(start, end),
        highlight="datum.origin === over_from && datum.destination === over_to",
        cursor="pointer",
        row_height=_FLOW_ROW,
    )


def all_moves(layout: Layout, totals: Mapping[str, Floats], style: Style) -> Signal:
    """The lines add up to all the moves of the period, whatever the sliders and the zoom."""
    network, words, lines = style.network, style.canvas.words, _lines(totals, style)
    whole, step = network.by_step(network.rows), "period" if network.steps > 1 else "0"
    periods = phrases.period_names(network, words) if network.steps > 1 else [""]
    periods = ["both periods"] if network.meta.compared else periods
    titles = [
        f"All {phrases.moves(total, words)}" + f", {period}" * bool(period)
        for total, period in zip(whole, periods, strict=True)
    ]
    rows = pd.DataFrame(
        {
            "text": list(lines.values()),
            "sign": [{"drawn": 1, "smaller": -1}.get(line, 0) for line in lines],
            "counts": [totals.get(line, 0 * totals["smaller"]).tolist() for line in lines],
        }
    )
    count = f"max(datum.counts[level_0][{step}] + datum.sign * drawn_0, 0)"
    share = f"{count} / (totals_all[{step}][0] || 1)"
    percent = (
        f"inrange({share}, [1e-9, 0.005]) ? '<' + format(0.01, '.0%') : "
        f"inrange({share}, [0.995, 1 - 1e-9]) ? '>' + format(0.99, '.0%') : format({share}, '.0%')"
    )
    label = "datum.text"
    if len(network.options.shown) == 1:
        flows = "format(flows_drawn_0, ',') + (flows_drawn_0 === 1 ? ' flow' : ' flows')"
        label += f" + (datum.sign > 0 ? ': ' + {flows} : '')"
    cells = [
        (label, "left", layout.width),
        (style.number(count), "right", _figure_width(whole.max(), style) - 8),
        (percent, "right", 28),
    ]
    columns = [
        Column("", Expr(code), align=align, width=width, muted="datum.sign < 1")
        for code, align, width in cells
    ]
    layout.heading(Expr(f"totals_all[{step}][1]"))
    table(layout, rows, columns, name="totals", row_height=_TOTAL_ROW)
    return Signal("totals_all", list(zip(whole.tolist(), titles, strict=True)))


def _lines(totals: Mapping[str, Floats], style: Style) -> dict[str, str]:
    labels = phrases.total_labels(style.network)
    return {line: label for line, label in labels.items() if line == "drawn" or totals[line].any()}


def _figure_width(most: float, style: Style) -> float:
    written = "+" + style.canvas.words.number(most)
    return text_width(written, 11, True) + (0 if style.format == ",.0f" else 20)
