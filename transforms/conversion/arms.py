"""Sample ratio mismatch: a trial's arms are further from their planned sizes than chance allows.

It means that some users were lost on the way into an arm, so the arms cannot be compared (Fabijan
and others, 2019). The test is Pearson's chi-squared, at the strict level that is usual for it.
"""

from __future__ import annotations

import re
from typing import Literal

import numpy as np
import pandas as pd
from pydantic import PositiveFloat
from scipy.special import chdtrc

from wakeline.grammar.errors import WakelineError, suggest
from wakeline.grammar.options import Name
from wakeline.transforms.conversion.groups import NO_GROUP
from wakeline.transforms.dataset import Dataset

Split = Literal["equal", "none"] | dict[Name, PositiveFloat]

_LEVEL = 0.001
_TRIAL = re.compile(r"(?<![a-z])(arm|variant|variation|experiment|treatment|control)(?![a-z])")


def check_arms(data: Dataset, by: str, split: Split | None, entries: pd.DataFrame) -> None:
    """Without `split`, groups that are named like arms are taken to be meant equal."""
    sizes = entries.set_index("group")["users"].drop(NO_GROUP, errors="ignore")
    names = " ".join([by, *sizes.index]).casefold()
    is_trial = bool(_TRIAL.search(names)) or sorted(map(str.casefold, sizes.index)) == ["a", "b"]
    if split == "none" or not (split or is_trial):
        return
    planned = split if isinstance(split, dict) else dict.fromkeys(sizes.index, 1.0)
    for name in () if data.is_facet else planned:
        if name not in sizes.index:
            message = f"nobody is in the arm '{name}'. {suggest(name, sizes.index)}"
            raise WakelineError(message, at=("split", name))
    weights, found = (
        np.array([*planned.values()]),
        sizes.reindex([*planned], fill_value=0).to_numpy(),
    )
    if len(planned) < 2 or not found.any():
        return
    expected = found.sum() * weights / weights.sum()
    if (p := chdtrc(len(planned) - 1, ((found - expected) ** 2 / expected).sum())) < _LEVEL:
        arms = ", ".join(f"'{name}' has {n:,}" for name, n in zip(planned, found, strict=True))
        data.report.warn(
            f"the arms' sizes are too uneven for chance ({arms} users; p = {p:.1g}), so look for a "
            "fault in how users were assigned or logged. If they were planned so, say it in "
            "`split`, as in {A: 90, B: 10}; if this is no trial, set `split: none`"
        )
        data.report.caveat(
            "The groups differ in size by more than chance allows, so this may not be a fair trial."
        )
