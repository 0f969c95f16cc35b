"""The loyalty of users as a chart under `privacy` may have it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TypeAlias

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.levels import choose_amounts, choose_bins
from wakeline.transforms.loyalty.stored import Loyalty, Views, read_loyalty
from wakeline.transforms.loyalty.suppressed import with_suppression
from wakeline.transforms.loyalty.tables import summaries
from wakeline.transforms.privacy.copies import (
    Withheld,
    nothing_left,
    refusal,
    suppressed,
    warn_of_differences,
    with_withheld,
)
from wakeline.transforms.step import UserCount

_Part: TypeAlias = tuple[History, Flags, Flags]  # the records that are counted, and those shown


def protect_loyalty(data: Dataset) -> dict[str, Table]:
    """The copies of `_history` and of its `summaries`, each with the share that it lacks."""
    loyalty = _with_large_providers(data.tables["_history"].read(read_loyalty), data.run)
    history, providers = loyalty.histories[0], loyalty.about.providers
    records, views = loyalty.table(data.engine), [*map(history.of, range(len(providers)))]
    tables = summaries(history, providers, records)
    lacks = {
        "layers": Withheld(_share(_in_layers(views)), "user"),
        "branches": Withheld(_share(_in_branches(views)), "move"),
        "lifecycle": Withheld(_share(_in_lifecycle(views)), "move"),
    }
    return {name: with_withheld(tables[name], part) for name, part in lacks.items()} | {
        "cohorts": suppressed(tables["cohorts"], UserCount("users"), data.run),
        "_history": records,
    }


def protect_flow(data: Dataset) -> dict[str, Table]:
    """The copies of a flow's own tables, and the checks of what it draws from `_history`."""
    run, table = data.run, data.tables["_providers"]
    loyalty = data.tables["_history"].read(read_loyalty)
    shown, numbers = Views.of(table), table.frame()["provider"].tolist()
    scales = [
        [history.over(range(*span)).of(number) for number in numbers]
        for history, span in zip(loyalty.histories, shown.spans, strict=True)
    ]
    views, advice = scales[shown.opening], "A longer `period` or fewer `bins` would show more."
    if not any(view.layer_sizes.any() for view in views):
        raise nothing_left("level of any period", run)
    if "selection" in data.tables and data.tables["selection"].is_empty() and not data.is_facet:
        cause = f"it picks out fewer than {run.min_users:,} users"
        raise refusal(cause, "Pick more, or widen its ranges", ("select",))
    differences = [one for scale in scales for view in scale for one in _differences(view, loyalty)]
    warn_of_differences(run, differences, "Choose a longer `period` or fewer `bins`")
    layers = Withheld(_share(_in_layers(views)), "user", "layers", advice)
    branches = Withheld(_share(_in_branches(views)), "user", "branches", advice)
    copies = {"_providers": with_withheld(table, layers, branches)}
    if "_words" in data.tables:
        rows = data.tables["_words"].read(Table.frame)
        users = rows.groupby(["word", "source", "target"])["user"].transform("size")
        order = ("user", "source", "target", "word")
        copies["_words"] = data.engine.load("words", rows[users >= run.min_users], order)
    return copies


def automatic_bins(history: History, run: Run) -> tuple[float, ...]:
    """Bounds that enough users reach, and none of which is the very sum that a few have paid."""
    history, uses = with_suppression(history, run.min_users), history.uses
    if run.min_users:
        peaks = pd.Series(uses).groupby(history.user).max().to_numpy()
        uses = np.minimum(uses, history.top_coded(peaks).max())
    if not history.money:
        return choose_bins(uses)
    return tuple(
        bound
        for bound in choose_amounts(uses)
        if bound == float(f"{bound:.2g}") or history.has_enough(history.uses == bound)
    )


def _with_large_providers(loyalty: Loyalty, run: Run) -> Loyalty:
    """Without the providers of too few, and without the periods at either end that show nothing."""
    about, main, min_users = loyalty.about, loyalty.histories[0], run.min_users
    users = np.bincount(main.provider[main.period == main.cohort])
    if not (count := int((users >= min_users).sum())):  # the largest come first
        raise nothing_left("provider", run, "bring more data")
    histories = []
    for whole in loyalty.histories:
        history = with_suppression(whole.only(whole.provider < count), min_users)
        shown = sum(history.of(number).layer_sizes.sum(axis=1) for number in range(count))
        steps = np.flatnonzero(shown).tolist() or [int(np.bincount(whole.period).argmax())]
        histories.append(history.over(history.span[steps[0] : steps[-1] + 1]))
    once = np.array(about.one_day_users[:count], int)
    large = np.minimum(once, users[: len(once)] - once) >= min_users
    kept = {"providers": about.providers[:count], "one_day_users": tuple((once * large).tolist())}
    return Loyalty(about.model_copy(update=kept), tuple(histories), min_users)


def _differences(view: History, loyalty: Loyalty) -> Iterator[str]:
    """The totals that, less their parts, leave a few users. A user is in one part of each."""
    sizes, moves, active = view.layer_sizes, view.moves.users, view.exact.layer_sizes.sum(axis=1)
    drawn = view.comparable[:, None]
    for parts, first, rest in (
        ("layers", 0, (view.shown(active) - sizes.sum(axis=1))[:, None]),
        ("branches out", 0, (sizes[:-1] - moves[:, 1:].sum(axis=2)) * drawn),
        ("branches in", 1, (sizes[1:] - moves[:, :, 1:].sum(axis=1)) * drawn),
    ):
        for period, level in np.argwhere((rest > 0) & ~view.is_enough(rest)):
            total = "the users" if parts == "layers" else f"the layer '{view.names[level]}'"
            whose = f" of {loyalty.about.providers[view.provider[0]]}" * loyalty.about.named
            when = view.calendar.label(view.span[first + period])
            yield f"{total}{whose} in {when} less the {parts}"


def _share(parts: Iterator[_Part]) -> float:
    """Of the records counted, those that are not shown; or 0 if they too have too few users."""
    views, counted, shown = zip(*parts, strict=True)
    hidden = np.concatenate([v.user[c & ~s] for v, c, s in zip(views, counted, shown, strict=True)])
    total = sum(int(records.sum()) for records in counted)
    return len(hidden) / total if views[0].is_enough(len(np.unique(hidden))) else 0.0


def _in_layers(views: Sequence[History]) -> Iterator[_Part]:
    for view in views:
        yield view, np.ones(len(view.user), bool), view.layer_sizes[view.period, view.level] > 0


def _in_branches(views: Sequence[History]) -> Iterator[_Part]:
    for view in views:
        period, level, (onward, inward) = view.period, view.level, view.counted_moves
        moves = np.pad(view.moves.users, ((0, 1), (0, 0), (0, 0)))
        new = view.newcomers[period, level]
        came = np.where(period == view.cohort, new, moves[period - 1, 0, level + 1] - new)
        went = moves[period, level + 1, view.following + 1]
        yield view, onward & (view.following != level), went > 0
        yield view, inward, came > 0


def _in_lifecycle(views: Sequence[History]) -> Iterator[_Part]:
    """Those who come for the first time, come back or leave."""
    for view in views:
        (onward, inward), new = view.counted_moves, view.period == view.cohort
        for moves in (inward & new, inward & ~new, onward & view.leaves):
            sizes = np.bincount(view.period[moves], minlength=len(view.span))
            yield view, moves, view.is_enough(sizes[view.period])
