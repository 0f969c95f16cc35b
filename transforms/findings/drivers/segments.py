"""Changes split by the values of columns, counted in the engine."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from wakeline.grammar.findings import TENURE
from wakeline.sources.engines.base import Table
from wakeline.sources.sql import Sql, alias, as_text, col, cols, lit, sql, union_all
from wakeline.transforms.arrays import Floats, Integers
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.findings.drivers.change import Change
from wakeline.transforms.findings.drivers.rows import ESTABLISHED, NEW, Rows, is_tenure, pass_of
from wakeline.transforms.findings.measures import Series
from wakeline.transforms.privacy.counting import protected_figures

MAX_VALUES = 200  # of a column. The smaller ones are counted together, and never named

_SUMS = {"total": "sum($total)", "base": "sum($base)", "squares": "sum($total * $total)"}
_USERS = ("$base is not null", "$total <> 0", "$total <> $base")

Counts = dict[str, Any]
"""One column's part of `Segments`, as JSON for the cache."""


@dataclass(frozen=True)
class Segments:
    """Arrays have a row for each value of the column, and a column for each step of the change."""

    column: str
    values: Sequence[str | None]
    """None stands for the rows that have no value."""
    named: Sequence[bool]
    """False for the one that holds all the smaller values."""
    totals: Floats
    bases: Floats
    squares: Floats
    users: Floats
    """Under `privacy`, three such arrays: all users, those with a part in the total, and those
    with a part outside it."""
    is_tenure: bool = False
    quantiles: Floats | None = None
    """For a change in a quantile, each value's own on each side."""

    @classmethod
    def of(cls, data: Dataset, counts: Counts) -> Segments:
        figures, names = np.array(counts["figures"], float), counts["names"]
        quantiles = np.array(counts["quantiles"], float) if "quantiles" in counts else None
        named = [place < MAX_VALUES for place in range(len(names))]
        tenure = is_tenure(data, counts["column"])
        sums = figures[0], figures[1], figures[2], figures[3:]
        return cls(counts["column"], names, named, *sums, tenure, quantiles)

    def pooling(self, hidden: Integers) -> Segments:
        """With these values as one that has no name."""
        kept = np.setdiff1d(np.arange(len(self.values)), hidden)

        def pooled(rows: Floats) -> Floats:
            return np.concatenate(
                [rows[..., kept, :], rows[..., hidden, :].sum(-2, keepdims=True)], -2
            )

        unknown = np.full((1, 2), np.nan)
        return replace(
            self,
            values=[*(self.values[at] for at in kept), None],
            named=[*(self.named[at] for at in kept), False],
            totals=pooled(self.totals),
            bases=pooled(self.bases),
            squares=pooled(self.squares),
            users=pooled(self.users),
            quantiles=None if self.quantiles is None else np.r_[self.quantiles[kept], unknown],
        )


def by_tenure(series: Series, change: Change) -> Segments | None:
    """From the mark's own figures for new users."""
    if series.newcomers is None:
        return None
    places, sides = np.array(change.steps) - series.first + change.counted.lag, []
    for values, base in ((series.values, series.base), series.newcomers):
        bases = np.ones(np.shape(values)) if base is None else np.asarray(base, float)
        totals = np.where(bases == 0, 0, np.asarray(values, float)) * bases
        sides.append((totals[places], bases[places]))
    totals, bases = (np.array([new, whole - new]) for whole, new in zip(*sides, strict=True))
    users = np.array([totals] * 3 if series.base is None else [bases, totals, bases - totals])
    figures = totals, bases, totals, users.round()
    return Segments(TENURE, [NEW, ESTABLISHED], [True] * 2, *figures, is_tenure=True)


def count_segments(data: Dataset, changes: Sequence[Change]) -> list[list[Counts]]:
    """For each change and column. The events are read once for all the changes of one pass."""
    passes = defaultdict(list)
    for change in changes:
        passes[pass_of(change)].append(change)
    found: dict[Change, list[Counts]] = {}
    for own in passes.values():
        found |= dict(zip(own, _count(Rows(data, own)), strict=True))
    return [found[change] for change in changes]


