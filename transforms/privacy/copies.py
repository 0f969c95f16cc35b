"""The protected copies of tables, what they leave out, and the refusals."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import alias, col, sql
from wakeline.transforms.dataset import Dataset, Run
from wakeline.transforms.step import UserCount

PREFIX = "_protected_"
_LIMIT = ("privacy", "min-users")
_MAX_NAMED = 3


class Withheld(NamedTuple):
    """The part of a table's data that was suppressed."""

    share: float
    """0 unless that part has enough users."""
    noun: str
    within: str = ""
    """The part of the chart that lacks it, if not all does."""
    advice: str = ""
    is_small: bool = False
    """Something was suppressed, of too few users: a total of the events would give it away."""


def with_withheld(table: Table, *parts: Withheld) -> Table:
    return replace(table, meta={**table.meta, "withheld": [list(part) for part in parts]})


def withheld_from(*tables: Table) -> list[Withheld]:
    parts = (Withheld(*part) for table in tables for part in table.meta.get("withheld", ()))
    return list(dict.fromkeys(parts))


def copy_of(name: str) -> str:
    """What the protected copy of a table is called."""
    return PREFIX + name


def with_protected(data: Dataset, **tables: Table) -> Dataset:
    """With these as the protected copies of the tables of their names."""
    return data.adding(**{copy_of(name): table for name, table in tables.items()})


def protected_tables(data: Dataset) -> dict[str, Table]:
    """The copies, by the names of their originals."""
    copies = (name for name in data.tables if name.startswith(PREFIX))
    return {name.removeprefix(PREFIX): data.tables[name] for name in copies}


def suppressed(table: Table, count: UserCount, run: Run) -> Table:
    """A copy without the rows and cells that are based on too few users."""
    min_users = run.min_users
    shown = "case when $users >= $min_users then $figure end"
    columns = {name: col(name) for name in table.types}
    for part, figures in count.parts.items():
        for name in (part, *figures):
            columns[name] = sql(shown, users=col(part), min_users=min_users, figure=columns[name])
    query = sql(
        "select $columns from $table where $users >= $min_users",
        columns=[alias(value, name) for name, value in columns.items()],
        table=table,
        users=col(count.column),
        min_users=min_users,
    )
    return replace(table.engine.store("protected", query, table.order), meta=table.meta)


def refusal(cause: str, advice: str, at: KeyPath = ()) -> WakelineError:
    """The error for what cannot be protected. `advice` is a sentence without its full stop."""
    return WakelineError(f"`privacy` cannot hold here: {cause}. {advice}.", at=at)


def nothing_left(noun: str, run: Run, advice: str = "choose a longer `period`") -> WakelineError:
    message = f"no {noun} has {run.min_users:,} users, so nothing is left to draw. "
    message += f"Lower this, or {advice}."
    return WakelineError(message, at=_LIMIT, rooted=True)


def is_nothing_left(error: WakelineError) -> bool:
    return all(fault.at == _LIMIT for fault in error.faults)


def warn_of_differences(run: Run, differences: Sequence[str], advice: str) -> None:
    """Name the subtractions, such as "the total less its parts", that leave too few users."""
    if not differences:
        return
    named, more = "; ".join(differences[:_MAX_NAMED]), len(differences) - _MAX_NAMED
    run.report.warn(
        named
        + f" (and {more:,} more like these)" * (more > 0)
        + f" may give away a figure of fewer than {run.min_users:,} users, which `privacy` cannot "
        f"prevent here. {advice}"
    )
