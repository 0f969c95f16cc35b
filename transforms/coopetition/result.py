"""The fitted model, as a fact for the `river` mark and as tables for the analyst."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Engine, Table
from wakeline.transforms.arrays import Floats
from wakeline.transforms.coopetition.model import Attention, Family, Powers, attention_shifts
from wakeline.transforms.intervals import Intervals

TABLES = ("coopetition", "contributions", "fit", "terms", "similarity", "shifts")
_LEAST_SHIFT = 0.001
_SILENT = 0.25  # of the steps
_DIGITS = 12  # the last digits differ between builds of the linear algebra library


@dataclass(frozen=True, eq=False)
class Model:
    topics: list[str]
    groups: list[str]
    clock: Intervals
    first: int
    """The clock's index of step 0."""
    windows: list[slice]
    attention: Attention
    powers: Powers
    posts: Table
    """See `number_posts`."""
    words: Table | None
    """See `count_terms`."""
    alpha: float
    corrected: bool

    @property
    def rule(self) -> str:
        how = "corrected" if self.corrected else "uncorrected"
        return f"p < {self.alpha:g}, {how}"

    @property
    def _by_chance(self) -> float:
        """The share of fits with a power where nothing interacts: either of two families errs."""
        return 1 - (1 - self.alpha) ** 2

    @property
    def chance(self) -> str:
        share = f"up to about {self._by_chance:.0%}" if self.corrected else "most"
        return f"chance alone would find one in {share}"

    @property
    def scant(self) -> bool:
        """Whether hardly more fits find a power than chance would give."""
        usual = max(0.15, 1.25 * self._by_chance) if self.corrected else 0.15
        return self.significant < min(usual, 0.9) * len(self.powers.fits)

    @cached_property
    def sparse(self) -> list[str]:
        """Topics that lack posts in many steps. Their spiky shares make p-values too small."""
        silent = np.array([(self.attention.posts[:, w] == 0).mean(axis=1) for w in self.windows])
        fitted = self.powers.fitted
        mostly = (silent * fitted).sum(axis=0) > _SILENT * fitted.sum(axis=0)
        return [self.topics[topic] for topic in np.flatnonzero(mostly)]

    @cached_property
    def shifts(self) -> Floats:
        return attention_shifts(self.attention, self.windows)

    @cached_property
    def significant(self) -> int:
        """The number of fits with any power."""
        return int(((self.powers.competition + self.powers.cooperation).sum(axis=2) > 0).sum())

    def tables(self, engine: Engine) -> dict[str, Table]:
        powers = self.powers
        everywhere = np.ones_like(powers.competition, bool)
        others = np.ones_like(powers.cosine, bool) & ~np.eye(len(self.topics), dtype=bool)
        shifts = np.concatenate([np.zeros((1, *self.shifts.shape[1:])), self.shifts])
        posts = np.array([self.attention.posts[:, window].sum(axis=1) for window in self.windows])
        frames = {
            "coopetition": self._long(
                ("topic",),
                everywhere[:, :, 0],
                **_powers(powers.competition.sum(axis=2), powers.cooperation.sum(axis=2)),
                posts=posts,
                fitted=powers.fitted,
            ),
            "contributions": self._long(
                ("topic", "group"), everywhere, **_powers(powers.competition, powers.cooperation)
            ),
            "fit": self._fit(),
            "terms": self._terms(),
            "similarity": self._long(
                ("topic", "other"),
                others,
                correlation=powers.correlation,
                **({"cosine": powers.cosine} if self.words else {}),
                similarity=powers.correlation * powers.cosine,
            ),
            "shifts": self._long(
                ("group", "source", "target"), shifts >= _LEAST_SHIFT, share=shifts
            ),
        }
        return {
            name: engine.load(name, frame.assign(__order=range(len(frame))), ("__order",))
            for name, frame in frames.items()
        }

    def _named(self, axis: str, places: object) -> pd.api.extensions.ExtensionArray:
        """The names at these places along an axis; empty at -1."""
        names = self.groups if axis == "group" else self.topics
        if axis == "window":
            names = [self.clock.iso(self.first + window.start) for window in self.windows]
        return pd.array(names, dtype="string").take(np.asarray(places, int), allow_fill=True)

    def _long(self, axes: tuple[str, ...], kept: np.ndarray, **values: np.ndarray) -> pd.DataFrame:
        places = zip(("window", *axes), np.nonzero(kept), strict=True)
        keys = {axis: self._named(axis, found) for axis, found in places}
        columns = {name: value[kept] for name, value in values.items()}
        return pd.DataFrame({**keys, **columns}).round(_DIGITS)

    def _fit(self) -> pd.DataFrame:
        regressions = [fit.regression for fit in self.powers.fits]
        frame = self._long(("topic",), self.powers.fitted)
        for name in ("r2", "se", "durbin_watson", "observations"):
            frame[name] = [getattr(regression, name) for regression in regressions]
        frame["terms"] = [len(regression.terms) for regression in regressions]
        return frame.round(_DIGITS)

    def _terms(self) -> pd.DataFrame:
        chosen = [(fit, term) for fit in self.powers.fits for term in fit.regression.terms]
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
            numbers = np.concatenate([getattr(fit.regression, field) for fit in self.powers.fits])
            frame[name] = np.array([float(f"{number:.10g}") for number in numbers], float)
        return frame


def _powers(competition: Floats, cooperation: Floats) -> dict[str, Floats]:
    power = cooperation - competition
    return {"competition": competition, "cooperation": cooperation, "power": power}
