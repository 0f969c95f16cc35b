"""The loyalty of users as a chart under `privacy` may have it."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.transforms.arrays import Flags
from wakeline.transforms.loyalty.history import History
from wakeline.transforms.loyalty.levels import choose_amounts, choose_bins
from wakeline.transforms.loyalty.stored import Loyalty
from wakeline.transforms.loyalty.tables import summaries
from wakeline.transforms.privacy.copies import Withheld, nothing_left


def protected(loyalty: Loyalty, min_users: int) -> Loyalty:
    """Without the providers of too few, and without the periods at either end that show nothing."""
    about, main = loyalty.about, loyalty.histories[0]
    users = np.bincount(main.provider[main.period == main.cohort])
    if not (count := int((users >= min_users).sum())):  # the largest come first
        raise nothing_left("provider", min_users, "bring more data")
    histories = []
    for whole in loyalty.histories:
        history = replace(whole.only(whole.provider < count), min_users=min_users)
        shown = sum(history.of(number).layer_sizes.sum(axis=1) for number in range(count))
        steps = np.flatnonzero(shown).tolist() or [int(np.bincount(whole.period).argmax())]
        histories.append(history.over(history.span[steps[0] : steps[-1] + 1]))
    once = np.array(about.one_day_users[:count], int)
    large = np.minimum(once, users[: len(once)] - once) >= min_users
    kept = {"providers": about.providers[:count], "one_day_users": tuple((once * large).tolist())}
    return Loyalty(about.model_copy(update=kept), tuple(histories))


def protected_summaries(loyalty: Loyalty, records: Table) -> dict[str, Table]:
    """The copies of `summaries`, each with the share that it lacks."""
    history, providers = loyalty.histories[0], loyalty.about.providers
    tables, views = (
        summaries(history, providers, records),
        [*map(history.of, range(len(providers)))],
    )
    layers, branches = withheld_shares(views)
    return tables | {
        "layers": Withheld(layers, "user").on(tables["layers"]),
        "branches": Withheld(branches, "move").on(tables["branches"]),
        "lifecycle": Withheld(_withheld_moves(views), "move").on(tables["lifecycle"]),
    }


def protected_bins(history: History, min_users: int) -> tuple[float, ...]:
    """Bounds that enough users reach, and none of which is the very sum that a few have paid."""
    peaks = pd.Series(history.uses).groupby(history.user).max().nlargest(min_users)
    uses = np.minimum(history.uses, peaks.min())
    if not history.money:
        return choose_bins(uses)
    return tuple(
        bound
        for bound in choose_amounts(uses)
        if bound == float(f"{bound:.2g}") or history.users(history.uses == bound) >= min_users
    )


def withheld_shares(views: list[History]) -> tuple[float, float]:
    """What the layers lack, and the branches; 0 where too few users are in that part too."""
    hidden: list[list[np.ndarray]] = [[], []]
    totals = [0, 0]
    for view in views:
        period, level, moves = view.period, view.level, view.moves.users
        onward, inward = _moving(view)
        onward &= view.following != level
        shown = np.pad(moves, ((0, 1), (0, 0), (0, 0)))
        new = view.newcomers[period, level]
        came = np.where(period == view.cohort, new, shown[period - 1, 0, level + 1] - new)
        hidden[0].append(view.user[view.layer_sizes[period, level] == 0])
        hidden[1].append(view.user[onward & (shown[period, level + 1, view.following + 1] == 0)])
        hidden[1].append(view.user[inward & (came == 0)])
        totals = [totals[0] + len(period), totals[1] + int(onward.sum() + inward.sum())]
    layers, branches = (
        len(users) / total if len(np.unique(users)) >= views[0].min_users else 0.0
        for users, total in zip(map(np.concatenate, hidden), totals, strict=True)
    )
    return layers, branches


def money_is_shared(history: History) -> bool:
    """Whether arrivals, increases, leavers and cuts are each of nobody or of enough users."""
    if not history.min_users:
        return True
    onward, inward = _moving(history)
    stays, change = onward & (history.until_next == 1), np.roll(history.uses, -1) - history.uses
    parts = (inward, stays & (change > 0), onward & ~stays, stays & (change < 0))
    return not any(0 < history.users(part) < history.min_users for part in parts)


def _withheld_moves(views: list[History]) -> float:
    """Of those who come for the first time, come back or leave: the share in counts of too few."""
    hidden, total = [], 0
    for view in views:
        onward, inward = _moving(view)
        new = view.period == view.cohort
        for moves in (inward & new, inward & ~new, onward & view.leaves):
            sizes = np.bincount(view.period[moves], minlength=len(view.span))
            hidden.append(view.user[moves & (sizes[view.period] < view.min_users)])
            total += int(moves.sum())
    users = np.concatenate(hidden)
    return len(users) / total if len(np.unique(users)) >= views[0].min_users else 0.0


def _moving(history: History) -> tuple[Flags, Flags]:
    """The records whose onward move counts, and those whose arrival does."""
    counts = np.append(history.comparable, False)
    return counts[history.period], history.arrives & counts[history.period - 1]
