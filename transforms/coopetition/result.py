"""The fitted model as tables, and the metadata that says how to read them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Engine, Meta, Table
from wakeline.transforms.arrays import Flags, Floats
from wakeline.transforms.attention.timeline import Timeline
from wakeline.transforms.coopetition.model import Family, Fit, Study, attention_shifts, powers_of

TABLES = ("coopetition", "contributions", "fit", "terms", "similarity", "shifts")
WORD_COUNTS = "_word_counts"
_MIN_SHIFT = 0.001
_DIGITS = 12  # the last digits differ between builds of the linear algebra library


class Model(Meta):
    """Of the table `coopetition`. Its rows are by window and then topic, in these orders."""

    timeline: Timeline
    topics: list[str]
    groups: list[str]
    window: int
    stride: int
    windows: int
    """0 where the data allows no fit."""
    outcome: Literal["public", "others", "all"]
    raising: bool
    calibrated: bool
    chance: float
    """The measured share of fits that get a power where leaders cannot lead."""
    beaten: bool
    credible: list[str]
    """The topics that beat chance by themselves, the strongest first."""
    worded: bool

    @property
    def spans(self) -> list[tuple[datetime, datetime]]:
        starts = range(0, self.windows * self.stride, self.stride)
        return [(self.timeline.start(s), self.timeline.start(s + self.window)) for s in starts]


@dataclass(frozen=True)
class Results:
    model: Model
    study: Study
    fits: Sequence[Fit]

    @property
    def fitted(self) -> Flags:
        found = np.zeros((self.model.windows, len(self.model.topics)), bool)
        for fit in self.fits:
            found[fit.window, fit.topic] = True
        return found

    def tables(self, engine: Engine) -> dict[str, Table]:
        study, topics = self.study, len(self.model.topics)
        competition, cooperation = powers_of(self.fits, study)
        everywhere = np.ones_like(competition, bool)
        others = np.ones_like(study.cosine, bool) & ~np.eye(topics, dtype=bool)
        shifts = attention_shifts(study.attention, study.windows)
        posts = [study.attention.posts[:, window].sum(axis=1) for window in study.windows]
        frames = {
            "coopetition": self._long(
                ("topic",),
                np.ones_like(self.fitted),
                **_powers(competition.sum(axis=2), cooperation.sum(axis=2)),
                posts=np.reshape(posts, (len(posts), topics)),
                fitted=self.fitted,
            ),
            "contributions": self._long(
                ("topic", "group"), everywhere, **_powers(competition, cooperation)
            ),
            "fit": self._fit(),
            "terms": self._terms(),
            "similarity": self._long(
                ("topic", "other"),
                others,
                correlation=study.correlation,
                **({"cosine": study.cosine} if self.model.worded else {}),
                similarity=study.correlation * study.cosine,
            ),
            "shifts": self._long(("group", "source", "target"), shifts >= _MIN_SHIFT, share=shifts),
        }
        tables = {
            name: engine.load(name, frame.assign(__order=range(len(frame))), ("__order",))
            for name, frame in frames.items()
        }
        return {**tables, "coopetition": self.model.on(tables["coopetition"])}

    def _named(self, axis: str, places: object) -> pd.api.extensions.ExtensionArray:
        """The names at these places along an axis; empty at -1."""
        names = self.model.groups if axis == "group" else self.model.topics
        if axis == "window":
            line = self.model.timeline
            names = [line.clock.iso(line.first + window.start) for window in self.study.windows]
        return pd.array(names, dtype="string").take(np.asarray(places, int), allow_fill=True)

    def _long(self, axes: tuple[str, ...], kept: np.ndarray, **values: np.ndarray) -> pd.DataFrame:
        places = zip(("window", *axes), np.nonzero(kept), strict=True)
        keys = {axis: self._named(axis, found) for axis, found in places}
        columns = {name: value[kept] for name, value in values.items()}
        return pd.DataFrame({**keys, **columns}).round(_DIGITS)

    def _fit(self) -> pd.DataFrame:
        regressions = [fit.regression for fit in self.fits]
        frame = self._long(("topic",), self.fitted)
        for name in ("r2", "se", "durbin_watson", "observations"):
            frame[name] = [getattr(regression, name) for regression in regressions]
        frame["terms"] = [len(regression.terms) for regression in regressions]
        frame["without"] = self._named("group", [fit.without for fit in self.fits])
        return frame.round(_DIGITS)

    def _terms(self) -> pd.DataFrame:
        chosen = [(fit, term) for fit in self.fits for term in fit.regression.terms]
        effects = [Family(fit.terms.family[term]).name for fit, term in chosen]
        frame = pd.DataFrame(
            {
                "window": self._named("window", [fit.window for fit, _ in chosen]),
                "topic": self._named("topic", [fit.topic for fit, _ in chosen]),
                "effect": pd.array([e.lower().replace("_", "-") for e in effects], dtype="string"),
            }
        )
        for name in ("group", "advocated", "partner", "audience"):
            frame[name] = self._named(name, [getattr(f.terms, name)[term] for f, term in chosen])
        for name, field in (("coefficient", "coefficients"), ("sr2", "sr2"), ("p", "p_values")):
            numbers = (number for fit in self.fits for number in getattr(fit.regression, field))
            frame[name] = np.array([float(f"{number:.10g}") for number in numbers], float)
        return frame


def _powers(competition: Floats, cooperation: Floats) -> dict[str, Floats]:
    power = cooperation - competition
    return {"competition": competition, "cooperation": cooperation, "power": power}
