"""When the data-quality checks run, and which columns a chart needs to read."""

from __future__ import annotations

import json
import re
from functools import partial

from wakeline.cache.steps import cached
from wakeline.grammar.errors import WakelineError
from wakeline.grammar.roles import ROLES
from wakeline.pipeline.plan import Plan
from wakeline.sources.sql import INSTANT
from wakeline.transforms import screening
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.unnest import WHOLE, Unnest, warn_of_repeated_amount

# The steps with which users clean their data. Screening waits until those have had their turn.
CLEANING = ("filter", "derive", "lookup", "distinct", "identify")
# These look at whatever columns there are, and not only at those that they declare.
_BROWSING = ("clean-log", "saliency")


def screened(plan: Plan, index: int, data: Dataset) -> Dataset:
    """The events for a step. Each role is screened before the first step that uses it."""
    names = [*(stage.name for stage in plan.program.transforms), "mark"]
    working = [place for place, name in enumerate(names) if name not in CLEANING]
    if index not in working:
        return data
    earlier = {role for place in working if place < index for role in plan.roles[place]}
    fresh = [role for role in plan.roles[index] if role not in earlier]
    if "time" in fresh and INSTANT in data.events.types:
        try:  # so that a new `window` finds the same entries in the cache
            data = _dated(data, refuse=True)
        except WakelineError:
            own = (getattr(one.program.mark.options, "window", None) for one in _charts(plan))
            if not (plan.program.spec.window or all(own)):
                raise
            data = _dated(data, refuse=False)
    if plan.program.facet is not None and index < plan.shared_steps:
        return data  # the shared steps have seen all of the data already
    ids = [role for role in fresh if plan.program.roles[role].kind == "id"]
    repeats = index == working[0] and "distinct" not in names

    summed = _summed_after_unnest(plan, index) if WHOLE in data.events.types else []

    def warn(data: Dataset) -> Dataset:
        for name in summed:
            warn_of_repeated_amount(data, data.column(name))
        for role in ids:
            screening.warn_of_placeholder_ids(data, role)
        if repeats:
            copied = screening.warn_of_copied_files(data, plan.reader.paths)
            copied = copied or screening.warn_of_overlapping_files(data, plan.reader.paths)
            if not copied and not plan.reader.narrowed:
                screening.warn_of_repeated_rows(data)
        return data

    checks = ids, repeats, summed
    return cached(("screen", checks), data, warn) if any(checks) else data


def _summed_after_unnest(plan: Plan, index: int) -> list[str]:
    """The columns that a step adds up, other than those that belong to an unnested item."""
    steps = [stage.options for stage in plan.program.transforms]
    unnests = [step for step in steps[:index] if isinstance(step, Unnest)]
    names = [plan.roles[index].get("amount")]
    if index < len(steps) and plan.program.transforms[index].name == "aggregate":
        sums = [one.sum for one in getattr(steps[index], "measures", {}).values() if one.sum]
        names += [one.columns[0] for one in sums if len(one.columns) == 1]
    return [n for n in names if n and unnests and not any(u.splits(n) for u in unnests)]


def without_placeholders(data: Dataset) -> Dataset:
    """Remove the rows whose dates are decades from the rest."""
    return _dated(data, refuse=False)


def _dated(data: Dataset, refuse: bool) -> Dataset:
    clamped = partial(screening.without_placeholder_dates, refuse=refuse)
    return cached(("dates", refuse), data, clamped)


def needed_columns(plan: Plan) -> list[str]:
    """The columns that a step declares, that the spec mentions, or that are named as a role."""
    columns, program = plan.reader.header().columns, plan.program
    charts = _charts(plan)
    if any(stage.name in _BROWSING for one in charts for stage in one.program.transforms):
        return list(columns)
    spec = json.dumps(program.tree, default=str, ensure_ascii=False).casefold()
    words = set(re.findall(r"\w+", spec)) | {*ROLES, "session"}
    return [
        name
        for name in columns
        if any(name in one.columns for one in charts)
        or words >= set(re.findall(r"\w+", name.casefold()))
    ]


def _charts(plan: Plan) -> list[Plan]:
    return [part.plan for part in plan.parts if part.plan] or [plan]
