"""A cohort grid: a row for each cohort, with its size and a shaded share for each age."""

from __future__ import annotations

from collections.abc import Sequence

import pandas as pd

from wakeline.compilers.guides.layout import Layout
from wakeline.compilers.guides.rates import rate_format
from wakeline.compilers.guides.table import Column, table
from wakeline.compilers.text.wording import capital
from wakeline.transforms.periods import Calendar

EXTENT = "cohort share"
"""The name of the shading's extent among a mark's domains."""


def share_extent(cells: pd.DataFrame) -> tuple[float, float]:
    shares = cells["share"][cells["complete"]].astype(float).dropna()
    return 0, float(shares.max()) if shares.any() else 1


def cohort_grid(
    layout: Layout,
    sizes: pd.Series,
    cells: pd.DataFrame,
    calendar: Calendar,
    unit: str,
    main_ages: Sequence[int] = (1,),
) -> None:
    """`sizes` is indexed by the cohorts' periods, as is `cohort` in `cells`, which also has `age`,
    `share` and `complete`. Main ages keep their columns where there is no room for all."""
    words = layout.canvas.words
    names = [words.period(calendar, index).removeprefix("week of ") for index in sizes.index]
    frame = {"cohort": names, "size": sizes}
    columns = [
        Column(f"{capital(calendar.noun)} of start", "cohort"),
        Column(capital(words.many("user")), "size"),
    ]
    for age, own in cells[cells["cohort"].isin(sizes.index)].groupby("age"):
        own = own.set_index("cohort").reindex(sizes.index)
        frame |= {f"at_{age}": own["share"].astype(float), f"part_{age}": own["complete"].eq(False)}
        priority = 1 if age in main_ages else len(columns)
        columns.append(
            Column(
                f"{capital(unit)} {age}" if len(columns) == 2 else str(age),
                f"at_{age}",
                priority=0 if age in main_ages[:2] else priority,
                format=rate_format(words),
                shade=True,
                domain=layout.canvas.domains.extents[EXTENT],
                incomplete=f"part_{age}",
            )
        )
    table(layout, pd.DataFrame(frame), columns, name="cohorts")
