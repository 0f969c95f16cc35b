"""The funnel's main view: a bar for each step, or one for each group at each step."""

from __future__ import annotations

from datetime import date

import pandas as pd

from wakeline.compilers.expr import Expr, Field
from wakeline.compilers.guides.groups import Groups
from wakeline.compilers.guides.incomplete import stripes
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.notes import Spot, pinned
from wakeline.compilers.marks.funnel.data import FunnelData
from wakeline.compilers.scales import Linear
from wakeline.compilers.scene.model import Layer, Panel, Rows, Tip
from wakeline.compilers.scene.primitives import cell, rule, text
from wakeline.compilers.text.metrics import shorten, text_width
from wakeline.compilers.text.wording import Wording

LOSS_TINT = 0.16
_TITLE, _LINK = 20, 26  # the lines above and below a step's bars
_BAR, _GROUP_BAR = 26, 15
_VALUE = 44  # at the right of a group's bar


def draw_steps(layout: Layout, funnel: FunnelData, groups: Groups, height: float) -> None:
    """The bars thicken to fill `height`."""
    canvas, count = layout.canvas, len(funnel.total)
    theme, words, width = canvas.theme, canvas.words, layout.width
    spare = (height + _LINK) / count - _TITLE - _LINK
    thick = max(_GROUP_BAR * len(groups.names) or _BAR, spare)
    box = layout.row((_TITLE + thick + _LINK) * count - _LINK)
    steps = funnel.total.assign(name=funnel.meta.names, lost=funnel.lost)
    steps["y"] = _TITLE + (_TITLE + thick + _LINK) * (steps.index - 1)
    steps["y2"] = steps["y"] + thick
    steps["figure"] = [_reach(step, words) for _, step in steps.iterrows()]
    room = width - max(text_width(figure, 12) for figure in steps["figure"]) - 30
    titles = [shorten(name, room, 13, bold=True) for name in steps["name"]]
    links = [_link(funnel, step, words) for step in steps.index]
    lines = Rows(
        steps[["y", "y2", "figure"]].assign(
            title=titles,
            after=[text_width(title, 13, bold=True) + 8 for title in titles],
            link=[shorten(link, width - 16, 11) for link in links],
        )
    )
    above, below = Expr("datum.y - 10"), Expr("datum.y2 + 12")
    labels = [
        text(
            lines,
            x=0,
            y=above,
            text=Field("title"),
            font_size=13,
            font_weight="bold",
            fill=theme.ink,
        ),
        text(
            lines, x=Field("after"), y=above, text=Field("figure"), font_size=12, fill=theme.muted
        ),
        text(lines, x=0, y=below, text=Field("link"), fill=theme.muted),
    ]
    x = Linear((0, 1), (0, width - _VALUE * bool(groups.names)))
    bars = _group_bars(funnel, steps, x, groups) if groups.names else _bars(steps, x, layout)

    def locate(subject: str | None, day: date | None) -> Spot | None:
        if day or subject not in funnel.meta.names:
            return None
        step = funnel.meta.names.index(subject) + 1
        return Spot(wide[step] + 8, steps["y"][step] - 10)

    taken = [(0, y, x(share), y + thick) for y, share in steps[["y", "share"]].dropna().to_numpy()]
    wide = lines.frame["after"] + [text_width(figure, 12) for figure in steps["figure"]]
    taken += [(0, y - _TITLE, right, y) for y, right in zip(steps["y"], wide, strict=True)]
    taken += [
        (0, y, text_width(one, 11), y + _LINK - 6)
        for y, one in zip(steps["y2"], links, strict=True)
    ]
    layout.add(Panel(box, [*bars, *labels], x=x, pins=pinned(canvas, locate, box, obstacles=taken)))


def _reach(step: pd.Series, words: Wording) -> str:
    if pd.isna(step["users"]):
        return "too few to show"
    share = f" · {words.percent(step['share'])}" if step.name != 1 else ""
    return words.counted(step["users"], "user") + share


def _link(funnel: FunnelData, step: int, words: Wording) -> str:
    """What happens between a step and the next."""
    users, waits = funnel.total["users"], funnel.total["median_seconds"]
    if step == len(users) or not users[step] > 0 or pd.isna(users[step + 1]):
        return ""
    said = f"↓ {words.percent(users[step + 1] / users[step])} go on"
    if pd.isna(wait := waits[step + 1]):
        return said
    return f"{said}, after a median of {words.duration(wait)}" if wait else f"{said}, most at once"


