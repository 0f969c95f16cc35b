"""`coopetition`: how strongly each topic competes and cooperates, window by window."""

from __future__ import annotations

import math
from datetime import datetime, timedelta
from itertools import pairwise
from typing import Literal

import numpy as np
from pydantic import Field, field_validator

from wakeline.grammar.errors import WakelineError
from wakeline.grammar.options import Names, Weekday
from wakeline.grammar.report import Report, counted, listed
from wakeline.transforms.coopetition import tally
from wakeline.transforms.coopetition.model import LEAST_ACTIVE, LEAST_PAIRS, Terms, fit_windows
from wakeline.transforms.coopetition.result import TABLES, Model
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.intervals import Intervals, Length
from wakeline.transforms.periods import refuse_strays, time_range
from wakeline.transforms.step import Contract, Known, Step

MAX_TOPICS = 40
MAX_STEPS = 50_000
MAX_WINDOWS = 2_500
MAX_VALUES = 40_000_000  # of the candidates of one fit, which are in memory together
MAX_WORK = 20_000_000_000  # such values over all fits
LEAST_WINDOW = LEAST_PAIRS + 1
_LADDER = tuple(timedelta(minutes=m) for m in (1, 10, 60, 240, 1440, 7 * 1440, 28 * 1440))


class Coopetition(Step):
    """Measure each topic's competition and cooperation power in sliding windows of time."""

    step: Length | None = None
    """The time over which posts are counted, such as `4h`, `1w` or `month`. By default, the
    shortest of 1m, 10m, 1h, 4h, 1d, 1w and 4w with ten posts a topic and at most 2,500 steps."""
    window: int | None = None
    """The steps in each regression. By default, an eighth of them, from 40 to 180."""
    stride: int | None = Field(None, ge=1, le=MAX_STEPS)
    """The steps from one window to the next. By default, a quarter of the window."""
    alpha: float = Field(0.05, gt=0, lt=1)
    """The significance level. It is about the chance of finding a power that is not there."""
    correction: Literal["family", "none"] = "family"
    """`family` divides `alpha` by the number of terms of the candidate's own kind. `none` is the
    paper's rule, which finds cooperation in most topics that have none."""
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
        if window is not None and window < LEAST_WINDOW:
            raise ValueError(
                f"a window of {counted(window, 'step')} is too short to fit. It needs at least "
                f"{LEAST_WINDOW}, and finds little under 40: shorten `step` instead."
            )
        return window

    def contract(self, known: Known) -> Contract:
        if "group" not in known.roles:
            raise WakelineError(
                "`coopetition` needs leader groups. Add `- topic-leaders: {}` before it, or bind "
                "your own with `fields: {group: COLUMN}`."
            )
        return Contract(("time", "topic", "group"), ("text", "count"), adds_tables=TABLES)

    def apply(self, data: Dataset) -> Dataset:
        data = data.counting("count", "time", "topic")
        census = tally.take_census(data, self.max_topics)
        start, end = time_range(data)
        refuse_strays(data, start, end)
        clock = Intervals(self.step or _choose_step(start, end, census), self.week_start)
        first = clock.index_of(start)
        steps = clock.index_of(end) - first + 1
        windows = self._windows(clock, steps, census)

        posts = tally.number_posts(data, census, clock, first)
        attention = tally.count_posts(posts, census, steps)
        words = cosines = None
        if "text" in data.roles:
            words, each = tally.count_terms(posts, self.stop_words), self.cosine == "step"
            block = 1 if each else math.gcd(*(e for w in windows for e in (w.start, w.stop)))
            cosines = tally.term_cosines(words, len(census.topics), block, each)
            if not cosines:
                words = None
                data.report.warn("the text has no words, so similarity is the correlation alone")
        corrected = self.correction == "family"
        powers = fit_windows(attention, windows, self.alpha, corrected, cosines)
        if not powers.fits:
            raise WakelineError(
                f"no topic can be fitted in any window. A fit needs {LEAST_PAIRS} pairs of "
                f"consecutive steps with posts, {LEAST_ACTIVE} steps with posts on the topic, and "
                f"a share that varies; {np.count_nonzero(attention.totals):,} of the {steps:,} "
                f"steps ({clock.noun}) have posts. Choose a longer `step` or `window`.",
                at=("step",),
            )
        model = Model(
            topics=census.topics,
            groups=census.groups,
            clock=clock,
            first=first,
            windows=windows,
            attention=attention,
            powers=powers,
            posts=posts,
            words=words,
            alpha=self.alpha,
            corrected=corrected,
        )
        self._review(model, data.report)
        return data.adding(model, **model.tables(data.engine))

    def _windows(self, clock: Intervals, steps: int, census: tally.Census) -> list[slice]:
        covers = f"the data covers {counted(steps, 'step')} ({clock.noun})"
        if steps > MAX_STEPS:
            message = f"{covers}; the limit is {MAX_STEPS:,}. Choose a longer `step`, or `filter`."
            raise WakelineError(message, at=("step",))
        length = self.window or max(LEAST_WINDOW, min(steps, max(40, min(180, steps // 8))))
        if length > steps:
            shorter = "`step`" if steps < LEAST_WINDOW else "`step` or `window`"
            raise WakelineError(
                f"{covers}, too few for a window of {length:,}. Choose a shorter {shorter}, or "
                "bring a longer stretch of time.",
                at=("window" if self.window else "step",),
            )
        starts = range(0, steps - length + 1, self.stride or length // 4)
        topics = len(census.topics)
        values = len(Terms.of(0, topics, len(census.groups)).family) * length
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
        return [slice(start, start + length) for start in starts]

    def _review(self, model: Model, report: Report) -> None:
        fits, windows, totals = model.powers.fits, model.windows, model.attention.totals
        r2, se, watson = np.mean(
            [(f.regression.r2, f.regression.se, f.regression.durbin_watson) for f in fits], axis=0
        )
        report.note(
            f"coopetition: {counted(len(windows), 'window')} of {windows[0].stop:,} steps "
            f"({model.clock.noun}); {model.significant:,} of {counted(len(fits), 'fit')} find a "
            f"power; mean R² {r2:.2f}, standard error {se:.3f}, Durbin-Watson {watson:.2f}"
        )
        unused = totals.copy()
        for window in windows:
            unused[window] = 0
        if unused.any():
            report.note(
                f"coopetition: {counted(unused.sum(), 'post')} in "
                f"{counted((unused > 0).sum(), 'step')} fall in no whole window (`stride`)"
            )
        if empty := np.count_nonzero(totals == 0):
            report.note(f"coopetition: {empty:,} of {len(totals):,} steps have no posts (`step`)")
        if never := [model.topics[t] for t in np.flatnonzero(~model.powers.fitted.any(axis=0))]:
            report.warn(
                f"no window can be fitted for {listed(never, MAX_TOPICS)}: too few posts, or a "
                "share that never varies. A longer `step` or `window` may help"
            )
        if model.sparse:
            report.warn(
                f"over a quarter of the steps have no post on {listed(model.sparse, MAX_TOPICS)}, "
                "which makes chance findings likelier there. Choose a longer `step`"
            )
        if self.correction == "none":
            report.warn(
                "with `correction: none`, most topics get a power even where none interact. "
                "Do not read the powers as evidence"
            )
        elif model.scant:
            report.warn(
                f"little is significant: {model.significant:,} of {counted(len(fits), 'fit')} find "
                f"a power, and {model.chance}. A "
                "longer `window` or another `step` may find weak effects; a higher `alpha` or "
                "`correction: none` shows more, with more false findings"
            )


def _choose_step(start: datetime, end: datetime, census: tally.Census) -> timedelta:
    """Coarse enough for shares to be more than noise, if that leaves enough steps to fit."""
    most = min(2_500, census.posts / (10 * len(census.topics)))
    for step, longer in pairwise(_LADDER):
        if (end - start) / step <= most or (end - start) / longer < 2 * LEAST_WINDOW:
            return step
    return _LADDER[-1]
