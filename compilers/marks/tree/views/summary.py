"""Beside the trees: the measures that changed, over time, and a table of what sessions reach."""

from __future__ import annotations

import pandas as pd

from wakeline.compilers.expr import Field
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.strip import Strip, draw_strips
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.marks.tree.data import has_main_branch
from wakeline.compilers.marks.tree.text.measures import series_of
from wakeline.compilers.marks.tree.text.names import Names
from wakeline.compilers.scene.model import Tip
from wakeline.compilers.text.wording import capital
from wakeline.transforms.web.forest import Forest

_MAX_STRIPS = 2
_MAX_STEPS, _MAX_OUTCOMES = 16, 4


def draw_changes(page: Layout, names: Names) -> None:
    """A strip for each series that a headline says has changed."""
    canvas, strips = page.canvas, list[Strip]()
    for series in series_of(names):
        own = [
            finding
            for finding in canvas.headlines
            if (finding.measure, finding.subject) == (series.measure, series.subject)
            and finding.pattern not in (None, "steady")
        ]
        if own and len(strips) < _MAX_STRIPS:
            is_rate = series.kind == "rate"
            per = "" if is_rate else f" per {series.calendar.noun}"
            strips.append(
                Strip.of(
                    series,
                    canvas,
                    "line" if is_rate else "bars",
                    name=f"strip_{len(strips)}",
                    title=capital(series.name.removeprefix("the ")) + per,
                    findings=own,
                    height=56,
                )
            )
    if not strips or not (timeline := names.forest.info.timeline):
        return
    draw_strips(page, strips, timeline.calendar)
    if any(strip.has_incomplete for strip in strips):
        page.legend([("", [incomplete_key(timeline.calendar.noun, canvas.theme)])])


def listed(forest: Forest) -> pd.DataFrame:
    """The table's rows: a web site's outcomes, or a process's steps in their usual order."""
    rows = forest.reach
    if "paths" not in forest.info.views or forest.info.backwards or not rows["outcome"].any():
        return rows[:0]
    outcomes = rows[rows["outcome"]][:_MAX_OUTCOMES]
    if forest.site.has_addresses:
        in_tree = all(has_main_branch(forest, page) for page in outcomes["page"])
        return rows[:0] if in_tree and len(outcomes) == 1 else outcomes
    steps = pd.concat([outcomes, rows]).drop_duplicates("page")[:_MAX_STEPS]
    return steps.sort_values(["seconds", "step"], kind="stable")


def draw_reach(page: Layout, names: Names, rows: pd.DataFrame) -> None:
    words, theme, forest = names.words, page.canvas.theme, names.forest
    sessions, is_site = words.many("session"), forest.site.has_addresses
    total = forest.info.sessions or 1
    frame = rows.assign(
        name=[names.label(number) for number in rows["page"]],
        share=rows["sessions"] / total,
        ending=rows["ended"].where(rows["ended"] > 0) / total,
        seconds=rows["seconds"].where(rows["seconds"] > 0),
        colour=[theme.sequential[2] if one else theme.faint for one in rows["outcome"]],
    )
    columns = [
        Column("Outcome" if is_site else capital(words.one("page")), "name"),
        Column(capital(sessions), "sessions", priority=3),
        Column(
            "Ever reach it",
            "share",
            format=words.percent,
            bar=True,
            domain=(0, 1),
            colour=Field("colour"),
        ),
        Column("Median time to it", "seconds", priority=1, format=words.duration),
        Column("End there", "ending", priority=2, format=words.percent),
    ]
    tooltip = [
        Tip("Name", Field("name")),
        Tip("Ever reached by", words.counted_code("datum.sessions", "session")),
    ]
    page.heading(f"What {sessions} ever reach, by any path")
    table(
        page,
        frame,
        [column for column in columns if frame[str(column.value)].notna().any()],
        name="reach",
        subjects=[names.of(number) for number in rows["page"]],
        tooltip=tooltip,
        row_height=18,
    )
