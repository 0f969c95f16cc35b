"""The `river` mark: which topics compete, and which cooperate?"""

from __future__ import annotations

from wakeline.compilers.budget import fit, weigh
from wakeline.compilers.mark import Mark
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.picture import Picture
from wakeline.compilers.marks.river.series import Series, signed_series
from wakeline.compilers.marks.river.words import MOST_ERAS
from wakeline.compilers.scene.canvas import Canvas
from wakeline.compilers.scene.model import Scene
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.coopetition.result import Model
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import Contract, Known

_NARROWEST = 6  # px of the chart's width for each time
_FOR_SERIES = ("period", "change", "unit")


class River(RiverOptions, Mark):
    """Topics as strips that flow above a gap while they cooperate, and below while they compete.

    Without `coopetition` it draws any signed series from `time`, `topic` and `value`.
    """

    def contract(self, known: Known) -> Contract:
        modelled = "coopetition" in known.tables
        if self.focus and self.focus.word is not None and not self.posts:
            message = (
                "`word` filters sample posts, and there are none. Set `posts`, as in `posts: 8`."
            )
            raise WakelineError(message, at=("focus", "word"))
        if self.posts and not (modelled and self.details):
            message = "`posts` needs `coopetition` among the `transforms`, and `details`."
            raise WakelineError(message, at=("posts",))
        if modelled:
            if option := next((name for name in _FOR_SERIES if getattr(self, name)), None):
                message = f"`{option}` is for a signed series, not for `coopetition`. Remove it."
                raise WakelineError(message, at=(option,))
            return Contract(roles=("text",) if self.posts else ())
        if "value" not in known.roles:
            raise WakelineError(
                "`river` has nothing to draw. Add `- coopetition: {}` to `transforms`, or bind a "
                "signed series with `fields: {value: COLUMN}`."
            )
        return Contract(roles=("time", "topic", "value"))

    def apply(self, data: Dataset) -> Dataset:
        model = data.fact(Model)
        return data.adding(Series.of(model) if model else signed_series(data, self))

    def draw(self, data: Dataset, canvas: Canvas) -> Scene:
        series, model = data.fact(Series), data.fact(Model)
        assert series is not None
        columns = min(len(series.times), canvas.width // _NARROWEST)
        picture = Picture(series.within(columns), model, self, canvas)
        if canvas.height and picture.layout.height > canvas.height + 1:
            data.report.warn(
                f"the river is {picture.layout.height:.0f} px high, not {canvas.height}, so that "
                "every strip has room for its name. Show fewer topics for a lower one"
            )
        # The words give way before the river does.
        if weigh(whole := picture.scene(MOST_ERAS), canvas) <= canvas.max_bytes:
            return whole
        if weigh(picture.scene(0), canvas) <= canvas.max_bytes:
            return fit(picture.scene, MOST_ERAS - 1, canvas, 0)
        return fit(
            lambda n: Picture(series.within(n), model, self, canvas).scene(0), columns, canvas
        )
