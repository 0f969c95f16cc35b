"""`funnel`: who reaches each step, who drops out, and how conversion changes over time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import ClassVar

from wakeline.compilers.guides.groups import Groups, group_domains
from wakeline.compilers.guides.incomplete import incomplete_key
from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.legend import Key
from wakeline.compilers.guides.rates import rate_extent, rate_strip
from wakeline.compilers.guides.strip import draw_strips
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.marks.funnel.bars import LOSS_TINT, draw_steps
from wakeline.compilers.marks.funnel.data import FunnelData
from wakeline.compilers.scales import Time
from wakeline.compilers.scene.breakpoints import Breakpoint
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Scene
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.step import Contract, Known

_TALL = 92  # pixels for each step, where strips stand beside them
_MAX_STRIPS = 5  # beyond this, only the steps that changed get one


class Funnel(Masking, Mark):
    """A bar for each step of a funnel, beside its conversion over time."""

    recounts: ClassVar[bool] = True

    over_time: bool = True
    """Whether to draw conversion by the period of entry."""

    def contract(self, known: Known) -> Contract:
        return Contract(
            tables=dict.fromkeys(("funnel", "_funnel_total", "funnel_periods"), "funnel")
        )

    def masks(self, data: Dataset) -> Mapping[str, str]:
        funnel = FunnelData.of(data)
        return masks([*funnel.sizes.index, *funnel.meta.names])

    def describe(self, data: Dataset, words: Wording) -> Sequence[Measure]:
        return list(FunnelData.of(data).measures())

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return list(FunnelData.of(data).summaries(words))

    def domains(self, data: Dataset) -> Domains:
        funnel = FunnelData.of(data)
        span = funnel.calendar.between(funnel.meta.first, funnel.meta.last)
        time = Time.of(funnel.calendar, span, (0, 1)).domain if self.over_time else None
        extents = {
            funnel.stage(*stage): rate_extent(funnel.rates(*stage), funnel.is_known(*stage))
            for stage in funnel.stages
        }
        groups = group_domains(funnel.sizes)
        return replace(groups, time=time, subjects=funnel.meta.names, extents=extents)

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        funnel, words, page = FunnelData.of(data), canvas.words, Layout(canvas)
        groups = Groups(funnel.meta.by or "", funnel.sizes, canvas)
        has_time = self.over_time and funnel.rates(*funnel.stages[0]).count() > 2
        page.legend([groups.legend, ("", list(_keys(funnel, groups, has_time)))])
        widths = [None, None] if has_time else [None]
        columns = page.columns(*widths, side_by_side=Breakpoint.WIKI, gutter=36)
        is_beside = columns[0].width < page.width
        height = _TALL * len(funnel.total) if is_beside else 0
        draw_steps(columns[0], funnel, groups, canvas.height or height)
        if has_time:
            _draw_conversion(columns[1], funnel, page.bottom - columns[1].y)
        entered = words.span(funnel.meta.first, funnel.meta.last)
        return Scene(
            f"From {funnel.stage(*funnel.stages[0])}",
            f"A funnel of {len(funnel.total)} steps, for entries in {entered}.",
            page.panels,
            groups.signals("bars", self.select),
            notes=[" ".join(_rules(funnel, words, has_time))],
            omitted=groups.omitted,
            hint="Click a bar to pick out its group." if groups.names else "",
            picking=groups.picking,
        )


def _keys(funnel: FunnelData, groups: Groups, has_time: bool) -> Iterator[Key]:
    theme = groups.canvas.theme
    is_open = not groups.names and funnel.total["open"].sum() > 0
    if groups.names:
        yield Key.line("95% interval", theme.ink, 1)
    else:
        yield Key("go on", theme.sequential[2])
        yield Key("drop out", theme.tint(theme.alarm, LOSS_TINT))
    if is_open or (has_time and not funnel.complete.all(axis=None)):
        yield replace(incomplete_key("period", theme), label="too recent to tell")


def _draw_conversion(layout: Layout, funnel: FunnelData, room: float) -> None:
    """The whole funnel's rate, and each step's where there is room or it has changed."""
    canvas, whole = layout.canvas, funnel.stages[0]
    changed = {one.subject for one in canvas.findings if one.kind == "unusual" and one.period}
    has_room = room > 0 and len(funnel.stages) <= _MAX_STRIPS
    stages = [s for s in funnel.stages if has_room or s == whole or funnel.stage(*s) in changed]
    strips = [
        rate_strip(
            funnel.series(*stage),
            canvas,
            title=f"From {funnel.stage(*stage)}"
            + (f", by {funnel.calendar.noun} of entry" if stage == whole else ""),
            name=f"conversion_{number}",
            height=min(max((room - 12) / len(stages) - 36, 44), 160),
        )
        for number, stage in enumerate(stages)
    ]
    draw_strips(layout, strips, funnel.calendar)


def _rules(funnel: FunnelData, words: Wording, has_time: bool) -> Iterator[str]:
    meta, user = funnel.meta, words.one("user")
    limit = f", within {words.duration(meta.within)} of the first" if meta.within else ""
    between = "with nothing between them" if meta.is_strict else "in this order"
    yield f"Each {user} counts once, as far as they ever took the steps {between}{limit}."
    if meta.unless:
        yield f"An attempt ends at {meta.unless}."
    if has_time:
        yield f"By {funnel.calendar.noun}, only the attempts begun then count."
    if waiting := funnel.total["open"].sum():
        yield f"{words.number(waiting)} may yet go further when the data ends."
