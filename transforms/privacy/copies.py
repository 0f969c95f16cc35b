"""The protected copies of tables, what they leave out, and the refusals."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from wakeline.grammar.errors import KeyPath, WakelineError
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import alias, col, sql
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.step import UserCount

PREFIX = "_protected_"
_LIMIT = ("privacy", "min-users")


class Withheld(NamedTuple):
    """The share that was suppressed from a table. It is 0 unless that part has enough users."""

    share: float
    noun: str

    def on(self, table: Table) -> Table:
        return replace(table, meta={**table.meta, "withheld": list(self)})

    @classmethod
    def of(cls, table: Table) -> Withheld:
        return cls(*table.meta.get("withheld", (0.0, "")))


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


def suppressed(table: Table, count: UserCount, min_users: int) -> Table:
    """A copy without the rows and cells that are based on too few users."""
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


def nothing_left(
    noun: str, min_users: int, advice: str = "choose a longer `period`"
) -> WakelineError:
    message = f"no {noun} has {min_users:,} users, so nothing is left to draw. "
    message += f"Lower this, or {advice}."
    return WakelineError(message, at=_LIMIT, rooted=True)


def is_nothing_left(error: WakelineError) -> bool:
    return all(fault.at == _LIMIT for fault in error.faults)
