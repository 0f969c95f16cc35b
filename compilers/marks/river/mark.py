"""The `river` mark: how does attention shift, and which topics compete or cooperate for it?"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cache
from typing import Self

from wakeline.compilers.budget import Detail, Drawing
from wakeline.compilers.mark import Disclosure, Mark, Masking
from wakeline.compilers.marks.river.data import RiverData
from wakeline.compilers.marks.river.layout.stacks import depth_needed
from wakeline.compilers.marks.river.options import RiverOptions
from wakeline.compilers.marks.river.text.findings import findings, measures
from wakeline.compilers.marks.river.views.scene import RiverScene
from wakeline.compilers.scene.canvas import Canvas, Domains
from wakeline.compilers.text.masking import masks
from wakeline.compilers.text.wording import Wording
from wakeline.grammar.errors import WakelineError
from wakeline.transforms.attention.protection import protect_posts, protect_values
from wakeline.transforms.attention.series import SERIES, VALUES, add_up_series, with_values
from wakeline.transforms.attention.volume import SHOWN, Counting, Volume, count_volume, with_posts
from wakeline.transforms.attention.words import CLOUD, CLOUDS, DISTINCTIVE, SAMPLES, Vocabulary
from wakeline.transforms.coopetition.result import TABLES, WORD_COUNTS, Model
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings import Finding, Measure
from wakeline.transforms.step import Contract, Known
from wakeline.transforms.topics.assign import MATCHED

_NARROWEST = {"power": 6, "value": 6, "share": 4, "posts": 4}  # px of the chart for each time


class River(Masking, RiverOptions, Mark):
    """Topics as strips that flow through time, as thick as their share of the posts.

    After `coopetition` they flow above a gap while they cooperate, and below while they compete.
    With a `value` they draw that series.
    """

    def discloses(self, known: Known) -> Disclosure | None:
        posts = Disclosure("a sample post is one person's words", "Remove `posts`", ("posts",))
        return posts if self.posts else None

    def contract(self, known: Known) -> Contract:
        modelled = "coopetition" in known.tables
        given = "value" in known.roles and not modelled
        if self.select and self.select.word is not None and not self.posts:
            message = (
                "`word` filters sample posts, and there are none. Set `posts`, as in `posts: 8`."
            )
            raise WakelineError(message, at=("select", "word"))
        if self.posts and not (modelled and self.details):
            message = "`posts` needs `coopetition` among the `transforms`, and `details`."
            raise WakelineError(message, at=("posts",))
        if self.show == "coopetition" and not modelled:
            raise WakelineError("add `- coopetition: {}` to `transforms`.", at=("show",))
        if not given and (option := "change" if self.change else self.unit and "unit"):
            message = f"`{option}` is for a series. Bind one with `fields: {{value: COLUMN}}`."
            instead = f"`{option}` is for a signed series, not for `coopetition`. Remove it."
            raise WakelineError(instead if modelled else message, at=(option,))
        if given and self.show != "attention":
            if self.topics or self.measure != "share":
                option = "topics" if self.topics else "measure"
                message = (
                    f"`{option}` is for attention, and the data has a `value`. Remove it, or set "
                    "`show: attention` to count the rows instead."
                )
                raise WakelineError(message, at=(option,))
            roles, own = ("time", "topic", "value"), (SERIES,)
            return Contract(roles, adds_tables=own, protects=own, protection=protect_values)
        return Contract(
            roles=("time", "topic", *["text"] * bool(self.posts)),
            optional=("text", "count", "user"),
            optional_tables=(*TABLES, WORD_COUNTS, MATCHED),
            adds_tables=("volume", SHOWN, CLOUDS, SAMPLES, DISTINCTIVE),
            protects=("volume", SHOWN, CLOUDS, DISTINCTIVE),
            protection=protect_posts,
        )

    def apply(self, data: Dataset) -> Dataset:
        if "value" in data.roles and "coopetition" not in data.tables and self.show != "attention":
            return with_values(data, self.period, self.week_start, self.change)
        return with_posts(data.counting("count", "time"), self._counting(data))

    def derive(self, data: Dataset) -> Dataset:
        if VALUES in data.tables:
            series = add_up_series(data, self.period, self.week_start, self.change)
            return data.adding(**{SERIES: series})
        data = count_volume(data, self._counting(data))
        content = RiverData.of(data.tables, self)
        grouped = self.posts or (self.select and self.select.group)
        if content.model and grouped and not content.series.leaders:
            data.report.warn(
                "the river shows attention, which has no leader groups or sample posts. Set "
                "`show: coopetition` to see them"
            )
        return self._with_words(data, content) if "text" in data.roles else data

    def _counting(self, data: Dataset) -> Counting:
        model = Model.of(data.tables["coopetition"]) if "coopetition" in data.tables else None
        drawn = model if model and self.shows_powers(model.beaten) else None
        return Counting(
            period=self.period,
            week_start=self.week_start,
            window=self.window,
            topics=self.topics or (len(drawn.topics) if drawn else None),
            trim=not drawn or bool(drawn.timeline.tails),
            wanted=[*([self.select.topic] if self.select else []), *data.run.spec.noted],
        )

    def _with_words(self, data: Dataset, content: RiverData) -> Dataset:
        model, volume, series = content.model, content.volume, content.series
        assert volume is not None
        if model and model.worded and (series.leaders or self._serves(model, volume)):
            words = Vocabulary(
                data.tables[WORD_COUNTS], model.timeline, model.topics, model.groups, data.run
            )
        else:
            words = Vocabulary.of(data, volume.timeline, volume.topics, self.stop_words)
        tables = {DISTINCTIVE: words.distinctive(volume.timeline, volume.topics)}
        if self.details and (not series.leaders or (model and model.worded)):
            tables[CLOUDS] = words.clouds(series.spans, by_group=bool(series.leaders))
            if self.posts and series.leaders:
                tables[SAMPLES] = words.samples(data, tables[CLOUDS], self.posts)
        return data.adding(**tables)

    def _serves(self, model: Model, volume: Volume) -> bool:
        """Whether the model's counts of words will do for attention, which saves counting again."""
        step, period = (line.start(1) - line.start(0) for line in (model.timeline, volume.timeline))
        fine = model.timeline.clock == volume.timeline.clock or 4 * step <= period
        return fine and not self.stop_words and set(volume.topics) <= set(model.topics)

    def settled(self, result: Dataset) -> Self:
        if SHOWN not in result.tables:
            return self
        volume, content = Volume.of(result.tables[SHOWN]), RiverData.of(result.tables, self)
        show = "coopetition" if content.series.leaders else "attention"
        fixed = {"period": volume.timeline.length, "topics": tuple(volume.topics), "show": show}
        return self.model_copy(update=fixed)

    def masks(self, data: Dataset) -> Mapping[str, str]:
        content = RiverData.of(data.tables, self)
        names = [*content.series.topics, *(content.volume.topics if content.volume else ())]
        if content.words and content.words.samples is not None:
            names += content.words.samples["body"].tolist()
        model = content.model
        return masks([*names, *model.topics, *model.groups] if model else names)

    def describe(self, data: Dataset, words: Wording) -> Sequence[Measure]:
        return measures(RiverData.of(data.tables, self), data, self, words)

    def findings(self, data: Dataset, words: Wording) -> Sequence[Finding]:
        return findings(RiverData.of(data.tables, self), self, words)

    def domains(self, data: Dataset) -> Domains:
        content = RiverData.of(data.tables, self)
        series = content.series
        extents = {
            "depth": (0, depth_needed(series)),
            series.kind: (min(series.values.min(), 0), max(series.values.max(), 0)),
        }
        if content.volume and content.attention:
            extents["totals"] = 0, max(content.volume.totals)
            extents[content.attention.kind] = 0, content.attention.values.max()
        return Domains(content.whole, series.topics, series.topics, extents)

    def draw(self, data: Dataset, canvas: Canvas) -> Drawing:
        content = RiverData.of(data.tables, self)
        most = min(len(content.series.spans), canvas.width // _NARROWEST[content.series.kind])
        river = cache(lambda columns: RiverScene(content, columns, self, canvas))
        if canvas.height and (height := river(most).layout.height) > canvas.height + 1:
            data.report.warn(
                f"the river is {height:.0f} px high, not {canvas.height}, so that every strip has "
                "room for its name. Show fewer topics for a lower one"
            )
        details = [
            Detail("words", CLOUD if content.words else 0),
            Detail("views", int(self.details)),
            Detail("columns", most, 1),
        ]
        return Drawing(
            lambda words, views, columns: river(columns).scene(words, bool(views)), details
        )
