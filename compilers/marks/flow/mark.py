"""The `flow` mark: how loyal are our users, and to whom do they defect?"""

from __future__ import annotations

import pandas as pd

from wakeline.compilers.budget import fit, weigh
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.flow.audience import Audience
from wakeline.compilers.marks.flow.options import FlowOptions
from wakeline.compilers.marks.flow.picture import Picture
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.loyalty.step import Loyalty
from wakeline.transforms.step import Contract, Known

_LEAST_SAMPLE = 200  # below this a trace says little, so small branches go first


class Flow(FlowOptions, Mark):
    """Users stacked by loyalty over time, with branches for those who move, arrive or leave."""

    def contract(self, known: Known) -> Contract:
        views, select = self.views or (), self.select
        scored = "density" in views or (select and (select.loyalty or select.satisfaction))
        needed = {
            "provider": "switches" in views or "words" in views,
            "text": "words" in views,
            "dwell": scored and "satisfaction" not in known.roles,
        }
        return Contract(
            roles=tuple(role for role, wanted in needed.items() if wanted),
            optional=("text",),
            tables={
                "layers": "loyalty-bin",
                **({"switches": "sessionize"} if needed["text"] else {}),
            },
            adds_tables=("selection",) if select else (),
        )

    def apply(self, data: Dataset) -> Dataset:
        loyalty = data.fact(Loyalty)
        if loyalty is None:
            raise WakelineError("`flow` needs `- loyalty-bin: {}` among the `transforms`.")
        audience = Audience(self, data, loyalty)
        if not self.select:
            return data.adding(audience)
        users = pd.DataFrame({"user": loyalty.users[audience.selected]})
        if users.empty:
            data.report.warn("`select` matches no users. Widen its ranges, or combine by union")
        return data.adding(audience, selection=data.engine.load("selection", users, ("user",)))

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        audience = data.fact(Audience)
        assert audience is not None
        picture = Picture(audience, canvas)
        everyone = int(audience.everyone.sum())
        least = min(everyone, _LEAST_SAMPLE)
        scene = fit(picture.scene, everyone, canvas, least)
        if weigh(scene, canvas) <= canvas.max_bytes:
            return scene
        branches = len(picture.streams.all_moves)
        return fit(lambda count: picture.scene(least // 4 + 1, count), branches, canvas, 0)