def _bars(steps: pd.DataFrame, x: Linear, layout: Layout) -> list[Layer]:
    """Each is split into those who go on, those who still may, and those who drop out."""
    theme, words = layout.canvas.theme, layout.canvas.words
    steps = steps.dropna(subset="users")
    lost, waiting = steps["lost"].fillna(0), steps["open"].fillna(0)
    onward = (steps["users"] - lost - waiting) / steps["users"].max()
    said = [f"{words.number(n)} drop out" if n else "" for n in lost]
    frame = steps[["y", "y2", "name", "users", "share", "lost", "open"]].assign(
        onward=onward, undecided=onward + waiting / steps["users"].max(), said=said
    )
    frame["wide"] = [text_width(one, 11, bold=True) + 12 for one in said]
    rows, blue = Rows(frame, "steps", 5), theme.sequential[2]
    start, middle, end = (x.expr(f"datum.{name}") for name in ("onward", "undecided", "share"))
    is_inside = f"{end} - {middle} > datum.wide"
    tips = [
        Tip("Step", Field("name")),
        Tip("Reached", words.counted_code("datum.users", "user")),
        Tip("Of all", Field("share"), ".1%"),
        Tip("Drop out", Field("lost"), ",.0f"),
        Tip("May yet go on", Field("open"), ",.0f"),
    ]
    return [
        cell(rows, x=0, x2=middle, fill=blue),
        cell(rows, x=middle, x2=end, fill=theme.tint(theme.alarm, LOSS_TINT)),
        *stripes(rows, start, middle, Field("y"), Field("y2"), theme, when="datum.open > 0"),
        text(
            rows,
            x=Expr(f"{is_inside} ? {end} - 6 : {end} + 6"),
            y=Expr("(datum.y + datum.y2) / 2"),
            text=Field("said"),
            align=Expr(f"{is_inside} ? 'right' : 'left'"),
            font_weight="bold",
            fill=theme.legible(theme.alarm),
            when=f"{is_inside} || {end} + datum.wide < {x.length:g}",
        ),
        cell(rows, name="bars", x=0, x2=end, fill="transparent", tooltip=tips),
    ]


def _group_bars(funnel: FunnelData, steps: pd.DataFrame, x: Linear, groups: Groups) -> list[Layer]:
    """Each is a share of its own group's entries, with its 95% interval."""
    theme, words = groups.canvas.theme, groups.canvas.words
    own = funnel.groups[funnel.groups["group"].isin(groups.names)]
    who, thick = own["group"].map(groups.names.index), (steps["y2"] - steps["y"]).iloc[0]
    top = own["step"].map(steps["y"]) + who * thick / len(groups.names)
    frame = own[["group", "name", "users", "share", "low", "high"]].assign(
        who=who,
        y=top,
        y2=top + thick / len(groups.names) - 2,
        colour=own["group"].map(groups.colour),
        text=[words.percent(share, 1 if share < 1 else 0) for share in own["share"]],
    )
    rows, faded = Rows(frame, "steps", 5), groups.opacity()
    middle, high = Expr("(datum.y + datum.y2) / 2"), x.expr("datum.high")
    tips = [
        Tip("Group", Field("group")),
        Tip("Step", Field("name")),
        Tip("Reached", words.counted_code("datum.users", "user")),
        Tip("Share", Field("share"), ".1%"),
        Tip("At least", Field("low"), ".1%"),
        Tip("At most", Field("high"), ".1%"),
    ]
    look = {"fill": Field("colour"), "opacity": faded, "cursor": "pointer"}
    return [
        cell(rows, name="bars", x=0, x2=x.expr("datum.share"), tooltip=tips, **look),  # type: ignore[arg-type]
        rule(
            rows,
            x=x.expr("datum.low"),
            x2=high,
            y=middle,
            y2=middle,
            stroke=theme.ink,
            opacity=faded,
        ),
        text(rows, x=high, dx=5, y=middle, fill=theme.ink, opacity=faded),
    ]
