"""The chart's tables as frames. In an anonymous chart, this is where the names are taken out."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import pandas as pd

from wakeline.sources.engines.base import Table
from wakeline.transforms.dataset import Dataset
from wakeline.transforms.knots.summary import Summary
from wakeline.transforms.knots.tables import edition
from wakeline.transforms.saliency.scoring import TABLE, Scoring

ALIAS = "Seller {}"
"""What `select`, notes and the table of findings call a seller in an anonymous chart."""
_KNOT = ["line", "t", "category"]


@dataclass(frozen=True)
class Knots:
    """Every frame is sorted by `line`, so the first n lines are a prefix of it."""

    summary: Summary
    scoring: Scoring | None
    rules: dict[int, str]
    """The tree's, by node."""
    categories: list[str]
    """The map's named rows."""
    coloured: list[str]
    """What the knots' colours stand for, the most important first."""
    cells: pd.DataFrame
    lines: pd.DataFrame
    """`seller`, `rank`, `transactions`, how many are `salient`, and the `knot` of the top one."""
    knots: pd.DataFrame
    """With the `row` of the map, the `colour`, and the number of the main `buyer` or -1."""
    buyers: list[str]
    """By number. In an anonymous chart, their numbers from 1."""
    shared: pd.DataFrame
    """Each `knot`, with each `buyer` in it but the main one."""
    details: pd.DataFrame
    """The most salient transactions of each `knot`, in order of `nth`."""
    tops: pd.DataFrame
    """Those of `details` that are the most salient of their line."""
    history: pd.DataFrame
    edition: str
    """Tells this numbering of the knots from any other."""

    @property
    def anonymous(self) -> bool:
        return self.summary.public is not None


def read(data: Dataset, by_category: bool) -> Knots:
    summary, table = Summary.of(data.tables["_map"]), data.tables.get(TABLE)
    scoring, anonymous = Scoring.of(table) if table else None, summary.public is not None
    names = ("_map", "_lines", "_knots", "_details", "_buyers", "_history")
    cells, lines, knots, details, shared, history = (
        data.tables[name].read(Table.frame) for name in names
    )
    knots = knots.assign(knot=knots.index)
    details, shared = (
        frame.merge(knots[[*_KNOT, "knot"]], on=_KNOT) for frame in (details, shared)
    )
    ids = pd.Index(
        pd.concat([shared, details]).sort_values("knot", kind="stable")["buyer"].dropna()
    )
    ids = ids.unique()
    details, shared = (
        f.assign(buyer=ids.get_indexer(pd.Index(f["buyer"]))) for f in (details, shared)
    )
    first = details[details["nth"] == 1].set_index("knot")
    main = shared[shared["nth"] == 1].set_index("knot")["buyer"]
    rows = pd.Index(summary.categories, dtype=object).get_indexer(pd.Index(knots["category"]))
    knots = knots.assign(
        row=np.where(rows < 0, len(summary.categories), rows),
        colour=first["colour"],
        buyer=main.reindex(knots.index, fill_value=-1),
    )
    weights = knots.groupby("colour")[["salient", "saliency"]].sum()
    coloured = weights.sort_values(["salient", "saliency"], ascending=False).index.tolist()
    if by_category:
        coloured = [*dict.fromkeys([*summary.by_weight, *coloured])] * ("category" in summary.roles)
    tops = first.reset_index().sort_values(
        ["line", "saliency", "size", "stem", "knot"], ascending=[True, False, False, False, True]
    )
    tops = tops.drop_duplicates("line").set_index("line")
    lines = lines.assign(salient=knots.groupby("line")["salient"].sum(), knot=tops["knot"])
    categories = summary.categories
    if anonymous:
        lines = lines.assign(seller=lines["rank"].map(ALIAS.format))
        values = dict.fromkeys([*categories, *coloured, *knots["category"]])
        public = set(summary.public or ())
        private = (value for value in values if value not in public)
        aliases = {value: f"Group {number}" for number, value in enumerate(private, 1)}
        categories, coloured = (
            [aliases.get(v, v) for v in some] for some in (categories, coloured)
        )
        knots = knots.assign(**{c: knots[c].map(lambda v: aliases.get(v, v)) for c in _NAMED})
    rules = {}
    if table and scoring and scoring.origin == "tree":
        rules = dict(enumerate(table.read(Table.frame)["anonymous" if anonymous else "sentence"]))
    return Knots(
        summary,
        scoring,
        rules,
        categories,
        coloured,
        cells,
        lines,
        knots,
        [str(number + 1) for number in range(len(ids))] if anonymous else ids.tolist(),
        shared.loc[shared["nth"] > 1, ["knot", "buyer"]],
        details.drop(columns=_NAMED),
        tops.drop(columns=_NAMED),
        history,
        edition(data),
    )


_NAMED = ["category", "colour"]