def _count(rows: Rows) -> list[list[Counts]]:
    found: list[list[Counts]] = [[] for _ in rows.changes]
    if not rows.columns:
        return found
    cells = rows.data.engine.frame(_by_value(rows, _cells(rows)))
    for number, own in cells.groupby("number"):
        column, labels = rows.columns[int(str(number))], own.drop_duplicates("place")["name"]
        names = [name if isinstance(name, str) else None for name in labels]
        figures = own.iloc[:, 4:].to_numpy(float, na_value=0).reshape(len(own), len(found), -1)
        grid = np.zeros((len(names), len(rows.steps), *figures.shape[1:]))
        grid[own["place"] - 1, np.searchsorted(rows.steps, own["step"])] = figures
        for n, change in enumerate(rows.changes):
            steps = grid[:, np.searchsorted(rows.steps, change.steps), n].transpose(2, 0, 1)
            found[n].append({"column": column, "names": names, "figures": steps.tolist()})
            if change.counted.quantile is not None:
                found[n][-1]["quantiles"] = _quantiles(rows.data, change, column, names)
    return found


def _figures(rows: Rows, templates: dict[str, str]) -> list[Sql]:
    """Each template for each change, with its columns in place of `$total` and the like."""
    return [
        alias(sql(template, **{part: col(f"{part}_{n}") for part in _SUMS}), f"{name}_{n}")
        for n in range(len(rows.changes))
        for name, template in templates.items()
    ]


def _cells(rows: Rows) -> Table:
    """The sums by step and by all the columns together. Under `privacy`, by user too."""
    keys = cols(f"key_{number}" for number in range(len(rows.columns)))
    keys += [col("who")] * rows.data.run.counts_users
    query = "select step, $keys, $sums from $rows as units group by step, $keys"
    sums = _figures(rows, _SUMS)
    return rows.data.engine.store("cells", sql(query, keys=keys, sums=sums, rows=rows.query()))


def _by_value(rows: Rows, cells: Table) -> Sql:
    """By column, value and step. Values are ranked by their shares of the changes' measures."""
    stacked = union_all(
        [
            sql(
                "select $number as number, $name as name, * from $cells",
                number=number,
                name=as_text(col(f"key_{number}")),
                cells=cells,
            )
            for number in range(len(rows.columns))
        ]
    )
    share = "coalesce(sum(abs($x)) / nullif(sum(sum(abs($x))) over (partition by number), 0), 0)"
    size = lit(0)
    for n, change in enumerate(rows.changes):
        part = col(f"total_{n}" if change.kind == "amount" else f"base_{n}")
        size = sql("$size + $share", size=size, share=sql(share, x=part))
    figures = {name: f"sum(${name})" for name in _SUMS}
    if rows.data.run.counts_users:
        for n, test in enumerate(_USERS):
            figures[f"users{n}"] = f"count(distinct case when {test} then who end)"
    query = """
        with stacked as (select * from $stacked as cells),
        ranked as (
          select number as ranked_number, name as ranked_name,
                 least(row_number() over (partition by number
                                          order by round(size, 9) desc, name nulls last),
                       $beyond) as place
          from (select number, name, $size as size from stacked group by number, name) as sized)
        select number, place, max(case when place < $beyond then name end) as name, step, $figures
        from stacked join ranked on number = ranked_number and name is not distinct from ranked_name
        group by number, place, step order by number, place, step"""
    names = {"stacked": stacked, "size": size, "figures": _figures(rows, figures)}
    return sql(query, beyond=MAX_VALUES + 1, **names)


def _quantiles(
    data: Dataset, change: Change, column: str, names: list[str | None]
) -> list[list[float | None]]:
    """Each value's own on each side of the change, if enough users are behind it."""
    rows, listed = Rows(data, [change]), names[:MAX_VALUES]
    named = sql(
        """select * from (select *, $name as name, step in ($later) as is_later from $rows as units
           ) as named where name is null or name in ($names)""",
        name=as_text(col(f"key_{rows.columns.index(column)}")),
        later=change.later,
        names=[name or "" for name in listed],
        rows=rows.query(values_only=True),
    )
    groups = [(name, col(name)) for name in ("name", "is_later")]
    kind = f"percentile {100 * (change.counted.quantile or 0):.12g}"
    query = protected_figures(data.run, named, col("who"), groups, [("own", kind, col("total_0"))])
    found = {(name, is_later): own for name, is_later, own in data.engine.rows(query)}
    sides = [[found.get((name, is_later)) for is_later in (False, True)] for name in listed]
    return sides + [[None, None]] * (len(names) - len(listed))
