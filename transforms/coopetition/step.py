"""`coopetition`: how strongly each topic competes and cooperates, window by window."""

from __future__ import annotations

import math
from dataclasses import replace
from datetime import timedelta
from typing import Literal, Self

import numpy as np
from pydantic import Field, field_validator

from wakeline.grammar.diagnostics import Diagnostics, counted, listed
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Names, Weekday
from wakeline.transforms.attention.timeline import (
    MAX_STEPS,
    MAX_TOPICS,
    Stretch,
    Timeline,
    survey,
    whole_stretch,
)
from wakeline.transforms.attention.words import count_terms, number_posts
from wakeline.transforms.coopetition import tally
from wakeline.transforms.coopetition.chance import Calibration, calibrate, choose_shifts
from wakeline.transforms.coopetition.model import (
    MIN_ACTIVE,
    MIN_PAIRS,
    Attention,
    Cosines,
    Rules,
    Study,
    Terms,
)
from wakeline.transforms.coopetition.protection import POSTS, PROTECTED, protect_model
from wakeline.transforms.coopetition.result import TABLES, WORD_COUNTS, Model, Results
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.periods import AutoLength, Calendar, PeriodLength, choose_period
from wakeline.transforms.step import Contract, Known, Step

MAX_WINDOWS = 2_500
MAX_VALUES = 40_000_000  # of the candidates of one fit, which are in memory together
MAX_WORK = 20_000_000_000  # such values over all fits
MIN_WINDOW = MIN_PAIRS + 1
VOCABULARY = 2_000
_SILENT = 0.25  # of the steps
_LADDER = tuple(timedelta(minutes=m) for m in (1, 10, 60, 240, 1440, 7 * 1440, 28 * 1440))


