"""The `flow` mark: who stays, who leaves, for whom, and when did that change?"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache
from typing import Self

import pandas as pd

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Mark, Masking
from wakeline.compilers.marks.flow.data import FlowData
from wakeline.compilers.marks.flow.options import FlowOptions
from wakeline.compilers.marks.flow.text.findings import findings, measures
from wakeline.compilers.marks.flow.views.scene import FlowScene
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.scene.model import Omission, Scene
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.diagnostics import counted
from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.loyalty.details import satisfaction, switch_words
from wakeline.transforms.loyalty.exchanges import exchanges
from wakeline.transforms.loyalty.period import better_period
from wakeline.transforms.loyalty.protection import protect_flow
from wakeline.transforms.loyalty.stored import Views, read_users
from wakeline.transforms.step import Contract, Known, UserCount

_MIN_SAMPLE = 200  # below this a trace says little, so small branches go first


class Flow(Masking, FlowOptions, Mark):
    """Users stacked by loyalty over time, with branches for those who move, arrive or leave."""

    def contract(self, known: Known) -> Contract:
        views = self.views or ()
        scored = "density" in views or bool(self.select and self.select.narrowed)
        needed = {
            "provider": "switches" in views or "words" in views,
            "text": "words" in views,
            "dwell": scored and "satisfaction" not in known.roles,
        }
        tables = {"layers": "loyalty-bin", **({"switches": "sessionize"} if needed["text"] else {})}
        own = ("_providers", "_satisfaction", "_words")
        return Contract(
            roles=tuple(role for role, wanted in needed.items() if wanted),
            optional=("text",),
            tables={name: step for name, step in tables.items() if name not in known.tables},
            optional_tables=("_history",),
            adds_tables=(*own, "_exchanges", *["selection"] * bool(self.select)),
            protects=own,
            protection=protect_flow,
            user_counts={"_exchanges": UserCount("users")},
        )

    def apply(self, data: Dataset) -> Dataset:
        users = FlowData(self, data)
        spans = tuple((scale.span.start, scale.span.stop) for scale in users.scales)
        views = data.engine.load("views", pd.DataFrame({"provider": users.shown}))
        data = data.adding(_providers=Views(spans=spans, opening=users.opening).on(views))
        about, frames, exchanged = users.about, {}, len(users.about.providers) > 1
        if exchanged:
            parts = (
                exchanges(history, number).assign(scale=scale, view=view)
                for scale, history in enumerate(users.loyalty.histories)
                for view, number in enumerate(users.shown)
            )
            frames["_exchanges"] = pd.concat(parts, ignore_index=True)
        if about.score and (self.wants("density") or (self.select and self.select.narrowed)):
            frames["_satisfaction"] = satisfaction(data, users.providers, users.dates)
        if exchanged and "text" in data.roles and "switches" in data.tables and self.wants("words"):
            frames["_words"] = switch_words(data, users.providers, users.dates, self.stop_words)
        for name, rows in frames.items():
            table = data.engine.load(name, rows.assign(__order=range(len(rows))), ("__order",))
            data = data.adding(**{name: table.holding(Table.frame, rows)})
        if not self.select:
            return data
        ids = data.tables["_users"].read(read_users)[FlowData(self, data).selected]
        if ids.empty:
            data.report.warn("`select` matches no users. Widen its ranges, or combine by union")
        selection = data.engine.load("selection", pd.DataFrame({"user": ids}), ("user",))
        return data.adding(selection=selection)

    def settled(self, result: Dataset) -> Self:
        fixed = self.model_copy(update={"providers": tuple(FlowData(self, result).providers)})
        fixed._settled, fixed._default_providers = True, not self.providers
        return fixed

    def masks(self, data: Dataset) -> Mapping[str, str]:
        return masks([*FlowData(self, data).about.providers, *self.providers])

    def describe(self, data: Dataset, words: Wording) -> Sequence[Measure]:
        return measures(FlowData(self, data), words)

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return findings(FlowData(self, data), words)

    def domains(self, data: Dataset) -> Domains:
        return FlowData(self, data).domains()

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        users = FlowData(self, data, canvas.domains.time)
        page = FlowScene(users, canvas)
        self._check_period(users, page.streams.legible, data)
        everyone = int(users.population.everyone.sum())
        sample = Detail("sample", everyone, min(everyone, _MIN_SAMPLE) // 4 + 1)
        sample = sample if users.population.traceable else Detail("sample", 0)
        details = [sample, Detail("moves", len(page.streams.all_moves))]
        if self.providers or self.select or len(users.providers) == 1:
            return Drawing(page.scene, details)

        @cache
        def largest() -> FlowScene:
            alone = self.model_copy(update={"providers": tuple(users.providers[:1])})
            return FlowScene(FlowData(alone, data, canvas.domains.time), canvas)

        def scene(rivals: int, **counts: int) -> Scene:
            if rivals:
                return page.scene(**counts)
            drawn = largest().scene(**counts)
            only = Omission(f"Only {users.providers[0]} is drawn.", "Raise `max-bytes` for all")
            return replace(drawn, omitted=[*drawn.omitted, only])

        return Drawing(scene, [*details, Detail("rivals", 1)])

    def _check_period(self, users: FlowData, legible: bool, data: Dataset) -> None:
        shown, whole = users.scale, users.loyalty.histories[users.opening]
        period, count = shown.calendar.noun, len(shown.span)
        empty = int((shown.exact.layer_sizes.sum(axis=1)[shown.complete] == 0).sum())
        if not legible:
            fault = f"{counted(count, period)} leave no room for branches"
        elif empty > count / 2:
            fault = f"{empty:,} of {counted(count, period)} are empty, so everyone seems to leave"
        elif len(whole.span) == 1:
            fault = f"the data covers one {period}, so there are no branches"
        else:
            return
        if better := better_period(whole, users.about.first, users.about.last):
            zoom = ", or a shorter `window`" * (not legible)
            data.report.warn(f"{fault}. Set `period: {better}`{zoom}")
        elif not legible:
            data.report.warn(f"{fault}. Set a shorter `window`")
