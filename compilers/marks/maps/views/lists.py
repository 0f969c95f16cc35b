"""Beside or below the map: the largest flows, and what became of all the moves."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.legend import heading
from wakeline.compilers.marks.maps import text as words
from wakeline.compilers.marks.maps.layout.viewport import CLOSEST
from wakeline.compilers.marks.maps.views.flows import NAMES, Drawn
from wakeline.compilers.marks.maps.views.style import Style
from wakeline.compilers.scene import steps
from wakeline.compilers.scene.model import Box, Data, Derived, Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.scene.signal import Signal
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.transforms.arrays import Floats

ENTRY, LINE, HEAD = 35, 16, 22


def ranking(
    drawn: Sequence[Drawn], style: Style, box: Box, count: int, chosen: int | None
) -> Panel:
    """Flows between real places, whatever is merged. With a place picked, only its own."""
    network, theme = style.network, style.theme
    values = ["count", *["before", "after", "tested"] * bool(network.meta.compared)]
    touching = "(!isValid(place) || datum.origin === place || datum.destination === place)"
    half, halves = (count + 1) // 2, []
    if network.meta.compared:  # half the list is for rises, and half for falls
        halves = [
            *steps.compute(fell="datum.after < datum.before ? 1 : 0"),
            {"type": "window", "groupby": ["fell"], "ops": ["row_number"], "as": ["nth"]},
            steps.keep(f"datum.nth <= {half}"),
            steps.sort("fell", "nth"),
        ]
    live = Derived(
        "ranked",
        [one.counted for one in drawn],
        [
            steps.keep(f"datum.last === {CLOSEST} && datum.count >= min_count && {touching}"),
            steps.aggregate(["origin", "destination"], **{name: ("max", name) for name in values}),
            steps.annotate([], most=("max", "count")),
            steps.sort("-count", "origin", "destination"),
            *halves,
            *steps.first_rows(count, "rank"),
        ],
    )
    rows = pd.concat(one.frame for one in drawn).drop_duplicates(["origin", "destination", "last"])
    rows = rows[(rows["last"] == CLOSEST) & (rows["count"] > 0)]
    rows = rows[rows["count"] >= network.options.min_count]
    if chosen is not None:
        rows = rows[(rows["origin"] == chosen) | (rows["destination"] == chosen)]
    rows = rows.sort_values(["count", "origin", "destination"], ascending=[False, True, True])
    if halves:
        fell = rows["after"] < rows["before"]
        rows = pd.concat([rows[~fell][:half], rows[fell][:half]])
    rows = rows[["origin", "destination", *values]][:count]
    still = Rows(rows.assign(most=rows["count"].max(), rank=range(1, len(rows) + 1)), digits=6)

    top = f"({HEAD} + (datum.rank - 1) * {ENTRY})"
    sign = "(datum.after > datum.before ? '+' : '−') + " * bool(network.meta.compared)
    figures = text_width("+" + words.amount(round(style.peak), style.canvas.words), 11, True) + 8
    figures += 0 if style.format == ",.0f" else 20
    start, end = (Expr(f"{NAMES}[datum.{end}]") for end in ("origin", "destination"))
    over = "datum.origin === over_from && datum.destination === over_to"

    def layers(data: Data) -> list[Layer]:
        def line(label: Expr, y: float, limit: float) -> Layer:
            return text(data, text=label, x=0, y=Expr(f"{top} + {y}"), limit=limit, fill=theme.ink)

        return [
            cell(
                data,
                name="ranking",
                x=-4,
                x2=box.width + 4,
                y=Expr(f"{top} - 2"),
                y2=Expr(f"{top} + {ENTRY - 2}"),
                fill=Expr(f"{over} ? '{theme.grid}' : 'transparent'"),
                cursor="pointer",
                tooltip=[
                    Tip("From", start),
                    Tip("To", end),
                    Tip("Count", style.counted("datum.count")),
                ],
            ),
            line(start, 7, box.width - figures),
            line(Expr(f"'→ ' + {end}"), 20, box.width),
            text(
                data,
                text=Expr(sign + style.number("datum.count")),
                x=box.width,
                y=Expr(f"{top} + 7"),
                align="right",
                font_weight="bold",
                fill=theme.ink,
            ),
            cell(
                data,
                x=0,
                x2=Expr(f"max({box.width:g} * datum.count / datum.most, 1)"),
                y=Expr(f"{top} + 27"),
                y2=Expr(f"{top} + 29.5"),
                fill=style.colour(),
            ),
        ]

    kind = "changes" if network.meta.compared else "net flows" if network.options.net else "flows"
    title = Expr(f"'Largest {kind}' + (isValid(place) ? ': ' + {NAMES}[place] : '')")
    standing = [replace(layer, stand_in=True, name="") for layer in layers(still)]
    return Panel(box, [heading(title, box.width - 4, theme), *layers(live), *standing])


def fates_shown(totals: Mapping[str, Floats], style: Style) -> dict[str, str]:
    """The lines of the totals, with their labels."""
    labels = words.fates(style.network)
    return {f: label for f, label in labels.items() if f == "drawn" or totals[f].any()}


def tally(totals: Mapping[str, Floats], style: Style, box: Box) -> tuple[Panel, Signal]:
    """The lines add up to all the moves of the period, whatever the sliders and the zoom."""
    network, theme, said = style.network, style.theme, style.canvas.words
    labels, step = fates_shown(totals, style), "period" if network.steps > 1 else "0"
    whole = network.by_step(network.rows)
    figures = text_width(words.amount(round(whole.max()), said), 11) + 8
    figures += 0 if style.format == ",.0f" else 20
    rows = pd.DataFrame(
        {
            "text": list(labels.values()),
            "y": [HEAD + LINE * (line + 0.4) for line in range(len(labels))],
            "sign": [{"drawn": 1, "smaller": -1}.get(fate, 0) for fate in labels],
            "counts": [totals.get(fate, 0 * totals["smaller"]).tolist() for fate in labels],
        }
    )
    data = Rows(rows, "fates")
    count = f"max(datum.counts[level_0][{step}] + datum.sign * drawn_0, 0)"
    share = f"datum.count / (totals_all[{step}][0] || 1)"
    percent = (
        f"{share} > 1e-9 && {share} < 0.005 ? '<' + format(0.01, '.0%') : format({share}, '.0%')"
    )
    percent = f"{share} >= 0.995 && {share} < 1 - 1e-9 ? '>' + format(0.99, '.0%') : {percent}"
    flows = "format(flows_drawn_0, ',') + (flows_drawn_0 === 1 ? ' flow' : ' flows')"
    single = len(network.options.shown) == 1
    label = (
        Expr(f"datum.sign > 0 ? datum.text + ': ' + {flows} : datum.text")
        if single
        else Field("text")
    )
    ink = Expr(f"datum.sign > 0 ? '{theme.ink}' : '{theme.muted}'")

    def column(value: Expr, x: float, name: str = "") -> Layer:
        return text(data, name=name, text=value, x=x, align="right", fill=ink, let={"count": count})

    names = words.period_names(network, said) if network.steps > 1 else [""]
    names = ["both periods"] if network.meta.compared else names
    titles = [
        shorten(f"All {words.moves(total, said)}{f', {name}' * bool(name)}", box.width, 12, True)
        for total, name in zip(whole, names, strict=True)
    ]
    layers = [
        heading(Expr(f"totals_all[{step}][1]"), box.width, theme),
        rule(None, x=0, x2=box.width, y=HEAD - 4.5, y2=HEAD - 4.5, stroke=theme.grid),
        text(data, text=label, x=0, limit=box.width - 36 - figures, fill=ink),
        column(Expr(style.number("datum.count")), box.width - 36, "totals"),
        column(Expr(percent), box.width),
    ]
    return Panel(box, layers), Signal("totals_all", list(zip(whole.tolist(), titles, strict=True)))