class Coopetition(Step):
    """Measure each topic's competition and cooperation power in sliding windows of time."""

    step: AutoLength = None
    """The time over which posts are counted, such as `4h`, `1w` or `month`. By default, the
    shortest of 1m, 10m, 1h, 4h, 1d, 1w and 4w with ten posts a topic and at most 2,500 steps."""
    window: int | None = None
    """The steps in each regression. By default, an eighth of them, from 40 to 180."""
    stride: int | None = Field(None, ge=1, le=MAX_STEPS)
    """The steps from one window to the next. By default, a quarter of the window."""
    stretch: Literal["dense", "all"] | None = None
    """`dense` leaves out a thin start or end of the data. It is the default without `step`."""
    calibrate: bool = True
    """Keep a power only where it beats chance, as measured on this data."""
    outcome: Literal["public", "all"] = "public"
    """Whose attention is explained. `all`, the paper's, includes the leaders' own posts."""
    sign: Literal["positive", "any"] = "positive"
    """`any`, the paper's, also gives a power where attention falls after leaders raise a topic."""
    alpha: float = Field(0.05, gt=0, lt=1)
    """The significance level at which a term enters a regression."""
    correction: Literal["family", "none"] = "family"
    """`family` divides `alpha` by the number of terms of the candidate's own kind. `none` is the
    paper's rule."""
    cosine: Literal["window", "step"] = "window"
    """Whether topics' words are compared over the whole window, or in each step as in the paper.
    `step` needs many posts on every topic in every step."""
    max_topics: int = Field(20, ge=2, le=MAX_TOPICS)
    """Model only this many of the largest topics."""
    week_start: Weekday = "monday"
    """The day on which steps of whole weeks start."""
    stop_words: Names = ()
    """More words to keep out of the similarity and the word clouds."""

    @field_validator("window")
    @classmethod
    def _long_enough(cls, window: int | None) -> int | None:
        if window is not None and window < MIN_WINDOW:
            raise ValueError(
                f"a window of {counted(window, 'step')} is too short to fit. It needs at least "
                f"{MIN_WINDOW}, and finds little under 40: shorten `step` instead."
            )
        return window

    def contract(self, known: Known) -> Contract:
        if "group" not in known.roles:
            raise WakelineError(
                "`coopetition` needs leader groups. Add `- topic-leaders: {}` before it, or bind "
                "your own with `fields: {group: COLUMN}`."
            )
        return Contract(
            roles=("time", "topic", "group"),
            optional=("text", "count", "user"),
            adds_tables=(*TABLES, WORD_COUNTS),
            protects=PROTECTED if "user" in known.roles else (),
            protection=protect_model,
        )

    def apply(self, data: Dataset) -> Dataset:
        data = data.counting("count", "time", "topic")
        dense = self.stretch == "dense" or not (self.stretch or self.step)
        stretch = survey(data, trim=True) if dense else whole_stretch(data)
        census = tally.take_census(stretch.of(data), self.max_topics)
        timeline = self._timeline(stretch, census, data.report)
        length, stride, windows = self._windows(timeline, census)

        posts = number_posts(stretch.of(data), timeline, census.topics, census.groups)
        attention = tally.count_posts(posts, census, timeline.count)
        words = cosines = None
        if "text" in data.roles and windows:
            words, each = (
                count_terms(posts, VOCABULARY, self.stop_words, data.run),
                self.cosine == "step",
            )
            block = 1 if each else math.gcd(*(e for w in windows for e in (w.start, w.stop)))
            cosines = tally.term_cosines(words, len(census.topics), block, each)
            if not cosines:
                data.report.warn("the text has no words, so similarity is the correlation alone")
        study, verdict = self._fit(attention, windows, cosines, timeline, data.report)
        apart = "others" if len(study.publics) > 1 else "public"
        model = Model(
            timeline=timeline,
            topics=census.topics,
            groups=census.groups,
            window=length,
            stride=stride,
            windows=len(study.windows),
            outcome=apart if study.rules.public else "all",
            raising=study.rules.raising,
            calibrated=self.calibrate,
            chance=verdict.rate,
            beaten=verdict.beaten,
            credible=[census.topics[topic] for topic in verdict.topics],
            worded=cosines is not None,
        )
        results = Results(model, study, verdict.fits)
        if verdict.fits:
            _review(results, data.report)
        counts = {WORD_COUNTS: words} if words and cosines else {}
        return data.adding(**results.tables(data.engine), **counts, **{POSTS: posts})

    def settled(self, result: Dataset) -> Self:
        model = Model.of(result.tables["coopetition"])
        fixed = {"step": model.timeline.length, "stride": model.stride}
        stretch = "dense" if model.timeline.tails else "all"
        return self.model_copy(update={**fixed, "stretch": stretch}) if model.windows else self

    def _timeline(self, stretch: Stretch, census: tally.Census, report: Diagnostics) -> Timeline:
        length = self.step or _choose_step(stretch, census)
        if not self.step:
            reason = "the shortest with about ten posts a topic, if that leaves enough to fit"
            report.chose("coopetition.step", Calendar(length).spelling, reason)
        for tail in stretch.tails:
            report.chose("coopetition.stretch", "dense", "the data has a long, thin start or end")
            report.warn(
                f"coopetition leaves out the {counted(tail.posts, 'post')} from "
                f"{tail.first:%Y-%m-%d} to {tail.last:%Y-%m-%d}, where the data is thin. Set "
                "`stretch: all` to keep them"
            )
        steps = stretch.steps(Calendar(length, self.week_start))
        return Timeline(
            length=length,
            week_start=self.week_start,
            first=steps.start,
            count=len(steps),
            tails=stretch.tails,
        )

    def _windows(self, timeline: Timeline, census: tally.Census) -> tuple[int, int, list[slice]]:
        """Their length and stride, and all of them."""
        steps = timeline.count
        covers = f"the data covers {counted(steps, 'step')} ({timeline.clock.noun})"
        if steps > MAX_STEPS:
            message = f"{covers}; the limit is {MAX_STEPS:,}. Choose a longer `step`, or `filter`."
            raise WakelineError(message, at=("step",))
        length = self.window or max(MIN_WINDOW, min(steps, max(40, min(180, steps // 8))))
        if length > steps and (self.step or self.window):
            shorter = "`step`" if steps < MIN_WINDOW else "`step` or `window`"
            raise WakelineError(
                f"{covers}, too few for a window of {length:,}. Choose a shorter {shorter}, or "
                "bring a longer stretch of time.",
                at=("window" if self.window else "step",),
            )
        starts = range(0, steps - length + 1, self.stride or length // 4)
        topics = len(census.topics)
        values = len(Terms.of(0, topics, range(len(census.groups))).family) * length
        if values > MAX_VALUES:
            raise WakelineError(
                f"a fit would hold {values:,} values; the limit is {MAX_VALUES:,}. Lower `window` "
                "or `max-topics`.",
                at=("window",),
            )
        if len(starts) > (most := min(MAX_WINDOWS, MAX_WORK // (values * topics))):
            raise WakelineError(
                f"{covers}, which makes {len(starts):,} windows; at this size the limit is "
                f"{most:,}. Raise `stride` to {(steps - length) // most + 1:,} or more.",
                at=("stride",),
            )
        return length, starts.step, [slice(start, start + length) for start in starts]

    def _fit(
        self,
        attention: Attention,
        windows: list[slice],
        cosines: Cosines | None,
        timeline: Timeline,
        report: Diagnostics,
    ) -> tuple[Study, Calibration]:
        """A study with no windows, where the data allows no fit and no other `step` would."""
        rules = Rules(
            alpha=self.alpha,
            corrected=self.correction == "family",
            public=self.outcome == "public",
            raising=self.sign == "positive",
            calibrated=self.calibrate,
        )
        study = Study(attention, windows, rules, cosines)
        if study.possible:
            return study, calibrate(
                study, choose_shifts(timeline.count, len(windows), timeline.length)
            )
        cause = (
            f"no topic can be fitted in any window. A fit needs {MIN_PAIRS} pairs of "
            f"consecutive steps with posts, {MIN_ACTIVE} steps with posts on the topic, and a "
            f"share that varies; {np.count_nonzero(attention.totals):,} of the "
            f"{timeline.count:,} steps ({timeline.clock.noun}) have posts. Choose a longer `step` "
            "or `window`"
        )
        if Study(attention, windows, replace(rules, public=False)).possible:
            cause = (
                "coopetition cannot be measured: the leaders' posts leave too little public for "
                "them to lead. Make fewer people leaders, or choose a longer `step`"
            )
        elif self.step or self.window:
            raise WakelineError(f"{cause}.", at=("step",))
        report.warn(cause)
        return Study(attention, [], rules), Calibration([], 0, False, [])


def _choose_step(stretch: Stretch, census: tally.Census) -> PeriodLength:
    """Coarse enough for shares to be more than noise, if that leaves enough steps to fit."""
    most, ends = min(2_500, census.posts / (10 * len(census.topics))), (stretch.start, stretch.end)
    return choose_period(*ends, _LADDER, most, fewest=2 * MIN_WINDOW, fractional=True).period


def _review(results: Results, report: Diagnostics) -> None:
    model, fits, fitted = results.model, results.fits, results.fitted
    attention, windows = results.study.attention, results.study.windows
    r2, se, watson = np.mean(
        [(f.regression.r2, f.regression.se, f.regression.durbin_watson) for f in fits], axis=0
    )
    found = (
        f"{sum(bool(fit.powers) for fit in fits):,} of {counted(len(fits), 'fit')} find a power, "
        f"and chance gives one to {model.chance:.0%}"
    )
    report.note(
        f"coopetition: {counted(len(windows), 'window')} of {model.window:,} steps "
        f"({model.timeline.clock.noun}); {found}; mean R² {r2:.2f}, standard error {se:.3f}, "
        f"Durbin-Watson {watson:.2f}"
    )
    if model.outcome == "others":
        report.note(
            "coopetition: nearly every post has a group, so each group is tested on the attention "
            "of everyone else"
        )
    unused = attention.totals.copy()
    for window in windows:
        unused[window] = 0
    if unused.any():
        report.note(
            f"coopetition: {counted(unused.sum(), 'post')} in "
            f"{counted((unused > 0).sum(), 'step')} fall in no whole window (`stride`)"
        )
    if empty := np.count_nonzero(attention.totals == 0):
        report.note(f"coopetition: {empty:,} of {len(unused):,} steps have no posts (`step`)")
    if never := [model.topics[topic] for topic in np.flatnonzero(~fitted.any(axis=0))]:
        report.warn(
            f"no window can be fitted for {listed(never, MAX_TOPICS)}: too few posts, or a "
            "share that never varies. A longer `step` or `window` may help"
        )
    silent = np.array([(attention.posts[:, window] == 0).mean(axis=1) for window in windows])
    sparse = np.flatnonzero((silent * fitted).sum(axis=0) > _SILENT * fitted.sum(axis=0))
    if len(sparse):
        names = listed((model.topics[topic] for topic in sparse), MAX_TOPICS)
        harm = "hides effects" if model.calibrated else "makes chance findings likelier"
        (report.note if model.calibrated else report.warn)(
            f"over a quarter of the steps have no post on {names}, which {harm} there. Choose a "
            "longer `step`"
        )
    if not model.calibrated and not results.study.rules.corrected:
        report.warn(
            "with `correction: none` and `calibrate: false`, most topics get a power even where "
            "none interact. Do not read the powers as evidence"
        )
    elif not model.beaten:
        report.warn(
            f"coopetition finds no more than chance: {found}. A longer `window` or another `step` "
            "may find weak effects"
        )
